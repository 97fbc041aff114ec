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
# In font sizes: the least gap between names that stand side by side. With less than 1 they read as
# the words of one line, and the rest allows for hinting, which widens text on a screen.
_GAP = 1.25
# In lines: the blank between stacked names of several lines. With the space that lines have anyway,
# it leaves a gap of about one font size.
_BLANK = 0.6
# The ways to keep names level, best first: the most lines, and the least share of the usual size.
_LEVEL_LIMITS = ((3, 0.85), (6, 0.7))
# In points: the smallest type that can be read in print.
_SMALLEST = 6.0
# Stacked names of more lines than this are hard to tell from their neighbours.
_MOST_LINES = 3
# As shares of the figure: a stacked name that reaches further from its axis than the first is
# wrapped, and one that still reaches further than the second is made smaller.
_WRAP_BEYOND = 0.3
_SHRINK_BEYOND = 0.5
# In font sizes. Names that are no longer, such as numbers, stay level when some are left out.
_SHORT = 3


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
        # The name to write for each of matplotlib's labels, where the two differ.
        self.shown: dict[str, str] = {}
        # The size of type that the style or the user has set, before any shrinking.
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
        # A rotation or size that differs from what was last applied here is the user's.
        if len(values) == 0 or label.get_rotation() != self._last.rotation:
            return texts
        if label.get_size() != self._last.size:
            self._usual_size = label.get_size()
        font = label.get_fontproperties().copy()
        font.set_size(self._usual_size)

        along = "xy".index(axis.axis_name)
        figure = axis.axes.figure
        places = axis.axes.transData.transform(np.column_stack([values, values]))[:, along]
        # In points: the distance between neighbouring ticks, and the figure's size across the axis.
        room = np.abs(np.diff(places)).min(initial=figure.bbox.size[along]) * 72 / figure.dpi
        depth = figure.bbox.size[1 - along] * 72 / figure.dpi
        chosen = _side_by_side(texts, font, room) if along == 0 else None
        chosen = chosen or _stacked(texts, font, room, depth, turned=along == 0)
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


def _side_by_side(texts: list[str], font: FontProperties, room: float) -> _Lettering | None:
    """Return level names that keep their gaps when they stand `room` points apart, if any do."""
    size = font.get_size_in_points()
    for most_lines, least_scale in _LEVEL_LIMITS:
        for wrapped in _wrappings(texts, most_lines):
            widths = np.array([_width(text, font) for text in wrapped])
            # Names are centred, so half of each of two neighbours lies between their ticks.
            between = (widths[1:] + widths[:-1]) / 2 if len(texts) > 1 else widths
            scale = min(room / (between.max() + _GAP * size), 1)
            if scale >= least_scale and size * scale >= min(size, _SMALLEST):
                return _Lettering(wrapped, size * scale)
    return None


def _stacked(
    texts: list[str], font: FontProperties, room: float, depth: float, turned: bool
) -> _Lettering:
    """Return names that point away from the axis, and follow each other like lines of text."""
    size = font.get_size_in_points()
    most_lines = min(int(room / (_LINE * size) - _BLANK), _MOST_LINES)
    for wrapped in _wrappings(texts, most_lines):
        longest = max(_width(text, font) for text in wrapped)
        if longest <= _WRAP_BEYOND * depth:
            break
    lines = max(text.count("\n") + 1 for text in wrapped)
    # In font sizes: the room that a name needs along the axis.
    height = _LINE * (lines + _BLANK if lines > 1 else 1)
    largest = min(size, max(size * _SHRINK_BEYOND * depth / max(longest, 1), _SMALLEST))
    rotation = 90.0 if turned else 0.0
    if room >= height * min(size, _SMALLEST):
        return _Lettering(wrapped, min(largest, room / height), rotation)

    # Only every few names can be written.
    needed = height * largest
    if turned and longest < _SHORT * size:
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
