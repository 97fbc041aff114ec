"""The rows of a summary's key, which have the outlines and the styles of the drawn marks."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ...stats._summary.summary import scale_of
from .._base.colors import theme_of
from .._base.swatch import Swatch, is_drawn, samples_of
from . import moment_glyphs as glyphs
from .histogram import BIN_EDGE, BinInk, Histogram
from .summary import SummaryArtist, arcs_beyond_values

# The right halves of the box's parts, in a sample's box from -1 to 1.
_HALVES = {
    "box": [(0, -0.75), (0.7, -0.75), (0.7, 0.75), (0, 0.75)],
    "median": [(0, 0), (0.95, 0)],
    "notch": [(0.9, -1), (0.4, 0), (0.9, 1)],
    "whisker": [(0.4, -0.85), (0, -0.85), (0, 0.85), (0.4, 0.85)],
}
# The half-widths of the histogram's bins, in the same box.
_REACHES = np.array([0.45, 0.9, 0.2])
# The half-width and half-height of a sample's box, in glyph sizes.
_BOX_IN_GLYPHS = np.array([0.175, 0.1])
_SHAPE_HEADING = "Band: clearly non-normal\nshape (larger: stronger)"
# The words for the mean and for its arcs, by the scales on which they were taken.
_MEAN_WORDS: dict[tuple[str, ...], tuple[str, str]] = {
    ("linear",): ("mean", "mean ± 1 SD"),
    ("log",): ("geometric mean", "± 1 SD of the logs"),
}
_SCALED_MEAN_WORDS = ("mean on the axis scale", "± 1 SD on that scale")
# The words for a positive and for a negative value of each higher moment.
_SHAPE_WORDS = {
    ("skew", 1): "skewed to high values",
    ("skew", -1): "skewed to low values",
    ("kurtosis", 1): "peaked (kurtosis)",
    ("kurtosis", -1): "flat (kurtosis)",
    ("tail", 1): "extreme high values",
    ("tail", -1): "extreme low values",
}


def summary_swatches(panels: Iterable[Any], section: str, vertical: bool) -> list[Swatch]:
    """Return a swatch for each mark that some summary on these axes draws."""
    summaries = [own for ax in panels for own in ax.patches if isinstance(own, SummaryArtist)]

    def line(name: str) -> list[Any]:
        half = np.array(_HALVES[name])
        outline = Path.make_compound_path(Path(half), Path(half * (-1, 1)))
        return _samples(summaries, name, _turned(outline, vertical))

    def glyph(name: str, outline: Path, among: Sequence[SummaryArtist] = summaries) -> list[Any]:
        outline = _turned(outline, vertical or name == "kurtosis")
        # Turned sideways, an arc must shrink, or it would reach into the next row.
        box = _BOX_IN_GLYPHS * max(np.abs(outline.vertices / _BOX_IN_GLYPHS).max(), 1)
        return _samples(among, name, Path(outline.vertices / box, outline.codes))

    box = {"median": line("median"), "quartiles": line("box")}
    results = [summary.stats for summary in summaries]
    cut_short = any(s.whiskers[0] > s.minimum or s.whiskers[1] < s.maximum for s in results)
    scales = tuple({scale_of(stats).name for stats in results})
    mean_words, std_words = _MEAN_WORDS.get(scales, _SCALED_MEAN_WORDS)
    if any(any(arcs_beyond_values(summary)) for summary in summaries):
        std_words += " (not drawn\npast the data's range)"
    rows = {
        "histogram (dark: dense)": _bins(summaries, vertical),
        " and ".join(filter(box.get, box)): box["quartiles"] + box["median"],
        "median's interval": line("notch"),
        "all but outliers" if cut_short else "minimum to maximum": line("whisker"),
        "outlier": _samples(summaries, "outlier"),
        "reference": _samples(summaries, "reference"),
        mean_words: glyph("mean", glyphs.MEAN_CROSS) + glyph("mean_ring", glyphs.MEAN_RING),
        std_words: glyph("std", glyphs.UPPER_ARC),
    }
    swatches = [Swatch(samples, words, section) for words, samples in rows.items() if samples]
    for (moment, sign), words in _SHAPE_WORDS.items():
        alike = [summary for summary in summaries if sign * getattr(summary.stats, moment) > 0]
        if samples := glyph(moment, glyphs.SIGNS[moment, sign], alike):
            swatches.append(Swatch(samples, words, _SHAPE_HEADING))
    return swatches


def _turned(outline: Path, vertical: bool) -> Path:
    return outline if vertical else Path(np.fliplr(outline.vertices), outline.codes)


def _samples(summaries: Sequence[SummaryArtist], name: str, outline: Any = None) -> list[Any]:
    """Return a sample in the style of a part, with any given outline; none if it is not drawn."""
    drawn = [summary for summary in summaries if is_drawn(summary, name)]
    samples: list[Any] = samples_of(drawn[0], name) if drawn else []
    if samples and outline is not None:
        samples[0].set_path(outline)
    return samples


def _bins(summaries: Sequence[SummaryArtist], vertical: bool) -> list[Any]:
    """Return three bins in the shades of the histograms; in grey if these differ in colour."""
    drawn: list[Any] = [own.parts["histogram"] for own in summaries if is_drawn(own, "histogram")]
    if not drawn:
        return []
    theme = theme_of(drawn[0].axes)
    colors = {histogram.get_base_facecolor() for histogram in drawn}
    model = Histogram(glyphs.Slot(0, 1, vertical), np.linspace(-0.9, 0.9, 4), _REACHES)
    model.by_channel = drawn[0].by_channel
    model.set_ground(theme.background)
    model.set_facecolor(colors.pop() if len(colors) == 1 else BinInk().mix(theme.foreground, theme))
    edge = BIN_EDGE.mix(model.get_base_facecolor(), theme)
    return [
        PathPatch(path, facecolor=shade, edgecolor=edge, linewidth=0.4)
        for path, shade in zip(model.get_paths(), model.get_facecolor(), strict=True)
    ]
