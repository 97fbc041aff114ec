import warnings

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import osbpplot as op
from osbpplot.stats import hdr
from osbpplot.stats._hdr.shape import kernel_shape
from osbpplot.stats._numeric.robust_covariance import wildness
from osbpplot.stats._numeric.weights import WeightedPoints
from tests.support import dataset

THIN = [[1, 0.99], [0.99, 1]]


def kernels(fit, at, points):
    """Return each point's kernel at each place, without bins."""
    return stats.multivariate_normal(cov=fit.kernel).pdf(np.asarray(at)[:, None] - points)


def pieces(region):
    return shapely.get_parts(region).tolist()


def test_follows_the_definition(rng):
    points = rng.gamma(4, size=(300, 2)) @ [[1, 40], [0, 30]]
    fit = hdr(points)
    assert_allclose(fit.kernel, np.cov(points.T) * 300 ** (-1 / 3))
    pairs = kernels(fit, points, points)
    left_out = np.sort((pairs.sum(axis=1) - pairs.diagonal()) / 299)
    assert_allclose(fit.levels, left_out[[149, 14]], rtol=0.015)
    for level, outline in zip(fit.levels, fit.outlines, strict=True):
        edge = kernels(fit, shapely.get_coordinates(outline), points).mean(axis=1)
        assert_allclose(edge, level, rtol=0.015)
    assert kernels(fit, [fit.center], points).mean() >= pairs.mean(axis=1).max()


def test_matches_kernelud():
    # adehabitatHR 0.4.22: href, and the 50% and 95% areas at grid = 200, extent = 1.5.
    expected = [(0.190696, 0.571104, 2.551798), (0.222542, 0.882145, 3.365916)]
    expected.append((0.262666, 1.063717, 4.904171))
    iris = dataset("datasets", "iris")
    for (_, flowers), (href, *areas) in zip(iris.groupby("Species"), expected, strict=True):
        points = flowers[["Sepal.Length", "Sepal.Width"]]
        fit = hdr(points, bandwidth="href")
        assert fit.bandwidth == pytest.approx(href, rel=1e-5)
        assert_allclose(fit.areas, areas, rtol=0.01)
        assert_allclose(hdr(points, bandwidth=href / 2, bw_adjust=2).areas, fit.areas, rtol=1e-4)


@pytest.mark.parametrize(("n", "samples"), [(20, 100), (200, 20)])
def test_holds_its_share_of_new_skewed_points(rng, n, samples):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Too many points lie far", op.DataWarning)
        fits = [hdr(points, coverage=0.95) for points in rng.lognormal(size=(samples, n, 2))]
    new = rng.lognormal(size=(2000, 2))
    assert 0.94 <= np.mean([fit.contains(new) for fit in fits]) <= 0.97


def test_a_thin_cloud_gets_its_true_area_and_a_wild_point_changes_nothing(rng):
    areas = []
    for points in rng.multivariate_normal((0, 0), THIN, (15, 200)):
        areas.append(hdr(points).area)
        spoiled = hdr(np.vstack([points, (100, rng.choice([-100, 0, 100]))]))
        assert spoiled.outliers[-1]
        assert spoiled.area == pytest.approx(areas[-1], rel=0.01)
    true = np.pi * stats.chi2.ppf(0.95, 2) * np.sqrt(np.linalg.det(THIN))
    assert np.mean(areas) == pytest.approx(true, rel=0.15)


def test_far_points_do_not_blur_the_grid(rng):
    cloud, junk = rng.normal(size=(5000, 2)), rng.uniform(-1e9, 1e9, (100, 2))
    fit = hdr(np.vstack([cloud, junk, junk[:2]]), coverage=0.5)
    assert fit.bandwidth == pytest.approx(hdr(cloud).bandwidth)
    assert fit.area == pytest.approx(-2 * np.pi * np.log(0.49), rel=0.05)


def test_a_fill_value_is_an_outlier_like_any_other(rng):
    points = rng.normal(size=(200, 2))
    assert_allclose(hdr(np.vstack([points, (1e37, 1e37)])).areas, hdr(points).areas)


def test_old_faithful_has_two_modes():
    fit = hdr(dataset("datasets", "faithful")[["eruptions", "waiting"]])
    assert len(pieces(fit.inner)) == 2
    assert_allclose(fit.center, (4.4, 80), rtol=0.02)


def modes(rng, centers, sizes, sd=1.0):
    return np.repeat(centers, sizes, axis=0) + rng.normal(0, sd, (np.sum(sizes), 2))


