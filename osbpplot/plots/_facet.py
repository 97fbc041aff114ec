"""`facetplot`: any method, in a panel for each level of one or two columns."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from .._core.types import Keywords
from .._core.warnings import collect_warnings
from ..frames._categories import read_columns
from ..frames._groupwise import pooled_options
from ..frames._input.levels import level_text, read_levels
from ..frames._input.matching import as_spelled
from ..frames._methods import Kind, Method, find_method
from ._axes.layout import linked
from ._panels.grid import GridPanels, LateLayout, escape_names
from ._panels.panels import closed_on_error
from ._shared.advice import warn_of_unused
from ._shared.arguments import POSITIONAL, Column, sort_keywords
from ._shared.keywords import plot_function
from ._shared.plot import fit_request

# More panels take minutes to draw, and mostly mean that `col` or `row` is a continuous variable.
_MOST_PANELS = 400


class _Grid(LateLayout, sns.FacetGrid):
    pass


@plot_function(None, without=("ax",))
def facetplot(
    *,
    kind: Kind = "osbp",
    col: Column = None,
    row: Column = None,
    col_wrap: int | None = None,
    col_order: Iterable[Any] | None = None,
    row_order: Iterable[Any] | None = None,
    height: float = 3.6,
    aspect: float = 1.0,
    facet_kws: Mapping[str, Any] | None = None,
    **kwargs: Any,
) -> sns.FacetGrid:
    """Draw a method in a panel for each level of `col` and `row`, like `seaborn.relplot`.

    A level has one colour in all panels, and there is one legend. Options that groups share, such
    as a scaling or bins, are settled on all rows.

    Parameters
    ----------
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict or array, optional
        Where the named columns are.
    kind : str or function, default "osbp"
        A two-dimensional method, as in `shapeplot`, or "summary".
    col, row : column name or vector, optional
        The groups that get a column or a row of panels.
    col_wrap : int, optional
        Without `row`: the most columns, after which the panels go on in the next row.
    col_order, row_order : list, optional
        The levels that get panels, in order.
    height : float, default 3.6
        The height of a panel, in inches.
    aspect : float, default 1
        The width of a panel over its height.
    facet_kws : dict, optional
        Further arguments of `seaborn.FacetGrid`, such as `sharex` or `margin_titles`.
    **kwargs
        The method's options, the further arguments of its plot function, and patch properties.

    Returns
    -------
    seaborn.FacetGrid

    Examples
    --------
    >>> grid = op.facetplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species",
    ...                     col="island", kind="ellipse")
    """
    method = find_method(kind)
    if len(method.coordinates) > 2:
        raise ValueError(f"`kind={kind!r}` needs 3-D axes, which a grid of panels does not have.")
    if col_wrap is not None and (col is None or row is not None):
        raise ValueError("`col_wrap` needs `col`, and cannot be given with `row`.")
    if col is None:
        warn_of_unused("col", col_order=col_order)
    if row is None:
        warn_of_unused("row", row_order=row_order)

    # Settle on all rows whatever the panels must agree on.
    kwargs |= {"col": col, "row": row}
    panels = GridPanels(kwargs, height, aspect, col_wrap)
    facets = {name: panels.kwargs.pop(name) for name in ("col", "row")}
    is_summary = len(method.coordinates) == 1
    panels.kwargs |= _shared_layout(panels) if is_summary else _pooled(method, panels)

    # Make the grid.
    orders = {
        f"{argument}_order": _facet_levels(argument, panels.frame[facets[argument]], order)
        for argument, order in (("col", col_order), ("row", row_order))
        if facets[argument] is not None
    }
    if (count := math.prod(map(len, orders.values()))) > _MOST_PANELS:
        raise ValueError(
            f"`col` and `row` ask for {count:,} panels, and at most {_MOST_PANELS} are drawn. "
            "Choose levels with `col_order` or `row_order`; bin a continuous variable first."
        )
    layout = {"col_wrap": col_wrap, "height": height, "aspect": aspect, **(facet_kws or {})}
    grid = _Grid(panels.frame, **facets, **orders, **layout)

    # Draw each panel that has rows.
    with closed_on_error(grid.figure):
        _write_titles(grid)
        drawn = []
        for (i, j, _), rows in grid.facet_data():
            if len(rows):
                ax = grid.facet_axis(i, j, modify_state=False)
                share = len(rows) / len(panels.frame)
                panels.draw(ax, kind, panels.arguments(rows), share, ax.get_title())
                drawn.append(ax)
        if drawn:
            _match_panels(grid, drawn)
        panels.finish(grid)
    return grid


def _write_titles(grid: sns.FacetGrid) -> None:
    """Title the panels with their levels as a legend would write them."""
    levels = grid.row_names, grid.col_names
    grid.row_names, grid.col_names = (list(map(level_text, own)) for own in levels)
    grid.set_titles()
    grid.row_names, grid.col_names = levels
    escape_names(grid)


def _match_panels(grid: sns.FacetGrid, drawn: list[Axes]) -> None:
    """Give all panels, even empty ones, the labels and the aspect of those that are `drawn`."""
    first = drawn[0]
    grid.set_axis_labels(first.get_xlabel(), first.get_ylabel())
    # Each map has the aspect of its own latitude, but maps that share limits need one shape.
    if len(linked(first, "y")) > 1 and first.get_aspect() != "auto":
        mean_aspect = float(np.mean([ax.get_aspect() for ax in drawn]))
        for ax in grid.axes.flat:
            ax.set_aspect(mean_aspect)


def _facet_levels(argument: str, column: pd.Series, order: Iterable[Any] | None) -> list[Any]:
    """Return the levels that get panels, spelled as in the column, since seaborn uses `==`."""
    levels = read_levels(argument, column, order)
    if not levels.values:
        raise ValueError(f"`{argument}` has no levels, so there is no panel to draw.")
    return as_spelled(levels.values, levels.observed)


def _pooled(method: Method, panels: GridPanels) -> Keywords:
    """Return the options that the method settles on all rows, where they are not those given."""
    if method.pooled is None:
        return {}
    options, given, _ = sort_keywords(method, panels.arguments(panels.frame))
    asked = method.defaults | options
    request = fit_request(method, asked, given)
    with collect_warnings():  # each panel warns of its own rows
        settled = pooled_options(request)
    return {name: value for name, value in settled.items() if value is not asked[name]}


def _shared_layout(panels: GridPanels) -> Keywords:
    """Return what gives summaries the same direction, categories and lanes in every panel."""
    kwargs = panels.kwargs
    whole = panels.arguments(panels.frame)
    columns = read_columns(*(whole.get(name) for name in (*POSITIONAL, "orient")))
    layout: Keywords = {"orient": "v" if columns.axis == "y" else "h"}
    layout["show_key"] = False  # each panel would have its own, and the grid's legend has one
    has_categories = columns.categories is not None and not columns.wide
    category = kwargs[columns.across] if has_categories else None
    if has_categories and not kwargs.get("native_scale"):
        panels.fix_order(columns.across, "order")
    # Dodge in every panel if any category has several hue levels.
    hue = panels.given.hue
    if hue is not None and kwargs.get("dodge", "auto") == "auto":
        pairs = panels.frame[list({hue, category} - {None})].dropna().drop_duplicates()
        layout["dodge"] = len(pairs) > (pairs[category].nunique() if has_categories else 1)
    return layout
