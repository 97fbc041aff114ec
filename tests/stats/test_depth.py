import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal

import osbpplot as op
from osbpplot._core import progress as _progress
from osbpplot.stats._bag import regions as _depth_regions

from .depth_oracle import Oracle
from .tied_points import IDENTITY, KINDS, assert_same_corners, random_map

SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]]


def counted_depth(points, place):
    """Count the points in every half-plane through a place that is on no line through two."""
    angles = np.sort(np.arctan2(*(points - place).T))
    twice = np.concatenate((angles, angles + 2 * np.pi))
    counts = twice.searchsorted(angles + np.pi) - np.arange(1, len(points) + 1)
    return min(counts.min(), len(points) - 1 - counts.max())


def test_the_oracle_on_cases_worked_by_hand():
    oracle = Oracle([*SQUARE, (1, 1), (1, 0)])
    assert [oracle.depth(place) for place in [(0, 0), (1, 0), (1, 1), (3, 3)]] == [1, 2, 3, 0]
    assert oracle.region(1) == [(0, 0), (2, 0), (2, 2), (0, 2)]
    assert Oracle(SQUARE).region(2) == [(1, 1)]
    assert Oracle(SQUARE).region(3) == []
    assert Oracle([(0, 0), (1, 1), (2, 2), (5, 5)]).region(2) == [(1, 1), (2, 2)]


@pytest.mark.parametrize("kind", KINDS)
def test_depth_agrees_with_exact_arithmetic(kind, rng):
    for n in [*range(1, 25), 400]:
        points, queries = kind(rng, n), rng.integers(-6, 7, (20, 2))
        oracle = Oracle(points)
        for move in IDENTITY, random_map(rng):
            assert_array_equal(op.stats.depth(move(points)), list(map(oracle.depth, oracle.points)))
            expected = [oracle.depth(tuple(query)) for query in queries]
            assert_array_equal(op.stats.depth(move(points), move(queries)), expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("by_sectors", [False, True])
def test_every_region_agrees_with_exact_arithmetic(kind, by_sectors, rng, monkeypatch):
    if by_sectors:
        monkeypatch.setattr(_depth_regions, "_MOST_FOR_PAIRS", 0)
    for n in 1, 2, 3, 5, 8, 13, 21:
        points, move = kind(rng, n), random_map(rng)
        oracle = Oracle(points)
        for k in range(1, len(points) + 2):
            assert_same_corners(move.back(op.stats.depth_region(move(points), k)), oracle.region(k))
            if not oracle.region(k):
                break


@pytest.mark.parametrize("k", [3, 12_000, 40_000])
def test_a_region_of_100_000_points_by_a_direct_count(rng, k):
    points = rng.normal(size=(100_000, 2))
    points[:, 1] += points[:, 0] ** 2 / 2
    corners = shapely.get_coordinates(op.stats.depth_region(points, k))[:-1]
    middle = corners.mean(axis=0)
    for index in np.unique(np.linspace(0, len(corners) - 1, 40).astype(int)):
        corner, edge = corners[index], (corners[index] + corners[index - 1]) / 2
        assert counted_depth(points, corner + 1e-9 * (middle - corner)) >= k
        assert counted_depth(points, edge - 1e-9 * (middle - edge)) < k


def test_depths_among_many_points_by_a_direct_count(rng):
    points = rng.lognormal(size=(3000, 2))
    found = op.stats.depth(points)
    for row in [*range(60), found.argmax(), found.argmin()]:
        assert found[row] == 1 + counted_depth(np.delete(points, row, axis=0), points[row])


def test_a_region_holds_just_the_points_that_are_deep_enough(rng):
    points = rng.integers(60, size=(5000, 2))
    depths = op.stats.depth(points)
    for k in 1, 30, 700, depths.max():
        region = op.stats.depth_region(points, k)
        assert_array_equal(shapely.dwithin(region, shapely.points(points), 1e-9), depths >= k)


@pytest.mark.parametrize("far", [1e8, 1e20, 1e300])
@pytest.mark.parametrize("n", [40, 120])
def test_how_far_out_a_point_lies_does_not_blur_the_others(rng, far, n):
    # Two points of one height would lie on a line with the far one, up to rounding.
    bulk = np.column_stack((rng.integers(-15, 16, n), rng.permutation(n) - n // 2))
    oracle = Oracle([*bulk, (10**8, 0)])
    points = np.vstack([bulk, [far, 0]])
    assert_array_equal(op.stats.depth(points), list(map(oracle.depth, oracle.points)))
    found = IDENTITY.back(op.stats.depth_region(points, n // 8))
    assert_same_corners(found, oracle.region(n // 8), 1e-4)


def test_no_queries_and_distant_queries():
    assert op.stats.depth(SQUARE, np.empty((0, 2))).shape == (0,)
    assert_array_equal(op.stats.depth(SQUARE, [[1e308, -1e308], [1, 1], [2, 1]]), [0, 2, 1])


def test_a_region_deeper_than_the_count_is_empty():
    assert op.stats.depth_region(SQUARE, 5).is_empty


@pytest.mark.parametrize("k", [0, -1, 1.5, "2", None, True, np.nan])
def test_a_bad_level(k):
    with pytest.raises(ValueError, match="`k`"):
        op.stats.depth_region(SQUARE, k)


@pytest.mark.parametrize("queries", [[[0, np.nan]], [[np.inf, 0]], [[1, 2, 3]]])
def test_bad_queries(queries):
    with pytest.raises(ValueError, match="`queries`"):
        op.stats.depth(SQUARE, queries)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [(op.stats.depth, ()), (op.stats.depth_region, (50,)), (op.stats.bag, ()), (op.bagplot, ())],
)
def test_only_long_work_shows_progress_and_it_can_be_switched_off(
    function, arguments, rng, monkeypatch, capsys
):
    points = rng.normal(size=(1000, 2))
    monkeypatch.setattr(_progress, "monotonic", lambda: 0.0)
    function(points, *arguments)
    assert capsys.readouterr() == ("", "")

    clock = iter(range(0, 10**9, 5))
    monkeypatch.setattr(_progress, "monotonic", lambda: next(clock))
    function(points, *arguments, progress=False)
    assert capsys.readouterr() == ("", "")

    function(points, *arguments)
    out, err = capsys.readouterr()
    shares = [int(line.split("%")[0][-3:]) for line in err.split("\r")[1:]]
    assert (out, err[-1], shares[-1]) == ("", "\n", 100)
    assert shares == sorted(shares)
    assert len(set(shares)) > 3
