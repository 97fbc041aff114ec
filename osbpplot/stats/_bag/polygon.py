"""Convex shapes in the cloud's plane, which may shrink to a segment, a point or nothing."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Complexes, Floats, Mask, Rows
from .._numeric.convex import convex_hull, hull_of_ring
from .._numeric.covariance import blocks
from .._numeric.points import as_complex, as_pairs
from .cloud import TURNS, Cloud, Frame
from .table import BLOCK_SIZE

# A half-plane, as its `bearing`, a turn and a limit: the places with (place · turn).real <= limit.
# The turn is the complex conjugate of the outward normal, so that product's real part is a height.
Cut = tuple[float, complex, float]
# The turn of a cut in the first direction of each quarter.
_DIAGONAL_TURNS = (TURNS * (1 + 1j)).tolist()
# The range of `bearing`.
FULL_TURN = 8
# Where lines meet at a sharp angle, their crossing moves by up to this many times their own error.
_SHARPNESS = 64
# Above this dot product of their normals, two edges are too near parallel to have a crossing.
_NEARLY_PARALLEL = 0.99
# A polygon is flat if it is at most this many tolerances wide. Its margins make up nearly three.
_FLAT_WIDTH = 8


def bearing(quarter: Any, t: Any) -> Any:
    """Return a number from 0 to 8 that grows with a direction's angle, by 2 in each quarter."""
    return 2 * quarter + 1 + t


def as_cuts(quarters: Rows, t: Floats, limits: Floats) -> Iterator[Cut]:
    """Return the half-planes up to the heights `limits`, in some directions of some quarters."""
    turns = TURNS[quarters] * (1 - 1j * t)
    # With Python's own numbers, the loop of `Boundary.cut` is several times as fast.
    return zip(bearing(quarters, t).tolist(), turns.tolist(), limits.tolist(), strict=True)


@dataclass(frozen=True)
class Boundary:
    """A polygon that is cut down by half-planes, each moved outward by a margin, the `tolerance`.

    The margin gives a region that is truly a segment or a point some area, so that rounding
    cannot lose it. Edge i lies on `cuts[i]`, which are sorted, and starts at `corners[i]`.
    """

    cuts: list[Cut]
    corners: list[complex]
    tolerance: float

    @classmethod
    def of(cls, cloud: Cloud, limits: list[float]) -> Self:
        """Return a tilted rectangle, from the limits in each quarter's first direction."""
        tolerance = float(cloud.frame.tolerance(max(map(abs, limits))))
        moved = [limit + tolerance for limit in limits]
        if moved[0] + moved[2] < 0 or moved[1] + moved[3] < 0:
            return cls([], [], tolerance)
        cuts = []
        corners = []
        for quarter, turn in enumerate(_DIAGONAL_TURNS):
            cuts.append((bearing(quarter, -1.0), turn, limits[quarter]))
            # A side starts where it meets the side before it.
            corners.append(complex(moved[quarter], -moved[quarter - 1]) / turn)
        return cls(cuts, corners, tolerance)

    @property
    def bearings(self) -> list[float]:
        """The direction that each edge faces."""
        return [cut[0] for cut in self.cuts]

    def __bool__(self) -> bool:
        return bool(self.corners)

    def cut(self, cuts: Iterable[Cut]) -> "Boundary":
        """Return the polygon without what lies beyond the half-planes."""
        if not self:
            return self
        edges, corners = self.cuts[:], self.corners[:]
        bearings = self.bearings
        for cut in cuts:
            facing, turn, limit = cut
            limit += self.tolerance
            # If the highest corner in the cut's direction is within the limit, all are.
            top = bisect(bearings, facing) % len(corners)
            first_beyond = corners[top]
            if (first_beyond * turn).real <= limit:
                continue

            # Delete the edges that lie wholly beyond the limit: those after that corner,
            while ((after := corners[top + 1 - len(corners)]) * turn).real > limit:
                del corners[top], bearings[top], edges[top]
                if not corners:
                    return Boundary([], [], self.tolerance)
                top %= len(corners)
            # and those before it.
            while ((before := corners[top - 1]) * turn).real > limit:
                first_beyond = before
                del corners[top - 1], bearings[top - 1], edges[top - 1]
                top = max(top - 1, 0)

            # The new edge runs between the places where the two crossed edges reach the limit.
            corners[top] = _at_limit(after, corners[top], turn, limit)
            index = bisect(bearings, facing)
            corners.insert(index, _at_limit(before, first_beyond, turn, limit))
            bearings.insert(index, facing)
            edges.insert(index, cut)
        return Boundary(edges, corners, self.tolerance)

    def covers(self, places: Complexes) -> Mask:
        """Say which places are inside or on the boundary."""
        return Convex.through(self.corners, self.tolerance).covers(places)

    @cached_property
    def shape(self) -> "Convex":
        """The region itself, without the margin."""
        if self and (ends := _ends_if_flat(self.corners, self.tolerance)):
            return self._flat_shape(*ends)
        tight = Boundary(self.cuts, self.corners, tolerance=0).cut(self.cuts)
        return Convex.through((tight or self).corners, self.tolerance)

    def _flat_shape(self, first: int, second: int) -> "Convex":
        """Return a region with no area, given the two far corners of its outline.

        Cutting again without the margin could lose all or part of it to rounding.
        """
        moves = np.array([self._move_by_margin(first), self._move_by_margin(second)])
        ends = np.take(self.corners, [first, second]) - moves
        error = max(_SHARPNESS * self.tolerance, float(np.abs(moves).sum()))
        if abs(ends[1] - ends[0]) > 2 * error:
            return Convex(ends, error)
        # The region is one point: the place that comes nearest to lying on all edges.
        _, turns, limits = zip(*self.cuts, strict=True)
        place = np.linalg.lstsq(as_pairs(np.conj(turns)), limits, rcond=None)[0]
        return Convex(place.view(np.complex128), error)

    def _move_by_margin(self, corner: int) -> complex:
        """Return how far the margin has moved a corner."""
        # The outward normals of the edges that meet there.
        before, after = (self.cuts[edge][1].conjugate() for edge in (corner - 1, corner))
        product = before.conjugate() * after
        if product.imag > 0 and product.real < _NEARLY_PARALLEL:
            # The corner has gone to the crossing of the two shifted edges.
            return self.tolerance * 1j * (before - after) / product.imag
        # Between edges that are nearly parallel, it has gone straight outward.
        return self.tolerance / after.conjugate()


