"""The flat sheet on which the page draws: Web Mercator, or the plane of the axes' scales."""

from dataclasses import dataclass

import numpy as np
from matplotlib.dates import date2num

from .._core.types import Floats
from ..frames._crs import WGS84
from ..frames._plane import LINEAR, Scale
from ..frames._record import Fitted

EARTH_RADIUS = WGS84[0]
# Mercator puts the poles at infinity.
_LAST_LATITUDE = np.radians(89.99)
_MILLISECONDS_A_DAY = 86_400_000
# A range below this share of its middle is only rounding error.
_ROUNDING = 1e-13
# An axis whose values are all equal shows this share of that value.
_EMPTY_RANGE = 1e-3


@dataclass(frozen=True)
class Sheet:
    """The scale and the title of x and of y. A scale may also be "datetime" or "mercator"."""

    scales: tuple[Scale, ...]
    titles: tuple[str, ...]

    @classmethod
    def of(cls, fitted: Fitted) -> "Sheet":
        """Return the sheet that suits a fit."""
        scales = []
        titles = []
        for axis in "xy":
            variable = fitted.table.variables[axis]
            if fitted.geographic:
                scales.append(Scale("mercator"))
            elif variable.kind == "datetime":
                scales.append(Scale("datetime"))
            else:
                scales.append(fitted.record.scales.get(axis, LINEAR))
            unit = "(s)" if variable.kind == "timedelta" else "(UTC)" if variable.tz else ""
            titles.append(f"{variable.name or ''} {unit}".strip())
        return cls(tuple(scales), tuple(titles))

    @property
    def geographic(self) -> bool:
        """Whether the sheet is a map."""
        return self.scales[0].name == "mercator"

    def place(self, points: Floats) -> Floats:
        """Map data coordinates onto the sheet."""
        if self.geographic:
            longitude, latitude = np.radians(points).T
            northing = np.arcsinh(np.tan(latitude.clip(-_LAST_LATITUDE, _LAST_LATITUDE)))
            return EARTH_RADIUS * np.column_stack([longitude, northing])
        placed = np.array(points, dtype=float)
        for values, scale in zip(placed.T, self.scales, strict=True):
            if scale.name == "datetime":
                values[:] = (values - date2num(np.datetime64(0, "s"))) * _MILLISECONDS_A_DAY
            else:
                values[:] = scale.forward(values)
        return placed


@dataclass(frozen=True)
class Extent:
    """The rectangle of the sheet that holds the data.

    `unit` has the lengths along x and y that become 1 in the page's coordinates.
    """

    middle: Floats
    size: Floats
    unit: Floats

    @classmethod
    def around(cls, points: Floats, equal: bool) -> "Extent":
        """Return the extent of points; it has an area even if they span none."""
        if not len(points):
            points = np.array([[0.0, 0.0], [1.0, 1.0]])
        low, high = points.min(axis=0), points.max(axis=0)
        middle = (low + high) / 2
        size = high - low
        spanned = size > _ROUNDING * np.abs(middle)
        stand_in = np.where(middle == 0, 1.0, _EMPTY_RANGE * np.abs(middle))
        if equal:
            unit = np.full(2, size.max() if spanned.any() else stand_in.max())
            # Points on a horizontal or vertical line still need a rectangle with some width.
            return cls(middle, np.maximum(size, unit / 100), unit)
        size = np.where(spanned, size, stand_in)
        return cls(middle, size, size)

    def to_page(self, points: Floats) -> Floats:
        """Map the sheet to the page's own coordinates, in which the data are one unit across."""
        return (points - self.middle) / self.unit
