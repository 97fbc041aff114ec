"""The same data under several methods, in small multiples."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._core.checks import is_number
from .._core.types import Keywords, Options
from .._core.warnings import Caution, report
from ..artists._base.artist import Points
from ..frames._geographic import LocalPlane
from ..frames._methods import OUTLINE_KINDS, Kind, Method, bind_claimed, find_method
from ..stats._base.interface import space_of
from ._axes.literal import literal
from ._axes.notebook import OnceShownFigure
from ._hull import MissingValueWarning, area_text
from ._panels.panels import Panels, closed_on_error, drawings_on
from ._rangefinder import is_rangefinder_style, rangefinderplot
from ._shapeplot import PLOTS, plot_keywords
from ._shared.arguments import POSITIONAL
from ._shared.keywords import plot_function

Panel = Kind | tuple[Kind, Mapping[str, Any]]
# The method of a panel, and the arguments of its plot.
_Call = tuple[Method, Keywords]

_SAME_FOR_ALL = {
    *POSITIONAL,
    *("units", "counts", "hue_order", "hue_norm", "palette", "legend", "ax"),
    *("log_scale", "xscale", "yscale", "geographic"),
}
# Five panels of the default height fill the width of a screen.
_MOST_COLUMNS = 5
# In inches: the least space between two titles.
_GAP = 0.2
# In characters: the longest line of options that fits over a panel of the default size.
_TITLE_LENGTH = 30
# An option with more values than this is named in the title without them.
_MOST_VALUES = 8


@plot_function(None, without=("label", "ax"))
def compareplot(
    *,
    kinds: Panel | Iterable[Panel] | None = None,
    col_wrap: int | None = None,
    height: float = 2.6,
    aspect: float = 1.0,
    points: Points = "all",
    **kwargs: Any,
) -> Figure:
    """Draw the same data under several methods, on a new figure with shared axes and one legend.

    Each title gives the area of the outer shapes, summed over the groups, and the share of all
    points that lie beyond their own group's. With `weights` that is still a share of the rows.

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
    panels = Panels(kwargs | {"points": points}, height, aspect, col_wrap)
    shared = panels.kwargs
    if isinstance(shared.get("hue_order"), Iterator):  # which the first panel would use up
        shared["hue_order"] = list(shared["hue_order"])
    calls = _share_out(shared, _read_kinds(kinds))
    _drop_impossible_notches(calls)
    for _, own in calls[1:]:  # the figure's legend is that of the first panel
        own["legend"] = False

    count = len(calls)
    rows = math.ceil(count / (col_wrap or _MOST_COLUMNS))
    columns = min(col_wrap or math.ceil(count / rows), count)
    figure = plt.figure(
        figsize=(columns * height * aspect, rows * height),
        layout="constrained",
        FigureClass=OnceShownFigure,
    )
    with closed_on_error(figure):
        axes = _make_grid(figure, rows, columns, count)
        for ax, (method, own) in zip(axes, calls, strict=True):
            panels.draw(ax, method.function, own, 1 / count)
            lines = _heading(method, own) + _numbers(ax, own.get("weights") is not None)
            ax.set_title(literal("\n".join(lines)), fontsize="medium")
        panels.legend.add_beside(figure)
        _fit_titles(axes, columns, height * aspect)
        # Only `chplot` speaks of missing values, and the choice of panels should not decide that.
        report(one for one in panels.cautions if one.category is not MissingValueWarning)
    return figure


def _read_kinds(kinds: Any) -> list[_Call]:
    """Return each panel's method, with the arguments that are for it alone."""
    if kinds is None:
        kinds = OUTLINE_KINDS
    elif isinstance(kinds, Mapping):
        kinds = kinds.items()
    elif isinstance(kinds, str) or _is_pair(kinds) or not isinstance(kinds, Iterable):
        kinds = [kinds]
    calls = []
    for entry in kinds:
        kind, own = (entry[0], dict(entry[1])) if _is_pair(entry) else (entry, {})
        method = find_method(kind, "kinds", only_2d=True)
        for_the_title = {name: own[name] for name in own if name in method.claimed}
        method = find_method(bind_claimed(kind, own))
        for name in own.keys() & _SAME_FOR_ALL:
            raise ValueError(f"`{name}` is the same for all panels, so it cannot be in `kinds`.")
        calls.append((method, own | for_the_title))
    if not calls:
        raise ValueError("`kinds` is empty: name at least one method.")
    return calls


