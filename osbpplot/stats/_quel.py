"""The quelplot: a hinge and a fence, each of four quarter ellipses."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from .._core.checks import as_points, check_flag, check_number
from .._core.progress import shows_progress, subtask
from .._core.types import XY, Fields, Floats, Mask
from .._core.warnings import Cure, warn
from ._base.flat import NO_WIDTH_MESSAGE, TIE_CURES, is_flat
from ._base.result import Result
from ._base.rulers import scaled_about
from ._numeric.biweight import Circles, Run, biweight, diagonal_turn, moment_sums
from ._numeric.covariance import moments, whiten
from ._numeric.oval import Oval

# No half-axis is more than nine times as long as its opposite.
_LEAST_SHARE = 0.1
# A fence around one line counts as having no area below this share of the points' bounding box.
_SLIVER = 1e-4
# Bisection alone would narrow the shift to rounding error in half as many steps.
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QuelResult(Result):
    """A quelplot, as returned by `quel`.

    It has the members of `Result` too: `inner` is the hinge, `outer` the fence, and `center` the
    point where their quarters meet. If the points span no area, the numbers below are NaN.

    Attributes
    ----------
    scale : tuple of float
        The standard deviations of x and y, weighted in a robust fit.
    correlation : float
        The correlation of x and y, weighted in a robust fit.
    asymmetry : tuple of float
        P1 and P2: the share of the rising axis that lies to the upper right of `center`, and
        of the falling axis to its upper left. 0.5 is symmetric.
    hinge, fence : float
        The standardized distances at which `inner` and `outer` lie.
    converged : bool
        False if the robust weights were still changing when the iteration stopped.
    regression_lines : tuple of shapely geometries
        The lines of y on x and of x on y, through `center` and out to the fence.
    """

    scale: XY = (math.nan, math.nan)
    correlation: float = math.nan
    asymmetry: XY = (math.nan, math.nan)
    hinge: float = math.nan
    fence: float = math.nan
    converged: bool = True
    regression_lines: tuple[BaseGeometry, ...] = ()
    _oval: Oval | None = None

    _headline = ("correlation", "asymmetry")

    @property
    def location(self) -> XY:
        """T in the method's formulas, which is `center`: the mean, shifted by the asymmetry."""
        return self.center

    def _fence_rule(self, points: Floats) -> Mask:
        assert self._oval is not None
        return self._oval.within(self._oval.distances(points), self.fence)

    def _measure(self, points: Floats, inside: Mask) -> Floats:
        if self._oval is None or not self.fence:
            return super()._measure(points, inside)
        return self._oval.distances(points) / self.fence

    def _score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        if self._oval is None or not self.fence:
            return super()._score_bounds(points)
        scores = self._oval.distances(points) / self.fence
        return scores, scores

    def _follow_fence(self, factor: float) -> Fields:
        lines = tuple(scaled_about(self.center, line, factor) for line in self.regression_lines)
        return {"fence": factor * self.fence, "regression_lines": lines}

    def to_row(self) -> dict[str, Any]:
        return {
            "scale_x": self.scale[0],
            "scale_y": self.scale[1],
            "correlation": self.correlation,
            "asymmetry_1": self.asymmetry[0],
            "asymmetry_2": self.asymmetry[1],
            "hinge": self.hinge,
            "fence": self.fence,
            "converged": self.converged,
        }


