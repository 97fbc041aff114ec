"""A mark for `seaborn.objects`. This is the one place that uses seaborn's private hooks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import seaborn.objects as so
from matplotlib.axes import Axes

from ._core.progress import shows_progress
from ._core.types import Keywords, Options
from .artists import StatsArtist, SummaryArtist
from .artists._base.crowds import ease_crowding
from .artists._text.left_out import LeftOutTags
from .frames._categories import fit_summaries
from .frames._groupwise import fit_groups
from .frames._input.annotations import commonest, names_a_column, row_texts
from .frames._methods import Kind, Method, bind_claimed, find_method
from .frames._plane import LINEAR, Scale, log_scales
from .frames._record import FitRequest, Fitted
from .plots._axes.setup import add_drawings
from .plots._axes.ticks import space_ticks
from .plots._category.sign_row import leave_room_for_signs
from .plots._centers import warn_of_shape_options
from .plots._rangefinder import is_rangefinder_style
from .plots._shapeplot import plot_keywords
from .plots._shared.advice import check_transform, warn_of_unused
from .plots._shared.arguments import FOR_THE_PATH, is_style, sort_keywords
from .plots._shared.plot import artist_for

__all__ = ["Shape"]

# The variables of a `Plot` that split the data, and give each shape its look.
_PROPERTIES = ("color", "edgecolor", "alpha", "fill", "linestyle", "linewidth", "marker")
# The common keywords that a `Shape` takes. The `Plot` decides what the others would.
_FOR_THE_ARTIST = {"color", "marker", "style"}
_TAKEN = {"calibrate", "notch", "progress", "tag", "color", "marker"}
# seaborn's own width for a bar, as a share of the space between places.
_USUAL_WIDTH = 0.8


class _Split(NamedTuple):
    """One group in one panel, as seaborn hands it to a mark."""

    levels: dict[str, Any]  # by variable, the facets included
    rows: pd.DataFrame
    ax: Axes


@shows_progress
def _fit(request: FitRequest, *, progress: bool) -> Fitted:
    return fit_groups(request)


class Shape(so.Mark):
    """A mark that fits a method to each group, and draws it whole.

    The groups are those of the variables `color`, `group`, `edgecolor`, `alpha`, `fill`,
    `linestyle`, `linewidth` and `marker`. The fit is made on the scales of the plot.

    seaborn shows a mark only the columns that are variables. So a column for `tag`, `counts` or
    `weights` goes to `add`, as in ``plot.add(Shape("bag"), tag="island")``.

    Parameters
    ----------
    kind : str or function, default "osbp"
        A two-dimensional method, as in `osbpplot.shapeplot`, or "summary".
    **options
        The method's options, `calibrate`, `notch`, ``tag=True``, and the arguments of its artist,
        such as `points`, `fill`, `color` or `outer_kws`.

    Examples
    --------
    >>> import seaborn.objects as so
    >>> plot = so.Plot(penguins, x="bill_length_mm", y="bill_depth_mm", color="species")
    >>> plot = plot.add(Shape("bag")).facet(col="island")
    """

    def __init__(self, kind: Kind = "osbp", **options: Any) -> None:
        super().__init__()
        self._method = method = find_method(bind_claimed(kind, options))
        if len(method.coordinates) > 2:
            raise ValueError(f"`kind={kind!r}` needs 3-D axes, which `seaborn.objects` lacks.")
        known = plot_keywords(method.function)
        _check_options(method, known, options)
        if "fill" not in known:  # then it has no shape, but only markers
            warn_of_shape_options(options)
        # The parts that take a `marker`: only the points, if each centre has a marker of its own.
        self._marked_parts = known & {"center_kws", "outlier_kws"} or {"point_kws"}
        self._is_summary = len(method.coordinates) == 1
        self._options, self._given, self._style = sort_keywords(method, options)
        self._style |= {name: options[name] for name in options.keys() & _FOR_THE_ARTIST}
        self._key: Callable[..., StatsArtist] | None = None

    def __repr__(self) -> str:
        return f"Shape({self._method.name!r})"

    @property
    def _grouping_props(self) -> list[str]:
        return list(_PROPERTIES)

    def _plot(self, split: Callable[[], Iterable[tuple]], scales: Mapping, orient: str) -> None:
        splits = [_Split(levels, rows, ax) for levels, rows, ax in split() if len(rows)]
        if not all({"x", "y"} <= set(one.rows) for one in splits):
            raise ValueError(f"A `Shape` of kind {self._method.name!r} needs both `x` and `y`.")
        if self._is_summary:
            for one in splits:
                self._draw_summaries(one, scales, orient)
        elif splits:
            self._draw_shapes(splits, scales)

    def _legend_artist(self, variables: list[str], value: Any, scales: Mapping) -> Any:
        look = self._look(dict.fromkeys(variables, value), scales)
        return None if self._key is None else self._key(**look)

    def _look(self, levels: Mapping[str, Any], scales: Mapping) -> dict[str, Any]:
        """Return a group's properties. As for any mark, one that is set wins over a variable."""
        mapped = {n: scales[n](pd.Series([levels[n]]))[0] for n in _PROPERTIES if n in levels}
        look = {"color": "C0"} | mapped | self._style
        if marker := look.pop("marker", None):
            for part in self._marked_parts:
                look[part] = {"marker": marker, **look.get(part, {})}
        return look

    def _draw_shapes(self, splits: list[_Split], scales: Mapping) -> None:
        # A group's key is its levels, so that a warning can name it.
        by_key: dict[Any, _Split] = {tuple(split.levels.values()): split for split in splits}
        results = self._fit_all(by_key).results
        panels: dict[Axes, list[Any]] = defaultdict(list)
        for key, result in results.items():
            split = by_key[key]
            look = self._look(split.levels, scales)
            panels[split.ax].append(artist_for(type(result))(result, tag=self._tag(split), **look))
        has_widths = bool({*self._style, *splits[0].levels} & {"linewidth", "lw"})
        for ax, drawings in panels.items():
            ease_crowding(drawings, has_widths)
            space_ticks(ax.xaxis)
            add_drawings(ax, drawings)
            tags = [drawing.parts["tag"] for drawing in drawings if "tag" in drawing.parts]
            if tags and "group" in splits[0].levels:  # the one variable that no legend explains
                ax.add_artist(LeftOutTags(tags, {}, may_list=False))
        if results:
            largest = max(results.values(), key=lambda result: result.area)
            self._key = partial(artist_for(type(largest)), largest)

    def _tag(self, split: _Split) -> str | None:
        """Return a group's name, if it is to have one: from `tag`, or else from its levels."""
        if "tag" in split.rows:
            return commonest(row_texts(split.rows["tag"]))
        if not (self._given.tag or self._given.tag_position in ("center", "outside")):
            return None
        names = [str(level) for name, level in split.levels.items() if name not in ("col", "row")]
        if not names:
            warn_of_unused("group", tag=True)
        return ", ".join(dict.fromkeys(names))

    def _fit_all(self, by_key: Mapping[tuple, _Split]) -> Fitted:
        """Fit all panels at once, so that they share pooled options and warnings."""
        splits = list(by_key.values())
        rows = pd.concat([split.rows for split in splits], ignore_index=True)
        keys = pd.Series(list(by_key), dtype=object).repeat([len(split.rows) for split in splits])
        request = FitRequest(
            method=self._method,
            options=self._options | ({"weights": rows["weights"]} if "weights" in rows else {}),
            data=rows[["x", "y"]].to_numpy(float),
            units=keys.to_numpy(),
            scales=_nonlinear_scales(splits[0].ax, rows),
            counts=rows.get("counts"),
            calibrate=self._given.calibrate,
            notch=self._given.notch,
        )
        return _fit(request, progress=self._given.progress)

    def _draw_summaries(self, split: _Split, scales: Mapping, orient: str) -> None:
        """Draw one group's summary at each of its places on the axis `orient`."""
        levels, rows, ax = split
        for name in {"tag", "weights"} & set(rows):
            raise ValueError(f'A `Shape` of kind "summary" takes no `{name}`.')
        along = "y" if orient == "x" else "x"
        look = {"orient": "v" if along == "y" else "h"} | self._look(levels, scales)

        # seaborn gives widths on the scale of the categories' axis, so the positions go there too.
        nonlinear = _nonlinear_scales(ax, rows)
        look["_position_scale"] = scale = nonlinear.get(orient, LINEAR)
        positions = scale.forward(rows[orient].to_numpy(float))
        # A single place has no spacing, and so no width.
        widths = rows["width"].fillna(_USUAL_WIDTH).groupby(positions).first()

        request = FitRequest(
            method=self._method,
            options=self._options | {"orient": "v"},
            x=positions,
            y=rows[along].to_numpy(float),
            counts=rows["counts"].to_numpy() if "counts" in rows else None,
            scales={"y": _log10_or(nonlinear[along])} if along in nonlinear else {},
            notch=self._given.notch,
        )
        drawings = []
        for position, stats in fit_summaries(request).results.items():
            place: Keywords = {"position": position, "width": widths[position]}
            drawings.append(SummaryArtist(stats, **place | look))
            self._key = partial(SummaryArtist, stats)
        add_drawings(ax, drawings)
        leave_room_for_signs(ax, along)


