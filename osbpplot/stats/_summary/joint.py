"""The joint histogram, covariance and skew-variance of two variables."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_points, check_choice, is_number, is_pair
from ..._core.types import Fields, Floats, Keywords, Mask
from .._base.flat import is_flat
from .._base.result import Result, Space
from .._numeric.bins import Counts, as_bins, even_edges, thresholds
from .scales import LINEAR, ValueScale
from .summary import Summary, Whis, check_whis, summary_on_scale

# Along each axis. A million cells are more than a figure has pixels.
_MOST_BINS = 1000
# The automatic count is 4 · n^(1/5) within these limits: enough to show a shape, and few enough
# for each square to be seen.
_FEWEST_AUTOMATIC = 8
_MOST_AUTOMATIC = 32
# One for every two degrees, which looks smooth at any size.
_ELLIPSE_VERTICES = 180

# A function of an axis, 0 or 1, that returns its values in order, and their counts if it has merged
# repeats. It may return None if few values repeat, and so are not rounded.
Tally = Callable[[int], tuple[Floats, Counts | None] | None]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class JointSummaryResult(Result):
    """The joint summary of two variables.

    `center` is the mean, `inner` the covariance glyph, and `outer` the rectangle that the
    whiskers of the two marginal summaries span. See `Result` for the other members.

    Attributes
    ----------
    marginals : (Summary, Summary)
        The summaries of x and of y.
    counts : ndarray of shape (x bins, y bins)
        The joint histogram, as `numpy.histogram2d` gives it.
    x_edges, y_edges : ndarray
        Its edges; in log10 units or metres after a log or geographic fit.
    covariance : ndarray of shape (2, 2)
        The covariance matrix, with divisor n.
    correlation : float
        Pearson's r; NaN if x or y is constant.
    skew_variance : ndarray of shape (2, 2)
        Element [a, b] is the mean of z_a² z_b, where z are the standardized x and y. The
        diagonal holds the two skews.
    arrows : ndarray of shape (4, 2)
        The tips of the skew-variance arrows, which start at `center`.
    """

    marginals: tuple[Summary, Summary]
    counts: Counts
    x_edges: Floats
    y_edges: Floats
    covariance: Floats
    correlation: float
    skew_variance: Floats
    arrows: Floats
    _whis: Whis = None

    _positions: ClassVar[tuple[str, ...]] = ("center", "arrows")
    _headline: ClassVar[tuple[str, ...]] = ("correlation",)

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return the covariance glyph as "inner", inside the whiskers' rectangle if they end."""
        has_fence = self._whis is not None or self.planar._uncalibrated is not None
        return super().shapes() if has_fence else self._shapes_from({"inner": self.inner})

    def _fence_rule(self, points: Floats) -> Mask:
        return _within_whiskers(self.marginals, points)

    def to_row(self) -> dict[str, Any]:
        columns = {
            f"{name}_{axis}": getattr(marginal, name)
            for name in ("std", "skew", "kurtosis")
            for axis, marginal in zip("xy", self.marginals, strict=True)
        }
        return columns | {
            "correlation": self.correlation,
            "skew_xxy": float(self.skew_variance[0, 1]),
            "skew_xyy": float(self.skew_variance[1, 0]),
        }

    def _in_data_coordinates(self, space: Space, points: Floats) -> Self:
        mapped = super()._in_data_coordinates(space, points)
        if hasattr(space, "x"):  # a plane of axis scales, which has one for x and one for y
            marginals = _marginals(points, self._whis, space.x, space.y)  # type: ignore[attr-defined]
        else:
            # Mapping back from a projection keeps longitudes together across the 180th meridian.
            marginals = _marginals(space.inverse(self.points), self._whis)
        vars(mapped)["marginals"] = marginals
        return mapped


def filled_bins(result: JointSummaryResult) -> tuple[Counts, Floats]:
    """Return the counts of the bins that hold points, and their corners in data coordinates.

    The corners are two rows for each bin: its lower left, then its upper right.
    """
    i, j = np.nonzero(result.counts)
    x, y = result.x_edges, result.y_edges
    corners = np.column_stack([x[i], y[j], x[i + 1], y[j + 1]]).reshape(-1, 2)
    if result._space is not None:
        corners = result._space.inverse(corners)
    return result.counts[i, j], corners


def common_bins(
    points: Floats | None, options: Keywords, whole: tuple[int, Tally] | None = None
) -> Keywords:
    """Give all groups one grid, so that their squares can be compared.

    With Dask, `points` are only a few that span the same ranges as all. `whole` then has the
    number of all points, and their `Tally`.
    """
    if points is None or not len(points):
        return options
    return options | {"bins": _grid(points, options["bins"], whole)}


