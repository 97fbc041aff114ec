"""A fit that misleads warns once, with a cure that works; ordinary data gives no warning."""

import warnings
from collections import Counter
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import shapely
from numpy.testing import assert_array_equal

import osbpplot as op
from osbpplot.frames._methods import METHODS
from tests.support import dataset

XY = {"x": "x", "y": "y"}
MEASURING = {"osbp": {}, "ostbp": {"t": "t"}, "mcp": {}, "locoh": {}}
FENCES = {
    "bag": {},
    "quel": {},
    "rangefinder": {},
    "trapezium": {},
    "osbp": {"whis": 1.5},
    "joint_summary": {"whis": 1.5},
}


def said(function, *args, **kwargs):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*args, **kwargs)
    assert all((w.category, w.filename) == (op.DataWarning, __file__) for w in caught)
    return [str(warning.message) for warning in caught]


def named_cure(message):
    """Return the keywords that a message says to try."""
    return eval("dict({})".format(message.partition("Try `")[2].partition("`")[0]))


@pytest.fixture
def alike(rng):
    x, y, t = rng.normal(size=(3, 80))
    return pd.DataFrame({"x": x, "y": x + y, "t": t, "g": ["a", "b"] * 40})


@pytest.fixture
def unlike(alike):
    return alike.assign(x=1000 * alike.x)


@pytest.mark.parametrize("kind", MEASURING)
def test_unlike_units_warn_until_the_user_decides(kind, unlike):
    call = XY | {"hue": "g"} | MEASURING[kind]
    (message,) = said(op.fit, unlike, **call, kind=kind)
    assert "`standardize=True`" in message
    assert message.endswith("Groups: 'a', 'b'.")
    assert said(getattr(op, f"{kind}plot"), unlike, **call) == [message]
    assert said(getattr(op, f"{kind}plot"), unlike, **call, standardize=False) == []
    with pytest.warns(op.DataWarning):
        default = op.fit(unlike, **call, kind=kind)
    assert default.to_frame().equals(
        op.fit(unlike, **call, kind=kind, standardize=False).to_frame()
    )


@pytest.mark.parametrize("kind", MEASURING)
def test_auto_scales_only_unlike_ranges(kind, alike, unlike):
    for table, wanted in (alike, False), (unlike, True):
        auto, right, wrong = (
            op.fit(table, **XY, **MEASURING[kind], kind=kind, standardize=choice)[None].outer
            for choice in ("auto", wanted, not wanted)
        )
        times = [table.t] if MEASURING[kind] else []
        direct = getattr(op.stats, kind)(table[["x", "y"]], *times, standardize="auto").outer
        assert direct == auto == right != wrong


def test_auto_treats_all_groups_alike(alike):
    table = alike.assign(x=alike.x.where(alike.g == "a", 1000 * alike.x))
    auto, scaled = (op.fit(table, **XY, hue="g", standardize=choice) for choice in ("auto", True))
    assert auto.to_frame().equals(scaled.to_frame())


def test_a_comparison_warns_once(unlike):
    assert len(said(op.compareplot, unlike, **XY, kinds=["osbp", "mcp", "locoh"])) == 1


def test_units_that_are_known_to_agree_are_quiet(alike):
    road = alike.assign(x=alike.x, y=alike.y / 1000)
    plain, auto = (op.fit(road, **XY, geographic=True, **o) for o in ({}, {"standardize": "auto"}))
    assert plain[None].outer == auto[None].outer
    assert not said(
        op.fit, geopandas.GeoSeries.from_xy(road.x, road.y, crs=32631).to_frame("geometry")
    )
    assert not said(op.fit, alike.assign(x=[1e4, *alike.x[1:]]), **XY)  # one wild point
    assert not said(op.fit, alike.assign(x=10**alike.x * 1e6), **XY, log_scale=(True, False))


@pytest.mark.parametrize("kind", [kind for kind in FENCES if kind != "bag"])  # which follows skew
def test_a_fence_that_flags_a_quarter_names_cause_and_cure(kind, rng):
    skewed = pd.DataFrame(rng.lognormal(0, 2.5, (300, 2)), columns=["x", "y"])
    call = XY | FENCES[kind] | {"kind": kind}
    (message,) = said(op.fit, skewed, **call, hue=["a", "b"] * 150)
    assert "skewed. Try `log_scale=True`" in message
    assert not said(op.fit, skewed, **call, log_scale=True)
    (message,) = said(op.fit, skewed - 1, **call)
    assert '"asinh", {"linear_width": ' in message
    assert not said(op.fit, skewed - 1, **call, **named_cure(message))
    (message,) = said(op.fit, skewed, **call, xscale="linear")
    assert not said(op.fit, skewed, **call, **named_cure(message))


