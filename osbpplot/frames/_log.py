"""Names that are on their way to `_plane`."""

from typing import Any

from ._plane import LogScale as LogScale
from ._plane import ScalePlane, log_scales
from ._plane import map_geometry as map_geometry


def log_bases(log_scale: Any) -> dict[str, float]:
    return {axis: dict(s.parameters)["base"] for axis, s in log_scales(log_scale).items()}


LogSpace: Any = ScalePlane
LogSpace.of = lambda axes: ScalePlane(**log_scales([axis in axes for axis in "xy"]))
