"""
Summary field
=============

5,000 simulated runs on a grid. The hill's height is skewed towards low values. The hollow has two
states, which makes its distribution flat.
"""

import matplotlib.pyplot as plt
import numpy as np

import osbpplot as op

rng, runs = np.random.default_rng(0), (5000, 1, 1)
x, y = np.meshgrid(np.linspace(-3, 3, 61), np.linspace(-2, 2, 41))
hill, hollow = np.exp(-((x + 1.4) ** 2) - y**2), np.exp(-((x - 1.4) ** 2) - y**2)
height, depth = 3 * rng.beta(3, 0.8, runs), rng.choice([0.6, 2.2], runs)
samples = hill * height - hollow * depth + rng.normal(0, 0.25, runs)

fig, ax = plt.subplots(figsize=(7, 5.5), subplot_kw={"projection": "3d"}, layout="constrained")
op.summaryfield(samples, x=x, y=y)
ax.set(xlabel="x", ylabel="y", zlabel="potential")
plt.show()
