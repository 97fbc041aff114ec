"""Frequency polygons or densities of each hue level, in the margins of an axes."""

from collections.abc import Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..._core.types import Floats, Keywords
from ...artists._base.colors import theme_of
from ...artists._base.key import line_like
from ...artists._base.output import mixed_with, vector_format
from ...artists._base.shape_patch import on_scale
from ...artists._base.styled import Layer, StyledArtist
from ...artists._hull import HullArtist
from ...frames._plane import ScalePlane
from ...stats._base.interface import space_of
from ...stats._numeric.frequencies import common_edges, density_curve, frequency_polygon
from .literal import literal
from .margins import margins
from .time_units import TimeUnits

# More tinted areas than this only add up to grey.
_MOST_FILLED = 4
# The most opacity for the tints of several levels. They overlap even where the outlines do not.
_SHARED_TINT = 0.06
# A margin is this much taller than its highest curve, so that the line is not clipped.
_HEADROOM = 1.06
# In font sizes. The scale of a thinner margin needs smaller type, and has room for one label.
_SMALL_MARGIN = 4.3


class _Curve(Line2D):
    """A line whose heights are shares per `bin_width`, so that later calls can match it.

    `has_those_bins` is false for a kernel density, and for a polygon with bins of another width.
    """

    bin_width: float
    has_those_bins: bool


class _Tint(Polygon):
    """The area under a curve. In EPS, which has no transparency, it is mixed with the ground."""

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        shown: Any = self
        if vector_format(self) == "eps":
            shown = mixed_with(self, theme_of(shown.axes).background)
        Polygon.draw(shown, renderer)


def line_style(argument: str, style: Any) -> Keywords:
    """Return checked line properties under their full names."""
    if style is not None and not isinstance(style, Mapping):
        raise ValueError(f"`{argument}` must be a dictionary, not {style!r}.")
    trial = StyledArtist(Line2D([], []), Layer.LINE)
    trial.restyle(argument, style or {})
    return trial.style


def draw_marginals(
    ax: Axes,
    levels: list[list[HullArtist]],
    times: TimeUnits,
    *,
    bandwidth_power: float | None,
    ratio: float,
    style: Keywords,
) -> None:
    """Draw a curve in both margins for each level, which is a list of drawings.

    The curve is a frequency polygon, or with a `bandwidth_power` a kernel density.
    """
    # The curves are taken on the scales of the fit. A map's plane is not that of its axes.
    space = space_of(levels[0][0].stats)
    if not isinstance(space, ScalePlane):
        space = ScalePlane()
    clouds = [space.forward(np.vstack([d.stats.points for d in level])) for level in levels]
    panels = margins(ax, ratio)[:2]
    for axis, panel in enumerate(panels):
        groups = [np.sort(cloud[:, axis]) for cloud in clouds]
        edges = common_edges(groups)
        width = edges[1] - edges[0]
        # Heights are on the scale of an earlier call's curves, if there are any.
        unit = next((line.bin_width for line in panel.lines if isinstance(line, _Curve)), width)
        for values, level in zip(groups, levels, strict=True):
            if bandwidth_power is None:
                places, shares = frequency_polygon(values, edges)
            else:
                places, shares = density_curve(values, edges, bandwidth_power)
            vertices = space.inverse(np.column_stack([places, places]))
            vertices[:, axis] = times.on_axis("xy"[axis], vertices[:, axis])
            vertices[:, 1 - axis] = shares * (unit / width)
            vertices = vertices[on_scale(panel, vertices)]
            curve = _Curve(*vertices.T, **line_like(level[-1].parts["outer"]) | style)
            curve.bin_width = unit
            curve.has_those_bins = bandwidth_power is None and unit == width
            panel.add_line(curve)
            if len(levels) <= _MOST_FILLED:
                _tint(panel, axis, vertices, curve, level[-1], alone=len(levels) == 1)

    top, right = panels
    height = _HEADROOM * max(top.dataLim.y1, right.dataLim.x1)
    top.set_ylim(0, height)
    right.set_xlim(0, height)
    ax.autoscale_view()


def explain_heights(ax: Axes, asked: bool) -> None:
    """Say in both margins what the height of a curve is, if `asked` now or by an earlier call."""
    top, right, _ = margins(ax)
    shares = literal("% of group")
    if not (asked or right.get_xlabel() == shares):
        return
    curves = [line for line in (*top.lines, *right.lines) if isinstance(line, _Curve)]
    are_shares = all(curve.has_those_bins for curve in curves)
    em = mpl.rcParams["font.size"] * ax.figure.dpi / 72
    is_small = min(top.bbox.height, right.bbox.width) < _SMALL_MARGIN * em
    size = "x-small" if is_small else "small"
    _, height = top.get_ylim()
    round_shares = MaxNLocator(4, steps=[1, 2, 5]).tick_values(0, height) if are_shares else []
    # A tick at 0 would touch the labels of the main panel.
    ticks = [share for share in round_shares if 0 < share <= height]
    # Three labels would touch each other under a margin that a key has narrowed.
    stride = 2 if len(ticks) > 2 else 1
    for axis, side in ((top.yaxis, "left"), (right.xaxis, "bottom")):
        axis.set_ticks(ticks[-1:] if is_small else ticks[::stride])
        axis.set_major_formatter(PercentFormatter(xmax=1, decimals=0, symbol=""))
        axis.set_tick_params(labelsize=size)
        axis.set_label_text(shares if are_shares else "density", fontsize=size)
        axis.set_visible(True)
        axis.axes.spines[side].set_visible(ax.spines[side].get_visible())
    if is_small and are_shares:  # the whole label is longer than the top margin is high
        top.set_ylabel(literal("%"), fontsize=size)


def _tint(
    panel: Axes, axis: int, vertices: Floats, curve: Line2D, drawing: Any, alone: bool
) -> None:
    """Fill the area under a curve as strongly as its outline is filled, or paler among others."""
    if opacity := drawing.parts["outer"].get_facecolor()[3]:
        opacity = opacity if alone else min(opacity, _SHARED_TINT)
        area = np.vstack([vertices, vertices[[-1, 0]]])
        area[-2:, 1 - axis] = 0
        panel.add_artist(_Tint(area, facecolor=(curve.get_color(), opacity), linewidth=0))
