"""Drawing on 3-D axes with 2-D artists, which are projected anew for each view."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.dates import date2num
from mpl_toolkits.mplot3d.proj3d import proj_transform

from ..._core.types import Floats
from .composite import Composite

# Before matplotlib 3.11, the scale of a 3-D axis moves its ticks but not the data.
_SCALES_APPLY = mpl.__version_info__ >= (3, 11)


def heights(times: Any) -> Floats:
    """Return times as the z axis counts them: date numbers, seconds, or as they are."""
    array = np.asarray(times)
    if array.dtype.kind == "M":
        return np.asarray(date2num(array))
    return array / np.timedelta64(1, "s") if array.dtype.kind == "m" else array


def at_height(places: Any, height: Any) -> Floats:
    """Return (x, y, z) for places in the plane."""
    xy = np.reshape(places, (-1, 2))
    return np.column_stack([xy, np.broadcast_to(height, len(xy))])


class InCube(Composite):
    """A drawing on 3-D axes.

    Before each draw, the axes calls a subclass's `do_3d_projection`, which moves the parts to where
    the current view shows them, and returns their depth.
    """

    def _project(self, places: Floats) -> Floats:
        """Return x and y in the view, and depth, which is greater for what is farther."""
        columns: Any = places.T
        if _SCALES_APPLY:
            axes = self.axes.xaxis, self.axes.yaxis, self.axes.zaxis
            columns = [a.get_transform().transform(v) for a, v in zip(axes, columns, strict=True)]
        return np.column_stack(proj_transform(*columns, self.axes.M))

    def _project_edges(self, corners: Floats) -> Floats:
        """Project a chain of edges, in short steps if a scale bends them."""
        if {self.axes.get_xscale(), self.axes.get_yscale(), self.axes.get_zscale()} != {"linear"}:
            steps = np.linspace(corners[:-1], corners[1:], 64, endpoint=False, axis=1)
            corners = np.vstack([*steps, corners[-1]])
        return self._project(corners)

    def _is_peer(self, other: Artist) -> bool:
        # 3-D axes give every artist a zorder of its own, by depth.
        return isinstance(other, InCube) and other.get_visible()

    def _siblings(self) -> list[Artist]:
        return sorted(super()._siblings(), key=Artist.get_zorder)

    def _footprint(self) -> list:
        return []  # the plot sets the limits of 3-D axes itself
