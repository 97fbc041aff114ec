import math
from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import osbpplot as op
from osbpplot._core import progress as _progress
from osbpplot.stats._base.flat import is_flat
from osbpplot.stats._ranges import locoh as _locoh
from osbpplot.stats._ranges import peel as _peel
from osbpplot.stats._ranges.locoh import locoh
from osbpplot.stats._ranges.mcp import mcp

lattices = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=4, max_size=40)
tenths = st.integers(1, 10)
quiet = pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")


def hull(points):
    return shapely.MultiPoint(np.array(points, dtype=float)).convex_hull


def holes(geometry):
    return sum(len(part.interiors) for part in shapely.get_parts(geometry))


def peel_one_by_one(points, size):
    kept = np.array(sorted(map(tuple, points), reverse=True))
    while len(kept) > size:
        # Times n, which keeps whole numbers whole.
        squared = ((len(kept) * kept - kept.sum(axis=0)) ** 2).sum(axis=1)
        kept = np.delete(kept, squared.argmax(), axis=0)
    return kept


def local_hulls_by_definition(points, k, size):
    sites, located = np.unique(points, axis=0), shapely.points(points)
    turns = {}
    for site in sites:
        squared = ((sites - site) ** 2).sum(axis=1)
        local = hull(sites[squared <= np.sort(squared)[min(k, len(sites)) - 1]])
        turns.setdefault((local.area, -local.covers(located).sum()), []).append(local)
    chosen, covered = [], np.zeros(len(points), dtype=bool)
    for turn in sorted(turns):
        chosen += turns[turn]
        covered |= np.any([local.covers(located) for local in turns[turn]], axis=0)
        if covered.sum() >= size:
            return shapely.union_all([local for local in chosen if local.area]), covered


@pytest.mark.parametrize("coverage", [0.3, 0.5, 0.95, 1])
def test_mcp_is_the_hull_within_the_distance_quantile(rng, coverage):
    points = rng.gamma(2, size=(1501, 2))
    distances = np.hypot(*(points - points.mean(axis=0)).T)
    kept = distances <= np.quantile(distances, coverage)
    fit = mcp(points, coverage=coverage)
    assert fit.outer.equals(hull(points[kept]))
    assert_array_equal(fit.outliers, ~kept)


@pytest.mark.parametrize("shape", ["skewed", "ring", "rounded", "wild"])
def test_sequential_peeling_matches_one_by_one(rng, shape):
    t = rng.uniform(0, 2 * np.pi, 2000)
    points = {
        "skewed": rng.lognormal(size=(2000, 2)),
        "ring": np.c_[np.cos(t), np.sin(t)] * rng.normal(1, 0.01, (2000, 1)),
        "rounded": np.round(rng.normal(0, 12, (2000, 2))),
        "wild": rng.normal(size=(2000, 2)) * np.r_[1e18, 1e17, 1e9, np.ones(1997)][:, None],
    }[shape]
    fit = mcp(points, coverage=[0.2, 0.9], peel="sequential")
    for outline, size in zip(fit.outlines, [400, 1800], strict=True):
        assert outline.equals(hull(peel_one_by_one(points, size)))


