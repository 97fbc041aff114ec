"""Colours, legends and grids work as they do for seaborn's own functions."""

import inspect

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.legend import Legend

import osbpplot as op
from tests.support import drawings, levels, y_values

pytestmark = pytest.mark.every_plot
NAMES = {"x": "a", "y": "b", "hue": "g"}
LEVELS = ["oak", "ash", "elm"]


def the_legend(ax):
    """Return the one legend of the figure, which may stand in a margin."""
    (legend,) = set(ax.figure.findobj(Legend))
    return legend


def listed(legend):
    """Return the entries without the figures that some plots add in brackets."""
    return levels(text.get_text().split(" (")[0] for text in legend.get_texts())


def three(*values):
    return pd.Series(values).repeat(40).to_numpy()


HUES = {
    "text": {"hue": "g"},
    "ordered": {"hue": "g", "hue_order": ["elm", "fir", "oak", "ash"]},
    "categorical": {"hue": pd.Categorical(three(*LEVELS), ["elm", "fir", "ash", "oak"])},
    "boolean": {"hue": three(True, False, True)},
    "zero and one": {"hue": three(1, 0, 1)},
    "numeric": {"hue": three(5, 1, 2)},
    "normed": {"hue": three(5, 1, 2), "hue_norm": (0, 10), "palette": "viridis"},
    "numeric, qualitative": {"hue": three(5, 1, 2), "palette": "Set2"},
    "mixed": {"hue": three("z", 1, 2.5)},
    "dates": {"hue": three(*pd.to_datetime(["2021", "2020", "2022"]))},
    "list": {"hue": "g", "palette": ["red", "green", "navy"]},
    "dict": {"hue": "g", "palette": {"ash": "C4", "oak": "k", "elm": "0.5"}},
    "twelve": {"hue": np.repeat(list("lkjihgfedcba"), 10)},
}


@pytest.fixture(scope="module")
def scatter_colors():
    """The colour that seaborn gives each row, for each case that has been drawn."""
    return {}


@pytest.mark.filterwarnings("ignore:A region for `coverage` 0.95 needs 19 points")
@pytest.mark.parametrize("case", HUES)
@pytest.mark.shared_path
def test_colours_equal_those_of_scatterplot(plot, df, ax, case, alone, scatter_colors):
    if case not in scatter_colors:
        dots = sns.scatterplot(df, x="a", y="b", legend=False, **HUES[case], ax=Figure().subplots())
        scatter_colors[case] = dots.collections[0].get_facecolors()
    colors = dict(zip(df.b, scatter_colors[case], strict=True))
    plot(df, x="a", y="b", **alone, **HUES[case])
    assert sum(artist.stats.n for artist in drawings(ax)) == len(df)
    for artist in drawings(ax):
        assert artist.get_edgecolor() == pytest.approx(colors[y_values(artist)[0]])


@pytest.mark.usefixtures("fixed_legend")
def test_legend_has_a_title_and_miniatures(plot, name, df, ax):
    plot(df, **NAMES, hue_order=["elm", "oak"])
    legend = the_legend(ax)
    title = "g\n(area per point)" if name == "chplot" else "g"
    assert (legend.get_title().get_text(), listed(legend)) == (title, ["elm", "oak"])
    keys = legend.legend_handles[:2]
    assert [key.get_edgecolor() for key in keys] == [to_rgba("C0"), to_rgba("C1")]
    assert all(key.get_children() for key in keys)


@pytest.mark.shared_path
def test_legend_can_be_left_out_and_made_later(plot, df, ax):
    plot(df, **NAMES, legend=False)
    assert not ax.figure.findobj(Legend)
    assert listed(ax.legend()) == LEVELS


@pytest.mark.shared_path
def test_move_legend_keeps_the_keys(plot, df, ax):
    plot(df, **NAMES)
    before = [len(key.get_children()) for key in the_legend(ax).legend_handles]
    sns.move_legend(ax, "lower left")
    ax.figure.canvas.draw()
    assert listed(the_legend(ax)) == LEVELS
    assert [len(key.get_children()) for key in the_legend(ax).legend_handles] == before


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.shared_path
def test_each_level_is_listed_once_over_a_scatterplot(plot, df, ax):
    sns.scatterplot(df, **NAMES)
    plot(df, **NAMES)
    assert listed(the_legend(ax)) == listed(ax.legend()) == LEVELS


