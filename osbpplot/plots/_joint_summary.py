"""`jointsummaryplot`: the joint summary, with 1-D summaries in the margins."""

from typing import Any, Literal

from matplotlib.axes import Axes

from .._core.checks import check_choice, check_number
from .._core.types import Keywords
from ..artists._base.artist import Style
from ..artists._base.colors import Ink, theme_of
from ..artists._summary.joint import JointSummaryArtist
from ..artists._summary.summary import SummaryArtist, check_summary_style, in_one_color
from ..stats._summary.summary import from_mean
from ._axes.margins import margins, wants_margins
from ._axes.setup import add_drawings
from ._category.sign_row import leave_room_for_signs
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot

# With more groups, their lines from ± 1 SD would hide the squares.
_MOST_WITH_SD_LINES = 3
# How far a margin reaches beyond the middle of its first and its last lane. Lanes are 1 apart.
_LANE_REACH = 0.55


@plot_function("joint_summary")
def jointsummaryplot(
    *,
    marginals: Literal["auto"] | bool | None = "auto",
    ratio: float = 0.75,
    marginal_kws: Style = None,
    **kwargs: Any,
) -> Axes:
    """Draw a joint summary for each group: histogram, covariance and skew-variance.

    Each square's area shows how many points lie in its bin. An ellipse reaches one SD from the
    mean, and four arrows point where the cloud is skewed. Lines run from the mean and ± 1 SD to
    a `summaryplot` of each variable in the margins; with over three groups, from the mean alone.

    Parameters
    ----------
    whis : float or (float, float), optional
        The reach of the marginal whiskers, as in `summaryplot`. Their rectangle and the points
        beyond it are then drawn. By default there are no outliers.
    marginals : "auto", bool or None, default "auto"
        Draw the summaries in the margins. "auto" does so if the axes has margins already, or is
        empty and shares no axis.
    ratio : float, default 0.75
        The main panel's share of the width and of the height.
    inner_kws, outer_kws, histogram_kws : dict, optional
        Patch properties of the ellipse, the whiskers' rectangle and the squares.
    arrow_kws, mean_line_kws, std_line_kws : dict, optional
        Patch properties of the arrows and lines; ``{"visible": False}`` hides them.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the mean, the outliers and the other points.
    marginal_kws : dict, optional
        Arguments of each `osbpplot.artists.SummaryArtist` in the margins, such as `parts`.
    """
    check_choice("marginals", marginals, ("auto", True, False, None))
    check_number("ratio", ratio, above=0, at_most=1)
    try:
        check_summary_style(marginal_kws or {})
    except (TypeError, ValueError) as error:
        raise ValueError(f"`marginal_kws` is not valid for a summary: {error}") from None

    plot = ShapePlot("joint_summary", **kwargs)
    with_margins = ratio < 1 and wants_margins(plot.ax, marginals, "transform" in kwargs)
    # Each group on the axes, also of earlier calls, scatters its squares by a seed of its own.
    earlier = 0 if plot.ax is None else len(plot.ax.findobj(JointSummaryArtist))
    seeds = {group.key: seed for seed, group in enumerate(plot.table.groups, earlier)}
    count = earlier + len(seeds)
    style: Keywords = {}
    if count > _MOST_WITH_SD_LINES and not kwargs.get("std_line_kws"):
        style["std_line_kws"] = {"visible": False}
    plot.build(lambda g: style | {"jitter_seed": seeds[g.key] if count > 1 else None})
    ax = plot.draw()
    if with_margins and plot.drawings:
        points = "none" if plot.given.points == "none" else "outliers"
        style = {"fill": plot.given.fill, "points": points}
        if plot.given.monochrome:
            style |= in_one_color(plot.given.color)
        _draw_marginals(ax, plot, ratio, style | dict(marginal_kws or {}))
    plot.legend(ax)
    return ax


def _draw_marginals(ax: Axes, plot: ShapePlot, ratio: float, style: Keywords) -> None:
    """Give each group a lane in both margins, beyond those of earlier calls."""
    for axis, panel in enumerate(margins(ax, ratio)[:2]):
        summaries = []
        for lane, drawing in enumerate(plot.drawings.values(), len(panel.findobj(SummaryArtist))):
            marginal = drawing.stats.marginals[axis]
            own = {
                "position": lane,
                "width": 0.92,
                "orient": "hv"[axis],
                "color": drawing.get_color(),
                "alpha": drawing.get_alpha(),
                "transform": plot.times.transform(panel, "xy"[axis]),
            }
            summaries.append(SummaryArtist(marginal, **own | style))
            continue_lines = (panel.vlines, panel.hlines)[axis]
            for name, deviations in (("mean_line", [0]), ("std_line", [-1, 1])):
                if (rule := drawing.parts.get(name)) is not None and rule.get_visible():
                    # Mixed with the background, since EPS cannot show a translucent line.
                    *rgb, opacity = rule.get_edgecolor()
                    color = Ink(rgb, contrast=opacity - 1).mix(drawing.get_color(), theme_of(panel))
                    continue_lines(
                        plot.times.on_axis("xy"[axis], from_mean(marginal, deviations)),
                        -_LANE_REACH,
                        lane,
                        zorder=1,
                        color=color,
                        linewidth=rule.get_linewidth(),
                        linestyle=[rule.get_linestyle()],
                    )
        add_drawings(panel, summaries)
        (panel.set_ylim, panel.set_xlim)[axis](-_LANE_REACH, lane + _LANE_REACH)
        leave_room_for_signs(panel, "xy"[axis])
    ax.autoscale_view()
