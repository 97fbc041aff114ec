"""Any table, and the vectors beside it, as the one DataFrame that seaborn's grids need."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ..._core.warnings import collect_warnings
from ...frames._input.annotations import names_a_column
from ...frames._input.groupby import Grouping
from ...frames._input.levels import read_levels
from ...frames._input.source import Source, is_name

# The grid itself reads these columns, so it reports a wrong name. The panels report the others.
_READ_BY_THE_GRID = ("x", "y", "hue", "col", "row")
# The arguments that can have a value for each row.
PER_ROW = (
    *("x", "y", "hue", "units", "style", "col", "row"),
    *("counts", "weights", "tag", "outlier_labels", "names", "relevance"),
)


def as_frame(source: Source, kwargs: dict[str, Any], all_columns: bool) -> pd.DataFrame:
    """Return the data with every vector as a column, and put those columns' names into `kwargs`.

    Of a table that is not pandas', only the columns in use are converted, unless `all_columns`.
    """
    is_pandas = isinstance(source.data, pd.DataFrame)
    present = source.data.columns if is_pandas else ()
    added = {}
    if all_columns and not is_pandas:
        added = {name: source.column("data", name) for name in source.names}
    if source.grouping is not None:
        if kwargs["hue"] is not None:
            raise ValueError("`hue` cannot be given with grouped data, whose keys are the hue.")
        kwargs["hue"] = _key_column(source.grouping)

    for argument in PER_ROW:
        spec = kwargs.get(argument)
        # A word that is no column may have a meaning of its own, as in `style="lines"`.
        is_other_word = is_name(spec) and not source.has(spec)
        if not names_a_column(spec) or (is_other_word and argument not in _READ_BY_THE_GRID):
            continue
        column = source.column(argument, spec)
        name: Hashable = spec if is_name(spec) else column.name
        # A vector must not replace a column. A trailing space makes a new name that looks the same.
        if name is None:
            name = f"{argument} " if source.has(argument) else argument
        elif not is_name(spec) and (name in added or name in present):
            name = f"{name or argument} "
        if name not in present:
            added[name] = column
        kwargs[argument] = name

    frame = source.data.copy(deep=False) if is_pandas else pd.DataFrame(index=source.index)
    for name, column in added.items():
        frame[name] = column.array
    return frame


def _key_column(grouping: Grouping) -> pd.Series:
    """Return a column that has the groups of a groupby as its levels."""
    with collect_warnings():  # each panel warns of its own rows
        levels = read_levels("hue", grouping)
    keys = grouping.keys.to_flat_index()
    if keys.hasnans:  # kept by `dropna=False`, but a missing value would be in no group
        keys = pd.Index(["nan" if key is np.nan else key for key in levels.values], dtype=object)
    column: Any = pd.Categorical.from_codes(levels.codes, keys)
    column = np.asarray(column) if levels.numeric else column
    return pd.Series(column, grouping.table.index, name=grouping.name)
