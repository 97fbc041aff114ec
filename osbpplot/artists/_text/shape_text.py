"""The tags and names of vacuum hulls, laid out together for a whole axes."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.transforms import Affine2D, BboxBase
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Rows
from ...stats._vacuum.vacuum import VacuumResult
from .._base.colors import theme_of
from .glyphs import MIDDLE, compound, find_face, typeset
from .lettering import Page
from .path_text import OutlineText
from .tag_placer import TagPlacer

_LINE_SPACING = 1.15


class ShapeText(OutlineText):
    """Text on a shape, whose glyphs `arrange` places in points from the axes' corner."""

    def __init__(self, stats: VacuumResult, outline: Patch, **kwargs: Any) -> None:
        super().__init__(*stats.center, parse_math=False, **kwargs)
        self._stats, self._outline = stats, outline
        self._glyphs = compound([])
        # What the axes' whole layout, and this text's part in it, were last worked out for.
        self._arranged_for: tuple[int, tuple] | None = None
        self._arranged_among = 0

    def _frame(self) -> BboxBase:
        return (self.axes or self.figure).bbox

    def _page_size(self) -> Floats:
        return np.asarray(self._frame().size) / self._pixels_per_point()

    def _to_page(self, points: Floats) -> Floats:
        pixels = self.get_transform().transform(points)
        return (pixels - self._frame().min) / self._pixels_per_point()

    def _shape_on_page(self) -> BaseGeometry | None:
        coordinates = self._to_page(shapely.get_coordinates(self._stats.outer))
        if not np.isfinite(coordinates).all():
            return None
        return shapely.transform(self._stats.outer, lambda _: coordinates)

    def _state(self) -> tuple:
        """Return all that this text's layout depends on. The dpi is not among it."""
        left, bottom, right, top = self._stats.outer.bounds
        probes = self._to_page(np.array([self.get_position(), (left, bottom), (right, top)]))
        view = np.append(probes, self._page_size())
        font = hash(self.get_fontproperties())
        return view.round(3).tobytes(), font, self.get_text(), self.get_visible(), self._is_ruled()

    def _is_ruled(self) -> bool:
        """Say whether the shape's outline is drawn."""
        line = self._outline
        return bool(
            line.get_visible() and line.get_linewidth() and to_rgba(line.get_edgecolor())[3]
        )

    def _refresh(self) -> None:
        """Lay out again if this text has changed, or if artists have come or gone."""
        known = self._arranged_for and self._arranged_for[1] == self._state()
        if not known or self._arranged_among != self._company():
            arrange(self.axes.findobj(ShapeText) if self.axes else [self])

    def _company(self) -> int:
        artists = self.axes.get_children() if self.axes else []
        return hash(tuple(filter(Artist.get_visible, artists)))

    def get_glyph_path(self) -> Path:
        """Return the glyphs' outlines in pixels, as they would be drawn now."""
        self._refresh()
        if not len(self._glyphs):
            return self._glyphs
        to_pixels = Affine2D().scale(self._pixels_per_point()).translate(*self._frame().min)
        return to_pixels.transform_path(self._glyphs)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> None:
        """Return None: the text stays inside the axes, and takes no room from the layout."""


class Tag(ShapeText):
    """A level label inside the shape. Given a position of its own, it stays there."""

    def __init__(
        self, stats: VacuumResult, outline: Patch, text: str, relevance: float, **kwargs: Any
    ) -> None:
        super().__init__(stats, outline, text=text, ha="center", va="center", **kwargs)
        self._relevance = relevance
        self._struck = False

    def get_path_effects(self) -> list[AbstractPathEffect]:
        """Return the tag's own effects, or else a halo if an outline runs through it."""
        effects = super().get_path_effects()
        if effects or not self._struck:
            return effects
        opacity = 0.75 * to_rgba(self.get_color(), self.get_alpha())[3]
        halo = to_rgba(theme_of(cast("Axes | None", self.axes)).background, opacity)
        return [withStroke(linewidth=2.1, foreground=halo)]

    def _lay_out(
        self, room: TagPlacer, shape: BaseGeometry | None, outlines: shapely.STRtree
    ) -> None:
        self._glyphs = compound([])
        face, size = find_face(self.get_fontproperties()), float(self.get_fontsize())
        lines = [line for text in self.get_text().splitlines() if (line := typeset(text, face))]
        if shape is None or not lines:
            return
        extent = [max(line.width for line in lines) + 0.3, _LINE_SPACING * len(lines)]
        anchor = self._to_page(np.array(self.get_position()))
        half = size * np.array(extent) / 2
        place = room.place(anchor, half, shape, pinned=self.get_position() != self._stats.center)
        if place is not None:
            ink = shapely.box(*(place - half + 0.15 * size), *(place + half - 0.15 * size))
            self._struck = bool(len(outlines.query(ink, "intersects")))
            feet = ((len(lines) - 1) / 2 - np.arange(len(lines))) * _LINE_SPACING - MIDDLE
            self._glyphs = compound(
                [
                    (line, complex(*place) + size * (line.straight() - line.width / 2 + 1j * foot))
                    for line, foot in zip(lines, feet, strict=True)
                ]
            )


