"""Ticks for asinh, symlog and logit axes, on which matplotlib's own collide or are too few."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, LogitLocator, MaxNLocator, ScalarFormatter

from .ticks import SMALLEST_PLAIN, has_powers, most_labels

# Ticks are tried at powers of ten, then also at three times those, and so on.
_MULTIPLES = ((1,), (1, 3), (1, 2, 5))
# Nearly all that a float can hold, with room for their multiples.
_POWERS_OF_TEN = 10.0 ** np.arange(-300, 300)
# With fewer ticks than this, the next finer multiples are tried. A short axis needs one fewer.
_ENOUGH_TICKS = 4
# More ticks than this clutter an axis, however long it is.
_MOST_TICKS = 12


class ScaleLocator(Locator):
    """Round numbers with room for their labels, outwards from the middle of the scale."""

    axis: Any

    def __call__(self) -> Sequence[float]:
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        axis = self.axis
        low, high = sorted((vmin, vmax))
        place = axis.get_transform().transform
        room = most_labels(axis) if axis.axis_name == "x" else axis.get_tick_space()
        room = float(np.clip(room, 2, _MOST_TICKS))
        gap = np.ptp(place([low, high])) / room
        enough = _ENOUGH_TICKS if room > 2 * _ENOUGH_TICKS else _ENOUGH_TICKS - 1

        def spaced(values: np.ndarray) -> list[float]:
            """Keep the values in view that are a gap away from those nearer the middle."""
            values = values[(low <= values) & (values <= high)]
            places = place(values)
            kept: list[int] = []
            for i in np.argsort(abs(places)):
                if (abs(places[kept] - places[i]) >= gap).all():
                    kept.append(i)
            return sorted(values[kept].tolist())

        tried = [spaced(_round_numbers(axis.get_scale(), multiples)) for multiples in _MULTIPLES]
        # A short stretch of any scale is nearly linear.
        even = MaxNLocator(int(room), steps=[1, 2, 5, 10]).tick_values(low, high)
        tried.append(spaced(np.array(even)))
        return max(tried, key=lambda ticks: min(len(ticks), enough))

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        """Return valid limits, which on a logit axis lie between 0 and 1."""
        if self.axis.get_scale() == "logit":
            usual = LogitLocator()
            usual.set_axis(self.axis)
            return usual.nonsingular(v0, v1)
        return super().nonsingular(v0, v1)


def _round_numbers(scale: str, multiples: Sequence[int]) -> np.ndarray:
    """Return the middle of a scale, and multiples of powers of ten on both sides of it."""
    sizes = np.outer(_POWERS_OF_TEN, multiples).ravel()
    if scale != "logit":
        return np.concatenate([[0], sizes, -sizes])
    tails = sizes[sizes < 0.5]
    return np.concatenate([[0.5], tails, 1 - tails])


class ScaleFormatter(Formatter):
    """Plain numbers, but powers of ten for those with many zeros or, on a logit axis, nines."""

    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        as_power = ScalarFormatter(useMathText=True).format_data
        if self.axis.get_scale() == "logit" and 0 < 1 - x < SMALLEST_PLAIN:
            rest = float(f"{1 - x:.3g}")  # without the rounding error of the subtraction
            return rf"$\mathdefault{{1-{as_power(rest)}}}$"
        if (abs(x) >= 10 and has_powers(self.axis.axes)) or 0 < abs(x) < SMALLEST_PLAIN:
            return rf"$\mathdefault{{{'-' if x < 0 else ''}{as_power(abs(x))}}}$"
        return self.fix_minus(f"{x + 0:.10g}")  # adding 0 turns -0.0 into 0.0
