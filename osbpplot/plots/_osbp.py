"""The oriented spatial box plot."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("osbp")
def osbpplot(**kwargs: Any) -> Axes:
    """Draw an oriented spatial box plot for each group.

    Two rectangles lie along the cloud: a box around half of the points and a fence around
    95% of them. A dot marks the centre, and the points beyond the fence are drawn singly.

    Parameters
    ----------
    show_symmetry, show_peakedness : bool, default False
        Write these figures beside each fence.
    show_distances : bool, default False
        Draw and write the distances from the centre to the sides.
    inner_kws, outer_kws, distance_kws : dict, optional
        Patch properties of the box, the fence and the distance lines.
    outlier_label_kws, text_kws : dict, optional
        Text properties of the outliers' names and of the written figures.
    """
    return ShapePlot("osbp", **kwargs).run()
