"""
Shapes that a box plot hides
============================

Six samples with one median and one IQR. The four symmetric ones have equal quartiles.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import osbpplot as op

rng, n = np.random.default_rng(0), 3000
samples = pd.DataFrame(
    {
        "normal": rng.normal(size=n),
        "bimodal": rng.normal(rng.choice([-1, 1], n), 0.4),
        "uniform": rng.uniform(size=n),
        "Laplace": np.outer([-1, 1], rng.exponential(size=n // 2)).ravel(),  # exactly symmetric
        "left-skewed": -rng.gamma(3, size=n),
        "right-skewed": rng.gamma(3, size=n),
    }
)
samples = (samples - samples.median()) / (samples.quantile(0.75) - samples.quantile(0.25))

fig, ax = plt.subplots(figsize=(9, 5), layout="constrained")
op.summaryplot(samples.melt(), x="variable", y="value", show_key=True)
ax.set(xlabel=None, ylabel="IQRs from the median")
plt.show()
