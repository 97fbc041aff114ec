"""How often notches cover the true centre, and how often `compare` finds a difference by chance.

python -m benchmarks.error_rates [rounds] [centre ...]

A round fits 33 groups for each size and width, all with the same true centre. The wide groups are
twice as wide, and mirrored. Every pair of groups is a test of the shift, and every pair of equal
width one of the spread. docs/comparing.md has the results, for 66 fits of a size a round.
"""

import sys
import warnings
from itertools import product

import numpy as np
import pandas as pd
import shapely

import osbpplot as op
from osbpplot._core.warnings import collect_warnings

SIZES = (10, 30, 200)
# The factors of x and y.
WIDTHS = {"narrow": (1, 1), "wide": (-2, 2)}
# `compare` takes 200 groups.
GROUPS_IN_A_CELL = 33
# For each round, the mean is also fitted to this many further groups of 10 rows.
GROUPS_IN_A_BATCH = 500
# A fit to so many points stands for the population.
POPULATION = 400_000
ROUNDING_STEP = 0.5

CENTRES = {
    "mean": {"kind": "ellipse"},
    "bag": {"kind": "bag"},
    "quel": {"kind": "quel"},
    "medoid": {"kind": "osbp"},
    "spatial": {"kind": "osbp", "center": "spatial"},
    "medians": {"kind": "rangefinder"},
}


def normal(rng, n):
    return rng.multivariate_normal((0, 0), [(1, 0.6), (0.6, 1)], n)


def heavy_tailed(rng, n):
    return normal(rng, n) / np.sqrt(rng.chisquare(3, (n, 1)) / 3)


def lognormal(rng, n):
    return np.exp(normal(rng, n))


def curved(rng, n):
    x, noise = rng.normal(size=(2, n))
    return np.column_stack([x, (x**2 + noise) / 2])


DISTRIBUTIONS = {
    "normal": normal,
    "t3": heavy_tailed,
    "lognormal": lognormal,
    "curved": curved,
    "rounded": normal,
}


def sample(name, rng, n, true_centre, width):
    """Return points that are stretched about their true centre."""
    points = true_centre + (DISTRIBUTIONS[name](rng, n) - true_centre) * WIDTHS[width]
    if name != "rounded":
        return points
    # The true centre lies anywhere between the steps.
    offset = rng.uniform(0, ROUNDING_STEP, 2)
    return np.round((points - offset) / ROUNDING_STEP) * ROUNDING_STEP + offset


def one_round(name, options, true_centre, rng):
    """Return a row for each group, and one for each pair of groups."""
    cells = product(SIZES, WIDTHS, range(GROUPS_IN_A_CELL))
    groups = pd.DataFrame(cells, columns=["n", "width", "copy"])
    samples = [
        sample(name, rng, group.n, true_centre, group.width) for group in groups.itertuples()
    ]
    numbers = groups.index.repeat(groups["n"])
    # A warning's text lists only a few groups, but its records name them all.
    with collect_warnings() as cautions:
        fits = op.fit(np.vstack(samples), units=numbers, notch=True, progress=False, **options)
        pairs = fits.compare().dropna(subset="shift_p").reset_index()
    warned = {caution.group for caution in cautions if "too low" in caution.cause}
    groups["misses"] = [
        np.nan if fit.notch is None else float(not shapely.intersects_xy(fit.notch, *true_centre))
        for fit in fits.values()
    ]
    groups["warns"] = [f"'{number}'" in warned for number in groups.index]
    names = [f"'{a}' with '{b}'" for a, b in pairs[["a", "b"]].to_numpy()]
    pairs["spread_warns"] = [name in warned for name in names]
    return groups, pairs.join(groups, on="a").join(groups.add_suffix("_b"), on="b")


def rates(name, options, rounds):
    """Return the coverage by size, and the worst of each error over sizes and widths, in %.

    An error is "silent" if no warning came with it.
    """
    rng = np.random.default_rng(2026)
    true_centre = op.fit(DISTRIBUTIONS[name](rng, POPULATION), **options)[None].center
    results = [one_round(name, options, true_centre, rng) for _ in range(rounds)]
    groups, pairs = (pd.concat(tables) for tables in zip(*results, strict=True))
    groups["silent miss"] = groups["misses"] * ~groups["warns"]
    pairs["shift"] = pairs["shift_p"] < 0.05
    pairs["silent shift"] = pairs["shift"] & ~(pairs["warns"] | pairs["warns_b"])
    pairs["spread"] = pairs["spread_p"] < 0.05
    pairs["silent spread"] = pairs["spread"] & ~pairs["spread_warns"]

    by_size = groups.groupby("n")[["misses", "warns"]].mean()
    silent = groups.groupby(["n", "width"])[["silent miss"]]
    shifts = pairs.groupby(["n", "width", "n_b", "width_b"])[["shift", "silent shift"]]
    alike = pairs[pairs["width"] == pairs["width_b"]]
    spreads = alike.groupby(["n", "n_b"])[["spread", "silent spread"]]
    figures = [
        1 - by_size["misses"].add_prefix("covers "),
        silent.mean().max(),
        shifts.mean().max(),
        spreads.mean().max(),
        by_size["warns"].add_prefix("warns "),
    ]
    return 100 * pd.concat(figures)


def silent_misses_of_ten(name, width, batches):
    """Return the % of the mean's notches on 10 rows that miss with no warning, and that warn.

    The first lies too near 10% for the few fits of a round to say on which side.
    """
    rng = np.random.default_rng(2027)
    true_centre = DISTRIBUTIONS[name](rng, POPULATION).mean(axis=0)
    numbers = np.arange(GROUPS_IN_A_BATCH).repeat(10)
    silent, warns = [], []
    for _ in range(batches):
        samples = [sample(name, rng, 10, true_centre, width) for _ in range(GROUPS_IN_A_BATCH)]
        with collect_warnings() as cautions:
            fits = op.fit(
                np.vstack(samples), units=numbers, kind="ellipse", notch=True, progress=False
            )
        warned = {caution.group for caution in cautions if "too low" in caution.cause}
        for number, fit in fits.items():
            warns.append(f"'{number}'" in warned)
            misses = fit.notch is not None and not shapely.intersects_xy(fit.notch, *true_centre)
            silent.append(misses and not warns[-1])
    return {"silent miss": 100 * np.mean(silent), "warns": 100 * np.mean(warns)}


def main(rounds="4", *centres):
    warnings.simplefilter("ignore", op.DataWarning)
    for centre in centres or CENTRES:
        rows = {name: rates(name, CENTRES[centre], int(rounds)) for name in DISTRIBUTIONS}
        print(centre, pd.DataFrame(rows).T.round(1).to_string(), sep="\n", flush=True)
        if centre == "mean":
            cells = product(("normal", "lognormal", "curved"), WIDTHS)
            rows = {cell: silent_misses_of_ten(*cell, int(rounds)) for cell in cells}
            print("on 10 rows", pd.DataFrame(rows).T.round(1).to_string(), sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
