"""Where a legend goes: in a free corner, or else outside, where it leaves the axes largest.

The constants were chosen by eye, on figures 3.3 to 6.4 inches wide. Pairs are (width, height).
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend

from ..._core.types import Floats
from ...artists._text.page import Page
from .layout import Layout, has_engine, sharing, twins_of
from .legend_draft import Draft, is_of_key
from .margins import find_margins

# Type at this share of the usual size is barely seen to be smaller.
_SLIGHTLY_SMALLER = 0.85
# Smaller type than this is a last resort.
_SMALL = 0.7
_SMALLEST = 0.55
# The type shrinks while the axes would keep less than the first share of its area, and from
# small to smallest, in a narrow panel, below the second.
_ENOUGH_AREA = 0.75
_BEARABLE_AREA = 0.5
# In inches. A panel narrower than this, such as one column of a journal, has no width to spare.
_NARROW = 4.0
# The share of its column that a narrow panel keeps, and of its own width that a wider one keeps.
_NARROW_KEEPS = 0.7
_WIDE_KEEPS = 0.45
# In points. The type of journals' figures, down to which a narrow panel's legend shrinks freely.
_JOURNAL_TYPE = 8
# In inches: the blank between a legend and the edge of the figure.
_EDGE_GAP = 0.1
# The share of the axes' width at which labels wrap: inside or beside the axes, and above it.
_LABEL_WIDTH = 0.36
_LABEL_WIDTH_ABOVE = 0.85
# The mean width of a character, in font sizes.
_CHARACTER_WIDTH = 0.56
# Lines are never wrapped to fewer characters than this.
_SHORTEST_LINE = 14
# In characters: a title that is, with its note, no longer than the rows of a key.
_SHORT_TITLE = 12
# With no larger a share for the main panel, the corner between the margins can hold the legend.
_RATIO_WITH_CORNER = 0.75
# Under a key, a narrow panel's share rises from that to this, as its corner then holds nothing.
_RATIO_UNDER_KEY = 0.88
# The room that a legend inside the axes needs around it, in points.
_CLEARANCE = 10
# The most that a legend inside the axes may cover of their width or height.
_MOST_COVERED = 0.8
# The room for the name of the z axis, as a share of the width of 3-D axes.
_Z_LABEL_WIDTH = 0.1
# In font sizes: the blank between the many rows of a key, in a corner or above a narrow panel.
_TIGHT_ROWS = 0.2
# In font sizes: the room that a legend needs beyond its own size, for its gap to the axes.
_AXES_GAP = 0.3
# In font sizes: how far a legend may rise above the corner, beside a title on the top margin.
_TITLE_HEIGHT = 2
# In heights of the axes. A legend beside it may reach below it, where the tick labels are.
_TALLEST_BESIDE = 1.1
# A taller legend above the axes would leave it less than the least height that `Layout` keeps.
_TALLEST_ABOVE = 0.7
# In widths of the room above the axes. A legend may reach a little into the figure's border.
_WIDEST_ABOVE = 1.05
_COMPACT: dict[str, Any] = {"handlelength": 1.7, "handletextpad": 0.5, "labelspacing": 0.4}
_OUTSIDE = _COMPACT | {
    "frameon": False,
    "alignment": "left",
    "columnspacing": 1.1,
    "borderaxespad": 0.2,
    "borderpad": 0.2,
}


class _Place(NamedTuple):
    """The arguments that put a legend outside the axes, and the inches that it needs there."""

    placement: dict[str, Any]
    needs: Floats
    fits: bool
    is_above: bool = False


def keep_clear(ax: Axes, draft: Draft) -> Legend:
    """Return a legend that covers no data, where that can be done. Limits are never changed."""
    twins = twins_of(ax)
    shares_x, shares_y = (any(other not in twins for other in group) for group in sharing(ax))
    has_place = {"loc", "bbox_to_anchor"} & draft.legend_kws.keys()
    if has_place or mpl.rcParams["legend.loc"] not in ("best", 0):
        return draft.build(ax)
    size = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points()
    compact = _COMPACT | _font(_SLIGHTLY_SMALLER * size)
    # Panels that share both axes must all shrink to stay in line. That is worth it only for a key,
    # or for another large legend if a layout engine does it.
    has_key = any(is_of_key(row.handle) for row in draft.rows)
    in_grid = shares_x and shares_y
    if in_grid and not (has_key or (draft.has_sections and has_engine(ax))):
        return draft.build(ax, **compact if draft.has_sections else {})

    # Replacing an earlier legend gives its room back, so the axes is measured only after that.
    ax.legend([], [])
    layout = Layout.find(ax)
    if layout:
        layout.apply()
    else:
        ax.apply_aspect()

    if ax.name != "3d" and not (layout and layout.ratio <= _RATIO_WITH_CORNER):
        page = Page(ax)
        wrap = {"wrap": _characters(_LABEL_WIDTH * page.size[0] / 72, size)}
        for look in (wrap, wrap | compact):
            if _has_free_corner(page, 72 * draft.size(ax, **look)):
                return draft.build(ax, **look)

    layout = Layout.of(ax)
    # Panels that share an axis must stay in line with each other, and a twin has labels beside it.
    has_key_beside = any(legend in ax.artists for legend, _ in layout.reserved)
    beside = not (shares_x or twins or has_key_beside)
    best = _best_place(layout, draft, size, beside, above=not (shares_y and beside))
    if has_key and best.is_above and _is_narrow(layout) and layout.ratio == _RATIO_WITH_CORNER:
        layout.ratio = _RATIO_UNDER_KEY
    legend = draft.build(ax, **best.placement)
    if ax.name == "3d" and best.needs[0] and ax.get_anchor() == "C":
        ax.set_anchor("E")  # or layout engines count on room that the square cube leaves unused
    # The size was only an estimate until now.
    inches = np.divide(legend.get_window_extent().size, ax.figure.dpi)
    error = inches - draft.size(ax, **best.placement)
    needs = np.where(best.needs, np.maximum(best.needs + error, 0), 0)
    neighbours = sharing(ax)[1] if in_grid and not has_engine(ax) else []
    for panel in (ax, *neighbours):
        if panel.get_subplotspec() is not None or panel is ax:  # margins follow their main panel
            Layout.of(panel).reserve(legend, needs)
    return legend


def reserve_beside(ax: Axes, legend: Legend) -> None:
    """Take from the axes the width of a legend that stands to the right of it."""
    needed = (legend.get_window_extent().x1 - ax.bbox.x1) / ax.figure.dpi
    Layout.of(ax).reserve(legend, np.array([needed, 0]))


def _best_place(layout: Layout, draft: Draft, size: float, beside: bool, above: bool) -> _Place:
    """Return the place outside that best trades the size of the type against that of the axes."""
    ax = layout.main
    # A layout engine shrinks all panels alike, so room that another panel has taken costs nothing.
    layouts = [Layout.find(other) for other in ax.figure.axes if has_engine(ax)]
    free = np.max([np.zeros(2), *(other.needs() for other in layouts if other)], axis=0)
    # The type is as legible as is needed down to this share of its size.
    legible = min(_JOURNAL_TYPE / size, 1) if _is_narrow(layout) else 1
    bearable = _BEARABLE_AREA if _is_narrow(layout) else 0
    # Sections read best in one column beside the axes, unless width is scarce, as it is in a
    # narrow panel and can be beside a map.
    one_column = draft.has_sections and not _is_narrow(layout) and ax.get_aspect() == "auto"
    best = None
    best_merit = -math.inf
    for scale in (1, _SLIGHTLY_SMALLER, _SMALL, _SMALLEST):
        for place in _places(layout, draft, size * scale, beside, above):
            area = _area_left(layout, np.maximum(place.needs - free, 0))
            merit = area * math.sqrt(min(scale / legible, 1))
            if area == 1 and scale >= _SLIGHTLY_SMALLER:
                merit = 1  # slightly smaller type costs nothing if it leaves the axes as it was
            is_spread = place.is_above or place.placement.get("ncols", 1) > 1
            # Above a cube, a legend would stand far off, beyond the blank that the cube leaves.
            if (one_column and is_spread) or (ax.name == "3d" and place.is_above):
                merit /= 2
            if place.fits and merit > best_merit:
                best = place
                best_merit = merit
        # A narrow panel, or one with margins, is small already, so any loss is worth another try.
        enough = 1 if scale > legible or (layout.panels and scale == 1) else _ENOUGH_AREA
        if best_merit >= (bearable if scale == _SMALL else enough):
            break
    # What fits nowhere gets the last place tried, which has the smallest type and the most room.
    return best or place


def _places(
    layout: Layout, draft: Draft, size: float, beside: bool, above: bool
) -> Iterator[_Place]:
    """Yield the places for a legend in type of this size: the corner, beside and above."""
    ax = layout.main
    dpi = ax.figure.dpi
    top, _, corner = find_margins(ax) or (ax, ax, ax)
    width, height = layout.cell().size / layout.per_inch()
    em = size / 72

    def measure(placement: dict[str, Any]) -> Floats:
        return draft.size(ax, **placement) + _AXES_GAP * em

    def at(panel: Axes, loc: str, *anchor: float, share: float = _LABEL_WIDTH) -> dict[str, Any]:
        place = {"loc": loc, "bbox_to_anchor": anchor, "bbox_transform": panel.transAxes}
        return _OUTSIDE | _font(size) | place | {"wrap": _characters(share * width, size)}

    if corner is not ax:
        placement = at(corner, "lower left", 0, 0)
        # A key makes the legend tall, so a short title shares its line with the note.
        placement["flat_title"] = draft.has_sections and len(draft.title.label) <= _SHORT_TITLE
        if draft.has_sections:
            placement["labelspacing"] = _TIGHT_ROWS
        # The panels shrink until the corner and the room beyond it together are large enough.
        needs = np.maximum(measure(placement) - np.divide(corner.bbox.size, dpi), 0) / layout.ratio
        # Titles stand on the top margin, so the legend may rise two lines, or into the border.
        in_border = not has_engine(layout.main) and not layout.taken(needs, layout.cell())[1]
        low_enough = in_border or needs[1] < _TITLE_HEIGHT * em
        # With a key it may rise further, which lifts the titles, but by no more than the corner.
        may_lift = draft.has_sections and needs[1] < corner.bbox.height / dpi
        fits = (low_enough or may_lift) and _keeps_width(layout, needs)
        yield _Place(placement, needs * (1, not low_enough), fits)
    if beside:
        gap = _Z_LABEL_WIDTH if ax.name == "3d" else 0
        placement = at(corner, "upper left", 1 + gap, 1)
        placement["ncols"] = draft.columns_within(ax, height, **placement)
        extent = measure(placement)
        needs = np.array([extent[0] + gap * width, 0])
        fits = extent[1] <= _TALLEST_BESIDE * height and _keeps_width(layout, needs)
        yield _Place(placement, needs, fits)
    if above:
        width, span = _widths_above(layout)
        placement = at(top, "lower left", 0, 1, share=_LABEL_WIDTH_ABOVE)
        is_short = len(draft.title.label) <= _SHORT_TITLE
        placement["flat_title"] = _is_narrow(layout) and (is_short or not draft.has_sections)
        if _is_narrow(layout) and draft.has_sections:
            placement["labelspacing"] = _TIGHT_ROWS
        placement["ncols"] = draft.columns_across(ax, span, **placement)
        extent = measure(placement)
        if span > width and extent[0] > width + em:
            placement.update(
                loc="lower right", bbox_to_anchor=(1, 1), bbox_transform=corner.transAxes
            )
        fits = extent[0] <= _WIDEST_ABOVE * span and extent[1] < _TALLEST_ABOVE * height
        yield _Place(placement, extent * (0, 1), fits, is_above=True)


def _widths_above(layout: Layout) -> tuple[float, float]:
    """Return the inches across the panels, and those that a legend above them may span.

    Above a narrow panel it may reach to the left, over the labels of y.
    """
    ax = layout.main
    left, right = layout.cell().intervalx / layout.per_inch()[0]
    box = ax.yaxis.get_tightbbox() if _is_narrow(layout) and ax.name == "rectilinear" else None
    if box is None:
        return right - left, right - left
    labels = max(ax.bbox.x0 - box.x0, 0) / ax.figure.dpi
    if has_engine(layout.main):  # it has not run yet, and will fill the column with the panel
        span = _column_width(layout) - 2 * _EDGE_GAP
        return span - labels, span
    return right - left, right - max(left - labels, min(left, _EDGE_GAP))


def _font(size: float) -> dict[str, Any]:
    return {"fontsize": size, "title_fontsize": size}


def _characters(inches: float, size: float) -> int:
    """Return about how many characters of a font size fit into a width."""
    return max(int(72 * inches / (_CHARACTER_WIDTH * size)), _SHORTEST_LINE)


def _size_left(layout: Layout, needs: Floats) -> tuple[Floats, Floats]:
    """Return the inches that the panels have together without a legend, and with one."""
    cell = layout.cell()
    whole = cell.size / layout.per_inch()
    return whole, whole - (needs if has_engine(layout.main) else layout.taken(needs, cell))


def _keeps_width(layout: Layout, needs: Floats) -> bool:
    """Say whether the panels stay wide enough beside a legend that needs so many inches."""
    (whole, _), (left, _) = _size_left(layout, needs)
    if _is_narrow(layout):
        return left >= min(_NARROW_KEEPS * _column_width(layout), whole)
    return left >= _WIDE_KEEPS * whole


def _is_narrow(layout: Layout) -> bool:
    return _column_width(layout) < _NARROW


def _column_width(layout: Layout) -> float:
    """Return the inches of the figure's width that fall to a panel with its labels."""
    grid = layout.main.get_gridspec()
    return 1 / layout.per_inch()[0] / (grid.ncols if grid else 1)


def _area_left(layout: Layout, needs: Floats) -> float:
    """Return the share of its area that the main panel keeps."""
    whole, left = _size_left(layout, needs)
    ax = layout.main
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
