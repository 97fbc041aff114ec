"""The rows of a legend, set in sections and columns, and measured before the legend is built.

Building a legend makes a miniature for every row, which is too slow to do for each trial place.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.legend_handler import HandlerBase
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ..._core.types import Floats, Keywords, Options
from ...artists._base.swatch import Swatch
from ...artists._text.glyphs import ASCENT
from ...artists._text.wrapping import wrap

# The blank above a heading that follows other rows, in font sizes.
_HEADING_GAP = 0.6
# From one line of a label to the next, in font sizes.
_LINE_PITCH = 1.2
# A section of up to this many rows, with its heading, is not split between columns, unless it
# is the only one.
_NEVER_SPLIT = 6
# In characters. The usual words of a key are no longer, and stay on one line.
_KEY_LINE = 24
# With a key the miniatures are larger, so that an inner shape can be told from an outer one.
_KEY_LOOK = {"handlelength": 2.4, "handleheight": 1.1, "handletextpad": 0.6, "labelspacing": 0.5}


class Row(NamedTuple):
    """One row of a legend. The `note` follows the label, and is never wrapped."""

    handle: Any
    label: str
    note: str = ""


class Heading(Line2D):
    """The handle of a section's heading, which any legend sets flush left, as it does its title."""

    def __init__(self, label: str = "", of_key: bool = False, gap: float = _HEADING_GAP) -> None:
        super().__init__([], [], linestyle="none", label=label)
        self.of_key = of_key
        self.gap = gap


class _HeadingHandler(HandlerBase):
    def legend_artist(self, legend: Any, heading: Any, fontsize: float, handlebox: Any) -> Artist:
        # A negative width takes back the pad between the handle and its text.
        handlebox.width = -legend.handletextpad * fontsize
        # matplotlib centres the lines of a label on its handle, so half of them stand above it.
        above = heading.get_label().count("\n") * _LINE_PITCH / 2
        handlebox.height = (ASCENT + above + heading.gap) * fontsize + handlebox.ydescent
        return Heading(heading.get_label(), heading.of_key, heading.gap)


Legend.update_default_handler_map({Heading: _HeadingHandler()})


def is_heading(handle: Any) -> bool:
    """Say whether a handle is blank, as those of our headings and of seaborn's are."""
    if isinstance(handle, Swatch) or not isinstance(handle, Line2D):
        return False
    no_marker = str(handle.get_marker()) in ("", "None", "none")
    return no_marker and (handle.get_linestyle() == "None" or not handle.get_linewidth())


def is_of_key(handle: Any) -> bool:
    """Say whether the handle of a row belongs to the key."""
    return isinstance(handle, Swatch) or (isinstance(handle, Heading) and handle.of_key)


