"""The name of a group, on its shape or at the end of a leader."""

import math
from typing import Any, cast

import numpy as np
import shapely
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from ..._core.checks import is_number
from ..._core.types import Floats, Options
from .._base.colors import Ink
from .._base.paths import joined
from .._base.styled import Layer, StyledArtist
from .boxes import NO_BOXES, boxes_around, grown
from .glyphs import MIDDLE, Line, find_face, typeset
from .grid import Ground
from .leader import Leader
from .page import Page
from .placement import Placement, Request, TagPosition
from .shape_text import ShapeText
from .tag_options import COST_OF_DOUBT
from .tag_placer import Layout, place_tags
from .wrapping import wrap_evenly
from .writing import Writing

# In font sizes: the distance between the lines of a tag that is drawn as outlines.
_LINE_SPACING = 1.15
# The side of a text's middle on which each alignment lies. Any other is in the middle.
_SIDES = {"left": -1, "right": 1, "bottom": -1, "baseline": -1, "top": 1}
# In font sizes: the width and the height that a tag's box has beyond its letters.
_PADDING = np.array([0.25, 0.22])
_PADDING_OF_BBOX = 0.9
_PADDING_OF_OUTLINES = 0.3
# In font sizes: a line or a point this far inside a tag's box touches its letters.
_LETTER_INSET = 0.15
# In points. Bold tags need a wider halo than labels do.
_WIDE_HALO = 2.6
# In points: other text keeps this far from a leader, and from a tag that marks a centre.
_CLEARANCE = 1.0

# Tags of the default size shrink until they cover at most this share of the page,
_MOST_COVER = 0.09
# but not below this share of their size.
_LEAST_SCALE = 0.7
# If a tag then finds no place, all shrink further, by one of these factors after another.
_SQUEEZES = (1.0, 0.85, 0.7)
# In points. Smaller type cannot be read in print.
_SMALLEST_SIZE = 5.0
# Tags that cover more of the page than this leave no room for their leaders, so only the smallest
# type is tried.
_FULL = 0.26
# On a crowded page, more tags than this, with more shapes than this on one spot, need the smallest
# type too. To skip the larger sizes halves the time of the tracks in benchmarks/bench_everyday.py.
_MANY_TAGS = 35
_DEEP_PILE = 15
# A tag is wrapped if it is wider than this share of the page,
_WIDEST = 0.45
# but its lines may always be this many font sizes long.
_SHORTEST_LINE = 6


