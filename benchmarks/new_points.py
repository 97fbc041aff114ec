"""Print the table of docs/outliers.md: ``python -m benchmarks.new_points [kind ...]``.

It gives the share of new points that each kind's fence holds, with and without calibration.
"""

import argparse
import warnings
from collections.abc import Callable

import numpy as np

import osbpplot as op
from osbpplot.frames._methods import OUTLINE_KINDS

SHARE = 0.95
# The number of samples for each n. One fence's share varies less as n grows.
SAMPLES = {20: 50, 50: 25, 200: 20}
NEW_POINTS = 2000

Draw = Callable[[np.random.Generator, int], np.ndarray]


def normal(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.normal(size=(n, 2)) @ [[1, 0.6], [0, 0.8]]


def t3(rng: np.random.Generator, n: int) -> np.ndarray:
    return normal(rng, n) / np.sqrt(rng.chisquare(3, size=(n, 1)) / 3)


def lognormal(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.exp(normal(rng, n))


def curved(rng: np.random.Generator, n: int) -> np.ndarray:
    x, noise = rng.normal(size=(2, n))
    return np.column_stack([x, x**2 + 0.5 * noise])


DISTRIBUTIONS: list[Draw] = [normal, t3, lognormal, curved]


def mean_share(kind: str, draw: Draw, n: int, samples: int, calibrate: float | None) -> float:
    """Return the share of new points that a fence holds, on average over samples of `n`."""
    rng = np.random.default_rng([n, DISTRIBUTIONS.index(draw)])
    x, y = draw(rng, samples * n).T
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", op.DataWarning)
        sample = np.arange(len(x)) // n
        fits = op.fit(x=x, y=y, units=sample, kind=kind, calibrate=calibrate)
    return float(np.mean([fit.contains(draw(rng, NEW_POINTS)).mean() for fit in fits.values()]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=OUTLINE_KINDS, help="all by default")
    parser.add_argument("--times", type=int, default=1, help="take so many times more samples")
    given = parser.parse_args()
    headings = [f"{name}n = {n}" for name in ("", "Calibrated, ") for n in SAMPLES]
    print(f"| `kind` | {' | '.join(headings)} |\n|---|{'--:|' * len(headings)}")
    for kind in given.kinds:
        cells = []
        for calibrate in None, SHARE:
            for n, samples in SAMPLES.items():
                count = given.times * samples
                shares = [100 * mean_share(kind, d, n, count, calibrate) for d in DISTRIBUTIONS]
                cells.append(f"{min(shares):.1f}–{max(shares):.1f}")
        print(f'| `"{kind}"` | {" | ".join(cells)} |', flush=True)


if __name__ == "__main__":
    main()
