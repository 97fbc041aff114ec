"""The key that explains a summary plot's glyphs."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ...artists._base.colors import Ink, theme_of
from ...artists._summary import moment_glyphs as glyphs
from ...artists._summary.moment_style import moment_color
from ...artists._summary.summary import SummaryArtist
from .._axes.legend_placement import reserve_beside

# The width, in font sizes, of the summary that the key's glyphs are sized for.
_GLYPH_SIZE = 4.4
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def key_entries(ax: Axes, vertical: bool) -> list[tuple[str, str, Any]]:
    """Return the part, the words and the legend handle of each glyph."""
    theme = theme_of(ax)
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

    def glyph(moment: str, outline: Path) -> Line2D:
        color = moment_color(moment, theme.background)
        return mark(outline, color, glyphs.EDGE_WIDTHS[moment], color)

    def mirrored(corners: list[tuple[float, float]]) -> Path:
        return Path.make_compound_path(Path(corners), Path(np.multiply(corners, (-1, 1))))

    box = mirrored([(0.06, 0.1), (0.19, 0.1), (0.19, -0.1), (0.06, -0.1)])
    median = mirrored([(0.06, 0), (0.23, 0)])
    notch = mirrored([(0.19, 0.1), (0.08, 0), (0.19, -0.1)])
    whisker = Path.make_compound_path(Path([(0, -0.1), (0, 0.1)]), mirrored([(0, 0.1), (0.1, 0.1)]))
    bins = Path.make_compound_path_from_polys(
        np.array([_SQUARE * (w, 0.04) + (0, y) for w, y in ((0.1, -0.08), (0.2, 0), (0.06, 0.08))])
    )
    summaries = [drawing.stats for drawing in ax.patches if isinstance(drawing, SummaryArtist)]
    cut_short = any(s.whiskers[0] > s.minimum or s.whiskers[1] < s.maximum for s in summaries)
    pale = Ink("foreground", contrast=-0.7).mix(theme.foreground, theme)
    red = moment_color("mean", theme.background)
    cross = Path.make_compound_path(glyphs.mean_stem(), Path([(-0.1, 0), (0.1, 0)]))
    ring = mark(glyphs.mean_ring(), red, 0.9, theme.background)
    dashes = Line2D([], [], color=line, linewidth=0.9, linestyle=(0, (3, 1.5)))
    return [
        ("histogram", "histogram", mark(bins, pale, 0, pale)),
        ("box", "quartiles", mark(box, line, glyphs.BOX_WIDTH)),
        ("box", "median", mark(median, line, glyphs.MIDLINE_WIDTH)),
        ("notch", "median's interval", mark(notch, line, glyphs.BOX_WIDTH)),
        ("whisker", "all but outliers" if cut_short else "range", mark(whisker, line, 0.7)),
        ("outlier", "outlier", mark(Path.circle(radius=0.05), line, 0, line)),
        ("mean", "mean", (mark(cross, red, glyphs.MIDLINE_WIDTH), ring)),
        ("std", "± 1 SD", glyph("std", glyphs.std_arc(1))),
        ("skew", "skew", glyph("skew", glyphs.skew_triangle(1, 1))),
        ("kurtosis", "peaked", glyph("kurtosis", glyphs.kurtosis_cap(1, 1, True))),
        ("kurtosis", "flat", glyph("kurtosis", glyphs.kurtosis_cap(1, 1, False))),
        ("tail", "tail", glyph("tail", glyphs.tail_arrowhead(1, 1))),
        ("reference", "reference", dashes),
    ]


def add_key(ax: Axes, parts: Collection[str], vertical: bool) -> Legend | None:
    """Explain the given parts to the right of the axes, leaving the axes' own legend alone."""
    shown = {text: handle for part, text, handle in key_entries(ax, vertical) if part in parts}
    if not shown:
        return None
    for earlier in ax.findobj(_Key):
        earlier.remove()
    # In font sizes. The rows move closer together if the key would be taller than the axes.
    room = ax.bbox.height * 72 / ax.figure.dpi / FontProperties(size="small").get_size_in_points()
    spacing = np.clip((room - 1) / len(shown) - 1, 0.2, 0.75 if vertical else 1.1)
    key = _Key(
        ax,
        list(shown.values()),  # type: ignore[arg-type]
        list(shown),
        loc="lower left",
        bbox_to_anchor=(1, 0),
        frameon=False,
        fontsize="small",
        labelspacing=spacing,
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
