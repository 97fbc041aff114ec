"""Text that belongs to a shape. Its layout is slow, so it is kept until something changes."""

from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path

from .page import Page, is_stroked
from .path_text import OutlineText
from .writing import Writing


class ShapeText(OutlineText, Writing):
    """Text that is a part of `drawing`, a `StatsArtist`. Its glyphs are placed on the `Page`."""

    def __init__(self, drawing: Any, **kwargs: Any) -> None:
        super().__init__(*drawing.stats.center, parse_math=False, usetex=False, **kwargs)
        self._drawing = drawing
        # At the last layout: this text's `_state`, and a hash of all that the layout depended on.
        self._last_state: tuple = ()
        self._last_inputs = 0

    def _glyphs(self) -> Path:
        """Return the glyphs' outlines on the page, as they were last laid out."""
        raise NotImplementedError

    def _state(self, page: Page) -> tuple:
        """Return what the layout depends on of the text, the view and the axes' artists."""
        # Any change of limits, scale or size moves one of these points on the page.
        corners = np.reshape(self._drawing.stats.outer.bounds, (2, 2))
        probes = np.vstack([self.get_unitless_position(), corners])
        view = np.append(page.locate(probes, self.get_transform()), page.size).round(3).tobytes()
        outline = self._drawing.parts.get("outer")
        stroked = outline is not None and is_stroked(outline)
        font = hash(self.get_fontproperties())
        return view, page.artists_hash, stroked, font, self.get_text(), self.get_visible()

    def _refresh(self, renderer: RendererBase | None = None) -> None:
        """Lay out the axes' writing again, if this text or the view has changed."""
        if self._last_state != self._state(Page(self)):
            self._drawing._fit_to_view(renderer)

    def _glyphs_to_draw(self) -> Path:
        glyphs = self._glyphs()
        return Page(self).to_pixels().transform_path(glyphs) if len(glyphs) else glyphs

    def get_glyph_path(self) -> Path:
        """Return the glyphs' outlines in pixels, as they would be drawn now."""
        self._refresh()
        return self._glyphs_to_draw()
