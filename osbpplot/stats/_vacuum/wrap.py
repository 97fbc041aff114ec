"""Shrink-wrapping: the convex hull's edges are pushed inward until they rest on points."""

import itertools
import math
import statistics

import numpy as np
import shapely

from ..._core.types import Complexes, Floats, Mask, Rows
from .._base.flat import is_flat
from .._base.result import covers
from .._numeric.points import as_complex, as_pairs, neighbour_tree
from .plane import Plane

# An edge's place in the ring, and the rows of the points to insert in it.
Move = tuple[int, list[int]]

NEIGHBOUR = 8
# An edge gives way when it is this many spacings long, times ln n: the more points there are,
# the wider the gaps that chance alone leaves among them.
_SPACINGS = 0.35
# A vertex where the outline turns by more radians than this is a spike.
_SPIKE_TURN = 2.0
# The most edge-tile pairs weighed at once, to stay within the processor's cache.
_BATCH = 1 << 16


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
        located = plane.forward(points)
        twins = _twins(located, plane.noise)
        if twins.any() and is_flat(points[~twins]):
            twins[:] = False
        self._twins = points[twins]
        self._data = points = points[~twins] if twins.any() else points
        self._noise = plane.noise
        self._points = as_complex(located[~twins] if twins.any() else located)
        self._tree = neighbour_tree(as_pairs(self._points))
        self._tiles = _Tiles(self._points, plane.noise)
        self._spacing = np.full(len(points), np.nan)
        hull = _convex_hull(_possible_corners(points))
        corners = as_complex(shapely.get_coordinates(hull))[:0:-1]
        ring = np.searchsorted(as_complex(points), corners)
        # The rows of the vertices, counter-clockwise, and which edges from them may yet move.
        self._ring = np.roll(ring, -ring.argmin())
        self._loose = np.ones(len(ring), dtype=bool)
        self._vertices = set(ring.tolist())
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
                    rows = _entering(found[index], 4 * self._noise / lengths[edge])
                    moves.append((edge, rows))
            self._apply(moves)
        while min_length is None and self._blunt_a_spike():
            pass

    def spacing(self) -> float:
        """Return the median spacing of the points at the outline's vertices."""
        return float(statistics.median(self._spacing_at(self._ring).tolist()))

    def polygon(self) -> shapely.Polygon:
        """Return the outline in data coordinates; it covers every point exactly."""
        ring = self._data[self._ring]
        hull = shapely.polygons(ring)
        nearby = self._data[self._tiles.rows[self._tiles.visited].ravel()]
        nearby = np.concatenate([nearby, self._twins])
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
                return _convex_hull(np.concatenate([self._data, self._twins]))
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
        """Return the lengths above which the edges give way; more where their ends are sparse."""
        ends = self._ring.take(np.concatenate([edges, edges + 1]), mode="wrap")
        local = self._spacing_at(ends).reshape(2, -1).mean(axis=0)
        spacings = _SPACINGS * math.log(max(len(self._points), 30))
        return spacings * np.maximum(0.8 * local, self.spacing())

    def _blunt_a_spike(self) -> bool:
        """Let go of a concave vertex beside a stray point, if the two make a sharp tip."""
        starts, ends = self._edges()
        steps, count = ends - starts, len(starts)
        turns = np.angle(steps * np.roll(steps, 1).conj())
        tips = np.flatnonzero(turns > _SPIKE_TURN)
        for tip, spacing in zip(tips, self._spacing_at(self._ring[tips]), strict=True):
            for side in -1, 1:
                vertex, beyond = (tip + side) % count, (tip + 2 * side) % count
                if turns[vertex] < -0.01 and abs(starts[beyond] - starts[tip]) < 2.3 * spacing:
                    ring = np.delete(self._ring, vertex)
                    if self._is_simple(ring):
                        self._ring = ring
                        return True
        return False

    def _is_simple(self, ring: Rows) -> bool:
        return bool(shapely.is_simple(shapely.linearrings(self._data[ring])))

    def _add_points_on_edges(self) -> None:
        """Make vertices of the points on the convex hull, as rounding may put them either side."""
        starts, ends = self._edges()
        half = np.abs(ends - starts) / 2
        nearest = self._tree.query(as_pairs((starts + ends) / 2))[0]
        edges = np.flatnonzero(nearest < half - self._noise)
        found = self._tiles.first_to_enter(starts[edges], ends[edges], np.zeros(len(edges)))
        self._apply([(int(edges[i]), [row for _, row in tied]) for i, tied in found.items()])

    def _apply(self, moves: list[Move]) -> None:
        """Insert each edge's new vertices, in turn, unless the outline would then meet itself."""
        made: list[Move] = []
        ring, loose = self._ring, self._loose
        pending = [moves]
        # Crossings are rare, so try all moves at once and halve only what fails.
        while pending:
            batch = pending.pop()
            free: list[Move] = []
            claimed: set[int] = set()
            for edge, rows in batch:
                if self._vertices.isdisjoint(rows) and claimed.isdisjoint(rows):
                    free.append((edge, rows))
                    claimed.update(rows)
            if not free:
                continue
            trial = self._with(made + free)
            if self._is_simple(trial[0]):
                made += free
                self._vertices |= claimed
                ring, loose = trial
            elif len(batch) > 1:
                pending += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
        self._ring, self._loose = ring, loose

    def _with(self, moves: list[Move]) -> tuple[Rows, Mask]:
        """Return the ring and its loose edges as they would be after `moves`."""
        edges = np.array([edge for edge, rows in moves for _ in rows])
        order = np.concatenate([np.arange(len(self._ring)), edges]).argsort(kind="stable")
        ring = np.concatenate([self._ring, [row for _, rows in moves for row in rows]])
        loose = np.concatenate([self._loose, np.ones(len(edges), dtype=bool)])
        loose[edges] = True
        return ring[order], loose[order]


