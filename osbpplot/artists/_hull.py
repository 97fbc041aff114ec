"""The drawing of an augmented convex hull."""

from typing import Any

import numpy as np

from .._core.checks import check_number
from ..stats._hull import HullResult
from ._base.artist import StatsArtist
from ._base.markers import center_mark
from ._base.parts import lines, region
from ._base.patterns import Pattern, numbered

# A cross that spans less than this share of the hull, as standard errors do, counts as small.
_SMALL_CROSS = 0.2


class HullArtist(StatsArtist):
    """An augmented convex hull: the outline ("outer"), a "cross" or an "ellipse", and the centre.

    Parameters
    ----------
    stats : HullResult
        From `osbpplot.stats.hull`.
    pattern : int, optional
        For print without colour: the number, from 0, of a dash pattern and a centre marker.
        Nothing is filled, and the legend key is a stretch of the line.
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = HullResult
    _part_names = (*StatsArtist._part_names, "cross", "ellipse")

    def __init__(self, stats: HullResult, *, pattern: int | None = None, **kwargs: Any) -> None:
        if pattern is not None:
            check_number("pattern", pattern, at_least=0, whole=True)
            kwargs.setdefault("fill", False)
        super().__init__(stats, **kwargs)
        if pattern is not None:
            self._set_pattern(numbered(pattern), numbered(pattern))
            # The user's own line properties win over the pattern's.
            self.set(
                **{k: kwargs[k] for k in kwargs.keys() & {"linewidth", "lw", "linestyle", "ls"}}
            )

    def _set_pattern(self, pattern: Pattern, in_key: Pattern) -> None:
        if pattern.linewidth is not None:  # lines that are all one colour must be lighter
            for name in self._styled.keys() & {"outer", "cross"}:
                self._styled[name].inherit("linewidth", 1.1)
        super()._set_pattern(pattern, in_key)

    def _add_shapes(self) -> None:
        shapes = self._shapes()
        self._add("outer", region(shapes.pop("outer"), fill=0.14, linewidth=1.3))
        widths = {"cross": 1.7, "ellipse": 1.2}
        for name, shape in shapes.items():
            self._add(name, lines(shape, contrast=0.2, linewidth=widths[name]))

    def _add_flat_summary(self) -> None:
        super()._add_flat_summary()
        self._add("outer", lines(self.stats.outer, linewidth=1.3))

    def _add_center(self) -> None:
        look = {"size": 3.2, "edgewidth": 0} if self._descriptives_are_small() else {"size": 8}
        self._add("center", center_mark(self.stats.center, **look))

    def _descriptives_are_small(self) -> bool:
        """Say whether a centre of the usual size might hide the cross or the ellipse."""
        planar = self.stats.planar
        described = planar.cross or planar.ellipse
        if described is None:
            return False
        own, whole = (
            np.ptp(np.reshape(g.bounds, (2, 2)), axis=0) for g in (described, planar.outer)
        )
        return planar.ellipse is not None or bool((own < _SMALL_CROSS * whole).all())
