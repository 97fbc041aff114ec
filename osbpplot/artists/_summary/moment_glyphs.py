"""The glyphs of the moments, which are anchored in the data but shaped on the screen.

An outline lies about its anchor, with x across the value axis and y towards higher values, in
units of the glyph size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform
from numpy.typing import ArrayLike

from ..._core.types import Floats
from .._base.paths import joined, to_path
from .._base.shape_patch import BasePatch

# In glyph sizes: half the width of an SD's arc, and how far its ends curve back.
_ARC_REACH = 0.16
_ARC_DROP = 0.045
# In glyph sizes: half the thickness of an arc, and of the line of a kurtosis cap.
_HALF_THICKNESS = 0.007
# In glyph sizes: the radius of the ring around the mean.
_RING = 0.04
# In glyph sizes: the least blank between two glyphs.
_CLEARANCE = 0.05
# Where curved outlines are sampled, from one end to the other.
_ACROSS = np.linspace(-1, 1, 17)
# The most that the automatic glyph size can be: in points, and as a share of the value axis.
_LARGEST = 72.0
_LARGEST_SHARE = 0.27

# The right halves of the skew's triangle, which rests on its anchor, and of the tail's arrow, which
# stops short of its anchor to keep off the cap of a whisker.
_RIGHT_HALVES = {
    "skew": [(0, 0.17), (0.11, 0)],
    "tail": [(0, -0.06), (0.075, -0.23), (0.012, -0.195), (0.012, -0.34)],
}
# The ring in the middle of the mean's cross, and the arm that lies along the value axis.
MEAN_RING = Path.circle(radius=_RING)
MEAN_STEM = Path([(0, -0.085), (0, 0.085)])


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
    """Outlines at one or two `values` of a slot. They keep their shape at any size and zoom.

    An outline moves along the value axis until it is clear of the `earlier` glyphs. It stays
    between the `limits` if it can. Of a pair, one that cannot is left out.
    """

    # A further path, in data coordinates.
    stretched: Path | None = None

    def __init__(
        self,
        slot: Slot,
        values: ArrayLike,
        outlines: Sequence[Path],
        earlier: Sequence["Glyph"] = (),
        limits: ArrayLike = (),
        **style: Any,
    ) -> None:
        super().__init__(joinstyle="round", **style)
        self.anchors = slot.at(0, np.atleast_1d(values))
        self._slot = slot
        self._outlines = outlines
        self._earlier = earlier
        self._limits = slot.at(0, limits)
        heights = [np.asarray(outline.vertices)[:, 1] for outline in outlines]
        self._spans = np.array([(own.min(), own.max()) for own in heights])

    def _on_screen(self, to_screen: Transform) -> Path:
        assert self.axes is not None
        along = int(self._slot.vertical)  # the index of the value axis
        size = self._pixels(to_screen, along)
        anchors = to_screen.transform(self.anchors)
        if len(anchors) == 2 and np.ptp(anchors[:, along]) < 2 * _RING * size:
            return to_path([])  # two glyphs inside the mean's ring would only be a blot
        # The pixels of one glyph size towards higher values.
        step = -size if (self.axes.xaxis, self.axes.yaxis)[along].get_inverted() else size
        anchors[:, along] = step * self._places(to_screen, step)
        order = slice(None, None, 1 if self._slot.vertical else -1)
        pieces = [
            Path(anchor + np.multiply(outline.vertices, (size, step))[:, order], outline.codes)
            for anchor, outline in zip(anchors, self._outlines, strict=True)
            if not np.isnan(anchor[along])
        ]
        if self.stretched is not None:
            steps = 1 if to_screen.is_separable else 24  # on polar axes it is an arc
            pieces.append(to_screen.transform_path(self.stretched.interpolated(steps)))
        return joined(pieces)

    def _places(self, to_screen: Transform, step: float) -> Floats:
        """Return where the outlines stand on the value axis, in glyph sizes of `step` pixels."""
        along = int(self._slot.vertical)
        places = to_screen.transform(self.anchors)[:, along] / step
        shown = filter(Glyph.get_visible, self._earlier)
        taken = [span for g in shown for span in g._places(to_screen, step)[:, None] + g._spans]
        if not taken:
            return places
        low, high = to_screen.transform(self._limits)[:, along] / step + (-_CLEARANCE, _CLEARANCE)
        # The two outlines of a pair may only move apart.
        directions = (-1, 1) if len(places) == 2 else (0,)
        sticks_out = np.zeros(len(places), dtype=bool)
        for i, span in enumerate(places[:, None] + self._spans):
            shifts = _clear_shifts(span, np.array(taken), directions[i])
            outside = (span[0] + shifts < low) | (span[1] + shifts > high)
            best = np.lexsort([np.abs(shifts), outside])[0]
            places[i] += shifts[best]
            sticks_out[i] = outside[best]
        return places if sticks_out.all() else np.where(sticks_out, np.nan, places)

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


def _clear_shifts(span: Floats, taken: Floats, direction: int) -> Floats:
    """Return the shifts that keep a span clear of the `taken` ones: none, or to just beside one.

    With a `direction` of ±1, only the shifts in that direction count.
    """
    # Each span that is taken rules out the shifts between a start and an end.
    starts, ends = (taken - span[::-1] + (-_CLEARANCE, _CLEARANCE)).T
    shifts = np.concatenate([[0], starts, ends])
    blocked = ((starts < shifts[:, None]) & (shifts[:, None] < ends)).any(axis=1)
    return shifts[~blocked & (shifts * direction >= 0)]


def outlines(moment: str, sign: float = 1, size: float = 1) -> list[Path]:
    """Return the glyph of a moment after the mean: for an even one, the lower and the upper.

    `sign` is that of the moment, and `size` runs from 0 to 1.
    """
    if moment in _RIGHT_HALVES:
        right = np.multiply(_RIGHT_HALVES[moment], (size, size * sign))
        return [Path(np.vstack([right, right[::-1] * (-1, 1)]), closed=True)]
    if moment == "std":
        line = np.column_stack([_ARC_REACH * _ACROSS, -_ARC_DROP * _ACROSS**2])
    elif sign > 0:
        line = size * np.column_stack([0.14 * _ACROSS, 0.17 * (1 - np.abs(_ACROSS)) ** 2.2])
    else:
        line = size * np.array([(-0.14, 0), (-0.11, 0.07), (0.11, 0.07), (0.14, 0)])
    upper = to_path(shapely.LineString(line).buffer(_HALF_THICKNESS, quad_segs=2))
    return [Path(np.multiply(upper.vertices, (1, -1)), closed=True), upper]
