"""The ellipse of least area around points."""

import math

import numpy as np
import shapely

from ..._core.types import Floats
from .._numeric.convex import convex_hull
from .._numeric.covariance import moments, squared_distances, whiten

# The search stops when no corner's squared distance exceeds the ellipse's by this much.
_TOLERANCE = 1e-10
# The search is this long only if nearly all corners lie on one ellipse. Stopping there leaves the
# area within 1e-4 of the least.
_MOST_STEPS = 5000


def least_ellipse(points: Floats) -> tuple[Floats, Floats]:
    """Return the centre and a Cholesky factor, such that the ellipse is at distance √2.

    It is the ellipse of the weighting of the hull's corners that has the greatest covariance
    determinant. Each step moves weight to the farthest corner, or away from the nearest that has
    any (Todd and Yildirim, 2007). The points must span an area.
    """
    hull = shapely.get_coordinates(convex_hull(points))[:-1]
    corners = np.subtract(hull.T, hull[0, :, None], order="C")
    # With a third coordinate of 1, one matrix of second moments holds both mean and covariance.
    lifted = np.vstack([whiten(corners, *moments(corners)), np.ones(len(hull))])
    # Start with weight on the extreme corners in four directions only: most corners end with none,
    # and taking a corner's weight away costs a step.
    spans = np.array([[1, 0], [0, 1], [1, 1], [1, -1]]) @ lifted[:2]
    extremes = np.r_[spans.argmin(axis=1), spans.argmax(axis=1)]
    weights = np.bincount(extremes, minlength=len(hull)) / len(extremes)
    for _ in range(_MOST_STEPS):
        inverse = np.linalg.inv((lifted * weights) @ lifted.T)
        # Each corner's squared Mahalanobis distance plus 1, which is 3 on the ellipse.
        reach = (inverse @ lifted * lifted).sum(axis=0)
        far = reach.argmax()
        near = np.where(weights > 0, reach, np.inf).argmin()
        if reach[far] - 3 < _TOLERANCE:
            break
        corner = far if reach[far] - 3 >= 3 - reach[near] else near
        # Take the step that raises the determinant most, but no more weight than the corner has.
        emptying = -weights[corner] / (1 - weights[corner])
        step = max((reach[corner] - 3) / (3 * max(reach[corner] - 1, _TOLERANCE)), emptying)
        weights *= 1 - step
        weights[corner] = 0 if step == emptying else weights[corner] + step
    center, root = moments(corners, weights)
    return hull[0] + center, root * math.sqrt(squared_distances(corners, center, root).max() / 2)
