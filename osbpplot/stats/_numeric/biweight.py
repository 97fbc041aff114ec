"""Location and covariance by Tukey's biweight, which gives far points no say."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.progress import advance, part, remaining
from ..._core.types import Floats
from ..._core.warnings import warn
from .covariance import blocks, moments
from .univariate import EPS, MAD_TO_SD

_CUTOFF = 6.0
# On normal data the weights shrink each variance to this share of the true one.
_NORMAL_SHRINKAGE = 0.874042753
_MAX_ROUNDS = 500
_TOLERANCE = 1e-10
# Where nearly all points are equal or on a line, the spread stops at this share of its start.
_LEAST_SPREAD = 1e-6


class Scatter(NamedTuple):
    """A location and a covariance, as the map ``point = location + basis @ z``.

    z1 and z2 have unit variance, and run along the sum and the difference of standardized y and x.
    """

    location: Floats
    basis: Floats


class Circles:
    """A measure of distance for standardized points, alike in all directions."""

    def fit(self, z: Floats, weights: Floats) -> None:
        """Adapt to the (2, n) points and their weights."""

    def squared_distances(self, z: Floats) -> Floats:
        """Return E² for each of the (2, m) points."""
        return z[0] * z[0] + z[1] * z[1]


def biweight_covariance(points: Floats) -> tuple[Floats, Floats]:
    """Return a robust location (2,) and covariance (2, 2) of finite points that are not flat.

    The covariance is scaled to be right for normal data, and is always positive definite. If
    nearly all points are equal or on a line, it is tiny or very thin, and follows those points.
    """
    with part(0.8 * remaining()):
        (location, basis), converged = biweight(points, Circles())
    if not converged:
        warn("The robust covariance did not converge, so its last step is used")
    covariance = basis @ basis.T / _NORMAL_SHRINKAGE
    limit = (1 - 64 * EPS) * np.sqrt(covariance.diagonal()).prod()
    covariance[0, 1] = covariance[1, 0] = np.clip(covariance[0, 1], -limit, limit)
    return location, covariance


def biweight(points: Floats, contours: Circles) -> tuple[Scatter, bool]:
    """Reweight the points by (1 − E²/36)², from medians and MADs on, and say if they settled.

    `contours` measures E. It is left fitted to the returned scatter.
    """
    start, white = _robust_start(points)
    z, weights = white.copy(), np.zeros(len(points))
    _reweight(weights, z, Circles())
    done = 0.0
    for turn in range(1, _MAX_ROUNDS + 1):
        mean, root = moments(white, weights)
        root[[0, 1], [0, 1]] = np.hypot(root.diagonal(), _LEAST_SPREAD)
        root = root @ diagonal_turn(start.basis @ root)
        inverse = np.linalg.inv(root)
        for rows in blocks(len(points)):
            z[:, rows] = inverse @ (white[:, rows] - mean[:, None])
        contours.fit(z, weights)
        change = _reweight(weights, z, contours)
        if converged := change <= _TOLERANCE:
            break
        # Each round gains about as many digits as the last.
        reached = max(done, turn / _MAX_ROUNDS, math.log(change, _TOLERANCE))
        advance(reached - done)
        done = reached
    return Scatter(start.location + start.basis @ mean, start.basis @ root), converged


def diagonal_turn(root: Floats) -> Floats:
    """Return the rotation that turns a square root of a covariance into a `Scatter` basis."""
    x, y = root / np.hypot(root[:, :1], root[:, 1:])
    # The two diagonals are perpendicular; the longer one has the better known direction.
    cos, sin = x + y if x @ y >= 0 else (y[1] - x[1], x[0] - y[0])
    return np.array([[cos, -sin], [sin, cos]]) / math.hypot(cos, sin)


def _reweight(weights: Floats, z: Floats, contours: Circles) -> float:
    """Update the weights in place, and return the largest change."""
    change, counted = 0.0, 0
    for rows in blocks(len(weights)):
        updated = np.square(np.maximum(1 - contours.squared_distances(z[:, rows]) / _CUTOFF**2, 0))
        change = max(change, float(np.abs(updated - weights[rows]).max()))
        counted += int(np.count_nonzero(updated > 0))
        weights[rows] = updated
    if counted < 3:
        # A start from a handful of points can leave too few of them to span an area.
        weights[:] = 1
    return change


def _robust_start(points: Floats) -> tuple[Scatter, Floats]:
    """Standardize x and y by median and MAD, then their sum and difference likewise."""
    x, x_median, x_spread = _standardize(points[:, 0])
    y, y_median, y_spread = _standardize(points[:, 1])
    noise = 16 * EPS * (1 + abs(x_median) / x_spread + abs(y_median) / y_spread)
    total, total_median, total_spread = _standardize(y + x, noise)
    gap, gap_median, gap_spread = _standardize(y - x, noise)
    back = np.array([[x_spread, -x_spread], [y_spread, y_spread]]) / 2
    location = np.array([x_median, y_median]) + back @ [total_median, gap_median]
    # Points this far out have no weight; the limit only keeps their squares finite.
    white = np.clip([total, gap], -1e100, 1e100)
    return Scatter(location, back * [total_spread, gap_spread]), white


def _standardize(values: Floats, noise: float = 0.0) -> tuple[Floats, float, float]:
    """Return robust z-scores, the median and the spread. `noise` is the values' rounding error."""
    median = float(np.median(values))
    centered = values - median
    deviations = np.abs(centered)
    noise = max(noise, 4 * EPS * abs(median))
    spread = MAD_TO_SD * float(np.median(deviations))
    if spread <= noise:
        # Over half the values are equal: scale the typical deviation of the rest by their share.
        rest = deviations[deviations > noise]
        share = len(rest) / len(values)
        spread = MAD_TO_SD * float(np.median(rest)) * math.sqrt(share) if len(rest) else noise
    return centered / spread, median, spread
