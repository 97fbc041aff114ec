"""Category names that neither collide nor leave the figure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.category import StrCategoryFormatter
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import Formatter

from ...artists._text.wrapping import wrap
from .._axes.layout import linked, make_room_for_labels
from .._axes.literal import literal
from .._axes.scales import axis_of

# In font sizes: the height of a line.
_LINE = 1.2
# In font sizes: the least gap between names that stand side by side.
_GAP = 0.6
# The ways to keep names level, best first: the most lines, and the least share of the usual size.
_LEVEL_LIMITS = ((3, 0.85), (6, 0.7))
# In points: the smallest type that can be read in print.
_SMALLEST = 6.0
# Stacked names of more lines than this are hard to tell from their neighbours.
_MOST_LINES = 3
# A name that reaches further from its axis than this share of the figure is wrapped.
_LONGEST = 0.3


@dataclass(frozen=True)
class _Lettering:
    """One way to write the names."""

    texts: list[str]
    size: float
    rotation: float = 0.0


class CategoryNames(Formatter):
    """Wraps, shrinks or turns the names of another formatter to suit the axes' size at each draw.

    Names that the user has turned are left alone.
    """

    def __init__(self, plain: Formatter) -> None:
        self._plain = plain
        self.shown: dict[str, str] = {}
        self._usual_size = 0.0
        self._last = _Lettering([], 0.0)

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._name(self._plain(x, pos))

    def _name(self, label: str) -> str:
        return literal(self.shown.get(label, label))

    def format_ticks(self, values: list[float]) -> list[str]:
        axis: Any = self.axis
        texts = [self._name(label) for label in self._plain.format_ticks(values)]
        label = axis.get_major_ticks(max(len(values), 1))[0].label1
        if len(values) == 0 or label.get_rotation() != self._last.rotation:
            return texts
        if label.get_size() != self._last.size:
            self._usual_size = label.get_size()
        font = label.get_fontproperties().copy()
        font.set_size(self._usual_size)

        along = "xy".index(axis.axis_name)
        figure = axis.axes.figure
        places = axis.axes.transData.transform(np.column_stack([values, values]))[:, along]
        # In points: the distance between neighbouring ticks, and how far a name may stick out.
        room = np.abs(np.diff(places)).min(initial=figure.bbox.size[along]) * 72 / figure.dpi
        depth = _LONGEST * figure.bbox.size[1 - along] * 72 / figure.dpi
        chosen = _choose(texts, font, room, depth, side_by_side=along == 0)
        self._apply(chosen, len(values))
        return chosen.texts

    def _apply(self, chosen: _Lettering, count: int) -> None:
        """Set each label, since what `set_tick_params` sets would outlive `ax.clear()`."""
        axis: Any = self.axis
        name = axis.axis_name
        look = (chosen.size, chosen.rotation)
        # Shared axes have one formatter, but labels of their own.
        for ax in linked(axis.axes, name):
            for tick in axis_of(ax, name).get_major_ticks(count):
                # Setting even the same value would ask for another draw.
                if (tick.label1.get_fontsize(), tick.label1.get_rotation()) != look:
                    for label in (tick.label1, tick.label2):
                        label.set(size=chosen.size, rotation=chosen.rotation)
        self._last = chosen


def _choose(
    texts: list[str], font: FontProperties, room: float, depth: float, side_by_side: bool
) -> _Lettering:
    """Return the most readable lettering that gives each name at most `room` along the axis."""
    size = font.get_size_in_points()
    for most_lines, least_scale in _LEVEL_LIMITS if side_by_side else ():
        for wrapped in _wrappings(texts, most_lines):
            widths = np.array([_width(text, font) for text in wrapped])
            pairs = (widths[1:] + widths[:-1]) / 2 if len(texts) > 1 else widths
            scale = min(room / (pairs.max() + _GAP * size), 1)
            if scale >= least_scale and size * scale >= min(size, _SMALLEST):
                return _Lettering(wrapped, size * scale)

    # From here on the names are stacked like lines of text, and point away from the axis.
    for wrapped in _wrappings(texts, min(int(room / (_LINE * size)), _MOST_LINES)):
        if (longest := max(_width(text, font) for text in wrapped)) <= depth:
            break
    lines = _LINE * max(text.count("\n") + 1 for text in wrapped)
    # Half the figure is the most that names may take, if they cannot be wrapped.
    largest = min(size, max(size * depth / _LONGEST / 2 / max(longest, 1), _SMALLEST))
    rotation = 90.0 if side_by_side else 0.0
    if room >= lines * min(size, _SMALLEST):
        return _Lettering(wrapped, min(largest, room / lines), rotation)

    # Only every few names can be written. Short ones, such as numbers, then stay upright.
    needed = lines * largest
    if side_by_side and longest < 3 * size:
        needed = longest + _GAP * size
        rotation = 0.0
    step = math.ceil(needed / max(room, 1e-6))
    thinned = ["" if i % step else text for i, text in enumerate(wrapped)]
    return _Lettering(thinned, largest, rotation)


def _wrappings(texts: list[str], most_lines: int) -> Iterator[list[str]]:
    """Yield the names as they are, and then broken between words into ever shorter lines."""
    yield texts
    width = max(map(len, texts))
    while (width := int(0.85 * width)) > 2:
        wrapped = [text if "\n" in text else wrap(text, width) for text in texts]
        if max(text.count("\n") for text in wrapped) >= most_lines:
            return
        yield wrapped


@lru_cache(maxsize=4096)
def _width(text: str, font: FontProperties) -> float:
    """Return the width of a text's longest line, in points."""
    measure = text_to_path.get_text_width_height_descent
    return max(measure(line, font, ismath=False)[0] for line in text.split("\n"))


def fit_names(ax: Axes, name: str, shown: dict[str, str]) -> None:
    """Keep the names of the categorical axis apart, and make room for them on the figure."""
    axis = axis_of(ax, name)
    if ax.name != "rectilinear":
        return
    if type(plain := axis.get_major_formatter()) is StrCategoryFormatter:
        axis.set_major_formatter(CategoryNames(plain))
    if isinstance(names := axis.get_major_formatter(), CategoryNames):
        names.shown |= shown
    make_room_for_labels(ax, axis)
