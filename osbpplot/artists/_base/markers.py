"""Markers of centres and points, all made and painted by `StyledMarkers`."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike

from .colors import Ink
from .styled import Layer, StyledArtist

# Vector files become slow to open with more markers than this.
_RASTERIZE_ABOVE = 5000
# More outliers than this have no ring, since the rings would hide their neighbours.
_MOST_RINGED = 200
# Markers are drawn by a Line2D for speed, but people style them like a scatter plot.
_LINE2D_NAMES = {
    **dict.fromkeys(("facecolor", "facecolors", "fc"), "markerfacecolor"),
    **dict.fromkeys(("edgecolor", "edgecolors", "ec"), "markeredgecolor"),
    **dict.fromkeys(("linewidth", "linewidths", "lw"), "markeredgewidth"),
}

# Making one takes as long as all the rest of a line, and matplotlib never changes it in place.
_marker_style = lru_cache(maxsize=64)(MarkerStyle)


class StyledMarkers(StyledArtist):
    """Markers of one `size`, in points."""

    artist: Any

    def __init__(
        self,
        points: ArrayLike,
        *,
        size: float,
        face: Ink,
        edge: Ink,
        edgewidth: float = 0.0,
        marker: str = "o",
        layer: Layer = Layer.MARK,
    ) -> None:
        x, y = np.reshape(points, (-1, 2)).T
        shape = _marker_style(marker, mpl.rcParams["markers.fillstyle"])
        line = Line2D(x, y, ls="none", marker=shape, markersize=size, markeredgewidth=edgewidth)
        line.set_rasterized(len(x) > _RASTERIZE_ABOVE)
        super().__init__(line, layer, {"markerfacecolor": face, "markeredgecolor": edge})

    def takes(self, name: str) -> bool:
        return name != "linestyle" and super().takes(name)  # a line would join the markers

    def _own_name(self, name: str) -> str:
        return _LINE2D_NAMES.get(name, name)

    def _normalize(self, style: Mapping[str, Any]) -> dict[str, Any]:
        normal = super()._normalize(style)
        if "s" in normal:  # the size of `scatter`, which is an area
            normal["markersize"] = math.sqrt(normal.pop("s"))
        return normal


def center_mark(point: ArrayLike, size: float = 9.0, edgewidth: float = 1.5) -> StyledMarkers:
    """Return a centre: larger and deeper in colour than any point, and ringed."""
    return StyledMarkers(
        point,
        size=size,
        face=Ink(contrast=0.38),
        edge=Ink("background"),
        edgewidth=edgewidth,
        layer=Layer.CENTER,
    )


def outlier_marks(points: np.ndarray) -> StyledMarkers:
    """Return outliers, smaller and lighter as they grow many."""
    count = len(points)
    ringed = count <= _MOST_RINGED
    return StyledMarkers(
        points,
        size=by_count(count, (20, 4.4), (200, 3.2), (5000, 1.6)),
        face=Ink(opacity=by_count(count, (100, 1), (5000, 0.5))),
        edge=Ink("background", 0.8 * ringed),
        edgewidth=0.4 * ringed,
    )


def cloud(points: np.ndarray, paler: float = 0.0) -> StyledMarkers:
    """Return raw points, under all shapes. Even piled up they stay paler than an outline.

    They are mixed with the background by at least the share `paler`.
    """
    count = len(points)
    face = Ink(
        opacity=by_count(count, (100, 0.7), (2000, 0.5), (100_000, 0.15)),
        contrast=-max(paler, by_count(count, (200, 0.05), (5000, 0.45))),
    )
    size = by_count(count, (50, 3.6), (1000, 2.4), (50_000, 1.2))
    return StyledMarkers(points, size=size, face=face, edge=Ink(opacity=0), layer=Layer.CLOUD)


@lru_cache(maxsize=1024)
def by_count(count: int, *stops: tuple[int, float]) -> float:
    """Interpolate between stops of (number of points, value), on a log scale of the number.

    The stops in this package were chosen by eye, on a figure of the default size.
    """
    counts, values = zip(*stops, strict=True)
    return float(np.interp(math.log(max(count, 1)), np.log(counts), values))
