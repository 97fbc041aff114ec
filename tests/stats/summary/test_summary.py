import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.cbook import boxplot_stats
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from osbpplot.frames._plane import Scale
from osbpplot.stats._summary.summary import (
    Summary,
    bin_densities,
    from_mean,
    reference_density,
    summary,
    summary_on_scale,
    with_notch,
)

MOMENTS = ("mean", "std", "skew", "kurtosis", "tail")
FAMILIES = {
    "normal": scipy.stats.norm(3, 2),
    "uniform": scipy.stats.uniform(),
    "laplace": scipy.stats.laplace(1),
    "lognormal": scipy.stats.lognorm(1),
    "cauchy": scipy.stats.cauchy(),
    "poisson": scipy.stats.poisson(4),
}
whole_numbers = st.lists(st.integers(-500, 500), min_size=2, max_size=80).filter(
    lambda values: len(set(values)) > 1
)


def moments(result):
    return [getattr(result, name) for name in MOMENTS]


def scipy_moments(values):
    tail = scipy.stats.moment(values, 5) / np.std(values) ** 5
    shape = [scipy.stats.skew(values), scipy.stats.kurtosis(values), tail]
    return [np.mean(values), np.std(values), *shape]


@pytest.mark.parametrize("family", FAMILIES)
def test_moments_equal_scipy(family, rng):
    values = FAMILIES[family].rvs(20_000, random_state=rng)
    assert_allclose(moments(summary(values)), scipy_moments(values), rtol=1e-9)


@pytest.mark.parametrize("family", ["normal", "uniform", "laplace", "lognormal"])
def test_moments_survive_an_offset_of_1e9(family, rng):
    values = FAMILIES[family].rvs(20_000, random_state=rng)
    values /= values.std()
    shifted = summary(values + 1e9)
    found = [shifted.mean - 1e9, *moments(shifted)[1:]]
    assert_allclose(found, scipy_moments(values), rtol=1e-5)
    # All of that error is the rounding of the input.
    assert_allclose(found[1:], scipy_moments(values + 1e9 - 1e9)[1:], rtol=1e-9)


@given(whole_numbers)
def test_moments_equal_rational_arithmetic(values):
    mean = Fraction(sum(values), len(values))
    m2, m3, m4, m5 = (
        float(sum((v - mean) ** k for v in values) / len(values)) for k in range(2, 6)
    )
    exact = [float(mean), m2**0.5, m3 / m2**1.5, m4 / m2**2 - 3, m5 / m2**2.5]
    assert_allclose(moments(summary(values)), exact, rtol=1e-11, atol=1e-11)


@given(whole_numbers, st.sampled_from([(1e-9, 0), (1e9, 0), (1e-200, 0), (1e200, 0), (0.1, 1e6)]))
def test_result_follows_a_change_of_units(values, change):
    scale, offset = change
    plain, moved = summary(values, whis=1.5), summary(np.array(values) * scale + offset, whis=1.5)
    assert_allclose(moments(moved)[2:], moments(plain)[2:], atol=1e-6)
    assert_allclose((moved.edges - offset) / scale, plain.edges, atol=1e-5)
    assert_array_equal(moved.counts, plain.counts)
    assert_array_equal(moved.outliers, plain.outliers)


@given(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=60), st.sampled_from(["auto", 1, 7]))
def test_every_value_is_in_one_bin(values, bins):
    result = summary(values, bins=bins)
    assert result.counts is None or result.counts.sum() == len(values)
    assert (result.counts is None) == (len(set(values)) == 1)


def test_row_order_changes_nothing(rng):
    values = rng.gamma(2, size=999)
    assert moments(summary(values)) == moments(summary(rng.permutation(values)))


@pytest.mark.parametrize("whis", [0, 1.5, 3, (5, 95), (0, 100), np.inf])
def test_box_equals_matplotlib(whis, rng):
    values = rng.standard_t(3, 501)
    result, (box,) = summary(values, whis=whis), boxplot_stats(values, whis)
    assert (result.q1, result.median, result.q3) == (box["q1"], box["med"], box["q3"])
    assert result.whiskers == (box["whislo"], box["whishi"])
    assert_array_equal(np.sort(values[result.outliers]), np.sort(box["fliers"]))


def test_whiskers_reach_the_extremes_by_default():
    result = summary([1, 2, 3, 1000])
    assert result.whiskers == (1, 1000)
    assert_array_equal(result.contains([1, 1000, 1001, np.nan]), [True, True, False, False])


@pytest.mark.parametrize("bins", [12, [-1, 0, 0.5, 2]])
def test_given_bins_equal_numpy(bins, rng):
    values = rng.normal(size=500)
    result, (counts, edges) = summary(values, bins=bins), np.histogram(values, bins)
    assert_array_equal(result.counts, counts)
    assert_allclose(result.edges, edges)


