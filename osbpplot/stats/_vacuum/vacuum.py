"""The vacuum hull: a concave outline, shrunk onto the points like a vacuum bag."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, check_flag, check_number, is_number
from ..._core.types import XY, Floats, Keywords, Mask, Rows
from ..._core.warnings import warn
from .._base.flat import FLAT_MESSAGE, bounds, is_flat
from .._base.result import Result, shape_covers
from .._numeric.points import distinct_points, neighbour_tree
from .._numeric.units import should_standardize
from .._numeric.univariate import share_count
from .._numeric.weights import value_after
from .clumps import clump_labels, density_rank
from .plane import Plane, spans
from .smooth import outline, pole, without_holes
from .wrap import Wrapping

Standardize = bool | Literal["auto"] | XY

# The default pad, which sets only the look, is this share of the spacing along the outline,
_PAD_PER_SPACING = 0.35
# but at most this share of the shape's extent,
_MOST_PAD = 0.07
# and at least this share. A lone point has no extent, so that of all the data is used.
_LEAST_PAD = 0.015
# The groups of a geographic fit have no common plane, so this many metres stand in for that extent.
_METRES = 5000.0
# Beyond these sizes of a coordinate, areas could overflow or underflow.
_LARGEST = 1e100
_SMALLEST = 1e-80


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VacuumResult(Result):
    """A vacuum hull, as returned by `vacuum`.

    Attributes
    ----------
    points : ndarray of shape (n, 2)
        The fitted points, in the order given.
    hull : shapely.Polygon or shapely.MultiPolygon
        The raw hull, whose vertices are data points. It has no holes, and several parts only
        with ``split=True``.
    outer : shapely.Polygon or shapely.MultiPolygon
        The padded and smoothed outline around `hull`.
    inner : None
        The method has no inner shape.
    center : tuple of float
        Where a tag stands: the point deepest inside the largest part of `outer`.
    pad : float
        The distance from `hull` to `outer`, in the units of x.
    outliers : ndarray of bool
        True for each point beyond `outer`. Only `coverage` and `min_size` leave any out.
    degenerate : bool
        True if the points span no area. `hull` and `outer` are then the same disc or capsule.
    """

    hull: BaseGeometry
    pad: float
    _scale: XY | None = None

    _headline: ClassVar[tuple[str, ...]] = ("area",)

    def _basis(self) -> Floats:
        return np.diag(self._scale or _scale(self.points, "auto"))

    def to_row(self) -> dict[str, Any]:
        planar = self.planar
        return {
            "hull_area": float(planar.hull.area),
            "parts": int(shapely.get_num_geometries(planar.outer)),
        }


def _scale(points: Floats, standardize: Any) -> XY:
    """Return the lengths along x and y that count as equal; they also give the data's extent."""
    sides = standardize if isinstance(standardize, tuple | list | np.ndarray) else ()
    if len(sides) == 2 and all(is_number(side) and side > 0 for side in sides):
        return float(sides[0]), float(sides[1])
    is_auto = isinstance(standardize, str) and standardize == "auto"
    if not is_auto and not isinstance(standardize, bool | np.bool_):
        raise ValueError(
            "`standardize` must be 'auto', True, False or a pair of numbers above 0, "
            f"not {standardize!r}."
        )
    corners = np.array(bounds(points))
    magnitude = float(np.abs(corners).max())
    if magnitude > _LARGEST:
        raise ValueError(f"`points` holds {magnitude:g}, which is too large to measure areas.")
    span, rounding = spans(*corners)
    # A range of which about a hundredth or more is rounding error must not be magnified.
    if (span > 128 * rounding).all() and should_standardize(standardize, corners):
        return float(span[0]), float(span[1])
    # Points that are all equal have no range, so their distance from 0 stands in, or else 1.
    extent = float(span.max() or (magnitude if magnitude > _SMALLEST else 1))
    return extent, extent


