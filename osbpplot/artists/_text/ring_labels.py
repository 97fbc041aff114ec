"""The share that a ring holds, written on the ring."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from ..._core.wording import percent
from .._base.colors import Ink
from .._base.styled import Layer, StyledArtist
from .boxes import boxes_around, shared_area
from .labels import Label, PointLabels, hidden_area
from .page import Page

# A label is tried at this many places around its ring.
_PLACES = 72
# Labels prefer this direction from the centre, so that those of nested rings line up.
_FAVOURED = np.array([0.35, 0.94])
# A place costs the share of the label that hides something there. Leaving the favoured direction
# costs so little that it only decides between free places.
_COST_OF_TURNING = 0.02
# How far the middle of a label may be from its ring, in halves of the label's size: on it, beside
# it, or further off with a line. It moves out only to save more than the cost of the offset.
_OFFSETS = np.array([0, 1.3, 3.5, 6])
_COSTS_OF_OFFSETS = np.array([0, 0.2, 8, 9])
_FIRST_WITH_LINE = 2
# The cost of a place on other text, and that of a place on a ring which is too small for it.
_COST_OF_SPOILING = 100
# A label would hide a ring that is less than this many times as wide and as high.
_SMALL_RING = 1.5


class RingLabel(PointLabels):
    """A text on a ring, at whichever place along it is clearest when it is drawn.

    It stands just outside a ring that is too small or too crowded to carry it. If other text has
    taken those places too, it stands further off, with a line to the ring.
    """

    # In points: wide enough to keep the ring's line from showing between the digits.
    _halo_width = 5.0

    def __init__(self, ring: BaseGeometry, text: str) -> None:
        # `avoid` holds the places along the ring: this label picks one, and others keep off.
        places = _places_along(ring)
        top = places[places[:, 1].argmax()]
        super().__init__(top, [text], places.mean(axis=0), gap=0)
        self.avoid = places
        self.set(text=text, position=top)

    # The halo's colour is also the property `plate`.
    get_plate = PointLabels.get_halo_color
    set_plate = PointLabels.set_halo_color

    def _find_places(self, page: Page, obstacles: Floats) -> list[Label]:
        anchors = page.locate(self.avoid, self.get_transform())
        anchors = anchors[page.shows(anchors)]
        if not len(anchors):
            return []
        half = self._half_size(self.get_text()) + 1  # with a margin of one point
        outward = anchors - anchors.mean(axis=0)
        outward /= np.maximum(np.hypot(*outward.T), 1e-9)[:, None]
        middles = anchors + _OFFSETS[:, None, None] * outward * half
        boxes = boxes_around(middles.reshape(-1, 2), half)

        # The ring's own line is among the obstacles, but is where the label belongs.
        hidden = hidden_area(boxes, obstacles, page) - shared_area(boxes, self._reserved(page))
        costs = hidden / (4 * half.prod())
        costs += _COST_OF_SPOILING * (shared_area(boxes, page.writing) > 0)
        costs = costs.reshape(len(_OFFSETS), -1) + _COSTS_OF_OFFSETS[:, None]
        costs += _COST_OF_TURNING * (1 - outward @ _FAVOURED)
        is_small = (np.ptp(anchors, axis=0) < _SMALL_RING * 2 * half).all()
        costs[0] += _COST_OF_SPOILING * is_small
        best = costs.round(6).argmin()
        offset, along = divmod(best, len(anchors))
        start = anchors[along] if offset >= _FIRST_WITH_LINE else None
        return [Label(self.get_text(), boxes[best], start)]


def ring_label(ring: BaseGeometry, share: float) -> StyledArtist:
    """Return a share as a percentage, in a deep shade of the group's colour, on a ring."""
    inks = {"color": Ink(contrast=0.4), "plate": Ink("background", 0.9)}
    return StyledArtist(RingLabel(ring, percent(share)), Layer.TEXT, inks)


def _places_along(ring: BaseGeometry) -> Floats:
    """Return points spread around the ring's largest piece, whatever the units of x and y."""
    piece = max(shapely.get_parts(ring), key=shapely.area)
    size = np.ptp(np.reshape(piece.bounds, (2, 2)), axis=0)
    edge = shapely.transform(piece.exterior, lambda corners: corners / size)
    # Take every k-th vertex. Points at equal distances would crowd at the top of a log axis.
    vertices = shapely.get_coordinates(edge.segmentize(edge.length / _PLACES))
    return vertices[np.arange(_PLACES) * (len(vertices) - 1) // _PLACES] * size
