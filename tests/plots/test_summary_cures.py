"""Each cure that a message of the summary plots names is applied, and works."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from numpy.testing import assert_allclose

import osbpplot as op
from osbpplot.stats import Summary
from tests.support import drawings

TABLE = {"dose": [1, 1, 1, 10, 10, 10], "level": [1, 2, 4, 10, 20, 40]}
COLUMNS = {"x": "dose", "y": "level"}


def positions(**options):
    return [drawing.position for drawing in drawings(op.summaryplot(TABLE, **COLUMNS, **options))]


def test_a_discrete_family_needs_its_parameters():
    with pytest.raises(ValueError, match=r"as in `scipy.stats.poisson\(3\)`"):
        op.stats.summary([1, 2, 6], reference=scipy.stats.poisson)
    assert op.stats.summary([1, 2, 6], reference=scipy.stats.poisson(3)).reference.mean() == 3


@pytest.mark.parametrize("cure", [scipy.stats.gamma(4), "normal"])
def test_a_family_cannot_be_fitted_to_numbers(cure):
    with pytest.raises(ValueError, match="Give its parameters, or use 'normal'"):
        Summary(mean=4, std=2, reference=scipy.stats.gamma)
    assert Summary(mean=4, std=2, reference=cure).reference.std() == 2


def test_a_moment_needs_the_one_that_places_it():
    with pytest.raises(ValueError, match="without `std`: give that too"):
        Summary(mean=4, skew=1)
    assert Summary(mean=4, std=2, skew=1).skew == 1


def test_missing_values_are_dropped_by_fit():
    values = [1, 2, 6, np.nan]
    with pytest.raises(ValueError, match=r"Drop them, or use `op\.fit`"):
        op.stats.summary(values)
    (fitted,) = op.fit(y=values, kind="summary").values()
    assert fitted.mean == op.stats.summary(values[:3]).mean == 3


def test_a_scale_for_the_categories_needs_native_scale():
    with pytest.raises(ValueError, match="Pass `yscale` for the values, or `native_scale=True`"):
        positions(xscale="log")
    assert_allclose(positions(xscale="log", native_scale=True), [1, 10])


def test_a_scale_for_the_values_is_that_of_their_axis():
    ax = op.summaryplot(TABLE, **COLUMNS, yscale="log")
    assert_allclose([drawing.stats.mean for drawing in drawings(ax)], [2, 20])


@pytest.mark.parametrize(
    ("cure", "expected"), [({"order": [5, 1, 10]}, [1, 2]), ({"native_scale": True}, [1, 10])]
)
def test_positions_follow_from_the_categories(cure, expected):
    with pytest.raises(ValueError, match="see `order` and `native_scale`"):
        positions(position=3)
    assert positions(**cure) == expected


def test_a_dask_field_needs_its_chunk_sizes():
    samples = pytest.importorskip("dask.array").arange(12.0).reshape(3, 4)
    samples = samples[:, samples[0] > 1]
    with pytest.raises(ValueError, match=r"call `compute_chunk_sizes\(\)`"):
        op.stats.summary_field(samples)
    assert_allclose(op.stats.summary_field(samples.compute_chunk_sizes()).mean, [6, 7])


def test_a_field_is_the_same_without_an_option_that_it_ignores():
    samples = np.arange(36.0).reshape(9, 2, 2)
    with pytest.warns(UserWarning, match="`points` has no effect.*eave it out"):
        (warned,) = drawings(op.summaryfield(samples, points="all"))
    plt.figure()
    (cured,) = drawings(op.summaryfield(samples))
    assert_allclose(cured.sheets["mean"], warned.sheets["mean"])


def means(*args, **options):
    return [drawing.stats.mean for drawing in drawings(op.summaryplot(*args, **options))]


@pytest.mark.parametrize(
    ("data", "options", "message", "cure", "expected"),
    [
        (None, {}, "Give `x` or `y`", {"y": [1, 3]}, [2]),
        (TABLE, {"hue": "dose"}, "give `x` or `y` too", {"y": "level"}, [7 / 3, 70 / 3]),
        (pd.DataFrame({"v": ["1", "3"]}), {}, "Name the values", {"y": "v"}, [2]),
        (pd.DataFrame(TABLE).groupby([0] * 6), {}, "needs `x` or `y`", {"y": "dose"}, [5.5]),
        ({"v": [1, 5]}, {"counts": [3, 1]}, "named in `x` or `y`", {"y": "v"}, [2]),
    ],
)
def test_the_values_need_naming(data, options, message, cure, expected):
    with pytest.raises(ValueError, match=message):
        means(data, **options)
    assert_allclose(means(data, **options, **cure), expected)


def test_too_many_categories_are_binned_or_are_the_values():
    many = np.arange(2002)
    few = many // 1001
    with pytest.raises(ValueError, match=r"Bin it with `pd\.cut`, or set `orient`"):
        means(x=many, y=few)
    assert means(x=many, y=few, orient="h") == [500, 1501]
    assert means(x=pd.cut(many, 2), y=few, ax=plt.subplots()[1]) == [0, 1]


def test_a_family_that_cannot_be_fitted_is_replaced():
    class Unfittable(type(scipy.stats.expon)):
        def fit(self, values):
            raise RuntimeError("no convergence")

    family = Unfittable(a=0, name="odd")
    with pytest.warns(UserWarning, match='ive its parameters.*`reference="normal"`'):
        assert op.stats.summary([1, 2, 6], reference=family).reference is None
    for cure in (family(scale=3), "normal"):
        assert op.stats.summary([1, 2, 6], reference=cure).reference.mean() == pytest.approx(3)
