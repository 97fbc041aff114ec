"""Dates and durations land on what pandas, seaborn or matplotlib drew, before or after."""

import pickle

import numpy as np
import pandas as pd
import pytest
import seaborn as sns

import osbpplot as op
from tests.support import drawings, pixels

# matplotlib warns when pandas takes over an axis of dates, and pandas 2 of its own business days.
pytestmark = pytest.mark.filterwarnings("ignore:This axis already has|.*(BDay|PeriodDtype)")
INDEXES = {
    "hours": pd.date_range("2024-03-01", periods=40, freq="h", tz="Asia/Tokyo"),
    "month ends": pd.date_range("2020-01-01", periods=40, freq=pd.offsets.MonthEnd()),
    "working days": pd.date_range("2024-03-01", periods=40, freq="B"),
    "durations": pd.timedelta_range("1h", periods=40, freq="h"),
}


@pytest.fixture
def values(df):
    return df.b[:40].to_numpy()


def places(drawing):
    """Return where the fitted points are, in the units of the axes."""
    return (drawing.get_data_transform() - drawing.axes.transData).transform(drawing.stats.points)


@pytest.mark.shared_path
def test_over_a_pandas_series(plot, ax, values):
    series = pd.Series(values, INDEXES["hours"])
    series.plot(ax=ax)
    plot(x=series.index, y=values, ax=ax)
    np.testing.assert_allclose(places(drawings(ax)[0]), ax.lines[0].get_xydata(), rtol=1e-9)


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize("first", ["pandas", "ours"])
def test_any_frequency_in_either_order(ax, values, index, first):
    series = pd.Series(values, INDEXES[index])
    calls = [lambda: series.plot(ax=ax), lambda: op.bagplot(x=series.index, y=values, ax=ax)]
    for call in calls if first == "pandas" else calls[::-1]:
        call()
    image = pixels(ax.figure)
    np.testing.assert_allclose(places(drawings(ax)[0]), ax.lines[0].get_xydata(), rtol=1e-9)
    assert np.ptp(ax.get_xlim()) < 3 * np.ptp(ax.lines[0].get_xydata()[:, 0])
    np.testing.assert_array_equal(pixels(pickle.loads(pickle.dumps(ax.figure))), image)


def test_times_within_periods_keep_edges_straight(ax, rng):
    pd.Series(0, pd.date_range("2024-01-01", periods=8, freq="W")).plot(ax=ax)
    when = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.uniform(0, 50, 200), "D")
    op.bagplot(x=when, y=rng.normal(size=200), ax=ax)
    (drawing,) = drawings(ax)
    assert np.corrcoef(places(drawing)[:, 0], drawing.stats.points[:, 0])[0, 1] > 1 - 1e-12
    assert np.abs(places(drawing)[:, 0] - ax.xaxis.convert_units(list(when))).max() < 0.6


@pytest.mark.shared_path
def test_durations_over_a_scatter_plot(plot, df, ax):
    df = df.assign(a=pd.to_timedelta(df.a, "min").dt.round("ms"), b=60 * df.b)
    sns.scatterplot(df, x="a", y="b", ax=ax)
    plot(df[:40], x="a", y="b", ax=ax)
    np.testing.assert_allclose(places(drawings(ax)[0]), ax.collections[0].get_offsets()[:40])
    assert ax.get_xticklabels()[1].get_text().endswith(" min")


@pytest.mark.parametrize("unit", ["ms", "ns"])
@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("other", ["seaborn", "scatter", "plot"])
def test_durations_of_any_resolution_in_either_order(df, ax, unit, first, other):
    x, y = (
        (100 * df.a).astype(int),
        pd.to_timedelta(df.b, "min").dt.round("s").astype(f"timedelta64[{unit}]"),
    )
    theirs = (lambda x, y: sns.scatterplot(x=x, y=y)) if other == "seaborn" else getattr(ax, other)
    calls = [lambda: op.ellipseplot(x=x, y=y), lambda: theirs(x, y)]
    for call in calls if first else calls[::-1]:
        call()
    assert ax.get_yticklabels()[1].get_text().endswith(" min")
    drawn = ax.lines[0].get_xydata() if other == "plot" else ax.collections[0].get_offsets()
    np.testing.assert_allclose(places(drawings(ax)[0]), drawn)


def test_seconds_that_the_user_drew_stay_seconds(df, ax):
    ax.scatter(60 * df.a, df.b)
    op.bagplot(x=pd.to_timedelta(df.a, "min"), y=df.b)
    assert drawings(ax)[0].get_data_transform() is ax.transData


@pytest.mark.parametrize("plot", [op.chplot, op.jointsummaryplot])
def test_margins_follow(plot, ax, values):
    pd.Series(values, INDEXES["hours"]).plot(ax=ax)
    plot(x=INDEXES["hours"], y=values, marginals=True, ax=ax)
    low, high = ax.lines[0].get_xydata()[[0, -1], 0]
    assert op.margins(ax).top.dataLim.intervalx == pytest.approx([low, high], abs=15)


def test_summaries_follow_on_both_axes(df, ax):
    months = pd.date_range("2024-01-01", periods=3, freq="MS")
    df = df.assign(month=months.repeat(40), b=pd.to_timedelta(df.b, "min"))
    pd.Series([1, 2, 3], months).plot(ax=ax, visible=False)
    dots = ax.scatter(ax.xaxis.convert_units(list(df.month)), df.b).get_offsets()
    op.summaryplot(df, x="month", y="b", native_scale=True, ax=ax)
    for drawing, own in zip(drawings(ax), np.split(dots, 3), strict=True):
        place = (drawing.get_data_transform() - ax.transData).transform(
            drawing.parts["mean"].anchors
        )
        np.testing.assert_allclose(place[0], own.mean(axis=0))


@pytest.mark.parametrize("index", ["hours", "durations"])
def test_an_axis_of_categories_is_refused(ax, values, index):
    ax.bar(["a", "b"], [1, 2])
    with pytest.raises(ValueError, match="already shows something else"):
        op.bagplot(x=INDEXES[index], y=values)
    assert not drawings(ax)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["a", "b"]
