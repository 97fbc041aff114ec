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


def rows() -> Iterator[Row]:
    table = survey()
    yield Row(
        "`bagplot`, 10,000 rows in 8 groups",
        seconds(saved(op.bagplot, table)),
        "`sns.scatterplot`",
        seconds(saved(sns.scatterplot, table)),
        1.2,
    )
    panels = {"col": "panel", "col_wrap": 3, "height": 3.6}
    yield Row(
        '`facetplot(kind="bag")` of those rows in 6 panels',
        seconds(saved(op.facetplot, table, kind="bag", **panels), budget=6),
        "`sns.relplot`",
        seconds(saved(sns.relplot, table, **panels), budget=6),
        1.0,
    )
    tracks = colony()
    scatter = seconds(saved(sns.scatterplot, tracks))
    for name, options, target in (("its legend", {}, 1.2), ("`tag=True`", {"tag": True}, 3)):
        yield Row(
            f"`mcpplot` of 43 tracks from one colony, with {name}",
            seconds(saved(op.mcpplot, tracks, **options), budget=6),
            "`sns.scatterplot`",
            scatter,
            target,
        )
