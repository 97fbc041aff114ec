"""Text on drawings, laid out together for a whole axes whenever the view changes."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path

from ..._core.types import Floats
from .page import Page, is_stroked
from .path_text import OutlineText


class ShapeText(OutlineText):
    """Text that is a part of `drawing`, a `StatsArtist`. Its glyphs are placed on the `Page`."""

    # Kinds of text are laid out in this order, each in the room that those before it have left.
    _turn: ClassVar[int]

    def __init__(self, drawing: Any, **kwargs: Any) -> None:
        super().__init__(*drawing.stats.center, parse_math=False, usetex=False, **kwargs)
        self._drawing = drawing
        # As they were at the last layout: this text's state, its axes' artists, and everything.
        self._seen_state: tuple = ()
        self._seen_artists = self._seen_page = 0
        # Whether a text that was drawn just before this one has checked the layout.
        self._checked = False

    @classmethod
    def _lay_out(cls, texts: list[Self], page: Page, drawings: list[Any], taken: Floats) -> Floats:
        """Place all texts of this kind clear of the `taken` boxes, and return the boxes they take.

        `drawings` are those with visible text of any kind.
        """
        raise NotImplementedError

    def _glyphs(self) -> Path:
        """Return the glyphs' outlines on the page, as they were last laid out."""
        raise NotImplementedError

    def _state(self) -> tuple:
        """Return all of the text's own that its layout depends on. The dpi is not among it."""
        page, outline = Page(self), self._drawing.parts.get("outer")
        corners = np.reshape(self._drawing.stats.outer.bounds, (2, 2))
        probes = page.locate(
            np.vstack([self.get_unitless_position(), corners]), self.get_transform()
        )
        view = np.append(probes, page.size).round(3).tobytes()
        stroked = outline is not None and is_stroked(outline)
        return view, hash(self.get_fontproperties()), self.get_text(), self.get_visible(), stroked

    def _artists(self) -> int:
        """Return a hash of the visible artists on the axes."""
        return hash(
            tuple(filter(Artist.get_visible, self.axes.get_children() if self.axes else []))
        )

    def _all_texts(self) -> list["ShapeText"]:
        drawings = self.axes.get_children() if self.axes else []
        parts = (p for d in drawings if hasattr(d, "parts") for p in d.get_children())
        return [part for part in parts if isinstance(part, ShapeText)] or [self]

    def _refresh(self) -> None:
        """Lay out again if this text has changed, or if artists have come or gone."""
        if self._seen_state != self._state() or self._seen_artists != self._artists():
            _arrange(self._all_texts(), None)

    def _check_layout(self, renderer: RendererBase) -> None:
        """Look for changes to anything on the axes. One text does so for all, once in a draw."""
        if not self._checked:
            texts = self._all_texts()
            _arrange(texts, renderer)
            for text in texts:
                text._checked = True
        self._checked = False

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the glyphs."""
        self._check_layout(renderer)
        super().draw(renderer)

    def get_glyph_path(self) -> Path:
        """Return the glyphs' outlines in pixels, as they would be drawn now."""
        self._refresh()
        glyphs = self._glyphs()
        return Page(self).to_pixels().transform_path(glyphs) if len(glyphs) else glyphs

    def get_tightbbox(self, renderer: RendererBase | None = None) -> None:
        """Return None: the text stays inside the axes, and takes no room from the layout."""


def _arrange(texts: Sequence[ShapeText], renderer: RendererBase | None) -> None:
    """Lay out the texts of one axes, unless nothing has changed."""
    page, artists = Page(texts[0], renderer), texts[0]._artists()
    states = [text._state() for text in texts]
    whole = hash(
        (*states, artists, page.writing.round(1).tobytes(), page.centers.round(1).tobytes())
    )
    if any(text._seen_page != whole for text in texts):
        drawings = list(dict.fromkeys(text._drawing for text in texts if text.get_visible()))
        taken = page.writing
        for kind in sorted({type(text) for text in texts}, key=lambda kind: kind._turn):
            own = [text for text in texts if type(text) is kind]
            taken = np.vstack([taken, kind._lay_out(own, page, drawings, taken)])
    for text, state in zip(texts, states, strict=True):
        text._seen_state, text._seen_artists, text._seen_page = state, artists, whole
