"""The rangefinder box plot."""

from typing import Any, get_args

from matplotlib.axes import Axes

from ..artists._rangefinder import RangefinderStyle
from ..frames._results import Fits
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot
from ._shared.styles import columns_of


@plot_function("rangefinder")
def rangefinderplot(*, style: Any = "box", **kwargs: Any) -> Axes:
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
    if is_rangefinder_style(style):
        return ShapePlot("rangefinder", **kwargs).run(lambda group: {"style": style})
    if isinstance(style, str) and not isinstance(kwargs["data"], Fits):
        _check_is_column(style, kwargs["data"])
    return ShapePlot("rangefinder", style=style, **kwargs).run()


def _check_is_column(style: str, data: Any) -> None:
    """Raise for a word that is no column, as it may be a misspelled "box" or "lines"."""
    source = columns_of(data)
    try:
        source.column("style", style)  # its error has the names that come closest
    except ValueError as error:
        raise ValueError(f"`style` must be one of 'box', 'lines', or a column. {error}") from None


def is_rangefinder_style(style: Any) -> bool:
    """Say whether `style` is a way to draw a rangefinder, and so names no column."""
    return isinstance(style, str) and style in get_args(RangefinderStyle)
