"""Choosing a place for each tag from its options.

Tags choose one after another, and each takes its cheapest option that is still free. Those that
plainly belong on their shapes go first. Then each tag that was left with a poor place or none
pushes aside those in its way, which choose again. The change is kept if it lowers the total cost.
If it is not, a tag that has no place tries its next one.
"""

from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np
import shapely

from ..._core.types import Floats
from .boxes import shared_area
from .grid import Ground
from .placement import Options, Placement, Request, ranked, without_leaders
from .tag_options import COST_OF_DOUBT, FEW, MANY, Proposer

# Up to this many tags have room to keep well apart.
_FEW_TAGS = 6
# In points: the margin around a tag on its shape or centre, and around other text.
_LEAST_MARGIN = 0.5
# Options are checked in batches that end at these ranks, since one of the first is usually free.
_BATCH_ENDS = [16, 128, 512]

# Having no place costs more than any place does.
_COST_OF_NO_PLACE = 2000.0
# A tag pushes others aside if its place costs this much more than its best option.
_POOR = 15.0
# To bound the time, at most this many tags push.
_MOST_PUSHES = 25

# The options of each tag, from the cheapest on.
Choices = dict[Request, Options]
Layout = dict[Request, Placement]


def place_tags(ground: Ground, requests: Sequence[Request]) -> Layout:
    """Return the places of the tags that find one. Earlier tags have the first choice."""
    page = ground.page
    spacing = FEW if len(requests) <= _FEW_TAGS else MANY
    proposer = Proposer(ground, spacing)
    writing = _placements(without_leaders(page.writing), _LEAST_MARGIN)

    # A pinned tag stays where it is, unless that is out of view or an earlier one is there.
    layout: Layout = {}
    for request in requests:
        if request.pin is not None and page.shows(request.pin):
            pinned = proposer.on_pin(request, request.pin)
            if not shared_area(pinned.boxes, _boxes_of(layout.values())).any():
                (layout[request],) = _placements(pinned, _LEAST_MARGIN)

    # A tag on a centre has the least choice, and goes before those on shapes.
    free = [request for request in requests if request.pin is None]
    centered = {r: proposer.on_center(r) for r in free if r.marks_center}
    on_shape = {r: proposer.on_shape(r) for r in free if r not in centered}
    plain = {
        request: ranked(options.select(options.costs < COST_OF_DOUBT))
        for request, options in (centered | on_shape).items()
    }
    layout |= _in_turn(plain, [*writing, *layout.values()], _LEAST_MARGIN)

    # Tags beyond those that would fill the whole page are not worth a search.
    waiting = [request for request in free if request not in layout]
    areas = np.cumsum([request.area for request in waiting])
    choices: Choices = {}
    for request in waiting[: areas.searchsorted(page.size.prod())]:
        fallback = on_shape.get(request) or proposer.on_shape(request)
        choices[request] = ranked(proposer.with_leader(request), fallback)
    return layout | _with_pushing(choices, [*writing, *layout.values()], spacing.margin)


def _with_pushing(choices: Choices, fixed: list[Placement], margin: Floats) -> Layout:
    """Let the tags choose in turn, and then let those that fared worst push others aside."""
    # A tag's ideal is the cost of its best option. If that is high, the tag has little choice, and
    # goes before others of the same relevance. Costs are rounded to break ties alike everywhere.
    ideals = {r: options.costs[0] for r, options in choices.items() if len(options.costs)}
    order = sorted(ideals, key=lambda r: (-r.relevance, -round(ideals[r], 3)))
    layout = _in_turn({r: choices[r] for r in order}, fixed, margin)

    def losses_in(places: Layout) -> dict[Request, float]:
        """Return what each tag pays beyond its ideal."""
        costs = {r: places[r].cost if r in places else _COST_OF_NO_PLACE for r in order}
        return {r: round(cost - ideals[r], 3) for r, cost in costs.items()}

    losses = losses_in(layout)
    # The tags that may yet push, each with the places that it must leave alone.
    untried = dict.fromkeys(order, fixed)
    for _ in range(min(len(untried), _MOST_PUSHES)):
        request = max(untried, key=losses.__getitem__)
        if losses[request] < _POOR:
            break
        immovable = untried.pop(request)
        if not (wish := _first_free(choices[request], immovable, margin)):
            continue
        is_hit = shapely.intersects(wish.outline, [place.outline for place in layout.values()])
        moved = {r: choices[r] for r in (request, *compress(layout, is_hit))}
        trial = {r: place for r, place in layout.items() if r not in moved}
        trial |= _in_turn(moved, [*fixed, *trial.values()], margin)
        after = losses_in(trial)
        if sum(after.values()) < sum(losses.values()):
            layout, losses = trial, after
        elif request not in layout:
            # It pushed tags that have nowhere else to go. Try again, and leave those alone.
            untried[request] = immovable + [layout[r] for r in layout if r not in trial]
    return layout


def _in_turn(choices: Choices, fixed: list[Placement], margin: Floats | float) -> Layout:
    """Give each tag in turn its cheapest free option."""
    layout: Layout = {}
    for request, options in choices.items():
        if place := _first_free(options, [*fixed, *layout.values()], margin):
            layout[request] = place
    return layout


def _first_free(
    options: Options, taken: list[Placement], margin: Floats | float
) -> Placement | None:
    """Return the first option whose box and leader meet none of those `taken`."""
    boxes = _boxes_of(taken)
    tree = shapely.STRtree([place.outline for place in taken])
    for rows in filter(len, np.split(np.arange(len(options.costs)), _BATCH_ENDS)):
        # Most options fail on their boxes, which are much quicker to compare than outlines.
        batch = options.select(rows[shared_area(options.boxes[rows], boxes) == 0])
        blocked, _ = tree.query(batch.outlines(margin), "intersects")
        free = np.delete(np.arange(len(batch.costs)), blocked)
        if len(free):
            return _placements(batch.select(free[:1]), margin)[0]
    return None


def _placements(options: Options, margin: Floats | float) -> list[Placement]:
    return list(map(Placement, *options, options.outlines(margin)))


def _boxes_of(places: Iterable[Placement]) -> Floats:
    return np.reshape([place.box for place in places], (-1, 4))
