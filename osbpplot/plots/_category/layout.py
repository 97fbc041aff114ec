"""Where summaries stand on the categorical axis, and their colours: those of `sns.boxplot`."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from ...frames._input.levels import is_numeric, level_text
from ...frames._input.numbers import Variable, to_numbers
from ...frames._input.table import Table
from .._axes.scales import axis_of
from .._axes.setup import describe_axis


@dataclass(frozen=True)
class CategoryAxis:
    """The categories, with their own coordinates in `native` if the axis is to be numeric.

    `labels` are the strings by which seaborn knows them, and `shown` the names that they get.
    """

    levels: list[Any]
    labels: list[str]
    variable: Variable
    native: np.ndarray | None = None
    shown: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, table: Table, argument: str, native: bool, formatter: Callable[[Any], Any] | None
    ) -> "CategoryAxis":
        """Describe the categories of a table. Nothing is drawn."""
        if table.units is None:
            return cls([None], [""], Variable())
        levels = table.units.values
        column = pd.Series(levels, name=table.units.name)
        labels = list(map(str, map(formatter, levels) if formatter else column.astype(str)))
        if native and (is_numeric(column) or column.dtype.kind in "mM"):
            places, variable = to_numbers(argument, column)
            return cls(levels, labels, variable, places)
        name = table.units.name
        shown = {} if formatter else dict(zip(labels, map(level_text, levels), strict=True))
        variable = Variable(None if name is None else str(name))
        return cls(levels, _distinct(labels), variable, shown=shown)

    def with_level(self, level: Hashable, label: str) -> "CategoryAxis":
        """Return these categories and one more, whose label is bracketed if it is taken."""
        while label in self.labels:
            label = f"({label})"
        return replace(self, levels=[*self.levels, level], labels=[*self.labels, label])

    def place(self, axis: Axis, log: bool) -> tuple[dict[Any, float], float]:
        """Put the categories on an axis. Return their positions and the room between them."""
        describe_axis(axis, self.variable)
        if self.native is not None:
            places = np.log10(self.native) if log else self.native
            spacing = np.diff(np.unique(places)).min() if len(places) > 1 else 1
            return dict(zip(self.levels, places.tolist(), strict=True)), float(spacing)
        if not self.labels:
            return {}, 1
        # matplotlib's own category units, which seaborn's plots and shared axes use too.
        axis.update_units(self.labels)
        return dict(zip(self.levels, axis.convert_units(self.labels).tolist(), strict=True)), 1


def _distinct(labels: list[str]) -> list[str]:
    """Pad labels that repeat, such as months' initials, as matplotlib gives them one place."""
    seen: dict[str, None] = {}
    for label in labels:
        while label in seen:
            label = f" {label} "
        seen[label] = None
    return list(seen)


def frame_categories(ax: Axes, name: str, artists: list[Any]) -> None:
    """Leave half a step at each end of the categorical axis, and list y from the top down."""
    axis = axis_of(ax, name)
    ends = [-0.5, len(axis.get_majorticklocs()) - 0.5]
    for artist in artists:
        getattr(artist.sticky_edges, name)[:] = ends
    ax.update_datalim(np.column_stack([ends, ends]), name == "x", name == "y")
    axis.grid(False)
    if name == "x":
        ax.set_xlim(*ends, auto=None)
    else:
        ax.set_ylim(*ends[::-1], auto=None)
