"""What a notch adds to the time of one group's fit."""

from collections.abc import Iterator
from functools import partial

import osbpplot as op

from .harness import MILLION, Row, frame, seconds


def rows() -> Iterator[Row]:
    for count in 30, 1000, MILLION:
        points = frame(count)[["x", "y"]]
        for kind in "bag", "quel", "osbp", "rangefinder":
            plain = partial(op.fit, points, kind=kind, progress=False)
            added = seconds(partial(plain, notch=True)) - seconds(plain)
            yield Row(f"`notch=True`, kind={kind!r}, {count:,} rows: time added", added, target=1)
