"""The quelplot."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes

from ..artists._base.artist import Points, Style
from ..artists._quel import QuelArtist
from ..frames._log import LogScale
from ._axes.legend import Legend
from ._shared.plot import plot_shapes


def quelplot(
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
    robust: bool = True,
    symmetric: bool = False,
    d: float = 7.0,
    progress: bool = True,
    show_regression: bool = False,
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
    regression_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a quelplot for each group.

    A hinge around half of the points and a fence around all but the outliers are each made of four
    quarter ellipses, so that they show skewness as well as location, spread and correlation.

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
    robust : bool, default True
        Give far points no influence, by Tukey's biweight. If False, use plain moments.
    symmetric : bool, default False
        Draw whole ellipses (the "relplot").
    d : float, default 7
        The fence has less than `d` times the area of the hinge. With 7, about 0.8% of normal data
        lies beyond it.
    progress : bool, default True
        Show a progress bar on stderr if the fit will take more than a few seconds.
    show_regression : bool, default False
        Draw the regression lines of y on x and of x on y.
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
    inner_kws, outer_kws, regression_kws : dict, optional
        Patch properties of the hinge, the fence and the regression lines.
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
    >>> op.quelplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    """
    return plot_shapes("quel", QuelArtist, locals())
