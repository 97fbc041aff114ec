"""
Symmetry and peakedness
=======================

Both figures come from the distances between the centre and the sides of the two rectangles.
"""

import matplotlib.pyplot as plt
import numpy as np

import osbpplot as op

rng = np.random.default_rng(4)
skewed = rng.gamma([3, 6], size=(400, 2)) @ [[1.6, 0.7], [-0.3, 0.7]]

plt.figure(figsize=(6.4, 5.2), layout="constrained")
figures = {"show_distances": True, "show_symmetry": True, "show_peakedness": True}
ax = op.osbpplot(skewed, **figures, show_key=True)
ax.set_aspect("equal")
plt.show()