@pytest.mark.parametrize(
    ("centers", "sizes"),
    [
        ([(0, 0), (16, 12)], [50, 50]),
        ([(0, 0), (600, 250)], [86, 14]),
        ([(15 * i, 9 * i) for i in range(5)], [20] * 5),
        ([(0, 0), (15, 0), (900, 500), (900, 520)], [25] * 4),
    ],
)
def test_separate_modes_get_a_small_region_that_holds_its_share(rng, centers, sizes):
    fits = [hdr(modes(rng, centers, sizes), coverage=0.95) for _ in range(12)]
    # Each of k unit normals with share p reaches the level 0.05/(2πk) at r² = 2 ln(20kp).
    true = 2 * np.pi * np.log(20 * len(sizes) * np.divide(sizes, 100)).sum()
    assert np.median([fit.area for fit in fits]) < 1.6 * true
    new = modes(rng, centers, np.multiply(sizes, 20))
    assert 0.93 <= np.mean([fit.contains(new) for fit in fits]) <= 0.98


def test_the_kernel_of_separate_modes_is_their_pooled_covariance(rng):
    cloud = rng.normal(size=(100, 2)) @ [[1, 0.5], [0, 2]]
    points = np.vstack([cloud, cloud + np.array([300, -80])])
    fit = hdr(points)
    assert_allclose(fit.kernel, np.cov(cloud.T) * 100 ** (-1 / 3))
    moved = hdr(points[::-1] * (1e-7, 1e9))
    assert_allclose(moved.areas, np.multiply(fit.areas, 100), rtol=1e-6)
    on_the_way = hdr(np.vstack([points, (100, -30), (200, -50)]))
    assert on_the_way.bandwidth == pytest.approx(fit.bandwidth, rel=0.02)
    assert on_the_way.outliers[200:].all()


def test_modes_are_followed_with_weights_clip_rounding_and_calibration(rng):
    points = modes(rng, [(0, 0), (500, 200)], [240, 60], sd=2)
    fits = [
        hdr(points, weights=rng.uniform(1, 3, 300)),
        hdr(np.abs(points), clip=(0, None)),
        hdr(points.round()),
        op.fit(points, kind="hdr", calibrate=0.95)[None],
    ]
    for fit in fits:
        assert fit.bandwidth < 1.2
        assert fit.contains([(1, 1), (500, 200), (25, 10)]).tolist() == [True, True, False]


CLOUDS = {
    "normal": lambda z: z,
    "skewed": np.exp,
    "curved": lambda z: np.c_[z[:, 0], z[:, 0] ** 2 + z[:, 1] / 2],
    "ring": lambda z: z / np.hypot(*z.T)[:, None] + z[::-1] / 20,
    "rounded": np.round,
    "repeated": lambda z: z[::5].repeat(5, axis=0),
    "nest in a wide cloud": lambda z: z * np.resize([1, 1, 1, 1, 4000], len(z))[:, None],
}


@pytest.mark.parametrize("name", CLOUDS)
@pytest.mark.parametrize("n", [50, 400])
def test_one_cloud_keeps_its_covariance(rng, name, n):
    for points in map(CLOUDS[name], rng.normal(size=(5, n, 2))):
        cloud = WeightedPoints(points.T, None)
        root = kernel_shape(cloud).covariance.root
        tame = points[wildness(cloud) <= 1]
        assert_allclose(root @ root.T, np.cov(tame.T, bias=True))


@pytest.mark.parametrize("bandwidth", ["auto", "href"])
def test_a_region_round_a_nest_says_what_it_holds(rng, bandwidth):
    points = np.vstack([rng.normal(0, 5, (160, 2)), rng.normal(0, 20_000, (40, 2))])
    with pytest.warns(op.DataWarning, match="holds far more.*locohplot") as caught:
        fit = hdr(points, coverage=0.5, bandwidth=bandwidth)
    assert f"{1 - fit.outliers.mean():.0%} inside" in str(caught[0].message)
    for cure in op.stats.locoh, op.stats.mcp:
        assert cure(points, coverage=0.5).outliers.mean() == pytest.approx(0.5, abs=0.05)


def test_a_region_round_a_repeated_point_names_a_cure(rng):
    points = np.vstack([np.zeros((160, 2)), rng.normal(size=(40, 2))])
    with pytest.warns(op.DataWarning, match="are equal.*drop repeated rows"):
        hdr(points, coverage=0.5)
    hdr(np.unique(points, axis=0), coverage=0.5)


def test_a_region_round_rounded_values_names_a_cure(rng):
    points = rng.choice([-1.0, 0, 1], (500, 2), p=[0.08, 0.84, 0.08])
    with pytest.warns(op.DataWarning, match="are equal.*jitter"):
        hdr(points, coverage=0.5)
    hdr(points + rng.uniform(-0.5, 0.5, points.shape), coverage=0.5)


