"""The drawing of a quelplot."""

from typing import Any

from .._core.checks import check_flag
from ..stats._quel import QuelResult
from ._base.artist import StatsArtist


class QuelArtist(StatsArtist):
    """A quelplot: the hinge ("inner"), fence ("outer"), centre and outliers.

    Parameters
    ----------
    stats : QuelResult
        From `osbpplot.stats.quel`.
    show_regression : bool, default False
        Draw the regression lines of y on x and of x on y, as the part "regression".
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = QuelResult
    _part_names = (*StatsArtist._part_names, "regression")
    _key_shape = "ellipse"

    def __init__(self, stats: QuelResult, *, show_regression: bool = False, **kwargs: Any) -> None:
        check_flag("show_regression", show_regression)
        self._show_regression = show_regression
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        super()._add_shapes()
        if self._show_regression:
            self._add_lines("regression", self.stats.regression_lines)
