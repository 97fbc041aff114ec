"""The table of `Fits.to_frame`: a row of figures for each group."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from shapely import Point

from .._core.types import XY, Fields
from ..stats._base.interface import is_flat_summary
from ..stats._base.result import Result
from ._crs import ellipsoid_of
from ._layout import Layout
from ._record import FitRecord

# The figures of a 1-D summary that are places on its axis, and so may be dates.
_POSITIONS = ("minimum", "q1", "median", "q3", "maximum", "mean")


def figures_table(
    results: Mapping[Hashable, Any], layout: Layout, record: FitRecord, connect: bool
) -> pd.DataFrame:
    """Return a row for each result, with the drift from step to step if they `connect`."""
    index = layout.index(results)
    if not results:
        of_shapes = ["center_x", "center_y", "area"] if layout.has_shapes else []
        return pd.DataFrame([], index, ["n", *of_shapes, "n_outliers"])
    frame = pd.DataFrame([_row(result, layout) for result in results.values()], index)
    if "inner_area" in frame and frame["inner_area"].isna().all():
        del frame["inner_area"]
    return frame.assign(**_drift(frame, results.values(), record)) if connect else frame


def _drift(frame: pd.DataFrame, results: Iterable[Result], record: FitRecord) -> pd.DataFrame:
    """Return each row's change since the row before it; NaN where a level of hue starts."""
    x, y = np.array([(r if record.geographic else r.planar).center[:2] for r in results]).T
    if record.geographic:
        from pyproj import Geod

        major, minor = ellipsoid_of(record.crs)
        moved = Geod(a=major, b=minor).line_lengths(x, y)
    else:
        moved = np.hypot(np.diff(x), np.diff(y))
    figures = [name for name in ("angle", "area", "symmetry", "peakedness") if name in frame]
    steps = frame[figures].astype(float).diff()
    steps.insert(0, "center", np.r_[np.nan, moved])
    if "angle" in steps:  # an axis has no direction, so 89° to -89° is a turn of 2°
        steps["angle"] = 90 - (90 - steps["angle"]) % 180
    if frame.index.nlevels == 2:
        steps.loc[~frame.index.get_level_values(0).duplicated()] = np.nan
    return steps.add_suffix("_drift")


def _row(result: Any, layout: Layout) -> Fields:
    row: Fields = {"n": result.n}
    if isinstance(result, Result):
        row |= _place("center", result.center, layout)
        row["area"] = result.area
        inner = result.planar.inner
        row["inner_area"] = np.nan if inner is None or is_flat_summary(result) else inner.area
        if result.calibration is not None:
            row["calibration"] = result.calibration
    for name, value in result.to_row().items():
        row |= _place(name, value.coords[0], layout) if isinstance(value, Point) else {name: value}
    if "t" in layout.variables:
        times = [name for name in row if isinstance(row[name], np.datetime64)]
        row |= {name: layout.variables["t"].localize(row[name]) for name in times}
    elif not layout.has_shapes:
        (variable,) = layout.variables.values()
        row |= {name: variable.restore(row[name]) for name in _POSITIONS}
    return row | {"n_outliers": int(result.outliers.sum())}


def _place(name: str, place: XY, layout: Layout) -> Fields:
    """Return a place as two columns, each of the type that the data had."""
    pairs = zip("xy", place, strict=True)
    return {f"{name}_{axis}": layout.variables[axis].restore(value) for axis, value in pairs}