def _check_options(method: Method, known: set[str], options: Options) -> None:
    """Raise for an argument that a `Shape` cannot honour, and say what to do instead."""
    for name in options.keys() & {"tag", "counts", *method.per_row}:
        if names_a_column(options[name]):
            raise ValueError(
                f"A `Shape` takes no column as `{name}`, as seaborn shows it only the variables. "
                f"Make it one: `.add(Shape(...), {name}=...)`."
            )
    if not isinstance(options.get("hatch"), str | None):
        raise ValueError("A `Shape` takes one `hatch` for all groups: seaborn has no scale for it.")
    if "transform" not in method.options:
        check_transform(options.get("transform"))
    refused = {*FOR_THE_PATH, *method.per_row} - _TAKEN
    if is_rangefinder_style(options.get("style")):
        refused.remove("style")
    for name in options.keys() & refused:
        raise ValueError(
            f"A `Shape` takes no `{name}`, as the `Plot` has the data, the scales and the legend. "
            "Leave it out, or draw with `op.shapeplot`."
        )
    taken = {*known, *_PROPERTIES, "points", *filter(is_style, options)} - refused
    method.check_options(options, sorted(taken))


def _nonlinear_scales(ax: Axes, rows: pd.DataFrame) -> dict[str, Scale]:
    """Return the scales that move the rows. seaborn makes even a linear one from functions."""
    scales = {"x": Scale.of_axis(ax.xaxis), "y": Scale.of_axis(ax.yaxis)}
    return {
        name: scale
        for name, scale in scales.items()
        if not np.array_equal(scale.forward(rows[name].to_numpy(float)), rows[name])
    }


def _log10_or(scale: Scale) -> Scale:
    """Return "log" for a logarithmic scale of any base, which seaborn leaves unnamed."""
    # Only a logarithm gives equal ratios equal steps. Other scales differ near zero.
    steps = np.diff(scale.forward(np.array([1e-9, 1.0, 1e9])))
    return log_scales(True)["y"] if np.isclose(*steps) else scale
