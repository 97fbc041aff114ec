"""The highest-density-region plot."""

from collections.abc import Iterator

import seaborn as sns

import osbpplot as op

from .harness import Row, plot_seconds


def rows() -> Iterator[Row]:
    ours, peer = (plot_seconds(plot, 10_000) for plot in (op.hdrplot, sns.kdeplot))
    yield Row("`hdrplot`, 10,000 rows", ours, "`sns.kdeplot`", peer, 1 / 30)
