import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import osbpplot as op

LAYOUTS = [None, "tight", "constrained"]


def assert_aligned(ax):
    """Check in pixels that the margins flank the main panel and put each value where it does."""
    if ax.figure.stale:
        ax.figure.canvas.draw()
    top, right, corner = op.margins(ax)
    np.testing.assert_allclose(top.bbox.intervalx, ax.bbox.intervalx)
    np.testing.assert_allclose(right.bbox.intervaly, ax.bbox.intervaly)
    np.testing.assert_allclose(corner.bbox.intervalx, right.bbox.intervalx)
    np.testing.assert_allclose(corner.bbox.intervaly, top.bbox.intervaly)
    assert 0 < top.bbox.y0 - ax.bbox.y1 < 8
    assert 0 < right.bbox.x0 - ax.bbox.x1 < 8
    value = np.mean(ax.get_xlim()), np.mean(ax.get_ylim())
    expected = ax.transData.transform(value)
    assert top.transData.transform(value)[0] == pytest.approx(expected[0])
    assert right.transData.transform(value)[1] == pytest.approx(expected[1])


def test_made_once_and_found_again():
    fig, ax = plt.subplots()
    first = op.margins(ax, ratio=0.6)
    assert op.margins(ax) == first
    assert fig.axes == [ax]
    assert plt.gca() is ax
    assert ax.get_position().width == pytest.approx(0.6 * ax.get_position(original=True).width)


@pytest.mark.parametrize("ratio", [0.5, 0.75, 0.9])
def test_the_panels_fill_the_room_that_the_axes_had(ratio):
    _, ax = plt.subplots()
    cell = ax.get_position()
    corner = op.margins(ax, ratio).corner
    np.testing.assert_allclose(ax.get_position().bounds, (*cell.p0, *(ratio * cell.size)))
    np.testing.assert_allclose(corner.get_position().p1, cell.p1)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_grid_keeps_titles_readable_and_panels_apart(layout):
    fig, axs = plt.subplots(2, 2, figsize=(9, 8), layout=layout)
    for ax in axs.flat[:3]:
        ax.set_title("Before")
        op.margins(ax)
        ax.set_title("After", loc="left")
    for ax in axs.flat[:3]:
        assert_aligned(ax)
        top = op.margins(ax).top
        for title in (text for text in ax.get_children() if isinstance(text, plt.Text)):
            if title.get_text():
                assert title.get_window_extent().y0 >= top.bbox.y1
    boxes = [ax.get_tightbbox() for ax in axs.flat]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(fig.bbox.contains(*box.p0) and fig.bbox.contains(*box.p1) for box in boxes)
    assert op.margins(axs[1, 0]).top.bbox.y1 == pytest.approx(axs[1, 1].bbox.y1)


@pytest.mark.parametrize("before", [True, False])
def test_log_axes_and_zoom(before):
    fig, ax = plt.subplots()
    if not before:
        op.margins(ax)
    ax.loglog([1, 1000], [2, 500])
    op.margins(ax)
    assert_aligned(ax)
    ax.set(xlim=(30, 5), ylim=(10, 20))
    fig.set_size_inches(4, 7)
    assert_aligned(ax)
    top, right, _ = op.margins(ax)
    assert (top.get_yscale(), right.get_xscale()) == ("linear", "linear")
    assert not any(label.get_visible() for label in top.get_xticklabels(which="both"))


def test_dates():
    _, ax = plt.subplots()
    days = pd.date_range("2020-01-01", periods=50)
    (main,) = ax.plot(days, range(50))
    (above,) = op.margins(ax).top.plot(days, range(50))
    assert_aligned(ax)
    np.testing.assert_array_equal(above.get_xydata(), main.get_xydata())
    assert ax.get_xticklabels()[1].get_text().startswith("2020")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("equalize", [lambda ax: ax.set_aspect(1), lambda ax: ax.axis("equal")])
def test_equal_aspect(layout, equalize):
    _, ax = plt.subplots(layout=layout)
    ax.plot([0, 1], [0, 3])
    op.margins(ax)
    equalize(ax)
    assert_aligned(ax)
    dx, dy = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert dx == pytest.approx(dy)


def test_pickled_figure_finds_its_margins():
    fig, ax = plt.subplots(layout="constrained")
    op.margins(ax).top.plot([1, 2], [3, 4])
    (copy,) = pickle.loads(pickle.dumps(fig)).axes
    copy.set_xlim(-4, 9)
    assert_aligned(copy)
    assert len(op.margins(copy).top.lines) == 1


def test_in_a_subfigure_an_inset_and_beside_a_colorbar():
    left, right = plt.figure(layout="constrained", figsize=(9, 4)).subfigures(1, 2)
    ax = left.subplots()
    corner = op.margins(ax).corner
    bar = left.colorbar(ax.scatter([1, 2], [1, 2], c=[1, 2]))
    assert_aligned(ax)
    assert corner.bbox.x1 < bar.ax.bbox.x0

    host = right.subplots()
    inset = host.inset_axes((0.5, 0.5, 0.5, 0.5))
    corner = op.margins(inset).corner
    assert_aligned(inset)
    np.testing.assert_allclose(corner.bbox.p1, host.bbox.p1)


def test_clearing_the_axes_gives_the_room_back():
    fig, ax = plt.subplots()
    cell = ax.get_position()
    old = op.margins(ax)
    old.top.plot([0, 1000], [0, 1])
    ax.clear()
    fig.canvas.draw()
    np.testing.assert_allclose(ax.get_position().bounds, cell.bounds)
    ax.plot([1, 2], [1, 2])
    assert op.margins(ax).top is not old.top
    assert_aligned(ax)
    assert ax.get_xlim()[1] < 3


@pytest.mark.parametrize("ratio", [0, 1, 1.5, "wide", None])
def test_bad_ratio(ratio):
    _, ax = plt.subplots()
    with pytest.raises(ValueError, match="`ratio` must be a number above 0 and below 1"):
        op.margins(ax, ratio)
    assert not ax.child_axes


def test_needs_one_plain_axes():
    with pytest.raises(ValueError, match="projection 'polar'"):
        op.margins(plt.subplot(projection="polar"))
    with pytest.raises(ValueError, match="one matplotlib Axes, not ndarray"):
        op.margins(plt.subplots(2)[1])
