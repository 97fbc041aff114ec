"""
A typographic map of airports
=============================

The towns with an airport, shrink-wrapped by state. The more of them a state has, the warmer its
colour and the heavier its tag. Their names wind inward from the outline. The data is the
``airports`` table of vega_datasets.
"""

import matplotlib.pyplot as plt
from pyproj import Proj
from vega_datasets import data

import osbpplot as op

towns = data.airports().query("-125 < longitude < -66 and latitude > 24 and state != 'DC'")
towns = towns.drop_duplicates(["state", "city"])
towns["x"], towns["y"] = Proj("EPSG:5070")(towns.longitude, towns.latitude)  # Albers, in metres
count = towns.groupby("state").city.transform("size")

plt.style.use(["dark_background", {"figure.facecolor": "#0e1226", "savefig.facecolor": "auto"}])
ax = plt.figure(figsize=(19, 12)).add_axes((0, 0, 1, 1))
op.vacuumhull(
    towns,
    x="x",
    y="y",
    units="state",
    min_length=240_000,
    pad=12_000,
    hue=count,
    palette="blend:#14c8c0,#2f8cff,#7b5cff,#c44fe8,#ff3f9a,#ff4a4a",
    hue_norm=(15, 115),
    legend=False,
    relevance=count,
    relevance_norm=(0, 110),
    tag_sizes=(13, 36),
    names="city",
    name_rows=12,
    name_kws={"fontsize": 5.5, "color": "white", "alpha": 0.85},
    tag_kws={"color": "white"},
    outer_kws={"alpha": 0.5, "linewidth": 0},
)
ax.texts[0].remove()  # the heading "Groups: state", which the note below makes needless
ax.text(0.035, 0.125, "Towns with an airport", size=38, weight="bold", transform=ax.transAxes)
note = "Heavier type and warmer colour mark the states with more"
ax.text(0.036, 0.09, note, size=15, color="#aab1d0", transform=ax.transAxes)
ax.margins(0.025)
ax.set_aspect("equal")
ax.set_axis_off()
plt.show()
