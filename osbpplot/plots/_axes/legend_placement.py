"""Where a legend goes: in a free corner, or else where it leaves the axes largest."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ..._core.types import Floats
from ...artists._base.composite import Composite
from .layout import Layout, sharing, twins_of
from .margins import find_margins

# Type is set smaller only while the axes would keep less than this share of its area.
_ENOUGH_AREA = 0.75
# The smallest is only for a legend that fits in no other size.
_SIZES = (1.0, 0.85, 0.7, 0.55)
# In inches. A panel narrower than this, such as one column of a journal, keeps its width.
_NARROW = 4.0
_LEAST_WIDTH = 0.7
# The share of the axes' width that a label may take inside it or beside it.
_LABEL_WIDTH = 0.36
# The mean width of a character, in font sizes.
_CHARACTER = 0.56
_COMPACT: dict[str, Any] = {"handlelength": 1.7, "handletextpad": 0.5, "labelspacing": 0.4}
_OUTSIDE = _COMPACT | {"frameon": False, "alignment": "left", "columnspacing": 1.1}
_OUTSIDE |= {"borderaxespad": 0.2, "borderpad": 0.2}


class MakeLegend(Protocol):
    def __call__(self, wrap: int | None = None, **placement: Any) -> Legend:
        """Make the axes' legend anew, with lines of at most `wrap` characters."""


class _Choice(NamedTuple):
    """A place outside the axes, and the inches that it needs to the right and above."""

    merit: float
    placement: dict[str, Any]
    needs: Floats


def keep_clear(ax: Axes, make: MakeLegend) -> Legend:
    """Return a legend that covers no data, where that can be done. Limits are never changed."""
    twins = twins_of(ax)
    shares_x, shares_y = (any(other not in twins for other in group) for group in sharing(ax))
    # seaborn's grids share both axes, and read the panels' legends before they discard them.
    if (shares_x and shares_y) or mpl.rcParams["legend.loc"] not in ("best", 0):
        return make()
    keys = make(loc="upper right").legend_handles  # an earlier legend gives its room back
    sectioned = any(map(_is_heading, keys))
    layout = Layout.find(ax)
    layout.apply() if layout else ax.apply_aspect()
    size = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points()
    roomy_corner = layout is not None and layout.ratio <= 0.75
    if ax.name != "3d" and not roomy_corner:
        smaller = _COMPACT | dict.fromkeys(("fontsize", "title_fontsize"), _SIZES[1] * size)
        wrap = _characters(_LABEL_WIDTH * ax.bbox.width / ax.figure.dpi, size)
        for look in ({}, smaller):
            if _has_free_corner(ax, make(wrap, loc="upper right", **look)):
                return make(wrap, **look)

    layout = Layout.of(ax)
    # Panels that share an axis must stay in line with each other, and a twin has its labels there.
    sides = {"beside": not (shares_x or twins), "above": not shares_y}
    if any(legend in ax.artists for legend, _ in layout.reserved):  # a key stands beside the axes
        sides = {"above": True}
    # A layout engine gives all panels the room that one has taken for its legend.
    others = [Layout.find(other) for other in ax.figure.axes if layout.has_engine()]
    paid = np.max([np.zeros(2), *(n for one in others if one for _, n in one.reserved)], axis=0)
    choices: list[_Choice] = []
    for scale in _SIZES:
        for placement, needs, fits in _places(layout, make, size * scale, sides):
            area = _area_left(layout, np.maximum(needs - paid, 0))
            # Slightly smaller type is worth it where it leaves the axes as it was.
            merit = 1 if area == 1 and scale >= _SIZES[1] else area * math.sqrt(scale)
            # Columns would part a heading from its entries, and a cube has blank room above it.
            if (sectioned and placement.get("ncols", 1) > 1) or (ax.name == "3d" and needs[1]):
                merit /= 2
            # What fits nowhere is drawn as small as can be, in the last and roomiest place.
            choices.append(_Choice(merit if fits else -1 / (len(choices) + 1), placement, needs))
        best = max(choices, key=lambda choice: choice.merit)
        enough = 1 if layout.panels and scale == 1 else _ENOUGH_AREA
        if best.merit >= (0 if scale == _SIZES[-2] else enough):
            break
    legend = make(**best.placement)
    if ax.name == "3d" and best.needs[0] and ax.get_anchor() == "C":
        ax.set_anchor("E")  # or layout engines count on room that the square cube leaves unused
    layout.reserve(legend, best.needs)
    return legend


def reserve_beside(ax: Axes, legend: Legend) -> None:
    """Take from the axes the width of a legend that stands to the right of it."""
    needed = (legend.get_window_extent().x1 - ax.bbox.x1) / ax.figure.dpi
    Layout.of(ax).reserve(legend, np.array([needed, 0]))


