"""Fitting the marks of centres to the view, so that they hide neither shapes nor each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from .colors import MOST_COLORS
from .markers import is_filled
from .styled import Layer

# A centre is at most this share of the width of the smallest shape around any centre.
_SHARE_OF_SHAPE = 0.5
# In points. Shrunk any further, a centre would be lost among the raw points.
_SMALLEST = 4.5
# Centres closer than this share of their size would all but hide each other.
_SAME_PLACE = 0.3
# Closer than this share, the ring of one would hide much of what is left of the other.
_RING_HIDES = 0.6
# Such a centre is drawn as this sector, since a sector has no ring.
WHOLE_DOT = (0, 1)
# This many vertices of an outline give its width to a few percent, in a fraction of the time.
_ENOUGH_VERTICES = 32


def fit_centers(drawings: Sequence[Any]) -> None:
    """Give the centres of all drawings one size, at which each leaves its shapes in sight."""
    marked = [drawing for drawing in drawings if _shown(drawing, "center")]
    if not marked:
        return
    widths = [_smallest_shape(drawing) for drawing in marked]
    marks = [drawing._styled["center"] for drawing in marked]
    size = min(max(_SHARE_OF_SHAPE * min(widths), _SMALLEST), *(mark.size for mark in marks))
    for drawing, mark, width in zip(marked, marks, widths, strict=True):
        mark.resize(largest=size)
        # A shape that even the smallest centre would cover is drawn over it.
        layer = Layer.COVERED_CENTER if _SHARE_OF_SHAPE * width < size else Layer.CENTER
        if mark.layer != layer:
            mark.layer = layer
            drawing._stack(mark)
    _share_places([mark.artist for mark in marks])


def _shown(drawing: Any, name: str) -> Any:
    """Return the artist of a part; None if there is none, or if it is hidden."""
    part = drawing._styled.get(name)
    return part.artist if part and part.artist.get_visible() else None


def _smallest_shape(drawing: Any) -> float:
    """Return the width, in points, of the smallest shape that is drawn around the centre."""
    box = _shown(drawing, "inner") or _shown(drawing, "outer")
    widths = [np.inf]
    for shape in filter(None, (box, _shown(drawing, "ellipse"), _shown(drawing, "notch"))):
        vertices = shape.get_path().vertices
        pixels = shape.get_transform().transform(vertices[:: len(vertices) // _ENOUGH_VERTICES + 1])
        pixels = pixels[np.isfinite(pixels).all(axis=1)]
        if len(pixels) > 1:
            hull = shapely.linestrings(pixels).convex_hull
            # A thin shape counts by a third of its length. A single point has nothing to hide.
            widths.append(max(np.sqrt(hull.area), hull.length / 6) or np.inf)
    return min(widths) * 72 / drawing.figure.dpi


def _share_places(centers: Sequence[Any]) -> None:
    """Draw dots that coincide as the sectors of one dot, and those that overlap with one ring."""
    for center in centers:
        center.sector = None
    dots = [center for center in centers if str(center.get_marker()) == "o" and is_filled(center)]
    if not 1 < len({dot.get_markerfacecolor() for dot in dots}) == len(dots) <= MOST_COLORS:
        return
    places = np.vstack([dot.get_transform().transform(dot.get_xydata()) for dot in dots])
    size = dots[0].get_markersize() * dots[0].figure.dpi / 72
    free = np.ones(len(dots), dtype=bool)
    for own, place in enumerate(places):
        distances = np.hypot(*(places - place).T) / size
        if free[own] and (distances[:own] < _RING_HIDES).any():
            dots[own].sector = WHOLE_DOT
        together = np.flatnonzero(free & (distances < _SAME_PLACE))
        free[together] = False
        # The first is drawn whole, with its ring, and the others each cover a sector of it.
        for rank, index in enumerate(together[1:], 1):
            # Of two, the second covers the half on its own side, so that they form one dot.
            across, up = places[index] - places[together[0]]
            turn = np.arctan2(up, across) / (2 * np.pi) if len(together) == 2 else 0
            dots[index].sector = (turn + rank / len(together), turn + (rank + 1) / len(together))
