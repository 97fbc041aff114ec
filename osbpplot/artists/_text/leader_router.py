"""Places for tags off their shapes, and the leaders that join the two.

The search has two steps. First, all cells around a shape are rated at once, by the length of the
leader and by what the tag would hide. Then a sample of the cells, most of them cheap, is
checked for what their leaders would cross.

The costs were chosen by eye, on the gallery and the figures of tests/artists/test_tag_layout.py.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from .boxes import boxes_around, contain, reach_into, shrunk
from .grid import Grid, Window
from .placement import Placement, Request, boxes_of, leaders_of

# Lengths are in points. The unit of cost is that of one point more of leader.
# A leader of this length costs nothing.
_BEST_LENGTH = 9.0
# A shorter one is hard to see, and costs this much for each point that it lacks.
_COST_OF_SHORTNESS = 5.0
_LEAST_LENGTH = 2.0
# Long leaders cost more than in proportion: after this many extra points, the next costs double.
_DOUBLING_LENGTH = 60.0
# Places are sought within this distance of the outline.
_NEAR = 45.0
# If the best of those costs more than this, they are sought further out.
_GOOD_ENOUGH = 135.0
_FAR = 200.0
# Among more shapes than this, no long leader could be followed by eye.
_MOST_SHAPES_FOR_FAR = 120

# The costs of a tag that lies wholly on other shapes, on its own shape, on lines or on points.
_COST_ON_OTHER_SHAPES = 70.0
_COST_ON_OWN_SHAPE = 300.0
_COST_ON_LINES = 200.0
_COST_ON_POINTS = 250.0
# A tag that touches another shape at all could be read as its name. This is as much as a leader
# of 100 points costs.
_COST_OF_MISREADING = 160.0
# A tag that was meant for its shape's centre may well lie on other shapes.
_COST_OF_CENTERED_ON_SHAPES = 14.0

# The costs of a leader that ends inside another shape,
_COST_OF_BURIED_END = 10.0
# that ends by another outline, or by an outlier, and so might name that,
_COST_OF_END_BY_OUTLINE = 60.0
_COST_OF_END_BY_OUTLIER = 12.5
# that passes close to another leader or to writing,
_COST_OF_PASSING_CLOSE = 25.0
# that crosses an outline,
_COST_OF_CROSSING = 6.0
# and that runs through its own shape or through the marker of a centre.
_COST_OF_PIERCING = 50.0
# What counts as close to another leader or to writing,
CLEARANCE = 2.5
# and for the end of a leader, to another outline.
_CLEARANCE_OF_END = 5.0
# A leader must touch the outline that it ends on, so this much of its end crosses nothing.
_TIP = 1.5

# A leader may end at one of several targets, which lie this far apart along the outline.
_TARGET_SPACING = 4.0
_FEWEST_TARGETS = 12
_MOST_TARGETS = 40
# In a shape of several pieces, only those with this share of the largest one's area get targets.
# A leader to a small piece would seem to name that alone.
_LEAST_PIECE = 0.4
# To bound the time, a search looks only at the places with these ranks by cost: the 80 cheapest,
# then 80 of every second one, then 80 of every fourth, and so on. So costly places are tried too.
_BATCH = 80
_RANKS = np.append(0, np.repeat(2 ** np.arange(7), _BATCH).cumsum())[:-1]


class _Targets(NamedTuple):
    """Where a leader may end, the cost of doubt about what it names there, and if it gets a dot."""

    places: Floats
    doubts: Floats
    dotted: Mask


class _Ratings(NamedTuple):
    """For each cell of a window, the cost of a tag there and the row of its leader's target."""

    window: Window
    costs: Floats
    choices: Rows


