"""The curves along which the names of points are set.

Each row of names follows a rail: a closed curve at a fixed distance inside the outline, with its
sharp corners rounded. A name takes the free stretch of a rail that is nearest to its point.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask, Rows
from ...stats._numeric.points import as_complex
from .boxes import grown
from .glyphs import MIDDLE, Face, bend, distances_along, typeset, width_bound
from .page import Page

# Lengths are in ems, that is, in font sizes. The values were chosen by eye, on the gallery's maps.
# From the outline to the middle of the first row.
_INSET = 1.0
# From the middle of one row to that of the next.
_LEADING = 1.3
# Between two names in a row.
_GAP = 1.1
# The radius of the tightest curve in the first row, which should follow the outline closely.
_RADIUS = 1.5
# The same for the rows further in, which are easier to read if they bend less.
_INNER_RADIUS = 2.4
# Between the samples along a rail.
_STEP = 0.5
# The sharpest turn, in radians from one sample to the next, on which a letter may stand. It lets
# the tightest curve of a rail pass, with room for the error of sampling it.
_SHARPEST_TURN = 1.7 * _STEP / _RADIUS
# How far past upright a glyph may lean, as a sine.
_LEAN = 0.3
# The most radians through which one name may turn: a little less than a right angle.
_MOST_TURN = 1.5
# How far a name moves from its point to turn through one radian less.
_DETOUR_PER_TURN = 4.0
# A rail is crowded if it has less free length than this for each name.
_ROOM_PER_NAME = 9.0
# On a crowded rail, how far a name moves to stand against its neighbour and leave no gap.
_DETOUR_TO_CLOSE_GAP = 10
# A name is beside its point if it is within this share of the rail's length from it.
_BESIDE = 0.1


def rails_in(shape: BaseGeometry, page: Page, size: float, rows: int) -> Iterator[list[Floats]]:
    """Yield for each row the closed, evenly sampled curves that its middle follows."""
    # Most shapes of a large map are too small for any row, or out of view.
    low, high = np.reshape(shape.bounds, (2, 2)).clip(0, page.size)
    if (high - low).min() < 2 * _INSET * size:
        return
    # An error of a fiftieth of an em cannot be seen, and makes the buffers below much quicker.
    shape = shapely.make_valid(shapely.simplify(shape, size / 50))
    # After zooming in, most of a shape is out of view. Cut that off, but far enough beyond the
    # page that the rows which follow the cut stay out of view.
    depth = (_INSET + rows * _LEADING + 2 * _INNER_RADIUS) * size
    view = shapely.box(*grown(page.box, min(depth, 2 * page.size.max())))
    if not view.covers(shape.envelope):
        shape = shapely.intersection(shape, view)
    for row in range(rows):
        radius = _INNER_RADIUS if row else _RADIUS
        # Shrinking too far by a radius and growing back by it rounds the corners.
        core = shapely.buffer(shape, -(_INSET + row * _LEADING + radius) * size, quad_segs=8)
        if core.is_empty:
            return
        pieces = shapely.get_parts(core.buffer(radius * size, quad_segs=8))
        yield [_sampled(piece.exterior, _STEP * size) for piece in pieces]


def _sampled(ring: shapely.LinearRing, step: float) -> Floats:
    """Return points at equal distances around a ring, at most a `step` apart."""
    along = np.linspace(0, ring.length, math.ceil(ring.length / step), endpoint=False)
    return shapely.get_coordinates(shapely.line_interpolate_point(ring, along))


class Rail:
    """A closed curve along which names are set, none of them upside down.

    `size` is the font size, and `free` says which of the `samples` no other text or line is near.
    """

    def __init__(self, samples: Floats, size: float, free: Mask) -> None:
        curve = as_complex(samples)
        self._size = size
        self._count = len(curve)
        # Three laps, so that a slice can run past the start in either direction.
        self._curve = np.tile(curve, 3)
        steps = np.roll(curve, -1) - curve
        self._step = float(np.abs(steps).mean())
        turns = np.abs(np.angle(steps * np.roll(steps, 1).conj()))
        free = free & (turns < _SHARPEST_TURN)
        # The total turning up to each sample, over two laps.
        self._turned = np.concatenate([[0], np.tile(turns, 2).cumsum()])
        rightward = np.cos(np.angle(steps))
        # The length of the longest name that can start at each sample, in samples. The first row
        # is for names that read in the curve's direction, and the second for those against it.
        self._runs = np.array([_runs(free & (sign * rightward > -_LEAN)) for sign in (1, -1)])
        # A name must also end before the curve has turned too far.
        too_bent = self._turned.searchsorted(self._turned[: len(curve)] + _MOST_TURN)
        np.minimum(self._runs, too_bent - np.arange(len(curve)) - 1, out=self._runs)

    def fill(
        self, texts: Sequence[str], indexes: Rows, targets: Rows, face: Face
    ) -> Iterator[tuple[int, Path]]:
        """Set the texts with these `indexes` in turn, each as near to its target sample as it can.

        Yields the index and the glyphs of each that finds room.
        """
        per_em = self._size / self._step  # samples
        least_width = width_bound(face)
        longest = self._runs.max() / per_em
        room = np.count_nonzero(self._runs.any(axis=0)) / per_em
        crowded = bool(room < _ROOM_PER_NAME * len(indexes))
        waiting = dict(zip(indexes.tolist(), targets.tolist(), strict=True))
        # First come the names that have room beside their points, and then any that fit.
        for leeway in (_BESIDE * self._count, math.inf):
            for index, target in list(waiting.items()):
                if longest < _STEP:  # the rail is full
                    return
                # Typesetting is slow and most names do not fit, so a quick bound comes first.
                if least_width(texts[index]) > longest:
                    continue
                line = typeset(texts[index], face)
                if line is None or line.width > longest:
                    continue
                length = math.ceil(line.width * per_em)
                if (slot := self._find_slot(length, target, leeway, crowded)) is None:
                    continue
                start, backward = slot
                # Take three spare samples at each end, since type is longer on a bend.
                first = self._count + start
                curve = self._curve[first - 3 : first + length + 4][:: -1 if backward else 1]
                middle = distances_along(curve)[-1] / 2
                if (placed := bend(line, curve, self._size, -MIDDLE, middle, 0.5)) is not None:
                    self._take(start, length, round(_GAP * per_em))
                    longest = self._runs.max() / per_em
                    del waiting[index]
                    yield index, placed

    def _find_slot(
        self, length: int, target: int, leeway: float, crowded: bool
    ) -> tuple[int, bool] | None:
        """Return where a name of `length` samples starts, and whether it reads backward."""
        count = self._count
        chords = self._curve[length : length + count] - self._curve[:count]
        # The small term makes a vertical name read upward, whatever the rounding error.
        backward = chords.real + 1e-6 * chords.imag < 0
        fits = np.where(backward, self._runs[1], self._runs[0]) >= length
        starts = np.flatnonzero(fits)
        if not len(starts):
            return None
        # The distance around the rail from the middle of each slot to the target.
        detours = np.abs((starts + ((length + count) / 2 - target)) % count - count / 2)
        turned = self._turned[starts + length] - self._turned[starts]
        costs = detours + _DETOUR_PER_TURN / _STEP * turned
        if crowded:
            # A slot with free room on both sides would leave gaps too short for other names.
            costs += _DETOUR_TO_CLOSE_GAP / _STEP * (fits[starts - 1] & fits[(starts + 1) % count])
        best = costs.argmin()
        if detours[best] > leeway + length / 2:
            return None
        return int(starts[best]), bool(backward[starts[best]])

    def _take(self, start: int, length: int, gap: int) -> None:
        """Keep later names off a stretch, and a `gap` away from it."""
        # Count from the start of the blocked stretch, which has a gap at each end.
        past = (np.arange(self._count) - start + gap) % self._count
        ahead = np.where(past < length + 2 * gap, 0, self._count - past)
        np.minimum(self._runs, ahead, out=self._runs)


def _runs(usable: Mask) -> Rows:
    """Count the usable samples from each one onward, around a closed curve."""
    count = len(usable)
    stops = np.where(np.tile(usable, 2), 2 * count, np.arange(2 * count))
    next_stops = np.minimum.accumulate(stops[::-1])[::-1]
    return next_stops[:count] - np.arange(count)
