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


@dataclass(frozen=True)
class Clusters:
    """A fit to entries: a point has one entry for each of its categories.

    `rows` and `relevance` have a value for each entry, which is a row of `fitted.table`. `index`,
    `names` and `tags` have one for each row of the user's data. `named` and `tagged` say whether
    the map has such labels: the index can stand in for names, and the groups for tags.
    """

    fitted: Fitted
    rows: Rows
    relevance: Floats | None
    relevance_name: str | None
    index: pd.Index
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
) -> Clusters:
    """Check every column, and then fit a shape to each pair of category and unit."""
    check_choice("geographic", geographic, (True, False, None))
    source, crs = Source(data), None
    if x is None and y is None and (found := point_columns(source.data, geographic)):
        x, y, geographic, crs = found
    wanted = {"x": x, "y": y, "hue": hue, "tag": tag, "names": names, "relevance": relevance}
    wanted |= {name: None for name in ("tag", "names") if not names_a_column(wanted[name])}
    given = {name: source.column(name, spec) for name, spec in wanted.items() if spec is not None}
    columns = {"data": data, "x": x, "y": y, "hue": hue, "units": units}
    scores, rows = given.get("relevance"), None

    if _has_lists(given.get("hue")) and source.grouping is None:
        # Reading the coordinates first makes errors and warnings count the user's own rows.
        table = read_table(source, {"x": x, "y": y}, log=log)
        usable = table.groups[0].rows if table.groups else np.empty(0, np.intp)
        rows, categories, scores = _spread(usable, given["hue"], scores)

        def by_entry(column: pd.Series) -> pd.Series:
            return column.iloc[rows].reset_index(drop=True)

        columns = {name: by_entry(column) for name, column in table.columns.items()}
        columns |= {"data": None, "hue": categories}
        if units is not None:
            columns["units"] = by_entry(source.column("units", units))
        for name in method.per_row:
            if options.get(name) is not None:
                options = {**options, name: by_entry(source.column(name, options[name]))}
    elif _has_lists(scores):
        raise ValueError("`relevance` can hold lists only where `hue` does: one for each category.")

    values = None if scores is None else read_relevance(scores)
    texts = {name: row_texts(given[name]) for name in ("names", "tag") if name in given}
    fitted = fit_shapes(
        method, options, **columns, hue_order=hue_order, log=log, geographic=geographic, crs=crs
    )
    return Clusters(
        fitted=fitted,
        rows=np.arange(len(fitted.table.index)) if rows is None else rows,
        relevance=values,
        relevance_name=None if scores is None or scores.name is None else str(scores.name),
        index=fitted.table.index if rows is None else source.index,
        names=texts.get("names"),
        named="names" in given or bool(names),
        tags=texts.get("tag"),
        tagged=tag is None or "tag" in given or bool(tag),
    )


def _is_list(value: Any) -> bool:
    """Say whether a cell holds several values. A tuple is one label, as it is in the plots."""
    return isinstance(value, list | set | frozenset | np.ndarray)


def _has_lists(column: pd.Series | None) -> bool:
    return column is not None and column.dtype.kind == "O" and any(map(_is_list, column))


def _spread(
    usable: Rows, hue: pd.Series, scores: pd.Series | None
) -> tuple[Rows, pd.Series, pd.Series | None]:
    """Return the row, the category and the relevance of each entry."""
    cells = hue.tolist()
    marks = [None] * len(cells) if scores is None else scores.tolist()
    entries = []
    for row in usable.tolist():
        cell, mark = cells[row], marks[row]
        unordered = isinstance(cell, set | frozenset)
        labels = sorted(cell, key=str) if unordered else cell if _is_list(cell) else [cell]
        if _is_list(mark) and (
            unordered or isinstance(mark, set | frozenset) or len(mark) != len(labels)
        ):
            raise ValueError(
                f"`relevance` holds {mark!r} at position {row}, which does not pair off with the "
                f"categories {cell!r}. Give one number, or two lists of equal length."
            )
        own = mark if _is_list(mark) else [mark] * len(labels)
        try:
            # A category that is listed twice must not count the point twice.
            entries.append(dict(zip(labels, own, strict=True)))
        except TypeError:
            raise ValueError(
                f"`hue` holds {cell!r} at position {row}, but must hold a label or a flat list."
            ) from None
    rows = np.repeat(usable, np.array([len(entry) for entry in entries], np.intp))
    categories = pd.Series(list(chain.from_iterable(entries)), name=hue.name, dtype=object)
    if _has_lists(scores):
        assert scores is not None
        flat = list(chain.from_iterable(entry.values() for entry in entries))
        return rows, categories, pd.Series(flat, name=scores.name, dtype=object)
    if scores is not None:
        scores = pd.Series(read_relevance(scores)[rows], name=scores.name)
    return rows, categories, scores
