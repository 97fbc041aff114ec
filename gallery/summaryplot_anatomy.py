"""
Anatomy of a summary plot
=========================

Every part, on a sample with a long upper tail.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.stats import johnsonsu

import osbpplot as op

stats = op.stats.summary(johnsonsu(-1.2, 1.9).ppf(np.linspace(0.001, 0.999, 2000)))
mean, std = stats.mean, stats.std
labels = [  # text, the place that it points at, and the height of the text
    ("maximum", -0.07, stats.maximum, stats.maximum),
    ("histogram", -0.03, mean + 2.1 * std, mean + 2.1 * std),
    ("upper quartile", -0.28, stats.q3, stats.q3),
    ("median", -0.34, stats.median, stats.median),
    ("lower quartile", -0.28, stats.q1, stats.q1),
    ("minimum", -0.07, stats.minimum, stats.minimum),
    ("mean + 1 SD", 0.12, mean + 0.96 * std, mean + 0.96 * std),
    ("mean", 0.07, mean, mean + 0.15 * std),
    ("mean − 1 SD", 0.12, mean - 0.96 * std, mean - 0.96 * std),
]

fig, ax = plt.subplots(figsize=(6.5, 5.6), layout="constrained")
op.summaryplot(stats, glyph_size=100)
for text, x, y, height in labels:
    side = {"xytext": (np.sign(x) * 0.52, height), "ha": "left" if x > 0 else "right"}
    leader = {"arrowstyle": "-", "color": "0.55", "lw": 0.6, "relpos": (float(x < 0), 0.5)}
    ax.annotate(text, (x, y), va="center", arrowprops=leader, **side)
band = {"y": 0.96, "va": "center", "transform": ax.get_xaxis_transform()}
ax.text(0.52, s="skew, kurtosis and tail", **band)
ax.set(xlim=(-1.1, 1.4))
ax.set_axis_off()
plt.show()
