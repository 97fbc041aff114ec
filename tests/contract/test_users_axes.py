"""What the user has set on the axes stays."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.ticker import FixedLocator, PercentFormatter
from mpl_toolkits.axes_grid1 import make_axes_locatable

import osbpplot as op


@pytest.mark.every_plot(but=["ostbpplot"])
@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.shared_path
def test_a_log_scale_keeps_the_users_ticks(plot, scale, df, ax):
    ax.set_yscale(scale)
    locator, formatter = FixedLocator([15, 20]), PercentFormatter()
    ax.yaxis.set(major_locator=locator, major_formatter=formatter)
    plot(df, x="a", y="b", log_scale=True, ax=ax)
    assert ax.get_yscale() == "log"
    assert ax.yaxis.get_major_locator() is locator
    assert ax.yaxis.get_major_formatter() is formatter


def test_the_colour_bar_of_a_twin_stands_beyond_the_margins(df, ax):
    twin = op.chplot(df, x="a", y="b", ax=ax).twinx()
    bar = make_axes_locatable(twin).append_axes("right", "5%", pad=0.1)
    ax.figure.canvas.draw()
    top, right, _ = op.margins(ax)
    assert right.bbox.x1 < bar.bbox.x0
    assert twin.bbox.intervalx == pytest.approx(top.bbox.intervalx)


def test_tight_layout_sees_a_colour_bar_before_any_draw(df):
    sizes = []
    for drawn in (False, True):
        ax = op.chplot(df, x="a", y="b", ax=plt.subplots()[1])
        make_axes_locatable(ax).append_axes("right", "5%", pad=0.1)
        if drawn:
            ax.figure.canvas.draw()
        ax.figure.tight_layout()
        sizes.append(ax.get_position(original=True).size)
    assert sizes[0] == pytest.approx(sizes[1], rel=0.03)


def test_a_legend_too_large_for_any_place_still_shows_every_entry(df):
    ax = plt.figure(figsize=(3.3, 2.8)).subplots()
    op.chplot(df, x="a", y="b", hue=[f"level {i}" for i in np.arange(120) % 30], ax=ax)
    ax.figure.canvas.draw()
    corners = [text.get_window_extent().max for text in ax.get_legend().get_texts()]
    assert (np.max(corners, axis=0) <= ax.figure.bbox.max).all()
