"""Back from fitted shapes to the rows of a Dask DataFrame: lazy answers, and rows to draw.

A result's rows are found by their coordinates, packed into a "fingerprint". Positions and index
labels would not do: Dask keeps neither the order of rows nor the bounds of partitions the same
between two computations, and labels may repeat.
"""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._core.types import Options, Rows
from ...stats._base.interface import observations, space_of
from ...stats._base.result import Result
from ...stats._base.thinning import refilled
from .._answers import Question, Results, RowsByKey, outlier_flags
from .._geographic import LocalPlane, on_the_globe
from .._input.annotations import names_a_column, texts_once
from .._input.table import Table, repeat_rows
from .._record import Fitted
from .fingerprints import find, fingerprints
from .lazy import lazily
from .partitions import CHANGED, Partitions, read_quietly

# Old pickles look for these here.
from .stored import _outliers_in, _read_to_answer, _rows_by_key, _unpack_and_answer  # noqa: F401


def lazy_answer(question: Question, partitions: Partitions, results: Results) -> Any:
    """Return a Dask Series with the answer for each row of the fitted frame."""
    read = partial(partitions.read, every_level=True)

    def answer(rows: pd.DataFrame) -> pd.Series:
        table = read_quietly(read, rows)
        return question(results, table, _fitted_rows(results, table))

    return lazily(partitions.frame, answer, partitions.names)


def recognized_outliers(results: Results, table: Table, rows_by_key: RowsByKey) -> pd.Series:
    """Say which rows of a partition are outliers of their results. This is a `Question`."""
    outlying = [rows for _, rows, _ in _outlying_rows(results, table, rows_by_key)]
    return outlier_flags(results, table, outlying)


def outlier_texts(partitions: Partitions, fitted: Fitted, spec: Any) -> dict[Hashable, Any]:
    """Fetch each group's `outlier_labels`, in the order of the outliers in its result."""
    results = fitted.results
    more = {"outlier_labels": spec} if names_a_column(spec) else {}

    def labelled(table: Table) -> dict[Hashable, Any]:
        names = table.source.column("outlier_labels", spec if more else table.index.to_flat_index())
        found = _outlying_rows(results, table, _fitted_rows(results, table))
        return {key: (prints, texts_once(names, rows)) for key, rows, prints in found}

    pieces = partitions.collect(labelled, **more)
    texts = {}
    for key, result in results.items():
        wanted = _own_fingerprints(result)[result.outliers]
        if sum(len(prints) for prints, _ in pieces[key]) != len(wanted):
            raise ValueError(CHANGED)
        found, names = map(np.concatenate, zip(*pieces[key], strict=True))
        texts[key] = np.empty(len(wanted), dtype=object)
        # Both hold the same fingerprints, so sorting both pairs each name with its outlier.
        texts[key][wanted.argsort(kind="stable")] = names[found.argsort(kind="stable")]
    return texts


def with_all_rows(fitted: Fitted, columns: Options) -> Fitted:
    """Fetch the fitted rows with some further `columns`, and give each result all its points."""
    partitions = fitted.partitions
    more = {argument: spec for argument, spec in columns.items() if names_a_column(spec)}
    is_fetched = len(fitted.table.index) > 0
    if partitions is None or (is_fetched and not more):
        return fitted
    table = repeat_rows(read_quietly(partitions.read, partitions.select(**more).compute()))
    table = on_the_globe(table) if fitted.geographic else table
    rows = table.rows_by_key()
    if {key: len(own) for key, own in rows.items()} != {k: r.n for k, r in fitted.results.items()}:
        raise ValueError(CHANGED)
    results = {}
    for key, result in fitted.results.items():
        given = table.observations(rows[key])
        places = find(_fingerprints(result, *given), _own_fingerprints(result))
        results[key] = refilled(result, dict(zip(("points", "t"), given, strict=False)), places)
    groups = [replace(group, rows=rows[group.key]) for group in fitted.table.groups]
    table = replace(fitted.table, source=table.source, columns=table.columns, groups=groups)
    return replace(fitted, table=table, results=results)


def _fitted_rows(results: Results, table: Table) -> dict[Hashable, Rows]:
    """Return a partition's rows of each fitted group. Only groups that count 0 were not fitted."""
    found = table.rows_by_key()
    for key in found.keys() - results.keys():
        if len(found.pop(key)) > len(table.unfitted.get(key, ())):
            raise ValueError(CHANGED)
    return found


def _outlying_rows(
    results: Results, table: Table, rows_by_key: RowsByKey
) -> Iterator[tuple[Hashable, Rows, np.ndarray]]:
    """Yield each group's key, its outlying rows in one partition, and their fingerprints."""
    for key, rows in rows_by_key.items():
        result = results[key]
        prints = _fingerprints(result, *table.observations(rows))
        is_outlier = find(prints, _own_fingerprints(result)[result.outliers]) >= 0
        yield key, rows[is_outlier], prints[is_outlier]


def _own_fingerprints(result: Result) -> np.ndarray:
    """Return the fingerprints of the points that a result has kept."""
    return _fingerprints(result, *observations(result, np.arange(len(result.points))))


def _fingerprints(result: Result, *observed: np.ndarray) -> np.ndarray:
    return fingerprints(isinstance(space_of(result), LocalPlane), *observed)
