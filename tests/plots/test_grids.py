"""`facetplot` and `pairplot`: panels that agree with each other, and with single plots."""

import geopandas
import matplotlib.pyplot as plt
import numpy as np
import polars as pl
import pytest
import seaborn as sns

import osbpplot as op
from osbpplot.frames._methods import METHODS
from tests.support import dataset, drawings

BILL = {"x": "bill_length_mm", "y": "bill_depth_mm"}
SMALL = {"height": 1.5}


@pytest.fixture
def penguins():
    return dataset("palmerpenguins", "penguins").dropna(subset="body_mass_g")


def texts(grid):
    return [text.get_text() for text in grid.legend.get_texts()]


def shapes(grid):
    return [d for ax in grid.axes.flat if ax is not None for d in drawings(ax)]


@pytest.mark.parametrize("kind", [k for k, m in METHODS.items() if len(m.coordinates) < 3])
def test_a_level_has_one_colour_and_one_entry(kind, penguins):
    columns = {"x": "sex", "y": "body_mass_g"} if kind == "summary" else BILL
    palette = ["red", "lime", "blue"]
    tone = {"saturation": 1} if kind == "summary" else {}
    grid = op.facetplot(
        penguins[::2],
        **columns,
        hue="species",
        col="island",
        col_order=["Biscoe", "Dream"],  # each lacks a species
        kind=kind,
        palette=palette,
        **tone,
        **SMALL,
    )
    colors = {(d.get_label(), d.get_facecolor()[:3]) for d in shapes(grid) if d.get_label()}
    assert colors == {("Adelie", (1, 0, 0)), ("Gentoo", (0, 1, 0)), ("Chinstrap", (0, 0, 1))}
    assert texts(grid)[:3] == ["Adelie", "Gentoo", "Chinstrap"]
    assert grid.legend.get_title().get_text() == "species"
    assert all(ax.get_legend() is None for ax in grid.axes.flat)


def test_each_panel_has_the_fit_of_its_rows(penguins):
    grid = op.facetplot(
        pl.from_pandas(penguins),
        **BILL,
        row=penguins.sex.to_numpy(),
        col="year",
        kind="mcp",
        **SMALL,
    )
    assert isinstance(grid, sns.FacetGrid)
    for (sex, year), ax in grid.axes_dict.items():
        (fit,) = op.fit(
            penguins[(penguins.sex == sex) & (penguins.year == year)], **BILL, kind="mcp"
        ).values()
        assert drawings(ax)[0].stats.area == fit.area
    assert grid.axes[-1, 0].get_xlabel() == BILL["x"]


def test_pooled_options_are_those_of_all_rows(penguins):
    grid = op.facetplot(
        penguins.groupby("sex"), **BILL, col="species", kind="joint_summary", **SMALL
    )
    whole = op.fit(penguins, **BILL, hue="sex", kind="joint_summary")["male"]
    assert {tuple(d.stats.x_edges) for d in shapes(grid)} == {tuple(whole.x_edges)}


def test_a_ramp_spans_all_panels(penguins):
    penguins["rank"] = np.arange(len(penguins)) // 19
    grid = op.facetplot(
        penguins, **BILL, hue="rank", col=penguins["rank"] > 8, kind="ellipse", **SMALL
    )
    plt.figure()
    alone = {
        d.get_label(): d.get_facecolor()
        for d in drawings(op.ellipseplot(penguins, **BILL, hue="rank"))
    }
    assert all(d.get_facecolor() == alone[d.get_label()] for d in shapes(grid))
    assert texts(grid) == ["0", "3", "7", "10", "14", "17"]


def test_summaries_keep_their_categories_and_lanes(penguins):
    grid = op.facetplot(
        penguins, x="species", y="body_mass_g", hue="sex", col="island", kind="summary", **SMALL
    )
    dream = drawings(grid.axes_dict["Dream"])
    assert sorted(d.position for d in dream) == pytest.approx([-0.2, 0.2, 1.8, 2.2])


def test_a_map_and_its_tags(penguins):
    quakes = dataset("datasets", "quakes").assign(
        deep=lambda q: q.depth > 300, big=lambda q: q.mag > 4.5
    )
    points = geopandas.GeoDataFrame(
        quakes, geometry=geopandas.points_from_xy(quakes.long, quakes.lat), crs=4326
    )
    grid = op.facetplot(points, hue="deep", col="big", kind="ellipse", tag=True)
    assert grid.legend is None
    assert [d.parts["tag"].get_text() for d in shapes(grid)] == ["False", "True"] * 2
    assert min(d.stats.area for d in shapes(grid)) > 1e11
    assert len({ax.get_aspect() for ax in grid.axes.flat}) == 1


def test_a_warning_is_given_once_and_names_the_panels():
    table = {"x": [1, 2, 3, 4], "y": [1, 2, 4, 3], "g": list("aabb")}
    with pytest.warns(op.DataWarning, match="span no area.*g = a; g = b") as caught:
        op.facetplot(table, x="x", y="y", col="g", **SMALL)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "wrong",
    [{"col": "isle"}, {"kind": "ostbp"}, {"fence": 7}, {"ax": None}, {"col_wrap": 0}],
    ids=str,
)
def test_bad_input_leaves_no_figure(wrong, penguins):
    with pytest.raises(ValueError, match=f"`{next(iter(wrong))}"):
        op.facetplot(penguins, **BILL, **{"col": "island"} | wrong)
    assert not plt.get_fignums()


@pytest.mark.parametrize("corner", [False, True])
def test_pairs_are_standardized_with_summaries_on_the_diagonal(corner, penguins):
    names = ["bill_depth_mm", "flipper_length_mm", "body_mass_g"]
    grid = op.pairplot(
        penguins[[*names, "species"]], hue="species", kind="osbp", corner=corner, **SMALL
    )
    fits = op.fit(penguins, x=names[0], y=names[2], hue="species", standardize=True)
    assert [d.stats.area for d in drawings(grid.axes[2, 0])] == fits.to_frame().area.tolist()
    assert len(shapes(grid)) == (9 if corner else 18)
    for name, ax in zip(names, grid.diag_axes, strict=True):
        medians = penguins.groupby("species", sort=False)[name].median()
        assert [d.stats.median for d in drawings(ax)] == medians.tolist()
        assert [d.get_facecolor()[:3] for d in drawings(ax)] == pytest.approx(
            np.array(sns.color_palette()[:3])
        )
    assert texts(grid) == ["Adelie", "Gentoo", "Chinstrap"]


def test_pairs_of_an_array_and_of_too_little(rng):
    assert len(shapes(op.pairplot(np.exp(rng.normal(size=(40, 2))), log_scale=True, **SMALL))) == 2
    with pytest.raises(ValueError, match="Name two or more in `vars`"):
        op.pairplot({"a": [1, 2, 3], "b": list("xyz")})
