"""Shrink-wrapping: the convex hull's edges are pushed inward until they rest on points.

Points of the working plane are complex numbers, so that a division puts them in an edge's frame.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ._checks import XY, Floats, Mask, Rows
from ._flat import bounds
from ._result import covers
from ._univariate import EPS

Complexes = NDArray[np.complex128]

NEIGHBOUR = 8
# An edge gives way when it is this many local spacings long.
_SPACINGS = 2.3
# The most edge-tile pairs weighed at once, to stay within the processor's cache.
_BATCH = 1 << 16


def as_complex(points: Floats) -> Complexes:
    """View (n, 2) coordinates as n complex numbers."""
    return np.ascontiguousarray(points).view(np.complex128)[:, 0]


def as_pairs(values: Complexes) -> Floats:
    """View n complex numbers as (n, 2) coordinates."""
    return np.ascontiguousarray(values).view(np.float64).reshape(-1, 2)


def neighbour_tree(points: Floats) -> KDTree:
    """Return a k-d tree that is quick to build."""
    return KDTree(points, leafsize=32, balanced_tree=False, compact_nodes=False)


@dataclass(frozen=True)
class Plane:
    """Coordinates in which the points fit a unit square, and x and y weigh the same.

    `noise` is the distance in this plane below which two positions may differ by rounding alone.
    """

    origin: Floats
    unit: Floats
    noise: float

    @classmethod
    def around(cls, points: Floats, scale: XY) -> Self:
        """Fit a plane to `points`; `scale` holds the lengths along x and y that count as equal."""
        low, high = bounds(points)
        rounding = 8 * EPS * np.maximum(np.abs(low), np.abs(high))
        span = np.where(high - low > rounding, high - low, 0)
        unit = np.multiply(scale, (span / scale).max() or 1.0)
        return cls(low, unit, max(float((rounding / unit).max()), 8 * EPS))

    def forward(self, points: Floats) -> Floats:
        """Map data coordinates into the plane."""
        return (points - self.origin) / self.unit

    def inverse(self, points: Floats) -> Floats:
        """Map points of the plane to data coordinates."""
        return points * self.unit + self.origin


class _Tiles:
    """Points packed into about 2√n round tiles, so that an edge need only look at a few."""

    def __init__(self, points: Complexes, noise: float) -> None:
        # The points come sorted by x: cut them into columns, and each column along y.
        n = len(points)
        side = 1 if n <= 256 else round(math.sqrt(2 * math.sqrt(n)))
        size = -(-n // side**2)
        columns = np.minimum(np.arange(side * side * size), n - 1).reshape(side, -1)
        columns = np.take_along_axis(columns, points.imag[columns].argsort(axis=1), axis=1)
        self.rows = columns.reshape(-1, size)
        self.points = points[self.rows]
        self.noise = noise
        self.visited = np.full(side * side, side == 1)
        if side > 1:
            nearest = np.abs(self.points - self.points.mean(axis=1, keepdims=True)).argmin(axis=1)
            self.hubs = self.points[np.arange(side * side), nearest]
            self.radii = np.abs(self.points - self.hubs[:, None]).max(axis=1) + 4 * noise

    def first_to_enter(
        self, starts: Complexes, ends: Complexes, steepest: Floats
    ) -> dict[int, list[tuple[float, int]]]:
        """Find the points that each edge meets first as its midpoint moves to the left.

        A point at t in (−1, 1) along the edge and d half-lengths from it is met when the
        triangle's sides have the slope d / (1 − |t|), which may be at most `steepest`. Returns
        the (t, row) of all points that tie for first, in order, by the edge's position.
        """
        found: dict[int, list[tuple[float, int]]] = {}
        step = max(1, _BATCH // len(self.rows))
        for first in range(0, len(starts), step):
            batch = slice(first, first + step)
            edges, along, rows = self._search(starts[batch], ends[batch], steepest[batch])
            for edge, t, row in zip(edges.tolist(), along.tolist(), rows.tolist(), strict=True):
                found.setdefault(first + edge, []).append((t, row))
        return {edge: sorted(tied) for edge, tied in found.items()}

    def _search(
        self, starts: Complexes, ends: Complexes, steepest: Floats
    ) -> tuple[Rows, Floats, Rows]:
        middle = ((starts + ends) / 2)[:, None]
        turn = (2 / (ends - starts))[:, None]
        slack = self.noise * np.abs(turn)
        if len(self.rows) == 1:
            edges, tiles = np.arange(len(starts)), np.zeros(len(starts), dtype=np.intp)
        else:
            # A tile's hub is one of its points, so the first hub met bounds the search.
            hubs = (self.hubs - middle) * turn
            depth, room = hubs.imag, 1 - np.abs(hubs.real)
            limit = np.minimum(steepest, _least_slope(depth, room, slack))[:, None]
            radii = self.radii * np.abs(turn)
            near = (depth >= -radii) & (room >= -radii)
            near &= depth - limit * room <= radii * np.hypot(1, limit)
            edges, tiles = np.nonzero(near)
            self.visited[tiles] = True
        seen, slack = (self.points[tiles] - middle[edges]) * turn[edges], slack[edges]
        depth, room = seen.imag, 1 - np.abs(seen.real)
        slope = steepest.copy()
        np.minimum.at(slope, edges, _least_slope(depth, room, slack))
        tied = (depth - slack <= slope[edges, None] * (room + slack)) & (depth >= -slack)
        pair, place = np.nonzero(tied & (room > slack))
        return edges[pair], seen.real[pair, place], self.rows[tiles[pair], place]


def _least_slope(depth: Floats, room: Floats, slack: Floats) -> Floats:
    """Return for each row the slope at which a point has entered, however it was rounded."""
    ahead = (depth >= -slack) & (room > slack)
    slopes = np.divide(depth + slack, room - slack, out=np.full(depth.shape, np.inf), where=ahead)
    return slopes.min(axis=1)


class Wrapping:
    """The outline around distinct points that are sorted by x and y, and span an area.

    Choices are made in the `plane`, where rounding error counts as a tie. That the outline is
    simple and covers the points is checked exactly, in the data's own coordinates.
    """

    def __init__(self, points: Floats, plane: Plane) -> None:
        self._data = points
        self._noise = plane.noise
        self._points = as_complex(plane.forward(points))
        self._tree = neighbour_tree(as_pairs(self._points))
        self._tiles = _Tiles(self._points, plane.noise)
        self._spacing = np.full(len(points), np.nan)
        self._convex = shapely.convex_hull(shapely.linestrings(points))
        corners = as_complex(shapely.get_coordinates(self._convex))[:0:-1]
        ring = np.searchsorted(as_complex(points), corners)
        # The rows of the vertices, counter-clockwise, and which edges from them may yet move.
        self._ring = np.roll(ring, -ring.argmin())
        self._loose = np.ones(len(ring), dtype=bool)
        self._taken = np.zeros(len(points), dtype=bool)
        self._taken[ring] = True
        self._add_points_on_edges()

    def shrink(self, min_length: float | None, stretch: float, max_iter: int | None) -> None:
        """Push each loose edge once a round, longest first, until none can move."""
        starts, ends = self._edges()
        # Points that come in tight knots have next to no spacing; the area sets a floor.
        floor = math.sqrt(abs((starts.conj() * ends).imag.sum()) / 2 / len(self._points))
        for _ in itertools.count() if max_iter is None else range(max_iter):
            starts, ends = self._edges()
            lengths = np.abs(ends - starts)
            self._loose &= lengths > (min_length or floor) + 4 * self._noise
            edges = np.flatnonzero(self._loose)
            if min_length is None:
                limits = np.maximum(self._local_lengths(edges), floor)
            else:
                limits = np.full(len(edges), min_length)
            long = lengths[edges] > limits + 4 * self._noise
            edges, limits = edges[long], limits[long]
            if not len(edges):
                break
            # The apex may go stretch · length² / limit deep.
            steepest = 2 * stretch * lengths[edges] / np.maximum(limits, self._noise)
            found = self._tiles.first_to_enter(starts[edges], ends[edges], steepest)
            self._loose[:] = False
            moves = []
            for index in _longest_first(lengths[edges], 4 * self._noise):
                if index in found:
                    edge = int(edges[index])
                    slack = 4 * self._noise / lengths[edge]
                    if not any(self._taken[row] for _, row in found[index]):
                        moves.append((edge, self._claim(_entering(found[index], slack), slack)))
            self._apply(moves)

    def spacing(self) -> float:
        """Return the median spacing of the points at the outline's vertices."""
        return float(np.median(self._spacing_at(self._ring)))

    def polygon(self) -> shapely.Polygon:
        """Return the outline in data coordinates; it covers every point exactly."""
        ring = self._data[self._ring]
        hull = shapely.polygons(ring)
        nearby = self._data[self._tiles.rows[self._tiles.visited].ravel()]
        # Only a point within rounding error of an edge or a vertex can have been left outside.
        for point in nearby[~covers(hull, nearby)]:
            if shapely.intersects_xy(hull, *point):
                continue
            sides = shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
            for side in shapely.distance(sides, shapely.points(point)).argsort()[:4]:
                wider = np.insert(ring, side + 1, point, axis=0)
                trial = shapely.polygons(wider)
                if trial.is_valid and trial.covers(hull):
                    ring, hull = wider, trial
                    break
            else:
                return self._convex
        return hull

    def _edges(self) -> tuple[Complexes, Complexes]:
        starts = self._points[self._ring]
        return starts, np.concatenate([starts[1:], starts[:1]])

    def _spacing_at(self, rows: Rows) -> Floats:
        """Return the distance from each of the points to its eighth neighbour."""
        new = rows[np.isnan(self._spacing[rows])]
        if len(new):
            rank = min(NEIGHBOUR + 1, len(self._points))
            self._spacing[new] = self._tree.query(as_pairs(self._points[new]), [rank])[0][:, 0]
        return self._spacing[rows]

    def _local_lengths(self, edges: Rows) -> Floats:
        """Return the lengths above which the edges give way, from the spacing at their ends."""
        ends = self._ring.take(np.concatenate([edges, edges + 1]), mode="wrap")
        return _SPACINGS * self._spacing_at(ends).reshape(2, -1).mean(axis=0)

    def _add_points_on_edges(self) -> None:
        """Make vertices of the points on the convex hull, as rounding may put them either side."""
        starts, ends = self._edges()
        half = np.abs(ends - starts) / 2
        nearest = self._tree.query(as_pairs((starts + ends) / 2))[0]
        edges = np.flatnonzero(nearest < half - self._noise)
        found = self._tiles.first_to_enter(starts[edges], ends[edges], np.zeros(len(edges)))
        moves = []
        for index, tied in found.items():
            if free := [(t, row) for t, row in tied if not self._taken[row]]:
                edge = int(edges[index])
                moves.append((edge, self._claim(free, 2 * self._noise / half[edge])))
        self._apply(moves)

    def _claim(self, chain: list[tuple[float, int]], slack: float) -> list[int]:
        """Reserve points as vertices; of those equal up to rounding, only the first is used."""
        rows, last = [], -math.inf
        for t, row in chain:
            self._taken[row] = True
            if t > last + slack:
                rows.append(row)
                last = t
        return rows

    def _apply(self, moves: list[tuple[int, list[int]]]) -> None:
        """Insert each edge's new vertices, in turn, unless the outline would then meet itself."""
        made: list[tuple[int, list[int]]] = []
        ring, loose = self._ring, self._loose
        pending = [moves] if moves else []
        # Crossings are rare, so try all moves at once and halve only what fails.
        while pending:
            batch = pending.pop()
            trial = self._with(made + batch)
            if shapely.is_simple(shapely.linearrings(self._data[trial[0]])):
                made += batch
                ring, loose = trial
            elif len(batch) > 1:
                pending += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
            else:
                self._taken[batch[0][1]] = False
        self._ring, self._loose = ring, loose

    def _with(self, moves: list[tuple[int, list[int]]]) -> tuple[Rows, Mask]:
        """Return the ring and its loose edges as they would be after `moves`."""
        edges = np.array([edge for edge, rows in moves for _ in rows])
        order = np.concatenate([np.arange(len(self._ring)), edges]).argsort(kind="stable")
        ring = np.concatenate([self._ring, [row for _, rows in moves for row in rows]])
        loose = np.concatenate([self._loose, np.ones(len(edges), dtype=bool)])
        loose[edges] = True
        return ring[order], loose[order]


def _longest_first(lengths: Floats, slack: float) -> list[int]:
    """Order edges by length; those equal up to rounding keep their order along the outline."""
    order = (-lengths).argsort()
    ranks = np.zeros(len(order))
    ranks[1:] = (lengths[order[:-1]] - lengths[order[1:]] > slack).cumsum()
    return order[np.lexsort((order, ranks))].tolist()


def _entering(tied: list[tuple[float, int]], slack: float) -> list[tuple[float, int]]:
    """Of tied points keep the one nearest the midpoint, and those on the new edges to it."""
    nearest = min(abs(t) for t, _ in tied)
    if nearest <= slack:
        return tied
    before = any(-nearest - slack <= t < 0 for t, _ in tied)
    return [(t, row) for t, row in tied if (t < 0) == before]
