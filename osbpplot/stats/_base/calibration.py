"""Fences that hold a given share of new points, by cross-validated conformal prediction."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from ..._core.progress import remaining, subtask
from ..._core.types import Floats, Mask, Rows
from ..._core.warnings import collect_warnings, warn
from .._numeric.univariate import points_needed, share_count
from .result import Result, changed
from .rulers import TIE

Fit = TypeVar("Fit", bound=Result)

_FOLDS = 10
# Above this many points, a fit to half of them is as good as one to all.
_MANY = 5000
# Without one of its points, a smaller group spans no area.
_FEWEST = 4
_SEED = 0
# Bounds on scores are trusted to this much, which is far more than their rounding error.
_MARGIN = 0.01


def calibrated(
    method: Callable[..., Fit],
    fit_fence: Callable[..., Fit],
    points: Floats,
    by_row: Mapping[str, Any],
    share: float,
) -> Fit:
    """Fit ``method(points, **by_row)``, and size its fence to hold `share` of new points.

    `fit_fence` is like `method`, but may leave out all but the centre and the fence. `by_row`
    holds the options that have a value for each point. Where the points allow no calibration,
    the fit is left as it is, with a warning and a `calibration` of NaN.
    """
    # The fits that leave out each of f folds are together as much work as f − 1 whole ones.
    with subtask(1 / _fold_count(len(points))):
        result = method(points, **by_row)
    result._check_fence()
    rows = _counted_rows(result.points, by_row)
    failure = f"A group needs at least {_FEWEST} points"
    failure += " with some weight" if len(rows) < result.n else ""
    if len(rows) >= _FEWEST:
        try:
            limit = _limit(result, _folds(result.points, rows, fit_fence, by_row), share)
        except _FoldError as error:
            failure = f"The method fails without some of the points ({error})"
        else:
            if 0 < limit < math.inf and (resized := _resized(result, limit, share)):
                _warn_if_too_few(len(rows), share)
                return resized
            failure = "The points are too few or too tied for any size of the fence to hold "
            failure += "that share"
    warn(f"{failure}, so `calibrate` was not applied, and `calibration` is NaN")
    return _with(result, calibration=math.nan)


def _fold_count(n: int) -> int:
    return min(n, _FOLDS) if n <= _MANY else 2


class _FoldError(Exception):
    """The method refused the points that a fold left it."""


def _folds(
    points: Floats, order: Rows, method: Callable[..., Fit], by_row: Mapping[str, Any]
) -> list[tuple[Fit, Rows]]:
    """Return for each fold a fit to the others, and its own rows."""
    count = _fold_count(len(order))
    # Unlike a Generator, a RandomState gives the same numbers in every release of numpy.
    labels = np.random.RandomState(_SEED).permutation(len(order)) % count
    folds = []
    for fold in range(count):
        others, own = order.compress(labels != fold), order.compress(labels == fold)
        options = {name: values[others] for name, values in by_row.items()}
        try:
            # Warnings would be about fits that the user never sees.
            with collect_warnings(), subtask(remaining() / (count - fold)):
                fit = method(points.take(others, axis=0), **options)
        except ValueError as error:
            raise _FoldError(str(error).rstrip(".")) from error
        folds.append((fit, own))
    return folds


def _counted_rows(points: Floats, by_row: Mapping[str, Any]) -> Rows:
    """Return the rows that have any weight, ordered by their values alone."""
    order = points[:, 0].argsort()
    x = points[:, 0][order]
    if (x[1:] == x[:-1]).any():
        order = np.lexsort([*by_row.values(), points[:, 1], points[:, 0]])
    return order[by_row["weights"][order] != 0] if "weights" in by_row else order


def _limit(result: Fit, folds: list[tuple[Fit, Rows]], share: float) -> float:
    """Return the ⌈share · (n + 1)⌉-th smallest held-out score, or the greatest if n is less."""
    n = sum(len(rows) for _, rows in folds)
    place = min(share_count(share, n + 1), n) - 1
    if n <= _MANY:
        scores = [fit.score(*result._observations(rows)) for fit, rows in folds]
    else:
        # Most points are plainly below the limit, and by how much does not matter.
        lows, highs = zip(
            *(fit._bracket(result.points.take(rows, axis=0)) for fit, rows in folds), strict=True
        )
        least = np.partition(np.concatenate(lows), place)[place]
        scores = [
            fit.score(*result._observations(rows[_may_reach(high, least)]))
            for (fit, rows), high in zip(folds, highs, strict=True)
        ]
        place -= n - sum(map(len, scores))
    limit = float(np.partition(np.concatenate(scores), place)[place])
    # Tied data put many points right on the fence.
    return 1.0 if abs(limit - 1) <= TIE else limit


def _may_reach(upper_bounds: Floats, score: float) -> Mask:
    """Say which points may score so much. Beyond its fence, a method may have rules of its own."""
    return ~(upper_bounds < min(score, 1) - _MARGIN)


def _warn_if_too_few(n: int, share: float) -> None:
    if n < (needed := points_needed(share)):
        warn(
            f"`calibrate={share:g}` needs at least {needed} points, as n points can promise only "
            "n/(n + 1) of new ones, so the fence is set by the greatest score. Lower `calibrate`, "
            "or add points"
        )


def _resized(result: Fit, limit: float, share: float) -> Fit | None:
    """Return the result with its fence at the score `limit`; None if nothing is left of it."""
    outer = result.outer if limit == 1 else result._fence_at(limit)
    if outer.is_empty:
        return None
    resized = _with(result, outer=outer, calibration=limit, _share=share, _uncalibrated=result)
    outliers = _may_reach(result._bracket(result.points)[1], limit)
    outliers[outliers] = ~resized._holds(result.points.compress(outliers, axis=0))
    resized = _with(resized, outliers=outliers)
    return _with(resized, **resized._follow_fence(limit))


def _with(result: Fit, **changes: Any) -> Fit:
    """Return a result with other fields, which are frozen and judged as a new one's are."""
    Result.__post_init__(result := changed(result, **changes))
    return result
