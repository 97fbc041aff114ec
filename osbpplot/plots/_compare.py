"""The same data under several methods, in small multiples."""

import inspect
import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend as MatplotlibLegend
from matplotlib.lines import Line2D

from .. import stats
from .._core.checks import check_choice, check_number
from .._core.warnings import collect_warnings, warn
from ..artists._base.artist import Points, StatsArtist
from ..frames._geographic import LocalPlane
from ..frames._groupwise import SHAPE_KINDS, option_defaults
from ..frames._input.source import assign_positional
from ..frames._log import LogScale
from ._axes.legend import Legend, check_legend
from ._axes.setup import literal
from ._bag import bagplot
from ._ellipse import ellipseplot
from ._hull import MISSING, area_text, chplot
from ._locoh import locohplot
from ._mcp import mcpplot
from ._osbp import osbpplot
from ._quel import quelplot
from ._rangefinder import rangefinderplot
from ._trapezium import trapeziumplot
from ._vacuum import vacuumhull

Kind = str | tuple[str, Mapping[str, Any]]


class _Method(NamedTuple):
    title: str
    plot: Callable[..., Axes]
    defaults: Mapping[str, Any] = {}


_METHODS = {
    "osbp": _Method("Oriented box plot", osbpplot),
    # The title's area is the fence's, so the fence must be seen.
    "bag": _Method("Bagplot", bagplot, {"show_fence": True}),
    "quel": _Method("Quelplot", quelplot),
    "hull": _Method("Convex hull", chplot, {"marginals": None, "show_area": False}),
    "vacuum": _Method("Vacuum hull", vacuumhull),
    "ellipse": _Method("Ellipse", ellipseplot),
    "mcp": _Method("Minimum convex polygon", mcpplot),
    "locoh": _Method("Local convex hulls", locohplot),
    "rangefinder": _Method("Rangefinder", rangefinderplot),
    "trapezium": _Method("Trapezium", trapeziumplot),
}
_MOST_COLUMNS = 5
# In inches: the least space between two titles, and around the legend.
_GAP = 0.2
# In inches: the size of panel that markers are designed for.
_FULL_SIZE = 3.6


