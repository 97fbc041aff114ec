"""The glyphs of the moments, which keep their shape on the screen at any size and zoom.

Those of the mean and the SD stand at their values. Skew, kurtosis and tail have no place on the
axis, so their glyphs (class `Sign`) stand in a row at its high end.

An outline lies about its anchor, with x across the value axis and y towards higher values, in
units of the glyph size.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import shapely
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform, Transform
from numpy.typing import ArrayLike

from ..._core.types import Floats
from ...stats._summary.scales import LINEAR, ValueScale
from .._base.paths import joined, to_path
from .._base.shape_patch import BasePatch

# The share of the value axis, at its high end, that the row of signs may take.
SIGN_ROW = 0.08
# The share of a slot's width that its signs may take, so that they stand apart from the next's.
_SIGN_WIDTH = 0.85
# In glyph sizes: the side of the square in which a sign stands, if the row has room for that.
_SIGN_SQUARE = 0.22
# In glyph sizes: the radius of the ring around the mean.
_RING = 0.04
# In glyph sizes: half the thickness of an arc, and of the curve of the kurtosis.
_HALF_THICKNESS = 0.007
# Where curved outlines are sampled, from one end to the other.
_ACROSS = np.linspace(-1, 1, 17)
# The most that the automatic glyph size can be: in points, and as a share of the value axis.
_LARGEST = 72.0
_LARGEST_SHARE = 0.27
# Below that, the size follows this power of the room, so that glyphs stay legible in a narrow slot.
_SHRINK_POWER = 0.7


def _curve(heights: Floats, reach: float) -> Path:
    """Return the outline of a thin line that has these heights along `_ACROSS`."""
    line = shapely.linestrings(reach * _ACROSS, heights)
    return to_path(line.buffer(_HALF_THICKNESS, quad_segs=2))


def mirrored(*right_half: tuple[float, float]) -> Path:
    """Return the closed outline that has these corners on its right, and their mirror images."""
    left_half = np.multiply(right_half[::-1], (-1, 1))
    return Path(np.vstack([right_half, left_half, right_half[0]]), closed=True)


def _upside_down(outline: Path) -> Path:
    return outline.transformed(Affine2D().scale(1, -1))


# The outlines, whose proportions were set by eye.
MEAN_RING = Path.circle(radius=_RING)
MEAN_CROSS = joined([Path([(0, -0.085), (0, 0.085)]), Path([(-0.11, 0), (0.11, 0)])])
UPPER_ARC = _curve(-0.045 * _ACROSS**2, 0.16)
LOWER_ARC = _upside_down(UPPER_ARC)
_TRIANGLE = mirrored((0, 0.075), (0.085, -0.075))
_ARROW = mirrored((0, 0.095), (0.055, -0.005), (0.01, 0.012), (0.01, -0.095))
# The outline that is drawn for a higher moment. The key is the moment's name, with 1 if its value
# is above zero and -1 if below. Kurtosis is a pointed peak or a flat-topped one.
SIGNS = {
    ("skew", 1): _TRIANGLE,
    ("skew", -1): _upside_down(_TRIANGLE),
    ("kurtosis", 1): _curve(0.15 * (1 - np.abs(_ACROSS)) ** 2.2 - 0.075, 0.095),
    ("kurtosis", -1): _curve(0.09 / (1 + (_ACROSS / 0.7) ** 12) - 0.045, 0.105),
    ("tail", 1): _ARROW,
    ("tail", -1): _upside_down(_ARROW),
}


@dataclass(frozen=True)
class Slot:
    """The strip of the categorical axis that one summary fills.

    `position` and `width` are in the units of that axis' `scale`, such as log10.
    """

    position: float
    width: float
    vertical: bool
    scale: ValueScale = LINEAR
    glyph_size: float | None = None

    def at(self, across: ArrayLike, values: ArrayLike) -> Floats:
        """Return data coordinates for values, moved sideways by shares of the width."""
        sideways = self.position + self.width * np.asarray(across, dtype=np.float64)
        in_data = self.scale.inverse(sideways.ravel()).reshape(sideways.shape)
        pair = np.broadcast_arrays(in_data, values)
        return np.stack(pair if self.vertical else pair[::-1], axis=-1)

    def strokes(self, across: ArrayLike, values: ArrayLike) -> Path:
        """Return a line through each row of places, given as for `at`, unless it has a NaN."""
        lines = self.at(across, values)
        return joined([Path(line) for line in lines if np.isfinite(line).all()])


class ScreenPatch(BasePatch):
    """A patch that is placed in the data but shaped in pixels, anew each time it is drawn."""

    axes: Any

    def __init__(self, **style: Any) -> None:
        super().__init__(to_path([]), snap=False, **style)

    def get_transform(self) -> Transform:
        return IdentityTransform()

    def get_path(self) -> Path:
        """Return the shape as it now lies on the screen, in pixels; empty without an axes."""
        return to_path([]) if self.axes is None else self._on_screen(self.get_data_transform())

    def _on_screen(self, to_screen: Transform) -> Path:
        raise NotImplementedError

    @property
    def _point(self) -> float:
        """The size of a point in pixels."""
        return self.axes.figure.dpi / 72


class Glyph(ScreenPatch):
    """An outline at each of some `values` of a slot, of which only those `shown` are drawn."""

    def __init__(
        self,
        slot: Slot,
        values: ArrayLike,
        outlines: Sequence[Path],
        shown: ArrayLike = (True,),
        **style: Any,
    ) -> None:
        super().__init__(joinstyle="round", **style)
        self.anchors = slot.at(0, np.atleast_1d(values))
        self._slot = slot
        self._outlines = outlines
        self.shown = np.asarray(shown)
        # The index of the value axis: 0 for x and 1 for y.
        self._along = int(slot.vertical)

    def _on_screen(self, to_screen: Transform) -> Path:
        size = self._pixels(to_screen)
        anchors = to_screen.transform(self.anchors)
        # Only the SD has two anchors. If both arcs lie inside the mean's ring, they are a blot.
        if len(anchors) == 2 and np.ptp(anchors[:, self._along]) < 2 * _RING * size:
            return to_path([])
        return self._placed(anchors, self._outline_to_pixels(size))

    def _placed(self, centers: Iterable[Floats], turn: Floats) -> Path:
        """Return the outlines at some pixels, scaled and turned by a matrix."""
        pairs = compress(zip(centers, self._outlines, strict=True), self.shown)
        return joined(
            [Path(center + np.dot(own.vertices, turn), own.codes) for center, own in pairs]
        )

    def _is_inverted(self) -> bool:
        return (self.axes.xaxis, self.axes.yaxis)[self._along].get_inverted()

    def _outline_to_pixels(self, size: float) -> Floats:
        """Return the matrix that takes an outline to pixels, with y towards higher values."""
        upright = np.diag([size, -size if self._is_inverted() else size])
        return upright if self._slot.vertical else np.fliplr(upright)

    def _slot_pixels(self, to_screen: Transform) -> float:
        """Return the width of the slot in pixels."""
        left, right = to_screen.transform(self._slot.at([-0.5, 0.5], self.anchors[0, self._along]))
        return math.dist(left, right)

    def _pixels(self, to_screen: Transform) -> float:
        """Return the glyph size in pixels."""
        if self._slot.glyph_size is not None:
            return self._slot.glyph_size * self._point
        room = min(self._slot_pixels(to_screen), _LARGEST_SHARE * self.axes.bbox.size[self._along])
        largest = _LARGEST * self._point
        return largest * min(room / largest, 1) ** _SHRINK_POWER


class Sign(Glyph):
    """The glyph of a higher moment, at the high end of the value axis. Its anchor is the mean.

    It joins the list `row`, whose visible signs stand side by side, or in a narrow slot one after
    the other. An `upright` sign does not turn with the value axis.
    """

    def __init__(
        self, slot: Slot, mean: float, outline: Path, row: list["Sign"], upright: bool
    ) -> None:
        super().__init__(slot, mean, [outline])
        self._upright = upright
        self._row = row
        self._index = len(row)
        row.append(self)

    def _on_screen(self, to_screen: Transform) -> Path:
        start, end = self._ends_of_row(to_screen)
        # In pixels: the room for this slot's signs, along the value axis and across it.
        depth = math.dist(start, end)
        width = _SIGN_WIDTH * self._slot_pixels(to_screen)
        # The side of a sign's square in each arrangement. There is always room for three, so that
        # a sign's size does not depend on the others.
        side_by_side = min(width / 3, depth)
        stacked = min(width, depth / 3)
        usual = _SIGN_SQUARE * (self._slot.glyph_size or _LARGEST) * self._point
        square = min(usual, max(side_by_side, stacked))

        is_visible = [sign.get_visible() for sign in self._row]
        own_place = sum(is_visible[: self._index])
        middle_place = (sum(is_visible) - 1) / 2
        offset = square * (own_place - middle_place)
        # Signs form a column if stacked along an upright axis, or side by side across a level one.
        # A column is read downwards, and a row to the right.
        is_stacked = square > side_by_side
        shift = (0, -offset) if is_stacked == self._slot.vertical else (offset, 0)
        center = (start + end) / 2 + shift
        size = square / _SIGN_SQUARE
        turn = size * np.eye(2) if self._upright else self._outline_to_pixels(size)
        return self._placed([center], turn)

    def _ends_of_row(self, to_screen: Transform) -> Floats:
        """Return the pixels at which the middle of the slot enters and leaves the row."""
        ax = self.axes
        # Each end has one coordinate in data units, the slot's position, and one that is a share
        # of the value axis, from 0 to 1. matplotlib places ticks so, and has a transform for it.
        to_data = to_screen - ax.transData
        ends = to_data.transform(self.anchors).repeat(2, axis=0)
        ends[:, self._along] = (SIGN_ROW, 0) if self._is_inverted() else (1 - SIGN_ROW, 1)
        like_ticks = ax.get_xaxis_transform() if self._slot.vertical else ax.get_yaxis_transform()
        return like_ticks.transform(ends)
