"""The quelplot."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("quel")
def quelplot(**kwargs: Any) -> Axes:
    """Draw a quelplot for each group.

    A hinge around half of the points and a fence around all but the outliers are each made of four
    quarter ellipses, so that they show skewness as well as location, spread and correlation.

    Parameters
    ----------
    show_regression : bool, default False
        Draw the regression lines of y on x and of x on y.
    inner_kws, outer_kws, regression_kws : dict, optional
        Patch properties of the hinge, the fence and the regression lines.
    """
    return ShapePlot("quel", **kwargs).run()
