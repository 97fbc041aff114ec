"""The minimum covariance determinant, by FAST-MCD (Rousseeuw and Van Driessen, 1999).

The search has the sizes and the random draws of scikit-learn's ``MinCovDet(random_state=0)``, and
so its result. That class is not called, because it changes the process's warning filters, which is
not safe in threads, and warns of its own rounding errors on thin clouds.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core.progress import advance, subtask
from ..._core.types import Floats
from .covariance import Covariance, moments, squared_distances
from .univariate import share_count

# Up to this many points are searched whole, from so many random starts.
_MOST_SEARCHED_WHOLE = 500
_STARTS = 30
# More points are dealt into samples of this size, which share at least so many starts.
_SAMPLE_SIZE = 300
_STARTS_OF_ALL_SAMPLES = 500
# The samples' best candidates are then compared on one sample of this size.
_MERGED_SIZE = 1500
# The concentration steps from a random start, and the most from a good candidate.
_FIRST_STEPS = 2
_MOST_STEPS = 31
# The candidates that go on from one stage to the next.
_KEPT_CANDIDATES = 10
# The final estimate is that of the points within this share of the normal distribution found.
_REWEIGHTED_SHARE = 0.975


class _Candidate(NamedTuple):
    """The moments of half of the points, and the Cholesky factor by which they were chosen."""

    half: Covariance
    last_root: Floats


def mcd_scatter(columns: Floats) -> Covariance | None:
    """Return the reweighted MCD, scaled to suit normal data.

    Return None if half of the points of the (2, n) array are on one line.
    """
    # The starts are rows drawn by number, so the rows are first put in an order of their own.
    columns = columns[:, np.lexsort(columns[::-1])]
    n = columns.shape[1]
    # A "half" has (n + p + 1)/2 points in p dimensions, which withstands the most outliers.
    share = math.ceil((n + 3) / 2) / n
    # Unlike a Generator, a RandomState gives the same numbers in every release of numpy.
    random = np.random.RandomState(0)
    with subtask(0.9):
        if n <= _MOST_SEARCHED_WHOLE:
            candidates = _best_of_random_starts(columns, share, _STARTS, random)
        else:
            candidates = _best_of_samples(columns, share, random)
    if not _MOST_SEARCHED_WHOLE < n < _MERGED_SIZE:  # or else the merged sample was all points
        with subtask(0.1):
            candidates = _best(columns, share, candidates, _MOST_STEPS)
    if not candidates or not candidates[0].half.spans_area:
        return None

    half, last_root = candidates[0]
    squared = squared_distances(columns, half.center, last_root)
    # Keep the points within a chi-square quantile, allowing for the half's smaller variance.
    kept = squared * _trimmed_variance(share) < -2 * math.log1p(-_REWEIGHTED_SHARE)
    center, root = moments(columns[:, kept])
    found = Covariance(center, root / math.sqrt(_trimmed_variance(_REWEIGHTED_SHARE)))
    return found if found.spans_area else None


def _best_of_samples(
    columns: Floats, share: float, random: np.random.RandomState
) -> list[_Candidate]:
    n = columns.shape[1]
    count = n // _SAMPLE_SIZE
    samples = random.permutation(n)[: n - n % count].reshape(count, -1)
    starts_each = max(_KEPT_CANDIDATES, _STARTS_OF_ALL_SAMPLES // count)
    candidates = []
    for rows in samples:
        with subtask(0.2 / count):
            candidates += _best_of_random_starts(columns[:, rows], share, starts_each, random)
    merged = columns[:, random.permutation(n)[:_MERGED_SIZE]]
    with subtask(0.8):
        return _best(merged, share, candidates, _MOST_STEPS)


def _best_of_random_starts(
    columns: Floats, share: float, count: int, random: np.random.RandomState
) -> list[_Candidate]:
    n = columns.shape[1]
    size = share_count(share, n)
    halves = [moments(columns[:, random.permutation(n)[:size]]) for _ in range(count)]
    # Beside a fill value such as 1e36, a half seems to span no area. That is no exact fit.
    starts = [_Candidate(half, half.root) for half in halves if half.spans_area]
    return _best(columns, share, starts, _FIRST_STEPS)


def _best(
    columns: Floats, share: float, starts: Sequence[_Candidate], steps: int
) -> list[_Candidate]:
    """Improve each start by concentration steps, and return the best, the smallest first."""
    size = share_count(share, columns.shape[1])
    improved = []
    for half, last_root in starts:
        # A start may come from another sample, so the first step is not compared with its area.
        last_area = math.inf
        for _ in range(steps):
            if not half.spans_area:
                break
            nearest = np.argpartition(squared_distances(columns, *half), size - 1)[:size]
            last_root = half.root
            half = moments(columns.take(nearest, axis=1))
            # The same half in another order has the same area, up to rounding.
            if half.area > last_area * (1 - 1e-13):
                break
            last_area = half.area
        improved.append(_Candidate(half, last_root))
        advance(1 / len(starts))
    return sorted(improved, key=lambda candidate: candidate.half.area)[:_KEPT_CANDIDATES]


def _trimmed_variance(share: float) -> float:
    """Return the variance of the innermost `share` of a standard normal cloud."""
    return 1 + math.log1p(-share) * (1 - share) / share if share < 1 else 1.0
