"""The drawing of outlines that lie one inside another."""

from typing import ClassVar

import shapely
from shapely.geometry.base import BaseGeometry

from ..stats._base.nested import NestedResult
from ..stats._ellipse.ellipse import EllipseResult
from ..stats._hdr.hdr import HDRResult
from ._base.artist import StatsArtist
from ._base.parts import lines, region


class NestedArtist(StatsArtist):
    """One outline for each coverage, darker inwards, with the centre and the outliers.

    The largest is the part "outer" and the smallest of several "inner". Those between are
    "middle_1", "middle_2", ... from the inside out, and `inner_kws` styles them too. Stretches of
    a home range that have no area are parts such as "outer_line". A mean that falls outside the
    range, as in a hole, is marked only if `center_kws` is given.

    Parameters
    ----------
    stats : HDRResult, MCPResult, LoCoHResult or EllipseResult
        From `osbpplot.stats.hdr`, `mcp`, `locoh` or `ellipse`.
    **kwargs
        As for `StatsArtist`.
    """

    _result_type: ClassVar[type] = NestedResult
    _part_names = (*StatsArtist._part_names, "coverage_label")

    def _build(self) -> None:
        if isinstance(self.stats, HDRResult):
            self._key_shape = "contour"
        super()._build()

    def _add_center(self) -> None:
        stats = self.stats
        always = stats.degenerate or self._styles["center"] or isinstance(stats, EllipseResult)
        if always or stats.contains(stats.center)[0]:
            super()._add_center()

    def _add_area(self, name: str, shape: BaseGeometry, **look: float) -> None:
        styled_as = "outer" if name == "outer" else "inner"
        if isinstance(shape, shapely.Polygon):
            self._add(name, region(shape, **look), styled_as)
            return
        pieces = shapely.get_parts(shape)
        solid = shapely.get_dimensions(pieces) == 2
        self._add(name, region(list(pieces[solid]), **look), styled_as)
        if not solid.all():
            # matplotlib would fill the bends of an open line.
            stretches = lines(
                list(pieces[~solid]), opacity=look.get("edge", 1), linewidth=look["linewidth"]
            )
            self._add(f"{name}_line", stretches, styled_as)