def common_scale(points: Floats | None, options: Keywords) -> Keywords:
    """Give all groups one scaling of x and y, so that their pads and curves look alike."""
    standardize = options["standardize"]
    if points is None:
        plain = isinstance(standardize, str | bool) and standardize in ("auto", False)
        return options | {"standardize": (_METRES, _METRES)} if plain else options
    return options | {"standardize": _scale(points, standardize)} if len(points) else options


def vacuum(
    points: ArrayLike,
    *,
    min_length: float | None = None,
    stretch: float = 3.0,
    max_iter: int | None = None,
    pad: float | None = None,
    smooth: bool = True,
    coverage: float = 1.0,
    split: bool = False,
    min_size: int = 1,
    standardize: Standardize = "auto",
) -> VacuumResult:
    """Shrink-wrap points in a concave outline.

    The edges of the convex hull are pushed inward until they rest on points. The polygon this
    gives is then padded and its corners are rounded.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    min_length : float, optional
        Edges no longer than this stay where they are, so a smaller value follows finer detail.
        In the units of x. By default each edge has its own, from the spacing of the points at
        its ends.
    stretch : float, default 3
        How far an edge gives way: its midpoint moves up to ``stretch * length**2 / min_length``.
        0 keeps the convex hull.
    max_iter : int, optional
        The most rounds of pushing; in a round each edge moves once. By default, until no edge
        can move.
    pad : float, optional
        The distance from the raw hull to the outline, in the units of x. By default it follows
        the points' spacing, and is 0 with ``smooth=False``.
    smooth : bool, default True
        Whether to round the outline's corners.
    coverage : float, default 1
        The share of the points to wrap, densest first. Those of the rest that lie beyond the
        outline are outliers.
    split : bool, default False
        Whether each separate clump of points gets a shape of its own.
    min_size : int, default 1
        Clumps of fewer points are strays: they are left out, and are outliers if they lie beyond
        the outline. The largest clump always stays. Without `split`, the others share one shape.
    standardize : "auto", bool or pair of float, default "auto"
        True scales x and y by their ranges first, for axes in different units. "auto" does so
        if the ranges differ more than threefold. A pair gives the lengths along x and y that
        count as equal. In `op.fit` and `op.vacuumhull` the ranges are those of all groups.

    Returns
    -------
    VacuumResult
        The raw `hull` and the smoothed `outer`.

    Warns
    -----
    DataWarning
        If the points span no area. They get a disc or a capsule.

    Examples
    --------
    >>> corner = [(x, y) for x in range(30) for y in range(30) if min(x, y) < 6]
    >>> vacuum(corner).contains([(3, 20), (15, 15)]).tolist()
    [True, False]
    """
    if min_length is not None:
        check_number("min_length", min_length, above=0)
    check_number("stretch", stretch, at_least=0)
    if max_iter is not None:
        check_number("max_iter", max_iter, at_least=0, whole=True)
    if pad is not None:
        check_number("pad", pad, at_least=0)
    check_flag("smooth", smooth)
    check_number("coverage", coverage, above=0, at_most=1)
    check_flag("split", split)
    check_number("min_size", min_size, at_least=1, whole=True)
    points = as_points(points)
    scale = _scale(points, standardize)

    distinct, clumps = _points_to_wrap(points, scale, coverage, split, min_size)
    plane = Plane.around(distinct, scale)
    unit = float(plane.unit[0])
    flat = is_flat(distinct)
    if flat:
        warn(FLAT_MESSAGE)

    # From here on, lengths are in the units of the plane.
    length = None if min_length is None else min_length / unit
    wrapped = [_wrap(clump, plane, length, stretch, max_iter) for clump in clumps]
    cores, pads = zip(*wrapped, strict=True)
    # A clump that is a lone point suggests no pad.
    suggested = [each for each in pads if each]
    natural = max(float(statistics.median(suggested or [0])), _LEAST_PAD)
    default = natural if smooth else 0.0
    margin = default if pad is None else pad / unit
    if flat and not margin:
        margin = natural
    hull, outer = _padded(cores, plane, margin, natural, smooth)

    wraps_all = coverage == 1 and min_size == 1
    outliers = np.zeros(len(points), dtype=bool) if wraps_all else ~shape_covers(outer, points)
    x, y = plane.inverse(pole(shapely.transform(_largest(outer), plane.forward))).tolist()
    return VacuumResult(
        points=points,
        center=(x, y),
        inner=None,
        outer=outer,
        outliers=outliers,
        degenerate=flat,
        hull=hull,
        pad=margin * unit,
        _scale=scale,
    )


