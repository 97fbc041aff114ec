"""The steps that the two-dimensional plots and `summaryplot` have in common."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from ..._core.checks import check_flag
from ...artists._base.colors import RGBA
from ...artists._base.swatch import Swatch
from ...artists._text.farthest import limit_names
from ...frames._dask.rows import outlier_texts, with_all_rows
from ...frames._input.annotations import names_a_column, texts_once
from ...frames._input.levels import Levels
from ...frames._input.table import Table
from ...frames._plane import Scale, read_scales
from ...frames._record import Fitted
from .._axes.grid_legend import add_key_below, calling_grid
from .._axes.key_rows import add_key
from .._axes.legend import (
    add_legend,
    check_legend,
    check_legend_kws,
    left_out_of_ramp,
    lists_groups,
    names_level,
)
from .._axes.scales import log_scales_of, warn_of_unused_scale
from .._axes.setup import existing_axes
from .arguments import Arguments, Column
from .grid_colors import legend_colors, warn_of_other_colors
from .palette import hue_colors, is_ramp


class PlotCall:
    """One call of a plot: its arguments, its axes if there is one yet, and its fit."""

    fitted: Fitted

    def __init__(self, given: Arguments) -> None:
        self.given = given
        check_legend(self.given.legend)
        self.legend_kws = check_legend_kws(self.given.legend_kws)
        check_flag("show_key", given.show_key)
        self.ax = self._find_axes()
        # The scales that this call gives to "x" and "y".
        self.scales = read_scales(given.log_scale, given.xscale, given.yscale)

    def _find_axes(self) -> Axes | None:
        return existing_axes(self.given.ax)

    def scales_to_fit(self, names: Iterable[str]) -> dict[str, Scale]:
        """Return the scales that were asked for, and those of log axes.

        Warn of any other scale on the axes in `names`, which the fit will not follow.
        """
        for name in names:
            if self.ax and self.ax.name != "3d" and name not in self.scales:
                warn_of_unused_scale(self.ax, name)
        return log_scales_of(self.ax) | self.scales

    def _adopt(self, fitted: Fitted) -> None:
        """Take an earlier fit and its scales. A log axis keeps its own base."""
        self.fitted = fitted
        already = log_scales_of(self.ax)
        for name, scale in fitted.record.scales.items():
            if not (scale.name == "log" and name in already):
                self.scales.setdefault(name, scale)

    @property
    def table(self) -> Table:
        """The groups. After `_adopt` it has no columns."""
        return self.fitted.table

    def fetch_rows(self, **columns: Any) -> None:
        """Fetch all points of a Dask DataFrame, and the columns that some arguments name."""
        self.fitted = with_all_rows(self.fitted, columns)

    def row_names(self, argument: str, spec: Column) -> pd.Series | None:
        """Return an argument's column; the index if it is True, and None if it is off."""
        if not _is_on(spec):
            return None
        self.fetch_rows(**{argument: spec})
        values = spec if names_a_column(spec) else self.table.index.to_flat_index()
        return self.fitted.column(argument, values)

    def outlier_names(self) -> dict[Any, np.ndarray]:
        """Return for each group a text for every point, empty for all but named outliers."""
        if not _is_on(self.given.outlier_labels):
            return {}
        results = self.fitted.results
        texts = {}
        for key, names in self._names_of_outliers().items():
            texts[key] = np.full(len(results[key].outliers), "", dtype=object)
            texts[key][results[key].outliers] = names
        limit_names([results[key] for key in texts], list(texts.values()))
        return texts

    def _names_of_outliers(self) -> dict[Any, np.ndarray]:
        """Return for each group the names of its outliers alone."""
        spec = self.given.outlier_labels
        if self.fitted.partitions is not None:
            return outlier_texts(self.fitted.partitions, self.fitted, spec)
        names: Any = self.row_names("outlier_labels", spec)
        found = {}
        for group in self.table.groups:
            outliers = self.fitted.results[group.key].outliers
            if len(outliers) != len(group.rows):
                raise ValueError("`outlier_labels` needs the values, not summaries of them.")
            found[group.key] = texts_once(names, group.rows[outliers])
        return found

    def hue_colors(self, hue: Levels) -> dict[Any, RGBA]:
        """Return the colour of each level; on a seaborn grid, the one that it has in all panels."""
        given = self.given
        colors = hue_colors(hue, given.palette, given.hue_norm)
        # Only a seaborn grid passes a `color` beside `hue`, and a dict fixes the colours anyway.
        if self.ax is None or given.color is None or isinstance(given.palette, Mapping):
            return colors
        if given.palette is None and given.hue_norm is None:
            # A grid with this same hue calls once for each level, with its label and colour.
            if len(colors) == 1 and names_level(str(given.label), *colors):
                return dict.fromkeys(colors, to_rgba(given.color))
            colors = legend_colors(self.ax, hue) or colors
        warn_of_other_colors(self.ax, hue, colors)
        return colors

    def explain(
        self,
        ax: Axes,
        carriers: Mapping[Any, Artist],
        swatches: Sequence[Swatch],
        lists_levels: bool,
        **kws: Any,
    ) -> None:
        """Draw the legend if it `lists_levels`, and the key if there are `swatches`.

        `carriers` has the artist that stands for each hue level. `kws` are arguments of a legend
        that lists levels.
        """
        if swatches and (grid := calling_grid(ax)):
            add_key_below(grid, swatches)
            swatches = []
        if swatches:
            add_key(ax, swatches)
        # A key joins the legend that an earlier call has made.
        if lists_levels or (swatches and lists_groups(ax)):
            self.add_legend(ax, carriers, **kws)
        elif swatches:
            add_legend(ax, None, (), ax.get_children(), **self.legend_kws)

    def add_legend(self, ax: Axes, carriers: Mapping[Any, Artist], **kws: Any) -> None:
        """Draw a legend that lists the hue levels of `carriers`, and all else that has a label."""
        hue = self.table.hue if carriers else None
        ramp = hue and is_ramp(hue, self.given.palette, self.given.hue_norm)
        skipped = left_out_of_ramp(list(carriers.values()), self.given.legend) if ramp else []
        add_legend(ax, hue and hue.name, carriers if hue else (), skipped, **kws | self.legend_kws)


def _is_on(spec: Column) -> bool:
    """Say whether an argument that takes True or a column has been given either."""
    return names_a_column(spec) or bool(spec)
