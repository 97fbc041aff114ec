"""
Clusters of an embedding
========================

Twenty simulated clusters, as from UMAP or t-SNE, in which 1% of the cells have a wrong label.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import osbpplot as op

rng = np.random.default_rng(3)
cluster = np.arange(20).repeat(rng.integers(100, 700, 20))
middle = 3.4 * np.sqrt(cluster + 0.5) * np.exp(2.4j * cluster) + rng.normal(0, 0.6, 20)[cluster]
along, across = (
    rng.normal(size=(2, len(cluster))) * rng.uniform(0.25, [0.9, 0.5], (20, 2))[cluster].T
)
place = middle + (along + 1j * (across + 0.25 * along**2)) * np.exp(1j * cluster)
label = np.where(rng.random(len(cluster)) < 0.01, rng.integers(20, size=len(cluster)), cluster)
cells = pd.DataFrame({"x": place.real, "y": place.imag, "type": [f"Type {i + 1}" for i in label]})

_, ax = plt.subplots(figsize=(6.4, 5.6), layout="constrained")
op.vacuumhull(cells, x="x", y="y", hue="type", coverage=0.95, tag=True, tag_position="auto", ax=ax)
ax.set(xlabel="UMAP 1 (simulated)", ylabel="UMAP 2 (simulated)")
plt.show()
