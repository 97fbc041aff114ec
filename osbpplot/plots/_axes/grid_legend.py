"""The one legend of a figure of panels."""

import inspect
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...artists._base.swatch import Swatch
from .key_rows import key_rows, swatches_on
from .legend import level_label
from .legend_draft import Draft, Heading, Row, finish_labels, handles_and_labels, is_of_key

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
        self._legend_kws = dict(legend_kws)
        self._levels = levels
        self._left_out = left_out
        self._handles: dict[tuple[int, str], Any] = {}
        self._title = ""
        self._look: dict[str, Any] = {"wrap": _LABEL_LENGTH}
        self.swatches: list[Swatch] = []

    def collect(self, ax: Axes) -> None:
        """Take the rows of a panel's legend, and remove it."""
        self.swatches += swatches_on(ax)
        if (found := ax.get_legend()) is None:
            return
        # A hue and a style may have a level of the same name, so count how often each has come.
        seen: Counter[str] = Counter()
        for handle, text in zip(found.legend_handles, found.get_texts(), strict=True):
            if not is_of_key(handle):
                label = text.get_text()
                seen[label] += 1
                self._handles.setdefault((seen[label], label), handle)
        if seen:
            self._title = found.get_title().get_text()
            self._look["handlelength"] = found.handlelength
        found.remove()

    def add_to(self, grid: Any) -> None:
        """Draw the legend of a seaborn grid, unless no panel had one."""
        rows, kws = self._arguments(grid.figure)
        if not rows:
            return
        handles, labels = handles_and_labels(rows)
        # seaborn takes a label more than once if its key is a pair, with the label second.
        entries = dict(zip(enumerate(labels), handles, strict=True))
        # seaborn draws the figure twice, only to measure the legend, so hide the panels meanwhile.
        panels = [ax for ax in grid.figure.axes if ax.get_visible()]
        try:
            for ax in panels:
                ax.set_visible(False)
            grid.add_legend(
                entries, label_order=list(entries), **kws | {"title": kws["title"] or ""}
            )
        finally:
            for ax in panels:
                ax.set_visible(True)
        finish_labels(grid.legend)

    def add_beside(self, figure: Figure) -> None:
        """Draw the legend of a figure with a layout engine, and widen the figure by as much."""
        rows, kws = self._arguments(figure)
        if not rows:
            return
        place: dict[str, Any] = {"loc": "outside right center", "frameon": False}
        legend = finish_labels(figure.legend(*handles_and_labels(rows), **place | kws))
        if "loc" not in kws:
            width = legend.get_window_extent().width / figure.dpi
            figure.set_figwidth(figure.get_figwidth() + width + _GAP)

    def _arguments(self, figure: Figure) -> tuple[list[Row], dict[str, Any]]:
        """Return the rows and the arguments of a legend that is no taller than the figure."""
        rows = [Row(self._handles[key], key[1]) for key in self._order()] + key_rows(self.swatches)
        if not rows:
            return [], {}
        draft = Draft(Row(None, self._title), rows, self._legend_kws)
        most = _MOST_OF_FIGURE * figure.get_figheight()
        count = draft.columns_within(figure.axes[0], most, **self._look)
        return draft.arguments(ncols=count, **self._look)

    def _order(self) -> list[tuple[int, str]]:
        """Return the rows' keys, with the levels of all panels together and in order."""
        levels = {(1, level_label(level).strip()): level for level in self._levels}
        first = next((i for i, key in enumerate(self._handles) if key in levels), 0)
        others = [key for key in self._handles if key not in levels]
        listed = [k for k in levels if k in self._handles and levels[k] not in self._left_out]
        return [*others[:first], *listed, *others[first:]]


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
    earlier = next((key for key in figure.legends if any(map(is_of_key, key.legend_handles))), None)
    handles = earlier.legend_handles if earlier else []
    known = [handle for handle in handles if isinstance(handle, Swatch)]
    rows = key_rows([*known, *swatches])
    if len(rows) == len(key_rows(known)):
        return

    if sum(isinstance(row.handle, Heading) for row in rows) == 1:
        rows = rows[1:]  # without its heading, a single section can be set in one line
    draft = Draft(Row(None, ""), rows, {"loc": "lower center", "frameon": False})
    count = draft.columns_across(figure.axes[0], _MOST_OF_FIGURE * figure.get_figwidth())
    rows, kws = draft.arguments(ncols=count)
    key = finish_labels(figure.legend(*handles_and_labels(rows), **kws))
    pixels = key.get_window_extent().height
    growth = pixels - (earlier.get_window_extent().height if earlier else 0)
    if earlier:
        earlier.remove()
    figure.set_figheight(figure.get_figheight() + growth / figure.dpi)
    # `tight_layout` overlooks a figure's legends, but leaves room for its label, also a blank one.
    figure.supxlabel(" ", fontsize=72 * pixels / figure.dpi)
    grid.tight_layout()
