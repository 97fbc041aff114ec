"""Dates and durations in the units of the axis that shows them.

A fit holds dates in days, as matplotlib does, and durations in seconds. An axis may count in other
units: pandas numbers the periods of a regular series, and matplotlib, pandas and seaborn all draw
a duration as a count of its column's resolution, such as nanoseconds.
"""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import units
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.scale import FuncTransform
from matplotlib.transforms import Transform, blended_transform_factory

from ..._core.types import Floats
from ...frames._input.numbers import Variable
from .layout import linked
from .scales import axis_of
from .ticks import DurationFormatter, DurationLocator

# The resolutions that a column of durations can have: s, ms, µs and ns.
_PER_SECOND = np.array([1, 1e3, 1e6, 1e9])
# Converting times is slow, so at most this many are converted, and the rest interpolated.
_MOST_CONVERTED = 2000
# In days: a whole cycle of leap years, over which months and years have their mean length.
_LEAP_CYCLE = 4 * 365.25


@dataclass(frozen=True)
class DurationUnit:
    """The unit of an axis that shows durations."""

    per_second: float = 1.0


class _DurationConverter(units.ConversionInterface):
    """Puts the durations that others draw later in the same unit."""

    @staticmethod
    def default_units(x: Any, axis: Axis) -> DurationUnit:
        return x

    @staticmethod
    def axisinfo(unit: DurationUnit, axis: Axis) -> units.AxisInfo | None:
        if axis.get_scale() != "linear":
            return None
        return units.AxisInfo(
            DurationLocator(unit.per_second), majfmt=DurationFormatter(unit.per_second)
        )

    @staticmethod
    def convert(obj: Any, unit: DurationUnit, axis: Axis) -> Any:
        seconds = pd.to_timedelta(np.ravel(obj)).total_seconds().to_numpy()
        return (seconds * unit.per_second).reshape(np.shape(obj))[()]


units.registry[DurationUnit] = _DurationConverter()


class _Knots(NamedTuple):
    """Values of a fit, and their places on the axis, to be joined by straight lines."""

    values: tuple[float, ...] = (0.0, 1.0)
    places: tuple[float, ...] = (0.0, 1.0)

    def __call__(self, values: Any) -> Floats:
        first, *_, last = self.values
        start, *_, end = self.places
        # Outside the knots, go on with the mean slope.
        beyond = (values - np.clip(values, first, last)) * (end - start) / (last - first)
        return np.interp(values, *self) + beyond

    def transform(self) -> Transform:
        return FuncTransform(self.__call__, _Knots(self.places, self.values).__call__)


class TimeUnits:
    """The places of one call's times on an axes, given the `values` of "x" and "y" in pieces.

    Making it gives each axis of durations its unit. If an axis cannot show its times, it raises
    and leaves the axes as they were.
    """

    def __init__(
        self, ax: Axes, variables: Mapping[str, Variable], values: Mapping[str, Any]
    ) -> None:
        self._ax = ax
        self._times = {
            name: (variable, _distinct_sample(np.concatenate([[], *values[name]])))
            for name, variable in variables.items()
            if variable.kind != "number"
        }
        self._artists: list[Artist] = []
        self._knots: dict[str, _Knots] = {}
        self._update()

    def on_axis(self, name: str, values: Floats) -> Floats:
        """Return fitted values of "x" or "y" as places on that axis."""
        return self._knots[name](values)

    def transform(self, ax: Axes, names: str = "xy") -> Transform:
        """Return the transform for fitted values on axes that share the axes in `names`."""
        x, y = (self._knots[name] if name in names else _Knots() for name in "xy")
        if x == y == _Knots():
            return ax.transData
        return blended_transform_factory(x.transform(), y.transform()) + ax.transData

    def place(self, artists: Iterable[Artist]) -> None:
        """Give artists their transform, and a new one whenever an axis takes other units."""
        self._artists = [a for a in artists if self._times and not a.is_transform_set()]
        self._move()
        for name in self._times:
            # matplotlib holds a bound method only weakly, but a lambda keeps this object alive.
            self._ax.callbacks.connect(f"{name}lim_changed", lambda _: self._follow())

    def _move(self) -> None:
        transform = self.transform(self._ax)
        for artist in self._artists:
            artist.set_transform(transform)

    def _follow(self) -> None:
        with contextlib.suppress(ValueError):
            self._update()

    def _update(self) -> None:
        """Read the units of the axes, which a later plot may change, and move the artists."""
        knots = {name: self._find_knots(name) for name in "xy"}
        if knots == self._knots:
            return
        self._knots = knots
        for name, (variable, _) in self._times.items():
            if variable.kind == "timedelta":
                show_durations(axis_of(self._ax, name), DurationUnit(knots[name].places[1]))
        self._move()

    def _find_knots(self, name: str) -> _Knots:
        if name not in self._times or not len(self._times[name][1]):
            return _Knots()
        axis = axis_of(self._ax, name)
        variable, values = self._times[name]
        try:
            if variable.kind == "datetime":
                return _date_knots(axis, variable, values)
            return _Knots(places=(0.0, _per_second(axis, values)))
        except units.ConversionError:
            raise ValueError(
                f"`{name}` holds {variable.kind} values, but that axis already shows something "
                "else, such as categories. Draw on other axes."
            ) from None


