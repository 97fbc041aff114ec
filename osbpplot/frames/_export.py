"""The shapes of many groups together: how they overlap, and as GeoJSON."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry
from shapely.ops import orient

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


def feature_collection(
    results: Sequence[Result], frame: pd.DataFrame, geographic: bool
) -> dict[str, Any]:
    """Return RFC 7946 GeoJSON, with only values that `json.dumps` takes."""
    features = []
    for result, row in zip(results, frame.itertuples(index=False, name=None), strict=True):
        shape = cut_at_antimeridian(result.outer) if geographic else result.outer
        properties = {str(name): _plain(value) for name, value in zip(frame, row, strict=True)}
        geometry = json.loads(json.dumps(mapping(orient(shape))))
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return {"type": "FeatureCollection", "features": features}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if pd.isna(value):
        return None
    if hasattr(value, "isoformat"):
        return value.isoformat()
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not np.isfinite(value):
        return None
    return value if isinstance(value, str | int | float) else str(value)