class Draft:
    """What a legend will list. The user's `legend_kws` overrule every placement that is tried.

    A placement has arguments of `Axes.legend`, and as `wrap` the most characters in a line. `ax`
    is any axes of the figure on which the legend will stand.
    """

    def __init__(self, ax: Axes, title: Row, rows: Sequence[Row], legend_kws: Options) -> None:
        self._ax = ax
        self._title = title
        self._rows = rows
        self.legend_kws = legend_kws
        self.has_sections = any(is_heading(row.handle) for row in rows)
        self.has_key = any(is_of_key(row.handle) for row in rows)
        # The width and height of each text that was measured, in font sizes.
        self._text_sizes: dict[str, Floats] = {}

    def _arguments(self, wrap: int | None = None, **placement: Any) -> tuple[list[Row], dict]:
        """Return the rows as they are written, and the other arguments of the legend."""
        kws: Keywords = {"ncols": 1} | (_KEY_LOOK if self.has_key else {}) | placement
        # The note shares the title's line where there are columns to span.
        joint = " " if kws["ncols"] > 1 else "\n"
        kws["title"] = joint.join([_wrapped(self._title, wrap), self._title.note]).strip() or None
        if self.has_sections:
            kws["alignment"] = "left"
        if "title_fontproperties" in self.legend_kws:  # matplotlib refuses both
            kws.pop("title_fontsize", None)
        kws |= self.legend_kws
        kws["ncols"] = kws.pop("ncol", kws["ncols"])  # its older name

        rows = [Row(row.handle, _wrapped(row, wrap) + row.note) for row in self._rows]
        if self.has_sections:
            if kws["ncols"] > 1 and kws["title"]:
                # Side by side, the title is one heading among the others.
                rows.insert(0, Row(Heading(), kws["title"]))
                kws["title"] = None
            columns = _in_columns(_sections(rows, kws.pop("reverse", False)), kws["ncols"])
            rows = [row for column in columns for row in _spaced(column, bool(kws["title"]))]
            kws["ncols"] = len(columns)
        return rows, kws

    def size(self, **placement: Any) -> Floats:
        """Return the inches that the legend would take, to within a few percent."""
        rows, kws = self._arguments(**placement)
        # An empty legend tells what the arguments and the rcParams come to.
        empty = Legend(self._ax, [], [], **kws)
        sizes = np.array([self._measure(empty, row.label) for row in rows])
        for size, row in zip(sizes, rows, strict=True):
            if isinstance(row.handle, Heading):
                size[1] += row.handle.gap
            else:
                size[0] += empty.handlelength + empty.handletextpad
        gaps = np.array([empty.columnspacing, empty.labelspacing])
        columns = np.array_split(sizes + gaps, min(kws["ncols"], len(rows)))
        width = sum(column[:, 0].max() for column in columns)
        height = max(column[:, 1].sum() for column in columns)
        if kws["title"]:
            title_width, title_height = self._measure(empty, empty.get_title().get_text()) + gaps
            width = max(width, title_width)
            height += title_height
        ems = (width, height) - gaps + 2 * empty.borderpad
        return ems * empty.prop.get_size_in_points() / 72

    def columns(self, width: float = math.inf, height: float = 0, **placement: Any) -> int:
        """Return the fewest columns that keep within `height` inches.

        Failing that, return the number that makes the legend lowest within `width` inches.
        """
        heights: list[float] = []
        for count in range(1, len(self._rows) + 1):
            needed_width, needed_height = self.size(**placement, ncols=count)
            if heights and needed_width > width:
                break
            if needed_height <= height:
                return count
            # To a tenth of an inch, so that a further column must save a whole row.
            heights.append(round(needed_height, 1))
        return int(np.argmin(heights)) + 1

    def build(self, make: Callable[..., Legend], **placement: Any) -> Legend:
        """Return the legend from `make`, which takes the arguments of `Axes.legend`."""
        rows, kws = self._arguments(**placement)
        # matplotlib would skip a label that starts with "_", so it has a space until it is set.
        labels = [" " * row.label.startswith("_") + row.label for row in rows]
        legend = make([row.handle for row in rows], labels, **kws)
        title = legend.get_title()
        for handle, text in zip(filter(None, legend.legend_handles), legend.texts, strict=True):
            if text.get_text().startswith(" _"):
                text.set_text(text.get_text()[1:])
            if isinstance(handle, Heading) and title.get_text():
                text.set_fontproperties(title.get_fontproperties())
        return legend

    def _measure(self, empty: Legend, text: str) -> Floats:
        if text not in self._text_sizes:
            artist = Text(text=text or " ", fontproperties=empty.prop, figure=empty.figure)
            em = empty.prop.get_size_in_points() * empty.figure.dpi / 72
            self._text_sizes[text] = np.divide(artist.get_window_extent().size, em)
        return self._text_sizes[text]


def _wrapped(row: Row, width: int | None) -> str:
    if width is None:
        return row.label
    return wrap(row.label, max(width, _KEY_LINE) if is_of_key(row.handle) else width)


def _sections(rows: Sequence[Row], reverse: bool) -> list[list[Row]]:
    """Split rows before each heading. A heading stays first, also in a reversed section."""
    sections: list[list[Row]] = []
    for row in rows:
        if not sections or is_heading(row.handle):
            sections.append([row])
        elif reverse:
            sections[-1].insert(int(is_heading(sections[-1][0].handle)), row)
        else:
            sections[-1].append(row)
    return sections


def _in_columns(sections: Sequence[list[Row]], count: int) -> list[list[Row]]:
    """Set sections in at most `count` columns, as short as can be, and fill these with blank rows.

    A section starts a new column unless all of it fits into the present one.
    """
    total = sum(map(len, sections))
    whole = [len(own) for own in sections if len(own) <= _NEVER_SPLIT and len(sections) > 1]
    for height in range(max([math.ceil(total / count), *whole]), total + 1):
        columns: list[list[Row]] = []
        for section in sections:
            if columns and len(columns[-1]) + len(section) <= height:
                columns[-1] += section
            else:
                columns += [section[i : i + height] for i in range(0, len(section), height)]
        if len(columns) <= count:
            break

    blank = Row(Heading(of_key=True, gap=0), "")
    return [column + [blank] * (height - len(column)) for column in columns]


def _spaced(column: Sequence[Row], under_title: bool) -> Iterator[Row]:
    """Yield the rows of a column, with a gap above each heading that has something above it."""
    for i, (handle, label, _) in enumerate(column):
        if label and is_heading(handle):
            handle = Heading(label, is_of_key(handle), _HEADING_GAP if i or under_title else 0)
        yield Row(handle, label)
