"""The drawing of a bagplot."""

from typing import Any

from shapely.geometry.base import BaseGeometry

from .._core.checks import check_flag
from ..stats._bag.bag import BagResult
from ._base.artist import StatsArtist
from ._base.parts import lines, rays


class BagArtist(StatsArtist):
    """A bagplot: the bag ("inner"), the loop ("outer"), the depth median and the outliers.

    Depth contours that the result holds are drawn as the part "contour". `show_coverage`
    labels them ("contour_1_label", ...), the bag and a calibrated fence.

    Parameters
    ----------
    stats : BagResult
        From `osbpplot.stats.bag`.
    show_fence : bool, default False
        Draw the fence, `stats.outer`, as a dashed line ("fence"). A calibrated one always is.
    show_whiskers : bool, default False
        Draw a line from the bag to each point in the loop ("whisker").
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = BagResult
    _part_names = (*StatsArtist._part_names, "fence", "whisker", "contour", "coverage_label")

    def __init__(
        self,
        stats: BagResult,
        *,
        show_fence: bool = False,
        show_whiskers: bool = False,
        **kwargs: Any,
    ) -> None:
        check_flag("show_fence", show_fence)
        check_flag("show_whiskers", show_whiskers)
        self._show_fence = show_fence
        self._show_whiskers = show_whiskers
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        stats = self.stats
        shapes = self._shapes()
        contours = shapes.pop("contour", None)
        fence = shapes.pop("fence", None)
        if stats.inner.area > 0:
            self._add_areas(shapes)
        else:  # ties have left the bag no width
            self._add_flat_summary()
        if self._show_whiskers:
            self._add("whisker", rays(stats.whiskers))
        if contours is not None:
            self._add("contour", lines(contours, opacity=0.7, linewidth=0.7))
        if self._show_fence or fence is not None:
            self._add("fence", lines(stats.outer, opacity=0.85, linestyle=(0, (4, 3))))

    def _rings(self) -> list[tuple[str, BaseGeometry, float]]:
        contours = enumerate(self.stats.contours.items(), 1)
        others = [(f"contour_{i}", ring, share) for i, (share, ring) in contours if share != 0.5]
        return [("inner", self.stats.inner, 0.5), *others, *super()._rings()]
