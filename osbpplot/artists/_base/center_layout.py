"""Fitting the marks of centres to the view, so that they hide neither shapes nor each other."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ..._core.types import Floats
from .colors import MOST_COLORS
from .markers import Sector, is_filled
from .styled import Layer

# The parts that a centre must leave in sight.
_AROUND_CENTER = ("outer", "inner", "cross", "ellipse", "notch")
# A centre is at most this share of the width of the smallest shape around any centre.
_SHARE_OF_SHAPE = 0.5
# In points. Shrunk any further, a centre would be lost among the raw points.
_SMALLEST = 4.5
# In points. For a neighbour's sake, centres shrink only this far: among piled outlines and bars,
# and as sectors, a smaller one could not be read.
_SMALLEST_NEIGHBOR = 6.0
# In points. Closer than this, one such dot would hide about half of another.
_SAME_PLACE = 3.5
# This many vertices of an outline give its width to a few percent, in a fraction of the time.
_ENOUGH_VERTICES = 32


def fit_centers(drawings: Sequence[Any], zoom: float = 1.0) -> None:
    """Give the centres of all drawings one size, which leaves shapes and neighbours in sight.

    With a `zoom`, they are fitted to axes of that many times the present size.
    """
    marked = [drawing for drawing in drawings if _is_shown(drawing, "center")]
    if not marked:
        return
    marks = [drawing._styled["center"] for drawing in marked]
    points_per_pixel = zoom * 72 / marked[0].figure.dpi
    rooms = _SHARE_OF_SHAPE * _smallest_shapes(marked) * points_per_pixel
    gap = _share_places([mark.artist for mark in marks], points_per_pixel)
    for_shapes = max(rooms.min(), _SMALLEST)
    for_neighbors = max(gap, _SMALLEST_NEIGHBOR)
    size = min(for_shapes, for_neighbors, *(mark.size for mark in marks))
    for drawing, mark, room in zip(marked, marks, rooms, strict=True):
        mark.resize(largest=float(size))
        # A shape that even the smallest centre would cover is drawn over it.
        layer = Layer.COVERED_CENTER if room < size else Layer.CENTER
        if mark.layer != layer:
            drawing._stack(mark, layer)


def _is_shown(drawing: Any, name: str) -> bool:
    return name in drawing._styled and drawing._styled[name].artist.get_visible()


def _in_pixels(artist: Any) -> Floats:
    """Return a sample of an artist's vertices, in pixels."""
    vertices = artist.get_path().vertices
    return artist.get_transform().transform(vertices[:: len(vertices) // _ENOUGH_VERTICES + 1])


def _smallest_shapes(drawings: Sequence[Any]) -> Floats:
    """Return the width, in pixels, of the smallest shape around each drawing's centre."""
    outlines = np.full((len(drawings), len(_AROUND_CENTER)), None)
    for row, drawing in enumerate(drawings):
        for column, name in enumerate(_AROUND_CENTER):
            if _is_shown(drawing, name):
                pixels = _in_pixels(drawing._styled[name].artist)
                pixels = pixels[np.isfinite(pixels).all(axis=1)]
                if len(pixels) > 1:
                    outlines[row, column] = shapely.linestrings(pixels)
    hulls = shapely.convex_hull(outlines)
    # A thin shape counts by a third of its length. A single point has nothing to hide.
    widths = np.maximum(np.sqrt(shapely.area(hulls)), shapely.length(hulls) / 6)
    return widths.min(axis=1, initial=np.inf, where=widths > 0)


def _share_places(centers: Sequence[Any], points_per_pixel: float) -> float:
    """Draw dots that coincide as sectors. Return the least distance between others, in points."""
    for center in centers:
        center.sector = None
    if len(centers) > MOST_COLORS:
        return np.inf
    # In points, as complex numbers.
    places = np.vstack([_in_pixels(center) for center in centers]) @ (1, 1j) * points_per_pixel
    distances = np.abs(places[:, None] - places)
    are_dots = all(str(center.get_marker()) == "o" and is_filled(center) for center in centers)
    if are_dots and len({center.get_markerfacecolor() for center in centers}) == len(centers):
        # A pile is named by its first centre. One that a scale cannot place (NaN) is alone.
        np.fill_diagonal(distances, 0)
        nearby = (distances < _SAME_PLACE).argmax(axis=1)
        # A centre beside any member of a pile joins it, or it would hide that member's sector.
        piles = nearby[nearby]
        for pile in np.flatnonzero(np.bincount(piles) > 1):
            members = np.flatnonzero(piles == pile).tolist()
            middle = places[members].mean()
            sides = pairwise(np.linspace(90, 450, len(members) + 1))
            for member, (start, end) in zip(members, sides, strict=True):
                centers[member].sector = Sector(start, end, middle - places[member])
    return distances.min(initial=np.inf, where=distances >= _SAME_PLACE)