def joint_summary(
    points: ArrayLike,
    *,
    bins: Any = "auto",
    covariance: Literal["ellipse", "paper"] = "ellipse",
    whis: Whis = None,
) -> JointSummaryResult:
    """Compute the joint histogram, covariance and skew-variance of two variables.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite points, at least one.
    bins : "auto", int, sequence of float, or a pair of these, default: "auto"
        The number of bins of the joint histogram along each axis, or their edges. A pair gives
        x and y their own. "auto" takes 8 to 32 by n, in whole steps of the data's rounding.
    covariance : {"ellipse", "paper"}, default: "ellipse"
        The covariance glyph. "ellipse" reaches one SD in every direction. "paper" maps the unit
        disk by V / √λ, with V the covariance and λ its larger eigenvalue, which gives a thinner
        ellipse that depends on the units of x and y.
    whis : float or (float, float), optional
        The reach of the marginal summaries' whiskers, as in `summary`. A point beyond a whisker
        is an outlier. By default there are none.

    Returns
    -------
    JointSummaryResult

    Examples
    --------
    >>> joint_summary([(0, 0), (2, 1), (4, 5), (6, 2)])
    JointSummaryResult(n=4, center=(3, 2), correlation=0.597614, outliers=0)
    """
    check_choice("covariance", covariance, ("ellipse", "paper"))
    check_whis(whis)
    points = as_points(points)

    x_edges, y_edges = _grid(points, bins)
    counts, _ = np.histogramdd(points, [thresholds(x_edges), thresholds(y_edges)])
    marginals = _marginals(points, whis)
    mean, std = np.transpose([(marginal.mean, marginal.std) for marginal in marginals])
    z = np.array(list(map(_standardize, points.T, std)))
    r = float(np.clip(np.mean(z[0] * z[1]), -1, 1))
    skew_variance = z**2 @ z.T / len(points)
    own: Fields = {
        "marginals": marginals,
        "counts": counts.astype(np.int64),
        "x_edges": x_edges,
        "y_edges": y_edges,
        "covariance": np.array([[1, r], [r, 1]]) * np.outer(std, std),
        "correlation": r if std.all() else np.nan,
        "skew_variance": skew_variance,
        "arrows": mean + _arrows(skew_variance) * std,
        "center": mean,
        "_whis": whis,
    }
    if is_flat(points):
        reach: Any = whis if is_number(whis) else None
        return JointSummaryResult._from_flat_points(points, reach, **own)
    (left, right), (bottom, top) = (marginal.whiskers for marginal in marginals)
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return JointSummaryResult(
        points=points,
        inner=shapely.Polygon(mean + _ellipse(std, r, covariance)),
        # Where the whiskers of x or y have no length, the hull is a line or a point.
        outer=shapely.MultiPoint(corners).convex_hull,
        outliers=~_within_whiskers(marginals, points),
        **own,
    )


def _grid(points: Floats, bins: Any, whole: tuple[int, Tally] | None = None) -> tuple[Floats, ...]:
    """Check `bins`, and return the edges along x and y; `whole` is as for `common_bins`."""
    # As in numpy, two numbers are counts for x and y, not the edges of one bin.
    pair = [as_bins(own, _MOST_BINS) for own in (bins if is_pair(bins) else (bins, bins))]
    n, tally_of = whole or (len(points), lambda axis: (np.sort(points[:, axis]), None))
    automatic = int(np.clip(round(4 * n**0.2), _FEWEST_AUTOMATIC, _MOST_AUTOMATIC))

    def edges(axis: int) -> Floats:
        own = pair[axis]
        if not isinstance(own, str | int):
            return own
        if own == "auto" and (tally := tally_of(axis)):
            ordered, repeats = tally
            return even_edges(ordered, automatic, snap=True, repeats=repeats)
        # Bins that need not follow the rounding of the values depend only on their range.
        column = points[:, axis]
        count = automatic if isinstance(own, str) else own
        return even_edges(np.array([column.min(), column.max()]), count, snap=False)

    return edges(0), edges(1)


def _marginals(
    points: Floats, whis: Whis, xscale: ValueScale = LINEAR, yscale: ValueScale = LINEAR
) -> tuple[Summary, Summary]:
    x, y = points.T
    return summary_on_scale(xscale, x, whis=whis), summary_on_scale(yscale, y, whis=whis)


def _within_whiskers(marginals: tuple[Summary, Summary], points: Floats) -> Mask:
    return marginals[0].contains(points[:, 0]) & marginals[1].contains(points[:, 1])


def _standardize(values: Floats, std: float) -> Floats:
    # Two steps, as a mean beside a large offset has lost its last digits.
    shifted = values - values.min()
    return (shifted - shifted.mean()) / (std or 1)


def _ellipse(std: Floats, r: float, kind: str) -> Floats:
    """Return the outline of the covariance glyph about the origin."""
    turn = np.linspace(0, 2 * np.pi, _ELLIPSE_VERTICES, endpoint=False)
    if kind == "ellipse":
        # Two cosines whose phases differ by arccos(r) have the correlation r. Keeping r short of
        # ±1 leaves the ellipse an area.
        lag = np.arccos(np.clip(r, -1 + 1e-15, 1 - 1e-15))
        return np.column_stack([np.cos(turn), np.cos(turn - lag)]) * std
    relative = std / std.max()  # so that the squares cannot overflow
    matrix = np.array([[1, r], [r, 1]]) * np.outer(relative, relative)
    disk = np.column_stack([np.cos(turn), np.sin(turn)])
    return disk @ matrix * (std.max() / np.sqrt(np.linalg.eigvalsh(matrix)[-1]))


def _arrows(matrix: Floats) -> Floats:
    """Return the columns of the skew-variance matrix and of its transpose, scaled, in SDs."""
    # The paper's scale, ∛λ/λ, grows without bound as λ nears 0. That happens for symmetric data,
    # where it would magnify noise, and for some large matrices; hence the two floors.
    size = max(np.abs(np.linalg.eigvals(matrix)).max(), np.linalg.norm(matrix, 2) / 2, 1.0)
    return np.vstack([matrix.T, matrix]) * (np.cbrt(size) / size)