@pytest.mark.parametrize(
    ("table", "x", "y", "kind", "cure", "apply"),
    [
        # Starting prices are skewed, but lie in heaps at 0.99 and 1 on a log scale too.
        ("openintro mariokart", "n_bids", "start_pr", "quel", "hdrplot", False),
        # The price of oil stood still in four months of ten, and jitter spreads that too little.
        ("wooldridge cement", "ip", "gprcpet", "rangefinder", "linear_width", True),
        # Ties at zero are many here, but the long tail is the cause.
        ("HistData Arbuthnot", "Plague", "Mortality", "quel", '`xscale=("asinh"', True),
    ],
)
def test_a_cure_is_offered_only_if_it_works(table, x, y, kind, cure, apply):
    table = dataset(*table.split())
    (message,) = said(op.fit, table, x=x, y=y, kind=kind)
    assert cure in message
    assert "jitter" not in message
    assert "Try `log_scale" not in message
    if apply:
        assert not said(op.fit, table, x=x, y=y, kind=kind, **named_cure(message))


@pytest.mark.parametrize("stretch", [np.sinh, lambda z: -np.exp(z)], ids=["both", "lower"])
def test_long_tails_that_reach_below_zero_are_sent_to_asinh(stretch, rng):
    x, y = stretch(3 * rng.normal(size=(2, 300)))
    call = {"x": x, "y": y, "kind": "rangefinder"}
    (message,) = said(op.fit, **call)
    assert 'long tails. Try `xscale=("asinh"' in message
    assert not said(op.fit, **call, **named_cure(message))


def test_skewed_subjects_get_cures_that_change_their_comparison(rng):
    who = np.arange(160) // 2
    columns = {"x": rng.normal(size=160), "y": rng.lognormal(0, 1, 160), "g": who // 40}
    table = pd.DataFrame(columns | {"who": who})
    (message,) = said(op.fit(table, **XY, hue="g").compare, subjects=who)
    assert "`log_scale=(False, True)`, or fit the means" in message
    assert not said(op.fit(table, **XY, hue="g", log_scale=(False, True)).compare, subjects=who)
    assert not said(op.fit(table.groupby("who").mean(), **XY, hue="g", kind="bag").compare)


def test_ties_that_nothing_cures_are_sent_to_a_histogram():
    table = dataset("wooldridge", "cement")
    # With the long tail downwards, no scale is tried.
    columns = {"x": table["ip"], "y": -table["gprcpet"]}
    (message,) = said(op.fit, **columns, kind="rangefinder")
    assert "equal. Count them with `sns.histplot`" in message

    # The histogram counts every row, and its fullest row of cells is where the values are equal.
    (cells,) = sns.histplot(**columns).collections
    per_row = cells.get_array().filled(0).sum(axis=1)
    ys = pd.DataFrame(columns).dropna().y
    assert per_row.sum() == len(ys)
    tied, count = Counter(ys).most_common(1)[0]
    low, high = cells.get_coordinates()[per_row.argmax() :, 0, 1][:2]
    assert low <= tied < high
    assert per_row.max() >= count > len(ys) / 4


@pytest.mark.parametrize(
    "options",
    [{"kind": "ostbp", "t": "t"}, {"kind": "joint_summary", "bins": [1e3, 1e4, 1e5]}],
    ids=["times", "bins"],
)
def test_cures_are_tried_with_the_options_of_the_call(options, rng):
    x, y = rng.lognormal(9, 2.5, (2, 3000))
    table = pd.DataFrame({"x": x, "y": y, "t": pd.date_range("2020", periods=3000)})
    messages = said(op.fit, table, **XY, whis=1.5, **options)
    assert "Try `log_scale=True`" in messages[-1]


def test_a_cure_that_raises_is_not_offered(rng, monkeypatch):
    def refuses_logs(points, *, whis=1.5):
        if points.min() < 0:
            raise ValueError("no such points")
        return op.stats.rangefinder(points, whis=whis)

    method = replace(METHODS["rangefinder"], function=refuses_logs)
    monkeypatch.setitem(METHODS, "rangefinder", method)
    (message,) = said(op.fit, rng.lognormal(0, 2.5, (300, 2)), kind="rangefinder")
    assert "log_scale" not in message


@pytest.mark.parametrize("kind", ["bag", "rangefinder"])
def test_clusters_are_not_blamed_on_skew(kind, rng):
    centers = np.repeat([(0, 0), (30, 0), (-30, 0), (0, 30), (0, -30)], [68, 8, 8, 8, 8], 0)
    points = centers + rng.normal(size=(100, 2))
    (message,) = said(op.fit, points, kind=kind)
    assert "clusters" in message
    assert not said(op.fit, points, kind=kind, hue=centers @ [1, 2])


@pytest.mark.parametrize(("n", "far", "warns"), [(20, 7, False), (31, 8, True), (32, 8, False)])
def test_it_takes_over_a_quarter_and_eight_points(n, far, warns):
    angle = np.linspace(0, 2 * np.pi, n, endpoint=False) * 7
    points = np.c_[np.cos(angle), np.sin(angle)] + np.arange(n)[:, None] / 100
    points[:far] = 50 * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)] * 2)[:far]
    assert op.stats.rangefinder(points).outliers.sum() == far
    assert len(said(op.fit, points, kind="rangefinder")) == warns


