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
from .._numeric.convex import convex_hull, hull_of_ring
from .._numeric.covariance import blocks
from .._numeric.points import as_complex, as_pairs
from .cloud import Cloud
from .sweep import TURNS

# A half-plane, as its `bearing`, a turn and a limit: the places with (place · turn).real <= limit.
Cut = tuple[float, complex, float]
# Where lines meet at a sharp angle, their crossing moves by many times their own error.
_SHARPNESS = 64
_BLOCK = 2**16
_FEW_CUTS = 100
# A full turn is cut into about this many slots, in which places look up their side.
_SLOTS = 4096
# Above this product of their normals, two edges are too near parallel to have a crossing.
_NEARLY_PARALLEL = 0.99


def bearing(quarter: Any, t: Any) -> Any:
    """Return a number from 0 to 8 that grows with a direction's angle, by 2 in each quarter."""
    return 2 * quarter + 1 + t


def directions(quarters: Rows, t: Floats) -> tuple[Floats, Complexes]:
    """Return the bearing and the turn of each direction, which with a limit make a `Cut`."""
    return bearing(quarters, t), np.take(TURNS, quarters) * (1 - 1j * t)


def as_cuts(bearings: Floats, turns: Complexes, limits: Floats) -> Iterator[Cut]:
    """Return the cuts as Python's own numbers, with which a loop is several times as fast."""
    return zip(bearings.tolist(), turns.tolist(), limits.tolist(), strict=True)


class Boundary:
    """A polygon that is cut down by half-planes, each moved outward by `tolerance`.

    The margin gives a region that is truly a segment or a point some area, so that rounding
    cannot lose it. Edge i faces `bearings[i]`, which are sorted, and starts at `corners[i]`.
    """

    def __init__(self, limits: Sequence[float], tolerance: float) -> None:
        """Start with the limits of the four directions that begin the quarters."""
        self.tolerance = tolerance
        self.cuts: list[Cut] = [(2.0 * q, TURNS[q] * (1 + 1j), limits[q]) for q in range(4)]
        self.bearings = [0.0, 2.0, 4.0, 6.0]
        moved = [limit + tolerance for limit in limits]
        self.corners = [
            complex(moved[q] - moved[q - 1], -moved[q] - moved[q - 1]) / 2 / TURNS[q]
            for q in range(4)
        ]
        if moved[0] + moved[2] < 0 or moved[1] + moved[3] < 0:
            self.corners = []

    @classmethod
    def of(cls, cloud: Cloud, limits: Sequence[float]) -> Self:
        """Start with those four limits, and the rounding error that the cloud has so far out."""
        return cls(limits, float(cloud.frame.tolerance(max(map(abs, limits)))))

    def __bool__(self) -> bool:
        return bool(self.corners)

    def cut(self, cuts: Iterable[Cut], margin: float | None = None) -> Self:
        """Remove what lies beyond the half-planes."""
        corners, bearings = self.corners, self.bearings
        margin = self.tolerance if margin is None else margin
        for cut in cuts if corners else ():
            facing, turn, limit = cut
            limit += margin
            size = len(corners)
            top = bisect(bearings, facing) % size
            if (first := (corners[top] * turn).real) <= limit:
                continue
            # Walk both ways to a corner that stays. Negative indexes go round the ring.
            last, before, after = first, top - 1, top + 1 - size
            while (ahead := (corners[after] * turn).real) > limit and after < top:
                last, after = ahead, after + 1
            if ahead > limit:
                corners.clear()
                break
            while (behind := (corners[before] * turn).real) > limit:
                first, before = behind, before - 1
            start, end = corners[before], corners[after]
            start += (corners[before + 1] - start) * ((limit - behind) / (first - behind))
            end += (corners[after - 1] - end) * ((limit - ahead) / (last - ahead))
            corners[after - 1] = end
            for _ in range(after + size - before - 2):
                index = (before + 1) % size if (before + 1) % size < len(corners) else 0
                del corners[index], bearings[index], self.cuts[index]
            index = bisect(bearings, facing)
            corners.insert(index, start)
            bearings.insert(index, facing)
            self.cuts.insert(index, cut)
        return self

    def copy(self) -> "Boundary":
        """Return an outline that can be cut without changing this one."""
        copy = Boundary.__new__(Boundary)
        copy.tolerance = self.tolerance
        copy.cuts, copy.bearings, copy.corners = self.cuts[:], self.bearings[:], self.corners[:]
        return copy

    def covers(self, places: Complexes) -> Mask:
        """Say which places are inside or on the boundary."""
        return Convex.through(self.corners, self.tolerance).covers(places)

    def shape(self) -> "Convex":
        """Return the region itself, without the margin."""
        if not self:
            return Convex.through([], self.tolerance)
        if ends := _ends_if_flat(self.corners, self.tolerance):
            return self._flat_shape(*ends)
        tight = self.copy().cut(self.cuts, margin=0)
        return Convex.through((tight or self).corners, self.tolerance)

    def _flat_shape(self, first: int, second: int) -> "Convex":
        """Return a region with no area, given the two far corners of its outline.

        Cutting again without the margin could lose all or part of it to rounding.
        """
        _, turns, limits = map(np.array, zip(*self.cuts, strict=True))
        normals = turns.conj()
        # The margin has moved a corner the further, the sharper it is.
        before, after = normals[[first - 1, second - 1]], normals[[first, second]]
        sine = (before.conj() * after).imag
        sharp = (sine > 0) & (_dot(before, after) < _NEARLY_PARALLEL)
        moves = np.where(sharp, 1j * (before - after) / np.where(sharp, sine, 1), after)
        moves *= self.tolerance / np.where(sharp, 1, np.abs(after) ** 2)
        ends = np.array([self.corners[first], self.corners[second]]) - moves
        error = max(_SHARPNESS * self.tolerance, float(np.abs(moves).sum()))
        if abs(ends[1] - ends[0]) > 2 * error:
            return Convex(ends, error)
        place = np.linalg.lstsq(normals.view(np.float64).reshape(-1, 2), limits, rcond=None)[0]
        return Convex(place.view(np.complex128), error)


