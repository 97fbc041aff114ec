"""The rows of a summary's key, which have the outlines and the styles of the drawn marks."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ...stats._summary.summary import scale_of
from .._base.colors import theme_of
from .._base.swatch import Swatch, is_drawn, samples_of
from . import moment_glyphs as glyphs
from .histogram import BIN_EDGE, BinInk, Histogram
from .summary import SummaryArtist

# The samples of the parts that have an outline of their own, in glyph sizes.
_OUTLINES = {
    "box": glyphs.mirrored((0.125, -0.075), (0.125, 0.075)),
    "median": Path([(-0.165, 0), (0.165, 0)]),
    "notch": glyphs.mirrored((0.125, -0.09), (0.05, 0), (0.125, 0.09)),
    "whisker": glyphs.mirrored((0.07, -0.09), (0, -0.09), (0, 0.09), (0.07, 0.09)),
    "mean": glyphs.MEAN_CROSS,
    "mean_ring": glyphs.MEAN_RING,
    "std": glyphs.UPPER_ARC,
}
# The half-widths of the histogram's bins, in a sample's box from -1 to 1.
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


class _PointingSample(PathPatch):
    """The sample of a sign that points along the value axis, which may be inverted at any time."""

    def __init__(self, sample: PathPatch, axis: Axis) -> None:
        super().__init__(sample.get_path())
        self.update_from(sample)
        self._value_axis = axis

    def get_path(self) -> Path:
        """Return the outline, turned half round if the axis is inverted."""
        path = super().get_path()
        return path.transformed(Affine2D().scale(-1)) if self._value_axis.get_inverted() else path


def summary_swatches(panels: Iterable[Any], section: str, vertical: bool) -> list[Swatch]:
    """Return a swatch for each mark that some summary on these axes draws."""
    summaries = [own for ax in panels for own in ax.patches if isinstance(own, SummaryArtist)]

    def samples(
        name: str, outline: Any = None, among: list[SummaryArtist] = summaries
    ) -> list[Any]:
        """Return a sample in the style of a part, as a list that is empty if none draws it."""
        drawn = [summary for summary in among if is_drawn(summary, name)]
        found: list[Any] = samples_of(drawn[0], name) if drawn else []
        if found and (outline := _OUTLINES.get(name, outline)):
            # The curve of the kurtosis is a picture of a peak, and stays upright.
            turned = not vertical and name != "kurtosis"
            corners = (np.fliplr(outline.vertices) if turned else outline.vertices) / _BOX_IN_GLYPHS
            # Turned sideways, some must shrink, or they would reach into the next row.
            found[0].set_path(Path(corners / np.abs(corners).max(initial=1), outline.codes))
        return found

    box = {"median": samples("median"), "quartiles": samples("box")}
    results = [summary.stats for summary in summaries]
    cut_short = any(s.whiskers[0] > s.minimum or s.whiskers[1] < s.maximum for s in results)
    scales = tuple({scale_of(stats).name for stats in results})
    mean_words, std_words = _MEAN_WORDS.get(scales, _SCALED_MEAN_WORDS)
    arcs: list[Any] = [own.parts["std"] for own in summaries if is_drawn(own, "std")]
    if not all(pair.shown.all() for pair in arcs):
        std_words += " (not drawn\npast the data's range)"
    rows = {
        "histogram (wide: dense)": _bins(summaries, vertical),
        " and ".join(name for name in box if box[name]): box["quartiles"] + box["median"],
        "median's interval": samples("notch"),
        "all but outliers" if cut_short else "minimum to maximum": samples("whisker"),
        "outlier": samples("outlier"),
        "reference": samples("reference"),
        mean_words: samples("mean") + samples("mean_ring"),
        std_words: samples("std"),
    }
    swatches = [Swatch(found, words, section) for words, found in rows.items() if found]
    for (moment, side), words in _SHAPE_WORDS.items():
        alike = [summary for summary in summaries if side * getattr(summary.stats, moment) > 0]
        if found := samples(moment, glyphs.SIGNS[moment, side], alike):
            if moment != "kurtosis":
                ax = alike[0].axes
                found = [_PointingSample(found[0], ax.yaxis if vertical else ax.xaxis)]
            swatches.append(Swatch(found, words, _SHAPE_HEADING))
    return swatches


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
