"""Where tags go on an axes. All is in points from the axes' lower left corner."""

from collections.abc import Iterable

import numpy as np
import shapely
from scipy.ndimage import uniform_filter
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask

# What a place costs if all of the tag is off its own shape, or on another shape too, and for
# each of the shape's own radii that it lies from the anchor.
_OFF, _SHARED, _AWAY = 1.0, 0.6, 0.2
# A tag leaves its anchor only to save more than this.
_INERTIA = 0.05

Window = tuple[slice, slice]


class TagPlacer:
    """A grid over the axes that knows which of the `shapes` lie where, and the tags placed."""

    def __init__(self, size: Floats, shapes: Iterable[BaseGeometry]) -> None:
        self._size = size
        self._cell = max(2.5, size.max() / 600)
        self._x, self._y = (np.arange(self._cell / 2, side, self._cell) for side in size)
        self._layers = np.zeros((len(self._x), len(self._y)), dtype=np.int32)
        self._insides: dict[int, tuple[Window, Mask]] = {}
        self.boxes = np.empty((0, 4))
        for shape in shapes:
            left, bottom, right, top = shape.bounds
            columns = slice(*self._x.searchsorted([left, right]))
            rows = slice(*self._y.searchsorted([bottom, top]))
            shapely.prepare(shape)
            inside = shapely.contains_xy(shape, self._x[columns, None], self._y[rows])
            self._layers[columns, rows] += inside
            self._insides[id(shape)] = (columns, rows), inside

    def place(
        self, anchor: Floats, half: Floats, shape: BaseGeometry, pinned: bool
    ) -> Floats | None:
        """Return the middle for a box of half-size `half`, clear of earlier tags; None if none.

        Unless it is `pinned` to its anchor, it goes where it most plainly belongs to `shape`.
        """
        if (2 * half > self._size).any():
            return None
        places, costs = (
            (np.empty((0, 2)), np.empty(0)) if pinned else self._rate(anchor, half, shape)
        )
        if ((anchor >= 0) & (anchor <= self._size)).all():
            cost = costs[np.hypot(*(places - anchor).T).argmin()] if len(costs) else 0
            places, costs = np.vstack([anchor, places]), np.append(cost - _INERTIA, costs)
        places = places.clip(half, self._size - half)
        if len(places):
            low, high = self.boxes[:, :2] - half, self.boxes[:, 2:] + half
            near = ((low < places.max(axis=0)) & (high > places.min(axis=0))).all(axis=1)
            x, y = places.T
            for (left, bottom), (right, top) in zip(low[near], high[near], strict=True):
                costs[(x > left) & (x < right) & (y > bottom) & (y < top)] = np.inf
        if not np.isfinite(costs).any():
            return None
        # Of places that are equally good take the first, whichever of them rounding favours.
        place = places[costs.round(6).argmin()]
        self.boxes = np.vstack([self.boxes, np.concatenate([place - half, place + half])])
        return place

    def _rate(self, anchor: Floats, half: Floats, shape: BaseGeometry) -> tuple[Floats, Floats]:
        """Return the middles of the cells inside `shape`, and the cost of a tag on each."""
        (columns, rows), inside = self._insides[id(shape)]
        if not inside.any():
            return np.empty((0, 2)), np.empty(0)
        own = np.where(inside, _SHARED * (self._layers[columns, rows] > 1), _OFF)
        # One cell more on each side keeps the type from touching an outline.
        cells = 2 * np.round(half / self._cell).astype(int) + 3
        costs = uniform_filter(own, cells, mode="constant", cval=_OFF)[inside]
        i, j = np.nonzero(inside)
        places = np.column_stack([self._x[columns][i], self._y[rows][j]])
        radius = max(np.sqrt(shape.area / np.pi), half.max())
        return places, costs + _AWAY * np.hypot(*(places - anchor).T) / radius
