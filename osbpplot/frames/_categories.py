"""Values by category, from long-form and wide-form input, and their summaries."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.checks import check_choice
from .._core.warnings import collect_warnings, report
from ..stats._summary.summary import Summary, check_options, summary_on_scale, with_notch
from ._fitting.outcomes import Outcome, gather
from ._fitting.runner import fit_each
from ._input.groupby import PandasGroups
from ._input.levels import MAX_HUE_LEVELS, Levels, check_order, is_numeric, list_levels
from ._input.matching import as_spelled
from ._input.numbers import to_numbers
from ._input.source import Source, is_name, is_table
from ._input.table import Group, Table, read_table, repeat_rows
from ._plane import LINEAR
from ._record import FitRequest, Fitted, record_of

# Numbers with a currency sign, a percent sign, or separators that Python does not read.
_NOTATION = r"\W*\d[\d.,'’\s]*\W?"
# The axis of the values, for each `orient`. As in seaborn, "x" and "y" name that of the categories.
_VALUE_AXIS = {"v": "y", "vertical": "y", "x": "y", "h": "x", "horizontal": "x", "y": "x"}


@dataclass(frozen=True)
class Columns:
    """The user's input in long form. `axis` is the one of "x" and "y" that has the values."""

    source: Source
    axis: str
    values: pd.Series
    categories: pd.Series | None
    hue: Any = None
    wide: bool = False

    @property
    def across(self) -> str:
        """The categorical axis."""
        return "x" if self.axis == "y" else "y"


def read_columns(data: Any, x: Any, y: Any, hue: Any, orient: str | None) -> Columns:
    """Find the values and their categories, as `seaborn.boxplot` does."""
    axis = _asked_axis(orient)
    if x is None and y is None:
        if not isinstance(data, PandasGroups):
            return _read_wide(data, hue, axis or "y")
        source = Source(data)
        if len(source.names) != 1:
            raise ValueError("Grouped data needs `x` or `y`: the column of values.")
        return Columns(source, axis or "y", source.column("data", source.names[0]), None, hue)
    source = Source(data)
    source.expect(x, y)
    specs = {"x": x, "y": y}
    given = {name: _column(source, name, spec) for name, spec in specs.items() if spec is not None}
    if len(given) == 1:
        ((name, values),) = given.items()
        return Columns(source, axis or name, values, None, hue)
    axis = axis or _value_axis(given["x"], given["y"])
    values = given.pop(axis)
    (categories,) = given.values()
    return Columns(source, axis, values, categories, hue)


def summarize(columns: Columns, request: FitRequest, order: Iterable[Any] | None) -> Fitted:
    """Group the values by hue and category, and summarize each group.

    The data are those of `columns`, not of the request. `order` is that of the categories.
    """
    # Only the axis of the values has a scale.
    scale = request.scales.get(columns.axis, LINEAR)
    request = replace(request, scales={} if scale == LINEAR else {columns.axis: scale})
    options = request.options
    check_options(**options)
    values = columns.values
    ready = _holds_summaries(values)  # the user gave summaries, and not values
    if request.counts is not None and (ready or columns.wide):
        raise ValueError("`counts` needs a column of values, named in `x` or `y`, to count.")
    if ready:
        # Only the groups are read from the table, so any number can stand for a summary.
        values = pd.Series(np.where(values.isna(), np.nan, 1), values.index, name=values.name)
    table = read_table(
        columns.source,
        {columns.axis: values},
        hue=columns.hue,
        hue_order=request.hue_order,
        units=columns.categories,
        units_order=order,
        units_argument=columns.across,
        scales=request.scales,
        counts=request.counts,
    )
    table = repeat_rows(table)
    if table.units is not None and len(table.units.values) > MAX_HUE_LEVELS:
        raise ValueError(
            f"`{columns.across}` has {len(table.units.values):,} categories, too many to summarize "
            "one by one. Bin it with `pd.cut`, or set `orient` if it holds the values."
        )

    record = record_of(request, table, request.every_option)

    def fit_group(group: Group) -> Outcome:
        with collect_warnings() as cautions:
            if ready:
                given = _given_summary(columns.values.iloc[group.rows], group)
                stats = _with_reference(given, options.get("reference"))
            else:
                own = table.coordinates[columns.axis][group.rows]
                stats = summary_on_scale(scale, own, **options)
            return Outcome(with_notch(stats, record.notch), cautions)

    if request.hue_order is None:
        table = replace(table, hue=_in_seaborn_order(columns, table))
    results, cautions = gather(fit_each(table.groups, fit_group))
    report(cautions)
    return Fitted(record, table, results, wide=columns.wide)


