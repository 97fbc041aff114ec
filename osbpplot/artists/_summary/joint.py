"""The drawing of a joint summary."""

from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.path import Path
from matplotlib.transforms import Transform

from ..._core.checks import check_number
from ..._core.types import Floats
from ...stats._summary.joint import JointSummaryResult, filled_bins
from ...stats._summary.summary import from_mean
from .._base.artist import StatsArtist
from .._base.colors import Ink
from .._base.key import key_center, key_outline
from .._base.markers import center_mark
from .._base.parts import region
from .._base.paths import dots, joined, spread_rows, to_path
from .._base.styled import Layer, StyledArtist
from .moment_glyphs import ScreenPatch
from .moment_style import exceeds_noise

# The side of the fullest bin's square, as a share of the bin.
_FULLEST = 0.86
# In points; a lone point among very many would otherwise leave no trace.
_SMALLEST_SQUARE = 1.0
# An arrow shorter than this many SDs would hide under the centre.
_SHORTEST_ARROW = 0.2
_ARROW = Ink(opacity=0.9, contrast=0.55)


class JointSummaryArtist(StatsArtist):
    """A joint summary: histogram squares, covariance glyph, skew-variance arrows and lines.

    Its parts are "histogram", "inner" (the covariance glyph), "arrow", "mean_line", "std_line",
    "center", "outlier" and "outer". The last is the rectangle of the marginal whiskers, which is
    shown only if the fit had `whis` or if `outer_kws` is given.

    Parameters
    ----------
    stats : JointSummaryResult
        From `osbpplot.stats.joint_summary`.
    jitter_seed : int, optional
        Move each square to a random place inside its bin, so that groups do not hide each other.
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = JointSummaryResult
    _part_names = (*StatsArtist._part_names, "histogram", "arrow", "mean_line", "std_line")
    _key_shape = "ellipse"

    def __init__(
        self, stats: JointSummaryResult, *, jitter_seed: int | None = None, **kwargs: Any
    ) -> None:
        if jitter_seed is not None:
            check_number("jitter_seed", jitter_seed, at_least=0, whole=True)
        self._jitter_seed = jitter_seed
        super().__init__(stats, **kwargs)

    def set_fill(self, b: bool) -> None:
        """Fill the squares and the covariance glyph, or leave only their outlines."""
        super().set_fill(b)
        if (squares := self._styled.get("histogram")) is not None:
            squares.artist.set(fill=squares.style.get("fill", b))
            squares.set_ink("edgecolor", Ink(opacity=0 if b else 0.55))
            self._paint()

    def _add_shapes(self) -> None:
        stats = self.stats
        squares = _Squares(*filled_bins(stats), self._jitter_seed)
        inks = {"facecolor": Ink(opacity=0.5), "edgecolor": Ink(opacity=0)}
        self._add("histogram", StyledArtist(squares, Layer.CLOUD, inks))

        fence = region(stats.outer, fill=0, edge=0.7, linewidth=0.8, linestyle=(0, (1, 2)))
        self._add("outer", fence)
        if "outer" not in stats.shapes() and not self._styles["outer"]:
            fence.restyle("outer_kws", {"visible": False})
        glyph = region(stats.inner, fill=0.14, linewidth=1.6)
        glyph.inks["edgecolor"] = Ink(contrast=0.38)
        self._add("inner", glyph)
        self._add_rules()

        planar = stats.planar
        std = np.array([marginal.std for marginal in planar.marginals])
        lengths = np.hypot(*((planar.arrows - planar.center) / std).T)
        seen = (lengths >= _SHORTEST_ARROW) & exceeds_noise("skew", lengths, stats.n)
        if seen.any():
            arrows = _Arrows(stats.center, stats.arrows[seen])
            self._add("arrow", StyledArtist(arrows, Layer.MARK, {"facecolor": _ARROW}))

    def _add_rules(self) -> None:
        """Add lines from the covariance glyph to the top and right edges, where margins are."""
        outline = shapely.get_coordinates(self.stats.inner)
        # `starts[axis, line]` is an (x, y). Line 0 starts at the mean. Lines 1 and 2 lie at ∓ 1 SD,
        # and start level with the glyph's lowest and highest point along that axis.
        starts = np.empty((2, 3, 2))
        for axis, marginal in enumerate(self.stats.marginals):
            values = outline[:, axis]
            starts[axis] = self.stats.center, outline[values.argmin()], outline[values.argmax()]
            starts[axis, :, axis] = from_mean(marginal, [0, -1, 1])
        for name, own_starts, opacity, linewidth, linestyle in (
            ("mean_line", starts[:, :1], 0.6, 0.7, "-"),
            ("std_line", starts[:, 1:], 0.42, 0.55, (0, (5, 3))),
        ):
            rules = _Rules(own_starts, linewidth=linewidth, linestyle=linestyle)
            self._add(
                name, StyledArtist(rules, Layer.FILL, {"edgecolor": Ink("group", opacity, 0.15)})
            )

    def _add_center(self) -> None:
        self._add("center", center_mark(self.stats.center, size=7))

    def _footprint(self) -> list[Path]:
        if "histogram" not in self._styled:
            return super()._footprint()
        stats = self.stats
        _, cells = filled_bins(stats)
        # The bins stand for the points, unless edges that the user gave leave some out.
        rows = spread_rows(stats.planar.points)
        return [to_path(stats.inner), dots(np.vstack([cells, stats.arrows, stats.points[rows]]))]

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        if "histogram" not in self._styled:
            return super()._legend_key(width, height)
        glyph = key_outline(self.parts["inner"], "ellipse", width, height, 0.95)
        glyph.set_facecolor(self.parts["histogram"].get_facecolor())  # type: ignore[attr-defined]
        return [glyph, key_center(self.parts["center"], width, height)]


class _Squares(ScreenPatch):
    """A square in each bin that holds points, whatever shape the bins have on the screen."""

    def __init__(self, counts: np.ndarray, corners: Floats, seed: int | None) -> None:
        super().__init__(linewidth=0.5)
        self._corners = corners
        self._sides = _FULLEST * np.sqrt(counts / counts.max(initial=1))
        # Where each square lies in the room that its bin leaves it, from 0 to 1 along x and y.
        self._places = np.full((len(counts), 2), 0.5)
        if seed is not None:
            self._places = np.random.default_rng(seed).random((len(counts), 2))

    def _on_screen(self, to_screen: Transform) -> Path:
        corners = to_screen.transform(self._corners).reshape(-1, 2, 2)
        start = corners.min(axis=1)
        size = np.ptp(corners, axis=1)
        if not to_screen.is_separable:  # as on polar axes: use an upright square for each bin
            size = np.hypot(*size.T)[:, None].repeat(2, axis=1) / 2
            start = to_screen.transform((self._corners[::2] + self._corners[1::2]) / 2) - size / 2
        # One scale for all bins, so that areas compare even where the bins differ. A scale that
        # the fit did not know can squeeze some bins to nothing, so there a typical one decides.
        narrow = size.min(axis=1)[np.isfinite(size).all(axis=1)]
        full = (np.min if to_screen.is_affine else np.median)(narrow) if len(narrow) else 0
        # In very small bins the least size shrinks too, so that counts can still be told apart.
        smallest = min(_SMALLEST_SQUARE * self._point, full / 5)
        side = np.maximum(self._sides * full, smallest)[:, None]
        start = start + self._places * (size - side)
        square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        return Path.make_compound_path_from_polys(start[:, None] + side[:, None] * square)


class _Arrows(ScreenPatch):
    """Arrows from one point, as narrow diamonds: ordinary arrowheads would overlap."""

    def __init__(self, start: tuple[float, float], tips: Floats) -> None:
        super().__init__(linewidth=0)
        self._ends = np.vstack([start, tips])

    def _on_screen(self, to_screen: Transform) -> Path:
        # As complex numbers, so that multiplying by 1j turns by a right angle.
        start, *tips = to_screen.transform(self._ends) @ (1, 1j)
        shafts = np.array(tips)[:, None] - start
        # A diamond is widest at 62% of its length, and there at most 3.4 points wide.
        half_width = np.minimum(0.06 * np.abs(shafts), 1.7 * self._point)
        sideways = 1j * half_width * np.exp(1j * np.angle(shafts))
        corners = start + shafts * (0, 0.62, 1, 0.62) + sideways * (0, 1, 0, -1)
        return Path.make_compound_path_from_polys(np.dstack([corners.real, corners.imag]))


class _Rules(ScreenPatch):
    """Lines from ``starts[0]`` to the top of the axes, and from ``starts[1]`` to its right."""

    def __init__(self, starts: Floats, **style: Any) -> None:
        super().__init__(fill=False, **style)
        self.starts = starts

    def _on_screen(self, to_screen: Transform) -> Path:
        if not to_screen.is_separable:  # no upright line keeps to one value of x
            return to_path([])
        starts = to_screen.transform(self.starts.reshape(-1, 2)).reshape(self.starts.shape)
        right, top = self.axes.bbox.max  # type: ignore[union-attr]
        ends = np.maximum(starts, [[(-np.inf, top)], [(right, -np.inf)]])
        lines = np.stack([starts, ends], axis=2).reshape(-1, 2, 2)
        return joined(list(map(Path, lines)))
