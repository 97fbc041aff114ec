"""
Clusters of an embedding
========================

Twenty simulated clusters, as from UMAP or t-SNE, in which 1% of the cells have a wrong label.
``min_size`` keeps those strays out of the outlines.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import osbpplot as op

rng = np.random.default_rng(3)
cluster = np.arange(20).repeat(rng.integers(100, 700, 20))
middle = 2.4 * np.sqrt(cluster + 0.5) * np.exp(2.4j * cluster)
spread = rng.uniform([0.35, 0.2], [0.75, 0.4], (20, 2))[cluster]
along, across = rng.normal(0, spread).T
place = middle + (along + 1j * (across + 0.25 * along**2)) * np.exp(1j * cluster)
label = np.where(rng.random(len(cluster)) < 0.01, rng.integers(20, size=len(cluster)), cluster)
cells = pd.DataFrame({"x": place.real, "y": place.imag, "type": [f"Type {i + 1}" for i in label]})

_, ax = plt.subplots(figsize=(6.4, 5.6), layout="constrained")
look = {"points": "all", "outlier_kws": {"s": 6, "lw": 0}, "tag": True, "tag_position": "auto"}
op.vacuumhull(
    cells, x="x", y="y", hue="type", split=True, min_size=20, show_key=True, ax=ax, **look
)
ax.set(xlabel="UMAP 1 (simulated)", ylabel="UMAP 2 (simulated)")
plt.show()
