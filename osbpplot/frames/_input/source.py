"""Finding the user's columns, in any kind of table or as bare vectors."""

import difflib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy


def is_table(value: Any) -> bool:
    """Say whether `value` is something with named columns."""
    return (
        isinstance(value, pd.DataFrame | DataFrameGroupBy | Mapping)
        or hasattr(value, "column_names")  # pyarrow
        or hasattr(value, "get_column")  # polars
        or hasattr(type(value), "crs")  # geopandas
        or (isinstance(value, np.ndarray) and value.dtype.names is not None)
    )


def is_name(value: Any) -> bool:
    """Say whether `value` can only be meant as a column's name, not as its values."""
    return isinstance(value, str | bytes) or not hasattr(value, "__len__")


def assign_positional(args: Sequence[Any], **named: Any) -> dict[str, Any]:
    """Sort positional arguments into `data`, `x`, `y` and `hue`, as seaborn's grids need."""
    first_is_data = bool(args) and (args[0] is None or is_table(args[0]) or _is_matrix(args[0]))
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
    return named


def _is_matrix(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return not value or not is_name(value[0])
    return getattr(value, "ndim", 1) == 2 and value.shape[1] != 1


class Source:
    """Hands out columns as pandas Series of one length, touching only those asked for."""

    def __init__(self, data: Any) -> None:
        self.grouper: pd.Series | None = None
        if isinstance(data, DataFrameGroupBy):
            self.grouper, data = _group_keys(data), data.obj
        elif isinstance(data, pd.Series) and hasattr(type(data), "crs"):  # a GeoSeries
            data = data.to_frame("geometry")
        elif data is not None and not is_table(data):
            data = _matrix_as_table(data)
        self.data = data
        self.index: pd.Index | None = data.index if isinstance(data, pd.DataFrame) else None
        self._labelled = self.index is not None
        self._length_from = "data"
        self._vectors: list[pd.Series] = []

    @property
    def names(self) -> list[Hashable]:
        """The names of the table's columns."""
        if self.data is None:
            return []
        if isinstance(self.data, np.ndarray):
            return list(self.data.dtype.names or ())
        if isinstance(self.data, Mapping):
            return list(self.data)
        if isinstance(self.data, pd.DataFrame) or not hasattr(self.data, "column_names"):
            return list(self.data.columns)
        return list(self.data.column_names)

    @property
    def has_names(self) -> bool:
        """Whether columns have names of their own, unlike those of an array."""
        return not isinstance(self.data, _Matrix)

    @property
    def _index_names(self) -> list[Hashable]:
        names = self.data.index.names if isinstance(self.data, pd.DataFrame) else []
        return [name for name in names if name is not None]

    def has(self, name: Hashable) -> bool:
        """Say whether there is a column, or a level of the index, with this name."""
        return _listed(name, self.names + self._index_names)

    def column(self, argument: str, spec: Any) -> pd.Series:
        """Return the column that `spec` names, or `spec` itself if it is a vector."""
        if is_name(spec) or (isinstance(spec, tuple) and _listed(spec, self.names)):
            values = self._look_up(argument, spec)
            series = _as_series(argument, values).rename(spec if self.has_names else None)
            return self._align(argument, series, labelled=isinstance(values, pd.Series))
        series = self._align(argument, _as_series(argument, spec), isinstance(spec, pd.Series))
        self._vectors.append(series)
        return series

    def derived_names(self) -> set[Hashable]:
        """Return the names of vectors that are not the table's own columns, like ``log(df.a)``."""

        def is_own(vector: pd.Series) -> bool:
            if self.names.count(vector.name) != 1 and vector.name not in self._index_names:
                return False
            own = _as_series("data", self._look_up("data", vector.name))
            if own.dtype != vector.dtype:  # the keys of a groupby lose their categories
                own, vector = own.astype(object), vector.astype(object)
            return bool(own.array.equals(vector.array))

        return {vector.name for vector in self._vectors if not is_own(vector)}

    def _look_up(self, argument: str, name: Hashable) -> Any:
        if self.data is None:
            raise ValueError(
                f"`{argument}={name!r}` names a column, but there is no `data` to take it from."
            )
        if _listed(name, self.names):
            values = self.data[name]
            if isinstance(values, pd.DataFrame):
                raise ValueError(
                    f"`{argument}={name!r}` names {values.shape[1]} columns of `data`."
                )
            return values
        if self.has(name):
            return pd.Series(self.data.index.get_level_values(name), index=self.data.index)
        known = self.names + self._index_names
        raise ValueError(f"`{argument}={name!r}` is not a column of `data`. {_advice(name, known)}")

    def _align(self, argument: str, series: pd.Series, labelled: bool) -> pd.Series:
        """Match a Series to the rows by its labels, as pandas does; all else by position."""
        if self.index is None:
            self.index, self._labelled, self._length_from = series.index, labelled, argument
            return series
        if labelled and self._labelled and not series.index.equals(self.index):
            longer_than_a_vector = self.data is None and len(series) != len(self.index)
            if (
                series.index.is_unique
                and not longer_than_a_vector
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
    """The columns of a bare array, whose numbers make no axis labels."""


def _matrix_as_table(data: Any) -> _Matrix:
    array = data if isinstance(data, np.ndarray) else np.array(data, dtype=object)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2:
        hint = " Read a file with pandas first." if is_name(data) else ""
        raise ValueError(
            "`data` must be a table or an array with a row for each point, not a "
            f"{type(data).__name__} of shape {array.shape}.{hint}"
        )
    return _Matrix(enumerate(np.asarray(array).T if isinstance(array, np.matrix) else array.T))


def _listed(name: Any, names: list[Hashable]) -> bool:
    try:
        return name in set(names) and not isinstance(name, bool)
    except TypeError:
        return False


def _as_series(argument: str, values: Any) -> pd.Series:
    if isinstance(values, pd.Series):
        return values
    if hasattr(values, "to_pandas"):
        return _from_arrow_like(argument, values)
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


def _from_arrow_like(argument: str, values: Any) -> pd.Series:
    """Convert a column of polars, pyarrow or xarray."""
    try:
        converted = values.to_pandas()
    except ImportError:  # polars without pyarrow
        converted = pd.Series(values.to_numpy(), name=values.name)
    return _as_series(argument, converted).rename(getattr(values, "name", None) or None)


def _group_keys(grouped: DataFrameGroupBy) -> pd.Series:
    """Return each row's key; a tuple where there are several keys."""
    codes = grouped.ngroup().fillna(-1).to_numpy(dtype=np.intp)
    sizes = grouped.size()
    if isinstance(sizes, pd.DataFrame):  # as_index=False
        sizes = sizes.set_index(list(sizes.columns[:-1])).iloc[:, 0]
    keys = sizes.index
    present = np.unique(codes[codes >= 0])
    if len(present) < len(keys):  # categories without rows
        keys = keys[sizes.to_numpy() > 0]
    names = ", ".join(str(name) for name in keys.names if name is not None)
    values = pd.Series(keys.to_flat_index()).set_axis(present).reindex(codes)
    return values.set_axis(grouped.obj.index).rename(names or None)


def _advice(name: Hashable, known: list[Hashable]) -> str:
    """Suggest the columns that were probably meant, or why the file was misread."""

    def plain(text: Hashable) -> str:
        return "".join(filter(str.isalnum, str(text))).casefold()

    for column in known:
        for separator in ";\t,|":
            if isinstance(column, str) and separator in column and str(name) in column:
                return (
                    f"It is part of the column {column[:60]!r}: "
                    f"read the file with `sep={separator!r}`."
                )
    by_plain = {plain(column): column for column in known}
    close = difflib.get_close_matches(plain(name), by_plain, n=3)
    if close:
        return f"Did you mean {' or '.join(repr(by_plain[match]) for match in close)}?"
    listed = ", ".join(map(repr, known[:12])) + (", ..." if len(known) > 12 else "")
    if any(str(column).startswith("Unnamed: ") for column in known[1:]):
        return f"The columns are {listed}. If the header is not the first line, use `skiprows`."
    return f"The columns are {listed}." if known else "It has no columns."