@dataclass
class _Obstacles:
    """The boxes of writing, and the ends of leaders, which no tag or leader may meet."""

    boxes: Floats
    leaders: Floats

    def block(self, tags: Floats, leaders: Floats) -> Mask:
        """Say which of some tags meet a leader, or have a leader that meets anything."""
        near = self.boxes[reach_into(self.boxes, leaders.reshape(-1, 2))]
        blocked = np.asarray(_meet_boxes(leaders, near).any(axis=1))
        # Each test is only for those that have passed the last, which most have not.
        blocked[~blocked] = _meet_segments(leaders[~blocked], self.leaders).any(axis=1)
        blocked[~blocked] = _meet_boxes(self.leaders, tags[~blocked]).any(axis=0)
        return blocked

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(np.append(_lines(self.leaders), shapely.box(*self.boxes.T)))


class LeaderRouter:
    """Finds places with leaders, for tags that must keep off the page's writing and `centers`.

    Tags that stand side by side keep `gap` points apart.
    """

    def __init__(self, grid: Grid, centers: Floats, gap: float) -> None:
        self._widening = gap * np.array([-1, 0, 1, 0])
        self._grid = grid
        self._page = grid.page
        self._centers = centers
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
        tags = boxes_of(placed) + self._widening
        in_the_way = _Obstacles(np.vstack([self._page.writing, tags]), leaders_of(placed))
        best = self._search(request, _NEAR, in_the_way, None)
        # No place further out can save what even the clearest target costs.
        enough = _GOOD_ENOUGH + self._targets[request].doubts.min()
        if (best and best.cost < enough) or len(self._grid.shapes) > _MOST_SHAPES_FOR_FAR:
            return best
        return self._search(request, _FAR, in_the_way, best)

    def join(self, request: Request, place: Placement) -> Placement:
        """Add a leader to a place that is given, unless the tag is on what it names."""
        named = shapely.Point(request.center) if request.position == "center" else request.shape
        if not self.can_lead(request) or named.intersects(place.geometry):
            return place
        targets, doubts, dotted = self._targets[request]
        i = (np.hypot(*(targets - place.middle).T) + doubts).argmin()
        (ends,) = _leaders_to(targets[[i]], place.middle[None], request.half)
        return Placement(place.box, ends, bool(dotted[i]))

    def _search(
        self, request: Request, reach: float, in_the_way: _Obstacles, best: Placement | None
    ) -> Placement | None:
        """Return the cheapest free place within `reach`, if it beats the `best` so far."""
        if (request, reach) not in self._ratings:
            self._ratings[request, reach] = self._rate(request, reach)
        ratings = self._ratings[request, reach]
        targets = self._targets[request]
        half = request.half + 1
        clear = self._grid.clear_of(
            np.vstack([in_the_way.boxes, self._centers]), half, ratings.window
        )
        clear &= ratings.costs < (best.cost if best else np.inf)
        order = np.argsort(ratings.costs[clear], kind="stable")
        sample = order[_RANKS[: _RANKS.searchsorted(len(order))]]
        places = self._grid.places(ratings.window, clear)[sample]
        costs = ratings.costs[clear][sample]
        choices = ratings.choices[clear][sample]
        ends = _leaders_to(targets.places[choices], places, request.half)
        free = np.flatnonzero(~in_the_way.block(boxes_around(places, half), ends))

        # Crossings are slow to count, and the first batch usually rules out the others.
        for rows in np.split(free, range(_BATCH, len(free), _BATCH)):
            rows = rows[costs[rows] < (best.cost if best else np.inf)]
            if not len(rows):
                break
            near = _meetings(in_the_way.tree, _lines(ends[rows]), within=CLEARANCE) > 0
            totals = costs[rows] + self._crossing_costs(request, ends[rows])
            totals += _COST_OF_PASSING_CLOSE * near
            i = rows[totals.round(3).argmin()]
            if best is None or totals.min() < best.cost:
                dotted = bool(targets.dotted[choices[i]])
                best = Placement(request.box_at(places[i]), ends[i], dotted, totals.min().round(3))
        return best

    def _crossing_costs(self, request: Request, ends: Floats) -> Floats:
        """Return what each leader costs for the outlines and centres that it runs through."""
        starts = ends[:, 0]
        steps = ends[:, 1] - starts
        without_tip = 1 - _TIP / np.maximum(np.hypot(*steps.T), _TIP + 0.1)
        lines = _lines(np.stack([starts, starts + without_tip[:, None] * steps], axis=1))
        costs = _COST_OF_CROSSING * _meetings(self._outlines, lines)
        if request.position != "center":
            costs += _COST_OF_PIERCING * shapely.intersects(request.shape, lines)
        return costs + _COST_OF_PIERCING * _meetings(self._center_marks, lines)

    def _rate(self, request: Request, reach: float) -> _Ratings:
        """Rate all places within `reach` of a shape, whatever other tags there are."""
        grid = self._grid
        half = request.half
        targets, doubts, _ = self._targets[request]
        window = grid.window(shapely.multipoints(targets), half + reach)

        # The leader: each cell takes the target that is best by distance and doubt together.
        gaps = _gaps_to(targets, *grid.middles(window), half)
        choices = (gaps + doubts.astype(np.float32)).argmin(axis=2)
        lengths = np.take_along_axis(gaps, choices[..., None], axis=2)[..., 0].astype(float)
        extra = lengths - _BEST_LENGTH
        too_long = extra + extra**2 / (2 * _DOUBLING_LENGTH)
        costs = doubts[choices] + np.where(extra > 0, too_long, -_COST_OF_SHORTNESS * extra)
        costs[lengths < _LEAST_LENGTH] = np.inf

        # The lines and points that the tag hides.
        hidden = _COST_ON_LINES * grid.strokes[window] + _COST_ON_POINTS * grid.outliers[window]
        costs += grid.mean_under(hidden + _COST_ON_POINTS * grid.points[window], half)

        # The shapes that it lies on. Even a small overlap costs much, hence the root and the steps.
        own, others = grid.cover(request.shape, window)
        on_others = grid.mean_under(others, half + 2 * grid.cell)
        if request.position == "center":
            costs += _COST_OF_CENTERED_ON_SHAPES * on_others
        else:
            on_own = grid.mean_under(own, half + grid.cell / 2)
            costs += _COST_ON_OTHER_SHAPES * np.sqrt(on_others)
            costs += _COST_OF_MISREADING * (grid.mean_under(others, half) > 0)
            costs += _COST_ON_OWN_SHAPE * (on_own + (on_own > 0) / 2)
        return _Ratings(window, costs.round(3), choices)

    def _find_targets(self, request: Request) -> _Targets:
        center = request.center
        shape = request.shape
        if self._page.shows(center):
            marks = self._page.centers[contain(self._page.centers, center)]
            if request.position == "center" and not len(marks):
                return _Targets(center[None], np.zeros(1), np.ones(1, dtype=bool))
            # A shape no larger than the marker on its centre is hidden by it, so lead to the
            # outline of both together.
            radius = (marks[:, 2] - marks[:, 0]).max(initial=2) / 2
            if shape.length < 8 * radius:
                shape = shapely.union(shape, shapely.Point(center).buffer(radius)).convex_hull
        places = _along_outline(shape, self._page.box)
        points = shapely.points(places)
        others = np.array([other is not request.shape for other in self._grid.shapes])
        # For each target, count the other shapes that it is in, and the outlines that it is near.
        buried, touching = (
            np.bincount(pairs[0, others[pairs[1]]], minlength=len(places))
            for pairs in (
                self._areas.query(points, "within"),
                self._outlines.query(points, "dwithin", _CLEARANCE_OF_END),
            )
        )
        doubts = _COST_OF_BURIED_END * np.sqrt(buried)
        doubts += _COST_OF_END_BY_OUTLINE * (touching > 0)
        doubts += _COST_OF_END_BY_OUTLIER * self._grid.is_by_outlier(places)
        return _Targets(places, doubts, buried > 0)

    @cached_property
    def _areas(self) -> shapely.STRtree:
        return shapely.STRtree(self._grid.shapes)

    @cached_property
    def _outlines(self) -> shapely.STRtree:
        outlines = [shape.boundary if shape.area else shape for shape in self._grid.shapes]
        # An error of a third of a point cannot be seen, and leaves far fewer edges to test.
        return shapely.STRtree(shapely.simplify(outlines, 0.3))

    @cached_property
    def _center_marks(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.box(*shrunk(self._page.centers, 1).T))


