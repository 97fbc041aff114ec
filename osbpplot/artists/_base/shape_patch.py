"""A patch whose edges follow the transform, where matplotlib would move only their ends."""

import copy
import inspect
from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, BboxBase, IdentityTransform, Transform

from ..._core.types import Floats, Mask, Rows
from ...stats._base.result import Space

# How far, in pixels, a drawn edge may stray from the true one.
_TOLERANCE = 0.1
# Where an edge is tested for bending, as shares of its length. The middle alone would miss an
# S-curve.
_PROBES = np.array([0.25, 0.5, 0.75])
# Limits on subdividing: an edge that jumps, as across the rim of a map, never becomes straight.
_MOST_ROUNDS = 40
_MOST_VERTICES = 200_000

# Without the wrapper that rasterizes and filters, which `ShapePatch.draw` has itself.
_draw_patch = inspect.unwrap(PathPatch.draw)


class BasePatch(PathPatch):
    """The base of the package's patches, whose paths may be empty."""

    def __str__(self) -> str:
        label = str(self.get_label() or "_")
        return f"{type(self).__name__}({'' if label.startswith('_') else repr(label)})"

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        # Unless `set` is overridden, matplotlib generates one for each subclass, slowly.
        return self.update(normalize_kwargs(kwargs, Patch))


class ShapePatch(BasePatch):
    """Edges that are straight in the data, or in `plane`, and curve on the screen if need be."""

    plane: Space | None = None

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the patch."""
        if self.get_visible():
            for patch in self._as_drawn():
                # PDF and SVG give a hatch the opacity of the fill, under which it would vanish.
                if patch.get_hatch() and patch.get_fill():
                    _draw_patch(fill_of(patch), renderer)
                    patch = outline_of(patch)
                _draw_patch(patch, renderer)
        self.stale = False

    def contains(self, mouseevent: MouseEvent, radius: float | None = None) -> tuple[bool, dict]:
        """Say whether the event is on the patch."""
        return PathPatch.contains(self._as_drawn()[0], mouseevent, radius)

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the patch, in pixels."""
        return PathPatch.get_window_extent(self._as_drawn()[0], renderer)

    def path_on_screen(self) -> Path:
        """Return the path as it is drawn, in pixels."""
        patch = self._as_drawn()[0]
        return patch.get_transform().transform_path(patch.get_path())

    def _as_drawn(self) -> list[PathPatch]:
        """Return patches that matplotlib draws rightly: one, or a fill and an outline with gaps."""
        path = self.get_path()
        transform = self.get_data_transform()
        # Only a geographic plane has seams: the cuts that open up a shape around a pole.
        find_seams = getattr(self.plane, "seams", None)
        seams = None if find_seams is None else find_seams(path.vertices)
        if (transform.is_affine and seams is None) or len(path) < 2:
            return [self]
        if path.codes is not None and np.isin(path.codes, (Path.CURVE3, Path.CURVE4)).any():
            return [self]
        edges = _Edges(path, self.plane, seams)
        if not transform.is_affine:
            if self.axes is not None:
                edges.confine(*_showable(self.axes, transform, edges.vertices))  # type: ignore[arg-type]
            edges.bend(transform, self.figure.bbox if self.figure else None)
        whole = self._copy(edges.path(), transform)
        if not edges.hidden.any():
            return [whole]
        outline = self._copy(edges.outline(), transform)
        whole.set(linewidth=0, linestyle="-")  # matplotlib 3.8 refuses dashes of no width
        outline.set(fill=False, hatch=None, gid=None)
        return [whole, outline]

    def _copy(self, path: Path, transform: Transform) -> PathPatch:
        patch = copy.copy(self)
        patch.set_path(transform.transform_path(path))
        patch.set_transform(IdentityTransform())
        return patch


