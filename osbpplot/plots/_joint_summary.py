"""`jointsummaryplot`: the joint summary, with 1-D summaries in the margins."""

from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.axes import Axes

from .._core.checks import check_choice, check_number
from ..artists._base.artist import Points, Style
from ..artists._summary.joint import JointSummaryArtist
from ..artists._summary.summary import SummaryArtist, check_summary_style
from ..frames._log import LogScale
from ..stats._summary.summary import Whis
from ._axes.legend import Legend
from ._axes.margins import margins, wants_margins
from ._axes.setup import add_drawings
from ._category.layout import leave_room_for_glyphs
from ._shared.plot import Drawings, ShapePlot


def jointsummaryplot(
    *args: Any,
    data: Any = None,
    x: Any = None,
    y: Any = None,
    hue: Any = None,
    units: Any = None,
    hue_order: Iterable[Any] | None = None,
    hue_norm: Any = None,
    palette: Any = None,
    color: Any = None,
    label: Any = None,
    legend: Legend = "auto",
    bins: Any = "auto",
    covariance: Literal["ellipse", "paper"] = "ellipse",
    whis: Whis = None,
    marginals: Literal["auto"] | bool | None = "auto",
    ratio: float = 0.75,
    points: Points = "outliers",
    fill: bool = True,
    outlier_labels: Any = None,
    connect: bool = False,
    log_scale: LogScale = None,
    geographic: bool | None = None,
    inner_kws: Style = None,
    outer_kws: Style = None,
    center_kws: Style = None,
    outlier_kws: Style = None,
    point_kws: Style = None,
    outlier_label_kws: Style = None,
    histogram_kws: Style = None,
    arrow_kws: Style = None,
    mean_line_kws: Style = None,
    std_line_kws: Style = None,
    marginal_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a joint summary for each group: histogram, covariance and skew-variance.

    Each square's area shows how many points lie in its bin. An ellipse reaches one SD from the
    mean, and four arrows point where the cloud is skewed. Lines run from the mean and ± 1 SD to
    a `summaryplot` of each variable in the margins.

    Parameters
    ----------
    *args
        A table or an (n, 2) array as `data`, or `x`, `y` and `hue`.
    data : DataFrame, GroupBy, GeoDataFrame, polars or pyarrow table, dict or array, optional
        Where the named columns are.
    x, y : column name or vector
        The coordinates: numbers, datetimes or timedeltas.
    hue : column name or vector, optional
        Groups with a colour and a legend entry each.
    units : column name or vector, optional
        Groups with a shape each, but no colour or legend entry of their own.
    hue_order, hue_norm, palette : optional
        The order and colours of the levels, as in `seaborn.scatterplot`.
    color, label : optional
        The colour and legend entry when there is no `hue`.
    legend : {"auto", "brief", "full"} or bool, default "auto"
        A brief legend lists six levels of a numeric `hue`. False draws none.
    bins : "auto", int, sequence of float, or a pair of these, default "auto"
        The grid of the joint histogram, which all groups share; see
        `osbpplot.stats.joint_summary`.
    covariance : {"ellipse", "paper"}, default "ellipse"
        The 1-SD ellipse, or the paper's thinner glyph, which depends on the units.
    whis : float or (float, float), optional
        The reach of the marginal whiskers, as in `summaryplot`. Their rectangle and the points
        beyond it are then drawn. By default there are no outliers.
    marginals : "auto", bool or None, default "auto"
        Draw the summaries in the margins. "auto" does so if the axes has margins already, or is
        empty and shares no axis.
    ratio : float, default 0.75
        The main panel's share of the width and of the height.
    points : {"outliers", "all", "none"}, default "outliers"
        The raw points to draw.
    fill : bool, default True
        False for outlines only.
    outlier_labels : True, column name or vector, optional
        Name the outliers, by the index if True.
    connect : bool, default False
        Take `units` as time steps, and join their centres with arrows.
    log_scale : bool, number or pair of these, optional
        Log scales for both axes, or for x and y. On a log axis the fit is made in log space.
    geographic : bool, optional
        Take x and y as longitude and latitude, and fit in metres. By default only a
        GeoDataFrame with a geographic CRS is taken so.
    inner_kws, outer_kws, histogram_kws : dict, optional
        Patch properties of the ellipse, the whiskers' rectangle and the squares.
    arrow_kws, mean_line_kws, std_line_kws : dict, optional
        Patch properties of the arrows and lines; ``{"visible": False}`` hides them.
    center_kws, outlier_kws, point_kws : dict, optional
        Marker properties of the mean, the outliers and the other points.
    outlier_label_kws : dict, optional
        Text properties of the outliers' names.
    marginal_kws : dict, optional
        Arguments of each `osbpplot.artists.SummaryArtist` in the margins, such as `parts`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    **kwargs
        Patch properties of the whole shape, such as `alpha`, `linewidth` or `transform`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    fit : The numbers and the outlying rows.

    Examples
    --------
    >>> op.jointsummaryplot(penguins, x="bill_length_mm", y="bill_depth_mm", hue="species")
    """
    arguments = dict(locals())
    check_choice("marginals", marginals, ("auto", True, False, None))
    check_number("ratio", ratio, above=0, at_most=1)
    try:
        check_summary_style(marginal_kws or {})
    except (TypeError, ValueError) as error:
        raise ValueError(f"`marginal_kws` is not valid for a summary: {error}") from None

    plot = ShapePlot("joint_summary", arguments, own=("marginals", "ratio", "marginal_kws"))
    with_margins = ratio < 1 and wants_margins(plot.ax, marginals, "transform" in kwargs)
    earlier = 0 if plot.ax is None else len(plot.ax.findobj(JointSummaryArtist))
    seeds = {group.key: seed for seed, group in enumerate(plot.table.groups, earlier)}
    alone = earlier + len(seeds) == 1
    drawings = plot.build(
        JointSummaryArtist, lambda group: {} if alone else {"jitter_seed": seeds[group.key]}
    )
    ax = plot.draw(drawings)
    if with_margins and drawings:
        style = {"fill": fill, "points": "none" if points == "none" else "outliers"}
        _draw_marginals(ax, drawings, ratio, style | dict(marginal_kws or {}))
    plot.legend(drawings)
    return ax


def _draw_marginals(ax: Axes, drawings: Drawings, ratio: float, style: dict[str, Any]) -> None:
    """Give each group a lane in both margins, beyond those of earlier calls."""
    for axis, panel in enumerate(margins(ax, ratio)[:2]):
        summaries = []
        for lane, drawing in enumerate(drawings.values(), len(panel.findobj(SummaryArtist))):
            marginal = drawing.stats.marginals[axis]
            own = {
                "position": lane,
                "width": 0.92,
                "orient": "hv"[axis],
                "color": drawing._group_color,
                "alpha": drawing.get_alpha(),
            }
            summaries.append(SummaryArtist(marginal, **own | style))
            continue_lines = (panel.vlines, panel.hlines)[axis]
            for name, deviations in (("mean_line", [0]), ("std_line", [-1, 1])):
                if (rule := drawing.parts.get(name)) is not None and rule.get_visible():
                    continue_lines(
                        marginal._from_mean(deviations),
                        -0.55,
                        lane,
                        color=rule.get_edgecolor(),
                        linewidth=rule.get_linewidth(),
                        linestyle=[rule.get_linestyle()],
                        zorder=1,
                    )
        add_drawings(panel, summaries)
        (panel.set_ylim, panel.set_xlim)[axis](-0.55, lane + 0.55)
        leave_room_for_glyphs(panel, "xy"[axis], summaries)
    ax.autoscale_view()
