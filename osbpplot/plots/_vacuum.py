"""The vacuum hull, with its tags and names."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._core.checks import is_number
from ..artists._base.artist import Points, Style
from ..artists._vacuum import VacuumArtist
from ..frames._input.annotations import commonest, names_a_column, read_relevance, row_texts
from ..frames._input.levels import level_text
from ..frames._log import LogScale
from ..stats._vacuum.vacuum import Standardize
from ._axes.legend import Legend
from ._shared.plot import ShapePlot


def vacuumhull(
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
    min_length: float | None = None,
    stretch: float = 3.0,
    max_iter: int | None = None,
    pad: float | None = None,
    smooth: bool = True,
    coverage: float = 1.0,
    split: bool = False,
    standardize: Standardize = "auto",
    tag: Any = None,
    relevance: Any = None,
    relevance_norm: tuple[float, float] | None = None,
    tag_sizes: tuple[float, float] | None = None,
    names: Any = None,
    name_rows: int = 1,
    show_hull: bool = False,
    show_center: bool = False,
    points: Points = "outliers",
    fill: bool = True,
    outlier_labels: Any = None,
    connect: bool = False,
    log_scale: LogScale = None,
    geographic: bool | None = None,
    outer_kws: Style = None,
    hull_kws: Style = None,
    center_kws: Style = None,
    outlier_kws: Style = None,
    point_kws: Style = None,
    outlier_label_kws: Style = None,
    tag_kws: Style = None,
    name_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Shrink-wrap each group in a smooth, concave outline, and write on it.

    A tag stands inside the shape, heavier and larger the more relevant it is. The names of the
    points curve along the outline. Text that finds no room is left out until you zoom in.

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
    min_length : float, optional
        Edges no longer than this are not pushed in, so a smaller value follows finer detail.
        In the units of x, or metres if `geographic`. By default it follows the points' spacing.
    stretch : float, default 3
        How far an edge gives way; 0 keeps the convex hull.
    max_iter : int, optional
        The most rounds of pushing. By default, until no edge can move.
    pad : float, optional
        The margin around the points, in the units of `min_length`. By default it follows the
        points' spacing, and is 0 with ``smooth=False``.
    smooth : bool, default True
        Whether to round the outline's corners.
    coverage : float, default 1
        The share of the points to wrap, densest first. Strays beyond the outline are outliers.
    split : bool, default False
        Whether each separate clump of a group gets a shape of its own.
    standardize : "auto", bool or pair of float, default "auto"
        Scale x and y by their ranges first; see `osbpplot.stats.vacuum`.
    tag : True, column name or vector, optional
        A label inside each shape: the group's most frequent value, or for True its value of
        `units`, else of `hue`, else `label`.
    relevance : column name or vector, optional
        Numbers whose mean in a group sets the weight and size of its tag, in eight equal ranges.
        Where tags would collide, the more relevant is written. Implies ``tag=True``.
    relevance_norm : pair of float, optional
        The relevance of the lightest and of the heaviest type; by default the groups' least and
        greatest. Fix it to compare panels.
    tag_sizes : pair of float, optional
        The font sizes of the least and the most relevant tags.
    names : True, column name or vector, optional
        A name for each point, the index if True. `VacuumArtist.omitted_names` lists those that
        do not fit.
    name_rows : int, default 1
        The most rows of names, from the outline inward.
    show_hull : bool, default False
        Draw the raw hull inside the smoothed outline.
    show_center : bool, default False
        Mark the point deepest inside each shape.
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
    outer_kws, hull_kws : dict, optional
        Patch properties of the outline and of the raw hull.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the centre, the outliers and the other points.
    outlier_label_kws, tag_kws, name_kws : dict, optional
        Text properties, such as `fontsize`, `fontfamily` or `color`, of the outliers' names, the
        tags and the names.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    **kwargs
        Patch properties of the whole shape, such as `alpha`, `linewidth` or `transform`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    fit : The polygons, their areas and the outlying rows.
    artists.PathText : Curved text along any path.

    Examples
    --------
    >>> op.vacuumhull(airports, x="longitude", y="latitude", units="state", tag=True, names="city")
    """
    plot = ShapePlot("vacuum", locals(), own=("tag", "relevance", "relevance_norm", "names"))
    tags, shares, row_names = _tags(plot), _relevances(plot), plot.row_names("names")
    # Hundreds of outlines at full width would hide the fills, whose overlaps are the picture.
    count, lines = len(plot.table.groups), {}
    if count > 20 and not {"linewidth", "lw"} & kwargs.keys():
        lines["linewidth"] = float(np.interp(np.log(count), np.log([20, 300]), [1.1, 0.3]))
    drawings = plot.build(
        VacuumArtist,
        lambda group: {
            "tag": tags.get(group.key),
            "relevance": shares.get(group.key),
            "names": None if row_names is None else row_texts(row_names.iloc[group.rows]),
            **lines,
        },
    )
    ax = plot.draw(drawings)
    plot.legend(drawings)
    return ax


def _tags(plot: ShapePlot) -> dict[Hashable, str | None]:
    """Return each group's tag."""
    given, table = plot.arguments, plot.table
    if names_a_column(given["tag"]):
        texts = row_texts(plot.column("tag"))
        return {group.key: commonest(texts[group.rows]) or None for group in table.groups}
    if not (given["relevance"] is not None if given["tag"] is None else given["tag"]):
        return {}
    if table.units is not None:
        return {group.key: level_text(group.unit) for group in table.groups}
    if table.hue is not None:
        return {group.key: level_text(group.hue) for group in table.groups}
    if given["label"] is None:
        raise ValueError(
            "The shape has no name to use as its `tag`: give `hue`, `units` or `label`, "
            "or name a column in `tag`."
        )
    return {None: str(given["label"])}


def _relevances(plot: ShapePlot) -> dict[Hashable, float]:
    """Return each group's mean relevance on a scale from 0 to 1; 0 if it has none."""
    limits, groups = plot.arguments["relevance_norm"], plot.table.groups
    if limits is not None and not (
        np.shape(limits) == (2,) and all(map(is_number, limits)) and limits[0] != limits[1]
    ):
        raise ValueError(f"`relevance_norm` must be two different numbers, not {limits!r}.")
    if plot.arguments["relevance"] is None:
        return {}
    values = read_relevance(plot.column("relevance"))
    known = [own[~np.isnan(own)] for own in (values[group.rows] for group in groups)]
    means = np.array([own.mean() if len(own) else np.nan for own in known])
    if np.isnan(means).all():
        return {}
    low, high = (np.nanmin(means), np.nanmax(means)) if limits is None else limits
    # Means of one repeated value differ by rounding, which must not span the whole scale.
    equal = limits is None and high - low <= 1e-12 * abs(high)
    shares = np.where(np.isnan(means), 0, 0.5 if equal else (means - low) / (high - low))
    return {group.key: float(s) for group, s in zip(groups, shares.clip(0, 1), strict=True)}