@pytest.mark.shared_path
@pytest.mark.usefixtures("fixed_legend")
def test_two_calls_with_one_hue_share_a_legend(plot, df, ax):
    plot(df[::2], **NAMES)
    plot(df[1::2], **NAMES)
    assert len(drawings(ax)) == 6
    assert listed(the_legend(ax)) == levels(ax.get_legend_handles_labels()[1]) == LEVELS


@pytest.mark.shared_path
@pytest.mark.usefixtures("fixed_legend")
def test_two_calls_without_hue_take_the_next_colours(plot, df, ax):
    plot(df[:40], x="a", y="b", label="first")
    plot(df[40:], x="a", y="b", label=2)
    assert [artist.get_edgecolor() for artist in drawings(ax)] == [to_rgba("C0"), to_rgba("C1")]
    assert listed(the_legend(ax)) == ["first", "2"]


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.shared_path
def test_facet_grid_map(plot, df):
    grid = sns.FacetGrid(df.assign(g=three(3, 1, 2)), col="side", hue="g", height=2)
    grid.map(plot, "a", "b").add_legend()
    assert [len(drawings(ax)) for ax in grid.axes.flat] == [3, 3]
    assert listed(grid.legend) == ["1", "2", "3"]
    colors = [to_rgba(f"C{i}") for i in range(3)]
    assert [key.get_edgecolor() for key in grid.legend.legend_handles] == colors


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.shared_path
def test_facet_grid_map_dataframe(plot, df):
    grid = sns.FacetGrid(df, col="side", height=2)
    grid.map_dataframe(plot, "a", "b", hue="g").add_legend()
    assert [len({a.get_edgecolor() for a in drawings(ax)}) for ax in grid.axes.flat] == [3, 3]
    assert listed(grid.legend) == LEVELS
    assert len(grid.figure.findobj(Legend)) == 1


@pytest.mark.parametrize("hue", [None, "g"])
@pytest.mark.every_plot(but=["ostbpplot", "summaryplot"])
@pytest.mark.shared_path
def test_pair_grid_map_offdiag(plot, df, hue):
    grid = sns.PairGrid(df, hue=hue, height=2).map_offdiag(plot)
    assert [len(drawings(ax)) for ax in grid.axes.flat] == ([0, 3, 3, 0] if hue else [0, 1, 1, 0])
    if hue:
        assert listed(grid.add_legend().legend) == LEVELS


@pytest.mark.every_plot(but=["centerplot", "ostbpplot", "summaryplot"])
@pytest.mark.shared_path
def test_pair_grid_map(plot, df):
    with pytest.warns(op.DataWarning, match="span no area"):
        grid = sns.PairGrid(df, hue="g", height=2).map(plot)
    grid.figure.canvas.draw()
    assert [drawings(ax)[0].stats.degenerate for ax in grid.axes.flat] == [True, False, False, True]


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.shared_path
def test_joint_grid_plot_joint(plot, df):
    grid = sns.JointGrid(df, **NAMES, height=3).plot_joint(plot)
    assert len(drawings(grid.ax_joint)) == 3
    assert listed(the_legend(grid.ax_joint)) == LEVELS


@pytest.mark.usefixtures("fixed_legend")
def test_a_given_axes_is_used_and_no_other(plot, df, ax):
    _, (first, second) = plt.subplots(1, 2, subplot_kw={"projection": ax.name})
    assert plot(df, **NAMES, ax=first) is first
    assert (len(drawings(first)), drawings(second), plt.gca()) == (3, [], second)


def test_options_have_the_defaults_of_the_statistics(plot, kind):
    _, *options = inspect.signature(getattr(op.stats, kind)).parameters.values()
    options = [o for o in options if o.kind is o.KEYWORD_ONLY and o.name != "log_scale"]
    ours = inspect.signature(plot).parameters
    assert {o.name: ours[o.name].default for o in options} == {o.name: o.default for o in options}
