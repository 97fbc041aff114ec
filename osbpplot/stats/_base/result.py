"""What every two-dimensional method returns.

The question "is this point inside?" passes down four steps, each of which adds one thing:

1. `contains` takes data coordinates, and maps them to the plane of the fit.
2. `_contains_calibrated` allows for a fence that calibration has moved.
3. `_contains_uncalibrated` allows for points that span no area.
4. `_fence_rule` is the method's own rule. By default that is `shape_covers`, plain geometry.
"""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Protocol, Self, TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.checks import as_queries
from ..._core.types import XY, Fields, Floats, Mask, Rows
from ..._core.warnings import warn
from .flat import FLAT_MESSAGE, flat_covers, flat_fields
from .frozen import FrozenArrays
from .rulers import TIE, Ruler, consistent_with, ruler_for, surely_below

Frozen = TypeVar("Frozen")

# In a bounding box smaller than this, the area of a true polygon can underflow to 0.
_SMALLEST_AREA = 1e-290


class Space(Protocol):
    """The plane in which a fit is made, where that is not the data's own: logs, or metres."""

    def forward(self, points: Floats) -> Floats:
        """Map data coordinates into the plane; NaN for points that have no place there."""

    def inverse(self, points: Floats) -> Floats:
        """Map points of the plane to data coordinates."""

    def outline(self, geometry: BaseGeometry) -> BaseGeometry:
        """Map a geometry of the plane to data coordinates, where its edges are curves."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(FrozenArrays):
    """The result of a two-dimensional method, and the base of all others.

    A method of your own returns one, built from the attributes below by keyword.
    After a fit with ``log_scale`` or ``geographic``, positions and geometries are in data
    coordinates, while lengths, angles and areas are in log10 units or metres.

    Attributes
    ----------
    points : ndarray of shape (n, 2)
        The fitted points, in the order given. After a fit to a Dask DataFrame: only the outliers,
        and of the others the lowest and the highest along each axis.
    center : tuple of float
        The method's centre, (x, y).
    inner : shapely geometry or None
        The box, bag or hinge; None where the method has none.
    outer : shapely geometry
        The fence or outline.
    outliers : ndarray of bool
        True for each point beyond `outer`.
    degenerate : bool
        True if the points span no area: `inner` and `outer` are then a point, or the box and
        whiskers of a 1-D summary along their line. Also True if ties leave `outer` no area.
    calibration : float or None
        After a fit with ``calibrate=``, the score that the fence was moved to: above 1 it grew.
        NaN if the points allowed no calibration, and None if none was asked for.
    notch : shapely.Polygon or None
        After a fit with ``notch=``, the confidence region of `center`. None if none was asked
        for, or if the points allowed none.
    """

    points: Floats
    center: XY
    inner: BaseGeometry | None
    outer: BaseGeometry
    outliers: Mask
    degenerate: bool = False
    # True if ties left `outer` no area although the points span one. The method's rules still hold.
    _collapsed: bool = False
    calibration: float | None = field(default=None, init=False)
    notch: BaseGeometry | None = field(default=None, init=False)
    # The centre and its covariance that gave `notch`, which comparisons of groups use again.
    _center_estimate: Any = field(default=None, init=False)
    # After a fit in another plane: the result there, and that plane. Read as `planar` and `_space`.
    _origin: tuple[Any, Space] | None = field(default=None, init=False)
    # After calibration: the share asked for, and the result before it, which gives the scores.
    _share: float | None = field(default=None, init=False)
    _uncalibrated: Any = field(default=None, init=False)
    # If `_is_thinned`: the number of all the points, and the `_basis` that they gave.
    _whole: tuple[int, Floats] | None = field(default=None, init=False)

    # Fields with an item for each point.
    _per_point: ClassVar[tuple[str, ...]] = ("points", "outliers")
    # Fields that hold an (x, y) pair or an (m, 2) array of positions.
    _positions: ClassVar[tuple[str, ...]] = ("center",)
    # Fields and properties shown in the repr, and by default in `to_row`.
    _headline: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        vars(self)["center"] = tuple(np.ravel(self.center).astype(float).tolist())
        # A result that was mapped from another plane has had its area checked there.
        checked = self.degenerate or self._space is not None
        if self._collapsed or (not checked and _has_no_area(self.outer)):
            vars(self).update(degenerate=True, _collapsed=True)
        self._freeze_arrays()

    @property
    def n(self) -> int:
        """The number of points that were fitted."""
        if self._whole is None:
            return len(self.points)
        count, _ = self._whole
        return count

    @property
    def area(self) -> float:
        """The area of `outer`."""
        return float(self.planar.outer.area)

    @property
    def planar(self) -> Self:
        """This result in the plane where it was fitted: in log10 units, in metres, or itself."""
        if self._origin is None:
            return self
        planar, _ = self._origin
        return planar

    def shapes(self) -> dict[str, BaseGeometry]:
        """Return what is drawn: a geometry in data coordinates for each part, back to front."""
        return self._shapes_from({"outer": self.outer, "inner": self.inner})

    def to_row(self) -> dict[str, Any]:
        """Return the method's own columns of `Fits.to_frame`; the same names for any data."""
        return {name: getattr(self, name) for name in self._headline}

    def contains(self, points: ArrayLike) -> Mask:
        """Say which points are no outliers.

        Parameters
        ----------
        points : array-like of shape (m, 2)
            Points in data coordinates. One that is not finite is never inside.

        Returns
        -------
        ndarray of bool
            True for each point inside `outer` or on its boundary.
        """
        return self._answer_in_plane(self.planar._contains_calibrated, points, otherwise=False)

    def score(self, points: ArrayLike) -> Floats:
        """Say how unusual points are, on a scale where the fence is at 1.

        For a convex fence this is the factor by which it must grow about the centre to reach
        the point. For any other outline it is 1 ± the distance to the boundary, over the radius
        of a disc of the same area. A fence with no area scores along its line, and is
        infinitely far from any point off it.

        Parameters
        ----------
        points : array-like of shape (m, 2)
            Points in data coordinates.

        Returns
        -------
        ndarray of float
            At most 1 exactly where `contains` is true. NaN for a point that is not finite, or
            not above 0 on a log scale.

        Examples
        --------
        >>> square = op.stats.mcp([(-1, -1), (1, -1), (1, 1), (-1, 1)], coverage=1)
        >>> square.score([(0, 0), (0.5, 0), (3, 1)]).round(6).tolist()
        [0.0, 0.5, 3.0]
        """
        return self._answer_in_plane(self.planar._scores, points, otherwise=np.nan)

    def __repr__(self) -> str:
        shown = {"n": self.n, "center": self.center}
        shown |= {name: getattr(self, name) for name in self._headline}
        if self.calibration is not None:
            shown["calibration"] = self.calibration
        shown["outliers"] = int(self.outliers.sum())
        return short_repr(self, shown)

    @property
    def _space(self) -> Space | None:
        """The plane in which the fit was made; None if that is the data's own."""
        if self._origin is None:
            return None
        _, space = self._origin
        return space

    @property
    def _is_thinned(self) -> bool:
        """Whether `points` has only some of the fitted points, as after a fit on Dask."""
        return self._whole is not None

    def _shapes_from(self, parts: Mapping[str, BaseGeometry | None]) -> dict[str, BaseGeometry]:
        """Return those of the parts that exist, with the notch in front of them all."""
        shapes = {name: shape for name, shape in parts.items() if name != "notch"}
        shapes["notch"] = self.notch
        return {name: shape for name, shape in shapes.items() if shape is not None}

    def _answer_in_plane(
        self, question: Callable[[Floats], Any], points: ArrayLike, otherwise: Any
    ) -> Any:
        """Map points to the fit's plane and apply `question`. Unmappable ones get `otherwise`."""
        queries = as_queries(points)
        if self._space is not None:
            queries = self._space.forward(queries)
        finite = np.isfinite(queries[:, 0]) & np.isfinite(queries[:, 1])
        answers = np.full(len(queries), otherwise)
        if finite.any():
            answers[finite] = question(queries if finite.all() else queries[finite])
        return answers

    def _contains_calibrated(self, points: Floats) -> Mask:
        if self._uncalibrated is None or self.calibration is None:
            return self._contains_uncalibrated(points)
        # Most points need no exact score, as they lie deep inside.
        _, upper_bounds = self._uncalibrated._score_bounds(points)
        inside = surely_below(upper_bounds, self.calibration)
        rows = np.flatnonzero(~inside)
        # A fence that grew still holds what it held, and one that shrank gains nothing.
        inside[rows] = self._uncalibrated.contains(points.take(rows, axis=0))
        rows = rows[inside[rows] != (self.calibration >= 1)]
        if len(rows):
            inside[rows] = self._scores(points.take(rows, axis=0)) <= 1
        return inside

    def _scores(self, points: Floats) -> Floats:
        """Score finite points of the plane."""
        if self._uncalibrated is None:
            inside = self.contains(points)
            return consistent_with(self._measure(points, inside), inside)
        scores = self._uncalibrated._scores(points) / self.calibration
        # A point that ties with the one that set the fence is inside, whatever the rounding.
        return np.where(scores <= 1 + TIE, np.minimum(scores, 1), scores)

    def _measure(self, points: Floats, inside: Mask) -> Floats:
        """Score points from the fence's geometry. A method with an exact formula overrides this."""
        return self._ruler().measure(points, inside)

    def _score_bounds(self, points: Floats) -> tuple[Floats, Floats]:
        """Return quick lower and upper bounds on `_measure`, up to rounding."""
        return self._ruler().score_bounds(points)

    def _fence_at(self, score: float) -> BaseGeometry:
        """Return the shape that holds the places with at most this score."""
        return self._ruler().grown(self.outer, score)

    def _ruler(self) -> Ruler:
        if self._whole is None:
            return ruler_for(self.outer, self.center[:2], self._basis)
        _, basis = self._whole
        return ruler_for(self.outer, self.center[:2], lambda: basis)

    def _check_all_points(self, purpose: str) -> None:
        if self._is_thinned:
            raise ValueError(
                f"{purpose} needs all points, which a fit to a Dask DataFrame does not keep. "
                "Pass the `Fits` to `op.shapeplot`, which fetches them."
            )

    def _basis(self) -> Floats:
        """Return the method's metric: the lower triangular root of a covariance."""
        return np.eye(2)

    def _coverages(self) -> dict[str, float]:
        """Return the share that parts of `shapes` are meant to hold, where the result knows it."""
        fence = "fence" if "fence" in self.shapes() else "outer"
        return {} if self._share is None else {fence: self._share}

    def _observations(self, rows: Rows) -> tuple[Any, ...]:
        """Return the arguments of `score` for some of the fitted rows."""
        return (np.take(self.points, rows, axis=0),)

    def _check_fence(self) -> None:
        """Raise if `outer` is not meant to hold points, and so cannot be calibrated."""

    def _follow_fence(self, factor: float) -> Fields:
        """Return the fields that change with a calibrated `outer` and `outliers`."""
        return {}

    @property
    def _is_flat(self) -> bool:
        """Whether this is the summary of points that span no area."""
        return self.degenerate and not self._collapsed

    def _contains_uncalibrated(self, points: Floats) -> Mask:
        if self._is_flat and self.outer.area == 0:
            return flat_covers(self.outer, points, self.points)
        return self._fence_rule(points)

    def _fence_rule(self, points: Floats) -> Mask:
        """Classify finite points of the fit's plane, by the rule that gave `outliers`."""
        return shape_covers(self.outer, points)

    @classmethod
    def _from_flat_points(cls, points: Floats, whis: float | None = 1.5, **own_fields: Any) -> Self:
        """Summarize points that span no area. With `whis=None`, none is an outlier."""
        warn(FLAT_MESSAGE)
        return cls(points=points, degenerate=True, **(flat_fields(points, whis) | own_fields))

    def _to_data(self, value: Any) -> Any:
        """Map geometries of the fit's plane, alone or in a tuple or mapping, to the data's."""
        space = self._space
        if space is None:
            return value
        if isinstance(value, BaseGeometry):
            return space.outline(value)
        if isinstance(value, Result):
            return value._in_data_coordinates(space, space.inverse(value.points))
        if type(value) is tuple:
            return tuple(self._to_data(item) for item in value)
        if isinstance(value, Mapping):
            return {key: self._to_data(item) for key, item in value.items()}
        return value

    def _in_data_coordinates(self, space: Space, points: Floats) -> Self:
        """Return this result, fitted in `space`, in the coordinates of the original `points`."""
        mapped = replace_unchecked(self, _origin=(self, space))
        state = vars(mapped)
        for name in (member.name for member in fields(self) if not member.name.startswith("_")):
            value = getattr(self, name)
            if name == "points":
                state[name] = points
            elif name in self._positions and value is not None:
                moved = space.inverse(np.reshape(value, (-1, 2)))
                state[name] = tuple(moved[0].tolist()) if isinstance(value, tuple) else moved
            else:
                state[name] = mapped._to_data(value)
        mapped.__post_init__()
        return mapped


