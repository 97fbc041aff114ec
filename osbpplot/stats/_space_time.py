"""The oriented spatio-temporal box plot: an OSBP in space times a box plot in time."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, Literal, overload

import numpy as np
import shapely
from numpy.typing import ArrayLike

from .._core.checks import as_points, as_queries
from .._core.types import Fields, Floats, Mask, Rows
from ._base.result import short_repr
from ._base.rulers import TIE, consistent_with, growth_origin, interval_scores
from ._numeric.rectangles import Rule, box_and_fence, within
from ._numeric.times import Clock, as_times
from ._numeric.units import Standardize
from ._numeric.univariate import EPS
from ._osbp import AngleMethod, OSBPResult, osbp


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """Why positions are in or out of a space-time box plot, as boolean arrays.

    Attributes
    ----------
    inside : ndarray of bool
        Within the fence in both space and time.
    spatial, early, late : ndarray of bool
        Outside the fence in space; before it; after it.
    """

    inside: Mask
    spatial: Mask
    early: Mask
    late: Mask

    def __repr__(self) -> str:
        return short_repr(self, {name: int(rows.sum()) for name, rows in vars(self).items()})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OSTBPResult(OSBPResult):
    """A space-time box plot. Times are floats, timedelta64, or datetime64 in UTC, as given.

    The members of `OSBPResult` describe it in space, except that `outliers`, `n_inner` and
    `n_outer` count time as well.

    Attributes
    ----------
    t : ndarray
        The time of each point.
    t_center
        The median time.
    t_inner, t_outer : tuple
        The start and the end of the box, and of the fence.
    spatial, early, late : ndarray of bool
        For each point: whether it is outside the fence in space; before it; after it.
    """

    t: np.ndarray
    t_center: Any
    t_inner: tuple[Any, Any]
    t_outer: tuple[Any, Any]
    spatial: Mask
    early: Mask
    late: Mask
    # The fence in time: the fit's clock, and its readings at the start and at the end.
    _period: tuple[Clock, float, float]

    _per_point = ("points", "outliers", "t", "spatial", "early", "late")

    @overload
    def contains(
        self, points: ArrayLike, t: Any = None, *, detail: Literal[False] = False
    ) -> Mask: ...

    @overload
    def contains(self, points: ArrayLike, t: Any = None, *, detail: Literal[True]) -> Verdict: ...

    def contains(self, points: ArrayLike, t: Any = None, *, detail: bool = False) -> Mask | Verdict:
        """Say which positions are no outliers.

        Parameters
        ----------
        points : array-like of shape (m, 2)
            Positions in data coordinates.
        t : array-like of shape (m,), optional
            Their times, of the kind that was fitted. Without them only space is tested.
        detail : bool, default False
            Also say whether each position is out in space, early or late.

        Returns
        -------
        ndarray of bool or Verdict
            True within the fence; with `detail`, a record of the arrays `inside`, `spatial`,
            `early` and `late`.
        """
        queries = as_queries(points)
        in_space = super().contains(queries)
        clock, start, end = self._period
        when = np.full(len(queries), start) if t is None else clock.read(as_times(t, len(queries)))
        inside = in_space & (when >= start) & (when <= end)
        if not detail:
            return inside
        # A missing position is not inside, but neither is it known to be outside in space.
        spatial = ~in_space & ~np.isnan(queries).any(axis=1)
        return Verdict(inside, spatial, when < start, when > end)

    def score(self, points: ArrayLike, t: Any = None) -> Floats:
        """Say how unusual positions are: the greater of their scores in space and in time.

        Parameters
        ----------
        points : array-like of shape (m, 2)
            Positions in data coordinates.
        t : array-like of shape (m,), optional
            Their times, of the kind that was fitted. Without them only space is scored.

        Returns
        -------
        ndarray of float
            The factor by which the fence must grow about the centre to reach each position. It
            is at most 1 exactly where `contains` is true, and NaN where a value is missing.
        """
        in_space = super().score(points)
        if t is None:
            return in_space
        clock, start, end = self._period
        when = clock.read(as_times(t, len(in_space)))
        in_time = interval_scores(when, start, self._time_origin(), end)
        in_time = consistent_with(in_time, (when >= start) & (when <= end))
        return np.maximum(in_space, np.where(np.isfinite(when), in_time, np.nan))

    def _score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        # The score in time may exceed that in space by any amount.
        lower, _ = super()._score_bounds(points)
        return lower, np.full(len(points), np.inf)

    def _time_origin(self) -> float:
        """Return the reading about which the fence grows in time."""
        clock, start, end = (self.planar._uncalibrated or self)._period
        return growth_origin(start, float(clock.read(np.array([self.t_center]))[0]), end)

    def _observations(self, rows: Rows) -> tuple[Any, ...]:
        return *super()._observations(rows), self.t[rows]

    def _follow_fence(self, factor: float) -> Fields:
        clock, *ends = self._period
        origin = self._time_origin()
        # The margin of `TIE` keeps inside the time that set the fence, whatever the rounding.
        start, end = (origin + factor * (1 + TIE) * (each - origin) for each in ends)
        when = clock.read(self.t)
        early, late = when < start, when > end
        # At this stage `outliers` has been recomputed in space alone.
        return super()._follow_fence(factor) | {
            "outliers": self.outliers | early | late,
            "spatial": self.outliers,
            "early": early,
            "late": late,
            "t_outer": (clock.time(start), clock.time(end)),
            "_period": (clock, start, end),
        }

    def to_row(self) -> dict[str, Any]:
        start, end = self.t_outer
        counts = {
            f"n_{name}": int(getattr(self, name).sum()) for name in ("spatial", "early", "late")
        }
        return super().to_row() | {"center_t": self.t_center, "start": start, "end": end} | counts


def ostbp(
    points: ArrayLike,
    t: Any,
    *,
    box: float = 0.5,
    fence: float = 0.95,
    whis: float | None = None,
    rule: Rule = "exact",
    angle: AngleMethod | float = "pca",
    standardize: Standardize = False,
) -> OSTBPResult:
    """Fit a space-time box plot: an oriented spatial box plot, and a box plot of the times.

    Parameters
    ----------
    points : array-like of shape (n, 2)
        Finite coordinates.
    t : array-like of shape (n,)
        Numbers, timedeltas or datetimes. Datetimes without a time zone are taken as UTC.
    box, fence, whis, rule, angle, standardize
        As for `osbp`. The shares hold in space and in time separately, so the fence in both
        holds about ``fence ** 2`` of the points.

    Returns
    -------
    OSTBPResult
        Its centre is the median of x, y and t.
    """
    xy = as_points(points)
    times = as_times(t, len(xy))
    if not np.isfinite(times).all():
        raise ValueError(
            "`t` has missing or infinite times. Drop them, or use `op.fit`, which does."
        )
    plane = osbp(
        xy,
        box=box,
        fence=fence,
        whis=whis,
        rule=rule,
        angle=angle,
        center="median",
        standardize=standardize,
    )
    clock = Clock(times.min())
    when = clock.read(times)
    # The times are one more axis, with a rounding error of their own.
    slack = 2 * EPS * np.abs(when).mean(keepdims=True)
    (inner,), (outer,) = box_and_fence(when[None], slack, box, fence, whis, rule)
    start, end = outer + slack * [-1, 1]
    early, late = when < start, when > end
    in_box = plane._in_box(xy) & within(when[None], inner[None], slack)
    inherited = {
        member.name: getattr(plane, member.name) for member in fields(plane) if member.init
    }
    inherited.update(outliers=plane.outliers | early | late, n_inner=int(in_box.sum()))
    return OSTBPResult(
        **inherited,
        t=times,
        t_center=clock.time(float(np.median(when))),
        t_inner=tuple(map(clock.time, inner)),
        t_outer=tuple(map(clock.time, outer)),
        spatial=plane.outliers,
        early=early,
        late=late,
        _period=(clock, start, end),
    )


def side_vertices(result: OSTBPResult, part: str) -> list[Floats]:
    """Return the vertices along each side of a rectangle, which curves on a map."""
    corners = shapely.get_coordinates(getattr(result.planar, part))
    if len(corners) == 1:
        return [shapely.get_coordinates(getattr(result, part))]
    sides = result._to_data(tuple(map(shapely.LineString, pairwise(corners))))
    return [shapely.get_coordinates(side) for side in sides]
