"""The summary plot, its joint form, and a field too large to load."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import seaborn as sns

import osbpplot as op

from .harness import Row, beside_scatter, drawn, frame, peak_megabytes, seconds


def _by_category(plot: Callable[..., object], rows: int) -> float:
    return seconds(drawn(plot, frame(rows), x="group", y="y"))


def _field_megabytes() -> float:
    """Summarize 100,000 samples on each of 50 × 50 elements: a file of 2 GB."""
    block = np.random.default_rng(0).gamma(2, size=(1000, 50, 50))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "field.bin"
        with path.open("wb") as file:
            for _ in range(100):
                block.tofile(file)
        samples = np.memmap(path, block.dtype, "r", shape=(100_000, 50, 50))
        return peak_megabytes(lambda: op.stats.summary_field(samples))


def rows() -> Iterator[Row]:
    name, ours = "`summaryplot`, 1,000,000 rows", _by_category(op.summaryplot, 1_000_000)
    yield Row(name, ours, "`sns.violinplot`", _by_category(sns.violinplot, 1_000_000), 0.5)
    yield Row(name, ours, "`sns.boxplot`", _by_category(sns.boxplot, 1_000_000), 1)

    yield beside_scatter(op.jointsummaryplot, 1_000_000, 0.2)

    name = "`summary_field` of a 2 GB memory map, memory"
    yield Row(name, _field_megabytes(), target=400, unit="MB")
