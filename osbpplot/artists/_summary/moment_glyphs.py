"""The glyphs of the moments, which are anchored in the data but shaped on the screen.

An outline lies about its anchor, with x across the value axis and y towards higher values, in
units of the glyph size. `size` runs from 0 to 1 and `side` is +1 or -1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform
from numpy.typing import ArrayLike

from ..._core.types import Floats
from .._base.paths import to_path
from .._base.shape_patch import BasePatch, ShapePatch

# In points. An edge keeps the thin parts of a small glyph from fading away.
EDGE_WIDTHS = {"std": 0.5, "skew": 0.8, "kurtosis": 0.6, "tail": 0.8}
BOX_WIDTH = 1.1
# The median and the mean share a width, to form one line when they agree.
MIDLINE_WIDTH = 2.0

# In glyph sizes: half the width of an SD's parenthesis, and how far its ends curve back.
_ARC_REACH = 0.19
_ARC_DROP = 0.055
# In glyph sizes: the radius of the ring around the mean.
_RING = 0.04
# In glyph sizes: the blank before the tail's tip, which keeps it off the cap of a whisker.
_TIP_GAP = 0.05
# Where curved outlines are sampled, from one end to the other.
_ACROSS = np.linspace(-1, 1, 33)
# The most that the automatic glyph size can be: in points, and as a share of the value axis.
_LARGEST = 72.0
_LARGEST_SHARE = 0.27


@dataclass(frozen=True)
class Slot:
    """The strip of the categorical axis that one summary fills.

    On a logarithmic categorical axis, `position` and `width` are in log10 units.
    """

    position: float
    width: float
    vertical: bool
    log: bool = False
    glyph_size: float | None = None

    def at(self, across: ArrayLike, values: ArrayLike) -> Floats:
        """Return data coordinates for values, moved sideways by shares of the width."""
        sideways = self.position + self.width * np.asarray(across, dtype=np.float64)
        pair = np.broadcast_arrays(10**sideways if self.log else sideways, values)
        return np.stack(pair if self.vertical else pair[::-1], axis=-1)

    def strokes(self, across: ArrayLike, values: ArrayLike) -> Path:
        """Return straight lines from pairs of ends along the last axis, except those with NaN."""
        ends = self.at(across, values).reshape(-1, 2, 2)
        ends = ends[np.isfinite(ends).all(axis=(1, 2))]
        return Path(ends.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(ends)))


class ScreenPatch(BasePatch):
    """A patch that is placed in the data but shaped in pixels, anew each time it is drawn."""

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
        assert self.axes is not None
        return self.axes.figure.dpi / 72


class Glyph(ScreenPatch):
    """Outlines at `values` of a slot. They keep their shape at any figure size and zoom.

    `stretched` is a further path, in data coordinates. An outline that would touch the glyph
    `avoid` moves away from its own anchor until it is clear.
    """

    def __init__(
        self,
        slot: Slot,
        values: ArrayLike,
        outlines: Sequence[Path],
        stretched: Path | None = None,
        avoid: "Glyph | None" = None,
        **style: Any,
    ) -> None:
        super().__init__(joinstyle="round", **style)
        self.anchors = slot.at(0, np.atleast_1d(values))
        self._slot = slot
        self._outlines = outlines
        self._stretched = stretched
        self._avoid = avoid

    def _on_screen(self, to_screen: Transform) -> Path:
        assert self.axes is not None
        along = int(self._slot.vertical)  # the index of the value axis
        inverted = (self.axes.xaxis, self.axes.yaxis)[along].get_inverted()
        scale = self._pixels(to_screen, along) * np.array([1, -1 if inverted else 1])
        order = slice(None, None, 1 if self._slot.vertical else -1)
        anchors = to_screen.transform(self.anchors)
        if len(anchors) == 2 and np.ptp(anchors[:, along]) < 2 * _RING * scale[0]:
            return to_path([])  # two glyphs inside the mean's ring would only be a blot
        pieces = [
            Path(anchor + np.multiply(outline.vertices, scale)[:, order], outline.codes)
            for anchor, outline in zip(anchors, self._outlines, strict=True)
        ]
        if self._avoid is not None and self._avoid.get_visible():
            taken = np.asarray(self._avoid._on_screen(to_screen).vertices)[:, along]
            for piece, anchor in zip(pieces, anchors[:, along], strict=True):
                own = np.asarray(piece.vertices)[:, along]
                outward = np.sign(own.mean() - anchor)
                if own.min() < taken.max() and taken.min() < own.max():
                    own += outward * ((outward * taken).max() - (outward * own).min() + self._point)
        if self._stretched is not None:
            steps = 1 if to_screen.is_separable else 24  # on polar axes it is an arc
            pieces.append(to_screen.transform_path(self._stretched.interpolated(steps)))
        return Path.make_compound_path(*pieces)

    def _pixels(self, to_screen: Transform, along: int) -> float:
        """Return the glyph size in pixels."""
        assert self.axes is not None
        if self._slot.glyph_size is not None:
            return self._slot.glyph_size * self._point
        sides = to_screen.transform(self._slot.at([-0.5, 0.5], self.anchors[0, along]))
        room = min(np.hypot(*(sides[1] - sides[0])), _LARGEST_SHARE * self.axes.bbox.size[along])
        # Glyphs shrink more slowly than their room, to stay legible in a narrow slot.
        largest = _LARGEST * self._point
        return float(largest * min(room / largest, 1) ** 0.7)


class Brackets(ShapePatch):
    """The abbreviated box: the outer ends of the quartile lines, joined down each side.

    They run from `inner` to `outer` shares of the width. A quartile that is NaN is left out.
    The sides are open between the two values of `gap`, for a notch.
    """

    def __init__(
        self,
        slot: Slot,
        quartiles: Sequence[float],
        inner: float,
        outer: float,
        gap: tuple[float, float] | None,
    ) -> None:
        low, high = quartiles
        sides = [(low, high)] if gap is None else [(low, gap[0]), (gap[1], high)]
        across = [(inner, outer), *[(outer, outer)] * len(sides), (outer, inner)]
        path = slot.strokes(np.multiply.outer((-1, 1), across), [(low, low), *sides, (high, high)])
        self.anchors = np.asarray(path.vertices)
        super().__init__(path, fill=False, linewidth=BOX_WIDTH, capstyle="projecting", snap=False)


def mean_ring() -> Path:
    """Return the ring in the middle of the mean's cross."""
    return Path.circle(radius=_RING)


