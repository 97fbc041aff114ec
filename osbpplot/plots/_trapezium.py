"""The trapezium box plot."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("trapezium")
def trapeziumplot(**kwargs: Any) -> Axes:
    """Draw a trapezium box plot for each group.

    Two trapezia follow a resistant line of y on x. Their upright sides are at the quartiles and
    whisker ends of x, and their heights show the spread about the line on the left and the right.

    Parameters
    ----------
    show_line : bool, default True
        Draw the resistant line.
    inner_kws, outer_kws, line_kws : dict, optional
        Patch properties of the box, the fence and the resistant line.
    """
    return ShapePlot("trapezium", **kwargs).run()
