"""The oriented spatial box plot, and the medoid at its worst."""

import warnings
from collections.abc import Iterator

import numpy as np

import osbpplot as op

from .harness import Row, by_group, peak_megabytes, seconds


def rows() -> Iterator[Row]:
    peak = peak_megabytes(by_group(op.osbpplot, 1_000_000))
    yield Row("`osbpplot`, 1,000,000 rows, memory", peak, "the coordinates", 16.0, 12, "MB")

    turn = np.linspace(0, 2 * np.pi, 100_000, endpoint=False)
    circle = np.c_[np.cos(turn), np.sin(turn)]
    with warnings.catch_warnings(action="ignore", category=op.DataWarning):
        medoid = seconds(lambda: op.stats.center(circle, "medoid"))
    yield Row("Medoid of 100,000 points on a circle", medoid, target=10)
