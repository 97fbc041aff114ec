"""Reading points that may each have several categories, and fitting their clusters."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._core.checks import check_choice
from .._core.types import Floats, Rows
from ..frames._groupwise import fit_groups
from ..frames._input.annotations import names_a_column, read_relevance, row_texts
from ..frames._input.source import Source
from ..frames._input.table import read_table
from ..frames._record import FitRequest, Fitted
from ..frames._results import Fits, as_fitted


@dataclass(frozen=True)
class Clusters:
    """A fit in which a point may belong to several categories.

    An entry is a pair of a point and one of its categories, and is a row of `fitted.table`.
    `rows` gives each entry's row in the user's data, and `relevance` its relevance. `index`,
    `names` and `tags` have a value for each row of the user's data. `named` and `tagged` say
    whether the page shows such labels, which without a column come from the index and the groups.
    """

    fitted: Fitted
    rows: Rows
    index: pd.Index
    relevance: Floats | None
    relevance_name: str | None
    names: np.ndarray | None
    named: bool
    tags: np.ndarray | None
    tagged: bool


def read_clusters(request: FitRequest, *, tag: Any, names: Any, relevance: Any) -> Clusters:
    """Check every column, and then fit a shape to each pair of category and unit."""
    check_choice("geographic", request.geographic, (True, False, None))
    source = Source(request.data)
    request = request.with_points_of(source)
    source.expect(request.x, request.y)
    wanted = {"x": request.x, "y": request.y, "hue": request.hue}
    wanted |= _annotation_columns(tag, names, relevance)
    given = {name: source.column(name, spec) for name, spec in wanted.items() if spec is not None}

    if not _has_lists(given.get("hue")) or source.grouping is not None:
        described = _annotation_fields(given, tag, names)
        fitted = fit_groups(request)
        return Clusters(fitted, np.arange(len(fitted.table.index)), fitted.table.index, **described)

    # Reading the coordinates first makes errors and warnings count the user's own rows.
    table = read_table(source, {"x": request.x, "y": request.y}, scales=request.scales)
    rows, hue, ratings = _explode(table.usable_rows(), given["hue"], given.get("relevance"))

    def by_entry(argument: str, spec: Any) -> Any:
        if spec is None:
            return None
        return source.column(argument, spec).iloc[rows].reset_index(drop=True)

    options = {
        name: by_entry(name, value) if name in request.method.per_row else value
        for name, value in request.options.items()
    }
    specs = table.columns | {"units": request.units, "counts": request.counts}
    columns = {argument: by_entry(argument, spec) for argument, spec in specs.items()}
    described = _annotation_fields(given | {"relevance": ratings}, tag, names)
    fitted = fit_groups(replace(request, data=None, hue=hue, options=options, **columns))
    return Clusters(fitted, rows, source.index, **described)


def clusters_of(fits: Fits, *, tag: Any, names: Any, relevance: Any) -> Clusters:
    """Take the clusters of a `Fits`, which keeps none of the table's columns."""
    fitted = as_fitted(fits)
    table = fitted.table
    if table.variables.keys() != {"x", "y"}:
        raise ValueError(f"`data` holds fits of kind {fits.kind!r}, which is not two-dimensional.")
    if fitted.partitions is not None:
        raise ValueError(
            "`explore` needs the rows, which a fit to a Dask DataFrame does not keep. "
            "Pass the columns that are needed, as `data[[...]].compute()`."
        )
    fitted.check_has_rows("explore")
    wanted = _annotation_columns(tag, names, relevance)
    given = {name: fitted.column(name, spec) for name, spec in wanted.items()}
    return Clusters(
        fitted, np.arange(len(table.index)), table.index, **_annotation_fields(given, tag, names)
    )


def _annotation_columns(tag: Any, names: Any, relevance: Any) -> dict[str, Any]:
    """Return the arguments that give a column, without those that are None, True or False."""
    specs = {"tag": tag, "names": names}
    specs = {name: spec for name, spec in specs.items() if names_a_column(spec)}
    return specs if relevance is None else specs | {"relevance": relevance}


def _annotation_fields(columns: Mapping[str, Any], tag: Any, names: Any) -> dict[str, Any]:
    """Return the fields of `Clusters` that the columns of `_annotation_columns` fill."""
    rated = columns.get("relevance")
    if _has_lists(rated):
        raise ValueError("`relevance` can hold lists only where `hue` does: one for each category.")
    return {
        "relevance": None if rated is None else read_relevance(rated),
        "relevance_name": None if rated is None or rated.name is None else str(rated.name),
        "names": row_texts(columns["names"]) if "names" in columns else None,
        "named": "names" in columns or bool(names),
        "tags": row_texts(columns["tag"]) if "tag" in columns else None,
        "tagged": tag is None or "tag" in columns or bool(tag),
    }


def _is_list(value: Any) -> bool:
    """Say whether a cell holds several values. A tuple is one label, as it is in the plots."""
    return isinstance(value, list | set | frozenset | np.ndarray)


def _has_lists(column: pd.Series | None) -> bool:
    return column is not None and column.dtype.kind == "O" and any(map(_is_list, column))


def _explode(
    usable: Rows, hue: pd.Series, relevance: pd.Series | None
) -> tuple[Rows, pd.Series, pd.Series | None]:
    """Return the row, the category and the relevance of each entry."""
    cells = hue.tolist()
    ratings = [None] * len(cells) if relevance is None else relevance.tolist()
    entries = []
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
        own = rating if _is_list(rating) else [rating] * len(labels)
        try:
            # A category that is listed twice must not count the point twice.
            entries.append(dict(zip(labels, own, strict=True)))
        except TypeError:
            raise ValueError(
                f"`hue` holds {cell!r} at position {row}, but must hold a label or a flat list."
            ) from None
    rows = np.repeat(usable, np.array([len(entry) for entry in entries], np.intp))
    categories = pd.Series(list(chain.from_iterable(entries)), name=hue.name, dtype=object)
    if relevance is None:
        return rows, categories, None
    if _has_lists(relevance):
        flat = list(chain.from_iterable(entry.values() for entry in entries))
        return rows, categories, pd.Series(flat, name=relevance.name, dtype=object)
    return rows, categories, pd.Series(read_relevance(relevance)[rows], name=relevance.name)
