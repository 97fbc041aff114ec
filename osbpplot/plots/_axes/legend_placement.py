"""Making room for a legend where even its best place would cover data."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.path import Path

from ..._core.types import Floats
from ...artists._base.composite import Composite
from .margins import find_margins, margin_legend
from .setup import is_map

# An axis is lengthened by at most this factor; a legend that needs more goes beside the axes.
_MOST_GROWTH = 1.4
_CORNERS = ((1, 1), (0, 1), (1, 0), (0, 0))


def keep_clear(ax: Axes, make: Callable[..., Legend]) -> Legend:
    """Return a legend from ``make(**placement)`` that covers no data, where that can be done."""
    if (legend := margin_legend(ax, make)) is not None:
        return legend
    siblings = {*ax.get_shared_x_axes().get_siblings(ax), *ax.get_shared_y_axes().get_siblings(ax)}
    shared = siblings - {ax, *(find_margins(ax) or ())}
    # seaborn's grids share their axes, and discard the legends of single panels.
    if shared or mpl.rcParams["legend.loc"] not in ("best", 0):
        return make()
    ax.apply_aspect()
    if ax.name == "3d":
        return _beside(ax, make, left=1.06)  # beyond the name of the z axis
    size = np.array(make(loc="upper right").get_window_extent().size)
    room = (size + 10 * ax.figure.dpi / 72) / ax.bbox.size
    free = [] if is_map(ax) else [ax.get_autoscalex_on(), ax.get_autoscaley_on()]
    for growth, corner, axis in _growths(_ink(ax), room) if (room < 0.8).all() else []:
        if growth <= 1:
            return make()
        if growth <= _MOST_GROWTH and free and free[axis]:
            _lengthen(ax, axis, corner[axis], growth)
            return make()
    if find_margins(ax):
        return make()
    return _beside(ax, make)


def _beside(ax: Axes, make: Callable[..., Legend], left: float = 1) -> Legend:
    """Return a legend to the right of the axes, in smaller type if it would crowd them out."""
    usual = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points()
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (left, 1), "frameon": False}
    for scale in (1, 0.85, 0.7):
        if scale < 1:
            place |= dict.fromkeys(("fontsize", "title_fontsize"), usual * scale)
            place |= {"labelspacing": 0.3, "handlelength": 1.6, "columnspacing": 1}
        columns = math.ceil(make(**place).get_window_extent().height / ax.bbox.height)
        legend = make(**place, ncols=columns)
        if legend.get_window_extent().width < 0.45 * ax.bbox.width:
            break
    narrow(ax, legend)
    return legend


def _ink(ax: Axes) -> Floats:
    """Return places that are drawn on, as fractions of the axes."""
    places = [np.empty((0, 2))]
    for artist in ax.get_children():
        if isinstance(artist, Composite) and len(path := artist.get_path()):
            vertices = artist.get_transform().transform(path.vertices)
            edge = np.flatnonzero(np.asarray(path.codes)[1:] != Path.MOVETO)
            places.append(vertices)
            places.append(np.linspace(vertices[edge], vertices[edge + 1], 12).reshape(-1, 2))
        elif isinstance(artist, PathCollection) and len(np.asarray(artist.get_offsets())):
            places.append(artist.get_offset_transform().transform(np.asarray(artist.get_offsets())))
    fractions = ax.transAxes.inverted().transform(np.nan_to_num(np.vstack(places), nan=-1e9))
    return fractions[((fractions >= 0) & (fractions <= 1)).all(axis=1)]


def _growths(ink: Floats, room: Floats) -> list[tuple[float, tuple[int, int], int]]:
    """Return the factor by which each axis must grow to free each corner, the least first."""
    choices = []
    for corner, axis in product(_CORNERS, (0, 1)):
        towards = np.where(corner, ink, 1 - ink)
        in_the_way = towards[towards[:, 1 - axis] > 1 - room[1 - axis], axis]
        choices.append((in_the_way.max(initial=0) / (1 - room[axis]), corner, axis))
    return sorted(choices)


def _lengthen(ax: Axes, axis: int, upwards: int, growth: float) -> None:
    """Extend the data limits, and not the view, so that autoscaling stays on."""
    place = [0.5, 0.5]
    beyond = growth - 1 - 0.7 * ax.margins()[axis]  # type: ignore[index]
    place[axis] = 1 + beyond if upwards else -beyond
    ax.update_datalim([(ax.transAxes - ax.transData).transform(place)], axis == 0, axis == 1)
    ax.autoscale_view()


def narrow(ax: Axes, legend: Legend) -> None:
    """Take the legend's width from the axes, as a colour bar does, if no layout engine will."""
    figure, spec = ax.figure, ax.get_subplotspec()
    if spec is None or getattr(figure.figure, "get_layout_engine", lambda: None)() is not None:
        return
    cell = spec.get_position(figure)  # type: ignore[arg-type]
    needed = (legend.get_window_extent().x1 - ax.bbox.x1) / figure.bbox.width
    spare = 0.8 * (1 - cell.x1) if spec.is_last_col() else 0
    width = max(cell.width - max(needed - spare, 0), 0.4 * cell.width)
    ax.set_position((cell.x0, cell.y0, width, cell.height))
    ax.set_in_layout(True)
