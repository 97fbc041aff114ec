"""Finding the user's columns, in any kind of table or as bare vectors."""

import os
from collections.abc import Hashable, Mapping, Sequence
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
    is_geopandas,
    is_query,
    library,
    run_query,
    to_series,
)
from .groupby import PandasGroups, read_grouping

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
        or is_geopandas(value)
        or (isinstance(value, np.ndarray) and value.dtype.names is not None)
    )


def is_name(value: Any) -> bool:
    """Say whether `value` can only be meant as a column's name, not as its values."""
    return isinstance(value, str | bytes) or not hasattr(value, "__len__")


def assign_positional(args: Sequence[Any], **named: Any) -> Keywords:
    """Sort positional arguments into `data`, `x`, `y` and `hue`, as seaborn's grids need."""
    first_is_data = bool(args) and (args[0] is None or is_table(args[0]) or _is_matrix(args[0]))
    # In `plot(values, x="a")`, the one positional argument can only be the data.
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
    if is_query(named.get("data")):  # run here, since a plot may read its data several times
        named["data"] = run_query(named["data"])
    return named


def _is_matrix(value: Any) -> bool:
    """Say whether `value` has a row for each point, and is not a single vector."""
    if isinstance(value, list | tuple):
        return not value or not is_name(value[0])
    return getattr(value, "ndim", 1) == 2 and value.shape[1] != 1


class Source:
    """Hands out columns as pandas Series on one `index`, touching only those asked for.

    `name` is the argument that gave the table, for errors. `names` are the columns to use if none
    is named: of a groupby, those it selects. `has_names` is False for the columns of an array.
    Only a DataFrame brings its `index`; otherwise the first column that is asked for sets it.
    """

    def __init__(self, data: Any, name: str = "data") -> None:
        self.name = name
        self.grouping = read_grouping(data) if isinstance(data, PandasGroups) else None
        is_xarray = library(data) == "xarray" and hasattr(data, "coords")
        self._xarray = XarrayColumns(data) if is_xarray else None
        if self.grouping:
            data = self.grouping.table
        elif is_xarray and getattr(data, "ndim", 2) != 2:
            data = {}  # only a 2-D DataArray can also be read as an array of points
        elif data is not None:
            data = _as_table(data, name)
        self.data = data
        self.has_names = not isinstance(data, _Matrix)
        self.index: Any = data.index if isinstance(data, pd.DataFrame) else None

        columns = [] if data is None else list(_column_names(data))
        self.names = self.grouping.selected if self.grouping else columns
        self._columns = set(columns)
        # A name may also be that of a level of the index, or of a variable of xarray.
        others = self._xarray.arrays if self._xarray else getattr(self.index, "names", ())
        self._known = dict.fromkeys([*columns, *(n for n in others if n is not None)])
        # Whether the index has the user's own labels, by which a Series can be aligned.
        self.has_labels = self.index is not None
        # The argument that set the number of rows, for error messages.
        self._length_from = name
        # The columns that were given as values, and not by name.
        self._vectors: list[pd.Series] = []

    def has(self, name: Any) -> bool:
        """Say whether there is a column, or a level of the index, with this name."""
        try:
            return name in self._known and not isinstance(name, bool)  # True is not the column 1
        except TypeError:  # a vector
            return False

    def expect(self, *specs: Any) -> None:
        """Name the coordinates in advance, so that xarray's rows can follow the largest one."""
        if self._xarray:
            self._xarray.expect(filter(self.has, specs))

    def column(self, argument: str, spec: Any) -> pd.Series:
        """Return the column that `spec` names, or `spec` itself if it is a vector."""
        if is_name(spec) or self.has(spec):  # a tuple can be either
            return self._named_column(argument, spec)
        labelled = isinstance(spec, pd.Series)
        if self.grouping and not (self.grouping.in_order or labelled):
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
            own = self._named_column("data", vector.name).iloc[rows]
        except ValueError:
            return False
        if own.dtype != vector.dtype:  # the keys of a groupby may lose their type
            own, vector = (v.astype(object).where(v.notna(), None) for v in (own, vector))
        return own.array.equals(vector.array)

    def _named_column(self, argument: str, name: Hashable) -> pd.Series:
        if self.data is None:
            raise ValueError(
                f"`{argument}={name!r}` names a column, but there is no `{self.name}` to take "
                "it from."
            )
        if type(name).__name__ == "Expr":  # of polars
            raise ValueError(
                f"`{argument}` cannot be an expression. Add it with `with_columns`, and name it."
            )
        if not self.has(name):
            advice = column_advice(name, list(self._known))
            raise ValueError(f"`{argument}={name!r}` is not a column of `{self.name}`. {advice}")
        if self._xarray and name in self._xarray.arrays:
            return self._align(argument, self._xarray.column(argument, name), labelled=False)
        if name not in self._columns:
            return self.index.get_level_values(name).to_series(self.index)
        values = self.data[name]
        if isinstance(values, pd.DataFrame):
            raise ValueError(
                f"`{argument}={name!r}` names {values.shape[1]} columns of `{self.name}`."
            )
        series = _as_series(argument, values).rename(name if self.has_names else None)
        return self._align(argument, series, labelled=isinstance(values, pd.Series))

    def _align(self, argument: str, series: pd.Series, labelled: bool) -> pd.Series:
        """Put a column on `index`: by label if both have the user's labels, else by position."""
        if self.index is None:
            self.index = series.index
            self.has_labels = labelled
            self._length_from = argument
        same_length = len(series) == len(self.index)
        if labelled and self.has_labels and not series.index.equals(self.index):
            has_each_row = series.index.is_unique and self.index.isin(series.index).all()
            # A table may pick its rows from a longer Series, but one bare vector may not.
            if has_each_row and (same_length or self.data is not None):
                return series.reindex(self.index)
            if same_length:
                raise ValueError(
                    f"The index of `{argument}` does not match that of `{self._length_from}`. "
                    "Pass its `.to_numpy()` to pair the values by position."
                )
        if not same_length:
            raise ValueError(
                f"`{argument}` has {len(series)} values, but `{self._length_from}` has "
                f"{len(self.index)}. Their lengths must be equal."
            )
        return series.set_axis(self.index)


