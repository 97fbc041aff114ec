"""A binned Gaussian kernel estimate in the plane, and the regions in which it is high."""

from collections.abc import Callable, Sequence

import contourpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from ..._core.warnings import Cure
from .covariance import blocks
from .kernel import Kernel, Lattice, pass_on, widen
from .weights import weighted

# Along each axis. Smoothing takes time in the cube of this number, and memory in its square.
_MOST_NODES = 1024
# A contour is at most this share of the highest cell, so that a region is never empty.
BELOW_PEAK = 0.999
LOG_SCALE = Cure("use `log_scale` on long tails", log_scale=True)


class Surface:
    """The estimate from a (2, n) array of points, on the columns and rows where it is high.

    `mass` has a height for each cell. A point spreads its weight, or 1, over the cells near it.
    `resolved` is False if the grid had to be too coarse for the kernel.

    Columns and rows that no region can reach are left out, so long tails cost nothing. For that
    the caller says how low its contours can be: every region leaves out at least `spare` of the
    mass, and its level may then be lowered by `lowered_by` times the peak of one kernel.
    """

    def __init__(
        self,
        columns: Floats,
        kernels: Sequence[Kernel],
        spare: float,
        *,
        weights: Floats | None = None,
        lowered_by: float = 0.0,
    ) -> None:
        # Double the step between nodes until the grid is small enough.
        coarseness = 1
        while True:
            x, y = (Lattice(columns[i], kernels[i], weights, coarseness) for i in (0, 1))
            wanted = _nodes_that_matter(x, y, spare, lowered_by)
            if max(nodes.sum() for nodes in wanted) <= _MOST_NODES:
                break
            coarseness *= 2
        self._x, self._y = x, y
        self.resolved = x.resolved and y.resolved
        self.peak = x.peak * y.peak
        self.steps = x.step, y.step
        self._nodes = [np.flatnonzero(nodes) for nodes in wanted]

        smooth_x, column = x.smoother(wanted[0])
        smooth_y, row = y.smoother(wanted[1])
        # The heights of `mass` again, padded like the counts so that `_cells` indexes them.
        self._heights = np.zeros((smooth_x.shape[1], smooth_y.shape[1]))
        # For each point, the flat index of the lower left corner of its cell.
        self._cells = (column * smooth_y.shape[1])[x.below] + row[y.below]
        self.mass: Floats = smooth_x @ self._counts(weights) @ smooth_y.T
        self._heights[np.ix_(column[wanted[0]], row[wanted[1]])] = self.mass

    def positions(self) -> tuple[Floats, Floats]:
        """Return where the columns and the rows of `mass` lie."""
        return self._x.position(self._nodes[0]), self._y.position(self._nodes[1])

    def at_points(self) -> Floats:
        """Return three rows: the height at each point, and its cell's lowest and highest corner."""
        flat = self._heights.ravel()
        width = self._heights.shape[1]
        heights = np.empty((3, len(self._cells)))
        for rows in blocks(len(self._cells)):
            corners = flat.take(self._cells[rows] + [[0], [width], [1], [width + 1]])
            lower, upper = corners[:2], corners[2:]
            left, right = lower + self._y.upper_share[rows] * (upper - lower)
            between = left + self._x.upper_share[rows] * (right - left)
            heights[:, rows] = between, corners.min(axis=0), corners.max(axis=0)
        return heights

    def own_influence(self) -> Floats:
        """Return what each point, at weight 1, adds to its own height."""
        return self._x.own_influence() * self._y.own_influence()

    def influence(self, of: Rows, on: Rows) -> Floats:
        """Return what points `of` weight 1 add to the height at the points `on`, pair by pair."""
        return self._x.influence(of, on) * self._y.influence(of, on)

    def level_holding(self, amount: float, counted: Floats | float = 1.0) -> float:
        """Return the height above which the cells hold `amount` of mass.

        `counted` is the share of each cell that counts, where bounds cut through the grid.
        """
        held = self.mass * counted
        heights = self.mass[held > 0]
        order = heights.argsort()[::-1]
        held = held[held > 0][order]
        # A contour at a cell's own height cuts through that cell, and holds half of it.
        height = np.interp(amount, np.cumsum(held) - held / 2, heights[order])
        return float(min(height, BELOW_PEAK * heights.max()))

    def mode(self, allowed: Mask) -> tuple[Floats, float]:
        """Return the place of the highest of the `allowed` cells, between nodes, and its height."""
        mass = self.mass * allowed
        # Of peaks that differ by rounding the first is taken, whatever the order of the points.
        i, j = np.unravel_index(np.argmax(mass >= mass.max() * (1 - 1e-9)), mass.shape)
        place = [
            self._x.position(self._nodes[0][i] + _vertex(self.mass[i - 1 : i + 2, j])),
            self._y.position(self._nodes[1][j] + _vertex(self.mass[i, j - 1 : j + 2])),
        ]
        return np.array(place), float(mass[i, j])

    def region(self, level: float, to_data: Callable[[Floats], Floats]) -> BaseGeometry:
        """Return where the estimate is above `level`, with its vertices mapped by `to_data`."""
        # Only the columns and rows that reach the level, and their neighbours, need a search.
        i, j = (widen(self.mass.max(axis) >= level, 1) for axis in (1, 0))
        columns, rows = self._nodes[0][i], self._nodes[1][j]
        # Contours interpolate linearly between nodes, which is more accurate for the logarithm of
        # a Gaussian than for the Gaussian. The floor keeps the logarithm of empty cells finite.
        height = np.log(np.maximum(self.mass[i].T[j] / level, 1e-3))
        contours = contourpy.contour_generator(columns, rows, height, fill_type="OuterOffset")
        pieces = []
        for vertices, offsets in zip(*contours.filled(0.0, height.max() + 1), strict=True):
            x = self._x.position(vertices[:, 0])
            y = self._y.position(vertices[:, 1])
            shell, *holes = np.split(to_data(np.column_stack([x, y])), offsets[1:-1])
            pieces.append(shapely.Polygon(shell, holes))
        region = as_one(pieces)
        # Rounding to the data's coordinates can make a thin neck touch itself.
        return region if region.is_valid else region.buffer(0)

    def _counts(self, weights: Floats | None) -> Floats:
        """Share each point among the four corners of its cell."""

        def total(values: Floats | None) -> np.ndarray:
            return np.bincount(self._cells, values, self._heights.size).reshape(self._heights.shape)

        def shared_along_x(amounts: Floats | None) -> Floats:
            right = weighted(self._x.upper_share, amounts)
            return pass_on(total(amounts), total(right))

        upper = weighted(self._y.upper_share, weights)
        return pass_on(shared_along_x(weights).T, shared_along_x(upper).T).T


