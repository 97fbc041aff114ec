"""Back from fitted shapes to the rows of a Dask DataFrame: lazy answers, and rows to draw.

A result's rows are found by their coordinates, packed into a "fingerprint". Positions and index
labels would not do: Dask keeps neither the order of rows nor the bounds of partitions the same
between two computations, and labels may repeat.
"""

from collections.abc import Container, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..._core.types import Rows
from ...stats._base.interface import observations
from ...stats._base.result import Result
from ...stats._base.thinning import refilled
from .._answers import insides, scores
from .._geographic import on_the_globe
from .._input.annotations import names_a_column, texts_once
from .._input.table import Table
from .fitting import CHANGED
from .lazy import lazily
from .partitions import Partitions, Reader, check_name, read_quietly, read_repeated

if TYPE_CHECKING:
    from .._record import Fitted

Results = Mapping[Hashable, Result]


def lazy_outliers(partitions: Partitions, results: Results, geographic: bool) -> Any:
    """Return a Dask Series that is true for each outlying row of the fitted frame."""
    read = partitions.read
    outlying = _outlying(results, geographic)

    def answer(rows: pd.DataFrame) -> pd.Series:
        table, by_row = _read_to_answer(read, rows)
        flags = np.zeros(len(rows), dtype=bool)
        for own, _ in _outliers_in(table, by_row, outlying, geographic).values():
            flags[own] = True
        if table.counts is not None:
            # A row that counts 0 is in no result, so it is tested like a new one.
            unfitted = {
                key: own[table.counts[own] == 0]
                for key, own in _rows_by_key(table, results).items()
            }
            inside = insides(results, table, unfitted).to_numpy()
            for own in unfitted.values():
                flags[own] = ~inside[own]
        return pd.Series(flags, rows.index, name="outlier")

    return lazily(partitions.frame, answer, partitions.names)


def lazy_scores(partitions: Partitions, results: Results) -> Any:
    """Return a Dask Series with the score of each row of the fitted frame."""
    read = partitions.read

    def answer(rows: pd.DataFrame) -> pd.Series:
        table, _ = _read_to_answer(read, rows)
        return scores(results, table, _rows_by_key(table, results))

    return lazily(partitions.frame, answer, partitions.names)


def outlier_texts(partitions: Partitions, fitted: "Fitted", spec: Any) -> dict[Hashable, Any]:
    """Fetch each group's `outlier_labels`, in the order of the outliers in its result."""
    geographic = fitted.geographic
    named = names_a_column(spec)
    outlying = _outlying(fitted.results, geographic)

    def labelled(table: Table, by_row: dict[str, np.ndarray]) -> dict[Hashable, Any]:
        names = table.source.column(
            "outlier_labels", spec if named else table.index.to_flat_index()
        )
        found = _outliers_in(table, by_row, outlying, geographic)
        return {
            key: (fingerprints, texts_once(names, rows))
            for key, (rows, fingerprints) in found.items()
        }

    more = [check_name(partitions.frame, "outlier_labels", spec)] if named else []
    pieces = partitions.collect(labelled, *more)
    texts = {}
    for key, wanted in outlying.items():
        if sum(len(own) for own, _ in pieces[key]) != len(wanted):
            raise ValueError(CHANGED)
        fingerprints, names = map(np.concatenate, zip(*pieces[key], strict=True))
        texts[key] = np.empty(len(wanted), dtype=object)
        # Both hold the same fingerprints, so sorting both pairs each name with its outlier.
        texts[key][wanted.argsort(kind="stable")] = names[fingerprints.argsort(kind="stable")]
    return texts


