"""The space-time box plot."""

from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .._core.types import Floats
from ..artists._base.artist import Points, Style
from ..artists._space_time import Corridor, OSTBPArtist
from ..frames._input.table import Group
from ..stats._numeric.rectangles import Rule
from ..stats._osbp import AngleMethod
from ._axes.legend import Legend
from ._axes.setup import clear_cube_labels, cube_axes, describe_axis, east_per_north, log_axes
from ._axes.ticks import StackedDateFormatter
from ._shared.plot import Drawings, ShapePlot


class _CubePlot(ShapePlot):
    """The shared path, with a third axis."""

    def _find_axes(self) -> Axes | None:
        ax = cube_axes(self.arguments["ax"])
        if log_axes(ax, {}):
            raise ValueError("A space-time box plot needs linear axes, but `ax` has a log scale.")
        return ax

    def draw(self, drawings: Drawings) -> Axes:
        ax: Any = self.ax or plt.gcf().add_subplot(projection="3d")
        self.ax, had_data = ax, ax.has_data()
        self.identify(ax, drawings)
        for argument, axis in (("x", ax.xaxis), ("y", ax.yaxis), ("t", ax.zaxis)):
            describe_axis(axis, self.table.variables[argument])
        if not had_data:
            self._make_room_for_times(ax)
        corridors = [self._corridor(steps, drawings) for steps in self.tracks() if len(steps) > 1]
        for artist in (*corridors, *drawings.values()):
            ax.add_artist(artist)
        if drawings:
            extent = np.vstack([drawing._extent() for drawing in drawings.values()])
            ax.auto_scale_xyz(*extent.T, had_data)
        if not had_data:
            clear_cube_labels(ax)
        if self.fitted.geographic or not had_data:
            floor = _true_floor(ax) if self.fitted.geographic else (1, 1)
            # Layout engines leave no room for the label of a z axis, so the cube gives way.
            ax.set_box_aspect((*floor, 0.9), zoom=0.8 / max(floor) ** 0.3)
        return ax

    def _make_room_for_times(self, ax: Any) -> None:
        time = self.table.variables["t"]
        if time.kind == "datetime":
            ax.zaxis.set_major_formatter(
                StackedDateFormatter(ax.zaxis.get_major_locator(), time.tz)
            )
        ax.set_zmargin(ax.margins()[1])  # matplotlib 3.8 leaves none
        pad = {"number": 4, "timedelta": 6, "datetime": 9}[time.kind]
        ax.zaxis.set_tick_params(pad=pad)
        ax.zaxis.labelpad = 2.8 * pad

    def _corridor(self, steps: list[Group], drawings: Drawings) -> Corridor:
        results = [self.fitted.results[step.key] for step in steps]
        color = drawings[steps[-1].key]._group_color
        return Corridor(results, color, fill=self.arguments["fill"], alpha=self._style.get("alpha"))

    def _fading(self) -> dict:
        return {}  # height shows the order


def _true_floor(ax: Any) -> Floats:
    """Return the sides of a floor that is true to the ground, widening one that is a strip."""
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    ground = np.array([east_per_north(limits[1]), 1])
    lengths = np.abs(limits[:, 1] - limits[:, 0]) * ground
    sides = np.maximum(lengths, 0.55 * lengths.max())
    middles = limits.mean(axis=1, keepdims=True)
    x, y = middles + (limits - middles) * (sides / lengths)[:, None]
    ax.set_xlim(*x, auto=None)
    ax.set_ylim(*y, auto=None)
    return sides / sides.mean()


def ostbpplot(
    *args: Any,
    data: Any = None,
    x: Any = None,
    y: Any = None,
    t: Any = None,
    hue: Any = None,
    units: Any = None,
    hue_order: Iterable[Any] | None = None,
    hue_norm: Any = None,
    palette: Any = None,
    color: Any = None,
    label: Any = None,
    legend: Legend = "auto",
    box: float = 0.5,
    fence: float = 0.95,
    whis: float | None = None,
    rule: Rule = "exact",
    angle: AngleMethod | float = "pca",
    standardize: bool = False,
    points: Points = "outliers",
    fill: bool = True,
    outlier_labels: Any = None,
    connect: bool = False,
    geographic: bool | None = None,
    inner_kws: Style = None,
    outer_kws: Style = None,
    center_kws: Style = None,
    outlier_kws: Style = None,
    point_kws: Style = None,
    outlier_label_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a space-time box plot for each group, on 3-D axes with time upwards.

    Each box is an oriented spatial box plot of the positions, as tall as the same share of the
    times. Positions that are out in space, early or late are drawn singly.

    Parameters
    ----------
    *args
        A table or an (n, 2) array as `data`, or `x`, `y` and `hue`.
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict or array, optional
        Where the named columns are.
    x, y : column name or vector
        The positions.
    t : column name or vector
        Their times: numbers, timedeltas, or datetimes with or without a time zone.
    hue : column name or vector, optional
        Groups with a colour and a legend entry each.
    units : column name or vector, optional
        Groups with a shape each, but no colour or legend entry of their own.
    hue_order, hue_norm, palette : optional
        The order and colours of the levels, as in `seaborn.scatterplot`.
    color, label : optional
        The colour and legend entry when there is no `hue`.
    legend : {"auto", "brief", "full"} or bool, default "auto"
        A brief legend lists six levels of a numeric `hue`. False draws none.
    box, fence : float, default 0.5 and 0.95
        The share of points for the inner and the outer box, in space and in time separately.
    whis : float, optional
        Put the fence at Tukey's adjacent values instead, so that outliers are rare and not a
        fixed share. 1.5 is usual.
    rule : {"exact", "sides", "axes"}, default "exact"
        How a share becomes a rectangle; see `osbpplot.stats.osbp`.
    angle : {"pca", "regression", "robust"} or float, default "pca"
        How the direction is found, or degrees counter-clockwise from +x.
    standardize : bool, default False
        Scale x and y by their robust spreads first. Use it when their units differ.
    points : {"outliers", "all", "none"}, default "outliers"
        The raw points to draw.
    fill : bool, default True
        False for outlines only.
    outlier_labels : True, column name or vector, optional
        Name the outliers, by the index if True.
    connect : bool, default False
        Join the boxes of consecutive `units` into a corridor.
    geographic : bool, optional
        Take x and y as longitude and latitude, and fit in metres. By default only a
        GeoDataFrame with a geographic CRS is taken so.
    inner_kws, outer_kws : dict, optional
        Patch properties of the box and the fence.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the centre, the outliers and the other points.
    outlier_label_kws : dict, optional
        Text properties of the outliers' names.
    ax : Axes3D, optional
        Where to draw; the current axes by default, and new ones if there are none.
    **kwargs
        Patch properties of the whole shape, such as `alpha` or `linewidth`.

    Returns
    -------
    mpl_toolkits.mplot3d.axes3d.Axes3D

    See Also
    --------
    fit : The numbers and the outlying rows.

    Examples
    --------
    >>> op.ostbpplot(storms, x="long", y="lat", t="time", hue="name", geographic=True)
    """
    return _CubePlot("ostbp", locals()).run(OSTBPArtist)
