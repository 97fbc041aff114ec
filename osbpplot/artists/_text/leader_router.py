"""Places for tags off their shapes, and the leaders that join the two.

A place is rated by the length of its leader and by what the tag would hide. That is done for all
cells at once. The leaders themselves are then drawn for the cheapest places only.
"""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from .grid import Grid, Window
from .placement import Placement, Request, boxes_of, leaders_of

# Costs are in points of a leader's length. Beyond the best length, each point costs more than
# the last: twice as much at the second length.
_BEST_LENGTH, _LONG = 9.0, 60.0
# Places are sought this far from the outline; the longer reach only if those within are dear.
_REACHES = (45.0, 200.0)
# Among more shapes than this, no long leader could be followed by eye.
_MOST_FOR_LONG_REACH = 120
# The cost of a tag that lies wholly on other shapes, on its own, on lines, outliers or points.
_ON_SHAPES, _ON_OWN, _ON_LINES, _ON_OUTLIERS, _ON_POINTS = 70.0, 300.0, 200.0, 250.0, 250.0
# The cost of a leader that ends within another shape, that could be taken for another's, that
# crosses an outline, and that runs through its own shape or a centre.
_BURIED, _DOUBTFUL, _CROSSING, _THROUGH = 10.0, 25.0, 6.0, 50.0
# A leader that comes nearer than this to another, or to writing, could be taken for its own.
CLEARANCE = 2.5
# The most places on an outline at which a leader may end.
_TARGETS = 40
# Leaders are drawn for this many places at a time, and at most so many times.
_BATCH, _BATCHES = 80, 7


class _Targets(NamedTuple):
    """Where a leader may end, what the doubt there costs, and whether it needs a dot there."""

    places: Floats
    doubts: Floats
    dotted: Mask


class _Ratings(NamedTuple):
    """For each cell of a window, the cost of a tag there and the row of its leader's target."""

    window: Window
    costs: Floats
    choices: Rows