def _places(
    layout: Layout, make: MakeLegend, size: float, sides: dict[str, bool]
) -> Iterator[tuple[dict[str, Any], Floats, bool]]:
    """Yield each place for a legend in type of this size, the room it needs, and if it fits."""
    ax, dpi = layout.main, layout.main.figure.dpi
    top, _, corner = find_margins(ax) or (ax, ax, ax)
    width, height = layout.cell().size / layout.per_inch()
    look = _OUTSIDE | {"fontsize": size, "title_fontsize": size}
    pad = 0.3 * size / 72

    def measure(placement: dict[str, Any]) -> Floats:
        return np.array(make(**placement).get_window_extent().size) / dpi + pad

    def at(panel: Axes, loc: str, *anchor: float) -> dict[str, Any]:
        return look | {"loc": loc, "bbox_to_anchor": anchor, "bbox_transform": panel.transAxes}

    short = {"wrap": _characters(_LABEL_WIDTH * width, size)}
    if corner is not ax:
        placement = at(corner, "lower left", 0, 0) | short
        # The panels shrink until the corner and the room beyond it together are large enough.
        needs = np.maximum(measure(placement) - np.divide(corner.bbox.size, dpi), 0) / layout.ratio
        # Titles stand on the top margin, which this legend leaves free.
        border = not layout.has_engine() and not layout.taken(needs, layout.cell())[1]
        low_enough = border or needs[1] < 2 * size / 72
        yield placement, needs * (1, 0), low_enough and _keeps_width(layout, needs)
    if sides.get("beside"):
        gap = 0.06 if ax.name == "3d" else 0  # beyond the name of the z axis
        placement = at(corner, "upper left", 1 + gap, 1) | short
        extent = measure(placement)
        if extent[1] > height:
            extent = measure(placement := placement | {"ncols": math.ceil(extent[1] / height)})
        needs = np.array([extent[0] + gap * width, 0])
        yield placement, needs, extent[1] <= 1.1 * height and _keeps_width(layout, needs)
    if sides.get("above") or not sides.get("beside"):
        placement = at(top, "lower left", 0, 1) | {"wrap": _characters(0.85 * width, size)}
        placement["ncols"] = _most_columns(make(**placement), width * dpi)
        extent = measure(placement)
        yield placement, extent * (0, 1), extent[0] <= 1.05 * width and extent[1] < 0.7 * height


def _is_heading(key: Any) -> bool:
    """Say whether a legend's key is blank, as that of the heading of a section is."""
    blank = isinstance(key, Line2D) and key.get_marker() in ("", "None", "none")
    return blank and (key.get_linestyle() == "None" or not key.get_linewidth())


def _characters(inches: float, size: float) -> int:
    return max(int(72 * inches / (_CHARACTER * size)), 14)


def _most_columns(legend: Legend, pixels: float) -> int:
    """Return the columns that set the entries of a legend in the fewest rows within a width."""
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
    (whole, _), (left, _) = _size_left(layout, needs)
    grid = layout.main.get_gridspec()
    column = 1 / layout.per_inch()[0] / (grid.ncols if grid else 1)
    return left >= (min(_LEAST_WIDTH * column, whole) if column < _NARROW else 0.45 * whole)


def _area_left(layout: Layout, needs: Floats) -> float:
    """Return the share of its area that the main panel keeps."""
    whole, left = _size_left(layout, needs)
    ax = layout.main
    if ax.get_aspect() == "auto" and ax.get_box_aspect() is None and ax.name != "3d":
        return float((left / whole).prod())
    shape = np.array(ax.bbox.size)
    return float((left / shape).min() / (whole / shape).min()) ** 2


def _has_free_corner(ax: Axes, legend: Legend) -> bool:
    room = (np.array(legend.get_window_extent().size) + 10 * ax.figure.dpi / 72) / ax.bbox.size
    ink = _drawn_places(ax)
    in_corner = (np.where(corner, 1 - ink, ink) < room for corner in np.ndindex(2, 2))
    return bool((room < 0.8).all()) and not all(both.all(axis=1).any() for both in in_corner)


def _drawn_places(ax: Axes) -> Floats:
    """Return places that are drawn on, as fractions of the axes."""
    places = [np.empty((0, 2))]
    for artist in filter(lambda child: child.get_visible(), ax.get_children()):
        if isinstance(artist, Composite | Line2D) and len(path := artist.get_path()):
            vertices = artist.get_transform().transform(path.vertices)
            places.append(vertices)
            if path.codes is not None:
                edge = np.flatnonzero(np.asarray(path.codes)[1:] != Path.MOVETO)
                places.append(np.linspace(vertices[edge], vertices[edge + 1], 12).reshape(-1, 2))
        elif isinstance(artist, PathCollection) and len(np.asarray(artist.get_offsets())):
            places.append(artist.get_offset_transform().transform(np.asarray(artist.get_offsets())))
    fractions = ax.transAxes.inverted().transform(np.nan_to_num(np.vstack(places), nan=-1e9))
    return fractions[((fractions >= 0) & (fractions <= 1)).all(axis=1)]
