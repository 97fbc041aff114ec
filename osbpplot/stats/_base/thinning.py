"""Results that hold few of their points, and so are cheap to send between machines."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._core.types import Floats, Mask, Rows
from .._summary.summary import Summary
from .result import Result, changed

_PACKAGE = __name__.partition(".")[0]


def thinned(result: Result) -> Result:
    """Return a result with the same figures and answers, and only the points that these need.

    Those are the outliers, and of the others the lowest and the highest along each axis.
    """
    # What the user's own class computes from its points cannot be known.
    if result._whole is not None or type(result).__module__.partition(".")[0] != _PACKAGE:
        return result
    _, *times = result._observations(np.arange(result.n))
    columns = [*result.points.T, *times, *(result.planar.points.T if result._origin else ())]
    return _take(result, _notable(columns, result.outliers))


def _notable(columns: list[Any], outliers: Mask) -> Rows:
    keep, inside = outliers.copy(), np.flatnonzero(~outliers)
    for column in columns if len(inside) else ():
        values = column[inside]
        keep[inside[[values.argmin(), values.argmax()]]] = True
    return np.flatnonzero(keep)


def _take(value: Any, rows: Rows) -> Any:
    """Thin a result, with the results and summaries of the same points that are within it."""
    if type(value) is tuple:
        return tuple(_take(item, rows) for item in value)
    if isinstance(value, Summary) and value.values is not None:
        return changed(value, values=value.values[_notable([value.values], value.outliers)])
    if not isinstance(value, Result):
        return value
    state = {name: _take(member, rows) for name, member in vars(value).items()}
    state |= {name: state[name][rows] for name in value._per_point}
    if (line := state.get("_flat_support")) is not None:
        state["_flat_support"] = line[_notable(list(line.T), np.zeros(len(line), dtype=bool))]
    return changed(value, **state | {"_whole": (value.n, value._basis())})


def refilled(result: Result, given: Mapping[str, Any], places: Rows) -> Result:
    """Undo `thinned`. `given` has all `points` and any `t`, and `places` finds them, or is -1."""
    if result._whole is None:
        return result
    state: dict[str, Any] = {"_whole": None}
    for name in result._per_point:
        # What is not given is a flag, which only outliers have.
        state[name] = given[name] if name in given else np.append(vars(result)[name], False)[places]
    if result._origin is not None:
        planar, space = result._origin
        points: Floats = space.forward(given["points"])
        state["_origin"] = refilled(planar, {**given, "points": points}, places), space
    return changed(result, **state)