class LeaderRouter:
    """Finds places with leaders, for tags that must keep off the page's writing and `centers`."""

    def __init__(self, grid: Grid, centers: Floats) -> None:
        self._grid, self._page, self._centers = grid, grid.page, centers
        self._targets: dict[Request, _Targets] = {}
        self._ratings: dict[tuple[Request, float], _Ratings] = {}

    def can_lead(self, request: Request) -> bool:
        """Say whether anything is in view that a leader could point at."""
        if request not in self._targets:
            self._targets[request] = self._find_targets(request)
        return bool(len(self._targets[request].places))

    def route(self, request: Request, placed: Collection[Placement]) -> Placement | None:
        """Return the cheapest place where tag and leader meet no writing and no other leader."""
        if not self.can_lead(request):
            return None
        boxes = np.vstack([self._page.writing, boxes_of(placed)])
        in_the_way = shapely.STRtree(np.append(_lines(leaders_of(placed)), shapely.box(*boxes.T)))
        boxes, best = np.vstack([boxes, self._centers]), None
        for reach in _REACHES:
            if (request, reach) not in self._ratings:
                self._ratings[request, reach] = self._rate(request, reach)
            best = self._search(request, self._ratings[request, reach], boxes, in_the_way, best)
            if (best and best.cost < 3 * reach) or len(self._grid.shapes) > _MOST_FOR_LONG_REACH:
                break
        return best

    def join(self, request: Request, place: Placement) -> Placement:
        """Add a leader to a place that is given, unless the tag is on what it names."""
        named = shapely.Point(request.center) if request.position == "center" else request.shape
        if not self.can_lead(request) or named.intersects(place.marks):
            return place
        targets, doubts, dotted = self._targets[request]
        i = (np.hypot(*(targets - place.middle).T) + doubts).argmin()
        (ends,) = _leaders_to(targets[[i]], place.middle[None], request.half)
        return Placement(place.box, ends, bool(dotted[i]))

    def _search(
        self,
        request: Request,
        ratings: _Ratings,
        boxes: Floats,
        in_the_way: shapely.STRtree,
        best: Placement | None,
    ) -> Placement | None:
        """Return the cheapest of the rated places that is free, or else the `best` so far."""
        half, targets = request.half + 1, self._targets[request]
        clear = self._grid.clear_of(boxes, half, ratings.window) & np.isfinite(ratings.costs)
        places, costs = self._grid.places(ratings.window, clear), ratings.costs[clear]
        choices, order = ratings.choices[clear], np.argsort(costs, kind="stable")
        # Each batch takes its places twice as sparsely as the last, so as to reach the dear ones.
        for batch in range(_BATCHES):
            rows = order[_BATCH * (2**batch - 1) :: 2**batch][:_BATCH]
            rows = rows[costs[rows] < (best.cost if best else np.inf)]
            if not len(rows):
                break
            ends = _leaders_to(targets.places[choices[rows]], places[rows], request.half)
            lines, tags = (
                _lines(ends),
                shapely.box(*(places[rows] - half).T, *(places[rows] + half).T),
            )
            free = _meetings(in_the_way, tags) + _meetings(in_the_way, lines) == 0
            if not free.any():
                continue
            rows, ends = rows[free], ends[free]
            totals = costs[rows] + self._crossing_costs(request, ends)
            totals += _DOUBTFUL * (_meetings(in_the_way, lines[free], within=CLEARANCE) > 0)
            i = totals.round(3).argmin()
            if best is None or totals[i] < best.cost:
                dotted = bool(targets.dotted[choices[rows[i]]])
                best = Placement(
                    request.box_at(places[rows[i]]), ends[i], dotted, totals[i].round(3)
                )
        return best

    def _crossing_costs(self, request: Request, ends: Floats) -> Floats:
        """Return what each leader costs for the outlines and centres that it runs through."""
        # A leader is meant to touch what it ends on.
        steps = ends[:, 1] - ends[:, 0]
        shares = 1 - 1.5 / np.maximum(np.hypot(*steps.T), 1.6)
        lines = _lines(np.stack([ends[:, 0], ends[:, 0] + shares[:, None] * steps], axis=1))
        costs = _CROSSING * _meetings(self._outlines, lines)
        if request.position != "center":
            costs += _THROUGH * shapely.intersects(request.shape, lines)
        return costs + _THROUGH * _meetings(self._center_marks, lines)

    def _rate(self, request: Request, reach: float) -> _Ratings:
        """Rate all places within `reach` of a shape, whatever other tags there are."""
        grid, half, (targets, doubts, _) = self._grid, request.half, self._targets[request]
        window = grid.window(shapely.multipoints(targets), half + reach)
        gaps = _gaps_to(targets, *grid.middles(window), half)
        choices = (gaps + doubts.astype(np.float32)).argmin(axis=2)
        lengths = np.take_along_axis(gaps, choices[..., None], axis=2)[..., 0].astype(float)
        extra = lengths - _BEST_LENGTH
        costs = doubts[choices] + np.where(extra > 0, extra + extra**2 / (2 * _LONG), -5 * extra)
        costs[lengths < 2] = np.inf
        hidden = _ON_LINES * grid.strokes[window] + _ON_OUTLIERS * grid.outliers[window]
        costs += grid.mean_under(hidden + _ON_POINTS * grid.points[window], half)
        own = np.zeros(grid.layers.shape, dtype=bool)
        around, own[around] = grid.inside(request.shape)
        on_others = grid.mean_under(grid.layers[window] > own[window], half + 2 * grid.cell)
        if request.position == "center":  # it was meant to lie on the shapes
            costs += _ON_SHAPES / 5 * on_others
        else:
            on_own = grid.mean_under(own[window], half + grid.cell / 2)
            costs += _ON_SHAPES * np.sqrt(on_others) + _ON_OWN * (on_own + (on_own > 0) / 2)
        return _Ratings(window, costs.round(3), choices)

    def _find_targets(self, request: Request) -> _Targets:
        center, shape, marks = request.center, request.shape, self._page.centers
        if self._page.shows(center):
            marks = marks[((marks[:, :2] <= center) & (center <= marks[:, 2:])).all(axis=1)]
            if request.position == "center" and not len(marks):
                return _Targets(center[None], np.zeros(1), np.ones(1, dtype=bool))
            # A small shape may be hidden by the mark on its centre, so lead to the rim of both.
            radius = (marks[:, 2] - marks[:, 0]).max(initial=2) / 2
            if shape.length < 8 * radius:
                shape = shapely.union(shape, shapely.Point(center).buffer(radius)).convex_hull
        places = _along_outline(shape, self._page.size)
        points = shapely.points(places)
        others = np.array([other is not request.shape for other in self._grid.shapes])
        buried, touching = (
            np.bincount(pairs[0, others[pairs[1]]], minlength=len(places))
            for pairs in (
                self._areas.query(points, "within"),
                self._outlines.query(points, "dwithin", 3),
            )
        )
        # A leader that ends by an outlier would seem to name that.
        by_outlier = self._grid.is_by_outlier(places)
        doubts = _BURIED * np.sqrt(buried) + _DOUBTFUL * ((touching > 0) + by_outlier / 2)
        return _Targets(places, doubts, buried > 0)

    @cached_property
    def _areas(self) -> shapely.STRtree:
        return shapely.STRtree(self._grid.shapes)

    @cached_property
    def _outlines(self) -> shapely.STRtree:
        outlines = [shape.boundary if shape.area else shape for shape in self._grid.shapes]
        return shapely.STRtree(shapely.simplify(outlines, 0.3))

    @cached_property
    def _center_marks(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.box(*(self._page.centers + np.array([1, 1, -1, -1])).T))


