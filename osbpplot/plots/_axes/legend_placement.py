"""Where a legend goes: in a free corner, or else outside, where it leaves the axes largest.

The constants were chosen by eye, on figures 3.3 to 6.4 inches wide. Pairs are (width, height).
"""

from collections.abc import Iterator
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend

from ..._core.types import Floats, Keywords
from ...artists._text.page import Page
from .layout import Layout, has_engine, sharing, twins_of
from .legend_draft import Draft

# The sizes of type that are tried: a share of the usual size, and the points at which it stops
# shrinking. Journals' figures have type of 7 points, so the last size is a last resort.
_TYPE_STEPS = ((1, 7), (0.85, 7), (0.7, 7), (0.55, 5))
# Type shrinks while the axes would keep less than this share of its area.
_ENOUGH_AREA = 0.72
# The type of a key, and small type, shrinks only if it would keep less than this.
_BEARABLE_AREA = 0.5
# In inches. A panel narrower than this, such as one column of a journal, has no width to spare.
_NARROW = 4.0
# The share of its column that a narrow panel keeps.
_NARROW_KEEPS = 0.7
# The share of the axes' width at which labels wrap: inside or beside the axes, and above it.
_LABEL_WIDTH = 0.36
_LABEL_WIDTH_ABOVE = 0.85
# The mean width of a character, in font sizes.
_CHARACTER_WIDTH = 0.56
# Lines are never wrapped to fewer characters than this.
_SHORTEST_LINE = 14
# With no larger a share for the main panel, the corner between the margins can hold the legend.
_RATIO_WITH_CORNER = 0.75
# The room that a legend inside the axes needs around it, in points.
_CLEARANCE = 10
# The most that a legend inside the axes may cover of their width or height.
_MOST_COVERED = 0.8
# The room for the name of the z axis, as a share of the width of 3-D axes.
_Z_LABEL_WIDTH = 0.1
# A key needs more, as it makes the axes narrower and reaches down to that name.
_Z_LABEL_WIDTH_WITH_KEY = 0.25
# In font sizes: the blank between the frame and a key, or any legend beside it.
_GAP_BESIDE = 0.7
# In heights of the corner. A legend that rose further would leave a wide blank above the panels.
_HIGHEST_RISE = 0.65
# In heights of the axes. A legend beside it may reach below it, where the tick labels are.
_TALLEST_BESIDE = 1.1
# In widths of the axes. A legend above a narrow panel may reach to the left, over the labels of y.
_WIDEST_ABOVE_NARROW = 1.17
# In font sizes: the blank that it leaves at the edge of the figure.
_EDGE_GAP = 1.5
_COMPACT: Keywords = {"handlelength": 1.7, "handletextpad": 0.5, "labelspacing": 0.4}
# The many rows of a key must be set close in a narrow panel.
_TIGHT: Keywords = {"handlelength": 2, "handleheight": 0.7, "labelspacing": 0.15}
_OUTSIDE = {
    "frameon": False,
    "alignment": "left",
    "columnspacing": 1.1,
    "borderaxespad": 0.2,
    "borderpad": 0.2,
}


class _Place(NamedTuple):
    """The arguments that put a legend outside the axes, and its `Layout.needs` there."""

    placement: Keywords
    needs: Floats
    fits: bool


