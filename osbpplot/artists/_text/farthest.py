"""Which outliers are named, when there are more than a figure can take."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.types import Floats, Rows
from ..._core.warnings import warn
from ...stats._base.interface import observations
from ...stats._base.result import Result

# More labels than this cover a figure of any usual size, and take seconds to place.
MAX_OUTLIER_LABELS = 200


def limit_names(results: Sequence[Any], names: Sequence[np.ndarray]) -> None:
    """Keep only the names of the farthest points, if all results together have too many.

    `names` has an array for each result, and is changed in place.
    """
    named = [np.flatnonzero(own != "") for own in names]
    sizes = [len(rows) for rows in named]
    if sum(sizes) <= MAX_OUTLIER_LABELS:
        return
    warn(
        f"`outlier_labels` names at most {MAX_OUTLIER_LABELS} points, so only the farthest of "
        f"{sum(sizes):,} outliers are named",
        "to choose them yourself, leave the other names empty",
    )
    reach = np.concatenate(list(map(_reach, results, named)))
    nearer = np.ones(len(reach), dtype=bool)
    nearer[np.argsort(-reach, kind="stable")[:MAX_OUTLIER_LABELS]] = False
    for own, rows, cut in zip(names, named, np.split(nearer, np.cumsum(sizes)[:-1]), strict=True):
        own[rows[cut]] = ""


def _reach(result: Any, rows: Rows) -> Floats:
    """Return how far out some points are, on a scale that all groups share."""
    if not len(rows):
        return np.empty(0)
    if isinstance(result, Result):
        return result.planar.score(*observations(result.planar, rows))
    # For a summary of one variable, it is the number of interquartile ranges beyond the box.
    scale: Any = np.log10 if result.log_scale else np.asarray
    values = scale(result.values[rows])
    low, high = scale([result.q1, result.q3])
    return np.maximum(low - values, values - high) / (high - low or 1)
