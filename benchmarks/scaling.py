"""Every plot from 1,000 to 1,000,000 rows, under its peer."""

from collections.abc import Callable, Iterator
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import scipy.stats
import seaborn as sns

import osbpplot as op

from .harness import by_group, drawn, frame, number, peak_megabytes, seconds

SIZES = (1000, 10_000, 100_000, 1_000_000)
MOST_GROWTH = 15
Case = Callable[[int], Callable[[], object]]


def by_category(plot: Callable[..., object], rows: int) -> Callable[[], None]:
    return drawn(plot, frame(rows), x="group", y="y")


def over_a_grid(plot: Callable[..., object], rows: int) -> Callable[[], None]:
    """Each row is one sample of a 5 × 5 field."""
    return drawn(plot, np.random.default_rng(rows).normal(size=(rows, 5, 5)))


def mean_surface(samples: np.ndarray) -> None:
    mean = scipy.stats.describe(samples).mean
    plt.subplot(projection="3d").plot_surface(*np.indices(mean.shape), mean)


def in_time(rows: int) -> Callable[[], None]:
    return by_group(op.ostbpplot, rows, t=np.random.default_rng(rows).random(rows))


def page(rows: int) -> Callable[[], object]:
    return lambda: op.explore(frame(rows), x="x", y="y", hue="group").to_html()


def grouped(plot: Callable[..., object], **options: object) -> tuple[str, Case]:
    return f"`{plot.__name__}`", partial(by_group, plot, **options)


# Each family starts with its peer.
FAMILIES: list[list[tuple[str, Case]]] = [
    [
        ("`sns.scatterplot`", partial(by_group, sns.scatterplot)),
        grouped(op.osbpplot),
        grouped(op.bagplot, progress=False),
        grouped(op.quelplot, progress=False),
        grouped(op.chplot),
        ("`chplot`, density", partial(by_group, op.chplot, outline="density")),
        grouped(op.vacuumhull),
        grouped(op.ellipseplot),
        grouped(op.mcpplot),
        ("`mcpplot`, sequential", partial(by_group, op.mcpplot, peel="sequential")),
        grouped(op.locohplot, progress=False),
        grouped(op.rangefinderplot),
        grouped(op.trapeziumplot),
        grouped(op.hdrplot),
        grouped(op.centerplot),
        ("`compareplot`, 2 kinds", partial(by_group, op.compareplot, kinds=("hull", "ellipse"))),
        grouped(op.jointsummaryplot),
        ("`ostbpplot`", in_time),
        ("`explore`, to HTML", page),
    ],
    [
        ("`sns.violinplot`", partial(by_category, sns.violinplot)),
        ("`summaryplot`", partial(by_category, op.summaryplot)),
    ],
    [
        ("scipy's `describe` and a surface", partial(over_a_grid, mean_surface)),
        ("`summaryfield`, 25 nodes", partial(over_a_grid, op.summaryfield)),
    ],
]


def table() -> Iterator[str]:
    """Yield Markdown lines: time, its ratio to the peer's, and memory at each size."""
    yield f"| Plot | {' | '.join(f'{rows:,} rows' for rows in SIZES)} | Growth |"
    yield "|---|" + "--:|" * (len(SIZES) + 1)
    for family in FAMILIES:
        peer: list[float] = []
        for name, case in family:
            times = [seconds(case(rows)) for rows in SIZES]
            ratios = [f" ({own / other:.2f})" for own, other in zip(times, peer, strict=False)]
            cells = [
                f"{number(time)} s{ratio}<br>{number(peak_megabytes(case(rows)))} MB"
                for rows, time, ratio in zip(SIZES, times, ratios or [""] * len(SIZES), strict=True)
            ]
            growth = times[-1] / times[-2]
            missed = " **missed**" if peer and growth > MOST_GROWTH else ""
            title = name if peer else f"**{name}**"
            yield f"| {title} | {' | '.join(cells)} | {growth:.1f}{missed} |"
            peer = peer or times
