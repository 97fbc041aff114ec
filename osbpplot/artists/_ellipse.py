"""The drawing of ellipses."""

from typing import Any

from .._core.checks import check_flag
from ..stats._ellipse.ellipse import EllipseResult
from ._base.markers import cloud
from ._base.parts import rays
from ._nested import NestedArtist


class EllipseArtist(NestedArtist):
    """Ellipses about one centre, with the parts of a `NestedArtist`.

    Parameters
    ----------
    stats : EllipseResult
        From `osbpplot.stats.ellipse`.
    show_cross : bool, default False
        Draw the cross of dispersion, the axes of the outer ellipse, as the part "cross".
    show_spokes : bool, default False
        Draw a line from the centre to each point, as the part "spoke".
    **kwargs
        As for `NestedArtist`.
    """

    _result_type = EllipseResult
    _part_names = (*NestedArtist._part_names, "cross", "spoke")
    _key_shape = "ellipse"

    def __init__(
        self,
        stats: EllipseResult,
        *,
        show_cross: bool = False,
        show_spokes: bool = False,
        **kwargs: Any,
    ) -> None:
        check_flag("show_cross", show_cross)
        check_flag("show_spokes", show_spokes)
        self._show_cross = show_cross
        self._show_spokes = show_spokes
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        if self.stats.of == "mean" and self.stats.inner is None:
            self._add_area("outer", self.stats.outer, fill=0.3, linewidth=1.6)
        else:
            super()._add_shapes()
        if self._show_spokes:
            self._add("spoke", rays(self.stats.spokes))
        if self._show_cross:
            self._add_lines("cross", self.stats.cross)

    def _add_points(self) -> None:
        super()._add_points()
        if self.stats.of == "mean" and self._points != "none":
            # Nearly every point is beyond such an ellipse, so they are drawn as raw points.
            self._add("outlier", cloud(self.stats.points[self.stats.outliers]))
