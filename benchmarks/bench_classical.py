"""The quelplot, ellipses, home ranges, rangefinder and trapezium."""

from collections.abc import Iterator

import seaborn as sns

import osbpplot as op

from .harness import Row, beside_scatter, plot_seconds


def rows() -> Iterator[Row]:
    for plot, target, options in [
        (op.quelplot, 0.5, {}),
        (op.ellipseplot, 0.2, {}),
        (op.mcpplot, 0.2, {}),
        (op.mcpplot, 0.2, {"peel": "sequential"}),
        (op.rangefinderplot, 0.2, {}),
        (op.trapeziumplot, 0.2, {}),
    ]:
        yield beside_scatter(plot, 100_000, 0.5, **options)
        yield beside_scatter(plot, 1_000_000, target, **options)

    ours, peer = (plot_seconds(plot, 10_000) for plot in (op.locohplot, sns.kdeplot))
    yield Row("`locohplot`, 10,000 rows", ours, "`sns.kdeplot`", peer, 1)
