"""The bagplot."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("bag")
def bagplot(**kwargs: Any) -> Axes:
    """Draw a bagplot for each group.

    A dark bag holds the deepest half of the points, and a light loop all but the outliers. A dot
    marks the depth median. Every point is used, so the picture does not depend on the row order.

    Parameters
    ----------
    show_fence : bool, default False
        Draw the fence as a dashed line.
    show_whiskers : bool, default False
        Draw a line from the bag to each point in the loop.
    show_coverage : bool, default False
        Write their shares on the bag, the `contours` and a calibrated fence.
    inner_kws, outer_kws : dict, optional
        Patch properties of the bag and the loop.
    fence_kws, whisker_kws, contour_kws : dict, optional
        Patch properties of the fence, the whiskers and the contours.
    coverage_label_kws : dict, optional
        Text properties of the shares.
    """
    plot = ShapePlot("bag", **kwargs)
    if kwargs.get("show_whiskers"):
        plot.fetch_rows()
    return plot.run()
