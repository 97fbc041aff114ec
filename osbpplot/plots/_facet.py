"""`facetplot`: any method, in a panel for each level of one or two columns."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns

from .._core.progress import subtask
from .._core.warnings import collect_warnings
from ..frames._categories import read_columns
from ..frames._input.geometries import point_columns
from ..frames._input.levels import level_text, read_levels
from ..frames._input.matching import as_spelled
from ..frames._input.source import Source
from ..frames._input.table import read_table
from ..frames._log import LogSpace, log_bases
from ..frames._methods import Kind, Method, find_method
from ._axes.layout import linked
from ._shapeplot import plot_keywords, shapeplot
from ._shared.arguments import as_keywords
from ._shared.keywords import plot_function
from ._shared.panels import (
    PANEL_DEFAULTS,
    NamesAsText,
    Panels,
    check_panel_size,
    lighten_marks,
    new_figure_only_if_drawn,
)

_MOST_PANELS = 400


class _Grid(NamesAsText, sns.FacetGrid):
    def set_titles(self, *args: Any, **kwargs: Any) -> Any:
        """Title the panels, as seaborn does. At first, levels are written as in the legend."""
        levels: tuple[Any, Any] = self.row_names, self.col_names  # type: ignore[has-type]
        if not self._is_built:
            self.row_names, self.col_names = (list(map(level_text, own)) for own in levels)
        try:
            return super().set_titles(*args, **kwargs)
        finally:
            self.row_names, self.col_names = levels


@plot_function(None, without=("ax",))
def facetplot(
    *args: Any,
    kind: Kind = "osbp",
    col: Any = None,
    row: Any = None,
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
    check_panel_size(height, aspect, col_wrap)
    if col_wrap is not None and (col is None or row is not None):
        raise ValueError("`col_wrap` needs `col`, and cannot be given with `row`.")
    known = plot_keywords(kind)
    defaults = {name: value for name, value in PANEL_DEFAULTS.items() if name in known}
    panels = Panels(defaults | as_keywords(args, kwargs) | {"col": col, "row": row})
    given = panels.given
    facets = {"col": given.pop("col"), "row": given.pop("row")}
    given |= _shared_layout(panels) if len(method.coordinates) == 1 else _pooled(method, panels)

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
    grid = _Grid(
        panels.frame,
        **facets,
        **orders,
        **{"col_wrap": col_wrap, "height": height, "aspect": aspect, **(facet_kws or {})},
    )
    with new_figure_only_if_drawn(grid.figure):
        drawn = []
        for (i, j, _), rows in grid.facet_data():
            if len(rows):
                drawn.append(ax := grid.facet_axis(i, j, modify_state=False))
                with subtask(len(rows) / len(panels.frame)):
                    panels.draw(shapeplot, rows, ax, ax.get_title(), kind=kind)
                lighten_marks(ax, given, min(height, height * aspect))
        if drawn:
            grid.set_axis_labels(drawn[0].get_xlabel(), drawn[0].get_ylabel())
        shared = drawn and len(linked(drawn[0], "y")) > 1
        if shared and drawn[0].get_aspect() != "auto":  # maps of one region have one shape
            mean_aspect = float(np.mean([ax.get_aspect() for ax in drawn]))
            for ax in grid.axes.flat:
                ax.set_aspect(mean_aspect)
        panels.finish(grid)
    return grid


def _facet_levels(argument: str, column: pd.Series, order: Iterable[Any] | None) -> list[Any]:
    """Return the levels that get panels, spelled as in the column, since seaborn uses `==`."""
    levels = read_levels(argument, column, order, order_argument=f"{argument}_order")
    if not levels.values:
        raise ValueError(f"`{argument}` has no levels, so there is no panel to draw.")
    return as_spelled(levels.values, levels.observed)


def _pooled(method: Method, panels: Panels) -> dict[str, Any]:
    """Return the options that the method settles on all rows, where they are not those given."""
    given = panels.arguments(panels.frame)
    if method.pooled is None or given.get("geographic"):
        return {}
    frame = given["data"]
    x, y, log = given["x"], given["y"], log_bases(given.get("log_scale"))
    if x is None and y is None and (found := point_columns(frame, given.get("geographic"))):
        if found.geographic:
            return {}
        x, y = found.x, found.y
    with collect_warnings():  # the panels give them
        table = read_table(
            Source(frame),
            {"x": x, "y": y},
            hue=given["hue"],
            hue_order=given.get("hue_order"),
            log=log,
        )
    if not table.groups:
        return {}
    points = LogSpace.of(log).forward(table.all_points())
    asked = {name: given.get(name, option.default) for name, option in method.options.items()}
    return {k: v for k, v in method.pooled(points, asked).items() if v is not asked[k]}


def _shared_layout(panels: Panels) -> dict[str, Any]:
    """Return what gives summaries the same direction, categories and lanes in every panel."""
    given, frame = panels.given, panels.frame
    whole = panels.arguments(frame)
    columns = read_columns(*(whole.get(name) for name in ("data", "x", "y", "hue", "orient")))
    layout: dict[str, Any] = {"orient": "v" if columns.axis == "y" else "h"}
    categories = (
        given[columns.across] if columns.categories is not None and not columns.wide else None
    )
    if categories is not None and not given.get("native_scale"):
        panels.levels(columns.across, "order")
    if given["hue"] is not None and given.get("dodge", "auto") == "auto":
        pairs = frame[list({given["hue"], categories} - {None})].dropna().drop_duplicates()
        layout["dodge"] = len(pairs) > (1 if categories is None else pairs[categories].nunique())
    return layout
