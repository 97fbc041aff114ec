"""An option works, or the plot says that it cannot and names what does."""

import inspect
import io

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import seaborn.objects as so

import osbpplot as op
from osbpplot.artists._track import Track
from osbpplot.objects import Shape
from tests.support import assert_method_keeps_its_arguments, drawings, pixels

XY = {"x": "x", "y": "y"}
SMALL = {"height": 1.2}


@pytest.fixture
def table(rng):
    table = pd.DataFrame(rng.normal(size=(60, 3)), columns=["x", "y", "z"])
    return table.assign(g=["a", "b"] * 30, step=np.repeat([3, 1, 2], 20))


@pytest.mark.parametrize(
    ("plot", "theirs", "ours"),
    [
        (op.bagplot, "whis", "factor"),
        (op.quelplot, "whis", "d"),
        (op.hdrplot, "levels", "coverage"),
        (op.hdrplot, "bw_method", "bandwidth"),
        (op.bagplot, "bw_method", "op.hdrplot"),
        (op.bagplot, "flierprops", "outlier_kws"),
        (op.bagplot, "showmeans", "op.centerplot"),
        (op.bagplot, "size", "outlier_kws"),
        (op.bagplot, "weights", "counts"),
        (op.osbpplot, "weights", "hdrplot"),
        (op.bagplot, "dodge", "op.summaryplot"),
        (op.summaryplot, "showmeans", "parts"),
        (op.summaryplot, "medianprops", "median_kws"),
        (op.summaryplot, "weights", "counts"),
    ],
)
def test_seaborns_keywords_get_the_name_of_ours(plot, theirs, ours, table):
    with pytest.raises(ValueError, match=f"`{theirs}` is not an option.*`{ours}`"):
        plot(table, **XY, **{theirs: 1})


@pytest.mark.parametrize(
    ("peer", "plot"),
    [(sns.boxplot, op.summaryplot), (sns.kdeplot, op.hdrplot), (sns.scatterplot, op.bagplot)],
)
def test_every_keyword_of_the_peer_is_taken_or_gets_advice(peer, plot, table):
    own = inspect.signature(plot).parameters
    for name in inspect.signature(peer).parameters.keys() - own.keys():
        with pytest.raises(ValueError, match=rf"`{name}` is not an option of this plot\. \S"):
            plot(table, **XY, **{name: 1})


def test_a_function_as_transform_is_sent_to_xscale(table):
    for call in (lambda **kws: op.bagplot(table, **XY, **kws), Shape):
        with pytest.raises(ValueError, match=r"`transform`.*`xscale`"):
            call(transform=np.arcsinh)


def test_a_method_with_any_options_gets_seaborns_names(table):
    def method(points, **options):
        assert options == {"levels": 3}
        return op.stats.mcp(points)

    assert drawings(op.shapeplot(table, **XY, kind=method, levels=3))


@pytest.mark.parametrize("name", ["palette", "hue_order", "style_order", "col_order"])
def test_an_order_or_palette_without_its_grouping_warns(name, table):
    with pytest.warns(op.DataWarning, match=f"`{name}` has no effect"):
        op.facetplot(table, **XY, kind="ellipse", **SMALL, **{name: ["r"]})


def test_a_seaborn_grid_without_a_hue_gives_no_warning(table):
    grid = sns.PairGrid(table, vars=["x", "y"], **SMALL).map_lower(op.ellipseplot)
    assert drawings(grid.axes[1, 0])


OWN_ENTRANCES = {
    "shapeplot": lambda table, kind, **kws: op.shapeplot(table, **XY, kind=kind, **kws),
    "facetplot": lambda table, kind, **kws: op.facetplot(table, **XY, kind=kind, **SMALL, **kws),
    "pairplot": lambda table, kind, **kws: op.pairplot(table, vars=["x", "y"], kind=kind, **kws),
    "compareplot": lambda table, kind, **kws: op.compareplot(
        table, **XY, kinds=["ellipse", kind], **kws
    ),
    "kinds": lambda table, kind, **kws: op.compareplot(table, **XY, kinds=[(kind, kws)]),
    "Shape": lambda table, kind, **kws: so.Plot(table, **XY).add(Shape(kind, **kws)).plot(),
}


@pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
@pytest.mark.parametrize("entrance", OWN_ENTRANCES)
def test_a_users_method_keeps_the_arguments_that_it_names(entrance, table):
    assert_method_keeps_its_arguments(OWN_ENTRANCES[entrance], table)


@pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
@pytest.mark.parametrize("entrance", ["fit", *OWN_ENTRANCES])
def test_a_method_with_any_options_keeps_the_values_that_we_would_refuse(entrance, table):
    passed = {"counts": 3, "notch": True, "xscale": 0.5, "yscale": 2}
    seen = []

    def method(points, **options):
        seen.append(options)
        return op.stats.mcp(points)

    if entrance == "fit":
        op.fit(table, **XY, kind=method, **passed)
    elif entrance == "compareplot":  # a built-in kind beside it would refuse them
        op.compareplot(table, **XY, kinds=[method], **passed)
    else:
        OWN_ENTRANCES[entrance](table, method, **passed)
    assert seen
    assert all(options == passed for options in seen)


def test_a_method_with_any_options_still_has_our_counts_and_scales(table):
    def method(points, **options):
        return op.stats.mcp(points, **options)

    by_name = {"data": table, **XY, "counts": "step"}
    by_number = {"data": table[["x", "y", "step"]].to_numpy(), "x": 0, "y": 1, "counts": 2}
    for columns in by_name, by_number:
        own, ours = (op.fit(**columns, kind=kind, xscale="asinh")[None] for kind in (method, "mcp"))
        assert (own.n, own.outer) == (120, ours.outer)


@pytest.mark.parametrize("style", ["step", "visit"])
def test_steps_are_connected_when_the_style_names_them(style, table):
    table["visit"] = table.step.map({1: "before", 2: "during", 3: "after"})
    both = {"units": "step", "hue": "g", "connect": True}
    ax = op.ellipseplot(table, **XY, **both, style=style)
    plain = op.ellipseplot(table, **XY, **both, ax=ax.figure.add_subplot())
    styled, expected = ([t.get_path().vertices for t in own.findobj(Track)] for own in (ax, plain))
    assert len(styled) == 2
    np.testing.assert_array_equal(styled, expected)


@pytest.mark.parametrize(
    ("hatch", "expected"),
    [(["//", ".."], ["//", ".."]), ({"b": "x", "a": ""}, [None, "x"]), ("o", ["o", "o"])],
    ids=str,
)
def test_a_hatch_for_each_level(hatch, expected, table):
    shapes = drawings(op.ellipseplot(table, **XY, hue="g", hatch=hatch))
    assert [shape.parts["outer"].get_hatch() for shape in shapes] == expected


def test_the_legend_shows_the_hatches_of_a_style(table):
    ax = op.ellipseplot(table, **XY, hue="step", style="g", hatch=["//", ".."])
    assert [key.get_hatch() for key in ax.get_legend().legend_handles[-2:]] == ["//", ".."]
    ax.figure.savefig(io.BytesIO(), format="pdf", bbox_inches="tight")


def test_standard_hatches_agree_between_panels(table):
    rows = table.query("step == 1 or g == 'b'")
    grid = op.facetplot(rows, **XY, hue="g", col="step", kind="ellipse", hatch=True, **SMALL)
    shapes = [shape for ax in grid.axes.flat for shape in drawings(ax)]
    found = {(shape.get_label(), shape.parts["outer"].get_hatch()) for shape in shapes}
    assert len(found) == len({hatch for _, hatch in found} - {None}) == 2


@pytest.mark.parametrize("wrong", [["//", "q"], {"a": "/"}, 3, []], ids=str)
def test_a_wrong_hatch_is_named(wrong, table):
    with pytest.raises(ValueError, match="`hatch`"):
        op.ellipseplot(table, **XY, hue="g", hatch=wrong)


