"""
Home ranges
===========

A simulated animal keeps to the shore of a lake and visits one patch nearby. The convex polygon
covers the water; the local hulls leave it out.
"""

import matplotlib.pyplot as plt
import numpy as np

import osbpplot as op

rng = np.random.default_rng(3)
turn = rng.vonmises(2.2, 0.3, 1200)
shore = np.c_[1.3 * np.cos(turn), np.sin(turn)] * rng.normal(2, 0.22, (1200, 1))
fixes = np.vstack([shore, rng.normal((4.6, -1.6), 0.35, (150, 2))])

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.3), sharex=True, sharey=True, layout="tight")
op.mcpplot(fixes, coverage=[0.5, 0.95], points="all", ax=left)
op.locohplot(fixes, coverage=[0.5, 0.95], points="all", ax=right)
left.set(title="Minimum convex polygon", aspect="equal", xlabel="East (km)", ylabel="North (km)")
right.set(title="Local convex hulls", aspect="equal", xlabel="East (km)")
plt.show()
