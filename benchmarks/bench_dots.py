"""The main plots of a million rows, against the quickest way to draw the points themselves."""

from collections.abc import Iterator

import osbpplot as op

from .harness import MILLION, Row, dots_seconds, plot_seconds

TARGETS = {op.bagplot: 1.5, op.quelplot: 0.7, op.hdrplot: 0.6, op.osbpplot: 0.5, op.vacuumhull: 0.5}


def rows() -> Iterator[Row]:
    for plot, target in TARGETS.items():
        name = f"`{plot.__name__}`, {MILLION:,} rows"
        yield Row(name, plot_seconds(plot, MILLION), "the dots", dots_seconds(MILLION), target)
    for plot in TARGETS:
        name = f"`{plot.__name__}`, growth to {MILLION:,} rows"
        tenth = plot_seconds(plot, MILLION // 10)
        yield Row(name, plot_seconds(plot, MILLION), "a tenth of them", tenth, 15)
