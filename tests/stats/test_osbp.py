import dataclasses
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from matplotlib.cbook import boxplot_stats

import osbpplot as op
from tests.support import dataset

grid_points = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=4, max_size=40)


@pytest.fixture
def skewed(rng):
    return rng.gamma(3, size=(519, 2)) @ [[2, 1], [-0.3, 0.6]]


def turned(points, degrees):
    z = (points[:, 0] + 1j * points[:, 1]) * np.exp(1j * np.radians(degrees))
    return np.c_[z.real, z.imag]


@pytest.mark.parametrize(
    ("rule", "inside", "normal", "uniform"),
    [
        ("axes", (0.25, 0.90), 0.12, 0.28),  # the journal paper's figures 18 and 19
        ("sides", (0.56, 0.95), 0.26, 0.59),
        ("exact", (0.50, 0.95), 0.22, 0.53),
    ],
)
def test_peakedness_and_shares(rng, rule, inside, normal, uniform):
    bell = op.stats.osbp(rng.normal(0.5, 0.25, (200_000, 2)), rule=rule)
    even = op.stats.osbp(rng.random((200_000, 2)) * [2, 1], rule=rule)
    assert (bell.peakedness, even.peakedness) == pytest.approx((normal, uniform), abs=0.006)
    assert (bell.n_inner / bell.n, bell.n_outer / bell.n) == pytest.approx(inside, abs=0.006)
    assert max(bell.symmetry, even.symmetry) < 0.01


def test_angles_from_the_covariance_of_table_1(rng):
    covariance = 1e-7 * np.array([[10.0421, 7.2086], [7.2086, 7.1730]])
    points = rng.normal(size=(519, 2))
    white = points @ np.linalg.inv(np.linalg.cholesky(np.cov(points.T))).T
    points = white @ np.linalg.cholesky(covariance).T + (-4.5, 48.3)
    assert op.stats.osbp(points).angle == pytest.approx(39.37, abs=0.005)
    assert op.stats.osbp(points, angle="regression").angle == pytest.approx(35.67, abs=0.005)


def test_robust_angle_ignores_a_far_clump(rng):
    points = turned(rng.normal(size=(2000, 2)) * [3, 1], 30)
    points[:100] += (-60, 60)
    assert op.stats.osbp(points).angle < 0
    assert op.stats.osbp(points, angle="robust").angle == pytest.approx(30, abs=2)


@pytest.mark.parametrize(("given", "found"), [(20, 20), (-90, 90), (135, -45), (380, 20)])
@pytest.mark.parametrize("standardize", [False, True])
def test_fixed_angle_is_the_direction_of_the_first_side(skewed, given, found, standardize):
    result = op.stats.osbp(skewed, angle=given, standardize=standardize)
    dx, dy = np.diff(result.outer.exterior.coords[:2], axis=0)[0]
    assert (result.angle, math.degrees(math.atan2(dy, dx))) == pytest.approx((found, found))


@pytest.mark.parametrize("n", [30, 100, 519, 5000])
def test_exact_counts(rng, n):
    points = rng.gamma(3, size=(n, 2)) @ [[2, 1], [-0.3, 0.6]]
    result = op.stats.osbp(points)
    counted = [shapely.intersects_xy(s, *points.T).sum() for s in (result.inner, result.outer)]
    expected = [math.ceil(Fraction(n, 2)), math.ceil(Fraction(95 * n, 100))]
    assert counted == [result.n_inner, result.n_outer] == expected


@given(grid_points, st.sampled_from([0.3, 0.5, 0.8]))
def test_exact_rule_equals_its_definition_on_tied_data(points, share):
    xy = np.array(points)
    q1, median, q3 = np.quantile(xy, [0.25, 0.5, 0.75], axis=0)
    assume((q3 > q1).all() and np.linalg.matrix_rank(xy - xy[0]) == 2)

    def centrality(p):
        rank = min(min((xy >= p).sum(axis=0)), min((xy <= p).sum(axis=0)))
        parts = (Fraction(p[i] - median[i]) / Fraction(q3[i] - q1[i]) for i in (0, 1))
        return -rank, sum(part**2 for part in parts)

    keys = [centrality(p) for p in xy]
    last = sorted(keys)[math.ceil(Fraction(str(share)) * len(xy)) - 1]
    kept = xy[[key <= last for key in keys]]
    expected = ~((xy >= kept.min(axis=0)) & (xy <= kept.max(axis=0))).all(axis=1)
    options = {"box": 0.1, "fence": share}
    np.testing.assert_array_equal(op.stats.osbp(xy, angle=0, **options).outliers, expected)
    rounded = turned(xy * 0.1, 30) + 1000  # the same ties, blurred by rounding
    np.testing.assert_array_equal(op.stats.osbp(rounded, angle=30, **options).outliers, expected)


def test_whis_gives_the_whiskers_of_matplotlib(skewed):
    result = op.stats.osbp(skewed, whis=1.5)
    x, y = boxplot_stats(turned(skewed - result.center, -result.angle))
    expected = (y["whishi"], -y["whislo"], x["whishi"], -x["whislo"])
    assert result.distances["outer"] == pytest.approx(expected)