def replace_unchecked(frozen: Frozen, **fields: Any) -> Frozen:
    """Like `dataclasses.replace`, but with no checks, and also for fields that `__init__` lacks."""
    other = copy.copy(frozen)
    vars(other).update(fields)
    return other


def _has_no_area(shape: Any) -> bool:
    """Say whether a shape's area is truly 0, and has not merely underflowed to 0."""
    if not isinstance(shape, BaseGeometry) or shape.area:
        return False
    left, bottom, right, top = shape.bounds
    box_area = (right - left) * (top - bottom)
    return bool(shapely.get_dimensions(shape) < 2 or box_area > _SMALLEST_AREA)


def shape_covers(geometry: BaseGeometry, points: Floats) -> Mask:
    """Say which points are inside `geometry` or exactly on its boundary."""
    shapely.prepare(geometry)
    return shapely.intersects_xy(geometry, points[:, 0], points[:, 1])


def short_repr(result: object, shown: Mapping[str, Any]) -> str:
    """Return ``Class(name=value, ...)`` with floats cut to a readable length."""

    def text(value: Any) -> str:
        if isinstance(value, tuple):
            return f"({', '.join(map(text, value))})"
        return f"{value:.6g}" if isinstance(value, float) else repr(value)

    return f"{type(result).__name__}({', '.join(f'{k}={text(v)}' for k, v in shown.items())})"
