"""The line that joins a tag to its shape."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, IdentityTransform, Transform

from .page import Page
from .placement import Placement

# The widths of the dot at the end of a leader, in points. One on a centre replaces its marker.
_DOT = 2.7
_CENTER_DOT = 4.5


class Leader(Line2D):
    """The line from a tag to what it names. It has no points while the tag needs none."""

    def __init__(self, tag: Any, on_center: bool) -> None:
        dot = _CENTER_DOT if on_center else _DOT
        super().__init__(
            [], [], linewidth=0.7, marker="o", markersize=dot, markeredgewidth=0, snap=False
        )
        self._tag = tag

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        return Line2D.set(self, **kwargs)

    def follow(self, place: Placement | None) -> None:
        """Take the ends from a tag's place."""
        ends = np.empty((0, 2)) if place is None or place.leader is None else place.leader
        self.set_data(*ends.T)
        self.set_markevery([1] if place is not None and place.dotted else [])

    def get_transform(self) -> Transform:
        """Return the transform from the page, in which the ends are given."""
        return IdentityTransform() if self.figure is None else Page(self).to_pixels()

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the line, if the tag is shown and has one."""
        if self._tag.get_visible() and len(np.asarray(self.get_xdata())):
            self.recache_always()  # a Line2D would go on using the transform of its last draw
            super().draw(renderer)
        self.stale = False

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the line, in pixels."""
        drawn = self._tag.shown and len(np.asarray(self.get_xdata()))
        return super().get_window_extent(renderer) if drawn else Bbox.null()

    def get_tightbbox(self, renderer: RendererBase | None = None) -> None:
        """Return None: the line stays inside the axes, and takes no room from the layout."""
