"""The rangefinder box plot."""

from typing import Any

from matplotlib.axes import Axes

from ..artists._rangefinder import RangefinderArtist, RangefinderStyle
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("rangefinder", RangefinderArtist)
def rangefinderplot(*args: Any, style: RangefinderStyle = "box", **kwargs: Any) -> Axes:
    """Draw a rangefinder box plot for each group.

    It joins the ordinary box plots of x and of y: their medians, quartiles and whisker ends. A
    point that is an outlier in either is drawn singly.

    Parameters
    ----------
    style : {"box", "lines"}, default "box"
        Two rectangles, or a cross between the quartiles and four lines at the fence.
    inner_kws, outer_kws : dict, optional
        Patch properties of the box or cross, and of the fence or its four lines.
    """
    return ShapePlot("rangefinder", args, style=style, **kwargs).run()
