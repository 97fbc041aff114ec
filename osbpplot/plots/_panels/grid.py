"""The panels of a seaborn grid, which all draw from one table."""

from typing import Any

import pandas as pd

from ..._core.types import Keywords
from ..._core.warnings import collect_warnings, report
from ...artists._summary.key import summary_swatches
from ...frames._input.annotations import names_a_column
from ...frames._input.levels import Levels, read_levels
from ...frames._input.source import Source, is_name
from ...frames._input.table import read_table
from .._axes.grid_legend import GridLegend
from .._axes.legend import left_out_of_ramp
from .._axes.literal import literal
from .._shared.arguments import Arguments
from .._shared.palette import hue_colors, is_ramp
from .frame import PER_ROW, as_frame
from .panels import Panels


class LateLayout:
    """A mixin for a seaborn grid that skips the layout in its constructor.

    That layout is slow, would fail on a name that reads as a malformed formula, and is done anyway
    once the panels are drawn.
    """

    _is_built = False

    def tight_layout(self: Any, *args: Any, **kwargs: Any) -> Any:
        """Fit the panels into the figure, as seaborn does."""
        if self._is_built:
            return super().tight_layout(*args, **kwargs)  # type: ignore[misc]
        self._is_built = True
        return self


def escape_names(grid: Any) -> None:
    """Keep "$" or "_" in the titles and labels that seaborn wrote from being read as a formula."""
    for ax in grid.figure.axes:
        for text in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts):
            text.set_text(literal(text.get_text()))


class GridPanels(Panels):
    """One call of a plot on a seaborn grid.

    `frame` is the data as a DataFrame. `kwargs` names the frame's columns, and fixes the orders and
    ranges that give a level one look in all panels.
    """

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        kwargs = self.kwargs

        # Read the table. Only its `offered` columns may be taken as x and y where none is named.
        self.source = Source(kwargs.pop("data"))
        facets = [kwargs[name] for name in kwargs.keys() & {"col", "row"} if is_name(kwargs[name])]
        self.offered = [name for name in self.source.names if name not in facets]
        self._is_unnamed = kwargs["x"] is None and kwargs["y"] is None
        self.frame = as_frame(self.source, kwargs, all_columns=self._is_unnamed)
        # All panels together are held to the limit on groups, which each alone may stay under.
        if (units := kwargs.get("units")) is not None:
            counts = kwargs.get("counts")
            with collect_warnings():  # each panel warns of its own rows
                read_table(Source(self.frame), {}, units=units, counts=counts, limit_units=True)

        # Settle the levels and their colours on all rows.
        hue = self.fix_order("hue", "hue_order")
        self.fix_order("style", "style_order")
        self.given = given = Arguments.of(kwargs)
        self.colors = {} if hue is None else hue_colors(hue, given.palette, given.hue_norm)
        left_out = []
        if hue is not None and is_ramp(hue, given.palette, given.hue_norm):
            left_out = left_out_of_ramp(hue.values, given.legend)
            if given.hue_norm is None:
                kwargs["hue_norm"] = min(hue.observed), max(hue.observed)
        if left_out and given.legend:
            kwargs["legend"] = "full"  # the panels list all levels, and the grid's legend chooses
        self.legend = GridLegend(list(self.colors), left_out, self.legend_kws)

    def fix_order(self, argument: str, order: str) -> Levels | None:
        """Read a grouping column of the whole table, and give every panel its levels as `order`."""
        name = self.kwargs.get(argument)
        if name is None or name not in self.frame:
            return None
        with collect_warnings():  # each panel warns of its own rows
            levels = read_levels(argument, self.frame[name], self.kwargs.get(order))
        self.kwargs[order] = levels.values
        return levels

    def arguments(self, rows: pd.DataFrame) -> Keywords:
        """Return `data` and the other arguments for a plot of some rows of the frame."""
        if not self._is_unnamed:
            return self.kwargs | {"data": rows}
        # The plot will choose its own x and y, so columns that it must not choose go as vectors.
        kwargs = self.kwargs | {"data": rows[self.offered]}
        for argument in PER_ROW:
            name = kwargs.get(argument)
            if names_a_column(name) and name in rows and name not in self.offered:
                kwargs[argument] = rows[name]
        return kwargs

    def finish(self, grid: Any) -> None:
        """Add the one legend, and give each distinct warning once."""
        if self.given.show_key:
            # pairplot's diagonal has horizontal summaries; those of a facetplot may stand upright.
            upright = self.kwargs.get("orient") == "v"
            self.legend.swatches += summary_swatches(grid.figure.axes, "Summaries", upright)
        self.legend.add_to(grid)
        grid.tight_layout()
        report(self.cautions)
