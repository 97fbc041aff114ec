"""The one legend of a figure of panels."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from .legend import level_label, wrapped

# In characters: the longest line of a label.
_LABEL_LENGTH = 26
# In inches: the space around a legend that stands beside the panels.
_GAP = 0.2


class GridLegend:
    """Gathers the entries of each panel's legend, and lists them once beside a seaborn grid.

    `levels` are those of the hue, in order, of which a brief legend leaves some out.
    """

    def __init__(
        self, levels: Sequence[Any], left_out: Collection[Any], legend_kws: Mapping[str, Any]
    ) -> None:
        self._levels = levels
        self._left_out = left_out
        self._legend_kws = dict(legend_kws)
        self._entries: dict[tuple[int, str], Any] = {}
        self._title = ""
        self._key_length = 2.0

    def collect(self, ax: Axes) -> None:
        """Take the entries of a panel's legend, and remove it."""
        if (found := ax.get_legend()) is None:
            return
        # A hue and a style may have a level of the same name.
        seen: Counter[str] = Counter()
        for key, text in zip(found.legend_handles, found.get_texts(), strict=True):
            seen[text.get_text()] += 1
            self._entries.setdefault((seen[text.get_text()], text.get_text()), key)
        self._title = found.get_title().get_text()
        self._key_length = found.handlelength
        found.remove()

    def add_to(self, grid: Any) -> None:
        """Draw the legend, unless no panel had one."""
        if not self._entries:
            return
        # Each panel lists its own levels. They go together, in order, where the first stood.
        levels = {(1, level_label(level).strip()): level for level in self._levels}
        first = next((i for i, key in enumerate(self._entries) if key in levels), 0)
        others = [key for key in self._entries if key not in levels]
        listed = [k for k in levels if k in self._entries and levels[k] not in self._left_out]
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


def move_beside(figure: Figure, legend: Legend, legend_kws: Mapping[str, Any]) -> None:
    """Make a panel's legend the figure's, and widen the figure by as much."""
    handles: list[Any] = legend.legend_handles
    texts = [text.get_text() for text in legend.get_texts()]
    width, height = figure.get_size_inches()
    columns = math.ceil(legend.get_window_extent().height / figure.dpi / (0.85 * height))
    legend.remove()
    own: dict[str, Any] = {
        "title": legend.get_title().get_text() or None,
        "handlelength": legend.handlelength,
    }
    own |= {"loc": "outside right center", "ncols": columns, "frameon": False, **legend_kws}
    # The texts go in afterwards, as matplotlib skips those that start with an underscore.
    moved = figure.legend(handles, [" "] * len(texts), **own)
    for label, text in zip(moved.get_texts(), texts, strict=True):
        label.set_text(text)
    if "loc" not in legend_kws:
        figure.set_figwidth(width + moved.get_window_extent().width / figure.dpi + _GAP)