def _share_out(shared: Options, calls: list[_Call]) -> list[_Call]:
    """Add to each panel's arguments those of `shared` that its plot has.

    One that no plot has goes to all, as a patch property or to be refused.
    """
    claims = [_claims(method, shared) for method, _ in calls]
    known = [
        plot_keywords(method.function).difference(*claims) | claimed
        for (method, _), claimed in zip(calls, claims, strict=True)
    ]
    known_to_any = set().union(*known)
    completed = []
    for (method, own), names in zip(calls, known, strict=True):
        kwargs = {n: value for n, value in shared.items() if n in names or n not in known_to_any}
        if "show_fence" in names:  # the title gives its area, so it must be seen
            kwargs.setdefault("show_fence", True)
        completed.append((method, kwargs | own))
    return completed


def _claims(method: Method, shared: Options) -> Set[str]:
    """Return the common keywords that mean something else to a panel, and so are for no other."""
    if PLOTS.get(method.name) is rangefinderplot and is_rangefinder_style(shared.get("style")):
        return {"style"}
    return method.claimed


def _drop_impossible_notches(calls: list[_Call]) -> None:
    """Take `notch` from the panels that cannot have one, and say so. If none can, they refuse."""
    lacking = [
        (method.title, kwargs)
        for method, kwargs in calls
        if "notch" not in method.claimed
        and kwargs.get("notch")
        and (method.center(method.defaults | kwargs) is None or kwargs.get("weights") is not None)
    ]
    if len(lacking) < len(calls):
        for _, kwargs in lacking:
            del kwargs["notch"]
        report(Caution("Some panels cannot have a `notch`", panel=title) for title, _ in lacking)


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


def _heading(method: Method, arguments: Options) -> list[str]:
    """Return the method's name, and lines with the options that change its numbers."""
    options = {*method.options, "calibrate"} - {"progress", "outline"}
    settings = [_setting(name, value) for name, value in arguments.items() if name in options]
    title = "Density contour" if arguments.get("outline") == "density" else method.title
    return [title, *textwrap.wrap(", ".join(settings), _TITLE_LENGTH, break_long_words=False)]


def _setting(name: str, value: Any) -> str:
    """Return an option as it would be typed, or just its name if that is too long."""
    if np.ndim(value) == 0:
        return f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
    if len(value) > _MOST_VALUES or name == "weights":
        return name
    return f"{name}=[{','.join(f'{item:g}' if is_number(item) else str(item) for item in value)}]"


def _numbers(ax: Axes, weighted: bool) -> list[str]:
    """Return a line with the panel's area and share of outliers, unless it is empty."""
    results = [drawing.stats for drawing in drawings_on(ax)]
    if not results:
        return []
    geographic = isinstance(space_of(results[0]), LocalPlane)
    area = area_text(sum(result.area for result in results), geographic)
    share = sum(result.outliers.sum() for result in results) / sum(result.n for result in results)
    outliers = f"{share:.1%}" if share else "no"
    if outliers == "0.0%":
        outliers = "<0.1%"
    # A result does not keep its weights, so the share is not that of the weight.
    return [f"area {area}, {outliers} {'of rows outside' if weighted and share else 'outliers'}"]


def _fit_titles(axes: list[Axes], columns: int, width: float) -> None:
    """Shrink all titles alike until the widest fits: layout engines let titles run together."""
    dpi = axes[0].figure.dpi
    y_axis = axes[0].yaxis.get_tightbbox()
    room = width - (y_axis.width / dpi / columns if y_axis else 0) - _GAP
    widest = max(ax.title.get_window_extent().width for ax in axes) / dpi
    if widest > room > 0:
        for ax in axes:
            ax.title.set_fontsize(float(ax.title.get_fontsize()) * room / widest)
