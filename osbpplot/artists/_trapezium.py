"""The drawing of a trapezium box plot."""

from typing import Any

from shapely.geometry.base import BaseGeometry

from .._core.checks import check_flag
from ..stats._trapezium import TrapeziumResult
from ._base.artist import StatsArtist


class TrapeziumArtist(StatsArtist):
    """A trapezium box plot: the box ("inner"), fence ("outer"), centre and outliers.

    Parameters
    ----------
    stats : TrapeziumResult
        From `osbpplot.stats.trapezium`.
    show_line : bool, default True
        Draw the resistant line, as the part "line".
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = TrapeziumResult
    _part_names = (*StatsArtist._part_names, "line")
    _key_shape = "box"

    def __init__(self, stats: TrapeziumResult, *, show_line: bool = True, **kwargs: Any) -> None:
        check_flag("show_line", show_line)
        self._show_line = show_line
        super().__init__(stats, **kwargs)

    def _add_lines(self, name: str, shape: BaseGeometry) -> None:
        if self._show_line:
            super()._add_lines(name, shape)
