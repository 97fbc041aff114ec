"""Results that hold few of their points, and so are cheap to send between machines."""

from typing import Any

import numpy as np

from ..._core.types import Fields, Floats, Mask, Options, Rows
from .._summary.summary import Summary
from .result import Result, replace_unchecked

_PACKAGE = __name__.partition(".")[0]


def thinned(result: Result) -> Result:
    """Return a result with the same figures and answers, and only the points that these need.

    Those are the outliers, and of the others the lowest and the highest along each axis.
    """
    # What the user's own class computes from its points cannot be known.
    if result._is_thinned or type(result).__module__.partition(".")[0] != _PACKAGE:
        return result
    _, *times = result._observations(np.arange(result.n))
    # A projection can have other extreme points than longitude and latitude have.
    planar = result.planar.points.T if result._space else ()
    columns = [*result.points.T, *times, *planar]
    return _take(result, _notable(columns, result.outliers))


def _notable(columns: list[Any], outliers: Mask) -> Rows:
    """Return the outliers, and of the other rows the lowest and the highest in each column."""
    keep = outliers.copy()
    inside = np.flatnonzero(~outliers)
    for column in columns if len(inside) else ():
        values = column[inside]
        keep[inside[[values.argmin(), values.argmax()]]] = True
    return np.flatnonzero(keep)


def _take(value: Any, rows: Rows) -> Any:
    """Thin a result, with the results and summaries of the same points that are within it."""
    if type(value) is tuple:
        return tuple(_take(item, rows) for item in value)
    if isinstance(value, Summary) and value.values is not None:
        return replace_unchecked(
            value, values=value.values[_notable([value.values], value.outliers)]
        )
    if not isinstance(value, Result):
        return value
    state = {name: _take(member, rows) for name, member in vars(value).items()}
    state |= {name: state[name][rows] for name in value._per_point}
    if (line := state.get("_flat_support")) is not None:
        state["_flat_support"] = line[_notable(list(line.T), np.zeros(len(line), dtype=bool))]
    return replace_unchecked(value, **state | {"_whole": (value.n, value._basis())})


def refilled(result: Result, given: Options, places: Rows) -> Result:
    """Undo `thinned`, `given` all `points` and any `t`.

    `places` has for each of those points its row in the thinned result, or -1 if it was not kept.
    """
    if not result._is_thinned:
        return result
    state: Fields = {"_whole": None}
    for name in result._per_point:
        # The other fields are flags that only outliers have. Row -1 is the appended False.
        state[name] = given[name] if name in given else np.append(vars(result)[name], False)[places]
    if result._origin is not None:
        planar, space = result._origin
        points: Floats = space.forward(given["points"])
        state["_origin"] = refilled(planar, {**given, "points": points}, places), space
    return replace_unchecked(result, **state)