def compareplot(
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
    legend: Legend = "auto",
    kinds: str | Iterable[Kind] | None = None,
    col_wrap: int | None = None,
    height: float = 2.6,
    aspect: float = 1.0,
    points: Points = "all",
    log_scale: LogScale = None,
    geographic: bool | None = None,
    **kwargs: Any,
) -> Figure:
    """Draw the same data under several methods, on a new figure with shared axes and one legend.

    Each title gives the area of the outer shapes, summed over the groups, and the share of all
    points that lie beyond their own group's.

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
    color : color, optional
        The colour when there is no `hue`.
    legend : {"auto", "brief", "full"} or bool, default "auto"
        A brief legend lists six levels of a numeric `hue`. False draws none.
    kinds : str or sequence, optional
        The panels, in order. By default "osbp", "bag", "quel", "hull", "vacuum", "ellipse", "mcp",
        "locoh", "rangefinder" and "trapezium". A pair such as ``("mcp", {"coverage": 0.5})`` gives
        one panel further arguments of its plot function. A kind may come more than once.
    col_wrap : int, optional
        The number of columns. By default the rows are even, with up to five panels each.
    height : float, default 2.6
        The height of a panel with its title, in inches.
    aspect : float, default 1
        The width of a panel over its height.
    points : {"outliers", "all", "none"}, default "all"
        The raw points to draw.
    log_scale : bool, number or pair of these, optional
        Log scales for both axes, or for x and y. Fits and areas are then in log space.
    geographic : bool, optional
        Take x and y as longitude and latitude, and fit in metres. By default only a
        GeoDataFrame with a geographic CRS is taken so.
    **kwargs
        Arguments of the plot functions, such as `standardize`, `coverage` or `progress`, each for
        the panels that have it; and patch properties of all shapes, such as `linewidth`.

    Returns
    -------
    matplotlib.figure.Figure
        Its `axes` are the panels, in the order of `kinds`.

    See Also
    --------
    fit : The numbers of one method.

    Examples
    --------
    >>> op.compareplot(penguins, x="bill_length_mm", y="bill_depth_mm", kinds=["bag", "ellipse"])
    """
    if "ax" in kwargs:
        raise ValueError("`compareplot` makes a figure of its own, and takes no `ax`.")
    check_legend(legend)
    check_number("height", height, above=0)
    check_number("aspect", aspect, above=0)
    if col_wrap is not None:
        check_number("col_wrap", col_wrap, at_least=1, whole=True)
    common = assign_positional(args, data=data, x=x, y=y, hue=hue) | {
        "units": units,
        # Every panel reads the order, which an iterator would not survive.
        "hue_order": list(hue_order) if isinstance(hue_order, Iterator) else hue_order,
        "hue_norm": hue_norm,
        "palette": palette,
        "log_scale": log_scale,
        "geographic": geographic,
    }
    panels = _read_panels(kinds, {"color": color, "points": points, **kwargs}, fixed=common)

    rows = math.ceil(len(panels) / (col_wrap or _MOST_COLUMNS))
    columns = min(col_wrap or math.ceil(len(panels) / rows), len(panels))
    figure = plt.figure(figsize=(columns * height * aspect, rows * height), layout="constrained")
    try:
        axes = _make_grid(figure, rows, columns, len(panels))
        # With a place given, the first panel makes no room for the legend that it will give up.
        with collect_warnings() as messages, mpl.rc_context({"legend.loc": "upper right"}):
            for ax, (kind, own) in zip(axes, panels, strict=True):
                method = _METHODS[kind]
                wanted = legend if ax is axes[0] else False
                method.plot(**common, **{**method.defaults, **own}, legend=wanted, ax=ax)
        for ax, (kind, own) in zip(axes, panels, strict=True):
            ax.set_title("\n".join(_heading(kind, own) + _numbers(ax)), fontsize="medium")
            _lighten_marks(ax, own, min(height, height * aspect) / _FULL_SIZE)
        if (first := axes[0].get_legend()) is not None:
            _move_beside(figure, first)
        _fit_titles(axes, height * aspect)
        # Only `chplot` speaks of missing values, and the choice of panels should not decide that.
        for message in dict.fromkeys(messages):
            if not message.endswith(MISSING):
                warn(message)
    except BaseException:
        plt.close(figure)
        raise
    return figure


def _read_panels(
    kinds: Any, shared: Mapping[str, Any], fixed: Iterable[str]
) -> list[tuple[str, dict[str, Any]]]:
    """Return each panel's kind, with its own arguments and those of `shared` that are for it."""
    if kinds is None:
        kinds = SHAPE_KINDS
    elif isinstance(kinds, Mapping):
        kinds = kinds.items()
    elif isinstance(kinds, str) or _is_pair(kinds) or not isinstance(kinds, Iterable):
        kinds = [kinds]
    pairs = [entry if _is_pair(entry) else (entry, {}) for entry in kinds]
    if not pairs:
        raise ValueError("`kinds` is empty: name at least one method.")
    for kind, own in pairs:
        check_choice("kinds", kind, SHAPE_KINDS)
        for name in own.keys() & {*fixed, "legend", "ax"}:
            raise ValueError(f"`{name}` is the same for all panels, so it cannot be in `kinds`.")

    takes = {kind: inspect.signature(_METHODS[kind].plot).parameters.keys() for kind, _ in pairs}
    named = set().union(*takes.values())
    return [
        (kind, {k: v for k, v in shared.items() if k in takes[kind] or k not in named} | dict(own))
        for kind, own in pairs
    ]


def _is_pair(entry: Any) -> bool:
    return isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Mapping)


