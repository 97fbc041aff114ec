"""Piled-up groups keep their inner shapes and centres in sight."""

import io
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgba

import osbpplot as op
from tests.support import drawings, pixels


@pytest.mark.usefixtures("no_ticks")
def test_coinciding_centres_all_stay_visible(plot, name, rng, ax):
    points, colors = np.tile(rng.normal(size=(60, 2)), (3, 1)), ["red", "lime", "blue"]
    shown = {"show_center": True} if name == "vacuumhull" else {}
    ax.figure.set_dpi(100)
    plot(points, hue=np.repeat(list("abc"), 60), palette=colors, legend=False, ax=ax, **shown)
    image = pixels(ax.figure)[::-1]
    x, y = ax.transData.transform(drawings(ax)[0].stats.center).astype(int)
    near = image[y - 16 : y + 17, x - 16 : x + 17].reshape(-1, 3)
    for drawing in drawings(ax):
        own = 255 * np.array(drawing.parts["center"].get_markerfacecolor()[:3])
        assert (np.abs(near - own).max(axis=1) < 25).sum() >= 5


@pytest.mark.usefixtures("no_ticks")
def test_close_centres_keep_one_size(plot, name, rng, ax):
    points = np.tile(rng.normal(size=(40, 2)), (4, 1)) + np.repeat([0, 0.02, 0.1, 3], 40)[:, None]
    shown = {"show_center": True} if name == "vacuumhull" else {}
    plot(points, hue=np.repeat(list("abcd"), 40), legend=False, ax=ax, **shown)
    ax.figure.canvas.draw()
    assert len({drawing.parts["center"].get_markersize() for drawing in drawings(ax)}) == 1


@pytest.mark.parametrize("scale", [0.15, 0.03])
def test_a_centre_leaves_a_small_shape_in_sight(scale, rng, ax):
    cloud = rng.normal(size=(60, 2))
    points = np.vstack([cloud, scale * cloud + 5])
    ax.figure.set_dpi(150)
    op.bagplot(points, hue=np.repeat(["wide", "tight"], 60), legend=False, ax=ax)
    wide, tight = (drawing.parts for drawing in drawings(ax))
    tight["inner"].set_edgecolor("red")

    def red():
        return (pixels(ax.figure) == (255, 0, 0)).all(axis=2).sum()

    with_centre = red()
    assert wide["center"].get_markersize() == tight["center"].get_markersize() < 7.5
    tight["center"].set_visible(False)
    assert with_centre >= 0.95 * red() > 0


def test_centres_regain_their_size_on_zooming_in_and_keep_the_users(rng, ax):
    op.bagplot(rng.normal(size=(90, 2)), hue=np.tile(list("abc"), 30), legend=False, ax=ax)
    centers = [drawing.parts["center"] for drawing in drawings(ax)]
    centers[0].set_markersize(12)
    for limit, size in ((100, 4.5), (0.5, 7.5)):
        ax.set(xlim=(-limit, limit), ylim=(-limit, limit))
        ax.figure.canvas.draw()
        assert [center.get_markersize() for center in centers] == [12, size, size]


@pytest.mark.parametrize(("points_apart", "share"), [(4.5, 0.7), (7, 0.97)])
def test_centres_shrink_to_leave_each_other_in_sight(points_apart, share, rng, ax):
    cloud = rng.normal(size=(60, 2))
    ax.figure.set_dpi(200)
    ax.set(xlim=(-3, 3), ylim=(-3, 3))
    shift = points_apart * 6 / (ax.bbox.width * 72 / 200)
    points = np.vstack([cloud, np.add(cloud, (shift, 0))])
    op.bagplot(points, hue=np.repeat(list("ab"), 60), legend=False, ax=ax)
    lower, upper = (drawing.parts["center"] for drawing in drawings(ax))
    assert lower.get_markerfacecolor() == to_rgba("C0")
    lower.set_markerfacecolor("red")
    seen = (pixels(ax.figure) == (255, 0, 0)).all(axis=2).sum()
    upper.set(markerfacecolor="none", markeredgewidth=0)
    assert seen > share * (pixels(ax.figure) == (255, 0, 0)).all(axis=2).sum()


def test_caps_show_the_ends_of_a_bar_that_lies_under_another(rng, ax):
    cloud = rng.normal(size=(60, 2))
    cloud -= cloud.mean(axis=0)
    ax.figure.set_dpi(200)
    style = {"palette": ["red", "blue"], "marginals": None, "legend": False}
    op.chplot(np.vstack([cloud, 2 * cloud]), hue=np.repeat(list("ab"), 60), **style, ax=ax)
    image = pixels(ax.figure)[::-1]
    ends = drawings(ax)[0].stats.cross.geoms[0].coords
    for x, y in ax.transData.transform(ends).astype(int):
        assert image[y, x, 0] < 50
        assert image[y + 5, x, 2] < 50 > image[y - 5, x, 2]


def nested_squares(ax):
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    style = {"palette": ["blue", "red"], "marginals": None, "legend": False, "linewidth": 4}
    op.chplot(np.vstack([square, 2 * square]), hue=np.repeat(list("ab"), 4), **style, ax=ax)


