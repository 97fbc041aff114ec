"""Prediction and confidence ellipses, robust ones, and the conventions of R's packages."""

import itertools
import re
from unittest import mock

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.covariance import fast_mcd

import osbpplot as op
from osbpplot.stats import ellipse
from tests.support import dataset

SEPALS = ["Sepal.Length", "Sepal.Width"]
SAMPLES = {
    "animals": lambda: np.log(dataset("MASS", "Animals")[["body", "brain"]]),
    "cars": lambda: dataset("rpart", "car.test.frame")[["Weight", "Disp."]],
    "setosa": lambda: dataset("datasets", "iris")[SEPALS][:50],
    "ten": lambda: dataset("datasets", "iris")[SEPALS][:10],
    "stars": lambda: dataset("robustbase", "starsCYG")[["log.Te", "log.light"]],
}
# Areas for the samples above, under R 4.2.2: stat_ellipse of ggplot2 3.4.1 (for type "t", with
# MASS's cov.trob run until it converges), ordiellipse of vegan 2.6-4, and ellipsoidhull of
# cluster 2.1.4 at a tolerance of 1e-7.
AREAS = {
    "norm": ({"convention": "ggplot2"}, [119.431, 316903.0, 1.79187, 1.4759, 3.26509]),
    "t": (
        {"convention": "ggplot2", "estimator": "t"},
        [62.4327, 160135.0, 1.31354, 1.10685, 1.28876],
    ),
    "sd": ({"convention": "vegan", "n_std": 1}, [17.8036, 50252.3, 0.281158, 0.17337, 0.510237]),
    "sd95": ({"convention": "vegan"}, [106.669, 301085.0, 1.68455, 1.03874, 3.05707]),
    "se": (
        {"convention": "vegan", "of": "mean", "n_std": 1},
        [0.635842, 837.538, 0.00562316, 0.017337, 0.0108561],
    ),
    "se95": (
        {"convention": "vegan", "of": "mean"},
        [3.80962, 5018.08, 0.033691, 0.103874, 0.0650439],
    ),
    "ehull": ({"of": "all"}, [91.655, 383820.0, 1.84866, 0.587937, 2.65268]),
}


@pytest.mark.parametrize(("options", "areas"), AREAS.values(), ids=AREAS)
def test_areas_match_r(options, areas):
    found = [ellipse(sample(), **options).area for sample in SAMPLES.values()]
    assert_allclose(found, areas, rtol=1e-4)


def test_ggplot2s_default_has_its_centre_shape_and_outliers():
    fit = ellipse(SAMPLES["stars"](), convention="ggplot2", estimator="t")
    assert_allclose(fit.center, [4.39458034, 4.95936875], rtol=1e-6)
    assert_allclose(fit.covariance, [[0.02164363, 0.02565287], [0.02565287, 0.22028099]], rtol=1e-4)
    assert fit.outliers.sum() == 6


def test_areas_and_overlap_match_siber():
    # SIBER 2.1.9: SEAc from groupMetricsML, and maxLikOverlap.
    iris = dataset("datasets", "iris")
    options = {"x": SEPALS[0], "y": SEPALS[1], "hue": "Species", "convention": "siber"}
    standard = op.fit(iris, **options, kind="ellipse")
    assert_allclose(standard.to_frame().area, [0.28701563, 0.44181829, 0.58489420], rtol=1e-4)
    wide = op.fit(iris, **options, kind="ellipse", coverage=0.95)
    for fits, first, second, area in [
        (standard, "versicolor", "virginica", 0.165398),
        (wide, "versicolor", "virginica", 2.162480),
        (wide, "setosa", "versicolor", 0.058359),
    ]:
        assert fits.overlap(measure="area").loc[first, second] == pytest.approx(area, rel=0.01)


@pytest.mark.parametrize("n", [3, 4, 10, 200])
def test_radii_are_the_f_quantiles(rng, n):
    points = rng.normal(size=(n, 2))
    unit = np.prod(ellipse(points, n_std=1).semi_axes)
    f = stats.f.ppf(0.9, 2, n - 2)
    squared = {"new": 2 * (n * n - 1) / (n * (n - 2)) * f, "mean": 2 * (n - 1) / (n - 2) * f / n}
    for of, expected in squared.items():
        assert np.prod(ellipse(points, of=of, coverage=0.9).semi_axes) == pytest.approx(
            unit * expected
        )
    assert np.prod(ellipse(points, of="mean", n_std=1).semi_axes) == pytest.approx(unit / n)