class _Edges:
    """A path that is being subdivided. Edge i ends at vertex i.

    A `hidden` edge closes the fill, but is not part of the shape's outline.
    """

    def __init__(self, path: Path, plane: Space | None, seams: Mask | None) -> None:
        self.plane = plane
        self.vertices = np.array(path.vertices, dtype=float)
        self.codes = np.full(len(path), Path.LINETO) if path.codes is None else np.array(path.codes)
        self.codes[0] = Path.MOVETO
        # matplotlib ignores the vertex that closes a ring, but here it is the end of an edge.
        starts = np.maximum.accumulate(np.where(self.codes == Path.MOVETO, range(len(path)), 0))
        closing = self.codes == Path.CLOSEPOLY
        self.vertices[closing] = self.vertices[starts[closing]]
        self.hidden = np.zeros(len(path), dtype=bool)
        if seams is not None:
            self._hide_between(seams)

    def path(self) -> Path:
        return Path(self.vertices, self.codes)

    def outline(self) -> Path:
        """Return the path without its hidden edges."""
        drawn = (self.codes != Path.MOVETO) & ~self.hidden
        used = drawn | np.roll(drawn, -1)
        return Path(self.vertices[used], np.where(drawn, Path.LINETO, Path.MOVETO)[used])

    def confine(self, low: Floats, high: Floats) -> None:
        """Cut off what lies outside a box, and close the cut with hidden edges."""
        for axis in (0, 1):
            for limit, outwards in ((low[axis], -1), (high[axis], 1)):
                beyond = outwards * (self.vertices[:, axis] - limit)
                if not (beyond > 0).any():
                    continue
                crossing = (beyond > 0) != np.roll(beyond > 0, 1)
                ends = np.flatnonzero(crossing & (self.codes != Path.MOVETO))
                start, end = self.vertices[ends - 1], self.vertices[ends]
                share = beyond[ends - 1] / (beyond[ends - 1] - beyond[ends])
                cuts = start + share[:, None] * (end - start)
                cuts[:, axis] = limit
                self._insert(ends, cuts)
                cut_off = outwards * (self.vertices[:, axis] - limit) >= 0
                self.vertices[cut_off, axis] = limit
                self._hide_between(cut_off)

    def bend(self, transform: Transform, view: BboxBase | None) -> None:
        """Cut the edges into pieces that `transform` leaves straight, where they are in `view`."""
        ends = np.flatnonzero(self.codes != Path.MOVETO)
        for _ in range(_MOST_ROUNDS):
            if not len(ends) or len(self.codes) > _MOST_VERTICES:
                break
            start, end = self.vertices[ends - 1], self.vertices[ends]
            probes = self._between(start, end)
            along = np.concatenate([start[:, None], probes, end[:, None]], axis=1)
            bent = _is_bent(transform.transform(along.reshape(-1, 2)).reshape(along.shape), view)
            ends = ends[bent]
            count = len(_PROBES)
            self._insert(ends.repeat(count), probes[bent].reshape(-1, 2))
            # The next round tests only the new pieces, whose indices the insertions have shifted.
            first_pieces = ends + count * np.arange(len(ends))
            ends = np.add.outer(first_pieces, np.arange(count + 1)).ravel()

    def _between(self, start: Floats, end: Floats) -> Floats:
        """Return the probes of each edge, which lie on a straight line in the fit's plane."""
        if self.plane is not None:
            start, end = self.plane.forward(start), self.plane.forward(end)
        probes = start[:, None] + _PROBES[:, None] * (end - start)[:, None]
        if self.plane is None:
            return probes
        return self.plane.inverse(probes.reshape(-1, 2)).reshape(probes.shape)

    def _insert(self, ends: Rows, vertices: Floats) -> None:
        self.vertices = np.insert(self.vertices, ends, vertices, axis=0)
        self.codes = np.insert(self.codes, ends, Path.LINETO)
        self.hidden = np.insert(self.hidden, ends, self.hidden[ends])

    def _hide_between(self, vertices: Mask) -> None:
        self.hidden |= vertices & np.roll(vertices, 1) & (self.codes != Path.MOVETO)


def fill_of(patch: Any) -> PathPatch:
    """Return a copy of a patch that has only its fill."""
    fill = copy.copy(patch)
    fill.set(edgecolor="none", hatch=None, gid=None)
    return fill


def outline_of(patch: Any) -> PathPatch:
    """Return a copy of a patch that has only its outline and its hatch."""
    outline = copy.copy(patch)
    outline.set_fill(False)
    return outline


def on_scale(ax: Axes, places: Floats) -> Mask:
    """Say which places, in data coordinates, the scales of the axes can show."""
    with np.errstate(all="ignore"):
        return np.isfinite(ax.transScale.transform(places)).all(axis=1)


def _is_bent(pixels: Floats, view: BboxBase | None) -> Mask:
    """Say which edges, each given by a row of points along it, stray visibly from their chord."""
    with np.errstate(invalid="ignore", over="ignore"):
        # As complex numbers, turned so that each chord runs along the real axis from 0.
        offsets = (pixels[:, 1:] - pixels[:, :1]) @ (1, 1j)
        chords = offsets[:, -1:]
        offsets = offsets * np.exp(-1j * np.angle(chords))
        stray = np.abs(offsets - offsets.real.clip(0, np.abs(chords))).max(axis=1)
        bent = np.isfinite(stray) & (stray > _TOLERANCE)
        if view is not None:
            # A tight bounding box can enlarge the figure, so what is near it counts as well.
            reach = stray[:, None] + view.size
            bent &= (pixels.max(axis=1) + reach > view.min).all(axis=1)
            bent &= (pixels.min(axis=1) - reach < view.max).all(axis=1)
    return bent


def _showable(ax: Axes, transform: Transform, vertices: Floats) -> Floats:
    """Return the corners of a box that leaves out the values for which the axes have no place.

    Such are negative values on a log scale, and radii inside the origin of polar axes.
    """
    box = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
    if not transform.contains_branch(ax.transData):
        return box
    to_data = transform - ax.transData
    if not to_data.is_separable:
        return box
    view = np.sort(ax.viewLim.get_points(), axis=0)
    values = to_data.transform(vertices)
    limits = to_data.inverted().transform(view)
    # On a side that reaches values without a place, the shape is cut at the edge of the view.
    for i, axis in enumerate((ax.xaxis, ax.yaxis)):
        is_radius = ax.name == "polar" and axis is ax.yaxis
        cut = _off_scale(axis, view[:, i], values[:, i]) | is_radius
        order = limits[:, i].argsort()
        box[:, i] = np.where(cut[order], limits[order, i], box[:, i])
    return box


def _off_scale(axis: Axis, view: Floats, values: Floats) -> Mask:
    """Say whether the lowest and the highest value are outside the domain of an axis's scale."""
    extremes = np.array([min(values.min(), view[0]), max(values.max(), view[1])])
    scale = axis.get_transform()
    with np.errstate(all="ignore"):
        scaled = scale.transform(extremes)
        limits = scale.transform(view)
        # Outside its domain a scale gives NaN, a stand-in that does not invert, or a wrong order.
        invertible = np.isclose(scale.inverted().transform(scaled), extremes, rtol=1e-6, atol=0)
        outwards = limits - limits[::-1]
        in_order = (scaled - limits) * outwards >= 0
    return ~(np.isfinite(scaled) & invertible & in_order)
