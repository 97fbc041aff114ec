"""Location and covariance by Tukey's biweight, which gives far points no weight."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from ..._core.progress import advance, remaining, subtask
from ..._core.types import XY, Floats
from ..._core.warnings import warn
from .covariance import blocks
from .univariate import EPS, MAD_TO_SD

# A 2 × 2 matrix, row by row.
Matrix = Sequence[float]

_IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0)
# A point at the standardized distance E has the weight (1 − E²/36)², so none beyond E = 6.
# A dot product with this takes the two terms of E² to −E²/36.
_SHRINK = np.full(2, -1 / 36)
# On normal data the weights shrink each variance to this share s of the true one. It solves
# s = mean(w·r²/2) / mean(w) for w = (1 − r²/(36 s))², with r² chi-square on 2 degrees of freedom.
_NORMAL_SHRINKAGE = 0.874042753
# The iteration has converged when no weight changes by more than this,
_TOLERANCE = 1e-10
# and gives up after this many rounds. Normal data need about 20.
_MAX_ROUNDS = 500
# Where nearly all points are equal or on a line, the spread stops at this share of its start.
_LEAST_SPREAD = 1e-6
# Points this far out have no weight anyway. Clipping them to it keeps their squares finite.
_FARTHEST = 1e100
# Points are worked on in runs of this many, which stay in the processor's cache. For longer ones
# BLAS would also start threads, which compete with those that fit the groups.
_RUN = 2**15


class Run:
    """Some points, their standardized coordinates `z`, and their weights.

    The rows of `terms` are z1², z1, 1, z2, z2² and z1·z2, so that one product with the weights
    gives all moments, and three adjacent rows give those of one axis. `z`, `squares` and `axes` are
    views of those rows.
    """

    def __init__(self, columns: Floats) -> None:
        self.weights = np.ones(columns.shape[1])
        # With a row of ones, one matrix product both shifts and rotates the points.
        self._points = np.vstack((columns, self.weights))
        self.terms = np.ones((6, columns.shape[1]))
        self.z = self.terms[1:4:2]
        self.squares = self.terms[0:5:4]
        self.axes = (self.z[0], self.terms[:3]), (self.z[1], self.terms[2:5])
        self.standardize(np.eye(2, 3))

    def standardize(self, matrix: Floats) -> None:
        """Set the terms, given the matrix that takes a point's (x, y, 1) to z."""
        np.matmul(matrix, self._points, out=self.z)
        np.square(self.z, out=self.squares)
        np.multiply(self.z[0], self.z[1], out=self.terms[5])


def moment_sums(runs: list[Run]) -> list[float]:
    """Return the weighted sum of each of the terms."""
    return reduce(add, [run.terms.dot(run.weights) for run in runs]).tolist()


class Circles:
    """A measure of distance for standardized points, alike in all directions."""

    def fit(self, runs: list[Run]) -> None:
        """Adapt to the points and their weights."""

    def squares(self, run: Run) -> Floats:
        """Return the two terms, a row for each axis, whose sum is E²."""
        return run.squares


def biweight_covariance(points: Floats) -> tuple[Floats, Floats]:
    """Return a robust location (2,) and covariance (2, 2) of finite points that are not flat.

    The covariance is scaled to be right for normal data, and is always positive definite. If
    nearly all points are equal or on a line, it is tiny or very thin, and follows those points.
    """
    with subtask(0.8 * remaining()):
        location, basis, converged = biweight(points, Circles())
    if not converged:
        warn("The robust covariance did not converge, so its last step is used")
    covariance = basis @ basis.T / _NORMAL_SHRINKAGE
    # Keep the correlation just inside ±1, so that the matrix stays positive definite.
    limit = (1 - 64 * EPS) * np.sqrt(covariance.diagonal()).prod()
    covariance[0, 1] = covariance[1, 0] = np.clip(covariance[0, 1], -limit, limit)
    return location, covariance


def biweight(points: Floats, contours: Circles) -> tuple[Floats, Floats, bool]:
    """Return a location and a basis under the weights (1 − E²/36)², and whether they converged.

    A point is ``location + basis @ z``. z1 and z2 have unit variance, and run along the sum and the
    difference of standardized y and x. The iteration starts from medians and MADs. `contours`
    measures E, and is left fitted to the result.
    """
    origin, basis, white = _robust_start(points)
    runs = [Run(white[:, rows]) for rows in blocks(len(points), _RUN)]
    _reweight(runs, Circles())
    # The 2 × 2 algebra is in plain floats, as numpy's calls would take most of a small fit's time.
    to_data = basis.ravel().tolist()
    # The mean, and a square root of the covariance, in the coordinates of the start.
    mean = (0.0, 0.0)
    root = _IDENTITY
    for _ in range(_MAX_ROUNDS):
        mean, root = _moved(mean, root, moment_sums(runs))
        root = _product(root, diagonal_turn(_product(to_data, root)))
        inverse = _inverse(mean, root)
        for run in runs:
            run.standardize(inverse)
        contours.fit(runs)
        change = _reweight(runs, contours)
        if converged := change <= _TOLERANCE:
            break
        # Each round gains about as many digits as the last, so the digits measure the progress.
        to_do = 1 - math.log(change, _TOLERANCE)
        advance(max(remaining() - to_do, 1 / _MAX_ROUNDS))
    return origin + basis @ mean, basis @ np.reshape(root, (2, 2)), converged