def _along_outline(shape: BaseGeometry, view: Floats) -> Floats:
    """Return places spread along the part of a shape's outline that is in the box `view`."""
    pieces = shapely.get_parts(shape)
    if shape.area:
        seen = shapely.area(shapely.intersection(pieces, shapely.box(*view)))
        pieces = shapely.get_exterior_ring(pieces[seen >= _LEAST_PIECE * seen.max()])
    lines = shapely.multilinestrings(pieces) if shape.length else shapely.MultiLineString()
    outline = shapely.clip_by_rect(lines, *view)
    if not outline.length:
        return np.empty((0, 2))
    count = int(np.clip(outline.length / _TARGET_SPACING, _FEWEST_TARGETS, _MOST_TARGETS))
    along = (np.arange(count) + 0.5) / count
    return shapely.get_coordinates(shapely.line_interpolate_point(outline, along, normalized=True))


def _gaps_to(targets: Floats, x: Floats, y: Floats, half: Floats) -> Floats:
    """Return the distances from a box of half-size `half` to the targets, by x, y and target."""
    across = np.maximum(np.abs(x[:, None] - targets[:, 0]) - half[0], 0).astype(np.float32)
    up = np.maximum(np.abs(y[:, None] - targets[:, 1]) - half[1], 0).astype(np.float32)
    return np.sqrt(across[:, None] ** 2 + up**2)


