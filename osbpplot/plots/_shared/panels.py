"""What the figure-level plots share: one table, legend and set of warnings for all panels."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..._core.checks import check_number
from ..._core.warnings import Caution, collect_warnings, report
from ...artists._base.artist import StatsArtist
from ...frames._input.annotations import names_a_column
from ...frames._input.groupby import Grouping
from ...frames._input.levels import Levels, read_levels
from ...frames._input.source import Source, is_name
from ...frames._input.table import check_group_sizes
from ...frames._results import Fits
from .._axes.legend import check_legend, check_legend_kws, left_out_of_ramp, level_label, wrapped
from .._axes.literal import literal
from .palette import hue_colors, is_ramp

# For the plots that have these arguments: a panel has no room for margins, nor numbers of its own.
PANEL_DEFAULTS = {"marginals": None, "show_area": False}
# The arguments that can have a value for each row.
_PER_ROW = (
    *("x", "y", "hue", "units", "style", "col", "row"),
    *("weights", "tag", "outlier_labels", "names", "relevance"),
)
# In inches: the size of panel that markers are designed for.
_FULL_SIZE = 3.6
_LABEL_LENGTH = 26


@contextmanager
def new_figure_only_if_drawn(figure: Figure) -> Iterator[None]:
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


def drawings_on(ax: Axes) -> list[StatsArtist]:
    """Return the drawings of results that are on an axes."""
    return [patch for patch in ax.patches if isinstance(patch, StatsArtist)]


def lighten_marks(ax: Axes, arguments: Mapping[str, Any], inches: float) -> None:
    """Shrink the markers that the user has not styled, or on a small panel they hide the shapes."""
    scale = float(np.clip(inches / _FULL_SIZE, 0.55, 1))
    for drawing in drawings_on(ax):
        for name, part in drawing.parts.items():
            if isinstance(part, Line2D) and not arguments.get(f"{name}_kws"):
                part.set_markersize(scale * part.get_markersize())
                part.set_markeredgewidth(scale * part.get_markeredgewidth())


class NamesAsText:
    """For a seaborn grid, which would read "$" or "_" in the user's names as a formula.

    Its constructor writes the titles and labels, and then measures them with `tight_layout`.
    """

    _is_built = False

    def tight_layout(self: Any, *args: Any, **kwargs: Any) -> Any:
        """Fit the panels into the figure, as seaborn does."""
        if not self._is_built:
            self._is_built = True
            for ax in self.figure.axes:
                for text in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts):
                    text.set_text(literal(text.get_text()))
        return super().tight_layout(*args, **kwargs)  # type: ignore[misc]


class Panels:
    """One call of a plot on a seaborn grid.

    `frame` is the data as a DataFrame, and `given` the arguments for each panel, which name its
    columns and give every level the same look in all panels.
    """

    def __init__(self, given: Mapping[str, Any], all_columns: bool = False) -> None:
        self.given = given = dict(given)
        if "ax" in given:
            raise ValueError("This plot makes a figure of its own, and takes no `ax`.")
        if isinstance(given["data"], Fits):
            raise ValueError("This plot fits each panel itself, so it needs a table, not a `Fits`.")
        self._legend = given.pop("legend", "auto")
        check_legend(self._legend)
        self._legend_kws = check_legend_kws(given.pop("legend_kws", None))
        self.source = Source(given.pop("data"))
        facets = [given[name] for name in ("col", "row") if name in given and is_name(given[name])]
        # The frame also has what was not selected, and vectors. Neither may pass for a coordinate.
        self.offered = [name for name in self.source.names if name not in facets]
        self.frame = _as_frame(self.source, given, all_columns)
        self._check_units()
        self._cautions: list[Caution] = []
        self._entries: dict[tuple[int, str], Any] = {}
        self._title, self._key_length = "", 2.0

        self.hue, self._ramp, self.colors = self.levels("hue"), False, {}
        self.levels("style")
        if self.hue is not None:
            look = given.get("palette"), given.get("hue_norm")
            self._ramp, self.colors = is_ramp(self.hue, *look), hue_colors(self.hue, *look)
            if self._ramp and look[1] is None:
                given["hue_norm"] = min(self.hue.observed), max(self.hue.observed)

    def _check_units(self) -> None:
        """Hold all panels together to the limit on groups, which each alone may stay under."""
        if (name := self.given.get("units")) is not None and name in self.frame:
            with collect_warnings():  # the panels give them
                sizes = np.bincount(read_levels("units", self.frame[name]).codes + 1)[1:]
            check_group_sizes(sizes[sizes > 0])

    def levels(self, argument: str, order: str | None = None) -> Levels | None:
        """Read a grouping column of the whole table, and give its order to every panel."""
        name, order = self.given.get(argument), order or f"{argument}_order"
        if name is None or name not in self.frame:
            return None
        with collect_warnings():  # the panels give them
            found = read_levels(
                argument, self.frame[name], self.given.get(order), order_argument=order
            )
        self.given[order] = found.values
        return found

    def arguments(self, rows: pd.DataFrame, **own: Any) -> dict[str, Any]:
        """Return `data` and the other arguments for a plot of some rows of the frame."""
        given = self.given | own
        if given["x"] is not None or given["y"] is not None:
            return given | {"data": rows}
        names = {argument: given[argument] for argument in _PER_ROW if argument in given}
        beside = {
            argument: rows[name]
            for argument, name in names.items()
            if names_a_column(name) and name in rows and name not in self.offered
        }
        return given | beside | {"data": rows[self.offered]}

    def draw(self, plot: Any, rows: pd.DataFrame, ax: Axes, name: str, **own: Any) -> None:
        """Draw one panel, and keep its legend and warnings for the whole."""
        legend = "full" if self._ramp and self._legend and self._left_out() else self._legend
        arguments = self.arguments(rows, legend=legend, legend_kws={"loc": "upper right"}, **own)
        with collect_warnings() as cautions:
            plot(**arguments, ax=ax)
        self._cautions += [replace(caution, panel=name) for caution in cautions]
        if (found := ax.get_legend()) is not None:
            # A hue and a style may have a level of the same name.
            seen: Counter[str] = Counter()
            for key, text in zip(found.legend_handles, found.get_texts(), strict=True):
                seen[text.get_text()] += 1
                self._entries.setdefault((seen[text.get_text()], text.get_text()), key)
            self._title, self._key_length = found.get_title().get_text(), found.handlelength
            found.remove()

    def finish(self, grid: Any) -> None:
        """Add the one legend, and give each distinct warning once."""
        if self._entries:
            self._add_legend(grid)
        grid.tight_layout()
        report(self._cautions)

    def _left_out(self) -> list[Any]:
        assert self.hue is not None
        return left_out_of_ramp(self.hue.values, self._legend) if self._ramp else []

    def _add_legend(self, grid: Any) -> None:
        order = list(self._entries)
        if self.hue is not None:
            # Each panel lists its own levels. They go together, in order, where the first stood.
            levels = {(1, level_label(level).strip()): level for level in self.hue.values}
            first = next((i for i, key in enumerate(order) if key in levels), 0)
            others, left_out = [key for key in order if key not in levels], self._left_out()
            listed = [key for key in levels if key in self._entries and levels[key] not in left_out]
            order = [*others[:first], *listed, *others[first:]]
        keys = {(i, _as_label(key[1])): self._entries[key] for i, key in enumerate(order)}
        lines = sum(label.count("\n") + 1.5 for _, label in keys) + 1.5
        columns = math.ceil(lines * plt.rcParams["font.size"] / 72 / grid.figure.get_figheight())
        look = {"title": self._title, "handlelength": self._key_length}
        look["ncol" if "ncol" in self._legend_kws else "ncols"] = columns
        grid.add_legend(keys, label_order=list(keys), **look | self._legend_kws)


def _as_label(text: str) -> str:
    """Wrap a long label, and keep matplotlib from skipping one that starts with an underscore."""
    return " " * text.startswith("_") + wrapped(text, _LABEL_LENGTH)


def _key_column(grouping: Grouping) -> pd.Series:
    """Return a column that has the groups of a groupby as its levels."""
    with collect_warnings():  # the panels give them
        levels = read_levels("hue", grouping)
    keys = grouping.keys.to_flat_index()
    if keys.hasnans:  # kept by `dropna=False`, but a missing value would be in no group
        keys = pd.Index(["nan" if key is np.nan else key for key in levels.values], dtype=object)
    column: Any = pd.Categorical.from_codes(levels.codes, keys)
    column = np.asarray(column) if levels.numeric else column
    return pd.Series(column, grouping.table.index, name=grouping.name)


def _as_frame(source: Source, given: dict[str, Any], all_columns: bool) -> pd.DataFrame:
    """Return the data with every vector as a column, and put those columns' names into `given`."""
    own = isinstance(source.data, pd.DataFrame)
    unnamed = all_columns or (given.get("x") is None and given.get("y") is None)
    columns = {n: source.column("data", n) for n in source.names} if unnamed and not own else {}
    if source.grouping is not None:
        if given.get("hue") is not None:
            raise ValueError("`hue` cannot be given with grouped data, whose keys are the hue.")
        given["hue"] = _key_column(source.grouping)
    for argument in _PER_ROW:
        spec = given.get(argument)
        # A word that is no column is left to the plot, unless the grid needs it.
        needed = (
            argument in ("x", "y", "hue", "col", "row") or not is_name(spec) or source.has(spec)
        )
        if not (names_a_column(spec) and needed):
            continue
        column = source.column(argument, spec)
        name = spec if is_name(spec) else column.name
        taken = name in columns or (own and name in source.data)
        if not is_name(spec) and (name is None or taken):
            name = argument if name is None and not source.has(argument) else f"{name or argument} "
        if not (own and name in source.data):
            columns[name] = column
        given[argument] = name
    frame = source.data.copy(deep=False) if own else pd.DataFrame(index=source.index)
    for name, column in columns.items():
        frame[name] = column.array
    return frame