def test_an_outline_keeps_its_colour_under_a_later_fill(ax):
    nested_squares(ax)
    image = pixels(ax.figure)[::-1]
    x, y = ax.transData.transform((1, 0.7)).astype(int)
    assert tuple(image[y, x]) == (0, 0, 255)


def test_a_vector_file_has_all_fills_before_the_outlines(ax):
    nested_squares(ax)
    ax.figure.savefig(svg := io.StringIO(), format="svg")
    painted = re.findall(r"(fill|stroke): #(?:0000ff|ff0000)", svg.getvalue())
    assert painted == ["fill", "fill", "stroke", "stroke", "fill", "fill"]  # the last are centres


@pytest.mark.parametrize(
    ("gap", "grouping", "share"), [(9, "hue", 1), (0, "hue", 0.15), (0, "units", 0.85)]
)
def test_fills_pale_where_two_colours_would_mix(gap, grouping, share, rng, ax):
    cloud = rng.normal(size=(60, 2))
    op.bagplot(cloud, ax=ax)
    op.bagplot(np.vstack([cloud, cloud + gap]), **{grouping: np.repeat(list("ab"), 60)}, ax=ax)
    alone, first, _ = (drawing.parts["inner"].get_facecolor()[3] for drawing in drawings(ax))
    assert first / alone == pytest.approx(share, abs=0.01)


def contrast_on_white(color):
    """Return the contrast ratio of the Web Content Accessibility Guidelines."""
    shown = color[3] * np.array(color[:3]) + 1 - color[3]
    linear = np.where(shown <= 0.04045, shown / 12.92, ((shown + 0.055) / 1.055) ** 2.4)
    return 1.05 / (linear @ (0.2126, 0.7152, 0.0722) + 0.05)


@pytest.mark.parametrize("levels", [list("abcdefghij"), range(10)], ids=["palette", "ramp"])
def test_outlines_in_a_pile_can_be_printed(levels, rng, ax):
    op.quelplot(rng.normal(size=(400, 2)), hue=np.repeat(levels, 40), legend=False, ax=ax)
    edges = [drawing.parts["outer"].get_edgecolor() for drawing in drawings(ax)]
    assert min(map(contrast_on_white, edges)) > 1.8


def test_many_outliers_shrink_fade_and_lie_under_the_outlines(rng, ax):
    def first(n):
        ax.clear()
        return drawings(op.mcpplot(rng.normal(size=(n, 2)), hue=np.arange(n) % 2, ax=ax))[0].parts

    few, many = first(200), first(60_000)
    assert many["outlier"].get_zorder() < many["outer"].get_zorder()
    assert many["outlier"].get_markersize() < 0.5 * few["outlier"].get_markersize()
    assert many["outlier"].get_markerfacecolor()[3] < 0.5 < few["outlier"].get_markerfacecolor()[3]


def test_outer_shapes_recede_in_a_pile_unless_styled(rng, ax):
    def first(groups, **style):
        ax.clear()
        hue = (np.arange(80 * groups) % groups).astype(str)
        return drawings(op.quelplot(rng.normal(size=(len(hue), 2)), hue=hue, ax=ax, **style))[
            0
        ].parts

    alone, pair, pile = first(1), first(2), first(7)
    fills = [parts["outer"].get_facecolor()[3] for parts in (alone, pair, pile)]
    assert fills[2] < fills[1] < 0.5 * fills[0]
    assert pile["outer"].get_linewidth() < 0.7 * pair["outer"].get_linewidth()
    assert pile["inner"].get_edgecolor()[3] == pair["inner"].get_edgecolor()[3]
    styled = first(7, linewidth=2, edgecolor="k")["outer"]
    assert (styled.get_linewidth(), styled.get_edgecolor()[3]) == (2, pytest.approx(0.85))


def test_an_outline_that_is_all_there_is_keeps_its_width(rng, ax):
    points, hue = rng.normal(size=(480, 2)), (np.arange(480) % 6).astype(str)
    pile = drawings(op.vacuumhull(points, hue=hue, ax=ax))[0].parts["outer"]
    alone = drawings(op.vacuumhull(points, ax=ax))[-1].parts["outer"]
    assert pile.get_linewidth() == alone.get_linewidth()
    assert pile.get_edgecolor()[3] == alone.get_edgecolor()[3]


def test_fills_do_not_depend_on_the_order_of_the_rows(rng):
    group = np.arange(600) % 2
    points = rng.normal(size=(600, 2)) + 1.6 * np.outer(group, (1, 0))
    fills = []
    for rows in np.arange(600), rng.permutation(600):
        ax = op.bagplot(points[rows], hue=group[rows], ax=plt.figure().gca())
        fills.append(ax.findobj(op.artists.StatsArtist)[0].parts["inner"].get_facecolor())
    alone = op.bagplot(points[group == 0], ax=plt.figure().gca()).findobj(op.artists.StatsArtist)
    assert fills[0] == fills[1]
    assert fills[0][3] < alone[0].parts["inner"].get_facecolor()[3]