@pytest.mark.parametrize("n", [20, 100])
def test_normal_points_get_no_warning(rng, n):
    for points in rng.normal(size=(15, n, 2)):
        with warnings.catch_warnings(record=True, action="always") as caught:
            hdr(points)
            hdr(points, bandwidth="href")
        assert not caught


def test_a_ring_has_a_hole(rng):
    angle = rng.uniform(0, 2 * np.pi, 1000)
    fit = hdr(np.c_[np.cos(angle), np.sin(angle)] * rng.normal(5, 0.3, (1000, 1)))
    assert len(fit.outer.interiors) == 1
    assert not fit.contains((0, 0)).any()


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(3, 300), st.sampled_from([0, 6]))
@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
def test_regions_are_nested_and_ignore_units_and_row_order(seed, n, decimals):
    rng = np.random.default_rng(seed)
    points, order = rng.standard_t(2, (n, 2)).round(decimals), rng.permutation(n)
    fit, moved = hdr(points), hdr(points[order] * (1e-7, 1e9))
    assert_array_equal(fit.contains(points), ~fit.outliers)
    assert_array_equal(moved.outliers, fit.outliers[order])
    assert_allclose(moved.areas, np.multiply(fit.areas, 100), rtol=1e-6)
    assert_allclose(np.divide(moved.center, (1e-7, 1e9)), fit.center, atol=1e-6)
    assert fit.outer.buffer(1e-9).covers(fit.inner)
    assert all(shapely.intersects_xy(p, *points.T).sum() > 1 for p in pieces(fit.outer))


def test_tied_points_are_held(rng):
    points = rng.integers(1, 6, (20_000, 2))
    fit = hdr(points)
    for share, outline in zip(fit.coverage, fit.outlines, strict=True):
        assert shapely.intersects_xy(outline, *points.T).mean() >= share


def test_too_few_points_are_reported(rng):
    points = rng.normal(size=(19, 2))
    hdr(points)
    with pytest.warns(op.DataWarning, match="0.95 needs 19 points"):
        assert not hdr(points[:18]).outliers.any()
    assert hdr(points[:18], coverage=0.9).contains(rng.normal(size=(2000, 2))).mean() > 0.8


@pytest.mark.parametrize("count", [1, 2])
def test_a_level_from_wild_points_is_reported_and_bounded(rng, count):
    points = np.vstack([rng.normal(size=(25, 2)), [(1e3, 0), (0, -1e3)][:count]])
    with pytest.warns(op.DataWarning, match="far from all others"):
        fit = hdr(points)
    assert fit.outliers[25:].all()
    assert np.abs(fit.outer.bounds).max() < 8
    hdr(points, coverage=0.85)


def test_weights_are_relative_and_zero_leaves_a_point_out(rng):
    points = rng.normal(size=(150, 2))
    fit = hdr(points, weights=7.0 * (np.arange(150) < 99))
    assert_allclose(fit.areas, hdr(points[:99]).areas)
    assert_array_equal(fit.contains(points), ~fit.outliers)


def test_whole_weights_are_repeats_at_a_given_bandwidth(rng):
    points, counts = rng.normal(size=(80, 2)), rng.integers(1, 5, 80)
    repeated = hdr(points.repeat(counts, axis=0), bandwidth=0.4)
    assert_allclose(hdr(points, bandwidth=0.4, weights=counts).areas, repeated.areas)


def test_weights_shift_the_population(rng):
    points = rng.normal(size=(5000, 2))
    fit = hdr(points, weights=np.exp(points[:, 0] / 2))
    new = rng.normal((0.5, 0), size=(20_000, 2))
    assert shapely.intersects_xy(fit.inner, *new.T).mean() == pytest.approx(0.5, abs=0.03)
    assert fit.contains(new).mean() == pytest.approx(0.95, abs=0.01)


def test_clip_reflects_the_mass(rng):
    points = rng.beta(1, 3, (200, 2))
    fit = hdr(points, bandwidth=0.15, clip=(0, 1))
    draws = points.repeat(200, axis=0) + rng.normal(0, 0.15, (40_000, 2))
    folded = 1 - np.abs(1 - np.abs(draws))
    held = [shapely.intersects_xy(outline, *folded.T).mean() for outline in fit.outlines]
    assert_allclose(held, fit.coverage, atol=0.007)
    assert_allclose(fit.center, 0, atol=0.01)


