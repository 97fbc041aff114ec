"""Binned Gaussian kernel estimates: along one axis, and the densest region of the plane."""

import math

import contourpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from ..._core.warnings import warn

# The kernel is cut off at this many bandwidths, where it is below 4e-6 of its peak.
_REACH = 5
_NODES_PER_BANDWIDTH = 4
# Small samples have wide kernels, and need more nodes than that for a smooth outline.
_NODES_PER_SD = 16
_MOST_NODES = 1024


class Lattice:
    """Evenly spaced nodes along one axis, each value shared between the two next to it.

    Nodes are laid out from the mean in steps of the SD, so nothing depends on units. The values
    must not all be equal.
    """

    def __init__(self, values: Floats, bandwidth_power: float, coarseness: int = 1) -> None:
        self.mean = float(values.mean())
        offsets = values - self.mean
        sd = float(offsets.std(ddof=1))
        bandwidth = sd * len(values) ** -bandwidth_power
        self.step = coarseness * min(bandwidth / _NODES_PER_BANDWIDTH, sd / _NODES_PER_SD)
        self.resolved = self.step <= bandwidth

        # Sharing a value between two nodes already blurs it by a variance of 1/6.
        variance = max((bandwidth / self.step) ** 2 - 1 / 6, 1e-2)
        self.reach = math.ceil(_REACH * math.sqrt(variance))
        kernel = np.exp(-0.5 * np.arange(-self.reach, self.reach + 1) ** 2 / variance)
        self.kernel = kernel / kernel.sum()

        place = offsets / self.step
        below = np.floor(place)
        # Enough empty nodes at both ends for the estimate to fall to zero.
        self.first = below.min() - self.reach - 2
        self.below: Rows = (below - self.first).astype(np.intp)
        self.upper_share: Floats = place - below
        size = int(self.below.max()) + self.reach + 4
        counts = np.bincount(self.below, 1 - self.upper_share, size)
        counts[1:] += np.bincount(self.below, self.upper_share, size - 1)
        self.mass: Floats = np.convolve(counts / len(values), self.kernel, mode="same")

    def position(self, nodes: Floats | Rows) -> Floats:
        """Return where nodes, or places between them, lie in the units of the values."""
        return self.mean + (nodes + self.first) * self.step

    def count_holding(self, share: float) -> int:
        """Return the least number of nodes that hold `share` of the mass."""
        return int(np.cumsum(np.sort(self.mass)[::-1]).searchsorted(share)) + 1

    def smoother(self, wanted: Mask) -> tuple[Floats, Rows]:
        """Return the matrix that takes counts to the estimate at `wanted`, and each node's column.

        Nodes out of the kernel's reach all get the last column, which is zero.
        """
        sources = np.flatnonzero(_widen(wanted, self.reach))
        distance = np.abs(np.flatnonzero(wanted)[:, None] - sources)
        weights = np.append(self.kernel[self.reach :], 0.0)
        matrix = weights[np.minimum(distance, self.reach + 1)]
        column = np.full(len(wanted), len(sources))
        column[sources] = np.arange(len(sources))
        return np.pad(matrix, ((0, 0), (0, 1))), column


def densest_region(points: Floats, level: float, bandwidth_power: float) -> BaseGeometry:
    """Return the smallest region that holds `level` of the kernel estimate's mass."""
    coarseness = 1
    while True:
        x, y = (Lattice(values, bandwidth_power, coarseness) for values in points.T)
        wanted_x, wanted_y = _nodes_that_matter(x, y, level)
        if max(wanted_x.sum(), wanted_y.sum()) <= _MOST_NODES:
            break
        coarseness *= 2
    if not (x.resolved and y.resolved):
        warn(
            "The density's grid cannot resolve so narrow a kernel, so the outline is smoother "
            "than asked for. Lower `bandwidth_power` or `level`, or use `log_scale` on long tails"
        )

    mass = _mass_at(x, y, wanted_x, wanted_y)
    # Between nodes a Gaussian's logarithm is much closer to a straight line than it is itself.
    height = np.log(np.maximum(mass.T / _threshold(mass, level), 1e-3))
    contours = contourpy.contour_generator(
        np.flatnonzero(wanted_x), np.flatnonzero(wanted_y), height, fill_type="OuterOffset"
    )
    pieces = []
    for vertices, offsets in zip(*contours.filled(0.0, height.max() + 1), strict=True):
        placed = np.column_stack([x.position(vertices[:, 0]), y.position(vertices[:, 1])])
        shell, *holes = np.split(placed, offsets[1:-1])
        pieces.append(shapely.Polygon(shell, holes))
    region = pieces[0] if len(pieces) == 1 else shapely.MultiPolygon(pieces)
    # Rounding to the data's coordinates can make a thin neck touch itself.
    return region if region.is_valid else region.buffer(0)


def _widen(nodes: Mask, by: int) -> Mask:
    return np.convolve(nodes, np.ones(2 * by + 1), mode="same") > 0


def _nodes_that_matter(x: Lattice, y: Lattice, level: float) -> tuple[Mask, Mask]:
    """Return the columns and rows that the region can reach, so that long tails cost nothing.

    Some columns and rows cross in cells that hold level + spare of the mass. Those of the cells
    that are below spare / cells hold less than the spare, so the contour is at least that high.
    And no cell is higher than its column's mass times the peak of the other axis' kernel.
    """
    spare = (1 - level) / 2
    floor = spare / (x.count_holding(1 - spare / 2) * y.count_holding(1 - spare / 2))
    return _widen(x.mass * y.kernel.max() >= floor, 1), _widen(y.mass * x.kernel.max() >= floor, 1)


def _mass_at(x: Lattice, y: Lattice, wanted_x: Mask, wanted_y: Mask) -> Floats:
    """Return the estimate's mass in each cell of the wanted columns and rows."""
    smooth_x, column = x.smoother(wanted_x)
    smooth_y, row = y.smoother(wanted_y)
    shape = smooth_x.shape[1], smooth_y.shape[1]
    sides_y = (row[y.below], 1 - y.upper_share), (row[y.below + 1], y.upper_share)
    counts = np.zeros(shape[0] * shape[1])
    for node, share_x in (x.below, 1 - x.upper_share), (x.below + 1, x.upper_share):
        start = column[node] * shape[1]
        for offset, share_y in sides_y:
            counts += np.bincount(start + offset, share_x * share_y, len(counts))
    return smooth_x @ counts.reshape(shape) @ smooth_y.T / len(x.below)


def _threshold(mass: Floats, level: float) -> float:
    """Return the height above which the cells hold `level` of the mass."""
    heights = np.sort(mass[mass > 0])[::-1]
    height = np.interp(level, np.cumsum(heights) - heights / 2, heights)
    # However small the level, something is left around the mode.
    return float(min(height, 0.999 * heights[0]))
