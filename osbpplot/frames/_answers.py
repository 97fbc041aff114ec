"""What the results of all groups say of the rows of a table: whether inside, and how far out."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._core.types import Rows
from ..stats._base.interface import observations
from ._input.table import Table

Results = Mapping[Hashable, Any]
RowsByKey = Mapping[Hashable, Rows]
# Answers for some rows of each group, and gives all other rows of the table a blank.
Question = Callable[[Results, Table, RowsByKey], Any]

_VERDICTS = ("inside", "spatial", "early", "late")


def insides(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.Series:
    """Test some rows against each result. Other rows are not inside."""
    answers = np.zeros(len(table.index), dtype=bool)
    for key, rows in rows_by_key.items():
        answers[rows] = results[key].contains(*table.observations(rows))
    return pd.Series(answers, table.index, name="inside")


def verdicts(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.DataFrame:
    """Say of some rows why they are in or out of each space-time box."""
    answers = {name: np.zeros(len(table.index), dtype=bool) for name in _VERDICTS}
    for key, rows in rows_by_key.items():
        verdict = results[key].contains(*table.observations(rows), detail=True)
        for name in _VERDICTS:
            answers[name][rows] = getattr(verdict, name)
    return pd.DataFrame(answers, table.index)


def scores(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.Series:
    """Score some rows under each result. Other rows have NaN."""
    answers = np.full(len(table.index), np.nan)
    for key, rows in rows_by_key.items():
        answers[rows] = results[key].score(*table.observations(rows))
    return pd.Series(answers, table.index, name="score")


def fitted_scores(results: Results, index: pd.Index, rows_by_key: RowsByKey) -> pd.Series:
    """Score each result's own points, which are the given rows."""
    answers = np.full(len(index), np.nan)
    for key, rows in rows_by_key.items():
        planar = results[key].planar
        answers[rows] = planar.score(*observations(planar, np.arange(planar.n)))
    return pd.Series(answers, index, name="score")


def outlier_flags(results: Results, table: Table, outlying: Iterable[Rows]) -> pd.Series:
    """Flag the `outlying` rows. A row that counts 0 is in no result, and is tested as a new one."""
    flags = np.zeros(len(table.index), dtype=bool)
    for rows in outlying:
        flags[rows] = True
    for key, rows in unfitted_rows(results, table).items():
        flags[rows] = ~results[key].contains(*table.observations(rows))
    return pd.Series(flags, table.index, name="outlier")


def unfitted_rows(results: Results, table: Table) -> RowsByKey:
    """Return the rows that count 0, of those groups that have a result."""
    return {key: rows for key, rows in table.unfitted.items() if key in results}
