"""Any table, and the vectors beside it, as the one DataFrame that seaborn's grids need."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.types import Keywords
from ..._core.warnings import collect_warnings
from ...frames._input.annotations import names_a_column
from ...frames._input.groupby import Grouping
from ...frames._input.levels import read_levels
from ...frames._input.source import Source, is_name

# The grid itself reads these columns, so it reports a wrong name. The panels report the others.
_READ_BY_THE_GRID = ("x", "y", "hue", "units", "counts", "col", "row")
# The arguments that can have a value for each row.
PER_ROW = (
    *("x", "y", "hue", "units", "style", "col", "row"),
    *("counts", "weights", "tag", "outlier_labels", "names", "relevance"),
)


def as_frame(source: Source, kwargs: Keywords, all_columns: bool) -> pd.DataFrame:
    """Return the data with every vector as a column, and put those columns' names into `kwargs`.

    Of a table that is not pandas', only the columns in use are converted, unless `all_columns`.
    """
    is_pandas = isinstance(source.data, pd.DataFrame)
    frame = source.data.copy(deep=False) if is_pandas else pd.DataFrame()
    if all_columns and not is_pandas:
        for name in source.names:
            frame[name] = source.column("data", name).array
    if source.grouping is not None:
        if kwargs["hue"] is not None:
            raise ValueError("`hue` cannot be given with grouped data, whose keys are the hue.")
        kwargs["hue"] = _key_column(source.grouping)

    # Named columns come first, so that no vector takes their names.
    for argument in sorted(PER_ROW, key=lambda argument: not is_name(kwargs.get(argument))):
        spec = kwargs.get(argument)
        # A word that is no column may have a meaning of its own, as in `style="lines"`.
        is_other_word = is_name(spec) and not source.has(spec)
        if not names_a_column(spec) or (is_other_word and argument not in _READ_BY_THE_GRID):
            continue
        column = source.column(argument, spec)
        name = spec
        if not is_name(spec):
            name = argument if column.name is None else column.name
            # A vector must not replace a column, though equal vectors share one. With a trailing
            # space, a name looks the same.
            while name in frame and (
                source.has(name) or not column.array.equals(frame[name].array)
            ):
                name = f"{name} "
        if name not in frame:
            frame[name] = column.array
        kwargs[argument] = name
    if source.index is not None:
        frame.index = source.index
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
