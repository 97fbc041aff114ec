"""Local convex hulls (k-LoCoH, or k-NNCH): a home range that may have holes and pieces."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, check_number
from ..._core.progress import advance, shows_progress, subtask
from ..._core.types import Floats, Mask
from ..._core.warnings import warn
from .._base.flat import FLAT_MESSAGE, JITTER, flat_covers, flat_fields, is_flat
from .._base.nested import NestedResult, Sizes, as_sizes, outline_fields
from .._base.result import shape_covers
from .._numeric.covariance import blocks
from .._numeric.distances import mean_of, measured, unit_lengths
from .._numeric.points import distinct_rows
from .._numeric.rectangles import within
from .._numeric.units import Standardize, should_standardize
from .._numeric.univariate import EPS, share_count
from .local_hulls import LocalHulls

# The default k is √n within these limits: fewer neighbours leave chance holes, and the upper
# limit keeps the time proportional to n.
_SMALLEST_DEFAULT_K = 10
_LARGEST_DEFAULT_K = 100
# Neighbours to look up, for all locations together: about four minutes of work.
_MOST_NEIGHBOURS = 10**9
# Hulls that are merged at a time. This bounds the memory, and lets the progress bar move.
_TILE = 16_384


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LoCoHResult(NestedResult):
    """Unions of local convex hulls, as returned by `locoh`.

    `outlines` holds the isopleths, with their holes and pieces, and `areas` their areas.
    `center` is the mean of all points, and may lie outside.

    Attributes
    ----------
    k : int
        The number of locations in each local hull, ties aside.
    """

    k: int
    _standardized: bool = False

    _headline = ("k", "area")

    def _fence_rule(self, points: Floats) -> Mask:
        return _reaches(self.outer, points)

    def _basis(self) -> Floats:
        return np.diag(unit_lengths(self.points, self._standardized))

    def to_row(self) -> dict[str, Any]:
        return {"k": self.k} | super().to_row()


@shows_progress
def locoh(
    points: ArrayLike,
    *,
    k: int | None = None,
    coverage: Sizes = 0.95,
    standardize: Standardize = False,
    progress: bool = True,
) -> LoCoHResult:
    """Fit a home range as the union of the smallest local convex hulls.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    k : int, optional
        Each hull joins a location and its k − 1 nearest distinct locations; at least 3. Larger
        values close gaps and holes. By default, the square root of the number of distinct
        locations, kept between 10 and 100. It is never more than that number. Above 100,
        it is refused if the two multiplied exceed 10⁹.
    coverage : float or sequence of float, default 0.95
        Hulls are added from the smallest up until they cover this share of the points; above 0
        and at most 1. Several values give several isopleths.
    standardize : bool or "auto", default False
        True finds neighbours after dividing x and y by their robust spreads, for axes in different
        units. "auto" does so if their ranges, over all groups, differ more than threefold. Unless
        you pass one of the three, `op.fit` and the plots warn where they differ over 30-fold.
    progress : bool, default True
        Show a progress bar on stderr if the fit will take more than a few seconds.

    Returns
    -------
    LoCoHResult

    Examples
    --------
    >>> square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    >>> fit = locoh(np.vstack([square, square + 10]), k=4)
    >>> len(fit.outer.geoms), fit.area
    (2, 2.0)
    """
    if k is not None:
        check_number("k", k, at_least=3, whole=True)
    shares = as_sizes("coverage", coverage, at_most=1)
    points = as_points(points)
    standardize = should_standardize(standardize, points)

    rows, counts = distinct_rows(points)
    if k is None:
        k = min(max(round(math.sqrt(len(rows))), _SMALLEST_DEFAULT_K), _LARGEST_DEFAULT_K)
    k = min(int(k), len(rows))
    if k > (largest := max(_MOST_NEIGHBOURS // len(rows), _LARGEST_DEFAULT_K)):
        raise ValueError(
            f"`k` is too large: {k:,} neighbours for each of {len(rows):,} locations are beyond "
            f"the limit of {_MOST_NEIGHBOURS:,} in all. Use `k={largest}` or less. For a range "
            'with no gaps, use `mcpplot` or `kind="mcp"`.'
        )
    flat = is_flat(points)
    if flat:
        warn(FLAT_MESSAGE)
        outlines = [flat_fields(points, None)["outer"]] * len(shares)
        inside = flat_covers(outlines[-1], points, points)
    else:
        z, noise = measured(points, standardize)
        sizes = [share_count(share, len(points)) for share in shares]
        # The shares of the progress bar are those of the time; classifying takes the rest.
        with subtask(0.7):
            hulls = LocalHulls(points[rows], counts, z[rows], noise, k)
        # GEOS 3.11 sets floating-point flags here, which numpy would pass on as warnings.
        with subtask(0.25), np.errstate(divide="ignore", invalid="ignore"):
            outlines = _isopleths(hulls, sizes)
        if any(isinstance(outline, shapely.GeometryCollection) for outline in outlines):
            _warn_of_lines(points[rows], standardize)
        inside = _reaches(outlines[-1], points)
    return LoCoHResult(
        points=points,
        center=mean_of(points),
        outliers=~inside,
        degenerate=flat,
        coverage=shares,
        k=k,
        _standardized=standardize,
        _flat_support=points if flat else None,
        **outline_fields(outlines),
    )


def _isopleths(hulls: LocalHulls, sizes: list[int]) -> list[BaseGeometry]:
    """Return the unions of the smallest hulls that cover each of the rising numbers of points."""
    outlines = []
    area = shapely.Polygon()
    flat = hulls.areas == 0
    # Hulls without area are never merged into the polygon, but added as lines.
    merged = flat.copy()
    choices = [hulls.smallest(size) for size in sizes]
    total = int(choices[-1].sum())
    for chosen in choices:
        new = hulls.order[(chosen & ~merged)[hulls.order]]
        merged |= chosen
        tiles = []
        for rows in blocks(len(new), _TILE):
            polygons = hulls.polygons(new[rows])
            tiles.append(_union(polygons, hulls.k))
            advance(len(polygons) / total)
        area = shapely.union_all([area, *tiles]) if tiles else area
        lines = _loose_lines(hulls, chosen & flat, area)
        pieces = [] if area.is_empty else shapely.get_parts(area).tolist()
        outlines.append(shapely.GeometryCollection(pieces + lines) if lines else area)
    return outlines


def _warn_of_lines(sites: Floats, standardized: bool) -> None:
    """Warn that some hulls have no area, with the cures that suit these distinct locations."""
    # The most locations that share one x or one y.
    in_a_line = max(np.unique(column, return_counts=True)[1].max() for column in sites.T)
    cures = [JITTER] if in_a_line > 2 else []
    # On so long a line, the nearest neighbours share it for any usual `k` and in any units.
    if in_a_line < _LARGEST_DEFAULT_K:
        cures.append("raise `k`")
        if not standardized and should_standardize("auto", sites):
            cures.append("use `standardize=True` if x and y are in different units")
    warn("Some neighbourhoods lie on one line, so parts of the home range have no area", *cures)


def _union(polygons: np.ndarray, k: int) -> BaseGeometry:
    """Merge nearby hulls.

    Each spot lies under about k of them. So merge a sparse selection first, discard the hulls that
    it contains, and repeat more densely with the rest. The strides affect only the speed.
    """
    union = shapely.Polygon()
    stride = max(1, k // 4)
    while len(polygons):
        union = shapely.union_all([union, shapely.union_all(polygons[::stride])])
        polygons = np.delete(polygons, np.s_[::stride])
        shapely.prepare(union)
        polygons = polygons[~shapely.contains_properly(union, polygons)]
        stride = max(1, stride // 5)
    return union


def _loose_lines(hulls: LocalHulls, flat: Mask, area: BaseGeometry) -> list[BaseGeometry]:
    """Return some hulls without area as lines, less the segments that `area` covers."""
    if not flat.any():
        return []
    segments = hulls.segments(flat)
    ends = shapely.get_coordinates(segments).reshape(-1, 2, 2)
    # A segment counts as covered if both its ends and its middle are.
    probes = np.vstack([ends[:, 0], ends.mean(axis=1), ends[:, 1]])
    covered = _reaches(area, probes).reshape(3, -1).all(axis=0)
    loose = shapely.MultiLineString(list(segments[~covered]))
    return shapely.get_parts(shapely.line_merge(loose)).tolist()


def _reaches(outline: BaseGeometry, points: Floats) -> Mask:
    """Say which points the outline covers, up to the rounding of the corners where hulls cross."""
    inside = np.zeros(len(points), dtype=bool)
    if outline.is_empty:
        return inside
    corners = np.reshape(outline.bounds, (2, 2))
    # Divide each axis by a power of two near its largest value. That is exact, and lets one
    # tolerance serve x and y.
    unit = np.ldexp(1.0, np.frexp(np.abs(corners).max(axis=0))[1])
    slack = 16 * EPS
    rows = np.flatnonzero(within(points.T, corners.T, slack * unit))
    pieces = shapely.get_parts(shapely.transform(outline, lambda corner: corner / unit))
    solid = shapely.get_dimensions(pieces) == 2
    # GEOS has indexes for polygons and for lines, but none for a mixture.
    for shape in shapely.multipolygons(pieces[solid]), shapely.multilinestrings(pieces[~solid]):
        if shape is not None and not shape.is_empty:
            scaled = points[rows] / unit
            hit = shape_covers(shape, scaled)
            hit[~hit] = shapely.dwithin(shape, shapely.points(scaled[~hit]), slack)
            inside[rows[hit]] = True
            rows = rows[~hit]
    return inside
