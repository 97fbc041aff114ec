"""The rows, columns and keys of a pandas groupby or resampler, in the table's own order."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types
from pandas.api.typing import DataFrameGroupBy, Resampler, SeriesGroupBy

from ..._core.types import Rows

PandasGroups = DataFrameGroupBy | SeriesGroupBy | Resampler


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
        shown = grouped.obj
    else:
        codes, keys = _groups(grouped)
        shown = grouped.head(0)
    table = grouped.obj
    if isinstance(table, pd.Series):
        table = table.to_frame("geometry" if hasattr(type(table), "crs") else table.name)
        selected = list(table.columns)
    else:
        selected = [name for name in shown.columns if name not in keys.names]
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
    taken = _sorting(grouped, codes)
    if taken is not None and len(taken):
        back = np.argsort(taken)
        table = table.take(back)
        codes = codes[back]
    given = grouped.keys if isinstance(grouped.keys, list) else [grouped.keys]
    # A key that is not text, such as a function or a Series, must equal no name, not even None.
    by_name = list(keys.names) == [key if isinstance(key, str) else ... for key in given]
    return Grouping(table, selected, keys, codes, taken is not None, by_name)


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


def _sorting(grouped: Any, codes: Rows) -> Rows | None:
    """Return where each row stood before a `pd.Grouper` sorted the table.

    The result is empty if no row moved, and None if that cannot be known. pandas has no public
    record of the order, so whatever is found is checked, and its absence is no error.
    """
    unmoved = np.empty(0, np.intp)
    state = vars(grouped)
    key = grouped.keys
    binner = state.get("_grouper", state.get("grouper"))
    taken: Any
    # `taken` becomes the order, None if pandas did not sort, or False if it has no such attribute.
    if hasattr(binner, "binlabels"):  # bins of time
        taken = getattr(binner, "indexer", False)
    elif isinstance(key, pd.Grouper) and key.sort:
        # A Grouper remembers only its last sort, which may have been of another table. A stable
        # sort of this table has its length, and keeps the order of the rows within each group.
        taken = getattr(key, "_indexer_deprecated", False)
        if isinstance(taken, np.ndarray) and (
            len(taken) != len(codes) or (np.diff(taken)[np.diff(codes) == 0] < 0).any()
        ):
            return None
    else:
        return None if binner is None else unmoved
    return unmoved if taken is None else None if taken is False else taken