@pytest.mark.parametrize("in_grid_kws", [False, True])
def test_pairplot_takes_x_vars_and_y_vars(in_grid_kws, table):
    names = {"x_vars": ["x", "y"], "y_vars": "y"}
    grid = op.pairplot(
        table, kind="ellipse", **SMALL, **{"grid_kws": names} if in_grid_kws else names
    )
    assert [ax.get_xlabel() for ax in grid.axes.flat] == ["x", "y"]
    assert drawings(grid.axes[0, 0])[0].stats.center == pytest.approx(
        [table.x.mean(), table.y.mean()]
    )
    assert [drawings(ax)[0].stats.median for ax in grid.diag_axes] == [table.y.median()]


@pytest.mark.parametrize(
    "wrong",
    [
        {"x_vars": ["x"], "y_vars": ["x"]},
        {"x_vars": ["nope"]},
        {"x_vars": ["x"], "corner": True},
        {"x_vars": ["x"], "grid_kws": {"x_vars": ["y"]}},
        {"x_vars": ["x"], "y_vars": ["y"], "vars": ["x", "z"]},
    ],
    ids=str,
)
def test_pairplot_refuses_columns_that_make_no_grid(wrong, table):
    with pytest.raises(ValueError, match="`x_vars"):
        op.pairplot(table, **wrong)


def test_the_diagonal_says_that_it_has_no_weights(table):
    weighted = {"kind": "ellipse", "weights": "step", **SMALL}
    with pytest.warns(op.DataWarning, match="diagonal take no `weights`"):
        op.pairplot(table, vars=["x", "y"], **weighted)
    op.pairplot(table, x_vars="x", y_vars="y", **weighted)
    grid = op.pairplot(table, vars=["x", "y"], kind="ellipse", counts="step", **SMALL)
    assert drawings(grid.diag_axes[0])[0].stats.n == table["step"].sum()


@pytest.mark.parametrize("hue", [None, "g"])
def test_a_monochrome_diagonal_has_no_colour(hue, table):
    grid = op.pairplot(table, vars=["x", "y"], hue=hue, kind="ellipse", monochrome=True)
    assert np.ptp(pixels(grid.figure)[..., :3], axis=2).max() < 8
    assert [text.get_text() for text in grid.diag_axes[0].texts] == (["a", "b"] if hue else [])


def test_a_palette_works_once_its_hue_is_passed(table):
    shapes = drawings(op.ellipseplot(table, **XY, hue="g", palette=["red", "blue"]))
    assert [shape.get_color() for shape in shapes] == [(1, 0, 0, 1), (0, 0, 1, 1)]


def test_on_dask_a_style_must_be_the_units_or_stand_alone(table):
    lazy = dd.from_pandas(table, npartitions=2)
    with pytest.raises(ValueError, match="Leave one of them out, or give both the same column"):
        op.ellipseplot(lazy, **XY, style="g", units="step")
    for units in (None, "g"):
        shapes = drawings(op.ellipseplot(lazy, **XY, style="g", units=units))[-2:]
        assert [shape.parts["center"].get_marker() for shape in shapes] == ["o", "s"]


def test_pairplot_takes_a_log_scale_for_one_direction_by_its_name(table):
    pair = {"x_vars": "step", "y_vars": "y", "kind": "ellipse", **SMALL}
    with pytest.raises(ValueError, match='pass `xscale="log"`'):
        op.pairplot(table, **pair, log_scale=(True, False))
    (ax,) = op.pairplot(table, **pair, xscale="log").axes.flat
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "linear")
    assert drawings(ax)[0].stats.center[0] == pytest.approx(6 ** (1 / 3))


def test_too_many_panels_are_cured_by_choosing_some(rng):
    wide = pd.DataFrame(rng.normal(size=(10, 16))).add_prefix("v")
    with pytest.raises(ValueError, match="some in both `x_vars` and `y_vars`"):
        op.pairplot(wide)
    assert op.pairplot(wide, x_vars="v0", y_vars="v1", **SMALL).axes.shape == (1, 1)
    long = pd.DataFrame(rng.normal(size=(4010, 2)), columns=[*XY]).assign(k=np.arange(4010) // 10)
    with pytest.raises(ValueError, match="Choose levels with `col_order`"):
        op.facetplot(long, **XY, col="k")
    grid = op.facetplot(long, **XY, col="k", col_order=[7], kind="ellipse", **SMALL)
    assert drawings(grid.ax)[0].stats.center == pytest.approx(long[70:80][[*XY]].mean().tolist())
