"""Tukey's half-plane depth, and its regions."""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, as_queries, check_number
from ..._core.progress import shows_progress
from .cloud import Cloud
from .regions import regions_of
from .search import depths


@shows_progress
def depth(
    points: ArrayLike, queries: ArrayLike | None = None, *, progress: bool = True
) -> NDArray[np.int64]:
    """Compute Tukey's half-plane depth, exactly.

    The depth of a place is the least number of `points` in a closed half-plane through it.
    Points that are equal or on one line up to floating-point rounding count as exactly so.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite numbers.
    queries : array-like of shape (m, 2), optional
        The finite places whose depth is wanted. By default, the points themselves.
    progress : bool, default True
        Show a progress bar on stderr if the work takes more than a few seconds.

    Returns
    -------
    ndarray of int, of shape (m,)
        Counts from 0, outside the convex hull, to n. Divide by n for shares.

    See Also
    --------
    depth_region : All places of at least a given depth.

    Examples
    --------
    >>> import osbpplot as op
    >>> op.stats.depth([[0, 0], [2, 0], [2, 2], [0, 2], [1, 1]])
    array([1, 1, 1, 1, 3])
    """
    points = as_points(points)
    if queries is not None:
        queries = as_queries(queries, "queries")
        if not np.isfinite(queries).all():
            raise ValueError("`queries` must be finite, but has NaN or infinity.")
    cloud = Cloud(points)
    places = cloud.frame.forward(points if queries is None else queries)
    distinct, rows = np.unique(places, return_inverse=True)
    return depths(cloud, distinct)[rows]


@shows_progress
def depth_region(points: ArrayLike, k: int, *, progress: bool = True) -> BaseGeometry:
    """Compute the convex region of all places whose half-plane depth is at least `k`, exactly.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite numbers.
    k : int
        The depth, a count of at least 1. Region 1 is the convex hull.
    progress : bool, default True
        Show a progress bar on stderr if the work takes more than a few seconds.

    Returns
    -------
    shapely geometry
        A polygon, a line segment or a point; an empty polygon if no place is that deep.

    See Also
    --------
    depth : The depth of given places.

    Examples
    --------
    >>> import osbpplot as op
    >>> op.stats.depth_region([[0, 0], [2, 0], [2, 2], [0, 2]], 2)
    <POINT (1 1)>
    """
    check_number("k", k, at_least=1, whole=True)
    cloud = Cloud(as_points(points))
    if k > cloud.n:
        return shapely.Polygon()
    return regions_of(cloud).region(int(k)).geometry(cloud)
