"""A page cut into square cells, so that array operations can try a tag on all of them at once."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely
from scipy.ndimage import uniform_filter
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask
from .page import Page

# A rectangle of cells: its columns and its rows.
Window = tuple[slice, slice]

# The side of a cell in points: a quarter of the usual font size, fine enough to place a tag.
_CELL = 2.5
# A very large page gets larger cells, which bounds the time.
_MOST_CELLS = 600


class Grid:
    """What lies in each square cell of a `page`. Arrays are indexed by column and row.

    `shapes` are those that have a tag or names, and `layers` counts those that cover each cell.
    """

    def __init__(self, page: Page, shapes: Iterable[BaseGeometry]) -> None:
        self.page = page
        self.cell = max(_CELL, page.size.max() / _MOST_CELLS)
        self._x, self._y = (np.arange(self.cell / 2, side, self.cell) for side in page.size)
        self.shapes = [shape for shape in shapes if not shape.is_empty]
        self.layers = np.zeros((len(self._x), len(self._y)), dtype=np.int32)
        self._insides: dict[int, tuple[Window, Mask]] = {}
        for shape in self.shapes:
            window = self.window(shape)
            inside = self._within(shape, window)
            if not inside.any() and shape.envelope.length < 8 * self.cell:
                # A shape that slips between the cells' middles still takes the cells it touches.
                window = self.window(shape, self.cell / 2)
                inside = np.ones(self.layers[window].shape, dtype=bool)
            self._insides[id(shape)] = window, inside
            self.layers[window] += inside

    @cached_property
    def strokes(self) -> Mask:
        """Whether a line runs through each cell."""
        lines = np.array(self.page.lines, dtype=object)
        return self._holds(shapely.get_coordinates(shapely.segmentize(lines, self.cell / 2)))

    @cached_property
    def outliers(self) -> Mask:
        """Whether the mark of an outlier reaches into each cell."""
        return self.mean_under(self._holds(self.page.outliers), np.full(2, self.cell)) > 0

    @cached_property
    def points(self) -> Mask:
        """Whether there is any other point in each cell."""
        return self._holds(self.page.points)

    def is_dotted(self, box: BaseGeometry) -> bool:
        """Say whether there are points or outliers in a box."""
        window = self.window(box)
        return bool(self.points[window].any() or self.outliers[window].any())

    def is_by_outlier(self, places: Floats) -> Mask:
        """Say which places on the page are within the reach of an outlier's mark."""
        cells = (places / self.cell).astype(int).clip(0, np.array(self.layers.shape) - 1)
        return self.outliers[tuple(cells.T)] if self.layers.size else np.zeros(len(places), bool)

    def window(self, geometry: BaseGeometry, margin: Floats | float = 0) -> Window:
        """Return the cells within a `margin` of a geometry's bounds."""
        low, high = np.reshape(geometry.bounds, (2, 2))
        x_range, y_range = np.transpose([low - margin, high + margin])
        return slice(*self._x.searchsorted(x_range)), slice(*self._y.searchsorted(y_range))

    def inside(self, shape: BaseGeometry) -> tuple[Window, Mask]:
        """Return the window around one of the `shapes`, and which of its cells the shape covers."""
        return self._insides[id(shape)]

    def cover(self, shape: BaseGeometry, window: Window) -> tuple[Mask, Mask]:
        """Say which cells of a window one of the `shapes` covers, and which any other does."""
        own = np.zeros(self.layers.shape, dtype=bool)
        around, inside = self.inside(shape)
        own[around] = inside
        return own[window], self.layers[window] > own[window]

    def is_on_other(self, shape: BaseGeometry, box: Floats) -> bool:
        """Say whether a box lies on any of the `shapes` but the given one."""
        return bool(self.cover(shape, self.window(shapely.box(*box)))[1].any())

    def middles(self, window: Window) -> tuple[Floats, Floats]:
        """Return the x of a window's columns and the y of its rows."""
        return self._x[window[0]], self._y[window[1]]

    def places(self, window: Window, chosen: Mask) -> Floats:
        """Return the middles of the `chosen` cells of a window."""
        x, y = self.middles(window)
        columns, rows = np.nonzero(chosen)
        return np.column_stack([x[columns], y[rows]])

    def mean_under(self, values: Floats | Mask, half: Floats, beyond: float = 0) -> Floats:
        """Return for each cell the mean of `values` under a box of half-size `half` around it.

        Cells outside the array count as `beyond`.
        """
        cells = 2 * np.round(half / self.cell).astype(int) + 1
        return uniform_filter(values.astype(float), cells, mode="constant", cval=beyond).round(9)

    def clear_of(self, boxes: Floats, half: Floats, window: Window) -> Mask:
        """Say on which cells a box of half-size `half` is in view and meets none of `boxes`."""
        x, y = self.middles(window)
        right, top = self.page.size - half
        clear = np.outer((x >= half[0]) & (x <= right), (y >= half[1]) & (y <= top))
        if self._beyond_frame is not None:
            clear &= self.mean_under(self._beyond_frame, half + self.cell)[window] == 0
        # Each box, grown by `half`, blocks a rectangle of cells. Most miss the window altogether.
        columns = x.searchsorted(boxes[:, 0::2] + (-half[0], half[0]))
        rows = y.searchsorted(boxes[:, 1::2] + (-half[1], half[1]))
        spans = np.hstack([columns, rows])[(np.diff(columns) * np.diff(rows)).ravel() > 0]
        for left, right, bottom, top in spans.tolist():
            clear[left:right, bottom:top] = False
        return clear

    @cached_property
    def _beyond_frame(self) -> Mask | None:
        frame = self.page.frame
        return None if frame is None else ~self._within(frame, (slice(None), slice(None)))

    def _within(self, shape: BaseGeometry, window: Window) -> Mask:
        x, y = self.middles(window)
        shapely.prepare(shape)
        return shapely.contains_xy(shape, x[:, None], y)

    def _holds(self, points: Floats) -> Mask:
        """Say which cells have one of the points in them."""
        held = np.zeros(self.layers.shape, dtype=bool)
        cells = points / self.cell
        cells = cells[((cells >= 0) & (cells < held.shape)).all(axis=1)]
        held[tuple(cells.astype(int).T)] = True
        return held