def test_three_points_keep_their_word(rng):
    samples = rng.normal(size=(500, 3, 2))
    new = [ellipse(s, of="new").contains(rng.normal(size=(50, 2))) for s in samples]
    mean = [ellipse(s, of="mean").contains((0, 0)) for s in samples]
    assert_allclose([np.mean(new), np.mean(mean)], 0.95, atol=0.025)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([1e-9, 1, 1e9]))
def test_least_ellipse_of_a_triangle_is_steiners(seed, unit):
    rng = np.random.default_rng(seed)
    corners = rng.normal(size=(3, 2)) * (1, unit)
    fit = ellipse(np.vstack([rng.dirichlet([1, 1, 1], 20) @ corners, corners]), of="all")
    assert fit.area == pytest.approx(shapely.Polygon(corners).area * 4 * np.pi / 27**0.5, rel=1e-4)
    assert not fit.outliers.any()
    assert shapely.intersects_xy(fit.outer, *corners.T).all()


@pytest.mark.parametrize("units", [(1, 1), (1e-5, 1e7)])
def test_least_ellipse_of_a_line_is_its_range(units):
    points = np.array([(1, 3), (3, 0), (3, 0)]) * units + (3, 0)
    with pytest.warns(op.DataWarning, match="span no area"):
        fit = ellipse(points, of="all")
    assert not fit.outliers.any()
    assert_allclose(fit.outer.bounds, [*points.min(axis=0), *points.max(axis=0)], atol=1e-8)


@pytest.mark.parametrize("options", [{"estimator": "t"}, {"estimator": "mcd"}, {"of": "all"}])
def test_follows_units_and_ignores_row_order(rng, options):
    points, order = rng.standard_t(3, size=(60, 2)), rng.permutation(60)
    first, moved = ellipse(points, **options), ellipse(points[order] * (1e-9, 1e6), **options)
    assert moved.area == pytest.approx(first.area * 1e-3, rel=1e-6)
    assert_array_equal(moved.outliers, first.outliers[order])


def test_whole_weights_are_repeats_for_the_t_estimator(rng):
    points, counts = rng.standard_t(3, size=(40, 2)), rng.integers(0, 4, 40)
    weighted = ellipse(points, estimator="t", weights=counts)
    assert_allclose(
        weighted.covariance, ellipse(points.repeat(counts, 0), estimator="t").covariance
    )


@pytest.mark.parametrize(("n", "samples"), [(30, 25), (3000, 1)])
def test_mcd_holds_its_share_of_normal_points(rng, n, samples):
    fits = [ellipse(points, estimator="mcd") for points in rng.normal(size=(samples, n, 2))]
    assert np.mean([fit.outliers for fit in fits]) == pytest.approx(0.05, abs=0.02)


def test_mcd_finds_a_cluster_that_masks_itself(rng):
    points = rng.normal(size=(200, 2))
    points[:40] = points[:40] / 10 + (6, 0)
    assert ellipse(points, estimator="mcd", coverage=0.993).outliers[:40].all()
    assert not ellipse(points, coverage=0.993).outliers[:40].any()


@pytest.mark.parametrize("n", [21, 150, 601, 1600])
def test_mcd_is_scikit_learns(rng, n):
    points = rng.standard_t(5, size=(n, 2)) @ [[1, 0.5], [0, 2]]
    points = points[points[:, 0].argsort()]
    _, _, _, squared = fast_mcd(points, random_state=0)
    half = np.ceil((n + 3) / 2) / n
    consistency = stats.chi2.cdf(stats.chi2.ppf([half, 0.975], 2), 4) / [half, 0.975]
    kept = points[squared * consistency[0] < stats.chi2.ppf(0.975, 2)]
    fit = ellipse(points, estimator="mcd", coverage=0.999)
    assert_allclose(fit.center, kept.mean(axis=0))
    assert_allclose(fit.covariance, np.cov(kept.T, bias=True) / consistency[1])


def test_the_t_estimator_is_not_lost_beside_a_fill_value(rng):
    points = rng.normal(size=(60, 2))
    far, filled = (ellipse(np.vstack([points, (v, v)]), estimator="t") for v in (1e6, 1e36))
    assert filled.area == pytest.approx(far.area, rel=1e-4)


