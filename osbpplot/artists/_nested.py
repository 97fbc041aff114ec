"""The drawing of outlines that lie one inside another."""

from typing import ClassVar

import shapely
from shapely.geometry.base import BaseGeometry

from ..stats._nested import NestedResult
from ._base import StatsArtist
from ._parts import lines, region


class NestedArtist(StatsArtist):
    """One outline for each coverage, darker inwards, with the centre and the outliers.

    The largest is the part "outer" and the smallest of several "inner". Those between are
    "middle_1", "middle_2", ... from the inside out, and `inner_kws` styles them too. Stretches of
    a home range that have no area are parts such as "outer_line". A mean that falls outside the
    range, as in a hole, is marked only if `center_kws` is given.

    Parameters
    ----------
    stats : MCPResult, LoCoHResult or EllipseResult
        From `osbpplot.stats.mcp`, `locoh` or `ellipse`.
    **kwargs
        As for `StatsArtist`.
    """

    _result_type: ClassVar[type] = NestedResult

    def _add_shapes(self) -> None:
        *inside, outer = self.stats.outlines
        if not inside:
            self._add_outline("outer", outer, fill=0.16, linewidth=1.4)
            return
        self._add_outline("outer", outer, fill=0.09, edge=0.85, linewidth=1.0)
        # However many there are, the fills add up to the shade of one inner shape.
        fill = 1 - 0.7 ** (1 / len(inside))
        for place in range(len(inside) - 1, 0, -1):
            self._add_outline(f"middle_{place}", inside[place], fill=fill, edge=0.85, linewidth=1.0)
        self._add_outline("inner", inside[0], fill=fill, linewidth=1.6)

    def _add_center(self) -> None:
        stats = self.stats
        if stats.degenerate or self._styles["center"] or stats.contains(stats.center)[0]:
            super()._add_center()

    def _add_outline(
        self, name: str, outline: BaseGeometry, *, fill: float, edge: float = 1.0, linewidth: float
    ) -> None:
        styled_as = "outer" if name == "outer" else "inner"
        pieces = shapely.get_parts(outline)
        solid = shapely.get_dimensions(pieces) == 2
        area = region(list(pieces[solid]), fill=fill, edge=edge, linewidth=linewidth)
        self._add(name, area, styled_as)
        if not solid.all():
            # matplotlib would fill the bends of an open line.
            stretches = lines(list(pieces[~solid]), opacity=edge, linewidth=linewidth)
            self._add(f"{name}_line", stretches, styled_as)
