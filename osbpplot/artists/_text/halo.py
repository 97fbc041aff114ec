"""The rim in the background's colour that keeps text legible on lines and points."""

import copy
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.text import Text

from .._base.output import vector_format


class HaloText(Text):
    """Text that has a halo once it is given a `halo_color`.

    A `bbox` or `path_effects` of the user's take the halo's place.
    """

    _halo_color: Any = "none"
    # In points. The letters cover the inner half of this stroke.
    _halo_width = 2.1
    # False while the text lies on a clear ground, where it looks cleaner without a halo.
    _needs_halo = True
    _has_own_effects = False

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        return Text.set(self, **kwargs)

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

    def _has_halo(self) -> bool:
        replaced = self._has_own_effects or self.get_bbox_patch()
        return self._needs_halo and self._halo_color != "none" and not replaced
