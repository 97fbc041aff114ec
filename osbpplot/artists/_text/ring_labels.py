"""The share that a ring holds, written on the ring."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from ..._core.wording import percent
from .._base.colors import Ink
from .._base.styled import Layer, StyledArtist
from .boxes import boxes_around, reach_into, shared_area
from .labels import COST_OUTSIDE, Label, PointLabels
from .page import Page

# A label is tried at this many places around its ring.
_PLACES = 72
# Labels prefer this direction from the centre, so that those of nested rings line up.
_FAVOURED = np.array([0.35, 0.94])
# A place costs the share of the label that hides something there. Leaving the favoured direction
# costs so little that it only decides between free places.
_COST_OF_TURNING = 0.02
# A label stands beside its ring only if that saves more than this.
_COST_BESIDE = 0.2
# How far the middle of a label beside its ring is from the ring, in halves of the label's size.
_OFFSET_BESIDE = 1.3
# A label would hide a ring that is less than this many times as wide and as high.
_SMALL_RING = 1.5


class RingLabel(PointLabels):
    """A text on a ring, at whichever place along it is clearest when it is drawn.

    It stands just outside a ring that is too small or too crowded to carry it. If other text has
    taken those places too, it stands further off, with a line to the ring.
    """

    def __init__(self, ring: BaseGeometry, text: str) -> None:
        places = _places_along(ring)
        top = places[places[:, 1].argmax()]
        super().__init__(top, [text], places.mean(axis=0), gap=0)
        self.avoid = places
        self._plate: Any = "none"
        self.set(text=text, position=top)

    def get_plate(self) -> Any:
        """Return the colour of the plate that keeps the ring's line from striking the text."""
        return self._plate

    def set_plate(self, color: Any) -> None:
        """Set the colour of the plate behind the text."""
        self._plate = color

    def _stamp(self) -> PointLabels:
        stamp = super()._stamp()
        if stamp.get_bbox_patch() is None:
            shape = "round,pad=0.1,rounding_size=0.35"
            stamp.set_bbox({"boxstyle": shape, "facecolor": self._plate, "linewidth": 0})
        return stamp

    def _find_places(self, page: Page, obstacles: Floats) -> list[Label]:
        anchors = page.locate(self.avoid, self.get_transform())
        anchors = anchors[page.shows(anchors)]
        if not len(anchors):
            return []
        half = self._stamp()._half_size(page) + 1
        outward = anchors - anchors.mean(axis=0)
        outward /= np.maximum(np.hypot(*outward.T), 1e-9)[:, None]
        # The candidates are all places on the ring, and then all places beside it.
        boxes = boxes_around(np.vstack([anchors, anchors + _OFFSET_BESIDE * outward * half]), half)

        near = obstacles[reach_into(obstacles, boxes.reshape(-1, 2))]
        # The ring's own line is among the obstacles, but is where the label belongs.
        hidden = shared_area(boxes, near) - shared_area(boxes, self._reserved(page))
        area = 4 * half.prod()
        outside = area - shared_area(boxes, page.box[None])
        costs = (hidden + COST_OUTSIDE * outside) / area
        costs += np.tile(_COST_OF_TURNING * (1 - outward @ _FAVOURED), 2)
        is_small = (np.ptp(anchors, axis=0) < _SMALL_RING * 2 * half).all()
        costs[len(anchors) :] += -1 if is_small else _COST_BESIDE
        costs[shared_area(boxes, page.writing) > 0] = np.inf
        # A place is of no use if half the label is out of view.
        costs[outside > area / 2] = np.inf
        if np.isfinite(costs).any():
            return [Label(self.get_text(), boxes[costs.round(6).argmin()], None)]
        anchor = anchors[(outward @ _FAVOURED).argmax()]
        obstacles = np.vstack([page.marks, page.writing])
        return [self._beside(anchor, _FAVOURED, self.get_text(), half, page, obstacles)]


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
