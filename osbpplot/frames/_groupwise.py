"""Reading the user's arguments and fitting a method to each group."""

import difflib
import inspect
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import stats
from .._core.checks import check_choice
from .._core.types import Floats
from .._core.warnings import collect_warnings, warn
from ..stats._base.result import Space
from ..stats._summary.joint import common_bins
from ..stats._vacuum.vacuum import common_scale
from ._geographic import LocalPlane, on_the_globe
from ._input.geometries import point_columns
from ._input.levels import list_levels
from ._input.numbers import to_numbers, to_times
from ._input.source import Source
from ._input.table import Group, Table, read_table
from ._log import LogSpace

POOLED_OPTIONS = {stats.vacuum: common_scale, stats.joint_summary: common_bins}
# Methods that give a shape in the plane. Each is the function of that name in `stats`.
SHAPE_KINDS = (
    "osbp",
    "bag",
    "quel",
    "hull",
    "vacuum",
    "ellipse",
    "mcp",
    "locoh",
    "rangefinder",
    "trapezium",
)
KINDS = (*SHAPE_KINDS, "ostbp", "summary", "joint_summary")


@dataclass(frozen=True)
class Fitted:
    """A method's result for each group of a table, by the group's key."""

    kind: str
    table: Table
    results: dict[Hashable, Any]
    geographic: bool = False
    crs: Any = None


def option_defaults(method: Callable[..., Any]) -> dict[str, Any]:
    """Return a method's options, which are all its arguments but the first, with defaults."""
    _, *options = inspect.signature(method).parameters.values()
    return {option.name: option.default for option in options}


def check_option_names(kind: str, options: Iterable[str], known: Iterable[str]) -> None:
    """Raise if an option is not among the `known` ones."""
    names = list(known)
    for option in options:
        if option not in names:
            close = difflib.get_close_matches(option, names, n=1)
            raise ValueError(
                f"`{option}` is not an option of kind {kind!r}, whose options are "
                f"{', '.join(names)}." + (f" Did you mean `{close[0]}`?" if close else "")
            )


def fit_shapes(
    kind: str,
    options: Mapping[str, Any],
    *,
    data: Any,
    x: Any,
    y: Any,
    hue: Any = None,
    hue_order: Iterable[Any] | None = None,
    units: Any = None,
    log: Iterable[str] = (),
    geographic: bool | None = None,
) -> Fitted:
    """Fit a two-dimensional method to each group, with "x" and "y" in `log` on a log scale."""
    method = getattr(stats, kind)
    settled = option_defaults(method)
    check_option_names(kind, options, settled)
    settled |= options
    check_choice("geographic", geographic, (True, False, None))
    source, log, crs = Source(data), list(log), None
    if x is None and y is None and (columns := point_columns(source.data, geographic)):
        x, y, geographic, crs = columns
    if geographic and log:
        raise ValueError("`geographic=True` cannot be combined with a log axis (`log_scale`).")

    # Options with a value for each row are columns, and are split into groups like the points.
    coordinates, by_row = {"x": x, "y": y}, {}
    if "t" in settled:
        coordinates["t"] = options.get("t")
    if settled.get("weights") is not None:
        by_row["weights"] = to_numbers("weights", source.column("weights", settled["weights"]))[0]
    table = read_table(
        source,
        coordinates,
        hue=hue,
        hue_order=hue_order,
        units=units,
        log=log,
        required=by_row.values(),
    )
    if "t" in settled:
        by_row["t"] = to_times(table.columns["t"], table.coordinates["t"])
    if geographic:
        table = on_the_globe(table)
    log_space = LogSpace(tuple("xy".index(axis) for axis in log)) if log else None
    if method in POOLED_OPTIONS and table.groups:
        pool = table.all_points()
        pool = log_space.forward(pool) if log_space else pool
        settled = POOLED_OPTIONS[method](None if geographic else pool, settled)

    def fit_group(group: Group) -> Any:
        points: Floats = table.points(group.rows)
        own = settled | {name: values[group.rows] for name, values in by_row.items()}
        space: Space | None = LocalPlane.about(points) if geographic else log_space
        if space is None:
            return method(points, **own)
        return method(space.forward(points), **own)._seen_from(space, points)

    return Fitted(kind, table, fit_each(table.groups, fit_group), bool(geographic), crs)


def fit_each(groups: Iterable[Group], fit_group: Callable[[Group], Any]) -> dict[Hashable, Any]:
    """Fit the groups in turn, and give each distinct warning once, with the groups it is about."""
    results, affected = {}, defaultdict(list)
    for group in groups:
        with collect_warnings() as messages:
            results[group.key] = fit_group(group)
        for message in dict.fromkeys(messages):
            affected[message].append(group.key)
    for message, keys in affected.items():
        label = "Group" if len(keys) == 1 else "Groups"
        warn(f"{message}." if keys == [None] else f"{message}. {label}: {list_levels(keys)}.")
    return results
