"""Where a legend goes: in a free corner, or else outside, where it leaves the axes largest.

The constants were chosen by eye, on figures 3.3 to 6.4 inches wide. Pairs are (width, height).
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from ..._core.types import Floats
from ...artists._text.page import Page
from .layout import Layout, sharing, twins_of
from .margins import find_margins

# Type at this share of the usual size is barely seen to be smaller.
_SLIGHTLY_SMALLER = 0.85
# Smaller type than this is only for a legend that fits nowhere otherwise.
_SMALL = 0.7
_SMALLEST = 0.55
# The type shrinks only while the axes would keep less than this share of its area.
_ENOUGH_AREA = 0.75
# In inches. A panel narrower than this, such as one column of a journal, has no width to spare.
_NARROW = 4.0
# The share of its column that a narrow panel keeps, and of its own width that a wider one keeps.
_NARROW_KEEPS = 0.7
_WIDE_KEEPS = 0.45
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
_Z_LABEL_WIDTH = 0.06
_COMPACT: dict[str, Any] = {"handlelength": 1.7, "handletextpad": 0.5, "labelspacing": 0.4}
_OUTSIDE = _COMPACT | {
    "frameon": False,
    "alignment": "left",
    "columnspacing": 1.1,
    "borderaxespad": 0.2,
    "borderpad": 0.2,
}


class MakeLegend(Protocol):
    def __call__(self, wrap: int | None = None, **placement: Any) -> Legend:
        """Make the axes' legend anew, with lines of at most `wrap` characters."""


class _Place(NamedTuple):
    """The arguments that put a legend outside the axes, and the inches that it needs there."""

    placement: dict[str, Any]
    needs: Floats
    fits: bool


def keep_clear(ax: Axes, make: MakeLegend) -> Legend:
    """Return a legend that covers no data, where that can be done. Limits are never changed."""
    twins = twins_of(ax)
    shares_x, shares_y = (any(other not in twins for other in group) for group in sharing(ax))
    # seaborn's grids share both axes, and read the panels' legends before they discard them.
    if (shares_x and shares_y) or mpl.rcParams["legend.loc"] not in ("best", 0):
        return make()

    # Replacing an earlier legend gives its room back, so the axes is measured only after that.
    has_sections = any(map(_is_heading, make(loc="upper right").legend_handles))
    layout = Layout.find(ax)
    if layout:
        layout.apply()
    else:
        ax.apply_aspect()

    size = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points()
    if ax.name != "3d" and not (layout and layout.ratio <= _RATIO_WITH_CORNER):
        page = Page(ax)
        wrap = _characters(_LABEL_WIDTH * page.size[0] / 72, size)
        for look in ({}, _COMPACT | _font(_SLIGHTLY_SMALLER * size)):
            box = make(wrap, loc="upper right", **look).get_window_extent()
            if _has_free_corner(page, np.multiply(box.size, 72 / ax.figure.dpi)):
                return make(wrap, **look)

    layout = Layout.of(ax)
    # Panels that share an axis must stay in line with each other, and a twin has labels beside it.
    has_key_beside = any(legend in ax.artists for legend, _ in layout.reserved)
    beside = not (shares_x or twins or has_key_beside)
    best = _best_place(layout, make, size, has_sections, beside, above=not (shares_y and beside))
    legend = make(**best.placement)
    if ax.name == "3d" and best.needs[0] and ax.get_anchor() == "C":
        ax.set_anchor("E")  # or layout engines count on room that the square cube leaves unused
    layout.reserve(legend, best.needs)
    return legend


def reserve_beside(ax: Axes, legend: Legend) -> None:
    """Take from the axes the width of a legend that stands to the right of it."""
    needed = (legend.get_window_extent().x1 - ax.bbox.x1) / ax.figure.dpi
    Layout.of(ax).reserve(legend, np.array([needed, 0]))


def _best_place(
    layout: Layout, make: MakeLegend, size: float, has_sections: bool, beside: bool, above: bool
) -> _Place:
    """Return the place outside that best trades the size of the type against that of the axes."""
    ax = layout.main
    # A layout engine shrinks all panels alike, so room that another panel has taken costs nothing.
    layouts = [Layout.find(other) for other in ax.figure.axes if layout.has_engine()]
    free = np.max([np.zeros(2), *(other.needs() for other in layouts if other)], axis=0)
    best = None
    best_merit = -math.inf
    for scale in (1, _SLIGHTLY_SMALLER, _SMALL, _SMALLEST):
        for place in _places(layout, make, size * scale, beside, above):
            area = _area_left(layout, np.maximum(place.needs - free, 0))
            # Slightly smaller type costs nothing if it leaves the axes as it was.
            merit = 1 if area == 1 and scale >= _SLIGHTLY_SMALLER else area * math.sqrt(scale)
            # Columns would part a heading from its entries, and a cube has blank room above it.
            in_columns = has_sections and place.placement.get("ncols", 1) > 1
            if in_columns or (ax.name == "3d" and place.needs[1]):
                merit /= 2
            if place.fits and merit > best_merit:
                best = place
                best_merit = merit
        # Margins have made the main panel small already, so there any loss is worth a second try.
        enough = 1 if layout.panels and scale == 1 else _ENOUGH_AREA
        if best_merit >= (0 if scale == _SMALL else enough):
            break
    # What fits nowhere gets the last place tried, which has the smallest type and the most room.
    return best or place


