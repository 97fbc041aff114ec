"""The drawing of a rangefinder box plot."""

from typing import Any, Literal

from .._core.checks import check_choice
from ..stats._rangefinder import RangefinderResult
from ._base.artist import StatsArtist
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

    def __init__(
        self, stats: RangefinderResult, *, style: RangefinderStyle = "box", **kwargs: Any
    ) -> None:
        check_choice("style", style, ("box", "lines"))
        self._key_shape = "cross" if style == "lines" else "box"
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        if self._key_shape == "cross":
            self._add("outer", lines(self.stats.whiskers, linewidth=1.4))
            self._add("inner", lines(self.stats.cross, linewidth=2.2))
        else:
            super()._add_shapes()
