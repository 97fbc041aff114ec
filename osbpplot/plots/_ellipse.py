"""The ellipse plot."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("ellipse")
def ellipseplot(**kwargs: Any) -> Axes:
    """Draw an ellipse from the mean and covariance of each group.

    By default it holds 95% of a normal distribution, and the points beyond it are drawn singly.
    Over a scatter plot, pass ``points="none"``.

    Parameters
    ----------
    weights : column name or vector, optional
        The relative importance of each row, zero or more. A row is dropped if it is missing.
    show_cross : bool, default False
        Draw the cross of dispersion: the major and minor axes.
    show_spokes : bool, default False
        Draw a line from the centre to each point.
    inner_kws, outer_kws, cross_kws, spoke_kws : dict, optional
        Patch properties of all inner rings, the outer ring, the cross and the spokes.
    coverage_label_kws : dict, optional
        Text properties of the shares.
    """
    plot = ShapePlot("ellipse", **kwargs)
    if kwargs.get("show_spokes"):
        plot.fetch_rows()
    return plot.run()