def boundary_of(cloud: Cloud, quarters: Rows, t: Floats, limits: Floats) -> Boundary:
    """Intersect half-planes that include the first direction of each quarter, in order."""
    outline = Boundary.of(cloud, limits[t == -1].tolist())
    return outline.cut(as_cuts(quarters, t, limits))


def _at_limit(within: complex, beyond: complex, turn: complex, limit: float) -> complex:
    """Return the place where the edge between two corners crosses the line of a cut."""
    height = (within * turn).real
    share = (limit - height) / ((beyond * turn).real - height)
    return within + (beyond - within) * share


def _farthest(ring: list[complex], origin: complex) -> int:
    # A ring has so few corners that plain Python is quicker than numpy.
    distances = [abs(corner - origin) for corner in ring]
    return distances.index(max(distances))


def _ends_if_flat(ring: list[complex], tolerance: float) -> tuple[int, int] | None:
    """Return the positions of the two far corners of a ring that has next to no width."""
    first = _farthest(ring, ring[0])
    second = _farthest(ring, ring[first])
    across = (ring[second] - ring[first]).conjugate()
    offsets = [((corner - ring[first]) * across).imag for corner in ring]
    is_flat = max(offsets) - min(offsets) <= _FLAT_WIDTH * tolerance * abs(across)
    return (first, second) if is_flat else None


