"""Legend keys that are miniatures of the drawing."""

from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.legend_handler import HandlerBase
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

KeyShape = Literal["box", "ellipse", "polygon"]

# A key is drawn this much taller than the handle's box, which is only as high as a capital.
_HEIGHT = 1.4
_SHAPES = {
    "box": Path([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)], closed=True),
    "ellipse": Path.unit_circle(),
    "polygon": Path(
        [(-1, -0.35), (-0.5, -1), (0.6, -0.85), (1, 0.2), (0.5, 1), (-0.7, 0.8), (-1, -0.35)],
        closed=True,
    ),
}


class LegendKey(PathPatch):
    """A miniature that can itself be a legend handle, as `seaborn.move_legend` needs."""

    def __init__(self, drawing: Any, children: list[Artist]) -> None:
        super().__init__(Path(np.zeros((1, 2))), color=drawing._group_color)
        self._drawing, self._children = drawing, children

    def get_children(self) -> list[Artist]:
        return self._children

    def set(self, **kwargs: Any) -> list[Any]:
        return PathPatch.set(self, **kwargs)

    def set_figure(self, fig: Any) -> None:
        super().set_figure(fig)
        for child in self._children:
            child.set_figure(fig)

    def draw(self, renderer: RendererBase) -> None:
        if self.get_visible():
            for child in self._children:
                child.draw(renderer)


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
        children = drawing._legend_key(width, height * _HEIGHT)
        corner = Affine2D().translate(-xdescent, -ydescent - height * (_HEIGHT - 1) / 2)
        for child in children:
            child.set(transform=corner + trans, clip_box=None, clip_path=None, visible=True)
        key = LegendKey(drawing, children)
        key.set(transform=trans, label=drawing.get_label())
        return [key]


def key_outline(like: Any, shape: KeyShape, width: float, height: float, share: float) -> Patch:
    """Return a shape in the style of the patch `like`, filling a `share` of the key's box."""
    place = Affine2D().scale(share * width / 2, share * height / 2).translate(width / 2, height / 2)
    patch = PathPatch(place.transform_path(_SHAPES[shape]))
    patch.update_from(like)
    patch.set_linewidth(min(like.get_linewidth(), 1.2))
    return patch


def key_center(like: Any, width: float, height: float) -> Line2D:
    """Return a small marker in the style of `like`, in the middle of the key's box."""
    mark = Line2D([width / 2], [height / 2])
    mark.update_from(like)
    mark.set(markersize=0.4 * height, markeredgewidth=0.3)
    return mark
