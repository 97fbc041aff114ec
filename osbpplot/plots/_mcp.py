"""The minimum convex polygon."""

from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.axes import Axes

from ..artists._base.artist import Points, Style
from ..artists._nested import NestedArtist
from ..frames._log import LogScale
from ..stats._base.nested import Sizes
from ._axes.legend import Legend
from ._shared.plot import plot_shapes


def mcpplot(
    *args: Any,
    data: Any = None,
    x: Any = None,
    y: Any = None,
    hue: Any = None,
    units: Any = None,
    hue_order: Iterable[Any] | None = None,
    hue_norm: Any = None,
    palette: Any = None,
    color: Any = None,
    label: Any = None,
    legend: Legend = "auto",
    coverage: Sizes = 0.95,
    peel: Literal["once", "sequential"] = "once",
    standardize: bool = False,
    points: Points = "outliers",
    fill: bool = True,
    outlier_labels: Any = None,
    connect: bool = False,
    log_scale: LogScale = None,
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
    """Draw a minimum convex polygon for each group.

    It is the convex hull of the 95% of points nearest to the mean, which a dot marks. The points
    beyond it are drawn singly.

    Parameters
    ----------
    *args
        A table or an (n, 2) array as `data`, or `x`, `y` and `hue`.
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict or array, optional
        Where the named columns are.
    x, y : column name or vector
        The coordinates: numbers, datetimes or timedeltas.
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
    coverage : float or sequence of float, default 0.95
        The share of the points to keep; several values give several polygons.
    peel : {"once", "sequential"}, default "once"
        Drop the farthest points all at once, or one by one with a new mean each time.
    standardize : bool, default False
        Scale x and y by their robust spreads first. Use it when their units differ.
    points : {"outliers", "all", "none"}, default "outliers"
        The raw points to draw.
    fill : bool, default True
        False for outlines only.
    outlier_labels : True, column name or vector, optional
        Name the outliers, by the index if True.
    connect : bool, default False
        Take `units` as time steps, and join their centres with arrows.
    log_scale : bool, number or pair of these, optional
        Log scales for both axes, or for x and y. On a log axis the fit is made in log space.
    geographic : bool, optional
        Take x and y as longitude and latitude, and fit in metres. By default only a
        GeoDataFrame with a geographic CRS is taken so.
    inner_kws, outer_kws : dict, optional
        Patch properties of all inner polygons and of the outer one.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the centre, the outliers and the other points.
    outlier_label_kws : dict, optional
        Text properties of the outliers' names.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    **kwargs
        Patch properties of the whole shape, such as `alpha`, `linewidth` or `transform`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    fit : The numbers and the outlying rows.

    Examples
    --------
    >>> op.mcpplot(fixes, x="east", y="north", hue="animal", coverage=[0.5, 0.95])
    """
    return plot_shapes("mcp", NestedArtist, locals())
