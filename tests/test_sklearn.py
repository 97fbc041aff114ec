"""`FenceDetector` as scikit-learn's tools see it."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import osbpplot as op
from osbpplot.sklearn import FenceDetector


@pytest.fixture
def table(rng):
    columns = {"name": "x", "a": rng.lognormal(size=80), "gaps": np.nan, "b": rng.normal(size=80)}
    return pd.DataFrame(columns)


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@pytest.mark.parametrize(
    ("calibrate", "cannot_apply"),
    # These two expect outliers in clean data, and a plain hull leaves none.
    [(0.9, set()), (None, {"check_outliers_train", "check_outliers_fit_predict"})],
)
def test_estimator_checks(calibrate, cannot_apply):
    detector = FenceDetector("hull", features=(0, 1), calibrate=calibrate)
    checks = check_estimator(detector, on_fail=None, on_skip=None)
    failed = {c["check_name"]: c["exception"] for c in checks if c["status"] == "failed"}
    assert len(checks) > 40
    assert failed.keys() == cannot_apply, failed


def test_signs_and_values_are_those_of_the_fit(table):
    options = {"kind": "osbp", "calibrate": 0.9, "log_scale": (True, False), "angle": 30}
    detector = FenceDetector(features=["a", "b"], **options).fit(table)
    fits = op.fit(table, x="a", y="b", **options)
    assert (detector.score_samples(table) == -fits.score()).all()
    assert (detector.decision_function(table) == 1 - fits.score()).all()
    assert (detector.predict(table) == np.where(fits.outliers, -1, 1)).all()
    assert detector.offset_ == -1
    assert detector.feature_names_in_.tolist() == list(table)


def test_features_by_name_or_position_in_any_table(table):
    expected = FenceDetector("trapezium").fit(table[["b", "a"]]).result_.outer
    for data, features in [
        (table, ("b", "a")),
        (table, np.array([3, 1])),
        (table.to_numpy(), (-1, 1)),
        (pl.from_pandas(table), ["b", 1]),
    ]:
        assert FenceDetector("trapezium", features=features).fit(data).result_.outer == expected


def test_a_search_tunes_the_methods_own_options_in_a_pipeline(rng):
    points, labels = rng.normal(size=(120, 2)), np.resize([1] * 19 + [-1], 120)
    points[labels == -1] += 20
    model = make_pipeline(StandardScaler(), FenceDetector("rangefinder"))
    search = GridSearchCV(model, {"fencedetector__whis": [0, 3, 99]}, scoring="accuracy", cv=2)
    assert search.fit(points, labels).best_params_ == {"fencedetector__whis": 3}
    assert repr(clone(search.best_estimator_[-1])) == "FenceDetector(kind='rangefinder', whis=3)"
    assert "whis" in search.best_estimator_._repr_html_()
    assert "whis" not in model[-1].get_params()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "takes two features, but `X` has 4.*`features=`"),
        ({"features": "ab"}, "two different columns"),
        ({"features": ["a", 1]}, "two different columns"),
        ({"features": ["a", "c"]}, "`features` holds 'c'"),
        ({"features": [1, 4]}, "`features` holds 4"),
        ({"features": ["a", "gaps"]}, "NaN"),
        ({"features": ["a", "b"], "log_scale": True}, "above 0"),
        ({"features": ["a", "b"], "kind": "summary"}, "`kind` must be one of"),
        ({"features": ["a", "b"], "hue": "name"}, "`hue` is not an option"),
    ],
)
def test_what_cannot_be_fitted_is_named(parameters, message, table):
    detector = FenceDetector(**parameters)
    with pytest.raises(ValueError, match=message):
        detector.fit(table)
    with pytest.raises(NotFittedError):
        detector.predict(table)


def test_the_scales_that_a_warning_names_can_be_passed(rng):
    points = rng.normal(size=(60, 2))
    plain = FenceDetector("bag").fit(points)
    scaled = FenceDetector("bag", xscale="asinh", yscale="asinh").fit(np.sinh(points))
    np.testing.assert_allclose(scaled.score_samples(np.sinh(points)), plain.score_samples(points))
    with pytest.raises(ValueError, match="1 rows of `X` are outside the fit's scales"):
        FenceDetector("bag", xscale="log").fit(np.exp(points) ** (1, 0.1)).predict([(0, 1)])
