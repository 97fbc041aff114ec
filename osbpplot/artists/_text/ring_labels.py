"""The share that a ring holds, written on the ring."""

from typing import Any

import numpy as np
import shapely
from matplotlib.text import Text
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .._base.colors import Ink
from .._base.styled import Layer, StyledArtist
from .labels import PointLabels, occupied, shared_area

_PLACES = 72
# Labels gather in this direction from the centre, so that they are read in order.
_FAVOURED = np.array([0.35, 0.94])


class RingLabel(PointLabels):
    """A text on a ring, at whichever place along it is clearest when it is drawn.

    It stands just outside a ring that is too small or too crowded to carry it.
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

    def place(self, renderer: Any, taken: Floats) -> Floats:
        """Choose a place clear of the `taken` boxes; return those with its own."""
        frame, per_point = (self.axes or self.figure).bbox, self.figure.dpi / 72
        every = self.get_transform().transform(self.avoid)
        anchors = every[((every >= frame.min) & (every <= frame.max)).all(axis=1)]
        self.placed = []
        if not len(anchors):
            return taken
        half = np.array(Text.get_window_extent(self._stamp(), renderer).size) / 2 + per_point
        outward = anchors - anchors.mean(axis=0)
        outward /= np.maximum(np.hypot(*outward.T), 1e-9)[:, None]
        middles = np.vstack([anchors, anchors + 1.3 * outward * half])
        boxes = np.hstack([middles - half, middles + half])

        low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
        near = taken[((taken[:, 2:] > low) & (taken[:, :2] < high)).all(axis=1)]
        # The ring's own line is among the taken boxes, but is where the label belongs.
        covered = shared_area(boxes, near) - shared_area(boxes, occupied(self, renderer))
        area = 4 * half.prod()
        outside = 1 - shared_area(boxes, np.array([frame.extents])) / area
        too_small = (np.ptp(anchors, axis=0) < 3 * half).all()
        cost = covered / area + 3 * outside
        cost += np.tile(0.02 * (1 - outward @ _FAVOURED), 2)
        cost[len(anchors) :] += -1 if too_small else 0.2
        best = boxes[np.round(cost, 6).argmin()]
        self.placed = [(self.get_text(), best, None)]
        return np.vstack([taken, best])


def ring_label(ring: BaseGeometry, share: float) -> StyledArtist:
    """Return a share as a percentage, in a deep shade of the group's colour, on a ring."""
    inks = {"color": Ink(contrast=0.4), "plate": Ink("background", 0.9)}
    return StyledArtist(RingLabel(ring, _percent(share)), Layer.TEXT, inks)


def _percent(share: float) -> str:
    """Return a share to one decimal, or to as many as tell it from none and from all."""
    rounded = (round(100 * share, decimals) for decimals in range(1, 7))
    return f"{next((value for value in rounded if 0 < value < 100), 100 * share):.8g}%"


def _places_along(ring: BaseGeometry) -> Floats:
    """Return places all around the largest piece, whatever the units of x and y."""
    piece = max(shapely.get_parts(ring), key=shapely.area)
    size = np.ptp(np.reshape(piece.bounds, (2, 2)), axis=0)
    edge = shapely.transform(piece.exterior, lambda corners: corners / size)
    # Counted by vertex, since equal lengths would crowd at the top of a log axis.
    vertices = shapely.get_coordinates(edge.segmentize(edge.length / _PLACES))
    return vertices[np.arange(_PLACES) * (len(vertices) - 1) // _PLACES] * size
