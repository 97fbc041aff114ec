"""The local convex hull home range."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._core.warnings import warn
from ..artists._nested import NestedArtist
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot

# Beyond this, the local hulls are slivers across the shorter axis.
_MOST_STRETCH = 30


@plot_function("locoh", NestedArtist)
def locohplot(*args: Any, show_coverage: bool = False, **kwargs: Any) -> Axes:
    """Draw a local convex hull (LoCoH) home range for each group.

    The small hulls of each point and its nearest neighbours are merged until they cover 95% of the
    points, so the outline can have bays, holes and several pieces. A dot marks the mean if it
    lies inside.

    Parameters
    ----------
    show_coverage : bool, default False
        Write on each isopleth the share that it holds.
    inner_kws, outer_kws : dict, optional
        Patch properties of all inner isopleths and of the outer one.
    coverage_label_kws : dict, optional
        Text properties of the shares.
    """
    plot = ShapePlot("locoh", args, show_coverage=show_coverage, **kwargs)
    clouds = [result.planar.points for result in plot.fitted.results.values()]
    x_range, y_range = np.sum([[0, 0], *(np.ptp(cloud, axis=0) for cloud in clouds)], axis=0)
    plain = plot.table.columns and not kwargs.get("standardize")
    if plain and 0 < _MOST_STRETCH * min(x_range, y_range) < max(x_range, y_range):
        warn(
            f"The ranges of x and y differ more than {_MOST_STRETCH}-fold, so only one of them "
            "decides which points are neighbours. If their units differ, pass `standardize=True`."
        )
    return plot.run()
