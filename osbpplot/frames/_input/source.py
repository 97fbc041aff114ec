"""Finding the user's columns, in any kind of table or as bare vectors."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._core.extras import require
from ..._core.types import Keywords
from .advice import column_advice
from .foreign import (
    XarrayColumns,
    is_dask,
    is_foreign_grouping,
    is_query,
    library,
    run_query,
    to_series,
)
from .groupby import Grouping, PandasGroups, read_grouping

# Methods by which other libraries' objects become a table.
_CONVERSIONS = ("to_table", "to_pandas", "toPandas", "to_dataframe")


def is_table(value: Any) -> bool:
    """Say whether `value` is something with named columns."""
    return (
        isinstance(value, pd.DataFrame | PandasGroups | Mapping)
        or is_query(value)
        or is_dask(value)
        or is_foreign_grouping(value)
        or hasattr(value, "column_names")  # pyarrow
        or hasattr(value, "get_column")  # polars
        or hasattr(type(value), "crs")  # geopandas
        or (isinstance(value, np.ndarray) and value.dtype.names is not None)
    )


def is_name(value: Any) -> bool:
    """Say whether `value` can only be meant as a column's name, not as its values."""
    return isinstance(value, str | bytes) or not hasattr(value, "__len__")


def assign_positional(args: Sequence[Any], **named: Any) -> Keywords:
    """Sort positional arguments into `data`, `x`, `y` and `hue`, as seaborn's grids need."""
    first_is_data = bool(args) and (args[0] is None or is_table(args[0]) or _is_matrix(args[0]))
    if len(args) == 1 and named.get("x") is not None and named.get("data") is None:
        first_is_data = True
    slots = ("data", "x", "y", "hue") if first_is_data else ("x", "y", "hue")
    if len(args) > len(slots):
        raise ValueError(
            f"At most {len(slots)} arguments can be positional ({', '.join(slots)}), "
            f"but {len(args)} are."
        )
    for slot, value in zip(slots, args, strict=False):
        if named.get(slot) is not None:
            raise ValueError(f"`{slot}` is given both by position and by name.")
        named[slot] = value
    if is_query(named.get("data")):
        named["data"] = run_query(named["data"])
    return named


