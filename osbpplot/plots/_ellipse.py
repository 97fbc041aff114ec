"""The standard deviational ellipse."""

from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.axes import Axes

from ..artists._base.artist import Points, Style
from ..artists._ellipse import EllipseArtist
from ..frames._log import LogScale
from ..stats._base.nested import Sizes
from ..stats._ellipse import Convention
from ._axes.legend import Legend
from ._shared.plot import plot_shapes


def ellipseplot(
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
    coverage: Sizes | None = None,
    n_std: Sizes | None = None,
    of: Literal["data", "mean"] = "data",
    convention: Convention = "sample",
    weights: Any = None,
    show_cross: bool = False,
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
    cross_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw an ellipse from the mean and covariance of each group.

    By default it holds 95% of a normal distribution, and the points beyond it are drawn singly.
    Over a scatter plot, pass ``points="none"``.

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
    coverage : float or sequence of float, optional
        The share of a normal distribution to hold; several values give several rings. It is 0.95
        unless `n_std` or a GIS convention sets the size.
    n_std : float or sequence of float, optional
        The size in standard deviations, instead of `coverage`. Two hold 86.5% in the plane.
    of : {"data", "mean"}, default "data"
        Whether to enclose the points, or to draw the confidence ellipse of their mean.
    convention : {"sample", "arcgis", "crimestat"}, default "sample"
        What one standard deviation is; see `osbpplot.stats.ellipse`. The two GIS conventions are
        sized by `n_std`, which is then 1 by default.
    weights : column name or vector, optional
        The relative importance of each row, zero or more. A row is dropped if it is missing.
    show_cross : bool, default False
        Draw the cross of dispersion: the major and minor axes.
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
    inner_kws, outer_kws, cross_kws : dict, optional
        Patch properties of all inner rings, the outer ring and the cross.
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
    >>> op.ellipseplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    """
    return plot_shapes("ellipse", EllipseArtist, locals())
