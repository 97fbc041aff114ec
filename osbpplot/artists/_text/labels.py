"""Labels beside points, placed at each draw so that they keep out of each other's way."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .._base.colors import Ink
from .._base.styled import Layer, StyledArtist
from .boxes import boxes_around, contain, grown, shared_area
from .page import Page
from .writing import Writing

# The sides of its point on which a label may stand. Of two that are equally good, the first wins.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_UNIT_SIDES = _SIDES / np.hypot(*_SIDES.T)[:, None]
# How much farther than usual a label may stand from its point, in points; a line then leads to it.
_DETOURS = np.array([0.0, 10.0, 22.0, 38.0])
# A place costs the area that the label hides there, in square points. Each point of detour adds
# so little that a label rather moves away than covers anything.
_COST_OF_DETOUR = 0.2
# Area outside the axes counts this many times, since the label may be cut off there.
_COST_OUTSIDE = 3
# In points: the room that is kept around a label, without and with a `bbox`.
_MARGIN = 0.5
_MARGIN_OF_BBOX = 4.0
# In points: the room that is kept around a labelled point, about the radius of its marker.
_POINT_RADIUS = 2.0
# A line that labels must avoid is stood in for by this many points along it.
_SAMPLES_OF_LINE = 60


class Label(NamedTuple):
    """A placed label: its text, its box, and the point that a line joins it to, if any."""

    text: str
    box: Floats
    start: Floats | None


class PointLabels(Writing):
    """Labels in one style, each beside a point of its own.

    Labels stand `gap` points away, prefer the side that faces away from `away_from` (one place,
    or one for each), and stay inside the axes. They are never left out: where there is no free
    place, a label takes the least crowded one.
    """

    # The properties that the layout decides. To give one is warned of.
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
        self.avoid: Floats = np.empty((0, 2))  # points along lines that no label should cover
        self._labels: list[Label] = []  # those in view, on the page

    @property
    def placed(self) -> list[Label]:
        """The labels in view as they were last laid out, in pixels."""
        if not self._labels:
            return []
        to_pixels = Page(self).to_pixels().transform
        return [
            Label(
                text,
                to_pixels(box.reshape(2, 2)).ravel(),
                start if start is None else to_pixels(start),
            )
            for text, box, start in self._labels
        ]

    # Layout

    def _reserved(self, page: Page) -> Floats:
        named = self.points[[bool(text) for text in self.texts]]
        places = page.locate(np.vstack([named, self.avoid]), self.get_transform())
        return boxes_around(places, _POINT_RADIUS)

    def _find_places(self, page: Page, obstacles: Floats) -> list[Label]:
        """Give each label in turn the place where it hides least of the obstacles."""
        anchors = page.locate(self.points, self.get_transform())
        outwards = anchors - page.locate(self.away_from, self.get_transform())
        margin = _MARGIN if self.get_bbox_patch() is None else _MARGIN_OF_BBOX
        # A point on the very edge of the axes is in view, whichever way it is rounded.
        in_view = contain(grown(page.box, 1 / page.pixels_per_point), anchors)
        detours = _DETOURS.repeat(len(_SIDES))
        placed = []
        for anchor, outward, text, shown in zip(
            anchors, outwards, self.texts, in_view, strict=True
        ):
            if not (text and shown):
                continue
            half = self._half_size(text) + margin
            # The candidates are every side at every detour, with the outward sides first.
            order = np.argsort(-_UNIT_SIDES @ outward, kind="stable")
            steps = (self.gap + _DETOURS[:, None, None]) * _UNIT_SIDES[order] + _SIDES[order] * half
            boxes = boxes_around(anchor + steps.reshape(-1, 2), half)
            costs = hidden_area(boxes, obstacles, page) + _COST_OF_DETOUR * detours
            best = costs.round(1).argmin()
            placed.append(Label(text, boxes[best], anchor if detours[best] else None))
            obstacles = np.vstack([obstacles, boxes[best]])
        return placed

    # Drawing

    def _is_clipped_by_axes(self) -> bool:
        """Say whether the clipping is that of the axes, and not one that the user has set."""
        if self.axes is None:
            return False
        box = self.get_clip_box()
        by_frame = self.get_clip_path() is None and box and np.allclose(box, self.axes.bbox)
        return bool(by_frame or self.axes.name != "rectilinear")

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the labels where the layout has put them."""
        if not self.get_visible():
            return
        written = self._copy_on_page()
        written.set_gid(None)  # the group has it
        # A label that has found no room inside the axes must not be cut off at their edge.
        if self._is_clipped_by_axes():
            written.set_clip_on(False)
        renderer.open_group("labels", self.get_gid())
        for text, box, start in self._labels:
            if start is not None:
                # The line ends at the nearest point of the label's box.
                ends = np.array([start, np.clip(start, box[:2], box[2:])])
                leader = Line2D(*ends.T, linewidth=0.5, color=self.get_color(), alpha=0.6)
                leader.set(figure=self.figure, transform=written.get_transform())
                leader.draw(renderer)
            written.set(text=text, position=(box[:2] + box[2:]) / 2)
            Writing.draw(written, renderer)
        renderer.close_group("labels")
        self.stale = False

    def get_window_extent(self, renderer: RendererBase | None = None, dpi: Any = None) -> Bbox:
        """Return the box around the labels as last drawn, in pixels."""
        boxes = [Bbox.from_extents(*label.box) for label in self.placed]
        return Bbox.union(boxes) if boxes else Bbox.null()


def lay_out_labels(page: Page) -> None:
    """Place all labels, off the markers and what other text has reserved."""
    if not (texts := page.texts(PointLabels)):
        return
    reserved = [text._reserved(page) for text in page.texts(Writing) if text.get_visible()]
    for text in texts:
        obstacles = np.vstack([page.marks, page.writing, *reserved])
        text._labels = text._find_places(page, obstacles) if text.get_visible() else []
        text._taken = np.reshape([label.box for label in text._labels], (-1, 4))
        page.claim(text._taken)


def hidden_area(boxes: Floats, obstacles: Floats, page: Page) -> Floats:
    """Return the area of the obstacles that each box hides, plus a cost for leaving the page."""
    outside = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1) - shared_area(boxes, page.box[None])
    return shared_area(boxes, obstacles) + _COST_OUTSIDE * outside


def labels(
    points: ArrayLike,
    texts: Sequence[str],
    away_from: ArrayLike,
    gap: float = 3.5,
    avoid: Sequence[BaseGeometry] = (),
) -> StyledArtist:
    """Return labels in a deep shade of the group's colour, which keep off the lines to `avoid`."""
    artist = PointLabels(points, texts, away_from, gap)
    if avoid:
        along = np.linspace(0, 1, _SAMPLES_OF_LINE)[:, None]
        places = shapely.line_interpolate_point(avoid, along, normalized=True)
        artist.avoid = shapely.get_coordinates(places)
    inks = {"color": Ink(contrast=0.4), "halo_color": Ink("background", 0.75)}
    return StyledArtist(artist, Layer.TEXT, inks)
