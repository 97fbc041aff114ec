"""Each cure that a method's warning names silences it. Others are tested beside their method."""

import numpy as np
import pytest
import scipy.stats
import shapely

import osbpplot as op

CLOUD = np.random.default_rng(0).normal(size=(200, 2))
DENSITY = {"kind": "hull", "outline": "density", "bandwidth_power": 0.47, "level": 0.9999}
MANY = np.exp(np.random.default_rng(0).normal(size=(20_000, 2)))


@pytest.mark.parametrize(
    ("points", "options", "words", "cure"),
    [
        (CLOUD[:3], {"kind": "mcp"}, "Raise `coverage`", {"coverage": 1}),
        (CLOUD[:12], {"kind": "hdr"}, "Lower `coverage`", {"coverage": 0.9}),
        (CLOUD, {"kind": "hdr", "clip": (-1, None)}, "Widen `clip`", {"clip": (-9, None)}),
        (CLOUD[:12], {"kind": "mcp", "calibrate": 0.95}, "Lower `calibrate`", {"calibrate": 0.9}),
        (CLOUD, {"kind": "hull", "level": 0.5}, '`outline="density"`', {"outline": "density"}),
        (MANY, DENSITY, "Lower `bandwidth_power`", {"bandwidth_power": 0.1}),
        (MANY, DENSITY, "or `level`", {"level": 0.5}),
        (MANY, DENSITY, "`log_scale`", {"log_scale": True}),
        (
            CLOUD[:4],
            {"kind": "ellipse", "of": "mean", "weights": np.array([50, 40, 1, 1])},
            "as `counts`",
            {"weights": None, "counts": np.array([50, 40, 1, 1])},
        ),
    ],
)
def test_a_named_cure_silences_the_warning(points, options, words, cure):
    with pytest.warns(op.DataWarning, match=words):
        op.fit(points, **options)
    op.fit(points, **options | cure)


@pytest.mark.parametrize(
    ("method", "zeros", "words"),
    [
        (op.stats.bag, 80, "on the edge of the bag"),
        (op.stats.bag, 160, "the fence have no area"),
        (op.stats.quel, 160, "holds no others"),
        (op.stats.rangefinder, 160, "holds no others"),
        (op.stats.trapezium, 160, "holds no others"),
    ],
)
def test_both_cures_for_ties_give_a_fence_around_the_centre(method, zeros, words, rng):
    counts = rng.integers(1, 8, (200, 2))
    counts[:zeros] = 0
    with pytest.warns(op.DataWarning, match=f"{words}.*Add jitter.*or leave out the rows"):
        method(counts)
    for cured in counts + rng.uniform(-0.5, 0.5, counts.shape), counts[zeros:]:
        result = method(cured)
        assert result.contains(result.center + 0.1 * np.vstack([np.eye(2), -np.eye(2)])).all()


def test_both_cures_for_a_rough_bag_give_one_with_about_half_the_points(rng):
    corners = np.array([(0, 0), (1, 0), (0, 1)])
    tied = corners.repeat(20, axis=0)
    jittered = tied + rng.uniform(-0.5, 0.5, tied.shape)
    for rough, cured in (CLOUD[:3], CLOUD[:60]), (tied, jittered):
        with pytest.warns(op.DataWarning, match="rough summary. Pool small groups, or add jitter"):
            op.stats.bag(rough)
        held = shapely.intersects_xy(op.stats.bag(cured).inner, *cured.T)
        assert held.mean() == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize(
    ("points", "options", "words", "other_points"),
    [
        (CLOUD, {"kind": "hdr", "clip": (-1, None)}, "drop those", CLOUD[CLOUD.min(axis=1) > -1]),
        (CLOUD[:18], {"kind": "mcp", "calibrate": 0.95}, "19 points.*add points", CLOUD[:19]),
    ],
)
def test_a_cure_that_changes_the_rows_silences_the_warning(points, options, words, other_points):
    with pytest.warns(op.DataWarning, match=words):
        op.fit(points, **options)
    op.fit(other_points, **options)


@pytest.mark.parametrize("cure", [{"bw_adjust": 100}, {"log_scale": True}])
def test_a_kernel_too_narrow_for_the_grid_has_two_cures(cure):
    options = {"kind": "hdr", "bandwidth": 0.02, "coverage": 0.999}
    with pytest.warns(op.DataWarning, match="cannot resolve.*Raise `bw_adjust`.*`log_scale`"):
        op.fit(MANY**2, **options)
    op.fit(MANY**2, **options | cure)


@pytest.mark.parametrize("cure", [{"coverage": 0.8}, {"log_scale": True}])
def test_many_isolated_points_have_two_cures(cure):
    points = np.exp(np.vstack([CLOUD[:92] / 2, 3 + np.abs(CLOUD[92:100]) * 2]))
    with pytest.warns(op.DataWarning, match="far from all others.*`coverage`.*`log_scale`"):
        op.fit(points, kind="hdr")
    op.fit(points, kind="hdr", **cure)


def test_a_reference_that_cannot_be_fitted_names_two_that_can():
    class Unfittable(scipy.stats.rv_continuous):
        def _cdf(self, x):
            return scipy.stats.norm.cdf(x)

        def fit(self, data):
            raise RuntimeError

    family = Unfittable(name="odd")
    with pytest.warns(op.DataWarning, match="Give its parameters, or.*normal"):
        assert op.stats.summary(CLOUD[:, 0], reference=family).reference is None
    for cure in family(0, 1), "normal":
        assert op.stats.summary(CLOUD[:, 0], reference=cure).reference is not None