@dataclass(frozen=True, eq=False)
class Convex:
    """A convex polygon, segment, point or empty set, known to within `tolerance`.

    The corners run counter-clockwise.
    """

    corners: Complexes
    tolerance: float

    @classmethod
    def through(cls, ring: list[complex], tolerance: float) -> Self:
        """Return the shape of a convex ring, less the corners that only rounding makes."""
        if not ring:
            return cls(np.empty(0, dtype=np.complex128), tolerance)
        if far := _ends_if_flat(ring, tolerance):
            ends = np.array([ring[far[0]], ring[far[1]]])
            is_point = abs(ends[1] - ends[0]) <= 2 * _SHARPNESS * tolerance
            return cls(ends.mean(keepdims=True) if is_point else ends, _SHARPNESS * tolerance)
        # Start from an extreme corner, which is unlikely to be one of those to drop.
        start = _farthest(ring, ring[0])
        kept = [ring[start]]
        for corner in ring[start + 1 :] + ring[: start + 1]:
            while len(kept) > 1 and _is_straight(kept[-2], kept[-1], corner, tolerance):
                kept.pop()
            kept.append(corner)
        kept.pop()
        if len(kept) > 3 and _is_straight(kept[-1], kept[0], kept[1], tolerance):
            del kept[0]
        return cls(np.array(kept), 2 * tolerance)

    @classmethod
    def around(cls, places: Complexes, frame: Frame) -> Self:
        """Return the convex hull of some places in the plane of `frame`."""
        ring = as_complex(shapely.get_coordinates(convex_hull(as_pairs(places))))
        return cls.through(ring.tolist(), float(frame.tolerance(np.abs(ring).max())))

    def __len__(self) -> int:
        return len(self.corners)

    def centroid(self) -> complex:
        """Return the centre of mass; NaN for an empty shape."""
        if len(self) < 3:
            return complex(self.corners.sum() / len(self))
        # Average the triangles that fan out from the first corner, weighted by their areas.
        spokes = self.corners[1:] - self.corners[0]
        areas = (spokes[:-1].conj() * spokes[1:]).imag
        return complex(self.corners[0] + (spokes[:-1] + spokes[1:]) @ areas / (3 * areas.sum()))

    @cached_property
    def _sides(self) -> tuple[Complexes, Complexes]:
        """The outward unit normal of each side, and a place on it. Flat shapes have four."""
        corners = self.corners
        if len(self) > 2:
            edges = np.concatenate((corners[1:], corners[:1])) - corners
            return -1j * edges / np.abs(edges), corners
        along = corners[-1] - corners[0] if len(self) == 2 else 1
        return np.array([1, 1j, -1, -1j]) * along / abs(along), corners[[-1, -1, 0, 0]]

    def clearance(self, place: complex) -> Floats:
        """Return the distance from a place inside to each side."""
        normals, anchors = self._sides
        return _dot(normals, anchors - place)

    def reach(self, origin: complex, targets: Complexes) -> Floats:
        """Return the distance from `origin` to the boundary on the ray through each target.

        It is given as a multiple of the distance to that target.
        """
        rays = targets - origin
        normals, _ = self._sides
        gaps = np.maximum(self.clearance(origin), 0)
        if gaps.min() > self.tolerance:
            side = self._facing(origin, targets)
            return gaps[side] / _dot(normals[side], rays)
        # The origin is on the boundary, where angles do not tell the side. Try all sides.
        reach = np.full(len(targets), np.inf)
        for normal, gap in zip(normals, gaps, strict=True):
            outward = _dot(normal, rays)
            # A ray along a side through the origin does not leave by that side.
            leaves = outward > (0 if gap > self.tolerance else self.tolerance)
            reach[leaves] = np.minimum(reach[leaves], gap / outward[leaves])
        return reach

    def within_sides(self, places: Complexes) -> Mask:
        """Do as `covers` does, by testing each place against each side. This suits few places."""
        if not len(self):
            return np.zeros(len(places), dtype=bool)
        normals, anchors = self._sides
        return np.all(_dot(normals, places[:, None] - anchors) <= self.tolerance, axis=1)

    def covers(self, places: Complexes) -> Mask:
        """Say which places are inside or on the boundary."""
        if len(places) > BLOCK_SIZE:  # all at once would take several times their memory
            return np.concatenate(
                [self.covers(places[rows]) for rows in blocks(len(places), BLOCK_SIZE)]
            )
        if len(self) < 3:
            return self.within_sides(places)
        # Most places lie within a circle that the polygon holds, or beyond one that holds it.
        middle = self.corners.mean()
        distances = np.abs(places - middle)
        inside = distances < self.clearance(middle).min()
        farthest = np.abs(self.corners - middle).max() + _SHARPNESS * self.tolerance
        unsure = np.flatnonzero(~inside & (distances <= farthest))
        places = places[unsure]
        side = self._facing(middle, places)
        normals, anchors = self._sides
        inside[unsure] = _dot(normals[side], places - anchors[side]) <= self.tolerance
        return inside

    def _facing(self, origin: complex, places: Complexes) -> Rows:
        """Return the side that a ray from `origin`, strictly inside, meets toward each place."""
        angles = np.angle(self.corners - origin)
        order = angles.argsort()
        return order[angles[order].searchsorted(np.angle(places - origin), "right") - 1]

    def geometry(self, cloud: Cloud) -> BaseGeometry:
        """Return the shape in data coordinates."""
        if not len(self):
            return shapely.Polygon()
        return hull_of_ring(cloud.to_data(self.corners, self.tolerance))


def _dot(first: Complexes, second: Complexes) -> Floats:
    return first.real * second.real + first.imag * second.imag


def _is_straight(before: complex, corner: complex, after: complex, tolerance: float) -> bool:
    """Say whether a corner lies on the segment between its neighbours."""
    chord = after - before
    length = abs(chord)
    # The corner's position along the chord (real) and to its left (imaginary), times its length.
    spoke = (corner - before) * chord.conjugate()
    slack = tolerance * length
    return -spoke.imag <= slack and -slack <= spoke.real <= length * length + slack and length > 0