def mean_stem() -> Path:
    """Return the arm of the mean's cross that lies along the value axis."""
    return Path([(0, -0.085), (0, 0.085)])


def std_arc(side: float) -> Path:
    """Return a parenthesis that touches mean ± SD and curves back towards the mean."""
    x = _ARC_REACH * _ACROSS
    half = 0.009 * (1 - _ACROSS**2)
    return _between(x, side * (_arc(x) + half), side * (_arc(x) - half))


def skew_triangle(size: float, side: float) -> Path:
    """Return a triangle that rests on its anchor and points at the tail."""
    return _closed(np.array([(-0.125, 0), (0.125, 0), (0, 0.19 * side)]) * size)


def kurtosis_cap(size: float, side: float, peaked: bool) -> Path:
    """Return a pointed brace or a square bracket that stands outside an SD parenthesis."""
    reach = 0.17 * size
    clear = 0.075  # the gap to the parenthesis
    if peaked:
        x = reach * _ACROSS
        cusp = size * (1 - np.abs(_ACROSS)) ** 2.2
        base = clear + _arc(x)
        return _between(x, side * (base + 0.25 * cusp + 0.004), side * (base + 0.11 * cusp))
    # The bracket is a bar that ends in two posts. This is its right half.
    top = clear + 0.036 * size
    post = reach - 0.014 * size
    foot = clear - 0.045 * size
    half = np.array([(reach, top), (reach, foot), (post, foot), (post, clear)])
    return _closed(np.vstack([half, half[::-1] * (-1, 1)]) * (1, side))


def tail_arrowhead(size: float, side: float) -> Path:
    """Return a barbed arrowhead that points at the anchor, the sharper the larger."""
    length = 0.08 + 0.2 * size
    reach = length * (0.62 - 0.22 * size)
    back = [(reach, -length), (0, -0.7 * length), (-reach, -length)]
    return _closed((np.array([(0, 0), *back]) - (0, _TIP_GAP)) * (1, side))


def _arc(x: Floats) -> Floats:
    return -_ARC_DROP * (x / _ARC_REACH) ** 2


def _between(x: Floats, outer: Floats, inner: Floats) -> Path:
    """Return the outline of the area between two curves."""
    return _closed(np.column_stack([np.append(x, x[::-1]), np.append(outer, inner[::-1])]))


def _closed(corners: Floats) -> Path:
    return Path(np.vstack([corners, corners[:1]]), closed=True)