class _Matrix(dict[int, Any]):
    """The columns of a bare array, by position. Their keys are not used as axis labels."""


def _column_names(table: Any) -> Any:
    if isinstance(table, pd.DataFrame | Mapping):
        return table.keys()
    if isinstance(table, np.ndarray):
        return table.dtype.names
    return table.column_names if hasattr(table, "column_names") else table.columns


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
    if is_geopandas(data) and getattr(data, "ndim", 2) == 1:  # a GeoSeries or its array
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
        methods = [method for method in _CONVERSIONS if hasattr(type(data), method)]
        hint = f" Pass its `.{methods[0]}()`." if methods and not array.ndim else ""
        if isinstance(data, str | bytes | os.PathLike):
            hint = " Read a file with pandas first."
        raise ValueError(
            f"`{name}` must be a table or an array with a row for each point, not a "
            f"{type(data).__name__} of shape {array.shape}.{hint}"
        )
    # The columns of an `np.matrix` would still have two dimensions.
    return _Matrix(enumerate(np.asarray(array).T if isinstance(array, np.matrix) else array.T))


def _as_series(argument: str, values: Any) -> pd.Series:
    if isinstance(values, pd.Series):
        return values
    if hasattr(type(values), "map_partitions"):
        raise ValueError(
            f"`{argument}` cannot be a column of Dask. Pass its DataFrame as `data` and name the "
            "column, or pass its `.compute()`."
        )
    if isinstance(values, PandasGroups):
        raise ValueError(
            f"`{argument}` cannot be a groupby. Pass that as `data`, and name columns."
        )
    shape = getattr(values, "shape", ())  # a list has none, and neither has an Arrow array
    if hasattr(type(values), "to_pandas") and len(shape) <= 2:
        name = getattr(values, "name", None) or None  # polars has "" for no name
        return _as_series(argument, to_series(values)).rename(name)
    if shape[1:] == (1,):
        return _as_series(argument, values.squeeze(axis=1))
    if is_name(values) or is_table(values) or isinstance(values, set) or len(shape) > 1:
        raise ValueError(
            f"`{argument}` must be a column name or a 1-D vector, not a {type(values).__name__}"
            + (f" of shape {shape}." if shape else ".")
        )
    if isinstance(values, pd.MultiIndex):
        values = values.to_flat_index()
    elif isinstance(values, np.ndarray) and not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder("="))  # FITS tables are big-endian
    return pd.Series(values, dtype=None if len(values) else float)
