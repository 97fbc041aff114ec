"""The key that explains a summary plot's glyphs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ...artists._base.colors import Ink, theme_of
from ...artists._base.swatch import is_drawn
from ...artists._summary import moment_glyphs as glyphs
from ...artists._summary.summary import SummaryArtist
from ...artists._text.wrapping import wrap
from .._axes.legend_placement import reserve_beside

# The width, in font sizes, of the summary that the key's glyphs are sized for.
_GLYPH_SIZE = 4.4
# In characters. Longer lines would take too much of a narrow figure.
_LONGEST_LINE = 17
# In font sizes: the height of a line of text, and the least blank between rows.
_LINE_HEIGHT = 1.1
_LEAST_SPACING = 0.3
# In font sizes: the least width of an axes beside which the type keeps its size.
_WIDE_ENOUGH = 28
# The type shrinks to no less than this share of its size.
_SMALLEST = 0.7
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def _mirrored(corners: list[tuple[float, float]]) -> Path:
    return Path.make_compound_path(Path(corners), Path(np.multiply(corners, (-1, 1))))


# The outlines of the marks in the key, in glyph sizes.
_BOX = _mirrored([(0.06, 0.1), (0.19, 0.1), (0.19, -0.1), (0.06, -0.1)])
_MEDIAN = _mirrored([(0.06, 0), (0.23, 0)])
_NOTCH = _mirrored([(0.19, 0.1), (0.08, 0), (0.19, -0.1)])
_WHISKER = Path.make_compound_path(Path([(0, -0.1), (0, 0.1)]), _mirrored([(0, 0.1), (0.1, 0.1)]))
_BINS = Path.make_compound_path_from_polys(
    np.array([_SQUARE * (w, 0.04) + (0, y) for w, y in ((0.1, -0.08), (0.2, 0), (0.06, 0.08))])
)


def key_entries(
    summaries: Sequence[SummaryArtist], vertical: bool
) -> dict[str, tuple[Line2D, ...]]:
    """Return the words and the markers of each mark that some of the summaries draw."""
    theme = theme_of(summaries[0].axes)
    line = Ink("foreground", contrast=-0.1).mix(theme.foreground, theme)
    size = _GLYPH_SIZE * FontProperties(size="small").get_size_in_points()

    def mark(outline: Path, color: Any, linewidth: float, face: Any = "none") -> Line2D:
        # matplotlib scales a custom marker about its origin, so centre the outline there.
        corners = np.asarray(outline.vertices)[:, :: 1 if vertical else -1]
        corners = corners - (corners.min(axis=0) + corners.max(axis=0)) / 2
        return Line2D(
            [],
            [],
            linestyle="none",
            marker=Path(corners, outline.codes),  # type: ignore[arg-type]
            markersize=2 * np.abs(corners).max() * size,
            markeredgewidth=linewidth,
            markeredgecolor=color,
            markerfacecolor=face,
        )

    def drawn(name: str) -> list[Any]:
        return [summary.parts[name] for summary in summaries if is_drawn(summary, name)]

    results = [summary.stats for summary in summaries]
    cut_short = any(s.whiskers[0] > s.minimum or s.whiskers[1] < s.maximum for s in results)
    cross = Path.make_compound_path(glyphs.mean_stem(), Path([(-0.1, 0), (0.1, 0)]))
    entries: dict[str, tuple[Line2D, ...]] = {}

    if found := drawn("histogram"):
        # Grey stands for several colours.
        colors = {to_rgba(part.get_base_facecolor(), 1) for part in found}
        grey = Ink("foreground", contrast=-0.7).mix(theme.foreground, theme)
        pale = colors.pop() if len(colors) == 1 else grey
        entries["histogram"] = (mark(_BINS, pale, 0, pale),)
    for name, words, sample in (
        ("box", "quartiles", mark(_BOX, line, glyphs.BOX_WIDTH)),
        ("median", "median", mark(_MEDIAN, line, glyphs.MIDLINE_WIDTH)),
        ("notch", "median's interval", mark(_NOTCH, line, glyphs.BOX_WIDTH)),
        ("whisker", "all but outliers" if cut_short else "range", mark(_WHISKER, line, 0.7)),
        ("outlier", "outlier", mark(Path.circle(radius=0.05), line, 0, line)),
    ):
        if drawn(name):
            entries[words] = (sample,)
    if found := drawn("mean"):
        red = to_rgba(found[0].get_edgecolor(), 1)
        ring = mark(glyphs.mean_ring(), red, 0.9, theme.background)
        entries["mean"] = (mark(cross, red, glyphs.MIDLINE_WIDTH), ring)
    for name, words, outline in _moment_rows(summaries):
        if found := drawn(name):
            color = to_rgba(found[0].get_edgecolor(), 1)
            entries[words] = (mark(outline, color, glyphs.EDGE_WIDTHS[name], color),)
    if any(map(drawn, ("skew", "kurtosis", "tail"))):
        # This note is about the rows above, so it has no mark of its own. On one line, it would
        # leave a legend no room for a second column.
        entries["larger mark: stronger;\npaler: less sure"] = (Line2D([], [], linestyle="none"),)
    if drawn("reference"):
        entries["reference"] = (Line2D([], [], color=line, linewidth=0.9, linestyle=(0, (3, 1.5))),)
    return entries


def _moment_rows(summaries: Sequence[SummaryArtist]) -> list[tuple[str, str, Path]]:
    """Return the part, the words and the outline of the glyphs after the mean."""
    signs = {summary.stats.kurtosis > 0 for summary in summaries if is_drawn(summary, "kurtosis")}
    caps = {True: "more peaked than normal", False: "flatter than normal"}
    return [
        ("std", "± 1 SD", glyphs.std_arc(1)),
        ("skew", "skew: points to the long tail", glyphs.skew_triangle(1, 1)),
        *(("kurtosis", caps[s], glyphs.kurtosis_cap(1, 1, s)) for s in caps if s in signs),
        ("tail", "tail: side of the far values", glyphs.tail_arrowhead(0.8, 1)),
    ]


def add_key(ax: Axes, vertical: bool) -> Legend | None:
    """Explain the summaries of an axes to its right, leaving the axes' own legend alone."""
    summaries = [patch for patch in ax.patches if isinstance(patch, SummaryArtist)]
    if not (shown := key_entries(summaries, vertical) if summaries else {}):
        return None
    for earlier in ax.findobj(_Key):
        earlier.remove()
    labels = [wrap(words, _LONGEST_LINE) for words in shown]
    # If the key would be taller than the axes, its rows move closer, and then its type shrinks.
    lines = _LINE_HEIGHT * sum(label.count("\n") + 1 for label in labels) + 1
    width, height = np.divide(ax.bbox.size, ax.figure.dpi / 72)
    usual = FontProperties(size="small").get_size_in_points()
    fitting = height / (lines + _LEAST_SPACING * len(labels))
    size = np.clip(min(fitting, width / _WIDE_ENOUGH), _SMALLEST * usual, usual)
    # A key that fills the height hangs from the top, as there is room beside the tick labels.
    hangs = bool(fitting < usual)
    spacing = np.clip(
        (height / size - lines) / len(labels), _LEAST_SPACING, 0.75 if vertical else 1.1
    )
    key = _Key(
        ax,
        list(shown.values()),  # type: ignore[arg-type]
        labels,
        loc="upper left" if hangs else "lower left",
        bbox_to_anchor=(1, int(hangs)),
        frameon=False,
        fontsize=size,
        markerscale=size / usual,
        labelspacing=spacing,
        handletextpad=0.4,
        borderpad=0.1,
    )
    ax.add_artist(key).set_clip_on(False)
    reserve_beside(ax, key)
    return key


def legend_above(key: Artist, make: Callable[..., Any]) -> bool:
    """Put the legend from ``make(**placement)`` above the key, and say whether it fits there."""
    legend = make(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, alignment="left")
    box = legend.get_window_extent()
    below = key.get_window_extent()
    if box.y0 < below.y1:
        return False
    if box.x1 > below.x1:
        reserve_beside(legend.axes, legend)
    return True


class _Key(Legend):
    """A class of its own, so that a second call can find the key and replace it."""
