"""The augmented convex hull plot."""

import math
from itertools import groupby
from typing import Any, Literal

from matplotlib.axes import Axes

from .._core.checks import check_choice, check_flag, check_number
from .._core.warnings import DataWarning, warn
from ..artists._base.artist import Style
from ..frames._input.table import count_rows
from ._axes.legend_placement import is_narrow
from ._axes.marginal_curves import draw_marginals, explain_heights, line_style
from ._axes.margins import wants_margins
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot

# The default is told from a 0.75 that the user has passed by its identity.
_USUAL_RATIO = 0.75
# A key does not fit the corner. Thinner margins make up for the room that it takes.
_RATIO_WITH_KEY = 0.8
_NARROW_RATIO_WITH_KEY = 0.85


class MissingValueWarning(DataWarning):
    """Rows with a missing value were dropped, which only `chplot` points out."""


@plot_function("hull", without=("inner_kws",))
def chplot(
    *,
    marginals: Literal["auto", "polygon", "density"] | bool | None = "auto",
    ratio: float = _USUAL_RATIO,
    show_area: bool = True,
    marginal_kws: Style = None,
    **kwargs: Any,
) -> Axes:
    """Draw each group's convex hull or density contour, with its mean, spread and marginals.

    The outline stands in for the points, which leaves room for error bars inside it. The legend
    gives each group's area per point. Rows with a missing value are left out with a `DataWarning`.

    Parameters
    ----------
    bandwidth_power : float, default 0.2
        Kernels have the bandwidth SD · n ** -bandwidth_power, in the margins too. From 0 to 0.5.
    marginals : {"auto", "polygon", "density"}, bool or None, default "auto"
        Frequency polygons or kernel densities above and to the right, all on one scale. "auto"
        draws polygons if the axes is empty and shares no axis, or has margins already.
        True is "polygon", and False is None.
    ratio : float, default 0.75
        The main panel's share of the width and height. Up to 0.75 the legend goes in the corner,
        and beyond that inside the panel, if there is room. 1 leaves no margins. With `show_key`,
        the default is 0.8, or 0.85 in a panel under 4 inches wide.
    show_area : bool, default True
        Write the area per point after each name in the legend.
    outer_kws, cross_kws, ellipse_kws : dict, optional
        Patch properties of the outline, the cross and the ellipse.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the centre, the points beyond a density outline, and the others.
    marginal_kws : dict, optional
        Line properties of the curves in the margins.

    Returns
    -------
    matplotlib.axes.Axes
        The main panel.

    See Also
    --------
    margins : The panels around the main one, to draw more on.
    fit : The numbers, with ``kind="hull"``.
    """
    check_choice("marginals", marginals, ("auto", "polygon", "density", True, False, None))
    check_number("ratio", ratio, above=0, at_most=1)
    check_flag("show_area", show_area)
    curve_style = line_style("marginal_kws", marginal_kws)

    plot = ShapePlot("hull", **kwargs)
    with_margins = ratio < 1 and wants_margins(plot.ax, marginals, "transform" in kwargs)
    if with_margins:
        plot.fetch_rows()  # the marginal curves need every point, also of a Dask DataFrame
    plot.build()
    if plot.table.missing:
        dropped = f"Dropped {count_rows(plot.table.missing)} with a missing value"
        warn(dropped, category=MissingValueWarning)
    # The drawings of each hue level: several, if `units` splits it.
    levels = [
        [plot.drawings[group.key] for group in groups]
        for _, groups in groupby(plot.table.groups, lambda group: group.hue)
    ]
    for shapes in levels:
        per_point = sum(s.stats.area for s in shapes) / sum(s.stats.n for s in shapes)
        note = f" ({area_text(per_point, plot.fitted.geographic)})"
        # The last drawing of a level is the one that has its entry in the legend.
        shapes[-1]._legend_note = note if show_area else ""

    ax = plot.draw()
    curves = None
    if with_margins and levels:
        # In a narrow panel the labels of the margins must do.
        if curve_style.get("visible", True) and not is_narrow(ax):
            curves = "margins: densities" if marginals == "density" else "margins: histograms"
        if plot.given.show_key and ratio is _USUAL_RATIO:
            ratio = _NARROW_RATIO_WITH_KEY if is_narrow(ax) else _RATIO_WITH_KEY
        power = levels[0][0].stats.bandwidth_power if marginals == "density" else None
        draw_marginals(
            ax, levels, plot.times, bandwidth_power=power, ratio=ratio, style=curve_style
        )
        explain_heights(ax, plot.given.show_key)
    plot.legend(ax, curves)
    return ax


def area_text(area: float, geographic: bool) -> str:
    """Return an area to three significant digits, with its unit if that is known."""
    unit = ""
    if geographic and area >= 1e6:
        area /= 1e6
        unit = " km²"
    elif geographic:
        unit = " m²"
    rounded = float(f"{area:.3g}")
    if not 1e-6 <= rounded < 1e9:
        return f"{rounded:.3g}{unit}"
    # Without exponents, the areas in one legend can be compared at a glance.
    decimals = max(0, 2 - math.floor(math.log10(rounded)))
    return f"{rounded:,.{decimals}f}{unit}"
