"""Short texts beside points, placed at draw time so that they keep out of each other's way."""

import copy
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .._base.colors import Ink
from .._base.styled import Layer, StyledArtist

_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
# How much farther than usual a label may stand from its point, in points; a line then leads to it.
_GAPS = np.array([0.0, 10.0, 22.0, 38.0])
# More markers than this are a cloud, which no label could avoid.
_MOST_MARKS = 100


class PointLabels(Text):
    """One text style, stamped beside each of several points with a string of its own.

    Labels stand `gap` points away, prefer the side that faces away from `away_from` (one place,
    or one for each), and stay inside the axes. They are never left out: where there is no free
    place, a label takes the least crowded one.
    """

    _overruled = ("text", "position", "x", "y")

    def __init__(
        self, points: ArrayLike, texts: Sequence[str], away_from: ArrayLike, gap: float
    ) -> None:
        super().__init__(ha="center", va="center", fontsize=0.8 * mpl.rcParams["font.size"])
        self.set(parse_math=False, usetex=False)
        self.points: Floats = np.reshape(points, (-1, 2))
        self.texts = list(texts)
        self.away_from = np.reshape(away_from, (-1, 2))
        self.gap = gap
        self.avoid: Floats = np.empty((0, 2))  # places along lines that no label should cover
        # For each label in view: its text, its box as (x0, y0, x1, y1), and where its line starts.
        self.placed: list[tuple[str, Floats, Floats | None]] = []

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        return Text.set(self, **kwargs)

    def _stamp(self) -> "PointLabels":
        """Return a copy with every property of the style, to be moved from label to label."""
        stamp, box = copy.copy(self), self.get_clip_box()
        # The axes' own clipping would cut off a label that has found no room inside them.
        by_axes = self.axes is not None and (
            self.axes.name != "rectilinear"
            or (self.get_clip_path() is None and box and np.allclose(box, self.axes.bbox))
        )
        stamp.set(transform=IdentityTransform(), clip_on=self.get_clip_on() and not by_axes)
        stamp.set(gid=None, rasterized=False, agg_filter=None)
        return stamp

    def place(self, renderer: RendererBase | None, taken: Floats) -> Floats:
        """Choose a place for each label clear of the `taken` boxes; return those with its own."""
        stamp, per_point = self._stamp(), self.figure.dpi / 72
        frame = (self.axes or self.figure).bbox
        anchors = self.get_transform().transform(self.points)
        outwards = anchors - self.get_transform().transform(np.atleast_2d(self.away_from))
        gaps = (self.gap + _GAPS[:, None, None]) * per_point
        units = _DIRECTIONS / np.hypot(*_DIRECTIONS.T)[:, None]
        margin = (0.5 if self.get_bbox_patch() is None else 4) * per_point
        self.placed = []
        for anchor, outward, text in zip(anchors, outwards, self.texts, strict=True):
            if not (text and frame.padded(1).contains(*anchor)):
                continue
            stamp.set_text(text)
            half = np.array(Text.get_window_extent(stamp, renderer).size) / 2 + margin
            order = np.argsort(-units @ outward, kind="stable")
            steps = gaps * units[order] + _DIRECTIONS[order] * half
            middles = anchor + steps.reshape(-1, 2)
            boxes = np.hstack([middles - half, middles + half])
            outside = 4 * half.prod() - shared_area(boxes, np.array([frame.extents]))
            detour = 0.2 * per_point**2 * _GAPS.repeat(len(units))
            best = int(np.round(shared_area(boxes, taken) + 3 * outside + detour, 1).argmin())
            self.placed.append((text, boxes[best], anchor if best >= len(units) else None))
            taken = np.vstack([taken, boxes[best]])
        return taken

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the labels where `arrange_labels` put them."""
        if not self.get_visible():
            return
        stamp = self._stamp()
        renderer.open_group("labels", self.get_gid())
        for text, box, start in self.placed:
            if start is not None:
                ends = np.array([start, np.clip(start, box[:2], box[2:])])
                leader = Line2D(*ends.T, linewidth=0.5, color=self.get_color(), alpha=0.6)
                leader.set_figure(self.figure)
                leader.draw(renderer)
            stamp.set(text=text, position=(box[:2] + box[2:]) / 2)
            Text.draw(stamp, renderer)
        renderer.close_group("labels")
        self.stale = False

    def get_window_extent(self, renderer: RendererBase | None = None, dpi: Any = None) -> Bbox:
        """Return the box around the labels as last drawn, in pixels."""
        boxes = [Bbox.from_extents(*box) for _, box, _ in self.placed]
        return Bbox.union(boxes) if boxes else Bbox.null()

    def get_tightbbox(self, renderer: RendererBase | None = None) -> None:
        """Return None: labels stay inside the axes, and take no room from the layout."""


def shared_area(boxes: Floats, others: Floats) -> Floats:
    """Return the area that each box shares with all the others."""
    low = np.maximum(boxes[:, None, :2], others[:, :2])
    high = np.minimum(boxes[:, None, 2:], others[:, 2:])
    return np.maximum(high - low, 0).prod(axis=2).sum(axis=1)


def arrange_labels(artists: Sequence[Artist], renderer: RendererBase) -> None:
    """Place the labels among `artists` clear of the marks, the legend and each other."""
    shown = [a for a in artists if isinstance(a, PointLabels) and a.get_visible() and a.texts]
    if not shown:
        return
    taken = np.vstack([occupied(artist, renderer) for artist in artists if artist.get_visible()])
    legend = shown[0].axes and shown[0].axes.get_legend()
    if legend and legend.get_visible():
        taken = np.vstack([taken, legend.get_window_extent(renderer).extents])
    for labels in shown:
        taken = labels.place(renderer, taken)


def occupied(artist: Artist, renderer: RendererBase) -> Floats:
    """Return boxes over an artist's markers, its labelled points, or its text on a centre."""
    if hasattr(artist, "boxes_on_centers"):
        return artist.boxes_on_centers()
    if isinstance(artist, PointLabels):
        named = artist.points[np.array([*map(bool, artist.texts)], dtype=bool)]
        points, size = np.vstack([named, artist.avoid]), 4.0
    elif isinstance(artist, Line2D) and _is_few_markers(artist):
        points, size = np.asarray(artist.get_xydata()), artist.get_markersize()
    else:
        return np.empty((0, 4))
    middles = artist.get_transform().transform(points) if len(points) else points
    reach = np.asarray(renderer.points_to_pixels(size / 2))
    return np.nan_to_num(np.hstack([middles - reach, middles + reach]))


def _is_few_markers(line: Line2D) -> bool:
    return line.get_linestyle() == "None" and len(np.asarray(line.get_xydata())) <= _MOST_MARKS


def labels(
    points: ArrayLike,
    texts: Sequence[str],
    away_from: ArrayLike,
    gap: float = 3.5,
    avoid: Sequence[BaseGeometry] = (),
) -> StyledArtist:
    """Return labels in a deep shade of the group's colour, haloed against what lies under them."""
    artist = PointLabels(points, texts, away_from, gap)
    if avoid:
        along = np.linspace(0, 1, 60)[:, None]
        places = shapely.line_interpolate_point(avoid, along, normalized=True)
        artist.avoid = shapely.get_coordinates(places)
    return StyledArtist(
        artist, Layer.TEXT, {"color": Ink(contrast=0.4), "halo": Ink("background", 0.75)}
    )
