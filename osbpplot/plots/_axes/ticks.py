"""Ticks where matplotlib's own are missing or collide."""

import datetime as dt
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateFormatter, AutoDateLocator, DateLocator
from matplotlib.ticker import AutoLocator, Formatter, MaxNLocator

_UNITS = (("d", 86_400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0), ("ms", 1e-3), ("µs", 1e-6))
# In font sizes: the width of a digit, the gap between labels, and what matplotlib allows a label.
_DIGIT_WIDTH = 0.64
_LABEL_GAP = 1.0
_USUAL_LABEL_WIDTH = 3
# An axis of a 3-D plot is seen at a slant, and has about this share of the width.
_SLANTED_SHARE = 0.55
# Longer numbers are written with an offset or a power of ten.
_MOST_CHARACTERS = 7


def _unit(low: float, high: float, per_second: float) -> tuple[str, float]:
    """Return the largest unit that fits three times between two limits, and its size there."""
    units = [(name, seconds * per_second) for name, seconds in _UNITS]
    return next((unit for unit in units if abs(high - low) >= 3 * unit[1]), units[-1])


def most_labels(axis: Any, characters: int) -> float:
    """Return how many labels of some length fit side by side along an axis."""
    # `get_tick_space` rounds down, and so is half a label short on average.
    length = _USUAL_LABEL_WIDTH * (axis.get_tick_space() + 0.5)
    if axis.axes.name == "3d":
        length *= _SLANTED_SHARE
    return length / (_DIGIT_WIDTH * characters + _LABEL_GAP)


class RoomyLocator(AutoLocator):
    """matplotlib's ticks, but fewer where long numbers would run into each other."""

    axis: Any

    def __call__(self) -> Sequence[float]:
        low, high = sorted(self.axis.get_view_interval())
        ticks = super().__call__()
        for bins in range(len(ticks) - 2, 0, -1):
            characters = min(max(len(f"{tick:g}") for tick in ticks), _MOST_CHARACTERS)
            if (high - low) / (ticks[1] - ticks[0]) <= most_labels(self.axis, characters):
                break
            ticks = MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
        return ticks


class RoomyDateLocator(AutoDateLocator):
    """matplotlib's dates, but only every second or third of them on a short axis."""

    def __call__(self) -> Any:
        ticks = super().__call__()
        if getattr(self.axis, "axis_name", None) != "x":
            return ticks
        stride = math.ceil((len(ticks) - 1) / most_labels(self.axis, len("12:00")))
        return ticks[:: max(stride, 1)]


def space_ticks(axis: Any, most: int | str = "auto") -> None:
    """Give an axis that has matplotlib's own ticks those of `RoomyLocator`."""
    locator = axis.get_major_locator()
    if type(locator) is not AutoLocator or not axis.isDefault_majloc:
        return
    # `ax.locator_params` changes the locator in place, and leaves it marked as the default.
    if all(
        np.array_equal(vars(locator)[name], usual) for name, usual in vars(AutoLocator()).items()
    ):
        roomy = RoomyLocator()
        roomy.set_params(nbins=most)
        axis.set_major_locator(roomy)
        axis.isDefault_majloc = True  # dates or categories plotted later still get theirs


class DurationLocator(MaxNLocator):
    """Round numbers of days, hours, minutes or seconds, on an axis that counts `per_second`."""

    def __init__(self, per_second: float) -> None:
        super().__init__(6, steps=[1, 2, 3, 5, 6, 10], integer=True)
        self._per_second = per_second

    def tick_values(self, vmin: float, vmax: float) -> Any:
        _, size = _unit(vmin, vmax, self._per_second)
        return np.multiply(super().tick_values(vmin / size, vmax / size), size)


class DurationFormatter(Formatter):
    """Durations such as "90 min", in the unit of `DurationLocator`."""

    axis: Any

    def __init__(self, per_second: float) -> None:
        self._per_second = per_second

    def __call__(self, x: float, pos: int | None = None) -> str:
        low, high = self.axis.get_view_interval()
        name, size = _unit(low, high, self._per_second)
        # Adding 0 turns -0.0 into 0.0.
        return self.fix_minus(f"{x / size + 0:.10g} {name}")


class StackedDateFormatter(AutoDateFormatter):
    """Dates for a 3-D axis, which has no good place for an offset text.

    The year or day stands on a second line, under the first tick that it holds for.
    """

    def __init__(self, locator: DateLocator, tz: dt.tzinfo | None) -> None:
        super().__init__(locator, tz or dt.UTC)
        hours = "%H:%M\n%d %b"
        self.scaled.update({30: "%b\n%Y", 1: "%d %b\n%Y", 1 / 24: hours, 1 / 1440: hours})

    def format_ticks(self, values: list[float]) -> list[str]:
        lines = [text.partition("\n") for text in super().format_ticks(values)]
        return [
            first if i and second == lines[i - 1][2] else first + newline + second
            for i, (first, newline, second) in enumerate(lines)
        ]