def _leaders_to(targets: Floats, middles: Floats, half: Floats) -> Floats:
    """Return for each target the two ends of a line to it from the edge of a box.

    The line points at the text's middle line, and not at an empty corner of its box.
    """
    # The middle line stops a little more than half the box's height short of each end.
    middle_line = np.maximum(half - 1.3 * half.min(), 0)
    aims = targets.clip(middles - middle_line, middles + middle_line)
    steps = targets - aims
    # The leader starts where the line from the aim to the target leaves the box.
    to_edge = half - np.sign(steps) * (aims - middles)
    shares = (to_edge / np.maximum(np.abs(steps), 1e-9)).min(axis=1, keepdims=True)
    return np.stack([aims + np.minimum(shares, 1) * steps, targets], axis=1)


def _meet_boxes(segments: Floats, boxes: Floats) -> Mask:
    """Say, by segment and box, whether the two meet.

    They do unless they lie apart in x, in y, or at right angles to the segment.
    """
    x, y = segments.mean(axis=1).T[..., None]
    dx, dy = (segments[:, 1] - segments[:, 0]).T[..., None] / 2
    half_width, half_height = (boxes[:, 2:] - boxes[:, :2]).T / 2
    across = boxes[:, 0] + half_width - x
    up = boxes[:, 1] + half_height - y
    meet = (np.abs(across) <= half_width + np.abs(dx)) & (np.abs(up) <= half_height + np.abs(dy))
    return meet & (
        np.abs(dx * up - dy * across) <= half_width * np.abs(dy) + half_height * np.abs(dx)
    )


def _meet_segments(first: Floats, second: Floats) -> Mask:
    """Say for each pair of segments whether each has its ends on both sides of the other's line."""

    def straddle(segments: Floats, lines: Floats) -> Mask:
        dx, dy = (lines[:, 1] - lines[:, 0]).T
        sides = (segments[..., 1:] - lines[:, 0, 1]) * dx - (
            segments[..., :1] - lines[:, 0, 0]
        ) * dy
        return sides[:, 0] * sides[:, 1] <= 0

    return straddle(first, second) & straddle(second, first).T


def _lines(ends: Floats) -> np.ndarray:
    return shapely.linestrings(ends) if len(ends) else np.empty(0, dtype=object)


def _meetings(tree: shapely.STRtree, geometries: np.ndarray, within: float = 0) -> Floats:
    """Count the tree's geometries that each of these meets, or comes `within` a distance of."""
    pairs = tree.query(geometries, *(("dwithin", within) if within else ("intersects",)))
    return np.bincount(pairs[0], minlength=len(geometries)).astype(float)