class Tag(ShapeText):
    """A group's name, placed as `position` says. A position or an alignment pins it.

    With a `position` of None it keeps its size, and may overhang its shape to need no leader.
    Tags of greater `relevance` have the first choice. One that is `outlined` is drawn as glyph
    outlines, which come in any weight; the others are text, which can be edited in a PDF.
    """

    _overruled = ("rotation_mode", "wrap")

    # What the layout has made of it: its place if any, and there its text as wrapped and its size.
    _place: Placement | None = None
    _wrapped: str
    _size: float
    _needs_halo = False
    # Whether it has no place though its shape is in view.
    _is_left_out = False
    # Whether it stands on a shape where it is not plain that it names that one.
    _is_in_doubt = False

    def __init__(
        self,
        drawing: Any,
        text: str,
        position: TagPosition | None,
        *,
        relevance: float = 0.0,
        outlined: bool = False,
        **kwargs: Any,
    ) -> None:
        super().__init__(drawing, text=text, ha="center", va="center", ma="center", **kwargs)
        self._placing = position  # `get_position` is the text's own: its x and y
        self._relevance = relevance
        self._outlined = outlined
        self._spacing = _LINE_SPACING
        self._side = 0  # with which the lines are aligned, as in `_SIDES`
        self._default_size = self.get_fontsize()
        self.leader = Leader(self, on_center=position == "center")
        if position is not None:
            self._halo_width = _WIDE_HALO

    @property
    def shown(self) -> bool:
        """Whether the tag is written in the present view."""
        if self._drawing.figure is None:
            return False
        self._refresh()
        return self._place is not None

    @property
    def is_cramped(self) -> bool:
        """Whether the tag is on a shape that it should keep off, for lack of room around them."""
        return self._placing != "center" and self.shown and self._is_in_doubt

    @property
    def stands_outside(self) -> bool:
        """Whether a leader joins the tag to the outline of its shape."""
        return self._placing != "center" and self.shown and self.leader.is_drawn

    # `_glyphs` needs these two properties, and `Text` has no getters for them.

    def set_linespacing(self, spacing: Any) -> None:
        """Set the distance between lines, in font sizes."""
        super().set_linespacing(spacing)
        self._spacing = spacing if is_number(spacing) else _LINE_SPACING

    def set_multialignment(self, align: Any) -> None:
        """Set how the lines are aligned with each other."""
        super().set_multialignment(align)
        self._side = _SIDES.get(align, 0)

    def _is_level(self) -> bool:
        return not self.get_rotation()

    # Layout

    def _reserved(self, page: Page) -> Floats:
        # Labels are placed before tags, and must not take the centre from a tag that is its mark.
        if self._placing != "center" or self._is_pinned():
            return NO_BOXES
        return boxes_around(self._center(page)[None], self._half_box(self.get_text()) + _CLEARANCE)

    def _state(self, page: Page) -> tuple:
        look = self.get_rotation(), self.get_parse_math(), self.get_bbox_patch() is None
        return *super()._state(page), look, self._alignment(), self._spacing, self._side

    def _alignment(self) -> tuple[int, int]:
        """Return the sides of the text, across and up, that are at its position."""
        across, up = self.get_horizontalalignment(), self.get_verticalalignment()
        return _SIDES.get(across, 0), _SIDES.get(up, 0)

    def _center(self, page: Page) -> Floats:
        return page.locate([self._drawing.stats.center], self.get_transform())[0]

    def _is_pinned(self) -> bool:
        moved = tuple(self.get_position()) != self._drawing.stats.center
        return moved or any(self._alignment())

    def _request(self, page: Page, half: Floats, scale: float, squeeze: float) -> Request:
        """Size and wrap the type, and return what the placer must know of it.

        `half` is half the size of the tag's box in full type on one line. The type shrinks by
        `squeeze`, and also by `scale` unless the user has set its size.
        """
        self._wrapped = self.get_text()
        self._size = full = float(self.get_fontsize())
        if self._placing is not None:
            scale = squeeze * (scale if full == self._default_size else 1)
            self._size = max(scale * full, min(full, _SMALLEST_SIZE))
        half = half * (self._size / full)
        lines = math.ceil(2 * half[0] / max(_WIDEST * page.size[0], _SHORTEST_LINE * self._size))
        if self._placing is not None and lines > 1 and "\n" not in self._wrapped:
            self._wrapped = wrap_evenly(self._wrapped, lines)
            half = self._half_box(self._wrapped) * (self._size / full)
        pin = None
        if self._is_pinned():
            (anchor,) = page.locate([self.get_unitless_position()], self.get_transform())
            pin = anchor - half * self._alignment()
        shape = page.shape(self._drawing)
        center = self._center(page)
        marks_center = self._placing == "center" and bool(page.shows(center))
        return Request(half, shape, center, self._placing, marks_center, self._relevance, pin)

    def _half_box(self, text: str) -> Floats:
        """Return half the size of the box that `text` needs in full type, in points."""
        size = float(self.get_fontsize())
        if self._outlined:
            widths = [line.width for line in self._typeset(text)]
            height = _LINE_SPACING + self._spacing * (len(widths) - 1)
            block = Bbox.from_bounds(0, 0, max(widths, default=0) + _PADDING_OF_OUTLINES, height)
            return size / 2 * np.array(block.rotated(math.radians(self.get_rotation())).size)
        padding = _PADDING if self.get_bbox_patch() is None else _PADDING_OF_BBOX
        return self._half_size(text) + size * padding / 2

    def _typeset(self, text: str) -> list[Line]:
        face = find_face(self.get_fontproperties())
        return [line for row in text.splitlines() if (line := typeset(row, face))]

    def _take_place(self, request: Request, place: Placement, ground: Ground) -> None:
        """Keep the place that the placer has chosen, and set the leader and the halo for it."""
        self._place = place
        start, end = place.leader
        along_leader = np.linspace(start, end, math.ceil(math.dist(start, end)))
        self._taken = np.vstack([place.box, boxes_around(along_leader, _CLEARANCE)])
        # With the centre out of view, the leader ends on the outline, where a dot would mislead.
        is_marked = self._placing != "center" or request.marks_center
        if len(along_leader):
            self.leader.follow(place.leader, is_marked)
        letters = grown(place.box[None], -_LETTER_INSET * self._size)
        self._needs_halo = bool(ground.ink.mean_in(letters).any())
        is_on_shapes = ground.covered.mean_in(letters).any()
        self._is_in_doubt = bool(place.cost >= COST_OF_DOUBT and is_on_shapes)

    def _glyphs(self) -> Path:
        if self._place is None:
            return joined([])
        lines = self._typeset(self._wrapped)
        widest = max((line.width for line in lines), default=0)
        rows = []
        for row, line in enumerate(lines):
            # Where the line starts, in ems from the middle of the tag.
            left = (self._side * (widest - line.width) - line.width) / 2
            baseline = ((len(lines) - 1) / 2 - row) * self._spacing - MIDDLE
            to_page = Affine2D().translate(left, baseline).scale(self._size)
            to_page.rotate_deg(self.get_rotation()).translate(*self._place.middle)
            rows.append(line.path.transformed(to_page))
        return joined(rows)

    # Drawing

    def _as_placed(self, place: Placement) -> "Tag":
        """Return a copy with the words, size and position that the layout has chosen."""
        written = self._copy_on_page()
        written.set_fontproperties(self.get_fontproperties())  # a copy, for a size of its own
        written.set(text=self._wrapped, fontsize=self._size, position=place.middle)
        written.set(ha="center", va="center")
        return written

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the tag where the layout has put it."""
        if self._outlined:
            super().draw(renderer)
            return
        if self._place is not None:
            Writing.draw(self._as_placed(self._place), renderer)
        self.stale = False

    def get_window_extent(
        self, renderer: RendererBase | None = None, dpi: float | None = None
    ) -> Bbox:
        """Return the box around the text, without its leader, in pixels."""
        if self._outlined or dpi is not None or not self.shown or self._place is None:
            return super().get_window_extent(renderer, dpi)
        return Text.get_window_extent(self._as_placed(self._place), renderer)


def tag_part(tag: Tag, style: Options | None) -> StyledArtist:
    """Return a tag in a deep shade of the group's colour, or in just the colour of its `style`."""
    ink = Ink() if {"color", "c"} & set(style or ()) else Ink(contrast=0.35, least_contrast=0.58)
    return StyledArtist(tag, Layer.TEXT, {"color": ink, "halo_color": Ink("background", 0.85)})


