"""Convex shapes in the cloud's plane, which may shrink to a segment, a point or nothing."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Complexes, Floats, Mask, Rows
from .._numeric.convex import convex_chain, hull_of_ring
from .._numeric.covariance import blocks
from .._numeric.points import as_complex, as_pairs
from .cloud import Cloud
from .sweep import TURNS

# A half-plane, as its `bearing`, a turn and a limit: the places with (place · turn).real <= limit.
Cut = tuple[float, complex, float]
# The range of `bearing`.
FULL_TURN = 8
# Where lines meet at a sharp angle, their crossing moves by up to this many times their own error.
_SHARPNESS = 64
# Above this dot product of their normals, two edges are too near parallel to have a crossing.
_NEARLY_PARALLEL = 0.99
# A polygon is flat if it is at most this many tolerances wide. Its margins make up nearly three.
_FLAT_WIDTH = 8

# This many pairs of a place and a side stay in the processor's cache.
_BLOCK = 2**16


def bearing(quarter: Any, t: Any) -> Any:
    """Return a number from 0 to 8 that grows with a direction's angle, by 2 in each quarter."""
    return 2 * quarter + 1 + t


def directions(quarters: Rows, t: Floats) -> tuple[Floats, Complexes]:
    """Return the bearing and the turn of each direction, which with a limit make a `Cut`."""
    return bearing(quarters, t), TURNS[quarters] * (1 - 1j * t)


def as_cuts(bearings: Floats, turns: Complexes, limits: Floats) -> Iterator[Cut]:
    """Return the cuts as Python's own numbers, with which a loop is several times as fast."""
    return zip(bearings.tolist(), turns.tolist(), limits.tolist(), strict=True)


@dataclass(frozen=True)
class Boundary:
    """A polygon that is cut down by half-planes, each moved outward by `tolerance`.

    The margin gives a region that is truly a segment or a point some area, so that rounding
    cannot lose it. Edge i lies on `cuts[i]`, which are sorted, and starts at `corners[i]`.
    """

    cuts: list[Cut]
    corners: list[complex]
    tolerance: float

    @classmethod
    def of(cls, cloud: Cloud, limits: Sequence[float]) -> Self:
        """Return a tilted rectangle, from the limits in each quarter's first direction."""
        tolerance = float(cloud.frame.tolerance(max(map(abs, limits))))
        moved = [limit + tolerance for limit in limits]
        if moved[0] + moved[2] < 0 or moved[1] + moved[3] < 0:
            return cls([], [], tolerance)
        turns = list(enumerate(TURNS.tolist()))
        cuts = [(2.0 * q, turn * (1 + 1j), limits[q]) for q, turn in turns]
        corners = [
            complex(moved[q] - moved[q - 1], -moved[q] - moved[q - 1]) / 2 / turn
            for q, turn in turns
        ]
        return cls(cuts, corners, tolerance)

    @property
    def bearings(self) -> list[float]:
        """The direction that each edge faces."""
        return [cut[0] for cut in self.cuts]

    def __bool__(self) -> bool:
        return bool(self.corners)

    def cut(self, cuts: Iterable[Cut], margin: float | None = None) -> "Boundary":
        """Return the polygon without what lies beyond the half-planes."""
        edges, corners = self.cuts[:], self.corners[:]
        bearings = self.bearings
        margin = self.tolerance if margin is None else margin
        size = len(corners)
        for cut in cuts if corners else ():
            facing, turn, limit = cut
            limit += margin
            # If the highest corner in the cut's direction is within the limit, all are.
            top = bisect(bearings, facing) % size
            if (first_height := (corners[top] * turn).real) <= limit:
                continue

            # Walk both ways round the ring to the corners that stay, `after` and `before`, and keep
            # the heights of the last and the first that go. Negative indexes save a modulo.
            last_height = first_height
            before, after = top - 1, top + 1 - size
            while (after_height := (corners[after] * turn).real) > limit and after < top:
                last_height = after_height
                after += 1
            if after_height > limit:
                corners.clear()
                break
            while (before_height := (corners[before] * turn).real) > limit:
                first_height = before_height
                before -= 1

            # The new edge runs between the places where the two crossed edges reach the limit.
            start, end = corners[before], corners[after]
            share = (limit - before_height) / (first_height - before_height)
            start += (corners[before + 1] - start) * share
            share = (limit - after_height) / (last_height - after_height)
            end += (corners[after - 1] - end) * share
            corners[after - 1] = end
            # Delete the edges that lay wholly beyond the limit.
            for _ in range(after + size - before - 2):
                index = (before + 1) % size if (before + 1) % size < len(corners) else 0
                del corners[index], bearings[index], edges[index]
            index = bisect(bearings, facing)
            corners.insert(index, start)
            bearings.insert(index, facing)
            edges.insert(index, cut)
            size = len(corners)
        return Boundary(edges, corners, self.tolerance)

    def covers(self, places: Complexes) -> Mask:
        """Say which places are inside or on the boundary."""
        return Convex.through(self.corners, self.tolerance).covers(places)

    def near(self, places: Complexes) -> Mask:
        """Say which places `covers` may accept. For a few places this is much quicker."""
        if not self:
            return np.zeros(len(places), dtype=bool)
        _, turns, limits = zip(*self.cuts, strict=True)
        beyond = np.multiply.outer(turns, places).real.T - limits
        return beyond.max(axis=1) <= 4 * _SHARPNESS * self.tolerance

    def shape(self) -> "Convex":
        """Return the region itself, without the margin."""
        if self and (ends := _ends_if_flat(self.corners, self.tolerance)):
            return self._flat_shape(*ends)
        tight = self.cut(self.cuts, margin=0)
        return Convex.through((tight or self).corners, self.tolerance)

    def _flat_shape(self, first: int, second: int) -> "Convex":
        """Return a region with no area, given the two far corners of its outline.

        Cutting again without the margin could lose all or part of it to rounding.
        """
        _, turns, limits = map(np.array, zip(*self.cuts, strict=True))
        normals = turns.conj()
        # Undo the margin at both corners. It moved each to the crossing of its two shifted edges,
        # or straight outward if those are nearly parallel.
        before, after = normals[[first - 1, second - 1]], normals[[first, second]]
        sine = (before.conj() * after).imag
        sharp = (sine > 0) & (_dot(before, after) < _NEARLY_PARALLEL)
        moves = np.where(sharp, 1j * (before - after) / np.where(sharp, sine, 1), after)
        moves *= self.tolerance / np.where(sharp, 1, np.abs(after) ** 2)
        ends = np.array([self.corners[first], self.corners[second]]) - moves
        error = max(_SHARPNESS * self.tolerance, float(np.abs(moves).sum()))
        if abs(ends[1] - ends[0]) > 2 * error:
            return Convex(ends, error)
        # The region is one point: the place that comes nearest to lying on all edges.
        place = np.linalg.lstsq(normals.view(np.float64).reshape(-1, 2), limits, rcond=None)[0]
        return Convex(place.view(np.complex128), error)


