"""What all the text of the drawings shares: its halo, its size and its claim to room."""

import copy
from functools import cache
from typing import Any, Self

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from ..._core.types import Floats
from .._base.output import vector_format
from .boxes import NO_BOXES
from .page import Page

# On a coarse screen letters are widened to whole pixels, by up to this factor.
_HINTING = np.array([1.03, 1])


class Writing(Text):
    """A text of a drawing, whose place is chosen by `lay_out`.

    Once it is given a `halo_color`, a rim in that colour keeps it legible on lines and points.
    A `bbox` or `path_effects` of the user's take the halo's place.
    """

    # The boxes on the page that the text took at the last layout.
    _taken: Floats = NO_BOXES
    _halo_color: Any = "none"
    # In points. The letters cover the inner half of this stroke.
    _halo_width = 2.1
    # False while the text lies on a clear ground, where it looks cleaner without a halo.
    _needs_halo = True
    _has_own_effects = False

    def get_halo_color(self) -> Any:
        """Return the colour of the halo."""
        return self._halo_color

    def set_halo_color(self, color: Any) -> None:
        """Set the colour of the halo."""
        self._halo_color = color

    def set_path_effects(self, path_effects: list[AbstractPathEffect]) -> None:
        """Set the effects that are drawn in place of the halo."""
        self._has_own_effects = True
        super().set_path_effects(path_effects)

    def get_path_effects(self) -> list[AbstractPathEffect]:
        """Return the halo, or else the text's own effects."""
        if self._has_halo():
            return [withStroke(linewidth=self._halo_width, foreground=self._halo_color)]
        return super().get_path_effects()

    def draw(self, renderer: RendererBase) -> None:
        """Draw the text on its halo."""
        if not (self._has_halo() and vector_format(self)):
            Text.draw(self, renderer)
            return
        # matplotlib writes text that has a path effect as outlines, which cannot be searched or
        # edited. So a vector file gets the halo alone as outlines, and real text on top. On pixels
        # the two would not line up, since only real text is fitted to the pixel grid.
        halo, letters = copy.copy(self), copy.copy(self)
        halo.set(color=self._halo_color, gid=None)
        letters.set_path_effects([])
        Text.draw(halo, renderer)
        Text.draw(letters, renderer)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> None:
        """Return None: the text stays inside the axes, and takes no room from the layout."""

    def _has_halo(self) -> bool:
        replaced = self._has_own_effects or self.get_bbox_patch()
        return self._needs_halo and self._halo_color != "none" and not replaced

    def _reserved(self, page: Page) -> Floats:
        """Return the boxes that other labels must avoid: this text's, or those of its marks."""
        return NO_BOXES

    def _half_size(self, text: str) -> Floats:
        """Return half the width and height of a text in this style, in points at any dpi."""
        ruler = _ruler()
        plain = Text(text=text, parse_math=self.get_parse_math(), usetex=self.get_usetex())
        plain.update_from(self)
        plain.set(figure=ruler, transform=IdentityTransform())
        return _HINTING * plain.get_window_extent().size * 72 / ruler.dpi / 2

    def _copy_on_page(self) -> Self:
        """Return a copy in the same style, whose position is a place on the page."""
        duplicate = copy.copy(self)
        # The original is rasterized or filtered along with all its copies.
        duplicate.set(transform=Page(self).to_pixels(), rasterized=False, agg_filter=None)
        return duplicate


@cache
def _ruler() -> Figure:
    """Return a figure on which text is measured, so finely that pixels do not matter.

    Threads can share it: measuring adds nothing to it, and matplotlib gives each its own fonts.
    """
    return FigureCanvasAgg(Figure(figsize=(0.1, 0.1), dpi=576)).figure
