"""The rows of a summary's key, which have the outlines and the styles of the drawn marks."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ...stats._summary.summary import Summary
from .._base.colors import theme_of
from .._base.swatch import Swatch, is_drawn, samples_of
from . import moment_glyphs as glyphs
from .histogram import BinInk, Histogram
from .summary import SummaryArtist

# A small summary whose parts fill a sample's box, which runs from -1 to 1.
_MODEL = Summary(q1=-1, median=0, q3=1, counts=[4, 9, 2], edges=[-1, -1 / 3, 1 / 3, 1])
_MODEL_WIDTH = 2.45
# The sample of a row of two lines can be taller than the box.
_TALLER = Affine2D().scale(1, 1.45)
# The parts that the model lacks, across and along the value axis.
_LINES = {
    "notch": [[(-0.9, -1), (-0.4, 0), (-0.9, 1)], [(0.9, -1), (0.4, 0), (0.9, 1)]],
    "whisker": [[(0, -1), (0, 1)], [(-0.4, -1), (0.4, -1)], [(-0.4, 1), (0.4, 1)]],
}
# The half-width and half-height of a sample's box, in glyph sizes.
_BOX_IN_GLYPHS = np.array([0.19, 0.105])
# Turned sideways, glyphs shrink to this share, or they would reach into the next row.
_SIDEWAYS = 0.75
_SHAPE_HEADING = "Shape, if not normal\n(larger mark: more so)"
# The words for a positive and for a negative value of each higher moment.
_SHAPE_WORDS = {
    ("skew", 1): "skewed to high values",
    ("skew", -1): "skewed to low values",
    ("kurtosis", 1): "peaked (kurtosis)",
    ("kurtosis", -1): "flat (kurtosis)",
    ("tail", 1): "extreme high values",
    ("tail", -1): "extreme low values",
}


def summary_swatches(panels: Iterable[Axes], section: str, vertical: bool) -> list[Swatch]:
    """Return a swatch for each mark that some summary on these axes draws."""
    summaries = [own for ax in panels for own in ax.patches if isinstance(own, SummaryArtist)]
    swatches = [Swatch(samples, words, section) for words, samples in _rows(summaries, vertical)]
    for (moment, sign), words in _SHAPE_WORDS.items():
        alike = [summary for summary in summaries if sign * getattr(summary.stats, moment) > 0]
        if found := _drawing(alike, moment):
            outline = glyphs.outlines(moment, sign, size=1)[-1]
            samples = _glyph(found[0], moment, outline, vertical)
            swatches.append(Swatch(samples, words, _SHAPE_HEADING))
    return swatches


def _rows(summaries: Sequence[SummaryArtist], vertical: bool) -> Iterator[tuple[str, list[Artist]]]:
    """Yield the words and the samples of all marks but those of the higher moments."""
    model: Any = SummaryArtist(_MODEL, width=_MODEL_WIDTH, orient="v" if vertical else "h").parts
    if found := _drawing(summaries, "histogram"):
        edge = _sample(found[0], "outline", model["outline"].get_path().transformed(_TALLER))
        yield "histogram (wider and\ndarker: more values)", _bins(found, model["histogram"]) + edge
    # The median shares the row of its box. On its own, it would look like a dashed line.
    lines = []
    samples = []
    for name, words in {"box": "box: middle 50%", "median": "heavy line: median"}.items():
        if found := _drawing(summaries, name):
            lines.append(words)
            samples += _sample(found[0], name, model[name].get_path().transformed(_TALLER))
    if lines:
        yield "\n".join(lines), samples
    results = [summary.stats for summary in summaries]
    cut_short = any(s.whiskers[0] > s.minimum or s.whiskers[1] < s.maximum for s in results)
    whiskers = "all but outliers" if cut_short else "minimum to maximum"
    for name, words in {"notch": "median's interval", "whisker": whiskers}.items():
        if found := _drawing(summaries, name):
            outline = Path.make_compound_path(*map(Path, _LINES[name]))
            yield words, _sample(found[0], name, _turned(outline, vertical))
    for name in ("outlier", "reference"):
        if found := _drawing(summaries, name):
            yield name, samples_of(found[0], name)
    if found := _drawing(summaries, "mean"):
        cross = Path.make_compound_path(glyphs.MEAN_STEM, Path([(-0.15, 0), (0.15, 0)]))
        ring = _glyph(found[0], "mean_ring", glyphs.MEAN_RING, vertical)
        yield "mean", _glyph(found[0], "mean", cross, vertical) + ring
    if found := _drawing(summaries, "std"):
        yield "mean ± 1 SD", _glyph(found[0], "std", glyphs.outlines("std")[-1], vertical)


def _drawing(summaries: Sequence[SummaryArtist], name: str) -> list[SummaryArtist]:
    """Return the summaries that draw a part."""
    return [summary for summary in summaries if is_drawn(summary, name)]


def _turned(outline: Path, vertical: bool) -> Path:
    return outline if vertical else Path(np.fliplr(outline.vertices), outline.codes)


def _sample(summary: SummaryArtist, name: str, outline: Path) -> list[Artist]:
    """Return a sample in the style of a part, with the given outline."""
    samples: Any = samples_of(summary, name)
    samples[0].set_path(outline)
    return samples


def _glyph(summary: SummaryArtist, name: str, outline: Path, vertical: bool) -> list[Artist]:
    """Return the sample of a glyph, in the middle of its box and with its proportions kept."""
    outline = _turned(outline, vertical)
    middle = outline.get_extents().get_points().mean(axis=0)
    place = Affine2D().translate(*-middle).scale(*(1 if vertical else _SIDEWAYS) / _BOX_IN_GLYPHS)
    return _sample(summary, name, outline.transformed(place))


def _bins(summaries: Sequence[SummaryArtist], model: Histogram) -> list[Artist]:
    """Return the model's bins in the shades of the histograms; in grey if these differ."""
    histograms: list[Any] = [summary.parts["histogram"] for summary in summaries]
    theme = theme_of(summaries[0].axes)
    colors = {histogram.get_base_facecolor() for histogram in histograms}
    model.by_channel = histograms[0].by_channel
    model.set_ground(theme.background)
    model.set_facecolor(colors.pop() if len(colors) == 1 else BinInk().mix(theme.foreground, theme))
    return [
        PathPatch(path.transformed(_TALLER), facecolor=shade, linewidth=0)
        for path, shade in zip(model.get_paths(), model.get_facecolor(), strict=True)
    ]
