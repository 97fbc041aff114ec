"""The names of a vacuum hull's points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.path import Path

from ..._core.types import Rows
from .boxes import contain, grown
from .glyphs import compound, find_face
from .grid import Grid
from .name_placer import place_names
from .page import Page, is_stroked
from .shape_text import ShapeText

# What is taken is recorded in cells, this many to the em of the smallest names.
_CELLS_PER_EM = 5


class Names(ShapeText):
    """The names of the points in `rows`, curved along the outline in at most `depth` rows."""

    _turn = 2
    _overruled = (
        *("text", "position", "x", "y", "rotation", "rotation_mode", "wrap", "linespacing"),
        *("horizontalalignment", "verticalalignment", "multialignment"),
    )

    def __init__(
        self, drawing: Any, texts: Sequence[str], rows: Rows, depth: int, **kwargs: Any
    ) -> None:
        super().__init__(drawing, **kwargs)
        self._texts = texts
        self._rows = rows
        self._depth = depth
        self._path = compound([])
        self._shown: set[int] = set()

    def select(self, shown: bool) -> list[str]:
        """Return the names that are written, or those that are not."""
        self._refresh()
        return [text for i, text in enumerate(self._texts) if (i in self._shown) == shown]

    def _glyphs(self) -> Path:
        return self._path

    @classmethod
    def _place_anew(cls, texts: list["Names"], page: Page, drawings: list[Any]) -> None:
        taken = Grid.blank(page, min(float(text.get_fontsize()) for text in texts) / _CELLS_PER_EM)
        taken.fill(page.writing)
        areas = [d for d in drawings if page.shape(d).area and is_stroked(d.parts["outer"])]
        outlines = shapely.boundary(np.array([*map(page.shape, areas)], dtype=object))
        taken.trace(shapely.clip_by_rect(outlines, *page.box))
        # Small shapes go first, as they have the least choice.
        for text in sorted(texts, key=lambda text: round(page.shape(text._drawing).area, 3)):
            text._path = compound([])
            text._shown = set()
            if text.get_visible() and page.shape(text._drawing).area:
                text._write(page, taken)

    def _write(self, page: Page, taken: Grid) -> None:
        stats = self._drawing.stats
        points = page.locate(stats.points[self._rows], self.get_transform())
        # Only points in view are named. Half a point of slack keeps those on the very edge.
        in_view = contain(grown(page.box, 0.5), points)
        usable = np.flatnonzero(in_view & ~stats.outliers[self._rows])
        face = find_face(self.get_fontproperties())
        size = float(self.get_fontsize())
        texts = [self._texts[index] for index in usable.tolist()]
        shape = page.shape(self._drawing)
        placed = place_names(page, taken, shape, texts, points[usable], face, size, self._depth)
        self._path = compound(list(placed.values()))
        self._shown = set(usable[list(placed)].tolist())
