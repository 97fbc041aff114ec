"""Where tags go on a page.

Tags are placed one after another, each on the cheapest cell of a grid that is clear of all
writing. Those that can stand on their shapes go first, and the rest are led out. A tag that is
left with a poor place then changes places with its neighbours, if all together gain by it.
"""

from collections.abc import Container, Iterable, Sequence
from itertools import compress

import numpy as np
import shapely

from ..._core.types import Floats, Mask
from .grid import Grid
from .leader_router import CLEARANCE, LeaderRouter
from .placement import Placement, Request, boxes_of, leaders_of, specks_along

# On its shape, a place costs this much if all of the tag is off the shape, or on another shape
# too, and for each of the shape's own radii that it lies from the centre.
_OFF, _SHARED, _AWAY = 1.0, 0.6, 0.2
# A tag leaves the centre only to save more than this.
_INERTIA = 0.05
# A shape takes a tag inside if it is this many times as large; the second if the tag hides a line
# or an outlier there.
_ROOMY, _VERY_ROOMY = 2.5, 14.0
# In the costs of leaders: the loss that is worth a change of places, and that of having no place.
_POOR, _NO_PLACE = 15.0, 1e4
# The most searches that are spent on finding tags a place at all, and on finding better ones.
_MOST_SEARCHES, _MOST_RETRIES = 80, 40
# Half the room that is kept for a dot on a centre whose mark a tag has replaced.
_DOT = 1.5

Placements = dict[Request, Placement]


