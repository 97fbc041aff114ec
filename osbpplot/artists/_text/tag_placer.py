"""Where tags go on a page.

Tags are placed one after another, each on the cheapest cell of a grid that is clear of all
writing. Those that can stand on their shapes go first, and the rest get leaders. A tag that is
left with no place or a poor one may then push its neighbours aside, if that lowers the total cost.

The costs were chosen by eye, on the gallery and the figures of tests/artists/test_tag_layout.py.
"""

from collections.abc import Container, Iterable, Sequence
from itertools import compress

import numpy as np
import shapely

from ..._core.types import Floats, Mask
from .boxes import boxes_around, shrunk
from .grid import Grid
from .leader_router import CLEARANCE, LeaderRouter
from .placement import Placement, Request, boxes_of

# A tag without a leader may overhang its shape. But it could be read as another group's name if
# it covered more of other shapes than this share of what it covers of its own.
_MOST_ON_OTHERS = 0.05
# The cost of such a tag if all of it is off its shape.
_COST_OFF_SHAPE = 1.0
# Its cost if all of it is on or beside another shape.
_COST_ON_OTHER_SHAPE = 0.6
# Its cost for each radius of the shape between the tag and the centre.
_COST_PER_RADIUS = 0.2
# Such a tag leaves the centre only to save more than this.
_BONUS_ON_CENTER = 0.05

# Up to this many tags have room for leaders, and take one unless this share is on their shape.
_FEW_TAGS = 6
_LEAST_ON_OWN = 0.85
# So few tags also keep these points apart, or two on one line would be read as one name.
_GAP_BETWEEN_FEW = 12.0
# In points. A tag this near to another shape could be read as its name, unless it has a leader.
_BESIDE_OTHER = 6.0

# A tag goes wholly inside a shape only if that has this many times its area.
_ROOMY = 2.5
# It may hide a line or an outlier only in a shape with this many times its area.
_VERY_ROOMY = 14.0
# The cost of a tag inside its shape if it hides any line or outlier.
_COST_OF_HIDING = 0.6
# Its cost if lines, outliers or points lie under all of it.
_COST_OF_FULL_COVER = 4.0
# In cells: lines and outliers this close to the tag cost a little too.
_NEARBY = 1.5
# Its cost for each radius of the shape between the tag and the centre.
_COST_PER_RADIUS_INSIDE = 0.5
# Readers look for a name above the centre, so a place aside (per point) or below costs more.
_COST_SIDEWAYS = 0.004
_COST_BELOW = 0.04

# A tag with a leader tries to push others aside if its place costs this much more than the one
# that it would take alone. The costs are those of `LeaderRouter`.
_POOR = 15.0
# The others move only if the total cost falls by more than this.
_LEAST_GAIN = 1.0
# Having no place costs more than any place does.
_COST_OF_NO_PLACE = 1e4
# Pushing others aside finds room for about this many tags. With more, only smaller type helps.
FEW_MISSING = 5
# To bound the time, tags stop pushing others aside after this many searches for a place.
_MOST_SEARCHES = 80
# They stop sooner if the aim is only a better place.
_MOST_SEARCHES_TO_IMPROVE = 40

# A tag on a centre may shift by this share of half its height, and still marks the centre.
_CENTER_SHIFT = 0.6
# The number of shifts that are tried along each axis. It is odd, so that one of them is 0.
_CENTER_STEPS = 9
# In points: the room around such a centre that other tags leave free, in case it gets a dot.
_DOT_RADIUS = 1.5

Placements = dict[Request, Placement]