def fit_summaries(request: FitRequest) -> Fitted:
    """Do the work of ``fit(kind="summary")``."""
    if request.geographic or request.units is not None or request.calibrate is not None:
        raise ValueError('`geographic`, `units` and `calibrate` do not apply to `kind="summary"`.')
    own = dict(request.options)
    request.method.check_options(own, ("bins", "whis", "reference", "order", "orient"))
    found = read_columns(request.data, request.x, request.y, request.hue, own.pop("orient", None))
    if _holds_summaries(found.values):
        raise ValueError("The values are summaries already: there is nothing to fit.")
    order = own.pop("order", None)
    return summarize(found, replace(request, options=own), order)


def rearrange(
    fitted: Fitted, orient: str | None, order: Any, hue_order: Any, reference: Any
) -> Fitted:
    """Return summaries that were fitted earlier, turned, ordered and with another reference."""
    table = fitted.table
    ((old, variable),) = table.variables.items()
    axis = _asked_axis(orient) or old
    groups = table.groups
    orders = ("units", "unit", "order", order), ("hue", "hue", "hue_order", hue_order)
    # `name` is the field of the table that has the levels, and `label` that of a group.
    for name, label, argument, wanted in orders:
        if wanted is not None and (levels := getattr(table, name)):
            values = as_spelled(check_order(argument, wanted), levels.values)
            table = replace(table, **{name: replace(levels, values=values)})
            # Unlike `==`, `in` also matches the level NaN.
            groups = [g for value in values for g in groups if getattr(g, label) in [value]]
    results = {key: _with_reference(stats, reference) for key, stats in fitted.results.items()}
    scales = {axis: fitted.record.scales[old]} if old in fitted.record.scales else {}
    record = replace(fitted.record, scales=scales)
    table = replace(table, groups=groups, variables={axis: variable})
    return replace(fitted, table=table, results=results, record=record)


def _in_seaborn_order(columns: Columns, table: Table) -> Levels | None:
    """Return the hue levels as they appear once the rows are sorted by a numeric category."""
    hue = table.hue
    units = table.units
    if hue is None or units is None or not is_numeric(columns.categories):
        return hue
    grouping = table.source.grouping
    column = (
        pd.Series(grouping.keys.to_flat_index())
        if grouping
        else table.source.column("hue", columns.hue)
    )
    if is_numeric(column) or isinstance(column.dtype, pd.CategoricalDtype):
        return hue
    # As unsigned, the code -1 of rows with no category comes last. numpy sorts such small
    # integers in linear time.
    by_category = units.codes.astype(np.uint16).argsort(kind="stable")
    # Levels that have no rows follow the others.
    seen = pd.unique(np.append(hue.codes[by_category], np.arange(len(hue.values))))
    order = seen[seen >= 0]
    return replace(hue.without_rows(), values=[hue.values[i] for i in order])


def hue_is_category(table: Table) -> bool:
    """Say whether `hue` repeats the categories, so that it needs no dodging and no legend."""
    paired = table.hue is not None and table.units is not None
    return paired and all(group.hue == group.unit for group in table.groups)


def _asked_axis(orient: str | None) -> str | None:
    check_choice("orient", orient, (None, *_VALUE_AXIS))
    return _VALUE_AXIS.get(orient or "")