@shows_progress
def quel(
    points: ArrayLike,
    *,
    robust: bool = True,
    symmetric: bool = False,
    d: float = 7.0,
    progress: bool = True,
) -> QuelResult:
    """Fit a quelplot: a hinge around half of the points, and a fence that leaves out outliers.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite x and y.
    robust : bool, default True
        Weight the points by Tukey's biweight, so that far ones have no influence. If False,
        use the plain mean, standard deviations and correlation.
    symmetric : bool, default False
        Fit whole ellipses (the "relplot"), not four quarters of different lengths.
    d : float, default 7
        The fence passes through the farthest point whose ellipse has less than `d` times the
        area of the hinge. Above 1. With 7, about 0.8% of normal data lies beyond it.
    progress : bool, default True
        Show a progress bar on stderr if the fit will take more than a few seconds.

    Returns
    -------
    QuelResult

    Warns
    -----
    DataWarning
        If the robust fit does not converge, or if the points inside the fence span no area.

    Examples
    --------
    >>> points = [(0, 0), (1, 2), (2, 1), (3, 4), (4, 3), (5, 5), (2, 3), (3, 2), (20, -9)]
    >>> quel(points).outliers.nonzero()[0].tolist()
    [8]
    """
    check_flag("robust", robust)
    check_flag("symmetric", symmetric)
    check_number("d", d, above=1)
    points = as_points(points)
    if is_flat(points):
        return QuelResult._from_flat_points(points)

    oval, converged = _fit_oval(points, robust, symmetric)
    if not converged:
        cures = [Cure("pass `robust=False`", robust=False)]
        # The symmetric fit stays robust, so it is the better cure where it converges.
        if not symmetric and _fit_oval(points, robust, symmetric=True)[1]:
            cures.insert(0, Cure("pass `symmetric=True`", symmetric=True))
        warn("The robust fit did not converge, so the quelplot shows its last step", *cures)
    distances = oval.distances(points)
    hinge = float(np.median(distances))
    # The area grows as the square of the distance. A point that ties with the limit is beyond it.
    limit = math.sqrt(d) * hinge
    fence = float(distances.max(where=distances < limit - 2 * oval.slack(limit), initial=hinge))
    inside = oval.within(distances, fence)
    holds_a_line = is_flat(points.compress(inside, axis=0))
    if holds_a_line:
        warn(NO_WIDTH_MESSAGE, *TIE_CURES)
    outer = oval.polygon(fence, points, distances)
    # The rows of the basis are x and y as vectors, whose lengths are their standard deviations.
    scale = np.hypot(*oval.basis.T)
    units = oval.basis / scale[:, None]
    # The rows of the covariance point along the regression lines. Scaled, they cannot overflow.
    directions = units @ oval.basis.T
    return QuelResult(
        points=points,
        center=tuple(oval.center),
        inner=oval.polygon(hinge, points, distances),
        outer=outer,
        outliers=~inside,
        scale=tuple(scale.tolist()),
        correlation=float(np.clip(units[0] @ units[1], -1, 1)),
        asymmetry=oval.asymmetry,
        hinge=hinge,
        fence=fence,
        converged=converged,
        regression_lines=_lines_within(outer, oval.center, directions),
        _oval=oval,
        # Even around one line the fence has a little area, as the biweight's spread is never 0.
        _collapsed=holds_a_line and outer.area < _SLIVER * np.ptp(points, axis=0).prod(),
    )


def quel_center(points: Floats, robust: bool, symmetric: bool) -> Floats:
    """Return only the `center` that `quel` gives for points that span an area."""
    return _fit_oval(points, robust, symmetric)[0].center


def _fit_oval(points: Floats, robust: bool, symmetric: bool) -> tuple[Oval, bool]:
    """Return the curves of equal standardized distance, and whether their fit converged."""
    quarters = _Quarters()
    if robust:
        with subtask(0.9):
            mean, basis, converged = biweight(points, Circles() if symmetric else quarters)
    else:
        mean, basis, z = _plain_scatter(points)
        converged = True
        if not symmetric:
            quarters.fit([Run(z)])
    return Oval(mean + basis @ quarters.shifts, basis, quarters.shares), converged


