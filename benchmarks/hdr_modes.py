"""Print the tables of docs/methods/hdr.md: ``python -m benchmarks.hdr_modes``.

For mixtures of normal modes, the first gives the area of the 95% region over the true area, and
the share of new points that it holds. The others say how often one cloud is taken for several,
and how often a normal one gets a warning.
"""

import argparse
import warnings
from typing import NamedTuple

import numpy as np
from scipy import stats

import osbpplot as op
from osbpplot.stats._hdr.shape import kernel_shape
from osbpplot.stats._numeric.robust_covariance import wildness
from osbpplot.stats._numeric.weights import WeightedPoints

from .new_points import DISTRIBUTIONS, normal

NEW_POINTS = 4000


class Mixture(NamedTuple):
    """Normal modes by their centres, relative sizes and standard deviations along x and y."""

    centers: list
    sizes: list | None = None
    spreads: list | float = 1.0

    def modes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        centers = np.array(self.centers, dtype=float)
        sizes = np.array(self.sizes or [1] * len(centers))
        return centers, sizes / sizes.sum(), np.broadcast_to(self.spreads, centers.shape)

    def draw(self, rng: np.random.Generator, n: int) -> np.ndarray:
        centers, shares, spreads = self.modes()
        mode = rng.choice(len(centers), n, p=shares)
        return rng.normal(centers[mode], spreads[mode])

    def true_area(self) -> float:
        """Return the area of the 95% region: the mean of 1/density over the points within it."""
        centers, shares, spreads = self.modes()
        points = self.draw(np.random.default_rng(0), 100_000)
        density = stats.norm.pdf(points[:, None], centers, spreads).prod(axis=2) @ shares
        return float(np.mean((density > np.quantile(density, 0.05)) / density))


MIXTURES = {
    "Two modes 8 SD apart": Mixture([(0, 0), (8, 0)]),
    "Two modes 20 SD apart": Mixture([(0, 0), (16, 12)]),
    "86% at home and 14% on a far trip": Mixture([(0, 0), (600, 250)], [86, 14]),
    "A home and three trips": Mixture([(0, 0), (300, 0), (-90, 200), (50, -400)], [76, 8, 8, 8]),
    "Five modes": Mixture([(0, 0), (25, 3), (8, 30), (-20, 18), (-5, -24)]),
    "Five modes in a row": Mixture([(15 * i, 9 * i) for i in range(5)]),
    "Nine modes on a grid": Mixture([(20 * i, 20 * j) for i in range(3) for j in range(3)]),
    "A tight mode and a wide one": Mixture([(0, 0), (40, 40)], [2, 1], [[0.2], [1]]),
    "Two long modes at a right angle": Mixture([(0, 0), (60, 30)], None, [(3, 1), (1, 3)]),
    "A nest within a wide cloud": Mixture([(0, 0), (0, 0)], [4, 1], [[1], [4000]]),
}


def uniform(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.random((n, 2))


def ring(rng: np.random.Generator, n: int) -> np.ndarray:
    angle = rng.uniform(0, 2 * np.pi, n)
    return np.column_stack([np.cos(angle), np.sin(angle)]) * rng.normal(5, 0.3, (n, 1))


def rounded(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.normal(size=(n, 2)).round()


def log_counts(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.log1p(rng.poisson(2 * rng.lognormal(0, 0.7, (n, 1)), (n, 2)))


def repeated(rng: np.random.Generator, n: int) -> np.ndarray:
    return rng.normal(size=(n // 5, 2)).repeat(5, axis=0)


CLOUDS = [*DISTRIBUTIONS, uniform, ring, rounded, log_counts, repeated]


def mixture_cell(mixture: Mixture, n: int, samples: int, rng: np.random.Generator) -> str:
    """Return the median ratio of areas, and the mean share of new points."""
    with warnings.catch_warnings(action="ignore", category=op.DataWarning):
        fits = [op.stats.hdr(mixture.draw(rng, n), coverage=0.95) for _ in range(samples)]
    ratio = np.median([fit.area for fit in fits]) / mixture.true_area()
    held = np.mean([fit.contains(mixture.draw(rng, NEW_POINTS)) for fit in fits])
    return f"{ratio:.2f}; {held:.1%}"


def is_split(points: np.ndarray) -> bool:
    """Say whether the kernel is any other than the covariance of all but the wild points."""
    cloud = WeightedPoints(points.T, None)
    root = kernel_shape(cloud).covariance.root
    whole = np.cov(points[wildness(cloud) <= 1].T, bias=True)
    return not np.allclose(root @ root.T, whole)


def warns(points: np.ndarray, **options: str) -> bool:
    with warnings.catch_warnings(record=True, action="always") as caught:
        op.stats.hdr(points, **options)
    return bool(caught)


def print_table(heading: str, sizes: tuple[int, ...], rows: dict[str, list[str]]) -> None:
    print(f"| {heading} | {' | '.join(f'n = {n:,}' for n in sizes)} |\n|---|{'--:|' * len(sizes)}")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=30, help="ten times as many of each cloud")
    parser.add_argument("--seed", type=int, default=2026, help="the constants were tuned on 0")
    given = parser.parse_args()
    rng = np.random.default_rng(given.seed)

    sizes = (100, 400, 2000)
    rows = {
        name: [mixture_cell(mixture, n, given.samples, rng) for n in sizes]
        for name, mixture in MIXTURES.items()
    }
    print_table("Area over the true area; new points held", sizes, rows)

    sizes = (20, 50, 100, 400)
    count = 10 * given.samples
    rows = {
        draw.__name__: [
            f"{np.mean([is_split(draw(rng, n)) for _ in range(count)]):.1%}" for n in sizes
        ]
        for draw in CLOUDS
    }
    print_table("Taken for several modes", sizes, rows)

    rows = {
        bandwidth: [
            f"{np.mean([warns(normal(rng, n), bandwidth=bandwidth) for _ in range(count)]):.1%}"
            for n in sizes
        ]
        for bandwidth in ("auto", "href")
    }
    print_table("Normal samples with a warning", sizes, rows)


if __name__ == "__main__":
    main()
