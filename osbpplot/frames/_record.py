"""What was asked of a fit, how it was made, and what came of it."""

import reprlib
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Number
from typing import Any, Self

import numpy as np
import pandas as pd

from .._core.checks import check_choice, is_number, notch_level
from .._core.types import Keywords, Options
from ._dask.partitions import Partitions
from ._input.geometries import point_arguments
from ._input.source import Source, is_name
from ._input.table import Table
from ._methods import METHODS, Method
from ._plane import Scale, ScalePlane, Scales

# An option with more values than this is data, which is slow to copy and says nothing in a caption.
_LONGEST_OPTION = 1000


@dataclass(frozen=True, kw_only=True)
class FitRequest:
    """The arguments of `fit`, as every entrance hands them to the shared path.

    `later_work` is what the caller will do for each group, in rows, for the progress bar.
    """

    method: Method
    options: Options = field(default_factory=dict)
    data: Any = None
    x: Any = None
    y: Any = None
    hue: Any = None
    hue_order: Iterable[Any] | None = None
    units: Any = None
    scales: Scales = field(default_factory=dict)
    geographic: bool | None = None
    crs: Any = None
    calibrate: float | None = None
    counts: Any = None
    notch: bool | float | None = False
    later_work: float = 0

    def __post_init__(self) -> None:
        check_choice("geographic", self.geographic, (True, False, None))

    @property
    def every_option(self) -> Keywords:
        """The method's options: those that were given, and the defaults of the others."""
        return {**self.method.defaults, **self.options}

    @cached_property
    def plane(self) -> ScalePlane:
        """The plane of the scales. In a geographic fit each group has one of its own instead."""
        return ScalePlane(**self.scales)

    def with_points_of(self, source: Source) -> Self:
        """Return the request with a GeoDataFrame's points as x and y, if neither is named."""
        if self.x is not None or self.y is not None:
            return self
        return replace(self, **point_arguments(source, self.geographic))


@dataclass(frozen=True, kw_only=True)
class FitRecord:
    """How a fit was made. A `Fits` stores it, and the repr, key and caption read it.

    `columns` has the name behind each argument that gave values, such as "x", "hue" or "counts";
    None for a vector without one. `scales` has the axes that are not linear. `options` has every
    option of the method as the groups were fitted, and `chosen` those that the user set to other
    than their defaults. A pickle of format 1 or 2 kept neither, and has None for both.
    """

    kind: str
    columns: dict[str, Hashable] = field(default_factory=dict)
    options: Keywords | None = None
    chosen: Keywords | None = None
    scales: dict[str, Scale] = field(default_factory=dict)
    geographic: bool = False
    crs: Any = None
    calibrate: float | None = None
    notch: float | None = None

    def lines(self) -> list[str]:
        """Return the columns and chosen options as in a call, and the units if not the data's."""
        # A summary's categories are kept as "units", but were given as the other axis.
        as_given = {"units": "x" if "y" in self.columns else "y"} if self.kind == "summary" else {}
        written = [
            f"{as_given.get(name, name)}={'<values>' if column is None else repr(column)}"
            for name, column in self.columns.items()
        ]
        written += [f"{name}={reprlib.repr(value)}" for name, value in (self.chosen or {}).items()]
        for name in ("calibrate", "notch", "geographic"):
            if value := getattr(self, name):
                written.append(f"{name}={value!r}")
        lines = [", ".join(written)] if written else []
        if self.scales:
            scales = " and ".join(
                f"{axis} on {scale}" for axis, scale in sorted(self.scales.items())
            )
            lines.append(f"Fitted with {scales}; lengths and areas are in those units.")
        if self.geographic:
            lines.append("Lengths are in metres, and areas in m².")
        return lines


