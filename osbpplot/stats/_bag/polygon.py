"""Convex shapes in the cloud's plane, which may shrink to a segment, a point or nothing."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from .._numeric.convex import convex_hull
from .cloud import Cloud, Places
from .sweep import TURNS

# The half-plane of heights up to a limit in one direction: (quarter, t, limit).
Cut = tuple[int, float, float]
# Where lines meet at a sharp angle, their crossing moves by many times their own error.
_SHARPNESS = 64
_BLOCK = 2**16
_FEW_CUTS = 100
# Above this product of their normals, two edges are too near parallel to have a crossing.
_NEARLY_PARALLEL = 0.99


def bearing(quarter: Any, t: Any) -> Any:
    """Return a number from 0 to 8 that grows with a direction's angle, by 2 in each quarter."""
    return 2 * quarter + 1 + t


class Boundary:
    """A polygon that is cut down by half-planes, each moved outward by `tolerance`.

    The margin gives a region that is truly a segment or a point some area, so that rounding
    cannot lose it. Edge i faces `bearings[i]`, which are sorted, and starts at `corners[i]`.
    """

    def __init__(self, limits: Sequence[float], tolerance: float) -> None:
        """Start with the limits of the four directions that begin the quarters."""
        self.tolerance = tolerance
        self.cuts: list[Cut] = [(q, -1.0, limit) for q, limit in enumerate(limits)]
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
        for cut in cuts:
            size = len(corners)
            if not size:
                break
            quarter, t, limit = cut
            facing, turn, limit = bearing(quarter, t), TURNS[quarter] * (1 - t * 1j), limit + margin
            before = after = bisect(bearings, facing)
            if (corners[after % size] * turn).real <= limit:
                continue
            while after - before <= size and (corners[after % size] * turn).real > limit:
                after += 1
            if after - before > size:
                corners.clear()
                break
            while (corners[before % size] * turn).real > limit:
                before -= 1
            entry = _crossing(corners[before % size], corners[(before + 1) % size], turn, limit)
            last = (after - 1) % size
            corners[last] = _crossing(corners[after % size], corners[last], turn, limit)
            if after - before > 2:
                for index in sorted((i % size for i in range(before + 1, after - 1)), reverse=True):
                    del corners[index], bearings[index], self.cuts[index]
            index = bisect(bearings, facing)
            corners.insert(index, entry)
            bearings.insert(index, facing)
            self.cuts.insert(index, cut)
        return self

    def copy(self) -> "Boundary":
        """Return an outline that can be cut without changing this one."""
        copy = Boundary.__new__(Boundary)
        copy.tolerance = self.tolerance
        copy.cuts, copy.bearings, copy.corners = self.cuts[:], self.bearings[:], self.corners[:]
        return copy

    def covers(self, places: Places) -> Mask:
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
        quarters, t, limits = map(np.array, zip(*self.cuts, strict=True))
        normals = (1 + 1j * t) * np.array(TURNS)[quarters].conj()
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
    return outline.cut(zip(quarters.tolist(), t.tolist(), limits.tolist(), strict=True))


def _crossing(inside: complex, outside: complex, turn: complex, limit: float) -> complex:
    low, high = (inside * turn).real, (outside * turn).real
    return inside + (outside - inside) * ((limit - low) / (high - low))


def _ends_if_flat(ring: list[complex], tolerance: float) -> tuple[int, int] | None:
    """Return the positions of the two far corners of a ring that has next to no width."""
    corners = np.array(ring)
    first = int(np.abs(corners - corners[0]).argmax())
    spokes = corners - corners[first]
    second = int(np.abs(spokes).argmax())
    offsets = (spokes * spokes[second].conj()).imag
    is_flat = offsets.max() - offsets.min() <= 8 * tolerance * abs(spokes[second])
    return (first, second) if is_flat else None


def _cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


@dataclass(frozen=True, eq=False)
class Convex:
    """No, one, two or more counter-clockwise corners, known to within `tolerance`."""

    corners: Places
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
        first = max(ring, key=lambda corner: abs(corner - ring[0]))
        start = ring.index(first)
        kept = [first]
        for corner in ring[start + 1 :] + ring[: start + 1]:
            while len(kept) > 1 and _is_straight(kept[-2], kept[-1], corner, tolerance):
                kept.pop()
            kept.append(corner)
        kept.pop()
        if len(kept) > 3 and _is_straight(kept[-1], kept[0], kept[1], tolerance):
            del kept[0]
        return cls(np.array(kept), 2 * tolerance)

    @classmethod
    def around(cls, places: Places, tolerance: float) -> Self:
        """Return the convex hull of some places."""
        hull = convex_hull(np.column_stack((places.real, places.imag)))
        ring = shapely.get_coordinates(hull).view(np.complex128).ravel().tolist()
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
    def _sides(self) -> tuple[Places, Places]:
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

    def reach(self, origin: complex, targets: Places) -> Floats:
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

    def covers(self, places: Places) -> Mask:
        """Say which places are inside or on the boundary."""
        inside = np.zeros(len(places), dtype=bool)
        if len(self):
            for start in range(0, len(places), _BLOCK):
                inside[start : start + _BLOCK] = self._covers(places[start : start + _BLOCK])
        return inside

    def _covers(self, places: Places) -> Mask:
        normals, anchors = self._sides
        if len(self) < 3:
            return np.all(_dot(normals, places[:, None] - anchors) <= self.tolerance, axis=1)
        middle = self.corners.mean()
        spokes, offsets = self.corners - middle, places - middle
        distances = offsets.real**2 + offsets.imag**2
        inside = distances < self.clearance(middle).min() ** 2
        farthest = np.abs(spokes).max() + _SHARPNESS * self.tolerance
        unsure = np.flatnonzero(~inside & (distances <= farthest**2))
        side = self._facing(middle, places[unsure])
        inside[unsure] = _dot(normals[side], places[unsure] - anchors[side]) <= self.tolerance
        return inside

    def _facing(self, origin: complex, places: Places) -> Rows:
        """Return the side that a ray from `origin`, strictly inside, meets on its way to each."""
        angles = np.angle(self.corners - origin)
        order = angles.argsort()
        return order[angles[order].searchsorted(np.angle(places - origin), "right") - 1]

    def geometry(self, cloud: Cloud) -> BaseGeometry:
        """Return the shape in data coordinates."""
        if not len(self):
            return shapely.Polygon()
        return convex_hull(cloud.to_data(self.corners, self.tolerance))


def _dot(first: Places, second: Places) -> Floats:
    return first.real * second.real + first.imag * second.imag


def _is_straight(before: complex, corner: complex, after: complex, tolerance: float) -> bool:
    """Say whether a corner lies on the segment between its neighbours."""
    chord, spoke = after - before, corner - before
    length = abs(chord)
    along = (spoke * chord.conjugate()).real
    slack = tolerance * length
    return (
        _cross(spoke, chord) <= slack and -slack <= along <= length * length + slack and length > 0
    )
