"""Tests of whether two groups differ in centre or in spread, and measures of their separation.

docs/comparing.md gives the formulas and their sources.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.types import Floats
from .._numeric.covariance import moments, squared_distances
from .notch import CenterEstimate

# The search for the least mean distance stops when it falls by less than this share of itself.
_LEAST_GAIN = 1e-12
_MOST_ROUNDS = 500
# As a share of the mean distance. It keeps the weight of a point on the centre finite.
_LEAST_DISTANCE = 1e-9
# Fitting the centre and the shape makes the distances too small and too alike. These counts of
# lost rows hold the test's size from n = 10 in benchmarks/error_rates.py.
_ROWS_LOST_TO_THE_MEAN = 1.5
_ROWS_LOST_TO_THE_VARIANCE = 3


class Spread(NamedTuple):
    """The log of a group's spread as an area, its variance, and the degrees of freedom of that."""

    log_area: float
    variance: float
    dof: int


class Normal(NamedTuple):
    """The mean and the sample covariance of `n` points."""

    mean: Floats
    covariance: Floats
    n: int


def shift_p(a: CenterEstimate, b: CenterEstimate) -> float:
    """Test that two centres are equal, whatever the spreads (Krishnamoorthy and Yu, 2004)."""
    total = a.covariance + b.covariance
    t_squared = _squared_length(b.center - a.center, total)
    inverse_dof = 0.0
    for group in (a, b):
        share = np.linalg.solve(total, group.covariance)
        inverse_dof += (np.trace(share @ share) + np.trace(share) ** 2) / (group.n - 1) / 6
    return _hotelling_p(t_squared, 1 / inverse_dof)


def paired_shift_p(differences: CenterEstimate) -> float:
    """Test that the mean of the subjects' differences is zero."""
    t_squared = _squared_length(differences.center, differences.covariance)
    return _hotelling_p(t_squared, differences.n - 1)


def _hotelling_p(t_squared: float, dof: float) -> float:
    """Return P(F(2, dof − 1) > T² (dof − 1)/(2 dof)), which has a closed form."""
    return math.exp(-(dof - 1) / 2 * math.log1p(t_squared / dof))


def spread(points: Floats) -> Spread:
    """Return the least mean distance from any centre, under any shear that keeps areas."""
    n = len(points)
    columns = np.ascontiguousarray(points.T)
    weights = None
    previous = math.inf
    for _ in range(_MOST_ROUNDS):
        scatter = moments(columns, weights)
        # The factor scales the weighted covariance to a determinant of 1.
        distances = np.sqrt(squared_distances(columns, *scatter) * scatter.area)
        mean = distances.mean()
        if previous - mean < _LEAST_GAIN * mean:
            break
        previous = mean
        weights = mean / np.maximum(distances, _LEAST_DISTANCE * mean)
    dof = n - _ROWS_LOST_TO_THE_VARIANCE
    log_area = 2 * math.log(mean * n / (n - _ROWS_LOST_TO_THE_MEAN))
    return Spread(log_area, 4 * (distances / mean).var(ddof=1) / dof, dof)


def spread_ratio(a: Spread, b: Spread, level: float) -> tuple[float, float, float, float]:
    """Return b's spread over a's, the ends of its interval, and the p-value, by Welch's t."""
    from scipy.special import stdtr, stdtrit

    difference = b.log_area - a.log_area
    variance = a.variance + b.variance
    if variance == 0:  # each group lies on one ellipse, so there is no scatter to test against
        return math.exp(difference), math.nan, math.nan, math.nan
    dof = variance**2 / (a.variance**2 / a.dof + b.variance**2 / b.dof)
    margin = stdtrit(dof, (1 + level) / 2) * math.sqrt(variance)
    p = 2 * stdtr(dof, -abs(difference) / math.sqrt(variance))
    return math.exp(difference), math.exp(difference - margin), math.exp(difference + margin), p


def pillai(a: Normal, b: Normal) -> float:
    """Return Pillai's score of a MANOVA: 0 for equal means, and near 1 for groups far apart."""
    within = (a.n - 1) * a.covariance + (b.n - 1) * b.covariance
    eigenvalue = a.n * b.n / (a.n + b.n) * _squared_length(b.mean - a.mean, within)
    return eigenvalue / (1 + eigenvalue)


def affinity(a: Normal, b: Normal) -> float:
    """Return Bhattacharyya's affinity of two normals: 1 if they are equal, 0 if far apart."""
    average = (a.covariance + b.covariance) / 2
    log_a, log_b, log_average = np.linalg.slogdet([a.covariance, b.covariance, average])[1]
    separation = _squared_length(b.mean - a.mean, average)
    return math.exp(-separation / 8 + (log_a + log_b) / 4 - log_average / 2)


def holm(p: Floats) -> Floats:
    """Return Holm's adjustment of p-values. NaN stays, and is not counted as a test."""
    count = np.count_nonzero(~np.isnan(p))
    rising = p.argsort()[:count]
    adjusted = np.full(len(p), np.nan)
    adjusted[rising] = np.maximum.accumulate(p[rising] * np.arange(count, 0, -1)).clip(max=1)
    return adjusted


def _squared_length(vector: Floats, covariance: Floats) -> float:
    return float(vector @ np.linalg.solve(covariance, vector))
