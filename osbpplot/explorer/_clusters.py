"""Reading points that may each have several categories, and fitting their clusters."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.types import Keywords, Options, Rows
from ..frames._groupwise import fit_groups
from ..frames._input.annotations import names_a_column, read_relevance
from ..frames._input.source import Source
from ..frames._input.table import read_table
from ..frames._record import FitRequest, Fitted
from ..frames._results import Fits, as_fitted

# The fields of a request that can give a column.
_COLUMN_FIELDS = ("x", "y", "hue", "units", "counts")


@dataclass(frozen=True)
class Clusters:
    """A fit in which a point may belong to several categories.

    An entry is a pair of a point and one of its categories. It is a row of `fitted.table`, under
    the label of its point, and of the `columns`: those of "tag", "names" and "relevance" that were
    given. `rows` has each entry's row in the user's data, and is None if each row is one entry.
    """

    fitted: Fitted
    columns: dict[str, pd.Series]
    rows: Rows | None = None


def annotation_columns(tag: Any, names: Any, relevance: Any) -> Keywords:
    """Return the arguments that give a column, without those that are None, True or False."""
    texts = {"tag": tag, "names": names}
    specs = {name: spec for name, spec in texts.items() if names_a_column(spec)}
    return specs if relevance is None else specs | {"relevance": relevance}


def read_clusters(request: FitRequest, annotations: Options) -> Clusters:
    """Check every column, and then fit a shape to each pair of category and unit."""
    source = Source(request.data)
    request = request.with_points_of(source)
    per_row = request.method.per_row
    source.expect(request.x, request.y, *map(request.options.get, per_row))
    if request.x is None and source.names:
        source.column("x", source.names[0])  # as in the fit, the first column read sets the index
    specs = {name: getattr(request, name) for name in _COLUMN_FIELDS}
    specs |= {name: request.options.get(name) for name in per_row}
    specs |= annotations
    given = {name: source.column(name, spec) for name, spec in specs.items() if spec is not None}

    rows = None
    if _has_lists(given.get("hue")) and source.grouping is None:
        # Reading the coordinates first makes errors and warnings count the user's own rows.
        table = read_table(source, {"x": request.x, "y": request.y}, scales=request.scales)
        rows, exploded = _explode(table.usable_rows(), given["hue"], given.get("relevance"))
        given = {name: column.iloc[rows] for name, column in (given | table.columns).items()}
        given |= exploded
        options = {**request.options, **{name: given[name] for name in per_row if name in given}}
        fields: Keywords = {name: given.get(name) for name in _COLUMN_FIELDS}
        request = replace(request, data=None, options=options, **fields)
    columns = _with_numbers({name: given[name] for name in annotations})
    return Clusters(fit_groups(request), columns, rows)


def clusters_of(fits: Fits, annotations: Options) -> Clusters:
    """Take the clusters of a `Fits`, which keeps none of the table's columns."""
    fitted = as_fitted(fits)
    if fitted.table.variables.keys() != {"x", "y"}:
        raise ValueError(f"`data` holds fits of kind {fits.kind!r}, which is not two-dimensional.")
    if fitted.partitions is not None:
        raise ValueError(
            "`explore` needs the rows, which a fit to a Dask DataFrame does not keep. "
            "Pass the columns that are needed, as `data[[...]].compute()`."
        )
    fitted.check_has_rows("explore")
    given = {name: fitted.column(name, spec) for name, spec in annotations.items()}
    return Clusters(fitted, _with_numbers(given))


def _with_numbers(columns: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """Return the columns with any relevances as floats, or raise."""
    rated = columns.get("relevance")
    if rated is None:
        return columns
    if _has_lists(rated):
        raise ValueError("`relevance` can hold lists only where `hue` does: one for each category.")
    return columns | {"relevance": pd.Series(read_relevance(rated), name=rated.name)}


def _is_list(value: Any) -> bool:
    """Say whether a cell holds several values. A tuple is one label, as it is in the plots."""
    return isinstance(value, list | set | frozenset | np.ndarray)


def _has_lists(column: pd.Series | None) -> bool:
    return column is not None and column.dtype.kind == "O" and any(map(_is_list, column.to_numpy()))


def _explode(
    usable: Rows, hue: pd.Series, relevance: pd.Series | None
) -> tuple[Rows, dict[str, pd.Series]]:
    """Return the row of each entry, and by their names its "hue" and any "relevance"."""
    cells = hue.tolist()
    ratings: Any = [None] * len(cells)
    if relevance is not None:
        ratings = relevance.tolist() if _has_lists(relevance) else read_relevance(relevance)
    # By row and category, so that a category that is listed twice does not count the point twice.
    entries: dict[tuple[int, Any], Any] = {}
    for row in usable.tolist():
        cell = cells[row]
        rating = ratings[row]
        labels = cell if _is_list(cell) else [cell]
        if isinstance(cell, set | frozenset):
            labels = sorted(cell, key=str)
        # A set has no order by which to pair a category with its relevance.
        has_set = any(isinstance(value, set | frozenset) for value in (cell, rating))
        if _is_list(rating) and (has_set or len(rating) != len(labels)):
            raise ValueError(
                f"`relevance` holds {rating!r} at position {row}, which does not pair off with the "
                f"categories {cell!r}. Give one number, or two lists of equal length."
            )
        paired = rating if _is_list(rating) else [rating] * len(labels)
        try:
            entries |= {(row, label): value for label, value in zip(labels, paired, strict=True)}
        except TypeError:
            raise ValueError(
                f"`hue` holds {cell!r} at position {row}, but must hold a label or a flat list."
            ) from None
    rows = np.array([row for row, _ in entries], np.intp)
    index = hue.index[rows]
    columns = {"hue": pd.Series([label for _, label in entries], index, object, hue.name)}
    if relevance is not None:
        columns["relevance"] = pd.Series([*entries.values()], index, object, relevance.name)
    return rows, columns
