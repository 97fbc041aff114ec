"""Shrink-wrapping: the convex hull's edges are pushed inward until they rest on points."""

import itertools
import math
import statistics

import numpy as np
import shapely

from ..._core.types import Complexes, Floats, Mask, Rows
from .._base.flat import is_flat
from .._base.result import shape_covers
from .._numeric.convex import convex_hull
from .._numeric.covariance import blocks
from .._numeric.points import as_complex, as_pairs, neighbour_tree
from .plane import Plane

# The row of an edge's first vertex, and the rows of the points to insert after it.
Move = tuple[int, list[int]]

# The next six constants are empirical. tests/stats/test_vacuum.py has the shapes they must give.
# A point's *spacing* is the distance to its neighbour of this rank.
NEIGHBOUR = 8
# An edge gives way when it is this many spacings long, times ln n: the more points there are,
# the wider the gaps that chance alone leaves among them.
_SPACINGS = 0.35
# A smaller n counts as this many, so that a small sample gets no dents from chance alone.
_LEAST_N = 30
# An edge's own spacing counts with this weight, so that it prevails only where points are sparse.
_LOCAL_WEIGHT = 0.8
# A vertex where the outline turns by more radians than this is a spike.
_SPIKE_TURN = 2.0
# A spike is blunted only if the new edge is shorter than this many spacings.
_LONGEST_BLUNT_EDGE = 2.3

# A vertex that turns inward by fewer radians than this counts as straight.
_LEAST_TURN = 0.01
# This many pairs of an edge and a tile stay in the processor's cache.
_BATCH = 1 << 16
# With fewer points to a tile, choosing among tiles costs more than it saves.
_SMALLEST_TILE = 16


