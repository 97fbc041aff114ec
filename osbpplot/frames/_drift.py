"""How a cluster changes from one time step to the next."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._core.types import Floats
from ..stats._base.result import Result
from ._crs import Ellipsoid


def drift_columns(
    frame: pd.DataFrame, tracks: np.ndarray, results: Iterable[Result], globe: Ellipsoid | None
) -> dict[str, Floats]:
    """Return each row's change since the row before it; NaN where a track starts.

    `tracks` numbers the track of each row. With a `globe`, distances are geodesics on it.
    """
    starts = np.r_[True, np.diff(tracks) != 0]
    x, y = np.array([(r if globe else r.planar).center[:2] for r in results]).T
    if globe:
        from pyproj import Geod

        moved = Geod(a=globe[0], b=globe[1]).line_lengths(x, y)
    else:
        moved = np.hypot(np.diff(x), np.diff(y))
    steps = {"center": moved}
    for name in ("angle", "area", "symmetry", "peakedness"):
        if name in frame:
            steps[name] = np.diff(frame[name].to_numpy(float))
    if "angle" in steps:  # an axis has no direction, so 89° to -89° is a turn of 2°
        steps["angle"] = 90 - (90 - steps["angle"]) % 180
    return {f"{name}_drift": np.where(starts, np.nan, np.r_[0, s]) for name, s in steps.items()}
