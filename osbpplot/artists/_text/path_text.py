"""Text drawn as glyph outlines, and text that follows a path."""

import copy
import math
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d

from ..._core.checks import as_points, check_number
from ..._core.types import Complexes, Floats
from ...stats._numeric.points import as_complex
from .._base.paths import joined, to_path
from .._base.styled import warn_of_overruled
from .glyphs import ASCENT, DESCENT, MIDDLE, bend, collides, distances_along, find_face, typeset
from .page import Page

# How far through the text its anchor is, for each horizontal alignment.
_SHARES = {"left": 0.0, "center": 0.5, "right": 1.0}
# Corners are rounded over these lengths, in ems, one after another until no letters collide.
_ROUNDINGS = (0, 0.3, 0.6, 0.9, 1.3)
# The height of the baseline above the path, in ems, for each vertical alignment.
_LIFTS = {
    "baseline": 0.0,
    "bottom": DESCENT,
    "center": -MIDDLE,
    "center_baseline": -ASCENT / 2,
    "top": -ASCENT,
}
# The path is sampled more finely than the narrowest letter is wide.
_SAMPLES_PER_EM = 4
# It is sampled this many widths of the text to each side of the anchor, since on a bend the text
# takes more of the path than its own width.
_SAMPLED_WIDTHS = 4
# The mouse is on the text within this many ems of a glyph's vertex, which covers the gaps.
_PICK_RADIUS = 0.4