@pytest.mark.parametrize("levels", [5, 37, 70, 130])
def test_automatic_bins_make_no_comb_of_rounded_data(levels):
    counts = summary(np.repeat(np.arange(levels) * 0.1, 100)).counts
    assert len(set(counts[:-1])) == 1


def test_two_levels_are_not_binned_into_an_even_spread():
    result = summary([0, 5] * 100)
    assert (result.edges[0], result.edges[-1]) == (0, 5)
    assert_array_equal(result.counts, [100, *[0] * 10, 100])


def test_a_wild_value_leaves_the_bins_of_the_rest(rng):
    values = rng.uniform(1, 2, 1000)
    plain, wild = summary(values), summary(np.append(values, 1e6))
    assert_array_equal(wild.counts, [*plain.counts, 0, 1])


@pytest.mark.parametrize("values", [[0.1], [0.1] * 7])
def test_equal_values(values):
    result = summary(values, reference="normal")
    assert (result.mean, result.median, result.std) == (0.1, 0.1, 0)
    assert np.isnan(moments(result)[2:]).all()
    assert result.counts is None
    assert result.reference is None


def test_log_scale_summarizes_the_logs(rng):
    values = rng.lognormal(size=400)
    result, logs = summary(values, log_scale=True, whis=1), summary(np.log10(values), whis=1)
    assert_allclose(result.mean, scipy.stats.gmean(values))
    assert_allclose(moments(result)[1:], moments(logs)[1:])
    assert_allclose([result.q1, *result.edges], 10 ** np.array([logs.q1, *logs.edges]))
    assert (result.minimum, result.maximum) == (values.min(), values.max())
    assert_array_equal(result.outliers, logs.outliers)


class TestReference:
    def test_normal_has_the_mean_and_sd(self, rng):
        values = rng.gamma(3, size=300)
        assert_allclose(
            summary(values, reference="normal").reference.args, scipy_moments(values)[:2]
        )

    def test_normal_on_a_log_scale_is_lognormal(self, rng):
        values = rng.lognormal(size=300)
        fitted = summary(values, reference="normal", log_scale=True).reference
        expected = scipy.stats.lognorm(*scipy.stats.lognorm.fit(values, floc=0))
        assert_allclose(fitted.cdf([0.5, 2]), expected.cdf([0.5, 2]))

    def test_a_family_is_fitted(self, rng):
        values = rng.laplace(5, 2, 301)
        fitted = summary(values, reference=scipy.stats.laplace).reference
        assert_allclose(fitted.args, [np.median(values), np.abs(values - np.median(values)).mean()])

    def test_curve_is_the_density(self, rng):
        family = scipy.stats.gamma(3)
        places, density = reference_density(summary(rng.gamma(3, size=99), reference=family))
        assert_allclose(density, family.pdf(places), atol=1e-4)

    def test_curve_is_smooth_near_the_box_beside_a_far_outlier(self, rng):
        family = scipy.stats.norm()
        places, density = reference_density(summary([*rng.normal(size=99), 1e6], reference=family))
        near = np.linspace(-1.5, 1.5, 50)
        assert_allclose(np.interp(near, places, density), family.pdf(near), atol=1e-3)

    def test_curve_of_a_discrete_distribution_is_its_mass(self):
        family = scipy.stats.poisson(3)
        places, density = reference_density(summary([0, 2, 3, 8], reference=family))
        assert_array_equal(places, np.arange(9))
        assert_allclose(density, family.pmf(places))

    def test_a_failed_fit_warns(self):
        class Unfit(scipy.stats.rv_continuous):
            def fit(self, data):
                raise scipy.stats.FitError

        with pytest.warns(op.DataWarning, match="unfit distribution could not be fitted"):
            assert summary([1, 2], reference=Unfit(name="unfit")).reference is None


def test_result_is_frozen_and_pickles():
    values = np.array([1.0, 2, 3, 4, 10])
    result = summary(values, reference="normal")
    assert values.flags.writeable
    assert not result.values.flags.writeable
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.mean = 0
    text = "Summary(n=5, q1=2, median=3, q3=4, mean=4, std=3.16228)"
    assert repr(pickle.loads(pickle.dumps(result))) == text


def test_summary_from_numbers():
    result = Summary(minimum=0, median=2, maximum=9, mean=None)
    assert result.whiskers == (0, 9)
    assert np.isnan(result.mean)
    assert repr(result) == "Summary(median=2)"


