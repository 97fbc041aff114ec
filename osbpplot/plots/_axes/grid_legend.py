"""The one legend of a figure of panels."""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import seaborn as sns
from matplotlib.artist import setp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from ..._core.types import Keywords
from ...artists._base.swatch import Swatch
from ...frames._input.levels import level_text
from .key_rows import key_rows, swatches_on
from .legend_draft import Draft, Row, is_of_key
from .literal import literal

# In characters: the longest line of a label.
_LABEL_LENGTH = 26
# The share of the figure's height or width that a legend may span.
_MOST_OF_FIGURE = 0.95
# In inches: the space around a legend that stands beside the panels.
_GAP = 0.2


class GridLegend:
    """Gathers the rows of each panel's legend and key, and lists them once beside the panels.

    `levels` are those of the hue, in order, of which a brief legend leaves some out.
    """

    def __init__(
        self, levels: Sequence[Any], left_out: Collection[Any], legend_kws: Mapping[str, Any]
    ) -> None:
        self._legend_kws = legend_kws
        self._ranks = {literal(level_text(level)): rank for rank, level in enumerate(levels)}
        self._left_out = {literal(level_text(level)) for level in left_out}
        self._handles: dict[str, Any] = {}
        self._title = ""
        self._look: Keywords = {"wrap": _LABEL_LENGTH}
        self.swatches: list[Swatch] = []

    def collect(self, ax: Axes) -> None:
        """Take the rows of a panel's legend, and remove it."""
        self.swatches += swatches_on(ax)
        if (found := ax.get_legend()) is None:
            return
        for handle, text in zip(found.legend_handles, found.texts, strict=True):
            if not is_of_key(handle):
                self._handles.setdefault(text.get_text(), handle)
                self._title = found.get_title().get_text()
                self._look["handlelength"] = found.handlelength
        found.remove()

    def add_to(self, grid: Any) -> None:
        """Draw the legend of a seaborn grid, unless no panel had one."""

        def make(handles: list, labels: list[str], title: str | None, **kws: Any) -> Legend:
            # seaborn takes a label more than once if its key is a pair, with the label second.
            entries = dict(zip(enumerate(labels), handles, strict=True))
            return grid.add_legend(entries, title or "", list(entries), **kws).legend

        # seaborn draws the figure twice, only to measure the legend, so hide the panels meanwhile.
        panels: Any = [ax for ax in grid.figure.axes if ax.get_visible()]
        try:
            setp(panels, visible=False)
            self._build(grid.figure, make)
        finally:
            setp(panels, visible=True)

    def add_beside(self, figure: Figure) -> None:
        """Draw the legend of a figure with a layout engine, and widen the figure by as much."""
        legend = self._build(figure, figure.legend, loc="outside right center", frameon=False)
        if legend and "loc" not in self._legend_kws:
            width = legend.get_window_extent().width / figure.dpi
            figure.set_figwidth(figure.get_figwidth() + width + _GAP)

    def _build(self, figure: Figure, make: Callable[..., Legend], **place: Any) -> Legend | None:
        """Return a legend that is no taller than the figure, if there is anything to list."""
        # The levels of all panels come first and in order, and then any other rows.
        labels = sorted(self._handles, key=lambda label: self._ranks.get(label, math.inf))
        rows = [Row(self._handles[label], label) for label in labels if label not in self._left_out]
        rows += key_rows(self.swatches)
        if not rows:
            return None
        draft = Draft(figure.axes[0], Row(None, self._title), rows, self._legend_kws)
        count = draft.columns(height=_MOST_OF_FIGURE * figure.get_figheight(), **self._look)
        return draft.build(make, ncols=count, **self._look, **place)


def calling_grid(ax: Axes) -> sns.FacetGrid | sns.PairGrid | None:
    """Return the seaborn grid that is mapping a plot over its panel `ax`, if one is.

    An axes does not know its grid, so look for a method of the grid among the callers.
    """
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__") == sns.FacetGrid.__module__:
            grid = frame.f_locals.get("self")
            if isinstance(grid, sns.FacetGrid | sns.PairGrid) and grid.figure is ax.figure:
                return grid
        frame = frame.f_back
    return None


def add_key_below(grid: sns.FacetGrid | sns.PairGrid, swatches: Iterable[Swatch]) -> None:
    """Add swatches to the one key under a seaborn grid, and make the figure taller by as much.

    The grid's own legend cannot hold the key: with a `hue`, it lists nothing but the levels.
    """
    figure = grid.figure
    earlier = [key for key in figure.legends if any(map(is_of_key, key.legend_handles))]
    known = [own for key in earlier for own in key.legend_handles if isinstance(own, Swatch)]
    rows = key_rows([*known, *swatches])
    if len(rows) == len(key_rows(known)):
        return

    draft = Draft(figure.axes[0], Row(None, ""), rows, {"loc": "lower center", "frameon": False})
    count = draft.columns(width=_MOST_OF_FIGURE * figure.get_figwidth())
    pixels = draft.build(figure.legend, ncols=count).get_window_extent().height
    growth = pixels
    for replaced in earlier:
        growth -= replaced.get_window_extent().height
        replaced.remove()
    figure.set_figheight(figure.get_figheight() + growth / figure.dpi)
    # `tight_layout` overlooks a figure's legends, but leaves room for its label, also a blank one.
    figure.supxlabel(" ", fontsize=72 * pixels / figure.dpi)
    grid.tight_layout()
