"""The pieces that drawings are made of, in the package's one visual style."""

import math
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike

from .colors import Ink
from .paths import Geometries, to_path
from .shape_patch import ShapePatch
from .styled import Layer, StyledArtist

# Vector files become slow to open with more markers than this.
_RASTERIZE_ABOVE = 5000


def region(
    geometry: Geometries,
    *,
    fill: float,
    edge: float = 1.0,
    linewidth: float = 1.2,
    linestyle: Any = "-",
) -> StyledArtist:
    """Return an area, with the opacity of its `fill` and of its `edge`."""
    patch = ShapePatch(
        to_path(geometry), linewidth=linewidth, linestyle=linestyle, joinstyle="round"
    )
    patch.set_snap(False)
    inks = {"facecolor": Ink(opacity=fill), "edgecolor": Ink(opacity=edge)}
    return StyledArtist(patch, Layer.FILL, inks, outline=True, area=True)


def lines(
    geometry: Geometries,
    *,
    opacity: float = 1.0,
    contrast: float = 0.0,
    linewidth: float = 1.0,
    linestyle: Any = "-",
) -> StyledArtist:
    """Return lines, or the edges of polygons, above every group's fill."""
    patch = ShapePatch(to_path(geometry), fill=False, linewidth=linewidth, linestyle=linestyle)
    patch.set_joinstyle("round")
    return StyledArtist(
        patch, Layer.LINE, {"edgecolor": Ink("group", opacity, contrast)}, outline=True
    )


def rays(segments: shapely.MultiLineString) -> StyledArtist:
    """Return a line to each of many points, faint enough not to add up to a dark fill."""
    crowding = math.sqrt(max(shapely.get_num_geometries(segments), 60) / 60)
    part = lines(segments, opacity=max(0.6 / crowding, 0.1), linewidth=0.7)
    part.outline = False
    return part


def marks(
    points: ArrayLike,
    *,
    size: float,
    face: Ink,
    edge: Ink,
    edgewidth: float = 0.0,
    marker: Any = "o",
    layer: Layer = Layer.MARK,
) -> StyledArtist:
    """Return markers of one size, in points."""
    x, y = np.reshape(points, (-1, 2)).T
    if isinstance(marker, str):
        marker = _marker_style(marker, mpl.rcParams["markers.fillstyle"])
    line = Line2D(x, y, linestyle="none", marker=marker, markersize=size, markeredgewidth=edgewidth)
    line.set_rasterized(len(x) > _RASTERIZE_ABOVE)
    return StyledArtist(line, layer, {"markerfacecolor": face, "markeredgecolor": edge})


# Making one takes as long as all the rest of a line, and matplotlib never changes it in place.
_marker_style = lru_cache(maxsize=64)(MarkerStyle)


def center_mark(point: ArrayLike, marker: Any = "o", size: float = 9.0) -> StyledArtist:
    """Return a centre: larger and deeper in colour than any point, and ringed."""
    return marks(
        point,
        size=size,
        face=Ink(contrast=0.38),
        edge=Ink("background"),
        edgewidth=1.5,
        marker=marker,
        layer=Layer.CENTER,
    )


def outlier_marks(points: np.ndarray) -> StyledArtist:
    """Return outliers, smaller and lighter as they grow many."""
    size = by_count(len(points), (20, 4.4), (200, 3.2), (5000, 1.6))
    ringed = len(points) <= 200
    return marks(
        points,
        size=size,
        face=Ink(opacity=by_count(len(points), (100, 1), (5000, 0.5))),
        edge=Ink("background", 0.8 * ringed),
        edgewidth=0.4 * ringed,
    )


def cloud(points: np.ndarray) -> StyledArtist:
    """Return raw points, under all shapes. Even piled up they stay paler than an outline."""
    count = len(points)
    face = Ink(
        opacity=by_count(count, (100, 0.7), (2000, 0.5), (100_000, 0.15)),
        contrast=-by_count(count, (200, 0.05), (5000, 0.45)),
    )
    size = by_count(count, (50, 3.6), (1000, 2.4), (50_000, 1.2))
    return marks(points, size=size, face=face, edge=Ink(opacity=0), layer=Layer.CLOUD)


@lru_cache(maxsize=1024)
def by_count(count: int, *stops: tuple[int, float]) -> float:
    counts, values = zip(*stops, strict=True)
    return float(np.interp(math.log(max(count, 1)), np.log(counts), values))
