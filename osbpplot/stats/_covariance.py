"""Weighted means and covariances that stay accurate for very thin clouds."""

import math

import numpy as np

from ._checks import Floats


def moments(columns: Floats, weights: Floats | None = None) -> tuple[Floats, Floats]:
    """Return the mean of a (2, n) array and the lower Cholesky factor of its covariance.

    The divisor is the sum of the weights. The spread across the cloud is measured on residuals,
    since a difference of second moments would lose half its digits.
    """
    total = columns.shape[1] if weights is None else weights.sum()

    def weighted(values: Floats) -> Floats:
        return values if weights is None else values * weights

    mean = np.array([weighted(column).sum() for column in columns]) / total
    x, y = columns[0] - mean[0], columns[1] - mean[1]
    weighted_x = weighted(x)
    xx = weighted_x @ x
    slope = weighted_x @ y / xx if xx > 0 else 0.0
    x *= slope
    y -= x
    along, across = math.sqrt(xx / total), math.sqrt(weighted(y) @ y / total)
    return mean, np.array([[along, 0.0], [slope * along, across]])
