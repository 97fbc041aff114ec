"""`calibrate=`: the share of new points, the rule, and all that follows the fence."""

import itertools
import pickle
import re
from contextlib import nullcontext

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely.affinity import scale

import osbpplot as op
from tests.contract.conftest import PLOTS


def square(points, sizes=None):
    """A user's method that ignores the data: a square of half-width 1 about the origin."""
    if sizes is not None:
        sizes.append(len(points))
    outer, flags = shapely.box(-1, -1, 1, 1), np.abs(points).max(axis=1) > 1
    return op.stats.Result(points=points, center=(0, 0), inner=None, outer=outer, outliers=flags)


def curved(rng, n):
    x, noise = rng.normal(size=(2, n))
    return np.c_[x, x**2 + 0.5 * noise]


@pytest.mark.parametrize(
    ("n", "share", "rank", "folds"),
    [
        (19, 0.95, 19, 10),
        (99, 0.07, 7, 10),
        (6, 0.5, 4, 6),
        (5000, 0.9, 4501, 10),
        (5001, 0.9, 4502, 2),
    ],
)
def test_the_fence_moves_to_the_conformal_rank(n, share, rank, folds, rng):
    points, sizes = rng.normal(size=(n, 2)), []
    result = op.fit(points, kind=square, sizes=sizes, calibrate=share)[None]
    assert result.calibration == pytest.approx(np.sort(np.abs(points).max(axis=1))[rank - 1])
    assert result.outliers.sum() == n - rank
    assert len(sizes) == 1 + folds
    assert sum(sizes) == folds * n


def test_each_point_is_scored_by_a_fit_that_has_not_seen_it(rng):
    points = curved(rng, 10)
    held_out = [op.stats.mcp(np.delete(points, i, 0)).score(points[i])[0] for i in range(10)]
    result = op.fit(points, kind="mcp", calibrate=0.7)[None]
    assert result.calibration == pytest.approx(sorted(held_out)[7])


