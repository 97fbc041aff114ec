"""The rows of a summary's key, which have the outlines and the styles of the drawn marks."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ...stats._summary.summary import scale_of
from .._base.colors import theme_of
from .._base.swatch import Swatch, is_drawn, samples_of
from . import moment_glyphs as glyphs
from .histogram import BIN_EDGE, BinInk, Histogram
from .summary import SummaryArtist

# The right halves of the box's parts, in a sample's box from -1 to 1.
_HALVES = {
    "box": [(0.25, -1), (0.8, -1), (0.8, 1), (0.25, 1)],
    "median": [(0.17, 0), (1.05, 0)],
    "notch": [(0.9, -1), (0.4, 0), (0.9, 1)],
    "whisker": [(0.4, -1), (0, -1), (0, 1), (0.4, 1)],
}
# The half-widths of the histogram's bins, in the same box.
_REACHES = np.array([0.35, 0.8, 0.17])
# The sample of a row of two lines can be taller than the box.
_TALLER = Affine2D().scale(1, 1.45)
_AS_IT_IS = Affine2D()
# The half-width and half-height of a sample's box, in glyph sizes.
_BOX_IN_GLYPHS = np.array([0.19, 0.105])
# Turned sideways, glyphs shrink to this share, or they would reach into the next row.
_SIDEWAYS = 0.75
_MEAN_CROSS = Path.make_compound_path(glyphs.MEAN_STEM, Path([(-0.15, 0), (0.15, 0)]))
_SHAPE_HEADING = "Non-normal shape\n(larger: stronger; their\nplace is not a value)"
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

    def line(name: str, stretch: Affine2D = _AS_IT_IS) -> list[Any]:
        half = np.array(_HALVES[name])
        outline = _turned(Path.make_compound_path(Path(half), Path(half * (-1, 1))), vertical)
        return _samples(summaries, name, outline.transformed(stretch))

    def glyph(name: str, outline: Path, among: Sequence[SummaryArtist] = summaries) -> list[Any]:
        outline = _turned(outline, vertical)
        middle = outline.get_extents().get_points().mean(axis=0)
        scale = (1 if vertical else _SIDEWAYS) / _BOX_IN_GLYPHS
        return _samples(among, name, Path((outline.vertices - middle) * scale, outline.codes))

    # The median shares the row of its box. On its own, it would look like a dashed line.
    box = {"box: middle 50%": line("box", _TALLER), "heavy line: median": line("median", _TALLER)}
    results = [summary.stats for summary in summaries]
    cut_short = any(s.whiskers[0] > s.minimum or s.whiskers[1] < s.maximum for s in results)
    scales = tuple({scale_of(stats).name for stats in results})
    mean_words, std_words = _MEAN_WORDS.get(scales, _SCALED_MEAN_WORDS)
    rows = {
        "histogram (wider and\ndarker: more values)": _bins(summaries, vertical),
        "\n".join(filter(box.get, box)): [sample for own in box.values() for sample in own],
        "median's interval": line("notch"),
        "all but outliers" if cut_short else "minimum to maximum": line("whisker"),
        "outlier": _samples(summaries, "outlier"),
        "reference": _samples(summaries, "reference"),
        mean_words: glyph("mean", _MEAN_CROSS) + glyph("mean_ring", glyphs.MEAN_RING),
        std_words: glyph("std", glyphs.outlines("std")[-1]),
    }
    swatches = [Swatch(samples, words, section) for words, samples in rows.items() if samples]
    for (moment, sign), words in _SHAPE_WORDS.items():
        alike = [summary for summary in summaries if sign * getattr(summary.stats, moment) > 0]
        if samples := glyph(moment, glyphs.outlines(moment, sign)[-1], alike):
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
    model = Histogram(glyphs.Slot(0, 1, vertical), np.linspace(-1, 1, 4), _REACHES)
    model.by_channel = drawn[0].by_channel
    model.set_ground(theme.background)
    model.set_facecolor(colors.pop() if len(colors) == 1 else BinInk().mix(theme.foreground, theme))
    edge = BIN_EDGE.mix(model.get_base_facecolor(), theme)
    return [
        PathPatch(path.transformed(_TALLER), facecolor=shade, edgecolor=edge, linewidth=0.4)
        for path, shade in zip(model.get_paths(), model.get_facecolor(), strict=True)
    ]
