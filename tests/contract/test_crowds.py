"""Piled-up groups keep their inner shapes and centres in sight."""

import numpy as np
import pytest

import osbpplot as op
from tests.support import drawings, pixels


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


def test_centres_that_a_far_outlier_pushes_together_stay_visible(rng, ax):
    cloud = rng.normal(size=(60, 2))
    points = np.vstack([cloud, cloud + np.array([0.2, 0]), (300, 300)])
    ax.figure.set_dpi(100)
    op.bagplot(points, hue=["a"] * 60 + ["b"] * 61, palette=["red", "blue"], legend=False, ax=ax)
    lower = drawings(ax)[0].parts["center"]
    with_it = pixels(ax.figure).astype(int)
    lower.set_visible(False)
    changed = np.abs(with_it - pixels(ax.figure)).max(axis=2) > 25
    own = 255 * np.array(lower.get_markerfacecolor()[:3])
    assert (np.abs(with_it[changed] - own).max(axis=1) < 25).sum() >= 20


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

    pair, pile = first(2), first(7)
    assert pile["outer"].get_edgecolor()[3] < 0.5 * pair["outer"].get_edgecolor()[3]
    assert pile["inner"].get_edgecolor()[3] == pair["inner"].get_edgecolor()[3]
    styled = first(7, linewidth=2, edgecolor="k")["outer"]
    assert (styled.get_linewidth(), styled.get_edgecolor()[3]) == (2, pytest.approx(0.85))


def test_an_outline_that_is_all_there_is_keeps_its_width(rng, ax):
    points, hue = rng.normal(size=(480, 2)), (np.arange(480) % 6).astype(str)
    pile = drawings(op.vacuumhull(points, hue=hue, ax=ax))[0].parts["outer"]
    alone = drawings(op.vacuumhull(points, ax=ax))[-1].parts["outer"]
    assert pile.get_linewidth() == alone.get_linewidth()
    assert pile.get_edgecolor()[3] == alone.get_edgecolor()[3]
