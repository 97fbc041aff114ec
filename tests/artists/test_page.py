"""What a page knows of an axes, and the labels that ask it for room."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

import osbpplot as op
from osbpplot.artists._text.page import Page
from osbpplot.artists._text.writing import Writing

from ..support import bare_axes, drawings


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: ax.plot([-1, 2], [0.1, 0.1]),
        lambda ax: ax.scatter([0.1], [0.1]),
        lambda ax: op.mcpplot(np.array([(-1, 1.2), (1.2, -1), (0.6, 0.6)]), coverage=1, ax=ax),
    ],
)
def test_a_corner_is_blank_until_something_is_drawn_in_it(draw):
    ax = bare_axes()
    ax.set(xlim=(0, 1), ylim=(0, 1))
    lower_left = np.append([0, 0], 0.2 * Page(ax).size)
    assert Page(ax).is_blank(lower_left)
    draw(ax)
    assert not Page(ax).is_blank(lower_left)
    assert Page(ax).is_blank(lower_left + np.tile(0.8 * Page(ax).size, 2))


@pytest.mark.parametrize("obstacle", ["marker", "text"])
def test_an_outliers_label_keeps_off_other_markers_and_the_users_text(rng, obstacle):
    ax = bare_axes()
    points = np.vstack([rng.normal(size=(50, 2)), (8, 0), (9.2 if obstacle == "marker" else 0, 0)])
    op.bagplot(points, outlier_labels=[""] * 50 + ["far out", ""], ax=ax)
    ax.set(xlim=(-5, 15), ylim=(-5, 5))
    if obstacle == "text":
        ax.text(9.2, 0, "X", ha="center", va="center")
    ax.figure.canvas.draw()
    (label,) = drawings(ax)[0].parts["outlier_label"].placed
    assert not shapely.box(*label.box).contains(shapely.Point(ax.transData.transform((9.2, 0))))


def test_threads_that_measure_text_at_once_get_the_sizes_of_one_alone():
    def sizes(fontsize, digit):
        text = Writing(fontsize=fontsize, fontweight="bold" if fontsize % 2 else "normal")
        return [text._half_size(f"Group {digit}{number}") for number in range(10, 30)]

    fontsizes = [7, 10, 15, 22]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(sizes, fontsizes, "1" * 4))
    finally:
        sys.setswitchinterval(interval)
    # All digits are equally wide. Another one keeps matplotlib from answering from its cache.
    alone = [sizes(fontsize, "7") for fontsize in fontsizes]
    np.testing.assert_allclose(together, alone, atol=0.01)
