"""Objects of polars, pyarrow, xarray, geopandas and Dask, recognized without importing these."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd


def library(value: Any) -> str:
    """Return the name of the package that an object's class is from."""
    return type(value).__module__.partition(".")[0]


def is_dask(value: Any) -> bool:
    """Say whether `value` is a Dask DataFrame."""
    return hasattr(type(value), "map_partitions") and getattr(value, "ndim", 0) == 2


def is_geopandas(value: Any) -> bool:
    """Say whether `value` is a GeoDataFrame, a GeoSeries or its array."""
    return hasattr(type(value), "crs")


def is_query(value: Any) -> bool:
    """Say whether `value` is a table whose rows are still to be computed or read."""
    kind = type(value)
    if hasattr(kind, "collect_schema"):  # polars: a LazyFrame has `collect`, a DataFrame does not
        return hasattr(kind, "collect")
    # An Arrow table is a stream too, but has `column_names`; a single column has no schema.
    streams = hasattr(kind, "__arrow_c_stream__") and not hasattr(kind, "column_names")
    described = hasattr(kind, "schema") or hasattr(kind, "columns")
    return streams and described and not (isinstance(value, pd.DataFrame) or is_dask(value))


def run_query(query: Any) -> Any:
    """Return the rows of a query. It runs once, as each run may give them in another order."""
    if hasattr(type(query), "collect_schema"):
        return query.collect()
    import pyarrow

    return pyarrow.table(query)


def is_foreign_grouping(value: Any) -> bool:
    """Say whether `value` holds groups or windows of a table, judging by its class's name."""
    endings = ("groupby", "grouped", "groupedtable", "resample", "rolling", "expanding", "window")
    return type(value).__name__.lower().endswith(endings)


def to_series(values: Any) -> Any:
    """Convert a column of polars, pyarrow or xarray, keeping each item's type and value."""
    kind = str(getattr(values, "type", None) or getattr(values, "dtype", "")).lower()
    if kind == "date":  # polars; pandas would make each a time at midnight
        codes, days = pd.factorize(values.to_numpy())
        # One object for each distinct day is much faster than one for each row.
        return pd.Series(np.array([*days.astype("datetime64[D]").tolist(), None])[codes])
    if kind.endswith("int128"):  # polars; numpy has no such integers
        return pd.Series(values.to_list(), dtype=object)
    if library(values) in ("polars", "pyarrow") and kind.startswith(("int", "uint")):
        missing = np.asarray(values.is_null())
        if missing.any():  # pandas would make floats, which round large ids and print as 1.0
            return pd.Series(pd.arrays.IntegerArray(np.asarray(values.fill_null(0)), missing))
    # Older versions of pyarrow cannot convert a dictionary with unsigned indices.
    if kind.startswith("dictionary") and "indices=uint" in kind:
        import pyarrow

        signed = pyarrow.dictionary(pyarrow.int64(), values.type.value_type, values.type.ordered)
        values = values.cast(signed)
    try:
        return values.to_pandas()
    except ImportError:  # polars without pyarrow
        return pd.Series(values.to_numpy())


class XarrayColumns:
    """The variables and coordinates of an xarray object, as columns.

    There is a row for each cell of one reference variable, and the other variables are broadcast
    to it. It is the one with most dimensions among those given to `expect`, or else the first
    that is asked for.
    """

    def __init__(self, data: Any) -> None:
        variables = data.data_vars if hasattr(data, "data_vars") else {data.name: data}
        self.arrays = {name: data[name] for name in (*data.dims, *data.coords)} | dict(variables)
        self._reference: Any = None

    def expect(self, names: Iterable[Hashable]) -> None:
        """Choose the reference variable among these names, unless one is chosen already."""
        if self._reference is None:
            arrays = (self.arrays[name] for name in names if name in self.arrays)
            self._reference = max(arrays, key=lambda array: array.ndim, default=None)

    def column(self, argument: str, name: Hashable) -> pd.Series:
        """Return a variable with a value for each row, on the index of its dimensions."""
        self.expect([name])
        array = self.arrays[name]
        reference = self._reference
        if not reference.dims or not set(array.dims) <= set(reference.dims):
            raise ValueError(
                f"`{argument}={name!r}` lies along {array.dims}, but {reference.name!r} along "
                f"{reference.dims}. Pass `data.to_dataframe()`, which has a row for each "
                "combination."
            )
        return array.broadcast_like(reference).transpose(*reference.dims).to_series()