def boundary_of(cloud: Cloud, quarters: Rows, t: Floats, limits: Floats) -> Boundary:
    """Intersect half-planes that are sorted by direction and include t = −1 in each quarter."""
    outline = Boundary.of(cloud, limits[t == -1].tolist())
    # A limit above the interpolation of its two neighbours cuts off nothing that they leave.
    slopes = np.diff(limits) / np.where(t[1:] > -1, np.diff(t), np.nan)
    kept = np.concatenate(([True], ~(slopes[:-1] > slopes[1:]), [True]))
    return outline.cut(as_cuts(*directions(quarters[kept], t[kept]), limits[kept]))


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
    def around(cls, places: Complexes, tolerance: float) -> Self:
        """Return the convex hull of some places."""
        rising = as_pairs(np.unique(places))
        lower, upper = (as_complex(convex_chain(side)).tolist() for side in (rising, rising[::-1]))
        corners = lower[1:] + upper[1:]
        return cls.through(corners or lower, tolerance)  # a single place leaves both empty

    def __len__(self) -> int:
        return len(self.corners)

    def centroid(self) -> complex:
        """Return the centre of mass."""
        if len(self) < 3:
            return complex(self.corners.mean())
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
        normals = self._sides[0]
        gaps = np.maximum(self.clearance(origin), 0)
        if gaps.min() > self.tolerance:
            side = self._facing(origin, targets)
            return gaps[side] / _dot(normals[side], targets - origin)
        # The origin is on the boundary, where angles do not tell the side. Try all sides.
        reach = np.empty(len(targets))
        for rows in blocks(len(targets), 1 + _BLOCK // len(normals)):
            speed = _dot(normals, targets[rows, None] - origin)
            # A ray along a side through the origin does not leave by that side.
            leaves = (speed > self.tolerance) | ((speed > 0) & (gaps > self.tolerance))
            times = np.divide(gaps, speed, out=np.full(speed.shape, np.inf), where=leaves)
            reach[rows] = times.min(axis=1)
        return reach

    def covers(self, places: Complexes) -> Mask:
        """Say which places are inside or on the boundary."""
        if not len(self):
            return np.zeros(len(places), dtype=bool)
        normals, anchors = self._sides
        if len(self) < 3:
            return np.all(_dot(normals, places[:, None] - anchors) <= self.tolerance, axis=1)
        # Two circles about the middle, one inside the polygon and one around it, settle most.
        middle = self.corners.mean()
        offsets = places - middle
        squared = offsets.real**2 + offsets.imag**2
        inside = squared < self.clearance(middle).min() ** 2
        farthest = np.abs(self.corners - middle).max() + _SHARPNESS * self.tolerance
        unsure = np.flatnonzero(~inside & (squared <= farthest**2))
        places = places.take(unsure)
        side = self._facing(middle, places)
        inside[unsure] = _dot(normals.take(side), places - anchors.take(side)) <= self.tolerance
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
