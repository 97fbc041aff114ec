"""Markers, hatches and notches: each can be seen, and means one thing."""

from functools import partial

import numpy as np
import pytest
from matplotlib.artist import getp
from matplotlib.cbook import boxplot_stats
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend

import osbpplot as op
from tests.support import bare_axes, drawings, pixels

NO_FACE = {
    "cross": {"marker": "x"},
    "fillstyle": {"fillstyle": "none"},
    "clear": {"facecolor": "none"},
    "white": {"markerfacecolor": "white"},
}


def darkening(ax, part):
    """Return the most by which a part darkens any pixel, out of 255."""
    with_it = pixels(ax.figure)
    part.set_visible(False)
    return (pixels(ax.figure) - with_it).max()


@pytest.mark.parametrize("style", NO_FACE.values(), ids=NO_FACE)
@pytest.mark.parametrize(
    ("part", "n"), [("outlier", 60), ("outlier", 3000), ("point", 60), ("center", 60)]
)
def test_a_marker_without_a_face_is_stroked(part, n, style, rng):
    ax = bare_axes(2, 2)
    op.mcpplot(rng.normal(size=(n, 2)), points="all", fill=False, **{f"{part}_kws": style})
    assert darkening(ax, drawings(ax)[0].parts[part]) > 60


def test_a_cross_takes_the_face_colour_unless_it_has_an_edge_colour(rng):
    def edge(**style):
        ax = op.mcpplot(rng.normal(size=(60, 2)), outlier_kws={"marker": "+", **style})
        return drawings(ax)[-1].parts["outlier"].get_markeredgecolor()

    assert edge(facecolor="red") == to_rgba("red")
    assert edge(facecolor="red", edgecolor="lime") == to_rgba("lime")


def test_a_medoid_shows_as_a_cross(rng):
    ax = bare_axes(2, 2)
    op.centerplot(rng.normal(size=(60, 2)), methods="medoid", medoid_kws={"marker": "x"})
    assert darkening(ax, drawings(ax)[0].parts["medoid"]) > 100


def test_the_key_of_hdrplot_is_not_the_bagplots(rng):
    points = rng.normal(size=(60, 2))
    op.bagplot(points, label="bag")
    ax = op.hdrplot(points, label="hdr")
    bag, hdr = (key.get_children()[0].get_path() for key in ax.get_legend().legend_handles)
    assert len(bag) < 10 < len(hdr)  # a polygon, and a curve


@pytest.mark.parametrize(
    "option",
    [{"hatch": "//"}, {"ls": "--"}, {"dashes": True}, {"fill": False}],
)
def test_centerplot_says_that_it_has_no_shape_to_style(option, rng):
    with pytest.warns(op.DataWarning, match=f"`{next(iter(option))}` has no effect"):
        op.centerplot(rng.normal(size=(20, 2)), **option)


def test_summaryfield_says_that_it_has_no_points(rng):
    with pytest.warns(op.DataWarning, match="`points` has no effect"):
        op.summaryfield(rng.normal(size=(9, 2, 2)), points="all")


def test_a_summarys_key_names_the_marks_that_are_drawn(rng):
    def words(**options):
        ax = op.summaryplot(
            rng.normal(size=200), parts="box", show_key=True, ax=bare_axes(), **options
        )
        (key,) = ax.findobj(Legend)
        return [text.get_text() for text in key.get_texts()]

    box = ["Summary plot", "median and quartiles"]
    assert words() == [*box, "minimum to maximum"]
    assert words(whis=0.5) == [*box, "all but outliers", "outlier"]


@pytest.mark.parametrize("log_scale", [False, True])
def test_a_histogram_ends_at_the_least_and_the_greatest_value(log_scale):
    (drawing,) = drawings(
        op.summaryplot(np.repeat([1, 10, 100], [5, 9, 5]), bins=[-1, 1.5, 200], log_scale=log_scale)
    )
    for path in (drawing.parts["outline"].get_path(), *drawing.parts["histogram"].get_paths()):
        assert 1 <= path.vertices[:, 1].min() <= path.vertices[:, 1].max() <= 100
    assert drawing.parts["outline"].get_path().get_extents().intervaly.tolist() == [1, 100]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"hatch": "//"}, ["//", "//"]),
        ({"hatch": True, "overall": True}, ["///", "...", None]),
        ({"hatch": {"b": "x", "a": None}}, [None, "x"]),
        ({"hatch": ["o", "x"], "hue": np.tile(["p", "q"], 20)}, ["o", "o", "x", "x"]),
    ],
)
def test_summaries_have_a_hatch_for_each_level(options, expected, rng):
    ax = op.summaryplot(x=np.repeat(["a", "b"], 20), y=rng.normal(size=40), **options)
    assert [drawing.parts["histogram"].get_hatch() for drawing in drawings(ax)] == expected


