"""Marginal distributions of several groups, as curves on one scale: a group's share per bin.

Values may come in any order. If each group is sorted, the stable sorts here cost next to nothing.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..._core.types import Floats
from .bins import even_edges, histogram
from .kernel import Kernel, Lattice
from .univariate import EPS

# Fewer bins show no shape, and more are too fine for the narrow margin of a plot.
_FEWEST_BINS = 4
_MOST_BINS = 40
# A density's tails are drawn until they fall to this share of its peak.
_FAINTEST = 5e-3


def common_edges(groups: Sequence[Floats]) -> Floats:
    """Return equal bins over the values of all groups, of a width that suits a typical group."""
    ordered = np.sort(np.concatenate(groups), kind="stable")
    # Scott's rule for frequency polygons, 2.15 SD · n^(−1/5), is wider than that for histograms.
    width = float(np.median([2.15 * group.std() * len(group) ** -0.2 for group in groups]))
    count = (ordered[-1] - ordered[0]) / width if width > 0 else _MOST_BINS
    return even_edges(ordered, math.ceil(np.clip(count, _FEWEST_BINS, _MOST_BINS)), snap=True)


def frequency_polygon(values: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """Return mid-bins and relative frequencies, closed by an empty bin at each end."""
    counts, _ = histogram(np.sort(values, kind="stable"), edges)
    shares = np.r_[0, np.trim_zeros(counts), 0] / len(values)
    bins = np.argmax(counts > 0) - 1 + np.arange(len(shares))
    return edges[0] + (bins + 0.5) * (edges[1] - edges[0]), shares


def density_curve(values: Floats, edges: Floats, bandwidth_power: float) -> tuple[Floats, Floats]:
    """Return a kernel estimate times the bins' width, which frees it of the values' units."""
    width = edges[1] - edges[0]
    if np.ptp(values) <= 8 * EPS * np.abs(values).max():
        # Equal values have no bandwidth, and get the spike of a frequency polygon.
        return values.min() + width * np.array([-1.0, 0, 1]), np.array([0.0, 1, 0])
    mean = values.mean()
    offsets = values - mean
    lattice = Lattice(offsets, Kernel.by_power(offsets, bandwidth_power))
    first, last = np.flatnonzero(lattice.mass >= _FAINTEST * lattice.mass.max())[[0, -1]]
    nodes = np.arange(first, last + 1)
    shares = lattice.mass[nodes] / len(values)
    return mean + lattice.position(nodes), shares * (width / lattice.step)
