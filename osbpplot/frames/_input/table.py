"""The user's data as checked coordinates, split into groups."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._core.checks import check_flag
from ..._core.types import Floats, Mask, Rows
from ..._core.warnings import Caution, collect_warnings, report
from .._plane import Scales
from .counts import check_total, read_counts
from .groupby import Grouping
from .levels import Levels, read_levels
from .numbers import Variable, to_numbers
from .source import Source

# More groups than this, most of one row, are a column of row numbers passed by mistake.
MAX_LONE_UNITS = 10_000
# What there is to say of rows that are dropped, other than for a missing value.
_REASONS = {
    "infinite": "an infinite value",
    "log": "a value ≤ 0 on a log axis",
    "logit": "a value ≤ 0 or ≥ 1 on a logit axis",
}


@dataclass(frozen=True)
class Group:
    """The rows that make one shape. `hue` and `unit` are None where there is no such column.

    After `repeat_rows`, `rows` has a row as often as it counts, and `unfitted` has those that
    count 0.
    """

    key: Hashable
    hue: Any
    unit: Any
    rows: Rows
    unfitted: Rows | None = None


@dataclass(frozen=True)
class Table:
    """Coordinates for every row of the user's data, and the usable rows by group.

    `columns` (as given), `coordinates` (as floats) and `variables` are keyed by argument: "x",
    "y" or "t". `counts` has the number of observations that each row stands for, if they were
    given.

    `faults` has numbers of rows, which add up over the partitions of a table: all "rows", those
    "dropped", those dropped as "missing" or for each of the `_REASONS`, and under an argument's
    name in backticks those that lack its value.
    """

    source: Source
    index: pd.Index
    columns: dict[str, pd.Series]
    coordinates: dict[str, Floats]
    variables: dict[str, Variable]
    hue: Levels | None
    units: Levels | None
    groups: list[Group]
    faults: Counter[str]
    counts: Floats | None = None

    @property
    def dropped(self) -> int:
        """The number of rows that were dropped for any fault."""
        return self.faults["dropped"]

    @property
    def missing(self) -> int:
        """The number of rows that were dropped for a missing value."""
        return self.faults["missing"]

    def points(self, rows: Rows) -> Floats:
        """Return x and y of some rows."""
        return np.column_stack([self.coordinates[argument][rows] for argument in "xy"])

    def all_points(self) -> Floats:
        """Return x and y of the rows of all groups."""
        return self.points(self.usable_rows())

    def usable_rows(self) -> Rows:
        """Return the rows of all groups."""
        return np.concatenate([np.empty(0, np.intp), *(group.rows for group in self.groups)])


def read_table(
    source: Source,
    coordinates: Mapping[str, Any],
    *,
    hue: Any = None,
    hue_order: Iterable[Any] | None = None,
    units: Any = None,
    units_order: Iterable[Any] | None = None,
    units_argument: str = "units",
    scales: Scales | None = None,
    counts: Any = None,
    required: Iterable[Floats] = (),
    limit_units: bool = False,
) -> Table:
    """Read and check the columns, drop what cannot be drawn, and group the rest.

    `coordinates` maps arguments to names or vectors, and `scales` has those that are not linear.
    A row is also missing where one of the `required` arrays is NaN. `limit_units` refuses
    `units` that merely number the rows.
    """
    # `Fits` imports this module, so it is recognized by its members.
    if hasattr(source.data, "overlap") and isinstance(source.data, Mapping):
        raise ValueError("A `Fits` is no table. Pass the data, or draw it with `op.shapeplot`.")
    source.expect(*coordinates.values())
    columns = {}
    values = {}
    variables = {}
    for argument, spec in _fill_in(source, coordinates).items():
        columns[argument] = source.column(argument, spec)
        values[argument], variables[argument] = to_numbers(argument, columns[argument])
    if source.grouping is not None:
        if hue is not None:
            raise ValueError("`hue` cannot be given with grouped data, whose keys are the hue.")
        hue = source.grouping
    row_counts = None if counts is None else read_counts(source, counts)
    hues = None
    if hue is not None:
        keys = hue if isinstance(hue, Grouping) else source.column("hue", hue)
        hues = _levels(row_counts, "hue", keys, hue_order)
    unit_levels = None
    if units is not None:
        column = source.column(units_argument, units)
        unit_levels = _levels(
            row_counts, units_argument, column, units_order, order_argument="order", sort_times=True
        )

    gaps = {argument: np.isnan(array) for argument, array in values.items()}
    gaps |= {a: own.missing for a, own in (("hue", hues), (units_argument, unit_levels)) if own}
    if row_counts is not None:
        gaps["counts"] = np.isnan(row_counts)
    missing = np.logical_or.reduce([*gaps.values(), *map(np.isnan, required)])
    masks = _faulty_rows(values, variables, scales or {}, missing)
    dropped = np.logical_or.reduce(list(masks.values()))
    masks["dropped"] = dropped
    masks |= {f"`{argument}`": rows for argument, rows in gaps.items()}
    faults = Counter({name: int(np.count_nonzero(rows)) for name, rows in masks.items()})
    faults["rows"] = len(missing)
    report(fault_cautions(faults))
    return Table(
        source=source,
        index=source.index,
        columns=columns,
        coordinates=values,
        variables=variables,
        hue=hues,
        units=unit_levels,
        groups=_split(~dropped, hues, unit_levels, limit_units and counts is None),
        faults=faults,
        counts=row_counts,
    )


def repeat_rows(table: Table) -> Table:
    """Return a table whose groups list each row as often as it counts. Some groups may vanish."""
    if table.counts is None:
        return table
    check_total(table.counts[table.usable_rows()].sum())
    groups = []
    for group in table.groups:
        counts = table.counts[group.rows].astype(np.intp)
        rows = group.rows.repeat(counts)
        if len(rows):
            groups.append(replace(group, rows=rows, unfitted=group.rows[counts == 0]))
    return replace(table, groups=groups)


def _levels(counts: Floats | None, argument: str, column: Any, order: Any, **how: Any) -> Levels:
    """Read levels as the table with its rows repeated has them, without those that count 0."""
    if counts is None or (counts > 0).all() or isinstance(column, Grouping):
        return read_levels(argument, column, order, **how)
    counted = read_levels(argument, column[counts > 0], order, **how)
    with collect_warnings():  # they have just been given
        every_row = read_levels(argument, column, counted.values, **how)
    return replace(counted, codes=every_row.codes, missing=every_row.missing)


def _fill_in(source: Source, coordinates: Mapping[str, Any]) -> Mapping[str, Any]:
    """Fill in coordinates that were not named, if the table has just as many columns."""
    absent = [argument for argument, spec in coordinates.items() if spec is None]
    if not absent:
        return coordinates
    # Times may come as a vector beside an array of positions.
    on_its_own = coordinates.keys() <= {*absent, "t"} and not source.has(coordinates.get("t"))
    if on_its_own and len(absent) == len(source.names):
        return {**coordinates, **dict(zip(absent, source.names, strict=True))}
    wanted = " and ".join(f"`{argument}`" for argument in absent)
    alone = f" On its own, `data` must have {len(absent)} columns, not {len(source.names)}."
    select = " Select both with `df.groupby(...)[[x, y]]`." if source.grouping else ""
    raise ValueError(
        f"{wanted} must be given, by column name or as values."
        + (alone if source.names and on_its_own else "")
        + select
    )


def _faulty_rows(
    values: dict[str, Floats], variables: dict[str, Variable], scales: Scales, missing: Mask
) -> dict[str, Mask]:
    """Return the rows to drop by their first fault: "missing", "infinite", or a scale's name."""
    infinite = np.logical_or.reduce([np.isinf(array) for array in values.values()]) & ~missing
    faulty = {"missing": missing, "infinite": infinite}
    for argument, scale in scales.items():
        if variables[argument].kind == "datetime" and scale.name != "linear":
            option = "a `log_scale`" if scale.name == "log" else f"the scale {scale.name!r}"
            raise ValueError(f"`{argument}` holds dates, which cannot go on {option}.")
        usable = ~np.logical_or.reduce(list(faulty.values()))
        excluded = scale.excludes(values[argument]) & usable
        faulty[scale.name] = faulty.get(scale.name, False) | excluded
    return faulty