def test_a_summarys_notch_is_matplotlibs(rng):
    values = rng.gamma(2, size=80)
    (theirs,) = boxplot_stats(values)
    parts = drawings(op.summaryplot(values, notch=True))[0].parts
    heights = [theirs["cilo"], theirs["med"], theirs["cihi"]]
    np.testing.assert_allclose(parts["notch"].get_path().vertices[:, 1], heights * 2)
    # The sides of the box are open between the ends of the notch.
    sides = np.sort(parts["box"].get_path().vertices[:, 1].reshape(-1, 2))
    assert not ((sides[:, 0] < theirs["med"]) & (sides[:, 1] > theirs["med"])).any()


def test_a_joint_summary_is_taken_on_the_scale(rng):
    points = np.sinh(rng.normal(1, 2, (200, 2)))
    ax = op.jointsummaryplot(points, xscale="asinh")
    by_hand = np.arcsinh(points[:, 0])
    ends = np.sinh(by_hand.mean() + by_hand.std() * np.array([-1, 1]))
    top = op.margins(ax)[0]
    assert top.get_xscale() == "asinh"
    np.testing.assert_allclose(drawings(top)[0].parts["std"].anchors[:, 0], ends)
    np.testing.assert_allclose(drawings(ax)[0].parts["std_line"].starts[0, :, 0], ends)


def test_an_axis_of_categories_takes_no_scale():
    columns = {"x": [1, 10] * 5, "y": np.arange(1, 11)}
    with pytest.raises(ValueError, match="`xscale` is for the axis of categories"):
        op.summaryplot(**columns, xscale="log")
    ax = op.summaryplot(**columns, xscale="log", yscale="log", native_scale=True)
    assert ax.get_xscale() == ax.get_yscale() == "log"


@pytest.mark.parametrize("part", ["outer", "center"])
def test_the_filter_of_a_part_is_applied_once(part, rng):
    calls = []

    def counted(image, dpi):
        calls.append(dpi)
        return image, 0, 0

    ax = bare_axes(2, 2)
    op.mcpplot(rng.normal(size=(20, 2)), **{f"{part}_kws": {"agg_filter": counted}})
    ax.figure.canvas.draw()
    assert len(calls) == 1


def test_the_outliers_of_all_groups_have_one_size(rng):
    ax = op.mcpplot(rng.normal(size=(1300, 2)), hue=np.repeat(["few", "many"], [100, 1200]))
    few, many = (drawing.parts["outlier"].get_markersize() for drawing in drawings(ax))
    assert few == many


@pytest.mark.parametrize(
    ("wrong", "advice", "cured", "part", "name", "expected"),
    [
        ({"hatch": "z"}, '"//"', {"hatch": "//"}, "outer", "hatch", "//"),
        ({"dashes": [4]}, r"\(4, 2\)", {"dashes": [(4, 2)]}, "outer", "linestyle", (0, (4, 2))),
        ({"linewith": 3}, "mean.*linewidth", {"linewidth": 3}, "outer", "linewidth", 3),
        ({"center_kws": "r"}, "dictionary", {"center_kws": {"ms": 3}}, "center", "markersize", 3),
    ],
)
def test_the_advice_on_a_bad_style_works(wrong, advice, cured, part, name, expected, rng):
    draw = partial(op.mcpplot, rng.normal(size=(20, 2)), hue=["a"] * 20, ax=bare_axes())
    with pytest.raises(ValueError, match=advice):
        draw(**wrong)
    (drawing,) = drawings(draw(**cured))
    assert getp(drawing.parts[part], name) == expected


def test_a_centre_that_a_scale_cannot_place_joins_no_pile(rng):
    cloud = rng.normal(size=(20, 2))
    ax = bare_axes(2, 2)
    hue = np.repeat(list("abc"), 20)
    op.chplot(np.vstack([cloud + 5, cloud + 5, cloud - 5]), hue=hue, marginals=None, legend=False)
    ax.set(xlim=(1, 9))
    ax.set_xscale("log", nonpositive="mask")
    ax.figure.canvas.draw()
    in_pile = [drawing.parts["center"].sector is not None for drawing in drawings(ax)]
    assert in_pile == [True, True, False]
