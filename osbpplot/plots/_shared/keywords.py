"""The keywords that the plots share, declared once, and advice for those that are wrong."""

import functools
import inspect
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, cast

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ..._core.checks import spelling_advice
from ..._core.docstrings import Function, documented, keyword_parameters, parameter_text
from ..._core.progress import shows_progress
from ...artists._base.artist import Points, StatsArtist, Style
from ...artists._text.placement import TagPosition
from ...frames._fit import fit
from ...frames._input.source import assign_positional
from ...frames._methods import Kind, find_method
from ...frames._results import Fits
from .._axes.legend import LegendChoice


def common_keywords(
    *args: Any,
    hue_norm: Any = None,
    palette: Any = None,
    color: Any = None,
    label: Any = None,
    legend: LegendChoice = "auto",
    legend_kws: Style = None,
    points: Points = "outliers",
    fill: bool = True,
    outlier_labels: Any = None,
    tag: Any = None,
    tag_position: TagPosition | None = None,
    style: Any = None,
    style_order: Iterable[Any] | None = None,
    dashes: Any = None,
    markers: Any = None,
    marker: Any = None,
    monochrome: bool = False,
    ax: Axes | None = None,
) -> None:
    """Declare the keywords that every plot has besides those of `fit`. Never called.

    Parameters
    ----------
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict, array or Fits, optional
        Where the named columns are; or a fit of this kind from `fit`, which is drawn as it is.
    hue : column name or vector, optional
        Groups with a colour and a legend entry each.
    units : column name or vector, optional
        Groups with a shape each, but no colour or legend entry of their own.
    hue_order, hue_norm, palette : optional
        The order and colours of the levels, as in `seaborn.scatterplot`.
    color, label : optional
        The colour and legend entry when there is no `hue`.
    legend : {"auto", "brief", "full"} or bool, default "auto"
        A brief legend lists six levels of a numeric `hue`, and "auto" is brief beyond twelve.
        False draws none.
    legend_kws : dict, optional
        Arguments of `matplotlib.axes.Axes.legend`, such as `loc`, `title` or `frameon`.
    points : {"outliers", "all", "none"}, default "outliers"
        The raw points to draw.
    fill : bool, default True
        False for outlines only.
    outlier_labels : True, column name or vector, optional
        Name the outliers, by the index if True. Of more than 200, the farthest are named.
    tag : True, column name or vector, optional
        Write a name for each shape: the group's most frequent value, or for True its value of
        `units`, else of `hue`, else `label`. If that names every level, ``legend="auto"`` draws
        no legend.
    tag_position : {"auto", "center", "outside"}, optional
        "auto" writes inside the shape where no other is, and otherwise outside with a leader line.
        "center" takes the place of the centre's mark, and "outside" always leads out. These two
        imply ``tag=True``. The default is "auto", but a vacuum hull's tag stays on its shape or
        is left out, and its legend stays.
    style : column name or vector, optional
        Groups with dashes and a marker each. Unless it is the `hue`, it splits the groups as
        `units` does, and has a section of the legend.
    style_order : list, optional
        The levels of `style` to draw, in order.
    dashes, markers : bool, list or dict, optional
        The dashes of the outlines, and the marker of the centre and the points, for each level of
        `style` or else of `hue`, as in `seaborn.lineplot`. On by default with `style`.
    marker : matplotlib marker, optional
        One marker for all groups.
    monochrome : bool, default False
        Tell the groups apart by dashes and markers, all in the colour of text and unfilled.
        `color` and `palette` then have no effect.
    connect : bool, default False
        Take `units` as time steps, and join their centres with arrows.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    """


COMMON = keyword_parameters(fit) | keyword_parameters(common_keywords)
del COMMON["kind"]
_COLUMNS = ("data", "x", "y", "hue")
# Those that the shared path uses itself. The artists get the others.
FOR_THE_PATH = COMMON.keys() - {"points", "fill", "tag_position"}
# Entries for the arguments that only some plots have.
_OPTIONAL = """\
show_coverage : bool, default False
    Write on each outline the share that it holds.
inner_kws, outer_kws : dict, optional
    Patch properties of the inner and the outer shape.
center_kws, outlier_kws, point_kws : dict, optional
    Marker properties of the centre, the outliers and the other points.
outlier_label_kws : dict, optional
    Text properties of the outliers' names.
tag_kws, leader_kws : dict, optional
    Text properties of the tags, and line properties of their leaders.
**kwargs
    Patch properties of the whole shape, such as `alpha`, `linewidth` or `transform`."""
_RETURNS = """

Returns
-------
matplotlib.axes.Axes
    The axes that was drawn on. `fit` gives the numbers and the outlying rows."""
_EXAMPLE = """

Examples
--------
>>> ax = op.{}(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")"""

