"""Where summaries stand on the categorical axis: in the places of `sns.boxplot`."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from ...frames._input.levels import is_numeric, level_text
from ...frames._input.numbers import Variable, to_numbers
from ...frames._input.table import Table
from ...frames._plane import Scale
from .._axes.scales import axis_of


class CategoryAxis:
    """The categories of a table, with their coordinates in `native` if the axis is to be numeric.

    `labels` are the strings by which seaborn knows them, and `shown` the names that they get.
    """

    native: np.ndarray | None = None

    def __init__(
        self, table: Table, argument: str, native: bool, formatter: Callable[[Any], Any] | None
    ) -> None:
        self.levels: list[Any] = [None]
        self.labels = [""]
        self.shown: dict[str, str] = {}
        self.variable = Variable()
        if table.units is None:
            return
        self.levels = list(table.units.values)
        column = pd.Series(self.levels, name=table.units.name)
        labels = list(map(str, map(formatter, self.levels) if formatter else column.astype(str)))
        self.labels = _distinct(labels)
        if not formatter:
            self.shown = dict(zip(labels, map(level_text, self.levels), strict=True))
        if native and (is_numeric(column) or column.dtype.kind in "mM"):
            self.native, self.variable = to_numbers(argument, column)
        elif column.name is not None:
            self.variable = Variable(str(column.name))

    def add(self, level: Hashable, label: str) -> None:
        """Add a last category, whose label is bracketed if it is taken."""
        while label in self.labels:
            label = f"({label})"
        self.levels.append(level)
        self.labels.append(label)

    def place(self, axis: Axis, scale: Scale) -> tuple[dict[Any, float], float]:
        """Put the categories on an axis. Return their places on its scale, and their spacing."""
        spacing = 1
        if self.native is not None:
            places = scale.forward(self.native)
            if len(places) > 1:
                spacing = np.diff(np.unique(places)).min()
        elif self.labels:
            # matplotlib's own category units, which seaborn's plots and shared axes use too.
            axis.update_units(self.labels)
            places = axis.convert_units(self.labels)
        else:
            return {}, 1
        return dict(zip(self.levels, places.tolist(), strict=True)), spacing


def _distinct(labels: list[str]) -> list[str]:
    """Pad labels that repeat, such as months' initials, as matplotlib gives them one place."""
    seen: dict[str, None] = {}  # as a set that keeps its order
    for label in labels:
        while label in seen:
            label = f" {label} "
        seen[label] = None
    return list(seen)


def frame_categories(ax: Axes, name: str, artists: Iterable[Any]) -> None:
    """Leave half a step at each end of the categorical axis, and list y from the top down."""
    axis = axis_of(ax, name)
    ends = [-0.5, len(axis.get_majorticklocs()) - 0.5]
    # Sticky edges keep later autoscaling from adding margins beyond these ends.
    for artist in artists:
        getattr(artist.sticky_edges, name)[:] = ends
    ax.update_datalim(np.column_stack([ends, ends]), name == "x", name == "y")
    axis.grid(False)
    if name == "x":
        ax.set_xlim(*ends, auto=None)
    else:
        ax.set_ylim(*ends[::-1], auto=None)