def _is_matrix(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return not value or not is_name(value[0])
    return getattr(value, "ndim", 1) == 2 and value.shape[1] != 1


class Source:
    """Hands out columns as pandas Series of one length, touching only those asked for.

    `name` is the argument that gave the table, for errors. `names` are the columns to use if none
    is named: of a groupby, those it selects. `has_names` is False for the columns of an array.
    """

    def __init__(self, data: Any, name: str = "data") -> None:
        self.name = name
        self.grouping: Grouping | None = None
        self._xarray = (
            XarrayColumns(data) if library(data) == "xarray" and hasattr(data, "coords") else None
        )
        if isinstance(data, PandasGroups):
            self.grouping = read_grouping(data)
            data = self.grouping.table
            selected = self.grouping.selected
            if hasattr(type(data), "crs") and len(selected) == 2:
                # Two selected columns are the coordinates, unless one is the geometry.
                data = data if "geometry" in map(str, data.dtypes[selected]) else pd.DataFrame(data)
        elif self._xarray is not None and getattr(data, "ndim", 2) != 2:
            data = {}  # only a 2-D DataArray can also be read as an array of points
        elif data is not None:
            data = _as_table(data, name)
        self.data = data
        self.has_names = not isinstance(data, _Matrix)
        self._columns = [] if data is None else _column_names(data)
        self.names = self._columns if self.grouping is None else self.grouping.selected
        # A name may also be that of a level of the index, or of a coordinate of xarray.
        levels = data.index.names if isinstance(data, pd.DataFrame) else []
        others = levels if self._xarray is None else self._xarray.arrays
        self._known = list(dict.fromkeys([*self._columns, *(n for n in others if n is not None)]))
        self.index: Any = data.index if isinstance(data, pd.DataFrame) else None
        # Whether the index has the user's own labels, by which a Series can be aligned.
        self._labelled = self.index is not None
        # The argument that set the number of rows, for error messages.
        self._length_from = name
        self._vectors: list[pd.Series] = []

    def has(self, name: Hashable) -> bool:
        """Say whether there is a column, or a level of the index, with this name."""
        return _listed(name, self._known)

    def expect(self, *specs: Any) -> None:
        """Name the coordinates in advance, so that xarray's rows can follow the largest one."""
        if self._xarray is not None:
            self._xarray.expect(spec for spec in specs if _listed(spec, self._xarray.arrays))

    def column(self, argument: str, spec: Any) -> pd.Series:
        """Return the column that `spec` names, or `spec` itself if it is a vector."""
        if is_name(spec) or (isinstance(spec, tuple) and self.has(spec)):
            values = self._look_up(argument, spec)
            numbered = not self.has_names and spec in self.data
            series = _as_series(argument, values).rename(None if numbered else spec)
            labelled = isinstance(values, pd.Series) and self._xarray is None
            return self._align(argument, series, labelled)
        labelled = isinstance(spec, pd.Series)
        if self.grouping is not None and not (self.grouping.in_order or labelled):
            raise ValueError(
                f"`{argument}` cannot be paired with the rows, which the groupby has sorted. "
                "Make it a column of the table first."
            )
        series = self._align(argument, _as_series(argument, spec), labelled)
        self._vectors.append(series)
        return series

    def derived_names(self) -> set[Hashable]:
        """Return the names of vectors that are not the table's own columns, like ``log(df.a)``."""
        return {vector.name for vector in self._vectors if not self._is_own(vector)}

    def keys_are_columns(self) -> bool:
        """Say whether the data is grouped by its own columns, and not by bins or the like."""
        if (grouping := self.grouping) is None:
            return False
        rows = grouping.codes >= 0
        keys = grouping.keys[grouping.codes[rows]]
        columns = (pd.Series(keys.get_level_values(place)) for place in range(keys.nlevels))
        return grouping.by_name or all(self._is_own(column, rows) for column in columns)

    def _is_own(self, vector: pd.Series, rows: Any = slice(None)) -> bool:
        """Say whether a vector equals the table's column of the same name, in some rows."""
        try:
            own = _as_series("data", self._look_up("data", vector.name)).iloc[rows]
        except ValueError:
            return False
        if own.dtype != vector.dtype:  # the keys of a groupby may lose their type
            own, vector = (v.astype(object).where(v.notna(), None) for v in (own, vector))
        return bool(own.array.equals(vector.array))

    def _look_up(self, argument: str, name: Hashable) -> Any:
        if self.data is None:
            raise ValueError(
                f"`{argument}={name!r}` names a column, but there is no `{self.name}` to take "
                "it from."
            )
        if type(name).__name__ == "Expr":
            raise ValueError(
                f"`{argument}` cannot be an expression. Add it with `with_columns`, and name it."
            )
        if not self.has(name):
            advice = column_advice(name, self._known)
            raise ValueError(f"`{argument}={name!r}` is not a column of `{self.name}`. {advice}")
        if self._xarray is not None and name in self._xarray.arrays:
            return self._xarray.column(argument, name)
        if not _listed(name, self._columns):
            return pd.Series(self.data.index.get_level_values(name), index=self.data.index)
        values = self.data[name]
        if isinstance(values, pd.DataFrame):
            raise ValueError(
                f"`{argument}={name!r}` names {values.shape[1]} columns of `{self.name}`."
            )
        return values

    def _align(self, argument: str, series: pd.Series, labelled: bool) -> pd.Series:
        """Match a Series to the rows by its labels, as pandas does; all else by position."""
        if self.index is None:
            # Without a DataFrame, the first column sets the rows.
            self.index = series.index
            self._labelled = labelled
            self._length_from = argument
            return series
        if labelled and self._labelled and not series.index.equals(self.index):
            vectors_differ_in_length = self.data is None and len(series) != len(self.index)
            if (
                series.index.is_unique
                and not vectors_differ_in_length
                and self.index.isin(series.index).all()
            ):
                return series.reindex(self.index)
            if len(series) == len(self.index):
                raise ValueError(
                    f"The index of `{argument}` does not match that of `{self._length_from}`. "
                    "Pass its `.to_numpy()` to pair the values by position."
                )
        if len(series) != len(self.index):
            raise ValueError(
                f"`{argument}` has {len(series)} values, but `{self._length_from}` has "
                f"{len(self.index)}. Their lengths must be equal."
            )
        return series


class _Matrix(dict[int, Any]):
    """The columns of a bare array, by position. Their keys are not used as axis labels."""


def _column_names(table: Any) -> list[Hashable]:
    if isinstance(table, pd.DataFrame | Mapping):
        return list(table)
    if isinstance(table, np.ndarray):
        return list(table.dtype.names or ())
    return list(table.column_names if hasattr(table, "column_names") else table.columns)


def _as_table(data: Any, name: str) -> Any:
    """Return a table that is in memory and gives its columns by name, or say what to pass."""
    if is_foreign_grouping(data):
        raise ValueError(
            f"`{name}` cannot be a {type(data).__name__} of {library(data)}. "
            "Pass the table itself, and the column to group by as `hue`."
        )
    if is_dask(data):
        raise ValueError(
            "Only `op.fit` and the plots of 2-D shapes on one axes take a Dask DataFrame. "
            "Here, pass the columns that are needed, as `data[[...]].compute()`."
        )
    if is_query(data):
        return run_query(data)
    if hasattr(type(data), "crs") and getattr(data, "ndim", 2) == 1:  # a GeoSeries or its array
        geopandas = require("geopandas", extra="geo", feature="A column of geometries")
        return geopandas.GeoSeries(data).to_frame("geometry")
    if isinstance(data, Mapping) and isinstance(data.get("type"), str) and "features" in data:
        raise ValueError(
            f"`{name}` is GeoJSON. Pass `geopandas.GeoDataFrame.from_features({name}, crs=4326)`, "
            "or read its file with `geopandas.read_file`."
        )
    if is_table(data):
        return data
    if isinstance(data, list | tuple) and data and isinstance(data[0], Mapping):  # records
        return pd.DataFrame(data)
    array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2:
        way = next((way for way in _CONVERSIONS if hasattr(type(data), way)), None)
        hint = f" Pass its `.{way}()`." if way and not array.ndim else ""
        if isinstance(data, str | bytes | os.PathLike):
            hint = " Read a file with pandas first."
        raise ValueError(
            f"`{name}` must be a table or an array with a row for each point, not a "
            f"{type(data).__name__} of shape {array.shape}.{hint}"
        )
    return _Matrix(enumerate(np.asarray(array).T if isinstance(array, np.matrix) else array.T))


def _listed(name: Any, names: Iterable[Hashable]) -> bool:
    """Say whether `name` is among `names`. True is not the column 1, and a vector is no name."""
    try:
        return name in set(names) and not isinstance(name, bool)
    except TypeError:
        return False


def _as_series(argument: str, values: Any) -> pd.Series:
    if isinstance(values, pd.Series):
        return values
    if hasattr(type(values), "map_partitions"):
        raise ValueError(
            f"`{argument}` cannot be a column of Dask. Pass its DataFrame as `data` and name the "
            "column, or pass its `.compute()`."
        )
    if hasattr(type(values), "to_pandas") and len(getattr(values, "shape", [0])) in (1, 2):
        return _as_series(argument, to_series(values)).rename(getattr(values, "name", None) or None)
    if isinstance(values, PandasGroups):
        raise ValueError(
            f"`{argument}` cannot be a groupby. Pass that as `data`, and name columns."
        )
    shape = getattr(values, "shape", None)
    if shape is not None and len(shape) == 2 and shape[1] == 1:
        return _as_series(argument, values.squeeze(axis=1))
    if is_name(values) or is_table(values) or isinstance(values, set) or len(shape or [0]) != 1:
        raise ValueError(
            f"`{argument}` must be a column name or a 1-D vector, not a {type(values).__name__}"
            + (f" of shape {shape}." if shape else ".")
        )
    if isinstance(values, pd.MultiIndex):
        values = values.to_flat_index()
    elif isinstance(values, np.ndarray) and not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder("="))  # FITS tables are big-endian
    return pd.Series(values, dtype=None if len(values) else float)