_SHARES = ("coverage", "level", "fence")
# The closest spelling would be bad advice for these. The first that a plot has is offered.
_MEANT = {
    **dict.fromkeys(_SHARES, _SHARES),
    "s": ("outlier_kws", "point_kws"),
    "size": ("units",),
    "scatter_kws": ("point_kws",),
    "order": ("hue_order",),
    "c": ("color",),
    "cmap": ("palette",),
    "log": ("log_scale",),
    "showfliers": ("points",),
}


def plot_function(
    kind: str | None, artist: type[StatsArtist] = StatsArtist, without: Collection[str] = ()
) -> Callable[[Function], Function]:
    """Give a plot the keywords that are declared elsewhere, and check the names in each call.

    Its signature and docstring gain the options of the method, the common keywords, and a
    ``<part>_kws`` for each part of the artist. They arrive in its ``**kwargs``. A plot whose `kind`
    is None takes any kind, and does its own checking.
    """
    declared: list[Any] = [common_keywords, fit, *([find_method(kind).function] if kind else [])]

    def complete(function: Function) -> Function:
        signature = inspect.signature(function)
        first, *own, rest = signature.parameters.values()
        parameters = {name: COMMON[name] for name in _COLUMNS} | {p.name: p for p in own}
        options = find_method(kind).options if kind else {}
        options = {name: option for name, option in options.items() if name not in COMMON}
        styles = [
            COMMON["data"].replace(name=f"{part}_kws", annotation=Style)
            for part in artist._part_names
        ]
        for parameter in (*(options | COMMON).values(), *styles):
            if parameter.name not in without:
                parameters.setdefault(parameter.name, parameter)
        signature = signature.replace(parameters=[first, *parameters.values(), rest])

        @shows_progress
        @functools.wraps(function)
        def checked(*args: Any, **kwargs: Any) -> Any:
            if kind is not None:
                check_keywords(kwargs, parameters)
                check_beside_fits(kind, args, kwargs)
            return function(*args, **kwargs)

        checked.__signature__ = signature  # type: ignore[attr-defined]
        if doc := inspect.getdoc(function):
            doc += "" if "\nExamples\n" in doc else _EXAMPLE.format(function.__name__)
            if "\nReturns\n" not in doc:
                doc = re.sub("(?=\n\n(See Also|Examples)\n)", _RETURNS, doc, count=1)
            checked.__doc__ = doc
        return cast(Function, documented(_OPTIONAL, *map(parameter_text, declared))(checked))

    return complete


def take_columns(args: tuple[Any, ...], given: dict[str, Any]) -> dict[str, Any]:
    """Return `data`, `x`, `y` and `hue`, by position or removed from the keywords `given`."""
    return assign_positional(args, **{name: given.pop(name, None) for name in _COLUMNS})


def check_keywords(given: Iterable[str], known: Collection[str]) -> None:
    """Raise if a keyword is not among the `known` ones, and was probably meant for one."""
    for name in given:
        if name in known or hasattr(Patch, f"set_{name}"):
            continue
        if name in ("col", "row"):
            raise ValueError(f"`{name}` is not an option. For a FacetGrid, use `op.facetplot`.")
        meant = [other for other in _MEANT.get(name, ()) if other in known]
        advice = f" Did you mean `{meant[0]}`?" if meant else ""
        if advice := advice if name in _MEANT else spelling_advice(name, known, 0.85):
            raise ValueError(f"`{name}` is not an option of this plot.{advice}")


def check_beside_fits(kind: Kind | None, args: tuple[Any, ...], given: Mapping[str, Any]) -> None:
    """Raise if the data is a `Fits` of another kind, or comes with arguments for fitting."""
    fits = next((one for one in (*args[:1], given.get("data")) if isinstance(one, Fits)), None)
    if fits is None:
        return
    names = set(inspect.signature(fit).parameters)
    if kind is not None:
        method = find_method(kind)
        if fits.kind != method.name:
            raise ValueError(
                f"`data` holds fits of kind {fits.kind!r}, not {method.name!r}. "
                "`op.shapeplot` draws a `Fits` of any kind."
            )
        names |= method.options.keys()
        if len(method.coordinates) == 1:
            # Summaries can be reordered, and the overall one is fitted as it is drawn.
            names -= {"hue_order", "log_scale", "reference"}
            names -= {"bins", "whis"} if given.get("overall") else set()
    names -= {"data", "connect", "progress"}
    refused = ["x"] * (len(args) > 1) + [n for n in given if n in names and given[n] is not None]
    if refused:
        raise ValueError(
            f"`{refused[0]}` is for fitting, but `data` is a `Fits`, which is drawn as it is. "
            f"Pass `{refused[0]}` to `op.fit`."
        )
