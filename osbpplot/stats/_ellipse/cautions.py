"""Ellipses that are computed correctly, and still are not what their name says.

The thresholds keep normal samples of 20 or more quiet; benchmarks/robust_ellipses.py has the rates.
"""

import math

import numpy as np

from ..._core.types import Floats
from ..._core.warnings import Cure, warn
from .._numeric.covariance import moments, squared_distances
from .._numeric.weights import WeightedPoints

# With fewer points, the MCD's 99.3% ring is over 8 SD wide.
_FEWEST_FOR_MCD = 20
# A robust ring leaves out too much if that is over this share, and so many times what it should.
_MOST_OUTSIDE = 0.25
_TIMES_EXPECTED = 3
# In a normal sample below this size, the MCD now and then settles on a chance clump, and leaves
# many points just outside. So there the logarithms of their scores must also add up to this much.
_SMALL_SAMPLE = 60
_LEAST_EVIDENCE = 7
# An infinite score counts as this, or with a weight of 0 it would make the sum NaN.
_LARGEST_SCORE = 1e300
# Mardia's kurtosis of a normal distribution. At 1 more, a 95% `area_interval` covers only 92%.
_NORMAL_KURTOSIS = 8
_HARMLESS_KURTOSIS = 9
# One normal sample in about 300 has a kurtosis this many standard errors above its mean.
_STANDARD_ERRORS = 3.1


def warn_if_few_for_mcd(n: int, radius: float) -> None:
    """Warn if the allowance for the MCD's error in a small sample has made its ring very wide."""
    if n < _FEWEST_FOR_MCD:
        warn(
            f"With fewer than {_FEWEST_FOR_MCD} points the MCD is so uncertain that its ellipse "
            "is made very wide, and can hold far outliers",
            Cure("pass `estimator='t'` if there are 7 or more", estimator="t"),
            Cure("pass `convention='vegan'`, which also flags some clean points"),
            measured=f"out to {radius:.0f} SD",
        )


def warn_if_many_outside(scores: Floats, cloud: WeightedPoints, share: float) -> None:
    """Warn if a robust ring for `share` leaves out far more, given the points' `scores`."""
    outside = np.average(scores > 1, weights=cloud.weights)
    if outside <= max(_MOST_OUTSIDE, _TIMES_EXPECTED * (1 - share)):
        return
    mean_log = np.average(np.log(scores.clip(1, _LARGEST_SCORE)), weights=cloud.weights)
    if cloud.size >= _SMALL_SAMPLE or cloud.size * mean_log >= _LEAST_EVIDENCE:
        warn(
            "Over a quarter of the points are outside the robust ellipse, which follows only the "
            "core of data that are skewed, curved or in clusters",
            Cure(f"pass `calibrate={share:.3g}` to `op.fit` or the plot", calibrate=...),
            Cure("pass `estimator='sample'`", estimator="sample"),
            measured=f"{outside:.0%} outside",
        )


def is_heavy_tailed(squared: Floats) -> bool:
    """Say whether squared distances under the sample covariance vary too much to be normal.

    The logarithm of the area has the variance (kurtosis − 4)/4n, so Mardia's kurtosis is all that
    decides how well the area of a large sample is known. The distances may be in any unit.
    """
    n = len(squared)
    # With the divisor n their mean is 2.
    kurtosis = 4 * n * (squared @ squared) / squared.sum() ** 2
    by_chance = _NORMAL_KURTOSIS * ((n - 1) / (n + 1) + _STANDARD_ERRORS / math.sqrt(n))
    return bool(kurtosis > max(by_chance, _HARMLESS_KURTOSIS))


def warn_of_heavy_tails(points: Floats | None) -> None:
    """Warn that `area_interval` is too narrow. `points` are given if a log scale may be tried."""
    cures = ["compare spreads with `Fits.compare`, which allows for long tails"]
    if points is not None and (points > 0).all():
        logs = np.log(points.T)
        spread = moments(logs)
        if spread.spans_area and not is_heavy_tailed(squared_distances(logs, *spread)):
            cures.insert(0, "fit with `op.fit(..., log_scale=True)`")
    warn(
        "`area_interval` is for normal data, and these have longer tails, so it is too narrow",
        *cures,
    )
