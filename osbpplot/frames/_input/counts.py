"""`counts`: a row that stands for several equal observations."""

from typing import Any

import numpy as np

from ..._core.types import Floats
from .numbers import to_numbers
from .source import Source

# The rows are repeated in memory. A bagplot of this many needs about 4 GB.
MAX_TOTAL = 20_000_000


def read_counts(source: Source, spec: Any) -> Floats:
    """Return each row's count, NaN where it is missing, or raise unless all are whole numbers."""
    counts, variable = to_numbers("counts", source.column("counts", spec))
    if variable.kind != "number":
        raise ValueError(f"`counts` must hold whole numbers, not {variable.kind} values.")
    known = counts[~np.isnan(counts)]
    if (known < 0).any():
        raise ValueError(f"`counts` must not be negative, but has {known.min():g}.")
    if len(broken := known[np.isinf(known) | (known != np.floor(known))]):
        raise ValueError(
            f"`counts` must hold whole numbers, but has {broken[0]}. Round them, or if they are "
            "relative weights, pass them as `weights` to the ellipse or to `hdr`."
        )
    return counts


def check_total(total: float) -> None:
    """Raise if counts add up to more observations than are held in memory."""
    if total > MAX_TOTAL:
        raise ValueError(
            f"`counts` add up to {total:,.0f}, and the limit is {MAX_TOTAL:,}, as each observation "
            "is held in memory. Fit fewer groups at a time, or pass the counts as `weights` to "
            "the ellipse or to `hdr`, which have no limit."
        )
