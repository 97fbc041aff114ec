"""Keeping shapes clear where the drawings of one call crowd each other.

The *depth* of a crowd is the number of shapes that overlap at a typical centre.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from ...stats._base.interface import space_of
from .artist import StatsArtist
from .colors import MOST_COLORS
from .cube import InCube
from .markers import size_outliers
from .styled import Layer

# Overlapping fills of one colour are thinned, so that together they are as strong as this many.
_FILLS_OF_ONE_COLOR = 1.7
# Any thinner, a lone fill beside the crowd would vanish.
_THINNEST_FILL = 0.2
# Fills of different colours mix to a grey or brown, so together they are only this strong.
_FILLS_OF_MIXED_COLORS = 0.3
# Between these shares of overlap, fills go from the first of those strengths to the second.
_MIXING_SHARES = (0.05, 0.4)
# Above this depth, or this number in all groups together, outliers lie under the outlines.
_CROWDED = 2.2
_FEW_OUTLIERS = 100
# Between these depths, the width of outer outlines and the opacity of notches go down to a share.
_RECEDING_DEPTHS = (3, 8)
_THINNEST_OUTLINE = 0.6
_FAINTEST_NOTCH = 0.5
# Between these depths, outlines would add up to a solid, so their opacity goes down to a share.
_SOLID_DEPTHS = (7, 40)
_FAINTEST_THIN_OUTLINE = 0.8
_FAINTEST_WIDE_OUTLINE = 0.5
# A pale outline is darkened to this strength before it fades. It so keeps a contrast of about
# 2 to 1 on white, and 1.6 to 1 in the deepest pile, which still prints.
_LEAST_CONTRAST = 0.5


def ease_crowding(drawings: Sequence[StatsArtist], keep_widths: bool) -> None:
    """Draw overlapping groups more lightly. A few groups that lie apart stay as they are."""
    depth = _depth([drawing.stats for drawing in drawings])
    fill = np.clip(_FILLS_OF_ONE_COLOR / depth, _THINNEST_FILL, 1)
    if any(isinstance(drawing, InCube) for drawing in drawings):
        depth = 1  # shapes that share a place may be far apart in time
    # The squares of a joint summary's histogram have no outline to be seen by.
    elif not any("histogram" in drawing._styled for drawing in drawings):
        palest = _FILLS_OF_MIXED_COLORS / max(depth, 2)
        fill = np.interp(_mixed_share(drawings), _MIXING_SHARES, [fill, palest])
    outliers = sum(int(drawing.stats.outliers.sum()) for drawing in drawings)
    for drawing in drawings:
        parts: Any = drawing._styled
        for part in parts.values():
            if part.area and fill < 1:
                part.fade("facecolor", fill)
        if depth > _RECEDING_DEPTHS[0]:
            _recede(drawing, depth, keep_widths)
        # Around an ellipse of the mean, the outliers are drawn as a cloud from the start.
        if (marks := parts.get("outlier")) and marks.layer != Layer.CLOUD:
            size_outliers(marks, outliers)
            if outliers > _FEW_OUTLIERS or depth > _CROWDED:
                drawing._stack(marks, Layer.CLOUD)
        drawing._paint()


def _depth(results: Sequence[Any]) -> float:
    """Return how many shapes overlap at the centres: the upper quartile of those counts."""
    if len(results) < 2:
        return 1
    centers = shapely.points([result.center[:2] for result in results])
    _, covered = shapely.STRtree(centers).query([r.outer for r in results], "intersects")
    return max(1.0, float(np.quantile(np.bincount(covered, minlength=len(centers)), 0.75)))


def _mixed_share(drawings: Sequence[StatsArtist]) -> float:
    """Return the share of an innermost shape that lies in those of other colours, on average."""
    colors = [d._whole_colors.get("facecolor", d.get_color()) for d in drawings]
    if len(drawings) > MOST_COLORS or len(set(colors)) < 2:
        return 0
    results = [drawing.stats for drawing in drawings]
    if len(set(map(space_of, results))) == 1:
        # On a scale that all share, areas in its plane are those on the page.
        results = [result.planar for result in results]
    shapes = shapely.make_valid([result.inner or result.outer for result in results])
    areas = shapely.area(shapes)
    shares = np.zeros(len(shapes))
    for one, other in combinations(np.flatnonzero(areas), 2):
        pair = [one, other]
        # Skipping the shapes that are covered already keeps a deep pile quick.
        if colors[one] != colors[other] and shares[pair].min() < 1:
            shares[pair] += shapes[one].intersection(shapes[other]).area / areas[pair]
    return np.minimum(shares, 1).mean()


def _recede(drawing: StatsArtist, depth: float, keep_width: bool) -> None:
    """Make the outer outline thinner and fainter in a deep crowd, and the notch paler."""

    def down_to(least: float, depths: tuple[int, int] = _RECEDING_DEPTHS) -> float:
        return float(np.interp(depth, depths, [1, least]))

    parts: Any = drawing._styled
    if "notch" in parts:
        # Notches that overlap are the ones to compare, so their edges must show through.
        parts["notch"].fade("facecolor", down_to(_FAINTEST_NOTCH))
    if "outer" not in parts:
        return
    outer = parts["outer"]
    faintest = _FAINTEST_WIDE_OUTLINE
    # An outline with nothing inside it is all there is to read, so it keeps its width.
    if parts.keys() & {"inner", "center"}:
        faintest = _FAINTEST_THIN_OUTLINE
        if not keep_width:
            outer.inherit("linewidth", outer.artist.get_linewidth() * down_to(_THINNEST_OUTLINE))
    if depth > _SOLID_DEPTHS[0] and "edgecolor" not in drawing._whole_colors:
        outer.fade("edgecolor", down_to(faintest, _SOLID_DEPTHS), _LEAST_CONTRAST)
