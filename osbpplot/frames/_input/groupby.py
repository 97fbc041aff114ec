"""The rows, columns and keys of a pandas groupby or resampler, in the table's own order."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types
from pandas.api.typing import DataFrameGroupBy, Resampler, SeriesGroupBy

from ..._core.types import Rows
from .foreign import is_geopandas

PandasGroups = DataFrameGroupBy | SeriesGroupBy | Resampler
# In place of an order of the rows that pandas has not kept.
_UNKNOWN = object()


@dataclass(frozen=True)
class Grouping:
    """A grouped table.

    `table` has the rows. `in_order` is False if pandas may have sorted them and their original
    order is lost. `selected` names the columns that pandas would aggregate. `keys` has the label
    of each group, as a MultiIndex for several keys. `codes` give each row's position in `keys`,
    or -1 for a row in no group. `by_name` says that all keys were given as names of columns.
    """

    table: pd.DataFrame
    selected: list[Hashable]
    keys: pd.Index
    codes: Rows
    in_order: bool
    by_name: bool

    @property
    def name(self) -> Hashable:
        """The name of the key, or those of all keys in one."""
        return ", ".join(str(name) for name in self.keys.names if name is not None) or None


def read_grouping(grouped: Any) -> Grouping:
    """Take a groupby or a resampler apart."""
    if isinstance(grouped, Resampler):
        codes, keys = _bins(grouped)
        selection = grouped.obj
    else:
        codes, keys = _groups(grouped)
        selection = grouped.head(0)  # unlike `obj`, this has only the selected columns
    table = grouped.obj
    if isinstance(table, pd.Series):
        table = table.to_frame("geometry" if is_geopandas(table) else table.name)
        selected = list(table.columns)
    else:
        selected = [name for name in selection.columns if name not in keys.names]
    if isinstance(keys, pd.CategoricalIndex) and grouped.sort and not keys.hasnans:
        # Categories without rows take up a colour, as they do in `hue`.
        codes = np.append(keys.codes, -1)[codes]
        keys = pd.CategoricalIndex(keys.categories, dtype=keys.dtype, name=keys.name)
    # Text comes in order of first appearance, as it does in `hue`.
    levels = keys.levels if isinstance(keys, pd.MultiIndex) else [keys]
    if not grouped.sort or any(_is_text(level) for level in levels):
        seen = pd.unique(codes[codes >= 0])
        codes = pd.Index(seen).get_indexer(codes)
        keys = keys[seen]
    positions = _positions_before_sorting(grouped, codes)
    in_order = positions is not _UNKNOWN
    if in_order and positions is not None:
        back = np.argsort(positions)
        table = table.take(back)
        codes = codes[back]
    given = grouped.keys if isinstance(grouped.keys, list) else [grouped.keys]
    by_name = list(keys.names) == [key for key in given if isinstance(key, str)]
    return Grouping(table, selected, keys, codes, in_order, by_name)


def _is_text(level: pd.Index) -> bool:
    return types.infer_dtype(level.dropna()) in ("string", "mixed", "mixed-integer", "bytes")


def _groups(grouped: DataFrameGroupBy | SeriesGroupBy) -> tuple[Rows, pd.Index]:
    """Return each row's code and the keys, leaving out groups that have no rows."""
    codes, _ = pd.factorize(grouped.ngroup(), sort=True)
    sizes = grouped.size()
    if isinstance(sizes, pd.DataFrame):  # as_index=False
        sizes = sizes.set_index(list(sizes.columns[:-1])).iloc[:, 0]
    return codes, sizes.index[sizes.to_numpy() > 0]


def _bins(resampler: Resampler) -> tuple[Rows, pd.Index]:
    """Return each row's code and the times that label the bins, leaving out empty bins."""
    if type(resampler).__name__.lower().endswith("groupby"):
        raise ValueError(
            "The table is grouped and then resampled. Do both at once: "
            "`df.groupby([key, pd.Grouper(key=time, freq=...)])`."
        )
    codes = np.full(len(resampler.obj), -1)
    bins = resampler.indices
    for code, rows in enumerate(bins.values()):
        codes[rows] = code
    return codes, pd.Index(list(bins), name=resampler.ax.name)


def _positions_before_sorting(grouped: Any, codes: Rows) -> Any:
    """Return where each row stood before a `pd.Grouper` sorted the table; None if none did.

    pandas has no public record of this. If its private one is gone or stale, return `_UNKNOWN`.
    """
    state = vars(grouped)
    grouper = state.get("_grouper", state.get("grouper"))  # renamed in pandas 2.2
    if hasattr(grouper, "binlabels"):  # bins of time
        return getattr(grouper, "indexer", _UNKNOWN)
    key = grouped.keys
    if not (isinstance(key, pd.Grouper) and key.sort):
        return _UNKNOWN if grouper is None else None
    positions = getattr(key, "_indexer_deprecated", _UNKNOWN)
    # A Grouper remembers only its last sort, which may have been of another table. A stable sort
    # of this table has its length, and keeps the order of the rows within each group.
    is_stale = isinstance(positions, np.ndarray) and (
        len(positions) != len(codes) or (np.diff(positions)[np.diff(codes) == 0] < 0).any()
    )
    return _UNKNOWN if is_stale else positions
