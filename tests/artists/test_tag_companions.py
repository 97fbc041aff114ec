"""The heading of the tags, and the legend of those that are left out."""

import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import shapely

import osbpplot as op

from ..support import bare_axes, drawings, legend_texts, pixels
from ..tag_geometry import assert_tidy, box_of, leader_of, shape_of
from .test_tag_layout import clusters


def headings(ax):
    ax.figure.canvas.draw()
    return [label.text for text in ax.texts if text.get_visible() for label in text.placed]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["Groups: name"]),
        ({"legend": False}, ["Groups: name"]),
        ({"legend": True}, []),
        ({"tag": "latin"}, ["Groups: latin"]),
        ({"units": "latin"}, ["Groups: latin"]),
        ({"hue": None, "label": "all"}, []),
    ],
)
def test_the_variable_is_named_once(options, expected):
    groups = clusters([(0, 0), (6, 6)])
    groups["data"]["latin"] = groups["data"].name.str.upper()
    ax = bare_axes()
    for _ in range(2):
        op.ellipseplot(**groups | options, ax=ax)
    assert headings(ax) == expected


def test_the_heading_joins_a_key():
    ax = op.ellipseplot(**clusters([(0, 0), (6, 6)]), show_key=True, ax=bare_axes())
    assert headings(ax) == []
    assert ax.get_legend().get_texts()[0].get_text() == "Ellipse by name"


def test_one_of_few_tags_takes_a_leader_rather_than_cut_its_outline():
    corners = {"x": [0, 0.9, 0.9, 0, 5, 9, 9, 5], "y": [0, 0, 9, 9] * 2}
    names = np.repeat(["Telephone", "Online"], 4)
    ax = op.vacuumhull(**corners, hue=names, tag=True, legend=False, ax=bare_axes())
    ax.figure.canvas.draw()
    assert [len(d.parts["leader"].get_xdata()) for d in drawings(ax)] == [2, 0]


def test_the_heading_takes_a_blank_corner_and_goes_with_its_tags():
    ax = op.ellipseplot(**clusters([(0, 9), (9, 9), (9, 0)]), ax=bare_axes())
    assert_tidy(ax)
    heading = shapely.box(*ax.texts[0].get_window_extent().extents)
    assert not any(heading.intersects(shape_of(drawing)) for drawing in drawings(ax))
    for drawing in drawings(ax):
        drawing.remove()
    assert headings(ax) == []


def test_shapes_that_fill_the_axes_leave_room_for_one_heading_in_a_figure():
    corners = {"x": [0, 9, 9, 0, 10, 19, 19, 10], "y": [0, 0, 9, 9] * 2, "name": [*"aaaabbbb"]}
    _, axes = plt.subplots(ncols=2, figsize=(6, 2.5))
    for ax in axes:
        op.mcpplot(corners, x="x", y="y", hue="name", coverage=1, tag=True, ax=ax)
    assert [headings(ax) for ax in axes] == [["Groups: name"], []]
    heading = shapely.box(*axes[0].texts[0].get_window_extent().extents)
    assert not any(heading.intersects(shape_of(drawing)) for drawing in drawings(axes[0]))


def pile(**options):
    """Return an axes whose view has changed, so that 24 shapes are too close for all their tags."""
    centers = np.random.default_rng(0).uniform(0, 30, (24, 2))
    ax = op.ellipseplot(**clusters(centers), points="none", ax=bare_axes(5, 4), **options)
    ax.set(xlim=(0, 900), ylim=(0, 900))
    return ax


def test_a_legend_names_the_groups_whose_tags_are_left_out():
    ax = pile()
    assert ax.get_legend() is None
    first = pixels(ax.figure)
    left_out = [drawing.get_label() for drawing in drawings(ax) if not drawing.tag_shown]
    assert legend_texts(ax) == left_out != []
    legend = shapely.box(*ax.get_legend().get_window_extent().extents)
    shown = [drawing for drawing in drawings(ax) if drawing.tag_shown]
    assert not legend.intersects([*map(box_of, shown), *map(leader_of, shown)]).any()
    assert (pixels(pickle.loads(pickle.dumps(ax.figure))) == first).all()

    ax.autoscale()
    ax.figure.canvas.draw()
    assert ax.get_legend() is None


def test_without_a_legend_a_warning_says_that_tags_are_left_out():
    ax = pile(legend=False)
    with pytest.warns(op.DataWarning, match="no room for every tag.*`legend=True`"):
        ax.figure.canvas.draw()
    assert ax.get_legend() is None
    ax.autoscale()
    assert all(drawing.tag_shown for drawing in drawings(ax))
    pile(legend=True, legend_kws={"loc": "upper right", "ncols": 3}).figure.canvas.draw()


def test_a_larger_figure_has_room_for_the_tags_that_were_left_out():
    centers = np.random.default_rng(0).uniform(0, 30, (16, 2))
    ax = op.ellipseplot(**clusters(centers), legend=False, ax=bare_axes(0.8, 0.6))
    with pytest.warns(op.DataWarning, match="no room for every tag.*Enlarge the figure"):
        ax.figure.canvas.draw()
    ax.figure.set_size_inches(5, 4)
    assert all(drawing.tag_shown for drawing in drawings(ax))


def test_zooming_in_makes_room_for_a_tag_that_was_left_out():
    centers = np.random.default_rng(0).uniform(0, 30, (16, 2))
    ax = op.ellipseplot(**clusters(centers), legend=False, ax=bare_axes(0.8, 0.6))
    with pytest.warns(op.DataWarning, match="no room for every tag.*zoom in"):
        ax.figure.canvas.draw()
    unnamed = next(drawing for drawing in drawings(ax) if not drawing.tag_shown)
    x, y = unnamed.stats.center
    ax.set(xlim=(x - 2, x + 2), ylim=(y - 2, y + 2))
    assert unnamed.tag_shown


def test_the_usual_legend_stays_where_a_small_one_has_no_room():
    _, ax = plt.subplots(figsize=(2, 1.5))
    names = [f"Group {i}" for i in range(30)]
    op.ellipseplot(**clusters(np.zeros((30, 2))), legend_kws={"loc": (1, 0)}, ax=ax)
    ax.figure.savefig(io.BytesIO())
    assert legend_texts(ax) == names