def show_durations(axis: Axis, unit: DurationUnit) -> None:
    """Give an axis, and those that share it, a unit of time with its converter and ticks."""
    for other in _sharing(axis):
        other.update_units(unit)
    axis.set_units(unit)


def _sharing(axis: Any) -> list[Any]:
    if axis.axis_name not in "xy":
        return [axis]
    return [axis_of(ax, axis.axis_name) for ax in linked(axis.axes, axis.axis_name)]


def _distinct_sample(values: Floats) -> Floats:
    """Return distinct values in order, evenly thinned if they are many."""
    distinct = np.unique(values[np.isfinite(values)])
    count = min(len(distinct), _MOST_CONVERTED)
    return distinct[np.linspace(0, len(distinct) - 1, count).astype(int)]


def _date_knots(axis: Axis, variable: Variable, days: Floats) -> _Knots:
    """Ask the axis's converter where some times go."""

    def places_of(days: Floats) -> Floats:
        # Rounding must not put the start of a period into the one before.
        times = list(variable.restore(days + 1e-10))
        return np.asarray(axis.convert_units(times), dtype=float)

    # An axis that counts days, as matplotlib's own do, needs no conversion.
    far = days[[0, -1]] + (-_LEAP_CYCLE, _LEAP_CYCLE)
    if not axis.have_units() or np.allclose(ends := places_of(far), far, rtol=0, atol=1e-6):
        return _Knots()

    # pandas rounds each time down to its period. Find the mean time in each period.
    per_day = float(np.ptp(ends) / np.ptp(far))
    places, period, counts = np.unique(places_of(days), return_inverse=True, return_counts=True)
    middles = np.bincount(period, days) / counts
    offsets = places - per_day * (middles - middles[0])
    # If several times share a period and the periods are evenly spaced, use one straight line:
    # following the rounding would turn a straight edge into steps.
    if len(places) == 1 or (counts.max() > 1 and np.ptp(offsets) < 1):
        start = float(np.average(offsets, weights=counts))
        return _Knots(
            (middles[0], middles[0] + _LEAP_CYCLE), (start, start + per_day * _LEAP_CYCLE)
        )
    return _Knots(tuple(middles.tolist()), tuple(places.tolist()))


def _per_second(axis: Axis, seconds: Floats) -> float:
    """Return how many of an axis's units make a second, to judge by what is drawn on it."""
    index = "xy".index(axis.axis_name)  # type: ignore[attr-defined]
    sharing = _sharing(axis)
    for line in (line for other in sharing for line in other.axes.get_lines()):
        if (drawn := np.asarray(line.get_data()[index])).dtype.kind == "m":
            return float(np.timedelta64(1, "s") / np.ones((), drawn.dtype))
    if isinstance(axis.units, DurationUnit):
        return axis.units.per_second
    if axis.have_units():
        raise units.ConversionError
    limits = np.concatenate([other.get_data_interval() for other in sharing])
    limits = np.abs(limits[np.isfinite(limits)])
    size = np.abs(seconds).max()
    if not (limits.any() and size):
        return 1.0
    # A scatter plot keeps no record of its unit. The candidates differ a thousandfold, so take the
    # one that brings these durations nearest to the size of what is drawn.
    return float(_PER_SECOND[np.abs(np.log(_PER_SECOND * size / limits.max())).argmin()])
