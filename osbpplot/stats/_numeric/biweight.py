"""Location and covariance by Tukey's biweight, which gives far points no say."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.progress import advance, part, remaining
from ..._core.types import Floats
from ..._core.warnings import warn
from .univariate import EPS, MAD_TO_SD, median_of

_CUTOFF = 6.0
# On normal data the weights shrink each variance to this share of the true one.
_NORMAL_SHRINKAGE = 0.874042753
_MAX_ROUNDS = 500
_TOLERANCE = 1e-10
# Where nearly all points are equal or on a line, the spread stops at this share of its start.
_LEAST_SPREAD = 1e-6
# Points are worked on in runs of this many, which stay in the processor's cache.
_RUN = 2**15


class Scatter(NamedTuple):
    """A location and a covariance, as the map ``point = location + basis @ z``.

    z1 and z2 have unit variance, and run along the sum and the difference of standardized y and x.
    """

    location: Floats
    basis: Floats


class Circles:
    """A measure of distance for standardized points, alike in all directions."""

    def fit(self, runs: list[tuple[Floats, Floats]]) -> None:
        """Adapt to runs of (2, m) points and their weights."""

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
    # With a row of ones, one matrix product moves the points, and another gives their moments.
    white = np.vstack((white, np.ones(len(points))))
    sources = [white[:, first : first + _RUN] for first in range(0, len(points), _RUN)]
    runs = [(source.copy(), np.zeros(source.shape[1])) for source in sources]
    planar = [(z[:2], weights) for z, weights in runs]
    _, sums = _reweight(runs, Circles())
    mean, root, done = np.zeros(2), np.eye(2), 0.0
    for turn in range(1, _MAX_ROUNDS + 1):
        mean, root = _moved(mean, root, sums)
        root = root @ diagonal_turn(start.basis @ root)
        standardize = _inverse(mean, root)
        for source, (z, _) in zip(sources, planar, strict=True):
            np.matmul(standardize, source, out=z)
        contours.fit(planar)
        change, sums = _reweight(runs, contours)
        if converged := change <= _TOLERANCE:
            break
        # Each round gains about as many digits as the last.
        reached = max(done, turn / _MAX_ROUNDS, math.log(change, _TOLERANCE))
        advance(reached - done)
        done = reached
    return Scatter(start.location + start.basis @ mean, start.basis @ root), converged


def diagonal_turn(root: Floats) -> Floats:
    """Return the rotation that turns a square root of a covariance into a `Scatter` basis."""
    x, y = (complex(*row) / math.hypot(*row) for row in root.tolist())
    # The two diagonals are perpendicular; the longer one has the better known direction.
    diagonal = x + y if (x * y.conjugate()).real >= 0 else (x - y) * 1j
    diagonal /= abs(diagonal)
    return np.array([[diagonal.real, -diagonal.imag], [diagonal.imag, diagonal.real]])


def _moved(mean: Floats, root: Floats, sums: Floats) -> tuple[Floats, Floats]:
    """Return the mean and lower Cholesky factor of ``mean + root @ z``, given z's moments.

    As z is about standardized, its moments lose no digits however thin the cloud is.
    """
    (xx, xy, x), (_, yy, y), _ = (sums / sums[2, 2]).tolist()
    xx, xy, yy = max(xx - x * x, 0.0), xy - x * y, max(yy - y * y, 0.0)
    (a, b), (c, d) = root.tolist()
    along = math.sqrt(max(a * a * xx + 2 * a * b * xy + b * b * yy, 0.0))
    if along > 0:
        mixed = (a * c * xx + (a * d + b * c) * xy + b * d * yy) / along
        across = abs(a * d - b * c) * math.sqrt(max(xx * yy - xy * xy, 0.0)) / along
    else:
        mixed, across = 0.0, math.sqrt(max(c * c * xx + 2 * c * d * xy + d * d * yy, 0.0))
    along, across = math.hypot(along, _LEAST_SPREAD), math.hypot(across, _LEAST_SPREAD)
    return mean + root @ (x, y), np.array([[along, 0.0], [mixed, across]])


def _inverse(mean: Floats, root: Floats) -> Floats:
    """Return the matrix that takes (x, y, 1) to z."""
    (a, b), (c, d) = root.tolist()
    x, y = mean.tolist()
    return np.array([[d, -b, b * y - d * x], [-c, a, c * x - a * y]]) / (a * d - b * c)


def _reweight(runs: list[tuple[Floats, Floats]], contours: Circles) -> tuple[float, Floats]:
    """Update the weights in place. Return the largest change, and the sums of w·z·zᵀ."""
    change, counted, sums = 0.0, 0, np.zeros((3, 3))
    for z, weights in runs:
        updated = np.maximum(1 - contours.squared_distances(z[:2]) / _CUTOFF**2, 0)
        updated *= updated
        weights -= updated
        change = max(change, float(np.abs(weights).max()))
        weights[:] = updated
        counted += int(np.count_nonzero(updated)) if counted < 3 else 0
        sums += (z * weights) @ z.T
    if counted < 3:
        # A start from a handful of points can leave too few of them to span an area.
        for _, weights in runs:
            weights[:] = 1
        sums = np.sum([z @ z.T for z, _ in runs], axis=0)
    return change, sums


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
    median = median_of(values)
    centered = values - median
    deviations = np.abs(centered)
    noise = max(noise, 4 * EPS * abs(median))
    spread = MAD_TO_SD * median_of(deviations)
    if spread <= noise:
        # Over half the values are equal: scale the typical deviation of the rest by their share.
        rest = deviations[deviations > noise]
        share = len(rest) / len(values)
        spread = MAD_TO_SD * median_of(rest) * math.sqrt(share) if len(rest) else noise
    return centered / spread, median, spread
