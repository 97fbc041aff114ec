"""The user's data as checked coordinates, split into groups."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._core.checks import check_flag
from ..._core.types import Floats, Mask, Options, Rows
from ..._core.warnings import Caution, collect_warnings, report
from .._plane import Scales
from .groupby import Grouping
from .levels import Levels, read_levels
from .numbers import Variable, read_counts, to_numbers, to_times
from .source import Source

# More groups than this, most of one row, are a column of row numbers passed by mistake.
MAX_LONE_UNITS = 10_000
# The limit on the sum of `counts`, as rows are repeated in memory. A bagplot then needs about 4 GB.
_MAX_TOTAL = 20_000_000
# The words of the warning for each reason to drop a row. A missing value gives no warning.
_REASONS = {
    "infinite": "an infinite value",
    "log": "a value ≤ 0 on a log axis",
    "logit": "a value ≤ 0 or ≥ 1 on a logit axis",
}


@dataclass(frozen=True)
class Group:
    """The rows that make one shape. `hue` and `unit` are None where there is no such column.

    After `repeat_rows`, `rows` has a row as often as it counts.
    """

    key: Hashable
    hue: Any
    unit: Any
    rows: Rows


@dataclass(frozen=True)
class Table:
    """Coordinates for every row of the user's data, and the usable rows by group.

    `columns` (as given), `coordinates` (as floats) and `variables` are keyed by argument: "x",
    "y" or "t". `by_row` has the method's arguments with a value for each row, such as "weights",
    and "t" as times. `counts` has the number of observations that each row stands for, if they
    were given, and `unfitted` has by each group's key its rows that count 0.

    `faults` counts rows, and can be summed over the partitions of a table. Its keys are "rows" (all
    of them), "dropped" (for any reason), "missing" and each of the `_REASONS` (dropped for that),
    and an argument's name in backticks (lacking that value).
    """

    source: Source
    variables: dict[str, Variable]
    hue: Levels | None
    units: Levels | None
    groups: list[Group]
    faults: Counter[str]
    columns: dict[str, pd.Series] = field(default_factory=dict)
    coordinates: dict[str, Floats] = field(default_factory=dict)
    by_row: dict[str, np.ndarray] = field(default_factory=dict)
    counts: Floats | None = None
    unfitted: dict[Hashable, Rows] = field(default_factory=dict)

    @property
    def index(self) -> pd.Index:
        """The labels of all rows."""
        return self.source.index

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

    def observations(self, rows: Rows) -> list[np.ndarray]:
        """Return some rows as `contains` takes them: values, points, or points and times."""
        if len(self.coordinates) == 1:
            return [values[rows] for values in self.coordinates.values()]
        times = [self.by_row["t"][rows]] if "t" in self.by_row else []
        return [self.points(rows), *times]

    def rows_by_key(self) -> dict[Hashable, Rows]:
        """Return the rows of each group."""
        return {group.key: group.rows for group in self.groups}

    def all_points(self) -> Floats:
        """Return x and y of the rows of all groups."""
        return self.points(self.usable_rows())

    def usable_rows(self) -> Rows:
        """Return the rows of all groups."""
        return np.concatenate([np.empty(0, np.intp), *(group.rows for group in self.groups)])


def read_table(
    source: Source,
    coordinates: Options,
    *,
    hue: Any = None,
    hue_order: Iterable[Any] | None = None,
    units: Any = None,
    units_order: Iterable[Any] | None = None,
    units_argument: str = "units",
    scales: Scales | None = None,
    counts: Any = None,
    per_row: Options | None = None,
    limit_units: bool = False,
    every_level: bool = False,
) -> Table:
    """Read and check the columns, drop what cannot be drawn, and group the rest.

    `coordinates` and `per_row` map arguments to names or vectors, and `scales` has the axes that
    are not linear. `limit_units` refuses `units` that merely number the rows. `every_level` keeps
    a level whose `counts` are all 0 here, as another partition may have observations of it.
    """
    # `Fits` imports this module, so it is recognized by its members.
    if hasattr(source.data, "overlap") and isinstance(source.data, Mapping):
        raise ValueError("A `Fits` is no table. Pass the data, or draw it with `op.shapeplot`.")
    per_row = per_row or {}
    source.expect(*coordinates.values(), *per_row.values())
    # The coordinates come first, as without a DataFrame they decide whether the rows have labels.
    columns = {}
    values = {}
    variables = {}
    for argument, spec in _fill_in(source, coordinates).items():
        columns[argument] = source.column(argument, spec)
        values[argument], variables[argument] = to_numbers(argument, columns[argument])
    by_row = {
        argument: to_numbers(argument, source.column(argument, spec))[0]
        for argument, spec in per_row.items()
    }
    row_counts = None if counts is None else read_counts(source.column("counts", counts))

    counted = None if row_counts is None or every_level else row_counts > 0
    if source.grouping and hue is not None:
        raise ValueError("`hue` cannot be given with grouped data, whose keys are the hue.")
    hues = _levels(source, "hue", source.grouping or hue, hue_order, counted)
    unit_levels = _levels(source, units_argument, units, units_order, counted)

    # By argument, the rows that lack a value.
    gaps = {argument: np.isnan(array) for argument, array in (values | by_row).items()}
    groupers = {"hue": hues, units_argument: unit_levels}
    gaps |= {argument: levels.missing for argument, levels in groupers.items() if levels}
    if row_counts is not None:
        gaps["counts"] = np.isnan(row_counts)
    usable, faults = _usable(gaps, values, variables, scales or {})
    report(fault_cautions(faults))

    groups = _split(usable, hues, unit_levels, row_counts, limit_units)
    zeros = [] if row_counts is None else _split(usable & (row_counts == 0), hues, unit_levels)
    if "t" in values:
        by_row["t"] = values["t"] if variables["t"].kind == "number" else to_times(columns["t"])
    return Table(
        source=source,
        variables=variables,
        hue=hues,
        units=unit_levels,
        groups=groups,
        faults=faults,
        columns=columns,
        coordinates=values,
        by_row=by_row,
        counts=row_counts,
        unfitted={group.key: group.rows for group in zeros},
    )


def repeat_rows(table: Table) -> Table:
    """Return a table whose groups list each row as often as it counts. Some groups may vanish."""
    if table.counts is None:
        return table
    check_total(table.counts[table.usable_rows()].sum())
    groups = []
    for group in table.groups:
        rows = group.rows.repeat(table.counts[group.rows].astype(np.intp))
        if len(rows):
            groups.append(replace(group, rows=rows))
    return replace(table, groups=groups)


def _levels(
    source: Source, argument: str, spec: Any, order: Any, counted: Mask | None
) -> Levels | None:
    """Read the levels that the `counted` rows have, and find each row's place among them."""
    if spec is None:
        return None
    if isinstance(spec, Grouping):
        return read_levels(argument, spec, order)
    column = source.column(argument, spec)
    if counted is None or counted.all():
        return read_levels(argument, column, order)
    levels = read_levels(argument, column[counted], order)
    with collect_warnings():  # the call above has given these warnings
        every_row = read_levels(argument, column, levels.values)
    return replace(levels, codes=every_row.codes, missing=every_row.missing)