class OutlineText(Text):
    """A `Text` that lays out its own glyphs, and draws them as one filled path."""

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        # Otherwise matplotlib would give each subclass a `set` whose docstring lists every property
        # of a `Text`, also those that have no effect here.
        return Text.set(self, **kwargs)

    def get_glyph_path(self) -> Path:
        """Return the glyphs' outlines in pixels, as they would be drawn now.

        Returns
        -------
        matplotlib.path.Path
            It has no vertices if the text is left out.
        """
        raise NotImplementedError

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the glyphs."""
        if self.get_visible() and len(path := self._glyphs_to_draw()):
            renderer.open_group("text", self.get_gid())
            color = to_rgba(self.get_color(), self.get_alpha())
            ink = PathPatch(path, facecolor=color, edgecolor=color, linewidth=0, snap=False)
            ink.set(alpha=self.get_alpha(), path_effects=self.get_path_effects())
            ink.set(antialiased=self.get_antialiased(), url=self.get_url())
            ink.set_sketch_params(*self.get_sketch_params() or ())
            for patch in (*self._background(path), ink):
                patch.set(clip_box=self.get_clip_box(), clip_path=self.get_clip_path())
                patch.set_clip_on(self.get_clip_on())
                patch.draw(renderer)
            renderer.close_group("text")
        self.stale = False

    def _glyphs_to_draw(self) -> Path:
        return self.get_glyph_path()

    def _background(self, glyphs: Path) -> list[Patch]:
        """Return the `bbox`, if any: a box around level text, or a band along other text."""
        if (style := self.get_bbox_patch()) is None:
            return []
        em = float(self.get_fontsize()) * Page(self).pixels_per_point
        if self._is_level():
            box = copy.copy(style)
            box.set(bounds=glyphs.get_extents().bounds, mutation_scale=em)
            return [box]
        letters = [shapely.MultiPoint(ring).convex_hull for ring in glyphs.to_polygons()]
        # Growing and shrinking again closes the gaps between letters and words.
        merged = shapely.union_all(shapely.buffer(letters, em))
        pad = getattr(style.get_boxstyle(), "pad", 0.3)
        band = PathPatch(to_path(merged.buffer((pad - 1) * em)))
        band.update_from(style)
        return [band]

    def _is_level(self) -> bool:
        """Say whether the text is one block on level baselines."""
        return False

    def get_window_extent(
        self, renderer: RendererBase | None = None, dpi: float | None = None
    ) -> Bbox:
        """Return the box around the glyphs, in pixels."""
        box = Bbox.null()
        if self.get_visible():
            scale = 1 if dpi is None else dpi / 72 / Page(self).pixels_per_point
            box.update_from_data_xy(np.asarray(self.get_glyph_path().vertices) * scale)
        return box

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[Any, Any]]:
        """Say whether the mouse is on the text."""
        if not self.get_visible() or self.figure is None:
            return False, {}
        ink = as_complex(np.asarray(self.get_glyph_path().vertices))
        reach = _PICK_RADIUS * float(self.get_fontsize()) * Page(self).pixels_per_point
        return bool((np.abs(ink - complex(mouseevent.x, mouseevent.y)) <= reach).any()), {}


class PathText(OutlineText):
    """One line of text that follows a path.

    The glyphs are placed on the screen at every draw, so they keep their shape and the font's
    kerning under any zoom, scale or dpi. The text takes whichever direction along the path reads
    from left to right. It rounds sharp corners. If the path is too short, or bends so
    tightly that letters would collide, the text is left out whole.

    Parameters
    ----------
    xy : array-like of shape (n, 2)
        The path, in data coordinates unless `transform` is given. If it ends where it starts,
        the text may run across that point.
    text : str
        Drawn literally, never as mathtext.
    along : float, optional
        Where the text is anchored, as a share of the path's length on the screen. By default
        the start, middle or end, for `ha` "left", "center" or "right".
    offset : float, default 0
        Points by which the text is raised from the path; negative to lower it.
    **kwargs
        Properties of `matplotlib.text.Text`: the font, `color`, `alpha`, `bbox`, `path_effects`
        and those of all artists. `ha` (default "center") is the part of the text at the anchor,
        with "left" the end nearer the path's start; `va` (default "baseline") is the part on
        the path. Any `fontweight` from 100 to 900 works in any font. The path decides the
        position and the rotation, and there is no wrapping: those are refused.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> x = np.linspace(0, 1, 100)
    >>> label = plt.gca().add_artist(PathText(np.c_[x, x**2], "ever steeper", offset=3))
    >>> label.fits
    True
    """

    # The properties that the layout decides. To give one is warned of.
    _overruled = ("position", "x", "y", "rotation", "rotation_mode", "wrap")

    def __init__(
        self,
        xy: ArrayLike,
        text: str,
        *,
        along: float | None = None,
        offset: float = 0.0,
        **kwargs: Any,
    ) -> None:
        super().__init__(text=text, horizontalalignment="center", clip_on=False)
        self.set_xy(xy)
        self.set_along(along)
        self.set_offset(offset)
        warn_of_overruled(self, kwargs)
        self.set(**kwargs)

    def __repr__(self) -> str:
        return f"PathText({self.get_text()!r})"

    @property
    def fits(self) -> bool:
        """Whether the path, as it now lies on the screen, has room for the text."""
        return bool(len(self.get_glyph_path())) or not self.get_text().strip()

    def get_xy(self) -> Floats:
        """Return the path."""
        return self._curve.copy()

    def set_xy(self, xy: ArrayLike) -> None:
        """Set the path.

        Parameters
        ----------
        xy : array-like of shape (n, 2)
        """
        curve = as_points(xy, "xy")
        if len(curve) < 2:
            raise ValueError("`xy` must have at least two points to make a path.")
        self._curve = curve
        self.stale = True

    def get_along(self) -> float | None:
        """Return the anchor's share of the path's length, or None if it follows `ha`."""
        return self._along

    def set_along(self, along: float | None) -> None:
        """Set the anchor's share of the path's length.

        Parameters
        ----------
        along : float or None
        """
        if along is not None:
            check_number("along", along, at_least=0, at_most=1)
        self._along = along
        self.stale = True

    def get_offset(self) -> float:
        """Return the points by which the text is raised from the path."""
        return self._offset

    def set_offset(self, offset: float) -> None:
        """Set the points by which the text is raised from the path.

        Parameters
        ----------
        offset : float
        """
        check_number("offset", offset)
        self._offset = offset
        self.stale = True

    def get_glyph_path(self) -> Path:
        """Return the glyphs' outlines in pixels, as they would be drawn now.

        Returns
        -------
        matplotlib.path.Path
            It has no vertices if the text does not fit.
        """
        size = float(self.get_fontsize()) * Page(self).pixels_per_point
        line = typeset(self.get_text(), find_face(self.get_fontproperties()))
        if line is None:
            return joined([])
        share = _SHARES[self.get_horizontalalignment()]
        lift = _LIFTS[self.get_verticalalignment()] + self._offset / float(self.get_fontsize())
        width = size * line.width
        curve, anchor = self._near_anchor(share, width, size)
        if len(curve) < 2:
            return joined([])
        along = distances_along(curve)
        ends = along[anchor] + width * np.array([-share, 1 - share])
        first, last = np.interp(ends, along, curve)
        # Reverse a path that runs leftward. The slight turn makes a vertical one read upward.
        if ((last - first) * (1 - 1e-6j)).real < 0:
            curve = curve[::-1]
            anchor = len(curve) - 1 - anchor
            share = 1 - share
        for rounding in _ROUNDINGS:
            smooth = _rounded(curve, rounding * _SAMPLES_PER_EM)
            placed = bend(line, smooth, size, lift, distances_along(smooth)[anchor], share)
            if placed is not None and not collides(line, placed):
                return placed
        return joined([])

    def _near_anchor(self, share: float, width: float, size: float) -> tuple[Complexes, int]:
        """Return samples of the path in pixels around the anchor, and the anchor's index.

        There are none if the path is a point, or a loop that is shorter than the text's `width`.
        """
        pixels = self.get_transform().transform_path(Path(self._curve)).vertices
        curve = as_complex(np.asarray(pixels))
        curve = curve[np.isfinite(curve)]
        along = distances_along(curve)
        length = along[-1]
        closed = length > 0 and abs(curve[0] - curve[-1]) <= 1e-9 * length
        if length == 0 or (closed and length < width):
            return curve[:0], 0
        anchor = length * (share if self._along is None else self._along)
        reach = _SAMPLED_WIDTHS * width + size
        step = size / _SAMPLES_PER_EM
        before, after = (reach, reach) if closed else np.minimum(reach, [anchor, length - anchor])
        back = np.linspace(anchor - before, anchor, math.ceil(before / step) + 1)
        ahead = np.linspace(anchor, anchor + after, math.ceil(after / step) + 1)
        places = np.append(back, ahead[1:])
        return np.interp(places % length if closed else places, along, curve), len(back) - 1


def _rounded(curve: Complexes, samples: float) -> Complexes:
    """Return a curve with its corners rounded over so many samples, and its ends in place."""
    if not samples:
        return curve
    # Extend each end by its point reflection, as far as the Gaussian filter reaches.
    reach = math.ceil(4 * samples)
    longer = np.pad(curve, reach, mode="reflect", reflect_type="odd")
    return gaussian_filter1d(longer, samples)[reach:-reach]
