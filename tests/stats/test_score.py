"""Scores against their definitions, worked out with shapely."""

import warnings
from functools import partial

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.affinity import scale

import osbpplot as op
from osbpplot.stats._numeric.segments import distance_to_segments

CONVEX = ["osbp", "bag", "quel", "hull", "ellipse", "mcp", "rangefinder", "trapezium"]
METHODS = {kind: getattr(op.stats, kind) for kind in [*CONVEX, "joint_summary", "locoh", "vacuum"]}
METHODS |= {"density": partial(op.stats.hull, outline="density"), "hdr": op.stats.hdr}


def own(outer, center):
    points = shapely.get_coordinates(outer)
    outliers = np.zeros(len(points), bool)
    return op.stats.Result(points=points, center=center, inner=None, outer=outer, outliers=outliers)


def curved(rng, n):
    x = rng.normal(size=n)
    return np.c_[x, x**2 + 0.3 * rng.normal(size=n)]


@pytest.mark.parametrize("kind", CONVEX)
def test_a_convex_fence_grown_by_the_score_passes_through_the_point(kind, rng):
    result = METHODS[kind](curved(rng, 60))
    queries = rng.normal(size=(30, 2)) * 4
    for point, score in zip(queries, result.score(queries), strict=True):
        grown = scale(result.outer, score, score, origin=result.center)
        assert grown.exterior.distance(shapely.Point(point)) < 1e-4 * grown.length
    assert result.score(result.center)[0] == pytest.approx(0, abs=1e-12)


def test_an_ellipse_scores_mahalanobis_distance_over_its_radius(rng):
    points, queries = curved(rng, 50), rng.normal(size=(50, 2)) * 3
    offsets = queries - points.mean(axis=0)
    squared = np.einsum("ij,jk,ik->i", offsets, np.linalg.inv(np.cov(points.T)), offsets)
    expected = np.sqrt(squared / (-2 * np.log(0.05)))
    assert op.stats.ellipse(points).score(queries) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("center", [(0, 0), (0, 1), (-5, 9)], ids=["corner", "edge", "outside"])
def test_a_fence_whose_centre_is_not_inside_grows_about_its_centroid(center):
    result = own(shapely.box(0, 0, 4, 2), center)
    assert result.score([(2, 1), (-2, 1), (2, 1.5)]) == pytest.approx([0, 2, 0.5])


@pytest.mark.parametrize(
    "outer",
    [
        shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 5, 5),
        shapely.box(0, 0, 4, 4) - shapely.box(1, 1, 2, 2),
        shapely.box(0, 0, 1, 1) | shapely.box(3, 3, 4, 5),
    ],
    ids=["dent", "hole", "pieces"],
)
def test_other_outlines_score_by_the_distance_to_their_boundary(outer, rng):
    queries = rng.uniform(-3, 7, size=(300, 2))
    places = shapely.points(queries)
    signed = np.where(outer.covers(places), -1, 1) * outer.boundary.distance(places)
    expected = 1 + signed / np.sqrt(outer.area / np.pi)
    assert own(outer, (0.5, 0.5)).score(queries) == pytest.approx(expected)


def test_distances_to_many_segments_are_those_of_shapely(rng):
    path = rng.normal(size=(400, 2)).cumsum(axis=0)
    points = np.vstack([rng.normal(size=(3000, 2)) * 20, np.ones((500, 2)), path])
    expected = shapely.LineString(path).distance(shapely.points(points))
    found = distance_to_segments(*points.T, path[:-1], path[1:])
    assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("kind", "options"),
    [(kind, {}) for kind in ("bag", "quel", "ellipse", "hull", "density", "hdr", "trapezium")]
    + [(kind, {"standardize": True}) for kind in ("osbp", "mcp", "locoh", "vacuum")],
)
def test_where_the_method_ignores_units_so_does_the_score(kind, options, rng):
    points, queries, units = curved(rng, 80), rng.normal(size=(40, 2)) * 3, (1e6, 1e-3)
    plain, scaled = (METHODS[kind](points * u, **options) for u in (1, units))
    assert scaled.score(queries * units) == pytest.approx(plain.score(queries), rel=1e-5)


