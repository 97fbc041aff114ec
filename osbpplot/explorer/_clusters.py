"""Reading points that may each have several categories, and fitting their clusters."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from .._core.checks import check_choice
from .._core.types import Floats, Rows
from ..frames._groupwise import Fitted, fit_shapes
from ..frames._input.annotations import names_a_column, read_relevance, row_texts
from ..frames._input.geometries import point_columns
from ..frames._input.source import Source
from ..frames._input.table import read_table
from ..frames._methods import Method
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


def read_clusters(
    method: Method,
    options: Mapping[str, Any],
    *,
    data: Any,
    x: Any,
    y: Any,
    hue: Any,
    hue_order: Iterable[Any] | None,
    units: Any,
    tag: Any,
    names: Any,
    relevance: Any,
    log: Mapping[str, float],
    geographic: bool | None,
    calibrate: float | None,
) -> Clusters:
    """Check every column, and then fit a shape to each pair of category and unit."""
    check_choice("geographic", geographic, (True, False, None))
    source = Source(data)
    crs = None
    if x is None and y is None and (found := point_columns(source.data, geographic)):
        x, y, geographic, crs = found
    source.expect(x, y)
    wanted = {"x": x, "y": y, "hue": hue} | _annotations(tag, names, relevance)
    given = {name: source.column(name, spec) for name, spec in wanted.items() if spec is not None}
    columns = {"data": data, "x": x, "y": y, "hue": hue, "units": units}
    ratings = given.get("relevance")
    rows = None

    if _has_lists(given.get("hue")) and source.grouping is None:
        # Reading the coordinates first makes errors and warnings count the user's own rows.
        table = read_table(source, {"x": x, "y": y}, log=log)
        usable = table.groups[0].rows if table.groups else np.empty(0, np.intp)
        rows, categories, ratings = _explode(usable, given["hue"], ratings)

        def by_entry(column: pd.Series) -> pd.Series:
            return column.iloc[rows].reset_index(drop=True)

        columns = {name: by_entry(column) for name, column in table.columns.items()}
        columns |= {"data": None, "hue": categories}
        if units is not None:
            columns["units"] = by_entry(source.column("units", units))
        for name in method.per_row:
            if options.get(name) is not None:
                options = {**options, name: by_entry(source.column(name, options[name]))}

    described = _describe(given | {"relevance": ratings}, tag, names)
    fitted = fit_shapes(
        method,
        options,
        **columns,
        hue_order=hue_order,
        log=log,
        geographic=geographic,
        crs=crs,
        calibrate=calibrate,
    )
    if rows is None:
        return Clusters(fitted, np.arange(len(fitted.table.index)), fitted.table.index, **described)
    return Clusters(fitted, rows, source.index, **described)


def clusters_of(fits: Fits, *, tag: Any, names: Any, relevance: Any) -> Clusters:
    """Take the clusters of a `Fits`, which keeps none of the table's columns."""
    fitted, _ = as_fitted(fits)
    table = fitted.table
    if table.variables.keys() != {"x", "y"}:
        raise ValueError(f"`data` holds fits of kind {fits.kind!r}, which is not two-dimensional.")
    if fitted.partitions is not None:
        raise ValueError(
            "`explore` needs the rows, which a fit to a Dask DataFrame does not keep. "
            "Pass the columns that are needed, as `data[[...]].compute()`."
        )
    fitted.check_has_rows("explore")
    wanted = _annotations(tag, names, relevance)
    given = {name: fitted.column(name, spec) for name, spec in wanted.items()}
    return Clusters(
        fitted, np.arange(len(table.index)), table.index, **_describe(given, tag, names)
    )


def _annotations(tag: Any, names: Any, relevance: Any) -> dict[str, Any]:
    """Return those of the arguments that name or give a column."""
    specs = {"tag": tag, "names": names}
    specs = {name: spec for name, spec in specs.items() if names_a_column(spec)}
    return specs if relevance is None else specs | {"relevance": relevance}


def _describe(columns: Mapping[str, Any], tag: Any, names: Any) -> dict[str, Any]:
    """Return the fields of `Clusters` that the columns of `_annotations` fill."""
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
        unordered = isinstance(cell, set | frozenset)
        labels = sorted(cell, key=str) if unordered else cell if _is_list(cell) else [cell]
        if _is_list(rating) and (
            unordered or isinstance(rating, set | frozenset) or len(rating) != len(labels)
        ):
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
