"""Fitting one group in its plane: the stage that memory and Dask both run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..._core.progress import subtask
from ..._core.types import Floats
from ..._core.warnings import warn
from ...stats._base.calibration import calibrated
from ...stats._base.interface import in_data_coordinates
from ...stats._base.result import Result, Space
from ...stats._inference.notch import estimate_center, with_notch
from .._crs import Ellipsoid
from .._geographic import LocalPlane
from .._methods import Method
from .._plane import ScalePlane

# Of the time of a group of everyday size. It only paces the progress bar.
_SHARE_FOR_THE_NOTCH = 0.5


@dataclass(frozen=True)
class GroupFitter:
    """How to fit each group. It holds none of the user's table, as it is sent to Dask's workers.

    `globe` is the ellipsoid of a geographic fit, and None for any other.
    """

    method: Method
    options: Mapping[str, Any]
    plane: ScalePlane
    globe: Ellipsoid | None
    calibrate: float | None
    notch: float | None

    def __call__(self, points: Floats, by_row: dict[str, np.ndarray]) -> Result:
        """Fit a group's points, given the method's arguments that have a value for each."""
        space = self._space_for(points)
        planar = points if space is None else space.forward(points)
        with subtask(1.0 if self.notch is None else 1 - _SHARE_FOR_THE_NOTCH):
            if self.calibrate is None:
                result = self._fit(planar, **by_row)
            else:
                fit_fold = partial(self._fit_fold, len(points))
                result = calibrated(self._fit, fit_fold, planar, by_row, float(self.calibrate))
        if self.notch is not None:
            result = self._notched(result, self.notch)
        return result if space is None else in_data_coordinates(result, space, points)

    def _notched(self, result: Result, level: float) -> Result:
        rule = self.method.center({**self.method.defaults, **self.options})
        assert rule is not None  # any other was refused before the table was read
        estimate = estimate_center(result.points, rule, result.center)
        if estimate is None:
            warn(f"A notch needs {rule.fewest_rows} rows that span an area, so it is left out")
            return result
        return with_notch(result, estimate, level)

    def _space_for(self, points: Floats) -> Space | None:
        if self.globe is not None:
            return LocalPlane.about(points, self.globe)
        return None if self.plane.is_linear else self.plane

    def _fit(self, points: Floats, **own: Any) -> Result:
        result = self.method.function(points, **{**self.options, **own})
        _check_result(self.method, result, len(points))
        return result

    def _fit_fold(self, group_size: int, points: Floats, **by_row: Any) -> Result:
        every_option = {**self.method.defaults, **self.options}
        changes = self.method.for_fold(every_option, len(points), group_size)
        return self._fit(points, **by_row, **changes)


def _check_result(method: Method, result: Any, n: int) -> None:
    """Raise unless a function, which may be the user's, has answered for all `n` points."""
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