def _fill_in(source: Source, coordinates: Options) -> Options:
    """Fill in coordinates that were not named, if the table has just as many columns."""
    absent = [argument for argument, spec in coordinates.items() if spec is None]
    if not absent:
        return coordinates
    # Fill in only if no coordinate was given, except for `t` as a vector.
    on_its_own = coordinates.keys() <= {*absent, "t"} and not source.has(coordinates.get("t"))
    if on_its_own and len(absent) == len(source.names):
        return {**coordinates, **dict(zip(absent, source.names, strict=True))}
    wanted = " and ".join(f"`{argument}`" for argument in absent)
    alone = (
        f" On its own, `{source.name}` must have {len(absent)} columns, not {len(source.names)}."
    )
    select = " Select both with `df.groupby(...)[[x, y]]`." if source.grouping else ""
    raise ValueError(
        f"{wanted} must be given, by column name or as values."
        + (alone if source.names and on_its_own else "")
        + select
    )


def _usable(
    gaps: dict[str, Mask], values: dict[str, Floats], variables: dict[str, Variable], scales: Scales
) -> tuple[Mask, Counter[str]]:
    """Say which rows can be drawn, and count the others by their first fault; see `Table`."""
    faulty = [("missing", rows) for rows in gaps.values()]
    faulty += [("infinite", np.isinf(array)) for array in values.values()]
    for argument, scale in scales.items():
        if variables[argument].kind == "datetime" and scale.name != "linear":
            option = "a `log_scale`" if scale.name == "log" else f"the scale {scale.name!r}"
            raise ValueError(f"`{argument}` holds dates, which cannot go on {option}.")
        faulty.append((scale.name, scale.excludes(values[argument])))

    usable = np.ones(len(faulty[0][1]), dtype=bool)
    faults = Counter({f"`{name}`": int(np.count_nonzero(rows)) for name, rows in gaps.items()})
    faults["rows"] = len(usable)
    for reason, rows in faulty:
        count = int(np.count_nonzero(rows & usable))
        faults.update({reason: count, "dropped": count})
        usable &= ~rows
    return usable, faults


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


def _split(
    keep: Mask,
    hues: Levels | None,
    units: Levels | None,
    counts: Floats | None = None,
    limit: bool = False,
) -> list[Group]:
    """Group the rows to `keep`, in the order of the levels.

    With `limit`, too many units are refused before the groups are made, which would take long.
    """
    codes = np.zeros(len(keep), dtype=np.intp)
    for levels in filter(None, (hues, units)):
        keep = keep & (levels.codes >= 0)
        codes = codes * len(levels.values) + levels.codes
    rows = np.flatnonzero(keep)
    counts_by_code = pd.Series(1 if counts is None else counts[rows], rows).groupby(codes[rows])
    if limit and units:
        check_group_sizes(counts_by_code.sum().to_numpy())
    groups = []
    for _, places in sorted(counts_by_code.indices.items()):
        members = rows[places]
        hue, unit = (levels and levels.values[levels.codes[members[0]]] for levels in (hues, units))
        key = hue if units is None else unit if hues is None else (hue, unit)
        groups.append(Group(key, hue, unit, members))
    return groups


def check_total(total: float) -> None:
    """Raise if counts add up to more observations than are held in memory."""
    if total > _MAX_TOTAL:
        raise ValueError(
            f"`counts` add up to {total:,.0f}, and the limit is {_MAX_TOTAL:,}, as each "
            "observation is held in memory. Fit fewer groups at a time, or pass the counts as "
            "`weights` to the ellipse or to `hdr`, which have no limit."
        )


def check_group_sizes(sizes: np.ndarray) -> None:
    """Refuse very many `units` that merely number the rows. A size of 0 is no group."""
    sizes = sizes[sizes > 0]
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
