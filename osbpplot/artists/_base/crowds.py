"""Keeping inner shapes clear where the drawings of one call crowd each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from ...stats._base.interface import space_of
from .artist import StatsArtist
from .colors import MOST_COLORS
from .composite import THINNEST_FILL
from .cube import InCube
from .markers import by_count
from .styled import Layer, StyledArtist

# Fills are thinned where more shapes than this overlap, since their colours would mix to grey.
_CLEAR_DEPTH = 1.7
# Between these shares of overlap, fills of different colours go from full strength to the share
# at which even blue and orange mix to no more than a pale tint.
_MIXING_SHARES = (0.05, 0.4)
_UNMIXED_FILL = 0.3
# A square grid of this many places to a side tells the share of overlap well enough.
_GRID_SIDE = 10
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
    for_depth = min(_CLEAR_DEPTH / depth, 1)
    # The squares of a joint summary's histogram have no outline to be seen by.
    may_pale = flat and not any("histogram" in drawing._styled for drawing in drawings)
    mixed = _mixed_share(drawings) if may_pale else 0
    for_mixing = float(np.interp(mixed, _MIXING_SHARES, [1, _UNMIXED_FILL]))
    for_mixing = max(for_mixing, THINNEST_FILL / for_depth)
    for drawing in drawings:
        parts = drawing._styled
        for factor in (for_depth, for_mixing):
            if factor < 1:
                drawing._thin_fills(factor)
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


def _mixed_share(drawings: Sequence[StatsArtist]) -> float:
    """Return the share of an innermost shape that lies in one of another colour, on average."""
    if len(drawings) > MOST_COLORS or len({drawing.get_color() for drawing in drawings}) < 2:
        return 0
    results = [drawing.stats for drawing in drawings]
    if len(set(map(space_of, results))) == 1:
        # On a scale that all share, areas in its plane are those on the page.
        results = [result.planar for result in results]
    # The shapes are probed and not the points, of which a fit to a Dask DataFrame keeps few.
    shapes = [result.inner or result.outer for result in results]
    x, y = np.hstack([_grid_over(shape) for shape in shapes])
    owners = np.arange(len(shapes)).repeat(_GRID_SIDE**2)
    inside = np.array([shapely.contains_xy(shape, x, y) for shape in shapes])
    colors = np.array([drawing.get_color() for drawing in drawings])
    shares = []
    for own, color in enumerate(colors):
        others = inside[(colors != color).any(axis=1)].any(axis=0)
        mixed = others[inside[own] & (owners == own)]
        shares.append(mixed.sum() / max(len(mixed), 1))
    return float(np.mean(shares))


def _grid_over(shape: BaseGeometry) -> Floats:
    """Return x and y of the middles of a grid's cells, over the bounds of a shape."""
    left, bottom, right, top = shape.bounds
    steps = (np.arange(_GRID_SIDE) + 0.5) / _GRID_SIDE
    grid = np.meshgrid(left + steps * (right - left), bottom + steps * (top - bottom))
    return np.reshape(grid, (2, -1))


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