def _column(source: Source, argument: str, spec: Any) -> pd.Series:
    return source.column(argument, [spec] if isinstance(spec, Summary) else spec)


def _holds_summaries(column: pd.Series) -> bool:
    first = column.dropna().head(1) if column.dtype == object else ()
    return any(isinstance(value, Summary) for value in first)


def _given_summary(rows: pd.Series, group: Group) -> Summary:
    if len(rows) > 1 or not isinstance(given := rows.iloc[0], Summary):
        raise ValueError(
            "With ready-made summaries, each category and hue needs exactly one Summary, but "
            f"{list_levels([group.key])} has {', '.join(type(row).__name__ for row in rows[:3])}."
        )
    return given


def _with_reference(stats: Summary, reference: Any) -> Summary:
    return stats if reference is None else replace(stats, reference=reference)


def _value_axis(x: pd.Series, y: pd.Series) -> str:
    """Take the values from the column that is most plainly numeric; from y if both are."""

    def rank(column: pd.Series) -> int:
        if _holds_summaries(column):
            return 5
        if is_numeric(column):
            return 4
        if isinstance(column.dtype, pd.CategoricalDtype):
            return 0
        try:
            to_numbers("", column.head(100))
        except ValueError:
            # Numbers in another notation rank above other text, to get the error that explains it.
            texts = column.dropna().head(100).astype(str)
            return 2 if texts.str.fullmatch(_NOTATION).all() else 1
        return 3  # dates, durations and numbers written as text

    return "x" if rank(x) > rank(y) else "y"


def _read_wide(data: Any, hue: Any, axis: str) -> Columns:
    """Read one vector, or a table or list with a vector or a `Summary` for each category."""
    if data is None or (is_name(data) and not isinstance(data, Summary)):
        raise ValueError("Give `x` or `y`, or the values themselves as `data`.")
    if isinstance(data, Summary) or _is_vector(data):
        source = Source(None)
        return Columns(source, axis, _column(source, axis, data), None, hue)
    if hue is not None:
        raise ValueError("`hue` needs long-form data: give `x` or `y` too.")

    vectors = _wide_vectors(data)
    if not any(map(_holds_summaries, vectors.values())):
        # Convert each vector on its own, so that an error names it.
        read = {name: to_numbers("data", vector.rename(name)) for name, vector in vectors.items()}
        if all(variable.kind == "number" for _, variable in read.values()):
            vectors = {name: pd.Series(read[name][0], v.index) for name, v in vectors.items()}
    lengths = [len(vector) for vector in vectors.values()]
    stacked = pd.concat([v for v in vectors.values() if len(v)] or [pd.Series(dtype=float)])
    names = pd.Index(list(vectors), tupleize_cols=False)
    labels = pd.Categorical.from_codes(np.repeat(np.arange(len(names)), lengths), names)
    index = pd.MultiIndex.from_arrays([labels, stacked.index.to_flat_index()])
    title = data.columns.name if isinstance(data, pd.DataFrame) else None
    categories = pd.Series(labels, index, name=title)
    return Columns(Source(None), axis, stacked.set_axis(index).rename(None), categories, wide=True)


def _is_vector(data: Any) -> bool:
    if isinstance(data, list | tuple):
        return not data or (is_name(data[0]) and not isinstance(data[0], Summary))
    if isinstance(data, pd.Series) and _holds_summaries(data):
        return False
    return not is_table(data) and getattr(data, "ndim", 1) == 1


def _wide_vectors(data: Any) -> dict[Hashable, pd.Series]:
    if isinstance(data, list | tuple | Mapping | pd.Series):
        items = enumerate(data) if isinstance(data, list | tuple) else data.items()
        return {name: _column(Source(None), str(name), vector) for name, vector in items}
    source = Source(data)
    vectors = {name: source.column("data", name) for name in source.names}
    kept = {name: v for name, v in vectors.items() if is_numeric(v) or _holds_summaries(v)}
    if vectors and not kept:
        raise ValueError("`data` has no numeric column. Name the values with `x` or `y`.")
    return kept
