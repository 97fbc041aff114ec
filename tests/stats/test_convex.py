import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from osbpplot.stats._base.result import shape_covers
from osbpplot.stats._numeric.convex import convex_hull, hull_of_ring


def corners(hull):
    return set(map(tuple, shapely.get_coordinates(hull)))


def test_agrees_with_qhull(rng):
    points = rng.normal(size=(50_000, 2))
    hull = convex_hull(points)
    assert corners(hull) == set(map(tuple, points[ConvexHull(points).vertices]))
    assert hull.exterior.is_ccw


@pytest.mark.parametrize("scale", [1, 1e-9, 1e9, (1e-9, 1e9)])
@pytest.mark.parametrize("offset", [0, 1e6])
@pytest.mark.parametrize("shape", ["circle", "grid", "thin", "sorted"])
def test_vertices_are_points_and_all_are_covered(rng, shape, offset, scale):
    t = rng.uniform(0, 2 * np.pi, 3000)
    points = {
        "circle": np.c_[np.cos(t), np.sin(t)],
        "grid": rng.integers(0, 10, (3000, 2)) @ [[0.1, 0.1], [-0.3, 0.7]],
        "thin": np.c_[t, 0.3 * t + rng.normal(0, 1e-9, 3000)],
        "sorted": np.c_[np.sort(t), rng.normal(size=3000)],
    }[shape]
    points = (points + offset) * scale
    hull = convex_hull(points)
    assert hull.is_valid
    assert corners(hull) <= set(map(tuple, points))
    assert shape_covers(hull, points).all()


@given(st.integers(0, 10_000))
def test_does_not_depend_on_row_order(seed):
    rng = np.random.default_rng(seed)
    points = np.round(rng.normal(size=(800, 2)), 1)
    assert convex_hull(points).equals_exact(convex_hull(rng.permutation(points)), 0)


def test_points_without_area_give_a_point_or_a_segment():
    assert convex_hull(np.ones((1, 2))) == shapely.Point(1, 1)
    assert convex_hull(np.ones((900, 2))) == shapely.Point(1, 1)
    line = np.arange(900.0).repeat(2).reshape(-1, 2)
    assert convex_hull(line) == shapely.LineString([(0, 0), (899, 899)])


@pytest.mark.parametrize("thinness", [1, 1e-9, 1e-16, 0])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_hull_of_a_ring_is_that_of_its_points(rng, thinness, direction):
    angles = direction * np.sort(rng.uniform(0, 2 * np.pi, 200))
    ring = 5 + np.c_[np.cos(angles), thinness * np.sin(angles)] @ [[0.6, 0.8], [-0.8, 0.6]]
    assert hull_of_ring(ring).wkb == convex_hull(ring).wkb


@pytest.mark.parametrize("width", [1, 1e-310, 0])
def test_the_hull_of_many_tied_points_is_that_of_the_distinct_ones(rng, width):
    # The few distinct points get no filter of inner points.
    points = rng.binomial(12, [0.2, 0.5], (5000, 2)) * (width, 1.0)
    assert convex_hull(points).equals_exact(convex_hull(np.unique(points, axis=0)), 0)
