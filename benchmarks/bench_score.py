"""Scores and calibration, each against one plain fit to as many points."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import osbpplot as op
from osbpplot.frames._methods import OUTLINE_KINDS

from .harness import Row, seconds


def rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    points, queries = rng.normal(size=(2, 1_000_000, 2))
    fit = partial(op.stats.bag, points, progress=False)
    scoring = seconds(partial(fit().score, queries))
    yield Row("`BagResult.score`, 1,000,000 points", scoring, "`stats.bag`", seconds(fit), 1)

    for count, target in (2000, 12), (20_000, 3):
        for kind in OUTLINE_KINDS:
            plain = partial(op.fit, points[:count], kind=kind)
            yield Row(
                f"`fit`, kind={kind!r}, calibrate=0.95, {count:,} points",
                seconds(partial(plain, calibrate=0.95)),
                "without `calibrate`",
                seconds(plain),
                target,
            )
