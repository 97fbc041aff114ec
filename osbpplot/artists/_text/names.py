"""The names of a vacuum hull's points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.path import Path

from ...stats._numeric.points import neighbour_tree
from .._base.paths import joined
from .boxes import contain, grown
from .glyphs import find_face
from .grid import Grid
from .page import Page, is_stroked
from .rails import Rail, rails_in
from .shape_text import ShapeText

# What is taken is recorded in cells, this many to the em of the smallest names.
_CELLS_PER_EM = 5
# Points that fill a disc one em wide, a sixth of an em apart, so that no cell slips between them.
_DISC = np.array([(x, y) for x in range(-3, 4) for y in range(-3, 4) if x * x + y * y < 11]) / 6
# A letter has dozens of vertices. One in so many, with half such a disc around it, stands for it.
_VERTEX_STRIDE = 6
# In ems, between the middle of a row and the edge of the page.
_EDGE_MARGIN = 0.7


class Names(ShapeText):
    """The points' names that are not blank, curved along the outline in at most `depth` rows."""

    _overruled = (
        *("text", "position", "x", "y", "rotation", "rotation_mode", "wrap", "linespacing"),
        *("horizontalalignment", "verticalalignment", "multialignment"),
    )

    def __init__(self, drawing: Any, texts: Sequence[str], depth: int, **kwargs: Any) -> None:
        super().__init__(drawing, **kwargs)
        self._texts = texts
        self._depth = depth
        # The glyphs of each name that is written, by the index of its point.
        self._placed: dict[int, Path] = {}

    def select(self, shown: bool) -> list[str]:
        """Return the names that are written, or those that are not."""
        self._refresh()
        return [text for i, text in enumerate(self._texts) if text and (i in self._placed) == shown]

    def _glyphs(self) -> Path:
        return joined(list(self._placed.values()))

    def _write(self, page: Page, taken: Grid) -> None:
        """Set the names that fit, off the `taken` cells, and then take their own."""
        stats = self._drawing.stats
        points = page.locate(stats.points, self.get_transform())
        # Only points in view are named. Half a point of slack keeps those on the very edge.
        in_view = contain(grown(page.box, 0.5), points)
        waiting = in_view & ~stats.outliers & np.array([*map(bool, self._texts)])
        face = find_face(self.get_fontproperties())
        size = float(self.get_fontsize())
        view = grown(page.box, -_EDGE_MARGIN * size)
        for rails in rails_in(page.shape(self._drawing), page, size, self._depth):
            indexes = np.flatnonzero(waiting)
            if not len(indexes):
                break
            # A name's target is the sample nearest to its point. The nearest points choose first.
            distances, targets = neighbour_tree(np.vstack(rails)).query(points[indexes])
            order = np.lexsort((targets, distances.round(6)))
            indexes, targets = indexes[order], targets[order]
            # Each rail takes the names whose targets are on it.
            for samples in rails:
                own = (targets >= 0) & (targets < len(samples))
                is_taken = taken.at(samples[:, None] + size * _DISC).any(axis=1)
                rail = Rail(samples, size, free=contain(view, samples) & ~is_taken)
                self._placed.update(rail.fill(self._texts, indexes[own], targets[own], face))
                targets = targets - len(samples)  # now counted from the start of the next rail
            waiting[list(self._placed)] = False
        # Only now, since one row of names may come nearer to the next than other text may.
        ink = np.asarray(self._glyphs().vertices)[::_VERTEX_STRIDE]
        taken.mark(ink[:, None] + size / 2 * _DISC)


def lay_out_names(page: Page, drawings: list[Any]) -> None:
    """Place all names, off other text and the outlines of the `drawings`."""
    if not (texts := page.texts(Names)):
        return
    taken = Grid.blank(page, min(float(text.get_fontsize()) for text in texts) / _CELLS_PER_EM)
    taken.fill(page.writing)
    areas = [d for d in drawings if page.shape(d).area and is_stroked(d.parts["outer"])]
    outlines = shapely.boundary(np.array([*map(page.shape, areas)], dtype=object))
    taken.trace(shapely.clip_by_rect(outlines, *page.box))
    # Small shapes go first, as they have the least choice.
    for text in sorted(texts, key=lambda text: round(page.shape(text._drawing).area, 3)):
        text._placed = {}
        if text.get_visible() and page.shape(text._drawing).area:
            text._write(page, taken)
