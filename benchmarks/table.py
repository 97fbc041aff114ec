"""The table of docs/performance.md: every plot against the dots and against seaborn."""

from collections.abc import Iterator

import numpy as np
import seaborn as sns

import osbpplot as op

from .harness import MILLION, by_group, dots_seconds, number, plot_seconds, seconds

SIZES = (10_000, MILLION)
PLOTS = (
    op.osbpplot,
    op.bagplot,
    op.quelplot,
    op.hdrplot,
    op.vacuumhull,
    op.chplot,
    op.ellipseplot,
    op.mcpplot,
    op.locohplot,
    op.rangefinderplot,
    op.trapeziumplot,
    op.centerplot,
    op.jointsummaryplot,
)


def _line(name: str, times: list[float]) -> str:
    cells = [
        f"{number(time)} s | {time / dots_seconds(rows):.2f} "
        f"| {time / plot_seconds(sns.scatterplot, rows):.2f}"
        for rows, time in zip(SIZES, times, strict=True)
    ]
    return f"| {name} | {' | '.join(cells)} |"


def lines() -> Iterator[str]:
    """Yield Markdown: at each size the time, and its ratio to that of each peer."""
    yield "| Plot |" + "".join(f" {rows:,} rows | ÷ dots | ÷ seaborn |" for rows in SIZES)
    yield "|---|" + "--:|" * 3 * len(SIZES)
    yield _line("**The dots**", [dots_seconds(rows) for rows in SIZES])
    yield _line("**`sns.scatterplot`**", [plot_seconds(sns.scatterplot, rows) for rows in SIZES])
    for plot in PLOTS:
        yield _line(f"`{plot.__name__}`", [plot_seconds(plot, rows) for rows in SIZES])
    in_time = (by_group(op.ostbpplot, n, t=np.random.default_rng(n).random(n)) for n in SIZES)
    yield _line("`ostbpplot`", list(map(seconds, in_time)))