def test_a_calibrated_fence_holds_its_share_of_new_points(rng):
    x, y = curved(rng, 30 * 39).T
    new, shares = curved(rng, 4000), []
    for calibrate in None, 0.9:
        fits = op.fit(x=x, y=y, units=np.arange(len(x)) // 39, kind="mcp", calibrate=calibrate)
        shares.append(fits.contains(new).to_numpy().mean())
    assert shares[0] < 0.8
    assert 0.88 < shares[1] < 0.94


@pytest.mark.parametrize("share", [0.6, 0.98])
@pytest.mark.parametrize("name", PLOTS)
def test_all_that_depends_on_the_fence_follows_it(name, share, rng):
    points, new = curved(rng, 50), curved(rng, 500) * 1.5
    plain = op.fit(points, kind=PLOTS[name])[None]
    (drawing,) = getattr(op, name)(points, calibrate=share, ax=plt.subplots()[1]).patches[-1:]
    result = pickle.loads(pickle.dumps(drawing.stats))
    assert plain.calibration is None
    assert result.score(new) == pytest.approx(plain.score(new) / result.calibration)
    assert (result.outliers == ~result.contains(points)).all()
    assert (shapely.intersects_xy(result.outer, *new.T) != result.contains(new)).sum() <= 1
    assert result.outer in result.shapes().values()
    assert (result.inner, result.center) == (plain.inner, plain.center)
    assert len(drawing.parts["outlier"].get_xdata()) == result.outliers.sum()


@pytest.mark.parametrize("dtype", ["float32", "int32", "int64"])
def test_a_users_result_may_hold_points_of_any_type(dtype, rng):
    def method(points, dtype=float):
        return op.stats.Result(
            points=points.astype(dtype),
            center=points.mean(axis=0),
            inner=None,
            outer=shapely.MultiPoint(points).convex_hull,
            outliers=np.zeros(len(points), bool),
        )

    points = np.unique(rng.normal(0, 9, (60, 2)).round(), axis=0)
    plain = op.fit(points, kind=method, calibrate=0.8)[None]
    typed = op.fit(points, kind=method, calibrate=0.8, dtype=dtype)[None]
    assert typed.calibration == pytest.approx(plain.calibration)


def test_the_methods_own_figures_follow_the_fence(rng):
    points = curved(rng, 40)

    def both(kind, **options):
        plain, result = (
            op.fit(points, kind=kind, calibrate=c, **options)[None] for c in (None, 0.9)
        )
        return plain, result, result.calibration

    plain, result, q = both("osbp")
    assert result.distances["outer"] == pytest.approx(np.multiply(plain.distances["outer"], q))
    assert result.peakedness == pytest.approx(plain.peakedness / q**2)
    plain, result, q = both("ellipse", coverage=[0.5, 0.8])
    assert result.semi_axes == pytest.approx(np.multiply(plain.semi_axes, q))
    assert result.cross.length == pytest.approx(plain.cross.length * q)
    assert (result.coverage, result.outlines) == ((0.5, 0.9), (plain.inner, result.outer))
    plain, result, q = both("quel")
    assert result.fence == pytest.approx(plain.fence * q)
    assert result.regression_lines[0].length == pytest.approx(plain.regression_lines[0].length * q)
    plain, result, q = both("bag")
    assert result.outer.equals_exact(scale(plain.outer, q, q, origin=plain.center), 1e-9)
    assert (shapely.intersects_xy(result.loop, *points.T) == ~result.outliers).all()
    result = both("rangefinder")[1]
    assert result.whiskers.bounds == result.outer.bounds
    result = both("trapezium")[1]
    assert result.line.bounds[::2] == result.outer.bounds[::2]


def test_a_space_time_box_grows_in_time_too(rng):
    times = np.datetime64("2020-01-01", "us") + rng.integers(10**12, size=40).astype("m8[us]")
    data = pd.DataFrame(curved(rng, 40), columns=["a", "b"]).assign(t=times)
    plain, fits = (
        op.fit(data, x="a", y="b", t="t", kind="ostbp", calibrate=c) for c in (None, 0.5)
    )
    result, q = fits[None], fits[None].calibration
    assert fits.score().to_numpy() == pytest.approx(plain.score().to_numpy() / q)
    assert np.ptp(result.t_outer) / np.ptp(plain[None].t_outer) == pytest.approx(q)
    verdict = fits.contains(data, detail=True)
    assert verdict.early.any()
    for name in "spatial", "early", "late":
        assert verdict[name].tolist() == getattr(result, name).tolist()


def test_a_calibrated_bagplot_draws_its_fence(rng):
    fits = op.fit(curved(rng, 30), kind="bag", calibrate=0.9)
    (drawing,) = op.bagplot(fits).patches
    assert drawing.parts["fence"].get_path().get_extents().extents == pytest.approx(
        fits[None].outer.bounds
    )
    assert fits.to_geodataframe().set_index("part").loc["fence", "coverage"] == 0.9


def test_a_calibrated_density_stays_within_its_clip(rng):
    points = rng.exponential(size=(40, 2))
    result = op.fit(points, kind="hdr", coverage=0.6, clip=(0, None), calibrate=0.95)[None]
    assert result.calibration > 1
    assert result.outer.bounds[:2] == (0, 0)
    assert result.contains([(0, 0.3), (-1e-6, 0.3)]).tolist() == [True, False]


def test_a_long_calibration_shows_one_bar(rng, monkeypatch, capsys):
    monkeypatch.setattr("osbpplot._core.progress.monotonic", itertools.count().__next__)
    op.fit(curved(rng, 20), kind="locoh", calibrate=0.9, progress=False)
    assert capsys.readouterr().err == ""
    op.fit(curved(rng, 20), kind=square, calibrate=0.9)
    written = capsys.readouterr().err
    steps = [int(step) for step in re.findall(r"(\d+)%", written)]
    assert (steps, steps[-1], written.count("\n")) == (sorted(steps), 100, 1)
    assert len(set(steps)) > 5


def test_tied_rows_with_weights_give_one_fence_in_any_order(rng):
    data = pd.DataFrame(rng.integers(1, 5, size=(60, 3)), columns=["a", "b", "w"])
    options = {"x": "a", "y": "b", "weights": "w", "kind": "ellipse", "calibrate": 0.8}
    first, second = (op.fit(rows, **options)[None] for rows in (data, data[::-1]))
    assert first.calibration == second.calibration


@pytest.mark.parametrize("kind", ["rangefinder", "hull", "locoh"])
def test_points_that_tie_with_the_limit_stay_inside(kind):
    grid = np.repeat(np.mgrid[0:3, 0:3].reshape(2, -1).T * 0.1 + 0.7, 8, axis=0)
    # The quartiles of three equal levels take in all of them.
    with pytest.warns(op.DataWarning, match="ties") if kind == "rangefinder" else nullcontext():
        result = op.fit(grid, kind=kind, calibrate=0.5)[None]
    assert (result.calibration, result.outliers.sum()) == (1, 0)


def test_points_on_a_line_are_calibrated_along_it(rng):
    along = rng.normal(size=99)
    with pytest.warns(op.DataWarning, match="span no area"):
        result = op.fit(x=along, y=0.3 * along + 5, calibrate=0.5)[None]
    assert 40 <= result.outliers.sum() <= 60
    assert (result.outer.distance(shapely.points(result.points)) > 1e-9).tolist() == [
        *result.outliers
    ]


def test_small_groups_are_named_and_leave_the_others_alone(rng):
    x, y = curved(rng, 45).T
    hue = np.repeat(["large", "small", "tiny"], [30, 12, 3])
    with pytest.warns(op.DataWarning) as caught:
        table = op.fit(x=x, y=y, hue=hue, kind="ellipse", calibrate=0.95).to_frame()
    few, tiny = (str(warning.message) for warning in caught)
    assert "at least 19 points" in few
    assert few.endswith("'small'.")
    assert "was not applied" in tiny
    assert tiny.endswith("'tiny'.")
    alone = op.fit(x=x[:30], y=y[:30], kind="ellipse", calibrate=0.95)[None]
    assert table["calibration"].isna().tolist() == [False, False, True]
    assert table.loc["large", "calibration"] == alone.calibration
    assert "calibration" not in op.fit(x=x, y=y).to_frame()


def test_a_fence_that_no_factor_can_grow_enough_is_left_with_a_warning(rng):
    points = np.vstack([np.zeros((80, 2)), rng.normal(size=(20, 2))])
    with pytest.warns(op.DataWarning) as caught:
        result = op.fit(points, kind="rangefinder", calibrate=0.95)[None]
    assert "too few or too tied" in str(caught[-1].message)
    assert np.isnan(result.calibration)
    assert result.outliers.sum() == 20


def test_a_fold_that_ties_leave_nearly_flat_does_not_size_the_fence():
    points = np.repeat([(24, 6), (24, 8), (24, 14), (26, 6), (26, 8)], [9, 2, 1, 7, 6], axis=0)
    with pytest.warns(op.DataWarning) as caught:
        result = op.fit(points, kind="quel", calibrate=0.8)[None]
    assert any("too few or too tied" in str(warning.message) for warning in caught)
    assert np.isnan(result.calibration)


def test_a_method_that_refuses_a_fold_is_left_with_a_warning(rng):
    def choosy(points):
        if len(points) < 30:
            raise ValueError("It takes 30.")
        return square(points)

    with pytest.warns(op.DataWarning) as caught:
        op.fit(curved(rng, 30), kind=choosy, calibrate=0.9)
    assert "fails without some of the points (It takes 30)" in str(caught[-1].message)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(
            ({"calibrate": wrong}, "`calibrate` must be")
            for wrong in (0, 1, 95, True, "0.9", [0.9])
        ),
        ({"calibrate": 0.9, "kind": "ellipse", "of": "mean"}, "`calibrate`.*of='mean'"),
        ({"calibrate": 0.9, "kind": "centers"}, "`calibrate`.*no fence"),
        ({"calibrate": 0.9, "kind": "summary"}, "`calibrate`.*summary"),
    ],
)
def test_calibrate_is_refused_where_it_has_no_meaning(options, message, rng):
    with pytest.raises(ValueError, match=message):
        op.fit(curved(rng, 20), **options)


