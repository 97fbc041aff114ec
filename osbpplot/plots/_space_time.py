"""The space-time box plot."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .._core.types import Floats
from ..artists._space_time import Corridor, places_in_cube
from ..frames._input.table import Group
from ._axes.scales import log_scales_of
from ._axes.setup import clear_cube_labels, describe_axis, east_per_north, existing_axes
from ._axes.ticks import StackedDateFormatter
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot

# The short side of a geographic floor is at least this share of the long one.
_NARROWEST_FLOOR = 0.55
# Layout engines leave no room for the label of a z axis, so the cube is drawn at this zoom. A long
# floor shrinks it further, by this power of its longer side. Both were chosen by eye.
_ZOOM = 0.8
_SHRINKING_POWER = 0.3
# In points, by the kind of times: the gap before their tick labels, of which dates are the longest.
_TICK_PADS = {"number": 4, "timedelta": 6, "datetime": 9}
# The label of the times stands this many of those gaps from the axis.
_PADS_TO_THE_LABEL = 2.8


class _CubePlot(ShapePlot):
    """The shared path, with a third axis."""

    def _find_axes(self) -> Axes | None:
        ax = existing_axes(self.given.ax, in_3d=True)
        if log_scales_of(ax) or self.given.log_scale or self.given.xscale or self.given.yscale:
            raise ValueError(
                "A space-time box plot needs linear axes, and takes no `log_scale`, `xscale` or "
                "`yscale`."
            )
        return ax

    def draw(self) -> Axes:
        ax: Any = self.ax or plt.gcf().add_subplot(projection="3d")
        had_data = ax.has_data()
        self.identify(ax)
        for argument, axis in (("x", ax.xaxis), ("y", ax.yaxis), ("t", ax.zaxis)):
            describe_axis(axis, self.table.variables[argument])
        if not had_data:
            self._make_room_for_times(ax)
        corridors = [self._corridor(steps) for steps in self.tracks() if len(steps) > 1]
        for artist in (*corridors, *self.drawings.values()):
            ax.add_artist(artist)
        if self.drawings:
            places = np.vstack([places_in_cube(drawing) for drawing in self.drawings.values()])
            ax.auto_scale_xyz(*places.T, had_data)
        if not had_data:
            clear_cube_labels(ax)
        if self.fitted.geographic or not had_data:
            floor = _true_floor(ax) if self.fitted.geographic else (1, 1)
            ax.set_box_aspect((*floor, 0.9), zoom=_ZOOM / max(floor) ** _SHRINKING_POWER)
        return ax

    def _make_room_for_times(self, ax: Any) -> None:
        time = self.table.variables["t"]
        if time.kind == "datetime":
            ax.zaxis.set_major_formatter(
                StackedDateFormatter(ax.zaxis.get_major_locator(), time.tz)
            )
        ax.set_zmargin(ax.margins()[1])  # matplotlib 3.8 leaves none
        pad = _TICK_PADS[time.kind]
        ax.zaxis.set_tick_params(pad=pad)
        ax.zaxis.labelpad = _PADS_TO_THE_LABEL * pad

    def _corridor(self, steps: list[Group]) -> Corridor:
        results = [self.fitted.results[step.key] for step in steps]
        color = self.drawings[steps[-1].key].get_color()
        return Corridor(results, color, fill=self.given.fill, **self._link_style())


def _true_floor(ax: Any) -> Floats:
    """Return the sides of a floor with one scale for east and north, and set the limits to it."""
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    ground = np.array([east_per_north(limits[1]), 1])
    lengths = np.abs(limits[:, 1] - limits[:, 0]) * ground
    sides = np.maximum(lengths, _NARROWEST_FLOOR * lengths.max())
    middles = limits.mean(axis=1, keepdims=True)
    x, y = middles + (limits - middles) * (sides / lengths)[:, None]
    ax.set_xlim(*x, auto=None)
    ax.set_ylim(*y, auto=None)
    return sides / sides.mean()


@plot_function(
    "ostbp",
    without=("log_scale", "xscale", "yscale", "notch", "tag", "tag_position"),
)
def ostbpplot(**kwargs: Any) -> Axes:
    """Draw a space-time box plot for each group, on 3-D axes with time upwards.

    Each box is an oriented spatial box plot of the positions, as tall as the same share of the
    times. Positions that are out in space, early or late are drawn singly.

    Parameters
    ----------
    x, y : column name or vector
        The positions.
    t : column name or vector
        Their times: numbers, timedeltas, or datetimes with or without a time zone.
    connect : bool, default False
        Join the boxes of consecutive `units` into a corridor.
    inner_kws, outer_kws : dict, optional
        Patch properties of the box and the fence.
    ax : Axes3D, optional
        Where to draw; the current axes by default, and new ones if there are none.
    **kwargs
        Patch properties of the whole shape, such as `alpha` or `linewidth`.

    Returns
    -------
    mpl_toolkits.mplot3d.axes3d.Axes3D

    Examples
    --------
    >>> ax = op.ostbpplot(penguins, x="bill_length_mm", y="bill_depth_mm", t="year", hue="species")
    """
    return _CubePlot("ostbp", **kwargs).run()
