"""Areas and lines in the package's visual style, ready to be added to a drawing as parts."""

import math
from typing import Any

import shapely

from .colors import Ink
from .paths import Geometries, to_path
from .shape_patch import ShapePatch
from .styled import Layer, StyledArtist

# Up to this many rays are drawn at their full opacity.
_FEW_RAYS = 60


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
        to_path(geometry),
        facecolor="none",
        linewidth=linewidth,
        linestyle=linestyle,
        joinstyle="round",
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
    patch_type: type[ShapePatch] = ShapePatch,
) -> StyledArtist:
    """Return lines, or the edges of polygons, above every group's fill."""
    patch = patch_type(to_path(geometry), fill=False, linewidth=linewidth, linestyle=linestyle)
    patch.set_joinstyle("round")
    return StyledArtist(
        patch, Layer.LINE, {"edgecolor": Ink("group", opacity, contrast)}, outline=True
    )


def notch_region(geometry: Geometries) -> StyledArtist:
    """Return the confidence region of a centre.

    So that it is not taken for one more ring, it is the only shape with a dark edge and a strong
    fill. It keeps both where the other shapes are unfilled, dashed or hatched.
    """
    part = region(geometry, fill=0.45, linewidth=0.9)
    part.inks["edgecolor"] = Ink(contrast=0.75)
    return StyledArtist(part.artist, Layer.MARK, part.inks)


def rays(segments: shapely.MultiLineString) -> StyledArtist:
    """Return a line to each of many points, faint enough not to add up to a dark fill."""
    crowding = math.sqrt(max(shapely.get_num_geometries(segments), _FEW_RAYS) / _FEW_RAYS)
    part = lines(segments, opacity=max(0.6 / crowding, 0.1), linewidth=0.7)
    part.outline = False
    return part