def with_all_rows(fitted: "Fitted", columns: Mapping[str, Any]) -> "Fitted":
    """Fetch the fitted rows with some further `columns`, and give each result all its points."""
    partitions = fitted.partitions
    more = {argument: spec for argument, spec in columns.items() if names_a_column(spec)}
    if partitions is None or (len(fitted.table.index) and not more):
        return fitted
    names = [check_name(partitions.frame, *pair) for pair in more.items()]
    table, by_row = read_repeated(partitions.read, partitions.select(*names).compute())
    table = on_the_globe(table) if fitted.geographic else table
    rows = {group.key: group.rows for group in table.groups}
    if {key: len(own) for key, own in rows.items()} != {k: r.n for k, r in fitted.results.items()}:
        raise ValueError(CHANGED)
    results = {}
    for key, result in fitted.results.items():
        given = _observed(table, by_row, rows[key])
        places = _find(
            _fingerprints(fitted.geographic, **given), _fingerprints_of(result, fitted.geographic)
        )
        results[key] = refilled(result, given, places)
    groups = [replace(group, rows=rows[group.key]) for group in fitted.table.groups]
    table = replace(
        fitted.table, source=table.source, index=table.index, columns=table.columns, groups=groups
    )
    return replace(fitted, table=table, results=results)


def _read_to_answer(read: Reader, rows: pd.DataFrame) -> tuple[Table, dict[str, np.ndarray]]:
    """Read a partition, and keep a level whose rows here all count 0: it may count elsewhere."""
    table, by_row = read_quietly(read, rows)
    if table.counts is None:
        return table, by_row
    uncounted, _ = read_quietly(partial(read, counts=None), rows)
    known = ~np.isnan(table.counts)
    groups = [replace(group, rows=group.rows[known[group.rows]]) for group in uncounted.groups]
    return replace(table, groups=groups), by_row


def _rows_by_key(table: Table, fitted: Container[Hashable]) -> dict[Hashable, Rows]:
    """Return a partition's rows of each fitted group. Only groups that count 0 were not fitted."""
    for group in table.groups:
        if group.key not in fitted and (table.counts is None or table.counts[group.rows].any()):
            raise ValueError(CHANGED)
    return {group.key: group.rows for group in table.groups if group.key in fitted}


def _outlying(results: Results, geographic: bool) -> dict[Hashable, np.ndarray]:
    return {
        key: _fingerprints_of(result, geographic)[result.outliers]
        for key, result in results.items()
    }


def _outliers_in(
    table: Table, by_row: dict[str, np.ndarray], outlying: Mapping, geographic: bool
) -> dict[Hashable, tuple[Rows, np.ndarray]]:
    """Return each group's outlying rows in one partition, and their fingerprints."""
    found = {}
    for key, rows in _rows_by_key(table, outlying).items():
        fingerprints = _fingerprints(geographic, **_observed(table, by_row, rows))
        flags = _find(fingerprints, outlying[key]) >= 0
        found[key] = rows[flags], fingerprints[flags]
    return found


def _observed(table: Table, by_row: dict[str, np.ndarray], rows: Rows) -> dict[str, np.ndarray]:
    return {"points": table.points(rows)} | ({"t": by_row["t"][rows]} if "t" in by_row else {})


def _fingerprints_of(result: Result, geographic: bool) -> np.ndarray:
    return _fingerprints(geographic, *observations(result, np.arange(len(result.points))))


def _fingerprints(geographic: bool, points: np.ndarray, t: np.ndarray | None = None) -> np.ndarray:
    """Return a string of bytes for each point, which is equal only for equal points."""
    x, y = np.asarray(points, dtype=float).T
    columns = [x % 360 if geographic else x, y]  # a fit may shift longitudes by 360°
    if t is not None:
        columns.append(t.view(float))
    return np.column_stack(columns).view(f"S{8 * len(columns)}").ravel()


def _find(fingerprints: np.ndarray, among: np.ndarray) -> Rows:
    """Return the position of each fingerprint in `among`, or -1."""
    if not len(among):
        return np.full(len(fingerprints), -1)
    order = among.argsort(kind="stable")
    places = order[among[order].searchsorted(fingerprints).clip(max=len(among) - 1)]
    return np.where(among[places] == fingerprints, places, -1)
