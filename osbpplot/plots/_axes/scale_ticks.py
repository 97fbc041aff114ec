"""Ticks for log, asinh, symlog and logit axes, where matplotlib's own collide or are too few."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, MaxNLocator, ScalarFormatter

from .ticks import most_labels

# Ticks are tried at powers of ten, then also at three times those, and so on.
_MULTIPLES = ((1,), (1, 3), (1, 2, 5))
# Nearly all that a float can hold, with room for their multiples.
_POWERS_OF_TEN = 10.0 ** np.arange(-300, 300)
# With fewer ticks than this, the next finer multiples are tried. A short axis needs one fewer.
_ENOUGH_TICKS = 4
# More ticks than this clutter an axis, however long it is.
_MOST_TICKS = 12
# No label is wider than this many digits: "3×10⁻⁹" is written for a longer number.
_MOST_CHARACTERS = 6
# Smaller numbers are written with powers of ten.
_SMALL = 5e-5
# So are the numbers of an axis that reaches this far. A log axis has room for one more digit.
_LARGE = {"log": 1e6, "asinh": 1e5, "symlog": 1e5}


class ScaleLocator(Locator):
    """Round numbers with room for their labels, outwards from the middle of the scale.

    `usual` is matplotlib's locator for the axis, which knows the limits that the scale can show.
    """

    axis: Any

    def __init__(self, usual: Locator) -> None:
        self._usual = usual

    def __call__(self) -> Sequence[float]:
        return self.tick_values(*self.axis.get_view_interval())

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return self._usual.nonsingular(v0, v1)

    def set_params(self, **kwargs: Any) -> None:
        """Give a log axis back to matplotlib's locator, which ``ax.locator_params`` is to tune."""
        if self.axis.get_scale() == "log":
            self._usual.set_params(**kwargs)
            self.axis.set_major_locator(self._usual)
        else:
            super().set_params(**kwargs)

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        axis = self.axis
        low, high = sorted((vmin, vmax))
        place = axis.get_transform().transform
        # Labels are about as long as the rounded limits, or one digit longer.
        digits = max(len(f"{float(f'{limit:.1g}'):g}") for limit in (low, high))
        characters = min(digits + 1, _MOST_CHARACTERS)
        room = most_labels(axis, characters) if axis.axis_name == "x" else axis.get_tick_space()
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
        scale = self.axis.get_scale()
        ax = self.axis.axes
        if scale == "logit" and 0 < 1 - x < _SMALL:
            rest = float(f"{1 - x:.3g}")  # without the rounding error of the subtraction
            return rf"$\mathdefault{{1-{_power(rest)}}}$"
        # If x or y needs powers of ten, both have them, so that a figure has one style.
        has_powers = _needs_powers(ax.xaxis) or _needs_powers(ax.yaxis)
        if (has_powers and (abs(x) >= 10 or (scale == "log" and x > 0))) or 0 < abs(x) < _SMALL:
            return rf"$\mathdefault{{{_power(x)}}}$"
        return self.fix_minus(f"{x + 0:.10g}")  # adding 0 turns -0.0 into 0.0

    def format_data_short(self, value: float) -> str:
        """Return a number for the status bar, which cannot show a formula."""
        return f"{value:g}"


def _power(value: float) -> str:
    """Return a number as mathtext with a power of ten, without the wide blanks around "×"."""
    text = ScalarFormatter(useMathText=True).format_data(abs(value))
    return ("-" if value < 0 else "") + text.replace(r"\times", r"{\times}")


def _needs_powers(axis: Any) -> bool:
    sizes = np.abs(axis.get_view_interval())
    scale = axis.get_scale()
    return sizes.max() >= _LARGE.get(scale, np.inf) or (scale == "log" and sizes.min() < _SMALL)
