"""Data, timers and the row of results that all benchmarks share."""

import gc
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


@cache
def frame(rows: int) -> pd.DataFrame:
    """Return three overlapping, correlated normal groups in columns x, y and group."""
    rng = np.random.default_rng(rows)
    group = rng.integers(3, size=rows)
    x, noise = rng.normal(size=(2, rows))
    y = (0.6 - 0.5 * group) * x + 0.8 * noise
    names = np.array(["a", "b", "c"])[group]
    return pd.DataFrame({"x": x + 1.5 * group, "y": y + (group == 1), "group": names})


def seconds(call: Callable[[], object], repeats: int = 5, budget: float = 3.0) -> float:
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
