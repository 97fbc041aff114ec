"""Choosing the axes, and setting its labels, ticks and limits."""

import datetime as dt
import math
from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.dates import ConciseDateFormatter

from ...artists._base.composite import Composite
from ...artists._base.paths import dots, joined
from ...frames._input.numbers import Variable
from .literal import literal
from .ticks import RoomyDateLocator, space_ticks
from .time_units import DurationUnit, show_durations

# At a pole a degree of longitude has no length, and a map would have no width.
_HIGHEST_LATITUDE = 89


def existing_axes(ax: Axes | None, in_3d: bool = False) -> Axes | None:
    """Return the axes that will be drawn on, without making one: the input may yet be refused."""
    if ax is None:
        if not (plt.get_fignums() and plt.gcf().axes):
            return None
        ax = plt.gca()
    if not isinstance(ax, Axes):
        raise ValueError(f"`ax` must be one matplotlib Axes, not a {type(ax).__name__}.")
    if in_3d and ax.name != "3d":
        raise ValueError(
            '`ax` (or the current axes) must be 3-D, as from `plt.subplot(projection="3d")`.'
        )
    if not in_3d and ax.name == "3d":
        raise ValueError("This plot needs 2-D axes, but `ax` (or the current axes) is 3-D.")
    return ax


def describe_axis(axis: Axis, variable: Variable) -> None:
    """Give an axis the variable's name, unless it has a label, and ticks that suit times."""
    if variable.name is not None and not axis.get_label_text():
        # As in seaborn, the inner panels of a grid have their labels but do not show them.
        tick = axis.get_major_ticks(1)[0]
        shown = tick.label1.get_visible() or tick.label2.get_visible()
        axis.set_label_text(literal(variable.name), visible=shown)
    if variable.kind == "datetime" and not axis.have_units():
        zone = variable.tz or dt.UTC
        axis.axis_date(zone)
        locator = RoomyDateLocator(tz=zone, minticks=4, maxticks=9)
        if axis.isDefault_majloc:
            axis.set_major_locator(locator)
        if axis.isDefault_majfmt:
            axis.set_major_formatter(ConciseDateFormatter(locator, tz=zone))
    elif variable.kind == "timedelta":
        if not axis.have_units():
            show_durations(axis, DurationUnit())
    elif axis.axes.name == "3d":
        space_ticks(axis, most=5)
    elif axis is axis.axes.xaxis:
        space_ticks(axis)


def clear_cube_labels(ax: Any) -> None:
    """Move the x and y labels of 3-D axes clear of long tick labels, which matplotlib does not."""
    for axis in (ax.xaxis, ax.yaxis):
        texts = axis.get_major_formatter().format_ticks(axis.get_majorticklocs())
        # Beyond three characters, each needs more room. The pads are in points, set by eye.
        if (extra := max(map(len, texts), default=0) - 3) >= 0:
            axis.set_tick_params(pad=3.5 + extra)
            axis.labelpad = max(axis.labelpad, 6 + 4.5 * extra)


def add_drawings(ax: Axes, artists: Iterable[Composite]) -> None:
    """Add artists and make room for them."""
    corners = [np.empty((0, 2))]
    nothing = joined([])
    for artist in artists:
        # `ax.relim` counts only artists that came by `add_patch`, but `add_patch` measures a path
        # slowly, vertex by vertex. So the artist has an empty path while it is added, and the
        # limits are updated below. An empty path cannot pass an affine transform, hence one vertex.
        footprint = artist.get_path()
        first = np.asarray(footprint.vertices)[:1]
        artist.set_path(dots(first) if artist.is_transform_set() else nothing)
        (ax.add_patch if len(footprint) else ax.add_artist)(artist)
        artist.set_path(footprint)
        transform = artist.get_data_transform()
        vertices = np.asarray(artist.get_path().vertices)
        if transform is ax.transData:  # the usual case, for which the next test is slow
            corners.append(vertices)
        elif len(vertices) and transform.contains_branch(ax.transData):
            corners.append((transform - ax.transData).transform(vertices))
    ax.update_datalim(np.vstack(corners))
    ax.autoscale_view()


def is_map(ax: Axes | None) -> bool:
    """Say whether the axes is cartopy's, which has a projection and an aspect of its own."""
    return hasattr(ax, "coastlines")


def east_per_north(latitudes: np.ndarray) -> float:
    """Return the length of a degree of longitude over that of one of latitude, mid-map."""
    middle = (latitudes.min() + latitudes.max()) / 2
    return math.cos(math.radians(min(abs(middle), _HIGHEST_LATITUDE)))
