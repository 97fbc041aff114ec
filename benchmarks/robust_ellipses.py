"""Print what robust ellipses hold of normal data: ``python -m benchmarks.robust_ellipses``.

The MCD's degrees of freedom in `stats/_ellipse/sizing.py` were chosen to bring its row near 95%.
The convention "vegan" has the plain chi-square radius.
"""

import argparse
import warnings

import numpy as np

import osbpplot as op

SIZES = (7, 10, 20, 50, 200)
METHODS = [
    {"estimator": "t"},
    {"estimator": "mcd"},
    {"estimator": "mcd", "convention": "vegan"},
]


def cell(options: dict, n: int, samples: int) -> str:
    """Return the mean share of the fitted points that the 95% ellipse holds."""
    rng = np.random.default_rng(n)
    with warnings.catch_warnings(action="ignore", category=op.DataWarning):
        fits = [op.stats.ellipse(points, **options) for points in rng.normal(size=(samples, n, 2))]
    return f"{1 - np.mean([fit.outliers for fit in fits]):.1%}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    samples = parser.parse_args().samples
    print(f"| Options | {' | '.join(f'n = {n}' for n in SIZES)} |\n|---|{'--:|' * len(SIZES)}")
    for options in METHODS:
        cells = " | ".join(cell(options, n, samples) for n in SIZES)
        print(f"| {', '.join(options.values())} | {cells} |", flush=True)
