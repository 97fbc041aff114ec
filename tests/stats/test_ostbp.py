import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import osbpplot as op

START = pd.Timestamp("2024-03-30 12:00")


@pytest.fixture
def points(rng):
    return rng.normal(size=(200, 2)) @ [[2, 1], [0, 1]]


@pytest.fixture
def hours(rng):
    return rng.gamma(4, 10, size=200).round(3)


def test_it_is_an_osbp_times_a_box_of_times(points, hours):
    result, plane = op.stats.ostbp(points, hours), op.stats.osbp(points, center="median")
    ordered = np.sort(hours)
    assert result.outer.equals(plane.outer)
    assert (result.center, result.t_center) == (tuple(np.median(points, axis=0)), np.median(hours))
    assert (result.t_inner, result.t_outer) == (tuple(ordered[[50, 149]]), tuple(ordered[[5, 194]]))
    np.testing.assert_array_equal(result.spatial, plane.outliers)
    np.testing.assert_array_equal(result.early, hours < ordered[5])
    np.testing.assert_array_equal(result.late, hours > ordered[194])
    np.testing.assert_array_equal(result.outliers, result.spatial | result.early | result.late)


@pytest.mark.parametrize("rule", ["sides", "axes"])
def test_quantile_rules_keep_the_central_share_of_times(points, hours, rule):
    result = op.stats.ostbp(points, hours, rule=rule)
    assert result.t_inner + result.t_outer == pytest.approx(
        np.quantile(hours, [0.25, 0.75, 0.025, 0.975])
    )


@pytest.mark.parametrize(
    "convert",
    [
        lambda d: d,
        lambda d: list(d.to_pytimedelta()),
        lambda d: (START + d).to_numpy(),
        lambda d: pd.Series((START.tz_localize("UTC") + d).tz_convert("Europe/Oslo")),
        lambda d: list((START.tz_localize("UTC") + d).tz_convert("Asia/Tokyo").to_pydatetime()),
    ],
)
def test_kinds_of_time_agree(points, hours, convert):
    durations = pd.to_timedelta((hours * 3.6e6).round(), unit="ms")
    t = convert(durations)
    result, plain = op.stats.ostbp(points, t), op.stats.ostbp(points, hours)
    np.testing.assert_array_equal(result.outliers, plain.outliers)
    np.testing.assert_array_equal(result.contains(points, t), ~plain.outliers)
    zero = START.to_datetime64() if result.t.dtype.kind == "M" else np.timedelta64(0, "s")
    assert (np.array(result.t_outer) - zero) / np.timedelta64(1, "h") == pytest.approx(
        plain.t_outer
    )
    fits = op.fit(points, t=t, kind="ostbp")
    np.testing.assert_array_equal(fits.outliers, plain.outliers)


def test_contains_says_why(points, hours):
    result = op.stats.ostbp(points, hours)
    places, times = [(0, 0), (99, 0), (0, 0), (99, 0), (0, 0)], [40, 40, -1, 999, np.nan]
    verdict = result.contains(places, times, detail=True)
    assert verdict.inside.tolist() == result.contains(places, times).tolist() == [1, 0, 0, 0, 0]
    assert verdict.spatial.tolist() == [0, 1, 0, 1, 0]
    assert (verdict.early.tolist(), verdict.late.tolist()) == ([0, 0, 1, 0, 0], [0, 0, 0, 1, 0])
    assert result.contains(places).tolist() == [1, 0, 1, 0, 1]


def test_fits_keep_the_time_zone_and_say_why(points, hours):
    when = START.tz_localize("Asia/Tokyo") + pd.to_timedelta(hours.round(), unit="h")
    frame = pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "when": when, "g": [0, 1] * 100})
    frame.loc[0, "when"] = pd.NaT
    fits = op.fit(frame, x="x", y="y", t="when", hue="g", kind="ostbp", geographic=True)
    table, why = fits.to_frame(), fits.contains(frame, detail=True)
    assert (fits.dropped, table.center_t[1]) == (1, frame.when[1::2].median())
    assert str(table.center_t[1].tz) == "Asia/Tokyo"
    assert why.inside[1:].tolist() == (~fits.outliers[1:]).tolist()
    assert why.late.tolist() == (frame.when > frame.g.map(table.end)).tolist()
    assert fits.contains(frame.drop(columns="g"), detail=True).shape == (200, 8)


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@given(
    st.lists(st.tuples(*[st.integers(0, 5)] * 3), min_size=1, max_size=30),
    st.sampled_from([None, 0, 1.5]),
)
def test_the_box_is_always_inside_the_fence(rows, whis):
    points, t = np.array(rows)[:, :2], np.array(rows)[:, 2]
    result = op.stats.ostbp(points, t, whis=whis)
    assert result.t_outer[0] <= result.t_inner[0] <= result.t_inner[1] <= result.t_outer[1]
    assert result.outer.buffer(1e-9).covers(result.inner)
    np.testing.assert_array_equal(result.contains(points, t), ~result.outliers)


def test_both_cures_for_a_missing_time_give_one_fit(points, hours):
    times = np.append(np.nan, hours[1:])
    with pytest.raises(ValueError, match=r"Drop them, or use `op\.fit`"):
        op.stats.ostbp(points, times)
    dropped = op.stats.ostbp(points[1:], times[1:])
    fit = op.fit(x=points[:, 0], y=points[:, 1], t=times, kind="ostbp")[None]
    assert (fit.n, fit.outer, fit.t_outer) == (199, dropped.outer, dropped.t_outer)


def test_bad_times(points, hours):
    with pytest.raises(ValueError, match="one time for each of 200"):
        op.stats.ostbp(points, hours[1:])
    with pytest.raises(ValueError, match="missing"):
        op.stats.ostbp(points, [pd.NaT] + [START] * 199)
    with pytest.raises(ValueError, match="must hold numbers"):
        op.stats.ostbp(points, hours).contains((0, 0), dt.datetime(2024, 1, 1))
    with pytest.raises(ValueError, match="`t` must be given"):
        op.fit(x=hours, y=hours, kind="ostbp")


def test_equal_times_leave_nothing_early_or_late(points):
    result = op.stats.ostbp(points, np.full(len(points), 7.0))
    assert result.t_inner == result.t_outer == (7, 7)
    np.testing.assert_array_equal(result.outliers, result.spatial)
