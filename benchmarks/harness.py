"""Data, timers and the row of results that all benchmarks share."""

import gc
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

MILLION = 1_000_000


@dataclass(frozen=True)
class Row:
    """A measurement beside its peer. `target` is the greatest ratio of the two that is wanted.

    With no `peer_value` the target is a limit on the value itself.
    """

    name: str
    value: float
    peer: str = ""
    peer_value: float | None = None
    target: float | None = None
    unit: str = "s"


def number(value: float) -> str:
    """Return a figure to about three digits."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def skip(what: str) -> None:
    """Say, beside the table, that a measurement was left out."""
    print(f"Skipped: {what}.", file=sys.stderr)


@cache
def frame(rows: int) -> pd.DataFrame:
    """Return skewed points in three overlapping groups, in columns x, y and group."""
    rng = np.random.default_rng(rows)
    x = rng.normal(size=rows)
    y = rng.exponential(size=rows) + x / 2
    return pd.DataFrame({"x": x, "y": y, "group": rng.choice(["a", "b", "c"], rows)})


def seconds(call: Callable[[], object], repeats: int = 3, budget: float = 2.0) -> float:
    """Return the best time of up to `repeats` calls; no new one starts after `budget` seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < budget:
        gc.collect()
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(call: Callable[[], object]) -> float:
    """Return the most memory that Python and numpy had allocated at once during a call."""
    gc.collect()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def drawn(plot: Callable[..., object], *args: object, **kwargs: object) -> Callable[[], None]:
    """Return a call that plots on a new figure of the default size and renders it with Agg."""

    def call() -> None:
        plt.figure()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Creating legend with loc")  # the peers are slow
            plot(*args, **kwargs)
            plt.gcf().canvas.draw()  # a figure-level plot makes its own
        plt.close("all")

    return call


def by_group(plot: Callable[..., object], rows: int, **options: object) -> Callable[[], None]:
    """Return a call that draws `frame(rows)` with its three hue levels."""
    return drawn(plot, frame(rows), x="x", y="y", hue="group", **options)


@cache
def plot_seconds(plot: Callable[..., object], rows: int, **options: object) -> float:
    """Return the time of `by_group`, measured once in a run."""
    return seconds(by_group(plot, rows, **options))


@cache
def dots_seconds(rows: int) -> float:
    """Return the time of ``ax.plot(x, y, ".")`` for each group, which is split off beforehand."""
    groups = [(group.x.to_numpy(), group.y.to_numpy()) for _, group in frame(rows).groupby("group")]
    return seconds(drawn(lambda: [plt.plot(x, y, ".") for x, y in groups]))


def beside_scatter(
    plot: Callable[..., object], rows: int, target: float | None, **options: object
) -> Row:
    """Time a plot against `sns.scatterplot` on the same frame."""
    shown = "".join(f", {name}={value!r}" for name, value in options.items())
    return Row(
        f"`{plot.__name__}`{shown}, {rows:,} rows",
        plot_seconds(plot, rows, **options),
        "`sns.scatterplot`",
        plot_seconds(sns.scatterplot, rows),
        target,
    )
