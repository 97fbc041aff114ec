"""Finding the skewed and curved data on which the tests miss their stated error rates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._core.types import Floats
from ..._core.warnings import Caution, Cure, warn

# Skew is plain where the L-skewness is above this (an exponential has 0.33), and is this many of
# its standard errors for normal data from 0. About one normal sample in 500 then warns.
_PLAIN_L_SKEWNESS = 0.2
_STANDARD_ERRORS = 3.3
# Positive values whose SD is over this share of their mean cannot be normal, or one in twelve
# would be negative. Their skew needs no test, which a small group would seldom pass.
_WIDE_VARIATION = 0.7
# The error in a mean's coverage grows with skewness²/n. Below this it is under one point in 100.
_HARMLESS_SKEW = 0.01
# A cloud is plainly curved where a parabola explains this share of what a line leaves, and
# normal data would do so this seldom.
_PLAIN_CURVE = 0.4
_CHANCE_OF_A_CURVE = 0.001
# From this many rows, a curve does the mean's inference little harm (benchmarks/error_rates.py).
_ROWS_FOR_A_CURVE = 100
# Groups of these sizes so seldom pass those tests that over 10% of their notches would miss with no
# warning (benchmarks/error_rates.py). They need less evidence, so one normal group in 30 warns.
# Still smaller groups keep the strict tests, as they are too small for the depth median.
_SMALL_GROUPS = range(10, 15)
_STANDARD_ERRORS_IF_SMALL = 2.5
_CHANCE_OF_A_CURVE_IF_SMALL = 0.005

USE_DEPTH_MEDIAN = Cure('use the depth median, with `op.bagplot` or `kind="bag"`')


def warn_if_the_mean_misleads(points: Floats) -> None:
    """Warn if the points are so skewed or curved that the mean's covariance cannot be trusted."""
    harm = "so the mean's notch is too small and its p-value too low"
    skews = plain_skews(points)
    x, y = points.T
    if any(skews):
        warn(f"The values are skewed, {harm}", *log_cures(skews), USE_DEPTH_MEDIAN)
    elif len(points) < _ROWS_FOR_A_CURVE and (_is_curved(x, y) or _is_curved(y, x)):
        warn(f"The points follow a curve, {harm}", USE_DEPTH_MEDIAN)


def plain_skews(points: Floats) -> list[float]:
    """Return the L-skewness of x and of y where it is plain and harmful, and otherwise 0."""
    return [_plain_skew(column) for column in points.T]


def log_cures(skews: Sequence[float]) -> list[Cure]:
    """Return the log scales that cure some skews, if any do: they shorten only an upper tail."""
    if min(skews) < 0:
        return []
    logs = tuple(skew > 0 for skew in skews)
    return [Cure(f"pass `log_scale={all(logs) or logs}`", log_scale=logs)]


def with_one_log_cure(cautions: list[Caution]) -> list[Caution]:
    """Offer log scales for both axes if groups need different ones, as all groups share them."""
    both, *single = (cure for skews in ((1, 1), (1, 0), (0, 1)) for cure in log_cures(skews))
    offered = [cure for cure in (both, *single) if any(cure in c.cures for c in cautions)]
    return with_other_cure(cautions, single, both) if len(offered) > 1 else cautions


def with_other_cure(cautions: list[Caution], old: Sequence[Cure], new: Cure) -> list[Caution]:
    """Return the cautions with the cure `new` in the place of any of the `old`."""
    return [
        replace(caution, cures=tuple(new if cure in old else cure for cure in caution.cures))
        for caution in cautions
    ]


def _plain_skew(values: Floats) -> float:
    n = len(values)
    deviations = (values - values.mean()) / values.std()
    skewness = (deviations * deviations) @ deviations / n
    if skewness**2 / n < _HARMLESS_SKEW:
        return 0.0
    # Hosking's (1990) L-moments. Unlike the skewness, one far point does not decide them.
    deviations.sort()
    below = np.arange(n)
    first = deviations @ (below / (n - 1)) / n
    second = deviations @ (below * (below - 1) / ((n - 1) * (n - 2))) / n
    l_skewness = (6 * second - 6 * first) / (2 * first)
    # Hosking's approximation of its variance for normal data.
    standard_error = math.sqrt(0.1866 / n + 0.8 / n**2)
    is_wide = values.min() >= 0 and values.std() > _WIDE_VARIATION * values.mean()
    needed = _STANDARD_ERRORS_IF_SMALL if n in _SMALL_GROUPS else _STANDARD_ERRORS
    is_real = is_wide or abs(l_skewness) > needed * standard_error
    is_plain = is_real and abs(l_skewness) > _PLAIN_L_SKEWNESS
    return float(l_skewness) if is_plain else 0.0


def _is_curved(x: Floats, y: Floats) -> bool:
    """Say whether a parabola in x predicts y plainly better than a line does."""
    from scipy.special import fdtrc

    x, y = ((values - values.mean()) / values.std() for values in (x, y))
    powers = np.vander(x, 3, increasing=True)
    line, parabola = (_unexplained(powers[:, :terms], y) for terms in (2, 3))
    if parabola >= (1 - _PLAIN_CURVE) * line:
        return False
    dof = len(x) - 3
    chance = _CHANCE_OF_A_CURVE_IF_SMALL if len(x) in _SMALL_GROUPS else _CHANCE_OF_A_CURVE
    return parabola == 0 or fdtrc(1, dof, dof * (line / parabola - 1)) < chance


def _unexplained(predictors: Floats, y: Floats) -> float:
    residuals = y - predictors @ np.linalg.lstsq(predictors, y, rcond=None)[0]
    return float(residuals @ residuals)
