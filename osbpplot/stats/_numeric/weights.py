"""Relative weights of points. None stands for equal ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._core.checks import as_floats
from ..._core.types import Floats, Mask, Rows
from .covariance import Covariance, moments


@dataclass(frozen=True, eq=False)
class WeightedPoints:
    """Points as a (2, n) array, and their weights."""

    columns: Floats
    weights: Floats | None

    def __len__(self) -> int:
        return self.columns.shape[1]

    @cached_property
    def total(self) -> float:
        """The sum of the weights."""
        return len(self) if self.weights is None else float(self.weights.sum())

    @cached_property
    def size(self) -> float:
        """Kish's (Σw)²/Σw²: the number of equal weights that give as precise a mean."""
        weights = self.weights
        return len(self) if weights is None else self.total**2 / float(weights @ weights)

    @cached_property
    def covariance(self) -> Covariance:
        """The `moments`."""
        return moments(self.columns, self.weights)

    def weigh(self, rows: Mask) -> float:
        """Return the weight of some of the points."""
        return float(np.count_nonzero(rows) if self.weights is None else self.weights @ rows)

    def subset(self, rows: Mask) -> "WeightedPoints":
        """Return some of the points."""
        if rows.all():
            return self
        return WeightedPoints(self.columns.compress(rows, axis=1), select(self.weights, rows))


def as_weights(weights: ArrayLike | None, n: int) -> Floats | None:
    """Return checked weights, the largest of which is 1."""
    if weights is None:
        return None
    array = as_floats(weights, "weights")
    if array.shape != (n,):
        raise ValueError(
            f"`weights` must have one value for each of the {n} points, not shape {array.shape}."
        )
    bad = ~(np.isfinite(array) & (array >= 0))
    if bad.any():
        raise ValueError(
            f"`weights` must be finite and not negative, but one is {array[bad][0]:g}."
        )
    if not array.any():
        raise ValueError("`weights` are all zero: every group needs a point with some weight.")
    return array / array.max()


def select(weights: Floats | None, rows: Mask | Rows) -> Floats | None:
    """Return the weights of some rows."""
    return None if weights is None else weights[rows]


def weighted(values: np.ndarray, weights: Floats | None) -> Floats:
    """Return values times their weights."""
    return values if weights is None else values * weights


def value_after(values: Floats, weights: Floats | Rows | None, amount: float) -> float:
    """Return the greatest value that has at most `amount` of weight before it in rising order."""
    # An amount that should equal a sum of weights must not fall short of it by rounding.
    amount = max(amount, 0) * (1 + 1e-12) + 1e-9
    if weights is None:
        place = min(int(amount), len(values) - 1)
        return float(np.partition(values, place)[place])
    order = np.argsort(values)
    return float(values[order[np.cumsum(weights[order])[:-1].searchsorted(amount, side="right")]])