def test_clip_keeps_the_share_and_the_points_on_the_bound(rng):
    def draw(n):
        x = np.maximum(rng.exponential(size=n), 0.1)
        return np.c_[x, x + rng.normal(size=n)]

    points = draw(2000)
    fit = hdr(points, clip=((0.1, None), None))
    assert fit.outer.bounds[0] == 0.1
    assert fit.contains(draw(10_000)).mean() == pytest.approx(0.95, abs=0.012)
    assert_array_equal(fit.contains(points), ~fit.outliers)


def test_a_point_is_left_out_together_with_its_mirror_image(rng):
    points = np.c_[rng.exponential(size=40), rng.normal(size=40)]
    fit = hdr(points, coverage=[0.1, 0.2, 0.3, 0.4, 0.5], clip=((0, None), None))
    images = points - 2 * points[:, :1] * fit.kernel[0] / fit.kernel[0, 0]
    pairs = kernels(fit, points, points) + kernels(fit, points, images)
    left_out = np.sort((pairs.sum(axis=1) - pairs.diagonal()) / 39)
    assert_allclose(fit.levels, left_out[[35, 31, 27, 23, 19]], rtol=0.015)


def test_a_kernel_as_wide_as_the_clip_loses_no_mass(rng):
    fit = hdr(rng.random((50, 2)), bandwidth=0.9, clip=(0, 1))
    assert_allclose(fit.levels, 1, rtol=0.01)


@pytest.mark.parametrize("cure", [{"bandwidth": 0.5}, {"bw_adjust": 0.25}, {"clip": (-1, 2)}])
def test_a_kernel_wider_than_the_clip_has_three_cures(rng, cure):
    points = rng.random((50, 2))
    options = {"bandwidth": 2, "clip": (0, 1)}
    with pytest.raises(ValueError, match="Lower `bandwidth` or `bw_adjust`, or widen `clip`"):
        hdr(points, **options)
    assert hdr(points, **options | cure).contains(points).mean() > 0.9


def test_a_level_below_one_kernels_peak_is_lowered_for_a_small_sample(rng):
    points = rng.normal(size=(20, 2))
    fit = hdr(points, coverage=0.95)
    pairs = kernels(fit, points, points)
    peak = pairs[0, 0] / 20
    lowest = np.min(pairs.sum(axis=1) - pairs.diagonal()) / 19
    assert fit.levels[0] == pytest.approx(peak * (lowest / peak) ** (1 + 4 / 20), rel=0.05)


def test_points_beyond_clip_are_outliers(rng):
    points = rng.normal(1, size=(200, 2))
    with pytest.warns(op.DataWarning, match="beyond `clip`"):
        fit = hdr(points, clip=(0, np.inf))
    beyond = (points < 0).any(axis=1)
    assert fit.outliers[beyond].all()
    # The two cures: drop those rows, or widen `clip`.
    assert_allclose(hdr(points[~beyond], clip=(0, np.inf)).areas, fit.areas)
    assert hdr(points, clip=(-5, np.inf)).outliers[beyond].mean() < 0.2


def test_a_kernel_too_narrow_for_the_grid_is_reported(rng):
    points = rng.normal(size=(3000, 2))
    with pytest.warns(op.DataWarning, match="cannot resolve.*Raise `bw_adjust`"):
        hdr(points, bandwidth=1e-3, coverage=0.5)
    hdr(points, bandwidth=1e-3, coverage=0.5, bw_adjust=100)


def test_a_log_scale_cures_a_long_tail_and_is_named_only_where_it_can(rng):
    points = np.exp(rng.normal(0, 4, (60, 2)))
    with pytest.warns(op.DataWarning) as caught:
        op.fit(points, kind="hdr", coverage=0.95)
    assert "`log_scale`" in str(caught[0].message)
    op.fit(points, kind="hdr", coverage=0.95, log_scale=True)
    with pytest.warns(op.DataWarning, match="Lower `coverage`") as caught:
        op.fit(points - 1, kind="hdr", coverage=0.95)
    assert "`log_scale`" not in str(caught[0].message)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coverage": 1}, "`coverage`"),
        ({"bandwidth": "scott"}, "'auto', 'href' or a number"),
        ({"bandwidth": 0}, "`bandwidth`"),
        ({"bw_adjust": -1}, "`bw_adjust`"),
        ({"weights": [1]}, "`weights`"),
        ({"clip": 0}, "`clip` must be"),
        ({"clip": (1, 0)}, "`clip` must be"),
        ({"clip": ((0, 1), 2)}, "`clip` must be"),
        ({"clip": (0, np.nan)}, "`clip` must be"),
        ({"clip": (0, 1), "bandwidth": 5}, "wider than"),
    ],
)
def test_bad_options_are_explained(rng, options, message):
    with pytest.raises(ValueError, match=message):
        hdr(rng.random((30, 2)), **options)
