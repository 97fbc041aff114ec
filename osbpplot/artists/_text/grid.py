"""A page cut into square cells, so that array operations can try many places for a text at once."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from .boxes import boxes_around
from .page import Page

# A rectangle of cells: its columns and its rows.
Window = tuple[slice, slice]

# The side of a cell of the ground in points: a quarter of the usual font size.
_CELL = 2.5
# A very large page gets larger cells, which bounds the memory of any grid, and the ground's time.
_MOST_CELLS = 4000
_MOST_CELLS_OF_GROUND = 600
# In points: the spread of the blur that makes places beside ink cost a little too.
_BLUR = 2.0
# The same around an outlier. Text within twice this distance could be read as its label.
_BLUR_OF_OUTLIER = 4.0
# In points: the room that is kept around a centre whose tag is its mark, in case it gets a dot.
DOT_RADIUS = 1.5


@dataclass
class Grid:
    """A value for each square cell of a page, by column and row. A cell is `cell` points wide."""

    cell: float
    values: np.ndarray

    @classmethod
    def blank(cls, page: Page, cell: float, most_cells: int = _MOST_CELLS) -> "Grid":
        """Return a grid of False. Its cells are larger if a side would have over `most_cells`."""
        cell = max(cell, page.size.max() / most_cells)
        return cls(cell, np.zeros((page.size / cell).astype(int) + 1, dtype=bool))

    def cells(self, places: Floats) -> tuple[Rows, ...]:
        """Return the index of the cells that are nearest to an array of places."""
        return tuple(
            (places[..., axis] / self.cell).clip(0, count - 1).astype(np.intp)
            for axis, count in enumerate(self.values.shape)
        )

    def at(self, places: Floats) -> np.ndarray:
        """Return the values at an array of places."""
        return self.values[self.cells(places)]

    def fill(self, boxes: Floats) -> None:
        """Set every cell that one of the boxes touches."""
        for left, bottom, right, top in self._spans(boxes).T.tolist():
            self.values[left:right, bottom:top] = True

    def mark(self, places: Floats) -> None:
        """Set the cells that are nearest to an array of places."""
        self.values[self.cells(places)] = True

    def trace(self, lines: np.ndarray) -> None:
        """Set every cell that one of the lines runs through. They must be clipped to the page."""
        self.mark(shapely.get_coordinates(shapely.segmentize(lines, self.cell / 2)))

    def mean_in(self, boxes: Floats) -> Floats:
        """Return for each box the mean of the cells that it touches."""
        if not len(boxes):
            return np.empty(0)
        left, bottom, right, top = spans = self._spans(boxes)
        window = self.values[left.min() : right.max(), bottom.min() : top.max()]
        spans[0::2] -= left.min()
        spans[1::2] -= bottom.min()
        # A summed-area table gives the sum over a rectangle from its four corners.
        sums = np.zeros(np.add(window.shape, 1), np.result_type(window, np.int32))
        sums[1:, 1:] = window
        sums.cumsum(axis=1, out=sums).cumsum(axis=0, out=sums)
        totals = sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom]
        return np.abs(totals.round(6)) / np.maximum((right - left) * (top - bottom), 1)

    def within(self, shape: BaseGeometry) -> tuple[Window, Mask]:
        """Return the window around a shape, and which of its cells have their middle in it."""
        ((left, bottom, right, top),) = self._spans(np.nan_to_num([shape.bounds])).T
        x, y = (
            (np.arange(left, right) + 0.5) * self.cell,
            (np.arange(bottom, top) + 0.5) * self.cell,
        )
        shapely.prepare(shape)
        return np.s_[left:right, bottom:top], shapely.contains_xy(shape, x[:, None], y)

    def _spans(self, boxes: Floats) -> Rows:
        """Return four rows: the first column and row that each box touches, and those past it."""
        spans = np.floor(np.ascontiguousarray(boxes.T) / self.cell)
        spans[2:] += 1
        return spans.clip(0, np.array(2 * self.values.shape)[:, None]).astype(np.intp)


class Ground:
    """What is drawn on a `page`, as grids. `shapes` are those that have a tag or names.

    `layers` counts the shapes on each cell, and `ink` is set where a line or a point is. `clutter`
    is the ink with a blur, from 0 to about 1. `near_outlier` falls from 1 on an outlier to 0.
    `barred` cells are outside round axes, or on `centers`: the boxes of markers and of `dots`.
    """

    def __init__(self, page: Page, shapes: Iterable[BaseGeometry], dots: Floats) -> None:
        self.page = page
        self.centers = np.vstack([page.centers, boxes_around(dots, DOT_RADIUS)])
        self.shapes = [shape for shape in shapes if not shape.is_empty]
        self.lines, self.ink, self.barred, outliers = (
            Grid.blank(page, _CELL, _MOST_CELLS_OF_GROUND) for _ in range(4)
        )
        self.cell = cell = self.lines.cell
        self.lines.trace(page.lines)
        self.ink.mark(page.points[page.shows(page.points)])
        self.ink.values |= self.lines.values
        self.barred.fill(self.centers)
        outliers.mark(page.outliers[page.shows(page.outliers)])

        self.layers = Grid(cell, np.zeros(self.lines.values.shape, dtype=np.int16))
        self._insides: dict[int, tuple[Window, Mask]] = {}
        for shape in self.shapes:
            window, inside = self.layers.within(shape)
            # A shape that slips between the cells' middles still takes the cells it touches.
            inside |= not inside.any() and shape.envelope.length < 8 * cell
            self._insides[id(shape)] = window, inside
            self.layers.values[window] += inside

        spread = _BLUR_OF_OUTLIER / cell
        density = gaussian_filter(outliers.values, spread, output=float, truncate=2)
        self.near_outlier = Grid(cell, np.minimum(2 * np.pi * spread**2 * density, 1))
        blurred = gaussian_filter(self.ink.values | self.barred.values, _BLUR / cell, output=float)
        self.clutter = Grid(cell, blurred + self.near_outlier.values)
        self.ink.values |= self.near_outlier.values > 0.5

        if page.frame is not None:
            self.barred.values |= ~self._covering(*self.barred.within(page.frame.buffer(-cell)))

    def cover(self, shape: BaseGeometry) -> tuple[Grid, Grid]:
        """Return the cells that one of the `shapes` covers, and those that any other does."""
        own = self._covering(*self._insides[id(shape)])
        return Grid(self.cell, own), Grid(self.cell, self.layers.values > own)

    def unshared(self, shape: BaseGeometry) -> Floats:
        """Return the middles of the cells that one of the `shapes` has to itself."""
        window, inside = self._insides[id(shape)]
        cells = np.argwhere(inside & (self.layers.values[window] == 1))
        return (cells + [side.start for side in window] + 0.5) * self.cell

    def admits(self, boxes: Floats) -> Mask:
        """Say which boxes are wholly in view, and on no barred cell."""
        return self.page.holds(boxes) & (self.barred.mean_in(boxes) == 0)

    def _covering(self, window: Window, inside: Mask) -> Mask:
        cells = np.zeros(self.layers.values.shape, dtype=bool)
        cells[window] = inside
        return cells
