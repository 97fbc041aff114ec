"""Markers of centres and points, all made and painted by `StyledMarkers`."""

import copy
import inspect
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from ..._core.types import Keywords, Options
from .colors import RGBA, Ink, Theme
from .styled import Layer, StyledArtist

# Vector files become slow to open with more markers than this.
_RASTERIZE_ABOVE = 5000
# A sector has this share of the usual rim, which would leave little of its colour.
_SECTOR_RIM = 0.7
# In points: the stroke of a marker that has no face. A small one gets a quarter of its size.
_STROKE = 1.0
# Markers are drawn by a Line2D for speed, but people style them like a scatter plot.
_LINE2D_NAMES = {
    **dict.fromkeys(("facecolor", "facecolors", "fc"), "markerfacecolor"),
    **dict.fromkeys(("edgecolor", "edgecolors", "ec"), "markeredgecolor"),
    **dict.fromkeys(("linewidth", "linewidths", "lw"), "markeredgewidth"),
}

# Making one takes as long as all the rest of a line, and matplotlib never changes it in place.
_marker_style = lru_cache(maxsize=64)(MarkerStyle)
# Without the wrapper that rasterizes and filters, which `CenterLine.draw` has itself.
_draw_line = inspect.unwrap(Line2D.draw)


class Sector(NamedTuple):
    """A centre's share of a dot that stands for several."""

    # In degrees.
    start: float
    end: float
    # In points: from the centre's own place to the middle of the dot.
    offset: complex


class CenterLine(Line2D):
    """The marker of a centre. With a `sector`, only that much of it is drawn."""

    sector: Sector | None = None

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        _draw_line(self if self.sector is None else self._cut_to(self.sector), renderer)
        self.stale = False

    def _cut_to(self, sector: Sector) -> Line2D:
        start, end, offset = sector
        place = Affine2D().scale(self.get_markersize() / 2).translate(offset.real, offset.imag)
        wedge = Path.wedge(start, end).transformed(place)
        piece = copy.copy(self)
        # matplotlib scales a custom marker so that its largest coordinate is half its size.
        piece.set(marker=wedge, markersize=2 * np.abs(wedge.vertices).max())
        piece.set_markeredgewidth(_SECTOR_RIM * self.get_markeredgewidth())
        return piece


class StyledMarkers(StyledArtist):
    """Markers of one `size`, in points.

    A marker whose face cannot be seen, such as "x" or a hollow circle, is stroked in the colour
    that its face would have had.
    """

    artist: Any

    def __init__(
        self,
        points: ArrayLike,
        *,
        size: float,
        face: Ink,
        edge: Ink,
        edgewidth: float = 0.0,
        marker: str = "o",
        layer: Layer = Layer.MARK,
    ) -> None:
        x, y = np.reshape(points, (-1, 2)).T
        shape = _marker_style(marker, mpl.rcParams["markers.fillstyle"])
        line_type = CenterLine if layer == Layer.CENTER else Line2D
        line = line_type(x, y, linestyle="none", marker=shape)
        line.set_rasterized(len(x) > _RASTERIZE_ABOVE)
        super().__init__(line, layer, {"markerfacecolor": face, "markeredgecolor": edge})
        self.size = size
        self.edgewidth = edgewidth
        # The factor by which this marker must be larger than a dot, to look as heavy.
        self.weight = 1.0
        self._usual_face = face
        self._hollow = False
        # The sizes that `resize` left. Any other was set by the user, and is kept.
        self._sized: dict[str, float] = {}

    def scale(self, factor: float) -> None:
        """Scale the markers, but for sizes that the user has chosen."""
        self.size *= factor
        self.edgewidth *= factor
        self.resize()

    def resize(self, largest: float = math.inf) -> None:
        """Apply `size`, `edgewidth` and `weight`, scaled down if `size` is above `largest`."""
        size = min(self.size, largest)
        edgewidth = self.edgewidth * size / self.size
        if self._hollow:
            edgewidth = max(edgewidth, min(_STROKE, size / 4))
        for name, value in ("markersize", size * self.weight), ("markeredgewidth", edgewidth):
            if name in self.style or value == self._sized.get(name):
                continue
            now = getattr(self.artist, f"get_{name}")()
            if now == self._sized.get(name, now):
                getattr(self.artist, f"set_{name}")(value)
                self._sized[name] = value

    def paint(
        self, fill: RGBA, stroke: RGBA, theme: Theme, alpha: float, whole: Mapping[str, RGBA]
    ) -> None:
        face = self.inks.get("markerfacecolor", self._usual_face)
        *rgb, opacity = face.mix(stroke, theme)
        unseen = opacity == 0 or tuple(rgb) == theme.background[:3]
        self._hollow = unseen or not is_filled(self.artist)
        if unseen:
            face = self._usual_face
        if self._hollow and face.source != "background":
            self.set_ink("markeredgecolor", face)
        self.resize()
        super().paint(fill, stroke, theme, alpha, whole)

    def takes(self, name: str) -> bool:
        return name != "linestyle" and super().takes(name)  # a line would join the markers

    def _own_name(self, name: str) -> str:
        return _LINE2D_NAMES.get(name, name)

    def _normalize(self, style: Options) -> Keywords:
        normal = super()._normalize(style)
        if "s" in normal:  # the size of `scatter`, which is an area
            normal["markersize"] = math.sqrt(normal.pop("s"))
        return normal