def _convex_hull(points: Floats) -> shapely.Polygon:
    return shapely.convex_hull(shapely.linestrings(points))


def _possible_corners(points: Floats) -> Floats:
    """Of points sorted by x, return a few among which are the corners of their hull."""
    # A corner is the highest or the lowest point so far, seen from the left or from the right.
    y = np.ascontiguousarray(points[:, 1])
    extreme = np.zeros(len(y), dtype=bool)
    for step, running in itertools.product((1, -1), (np.minimum, np.maximum)):
        extreme[::step] |= y[::step] == running.accumulate(y[::step])
    return points[extreme]


def _twins(points: Floats, noise: float) -> Mask:
    """Mark the points, sorted by x, that differ from an earlier one by rounding alone."""
    twins = np.zeros(len(points), dtype=bool)
    level = np.flatnonzero(points[1:, 0] - points[:-1, 0] <= noise)
    if len(level):
        rows = np.union1d(level, level + 1)
        twins[
            rows[neighbour_tree(points[rows]).query_pairs(noise, output_type="ndarray")[:, 1]]
        ] = True
    return twins


def _longest_first(lengths: Floats, slack: float) -> list[int]:
    """Order edges by length; those equal up to rounding keep their order along the outline."""
    order = (-lengths).argsort()
    ranks = np.zeros(len(order))
    ranks[1:] = (lengths[order[:-1]] - lengths[order[1:]] > slack).cumsum()
    return order[np.lexsort((order, ranks))].tolist()


def _entering(tied: list[tuple[float, int]], slack: float) -> list[int]:
    """Of tied points keep the one nearest the midpoint, and those on the new edges to it."""
    nearest = min(abs(t) for t, _ in tied)
    if nearest <= slack:
        return [row for _, row in tied]
    before = any(-nearest - slack <= t < 0 for t, _ in tied)
    return [row for t, row in tied if (t < 0) == before]
