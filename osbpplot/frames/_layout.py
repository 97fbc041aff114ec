"""What a `Fits` remembers of its table's columns, to label its groups and to read new data."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from .._core.types import Keywords, Options
from ._input.geometries import point_arguments
from ._input.groupby import read_grouping
from ._input.levels import Levels
from ._input.numbers import Variable
from ._input.source import Source
from ._input.table import Table, read_table
from ._record import FitRecord

_WGS84_EPSG = 4326


@dataclass(frozen=True)
class Layout:
    """The columns of a fitted table, without their values."""

    # By argument: "x", "y" or "t".
    variables: dict[str, Variable]
    # By argument: "hue" or "units".
    levels: dict[str, Levels]
    # The names of vectors such as ``np.log(df.a)``. A column of that name holds something else,
    # so new data is never searched for them.
    derived: set[Hashable]
    # The names of a groupby's keys, and whether they are columns that new data may have too.
    keys: tuple[Hashable, ...] = ()
    keys_are_columns: bool = False
    # Whether the rows had the user's own labels. If not, a Series is paired with them by position.
    has_labels: bool = True

    @classmethod
    def of(cls, table: Table) -> Self:
        """Return the layout of a table that has been read."""
        source = table.source
        groupers = {"hue": table.hue, "units": table.units}
        levels = {argument: own.without_rows() for argument, own in groupers.items() if own}
        keys = () if source.grouping is None else tuple(source.grouping.keys.names)
        derived = source.derived_names()
        return cls(
            table.variables, levels, derived, keys, source.keys_are_columns(), source.has_labels
        )

    @property
    def has_shapes(self) -> bool:
        """Whether the fit is of points, and not of the values of one variable."""
        return len(self.variables) > 1

    def labels(self, key: Any) -> dict[str, Any]:
        """Return a group's level of "hue" and of "units", where there is such a column."""
        return dict(zip(self.levels, key if len(self.levels) == 2 else [key], strict=False))

    def columns(self, keys: Collection[Any]) -> list[pd.Series]:
        """Return the labels of some groups, as a column for each of "hue" and "units"."""
        return [
            pd.Series([self.labels(key)[argument] for key in keys], name=levels.name or argument)
            for argument, levels in self.levels.items()
        ]

    def index(self, keys: Collection[Any]) -> pd.Index:
        """Return the keys of groups as the index of a table."""
        columns = self.columns(keys)
        if len(columns) == 2:
            return pd.MultiIndex.from_arrays(columns)
        return pd.Index(columns[0], tupleize_cols=False) if columns else pd.RangeIndex(len(keys))

    def read(self, new_data: Any, record: FitRecord) -> tuple[Table, bool]:
        """Read new data as the fitted table was read, and say whether it has the groups too."""
        source = Source(new_data, "new_data")
        groupers = self._groupers_in(source)
        table = read_table(source, self._coordinates_in(source, record), **groupers or {})
        for argument, variable in table.variables.items() if table.groups else ():
            variable.check_like(self.variables[argument], argument)
        return table, bool(groupers is not None and self.levels)

    def needed_columns(self, frame: Any, record: FitRecord) -> list[Hashable] | None:
        """Return the columns of a Dask DataFrame that `read` needs; None if it needs all."""
        names = {record.columns[argument] for argument in self.variables}
        if self.derived & names or not names <= {*frame.columns, frame.index.name} - {None}:
            return None
        return [*names, *(own.name for own in self.levels.values()), *self.keys]

    def _groupers_in(self, source: Source) -> Keywords | None:
        """Return the `hue` and `units` by which to read new data; None if it lacks one."""
        names: Keywords = {argument: own.name for argument, own in self.levels.items()}
        hue = {}
        if source.grouping is not None:
            names.pop("hue" if "hue" in names else "units", None)
        elif self.keys:
            if not (self.keys_are_columns and all(map(source.has, self.keys))):
                return None
            keys = pd.DataFrame({i: source.column("hue", n).array for i, n in enumerate(self.keys)})
            hue = {"hue": read_grouping(keys.groupby(list(keys), dropna=False, observed=True))}
            del names["hue"]
        if all(source.has(name) and name not in self.derived for name in names.values()):
            return hue | names
        return None

    def _coordinates_in(self, source: Source, record: FitRecord) -> Options:
        """Return the name or the values of each coordinate; None to take them by position."""
        specs: Keywords = {argument: record.columns[argument] for argument in self.variables}
        if None in specs.values() or self.derived & {*specs.values()} or not source.has_names:
            specs = dict.fromkeys(specs)
        crs = record.crs or (_WGS84_EPSG if record.geographic else None)
        if not source.has(specs.get("x")) and (
            points := point_arguments(source, record.geographic, crs)
        ):
            specs |= {axis: points[axis] for axis in "xy"}
        if all(spec is None for spec in specs.values()) and len(source.names) > len(specs):
            raise ValueError(
                "The fit was not made on named columns, so `new_data` must hold just the "
                f"{len(specs)} coordinates, in order, but it has {len(source.names)} columns."
            )
        return specs
