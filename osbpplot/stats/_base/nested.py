"""What the methods that draw one outline for each of several coverages share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..._core.checks import check_number
from ..._core.types import Fields, Floats, Mask
from .flat import flat_covers
from .result import Result

Sizes = float | Sequence[float] | Floats


def as_sizes(name: str, sizes: Any, **limits: Any) -> tuple[float, ...]:
    """Return one positive number, or several, in rising order and without repeats."""
    several = isinstance(sizes, Sequence) and not isinstance(sizes, str)
    values = list(sizes) if several or np.ndim(sizes) == 1 else [sizes]
    if not values:
        raise ValueError(f"`{name}` must be a number or a sequence of numbers, but it is empty.")
    for value in values:
        check_number(name, value, above=0, **limits)
    return tuple(sorted({float(value) for value in values}))


def outline_fields(outlines: Sequence[BaseGeometry]) -> Fields:
    """Return the fields of a `NestedResult` that follow from its outlines."""
    inner = outlines[0] if len(outlines) > 1 else None
    return {"outlines": tuple(outlines), "inner": inner, "outer": outlines[-1]}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NestedResult(Result):
    """A result with one outline for each coverage: an ellipse or a home range.

    It has the members of `Result` too. `outer` is the largest outline; `inner` is the smallest
    of several, or None if there is only one.

    Attributes
    ----------
    coverage : tuple of float
        The share that each outline is meant to hold, in rising order.
    outlines : tuple of shapely geometries
        One for each coverage, from the smallest to the largest.
    """

    coverage: tuple[float, ...]
    outlines: tuple[BaseGeometry, ...]
    # The points that gave `outer`, if they span no area; other points may lie off their line.
    _flat_support: Floats | None = None

    @property
    def areas(self) -> tuple[float, ...]:
        """The area of each outline."""
        return tuple(float(outline.area) for outline in self.planar.outlines)

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return the outlines from "outer" to "inner"; "middle_1" is the next around "inner"."""
        *inside, outer = self.outlines
        named = [(f"middle_{i}" if i else "inner", ring) for i, ring in enumerate(inside)]
        return self._shapes_from(dict([("outer", outer), *reversed(named)]))

    def _contains_uncalibrated(self, points: Floats) -> Mask:
        if self._flat_support is not None:
            return flat_covers(self.outer, points, self._flat_support)
        return self._fence_rule(points)

    def _coverages(self) -> dict[str, float]:
        return dict(zip(self.shapes(), reversed(self.coverage), strict=False))

    def _follow_fence(self, factor: float) -> Fields:
        return {
            "outlines": (*self.outlines[:-1], self.outer),
            "coverage": (*self.coverage[:-1], self._share),
        }

    def to_row(self) -> dict[str, Any]:
        # Such as area_50, for each outline inside `outer`.
        pairs = zip(self.coverage[:-1], self.areas, strict=False)
        return {f"area_{100 * share:g}": area for share, area in pairs}
