"""The shapes of many groups together: how they overlap."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._core.types import Floats
from ..stats._base.result import Result
from ._geographic import cut_at_antimeridian


def overlap_matrix(results: Sequence[Result], part: str, geographic: bool) -> Floats:
    """Return the intersection over union of one part of every pair of results."""
    if any(getattr(result, part) is None for result in results):
        raise ValueError('This method has no inner shape: `part` must be "outer".')
    shapes = np.empty(len(results), dtype=object)
    shapes[:] = [
        _equal_area(getattr(result, part)) if geographic else getattr(result.planar, part)
        for result in results
    ]
    areas = shapely.area(shapes)
    first, second = shapely.STRtree(shapes).query(shapes)
    pairs = (first < second) & (areas[first] > 0) & (areas[second] > 0)
    first, second = first[pairs], second[pairs]
    shared = shapely.area(shapely.intersection(shapes[first], shapes[second]))
    matrix = np.eye(len(shapes))
    matrix[first, second] = matrix[second, first] = shared / (areas[first] + areas[second] - shared)
    return np.minimum(matrix, 1)


def _equal_area(geometry: BaseGeometry) -> BaseGeometry:
    """Put a shape on one equal-area map of the world, since each group has its own plane."""
    cylindrical = shapely.transform(
        cut_at_antimeridian(geometry), lambda p: np.c_[p[:, 0], np.sin(np.radians(p[:, 1]))]
    )
    return shapely.make_valid(cylindrical)