class TagPlacer:
    """Places the tags of `requests` in `layout`. Earlier ones have the first choice.

    `missing` counts the tags that should have had a leader and have none. If the caller
    `can_shrink` the tags and try again, the placer gives up as soon as too many are missing.
    """

    def __init__(self, grid: Grid, requests: Sequence[Request], can_shrink: bool) -> None:
        self._grid = grid
        page = grid.page
        self._page = page
        self._centered = [r for r in requests if r.position == "center" and page.shows(r.center)]
        dots = np.reshape([request.center for request in self._centered], (-1, 2))
        self._centers = np.vstack([boxes_around(dots, _DOT_RADIUS), page.centers])
        self._gap = _GAP_BETWEEN_FEW if len(requests) <= _FEW_TAGS else 0
        self._router = LeaderRouter(grid, self._centers, self._gap)
        self._searches = 0
        # A tag's ideal place is the one that it would take if no other tag had a leader.
        self._ideals: Placements = {}
        self.layout: Placements = {}

        # First come the tags that the user has placed, and then those that need no leader.
        for request in requests:
            if request.pin is not None and (place := self._pin(request, request.pin)):
                self.layout[request] = place
        free = [request for request in requests if request.pin is None]
        # By position, with the most constrained first. With None, a tag may overhang its shape.
        ways = {"center": self._on_center, None: self._on_shape, "auto": self._within}
        for position, way in ways.items():
            for request in free:
                if request.position == position and (place := way(request)):
                    self.layout[request] = place
        if len(requests) <= _FEW_TAGS:
            self._move_off_outlines([r for r in free if r.position is None and r in self.layout])

        waiting = [r for r in free if r not in self.layout]
        # Tags beyond those that would fill the whole page are not worth a search.
        areas = np.cumsum([4 * request.half.prod() for request in waiting])
        waiting = waiting[: areas.searchsorted(page.size.prod())]
        self._lead_out(waiting, can_shrink)

        # As a last resort, a tag stands without a leader on a part of its shape that no other has.
        without_leader = [request for request in waiting if request not in self.layout]
        self.missing = sum(map(self._router.can_lead, without_leader))
        if self.missing and can_shrink:
            return
        for request in without_leader:
            if request.position and (place := self._on_shape(request, self._centers)):
                self.layout[request] = place

    def _writing(self, *more: Floats) -> Floats:
        """Return the boxes of all that is written so far, leaders included, and any more."""
        placed = (place.boxes for place in self.layout.values())
        return np.vstack([self._page.writing, *placed, *more])

    def _cheapest(
        self, request: Request, places: Floats, costs: Floats, boxes: Floats
    ) -> Placement | None:
        """Return the cheapest of the places, moved onto the page, that is clear of `boxes`."""
        half = request.half
        size = self._page.size
        if not len(places) or (2 * half > size).any():
            return None
        places = places.clip(half, size - half)
        # A tag meets a box if its middle is in that box grown by half the tag.
        low, high = boxes[:, :2] - half, boxes[:, 2:] + half
        near = ((low < places.max(axis=0)) & (high > places.min(axis=0))).all(axis=1)
        x, y = places.T
        for (left, bottom), (right, top) in zip(low[near], high[near], strict=True):
            costs[(x > left) & (x < right) & (y > bottom) & (y < top)] = np.inf
        if not np.isfinite(costs).any():
            return None
        # Round the costs, so that the first of equal places wins on every machine.
        return Placement(request.box_at(places[costs.round(6).argmin()]))

    def _pin(self, request: Request, pin: Floats) -> Placement | None:
        """Stay on the pin, unless another tag is there."""
        if not self._page.shows(pin):
            return None
        place = self._cheapest(request, pin[None], np.zeros(1), boxes_of(self.layout.values()))
        return None if place is None else self._router.join(request, place)

    def _on_center(self, request: Request) -> Placement | None:
        """Stand on the centre, or so little aside that the tag still marks it."""
        if request not in self._centered:
            return self._within(request)
        steps = np.linspace(-_CENTER_SHIFT, _CENTER_SHIFT, _CENTER_STEPS) * request.half.min()
        shifts = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        others = np.delete(self._centers, self._centered.index(request), axis=0)
        costs = np.hypot(*shifts.T)
        return self._cheapest(request, request.center + shifts, costs, self._writing(others))

    def _on_shape(self, request: Request, *avoid: Floats) -> Placement | None:
        """Go where most of the tag is on its own shape, and next to none of it on another."""
        grid = self._grid
        half = request.half
        window = grid.window(request.shape, half + 2 * grid.cell)
        own, others = grid.cover(request.shape, window)
        if not own.size:
            return None
        # One cell more on each side keeps the type from touching an outline.
        cells = np.where(own, _COST_ON_OTHER_SHAPE * others, _COST_OFF_SHAPE)
        costs = grid.mean_under(cells, half + grid.cell, _COST_OFF_SHAPE)
        costs[grid.mean_under(others, half) > _MOST_ON_OTHERS * grid.mean_under(own, half)] = np.inf
        places = grid.places(window, own)
        totals = costs[own] + _COST_PER_RADIUS * _radii_away(places, request)
        if self._page.shows(request.center):
            # The centre itself is a candidate too, since a shape may be smaller than a cell.
            x, y = grid.middles(window)
            column = np.abs(x - request.center[0]).argmin()
            row = np.abs(y - request.center[1]).argmin()
            places = np.vstack([request.center, places])
            totals = np.append(costs[column, row] - _BONUS_ON_CENTER, totals)
        if not np.isfinite(totals).any():
            return None
        return self._cheapest(request, places, totals, self._writing(*avoid))

    def _within(self, request: Request) -> Placement | None:
        """Go wholly inside the shape, near its centre, where no other shape is."""
        grid = self._grid
        half = request.half
        window, inside = grid.inside(request.shape)
        roominess = request.shape.area / (4 * half.prod())
        if roominess < _ROOMY or not inside.any():
            return None
        fits = grid.mean_under(inside & (grid.layers[window] == 1), half + grid.cell / 2) == 1
        others = grid.cover(request.shape, (slice(None), slice(None)))[1]
        fits &= grid.mean_under(others, half + _BESIDE_OTHER)[window] == 0
        fits &= grid.clear_of(self._writing(self._centers), half, window)
        ink = grid.strokes[window] | grid.outliers[window]
        hidden = grid.mean_under(ink, half)
        if roominess < _VERY_ROOMY:
            fits &= hidden == 0
        if not fits.any():
            return None
        costs = _COST_OF_HIDING * (hidden > 0)
        costs += _COST_OF_FULL_COVER * (hidden + grid.mean_under(grid.points[window], half))
        costs += grid.mean_under(ink, half + _NEARBY * grid.cell)
        places = grid.places(window, fits)
        across, up = np.nan_to_num(places - request.center).T
        costs = costs[fits] + _COST_PER_RADIUS_INSIDE * _radii_away(places, request)
        costs += _COST_SIDEWAYS * np.abs(across) + _COST_BELOW * (up < 0)
        return Placement(request.box_at(places[costs.round(6).argmin()]))

    def _move_off_outlines(self, requests: Sequence[Request]) -> None:
        """Move tags that overhang thin shapes or stand beside others: inward, or onto a leader."""
        for request in requests:
            box = shapely.box(*self.layout[request].box)
            on_own = shapely.clip_by_rect(request.shape, *box.bounds).area / box.area
            around = shrunk(self.layout[request].box, -_BESIDE_OTHER)
            is_unclear = on_own < _LEAST_ON_OWN or self._grid.is_on_other(request.shape, around)
            if is_unclear and request.shape.area > _ROOMY * box.area:
                first = self.layout.pop(request)
                better = self._within(request) or self._router.route(request, self.layout.values())
                self.layout[request] = better or first

    def _lead_out(self, requests: Sequence[Request], can_shrink: bool) -> None:
        """Give leaders to as many of the tags as can have one."""
        settled = list(self.layout.values())
        self._ideals = {r: place for r in requests if (place := self._router.route(r, settled))}
        for request, ideal in list(self._ideals.items()):
            # Overhanging its own shape is better than standing on another, even with a leader.
            misleads = request.position == "auto" and self._grid.is_on_other(
                request.shape, ideal.box
            )
            if misleads and (place := self._on_shape(request, self._centers)):
                self.layout[request] = place
                settled.append(place)
                del self._ideals[request]
        # Of equally relevant tags, those with a costly ideal place have least choice and go first.
        order = sorted(self._ideals, key=lambda r: (-r.relevance, -self._ideals[r].cost))
        missing = 0
        for request in order:
            self._lead(request, self.layout)
            missing += request not in self.layout
            if missing > FEW_MISSING and can_shrink:
                return
        self._make_room(order, settled)
        self._improve(order)

    def _make_room(self, requests: list[Request], settled: list[Placement]) -> None:
        """Let each unplaced tag displace others. It then stays, so that no two take turns."""
        layout = self.layout
        pushed_in: Placements = {}
        while self._searches < _MOST_SEARCHES:
            if (request := next((r for r in requests if r not in layout), None)) is None:
                return
            if (place := self._router.route(request, [*settled, *pushed_in.values()])) is None:
                return
            layout = self._push_in(request, place, layout, staying=pushed_in)
            pushed_in[request] = place
            if len(layout) > len(self.layout):
                self.layout = layout

    def _improve(self, requests: list[Request]) -> None:
        """Move tags from poor places to their ideal ones, where that lowers the total cost."""

        def loss(request: Request, layout: Placements) -> float:
            cost = layout[request].cost if request in layout else _COST_OF_NO_PLACE
            return cost - self._ideals[request].cost

        for request in sorted(requests, key=lambda request: -loss(request, self.layout)):
            if self._searches < _MOST_SEARCHES_TO_IMPROVE and loss(request, self.layout) > _POOR:
                trial = self._push_in(request, self._ideals[request], self.layout)
                gain = sum(loss(r, self.layout) - loss(r, trial) for r in requests)
                if gain > _LEAST_GAIN:
                    self.layout = trial

    def _push_in(
        self,
        request: Request,
        place: Placement,
        layout: Placements,
        staying: Container[Request] = (),
    ) -> Placements:
        """Return a new layout with a tag at a place, and new leaders for the tags in its way."""
        near = compress(layout, _clash(place, layout.values(), self._gap))
        moved = [r for r in near if r in self._ideals and r not in staying and r is not request]
        trial = {r: kept for r, kept in layout.items() if r not in moved} | {request: place}
        for other in moved:
            self._lead(other, trial)
        self._searches += 1 + len(moved)
        return trial

    def _lead(self, request: Request, layout: Placements) -> None:
        """Add a tag to a layout: at its ideal place if that is free, or else at the next best."""
        ideal = self._ideals[request]
        if not _clash(ideal, layout.values(), self._gap).any():
            layout[request] = ideal
        elif place := self._router.route(request, layout.values()):
            layout[request] = place


def _clash(place: Placement, others: Iterable[Placement], gap: float) -> Mask:
    """Say which of the other tags, with their leaders, come near a tag or its leader."""
    geometries = np.array([other.geometry for other in others], dtype=object)
    return shapely.distance(place.geometry, geometries) < max(gap, CLEARANCE)


def _radii_away(places: Floats, request: Request) -> Floats:
    """Return distances from a shape's centre, in radii of a disc with the shape's area."""
    radius = max(np.sqrt(request.shape.area / np.pi), request.half.max())
    return np.nan_to_num(np.hypot(*(places - request.center).T)) / radius