def _places(
    layout: Layout, make: MakeLegend, size: float, beside: bool, above: bool
) -> Iterator[_Place]:
    """Yield the places for a legend in type of this size: the corner, beside and above."""
    ax = layout.main
    dpi = ax.figure.dpi
    top, _, corner = find_margins(ax) or (ax, ax, ax)
    width, height = layout.cell().size / layout.per_inch()
    em = size / 72

    def measure(placement: dict[str, Any]) -> Floats:
        return np.array(make(**placement).get_window_extent().size) / dpi + 0.3 * em

    def at(panel: Axes, loc: str, *anchor: float, share: float = _LABEL_WIDTH) -> dict[str, Any]:
        place = {"loc": loc, "bbox_to_anchor": anchor, "bbox_transform": panel.transAxes}
        return _OUTSIDE | _font(size) | place | {"wrap": _characters(share * width, size)}

    if corner is not ax:
        placement = at(corner, "lower left", 0, 0)
        # The panels shrink until the corner and the room beyond it together are large enough.
        needs = np.maximum(measure(placement) - np.divide(corner.bbox.size, dpi), 0) / layout.ratio
        # Titles stand on the top margin, so the legend may rise two lines, or into the border.
        in_border = not layout.has_engine() and not layout.taken(needs, layout.cell())[1]
        low_enough = in_border or needs[1] < 2 * em
        yield _Place(placement, needs * (1, 0), low_enough and _keeps_width(layout, needs))
    if beside:
        gap = _Z_LABEL_WIDTH if ax.name == "3d" else 0
        placement = at(corner, "upper left", 1 + gap, 1)
        extent = measure(placement)
        if extent[1] > height:
            placement["ncols"] = math.ceil(extent[1] / height)
            extent = measure(placement)
        needs = np.array([extent[0] + gap * width, 0])
        # It may reach a tenth below the axes, beside the tick labels.
        yield _Place(placement, needs, extent[1] <= 1.1 * height and _keeps_width(layout, needs))
    if above:
        placement = at(top, "lower left", 0, 1, share=_LABEL_WIDTH_ABOVE)
        placement["ncols"] = _most_columns(make(**placement), width * dpi)
        extent = measure(placement)
        # It may be a little wider than the axes, and must leave them some of their height.
        fits = extent[0] <= 1.05 * width and extent[1] < 0.7 * height
        yield _Place(placement, extent * (0, 1), fits)


def _font(size: float) -> dict[str, Any]:
    return {"fontsize": size, "title_fontsize": size}


def _is_heading(key: Any) -> bool:
    """Say whether a legend's key is blank, as that of the heading of a section is."""
    blank = isinstance(key, Line2D) and key.get_marker() in ("", "None", "none")
    return blank and (key.get_linestyle() == "None" or not key.get_linewidth())


def _characters(inches: float, size: float) -> int:
    """Return about how many characters of a font size fit into a width."""
    return max(int(72 * inches / (_CHARACTER_WIDTH * size)), _SHORTEST_LINE)


def _most_columns(legend: Legend, pixels: float) -> int:
    """Return the number of columns that sets a legend in the fewest rows within a width."""
    texts = legend.get_texts()
    em = float(texts[0].get_fontsize()) * legend.figure.dpi / 72
    key = (legend.handlelength + legend.handletextpad + legend.columnspacing) * em
    widths = np.array([text.get_window_extent().width + key for text in texts])
    for rows in range(1, len(texts)):
        columns = np.array_split(widths, math.ceil(len(texts) / rows))
        if sum(column.max() for column in columns) - 0.5 * em <= pixels:
            return len(columns)
    return 1


def _size_left(layout: Layout, needs: Floats) -> tuple[Floats, Floats]:
    """Return the inches that the panels have together without a legend, and with one."""
    cell = layout.cell()
    whole = cell.size / layout.per_inch()
    return whole, whole - (needs if layout.has_engine() else layout.taken(needs, cell))


def _keeps_width(layout: Layout, needs: Floats) -> bool:
    """Say whether the panels stay wide enough beside a legend that needs so many inches."""
    (whole, _), (left, _) = _size_left(layout, needs)
    grid = layout.main.get_gridspec()
    column = 1 / layout.per_inch()[0] / (grid.ncols if grid else 1)
    return left >= (min(_NARROW_KEEPS * column, whole) if column < _NARROW else _WIDE_KEEPS * whole)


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