@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ({}, "at least a quantile"),
        ({"q1": 3, "q3": 2}, "must not decrease"),
        ({"mean": 0, "std": -1}, "`std` must be at least 0"),
        ({"mean": 0, "skew": 1}, "`skew` cannot be placed without `std`"),
        ({"median": 0, "std": 1}, "`std` cannot be placed without `mean`"),
        ({"mean": "high"}, "`mean` must hold real numbers"),
        ({"mean": [1, 2]}, "`mean` must be one finite number"),
        ({"mean": 0, "n": 0}, "`n`"),
        ({"whiskers": (2, 1)}, "`whiskers`"),
        ({"counts": [1, 2]}, "given together"),
        ({"counts": [1, 2], "edges": [0, 1]}, "one longer"),
        ({"counts": [-1], "edges": [0, 1]}, "`counts`"),
        ({"mean": -1, "log_scale": True}, "above 0"),
        ({"mean": 0, "std": 1, "reference": scipy.stats.gamma}, "no values to fit"),
    ],
)
def test_bad_numbers(numbers, message):
    with pytest.raises(ValueError, match=message):
        Summary(**numbers)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([], {}, "empty"),
        ([[1, 2]], {}, r"shape \(n,\)"),
        ([1, np.nan], {}, "1 of 2 rows"),
        (["a"], {}, "real numbers"),
        ([0, 1], {"log_scale": True}, "above 0"),
        *(([1], {"bins": bad}, "`bins`") for bad in (0, 2.5, "fd", [2, 1], [1], None, True)),
        *(([1], {"whis": bad}, "`whis`") for bad in (-1, "range", (95, 5), (0, 101), np.nan)),
        ([1], {"reference": "gamma"}, "`reference`"),
        ([1], {"reference": scipy.stats.poisson}, "Give its parameters"),
    ],
)
def test_bad_input(values, options, message):
    with pytest.raises(ValueError, match=message):
        summary(values, **options)


def test_the_notch_is_matplotlibs(rng):
    values = rng.lognormal(size=37)
    (plain,), (logs,) = boxplot_stats(values), boxplot_stats(np.log10(values))
    assert summary(values).notch is None
    assert_allclose(summary(values, notch=True).notch, (plain["cilo"], plain["cihi"]))
    on_log = summary(values, notch=0.95, log_scale=True)
    assert_allclose(np.log10(on_log.notch), (logs["cilo"], logs["cihi"]))
    width = np.ptp(summary(values, notch=0.99).notch)
    assert width == pytest.approx((plain["cihi"] - plain["cilo"]) * 2.575829 / 1.959964)


def test_a_notch_is_checked():
    assert with_notch(Summary(n=4, q1=0, median=1, q3=2), True).notch == pytest.approx(
        (-0.57, 2.57)
    )
    with pytest.raises(ValueError, match="needs the `n`"):
        with_notch(Summary(q1=0, median=1, q3=2), True)
    for wrong in 95, 0, "yes":
        with pytest.raises(ValueError, match="`notch` must be"):
            summary([1, 2, 3], notch=wrong)
    with pytest.raises(ValueError, match="`notch` must be"):
        Summary(median=1, notch=(2, 0))


@pytest.mark.parametrize(
    ("scale", "to_data"),
    [
        (Scale("asinh", (("linear_width", 2),)), lambda places: 2 * np.sinh(places / 2)),
        (Scale("logit"), lambda places: 1 / (1 + 10**-places)),
    ],
)
def test_a_summary_on_a_scale_is_that_of_the_transformed_values(rng, scale, to_data):
    places = rng.normal(size=200)
    options = {"whis": 1, "reference": "normal"}
    plain = summary(places, **options, notch=True)
    scaled = with_notch(summary_on_scale(scale, to_data(places), **options), True)
    scaled = pickle.loads(pickle.dumps(scaled))
    assert_allclose(moments(scaled)[1:], moments(plain)[1:])
    for name in "q1", "median", "mean", "whiskers", "notch", "edges":
        assert_allclose(getattr(scaled, name), to_data(np.array(getattr(plain, name))))
    assert_array_equal(scaled.outliers, plain.outliers)
    assert_allclose(from_mean(scaled, 1), to_data(from_mean(plain, 1)))
    assert_allclose(bin_densities(scaled), bin_densities(plain))
    assert_allclose(reference_density(scaled)[1], reference_density(plain)[1], rtol=1e-6)


def test_results_stay_frozen_after_pickling(rng):
    points = rng.normal(size=(20, 2))
    made = op.stats.joint_summary(points), op.stats.summary_field(points)
    joint, field = pickle.loads(pickle.dumps(made, protocol=4))
    for array in joint.points, joint.counts, joint.marginals[0].values, field.mean:
        assert not array.flags.writeable