def leader_part(tag: StyledArtist) -> StyledArtist:
    """Return the leader of a tag that has been styled, in the same colour."""
    leader = cast(Tag, tag.artist).leader
    style = {name: own for name, own in tag.style.items() if name in ("color", "alpha", "zorder")}
    leader.set_zorder(tag.artist.get_zorder())
    return StyledArtist(
        leader, Layer.TEXT, {"color": tag.inks["color"]}, in_data=False, style=style
    )


def lay_out_tags(page: Page, drawings: list[Any]) -> None:
    """Place all tags, off other text and the shapes of the `drawings`."""
    view = shapely.box(*page.box)
    shapes = {}
    for tag in page.texts(Tag):
        tag._place = None
        tag._taken = NO_BOXES
        tag._is_left_out = False
        tag.leader.set_data([], [])
        shape = page.shape(tag._drawing)
        has_words = tag.get_visible() and tag.get_text().strip()
        if has_words and (tag._is_pinned() or view.intersects(shape)):
            shapes[tag] = shape
    if not shapes:
        return
    tags = sorted(shapes, key=lambda t: (-t._relevance, -round(shapes[t].area, 3), t.get_text()))
    # A tag that marks a centre leaves a dot there if it has to stand aside.
    dots = np.reshape([tag._center(page) for tag in tags if tag._placing == "center"], (-1, 2))
    ground = Ground(page, map(page.shape, drawings), dots[page.shows(dots)])
    requests, layout = _in_largest_type(tags, ground)
    for tag, request in zip(tags, requests, strict=True):
        if request in layout:
            tag._take_place(request, layout[request], ground)
        else:
            tag._is_left_out = request.pin is None
    page.claim(*(tag._taken for tag in tags))


def _in_largest_type(tags: list[Tag], ground: Ground) -> tuple[list[Request], Layout]:
    """Return the tags' requests and places, in the largest type that leaves none out."""
    page = ground.page
    halves = {tag: tag._half_box(tag.get_text()) for tag in tags}
    cover = sum(4 * half.prod() for half in halves.values()) / page.size.prod()
    scale = float(np.clip(round(math.sqrt(_MOST_COVER / (cover or 1)), 1), _LEAST_SCALE, 1))
    is_piled = len(tags) > _MANY_TAGS and ground.layers.values.max() > _DEEP_PILE
    is_crowded = cover * scale**2 > _FULL or (is_piled and scale == _LEAST_SCALE)
    # Tags without a position keep their size, so a second try would change nothing for them.
    has_choice = any(tag._placing for tag in tags) and not is_crowded
    for squeeze in _SQUEEZES if has_choice else _SQUEEZES[-1:]:
        requests = [tag._request(page, half, scale, squeeze) for tag, half in halves.items()]
        layout = place_tags(ground, requests)
        if all(request in layout for request in requests if request.pin is None):
            break
    return requests, layout
