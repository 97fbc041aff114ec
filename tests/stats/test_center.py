import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import osbpplot as op

grid_points = st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=1, max_size=30)


def brute_medoid(points):
    sums = cdist(points, points).sum(axis=1)
    return min(map(tuple, points[sums <= sums.min() * (1 + 1e-13)]))


def summed(place, points):
    return np.hypot(*(points - place).T).sum()


def test_mean_and_median():
    points = [(0, 0), (1, 10), (8, 2)]
    assert op.stats.center(points, "mean") == (3, 4)
    assert op.stats.center(points, "median") == (1, 2)


@given(grid_points)
def test_medoid_equals_brute_force_with_ties(points):
    points = np.array(points, dtype=float)
    assert op.stats.center(points, "medoid") == brute_medoid(points)
    assert op.stats.center(points[::-1], "medoid") == brute_medoid(points)


@pytest.mark.parametrize("shape", ["normal", "cauchy", "ring", "clumps", "needle"])
def test_medoid_equals_brute_force(rng, shape):
    points = rng.normal(size=(3000, 2))
    points = {
        "normal": points,
        "cauchy": rng.standard_cauchy((3000, 2)),
        "ring": points / np.hypot(*points.T)[:, None],
        "clumps": points + 50 * rng.integers(2, size=(3000, 1)),
        "needle": points * [1e6, 1],
    }[shape]
    assert op.stats.center(points, "medoid") == brute_medoid(points)


def test_medoid_on_a_large_circle_states_its_tolerance(rng):
    turn = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    circle = np.c_[np.cos(turn), np.sin(turn)]
    with pytest.warns(op.DataWarning, match='within a relative 1e-05.*"spatial"'):
        found = [op.stats.center(points) for points in (circle, rng.permutation(circle))]
    assert found[0] == found[1]
    assert (circle == found[0]).all(axis=1).any()
    for cured in op.stats.center(circle, "spatial"), op.stats.osbp(circle, center="spatial").center:
        assert cured == pytest.approx((0, 0), abs=1e-9)


@given(grid_points)
def test_no_place_beats_the_spatial_median(points):
    points = np.array(points, dtype=float)
    ours = op.stats.center(points, "spatial")
    peer = minimize(summed, points.mean(axis=0), args=(points,), method="Nelder-Mead")
    assert summed(ours, points) <= peer.fun + 1e-9


def test_spatial_median_of_a_triangle_is_its_fermat_point():
    assert op.stats.center([(-1, 0), (1, 0), (0, 5)], "spatial") == pytest.approx((0, 3**-0.5))
    assert op.stats.center([(-1, 0), (1, 0), (0, 0.2)], "spatial") == (0, 0.2)


@pytest.mark.parametrize("method", ["mean", "median", "spatial", "medoid"])
@pytest.mark.parametrize(("scale", "shift"), [(1, 1e6), (1e-9, 0), (1e9, 0)])
def test_centres_move_with_the_data(rng, method, scale, shift):
    points = rng.exponential(size=(200, 2))
    moved = np.array(op.stats.center(points * scale + shift, method))
    assert (moved - shift) / scale == pytest.approx(op.stats.center(points, method), abs=1e-8)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([], "empty"),
        ([1, 2, 3], r"shape \(n, 2\)"),
        ([(1, np.nan)], "finite"),
        (np.ma.array([(1, 2)], mask=[(0, 1)]), "finite"),
        ([("a", 1)], "real numbers"),
        ([(1j, 1)], "real numbers"),
    ],
)
def test_bad_points(points, message):
    with pytest.raises(ValueError, match=message):
        op.stats.center(points)
