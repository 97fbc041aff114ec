"""What tags add to the time of a plot."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import osbpplot as op

from .harness import Row, drawn, seconds


def clusters(spread: float) -> pd.DataFrame:
    """Return 50 normal clusters of 80 points, scattered over a square 40 wide."""
    rng = np.random.default_rng(50)
    cluster = np.arange(50).repeat(80)
    x, y = rng.normal(rng.uniform(0, 40, (50, 2))[cluster], spread).T
    return pd.DataFrame({"x": x, "y": y, "name": [f"Cluster {i}" for i in cluster]})


def rows() -> Iterator[Row]:
    for layout, spread in ("mostly apart", 0.7), ("overlapping", 2.0):
        plot = {"data": clusters(spread), "x": "x", "y": "y", "hue": "name", "legend": False}
        plain = seconds(drawn(op.ellipseplot, **plot))
        for position in "auto", "center":
            tagged = seconds(drawn(op.ellipseplot, **plot, tag=True, tag_position=position))
            name = f"Tags on 50 ellipses, {layout}, tag_position={position!r}: time added"
            yield Row(name, tagged - plain, target=1)