class Names(ShapeText):
    """The names of the points in `rows`, curved along the inside of the outline."""

    def __init__(
        self,
        stats: VacuumResult,
        outline: Patch,
        texts: Sequence[str],
        rows: Rows,
        depth: int,
        **kwargs: Any,
    ) -> None:
        super().__init__(stats, outline, **kwargs)
        self._texts, self._rows, self._depth = texts, rows, depth
        self._shown: set[int] = set()

    def _lay_out(self, page: Page, shape: BaseGeometry | None) -> None:
        self._glyphs, self._shown = compound([]), set()
        if shape is None:
            return
        points = self._to_page(self._stats.points[self._rows])
        # The name of a point that is out of view would pass for that of one in view.
        in_view = ((points > -0.5) & (points < np.add(page.size, 0.5))).all(axis=1)
        usable = np.flatnonzero(in_view & ~self._stats.outliers[self._rows])
        face, size = find_face(self.get_fontproperties()), float(self.get_fontsize())
        texts = [self._texts[index] for index in usable.tolist()]
        placed = page.place_names(shape, texts, points[usable], face, size, self._depth)
        self._glyphs = compound(list(placed.values()))
        self._shown = set(usable[list(placed)].tolist())

    def select(self, shown: bool) -> list[str]:
        """Return the names that are written, or those that are not."""
        self._refresh()
        return [text for i, text in enumerate(self._texts) if (i in self._shown) == shown]


def arrange(texts: Sequence[ShapeText]) -> None:
    """Lay out the texts of one axes, unless nothing has changed.

    Tags go first, the most relevant before the rest. Names take what room is left, those of
    small shapes first, as they have the least choice.
    """
    states = [text._state() for text in texts]
    whole, company = hash(tuple(states)), texts[0]._company() if texts else 0
    for text in texts:
        text._arranged_among = company
    if all(text._arranged_for == (whole, state) for text, state in zip(texts, states, strict=True)):
        return
    shapes = {text: text._shape_on_page() if text.get_visible() else None for text in texts}
    areas = {text: 0 if shape is None else round(shape.area, 3) for text, shape in shapes.items()}
    tags = [text for text in texts if isinstance(text, Tag)]
    names = [text for text in texts if isinstance(text, Names)]
    tags.sort(key=lambda tag: (-tag._relevance, -areas[tag], tag.get_text()))
    names.sort(key=areas.__getitem__)
    size = texts[0]._page_size().round(6)
    # A hull's tag and names share one shape.
    drawn = {text._outline: (text, shape) for text, shape in shapes.items() if shape is not None}
    ruled = [shape.boundary for text, shape in drawn.values() if text._is_ruled()]
    room = TagPlacer(size, [shape for _, shape in drawn.values()] if tags else [])
    outlines = shapely.STRtree(ruled)
    for tag in tags:
        tag._lay_out(room, None if shapes[tag] is None else drawn[tag._outline][1], outlines)
    if names:
        page = Page(tuple(size), min(float(text.get_fontsize()) for text in names))
        page.reserve(room.boxes)
        for outline in ruled:
            page.keep_off(outline)
        for text in names:
            text._lay_out(page, shapes[text])
    for text, state in zip(texts, states, strict=True):
        text._arranged_for = whole, state
