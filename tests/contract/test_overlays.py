"""Over seaborn's own plots, levels, colours and categories are the ones that seaborn made."""

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.colors import to_rgba

import osbpplot as op
from osbpplot.plots._axes.literal import literal, unescaped
from tests.support import drawings, legend_texts, pixels

AB = {"x": "a", "y": "b"}
DAYS = pd.to_datetime(["2020-03-01", "2020-01-01", "2020-02-01"])
LEVELS = {
    "dates": DAYS,
    "zoned": DAYS.tz_localize("CET"),
    "durations": pd.to_timedelta([3, 1, 2], "h"),
    "float32": np.float32([0.3, 0.1, 0.2]),
    "dollars": ["$0-$5", "$5-$10", "$10+"],
    "intervals": pd.cut([1, 5, 9], [0, 3, 6, 10]),
}


def with_levels(df, name):
    return df.assign(level=pd.Series(LEVELS[name]).repeat(40).array)


@pytest.mark.shared_path
def test_a_level_is_listed_once(plot, df, ax):
    df = with_levels(df, "dates")
    sns.scatterplot(df, **AB, hue="level", ax=ax)
    assert (
        len([text for text in legend_texts(plot(df, **AB, hue="level", ax=ax)) if "20" in text])
        == 3
    )


@pytest.mark.parametrize("levels", LEVELS)
def test_levels_of_any_type_are_listed_once(levels, df, ax):
    df = with_levels(df, levels)
    sns.scatterplot(df, **AB, hue="level", ax=ax)
    assert len(legend_texts(op.mcpplot(df, **AB, hue="level", ax=ax))) == 3


@pytest.mark.parametrize("strip_first", [False, True])
@pytest.mark.parametrize("levels", sorted(LEVELS.keys() - {"float32"}))  # seaborn draws none
def test_a_stripplot_lands_on_its_summary(levels, strip_first, df, ax):
    df = with_levels(df, levels)
    for plot in (sns.stripplot, op.summaryplot)[:: 1 if strip_first else -1]:
        plot(df, x="level", y="a", ax=ax)
    strips = {round(x.mean()): y.mean() for x, y in (c.get_offsets().T for c in ax.collections)}
    assert {round(d.position): d.stats.mean for d in drawings(ax)} == pytest.approx(strips)
    ax.figure.canvas.draw()
    assert not any(
        label.get_text().count("$") > label.get_text().count(r"\$") + 1
        for label in ax.get_xticklabels()
    )


@pytest.mark.filterwarnings("ignore:vert")  # seaborn's own call to matplotlib
def test_numeric_categories_take_the_palette_as_in_boxplot(df):
    df, (theirs, ours) = df.assign(dose=np.repeat([1, 2, 50], 40)), plt.subplots(2)[1]
    sns.boxplot(df, x="dose", y="a", hue=df.dose.astype(str), palette="viridis", ax=theirs)
    op.summaryplot(df, x="dose", y="a", palette="viridis", ax=ours)
    expected = [box.get_facecolor() for box in theirs.patches[:3]]
    np.testing.assert_allclose([d.get_facecolor() for d in drawings(ours)], expected)


def test_black_outlines_keep_the_colours_of_the_scatters_legend(df, ax):
    sns.scatterplot(df, **AB, hue="g", ax=ax)
    op.vacuumhull(df, **AB, hue="g", fill=False, edgecolor="k", ax=ax)
    image = pixels(ax.figure)[::-1]
    x0, y0, x1, y1 = ax.get_legend().get_window_extent().extents.astype(int)
    for color in ("C0", "C1", "C2"):
        gaps = np.abs(image[y0:y1, x0:x1] - 255 * np.array(to_rgba(color)[:3])).max(axis=2)
        assert gaps.min() < 10


@pytest.fixture
def sites(df):
    return df.assign(
        site=np.where(df.g == "oak", df.side, np.where(df.g == "ash", "left", "right"))
    )


def colors(grid):
    return [{d.get_label(): d.get_facecolor()[:3] for d in drawings(ax)} for ax in grid.axes.flat]


@pytest.mark.shared_path
def test_mapped_over_a_relplot_a_level_has_the_scatters_colour(plot, sites):
    palette = {"oak": (1, 0, 0), "ash": (0, 1, 0), "elm": (0, 0, 1)}
    grid = sns.relplot(sites, **AB, hue="g", col="site", palette=palette, height=2)
    left, right = colors(grid.map_dataframe(plot, **AB, hue="g"))
    assert (list(left), list(right)) == (["oak", "ash"], ["oak", "elm"])
    assert left | right == palette


def test_panels_that_disagree_are_pointed_out_and_the_cure_works(sites):
    def mapped(**cure):
        grid = sns.FacetGrid(sites, col="site", height=2)
        return colors(grid.map_dataframe(op.mcpplot, **AB, hue="g", **cure))

    with pytest.warns(op.DataWarning, match="Pass `hue_order`"):
        mapped()
    left, right = mapped(hue_order=["oak", "ash", "elm"])
    assert len({*left.values(), *right.values()}) == 3


def test_ramps_that_disagree_are_cured_by_their_norm(sites):
    sites["dose"] = sites.g.map({"oak": 1, "ash": 2, "elm": 9})

    def mapped(**cure):
        grid = sns.FacetGrid(sites, col="site", height=2)
        return colors(grid.map_dataframe(op.mcpplot, **AB, hue="dose", legend=False, **cure))

    with pytest.warns(op.DataWarning, match="`hue_norm`"):
        mapped()
    left, right = mapped(hue_order=[1, 2, 9], hue_norm=(1, 9))
    assert len({*left.values(), *right.values()}) == 3


def test_names_stay_text_and_a_label_may_be_a_formula(df, ax):
    df = df.rename(columns={"g": "price ($)", "side": "cost ($)"})
    for hue in ("price ($)", "cost ($)"):
        op.mcpplot(df, **AB, hue=hue, ax=ax)
    op.mcpplot(df, **AB, label=r"$\alpha$", ax=ax)
    assert " ".join(ax.get_legend().get_title().get_text().split()) == r"price (\$) and cost (\$)"
    assert legend_texts(ax)[-1] == r"$\alpha$"


def test_text_follows_the_way_matplotlib_reads_it(df, ax):
    mpl.rcParams["text.parse_math"] = False
    assert (
        legend_texts(op.mcpplot(with_levels(df, "dollars"), **AB, hue="level")) == LEVELS["dollars"]
    )
    mpl.rcParams["text.usetex"] = True
    assert literal("a_b 5% & $") == r"a\_b 5\% \& \$"
    assert unescaped(literal(text := r"a_b ~ \x {#}")) == text
