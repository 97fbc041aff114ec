"""The same data under several methods, in small multiples."""

import inspect
import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from .._core.checks import is_number
from .._core.progress import subtask
from .._core.warnings import collect_warnings, report
from ..artists._base.artist import Points
from ..frames._geographic import LocalPlane
from ..frames._methods import OUTLINE_KINDS, Kind, find_method
from ..frames._results import Fits
from ..stats._base.interface import space_of
from ._axes.legend import check_legend, check_legend_kws
from ._axes.literal import literal
from ._axes.notebook import OnceShownFigure
from ._hull import MissingValueWarning, area_text
from ._rangefinder import is_rangefinder_style
from ._shapeplot import PLOTS, plot_keywords, shapeplot
from ._shared.arguments import POSITIONAL, as_keywords
from ._shared.keywords import plot_function
from ._shared.panels import (
    PANEL_DEFAULTS,
    check_panel_size,
    drawings_on,
    lighten_marks,
    new_figure_only_if_drawn,
)

Panel = Kind | tuple[Kind, Mapping[str, Any]]

# The area in a title is that of the fence, so that must be seen.
_DEFAULTS = PANEL_DEFAULTS | {"show_fence": True}
_SAME_FOR_ALL = ("units", "hue_order", "hue_norm", "palette", "log_scale", "geographic", "legend")
_MOST_COLUMNS = 5
# In inches: the least space between two titles, and around the legend.
_GAP = 0.2


@plot_function(None, without=("label", "ax"))
def compareplot(
    *args: Any,
    kinds: Panel | Iterable[Panel] | None = None,
    col_wrap: int | None = None,
    height: float = 2.6,
    aspect: float = 1.0,
    points: Points = "all",
    **kwargs: Any,
) -> Figure:
    """Draw the same data under several methods, on a new figure with shared axes and one legend.

    Each title gives the area of the outer shapes, summed over the groups, and the share of all
    points that lie beyond their own group's.

    Parameters
    ----------
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict or array, optional
        Where the named columns are.
    kinds : str, function or sequence of these, optional
        The panels, in order; by default every method that outlines the points. A pair such as
        ``("mcp", {"coverage": 0.5})`` gives one panel further arguments of its plot function.
    col_wrap : int, optional
        The number of columns. By default the rows are even, with up to five panels each.
    height : float, default 2.6
        The height of a panel with its title, in inches.
    aspect : float, default 1
        The width of a panel over its height.
    points : {"outliers", "all", "none"}, default "all"
        The raw points to draw.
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
    >>> figure = op.compareplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    """
    if "ax" in kwargs:
        raise ValueError("`compareplot` makes a figure of its own, and takes no `ax`.")
    check_panel_size(height, aspect, col_wrap)
    kwargs = as_keywords(args, kwargs)
    common = {name: kwargs.pop(name) for name in POSITIONAL}
    if isinstance(common["data"], Fits):
        raise ValueError("`compareplot` fits each kind itself, so it needs a table, not a `Fits`.")
    common |= {name: kwargs.pop(name) for name in _SAME_FOR_ALL if name in kwargs}
    if isinstance(common.get("hue_order"), Iterator):  # which the first panel would use up
        common["hue_order"] = list(common["hue_order"])
    legend = common.pop("legend", "auto")
    check_legend(legend)
    legend_kws = check_legend_kws(kwargs.pop("legend_kws", None))
    panels = _read_panels(kinds, {"points": points, **kwargs})

    rows = math.ceil(len(panels) / (col_wrap or _MOST_COLUMNS))
    columns = min(col_wrap or math.ceil(len(panels) / rows), len(panels))
    figure = plt.figure(
        figsize=(columns * height * aspect, rows * height),
        layout="constrained",
        FigureClass=OnceShownFigure,
    )
    with new_figure_only_if_drawn(figure):
        axes = _make_grid(figure, rows, columns, len(panels))
        # With a place given, the first panel makes no room for the legend that it will give up.
        with collect_warnings() as cautions, mpl.rc_context({"legend.loc": "upper right"}):
            for ax, (kind, own) in zip(axes, panels, strict=True):
                wanted = legend if ax is axes[0] else False
                with subtask(1 / len(panels)):
                    shapeplot(**common, **own, kind=kind, legend=wanted, ax=ax)
        for ax, (kind, own) in zip(axes, panels, strict=True):
            lines = map(literal, _heading(kind, own) + _numbers(ax))
            ax.set_title("\n".join(lines), fontsize="medium")
            lighten_marks(ax, own, min(height, height * aspect))
        if (first := axes[0].get_legend()) is not None:
            _move_beside(figure, first, legend_kws)
        _fit_titles(axes, height * aspect)
        # Only `chplot` speaks of missing values, and the choice of panels should not decide that.
        report(caution for caution in cautions if caution.category is not MissingValueWarning)
    return figure


