"""Straight, nearly empty corridors through a cloud, such as lie between separate modes.

The points are whitened and projected onto many directions. A corridor shows as a valley in the
histogram of one of those projections. The constants were chosen with benchmarks/hdr_modes.py.
"""

import numpy as np
from scipy.ndimage import convolve1d

from ..._core.types import Floats, Mask
from .._numeric.covariance import whiten
from .._numeric.points import distinct_rows
from .._numeric.weights import WeightedPoints

# Directions over half a turn. With these, a corridor between up to ten modes in a row stays open.
_ANGLES = np.linspace(0, np.pi, 32, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
# In standard deviations: the width of a bin, and how far the bins reach from the mean.
_BIN = 0.05
_REACH = 8
_BINS = round(2 * _REACH / _BIN) + 1
# Points are counted in a moving window of so many bins.
_WINDOW = 5
# Weights over about two standard deviations. Their number is odd, so that they shift nothing.
_SMOOTHING = np.hanning(41)
# A valley is where the count is this many times lower than the peaks on both sides.
_VALLEY_DEPTH = 6


def side_of_corridor(cloud: WeightedPoints, fewest: float) -> Mask | None:
    """Say which points lie on one side of the emptiest corridor, if there is one.

    The valleys of a direction must lack `fewest` points.
    """
    if not cloud.covariance.spans_area:
        return None
    histograms = _histograms(cloud)
    # Nearly every cloud stops here, which spares it the sorting below.
    if _missing_points(histograms).sum(axis=1).max() < fewest:
        return None

    # Repeats of a point are no further evidence.
    distinct, _ = distinct_rows(cloud.columns.T)
    missing = _missing_points(histograms * (len(distinct) / len(cloud)))
    # In standard deviations: the step of the rounding, as seen from each direction.
    normals = _DIRECTIONS @ np.linalg.inv(cloud.covariance.root)
    steps = np.abs(normals) @ [_gap_beside_ties(values) for values in cloud.columns]
    # A gap between rounded values is no corridor, and shows if it is wider than the window.
    evidence = np.where(steps > _WINDOW * _BIN, 0, missing.sum(axis=1))
    best = evidence.argmax()
    if evidence[best] < fewest:
        return None
    # Smoothing puts the cut in the middle of a valley with a level floor.
    middle = np.convolve(missing[best], _SMOOTHING, "same")
    cut = np.argmax(middle * (missing[best] > 0)) * _BIN - _REACH
    side = _DIRECTIONS[best] @ whiten(cloud.columns, *cloud.covariance) < cut
    return side if 0 < side.sum() < len(side) else None


def _histograms(cloud: WeightedPoints) -> Floats:
    """Return, for each direction, the number of points in a window around each bin."""
    # Count the points in square cells first, so that only the cells need to be projected.
    center, root = cloud.covariance
    x, y = _bin_numbers(whiten(cloud.columns, center, _BIN * root))
    totals = np.bincount(x * _BINS + y, cloud.weights)
    cells = np.flatnonzero(totals > 0)
    counts = totals[cells] * (cloud.size / cloud.total)
    centers = np.array(np.divmod(cells, _BINS), dtype=float) - _BINS // 2
    histograms = [np.bincount(bins, counts, _BINS) for bins in _bin_numbers(_DIRECTIONS @ centers)]
    return convolve1d(histograms, np.ones(_WINDOW), mode="constant")


def _bin_numbers(places: Floats) -> np.ndarray:
    """Return the bin of each place, given in bin widths from the mean. `places` is overwritten."""
    places += _BINS / 2
    return places.clip(0, _BINS - 1, out=places).astype(np.int32)


def _missing_points(histograms: Floats) -> Floats:
    """Return how many points each bin of a valley lacks, against the lower of its two peaks."""
    left = np.maximum.accumulate(histograms, axis=1)
    right = np.maximum.accumulate(histograms[:, ::-1], axis=1)[:, ::-1]
    # One is taken off, as a single far point is no peak.
    peak = np.minimum(left, right) - 1
    # Each point is counted in all the windows that cover it, hence the divisor.
    return np.maximum(peak - _VALLEY_DEPTH * histograms, 0) / _WINDOW


def _gap_beside_ties(values: Floats) -> float:
    """Return the mean gap from a repeated value to the nearest other; single values count as 0."""
    distinct, counts = np.unique(values, return_counts=True)
    gaps = np.diff(distinct, prepend=-np.inf, append=np.inf)
    return float(np.minimum(gaps[:-1], gaps[1:]) @ (counts * (counts > 1))) / len(values)
