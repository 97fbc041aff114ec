"""The drawing of a rangefinder box plot."""

from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from .._core.checks import check_choice
from ..stats._rangefinder import RangefinderResult
from ._base.artist import StatsArtist
from ._base.key import key_center
from ._base.parts import lines

RangefinderStyle = Literal["box", "lines"]


class RangefinderArtist(StatsArtist):
    """A rangefinder box plot: quartiles ("inner"), adjacent values ("outer"), centre, outliers.

    Parameters
    ----------
    stats : RangefinderResult
        From `osbpplot.stats.rangefinder`.
    style : {"box", "lines"}, default "box"
        Two rectangles, or a cross between the quartiles and four lines at the adjacent values.
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = RangefinderResult
    _key_shape = "box"

    def __init__(
        self, stats: RangefinderResult, *, style: RangefinderStyle = "box", **kwargs: Any
    ) -> None:
        check_choice("style", style, ("box", "lines"))
        self._as_lines = style == "lines"
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        if self._as_lines:
            self._add("outer", lines(self.stats.whiskers, linewidth=1.4))
            self._add("inner", lines(self.stats.cross, linewidth=2.2))
        else:
            super()._add_shapes()

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        if not self._as_lines:
            return super()._legend_key(width, height)
        ends = [(0, height / 2), (width, height / 2), (width / 2, 0), (width / 2, height)]
        cross = PathPatch(Path(ends, [Path.MOVETO, Path.LINETO] * 2))
        cross.update_from(self.parts["inner"])
        cross.set_linewidth(min(cross.get_linewidth(), 1.6))
        return [cross, key_center(self.parts["center"], width, height)]
