"""The drawing of a one-dimensional summary."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ..._core.checks import check_choice, check_number
from ..._core.types import Keywords, Options
from ...stats._summary.scales import LINEAR, ValueScale
from ...stats._summary.summary import (
    HIGHER_MOMENTS,
    MOMENTS,
    Summary,
    bin_densities,
    from_mean,
    reference_density,
    summary,
)
from .._base.artist import StatsArtist
from .._base.colors import Ink
from .._base.markers import cloud, outlier_marks
from .._base.paths import dots
from .._base.shape_patch import ShapePatch
from .._base.styled import Layer, StyledArtist
from .._text.labels import labels
from . import moment_glyphs as glyphs
from .histogram import BIN_EDGE, BinInk, Histogram, silhouette
from .moment_glyphs import Glyph, Sign, Slot
from .moment_style import MomentInk, check_parts, exceeds_noise, strength

PARTS = ("box", "histogram", *MOMENTS)

# How far each part reaches from the centre line, as a share of the width.
_HISTOGRAM = 0.29
# The quartiles reach beyond the histogram, and the median beyond them, short of the next summary.
_QUARTILE = 0.35
_MEDIAN = 0.4
# The tip of the notch.
_WAIST = 0.22
# The caps of the whiskers.
_CAP = 0.07
# A reference density sets the scale only up to this multiple of the histogram's peak. It may be
# unbounded, and would then flatten the histogram.
_TALLEST_REFERENCE = 1.5
# An arc is within the values if the place this many SDs from the mean is, to allow for rounding.
_NEARLY_ONE = 0.999
# A moment of less than this strength has no glyph.
_WEAKEST = 0.2
# The size that a glyph of no strength would have. A smaller one is a speck with no shape.
_SMALLEST = 0.55
# In points. The median and the mean share a width, to form one line when they agree.
_MIDLINE_WIDTH = 2.0
_BOX_WIDTH = 1.1
# In points. An edge keeps the thin parts of a small glyph from fading away.
_GLYPH_EDGE_WIDTH = 0.6
# The colour of the histogram in the paper of Potter et al.
_PAPER_BLUE = to_rgba("#3572ae")
_HATCH = BinInk(contrast=0.3)
_REFERENCE = Ink("foreground", 0.75)
_BOX = Ink(contrast=0.76)
# In points: the least width of a summary at which the box can be read beside a histogram, and
# that at which the glyphs can.
_ROOM_FOR_HISTOGRAM = 9
_ROOM_FOR_GLYPHS = 60


class SummaryArtist(StatsArtist):
    """A summary plot of one variable: box, histogram and moment glyphs.

    Its parts are "histogram" with its "outline", "reference", "box" (the quartiles),
    "median", "notch", "whisker", "mean" with "mean_ring", "std", "skew", "kurtosis", "tail" and
    "outlier". Those that the summary does not define, and glyphs too small to see, are absent.
    The signs of skew, kurtosis and tail stand at the high end of the value axis, and one that could
    be due to chance is hidden. The box and the glyphs have their data coordinates as ``anchors``;
    those of a sign are the mean's.

    Parameters
    ----------
    stats : Summary
        From `osbpplot.stats.summary`, or built from numbers.
    position : float, default 0
        Where the summary stands on the categorical axis.
    width : float, default 0.8
        The room that it takes on that axis.
    orient : {"v", "h"}, default "v"
        Whether the values run along y or along x.
    parts : str or list of str, optional
        Any of "box", "histogram", "mean", "std", "skew", "kurtosis" and "tail". By default, all.
    glyph_size : float, optional
        The width in points for which the glyphs are sized; by default it follows the width on
        the screen, up to 72.
    color : color, optional
        The colour of the histogram and box. By default the paper's three-channel ramp.
    **kwargs
        As for `StatsArtist`. The line width and edge colour are those of the box.
    """

    _result_type = Summary
    _part_names = (
        *PARTS,
        "median",
        "notch",
        "whisker",
        "outline",
        "reference",
        "outlier",
        "point",
        "outlier_label",
    )

    def __init__(
        self,
        stats: Summary,
        *,
        position: float = 0.0,
        width: float = 0.8,
        orient: Literal["v", "h"] = "v",
        parts: str | Sequence[str] | None = None,
        glyph_size: float | None = None,
        color: Any = None,
        _position_scale: ValueScale = LINEAR,
        **kwargs: Any,
    ) -> None:
        check_number("position", position)
        check_number("width", width, above=0)
        check_choice("orient", orient, ("v", "h"))
        if glyph_size is not None:
            check_number("glyph_size", glyph_size, above=0)
        self._slot = Slot(position, width, orient == "v", _position_scale, glyph_size)
        self._picked = check_parts(parts, PARTS)
        super().__init__(stats, color=_PAPER_BLUE if color is None else color, **kwargs)

    @property
    def position(self) -> float:
        """Where the summary stands on the categorical axis."""
        return float(self._slot.at(0, 0)[int(not self._slot.vertical)])

    def _paint(self) -> None:
        if "histogram" in self._styled:
            # The paper's ramp lasts until the user gives a colour.
            color = self._whole_colors.get("facecolor", self.get_color())
            self._styled["histogram"].artist.by_channel = color == _PAPER_BLUE  # type: ignore[attr-defined]
        super()._paint()

    def set_fill(self, b: bool) -> None:
        """Fill the histogram, or leave only its outline."""
        super().set_fill(b)
        if "histogram" in self._styled:
            self._styled["histogram"].set_ink("facecolor", BinInk(opacity=float(b)))
            self._styled["outline"].set_ink("edgecolor", BIN_EDGE if b else Ink())
            self._paint()

    def _build(self) -> None:
        self._add_densities()
        if "box" in self._picked:
            self._add_box()
        self._add_notch()
        self._add_points()
        if not math.isnan(self.stats.mean):
            self._add_mean_and_std()
            self._add_signs()

    def _add_densities(self) -> None:
        slot = self._slot
        stats = self.stats
        density = bin_densities(stats) if "histogram" in self._picked else np.empty(0)
        places, curve = reference_density(stats)
        # The density that gets the full width. Without a histogram, it is the curve's highest.
        peak = density.max(initial=0)
        peak = max(peak, min(curve.max(initial=0), _TALLEST_REFERENCE * peak or math.inf))
        if density.any():
            reaches = _HISTOGRAM * density / peak
            # The outermost bins can reach beyond the values, as those of whole numbers do.
            edges = np.fmin(np.fmax(stats.edges, stats.minimum), stats.maximum)
            bins = Histogram(slot, edges, reaches)
            # The bins' edges have no width, but a hatch takes their colour.
            inks = {"ground": Ink("background"), "facecolor": BinInk(), "edgecolor": _HATCH}
            self._add("histogram", StyledArtist(bins, Layer.FILL, inks, area=True))
            self._add_strokes(
                "outline", silhouette(slot, edges, reaches), 0.5, BIN_EDGE, Layer.FILL
            )
        if curve.any():
            reach = np.minimum(_HISTOGRAM * curve / peak, _MEDIAN)
            sides = slot.strokes([-reach, reach], places)
            self._add_strokes("reference", sides, 0.9, _REFERENCE, Layer.FILL, ls=(0, (3, 1.5)))

    def _add_strokes(
        self,
        name: str,
        path: Path,
        linewidth: float,
        ink: Ink = _BOX,
        layer: Layer = Layer.LINE,
        **style: Any,
    ) -> None:
        """Add lines, if any. Those in `Layer.LINE` follow the whole's line properties."""
        if len(path):
            # Snapping would part the mean from the median where they agree.
            patch: Any = ShapePatch(path, fill=False, linewidth=linewidth, snap=False, **style)
            patch.anchors = path.vertices
            part = StyledArtist(patch, layer, {"edgecolor": ink}, outline=layer == Layer.LINE)
            self._add(name, part)

    def _add_box(self) -> None:
        slot = self._slot
        stats = self.stats
        low, high = stats.whiskers

        def first_known(*values: float) -> float:
            return next((value for value in values if not math.isnan(value)), math.nan)

        # A summary built from numbers may lack a quartile. The whisker then starts further in.
        middle = first_known(stats.median, stats.mean, stats.q1, stats.q3, high)
        first, last = first_known(stats.q1, middle), first_known(stats.q3, middle)
        # The two whiskers, and then their caps.
        whiskers = slot.strokes(
            [(0, 0), (0, 0), (-_CAP, _CAP), (-_CAP, _CAP)],
            [(low, first), (last, high), (low, low), (high, high)],
        )
        self._add_strokes("whisker", whiskers, 0.7, Ink(contrast=0.6))
        q1, q3 = stats.q1, stats.q3
        notch = stats.notch
        sides = [(q1, q3)] if notch is None else [(q1, notch[0]), (notch[1], q3)]
        # The right half runs out along one quartile, up the side, and back along the other. The
        # left half is its mirror image.
        right = np.array([(0, 1), *[(1, 1)] * len(sides), (1, 0)]) * _QUARTILE
        values = [(q1, q1), *sides, (q3, q3)]
        halves = slot.strokes([*-right, *right], values * 2)
        self._add_strokes("box", halves, _BOX_WIDTH, capstyle="projecting")
        reach = _MEDIAN if notch is None else _WAIST
        self._add_strokes("median", slot.strokes([(-reach, reach)], stats.median), _MIDLINE_WIDTH)

    def _add_notch(self) -> None:
        """Add a V to each side of the box, from the ends of the interval in to the median."""
        if self.stats.notch is not None:
            low, high = self.stats.notch
            right = np.array([_QUARTILE, _WAIST, _QUARTILE])
            sides = self._slot.strokes([-right, right], (low, self.stats.median, high))
            self._add_strokes("notch", sides, _BOX_WIDTH)

    def _add_points(self) -> None:
        if self.stats.values is None or self._points == "none":
            return
        values = self.stats.values
        outliers = self.stats.outliers
        if self._points == "all":
            self._add("point", cloud(self._slot.at(0, values[~outliers])))
        if "box" in self._picked and outliers.any():
            places = self._slot.at(0, values[outliers])
            self._add("outlier", outlier_marks(places))
            if (texts := self._outlier_texts()) is not None:
                away_from = self._slot.at(-0.5, values[outliers])
                self._add("outlier_label", labels(places, texts, away_from))

    def _add_mean_and_std(self) -> None:
        slot = self._slot
        stats = self.stats
        if "std" in self._picked and stats.std > 0:
            arcs = [glyphs.LOWER_ARC, glyphs.UPPER_ARC]
            # Past the range that a box shows, an arc would mark a value that may be impossible.
            low, high = from_mean(stats, (-_NEARLY_ONE, _NEARLY_ONE))
            beyond = (low < stats.minimum, high > stats.maximum)
            shown = ~np.logical_and(beyond, "box" in self._picked)
            self._add_glyph("std", Glyph(slot, from_mean(stats, (-1, 1)), arcs, shown))
        if "mean" in self._picked:
            ink = self._ink("mean")
            cross = Glyph(slot, stats.mean, [glyphs.MEAN_CROSS], lw=_MIDLINE_WIDTH, fill=False)
            self._add("mean", StyledArtist(cross, Layer.CENTER, {"edgecolor": ink}))
            ring = Glyph(slot, stats.mean, [glyphs.MEAN_RING], linewidth=0.9)
            inks = {"facecolor": Ink("background"), "edgecolor": ink}
            self._add("mean_ring", StyledArtist(ring, Layer.CENTER, inks), styled_as="mean")

    def _add_signs(self) -> None:
        stats = self.stats
        row: list[Sign] = []
        for moment in HIGHER_MOMENTS:
            value = getattr(stats, moment)
            share = float(strength(moment, value))
            if moment in self._picked and share >= _WEAKEST:
                size = Affine2D().scale(_SMALLEST + (1 - _SMALLEST) * share)
                outline = glyphs.SIGNS[moment, np.sign(value)].transformed(size)
                sign = Sign(self._slot, stats.mean, outline, row, upright=moment == "kurtosis")
                sign.set_visible(exceeds_noise(moment, value, stats.n))
                self._add_glyph(moment, sign)

    def _add_glyph(self, moment: str, glyph: Glyph) -> None:
        glyph.set_linewidth(_GLYPH_EDGE_WIDTH)
        inks = dict.fromkeys(("facecolor", "edgecolor"), self._ink(moment))
        self._add(moment, StyledArtist(glyph, Layer.CENTER, inks))

    def _ink(self, moment: str) -> Ink:
        """Return the moment's own colour, unless the user gave its part another."""
        return Ink() if "color" in (self._styles[moment] or {}) else MomentInk(moment)

    def _footprint(self) -> list[Path]:
        """Return the slot, as far along the value axis as the marks reach."""
        reached = [np.empty((0, 2))]
        for artist in self.get_children():
            if isinstance(artist, Glyph):
                reached.append(artist.anchors[artist.shown])
            elif isinstance(artist, PathPatch | Line2D):
                reached.append(np.asarray(artist.get_path().vertices))
        values = np.vstack(reached)[:, int(self._slot.vertical)]
        if not len(values):
            return []
        low, high = values.min(), values.max()
        outline = self._slot.at([-0.5, 0.5, 0.5, -0.5, -0.5], [low, low, high, high, low])
        # The dots tell a legend that the inside is taken too.
        spine = self._slot.at(0, np.quantile(values, np.linspace(0, 1, 9)))
        return [Path(outline, closed=True), dots(spine)]

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        slot = Slot(height / 2, height, vertical=False)
        outline = silhouette(slot, np.linspace(0, width, 6), np.array([0.2, 0.35, 0.5, 0.35, 0.2]))
        hatch = self.get_hatch()
        face, edge = (
            ink.mix(self.get_color(), self._theme, self._opacity())
            for ink in (BinInk(), _HATCH if hatch else BIN_EDGE)
        )
        return [ShapePatch(outline, fc=face, ec=edge, lw=0.4, fill=self.get_fill(), hatch=hatch)]


def runs_along(artist: Artist, name: str) -> bool:
    """Say whether an artist is a summary with its values on the axis "x" or "y"."""
    return isinstance(artist, SummaryArtist) and artist._slot.vertical == (name == "y")


def legible_parts(width: float) -> tuple[str, ...]:
    """Return the `parts` that can be read in a summary that is `width` points wide."""
    if width >= _ROOM_FOR_GLYPHS:
        return PARTS
    return ("box", "histogram") if width >= _ROOM_FOR_HISTOGRAM else ("box",)


def in_one_color(color: Any) -> Keywords:
    """Return the arguments of a summary that give all its glyphs one colour."""
    return {f"{name}_kws": {"color": color} for name in MOMENTS}


def check_summary_style(style: Options) -> None:
    """Raise if a `SummaryArtist` would, by trying `style` on a summary that has every part."""
    SummaryArtist(summary([1, 2, 2, 2, 3, 3, 4, 30], whis=1.5, reference="normal"), **style)
