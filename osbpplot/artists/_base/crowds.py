"""Keeping inner shapes and centres clear where the drawings of one call crowd each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ...stats._base.interface import space_of
from .artist import StatsArtist
from .cube import InCube
from .markers import by_count
from .styled import Layer, StyledArtist

# Fills are thinned where more shapes than this overlap, since their colours would mix to grey.
_CLEAR_DEPTH = 1.7
# Between these numbers of overlapping shapes, the outer ones go from full strength to their least.
_FADING_DEPTHS = (2.2, 5)
# More outliers than this, in all groups together, are a cloud and not points to look at singly.
_FEW_OUTLIERS = 100
# Centres closer than this share of the drawings' extent would hide each other.
_SAME_PLACE = 0.025
# In points: how much wider each of several coinciding centres is than the next, and all together.
_RING = 6.0
_ALL_RINGS = 22.0
# More colours than this cannot be told apart, so rings would not help.
_MOST_COLORS = 30


def ease_crowding(drawings: Sequence[StatsArtist], keep_widths: bool) -> None:
    """Draw overlapping groups more lightly. A few groups that lie apart stay as they are."""
    depth = _depth([drawing.stats for drawing in drawings])
    # Shapes in a cube that share a place may be far apart in time.
    flat = not any(isinstance(drawing, InCube) for drawing in drawings)
    outliers = sum(int(drawing.stats.outliers.sum()) for drawing in drawings)
    strength = float(np.interp(depth, _FADING_DEPTHS, [1, 0])) if flat else 1.0
    for drawing in drawings:
        parts = drawing._styled
        if depth > _CLEAR_DEPTH:
            drawing._thin_fills(_CLEAR_DEPTH / depth)
        # An outline fades only if something inside it is left to read.
        if strength < 1 and "outer" in parts and parts.keys() & {"inner", "center"}:
            # Without an inner shape, the outer one is all there is to read.
            least = 0.35 if "inner" in parts else 0.7
            _recede(drawing, parts["outer"], least + (1 - least) * strength, keep_widths)
        if "outlier" in parts and (outliers > _FEW_OUTLIERS or strength < 1):
            _sink(drawing, parts["outlier"], outliers)
    if flat:
        _nest_centers(drawings)


def _depth(results: Sequence[Any]) -> float:
    """Return how many shapes overlap at the centres: the upper quartile of those counts."""
    if len(results) < 2:
        return 1
    centers = shapely.points([result.center[:2] for result in results])
    _, covered = shapely.STRtree(centers).query([r.outer for r in results], "intersects")
    return max(1.0, float(np.quantile(np.bincount(covered, minlength=len(centers)), 0.75)))


def _recede(drawing: StatsArtist, outer: StyledArtist, share: float, keep_width: bool) -> None:
    """Make an outer outline fainter and thinner, down to a `share` of its strength."""
    artist: Any = outer.artist
    if (ink := outer.inks.get("edgecolor")) and "edgecolor" not in drawing._whole_colors:
        # A drawing may have faded its outline already, with its fill.
        outer.set_ink("edgecolor", replace(ink, opacity=min(ink.opacity, 0.9 * share)))
    if not keep_width:
        outer.inherit("linewidth", artist.get_linewidth() * (0.4 + 0.6 * share))


def _sink(drawing: StatsArtist, marks: StyledArtist, count: int) -> None:
    """Put outliers under the outlines, and make them smaller and fainter the more there are."""
    artist: Any = marks.artist
    marks.layer = Layer.CLOUD
    drawing._stack(marks)
    if "markersize" not in marks.style:
        size = by_count(count, (10, 4.0), (100, 3.2), (500, 2.1), (3000, 1.5))
        artist.set_markersize(min(size, artist.get_markersize()))
    if count > _FEW_OUTLIERS:
        face = marks.inks["markerfacecolor"]
        opacity = by_count(count, (100, 0.9), (3000, 0.4))
        marks.set_ink("markerfacecolor", replace(face, opacity=min(opacity, face.opacity)))
        if not {"markeredgewidth", "markeredgecolor"} & marks.style.keys():
            artist.set_markeredgewidth(0)


def _nest_centers(drawings: Sequence[StatsArtist]) -> None:
    """Draw centres that coincide as rings around each other, the first one outermost."""
    marked = [drawing for drawing in drawings if "center" in drawing._styled]
    if not 1 < len({drawing.get_color() for drawing in marked}) == len(marked) <= _MOST_COLORS:
        return
    # Each group of a geographic fit has a plane of its own, and a log scale has one for all.
    shared = len({space_of(drawing.stats) for drawing in marked}) == 1
    results = [drawing.stats.planar if shared else drawing.stats for drawing in marked]
    drawn = [shapely.total_bounds([r.outer for r in results]).reshape(2, 2)]
    # Far outliers widen the axes, which brings the centres closer together on the page.
    if any("outlier" in drawing._styled for drawing in marked):
        drawn += [result.points[result.outliers] for result in results]
    extent = np.ptp(np.vstack(drawn), axis=0)
    centers = np.array([result.center[:2] for result in results])
    gaps = (centers[:, None] - centers) / np.where(extent > 0, _SAME_PLACE * extent, 1)
    # A centre that already shows beside another needs less of a ring.
    hidden = 1 - np.hypot(gaps[..., 0], gaps[..., 1])
    above = np.zeros(len(marked))
    for i in range(len(marked) - 2, -1, -1):
        above[i] = (above + hidden[i])[i + 1 :].max(where=hidden[i, i + 1 :] > 0, initial=0)
    for drawing, count in zip(marked, above, strict=True):
        mark = drawing._styled["center"]
        if count and "markersize" not in mark.style:
            wider = count * min(_RING, _ALL_RINGS / above.max())
            mark.artist.set(markersize=mark.artist.get_markersize() + wider)  # type: ignore[attr-defined]
