"""
A typographic map of airports
=============================

The towns with an airport, shrink-wrapped by state. The more of them a state has, the deeper its
colour and the heavier its tag. Their names wind inward from the outline. The data is the
``airports`` table of vega_datasets.
"""

import matplotlib.pyplot as plt
from vega_datasets import data

import osbpplot as op

towns = data.airports().query("-125 < longitude < -66 and latitude > 24 and state != 'DC'")
towns = towns.drop_duplicates(["state", "city"])
count = towns.groupby("state").city.transform("size")

_, ax = plt.subplots(figsize=(20, 11), layout="constrained")
op.vacuumhull(
    towns,
    x="longitude",
    y="latitude",
    units="state",
    geographic=True,
    pad=12_000,
    hue=count,
    palette="blend:#e3a21a,#e0633a,#b8336a,#5d3a9b,#1f5fa8",
    hue_norm=(20, 110),
    legend=False,
    relevance=count,
    relevance_norm=(0, 110),
    tag_sizes=(12, 36),
    names="city",
    name_rows=9,
    name_kws={"fontsize": 5.5},
    linewidth=0,
)
ax.text(-124, 27.4, "Towns with an airport", size=40, weight="bold", color="#3d2b63")
ax.text(-123.9, 26.3, "Heavier type and deeper colour mark states with more", size=17, color="0.4")
ax.margins(0.01)
ax.set_axis_off()
plt.show()
