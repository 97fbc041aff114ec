"""The line that joins a tag to its shape."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform, Transform

from ..._core.types import Floats
from .page import Page

# In points: the dot that replaces the marker of a centre.
_CENTER_DOT = 4.5
# Any other end is marked by an arrowhead, since a dot would look like an outlier. Its tip is the
# middle of the marker, so it is half as long as this many points.
_ARROW_SIZE = 9.0
_ARROWHEAD = Path([(0, 0), (-1, 0.36), (-1, -0.36), (0, 0)], closed=True)


class Leader(Line2D):
    """The line from a tag to what it names. It has no points while the tag needs none."""

    def __init__(self, tag: Any, on_center: bool) -> None:
        self._tag = tag
        marker, size = ("o", _CENTER_DOT) if on_center else (_ARROWHEAD, _ARROW_SIZE)
        super().__init__(
            [], [], linewidth=0.7, marker=marker, markersize=size, markeredgewidth=0, snap=False
        )

    def follow(self, ends: Floats, marked: bool) -> None:
        """Run between two places, with a dot or an arrowhead on the second if `marked`."""
        self.set_data(*ends.T)
        self.set_markevery([1] if marked else [])
        if isinstance(self.get_marker(), Path):
            across, up = ends[1] - ends[0]
            self.set_marker(_ARROWHEAD.transformed(Affine2D().rotate(np.arctan2(up, across))))

    @property
    def is_drawn(self) -> bool:
        """Whether the last layout gave the tag a line."""
        return np.size(self.get_xdata()) > 0

    def get_transform(self) -> Transform:
        """Return the transform from the page, in which the ends are given."""
        return IdentityTransform() if self.figure is None else Page(self).to_pixels()

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the line, if the tag has one."""
        if self.is_drawn:
            self.recache_always()  # a Line2D would go on using the transform of its last draw
            super().draw(renderer)
        self.stale = False

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the line, in pixels."""
        # Asking whether the tag is shown brings its place up to date.
        is_there = self._tag.shown and self.is_drawn
        return super().get_window_extent(renderer) if is_there else Bbox.null()

    def get_tightbbox(self, renderer: RendererBase | None = None) -> None:
        """Return None: the line stays inside the axes, and takes no room from the layout."""