def test_mcd_ignores_a_fill_value_and_follows_a_very_thin_cloud(rng):
    points = rng.normal(size=(60, 2))
    area = ellipse(points, estimator="mcd").area
    assert ellipse(points @ [[1, 1], [0, 1e-8]], estimator="mcd").area == pytest.approx(area * 1e-8)
    filled = ellipse(np.vstack([points, (1e36, 1e36)]), estimator="mcd")
    assert filled.area == pytest.approx(area, rel=0.3)


def test_mcd_and_a_reference_leave_the_warning_filters_alone(rng):
    points = rng.normal(size=(30, 2))
    with mock.patch("warnings.catch_warnings", side_effect=AssertionError):
        assert ellipse(points, estimator="mcd").estimator == "mcd"
        assert op.stats.summary(points[:, 0], reference=stats.logistic).reference


def test_a_long_mcd_shows_its_progress(rng, monkeypatch, capsys):
    monkeypatch.setattr("osbpplot._core.progress.monotonic", itertools.count().__next__)
    ellipse(rng.normal(size=(1500, 2)), estimator="mcd")
    steps = [int(step) for step in re.findall(r"(\d+)%", capsys.readouterr().err)]
    assert steps == sorted(steps)
    assert set(np.floor_divide(steps, 10)) == set(range(11))


def test_mcd_warns_of_a_small_group_with_cures_that_find_its_outlier(rng):
    points = np.vstack([(10, 0), rng.normal(size=(6, 2))])
    with pytest.warns(op.DataWarning, match="fewer than 20.*25 SD.*estimator='t'.*'vegan'"):
        ellipse(points, estimator="mcd", coverage=0.993)
    assert ellipse(points, estimator="t", coverage=0.993).outliers[0]
    assert ellipse(points, estimator="mcd", convention="vegan", coverage=0.993).outliers[0]


@pytest.mark.parametrize("estimator", ["t", "mcd"])
def test_a_robust_ellipse_warns_of_many_outside_with_cures_that_work(rng, estimator):
    points = rng.normal(size=(200, 2)) * np.repeat([1, 1000], [144, 56])[:, None]
    with pytest.warns(op.DataWarning, match="quarter.*`calibrate=0.95`.*'sample'") as caught:
        fit = ellipse(points, estimator=estimator)
    assert f"{fit.outliers.mean():.0%} outside" in str(caught[0].message)
    for cure in {"estimator": estimator, "calibrate": 0.95}, {"estimator": "sample"}:
        assert op.fit(points, kind="ellipse", **cure).outliers.mean() < 0.2
    # A small ring is meant to leave many outside.
    ellipse(points, estimator=estimator, coverage=0.5)


def test_rows_of_little_weight_do_not_count_as_many_outside(rng):
    points = np.vstack([rng.normal(size=(50, 2)), rng.normal(30, 1, (50, 2))])
    assert ellipse(points, estimator="t", weights=np.repeat([1, 0.01], 50)).outliers[50:].all()


def test_area_interval_warns_of_long_tails_and_names_logs_only_if_they_help(rng):
    skewed = rng.lognormal(size=(200, 2))
    with pytest.warns(op.DataWarning, match="too narrow.*log_scale=True"):
        ellipse(skewed).area_interval()
    op.fit(skewed, kind="ellipse", log_scale=True)[None].area_interval()
    for points in skewed - 1, rng.standard_t(3, (200, 2)) + 1000:
        with pytest.warns(op.DataWarning, match=r"too narrow\. Compare spreads"):
            ellipse(points).area_interval()
    for points in rng.normal(size=(20, 20, 2)):
        ellipse(points).area_interval()


@pytest.mark.parametrize("estimator", ["t", "mcd"])
@pytest.mark.parametrize("along", [(0, 0), (1, 0), (1, 3)])
def test_a_collapsing_estimator_gives_way_to_the_sample(rng, estimator, along):
    points = rng.normal(size=(40, 2))
    points[3:] = points[3:, :1] * along + 7
    with pytest.warns(op.DataWarning, match="collapses"):
        fit = ellipse(points, estimator=estimator)
    assert (fit.estimator, fit.area) == ("sample", ellipse(points).area)
    jittered = points + rng.uniform(-0.5, 0.5, points.shape)
    assert ellipse(jittered, estimator=estimator).estimator == estimator


