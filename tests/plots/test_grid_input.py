"""`facetplot` and `pairplot` read an untidy table as a single plot does."""

import geopandas
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import osbpplot as op
from tests.support import drawings

XY = {"x": "x", "y": "y"}
QUICK = {"kind": "ellipse", "height": 1.5}


@pytest.fixture
def df():
    x, y, z = np.random.default_rng(0).normal(size=(3, 48))
    return pd.DataFrame({"x": x, "y": y, "z": z, "g": np.repeat([1, 2, 7], 16), "k": [1, 2] * 24})


def sizes(grid):
    return [[drawing.stats.n for drawing in drawings(ax)] for ax in grid.axes.flat]


def titles(grid):
    return [ax.get_title() for ax in grid.axes.flat]


def test_a_groupby_keeps_its_selection_and_its_colours(df):
    grouped = df.groupby("g")[["y", "z"]]
    grid = op.facetplot(grouped, col="k", **QUICK)
    alone = op.ellipseplot(df[df.k == 1], x="y", y="z", hue="g", ax=plt.subplots()[1])
    for ours, theirs in zip(drawings(grid.axes[0, 0]), drawings(alone), strict=True):
        assert (ours.stats.center, ours.get_color()) == (theirs.stats.center, theirs.get_color())
    assert op.pairplot(grouped, **QUICK).x_vars == ["y", "z"]


def test_a_groupby_keeps_its_missing_key(df):
    grouped = df.assign(g=df.g.where(df.g > 1)).groupby("g", dropna=False)
    assert sizes(op.facetplot(grouped, **XY, col="k", **QUICK)) == [[8, 8, 8]] * 2


def test_a_vector_is_not_taken_for_a_coordinate(df):
    grid = op.facetplot(df[["x", "y"]].to_numpy(), hue=df.g.to_numpy(), col=list(df.k), **QUICK)
    assert sizes(grid) == [[8, 8, 8]] * 2
    wide = op.facetplot(df[["x", "y"]], col=df.k, kind="summary", height=1.5)
    assert sizes(wide) == [[24, 24]] * 2


def test_panels_keep_the_type_and_value_of_their_levels(df):
    ids = pd.array([None, *(df.k[1:] + 2**60)], dtype="Int64")
    assert sizes(op.facetplot(df.assign(k=ids), **XY, col="k", **QUICK)) == [[23], [24]]
    grid = op.facetplot(df.assign(k=np.float32(df.k / 10)), **XY, col="k", col_order=[0.2], **QUICK)
    assert (titles(grid), sizes(grid)) == (["k = 0.2"], [[24]])


def test_a_warning_comes_once_though_its_figure_differs(df):
    places = geopandas.points_from_xy(df.x / 50, df.y / 50 + 50 + 5 * df.k, crs=4326).to_crs(3857)
    with pytest.warns(
        op.DataWarning, match="distorts area.*k = 1 .to 3.0.*; k = 2 .to 3.99"
    ) as caught:
        op.facetplot(geopandas.GeoDataFrame(df, geometry=places), col="k", **QUICK)
    assert len(caught) == 1


def test_names_are_no_formulas(df):
    grid = op.facetplot(df.assign(k=df.k.map("${}_^$".format)), **XY, col="k", **QUICK)
    assert titles(grid) == [r"k = \$1_^\$", r"k = \$2_^\$"]
    assert list(grid.axes_dict) == ["$1_^$", "$2_^$"]
    pairs = op.pairplot(df.set_index(df.x.rename("$_^$")), vars=["$_^$", "y"], **QUICK)
    assert pairs.axes[1, 0].get_xlabel() == r"\$_^\$"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda df: op.facetplot(df.groupby("g"), **XY, hue="k"), "grouped data"),
        (lambda df: op.facetplot(df, **XY, col_wrap=2), "needs `col`"),
        (lambda df: op.facetplot(df[:0], **XY, col="k"), "no levels"),
        (lambda df: op.facetplot(df.assign(k=[[1]] * 48), **XY, col="k"), "explode"),
        (lambda df: op.facetplot(df, **XY, col="z", row="x"), "2,304 panels"),
        (
            lambda df: op.facetplot(pd.concat([df] * 300), **XY, col="k", units=range(14400)),
            "14,400",
        ),
    ],
)
def test_bad_facets_are_refused_before_a_figure_is_made(call, words, df):
    with pytest.raises(ValueError, match=words):
        call(df)
    assert not plt.get_fignums()


def test_vectors_of_one_name_stay_apart(df):
    grid = op.facetplot(df, x=df.x + 1, y=df.x**2, col=df.x > 0, **QUICK)
    above = df.x[df.x > 0]
    center = drawings(grid.axes_dict[True])[0].stats.center
    assert center == pytest.approx([above.mean() + 1, (above**2).mean()])


def test_a_style_that_equals_the_hue_has_no_section_of_its_own(df):
    grid = op.facetplot(df, **XY, hue=df.g.copy(), style=df.g.copy(), **QUICK)
    assert [text.get_text() for text in grid.legend.get_texts()] == ["1", "2", "7"]


def test_levels_with_blanks_keep_their_order_in_the_legend(df):
    table = df.assign(answer=np.where(df.index % 2, " TRUE", "FALSE"))
    grid = op.facetplot(table, **XY, hue="answer", hue_order=[" TRUE", "FALSE"], **QUICK)
    assert [text.get_text() for text in grid.legend.get_texts()] == [" TRUE", "FALSE"]
