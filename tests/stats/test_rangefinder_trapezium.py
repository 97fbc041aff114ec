import numpy as np
import pytest
import shapely
from matplotlib.cbook import boxplot_stats
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from osbpplot.stats._rangefinder import rangefinder
from osbpplot.stats._trapezium import trapezium


@pytest.fixture
def fan(rng):
    x = rng.gamma(5, size=301)
    return np.c_[x, 2 * x + x * rng.standard_t(4, size=301) / 3]


def corners(geometry):
    return np.unique(shapely.get_coordinates(geometry), axis=0)


@pytest.mark.parametrize("whis", [0.5, 1.5, 3])
def test_rangefinder_joins_the_box_plots_of_matplotlib(fan, whis):
    fit = rangefinder(fan, whis=whis)
    x, y = boxplot_stats(fan, whis=whis)
    assert fit.center == (x["med"], y["med"])
    assert fit.inner.equals(shapely.box(x["q1"], y["q1"], x["q3"], y["q3"]))
    assert fit.outer.equals(shapely.box(x["whislo"], y["whislo"], x["whishi"], y["whishi"]))
    assert_array_equal(
        fit.outliers, np.isin(fan[:, 0], x["fliers"]) | np.isin(fan[:, 1], y["fliers"])
    )


def test_rangefinder_lines():
    fit = rangefinder([(0, 30), (1, 10), (2, 50), (3, 20), (4, 40)])
    assert fit.cross.equals(shapely.MultiLineString([[(1, 30), (3, 30)], [(2, 20), (2, 40)]]))
    upright = [[(x, 20), (x, 40)] for x in (0, 4)]
    level = [[(1, y), (3, y)] for y in (10, 50)]
    assert fit.whiskers.equals(shapely.MultiLineString(upright + level))


@pytest.mark.parametrize("method", [rangefinder, trapezium])
def test_a_fence_without_width_is_a_segment(method):
    points = [(1, y) for y in range(9)] + [(5, 4), (-3, 4)]
    with pytest.warns(op.DataWarning, match="Half of the points or more"):
        fit = method(points)
    assert fit.outer.geom_type == "LineString"
    assert_allclose(fit.outer.bounds, (1, 0, 1, 8), atol=1e-12)
    assert fit.outliers.nonzero()[0].tolist() == [9, 10]


def test_resistant_line_levels_the_outer_thirds(fan):
    fit = trapezium(fan)
    x, y = fan[fan[:, 0].argsort()].T
    residuals = y - fit.slope * x - fit.intercept
    assert np.median(residuals[:100]) == pytest.approx(np.median(residuals[-100:]), abs=1e-12)
    assert np.median(residuals) == pytest.approx(0, abs=1e-12)
    assert_allclose(fit.center, (x[150], fit.slope * x[150] + fit.intercept))
    assert_allclose(np.polyfit(*corners(fit.line).T, 1), (fit.slope, fit.intercept))


def test_resistant_line_where_the_classical_iteration_oscillates():
    # On these points the three-group iteration alternates between two slopes for ever.
    x, y = [-4, -3, -2, -1, 0, 1, 2, 3, 12], [0, 0, 0, 0, 0, 0, -5, 5, 1]
    assert trapezium(np.c_[x, y]).slope == pytest.approx(1 / 15)


def test_resistant_line_ignores_wild_points(fan):
    spoiled = fan.copy()
    spoiled[:10, 1] = 1e9
    assert trapezium(spoiled).slope == pytest.approx(2, abs=0.15)


def test_trapezia_follow_the_box_plots_of_each_half(fan):
    fit = trapezium(fan)
    x, y = fan.T
    residuals = y - fit.slope * x - fit.intercept
    (across,) = boxplot_stats(x)
    halves = boxplot_stats([residuals[x <= across["med"]], residuals[x >= across["med"]]])

    def expected(*names):
        return [
            (across[side], fit.slope * across[side] + fit.intercept + half[name])
            for side, half in zip(names, halves, strict=True)
            for name in names
        ]

    assert_allclose(corners(fit.inner), expected("q1", "q3"))
    # The fence's sloping sides are parallel to those through the whisker ends, and no nearer.
    dx, dy = (corners(fit.outer) - expected("whislo", "whishi")).T
    assert not dx.any()
    assert_allclose(dy[:2], dy[2:], atol=1e-9)
    assert dy[0] <= 0 <= dy[1]
    assert_array_equal(fit.outliers, ~shapely.intersects_xy(fit.outer, x, y))

    fliers = np.isin(x, across["fliers"])
    fliers |= np.isin(residuals, np.concatenate([half["fliers"] for half in halves]))
    assert not fit.outliers[~fliers].any()
    # Each side has moved no farther than it had to: it touches a point.
    for side in corners(fit.outer)[::2], corners(fit.outer)[1::2]:
        assert shapely.distance(shapely.LineString(side), shapely.points(fan[~fliers])).min() < 1e-9


def test_small_clean_samples_have_about_as_few_outliers_as_in_a_box_plot(rng):
    # Sides drawn straight through the whisker ends would leave out 17%.
    samples = rng.normal(size=(100, 20, 2))
    assert np.mean([trapezium(points).outliers for points in samples]) < 0.08


def test_the_box_stays_inside_the_fence_where_the_spread_collapses(rng):
    x = np.r_[np.zeros(20), np.linspace(9, 10, 30), np.linspace(10.01, 11, 50)]
    fit = trapezium(np.c_[x, rng.normal(size=100) * np.where(x > 10, 0.01, 5)], whis=10)
    assert fit.outer.buffer(1e-9).covers(fit.inner)


def test_two_values_of_x_give_the_line_through_their_medians():
    points = [(0, y) for y in range(9)] + [(2, 7), (2, 8), (2, 30)]
    assert trapezium(points, whis=9).slope == pytest.approx(2)


@pytest.mark.parametrize("method", [rangefinder, trapezium])
def test_negative_whis_is_refused(fan, method):
    with pytest.raises(ValueError, match="`whis`"):
        method(fan, whis=-1)