def boundary_of(cloud: Cloud, quarters: Rows, t: Floats, limits: Floats) -> Boundary:
    """Intersect half-planes, in order of direction, among them the first of each quarter."""
    outline = Boundary.of(cloud, limits[t == -1].tolist())
    # A limit above the line between its two neighbours cuts off nothing that they leave.
    while len(t) > _FEW_CUTS:
        slopes = np.diff(limits) / np.where(t[1:] > -1, np.diff(t), np.nan)
        kept = np.concatenate(([True], ~(slopes[:-1] > slopes[1:]), [True]))
        if kept.mean() > 0.9:
            break
        quarters, t, limits = quarters[kept], t[kept], limits[kept]
    return outline.cut(as_cuts(*directions(quarters, t), limits))


def _farthest(ring: list[complex], origin: complex) -> int:
    distances = [abs(corner - origin) for corner in ring]
    return distances.index(max(distances))


def _ends_if_flat(ring: list[complex], tolerance: float) -> tuple[int, int] | None:
    """Return the positions of the two far corners of a ring that has next to no width."""
    first = _farthest(ring, ring[0])
    second = _farthest(ring, ring[first])
    across = (ring[second] - ring[first]).conjugate()
    offsets = [((corner - ring[first]) * across).imag for corner in ring]
    is_flat = max(offsets) - min(offsets) <= 8 * tolerance * abs(across)
    return (first, second) if is_flat else None


@dataclass(frozen=True, eq=False)
class Convex:
    """No, one, two or more counter-clockwise corners, known to within `tolerance`."""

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
        ring = as_complex(shapely.get_coordinates(convex_hull(as_pairs(places)))).tolist()
        return cls.through(ring[1:] if len(ring) > 2 else ring, tolerance)

    def __len__(self) -> int:
        return len(self.corners)

    def centroid(self) -> complex:
        """Return the centre of mass."""
        if len(self) < 3:
            return complex(self.corners.mean())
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
        """Return where the ray from `origin` through each target leaves, with the target at 1."""
        normals, gaps = self._sides[0], np.maximum(self.clearance(origin), 0)
        if gaps.min() > self.tolerance:
            side = self._facing(origin, targets)
            return gaps[side] / _dot(normals[side], targets - origin)
        reach = np.empty(len(targets))
        step = 1 + _BLOCK // len(normals)
        for start in range(0, len(targets), step):
            speed = _dot(normals, targets[start : start + step, None] - origin)
            # A ray along a side through the origin does not leave by that side.
            leaves = (speed > self.tolerance) | ((speed > 0) & (gaps > self.tolerance))
            times = np.divide(gaps, speed, out=np.full(speed.shape, np.inf), where=leaves)
            reach[start : start + step] = times.min(axis=1)
        return reach

    def covers(self, places: Complexes) -> Mask:
        """Say which places are inside or on the boundary."""
        inside = np.zeros(len(places), dtype=bool)
        if len(self):
            for rows in blocks(len(places), _BLOCK):
                inside[rows] = self._covers(places[rows])
        return inside

    def _covers(self, places: Complexes) -> Mask:
        normals, anchors = self._sides
        if len(self) < 3:
            return np.all(_dot(normals, places[:, None] - anchors) <= self.tolerance, axis=1)
        middle = self.corners.mean()
        spokes, offsets = self.corners - middle, places - middle
        distances = offsets.real**2 + offsets.imag**2
        inside = distances < self.clearance(middle).min() ** 2
        farthest = np.abs(spokes).max() + _SHARPNESS * self.tolerance
        unsure = np.flatnonzero(~inside & (distances <= farthest**2))
        side = self._facing(middle, places := places.take(unsure))
        inside[unsure] = _dot(normals.take(side), places - anchors.take(side)) <= self.tolerance
        return inside

    def _facing(self, origin: complex, places: Complexes) -> Rows:
        """Return the side that a ray from `origin`, strictly inside, meets on its way to each."""
        angles, wanted = np.angle(self.corners - origin), np.angle(places - origin)
        order = angles.argsort()
        if len(places) < _SLOTS:
            return order[angles[order].searchsorted(wanted, "right") - 1]
        # A binary search is slow, and only the places in a slot with a corner need it.
        own, slots = (((a + 4) * (_SLOTS / 8)).astype(np.intp) for a in (angles, wanted))
        corners = np.bincount(own, minlength=_SLOTS)
        passed, unsure = corners.cumsum().take(slots), np.flatnonzero(corners.take(slots))
        passed[unsure] = angles[order].searchsorted(wanted[unsure], "right")
        return order.take(passed - 1)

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
    spoke, length = (corner - before) * chord.conjugate(), abs(chord)
    slack = tolerance * length
    return -spoke.imag <= slack and -slack <= spoke.real <= length * length + slack and length > 0
