"""Everyday figures, each drawn and saved, against seaborn's scatter plot of the same rows."""

import io
import warnings
from collections.abc import Callable, Iterator

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import osbpplot as op

from .harness import Row, seconds

COLUMNS = {"x": "x", "y": "y", "hue": "group"}
TURNS = 9


def survey(rows: int = 10_000, groups: int = 8, panels: int = 6) -> pd.DataFrame:
    """Return overlapping, skewed groups, with a column that deals the rows into panels."""
    rng = np.random.default_rng(rows)
    group = rng.integers(groups, size=rows)
    x, y = rng.normal(0, 2, (groups, 2))[group].T + rng.gamma(4, 0.5, (2, rows))
    names = [f"group {number}" for number in group]
    return pd.DataFrame({"x": x, "y": y, "group": names, "panel": rng.integers(panels, size=rows)})


def colony(birds: int = 43, fixes: int = 80) -> pd.DataFrame:
    """Return straight trips from one colony at the origin. One bird flies far further."""
    rng = np.random.default_rng(birds)
    reach = np.append(12, rng.uniform(0.3, 3, birds - 1))
    heading = np.exp(2j * np.pi * rng.random(birds))
    places = (reach * heading).repeat(fixes) * rng.random(birds * fixes)
    x, y = rng.normal([places.real, places.imag], 0.12)
    names = np.repeat([f"bird{100 + number}" for number in range(birds)], fixes)
    return pd.DataFrame({"x": x, "y": y, "group": names})


def saved(plot: Callable[..., object], table: pd.DataFrame, **options: object) -> Callable:
    """Return a call that plots on a new figure and saves it, cropped to what is drawn."""

    def call() -> None:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            plot(table, **COLUMNS, **options)
            plt.gcf().savefig(io.BytesIO(), bbox_inches="tight")
        plt.close("all")

    return call


def in_turns(name: str, ours: Callable, peer_name: str, peer: Callable, target: float) -> Row:
    """Time two calls in turn, so that a slow spell of the machine falls on both."""
    times = [(seconds(ours, repeats=1), seconds(peer, repeats=1)) for _ in range(TURNS)]
    best, best_of_peer = np.min(times, axis=0)
    return Row(name, best, f"`sns.{peer_name}`", best_of_peer, target)


def rows() -> Iterator[Row]:
    table = survey()
    name = "`bagplot`, 10,000 rows in 8 groups"
    yield in_turns(
        name, saved(op.bagplot, table), "scatterplot", saved(sns.scatterplot, table), 1.2
    )

    panels = {"col": "panel", "col_wrap": 3, "height": 3.6}
    name = '`facetplot(kind="bag")` of those rows in 6 panels'
    ours = saved(op.facetplot, table, kind="bag", **panels)
    yield in_turns(name, ours, "relplot", saved(sns.relplot, table, **panels), 1.0)

    tracks = colony()
    for naming, options, target in (("its legend", {}, 1.2), ("`tag=True`", {"tag": True}, 3)):
        name = f"`mcpplot` of 43 tracks from one colony, with {naming}"
        ours = saved(op.mcpplot, tracks, **options)
        yield in_turns(name, ours, "scatterplot", saved(sns.scatterplot, tracks), target)
