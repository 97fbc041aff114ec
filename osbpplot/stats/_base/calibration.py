"""Fences that hold a given share of new points, by cross-validated conformal prediction."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..._core.progress import remaining, subtask
from ..._core.types import Floats, Options, Rows
from ..._core.warnings import Caution, collect_warnings, report, warn
from .._numeric.points import distinct_rows
from .._numeric.univariate import points_needed, share_count
from .flat import bounds
from .result import Result, replace_unchecked
from .rulers import TIE, surely_below

Fit = TypeVar("Fit", bound=Result)

# With 10 folds, a fit lacks so few points that the shares hold (benchmarks/new_points.py).
_FOLDS = 10
# Above this many points, a fit to half of them is as good as one to all, so two folds are enough.
_MANY = 5000
# Without one of its points, a smaller group spans no area.
_FEWEST = 4
# Any fixed seed will do. Changing it would change users' numbers.
_SEED = 0
# A fence this many times as wide and as high as the points has been sized by a fold that ties left
# nearly flat, so that its scores are as good as infinite.
_MOST_EXTENT = 1000


def calibrated(
    method: Callable[..., Fit],
    fit_fence: Callable[..., Fit],
    points: Floats,
    by_row: Options,
    share: float,
) -> Fit:
    """Fit ``method(points, **by_row)``, and size its fence to hold `share` of new points.

    `fit_fence` is like `method`, but may leave out all but the centre and the fence. `by_row`
    holds the options that have a value for each point. Where the points allow no calibration,
    the fit is left as it is, with a warning and a `calibration` of NaN.
    """
    # The fits that leave out each of f folds are together as much work as f − 1 whole ones.
    with subtask(1 / _fold_count(len(points))), collect_warnings() as cautions:
        result = method(points, **by_row)
    report(caution for caution in cautions if not _is_cured_by_calibration(caution))
    result._check_fence()
    rows = _counted_rows(result.points, by_row)
    try:
        if len(rows) < _FEWEST:
            weighted = " with some weight" if len(rows) < result.n else ""
            raise _CalibrationError(f"A group needs at least {_FEWEST} points{weighted}")
        folds = _folds(result.points, rows, fit_fence, by_row)
        resized = _resized(result, _limit(result, folds, share), share)
    except _CalibrationError as cause:
        warn(f"{cause}, so `calibrate` was not applied, and `calibration` is NaN")
        return _with(result, calibration=math.nan)
    _warn_if_too_few(len(rows), share)
    return resized


def _is_cured_by_calibration(caution: Caution) -> bool:
    """Say whether a warning advises `calibrate`, which is being applied."""
    return any("calibrate" in dict(cure.keywords) for cure in caution.cures)


def _fold_count(n: int) -> int:
    return min(n, _FOLDS) if n <= _MANY else 2


class _CalibrationError(Exception):
    """The points allow no calibration, for the reason given."""


def _folds(
    points: Floats, order: Rows, method: Callable[..., Fit], by_row: Options
) -> list[tuple[Fit, Rows]]:
    """Return for each fold a fit to the others, and its own rows."""
    count = _fold_count(len(order))
    # Unlike a Generator, a RandomState gives the same numbers in every release of numpy.
    labels = np.random.RandomState(_SEED).permutation(len(order)) % count
    folds = []
    for fold in range(count):
        others = order.compress(labels != fold)
        options = {name: values[others] for name, values in by_row.items()}
        try:
            # Warnings would be about fits that the user never sees.
            with collect_warnings(), subtask(remaining() / (count - fold)):
                fit = method(points.take(others, axis=0), **options)
        except ValueError as error:
            cause = f"The method fails without some of the points ({str(error).rstrip('.')})"
            raise _CalibrationError(cause) from error
        folds.append((fit, order.compress(labels == fold)))
    return folds


def _counted_rows(points: Floats, by_row: Options) -> Rows:
    """Return the rows that have any weight, ordered by their values alone."""
    order, _ = distinct_rows(points)
    if len(order) < len(points):
        # Only equal points need the slower sort by every column.
        order = np.lexsort([*by_row.values(), points[:, 1], points[:, 0]])
    return order[by_row["weights"][order] != 0] if "weights" in by_row else order


def _limit(result: Fit, folds: list[tuple[Fit, Rows]], share: float) -> float:
    """Return the ⌈share · (n + 1)⌉-th smallest held-out score, or the greatest if n is less."""
    n = sum(len(rows) for _, rows in folds)
    from_top = max(n + 1 - share_count(share, n + 1), 1)
    if n > _MANY:
        folds = _without_low_scores(result.points, folds, from_top)
    scores = np.concatenate([fit.score(*result._observations(rows)) for fit, rows in folds])
    limit = float(np.sort(scores)[-from_top])
    # Tied data put many points right on the fence.
    return 1.0 if abs(limit - 1) <= TIE else limit


def _without_low_scores(
    points: Floats, folds: list[tuple[Fit, Rows]], count: int
) -> list[tuple[Fit, Rows]]:
    """Leave out the rows that are sure not to be among the `count` with the highest scores.

    At 20,000 points, scoring all rows makes calibration take up to 1.5 times as long
    (benchmarks/bench_score.py).
    """
    ranges = [fit._score_bounds(points.take(rows, axis=0)) for fit, rows in folds]
    least = np.partition(np.concatenate([lower for lower, _ in ranges]), -count)[-count]
    return [
        (fit, rows[~surely_below(upper, least)])
        for (fit, rows), (_, upper) in zip(folds, ranges, strict=True)
    ]


def _warn_if_too_few(n: int, share: float) -> None:
    if n < (needed := points_needed(share)):
        warn(
            f"`calibrate={share:g}` needs at least {needed} points, as n points can promise only "
            "n/(n + 1) of new ones, so the fence is set by the greatest score",
            "lower `calibrate`",
            "add points",
        )


def _resized(result: Fit, limit: float, share: float) -> Fit:
    """Return the result with its fence at the score `limit`."""
    outer = None
    if 0 < limit < math.inf:
        outer = result.outer if limit == 1 else result._fence_at(limit)
    if outer is None or outer.is_empty or _is_far_too_large(outer, result.points):
        raise _CalibrationError(
            "The points are too few or too tied for any size of the fence to hold that share"
        )
    resized = _with(result, outer=outer, calibration=limit, _share=share, _uncalibrated=result)
    resized = _with(resized, outliers=~resized._contains_calibrated(result.points))
    return _with(resized, **resized._follow_fence(limit))


def _is_far_too_large(fence: BaseGeometry, points: Floats) -> bool:
    low, high = bounds(points)
    fence_low, fence_high = np.reshape(fence.bounds, (2, 2))
    return bool((fence_high - fence_low > _MOST_EXTENT * (high - low)).all())


def _with(result: Fit, **changes: Any) -> Fit:
    """Return a copy with other fields; its arrays are frozen and `degenerate` is set anew."""
    result = replace_unchecked(result, **changes)
    Result.__post_init__(result)
    return result
