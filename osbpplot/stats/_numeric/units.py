"""`standardize` for the methods that measure plain distances and angles."""

from typing import Literal

import numpy as np

from ..._core.checks import check_choice
from ..._core.types import Floats, Keywords

Standardize = bool | Literal["auto"]
# "auto" standardizes if one range is over this many times the other. The small excess keeps
# rounding from deciding a ratio of exactly 3.
UNLIKE_RANGES = 3 * (1 + 1e-6)
# Two points whose ranges in x and y are equal.
_ALIKE = np.eye(2)


def range_ratio(points: Floats) -> float:
    """Return the longer of the ranges of x and y over the shorter; 1 if either is 0."""
    short, long = sorted(float(np.ptp(column)) for column in points.T)
    return long / short if short else 1.0


def should_standardize(standardize: Standardize, points: Floats) -> bool:
    """Check the option, and settle "auto": True if the ranges differ more than threefold."""
    check_choice("standardize", standardize, (True, False, "auto"))
    return range_ratio(points) > UNLIKE_RANGES if standardize == "auto" else bool(standardize)


def common_units(points: Floats | None, options: Keywords) -> Keywords:
    """Settle "auto" once for all groups. `points` is None on a map, where both axes are metres."""
    settled = should_standardize(options["standardize"], _ALIKE if points is None else points)
    return options | {"standardize": settled}
