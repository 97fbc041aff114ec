"""Weighted means and covariances that stay accurate for very thin clouds."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.types import XY, Floats


class Covariance(NamedTuple):
    """A covariance about a centre, by its lower Cholesky factor `root`."""

    center: Floats
    root: Floats

    @property
    def area(self) -> float:
        """The area of its ellipse at one standard deviation, over π."""
        return self.root[0, 0] * self.root[1, 1]

    @property
    def spans_area(self) -> bool:
        """Whether it is further from singular than rounding could make it."""
        center, root = self
        # A mean of many values is right to about 14 digits.
        return bool(root[0, 0] > 1e-14 * abs(center[0]) and root[1, 1] > self.noise_across)

    @property
    def noise_across(self) -> float:
        """A bound on the rounding error in y's spread about its regression line on x."""
        (x, y), ((along, _), (shear, _)) = self
        return 1e-14 * (abs(y) + abs(shear / along * x)) + 1e-12 * abs(shear)

    def unwhiten(self, places: Floats) -> Floats:
        """Undo `whiten`, for one place or an (n, 2) array of them."""
        return self.center + places @ self.root.T


def moments(columns: Floats, weights: Floats | None = None) -> Covariance:
    """Return the mean and covariance of a (2, n) array.

    The divisor is the sum of the weights. The spread across the cloud is measured on residuals,
    since a difference of second moments would lose half its digits.
    """
    total = columns.shape[1] if weights is None else weights.sum()
    mean = np.average(columns, axis=1, weights=weights)
    x, y = np.subtract(columns, mean[:, None], order="C")

    def mean_product(first: Floats, second: Floats) -> float:
        return (first if weights is None else first * weights) @ second / total

    # Regress y on x, and leave the residuals in y.
    variance = mean_product(x, x)
    slope = mean_product(x, y) / variance if variance > 0 else 0.0
    y -= slope * x
    along, across = math.sqrt(variance), math.sqrt(mean_product(y, y))
    return Covariance(mean, np.array([[along, 0.0], [slope * along, across]]))


def whiten(columns: Floats, center: Floats, root: Floats) -> Floats:
    """Return the points in the plane where the covariance with this factor is the identity."""
    white = np.subtract(columns, center[:, None], order="C")
    white[0] /= root[0, 0]
    white[1] -= root[1, 0] * white[0]
    white[1] /= root[1, 1]
    return white


def squared_distances(columns: Floats, center: Floats, root: Floats) -> Floats:
    """Return the squared Mahalanobis distance of each point."""
    white = whiten(columns, center, root)
    return np.einsum("ij,ij->j", white, white)


def covariance_and_excess(matrix: Floats, noise: float) -> XY:
    """Return the covariance of x and y, and by how much the variance of x exceeds that of y.

    The major axis has the angle atan2(2 · covariance, excess) / 2. Either is 0 if it is within the
    relative error `noise`, so that rounding neither turns a circle nor tips 90° over to −90°.
    """
    (xx, xy), (_, yy) = matrix
    is_correlated = abs(xy) > noise * math.sqrt(xx) * math.sqrt(yy)
    is_unequal = abs(xx - yy) > noise * (xx + yy)
    return xy if is_correlated else 0.0, xx - yy if is_unequal else 0.0


def blocks(n: int, size: int = 8192) -> list[slice]:
    """Cut `n` rows into slices; by default, of a size that stays in the processor's cache."""
    return [slice(start, start + size) for start in range(0, n, size)]