def _read_panels(kinds: Any, shared: Mapping[str, Any]) -> list[tuple[Kind, dict[str, Any]]]:
    """Return each panel's kind, with its own arguments and those of `shared` that are for it."""
    if kinds is None:
        kinds = OUTLINE_KINDS
    elif isinstance(kinds, Mapping):
        kinds = kinds.items()
    elif isinstance(kinds, str) or _is_pair(kinds) or not isinstance(kinds, Iterable):
        kinds = [kinds]
    pairs = [entry if _is_pair(entry) else (entry, {}) for entry in kinds]
    if not pairs:
        raise ValueError("`kinds` is empty: name at least one method.")
    for kind, own in pairs:
        find_method(kind, "kinds", only_2d=True)
        for name in own.keys() & {*_SAME_FOR_ALL, "data", "x", "y", "hue", "ax"}:
            raise ValueError(f"`{name}` is the same for all panels, so it cannot be in `kinds`.")

    takes = [plot_keywords(kind) for kind, _ in pairs]
    if is_rangefinder_style(shared.get("style")):  # for the panels whose `style` is such a word
        plots = [PLOTS.get(find_method(kind).name, shapeplot) for kind, _ in pairs]
        usual = [inspect.signature(plot).parameters["style"].default for plot in plots]
        takes = [
            names - {"style"} if own is None else names
            for names, own in zip(takes, usual, strict=True)
        ]
    named = set().union(*takes)
    return [
        (
            kind,
            {name: value for name, value in _DEFAULTS.items() if name in names}
            | {name: value for name, value in shared.items() if name in names or name not in named}
            | dict(own),
        )
        for (kind, own), names in zip(pairs, takes, strict=True)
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


def _heading(kind: Kind, arguments: Mapping[str, Any]) -> list[str]:
    """Return the method's name, and lines with the options that change its numbers."""
    method = find_method(kind)
    options = {*method.options, "calibrate"} - {"progress", "outline"}
    settings = [_setting(name, value) for name, value in arguments.items() if name in options]
    title = "Density contour" if arguments.get("outline") == "density" else method.title
    return [title, *textwrap.wrap(", ".join(settings), 30, break_long_words=False)]


def _setting(name: str, value: Any) -> str:
    if np.ndim(value) == 0:
        return f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
    return (
        name
        if len(value) > 8 or name == "weights"
        else f"{name}=[{','.join(f'{item:g}' if is_number(item) else str(item) for item in value)}]"
    )


def _numbers(ax: Axes) -> list[str]:
    """Return a line with the panel's area and share of outliers, unless it is empty."""
    results = [drawing.stats for drawing in drawings_on(ax)]
    if not results:
        return []
    geographic = isinstance(space_of(results[0]), LocalPlane)
    area = area_text(sum(result.area for result in results), geographic)
    share = sum(result.outliers.sum() for result in results) / sum(result.n for result in results)
    outliers = "no" if share == 0 else "<0.1%" if share < 0.0005 else f"{share:.1%}"
    return [f"area {area}, {outliers} outliers"]


def _move_beside(figure: Figure, legend: Legend, legend_kws: Mapping[str, Any]) -> None:
    """Make a panel's legend the figure's, and widen the figure by as much."""
    handles: list[Any] = legend.legend_handles
    texts = [text.get_text() for text in legend.get_texts()]
    width, height = figure.get_size_inches()
    columns = math.ceil(legend.get_window_extent().height / figure.dpi / (0.85 * height))
    legend.remove()
    own: dict[str, Any] = {
        "title": legend.get_title().get_text() or None,
        "handlelength": legend.handlelength,
    }
    own |= {"loc": "outside right center", "ncols": columns, "frameon": False, **legend_kws}
    # The texts go in afterwards, as matplotlib skips those that start with an underscore.
    moved = figure.legend(handles, [" "] * len(texts), **own)
    for label, text in zip(moved.get_texts(), texts, strict=True):
        label.set_text(text)
    if "loc" not in legend_kws:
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