def as_one(pieces: Sequence[shapely.Polygon] | np.ndarray) -> BaseGeometry:
    """Return one polygon as it is, and several as one geometry."""
    return pieces[0] if len(pieces) == 1 else shapely.MultiPolygon(list(pieces))


def _nodes_that_matter(
    x: Lattice, y: Lattice, spare: float, lowered_by: float
) -> tuple[Mask, Mask]:
    """Return the columns and rows that a region can reach if it leaves out `spare` of the mass.

    First find a floor for the contour. Take the fewest columns that hold all but spare/4 of the
    mass, and such rows. They cross in m cells, outside which lies at most spare/2. Those of the m
    that are lower than spare/(2m) hold less than spare/2 together, so a contour that leaves out
    `spare` is at least that high.

    No cell is higher than its column's mass times the peak of the kernel along y, so a column in
    which that product is below the floor can be left out. The same holds for rows.
    """
    floor = spare / 2 / (x.count_leaving(spare / 4) * y.count_leaving(spare / 4))
    floor = max(floor - lowered_by * x.peak * y.peak, 0.0)
    return widen(x.mass * y.peak > floor, 1), widen(y.mass * x.peak > floor, 1)


def _vertex(three: Floats) -> float:
    """Return how far from the middle of three heights a parabola through them peaks."""
    bend = 2 * three[1] - three[0] - three[2]
    return float(np.clip((three[2] - three[0]) / (2 * bend), -0.5, 0.5)) if bend > 0 else 0.0
