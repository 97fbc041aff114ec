"""The highest-density-region box plot."""

from typing import Any

from matplotlib.axes import Axes

from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot


@plot_function("hdr")
def hdrplot(**kwargs: Any) -> Axes:
    """Draw the highest density regions of each group: a box plot for several modes.

    The dark region is the smallest that holds half of the distribution, and the pale one 95%.
    Either may have several pieces and holes. A dot marks the mode, and the points beyond the
    largest region are drawn singly. With ``bandwidth="href"`` this is the kernel home range.

    Parameters
    ----------
    weights : column name or vector, optional
        The relative importance of each row, zero or more. A row is dropped if it is missing.
    inner_kws, outer_kws : dict, optional
        Patch properties of all inner regions and of the outer one.
    coverage_label_kws : dict, optional
        Text properties of the shares.
    """
    return ShapePlot("hdr", **kwargs).run()
