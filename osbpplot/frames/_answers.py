"""What the results of all groups say of the rows of a table: whether inside, and how far out."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._core.types import Rows
from ..stats._base.interface import observations
from ._input.numbers import to_times
from ._input.table import Table

Results = Mapping[Hashable, Any]
RowsByKey = Mapping[Hashable, Rows]

_VERDICTS = ("inside", "spatial", "early", "late")


def insides(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.Series:
    """Test some rows against each result. Other rows are not inside."""
    answers = np.zeros(len(table.index), dtype=bool)
    for key, rows, arguments in _queries(table, rows_by_key):
        answers[rows] = results[key].contains(*arguments)
    return pd.Series(answers, table.index, name="inside")


def verdicts(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.DataFrame:
    """Say of some rows why they are in or out of each space-time box."""
    answers = {name: np.zeros(len(table.index), dtype=bool) for name in _VERDICTS}
    for key, rows, arguments in _queries(table, rows_by_key):
        verdict = results[key].contains(*arguments, detail=True)
        for name in _VERDICTS:
            answers[name][rows] = getattr(verdict, name)
    return pd.DataFrame(answers, table.index)


def scores(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.Series:
    """Score some rows under each result. Other rows have NaN."""
    answers = np.full(len(table.index), np.nan)
    for key, rows, arguments in _queries(table, rows_by_key):
        answers[rows] = results[key].score(*arguments)
    return pd.Series(answers, table.index, name="score")


def fitted_scores(results: Results, index: pd.Index, rows_by_key: RowsByKey) -> pd.Series:
    """Score each result's own points, which are the given rows."""
    answers = np.full(len(index), np.nan)
    for key, rows in rows_by_key.items():
        planar = results[key].planar
        answers[rows] = planar.score(*observations(planar, np.arange(planar.n)))
    return pd.Series(answers, index, name="score")


def _queries(table: Table, rows_by_key: RowsByKey) -> Iterator[tuple[Hashable, Rows, list[Any]]]:
    """Yield each key and its rows, with their values, points, or points and times."""
    values = table.coordinates
    times = [to_times(table.columns["t"], values["t"])] if "t" in values else []
    for key, rows in rows_by_key.items():
        places = table.points(rows) if len(values) > 1 else next(iter(values.values()))[rows]
        yield key, rows, [places, *(column[rows] for column in times)]
