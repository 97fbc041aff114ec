"""The arguments that all plots share, each declared once with its type and documentation."""

import inspect
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.patches import Patch
from matplotlib.typing import ColorType, MarkerType

from ..._core.types import Keywords, Options
from ...artists._base.artist import Points, Style
from ...artists._text.placement import TagPosition
from ...frames._input.source import assign_positional
from ...frames._methods import Method
from ...frames._plane import LogScale, ScaleSpec
from .._axes.legend import LegendChoice

# A column's name, which is any label that pandas allows, or its values in any library's vector.
Column = Any
# A value for each level of a grouping: in the order of the levels, or by level.
PerLevel = Sequence[Any] | Mapping[Any, Any] | np.ndarray


@dataclass(frozen=True, kw_only=True, eq=False)
class Arguments:
    """The common arguments of one call of a plot.

    `plot_function` copies these fields into each plot's signature, and the entries below into its
    docstring. A field without an entry here is described by `fit`.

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
    show_key : bool, default False
        Add a section to the legend that says what each mark is.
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
        imply ``tag=True``. The default is "auto", but a vacuum hull's tag may overhang its shape,
        and gets a leader only if it has no room there.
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
    hatch : str, True, list or dict, optional
        One matplotlib hatch for all groups, or one for each level, as for `dashes`.
    monochrome : bool, default False
        Tell the groups apart by dashes and markers, all in the colour of text and unfilled.
        `color` and `palette` then have no effect.
    connect : bool, default False
        Take `units` as time steps, and join their centres with arrows.
    xscale, yscale : {"linear", "log", "asinh", "symlog", "logit"} or (str, dict), optional
        The scale of the fit and of the axis, alone or with matplotlib's parameters, as in
        ``("asinh", {"linear_width": 150})``. "linear" fits the values as they are, and leaves the
        axis alone.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    """

    data: Any = None
    x: Column = None
    y: Column = None
    hue: Column = None
    units: Column = None
    hue_order: Iterable[Any] | None = None
    connect: bool = False
    counts: Column = None
    log_scale: LogScale = None
    xscale: ScaleSpec = None
    yscale: ScaleSpec = None
    geographic: bool | None = None
    calibrate: float | None = None
    notch: bool | float = False
    progress: bool = True
    hue_norm: Sequence[float] | Normalize | None = None
    palette: str | Colormap | PerLevel | None = None
    color: ColorType | None = None
    label: Hashable = None
    legend: LegendChoice = "auto"
    legend_kws: Style = None
    show_key: bool = False
    points: Points = "outliers"
    fill: bool = True
    outlier_labels: Column = None
    tag: Column = None
    tag_position: TagPosition | None = None
    style: Column = None
    style_order: Iterable[Any] | None = None
    dashes: bool | PerLevel | None = None
    markers: bool | PerLevel | None = None
    marker: MarkerType | int | tuple[Any, ...] | None = None
    hatch: str | bool | PerLevel | None = None
    monochrome: bool = False
    ax: Axes | None = None

    @classmethod
    def of(cls, keywords: Options) -> "Arguments":
        """Pick the common arguments out of a call's keywords."""
        return cls(**{name: keywords[name] for name in keywords.keys() & COMMON.keys()})


COMMON = dict(inspect.signature(Arguments).parameters)
# The arguments that can also be given by position.
POSITIONAL = ("data", "x", "y", "hue")
# The arguments that the shared path uses up. The artists get all others.
FOR_THE_PATH = COMMON.keys() - {"points", "fill", "tag_position", "hatch"}


def as_keywords(args: tuple[Any, ...], kwargs: Options) -> Keywords:
    """Return all arguments of a call by name. `data`, `x`, `y` and `hue` are always among them."""
    return {**kwargs, **assign_positional(args, **{name: kwargs.get(name) for name in POSITIONAL})}


def sort_keywords(method: Method | None, kwargs: Options) -> tuple[Keywords, Arguments, Keywords]:
    """Return the method's options, the common arguments, and the keywords for the artists.

    A function gets those that it names, but for the path's own; see `bind_claimed` for the later
    ones. One with ``**options`` also gets any that nothing else has.
    """
    names = kwargs.keys() & (method.options if method else ())
    if method and method.takes_any_option:
        names |= {name for name in kwargs if not (name in COMMON or is_style(name))}
    names -= FOR_THE_PATH
    options = {name: value for name, value in kwargs.items() if name in names}
    others = {name: value for name, value in kwargs.items() if name not in names}
    style = {name: value for name, value in others.items() if name not in FOR_THE_PATH}
    if not isinstance(style.get("hatch"), str):  # then each level gets its own
        style.pop("hatch", None)
    return options, Arguments.of(others), style


def is_style(name: str) -> bool:
    """Say whether a keyword styles a drawing: a patch property, or some ``<part>_kws``."""
    return name.endswith("_kws") or hasattr(Patch, f"set_{name}")
