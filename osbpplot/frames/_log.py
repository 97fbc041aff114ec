"""Log scales: reading `log_scale`, and the plane in which such a fit is made."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._core.checks import is_number
from .._core.types import Floats

LogScale = bool | float | tuple[bool | float | None, bool | float | None] | None


def log_bases(log_scale: Any) -> dict[str, float]:
    """Return the base for each of "x" and "y" that seaborn's `log_scale` makes logarithmic."""
    pair = log_scale if isinstance(log_scale, tuple | list) else (log_scale, log_scale)
    bases = [10 if isinstance(base, bool | np.bool_) and base else base for base in pair]
    if len(bases) != 2 or not all(
        base is None or base is False or base is np.False_ or (is_number(base) and base > 1)
        for base in bases
    ):
        raise ValueError(
            "`log_scale` must be True, False, a base above 1, or a pair of these for x and y, "
            f"not {log_scale!r}."
        )
    return {axis: base for axis, base in zip("xy", bases, strict=True) if base}


@dataclass(frozen=True)
class LogSpace:
    """log10 of some columns, whatever base the ticks have."""

    columns: tuple[int, ...]

    @classmethod
    def of(cls, axes: Iterable[str]) -> "LogSpace":
        """Return the space in which those of "x" and "y" are logarithms."""
        return cls(tuple("xy".index(axis) for axis in axes))

    def forward(self, points: Floats) -> Floats:
        mapped = points.copy()
        for i in self.columns:
            mapped[:, i] = np.log10(np.where(points[:, i] > 0, points[:, i], np.nan))
        return mapped

    def inverse(self, points: Floats) -> Floats:
        mapped = np.array(points, dtype=float)
        for i in self.columns:
            # A fence around data that span hundreds of decades can leave the range of floats.
            mapped[:, i] = 10 ** np.clip(points[:, i], -307, 307)
        return mapped

    def limits(self, name: str, bounds: Floats) -> Floats:
        """Map the (low, high) of x and of y. A low one at or below zero limits nothing."""
        low, high = self.forward(bounds.T)
        if np.isnan(high).any():
            raise ValueError(f"The upper limit of `{name}` must be above 0 on a log axis.")
        return np.column_stack([np.where(np.isnan(low), -np.inf, low), high])

    def outline(self, geometry: BaseGeometry) -> BaseGeometry:
        return map_geometry(geometry, self.inverse)


def map_geometry(geometry: BaseGeometry, mapping: Callable[[Floats], Floats]) -> BaseGeometry:
    """Map a geometry through a function that turns straight edges into curves."""
    if geometry.length > 0:
        left, bottom, right, top = geometry.bounds
        geometry = shapely.segmentize(geometry, np.hypot(right - left, top - bottom) / 64)
    mapped = shapely.transform(geometry, mapping)
    # Chords of two close curves can cross.
    return mapped.buffer(0) if mapped.area > 0 and not mapped.is_valid else mapped
