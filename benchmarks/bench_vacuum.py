"""The vacuum hull beside other concave hulls, and at the scale of its paper's map."""

import importlib.util
from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import shapely

import osbpplot as op

from .harness import Row, drawn, seconds


def letter_c(count: int) -> np.ndarray:
    """Return points that fill a thick ring with a quarter of it left open."""
    rng = np.random.default_rng(count)
    turn = rng.uniform(0.25 * np.pi, 1.75 * np.pi, count)
    return np.sqrt(rng.uniform(0.36, 1, (count, 1))) * np.c_[np.cos(turn), np.sin(turn)]


def city() -> pd.DataFrame:
    """Return 751 clusters of about 40 places, each with a name of its own."""
    rng = np.random.default_rng(751)
    cluster = np.arange(751).repeat(rng.poisson(40, 751))
    spread = rng.uniform(0.4, 1.2, (751, 2))[cluster]
    x, y = (rng.uniform(0, 100, (751, 2))[cluster] + rng.normal(0, spread)).T
    names = [f"{rng.choice(['Cafe', 'Books', 'Market'])} {row}" for row in range(len(cluster))]
    return pd.DataFrame({"x": x, "y": y, "id": cluster, "name": names, "score": cluster % 97})


def on_a_poster(places: pd.DataFrame, **options: object) -> None:
    """Draw at a size where every tag and hundreds of the names have room."""
    plt.gcf().set(size_inches=(40, 40), dpi=72, layout_engine=None)
    op.vacuumhull(places, **options)


def rows() -> Iterator[Row]:
    points = letter_c(100_000)
    name, own = "`stats.vacuum`, 100,000 points in a C", seconds(lambda: op.stats.vacuum(points))
    cloud = shapely.multipoints(points)
    geos = seconds(lambda: shapely.concave_hull(cloud, ratio=0.02))
    yield Row(name, own, "`shapely.concave_hull`", geos, 1)
    if importlib.util.find_spec("concave_hull"):
        from concave_hull import concave_hull_indexes

        yield Row(name, own, "`concave_hull` (C++)", seconds(lambda: concave_hull_indexes(points)))

    places, shapes = city(), {"x": "x", "y": "y", "units": "id"}
    text = shapes | {"relevance": "score", "names": "name"}
    name = "`vacuumhull`, 751 clusters of 40"
    yield Row(name, seconds(drawn(op.vacuumhull, places, **shapes)), target=3)
    yield Row(f"{name}, tags and names", seconds(drawn(op.vacuumhull, places, **text)), target=10)
    poster = seconds(drawn(on_a_poster, places, **text))
    yield Row(f"{name}, tags and names on a 40-inch poster", poster, target=10)
