"""`summaryplot`: box, histogram and moments by category."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like

from ..artists._base import Style
from ..artists._colors import Ink, theme_of
from ..artists._moment_style import check_parts
from ..artists._summary import PARTS, SummaryArtist, check_summary_style
from ..frames._categories import hue_is_category, read_columns, summarize
from ..frames._fitting import Fitted
from ..frames._source import assign_positional, is_name
from ..frames._spaces import LogScale, log_bases
from ..stats._checks import check_choice, check_flag, check_number
from ..stats._summary import Summary, Whis, summary
from ._axes import add_drawings, describe_axis, flat_axes, log_axes, set_log_scales
from ._category_layout import (
    CategoryAxis,
    frame_categories,
    hue_levels,
    leave_room_for_glyphs,
    level_colors,
)
from ._legend import Legend, add_legend, check_legend, label_levels, left_out_of_brief
from ._palette import is_ramp, next_color
from ._summary_key import add_key, legend_above

# A summary's place: its hue level and its category.
Cell = tuple[Any, Any]
_OVERALL = object()


def summaryplot(
    *args: Any,
    data: Any = None,
    x: Any = None,
    y: Any = None,
    hue: Any = None,
    order: Iterable[Any] | None = None,
    hue_order: Iterable[Any] | None = None,
    hue_norm: Any = None,
    palette: Any = None,
    color: Any = None,
    saturation: float = 0.75,
    label: Any = None,
    legend: Legend = "auto",
    orient: str | None = None,
    orientation: Literal["vertical", "horizontal"] | None = None,
    width: float = 0.8,
    dodge: bool | Literal["auto"] = "auto",
    gap: float = 0,
    native_scale: bool = False,
    formatter: Callable[[Any], Any] | None = None,
    log_scale: LogScale = None,
    bins: str | int | Sequence[float] = "auto",
    whis: Whis = None,
    reference: Any = None,
    parts: str | Sequence[str] | None = None,
    overall: bool = False,
    show_key: bool = False,
    glyph_size: float | None = None,
    fill: bool = True,
    linecolor: Any = "auto",
    linewidth: float | None = None,
    showfliers: bool = True,
    fliersize: float | None = None,
    histogram_kws: Style = None,
    outline_kws: Style = None,
    reference_kws: Style = None,
    box_kws: Style = None,
    median_kws: Style = None,
    whisker_kws: Style = None,
    mean_kws: Style = None,
    std_kws: Style = None,
    skew_kws: Style = None,
    kurtosis_kws: Style = None,
    tail_kws: Style = None,
    outlier_kws: Style = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a summary plot for each category: a box plot with a histogram and moment glyphs.

    It is called like `seaborn.boxplot`, and has the same positions and colours. A red cross
    marks the mean and blue arcs one SD. An amber triangle (skew), purple brackets (kurtosis) and a
    green arrowhead (tail) grow as the values depart from a normal distribution.

    Parameters
    ----------
    *args
        `data`, alone or followed by `x`, `y` and `hue`; or `x`, `y` and `hue`.
    data : table, array, list, Summary or Fits, optional
        Where the named columns are. Without `x` and `y`: one vector or `Summary`; a table, dict
        or list with one of these for each category; or the result of ``fit(kind="summary")``.
    x, y : column name or vector, optional
        The values and, optionally, their categories. The values may be `Summary` objects, which
        keep their own bins and whiskers.
    hue : column name or vector, optional
        Groups with a colour and a legend entry each.
    order, hue_order : list, optional
        The categories and hue levels to draw, in order.
    hue_norm, palette, color, saturation : optional
        The colours, as in `seaborn.boxplot`. With none, the paper's three-channel ramp is used.
    label : optional
        The legend entry when there is no `hue`.
    legend : {"auto", "brief", "full"} or bool, default "auto"
        "auto" draws none when `hue` repeats the categories.
    orient : {"v", "h", "x", "y"}, optional
        "v" or "x" puts the categories on x. By default the numeric column has the values.
    orientation : {"vertical", "horizontal"}, optional
        For `seaborn.JointGrid.plot_marginals`, which means it as `matplotlib.pyplot.hist` does:
        "vertical" bars stand on values along x. In your own calls, use `orient`.
    width : float, default 0.8
        The share of a category's room that its summaries take.
    dodge : "auto" or bool, default "auto"
        Set hue levels side by side; by default only if they would overlap.
    gap : float, default 0
        The share by which each summary is narrowed.
    native_scale : bool, default False
        Put numeric or datetime categories at their own coordinates.
    formatter : callable, optional
        Turns a category into its label.
    log_scale : bool, number or pair of these, optional
        A log scale for the values. On a log axis all statistics are taken in log space.
    bins : "auto", int or sequence of float, default "auto"
        The histogram's bins; see `osbpplot.stats.summary`.
    whis : float or (float, float), optional
        End the whiskers within this many IQRs of the box, or within two percentiles, and draw
        the values beyond. By default they reach the minimum and maximum.
    reference : "normal" or scipy distribution, optional
        Outline a density over each histogram. "normal" and a family such as
        ``scipy.stats.gamma`` are fitted to each group; one with parameters is drawn as it is.
    parts : str or list of str, optional
        Any of "box", "histogram", "mean", "std", "skew", "kurtosis" and "tail". By default, all.
    overall : bool, default False
        Add a last category, "All", that summarizes the others together.
    show_key : bool, default False
        Explain the glyphs beside the axes.
    glyph_size : float, optional
        The width in points for which the glyphs are sized; by default it follows that of one
        summary on the screen, up to 72.
    fill : bool, default True
        False to draw only the outline of the histogram.
    linecolor, linewidth : optional
        The colour and width of the quartile marks, median and whiskers.
    showfliers : bool, default True
        Draw the values beyond the whiskers.
    fliersize : float, optional
        Their size in points.
    histogram_kws : dict, optional
        Collection properties of the bins. A colour is that of the densest.
    outline_kws, reference_kws, box_kws, median_kws, whisker_kws : dict, optional
        Patch properties of the histogram's outline, the reference and the parts of the box.
    mean_kws, std_kws, skew_kws, kurtosis_kws, tail_kws : dict, optional
        Patch properties of the glyphs.
    outlier_kws : dict, optional
        Marker properties of the values beyond the whiskers.
    ax : matplotlib.axes.Axes, optional
        Where to draw; the current axes by default.
    **kwargs
        Patch properties of each whole summary, such as `alpha` or `zorder`.

    Returns
    -------
    matplotlib.axes.Axes

    See Also
    --------
    fit : The numbers, with ``kind="summary"``.

    Examples
    --------
    >>> op.summaryplot(penguins, x="species", y="body_mass_g", hue="sex", show_key=True)
    >>> op.summaryplot({"A": op.stats.Summary(mean=3, std=1, skew=0.8)})
    """
    styles = {name: value for name, value in locals().items() if name.endswith("_kws")}
    check_legend(legend)
    check_choice("dodge", dodge, ("auto", True, False))
    check_choice("orientation", orientation, (None, "vertical", "horizontal"))
    flags = {"native_scale": native_scale, "overall": overall, "show_key": show_key}
    for name, flag in (flags | {"showfliers": showfliers}).items():
        check_flag(name, flag)
    check_number("width", width, above=0)
    check_number("gap", gap, at_least=0, below=1)
    check_number("saturation", saturation, at_least=0, at_most=1)
    if not (formatter is None or callable(formatter)):
        raise ValueError(f"`formatter` must be a function, not {formatter!r}.")
    if "position" in kwargs:
        raise ValueError("`position` follows from the category; see `order` and `native_scale`.")
    style = {
        "parts": check_parts(parts, PARTS),
        "glyph_size": glyph_size,
        "fill": fill,
        "points": "outliers" if showfliers else "none",
        **_box_style(styles, linecolor, linewidth, fliersize),
        **kwargs,
    }
    check_summary_style(style | {"color": color})
    ax, bases = flat_axes(ax), log_bases(log_scale)

    if len(args) == 1 and data is x is y is None and not isinstance(args[0], str):
        data, args = args[0], ()
    elif len(args) == 1 and data is not None and not is_name(args[0]) and x is y is None:
        raise ValueError("`data` is given both by position and by name.")
    if orient is None and orientation is not None:
        orient = "h" if orientation == "vertical" else "v"
    columns = read_columns(**assign_positional(args, data=data, x=x, y=y, hue=hue), orient=orient)
    logs = log_axes(ax, bases)
    options = {"bins": bins, "whis": whis, "reference": reference}
    fitted = summarize(columns, options, order=order, hue_order=hue_order, log=columns.axis in logs)
    table = fitted.table
    cells = {(group.hue, group.unit): fitted.results[group.key] for group in table.groups}
    categories = CategoryAxis.of(table, columns.across, native_scale, formatter)
    if any(stats.log_scale for stats in cells.values()) and columns.axis not in logs:
        bases[columns.axis] = 10
    if columns.axis in log_axes(ax, bases) and any(s._lowest() <= 0 for s in cells.values()):
        raise ValueError("A Summary has a position ≤ 0, which a log axis cannot show.")
    log_position = categories.native is not None and columns.across in logs
    if not log_position:
        bases.pop(columns.across, None)
    elif np.any(np.less_equal(categories.native, 0)):  # type: ignore[arg-type]
        raise ValueError(f"`{columns.across}` has a category ≤ 0, which a log axis cannot show.")

    hues = hue_levels(columns, table, hue_order is not None)
    repeats = hue_is_category(table)
    if overall and table.units is not None and cells:
        if categories.native is not None:
            raise ValueError("`overall=True` needs a categorical axis, not `native_scale=True`.")
        cells |= _overall(fitted, options, by_hue=not repeats)
        categories = categories.with_level(_OVERALL, "All")
    by_category = hues is None and (palette is not None or (columns.wide and color is None))
    colored = table.units if by_category else hues
    tone = saturation if fill else 1
    colors = {} if colored is None else level_colors(colored, palette, hue_norm, tone)

    ax = ax or plt.gca()
    if color is None and label is not None and not colors:
        color = next_color(ax)
    plain = "0.55" if colors else None if color is None else sns.desaturate(color, tone)
    axes = {"x": ax.xaxis, "y": ax.yaxis}
    describe_axis(axes[columns.axis], table.variables[columns.axis])
    places, spacing = categories.place(axes[columns.across], log_position)
    if dodge == "auto":
        dodge = len({category for _, category in cells}) < len(cells)
    lanes = hues.values if hues is not None and dodge else []
    each = width * spacing / max(len(lanes), 1)
    drawings = {
        (level, category): SummaryArtist(
            stats,
            position=places[category]
            + (each * (lanes.index(level) - (len(lanes) - 1) / 2) if level in lanes else 0),
            width=each * (1 - gap),
            orient="v" if columns.axis == "y" else "h",
            color=colors.get(category if by_category else level, plain),
            _log_position=log_position,
            **style,
        )
        for (level, category), stats in cells.items()
    }
    if drawings:
        add_drawings(ax, drawings.values())
    set_log_scales(ax, bases)
    leave_room_for_glyphs(ax, columns.axis, drawings.values())
    if categories.native is None and places:
        frame_categories(ax, columns.across, list(drawings.values()))
    if _OVERALL in places:
        theme = theme_of(ax)
        rule = Ink("foreground", 0.3).mix(theme.foreground, theme)
        divide = ax.axvline if columns.across == "x" else ax.axhline
        divide(places[_OVERALL] - 0.5, color=rule, linewidth=0.8, zorder=1)

    key = None
    if show_key:
        drawn = {name for drawing in drawings.values() for name in drawing.parts}
        key = add_key(ax, {*style["parts"], *drawn}, vertical=columns.axis == "y")
    if hues is not None and not (repeats and legend == "auto"):
        first = {level: drawing for (level, _), drawing in reversed(drawings.items())}
        carriers = {level: first[level] for level in hues.values if level in first}
        label_levels(ax, carriers)
        brief = legend != "full" and is_ramp(hues, palette, hue_norm) and len(carriers) > 0
        if legend and carriers:
            _legend(ax, key, hues.name, left_out_of_brief(list(carriers.values())) if brief else [])
    elif label is not None and drawings:
        next(iter(drawings.values())).set_label(str(label))
        if legend:
            _legend(ax, key, None, [])
    return ax


