"""Ellipses, home ranges, rangefinder and trapezium."""

from collections.abc import Iterator

import seaborn as sns

import osbpplot as op

from .harness import MILLION, Row, beside_scatter, frame, plot_seconds, seconds


def rows() -> Iterator[Row]:
    for plot in op.ellipseplot, op.mcpplot, op.rangefinderplot, op.trapeziumplot:
        yield beside_scatter(plot, MILLION, 0.2)
    yield beside_scatter(op.mcpplot, MILLION, 0.2, peel="sequential")

    ours, peer = (plot_seconds(plot, 10_000) for plot in (op.locohplot, sns.kdeplot))
    yield Row("`locohplot`, 10,000 rows", ours, "`sns.kdeplot`", peer, 1)

    points = frame(100_000)[["x", "y"]]
    robust = seconds(lambda: op.fit(points, kind="ellipse", estimator="mcd", progress=False))
    yield Row("`fit` of an MCD ellipse, 100,000 rows", robust)
