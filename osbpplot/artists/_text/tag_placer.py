"""Choosing a place for each tag from its options.

Tags choose one after another, and each takes its cheapest option that is still free. Those that
plainly belong on their shapes go first. Then each tag that was left with a poor place or none
pushes aside those in its way, which choose again. The change is kept if it lowers the total cost.
"""

from collections.abc import Iterable, Sequence
from copy import deepcopy

import numpy as np
import shapely

from ..._core.types import Floats
from .boxes import grown, shared_area
from .grid import Grid, Ground
from .placement import Placement, Request
from .tag_options import COST_OF_DOUBT, Options, Proposer

# Up to this many tags have room to keep well apart.
_FEW_TAGS = 6
# In points, across and up: the room around a tag that those with leaders leave free. Two tags
# close together on one line would be read as one name.
_GAP_OF_FEW = np.array([12.0, 3.0])
_GAP_OF_MANY = np.array([1.0, 0.5])
# In points: the side of the cells that record what is taken.
_CELL = 1.0
# In points, between the places at which a leader is checked. No text or leader is thinner.
_STEP = 2.0
# Options are checked in batches that end at these ranks, since one of the first is usually free.
_BATCH_ENDS = [40, 200, 800]

# Having no place costs more than any place does.
_COST_OF_NO_PLACE = 2000.0
# A tag pushes others aside if its place costs this much more than the one it would take alone.
_POOR = 15.0
# Pushing finds room for about this many tags. With more missing, only smaller type helps.
_FEW_MISSING = 8
# To bound the time, at most this many tags push.
_MOST_PUSHES = 25
# Among more tags than this, so few pushes would hardly show.
_MOST_TAGS_TO_PUSH = 100

Layout = dict[Request, Placement]


def place_tags(ground: Ground, requests: Sequence[Request]) -> Layout:
    """Return the places of the tags that find one. Earlier tags have the first choice."""
    page = ground.page
    few = len(requests) <= _FEW_TAGS
    proposer = Proposer(ground, few)
    layout = _on_pins(requests, proposer, ground)
    taken = Grid.blank(page, _CELL)
    taken.fill(np.vstack([grown(page.writing, 1), *(place.boxes for place in layout.values())]))

    # A tag on a centre has the least choice, and goes before those on shapes.
    free = [request for request in requests if request.pin is None]
    centered = {r: proposer.on_center(r) for r in free if proposer.marks_center(r)}
    on_shape = {r: proposer.on_shape(r) for r in free if r not in centered}
    plain = {
        request: options.select(options.costs < COST_OF_DOUBT).ranked()
        for request, options in (centered | on_shape).items()
    }
    layout |= _in_turn(plain, taken, np.zeros(2), {})

    # Tags beyond those that would fill the whole page are not worth a search.
    waiting = [request for request in free if request not in layout]
    areas = np.cumsum([request.area for request in waiting])
    choices = {}
    for request in waiting[: areas.searchsorted(page.size.prod())]:
        fallback = on_shape.get(request) or proposer.on_shape(request)
        choices[request] = proposer.with_leader(request).join(fallback).ranked()
    gap = _GAP_OF_FEW if few else _GAP_OF_MANY
    taken.fill(grown(_boxes_of(layout.values()), gap))
    return layout | _with_pushing(choices, taken, gap)


def _on_pins(requests: Sequence[Request], proposer: Proposer, ground: Ground) -> Layout:
    """Leave each pinned tag where it is, unless that is out of view or an earlier one is there."""
    layout: Layout = {}
    for request in requests:
        if request.pin is not None and ground.page.shows(request.pin):
            place = proposer.on_pin(request, request.pin)
            if not shared_area(place.box[None], _boxes_of(layout.values())).any():
                layout[request] = place
    return layout


def _with_pushing(choices: dict[Request, Options], taken: Grid, gap: Floats) -> Layout:
    """Let the tags choose in turn, and then let those that fared worst push others aside."""
    # A tag's ideal place is the one that it would take alone. If that is costly, the tag has
    # little choice, and goes before others of the same relevance.
    ideals = {r: place for r in choices if (place := _first_free(choices[r], taken, []))}
    order = sorted(ideals, key=lambda r: (-r.relevance, -round(ideals[r].cost, 3)))
    layout = _in_turn({r: choices[r] for r in order}, taken, gap, {})
    if len(order) > min(len(layout) + _FEW_MISSING, _MOST_TAGS_TO_PUSH):
        return layout

    def loss(request: Request, places: Layout) -> float:
        cost = places[request].cost if request in places else _COST_OF_NO_PLACE
        return round(cost - ideals[request].cost, 3)

    untried = list(order)
    for _ in range(min(len(untried), _MOST_PUSHES)):
        request = max(untried, key=lambda r: loss(r, layout))
        if loss(request, layout) < _POOR:
            break
        untried.remove(request)
        needed = grown(ideals[request].boxes, gap + _CELL)
        is_hit = shared_area(np.vstack([place.boxes for place in layout.values()]), needed) > 0
        ends = np.cumsum([len(place.boxes) for place in layout.values()])
        pushed = set(ends.searchsorted(np.flatnonzero(is_hit), "right"))
        staying = {r: layout[r] for i, r in enumerate(layout) if i not in pushed and r != request}
        moved = [request, *(r for r in layout if r not in staying)]
        trial = _in_turn({r: choices[r] for r in moved}, taken, gap, staying)
        if sum(loss(r, trial) - loss(r, layout) for r in order) < 0:
            layout = trial
    return layout


def _in_turn(choices: dict[Request, Options], taken: Grid, gap: Floats, placed: Layout) -> Layout:
    """Return the `placed` tags, and each further one in turn at its cheapest free option."""
    taken = deepcopy(taken)
    layout = dict(placed)
    _take(taken, [*placed.values()], gap)
    for request, options in choices.items():
        leaders = [place.line for place in layout.values() if place.line is not None]
        if place := _first_free(options, taken, leaders):
            layout[request] = place
            _take(taken, [place], gap)
    return layout


def _take(taken: Grid, places: list[Placement], gap: Floats) -> None:
    """Mark the cells of some tags, of the gap around them, and of their leaders."""
    taken.fill(np.vstack([grown(_boxes_of(places), gap), *(place.boxes for place in places)]))


def _first_free(
    options: Options, taken: Grid, leaders: list[shapely.LineString]
) -> Placement | None:
    """Return the first option that meets nothing `taken`, and crosses none of the `leaders`."""
    for rows in np.split(np.arange(len(options.costs)), _BATCH_ENDS):
        rows = rows[taken.mean_in(options.boxes[rows]) == 0]
        if not len(rows):
            continue
        starts, ends = options.leaders[rows].swapaxes(0, 1)
        samples = np.linspace(starts, ends, 2 + int(np.hypot(*(ends - starts).T).max() / _STEP))
        for row in rows[~taken.at(samples).any(axis=0)]:
            box, leader, cost = options.select(row)
            # The tips of leaders are not among the taken cells, so they need a check of their own.
            outlines = [shapely.box(*box)], [shapely.LineString(leader)]
            if not (leaders and shapely.crosses(leaders, outlines).any()):
                return Placement(box, leader if np.ptp(leader, axis=0).any() else None, float(cost))
    return None


def _boxes_of(places: Iterable[Placement]) -> Floats:
    return np.reshape([place.box for place in places], (-1, 4))
