"""`shapeplot`: any method on an axes, and the table of each built-in method's plot."""

import inspect
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from .._core.types import Default
from ..frames._methods import Kind, find_method
from ..frames._results import Fits
from ._bag import bagplot
from ._centers import centerplot
from ._ellipse import ellipseplot
from ._hdr import hdrplot
from ._hull import chplot
from ._joint_summary import jointsummaryplot
from ._locoh import locohplot
from ._mcp import mcpplot
from ._osbp import osbpplot
from ._quel import quelplot
from ._rangefinder import rangefinderplot
from ._shared.advice import check_keywords
from ._shared.keywords import check_beside_fits, plot_function
from ._shared.plot import ShapePlot
from ._space_time import ostbpplot
from ._summary import summaryplot
from ._trapezium import trapeziumplot
from ._vacuum import vacuumhull

PLOTS: dict[str, Callable[..., Axes]] = {
    "osbp": osbpplot,
    "bag": bagplot,
    "quel": quelplot,
    "hull": chplot,
    "vacuum": vacuumhull,
    "ellipse": ellipseplot,
    "mcp": mcpplot,
    "locoh": locohplot,
    "rangefinder": rangefinderplot,
    "trapezium": trapeziumplot,
    "hdr": hdrplot,
    "centers": centerplot,
    "joint_summary": jointsummaryplot,
    "ostbp": ostbpplot,
    "summary": summaryplot,
}


_OSBP: Any = Default("osbp")


@plot_function(None)
def shapeplot(*, kind: Kind = _OSBP, **kwargs: Any) -> Axes:
    """Draw any method for each group, or draw a `Fits` without fitting it again.

    Parameters
    ----------
    kind : str or function, default "osbp"
        The name of a method, as in `fit`, or a function of your own, ``f(points, **options)``,
        that returns a `Result`. A `Fits` brings its own kind.
    **kwargs
        The method's options, the further arguments of its plot function, and patch properties.

    Examples
    --------
    >>> fits = op.fit(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species", kind="bag")
    >>> ax = op.shapeplot(fits, show_fence=True)
    """
    fits = kwargs["data"] if isinstance(kwargs["data"], Fits) else None
    # A `Fits` brings its own kind, so the default does not count as a choice.
    chosen = None if fits is not None and kind is _OSBP else kind
    check_beside_fits(chosen, kwargs)
    name = find_method(kind).name if fits is None else fits.kind
    if name in PLOTS:
        return PLOTS[name](**kwargs)
    # A function of the user's, or its `Fits`, has no plot of its own.
    takes_any = fits is None and find_method(kind).takes_any_option
    check_keywords(kwargs, plot_keywords(chosen), takes_any)
    return ShapePlot(chosen, **kwargs).run()


def plot_keywords(kind: Kind | None) -> set[str]:
    """Return the names of the arguments that a kind's plot has."""
    method = None if kind is None else find_method(kind)
    plot = PLOTS.get(method.name, shapeplot) if method else shapeplot
    names = {*inspect.signature(plot).parameters, *(method.options if method else ())}
    return names - {"args", "kwargs", "kind"}