class _Tiles:
    """Points packed into about 3√n compact tiles, so that an edge need only look at a few.

    A tile's *hub* is one of its points, and its radius is the distance from there to its farthest.
    """

    def __init__(self, points: Complexes, order: Rows, noise: float) -> None:
        """Take points that are sorted by x, and an order of them that keeps near ones together."""
        n = len(points)
        size = max(math.isqrt(n) // 3, _SMALLEST_TILE)
        # Fill up the last tile with the rightmost point. That is a vertex, so it is never inserted.
        self.rows = np.append(order, np.full(-n % size, n - 1)).reshape(-1, size)
        self.points = points[self.rows]
        self.noise = noise
        self.hubs = self.points[:, size // 2]
        self.radii = np.abs(self.points - self.hubs[:, None]).max(axis=1) + 4 * noise
        # The tiles that some edge has come near.
        self.visited = np.zeros(len(self.rows), dtype=bool)

    def first_to_enter(
        self, starts: Complexes, ends: Complexes, steepest: Floats
    ) -> dict[int, list[tuple[float, int]]]:
        """Find the points that each edge meets first as its midpoint moves to the left.

        A point at t in (−1, 1) along the edge and d half-lengths from it is met when the
        triangle's sides have the slope d / (1 − |t|), which may be at most `steepest`. Returns
        the (t, row) of all points that tie for first, in order, by the edge's position.
        """
        found: dict[int, list[tuple[float, int]]] = {}
        for batch in blocks(len(starts), 1 + _BATCH // len(self.rows)):
            edges, along, rows = self._search(starts[batch], ends[batch], steepest[batch])
            for edge, t, row in zip(edges.tolist(), along.tolist(), rows.tolist(), strict=True):
                found.setdefault(batch.start + edge, []).append((t, row))
        return {edge: sorted(tied) for edge, tied in found.items()}

    def _search(
        self, starts: Complexes, ends: Complexes, steepest: Floats
    ) -> tuple[Rows, Floats, Rows]:
        """Return the edge, the t and the row of each point that is met first."""
        # In an edge's own coordinates it runs from −1 to 1. There a point has a `depth`, to the
        # left of the edge, and `room`, along it to the nearer end.
        middle = ((starts + ends) / 2)[:, None]
        turn = (2 / (ends - starts))[:, None]
        slack = self.noise * np.abs(turn)
        # A hub is one of the points, so the first hub that an edge meets limits its slope.
        hubs = (self.hubs - middle) * turn
        depth, room = hubs.imag, 1 - np.abs(hubs.real)
        limit = np.minimum(steepest, _least_slope(depth, room, slack))[:, None]
        # Look only at the tiles whose circles touch the triangle of that slope.
        radii = self.radii * np.abs(turn)
        near = (depth >= -radii) & (room >= -radii)
        near &= depth - limit * room <= radii * np.hypot(1, limit)
        edges, tiles = np.nonzero(near)
        self.visited[tiles] = True

        # Find the least slope over the points of those tiles, and then all points that tie for it.
        seen = (self.points[tiles] - middle[edges]) * turn[edges]
        slack = slack[edges]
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
        # Points that differ by rounding alone are set aside, unless the rest would span no area.
        twins = _twins(located, plane.noise)
        if twins.any() and is_flat(points[~twins]):
            twins[:] = False
        self._twins = points[twins]
        points = points.compress(~twins, axis=0)
        # `_data` has the points in the data's coordinates, and `_points` has them in the plane.
        self._data = points
        self._noise = plane.noise
        self._points = as_complex(located)[~twins]
        self._tree = neighbour_tree(as_pairs(self._points))
        self._tiles = _Tiles(self._points, self._tree.indices, plane.noise)
        # NaN until it is needed, which is only at vertices.
        self._spacing = np.full(len(points), np.nan)
        hull = convex_hull(points)
        # The spacing that the points would have if they filled the hull evenly.
        self._even_spacing = math.sqrt(hull.area / plane.unit.prod() / len(points))
        corners = as_complex(shapely.get_coordinates(hull))[:-1]
        # The rows of the vertices, counter-clockwise.
        self._ring = np.searchsorted(as_complex(points), corners)
        # For each vertex, whether the edge that starts there may yet move.
        self._loose = np.ones(len(points), dtype=bool)
        self._add_points_on_edges()

    def shrink(self, min_length: float | None, stretch: float, max_iter: int | None) -> None:
        """Push each loose edge once a round, longest first, until none can move."""
        # Lengths that differ by no more than this are equal.
        slack = 4 * self._noise
        for _ in itertools.count() if max_iter is None else range(max_iter):
            starts, ends = self._edges()
            lengths = np.abs(ends - starts)
            limits = min_length or self._local_lengths()
            edges = np.flatnonzero(self._loose[self._ring] & (lengths > limits + slack))
            if not len(edges):
                break
            # The apex may go stretch · length² / limit deep. Over half the length, that is a slope.
            steepest = 2 * stretch * lengths / np.maximum(limits, self._noise)
            found = self._tiles.first_to_enter(starts[edges], ends[edges], steepest[edges])
            # An edge that cannot move now never will. `_apply` loosens the new edges.
            self._loose[:] = False
            moves = []
            for index in _longest_first(lengths[edges], slack):
                if index in found:
                    edge = edges[index]
                    rows = _entering(found[index], slack / lengths[edge])
                    moves.append((self._ring[edge], rows))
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
        # Insert it in one of the four nearest edges, or else fall back on the convex hull.
        for point in nearby[~shape_covers(hull, nearby)]:
            if shapely.intersects_xy(hull, *point):
                continue
            sides = shapely.linestrings(np.stack([ring, np.roll(ring, -1, axis=0)], axis=1))
            for side in shapely.distance(sides, shapely.points(point)).argsort()[:4]:
                wider = np.insert(ring, side + 1, point, axis=0)
                trial = shapely.polygons(wider)
                if trial.is_valid and trial.covers(hull):
                    ring = wider
                    hull = trial
                    break
            else:
                return convex_hull(np.concatenate([self._data, self._twins]))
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

    def _local_lengths(self) -> Floats:
        """Return the lengths above which the edges give way; more where their ends are sparse."""
        at_starts = self._spacing_at(self._ring)
        local = (at_starts + np.roll(at_starts, -1)) / 2
        spacings = _SPACINGS * math.log(max(len(self._points), _LEAST_N))
        lengths = spacings * np.maximum(_LOCAL_WEIGHT * local, self.spacing())
        # Points in tight clumps have almost no spacing, which must not let every edge give way.
        return np.maximum(lengths, self._even_spacing)

    def _blunt_a_spike(self) -> bool:
        """Remove one concave vertex that lies next to a spike, and say whether there was one."""
        starts, ends = self._edges()
        steps = ends - starts
        count = len(starts)
        turns = np.angle(steps * np.roll(steps, 1).conj())
        tips = np.flatnonzero(turns > _SPIKE_TURN)
        for tip, spacing in zip(tips, self._spacing_at(self._ring[tips]), strict=True):
            for side in -1, 1:
                vertex, beyond = (tip + side) % count, (tip + 2 * side) % count
                new_length = abs(starts[beyond] - starts[tip])
                if turns[vertex] < -_LEAST_TURN and new_length < _LONGEST_BLUNT_EDGE * spacing:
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
        # Only an edge with a point nearer to its middle than its ends are can have one on it.
        nearest = self._tree.query(as_pairs((starts + ends) / 2))[0]
        edges = np.flatnonzero(nearest < half - self._noise)
        found = self._tiles.first_to_enter(starts[edges], ends[edges], np.zeros(len(edges)))
        vertices = self._ring[edges]
        self._apply([(vertices[i], [row for _, row in tied]) for i, tied in found.items()])

    def _apply(self, moves: list[Move]) -> None:
        """Insert each edge's new vertices, in turn, unless the outline would then meet itself."""
        # A point can become a vertex only once.
        vertices = self._ring.tolist()
        taken = set(vertices)
        inserted = {}
        for start, rows in moves:
            if taken.isdisjoint(rows):
                inserted[start] = rows
                taken.update(rows)
        if not inserted:
            return
        # Crossings are rare, so try all moves at once and halve only what fails.
        ring = np.array([row for start in vertices for row in (start, *inserted.get(start, ()))])
        if self._is_simple(ring):
            self._ring = ring
            for start, rows in inserted.items():
                self._loose[[start, *rows]] = True
        elif len(moves) > 1:
            self._apply(moves[: len(moves) // 2])
            self._apply(moves[len(moves) // 2 :])


def _twins(points: Floats, noise: float) -> Mask:
    """Mark the points, sorted by x, that differ from an earlier one by rounding alone."""
    twins = np.zeros(len(points), dtype=bool)
    same_x = np.flatnonzero(points[1:, 0] - points[:-1, 0] <= noise)
    if len(same_x):
        rows = np.union1d(same_x, same_x + 1)
        pairs = neighbour_tree(points[rows]).query_pairs(noise, output_type="ndarray")
        twins[rows[pairs[:, 1]]] = True
    return twins


def _longest_first(lengths: Floats, slack: float) -> list[int]:
    """Order edges by length; those equal up to rounding keep their order along the outline."""
    order = (-lengths).argsort()
    # The rank rises wherever an edge is plainly shorter than the one before.
    ranks = (np.diff(lengths[order], prepend=np.inf) < -slack).cumsum()
    return order[np.lexsort((order, ranks))].tolist()


def _entering(tied: list[tuple[float, int]], slack: float) -> list[int]:
    """Of tied points keep the one nearest the midpoint, and those on the new edges to it."""
    nearest = min(abs(t) for t, _ in tied)
    if nearest <= slack:
        return [row for _, row in tied]
    # Keep the points on the same half of the edge as the nearest; the first half if both have one.
    before = any(-nearest - slack <= t < 0 for t, _ in tied)
    return [row for t, row in tied if (t < 0) == before]
