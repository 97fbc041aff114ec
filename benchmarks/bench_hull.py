"""The augmented convex hull plot, the centres, and a comparison of methods."""

from collections.abc import Iterator
from dataclasses import replace

import seaborn as sns

import osbpplot as op
from osbpplot.frames._methods import OUTLINE_KINDS

from .harness import MILLION, Row, beside_scatter, plot_seconds


def rows() -> Iterator[Row]:
    yield Row(
        "`chplot`, outline='density', 10,000 rows",
        plot_seconds(op.chplot, 10_000, outline="density"),
        "`sns.kdeplot`",
        plot_seconds(sns.kdeplot, 10_000),
        1 / 15,
    )
    yield beside_scatter(op.chplot, MILLION, 0.2)
    yield beside_scatter(op.chplot, MILLION, 0.2, outline="density", marginals="density")
    yield beside_scatter(op.centerplot, MILLION, 0.2)
    yield beside_scatter(op.compareplot, MILLION, 0.2, kinds=("hull", "ellipse"))
    all_but_locoh = tuple(kind for kind in OUTLINE_KINDS if kind != "locoh")
    row = beside_scatter(op.compareplot, MILLION, 0.5, kinds=all_but_locoh, progress=False)
    yield replace(row, name=f"`compareplot`, all kinds but LoCoH, {MILLION:,} rows")
