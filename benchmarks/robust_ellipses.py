"""Print the figures of docs/methods/ellipse.md: ``python -m benchmarks.robust_ellipses``.

The first table has the share of normal points within the 95% ring, and how often the fit warns.
The MCD's degrees of freedom in `stats/_ellipse/sizing.py` were chosen to bring its row near 95%;
the convention "vegan" has the plain chi-square radius. The second table says how often
`area_interval` covers the true area, and how often it warns.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import osbpplot as op

from .hdr_modes import print_table
from .new_points import DISTRIBUTIONS

SIZES = (20, 30, 60, 200)
METHODS = [
    {"estimator": "t"},
    {"estimator": "mcd"},
    {"estimator": "mcd", "convention": "vegan"},
]


def run_all(calls: list[Callable]) -> tuple[list, float]:
    """Return what the calls return, and the share of them that warn."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return [call() for call in calls], len(caught) / len(calls)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300)
    parser.add_argument("--seed", type=int, default=2026, help="the constants were tuned on 0")
    given = parser.parse_args()
    rng = np.random.default_rng(given.seed)

    def held(options: dict, n: int) -> str:
        samples = rng.normal(size=(given.samples, n, 2))
        fits, warned = run_all([partial(op.stats.ellipse, one, **options) for one in samples])
        return f"{1 - np.mean([fit.outliers for fit in fits]):.1%}; {warned:.1%}"

    def interval(draw: Callable, n: int) -> str:
        true_area = op.stats.ellipse(draw(rng, 1_000_000)).area
        fits = [op.stats.ellipse(draw(rng, n)) for _ in range(given.samples)]
        limits, warned = run_all([fit.area_interval for fit in fits])
        return f"{np.mean([low < true_area < high for low, high in limits]):.0%}; {warned:.1%}"

    rows = {", ".join(options.values()): [held(options, n) for n in SIZES] for options in METHODS}
    print_table("Points held; fits that warn", SIZES, rows)
    rows = {draw.__name__: [interval(draw, n) for n in SIZES] for draw in DISTRIBUTIONS}
    print_table("`area_interval` covers; warns", SIZES, rows)


if __name__ == "__main__":
    main()