def _along_outline(shape: BaseGeometry, size: Floats) -> Floats:
    """Return places spread along what a page of `size` shows of a shape's outline."""
    pieces = shapely.get_parts(shape)
    if shape.area:
        # A leader to a speck would seem to name the speck alone.
        seen = shapely.area(shapely.intersection(pieces, shapely.box(0, 0, *size)))
        pieces = shapely.get_exterior_ring(pieces[seen >= 0.4 * seen.max()])
    lines = shapely.multilinestrings(pieces) if shape.length else shapely.MultiLineString()
    outline = shapely.clip_by_rect(lines, 0, 0, *size)
    if not outline.length:
        return np.empty((0, 2))
    count = int(np.clip(outline.length / 4, 12, _TARGETS))
    along = (np.arange(count) + 0.5) / count
    return shapely.get_coordinates(shapely.line_interpolate_point(outline, along, normalized=True))


def _gaps_to(targets: Floats, x: Floats, y: Floats, half: Floats) -> Floats:
    """Return the distance to each target from a box of half-size `half` on each x and y."""
    across = np.maximum(np.abs(x[:, None] - targets[:, 0]) - half[0], 0).astype(np.float32)
    up = np.maximum(np.abs(y[:, None] - targets[:, 1]) - half[1], 0).astype(np.float32)
    return np.sqrt(across[:, None] ** 2 + up**2)


def _leaders_to(targets: Floats, middles: Floats, half: Floats) -> Floats:
    """Return for each target the two ends of a line to it from the edge of a box.

    The line points at the text's middle line, and not at an empty corner of its box.
    """
    middle_line = np.maximum(half - 1.3 * half.min(), 0)
    aims = targets.clip(middles - middle_line, middles + middle_line)
    steps = targets - aims
    to_edge = half - np.sign(steps) * (aims - middles)
    shares = (to_edge / np.maximum(np.abs(steps), 1e-9)).min(axis=1, keepdims=True)
    return np.stack([aims + np.minimum(shares, 1) * steps, targets], axis=1)


def _lines(ends: Floats) -> np.ndarray:
    return shapely.linestrings(ends) if len(ends) else np.empty(0, dtype=object)


def _meetings(tree: shapely.STRtree, geometries: np.ndarray, within: float = 0) -> Floats:
    """Count the tree's geometries that each of these meets, or comes `within` a distance of."""
    pairs = tree.query(geometries, *(("dwithin", within) if within else ("intersects",)))
    return np.bincount(pairs[0], minlength=len(geometries)).astype(float)