def test_a_shape_with_no_area_scores_along_its_line():
    along = np.arange(5) * 0.1
    with pytest.warns(op.DataWarning, match="span no area"):
        line, dot = op.stats.osbp(np.c_[along, 3 * along + 7]), op.stats.bag([(1, 2)] * 3)
    queries = [(0.2, 7.6), (0.3, 7.9), (-19.8, -52.4), (0.2, 7.6001)]
    assert line.score(queries) == pytest.approx([0, 0.5, 100, np.inf], abs=1e-9)
    assert dot.score([(1, 2), (1, 2.1)]).tolist() == [0, np.inf]


@pytest.mark.parametrize("kind", METHODS)
def test_scores_grow_without_bound_and_are_missing_where_the_point_is(kind, rng):
    result = METHODS[kind](curved(rng, 40))
    far = result.score(np.outer([1e2, 1e4, 1e100, 1e308], [1, -1]))
    assert far[0] > 10
    assert (far[:3] < far[1:]).all()
    assert np.isnan(result.score([(np.nan, 0), (0, np.inf)])).all()
    assert result.score([]).shape == (0,)


@settings(max_examples=12)
@given(
    cells=st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=25),
    step=st.sampled_from([1, 0.1, 1e-7, 1e9]),
    offset=st.sampled_from([0, 1e6]),
)
@pytest.mark.parametrize("kind", METHODS)
def test_on_tied_points_the_score_is_at_most_one_just_where_contains(kind, cells, step, offset):
    points = (np.array(cells) + offset) * step
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", op.DataWarning)
        result = METHODS[kind](points)
    grid = (np.mgrid[-2:7:0.5, -2:7:0.5].reshape(2, -1).T + offset) * step
    queries = np.vstack([points, grid, shapely.get_coordinates(result.outer)])
    scores = result.score(queries)
    assert ((scores <= 1) == result.contains(queries)).all()
    assert (scores >= 0).all()
    # Agreement must not come from forcing the scores: only points on the fence may be at 1.
    at_one = shapely.points(queries[np.abs(scores - 1) < 1e-12])
    edge = result.outer.boundary if result.outer.area else result.outer
    assert edge is None or (edge.distance(at_one) < 1e-2 * step).all()


def test_a_space_time_box_scores_the_worse_of_space_and_time(rng):
    days = np.datetime64("2020-01-01") + np.arange(21) * np.timedelta64(1, "D")
    result = op.stats.ostbp(rng.normal(size=(21, 2)), days, fence=1)
    places = [result.center, result.center, (50, 50), result.center]
    times = np.array(["2020-01-16", "2019-12-22", "2020-01-11", "NaT"], "datetime64[D]")
    expected = [0.5, 2, result.score(places)[2], np.nan]
    assert result.score(places, times) == pytest.approx(expected, nan_ok=True)
    assert ((result.score(result.points, days) > 1) == result.outliers).all()


def test_a_very_thin_fence_about_the_origin_is_still_convex(rng):
    for x, y in rng.normal(size=(20, 2, 60)):
        fit = op.stats.hull(np.c_[x, x + 1e-9 * y])
        corners = shapely.get_coordinates(fit.outer)
        assert fit.score(fit.center + 2 * (corners - fit.center)) == pytest.approx(2, rel=1e-4)


@pytest.mark.filterwarnings("ignore:The box holds far more")  # floats this large tie
def test_a_calibrated_quelplot_far_from_the_origin_holds_what_scores_at_most_one():
    points = np.random.default_rng(0).normal(size=(80, 2)) + 1e14
    result = op.fit(points, kind="quel", calibrate=0.5)[None]
    assert result.contains(points).tolist() == (result.score(points) <= 1).tolist()
