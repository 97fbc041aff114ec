"""`explore`: clusters on an interactive page."""

from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.colors import is_color_like

from .._core.checks import check_choice, check_number
from .._core.docstrings import documented, parameter_text
from .._core.extras import require
from .._core.progress import shows_progress
from .._core.types import Default
from ..frames._crs import warn_of_datum
from ..frames._fit import fit, leaving_claimed_keywords
from ..frames._input.source import assign_positional
from ..frames._methods import Kind, find_method
from ..frames._plane import LogScale, ScaleSpec, read_scales
from ..frames._record import FitRequest
from ..frames._results import Fits
from ..plots._shared.keywords import check_beside_fits
from ..plots._shared.palette import hue_colors
from ._clusters import annotation_columns, clusters_of, read_clusters
from ._page import Explorer
from ._payload import pack
from ._sheet import Sheet

# Unlike the plain word, this default can be told from a `kind` that is passed beside a `Fits`.
_VACUUM: Any = Default("vacuum")


@documented(parameter_text(fit))
@leaving_claimed_keywords
@shows_progress
def explore(
    *args: Any,
    data: Any = None,
    x: Any = None,
    y: Any = None,
    hue: Any = None,
    kind: Kind = _VACUUM,
    tag: Any = None,
    names: Any = None,
    relevance: Any = None,
    units: Any = None,
    hue_order: Iterable[Any] | None = None,
    hue_norm: Any = None,
    palette: Any = None,
    color: Any = None,
    counts: Any = None,
    log_scale: LogScale = None,
    xscale: ScaleSpec = None,
    yscale: ScaleSpec = None,
    geographic: bool | None = None,
    calibrate: float | None = None,
    notch: bool | float = False,
    tiles: Any = None,
    aspect: Literal["auto", "equal"] = "auto",
    title: str = "Clusters",
    height: int = 640,
    progress: bool = True,
    **options: Any,
) -> Explorer:
    """Make an interactive page of clusters, for a notebook or as one HTML file.

    The page opens on all shapes. Zooming out merges neighbours of a category, and zooming in
    brings out tags, points and names. A side panel filters the clusters, and describes the one
    that is clicked. Needs Bokeh, which the ``explore`` extra installs.

    Parameters
    ----------
    data : table, array or Fits, optional
        Where the named columns are, as in `fit`; or its result, which is shown with no refit.
    hue : column name or vector, optional
        Categories, with a colour each. A point with a list or set of categories belongs to
        a shape of each.
    units : column name or vector, optional
        Clusters. One shape is fitted for each pair of category and unit, as in `fit`.
    hue_order, hue_norm, palette : optional
        The order and colours of the categories, as in `seaborn.scatterplot`.
    color : color, optional
        The colour when there is no `hue`.
    kind : str or function, default "vacuum"
        Any two-dimensional method, or a function of your own, as in `fit`. A `Fits` has its own.
    tag : column name, vector or False, optional
        The text on each shape: the commonest value among its points. By default its unit,
        or its category if the unit is only a number. False writes no tags.
    names : True, column name or vector, optional
        The points' names, the index if True. Without them no names are written on the map, and
        the panel lists points by the index.
    relevance : column name or vector, optional
        A number for each point or, where `hue` holds lists, a list with one for each category.
        A cluster's relevance is the mean over its points. It sets the weight and size of its
        tag, and can be filtered by.
    geographic : bool, optional
        Take x and y as longitude and latitude, fit in metres, and draw in Web Mercator. By
        default only a GeoDataFrame with a geographic CRS is taken so.
    tiles : str or xyzservices.TileProvider, optional
        A base map for a geographic page: a provider, its name ("OpenStreetMap Mapnik"), or a URL
        with ``{z}``, ``{x}`` and ``{y}`` in it. Without one the page makes no request.
    aspect : {"auto", "equal"}, default "auto"
        "equal" gives x and y one scale, as projected coordinates need. A geographic page, or that
        of a GeoDataFrame with a CRS, always has it.
    title : str, default "Clusters"
        The heading of the panel and the title of the browser's tab.
    height : int, default 640
        The height in a notebook, in pixels. A saved page fills the window.

    Returns
    -------
    Explorer
        The page. A notebook shows it, and its `save` writes the file.

    See Also
    --------
    vacuumhull : The same shapes in a matplotlib figure.
    fit : Their numbers.

    Examples
    --------
    >>> op.explore(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species", units="island")
    Explorer(title='Clusters', clusters=5)
    """
    require("bokeh", extra="explore", feature="`explore`")
    # Imported late, as it needs Bokeh, which is optional.
    from ._document import render, tile_provider

    method = find_method(kind, only_2d=True)
    check_choice("aspect", aspect, ("auto", "equal"))
    check_number("height", height, above=0, whole=True)
    if not isinstance(title, str):
        raise ValueError(f"`title` must be text, not {title!r}.")
    if color is not None and not is_color_like(color):
        raise ValueError(f"`color` must be a colour, not {color!r}.")
    provider = tile_provider(tiles)

    columns = assign_positional(args, data=data, x=x, y=y, hue=hue)
    # Beside a `Fits`, each of these is refused unless it is None.
    fitting = {
        "hue_order": hue_order,
        "units": units,
        "geographic": geographic,
        **columns,
        "counts": counts,
        "calibrate": calibrate,
        "notch": None if notch is False else notch,
    }
    scaling = {"log_scale": log_scale, "xscale": xscale, "yscale": yscale}
    annotations = annotation_columns(tag, names, relevance)
    if isinstance(fits := columns["data"], Fits):
        asked = None if kind is _VACUUM else kind
        check_beside_fits(asked, fitting | scaling)
        if options:
            raise ValueError(f"`{min(options)}` is not an option of `explore` beside a `Fits`.")
        clusters = clusters_of(fits, annotations)
    else:
        request = FitRequest(
            method=method, options=options, scales=read_scales(**scaling), **fitting
        )
        clusters = read_clusters(request, annotations)
    fitted = clusters.fitted
    if provider is not None and not fitted.geographic:
        raise ValueError("`tiles` needs `geographic=True`, with longitude and latitude as x and y.")
    if provider is not None and fitted.results:
        warn_of_datum(fitted.crs, next(iter(fitted.results.values())).center)
    colors: dict[Any, Any]
    if fitted.table.hue is None:
        colors = {None: "C0" if color is None else color}
    else:
        colors = hue_colors(fitted.table.hue, palette, hue_norm)
    sheet = Sheet.of(fitted)
    equal = aspect == "equal" or fitted.geographic or fitted.crs is not None
    payload = pack(clusters, sheet, colors, equal)
    # Without a column, the page takes its tags from the groups, and its names from the index.
    payload["tagged"] = tag is None or "tag" in annotations or bool(tag)
    payload["named"] = "names" in annotations or bool(names)
    return Explorer(
        render(payload, sheet, provider, title),
        title=title,
        height=height,
        clusters=len(fitted.results),
    )
