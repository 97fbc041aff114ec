"""The minimum convex polygon."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("mcp")
def mcpplot(**kwargs: Any) -> Axes:
    """Draw a minimum convex polygon for each group.

    It is the convex hull of the 95% of points nearest to the mean, which a dot marks. The points
    beyond it are drawn singly.

    Parameters
    ----------
    inner_kws, outer_kws : dict, optional
        Patch properties of all inner polygons and of the outer one.
    coverage_label_kws : dict, optional
        Text properties of the shares.
    """
    return ShapePlot("mcp", **kwargs).run()
