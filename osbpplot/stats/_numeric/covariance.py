"""Weighted means and covariances that stay accurate for very thin clouds."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.types import Floats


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
    n = columns.shape[1]
    total = n if weights is None else weights.sum()

    def weighted(values: Floats, rows: slice) -> Floats:
        return values if weights is None else values * weights[rows]

    mean = np.average(columns, axis=1, weights=weights)
    xx = xy = unexplained = 0.0
    for rows in blocks(n):
        x, y = columns[:, rows] - mean[:, None]
        weighted_x = weighted(x, rows)
        xx += weighted_x @ x
        xy += weighted_x @ y
    # Regress y on x, and sum the squared residuals.
    slope = xy / xx if xx > 0 else 0.0
    for rows in blocks(n):
        x, y = columns[:, rows] - mean[:, None]
        y -= slope * x
        unexplained += weighted(y, rows) @ y
    along, across = math.sqrt(xx / total), math.sqrt(unexplained / total)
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


def blocks(n: int, size: int = 8192) -> list[slice]:
    """Cut `n` rows into slices; by default, of a size that stays in the processor's cache."""
    return [slice(start, start + size) for start in range(0, n, size)]