def test_plots_refuse_calibrate_beside_a_fit_or_without_a_fence(rng):
    points = curved(rng, 20)
    for plot, data in (
        (op.osbpplot, op.fit(points)),
        (op.centerplot, points),
        (op.summaryplot, points),
    ):
        with pytest.raises(ValueError, match="`calibrate`"):
            plot(data, calibrate=0.9)


@pytest.mark.parametrize(("kind", "share"), [("hdr", 0.3), ("vacuum", 0.97), ("ostbp", 0.97)])
def test_many_points_are_scored_by_a_fit_to_the_other_half(kind, share, rng):
    x, y = curved(rng, 5001).T
    order = x.argsort()
    points, t = np.c_[x, y][order], rng.normal(size=len(x))
    times = (lambda rows: {"t": t[rows]}) if kind == "ostbp" else (lambda rows: {})
    options = {"vacuum": {"standardize": False}, "ostbp": {"whis": 1.5}}.get(kind, {})
    given = {"x": points[:, 0], "y": points[:, 1], **times(...), **options}
    fits = op.fit(**given, kind=kind, calibrate=share)
    if kind == "vacuum":
        options["standardize"] = [np.ptp(points, axis=0).max()] * 2

    half, scores = np.random.RandomState(0).permutation(len(x)) % 2 == 0, []
    for own in half, ~half:
        fit = getattr(op.stats, kind)(points[~own], **times(~own), **options)
        scores.extend(fit.score(points[own], **times(own)))
    assert fits[None].calibration == pytest.approx(sorted(scores)[int(share * 5002)])
    assert fits.outliers.equals(fits.score() > 1)


