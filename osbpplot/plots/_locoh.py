"""The local convex hull home range."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("locoh")
def locohplot(**kwargs: Any) -> Axes:
    """Draw a local convex hull (LoCoH) home range for each group.

    The small hulls of each point and its nearest neighbours are merged until they cover 95% of the
    points, so the outline can have bays, holes and several pieces. A dot marks the mean if it
    lies inside.

    Parameters
    ----------
    inner_kws, outer_kws : dict, optional
        Patch properties of all inner isopleths and of the outer one.
    coverage_label_kws : dict, optional
        Text properties of the shares.
    """
    return ShapePlot("locoh", **kwargs).run()