def diagonal_turn(root: Matrix) -> Matrix:
    """Return the rotation that turns a square root of a covariance into `biweight`'s basis."""
    a, b, c, d = root
    x, y = complex(a, b) / math.hypot(a, b), complex(c, d) / math.hypot(c, d)
    # The two diagonals are perpendicular; the longer one has the better known direction.
    diagonal = x + y if (x * y.conjugate()).real >= 0 else (x - y) * 1j
    diagonal /= abs(diagonal)
    return diagonal.real, -diagonal.imag, diagonal.imag, diagonal.real


def _product(left: Matrix, right: Matrix) -> Matrix:
    a, b, c, d = left
    e, f, g, h = right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def _moved(mean: XY, root: Matrix, sums: list[float]) -> tuple[XY, Matrix]:
    """Return the mean and lower Cholesky factor of ``mean + root @ z``, given z's `moment_sums`.

    As z is about standardized, its moments lose no digits however thin the cloud is.
    """
    # The mean and covariance of z.
    xx, x, total, y, yy, xy = sums
    x, y = x / total, y / total
    xx = max(xx / total - x * x, 0.0)
    yy = max(yy / total - y * y, 0.0)
    xy = xy / total - x * y
    # The factor [[along, 0], [mixed, across]] of root @ covariance @ root.T.
    a, b, c, d = root
    along = math.sqrt(max(a * a * xx + 2 * a * b * xy + b * b * yy, 0.0))
    if along > 0:
        mixed = (a * c * xx + (a * d + b * c) * xy + b * d * yy) / along
        # The determinant is `along` times `across`. Taken from its factors, it keeps its digits.
        across = abs(a * d - b * c) * math.sqrt(max(xx * yy - xy * xy, 0.0)) / along
    else:
        mixed = 0.0
        across = math.sqrt(max(c * c * xx + 2 * c * d * xy + d * d * yy, 0.0))
    along = math.hypot(along, _LEAST_SPREAD)
    across = math.hypot(across, _LEAST_SPREAD)
    return (mean[0] + (a * x + b * y), mean[1] + (c * x + d * y)), (along, 0.0, mixed, across)


def _inverse(mean: XY, root: Matrix) -> Floats:
    """Return the matrix that takes (x, y, 1) to z."""
    x, y = mean
    a, b, c, d = root
    return np.array((d, -b, b * y - d * x, -c, a, c * x - a * y)).reshape(2, 3) / (a * d - b * c)


def _reweight(runs: list[Run], contours: Circles) -> float:
    """Update the weights, and return the largest change."""
    change = 0.0
    for run in runs:
        # All steps work in place, which is quicker.
        weights = _SHRINK.dot(contours.squares(run))
        weights += 1
        np.maximum(weights, 0, out=weights)
        weights *= weights
        run.weights -= weights
        steps = np.abs(run.weights, out=run.weights)
        change = max(change, steps.item(steps.argmax()))
        run.weights = weights
    if len(runs) == 1 and np.count_nonzero(weights) < 3:
        # In a tiny sample, too few points to span an area may be left. Start again from all.
        weights[:] = 1
    return change


def _robust_start(points: Floats) -> tuple[Floats, Floats, Floats]:
    """Standardize x and y by median and MAD, then their sum and difference likewise.

    Return the location and the basis, as `biweight` does, and the points' (2, n) coordinates z.
    """
    (x, y), medians, spreads = _standardize(np.ascontiguousarray(points.T))
    noise = 16 * EPS * (1 + np.abs(medians / spreads).sum())
    white, diagonal_medians, diagonal_spreads = _standardize(np.array([y + x, y - x]), noise)
    # This takes the sum and the difference back to the data's x and y.
    back = spreads[:, None] * [[1, -1], [1, 1]] / 2
    location = medians + back @ diagonal_medians
    return location, back * diagonal_spreads, white.clip(-_FARTHEST, _FARTHEST)


def _standardize(rows: Floats, noise: float = 0.0) -> tuple[Floats, Floats, Floats]:
    """Return each row's robust z-scores, median and spread. `noise` is their rounding error."""
    medians = np.median(rows, axis=1)
    centered = rows - medians[:, None]
    deviations = np.abs(centered)
    spreads = MAD_TO_SD * np.median(deviations, axis=1)
    for row, median in enumerate(medians):
        least = max(noise, 4 * EPS * abs(median))
        if spreads[row] <= least:
            # Over half the values are equal: scale the others' typical deviation by their share.
            rest = deviations[row, deviations[row] > least]
            share = len(rest) / rows.shape[1]
            spreads[row] = MAD_TO_SD * np.median(rest) * math.sqrt(share) if len(rest) else least
    return centered / spreads[:, None], medians, spreads