@pytest.mark.parametrize(
    "options",
    [
        {"fence": 0.6},
        {"whis": 0},
        {"whis": 1.5, "calibrate": 0.6},
        {"kind": "bag", "factor": 1},
        {"kind": "quel", "d": 1.2},
    ],
)
def test_a_fence_that_is_tight_on_purpose_is_quiet(alike, options):
    assert op.fit(alike, **XY, **options).outliers.mean() > 0.25


@pytest.mark.parametrize("n", [200, 3000])
@pytest.mark.parametrize("kind", ["osbp", "rangefinder"])
def test_ties_that_fill_the_box(kind, n, rng):
    grades = rng.choice(4, (n, 2), p=[0.04, 0.46, 0.46, 0.04])
    (message,) = said(op.fit, grades, kind=kind, **({"angle": 0} if kind == "osbp" else {}))
    assert "far more than its 50%" in message
    assert not said(op.fit, grades + rng.uniform(-0.5, 0.5, (n, 2)), kind=kind)
    assert "count them with `sns.histplot`" in message
    (cells,) = sns.histplot(x=grades[:, 0], y=grades[:, 1]).collections
    pairs = np.unique(grades[:, ::-1], axis=0, return_counts=True)[1]
    assert cells.get_array().compressed().tolist() == pairs.tolist()


def test_real_tables():
    mammals = dataset("MASS", "mammals")
    assert "log_scale" in said(op.quelplot, mammals, x="brain", y="body")[0]
    assert not said(op.quelplot, mammals, x="brain", y="body", log_scale=True)
    eyes = dataset("vcd", "VisualAcuity").query("gender == 'male'")
    assert "ties" in said(op.fit, eyes, x="right", y="left")[0]


@pytest.mark.parametrize("kind", FENCES)
def test_clean_normal_samples_are_quiet(kind, rng):
    sample = np.repeat(np.arange(25), [10, 15, 20, 30, 100] * 5)
    assert not said(
        op.fit, rng.normal(size=(len(sample), 2)), units=sample, kind=kind, **FENCES[kind]
    )


def awkward(case, rng):
    points = rng.normal(size=(100, 2))
    if case == "fill value":
        points[0] = 9.97e36
    elif case == "one wild axis":
        points[0, 1] = 1e27
    elif case == "most on a line":
        points[10:, 1] = 0
    else:  # a heap, and a few others on a line up to the rounding of float32
        x = np.where(np.arange(100) < 80, 2.3106, np.round(points[:, 0], 1))
        points = np.c_[x, 0.236 * x + 0.4547].astype(np.float32).astype(float)
    return points


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@pytest.mark.parametrize("case", ["fill value", "one wild axis", "most on a line", "near a line"])
@pytest.mark.parametrize("kind", FENCES)
def test_the_fence_holds_its_inliers_and_owns_up_to_having_no_area(kind, case, rng):
    points = awkward(case, rng)
    fit = getattr(op.stats, kind)(points, **FENCES[kind])
    assert shapely.distance(fit.outer, shapely.points(points[~fit.outliers])).max() < 1e-6
    assert_array_equal(fit.contains(points), ~fit.outliers)
    assert fit.degenerate or fit.area > 0
    if case in ("fill value", "one wild axis"):
        assert (fit.degenerate, fit.outliers[0]) == (False, True)
        assert 5 < fit.area < 100


def test_a_quelplot_as_thin_as_rounding_holds_its_inliers():
    rows = dataset("stevedata", "PPGE").query("v2catrauni_ord == 2")
    with pytest.warns(op.DataWarning, match="on one line"):
        fit = op.fit(rows, x="kaopen", y="ka_open", kind="quel")[None]
    assert shapely.distance(fit.outer, shapely.points(fit.points[~fit.outliers])).max() < 1e-9
    assert fit.degenerate


@pytest.mark.parametrize("left_out", [{"y": np.nan}, {"g": "other"}, {"k": 0}], ids=str)
def test_a_row_that_is_not_fitted_does_not_rule_out_a_log_scale(left_out, rng):
    x, y = rng.lognormal(0, 3, (2, 200))
    skewed = pd.DataFrame({"x": x, "y": y, "g": "a", "k": 1})
    table = pd.concat([skewed, skewed[:1].assign(x=-1.0, **left_out)])
    call = XY | {"hue": "g", "hue_order": ["a"], "counts": "k", "kind": "rangefinder"}
    (message,) = said(op.fit, table, **call)
    assert named_cure(message) == {"log_scale": True}
    assert not any("flagged" in text for text in said(op.fit, table, **call, log_scale=True))
