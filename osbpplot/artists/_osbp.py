"""The drawing of an oriented spatial box plot."""

from typing import Any

import numpy as np
import shapely

from .._core.checks import check_flag
from ..stats._osbp import OSBPResult, side_spokes
from ._base.artist import StatsArtist
from ._base.parts import lines
from ._text.labels import labels


class OSBPArtist(StatsArtist):
    """An oriented spatial box plot: the box ("inner"), fence ("outer"), centre and outliers.

    Parameters
    ----------
    stats : OSBPResult
        From `osbpplot.stats.osbp`.
    show_symmetry, show_peakedness : bool, default False
        Write these figures beside the fence, as the part "text".
    show_distances : bool, default False
        Draw lines from the centre to the sides ("distance"), and write their lengths
        ("distance_text", styled by `text_kws`).
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = OSBPResult
    _part_names = (*StatsArtist._part_names, "distance", "text")
    _key_shape = "box"

    def __init__(
        self,
        stats: OSBPResult,
        *,
        show_symmetry: bool = False,
        show_peakedness: bool = False,
        show_distances: bool = False,
        **kwargs: Any,
    ) -> None:
        shown = {"symmetry": show_symmetry, "peakedness": show_peakedness}
        for name, flag in (shown | {"distances": show_distances}).items():
            check_flag(f"show_{name}", flag)
        self._figures = [name for name, flag in shown.items() if flag]
        self._show_distances = show_distances
        super().__init__(stats, **kwargs)

    def _add_shapes(self) -> None:
        if self.stats.inner.area > 0:
            super()._add_shapes()
        else:
            self._add_flat_summary()  # ties have left the box no width
        if self._show_distances:
            self._add_distances()
        if self._figures:
            text = "\n".join(f"{name} {getattr(self.stats, name):.2f}" for name in self._figures)
            corners = shapely.get_coordinates(self.stats.outer)
            self._add("text", labels(corners[corners[:, 1].argmax()], [text], self.stats.center))

    def _add_distances(self) -> None:
        spokes = side_spokes(self.stats, "outer") + side_spokes(self.stats, "inner")
        lengths = self.stats.distances["outer"] + self.stats.distances["inner"]
        self._add("distance", lines(spokes[:4], contrast=0.3, linewidth=0.8, linestyle=(0, (3, 2))))
        texts = [f"{letter} = {d:.3g}" for letter, d in zip("ABCDabcd", lengths, strict=True)]
        ends = np.array([spoke.coords[-1] for spoke in spokes])
        # The box's lengths stand beside their lines, and the fence's beyond them.
        outward = np.subtract(ends, self.stats.center)
        outward[4:] += outward[4:, ::-1] * (1.5, -1.5)  # adds a vector at a right angle
        edges = [*spokes[:4], *shapely.get_rings(self.stats.inner)]
        written = labels(ends, texts, ends - 1e-3 * outward, avoid=edges)
        self._add("distance_text", written, styled_as="text")
