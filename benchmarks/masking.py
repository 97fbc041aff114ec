"""Print the masking table of docs/outliers.md: ``python -m benchmarks.masking``.

It gives the share of a tight, distant cluster that each method flags among normal points.
"""

import warnings

import numpy as np

import osbpplot as op

N, SAMPLES, CLUSTER_SD = 200, 10, 0.1
# The cluster's share of all points, and its distance in standard deviations.
CLUSTERS = [(0.05, 6), (0.1, 6), (0.1, 20), (0.14, 20), (0.14, 1000), (0.2, 6), (0.2, 20)]
METHODS = [
    {"kind": "bag"},
    {"kind": "quel"},
    {"kind": "quel", "symmetric": True},
    {"kind": "ellipse", "coverage": 0.993},
    {"kind": "ellipse", "coverage": 0.993, "estimator": "mcd"},
]


def found(options: dict, share: float, distance: float) -> float:
    rng, count, shares = np.random.default_rng(0), round(share * N), []
    for _ in range(SAMPLES):
        points = rng.normal(size=(N, 2))
        points[:count] = CLUSTER_SD * points[:count] + distance / np.sqrt(2)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", op.DataWarning)
            shares.append(op.fit(points, **options).outliers[:count].mean())
    return float(np.mean(shares))


if __name__ == "__main__":
    headings = " | ".join(f"{share:.0%} at {distance:,}" for share, distance in CLUSTERS)
    print(f"| Method | {headings} |\n|---|{'--:|' * len(CLUSTERS)}")
    for options in METHODS:
        call = ", ".join(f"{name}={value!r}" for name, value in options.items()).replace("'", '"')
        cells = " | ".join(f"{found(options, *cluster):.0%}" for cluster in CLUSTERS)
        print(f"| `{call}` | {cells} |", flush=True)