class TagPlacer:
    """Places the tags of `requests` in `layout`. Earlier ones have the first choice.

    `complete` is False if a tag that should have had a leader has none, or is left out.
    """

    def __init__(self, grid: Grid, requests: Sequence[Request]) -> None:
        self._grid, self._page = grid, grid.page
        self._centered = [
            r for r in requests if r.position == "center" and grid.page.shows(r.center)
        ]
        dots = np.reshape([request.center for request in self._centered], (-1, 2))
        self._centers = np.vstack([np.hstack([dots - _DOT, dots + _DOT]), self._page.centers])
        self._router = LeaderRouter(grid, self._centers)
        self.layout: Placements = {}
        for request in requests:
            if request.pin is not None and (place := self._pin(request, request.pin)):
                self.layout[request] = place
        free = [request for request in requests if request.pin is None]
        ways = {"center": self._on_center, None: self._on_shape, "auto": self._within}
        for position, way in ways.items():
            for request in free:
                if request.position == position and (place := way(request)):
                    self.layout[request] = place
        waiting = [r for r in free if r not in self.layout and r.position is not None]
        self._lead_out(waiting)
        unled = [request for request in waiting if request not in self.layout]
        self.complete = not any(map(self._router.can_lead, unled))
        for request in unled:
            if place := self._on_shape(request, self._centers):
                self.layout[request] = place

    def _writing(self, *more: Floats) -> Floats:
        """Return the boxes of all that is written so far, leaders included, and any more."""
        placed = self.layout.values()
        leaders = specks_along(leaders_of(placed), 1)
        return np.vstack([self._page.writing, boxes_of(placed), leaders, *more])

    def _cheapest(
        self, request: Request, places: Floats, costs: Floats, boxes: Floats
    ) -> Placement | None:
        """Return the cheapest of the places, moved onto the page, that is clear of `boxes`."""
        half, size = request.half, self._page.size
        if not len(places) or (2 * half > size).any():
            return None
        places = places.clip(half, size - half)
        low, high = boxes[:, :2] - half, boxes[:, 2:] + half
        near = ((low < places.max(axis=0)) & (high > places.min(axis=0))).all(axis=1)
        x, y = places.T
        for (left, bottom), (right, top) in zip(low[near], high[near], strict=True):
            costs[(x > left) & (x < right) & (y > bottom) & (y < top)] = np.inf
        if not np.isfinite(costs).any():
            return None
        # Of places that are equally good take the first, whichever of them rounding favours.
        return Placement(request.box_at(places[costs.round(6).argmin()]))

    def _pin(self, request: Request, pin: Floats) -> Placement | None:
        """Stay on the pin, unless another tag is there."""
        if not self._page.shows(pin):
            return None
        place = self._cheapest(request, pin[None], np.zeros(1), boxes_of(self.layout.values()))
        return self._router.join(request, place) if place and request.position else place

    def _on_center(self, request: Request) -> Placement | None:
        """Stand on the centre, or so little aside that the tag still marks it."""
        if request not in self._centered:
            return self._within(request)
        steps = np.linspace(-0.6, 0.6, 9) * request.half.min()
        shifts = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        others = np.delete(self._centers, self._centered.index(request), axis=0)
        places, costs = request.center + shifts, np.hypot(*shifts.T)
        return self._cheapest(request, places, costs, self._writing(others))

    def _on_shape(self, request: Request, *avoid: Floats) -> Placement | None:
        """Go where most of the tag is on its own shape and on no other, overhanging if need be."""
        grid = self._grid
        window, inside = grid.inside(request.shape)
        places, costs = grid.places(window, inside), np.empty(0)
        if len(places):
            own = np.where(inside, _SHARED * (grid.layers[window] > 1), _OFF)
            # One cell more on each side keeps the type from touching an outline.
            costs = grid.mean_under(own, request.half + grid.cell, _OFF)[inside]
            costs += _AWAY * _radii_away(places, request)
        if self._page.shows(request.center):
            cost = costs[np.hypot(*(places - request.center).T).argmin()] if len(costs) else 0
            places, costs = np.vstack([request.center, places]), np.append(cost - _INERTIA, costs)
        return self._cheapest(request, places, costs, self._writing(*avoid))

    def _within(self, request: Request) -> Placement | None:
        """Go wholly inside the shape, near its centre, where no other shape is."""
        grid, half = self._grid, request.half
        window, inside = grid.inside(request.shape)
        roominess = request.shape.area / (4 * half.prod())
        if roominess < _ROOMY or not inside.any():
            return None
        fits = grid.mean_under(inside & (grid.layers[window] == 1), half + grid.cell / 2) == 1
        fits &= grid.clear_of(self._writing(self._centers), half, window)
        ink = grid.strokes[window] | grid.outliers[window]
        hidden = grid.mean_under(ink, half)
        if roominess < _VERY_ROOMY:
            fits &= hidden == 0
        if not fits.any():
            return None
        costs = 0.6 * (hidden > 0) + 4 * hidden + grid.mean_under(ink, half + 1.5 * grid.cell)
        costs += 4 * grid.mean_under(grid.points[window], half)
        places = grid.places(window, fits)
        # Straight above the centre is where a name is looked for.
        across, up = np.nan_to_num(places - request.center).T
        astray = _radii_away(places, request) / 2 + 0.004 * np.abs(across) + 0.04 * (up < 0)
        return Placement(request.box_at(places[(costs[fits] + astray).round(6).argmin()]))

    def _lead_out(self, requests: Sequence[Request]) -> None:
        """Give leaders to as many of the tags as can have one."""
        settled = list(self.layout.values())
        self._ideals = {r: place for r in requests if (place := self._router.route(r, settled))}
        # Of equally relevant tags, those of shapes that are hemmed in have the least choice.
        order = sorted(self._ideals, key=lambda r: (-r.relevance, -self._ideals[r].cost))
        for request in order:
            self._lead(request, self.layout)
        self._searches = 0
        self._make_room(order, settled)
        self._improve(order)

    def _make_room(self, requests: list[Request], settled: list[Placement]) -> None:
        """Let each tag without a place push others aside, but none that has done so itself."""
        layout, pushed_in = self.layout, dict[Request, Placement]()
        while self._searches < _MOST_SEARCHES:
            if (request := next((r for r in requests if r not in layout), None)) is None:
                return
            if (place := self._router.route(request, [*settled, *pushed_in.values()])) is None:
                return
            layout = self._with(request, place, layout, staying=pushed_in)
            pushed_in[request] = place
            if len(layout) > len(self.layout):
                self.layout = layout

    def _improve(self, requests: list[Request]) -> None:
        """Try each tag that has a poor place on its ideal one, the poorest first."""

        def loss(request: Request, layout: Placements) -> float:
            cost = layout[request].cost if request in layout else _NO_PLACE
            return cost - self._ideals[request].cost

        for request in sorted(requests, key=lambda request: -loss(request, self.layout)):
            if self._searches < _MOST_RETRIES and loss(request, self.layout) > _POOR:
                trial = self._with(request, self._ideals[request], self.layout)
                if sum(loss(r, trial) - loss(r, self.layout) for r in requests) < -1:
                    self.layout = trial

    def _with(
        self,
        request: Request,
        place: Placement,
        layout: Placements,
        staying: Container[Request] = (),
    ) -> Placements:
        """Return a layout with a tag at a place, and the led tags that were there elsewhere."""
        near = compress(layout, _clash(place, layout.values()))
        moved = [r for r in near if r in self._ideals and r not in staying and r is not request]
        trial = {r: kept for r, kept in layout.items() if r not in moved} | {request: place}
        for other in moved:
            self._lead(other, trial)
        self._searches += 1 + len(moved)
        return trial

    def _lead(self, request: Request, layout: Placements) -> None:
        """Add a tag to a layout: at its ideal place, which it would take alone, if that is free."""
        ideal, others = self._ideals[request], layout.values()
        if place := self._router.route(request, others) if _clash(ideal, others).any() else ideal:
            layout[request] = place


def _clash(place: Placement, others: Iterable[Placement]) -> Mask:
    """Say which of the other tags, with their leaders, come near a tag or its leader."""
    return (
        shapely.distance(place.marks, np.array([o.marks for o in others], dtype=object)) < CLEARANCE
    )


def _radii_away(places: Floats, request: Request) -> Floats:
    radius = max(np.sqrt(request.shape.area / np.pi), request.half.max())
    return np.nan_to_num(np.hypot(*(places - request.center).T)) / radius
