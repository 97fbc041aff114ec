"""The drawing of an augmented convex hull."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from .._core.checks import check_number
from ..stats._hull import HullResult
from ._base.artist import StatsArtist
from ._base.key import key_center
from ._base.parts import center_mark, lines, region

# A width in points, and dashes in widths. The sparse ones are heavier, so that all look as dark.
_LINES = (
    (1.1, ()),
    (1.1, (4, 2)),
    (1.3, (1, 1.2)),
    (1.1, (5, 1.5, 1, 1.5)),
    (1.1, (11, 2.5)),
    (1.1, (4, 1.3, 1, 1.3, 1, 1.3)),
    (1.9, (1, 1.8)),
    (1.1, (9, 1.5, 3, 1.5)),
    (1.6, (2.6, 2.6)),
    (1.7, (1, 0.8, 1, 2.8)),
)
# One more than there are dashes, so that no pair recurs within 110 groups. With their sizes
# relative to a dot that looks as heavy.
_MARKERS = (
    *(("o", 1), ("s", 0.92), ("^", 1.2), ("D", 0.85), ("v", 1.2), ("P", 1.45)),
    *(("X", 1.25), ("*", 1.7), ("<", 1.2), (">", 1.2), ("p", 1.1)),
)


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
        self._pattern = pattern
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        plain = self._pattern is None
        shapes = self.stats.shapes()
        self._add("outer", region(shapes.pop("outer"), fill=0.14 if plain else 0, **self._stroke()))
        widths = {"cross": 1.7 if plain else 1.1, "ellipse": 1.2}
        for name, shape in shapes.items():
            self._add(name, lines(shape, contrast=0.2, linewidth=widths[name]))

    def _add_flat_summary(self) -> None:
        super()._add_flat_summary()
        self._add("outer", lines(self.stats.outer, **self._stroke()))

    def _stroke(self) -> dict[str, Any]:
        """Return the outline's line. Crosses stay solid, as dashes would hide where they end."""
        width, dashes = (1.3, ()) if self._pattern is None else _LINES[self._pattern % len(_LINES)]
        return {"linewidth": width, "linestyle": (0, dashes) if dashes else "-"}

    def _add_center(self) -> None:
        marker, weight = _MARKERS[(self._pattern or 0) % len(_MARKERS)]
        mark = center_mark(self.stats.center, marker, weight * 8)
        if self._descriptives_are_small():
            mark.artist.set(markersize=weight * 3.2, markeredgewidth=0)
        self._add("center", mark)

    def _descriptives_are_small(self) -> bool:
        """Say whether a full centre mark might hide them, as it would a standard error."""
        planar = self.stats.planar
        described = planar.cross or planar.ellipse
        if described is None:
            return False
        own, whole = (
            np.ptp(np.reshape(g.bounds, (2, 2)), axis=0) for g in (described, planar.outer)
        )
        return planar.ellipse is not None or bool((own < 0.2 * whole).all())

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        if self._pattern is None:
            return super()._legend_key(width, height)
        mark = key_center(self.parts["center"], 0.2 * height, height)
        mark.set_markersize(0.55 * height * _MARKERS[self._pattern % len(_MARKERS)][1])
        return [Line2D([0.6 * height, width], [height / 2] * 2, **self._line_style()), mark]

    def _line_style(self) -> dict[str, Any]:
        """Return the outline's colour, width and dashes as properties of a line."""
        outer: Any = self.parts["outer"]
        return {
            "color": outer.get_edgecolor(),
            "linewidth": outer.get_linewidth(),
            "linestyle": outer.get_linestyle(),
        }
