"""What the figure-level plots share: one table, legend and set of warnings for all panels."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._core.checks import check_number
from ..._core.warnings import Caution, collect_warnings, report
from ...artists._base.artist import StatsArtist
from ...artists._base.interface import scale_markers
from ...artists._summary.key import summary_swatches
from ...frames._input.annotations import names_a_column
from ...frames._input.levels import Levels, read_levels
from ...frames._input.source import Source, is_name
from ...frames._input.table import check_group_sizes
from ...frames._methods import Method
from ...frames._results import Fits
from .._axes.grid_legend import GridLegend
from .._axes.legend import IN_A_PANEL, check_legend, check_legend_kws, left_out_of_ramp
from .._axes.literal import literal
from .arguments import Arguments
from .palette import hue_colors, is_ramp
from .panel_frame import PER_ROW, as_frame

# A panel has no room for marginal plots, and one legend cannot give the areas of every panel.
_PANEL_DEFAULTS = {"marginals": None, "show_area": False}
# In inches: the size of panel that markers are designed for.
_FULL_SIZE = 3.6
# Markers that shrink by more than this factor can hardly be seen.
_LEAST_MARKER_SCALE = 0.55


@contextmanager
def closed_on_error(figure: Figure) -> Iterator[None]:
    """Close a figure if drawing on it fails."""
    try:
        yield
    except BaseException:
        plt.close(figure)
        raise


def check_panel_size(height: Any, aspect: Any, col_wrap: Any = None) -> None:
    """Raise unless the arguments can lay out a grid."""
    check_number("height", height, above=0)
    check_number("aspect", aspect, above=0)
    if col_wrap is not None:
        check_number("col_wrap", col_wrap, at_least=1, whole=True)


def check_own_figure(kwargs: Mapping[str, Any]) -> None:
    """Raise if a plot that makes its own panels and fits is given an axes or a fit."""
    if "ax" in kwargs:
        raise ValueError("This plot makes a figure of its own, and takes no `ax`.")
    if isinstance(kwargs["data"], Fits):
        raise ValueError("This plot fits each panel itself, so it needs a table, not a `Fits`.")


def panel_defaults(known: Collection[str]) -> dict[str, Any]:
    """Return the defaults that differ in a panel, for a plot with the `known` arguments."""
    return {name: value for name, value in _PANEL_DEFAULTS.items() if name in known}


def drawings_on(ax: Axes) -> list[StatsArtist]:
    """Return the drawings of results that are on an axes."""
    return [patch for patch in ax.patches if isinstance(patch, StatsArtist)]


def shrink_markers(ax: Axes, inches: float) -> None:
    """Shrink the markers that the user has not styled, or on a small panel they hide the shapes."""
    scale = float(np.clip(inches / _FULL_SIZE, _LEAST_MARKER_SCALE, 1))
    for drawing in drawings_on(ax):
        scale_markers(drawing, scale)


class NamesAsText:
    """A mixin that keeps a seaborn grid from reading "$" or "_" in the user's names as a formula.

    The grid's constructor writes the titles and labels, and then measures them in `tight_layout`,
    which would fail on a malformed formula. So that first call escapes them. It skips the layout,
    which is slow, and is done anyway once the panels are drawn.
    """

    _is_built = False

    def tight_layout(self: Any, *args: Any, **kwargs: Any) -> Any:
        """Fit the panels into the figure, as seaborn does."""
        if self._is_built:
            return super().tight_layout(*args, **kwargs)  # type: ignore[misc]
        self._is_built = True
        for ax in self.figure.axes:
            for text in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts):
                text.set_text(literal(text.get_text()))
        return self


class Panels:
    """One call of a plot on a seaborn grid.

    `frame` is the data as a DataFrame. `kwargs` is passed on to each panel's plot: it names the
    frame's columns, and fixes the orders and ranges that give a level one look in all panels.
    """

    def __init__(self, method: Method, kwargs: Mapping[str, Any]) -> None:
        self.kwargs = kwargs = dict(kwargs)
        # These reach a user's own method untouched.
        self._claimed = {name: kwargs.pop(name) for name in method.claimed & kwargs.keys()}
        check_own_figure(kwargs)
        self._choice = kwargs.pop("legend", "auto")
        check_legend(self._choice)
        legend_kws = check_legend_kws(kwargs.pop("legend_kws", None))
        self._cautions: list[Caution] = []

        # Read the table. Only its `offered` columns may be taken as x and y where none is named.
        self.source = Source(kwargs.pop("data"))
        facets = [
            kwargs[name] for name in ("col", "row") if name in kwargs and is_name(kwargs[name])
        ]
        self.offered = [name for name in self.source.names if name not in facets]
        unnamed = kwargs["x"] is None and kwargs["y"] is None
        self.frame = as_frame(self.source, kwargs, all_columns=unnamed)
        self._check_units()

        # Settle the levels and their colours on all rows.
        hue = self.fix_order("hue", "hue_order")
        self.fix_order("style", "style_order")
        given = self.given
        self.colors = {} if hue is None else hue_colors(hue, given.palette, given.hue_norm)
        left_out = []
        if hue is not None and is_ramp(hue, given.palette, given.hue_norm):
            left_out = left_out_of_ramp(hue.values, self._choice)
            if given.hue_norm is None:
                kwargs["hue_norm"] = min(hue.observed), max(hue.observed)
        if left_out and self._choice:
            self._choice = "full"  # the panels list all levels, and the grid's legend chooses
        self._legend = GridLegend(list(self.colors), left_out, legend_kws)

    @property
    def given(self) -> Arguments:
        """The common arguments among `kwargs`."""
        return Arguments.of(self.kwargs)

    def _check_units(self) -> None:
        """Hold all panels together to the limit on groups, which each alone may stay under."""
        if (units := self._levels("units")) is not None:
            sizes = np.bincount(units.codes[units.codes >= 0])
            check_group_sizes(sizes[sizes > 0])

    def _levels(self, argument: str, order: str = "") -> Levels | None:
        name = self.kwargs.get(argument)
        if name is None or name not in self.frame:
            return None
        with collect_warnings():  # each panel warns of its own rows
            return read_levels(
                argument, self.frame[name], self.kwargs.get(order), order_argument=order
            )

    def fix_order(self, argument: str, order: str) -> Levels | None:
        """Read a grouping column of the whole table, and give every panel its levels as `order`."""
        if (levels := self._levels(argument, order)) is not None:
            self.kwargs[order] = levels.values
        return levels

    def arguments(self, rows: pd.DataFrame, **own: Any) -> dict[str, Any]:
        """Return `data` and the other arguments for a plot of some rows of the frame."""
        kwargs = self.kwargs | own
        if kwargs["x"] is not None or kwargs["y"] is not None:
            return kwargs | {"data": rows}
        # The plot will choose its own x and y, so columns that it must not choose go as vectors.
        for argument in PER_ROW:
            name = kwargs.get(argument)
            if names_a_column(name) and name in rows and name not in self.offered:
                kwargs[argument] = rows[name]
        return kwargs | {"data": rows[self.offered]}

    def draw(self, plot: Any, rows: pd.DataFrame, ax: Axes, name: str, **own: Any) -> None:
        """Draw one panel, and keep its legend and warnings for the whole."""
        kwargs = self.arguments(rows, legend=self._choice, legend_kws=IN_A_PANEL, **own)
        if "orient" in kwargs:  # a summary would draw a key beside each panel
            kwargs["show_key"] = False
        with collect_warnings() as cautions:
            plot(**kwargs, **self._claimed, ax=ax)
        self._cautions += [replace(caution, panel=name) for caution in cautions]
        self._legend.collect(ax)

    def finish(self, grid: Any) -> None:
        """Add the one legend, and give each distinct warning once."""
        if self.given.show_key:
            # pairplot's diagonal has horizontal summaries; those of a facetplot may stand upright.
            upright = self.kwargs.get("orient") == "v"
            self._legend.swatches += summary_swatches(grid.figure.axes, "Summaries", upright)
        self._legend.add_to(grid)
        grid.tight_layout()
        report(self._cautions)
