"""A page cut into square cells, so that array operations can try many places for a text at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from .boxes import boxes_around
from .page import Page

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
    """A value for each square cell of a page, by column and row. A cell is `cell` points wide.

    It may hold only the part of the page that starts at the `first` column and row. Such a part
    serves only for `middles` and `mean_in`.
    """

    cell: float
    values: np.ndarray
    first: tuple[int, int] = (0, 0)

    @classmethod
    def blank(cls, page: Page, cell: float, most_cells: int = _MOST_CELLS) -> "Grid":
        """Return a grid of False. Its cells are larger if a side would have over `most_cells`."""
        cell = max(cell, page.size.max() / most_cells)
        return cls(cell, np.zeros((page.size / cell).astype(int) + 1, dtype=bool))

    @property
    def window(self) -> tuple[slice, ...]:
        """The index of these cells in the values of a whole page."""
        return tuple(map(slice, self.first, np.add(self.first, self.values.shape)))

    def nearest(self, places: Floats) -> Rows:
        """Return the flat index of the cell that is nearest to each of an array of places."""
        cells = (places.T / self.cell).astype(np.intp)
        return np.transpose(np.ravel_multi_index(cells, self.values.shape, mode="clip"))

    def at(self, places: Floats) -> np.ndarray:
        """Return the values at an array of places."""
        return self.values.take(self.nearest(places))

    def mark(self, places: Floats) -> None:
        """Set the cells that are nearest to an array of places."""
        self.values.put(self.nearest(places), True)

    def fill(self, boxes: Floats) -> None:
        """Set every cell that one of the boxes touches."""
        for left, bottom, right, top in self._clipped(boxes):
            self.values[left:right, bottom:top] = True

    def trace(self, lines: np.ndarray) -> None:
        """Set every cell that one of the lines runs through. They must be clipped to the page."""
        self.mark(shapely.get_coordinates(shapely.segmentize(lines, self.cell / 2)))

    def middles(self) -> np.ndarray:
        """Return the middles of the cells that are set."""
        return (np.argwhere(self.values) + self.first + 0.5) * self.cell

    def mean_in(self, boxes: Floats) -> Floats:
        """Return for each box the mean of the cells that it touches, with 0 beyond the grid.

        The values must not change after the first call.
        """
        spans = self._spans(boxes)
        corners = spans[0::2, None], spans[1::2]  # each of two columns with each of two rows
        sums = self._sums.take(np.ravel_multi_index(corners, self._sums.shape, mode="clip"))
        totals = sums[1, 1] - sums[0, 1] - sums[1, 0] + sums[0, 0]
        columns, rows = spans[2:] - spans[:2]
        # Rounding error in the sums must not make an empty box look used, or its mean negative.
        return np.abs(totals.round(6)) / np.maximum(columns * rows, 1)

    def within(self, shape: BaseGeometry) -> "Grid":
        """Return the part around a shape, in which the cells with their middle in it are set."""
        ((left, bottom, right, top),) = self._clipped(np.nan_to_num([shape.bounds]))
        x = (np.arange(left, right) + 0.5) * self.cell
        y = (np.arange(bottom, top) + 0.5) * self.cell
        shapely.prepare(shape)
        inside = shapely.contains_xy(shape, x[:, None], y)
        # A small shape may hold no cell's middle. It then takes all the cells around it.
        inside |= not inside.any() and shape.envelope.length < 8 * self.cell
        return Grid(self.cell, inside, (left, bottom))

    @cached_property
    def _sums(self) -> np.ndarray:
        """The summed-area table, which gives the sum over a rectangle from its four corners."""
        return np.pad(self.values.cumsum(axis=0).cumsum(axis=1), (1, 0))

    def _spans(self, boxes: Floats) -> Rows:
        """Return four rows: the first column and row that each box touches, and those past it."""
        column, row = self.first
        cells = np.floor(boxes.T / self.cell, order="C").astype(np.intp)
        return cells - np.array([[column], [row], [column - 1], [row - 1]])

    def _clipped(self, boxes: Floats) -> list[list[int]]:
        """Return the spans of boxes within the grid of a whole page, as a list for each."""
        # After zooming far in, a box may reach beyond the range of integers.
        spans = self._spans(boxes.clip(-self.cell, self.cell * sum(self.values.shape)))
        return spans.T.clip(0, 2 * self.values.shape).tolist()


class Ground:
    """What is drawn on a `page`, as grids. `shapes` are those that have a tag or names.

    - `layers` counts the shapes on each cell, and `covered` is set where there is any.
    - `lines` is set where a line runs.
    - `near_outlier` is 1 on an outlier, and falls to 0 around it.
    - `ink` is set where a line or a point is, or an outlier is near.
    - `clutter` is a blur of the lines, points, centres and outliers, from 0 to about 1.
    - `barred` is set where no text may stand: outside round axes, and on `centers`, which are the
      boxes of the centres' markers and of the `dots`.
    """

    def __init__(self, page: Page, shapes: Iterable[BaseGeometry], dots: Floats) -> None:
        self.page = page
        self.centers = np.vstack([page.centers, boxes_around(dots, DOT_RADIUS)])
        self.shapes = [shape for shape in shapes if not shape.is_empty]
        self.lines, self.ink, self.barred, outliers = (
            Grid.blank(page, _CELL, _MOST_CELLS_OF_GROUND) for _ in range(4)
        )
        cell = self.lines.cell
        self.lines.trace(page.lines)
        self.ink.mark(page.points[page.shows(page.points)])
        self.ink.values |= self.lines.values
        self.barred.fill(self.centers)
        outliers.mark(page.outliers[page.shows(page.outliers)])

        self.layers = Grid(cell, np.zeros(self.lines.values.shape, dtype=np.int16))
        for shape in self.shapes:
            inside = self.layers.within(shape)
            self.layers.values[inside.window] += inside.values
        self.covered = Grid(cell, self.layers.values > 0)

        spread = _BLUR_OF_OUTLIER / cell
        density = gaussian_filter(outliers.values, spread, output=float, truncate=2)
        # The blur of one outlier peaks at 1 / (2 pi spread**2).
        self.near_outlier = Grid(cell, np.minimum(2 * np.pi * spread**2 * density, 1))
        blurred = gaussian_filter(self.ink.values | self.barred.values, _BLUR / cell, output=float)
        self.clutter = Grid(cell, blurred + self.near_outlier.values)
        self.ink.values |= self.near_outlier.values > 0.5

        if page.frame:
            beyond_frame = shapely.box(*page.box) - page.frame.buffer(-cell)
            outside = self.barred.within(beyond_frame)
            self.barred.values[outside.window] |= outside.values

    def unshared(self, shape: BaseGeometry) -> Grid:
        """Return the cells that one of the `shapes` has to itself."""
        inside = self.layers.within(shape)
        is_alone = self.layers.values[inside.window] == 1
        return Grid(inside.cell, inside.values & is_alone, inside.first)

    def admits(self, boxes: Floats) -> Mask:
        """Say which boxes are wholly in view, and on no barred cell."""
        return self.page.holds(boxes) & (self.barred.mean_in(boxes) == 0)