def keep_clear(ax: Axes, draft: Draft) -> Legend:
    """Return a legend that covers no data, where that can be done. Limits are never changed."""
    looks = _looks(ax, draft)
    has_place = {"loc", "bbox_to_anchor"} & draft.legend_kws.keys()
    if has_place or mpl.rcParams["legend.loc"] not in ("best", 0):
        return draft.build(ax.legend, **looks[0] if draft.has_key else {})
    twins = twins_of(ax)
    shares_x, shares_y = (any(other not in twins for other in group) for group in sharing(ax))
    # Panels that share both axes must all shrink to stay in line. That is worth it only for a key,
    # or for another large legend if a layout engine does it.
    in_grid = shares_x and shares_y
    if in_grid and not (draft.has_key or (draft.has_sections and has_engine(ax))):
        return draft.build(ax.legend, **looks[1] if draft.has_sections else {})

    # Replacing an earlier legend gives its room back, so the axes is measured only after that.
    ax.legend([], [])
    layout = Layout.find(ax)
    if layout:
        layout.apply()
    else:
        ax.apply_aspect()

    if ax.name != "3d" and not (layout and layout.ratio <= _RATIO_WITH_CORNER):
        page = Page(ax)
        for look in looks[:1] if draft.has_key else ({}, looks[1]):
            wrap = _characters(_LABEL_WIDTH * page.size[0] / 72, looks[0]["fontsize"])
            if _has_free_corner(page, 72 * draft.size(wrap=wrap, **look)):
                return draft.build(ax.legend, wrap=wrap, **look)

    layout = Layout.of(ax)
    # Panels that share an axis must stay in line with each other, and a twin has labels beside it.
    beside = not (shares_x or twins)
    # Sections read best in one column, unless width is scarce, as it can be beside a map. Above
    # margins, or the blank that a cube leaves, a legend would stand far from what it explains.
    prefers_side = (draft.has_sections or layout.panels) and ax.get_aspect() == "auto"
    only_side = shares_y or ax.name == "3d" or (prefers_side and not is_narrow(ax))
    above = not (beside and only_side)
    best = _best_place(layout, draft, looks, beside, above)
    legend = draft.build(ax.legend, **best.placement)
    if ax.name == "3d" and best.needs[0] and ax.get_anchor() == "C":
        ax.set_anchor("E")  # or layout engines count on room that the square cube leaves unused
    # The size was only an estimate until now.
    inches = np.divide(legend.get_window_extent().size, ax.figure.dpi)
    wider, taller = inches - draft.size(**best.placement)
    error = np.array([wider, taller, taller])
    needs = np.where(best.needs, np.maximum(best.needs + error, 0), 0)
    neighbours = sharing(ax)[1] if in_grid and not has_engine(ax) else []
    for panel in (ax, *neighbours):
        if panel.get_subplotspec() is not None or panel is ax:  # margins follow their main panel
            Layout.of(panel).reserve(legend, needs)
    return legend


def _looks(ax: Axes, draft: Draft) -> list[Keywords]:
    """Return the type and the spacing that a legend may have, from the largest to the smallest.

    The first look of a key depends only on the panel's width, so that figures of one size match.
    """
    usual = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points()
    sizes = [max(share * usual, min(usual, least)) for share, least in _TYPE_STEPS]
    spacing = _COMPACT
    if draft.has_key:
        sizes = sizes[2:] if is_narrow(ax) else sizes[1:]
        spacing = _TIGHT if is_narrow(ax) else {"borderaxespad": _GAP_BESIDE}
    return [spacing | {"fontsize": size, "title_fontsize": size} for size in sizes]


def _best_place(
    layout: Layout, draft: Draft, looks: list[Keywords], beside: bool, above: bool
) -> _Place:
    """Return the place that leaves the axes largest, in the first look that leaves enough."""
    ax = layout.main
    # A layout engine shrinks all panels alike, so room that another panel has taken costs nothing.
    layouts = [Layout.find(other) for other in ax.figure.axes if has_engine(ax)]
    free = np.max([np.zeros(3), *(other.needs() for other in layouts if other)], axis=0)
    # A narrow panel, or one with margins, is too small to give any room for the largest type.
    for_largest = 1 if layout.panels or is_narrow(ax) else _ENOUGH_AREA
    least_areas = [] if draft.has_key else [for_largest, _ENOUGH_AREA]
    least_areas += [_BEARABLE_AREA] * len(looks)

    def area_left(place: _Place) -> float:
        return place.fits * _area_left(layout, np.maximum(place.needs - free, 0))

    for look, least in zip(looks, least_areas, strict=False):
        places = list(_places(layout, draft, look, beside, above))
        best = max(places, key=area_left)
        if area_left(best) >= least:
            break
    # What fits nowhere gets the last place tried, which has the smallest type and the most room.
    return best if area_left(best) else places[-1]


