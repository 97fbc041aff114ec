"""Fitting one group in its plane. The runners for memory and for Dask share this stage."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._core.checks import notch_level
from ..._core.progress import subtask
from ..._core.types import Floats, Keywords
from ..._core.warnings import collect_warnings, warn
from ...stats._base.calibration import calibrated
from ...stats._base.interface import in_data_coordinates
from ...stats._base.result import Result, Space
from ...stats._inference.notch import estimate_center, with_notch
from .._crs import ellipsoid_of
from .._geographic import LocalPlane, as_recorded
from .._methods import Method
from .._record import FitRequest
from .outcomes import Outcome

# The notch takes about this share of the time for a group of everyday size. The figure only paces
# the progress bar.
_SHARE_FOR_THE_NOTCH = 0.5


@dataclass(frozen=True)
class GroupFitter:
    """How to fit each group: the request, and every option as it was settled for all groups.

    The request holds none of the user's table, as this is sent to Dask's workers.
    """

    request: FitRequest
    options: Keywords

    def __call__(self, points: Floats, by_row: dict[str, np.ndarray]) -> Outcome:
        """Fit a group's points, given the method's arguments that have a value for each.

        The result is checked here, while all its points are at hand.
        """
        space = self._space_for(points)
        with collect_warnings() as cautions:
            level = notch_level(self.request.notch)
            with subtask(1.0 if level is None else 1 - _SHARE_FOR_THE_NOTCH):
                in_plane = points if space is None else space.forward(points)
                result = self._fit_in_plane(in_plane, by_row)
            if level is not None:
                result = self._notched(result, level, as_recorded(points, space))
            if space is not None:
                result = in_data_coordinates(result, space, points)
        found = [check(result, self, bool(cautions)) for check in self.request.method.checks]
        return Outcome(result, cautions, [*filter(None, found)])

    def refit(self, *observations: np.ndarray) -> Result:
        """Fit changed points, and their times if there are any, to see whether a cure works.

        It takes the options as the user gave them. Those that were settled for all groups, such as
        a common scale, belong to the original points.
        """
        given = {name: value for name, value in self.request.options.items() if name != "t"}
        return self.request.method.function(*observations, **given)

    def _space_for(self, points: Floats) -> Space | None:
        if self.request.geographic:
            return LocalPlane.about(points, ellipsoid_of(self.request.crs))
        return None if self.request.plane.is_linear else self.request.plane

    def _fit_in_plane(self, points: Floats, by_row: dict[str, np.ndarray]) -> Result:
        share = self.request.calibrate
        if share is None:
            return self._fit(points, **by_row)
        fit_fold = partial(self._fit_fold, len(points))
        return calibrated(self._fit, fit_fold, points, by_row, float(share))

    def _notched(self, result: Result, level: float, recorded: Floats | None) -> Result:
        rule = self.request.method.center(self.options)
        assert rule is not None  # a notch for a method without one was refused earlier
        estimate = estimate_center(result.points, rule, result.center, recorded)
        if estimate is None:
            warn(f"A notch needs {rule.fewest_rows} rows that span an area, so it is left out")
            return result
        return with_notch(result, estimate, level)

    def _fit(self, points: Floats, **own: Any) -> Result:
        method = self.request.method
        if method.is_built_in:
            return method.function(points, **self.options | own)
        # Pass only what the user gave: a wrapped function may have defaults that we cannot see.
        result = method.function(points, **{**self.request.options, **own})
        _check_result(method, result, len(points))
        return result

    def _fit_fold(self, group_size: int, points: Floats, **by_row: Any) -> Result:
        changes = self.request.method.for_fold(self.options, len(points), group_size)
        return self._fit(points, **by_row, **changes)


def _check_result(method: Method, result: Any, n: int) -> None:
    """Raise unless a user's function has answered for all `n` points."""
    if not isinstance(result, Result):
        raise ValueError(
            f"`kind={method.title}` must return an `op.stats.Result`, but returned a "
            f"{type(result).__name__}."
        )
    flags = result.outliers
    if not (
        (np.shape(result.points), np.shape(flags)) == ((n, 2), (n,))
        and getattr(flags, "dtype", None) == np.bool_
        and hasattr(result.outer, "geom_type")
    ):
        raise ValueError(
            f"The Result of `kind={method.title}` must have all {n} `points` that it was given, a "
            "boolean array `outliers` with a value for each, and a shapely geometry as `outer`."
        )
