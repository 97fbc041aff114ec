"""The rangefinder box plot."""

from typing import Any, get_args

from matplotlib.axes import Axes

from ..artists._rangefinder import RangefinderArtist, RangefinderStyle
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("rangefinder", RangefinderArtist)
def rangefinderplot(*args: Any, style: Any = "box", **kwargs: Any) -> Axes:
    """Draw a rangefinder box plot for each group.

    It joins the ordinary box plots of x and of y: their medians, quartiles and whisker ends. A
    point that is an outlier in either is drawn singly.

    Parameters
    ----------
    style : {"box", "lines"}, column name or vector, default "box"
        Two rectangles, or a cross between the quartiles and four lines at the fence. Anything
        else is a column of groups with dashes and a marker each, as in the other plots.
    inner_kws, outer_kws : dict, optional
        Patch properties of the box or cross, and of the fence or its four lines.
    """
    look = style if is_rangefinder_style(style) else "box"
    column = None if is_rangefinder_style(style) else style
    try:
        plot = ShapePlot("rangefinder", args, style=column, **kwargs)
    except ValueError as error:
        # A word that is no column may be a misspelled "box" or "lines".
        if not str(error).startswith("`style="):
            raise
        raise ValueError(f"`style` must be one of 'box', 'lines', or a column. {error}") from None
    return plot.run(lambda group: {"style": look})


def is_rangefinder_style(style: Any) -> bool:
    """Say whether `style` is a way to draw a rangefinder, and so names no column."""
    return isinstance(style, str) and style in get_args(RangefinderStyle)