def is_filled(line: Any) -> bool:
    """Say whether a line's marker has a face."""
    marker = line.get_marker()
    make = _marker_style if isinstance(marker, str) else MarkerStyle
    return make(marker, line.get_fillstyle()).is_filled()


class _RimInk(Ink):
    """A deep shade of the group's colour; the background's where there is none, as in black."""

    def mix(self, group: RGBA, theme: Theme, alpha: float = 1.0) -> RGBA:
        ink = Ink("background") if group == theme.foreground else Ink(contrast=0.7)
        return ink.mix(group, theme, alpha)


def center_mark(point: ArrayLike, size: float = 7.5) -> StyledMarkers:
    """Return a centre. Its rim tells it from the points, and from a centre that it overlaps."""
    return StyledMarkers(
        point, size=size, face=Ink(), edge=_RimInk(), edgewidth=1.0, layer=Layer.CENTER
    )


def outlier_marks(points: np.ndarray) -> StyledMarkers:
    """Return outliers. Their edge is clear until the user gives it a colour."""
    marks = StyledMarkers(points, size=0, face=Ink(), edge=Ink(opacity=0), edgewidth=0.4)
    size_outliers(marks, len(points))
    return marks


def size_outliers(marks: StyledMarkers, count: int) -> None:
    """Make outliers smaller and fainter, the more of them there are in the picture."""
    marks.size = by_count(count, (20, 4.0), (100, 3.0), (500, 2.1), (3000, 1.5))
    marks.set_ink("markerfacecolor", Ink(opacity=by_count(count, (100, 1), (3000, 0.4))))


def cloud(points: np.ndarray, paler: float = 0.0) -> StyledMarkers:
    """Return raw points, under all shapes. Even piled up they stay paler than an outline.

    They are mixed with the background by at least the share `paler`.
    """
    count = len(points)
    face = Ink(
        opacity=by_count(count, (100, 0.7), (2000, 0.5), (100_000, 0.15)),
        contrast=-max(paler, by_count(count, (200, 0.05), (5000, 0.45))),
    )
    size = by_count(count, (50, 3.6), (1000, 2.4), (50_000, 1.2))
    return StyledMarkers(points, size=size, face=face, edge=Ink(opacity=0), layer=Layer.CLOUD)


@lru_cache(maxsize=1024)
def by_count(count: int, *stops: tuple[int, float]) -> float:
    """Interpolate between stops of (number of points, value), on a log scale of the number.

    The stops in this package were chosen by eye, on a figure of the default size.
    """
    counts, values = zip(*stops, strict=True)
    return float(np.interp(math.log(max(count, 1)), np.log(counts), values))