@quiet
@given(lattices, tenths)
def test_sequential_peeling_breaks_ties_by_coordinates(rows, tenth):
    expected = hull(peel_one_by_one(rows, math.ceil(Fraction(tenth, 10) * len(rows))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_peel, "_SHORTLIST", 3)
        assert mcp(rows, coverage=tenth / 10, peel="sequential").outer.equals(expected)


def test_mcp_of_too_few_kept_points_is_a_segment():
    with pytest.warns(op.DataWarning, match="points kept.*Raise `coverage`"):
        fit = mcp([(0, 0), (1, 1), (9, 0)])
    assert fit.degenerate
    assert fit.outer.equals(shapely.LineString([(0, 0), (1, 1)]))
    assert fit.outliers.tolist() == [False, False, True]
    assert mcp([(0, 0), (1, 1), (9, 0)], coverage=1).area == 4.5


@pytest.mark.parametrize("k", [3, 8, 30])
def test_locoh_matches_the_definition(rng, k, monkeypatch):
    monkeypatch.setattr(_locoh, "_TILE", 100)
    points = rng.gamma(2, size=(300, 2))
    fit = locoh(points, k=k, coverage=[0.5, 0.9])
    for outline, size in zip(fit.outlines, [150, 270], strict=True):
        expected, covered = local_hulls_by_definition(points, k, size)
        assert outline.is_valid
        assert outline.symmetric_difference(expected).area < 1e-9
    assert_array_equal(fit.outliers, ~covered)


@quiet
@given(lattices, st.integers(3, 12), tenths, st.sampled_from([(1, 0), (0.1, 0), (0.3, 1e6)]))
def test_locoh_matches_the_definition_on_tied_data(rows, k, tenth, units):
    points, (scale, offset) = np.array(rows, dtype=float), units
    assume(not is_flat(points))
    size = math.ceil(Fraction(tenth, 10) * len(rows))
    expected, covered = local_hulls_by_definition(points, k, size)
    fit = locoh(points * scale + offset, k=k, coverage=tenth / 10)
    assert fit.area == pytest.approx(expected.area * scale**2, abs=1e-7)
    assert_array_equal(fit.outliers, ~covered)


@pytest.mark.parametrize("n", [400, 2000, 20_000])
def test_two_distant_blobs_give_two_pieces(rng, n):
    points = rng.normal(size=(n, 2))
    points[::2, 0] += 20
    fit = locoh(points)
    assert len(fit.outer.geoms) == 2
    assert not fit.contains((10, 0))
    assert 0.95 <= 1 - fit.outliers.mean() < 0.97


@pytest.mark.parametrize("n", [1000, 10_000])
def test_a_ring_gives_a_hole(rng, n):
    t = rng.uniform(0, 2 * np.pi, n)
    fit = locoh(np.c_[np.cos(t), np.sin(t)] * rng.normal(1, 0.1, (n, 1)))
    assert fit.outer.geom_type == "Polygon"
    assert holes(fit.outer) == 1
    assert fit.contains([(0, 0), (1, 0)]).tolist() == [False, True]


def test_neighbourhoods_on_a_line_stay_in_the_range_as_lines(rng):
    road = np.c_[np.linspace(10, 20, 50), np.full(50, 3.0)]
    points = np.vstack([rng.normal(size=(50, 2)), road])
    with pytest.warns(op.DataWarning, match="lie on one line"):
        fit = locoh(points, k=8, coverage=1)
    assert not fit.outliers.any()
    assert fit.contains([(15.01, 3), (15.01, 3.001)]).tolist() == [True, False]


@pytest.mark.parametrize(("n", "k"), [(6, 6), (50, 10), (400, 20), (12_000, 100)])
def test_default_k(rng, n, k):
    assert locoh(rng.normal(size=(n, 2)), coverage=0.1).k == k


@pytest.mark.parametrize("progress", [True, False])
def test_a_long_locoh_shows_progress_unless_switched_off(rng, progress, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "_LONG_SECONDS", 0)
    locoh(rng.normal(size=(100, 2)), progress=progress)
    assert ("100%" in capsys.readouterr().err) == progress


@pytest.mark.parametrize("method", [mcp, locoh])
def test_standardize_makes_the_units_of_x_and_y_irrelevant(rng, method):
    points = rng.normal(size=(500, 2))
    plain, stretched = (method(points * s, standardize=True) for s in ([1, 1], [1e-6, 1e9]))
    assert_array_equal(plain.outliers, stretched.outliers)
    assert stretched.area == pytest.approx(plain.area * 1e3)
    assert (method(points * [1, 100]).outliers != plain.outliers).any()


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (mcp, {"coverage": 95}),
        (mcp, {"coverage": "0.9"}),
        (mcp, {"peel": "convex"}),
        (locoh, {"coverage": [0, 0.5]}),
        (locoh, {"k": 2}),
        (locoh, {"k": 4.5}),
        (locoh, {"standardize": "yes"}),
    ],
)
def test_bad_options_are_named(method, options):
    with pytest.raises(ValueError, match=f"`{next(iter(options))}`"):
        method([(0, 0), (1, 0), (0, 1)], **options)


def test_locoh_names_only_cures_that_give_its_hulls_an_area(rng):
    def advice(points, **options):
        with pytest.warns(op.DataWarning, match="lie on one line") as caught:
            op.stats.locoh(points, **options)
        return str(caught[0].message).partition(". ")[2]

    two_lines = np.c_[rng.uniform(0, 5, 300), np.arange(300) % 2]
    assert advice(two_lines) == "Add jitter of up to half the step between values."
    op.stats.locoh(two_lines + rng.uniform(-0.5, 0.5, (300, 2)) * (0, 1))

    columns = np.c_[np.arange(100) % 10 * 1000, rng.normal(size=100)]
    assert "raise `k`, or use `standardize=True`" in advice(columns)
    op.stats.locoh(columns, k=30)
    op.stats.locoh(columns, standardize=True)
    assert "standardize" not in advice(columns, standardize=True, k=3)
