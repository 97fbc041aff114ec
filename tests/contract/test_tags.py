"""Every two-dimensional plot names its groups in the same way."""

import numpy as np
import pandas as pd
import pytest
import shapely

import osbpplot as op

from ..support import drawings, legend_texts
from ..tag_geometry import assert_tidy, box_of, center_of, leader_of, shape_of

XY = {"x": "a", "y": "b"}


def texts(ax):
    return [d.parts["tag"].get_text() if "tag" in d.parts else None for d in drawings(ax)]


@pytest.mark.usefixtures("no_ticks")
def test_tags_name_the_levels_and_replace_the_legend(plot, df, ax):
    plot(df, **XY, hue="g", tag=True, ax=ax)
    assert texts(ax) == ["oak", "ash", "elm"]
    assert all(drawing.tag_shown for drawing in drawings(ax))
    assert ax.get_legend() is None


@pytest.mark.shared_path
@pytest.mark.usefixtures("no_ticks")
def test_tags_keep_clear_of_all_other_writing(plot, df, ax):
    options = {"tag": True, "tag_position": "outside", "outlier_labels": True, "legend": True}
    plot(df, **XY, hue="g", ax=ax, **options)
    # A full-width legend would hide all of a joint summary's first ellipse from any leader.
    ax.legend(loc="center left", handlelength=1 if plot is op.jointsummaryplot else None)
    assert_tidy(ax)
    for drawing in drawings(ax):
        assert leader_of(drawing).distance(box_of(drawing)) < 4


@pytest.mark.usefixtures("no_ticks")
def test_there_is_room_outside_a_shape_that_fills_the_axes(plot, df, ax):
    plot(df, **XY, label="All the trees", points="none", tag_position="outside", ax=ax)
    assert_tidy(ax)
    (drawing,) = drawings(ax)
    outline = drawing.parts["outer"]
    assert not (outline.get_visible() and box_of(drawing).intersects(shape_of(drawing)))


@pytest.mark.usefixtures("no_ticks")
def test_a_centred_tag_replaces_the_mark(plot, df, ax):
    plot(df, **XY, hue="g", tag=True, tag_position="center", ax=ax)
    assert ax.get_legend() is None
    for drawing in drawings(ax):
        assert box_of(drawing).centroid.distance(center_of(drawing)) < 1
        assert "center" not in drawing.parts or not drawing.parts["center"].get_visible()
        assert leader_of(drawing) is None


@pytest.mark.parametrize("options", [{"tag_position": "left"}, {"tag_kws": {"fontsise": 9}}])
@pytest.mark.shared_path
def test_a_bad_option_is_named_before_anything_is_drawn(plot, df, ax, options):
    with pytest.raises(ValueError, match=f"`{next(iter(options))}`"):
        plot(df, **XY, hue="g", tag=True, ax=ax, **options)
    assert not ax.patches


@pytest.mark.usefixtures("fixed_legend")
def test_there_is_no_tag_unasked(plot, df, ax):
    (drawing,) = drawings(plot(df, **XY, label="trees", ax=ax))
    assert not drawing.tag_shown
    assert not {"tag", "leader"} & drawing.parts.keys()


def test_a_fit_and_a_users_method_are_tagged(df, ax):
    def bounds(points):
        outer, outliers = shapely.multipoints(points).envelope, np.zeros(len(points), dtype=bool)
        fields = {"center": points.mean(axis=0), "inner": None, "outliers": outliers}
        return op.stats.Result(points=points, outer=outer, **fields)

    op.shapeplot(op.fit(df, **XY, hue="g", kind=bounds), tag=True, ax=ax)
    assert texts(ax) == ["oak", "ash", "elm"]
    assert_tidy(ax)


def test_every_panel_of_a_comparison_is_tagged(df):
    figure = op.compareplot(df, **XY, hue="g", kinds=["bag", "vacuum"], tag=True)
    assert not figure.legends
    for ax in figure.axes:
        assert_tidy(ax)


@pytest.mark.parametrize(
    ("options", "expected", "legend"),
    [
        ({"hue": "g", "tag": "latin"}, ["Quercus", "Fraxinus", "Ulmus"], None),
        ({"hue": "g", "tag": True, "legend": True}, ["oak", "ash", "elm"], 3),
        ({"hue": "g", "tag": True, "legend": "full"}, ["oak", "ash", "elm"], 3),
        ({"hue": "g", "tag": "some"}, ["Quercus", None, None], 3),
        ({"hue": "g", "tag": "same"}, ["tree"] * 3, 3),
        ({"hue": "g", "units": "side", "tag": True}, ["left", "right"] * 3, 3),
        ({"hue": "g", "units": "side", "tag": "g"}, np.repeat(["oak", "ash", "elm"], 2), None),
        ({"hue": "g", "tag_position": "center"}, ["oak", "ash", "elm"], None),
        ({"hue": "g", "tag_position": "center", "tag": False}, [None] * 3, 3),
        ({"label": "trees", "tag": True}, ["trees"], None),
        ({"label": "trees", "tag": "latin"}, ["Fraxinus"], 1),
    ],
)
@pytest.mark.usefixtures("fixed_legend")
def test_the_legend_stays_where_tags_leave_a_colour_unnamed(df, ax, options, expected, legend):
    latin = df.g.map({"oak": "Quercus", "ash": "Fraxinus", "elm": "Ulmus"})
    df = df.assign(latin=latin, some=latin.where(df.g == "oak"), same="tree")
    op.ellipseplot(df, **XY, ax=ax, **options)
    assert texts(ax) == list(expected)
    assert (ax.get_legend() and len(legend_texts(ax))) == legend


def test_a_shape_with_no_name_is_refused(df):
    with pytest.raises(ValueError, match="no name to use as its `tag`"):
        op.bagplot(df, **XY, tag=True)


def test_plots_that_are_not_flat_shapes_refuse_tags(df):
    with pytest.raises(ValueError, match="`tag`"):
        op.summaryplot(df, x="g", y="b", tag=True)
    with pytest.raises(ValueError, match="`tag`"):
        op.ostbpplot(df, **XY, t=np.arange(120) % 7, hue="g", tag=True)


@pytest.mark.shared_path
@pytest.mark.usefixtures("no_ticks")
def test_groups_without_area_are_led_to(plot, ax):
    data = pd.DataFrame({"a": [0, 1, 2], "b": [0, 1, 3], "g": ["dot", "pair", "pair"]})
    with pytest.warns(op.DataWarning):
        plot(data, **XY, hue="g", tag=True, tag_position="auto", ax=ax)
    assert_tidy(ax)
    for drawing in drawings(ax):
        assert leader_of(drawing).distance(shape_of(drawing)) < 5
