"""Where the names of points go on a page.

Each row of names follows a rail: a closed curve at a fixed distance inside the outline, with its
sharp corners rounded. A name takes the free stretch of a rail that is nearest to its point.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._core.types import XY, Complexes, Floats, Mask, Rows
from ...stats._numeric.points import as_complex, as_pairs, neighbour_tree
from .glyphs import MIDDLE, Face, Line, bend, distances_along, resample, typeset, width_bound

# In ems: from the outline to the middle of the first row, from row to row, from name to name.
_INSET, _LEADING, _GAP = 1.0, 1.3, 1.1
# The radius of the tightest curve in the first row and in the others, in ems.
_RADIUS, _INNER_RADIUS = 1.5, 2.4
# Along a row there is a sample every half em.
_STEP = 0.5
# How far past upright a glyph may lean, as a sine.
_LEAN = 0.3
# The most radians through which one name may turn, and the ems it will move to avoid a radian.
_MOST_TURN, _DETOUR_PER_TURN = 1.5, 4.0
# Offsets that cover a disc one em wide, as closely as the page's cells lie.
_DISC = np.array([x + 1j * y for x in range(-3, 4) for y in range(-3, 4) if x * x + y * y < 11]) / 6


class NamePlacer:
    """Places names on a page of `size` points, and records which of its cells are written on.

    `finest` is the size of the smallest names, which sets how closely their room is tracked.
    """

    def __init__(self, size: XY, finest: float) -> None:
        self.size = size
        self._cell = max(finest / 5, max(size) / 4000)
        self._taken = np.zeros([int(side / self._cell) + 1 for side in size], dtype=bool)

    def reserve(self, boxes: Floats) -> None:
        """Keep names out of boxes, each given as left, bottom, right and top."""
        for left, bottom, right, top in np.maximum(boxes / self._cell, 0).astype(int):
            self._taken[left : right + 1, bottom : top + 1] = True

    def keep_off(self, outline: BaseGeometry) -> None:
        """Keep names from being struck through by an outline."""
        line = shapely.clip_by_rect(outline, 0, 0, *self.size)
        samples = shapely.get_coordinates(shapely.segmentize(line, self._cell / 2))
        self._taken[self._cells(as_complex(samples))] = True

    def place(
        self,
        shape: BaseGeometry,
        texts: Sequence[str],
        points: Floats,
        face: Face,
        size: float,
        rows: int,
    ) -> dict[int, tuple[Line, Complexes]]:
        """Set what fits of `texts` in rows inside the outline of `shape`, each near its point.

        Returns the line of type and its placed vertices, by the text's position.
        """
        placed: dict[int, tuple[Line, Complexes]] = {}
        waiting = np.ones(len(texts), dtype=bool)
        written = []
        for rails in self._rails(shape, size, rows):
            indexes = np.flatnonzero(waiting)
            if not len(indexes):
                break
            samples = as_pairs(np.concatenate(rails))
            distances, targets = neighbour_tree(samples).query(points[indexes])
            order = np.lexsort((targets, distances.round(6)))
            indexes, targets = indexes[order], targets[order]
            for curve in rails:
                own = (targets >= 0) & (targets < len(curve))
                rail = _Rail(curve, size, self._is_free(curve, size))
                for index, line, vertices in rail.fill(texts, indexes[own], targets[own], face):
                    placed[index], waiting[index] = (line, vertices), False
                written.append(curve[rail.written])
                targets = targets - len(curve)
        if written:
            self._taken[self._cells(np.concatenate(written)[:, None] + size * _DISC)] = True
        return placed

    def _rails(self, shape: BaseGeometry, size: float, rows: int) -> Iterator[list[Complexes]]:
        """Yield for each row the closed, evenly sampled curves that its middle follows."""
        left, bottom, right, top = shape.bounds
        width, height = self.size
        if min(min(right, width) - max(left, 0), min(top, height) - max(bottom, 0)) < 2 * size:
            return
        shape = shapely.make_valid(shapely.simplify(shape, size / 50))
        # Zoomed in, most of a shape is out of view. Cut that off, so far beyond the page that
        # no row along the cut can be seen.
        beyond = min((_INSET + rows * _LEADING + 2 * _INNER_RADIUS) * size, 2 * max(self.size))
        view = shapely.box(-beyond, -beyond, width + beyond, height + beyond)
        if not view.covers(shape.envelope):
            shape = shapely.intersection(shape, view)
        for row in range(rows):
            radius = _INNER_RADIUS if row else _RADIUS
            core = shapely.buffer(shape, -(_INSET + row * _LEADING + radius) * size, quad_segs=8)
            if core.is_empty:
                return
            rails = []
            for part in shapely.get_parts(shapely.buffer(core, radius * size, quad_segs=8)):
                ring = as_complex(shapely.get_coordinates(part.exterior))
                length = distances_along(ring)[-1]
                count = math.ceil(length / (_STEP * size))
                rails.append(resample(ring, np.arange(count) * length / count))
            yield rails

    def _cells(self, places: Complexes) -> tuple[Rows, Rows]:
        columns, rows = self._taken.shape
        return (
            (places.real / self._cell).clip(0, columns - 1).astype(np.intp),
            (places.imag / self._cell).clip(0, rows - 1).astype(np.intp),
        )

    def _is_free(self, curve: Complexes, size: float) -> Mask:
        """Say where type centred on `curve` is on the page and clear of all other writing."""
        x, y, edge = curve.real, curve.imag, 0.7 * size
        inside = (x > edge) & (x < self.size[0] - edge) & (y > edge) & (y < self.size[1] - edge)
        return inside & ~self._taken[self._cells(curve[:, None] + size * _DISC)].any(axis=1)


class _Rail:
    """A closed curve along which names are set, none of them upside down."""

    def __init__(self, curve: Complexes, size: float, free: Mask) -> None:
        self._size, self._count = size, len(curve)
        self._curve = np.tile(curve, 3)
        steps = np.roll(curve, -1) - curve
        self._step = float(np.abs(steps).mean())
        turns = np.abs(np.angle(steps * np.roll(steps, 1).conj()))
        free = free & (turns < 1.7 * _STEP / _RADIUS)
        self._turned = np.concatenate([[0], np.tile(turns, 2).cumsum()])
        rightward = np.cos(np.angle(steps))
        # From each sample, how many in a row can take type that reads forward, or backward.
        self._runs = np.array([_runs(free & (sign * rightward > -_LEAN)) for sign in (1, -1)])
        too_bent = self._turned.searchsorted(self._turned[: len(curve)] + _MOST_TURN)
        np.minimum(self._runs, too_bent - np.arange(len(curve)) - 1, out=self._runs)
        self.written = np.zeros(len(curve), dtype=bool)

    def fill(
        self, texts: Sequence[str], indexes: Rows, targets: Rows, face: Face
    ) -> Iterator[tuple[int, Line, Complexes]]:
        """Set each text in turn as near to its target sample as there is room."""
        per_em, least_width = self._size / self._step, width_bound(face)
        longest = self._runs.max() / per_em
        room = float(np.count_nonzero(self._runs.any(axis=0)) / per_em)
        # A letter is about 0.55 em wide.
        crowded = sum(0.55 * len(texts[index]) + _GAP for index in indexes[:1000]) > 0.6 * room
        waiting = dict(zip(indexes.tolist(), targets.tolist(), strict=True))
        # First come the names that have room beside their points, and then any that fit.
        for leeway in (0.1 * self._count, math.inf):
            for index, target in list(waiting.items()):
                if longest < 0.5:
                    return
                # Most names are passed over, and shaping them all would take most of the time.
                if least_width(texts[index]) > longest:
                    continue
                line = typeset(texts[index], face)
                if line is None or line.width > longest:
                    continue
                length = math.ceil(line.width * per_em)
                if (slot := self._find_slot(length, target, leeway, crowded)) is None:
                    continue
                start, backward = slot
                first = self._count + start
                curve = self._curve[first - 3 : first + length + 4][:: -1 if backward else 1]
                middle = distances_along(curve)[-1] / 2
                if (placed := bend(line, curve, self._size, -MIDDLE, middle, 0.5)) is not None:
                    self._take(start, length, round(_GAP * per_em))
                    longest = self._runs.max() / per_em
                    del waiting[index]
                    yield index, line, placed

    def _find_slot(
        self, length: int, target: int, leeway: float, crowded: bool
    ) -> tuple[int, bool] | None:
        """Return where a name of `length` samples starts, and whether it reads backward."""
        count = self._count
        chords = self._curve[length : length + count] - self._curve[:count]
        # Upright names read upward, whichever way rounding tilts them.
        backward = chords.real + 1e-6 * chords.imag < 0
        fits = np.where(backward, self._runs[1], self._runs[0]) >= length
        starts = np.flatnonzero(fits)
        if not len(starts):
            return None
        detours = np.abs((starts + ((length + count) / 2 - target)) % count - count / 2)
        turned = self._turned[starts + length] - self._turned[starts]
        costs = detours + _DETOUR_PER_TURN / _STEP * turned
        if crowded:
            # Rather start or end against an obstacle than leave a gap too short for a name.
            costs += 10 / _STEP * (fits[starts - 1] & fits[(starts + 1) % count])
        best = costs.argmin()
        if detours[best] > leeway + length / 2:
            return None
        return int(starts[best]), bool(backward[starts[best]])

    def _take(self, start: int, length: int, gap: int) -> None:
        """Mark a stretch as written, and end all free runs a `gap` short of it."""
        samples = np.arange(self._count)
        self.written |= (samples - start) % self._count <= length
        past = (samples - start + gap) % self._count
        ahead = np.where(past < length + 2 * gap, 0, self._count - past)
        np.minimum(self._runs, ahead, out=self._runs)


def _runs(usable: Mask) -> Rows:
    """Count the usable samples from each one onward, around a closed curve."""
    count = len(usable)
    stops = np.where(np.tile(usable, 2), 2 * count, np.arange(2 * count))
    return np.minimum(np.minimum.accumulate(stops[::-1])[::-1][:count] - np.arange(count), count)