def _points_to_wrap(
    points: Floats, scale: XY, coverage: float, split: bool, min_size: int
) -> tuple[Floats, list[Floats]]:
    """Return the distinct points that are wrapped: all together, and those of each shape."""
    distinct, counts = distinct_points(points)
    if coverage < 1:
        dense = _densest(distinct, counts, Plane.around(distinct, scale), coverage)
        distinct, counts = distinct[dense], counts[dense]
    if not (split or min_size > 1) or is_flat(distinct):
        return distinct, [distinct]
    labels = clump_labels(distinct, Plane.around(distinct, scale))
    sizes = np.bincount(labels, counts)
    # The largest clump stays, however small it is.
    stays = sizes >= min(min_size, sizes.max())
    wrapped = distinct[stays[labels]]
    # The points of each label, still in order of x and y.
    clumps = np.split(distinct[labels.argsort(kind="stable")], np.bincount(labels).cumsum())
    return wrapped, [clumps[label] for label in np.flatnonzero(stays)] if split else [wrapped]


def _padded(
    cores: Sequence[BaseGeometry], plane: Plane, margin: float, natural: float, smooth: bool
) -> tuple[BaseGeometry, BaseGeometry]:
    """Return the union of the raw hulls, and that of their outlines."""
    hulls = []
    outers = []
    for core in cores:
        if core.geom_type == "Polygon":
            outers.append(outline(core, plane, margin, smooth))
            hulls.append(core)
        else:
            # A point or a line always gets a rounded pad, which then serves as its hull too.
            outers.append(outline(core, plane, margin or natural, smooth=True))
            hulls.append(outers[-1])
    return _merged(hulls), _merged(outers)


def _wrap(
    points: Floats, plane: Plane, min_length: float | None, stretch: float, max_iter: int | None
) -> tuple[BaseGeometry, float]:
    """Return the raw hull of distinct points, a line if they are flat, and the pad to suit it."""
    low, high = bounds(points)
    sides = (high - low) / plane.unit
    if sides.max() <= plane.noise:
        return shapely.multipoints(points), 0.0
    if is_flat(points):
        order = points[:, sides.argmax()].argsort(kind="stable")
        return shapely.linestrings(points[order]), _MOST_PAD * sides.max()
    wrapping = Wrapping(points, plane)
    wrapping.shrink(min_length, stretch, max_iter)
    return wrapping.polygon(), min(_PAD_PER_SPACING * wrapping.spacing(), _MOST_PAD * sides.max())


def _densest(distinct: Floats, counts: Rows, plane: Plane, coverage: float) -> Mask:
    """Mark where the `coverage` share of points with the nearest neighbours lie, with any ties."""
    located = plane.forward(distinct)
    n = int(counts.sum())
    rank = density_rank(n)
    # Equal points count as each other's neighbours, but only the first few of them can matter.
    copies = located.repeat(np.minimum(counts, rank + 1), axis=0)
    spacing = neighbour_tree(copies).query(located, [rank + 1])[0][:, 0]
    return spacing <= value_after(spacing, counts, share_count(coverage, n) - 1) + 4 * plane.noise


def _merged(shapes: list[BaseGeometry]) -> BaseGeometry:
    return shapes[0] if len(shapes) == 1 else without_holes(shapely.union_all(shapes))


def _largest(shape: BaseGeometry) -> shapely.Polygon:
    """Return the largest part; of equal ones, the leftmost and then the lowest."""
    parts = shapely.get_parts(shape)
    areas = shapely.area(parts)
    return min(parts[areas >= (1 - 1e-6) * areas.max()], key=lambda part: part.bounds)
