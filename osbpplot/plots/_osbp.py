"""The oriented spatial box plot."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes

from ..artists._base.artist import Points, Style
from ..artists._osbp import OSBPArtist
from ..frames._log import LogScale
from ..stats._numeric.location import CenterMethod
from ..stats._numeric.rectangles import Rule
from ..stats._osbp import AngleMethod
from ._axes.legend import Legend
from ._shared.plot import plot_shapes


def osbpplot(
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
    box: float = 0.5,
    fence: float = 0.95,
    whis: float | None = None,
    rule: Rule = "exact",
    angle: AngleMethod | float = "pca",
    center: CenterMethod = "medoid",
    standardize: bool = False,
    show_symmetry: bool = False,
    show_peakedness: bool = False,
    show_distances: bool = False,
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
    distance_kws: Style = None,
    text_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw an oriented spatial box plot for each group.

    Two rectangles lie along the cloud: a box around half of the points and a fence around
    95% of them. A dot marks the centre, and the points beyond the fence are drawn singly.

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
    box, fence : float, default 0.5 and 0.95
        The share of points for the inner and the outer rectangle.
    whis : float, optional
        Put the fence at Tukey's adjacent values instead, so that outliers are rare and not a
        fixed share. 1.5 is usual.
    rule : {"exact", "sides", "axes"}, default "exact"
        How a share becomes a rectangle; see `osbpplot.stats.osbp`.
    angle : {"pca", "regression", "robust"} or float, default "pca"
        How the direction is found, or degrees counter-clockwise from +x.
    center : {"medoid", "mean", "median", "spatial"}, default "medoid"
        The centre to mark; see `osbpplot.stats.center`.
    standardize : bool, default False
        Scale x and y by their robust spreads first. Use it when their units differ.
    show_symmetry, show_peakedness : bool, default False
        Write these figures beside each fence.
    show_distances : bool, default False
        Draw and write the distances from the centre to the sides.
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
    inner_kws, outer_kws, distance_kws : dict, optional
        Patch properties of the box, the fence and the distance lines.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the centre, the outliers and the other points.
    outlier_label_kws, text_kws : dict, optional
        Text properties of the outliers' names and of the written figures.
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
    >>> op.osbpplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    """
    return plot_shapes("osbp", OSBPArtist, locals())
