"""What one call of any plot does with its fit, be it of shapes or of categories."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend

from ...artists._base.colors import RGBA
from ...artists._text.farthest import limit_names
from ...frames._dask.rows import outlier_texts, with_all_rows
from ...frames._groupwise import Fitted
from ...frames._input.annotations import names_a_column, row_texts
from ...frames._input.levels import Levels
from ...frames._input.table import Table
from ...frames._log import log_bases
from .._axes.legend import add_legend, check_legend, check_legend_kws, left_out_of_ramp, names_level
from .._axes.setup import flat_axes, log_axes
from .arguments import Arguments
from .grid_colors import legend_colors, warn_of_other_colors
from .palette import hue_colors, is_ramp


class PlotCall:
    """The arguments of one call in `given`, its axes if there is one yet, and then its fit."""

    fitted: Fitted

    def __init__(self, given: Arguments) -> None:
        self.given = given
        check_legend(self.given.legend)
        self.legend_kws = check_legend_kws(self.given.legend_kws)
        self.ax = self._find_axes()
        # The axes that this call makes logarithmic.
        self.bases = log_bases(self.given.log_scale)

    def _find_axes(self) -> Axes | None:
        return flat_axes(self.given.ax)

    def _adopt(self, fitted: Fitted) -> None:
        """Take an earlier fit, and the log scales that it needs."""
        self.fitted, already = fitted, log_axes(self.ax, {})
        self.bases = {a: base for a, base in fitted.log.items() if a not in already} | self.bases

    @property
    def table(self) -> Table:
        """The groups. After `_adopt` it has no columns."""
        return self.fitted.table

    def fetch_rows(self, **columns: Any) -> None:
        """Fetch all points of a Dask DataFrame, and the columns that some arguments name."""
        self.fitted = with_all_rows(self.fitted, columns)

    def row_names(self, argument: str, spec: Any) -> pd.Series | None:
        """Return an argument's column; the index if it is True, and None if it is off."""
        if names_a_column(spec) or spec:
            self.fetch_rows(**{argument: spec})
        if names_a_column(spec):
            return self.fitted.column(argument, spec)
        return self.fitted.column(argument, self.table.index.to_flat_index()) if spec else None

    def outlier_names(self) -> dict[Any, np.ndarray]:
        """Return for each group a text for every point, empty for all but named outliers."""
        spec, results = self.given.outlier_labels, self.fitted.results
        if self.fitted.partitions is not None and (names_a_column(spec) or spec):
            found = outlier_texts(self.fitted.partitions, self.fitted, spec)
        elif (names := self.row_names("outlier_labels", spec)) is not None:
            if any(len(results[g.key].outliers) != len(g.rows) for g in self.table.groups):
                raise ValueError("`outlier_labels` needs the values, not summaries of them.")
            rows = {g.key: g.rows[results[g.key].outliers] for g in self.table.groups}
            found = {key: row_texts(names.iloc[own]) for key, own in rows.items()}
        else:
            return {}
        texts = {key: np.full(len(results[key].outliers), "", dtype=object) for key in found}
        for key, own in found.items():
            texts[key][results[key].outliers] = own
        limit_names([self.fitted.results[key] for key in texts], list(texts.values()))
        return texts

    def hue_colors(self, hue: Levels) -> dict[Any, RGBA]:
        """Return the colour of each level; on a seaborn grid, the one that it has in all panels."""
        given, ax = self.given, self.ax
        colors = hue_colors(hue, given.palette, given.hue_norm)
        # Only a grid passes a `color` beside `hue`.
        if ax is None or given.color is None or isinstance(given.palette, Mapping):
            return colors
        if given.palette is None and given.hue_norm is None:
            if len(colors) == 1 and names_level(str(given.label), *colors):  # the grid's own hue
                return dict.fromkeys(colors, to_rgba(given.color))
            colors = legend_colors(ax, hue) or colors
        warn_of_other_colors(ax, hue, colors)
        return colors

    def add_legend(self, ax: Axes, carriers: Mapping[Any, Artist], **kws: Any) -> Legend | None:
        """Draw the legend, given the artist that stands for each hue level in it."""
        given, hue, kws = self.given, self.table.hue, kws | self.legend_kws
        if hue is None or not carriers:
            return add_legend(ax, **kws)
        ramp = is_ramp(hue, given.palette, given.hue_norm)
        skipped = left_out_of_ramp(list(carriers.values()), given.legend) if ramp else []
        return add_legend(ax, hue.name, carriers.keys(), skipped, **kws)
