"""Keeping inner shapes clear where the drawings of one call crowd each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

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
# An outer outline fades to this opacity at most, and its colour is first darkened to this
# strength. Together they keep a contrast of about 2 to 1 on white, which still prints.
_FAINTEST_OUTLINE = 0.7
_LEAST_CONTRAST = 0.5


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
        if "notch" in parts:
            # Notches that overlap are the ones to compare, so their edges must show through.
            notch = parts["notch"].inks["facecolor"]
            opacity = notch.opacity * (1 + strength) / 2
            parts["notch"].set_ink("facecolor", replace(notch, opacity=opacity))
        # An outline fades only if something inside it is left to read.
        if strength < 1 and "outer" in parts and parts.keys() & {"inner", "center"}:
            # Without an inner shape, the outer one is all there is to read.
            least = 0.35 if "inner" in parts else 0.7
            _recede(drawing, parts["outer"], least + (1 - least) * strength, keep_widths)
        if "outlier" in parts and (outliers > _FEW_OUTLIERS or strength < 1):
            _sink(drawing, parts["outlier"], outliers)
        drawing._paint()


def _depth(results: Sequence[Any]) -> float:
    """Return how many shapes overlap at the centres: the upper quartile of those counts."""
    if len(results) < 2:
        return 1
    centers = shapely.points([result.center[:2] for result in results])
    _, covered = shapely.STRtree(centers).query([r.outer for r in results], "intersects")
    return max(1.0, float(np.quantile(np.bincount(covered, minlength=len(centers)), 0.75)))


def _recede(drawing: StatsArtist, outer: StyledArtist, share: float, keep_width: bool) -> None:
    """Make an outer outline thinner and a little fainter, the more so the lower `share` is."""
    artist: Any = outer.artist
    if (ink := outer.inks.get("edgecolor")) and "edgecolor" not in drawing._whole_colors:
        opacity = min(ink.opacity, max(0.9 * share, _FAINTEST_OUTLINE))
        outer.set_ink("edgecolor", replace(ink, opacity=opacity, least_contrast=_LEAST_CONTRAST))
    if not keep_width:
        outer.inherit("linewidth", artist.get_linewidth() * (0.4 + 0.6 * share))


def _sink(drawing: StatsArtist, marks: Any, count: int) -> None:
    """Put outliers under the outlines, and make them smaller and fainter the more there are."""
    marks.layer = Layer.CLOUD
    drawing._stack(marks)
    marks.size = min(marks.size, by_count(count, (10, 4.0), (100, 3.2), (500, 2.1), (3000, 1.5)))
    if count > _FEW_OUTLIERS:
        face = marks.inks["markerfacecolor"]
        opacity = by_count(count, (100, 0.9), (3000, 0.4))
        marks.set_ink("markerfacecolor", replace(face, opacity=min(opacity, face.opacity)))
        if "markeredgecolor" not in marks.style:
            marks.edgewidth = 0
