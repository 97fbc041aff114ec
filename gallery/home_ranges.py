"""
Home ranges
===========

A simulated animal keeps to the shore of a lake and visits one patch nearby. The convex polygon
covers the water; the local hulls leave it out, and the kernel blurs the shore.
"""

import matplotlib.pyplot as plt
import numpy as np

import osbpplot as op

rng = np.random.default_rng(3)
turn = rng.vonmises(2.2, 0.3, 1200)
shore = np.c_[1.3 * np.cos(turn), np.sin(turn)] * rng.normal(2, 0.22, (1200, 1))
fixes = np.vstack([shore, rng.normal((4.6, -1.6), 0.35, (150, 2))])

fig, axes = plt.subplots(1, 3, figsize=(11, 3.5), sharex=True, sharey=True, layout="constrained")
style = {"coverage": [0.5, 0.95], "points": "all", "show_key": True}
style["legend_kws"] = {"fontsize": 8, "ncols": 2}
op.mcpplot(fixes, **style, ax=axes[0]).set(title="Minimum convex polygon", ylabel="North (km)")
op.locohplot(fixes, **style, ax=axes[1]).set(title="Local convex hulls")
op.hdrplot(fixes, **style, bandwidth=0.25, ax=axes[2]).set(title="Kernel of 250 m")
for ax in axes:
    ax.set(aspect="equal", xlabel="East (km)")
plt.show()