@pytest.mark.parametrize("kind", ["ellipse", "hdr"])
def test_rows_without_weight_do_not_move_the_fence(kind, rng):
    points, weights = curved(rng, 50), rng.random(50)
    points[:8], weights[:8] = points[:8] + 50, 0
    whole, rest = (
        op.fit(points[start:], kind=kind, weights=weights[start:], calibrate=0.9)[None]
        for start in (0, 8)
    )
    assert whole.calibration == pytest.approx(rest.calibration)
    assert whole.outliers[:8].all()


@pytest.mark.parametrize(("share", "grows"), [(0.5, False), (0.99, True)])
def test_a_clipped_fence_moves_only_where_it_is_free(share, grows, rng):
    points, new = rng.exponential(size=(200, 2)), rng.exponential(size=(2000, 2))
    result = op.fit(points, kind="hdr", clip=(0, None), calibrate=share)[None]
    assert (result.calibration > 1) == grows
    assert result.outer.bounds[:2] == (0, 0)
    assert result.score([(0, 0), (0.01, 0.3)]).max() < 0.6
    assert np.isnan(result.levels[-1])
    scores = result.score(new)
    assert np.mean(scores <= 1) == pytest.approx(share, abs=0.08)
    clear = np.abs(scores - 1) > 1e-3
    assert (shapely.intersects_xy(result.outer, *new.T) == (scores <= 1))[clear].all()


def test_a_fold_leaves_out_a_point_if_the_whole_fence_does(rng):
    points = curved(rng, 20)
    points = points[points[:, 0].argsort()]
    scores = []
    for own in np.random.RandomState(0).permutation(20) % 10 == np.arange(10)[:, None]:
        scores.extend(op.stats.osbp(points[~own], fence=17 / 18).score(points[own]))
    assert op.fit(points, calibrate=0.95)[None].calibration == pytest.approx(max(scores))


@pytest.mark.parametrize("kind", ["hdr", "vacuum", "osbp"])
@pytest.mark.parametrize("share", [0.5, 0.99])
def test_a_fence_that_shrank_or_grew_contains_what_scores_at_most_one(kind, share, rng):
    result = op.fit(rng.normal(size=(200, 2)), kind=kind, calibrate=share)[None]
    queries = rng.normal(0, 2, (2000, 2))
    np.testing.assert_array_equal(result.contains(queries), result.score(queries) <= 1)
    assert result.contains(result.center).all()
