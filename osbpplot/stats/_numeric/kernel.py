"""A binned Gaussian kernel estimate along one axis."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._core.types import Floats, Mask, Rows
from .weights import weighted

# With this many, contour heights are within 1.5% of an unbinned estimate's (see test_hdr.py).
_NODES_PER_BANDWIDTH = 4
# Small samples have wide kernels, and need more nodes than that for a smooth outline.
_NODES_PER_SD = 16
# Where the values span more nodes than this, the empty stretches between them get none.
_LONGEST = 100_000
# In squared steps. On a grid that is too coarse, the kernel is in effect a single node.
_LEAST_VARIANCE = 1e-2


class Kernel(NamedTuple):
    """A Gaussian kernel for values with a standard deviation of `spread`.

    It is cut off at `reach` bandwidths; at five it is below 4e-6 of its peak.
    """

    bandwidth: float
    spread: float
    reach: float = 5

    @classmethod
    def by_power(cls, values: Floats, bandwidth_power: float) -> "Kernel":
        """Return the kernel of SD · n ** -bandwidth_power, for values that are not all equal."""
        spread = float(values.std(ddof=1))
        return cls(spread * len(values) ** -bandwidth_power, spread)


class Lattice:
    """Evenly spaced nodes along one axis, each value shared between the two next to it.

    Nodes are laid out from zero in steps that follow the kernel, so nothing depends on units if
    the values are measured from their centre. `mass` is the estimate at each node, where a value
    counts as its weight, or as 1. For each value, `below` is the node just below it, and
    `upper_share` the part of it that goes to the next node up.
    """

    def __init__(
        self, values: Floats, kernel: Kernel, weights: Floats | None = None, coarseness: int = 1
    ) -> None:
        bandwidth, spread, reach = kernel
        step_for_outline = max(bandwidth, spread) / _NODES_PER_SD
        self.step = coarseness * min(bandwidth / _NODES_PER_BANDWIDTH, step_for_outline)
        self.resolved = self.step <= bandwidth

        # Sharing a value between two nodes already blurs it by a variance of 1/6.
        variance = max((bandwidth / self.step) ** 2 - 1 / 6, _LEAST_VARIANCE)
        self.reach = math.ceil(reach * math.sqrt(variance))
        heights = np.exp(-0.5 * np.arange(-self.reach, self.reach + 1) ** 2 / variance)
        self.kernel = heights / heights.sum()
        self.peak = float(self.kernel[self.reach])

        self.upper_share: Floats = values / self.step
        below = np.floor(self.upper_share)
        self.upper_share -= below
        # Enough empty nodes around the values for the estimate to fall to zero.
        self.below, self._steps = _number_nodes(below, margin=self.reach + 3)
        size = len(self._steps)
        upper = weighted(self.upper_share, weights)
        counts = pass_on(*(np.bincount(self.below, part, size) for part in (weights, upper)))
        self.mass: Floats = np.convolve(np.maximum(counts, 0), self.kernel, mode="same")

    def position(self, nodes: Floats | Rows) -> Floats:
        """Return where nodes, or places between them, lie in the units of the values."""
        return np.interp(nodes, np.arange(len(self._steps)), self._steps) * self.step

    def count_leaving(self, spare: float) -> int:
        """Return the least number of nodes that hold all but `spare` of the mass."""
        return max(1, len(self.mass) - int(np.cumsum(np.sort(self.mass)).searchsorted(spare)))

    def smoother(self, wanted: Mask) -> tuple[Floats, Rows]:
        """Return the matrix that takes counts to the estimate at `wanted`, and each node's column.

        A value adds to its node's column and to the next. Nodes out of the kernel's reach share
        one column with the node before them, which is out of reach too. Nodes beyond all values
        share the first and the last column, which stay empty.
        """
        column = widen(wanted, self.reach + 1).cumsum()
        # The lowest value gets column 1. The highest needs two columns, and an empty one follows.
        column -= column[self.below.min()] - 1
        size = column[self.below.max()] + 3
        # Each row of the matrix is the kernel, shifted so that it peaks in its own node's column.
        shifted = sliding_window_view(np.pad(self.kernel, size), size)
        return shifted[size + self.reach - column[wanted]], column.clip(0, size - 1)

    def own_influence(self) -> Floats:
        """Return what each value adds to the estimate at itself, through its two nodes."""
        drop = self.peak - self.kernel[self.reach + 1]
        return self.peak - 2 * drop * self.upper_share * (1 - self.upper_share)

    def influence(self, of: Rows, on: Rows) -> Floats:
        """Return what the values `of` add to the estimate at the values `on`, pair by pair."""
        # Sharing a value between two nodes is the same as interpolating its kernel between them.
        gaps = self.below[of] - self.below[on] + self.upper_share[of]
        nodes = np.arange(-self.reach - 1, self.reach + 2)
        lower, upper = np.interp([gaps, gaps - 1], nodes, np.r_[0, self.kernel, 0])
        return lower + self.upper_share[on] * (upper - lower)


def pass_on(totals: np.ndarray, upper_parts: np.ndarray) -> Floats:
    """Return the counts at the nodes of the first axis, once each has passed a part to the next."""
    counts = totals - upper_parts
    counts[1:] += upper_parts[:-1]
    return counts


def widen(nodes: Mask, by: int) -> Mask:
    """Return the nodes that are at most `by` from one of `nodes`."""
    return np.convolve(nodes, np.ones(2 * by + 1), mode="same") > 0


def _number_nodes(steps: Floats, margin: int) -> tuple[Rows, Floats]:
    """Number the nodes of values that lie whole `steps` from zero, with `margin` nodes around.

    Return each value's node, and how many steps from zero every node lies.
    """
    first, last = steps.min() - margin, steps.max() + margin
    if last - first <= _LONGEST:
        return (steps - first).astype(np.intp), np.arange(first, last + 1)
    # Shorten every empty stretch to two margins, which is all that the kernels can reach.
    taken, which = np.unique(steps, return_inverse=True)
    ends = np.r_[first, taken, last]
    nodes = np.r_[0, np.cumsum(np.clip(np.diff(ends), 1, 2 * margin))].astype(np.intp)
    every = np.arange(nodes[-1] + 1)
    # Each node is placed by its distance from the nearest value, or end.
    nearest = np.searchsorted((nodes[1:] + nodes[:-1]) / 2, every)
    return nodes[1:-1][which], ends[nearest] + (every - nodes[nearest])