def test_symmetry_and_peakedness_follow_equations_7_and_8(skewed):
    result = op.stats.osbp(skewed)
    (a, b, c, d), (A, B, C, D) = result.distances["inner"], result.distances["outer"]
    total = A + B + C + D
    weighted = (A + B) / total * abs(A - B) / (A + B) + (C + D) / total * abs(C - D) / (C + D)
    assert result.symmetry == pytest.approx(weighted)
    assert result.peakedness == pytest.approx((a + b) * (c + d) / ((A + B) * (C + D)))
    assert result.symmetry > 0.1


@pytest.mark.parametrize("rule", ["exact", "sides", "axes"])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (10, 0), (1, 1e6), (1e-9, 0), (1e9, 0)])
def test_order_offset_and_scale_change_nothing(rng, rule, scale, shift):
    points = dataset("datasets", "iris")[["Sepal.Length", "Sepal.Width"]].to_numpy()
    order = rng.permutation(len(points))
    first = op.stats.osbp(points, rule=rule)
    second = op.stats.osbp(points[order] * scale + shift, rule=rule)
    np.testing.assert_array_equal(second.outliers, first.outliers[order])
    assert second.area / scale**2 == pytest.approx(first.area)
    assert (np.array(second.center) - shift) / scale == pytest.approx(first.center)


def test_rotation_turns_the_plot(skewed):
    first, second = op.stats.osbp(skewed), op.stats.osbp(turned(skewed, 25))
    assert second.angle == pytest.approx(first.angle + 25)
    np.testing.assert_array_equal(second.outliers, first.outliers)


def test_standardize_makes_units_irrelevant(skewed):
    first = op.stats.osbp(skewed, standardize=True)
    second = op.stats.osbp(skewed * [1e9, 1e-6], standardize=True)
    np.testing.assert_array_equal(second.outliers, first.outliers)
    assert second.center == pytest.approx(np.multiply(first.center, [1e9, 1e-6]))
    assert second.area == pytest.approx(first.area * 1e3)


def test_a_round_grid_is_not_turned_by_rounding():
    grid = np.mgrid[:7, :7].reshape(2, -1).T * 0.1 + 1e3
    assert op.stats.osbp(grid).angle == 0


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@given(
    grid_points,
    st.sampled_from(["exact", "sides", "axes"]),
    st.sampled_from(["pca", "regression", "robust"]),
    st.sampled_from([None, 0, 1.5]),
    st.booleans(),
)
def test_invariants(points, rule, angle, whis, standardize):
    result = op.stats.osbp(points, rule=rule, angle=angle, whis=whis, standardize=standardize)
    np.testing.assert_array_equal(result.contains(points), ~result.outliers)
    assert result.outer.buffer(1e-9).covers(result.inner)
    distances = shapely.distance(result.outer, shapely.points(points))
    np.testing.assert_array_equal(distances > 1e-9, result.outliers)


def test_points_on_a_line_get_a_box_plot_along_it():
    along = np.array([1, 2, 3, 4, 5, 6, 7, 8, 50]) * 0.1
    with pytest.warns(op.DataWarning, match="span no area"):
        result = op.stats.osbp(np.c_[along, 3 * along + 1])
    assert result.center == pytest.approx((0.5, 2.5))
    assert result.inner.bounds == pytest.approx((0.3, 1.9, 0.7, 3.1))
    assert result.outer.bounds == pytest.approx((0.1, 1.3, 0.8, 3.4))
    assert np.flatnonzero(result.outliers).tolist() == [8]
    assert result.contains([(0.25, 1.75), (0.25, 1.76), (np.nan, 1)]).tolist() == [1, 0, 0]


def test_result_is_frozen_short_and_picklable(skewed):
    result = op.stats.osbp(skewed)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.angle = 0
    with pytest.raises(ValueError, match="read-only"):
        result.outliers[0] = True
    assert skewed.flags.writeable
    assert len(repr(result)) < 130
    assert pickle.loads(pickle.dumps(result)).contains(skewed).sum() == result.n_outer


@pytest.mark.parametrize(
    "options",
    [
        {"box": 0},
        {"box": 0.99},
        {"fence": 95},
        {"whis": -1},
        {"rule": "both"},
        {"angle": "best"},
        {"angle": np.nan},
        {"center": "mode"},
        {"standardize": "yes"},
    ],
)
def test_bad_options_are_named(skewed, options):
    with pytest.raises(ValueError, match=f"`{next(iter(options))}`"):
        op.stats.osbp(skewed, **options)


@pytest.mark.parametrize("stretch", [(1e15, 1), (1, 1e15), (1e40, 1), (1e-20, 1e20)])
def test_a_vast_range_does_not_flatten_the_other(stretch):
    points = np.random.default_rng(3).normal(size=(40, 2))
    fit = op.stats.osbp(points * stretch)
    fence = shapely.transform(fit.outer, lambda corners: corners / stretch)
    assert (fit.degenerate, fit.n_outer) == (False, 38)
    assert shapely.distance(fence, shapely.points(points[~fit.outliers])).max() < 1e-6
    assert 4 < fence.area < 60
