"""Dashes and markers tell the groups apart on every plot."""

from datetime import date

import numpy as np
import pytest
import seaborn as sns
from matplotlib.lines import Line2D

import osbpplot as op
from tests.support import drawings, legend_texts, pixels

AB = {"x": "a", "y": "b"}


def dashes(drawing):
    return drawing.parts["outer"].get_linestyle()


def marker(drawing):
    (shared,) = {drawing.parts[n].get_marker() for n in ("center", "outlier") if n in drawing.parts}
    return shared


@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_monochrome_has_no_colour_and_a_pattern_for_each_group(plot, df, ax):
    shapes = drawings(plot(df, **AB, hue="g", monochrome=True, ax=ax))
    assert np.ptp(pixels(ax.figure), axis=2).max() == 0
    assert {d.get_color() for d in shapes} == {(0, 0, 0, 1)}
    assert [marker(d) for d in shapes] == ["o", "s", "^"]
    assert len({str(dashes(d)) for d in shapes}) == 3
    stretches = [key.get_children()[0] for key in ax.get_legend().legend_handles]
    assert [isinstance(line, Line2D) and line.is_dashed() for line in stretches] == [0, 1, 1]


@pytest.mark.shared_path
def test_a_style_splits_the_groups_and_has_a_section(plot, kind, df, ax):
    shapes = drawings(plot(df, **AB, hue="g", style="side", ax=ax))
    fits = op.fit(df, **AB, hue="g", units="side", kind=kind)
    assert [d.stats.area for d in shapes] == fits.to_frame().area.tolist()
    assert [marker(d) for d in shapes] == ["o", "s"] * 3
    assert [text.split()[0] for text in legend_texts(ax)] == [
        "oak",
        "ash",
        "elm",
        "side",
        "left",
        "right",
    ]


def test_a_style_that_is_the_hue_takes_lists_and_dicts(df, ax):
    look = {"dashes": ["", (2, 1), "-."], "markers": {"oak": "v", "ash": "x", "elm": "D"}}
    shapes = drawings(op.mcpplot(df, **AB, hue="g", style="g", **look, ax=ax))
    assert [(dashes(d), marker(d)) for d in shapes] == [("-", "v"), ((0, (2, 1)), "x"), ("-.", "D")]
    assert legend_texts(ax) == ["oak", "ash", "elm"]
    assert shapes[1].parts["center"].get_markeredgecolor()[:3] != (1, 1, 1)


def test_a_style_beside_units_in_an_order_and_beside_a_fit(df, ax):
    op.mcpplot(df, **AB, units="g", style="side", style_order=["right", "left"], ax=ax)
    assert [(d.stats.n, marker(d)) for d in drawings(ax)] == [(20, "s")] * 3 + [(20, "o")] * 3
    assert (ax.get_legend().get_title().get_text(), legend_texts(ax)) == ("side", ["right", "left"])
    ax.clear()
    fits = op.fit(df, **AB, hue="g", units="side", kind="mcp")
    assert [marker(d) for d in drawings(op.shapeplot(fits, style="side"))] == ["o", "s"] * 3
    with pytest.raises(ValueError, match="as `units`"):
        op.shapeplot(fits, style="other")


@pytest.mark.parametrize(
    ("column", "written"),
    [
        (np.float32([0.1, 0.2]), [0.1, 0.2]),
        (np.array(["2020-01-01", "2021-01-01"], "M8[s]"), [date(2020, 1, 1), date(2021, 1, 1)]),
    ],
)
def test_levels_of_a_style_are_found_in_another_type(column, written, df, ax):
    df = df.assign(level=np.resize(column, len(df)))
    markers = dict(zip(written, "s^", strict=True))
    op.osbpplot(df, x="a", y="b", style="level", style_order=written[1:], markers=markers, ax=ax)
    assert [drawing.parts["center"].get_marker() for drawing in drawings(ax)] == ["^"]


def test_two_groupings_without_colour_share_out_dashes_and_markers(df, ax):
    shapes = drawings(op.mcpplot(df, **AB, hue="g", style="side", monochrome=True, ax=ax))
    assert len({(str(dashes(d)), marker(d)) for d in shapes}) == 6


@pytest.mark.parametrize("own", [{"marker": "D"}, {"markers": ["D", "D"]}])
def test_two_groupings_without_colour_warn_of_the_users_markers(own, df):
    call = AB | {"hue": "g", "style": "side"} | own
    with pytest.warns(op.DataWarning, match="no effect.*leave out `monochrome`"):
        op.mcpplot(df, **call, monochrome=True).clear()
    assert {marker(drawing) for drawing in drawings(op.mcpplot(df, **call))} == {"D"}


def test_marker_warns_that_markers_overrules_it(df):
    call = AB | {"hue": "side", "marker": "D"}
    with pytest.warns(op.DataWarning, match="`marker` has no effect beside `markers`"):
        ax = op.mcpplot(df, **call, markers=True)
    assert {marker(drawing) for drawing in drawings(ax)} == {"o", "s"}
    ax.clear()
    assert {marker(drawing) for drawing in drawings(op.mcpplot(df, **call))} == {"D"}


def test_panels_agree(df):
    grid = op.facetplot(df[1:], **AB, hue="g", style="side", col="g", kind="mcp", height=3)
    for ax in grid.axes.flat:
        rows = {marker(d): set(df.side[df.a.isin(d.stats.points[:, 0])]) for d in drawings(ax)}
        assert rows == {"o": {"right"}, "s": {"left"}}
    assert [t.get_text() for t in grid.legend.get_texts()] == [
        "oak",
        "ash",
        "elm",
        "side",
        "right",
        "left",
    ]


def test_lmplot_passes_its_markers(df):
    grid = sns.lmplot(df, **AB, hue="g", markers=["o", "s", "v"], ci=None, height=2)
    assert [marker(d) for d in drawings(grid.map_dataframe(op.ellipseplot, **AB).ax)] == [
        "o",
        "s",
        "v",
    ]


def test_the_rangefinders_words_keep_their_meaning(df):
    figure = op.compareplot(df, **AB, kinds=["mcp", "rangefinder"], style="lines")
    assert [d.parts["outer"].get_fill() for ax in figure.axes for d in drawings(ax)] == [
        True,
        False,
    ]


@pytest.mark.usefixtures("fixed_legend")
def test_a_pale_palette_keeps_every_outline_visible(plot, df, ax):
    df["six"] = df.g + df.side
    lines = [
        d.parts["outer"].get_edgecolor()
        for d in drawings(plot(df, **AB, hue="six", palette="Greys"))
    ]
    assert max(red for red, *_ in lines) <= 0.7


@pytest.mark.parametrize(
    "wrong",
    [
        {"style": "sid"},
        {"dashes": "--"},
        {"dashes": ["?"] * 3},
        {"markers": {"oak": "o"}},
        {"marker": "?"},
    ],
    ids=str,
)
def test_a_wrong_pattern_is_named(wrong, df, ax):
    with pytest.raises(ValueError, match=f"`{next(iter(wrong))}"):
        op.mcpplot(df, **AB, hue="g", **wrong, ax=ax)
    assert not ax.has_data()
