"""The barycentre, medians and medoid of each group."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from matplotlib.axes import Axes

from .._core.checks import check_choice
from ..artists._base.artist import Style
from ..artists._base.colors import theme_of
from ..artists._centers import CentersArtist, center_key
from ..frames._log import LogScale
from ..stats._numeric.location import CENTER_METHODS, CenterMethod
from ._axes.legend import Legend, add_legend
from ._shared.plot import ShapePlot


def centerplot(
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
    methods: CenterMethod | Sequence[CenterMethod] = CENTER_METHODS,
    points: Literal["all", "none"] = "all",
    log_scale: LogScale = None,
    geographic: bool | None = None,
    mean_kws: Style = None,
    median_kws: Style = None,
    spatial_kws: Style = None,
    medoid_kws: Style = None,
    point_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Mark the mean, the two medians and the medoid of each group.

    Each kind of centre has a marker of its own, and the markers nest, so that all stay visible
    where the centres agree. Where they part, the cloud is skewed, curved or has stray points.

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
    methods : str or sequence of str, default ("mean", "median", "spatial", "medoid")
        The centres to mark; see `osbpplot.stats.center`.
    points : {"all", "none"}, default "all"
        The raw points to draw.
    log_scale : bool, number or pair of these, optional
        Log scales for both axes, or for x and y. On a log axis the fit is made in log space.
    geographic : bool, optional
        Take x and y as longitude and latitude, and fit in metres. By default only a
        GeoDataFrame with a geographic CRS is taken so.
    mean_kws, median_kws, spatial_kws, medoid_kws, point_kws : dict, optional
        Marker properties of each centre, and of the raw points.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    **kwargs
        Properties of the whole drawing, such as `alpha`, `zorder` or `transform`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    stats.centers : The numbers.

    Examples
    --------
    >>> op.centerplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    """
    check_choice("points", points, ("all", "none"))
    plot = ShapePlot("centers", locals())
    drawings = plot.build(CentersArtist)
    ax = plot.draw(drawings)
    if drawings:
        _add_keys(ax, next(iter(drawings.values())))
    if plot.table.hue is not None or label is not None:
        plot.legend(drawings)
    elif legend and drawings:
        add_legend(ax)
    return ax


def _add_keys(ax: Axes, drawing: CentersArtist) -> None:
    """Name the markers through empty lines on the axes, where grid legends find them too."""
    keys = [center_key(drawing, method, theme_of(ax)) for method in drawing.stats.shapes()]
    labels = {key.get_label() for key in keys}
    for earlier in ax.lines:
        # Those of an earlier call would stand between its groups and the new ones.
        if earlier.get_label() in labels and not len(earlier.get_path()):
            earlier.remove()
    for key in keys:
        ax.add_artist(key)
