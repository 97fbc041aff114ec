"""Columns that annotate points: names, tags and relevance."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._core.types import Floats, Rows
from .levels import value_text
from .numbers import to_numbers


def names_a_column(spec: Any) -> bool:
    """Say whether an argument gives a column, and is not just None, True or False."""
    return not (spec is None or isinstance(spec, bool | np.bool_))


def row_texts(column: pd.Series) -> np.ndarray:
    """Return a string for each row, which is empty where the value is missing."""
    if isinstance(column.dtype, pd.StringDtype):  # ten times as fast, for distinct names
        return column.to_numpy(object, copy=True, na_value="")
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # lists
        codes, distinct = pd.factorize(column.map(str, na_action="ignore"))
    # A missing value has the code -1, and so gets the last text.
    return np.array([*map(value_text, distinct), ""], dtype=object)[codes]


def texts_once(column: pd.Series, rows: Rows) -> np.ndarray:
    """Return the strings of some rows. A row that `counts` has repeated is named only once."""
    return np.where(pd.Index(rows).duplicated(), "", row_texts(column.iloc[rows]))


def commonest(texts: Iterable[str] | Counter[str]) -> str:
    """Return the commonest text that is not empty; of equally common ones, the first by name."""
    tally = Counter(texts)
    del tally[""]
    return min(tally, key=lambda text: (-tally[text], text), default="")


def read_relevance(column: pd.Series) -> Floats:
    """Return relevances as floats, NaN where missing."""
    values, variable = to_numbers("relevance", column)
    if variable.kind != "number":
        raise ValueError("`relevance` must hold numbers, not times.")
    if np.isinf(values).any():
        raise ValueError("`relevance` must be finite or missing, but holds an infinite value.")
    return values
