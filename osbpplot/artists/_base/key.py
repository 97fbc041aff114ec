"""Legend keys that are miniatures of the drawing."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import MouseEvent
from matplotlib.colors import to_rgba
from matplotlib.legend_handler import HandlerBase
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, BboxTransformTo

from ..._core.types import Keywords
from .colors import RGBA, Ink, Theme
from .composite import Composite
from .markers import is_filled
from .patterns import Pattern
from .shape_patch import ShapePatch
from .styled import Layer, StyledArtist

KeyShape = Literal["box", "ellipse", "contour", "polygon", "cross", "line"]

# A key is drawn this much taller than the handle's box, which is only as high as a capital.
TALLER = 1.4
_PATCH_COLORS = ("facecolor", "edgecolor")
_LINE_COLORS = ("color", "markerfacecolor", "markeredgecolor")
_TURN = np.linspace(0, 2 * np.pi, 49)
SHAPES = {
    "box": Path([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], closed=True),
    "line": Path([(-1, 0), (1, 0)]),
    "ellipse": Path.unit_circle(),
    "cross": Path.make_compound_path(Path([(-0.7, 0), (0.7, 0)]), Path([(0, -0.9), (0, 0.9)])),
    # Smooth and wavy, like a contour of a density.
    "contour": Path(
        np.column_stack([np.cos(_TURN), np.sin(_TURN)])
        * (0.93 + 0.17 * np.cos(4 * _TURN - 2.3))[:, None],
        closed=True,
    ),
    "polygon": Path(
        [(-1, -0.35), (-0.5, -1), (0.6, -0.85), (1, 0.2), (0.5, 1), (-0.7, 0.8), (-1, -0.35)],
        closed=True,
    ),
}


class LegendKey(Composite):
    """A miniature that can itself be a legend handle, as `seaborn.move_legend` needs.

    It is picked anywhere in its box, and can be dimmed, hidden or recoloured like a drawing.
    """

    def __init__(self, drawing: Any, children: list[Artist], box: Bbox) -> None:
        super().__init__(drawing.get_color())
        self._drawing = drawing
        self._theme = drawing._theme
        self.set_path(Path.unit_rectangle().transformed(BboxTransformTo(box)))
        for index, child in enumerate(children):
            is_patch = isinstance(child, Patch)
            part = StyledArtist(child, Layer.FILL if is_patch else Layer.CENTER, in_data=False)
            part.outline = part.area = is_patch
            if child.get_alpha() is not None:
                part.style["alpha"] = child.get_alpha()
            for name in _PATCH_COLORS if is_patch else _LINE_COLORS:
                color = to_rgba(getattr(child, f"get_{name}")())
                part.inks[name] = _KeyInk(color, group=self.get_color())
            self._add(str(index), part)

    def _siblings(self) -> list[Artist]:
        return [self]

    def contains(self, mouseevent: MouseEvent, radius: float | None = None) -> tuple[bool, dict]:
        return PathPatch.contains(self, mouseevent, radius)


@dataclass(frozen=True)
class _KeyInk(Ink):
    """A colour copied from a drawing whose colour was `group`.

    If the key is recoloured, it takes the new colour and keeps only its own opacity.
    """

    group: RGBA | None = None

    def mix(self, group: RGBA, theme: Theme, alpha: float = 1.0) -> RGBA:
        if group == self.group or self.source[:3] == theme.background[:3]:
            return super().mix(group, theme, alpha)
        return Ink(opacity=self.source[3]).mix(group, theme, alpha)


class KeyHandler(HandlerBase):
    """Asks a drawing for its miniature."""

    def create_artists(
        self,
        legend: Any,
        orig_handle: Any,
        xdescent: float,
        ydescent: float,
        width: float,
        height: float,
        fontsize: float,
        trans: Any,
    ) -> list[Artist]:
        drawing = orig_handle._drawing if isinstance(orig_handle, LegendKey) else orig_handle
        tall = height * TALLER
        children = drawing._legend_key(width, tall)
        if (pattern := drawing._key_pattern) is not None:
            children = _with_pattern(drawing, children, pattern, width, tall)
        corner = Affine2D().translate(-xdescent, -ydescent - (tall - height) / 2)
        for child in children:
            child.set(transform=corner + trans, clip_box=None, clip_path=None, visible=True)
        box = Bbox.from_bounds(0, 0, width, tall).transformed(corner)
        key = LegendKey(drawing, children, box)
        key.set(transform=trans, label=drawing.get_label())
        return [key]


def _with_pattern(
    drawing: Any, key: list[Any], pattern: Pattern, width: float, height: float
) -> list[Artist]:
    """Return a key that shows this pattern and no other.

    Dashes are hard to read around a small shape, so a dashed key is a marker and a straight line,
    unless it has a hatch to show.
    """
    parts = drawing.parts
    outline = next(
        (parts[n] for n in ("outer", "inner") if n in parts and parts[n].get_visible()), None
    )
    marks = [child for child in key if isinstance(child, Line2D)]
    if not marks and pattern.marker is not None and "outlier" in parts:
        marks = [key_center(parts["outlier"], width, height)]
        key = key + marks
    for child in key:
        if child not in marks:
            child.set_linestyle(pattern.linestyle or "-")
            if drawing._pattern.hatch:
                child.set_hatch(pattern.hatch)
    for mark in marks:
        mark.set_marker(pattern.marker or "o")
        if pattern.marker is not None:
            mark.set_markersize(0.55 * height * pattern.marker_scale)
    if pattern.linestyle is None or pattern.hatch or outline is None:
        return key
    for mark in marks:
        mark.set_xdata([0.1 * height])
    look = line_like(outline) | {"linestyle": pattern.linestyle}
    return [Line2D([0.6 * height, width], [height / 2] * 2, **look), *marks]


def line_like(patch: Any) -> Keywords:
    """Return the colour, width and dashes of a patch's edge, as properties of a line."""
    return {
        "color": patch.get_edgecolor(),
        "linewidth": patch.get_linewidth(),
        "linestyle": patch.get_linestyle(),
    }


def key_outline(like: Any, shape: KeyShape, width: float, height: float, share: float) -> Patch:
    """Return a shape in the style of the patch `like`, filling a `share` of the key's box."""
    place = Affine2D().scale(share * width / 2, share * height / 2).translate(width / 2, height / 2)
    patch = ShapePatch(place.transform_path(SHAPES[shape]))
    patch.update_from(like)
    patch.set(linewidth=min(like.get_linewidth(), 1.2), capstyle=like.get_capstyle())
    return patch


def key_center(like: Any, width: float, height: float) -> Line2D:
    """Return a small marker in the style of `like`, in the middle of the key's box."""
    mark = Line2D([width / 2], [height / 2])
    mark.update_from(like)
    mark.set(markersize=0.4 * height, markeredgewidth=0.3 if is_filled(like) else 0.9)
    return mark
