"""The drawing of an augmented convex hull."""

from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform
from shapely.geometry.base import BaseGeometry

from .._core.checks import check_number
from ..stats._hull import HullResult
from ._base.artist import StatsArtist
from ._base.interface import set_pattern
from ._base.parts import lines, region
from ._base.patterns import numbered
from ._base.shape_patch import ShapePatch

# A cross that spans less than this share of the hull, as standard errors do, counts as small.
_SMALL_CROSS = 0.2
# In such a cross, and in the ellipse of the mean, the centre has this share of its usual size.
_SMALL_CENTER = 0.4
# In points: how far the cap at the end of a bar reaches to each side.
_CAP = 3.0
# A cap is at most this share of the length of its bar, so that a small cross does not close up.
_CAP_SHARE = 0.15


class _Bars(ShapePatch):
    """Straight bars with caps, which show where each ends if it lies along another group's."""

    def _as_drawn(self) -> list[PathPatch]:
        if self.figure is None:  # the caps have no size yet
            return super()._as_drawn()
        bars: Any = self.get_path()
        starts = bars.codes == Path.MOVETO
        ends = self.get_transform().transform(bars.vertices[starts | np.roll(starts, -1)])
        ends = ends.reshape(-1, 2, 2)  # by bar, end and coordinate
        across = (ends[:, 1] - ends[:, 0])[:, ::-1] * (1, -1)
        lengths = np.linalg.norm(across, axis=1, keepdims=True)
        reach = _CAP * self.figure.dpi / 72
        across *= reach / np.maximum(lengths, reach / _CAP_SHARE)
        corners = np.stack([ends - across[:, None], ends + across[:, None]], axis=2).reshape(-1, 2)
        path = Path(corners, np.resize([Path.MOVETO, Path.LINETO], len(corners)))
        caps = self._copy(path, IdentityTransform())
        caps.set(linestyle="-", gid=None)
        return [*super()._as_drawn(), caps]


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
            set_pattern(self, numbered(pattern), numbered(pattern))
            # The user's own line properties win over the pattern's.
            self.set(
                **{k: kwargs[k] for k in kwargs.keys() & {"linewidth", "lw", "linestyle", "ls"}}
            )

    def _add_shapes(self) -> None:
        shapes = self._shapes()
        self._add("outer", region(shapes.pop("outer"), fill=0.14, linewidth=1.2))
        for name, shape in shapes.items():
            patch = _Bars if name == "cross" else ShapePatch
            self._add(name, lines(shape, contrast=0.1, linewidth=1.2, patch_type=patch))

    def _add_center(self) -> None:
        super()._add_center()
        planar = self.stats.planar
        if planar.ellipse or (planar.cross and _is_small(planar.cross, planar.outer)):
            center: Any = self._styled["center"]
            center.scale(_SMALL_CENTER)


def _is_small(cross: BaseGeometry, hull: BaseGeometry) -> bool:
    own, whole = np.ptp(np.reshape([cross.bounds, hull.bounds], (2, 2, 2)), axis=1)
    return bool((own < _SMALL_CROSS * whole).all())