def _plain_scatter(points: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the mean, the sample covariance's basis as `biweight` has it, and the points' z."""
    columns = np.ascontiguousarray(points.T)
    mean, root = moments(columns)
    root *= math.sqrt(len(points) / (len(points) - 1))
    turn = np.reshape(diagonal_turn(root.ravel().tolist()), (2, 2))
    return mean, root @ turn, turn.T @ whiten(columns, mean, root)


class _Quarters(Circles):
    """A measure of distance whose contours are four quarter ellipses.

    Each axis has a shift, where the quarters meet, and a share P on its positive side.
    """

    shifts: XY = (0.0, 0.0)
    shares: XY = (0.5, 0.5)

    def fit(self, runs: list[Run]) -> None:
        squares1, _, total, _, squares2, _ = moment_sums(runs)
        s1, p1 = _balance(runs, 0, total, squares1, self.shifts[0])
        s2, p2 = _balance(runs, 1, total, squares2, self.shifts[1])
        self.shifts = (s1, s2)
        self.shares = (p1, p2)
        # A matrix that takes (z1, 1, z2) to four distances, each in units of its half-axis: above
        # the shift on both axes, and then below it. The greater of each axis' two is the true one.
        a, b = 0.5 / p1, 0.5 / p2
        c, d = -0.5 / (1 - p1), -0.5 / (1 - p2)
        self._sides = np.array([[a, -a * s1, 0], [0, -b * s2, b], [c, -c * s1, 0], [0, -d * s2, d]])

    def squares(self, run: Run) -> Floats:
        sides = self._sides.dot(run.terms[1:4])
        u = np.maximum(sides[:2], sides[2:], out=sides[:2])
        return np.square(u, out=u)


def _balance(runs: list[Run], axis: int, total: float, variance: float, shift: float) -> XY:
    """Find the shift at which Σwu²/(Σwu)² is the same on both sides, and the share P there.

    w is a point's weight, and u its distance from the shift. Along the axis, Σw is `total`, Σwz is
    0 and Σwz² is `variance`. The imbalance rises with the shift and P falls, so the bounds on P are
    bounds on the shift. Newton's method starts from `shift`, and bisects if it leaves the bracket.
    """
    if variance < total / 4:
        # z should have unit variance. With far less, the robust fit has collapsed along this axis,
        # and what is left of z is rounding error.
        return 0.0, 0.5
    low, high = -2.0, 2.0  # In standard deviations; P reaches its bounds well within these.
    for _ in range(_MOST_STEPS):
        # Σw, Σwu and Σwu² above the shift (u0, u1, u2), and from these below it (l0, l1, l2).
        u0, u1, u2 = _upper_sums(runs, axis, shift)
        l0 = total - u0
        l1 = u1 + shift * total
        l2 = variance + shift * shift * total - u2
        share = u1 / (u1 + l1)
        fall = (u0 * l1 + l0 * u1) / (u1 + l1) ** 2  # −dP / d(shift)
        # Three equations, each as a value that rises with the shift and its derivative: P is at its
        # floor, the sides balance, P is at its ceiling. The median of the three is to be 0.
        floor = (_LEAST_SHARE - share, fall)
        ceiling = (1 - _LEAST_SHARE - share, fall)
        # Far beyond the bounds one side may be empty, and then the imbalance is not defined.
        if _LEAST_SHARE / 2 < share < 1 - _LEAST_SHARE / 2:
            imbalance = (
                math.log(u2 / u1**2 * l1**2 / l2),
                2 * (u0 / u1 - u1 / u2 + l0 / l1 - l1 / l2),
            )
            value, slope = sorted([floor, imbalance, ceiling])[1]
        else:
            value, slope = floor if share < 0.5 else ceiling
        # Stop at rounding error. A slope near 0 means one distinct value on each side: then every
        # shift between them balances, and a looser test keeps the present one.
        if abs(value) < (1e-12 if slope > 1e-6 else 1e-6) or high - low < 1e-13:
            break
        low, high = (shift, high) if value < 0 else (low, shift)
        step = shift - value / slope if slope > 0 else math.inf
        if abs(step - shift) < 1e-7 and slope > 0.1:
            # The next step would be about the square of this one, so it need not be checked.
            return step, share - fall * (step - shift)
        shift = step if low < step < high else (low + high) / 2
    return shift, share


def _upper_sums(runs: list[Run], axis: int, shift: float) -> tuple[float, float, float]:
    """Return Σw, Σwu and Σwu² over the positive values of u = z − shift."""
    s0 = s1 = s2 = 0.0
    for run in runs:
        z, terms = run.axes[axis]
        sums = terms.dot(run.weights * (z > shift)).tolist()
        # The first axis has its terms in the order z², z, 1, and the second in the reverse.
        ones, values, squares = sums if axis else sums[::-1]
        s0 += ones
        s1 += values
        s2 += squares
    return s0, s1 - shift * s0, s2 - shift * (2 * s1 - shift * s0)


def _lines_within(
    fence: BaseGeometry, center: Floats, directions: Floats
) -> tuple[BaseGeometry, ...]:
    """Return two lines through `center`. The first is not vertical, nor the second horizontal."""
    # Draw each line well beyond the fence, and then clip it.
    reach = 2 * np.abs(shapely.bounds(fence).reshape(2, 2) - center).max(axis=0)
    halves = directions * (reach / directions.diagonal())[:, None]
    lines = shapely.linestrings(center + halves[:, None] * [[-1], [1]])
    return tuple(shapely.intersection(fence, lines))