def _make_grid(figure: Figure, rows: int, columns: int, count: int) -> list[Axes]:
    """Return `count` panels, of which those with none below show the x axis."""
    axes = list(figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).flat)
    for spare in axes[count:]:
        spare.remove()
    for ax in axes[count - columns : count]:
        ax.xaxis.set_tick_params(which="both", labelbottom=True)
        ax.xaxis.offsetText.set_visible(True)
    return axes[:count]


def _heading(kind: str, arguments: Mapping[str, Any]) -> list[str]:
    """Return the method's name, and lines with the options that change its numbers."""
    options = option_defaults(getattr(stats, kind)).keys() - {"progress", "outline"}
    settings = [_setting(name, value) for name, value in arguments.items() if name in options]
    title = "Density contour" if arguments.get("outline") == "density" else _METHODS[kind].title
    return [title, *map(literal, textwrap.wrap(", ".join(settings), 30, break_long_words=False))]


def _setting(name: str, value: Any) -> str:
    if np.ndim(value) == 0:
        return f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
    return name if name == "weights" else f"{name}=[{','.join(f'{item:g}' for item in value)}]"


def _drawings(ax: Axes) -> list[StatsArtist]:
    return [patch for patch in ax.patches if isinstance(patch, StatsArtist)]


def _lighten_marks(ax: Axes, arguments: Mapping[str, Any], scale: float) -> None:
    """Shrink the markers that the user has not styled, or on a small panel they hide the shapes."""
    scale = float(np.clip(scale, 0.55, 1))
    for drawing in _drawings(ax):
        for name, part in drawing.parts.items():
            if isinstance(part, Line2D) and not arguments.get(f"{name}_kws"):
                part.set_markersize(scale * part.get_markersize())
                part.set_markeredgewidth(scale * part.get_markeredgewidth())


def _numbers(ax: Axes) -> list[str]:
    """Return a line with the panel's area and share of outliers, unless it is empty."""
    results = [drawing.stats for drawing in _drawings(ax)]
    if not results:
        return []
    origin = results[0]._origin
    geographic = origin is not None and isinstance(origin[1], LocalPlane)
    area = area_text(sum(result.area for result in results), geographic)
    share = sum(result.outliers.sum() for result in results) / sum(result.n for result in results)
    outliers = "no" if share == 0 else "<0.1%" if share < 0.0005 else f"{share:.1%}"
    return [f"area {area}, {outliers} outliers"]


def _move_beside(figure: Figure, legend: MatplotlibLegend) -> None:
    """Make a panel's legend the figure's, and widen the figure by as much."""
    handles: list[Any] = legend.legend_handles
    texts = [text.get_text() for text in legend.get_texts()]
    width, height = figure.get_size_inches()
    columns = math.ceil(legend.get_window_extent().height / figure.dpi / (0.85 * height))
    legend.remove()
    moved = figure.legend(
        handles,
        # The texts go in afterwards, as matplotlib skips those that start with an underscore.
        [" "] * len(texts),
        title=legend.get_title().get_text() or None,
        loc="outside right center",
        ncols=columns,
        handlelength=legend.handlelength,
        frameon=False,
    )
    for label, text in zip(moved.get_texts(), texts, strict=True):
        label.set_text(text)
    figure.set_figwidth(width + moved.get_window_extent().width / figure.dpi + _GAP)


def _fit_titles(axes: list[Axes], width: float) -> None:
    """Shrink all titles alike until the widest fits: layout engines let titles run together."""
    dpi = axes[0].figure.dpi
    y_axis = axes[0].yaxis.get_tightbbox()
    columns = axes[0].get_gridspec().ncols  # type: ignore[union-attr]
    room = width - (y_axis.width / dpi / columns if y_axis else 0) - _GAP
    widest = max(ax.title.get_window_extent().width for ax in axes) / dpi
    if widest > room > 0:
        for ax in axes:
            ax.title.set_fontsize(float(ax.title.get_fontsize()) * room / widest)
