"""How the shapes of many groups overlap."""

from collections.abc import Mapping
from typing import Literal, get_args

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._core.checks import check_choice, is_number
from .._core.types import Floats
from ..stats._base.interface import coverages
from ..stats._base.result import Result
from ._geographic import cut_at_antimeridian
from ._record import Fitted

Part = Literal["outer", "inner"] | float
Measure = Literal["iou", "area", "share"]

# A coverage may be given to three decimals: 0.393 finds the ring of 1 SD, which holds 0.39347.
_COVERAGE_ROUNDING = 5e-4


def overlap_matrix(fitted: Fitted, part: Part, measure: Measure) -> Floats:
    """Compare one part of every pair of results."""
    if not is_number(part) and not (isinstance(part, str) and part in ("outer", "inner")):
        raise ValueError(f"`part` must be 'outer', 'inner' or a ring's coverage, not {part!r}.")
    check_choice("measure", measure, get_args(Measure))
    results = fitted.results.values()
    asked = fitted.coverage
    shapes = np.array([_shape(result.planar, part, asked) for result in results], dtype=object)
    true_areas = shapely.area(shapes)
    if fitted.geographic:
        shapes[:] = [_equal_area(_shape(result, part, asked)) for result in results]
    areas = shapely.area(shapes)
    # Intersect each pair once, and only if their bounding boxes meet.
    row, column = shapely.STRtree(shapes).query(shapes)
    pairs = (row < column) & (areas[row] > 0) & (areas[column] > 0)
    row, column = row[pairs], column[pairs]
    smaller = np.where(areas[row] < areas[column], row, column)
    shared = shapely.area(shapely.intersection(shapes[row], shapes[column]))
    shared = np.minimum(shared, areas[smaller])  # rounding must not give a share above 1
    union = areas[row] + areas[column] - shared
    matrix = np.diag(true_areas) if measure == "area" else np.eye(len(shapes))
    for own, other in ((row, column), (column, row)):
        measures = {
            "iou": np.minimum(shared / union, 1),
            # The map of the world is not in m², so convert through the smaller shape's true area.
            "area": shared / areas[smaller] * true_areas[smaller],
            "share": shared / areas[own],
        }
        matrix[own, other] = measures[measure]
    return matrix


def _shape(result: Result, part: Part, asked: Mapping[str, float]) -> BaseGeometry:
    """Return a part by its name or its coverage; `asked` has the coverages that options set."""
    if isinstance(part, str):
        if (shape := getattr(result, part)) is None:
            raise ValueError('This method has no inner shape: `part` must be "outer".')
        return shape
    shapes = result.shapes()
    shares = {**asked, **coverages(result)}
    rings = {shares[name]: shapes[name] for name in reversed(shapes) if name in shares}
    nearest = min(rings, key=lambda coverage: abs(coverage - part), default=np.inf)
    if abs(nearest - part) > _COVERAGE_ROUNDING:
        listed = ", ".join(f"{coverage:.4g}" for coverage in sorted(rings))
        raise ValueError(
            f"`part={part!r}` is not the coverage of a ring"
            + (f": those of the fit are {listed}." if rings else '. Use "outer" or "inner".')
        )
    return rings[nearest]


def _equal_area(geometry: BaseGeometry) -> BaseGeometry:
    """Put a shape on one equal-area map of the world, since each group has its own plane."""
    cylindrical = shapely.transform(
        cut_at_antimeridian(geometry), lambda p: np.c_[p[:, 0], np.sin(np.radians(p[:, 1]))]
    )
    return shapely.make_valid(cylindrical)