def _places(
    layout: Layout, draft: Draft, look: Keywords, beside: bool, above: bool
) -> Iterator[_Place]:
    """Yield the places for a legend of this look: the corner, beside the axes and above it."""
    ax = layout.main
    top, _, corner = layout.panels or (ax, ax, ax)
    width, height = layout.cell().size / layout.per_inch()
    em = look["fontsize"] / 72

    def measure(placement: Keywords) -> Floats:
        return draft.size(**placement) + placement["borderaxespad"] * em

    def at(panel: Axes, loc: str, *anchor: float, share: float = _LABEL_WIDTH) -> Keywords:
        place = {"loc": loc, "bbox_to_anchor": anchor, "bbox_transform": panel.transAxes}
        return _OUTSIDE | look | place | {"wrap": _characters(share * width, look["fontsize"])}

    if corner is not ax:
        placement = at(corner, "lower left", 0, 0)
        # The panels shrink until the corner and the room beyond it together are large enough.
        room = np.divide(corner.bbox.size, ax.figure.dpi)
        needs = np.maximum(measure(placement) - room, 0) / layout.ratio
        # The legend rises beside the titles, and does not lift them.
        yield _Place(placement, np.append(needs, 0), needs[1] < _HIGHEST_RISE * room[1])
    if beside:
        gap = 0.0
        if ax.name == "3d":
            gap = _Z_LABEL_WIDTH_WITH_KEY if draft.has_key else _Z_LABEL_WIDTH
        placement = at(corner, "upper left", 1 + gap, 1) | {"borderaxespad": _GAP_BESIDE}
        tallest = _TALLEST_BESIDE * height
        placement["ncols"] = draft.columns(width, tallest, **placement)
        extent = measure(placement)
        needs = np.array([extent[0] + gap * width, 0, 0])
        yield _Place(placement, needs, extent[1] <= tallest + em)
    if above:
        placement = at(top, "lower left", 0, 1, share=_LABEL_WIDTH_ABOVE)
        span = width
        if is_narrow(ax):
            to_figure_edge = layout.cell().x1 / layout.per_inch()[0]
            span = min(_WIDEST_ABOVE_NARROW * width, to_figure_edge - _EDGE_GAP * em)
        placement["ncols"] = draft.columns(span, **placement)
        extent = measure(placement)
        # A panel of fixed shape stands in the middle of its cell, and narrows as it gets lower.
        drawn_width = ax.bbox.width / ax.figure.dpi * (1 - extent[1] / height)
        if ax.get_aspect() != "auto" and extent[0] > drawn_width:
            placement |= at(top, "lower center", 0.5, 1, share=_LABEL_WIDTH_ABOVE)
        elif span > width and extent[0] > width + em:
            placement |= at(corner, "lower right", 1, 1, share=_LABEL_WIDTH_ABOVE)
        yield _Place(placement, extent[1] * np.array([0, 1, 1]), extent[0] <= span + em)


def _characters(inches: float, size: float) -> int:
    """Return about how many characters of a font size fit into a width."""
    return max(int(72 * inches / (_CHARACTER_WIDTH * size)), _SHORTEST_LINE)


def is_narrow(ax: Axes) -> bool:
    """Say whether a panel has no width to spare for a legend."""
    return _column_width(ax) < _NARROW


def _column_width(ax: Axes) -> float:
    """Return the inches of the figure's width that fall to a panel with its labels."""
    grid = ax.get_gridspec()
    return ax.figure.bbox.width / ax.figure.dpi / (grid.ncols if grid else 1)


def _area_left(layout: Layout, needs: Floats) -> float:
    """Return the share of its area that the main panel keeps, or 0 if it would be too narrow."""
    ax = layout.main
    cell = layout.cell()
    whole = cell.size / layout.per_inch()
    left = np.maximum(whole - (needs[:2] if has_engine(ax) else layout.taken(needs, cell)), 0)
    if is_narrow(ax) and left[0] < min(_NARROW_KEEPS * _column_width(ax), whole[0]):
        return 0
    if ax.get_aspect() == "auto" and ax.get_box_aspect() is None and ax.name != "3d":
        return float((left / whole).prod())
    # A panel of fixed shape shrinks along both sides, by as much as the tighter one requires.
    shape = np.array(ax.bbox.size)
    return float((left / shape).min() / (whole / shape).min()) ** 2


def _has_free_corner(page: Page, size: Floats) -> bool:
    """Say whether some corner of the axes is blank over a legend's size in points."""
    room = size + _CLEARANCE
    if (room >= _MOST_COVERED * page.size).any():
        return False
    starts = (corner * (page.size - room) for corner in np.ndindex(2, 2))
    return any(page.is_blank([*start, *(start + room)]) for start in starts)