def test_area_interval_covers_the_true_area(rng):
    limits = np.array(
        [ellipse(s, n_std=1).area_interval(0.8) for s in rng.normal(size=(500, 4, 2))]
    )
    assert_allclose([np.mean(limits[:, 0] > np.pi), np.mean(limits[:, 1] < np.pi)], 0.1, atol=0.035)


def test_area_interval_does_not_depend_on_the_divisor(rng):
    points = rng.normal(size=(8, 2))
    area = np.pi * np.sqrt(np.linalg.det(np.cov(points.T)))
    expected = 14 * area / stats.chi2.ppf([0.975, 0.025], 12)
    assert_allclose(ellipse(points, convention="siber").area_interval(), expected)
    assert_allclose(ellipse(points, convention="arcgis").area_interval(), 2 * expected)


@pytest.mark.parametrize("options", [{"estimator": "t"}, {"of": "all"}, {"weights": range(9)}])
def test_area_interval_refuses_what_it_does_not_hold_for(rng, options):
    with pytest.raises(ValueError, match="only for the sample covariance"):
        ellipse(rng.normal(size=(9, 2)), **options).area_interval()


@pytest.mark.parametrize(
    "options",
    [{"of": "new"}, {"of": "mean"}, {"convention": "siber"}, {"estimator": "mcd"}],
    ids=str,
)
def test_a_small_group_leaves_the_others_alone(rng, options):
    points = rng.normal(size=(23, 2))
    groups = ["one", "two", "two", *["many"] * 20]
    with pytest.warns(op.DataWarning, match="fewer than three.*Groups: 'one', 'two'"):
        fits = op.fit(x=points[:, 0], y=points[:, 1], hue=groups, kind="ellipse", **options)
    assert fits["many"].area == ellipse(points[3:], **options).area
    with pytest.raises(ValueError, match="at least three points"):
        fits["two"].area_interval()


def test_weights_that_count_for_too_few_points_are_reported(rng):
    with pytest.warns(op.DataWarning, match="fewer than the three"):
        assert ellipse(rng.normal(size=(5, 2)), of="new", weights=[90, 1, 1, 1, 1]).area < np.inf


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"of": "new", "convention": "ggplot2"}, "`of='new'` needs `convention='sample'`"),
        ({"of": "new", "n_std": 2}, "sized by `coverage`"),
        ({"of": "all", "coverage": 0.9}, "takes no `coverage`"),
        ({"of": "all", "weights": np.ones(9)}, "takes no `weights`"),
        ({"of": "mean", "estimator": "t"}, "does not go with `of='mean'`"),
        ({"convention": "siber", "estimator": "mcd"}, "does not go with `convention='siber'`"),
        ({"convention": "ggplot2", "n_std": 1}, "sized by `coverage`"),
        ({"estimator": "mcd", "weights": np.ones(9)}, "takes no `weights`"),
        ({"estimator": "robust"}, "`estimator` must be one of"),
    ],
)
def test_options_that_do_not_go_together(rng, options, message):
    with pytest.raises(ValueError, match=message):
        ellipse(rng.normal(size=(9, 2)), **options)


def test_the_mcd_takes_as_counts_what_it_refuses_as_weights(rng):
    points = rng.normal(size=(30, 2))
    counts = rng.integers(1, 3, 30)
    with pytest.raises(ValueError, match="pass `counts`"):
        ellipse(points, estimator="mcd", weights=counts)
    fit = op.fit(points, kind="ellipse", estimator="mcd", counts=counts)[None]
    assert fit.area == pytest.approx(ellipse(points.repeat(counts, axis=0), estimator="mcd").area)


def test_compare_gives_long_tails_the_wider_interval_that_area_interval_lacks(rng):
    points = rng.standard_t(3, (200, 2))
    with pytest.warns(op.DataWarning, match=r"`Fits\.compare`"):
        low, high = ellipse(points).area_interval()
    both = np.vstack([points, points + 1])
    fits = op.fit(x=both[:, 0], y=both[:, 1], hue=np.repeat(["a", "b"], 200), kind="ellipse")
    row = fits.compare().iloc[0]
    assert row.spread_low < 1 < row.spread_high
    assert row.spread_high / row.spread_low > high / low
