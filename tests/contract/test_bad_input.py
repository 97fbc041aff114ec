"""Bad rows are dropped and counted; bad calls are refused before anything is drawn."""

import contextlib

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import osbpplot as op
from tests.support import drawings, pixels

pytestmark = pytest.mark.every_plot
NAMES = {"x": "a", "y": "b", "hue": "g"}


@pytest.mark.shared_path
@pytest.mark.usefixtures("fixed_legend")
def test_missing_values_are_dropped(plot, name, fit, df, ax):
    df.loc[1, "a"], df.loc[2, "b"], df.loc[41, "g"] = np.nan, np.nan, None
    with pytest.warns(op.DataWarning, match="3") if name == "chplot" else contextlib.nullcontext():
        plot(df, **NAMES)
    assert [artist.stats.n for artist in drawings(ax)] == [38, 39, 40]
    assert fit(df, **NAMES).dropped == 3


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.shared_path
@pytest.mark.usefixtures("fixed_legend")
def test_infinite_and_unloggable_values_warn_once(plot, name, df, ax):
    df.loc[1, "b"], df.loc[2, "b"], df.loc[3, "a" if name != "summaryplot" else "b"] = np.inf, 0, -1
    with pytest.warns(op.DataWarning, match="1 row with an infinite.*2 rows with a value ≤ 0") as w:
        plot(df, **NAMES, log_scale=True)
    assert [warning.filename for warning in w] == [__file__]
    assert drawings(ax)[0].stats.n == 37


@pytest.mark.every_plot(but=["centerplot", "summaryplot"])
@pytest.mark.shared_path
@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_groups_without_area_are_drawn_and_named(plot, fit, df, ax):
    flat = {
        "one": [(9, 15)],
        "two": [(10, 15), (11, 15.5)],
        "equal": [(12.1, 15.1)] * 9,
        "line": [(13 + 0.1 * i, 14 + 0.3 * i) for i in range(9)],
        "upright": [(16, 14 + 0.2 * i) for i in range(9)],
    }
    rows = [(x, y, level) for level, points in flat.items() for x, y in points]
    both = pd.concat([df, pd.DataFrame(rows, columns=["a", "b", "g"])])
    with pytest.warns(op.DataWarning, match="'one', 'two', 'equal', 'line', 'upright'") as caught:
        plot(both, **NAMES)
    assert len(caught) == 1
    assert ax.get_legend_handles_labels()[1] == ["oak", "ash", "elm", *flat]
    assert [a.stats.degenerate for a in drawings(ax)] == [False] * 3 + [True] * 5
    np.testing.assert_array_equal(drawings(ax)[0].stats.outliers, fit(df, **NAMES)["oak"].outliers)
    before = pixels(ax.figure)
    for artist in drawings(ax)[3:]:
        assert artist.stats.contains(artist.stats.points).all()
        artist.set_visible(False)
        after = pixels(ax.figure)
        assert (after != before).any()
        before = after


@pytest.mark.shared_path
def test_no_rows_give_labelled_axes(plot, df, ax):
    plot(df[:0], **NAMES)
    ax.figure.canvas.draw()
    assert (ax.get_xlabel(), ax.get_ylabel(), drawings(ax)) == ("a", "b", [])


REFUSED = {
    "unknown column": ({"x": "A "}, "`x='A '` is not a column.*Did you mean 'a'"),
    "unknown hue": ({"hue": "sides"}, "`hue='sides'`.*'side'"),
    "decimal comma": ({"y": ["3,5"] * 120}, "'3,5'.*decimal=\",\""),
    "unit in text": ({"y": ["1"] * 119 + ["12 kg"]}, "`y` holds '12 kg'"),
    "categories": ({"y": "side"}, "Column 'side'.*'left'"),
    "unequal lengths": ({"y": [1, 2, 3]}, "`y` has 3 values, but `data` has 120"),
    "no y": ({"y": None}, "`y` must be given"),
    "points": ({"points": "some"}, "`points` must be one of 'outliers', 'all', 'none'"),
    "legend": ({"legend": "left"}, "`legend` must be one of"),
    "log_scale": ({"log_scale": "x"}, "`log_scale` must be"),
    "palette": ({"palette": "no such"}, "`palette` must be"),
    "palette keys": ({"palette": {"oak": "red"}}, "`palette` has no colour for 'ash', 'elm'"),
    "color": ({"hue": None, "color": "no such"}, "`color` must be"),
    "keyword": ({"linewidht": 2}, "`linewidht`.*Did you mean `linewidth`"),
    "style value": ({"linestyle": "wavy"}, "`linestyle='wavy'`"),
    "part style": ({"outer_kws": {"colour": "red"}}, "`outer_kws`"),
    "connect": ({"connect": True}, "needs `units`"),
    "latitude": ({"geographic": True, "y": np.full(120, 120.0)}, "swapped"),
}

# Where a plot has no such argument, or reads it in its own way.
OWN_MESSAGES = {
    ("centerplot", "points"): "`points` must be one of 'all', 'none'",
    ("ostbpplot", "log_scale"): "`log_scale`",
    ("summaryplot", "connect"): "`connect` does not apply",
    ("summaryplot", "latitude"): "`geographic` does not apply",
}


@pytest.mark.parametrize("case", REFUSED)
def test_bad_calls_are_refused_and_leave_no_trace(plot, name, df, case):
    if (name, case) == ("summaryplot", "no y"):
        pytest.skip("x alone can be the values")
    arguments, message = REFUSED[case]
    with pytest.raises(ValueError, match=OWN_MESSAGES.get((name, case), message)):
        plot(df, **(NAMES | arguments))
    assert plt.get_fignums() == []


def test_a_refused_call_leaves_the_axes_as_it_was(plot, df, ax):
    before = pixels(ax.figure)
    with pytest.raises(ValueError, match="outer_kws"):
        plot(df, x="a", y="b", log_scale=ax.name != "3d", outer_kws={"lw": "thick"})
    np.testing.assert_array_equal(pixels(ax.figure), before)
    assert ax.scatter([], []).get_facecolor()[0].tolist() == list(plt.cm.tab10(0))


def test_too_many_hue_levels_suggest_units(plot):
    values = np.arange(2001.0)
    with pytest.raises(ValueError, match=r"2,001 levels.*`units=`"):
        plot(x=values, y=values**2, hue=values)