def _legend(ax: Axes, key: Artist | None, title: Hashable, skip: Sequence[Artist]) -> None:
    if key is not None and legend_above(key, partial(add_legend, ax, title, skip)):
        return
    # Room made inside the axes would look like an empty category, and misalign stacked plots.
    autoscaled = ax.get_autoscalex_on()
    ax.set_autoscalex_on(False)
    add_legend(ax, title, skip)
    ax.set_autoscalex_on(autoscaled)


def _box_style(
    styles: dict[str, Any], linecolor: Any, linewidth: float | None, fliersize: float | None
) -> dict[str, Any]:
    """Fold seaborn's line and flier keywords into the styles of the parts."""
    shared: dict[str, Any] = {}
    if linecolor is not None and not (isinstance(linecolor, str) and linecolor == "auto"):
        if not is_color_like(linecolor):
            raise ValueError(f"`linecolor` must be 'auto' or a colour, not {linecolor!r}.")
        shared["edgecolor"] = linecolor
    merged = dict(styles)

    def underlay(name: str, defaults: Mapping[str, Any]) -> None:
        if isinstance(own := merged[name] or {}, Mapping):
            merged[name] = {**defaults, **own}

    if shared:
        for name in ("box_kws", "median_kws", "whisker_kws"):
            if not {"color", "ec"} & set(merged[name] or ()):
                underlay(name, shared)
    if fliersize is not None:
        check_number("fliersize", fliersize, at_least=0)
        underlay("outlier_kws", {"markersize": fliersize})
    return merged if linewidth is None else merged | {"linewidth": linewidth}


def _overall(fitted: Fitted, options: Mapping[str, Any], by_hue: bool) -> dict[Cell, Summary]:
    """Summarize all categories together."""
    if any(stats.values is None for stats in fitted.results.values()):
        raise ValueError("`overall=True` needs the values, which a Summary of numbers lacks.")
    pools = defaultdict(list)
    for group in fitted.table.groups:
        pools[group.hue if by_hue else None].append(fitted.results[group.key])
    return {
        (level, _OVERALL): summary(
            np.concatenate([stats.values for stats in pool]), log_scale=pool[0].log_scale, **options
        )
        for level, pool in pools.items()
    }