def record_of(request: FitRequest, table: Table, options: Options) -> FitRecord:
    """Return the record of a fit, given every option as it was settled for all groups."""
    method = request.method
    columns = {argument: column.name for argument, column in table.columns.items()}
    groupers = {"hue": table.hue, "units": table.units}
    columns |= {argument: levels.name for argument, levels in groupers.items() if levels}
    per_row = {name: request.options.get(name) for name in method.per_row}
    for name, spec in (per_row | {"counts": request.counts}).items():
        if spec is not None:
            columns[name] = spec if is_name(spec) else getattr(spec, "name", None)
    stored = {name: _storable(value) for name, value in options.items() if name not in columns}
    chosen = {
        name: _storable(value)
        for name, value in request.options.items()
        if name in stored and not _is_default(method, name, value)
    }
    return FitRecord(
        kind=method.name,
        columns=columns,
        options=stored,
        chosen=chosen,
        scales={axis: scale for axis, scale in request.scales.items() if scale.name != "linear"},
        geographic=bool(request.geographic),
        crs=request.crs,
        calibrate=request.calibrate,
        notch=notch_level(request.notch),
    )


def _is_default(method: Method, name: str, value: Any) -> bool:
    """Say whether an option has its default, be that a word, a number or a sequence."""
    return name in method.defaults and _storable(value) == _storable(method.defaults[name])


def _storable(value: Any) -> Any:
    """Return a copy of plain values, and the name of anything else, which might not pickle."""
    size = len(value) if isinstance(value, list | tuple | range) else getattr(value, "size", 1)
    if is_number(size) and size > _LONGEST_OPTION:
        return "<values>"
    if isinstance(value, np.ndarray | np.generic | pd.Series):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return tuple(map(_storable, value))
    if isinstance(value, str):
        return str(value)
    if value is None or isinstance(value, Number):
        return value
    return f"<{getattr(value, '__name__', type(value).__name__)}>"


@dataclass(frozen=True)
class Fitted:
    """A method's result for each group of a table, by the group's key.

    `wide` says that the categories of a summary were the columns of a table. `coverage` has the
    share of the points that the options ask a part to hold. After a fit to the `partitions` of a
    Dask DataFrame, the table has levels and groups but no rows.
    """

    record: FitRecord
    table: Table
    results: dict[Hashable, Any]
    wide: bool = False
    coverage: dict[str, float] = field(default_factory=dict)
    partitions: Partitions | None = None

    @property
    def method(self) -> Method | None:
        """The built-in method; None after a fit by a user's function."""
        return METHODS.get(self.record.kind)

    @property
    def kind(self) -> str:
        return self.record.kind

    @property
    def geographic(self) -> bool:
        return self.record.geographic

    @property
    def crs(self) -> Any:
        return self.record.crs

    def check_has_rows(self, purpose: str) -> None:
        """Raise if the fit comes from a pickle of format 1, which kept no row numbers."""
        if not all(len(group.rows) for group in self.table.groups):
            raise ValueError(f"`{purpose}` needs the rows, which this old `Fits` lacks. Fit anew.")

    def _check_has_column(self, argument: str, spec: Any) -> None:
        self.check_has_rows(argument)
        if not self.table.columns and is_name(spec) and not self.table.source.has(spec):
            raise ValueError(
                f"A `Fits` keeps no columns, so `{argument}` needs the values: `table[{spec!r}]`."
            )

    def column(self, argument: str, spec: Any) -> pd.Series:
        """Return the column that an argument names or gives; `.iloc[group.rows]` is a group's."""
        self._check_has_column(argument, spec)
        return self.table.source.column(argument, spec)

    def by_group(
        self, argument: str, spec: Any, convert: Callable, summarize: Callable
    ) -> dict[Hashable, list]:
        """Convert a column to an array, and summarize each group's values in one or more pieces."""

        def summaries(table: Table) -> dict[Hashable, Any]:
            values = convert(table.source.column(argument, spec))
            return {group.key: summarize(values[group.rows]) for group in table.groups}

        if self.partitions is not None:
            return self.partitions.collect(summaries, **{argument: spec})
        self._check_has_column(argument, spec)
        return {key: [summary] for key, summary in summaries(self.table).items()}
