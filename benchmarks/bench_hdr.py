"""The highest-density-region plot."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns

import osbpplot as op

from .harness import Row, drawn, plot_seconds, seconds


def rows() -> Iterator[Row]:
    ours, peer = (plot_seconds(plot, 10_000) for plot in (op.hdrplot, sns.kdeplot))
    yield Row("`hdrplot`, 10,000 rows", ours, "`sns.kdeplot`", peer, 1 / 30)

    rng = np.random.default_rng(0)
    x = rng.normal(size=1_000_000)
    y = rng.exponential(size=len(x)) + x / 2
    table = pd.DataFrame({"x": x, "y": y, "group": rng.choice(["a", "b", "c"], len(x))})
    groups = [(group.x.to_numpy(), group.y.to_numpy()) for _, group in table.groupby("group")]
    ours = seconds(drawn(op.hdrplot, table, x="x", y="y", hue="group"))
    dots = seconds(drawn(lambda: [plt.plot(*group, ".") for group in groups]))
    yield Row("`hdrplot`, 1,000,000 skewed rows", ours, '`ax.plot(x, y, ".")`', dots, 0.6)