def fault_cautions(faults: Counter[str]) -> list[Caution]:
    """Return the warning about dropped rows, if one is due."""
    if 0 < faults["rows"] == faults["missing"]:
        empty = [name for name, count in faults.items() if "`" in name and count == faults["rows"]]
        culprit = " and ".join(empty) or "a value"
        return [Caution(f"Dropped every row, since {culprit} is missing in each")]
    counts = [f"{count_rows(faults[n])} with {why}" for n, why in _REASONS.items() if faults[n]]
    return [Caution(f"Dropped {' and '.join(counts)}")] if counts else []


def count_rows(count: int) -> str:
    """Return "1 row" or "n rows"."""
    return f"{count:,} row{'' if count == 1 else 's'}"


def _split(keep: Mask, hues: Levels | None, units: Levels | None, limit: bool) -> list[Group]:
    codes = np.zeros(len(keep), dtype=np.intp)
    for levels in (hues, units):
        if levels is not None:
            keep = keep & (levels.codes >= 0)
            codes = codes * len(levels.values) + levels.codes
    rows = np.flatnonzero(keep)
    if not len(rows):
        return []
    # numpy sorts small integer types by radix, in linear time.
    codes = codes.astype(np.min_scalar_type(codes.max()))[keep]
    order = codes.argsort(kind="stable")
    codes = codes.take(order)
    starts = np.flatnonzero(codes[1:] != codes[:-1]) + 1
    if limit and units is not None:
        check_group_sizes(np.diff(starts, prepend=0, append=len(rows)))
    groups = []
    for members in np.split(rows[order], starts):
        hue, unit = (None if g is None else g.values[g.codes[members[0]]] for g in (hues, units))
        key = hue if units is None else unit if hues is None else (hue, unit)
        groups.append(Group(key, hue, unit, members))
    return groups


def check_group_sizes(sizes: Rows) -> None:
    """Refuse very many `units` that merely number the rows."""
    lone = np.count_nonzero(sizes == 1)
    if len(sizes) > MAX_LONE_UNITS and lone > len(sizes) / 2:
        raise ValueError(
            f"`units` makes {len(sizes):,} groups, and {lone:,} of them have one row. The limit is "
            f"{MAX_LONE_UNITS:,} where most have one. `units` says which rows share a shape: leave "
            "it out, or give a coarser column, such as bins from `pd.cut`."
        )


def check_connect(connect: bool, units: Any) -> None:
    """Raise unless `connect` is a flag, and has steps to connect."""
    check_flag("connect", connect)
    if connect and units is None:
        raise ValueError("`connect=True` needs `units`: the column of time steps to connect.")
