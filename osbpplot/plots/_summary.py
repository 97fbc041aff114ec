"""`summaryplot`: box, histogram and moments by category."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.colors import is_color_like

from .._core.checks import check_choice, check_flag, check_number
from .._core.types import Keywords
from ..artists._summary.moment_style import check_parts
from ..artists._summary.summary import PARTS, check_summary_style
from ..frames._input.source import is_name
from ..frames._methods import find_method
from ._category.plot import CategoryPlot
from ._shared.arguments import as_keywords, sort_keywords
from ._shared.keywords import plot_function
from ._shared.styles import STYLE_KEYWORDS

# The common keywords that only the two-dimensional plots take.
_FOR_SHAPES = {
    "units",
    "connect",
    "geographic",
    "calibrate",
    "tag",
    "tag_position",
    *STYLE_KEYWORDS,
}


def _by_name(args: tuple[Any, ...], kwargs: Keywords) -> Keywords:
    """Return all arguments by name. A vector on its own is the data, and not x."""
    if len(args) == 1 and kwargs.get("x") is None and kwargs.get("y") is None:
        if kwargs.get("data") is None and not isinstance(args[0], str):
            return as_keywords((), kwargs | {"data": args[0]})
        if not is_name(args[0]):
            raise ValueError("`data` is given both by position and by name.")
    return as_keywords(args, kwargs)


@plot_function("summary", (*_FOR_SHAPES, "points", "point_kws"), _by_name)
def summaryplot(
    *,
    order: Iterable[Any] | None = None,
    saturation: float = 0.75,
    orient: str | None = None,
    orientation: Literal["vertical", "horizontal"] | None = None,
    width: float = 0.8,
    dodge: bool | Literal["auto"] = "auto",
    gap: float = 0,
    native_scale: bool = False,
    formatter: Callable[[Any], Any] | None = None,
    parts: str | Sequence[str] | None = None,
    overall: bool = False,
    glyph_size: float | None = None,
    linecolor: Any = "auto",
    linewidth: float | None = None,
    showfliers: bool = True,
    fliersize: float | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a summary plot for each category: a box plot with a histogram and moment glyphs.

    It is called like `seaborn.boxplot`, and has the same positions and colours. A red cross
    marks the mean and blue arcs one SD. In a band past the values, an amber triangle (skew), a
    purple curve (kurtosis) and a green arrow (tail) appear and grow as the values depart from a
    normal distribution.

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
    xscale, yscale : str or (str, dict), optional
        Another scale for the values, such as "asinh", on which all statistics are taken.
    notch : bool or float, default False
        Notch the box at the median ± 1.57 IQR/√n, as matplotlib does for a level of 95%. A number
        between 0 and 1 is another level.
    hatch : str, bool, list or dict, optional
        One hatch for all histograms; or one for each level of `hue`, or else for each category.
    parts : str or list of str, optional
        Any of "box", "histogram", "mean", "std", "skew", "kurtosis" and "tail". By default, all.
    overall : bool, default False
        Add a last category, "All", that summarizes the others together.
    show_key : bool, default False
        Explain the marks in the legend.
    glyph_size : float, optional
        The width in points for which the glyphs are sized; by default it follows that of one
        summary on the screen, up to 72.
    fill : bool, default True
        False to draw only the outline of the histogram.
    linecolor, linewidth : optional
        The colour and width of the quartile marks, median, notch and whiskers.
    showfliers : bool, default True
        Draw the values beyond the whiskers.
    fliersize : float, optional
        Their size in points.
    histogram_kws : dict, optional
        Collection properties of the bins. A colour is that of the densest.
    outline_kws, reference_kws, box_kws, median_kws, notch_kws, whisker_kws : dict, optional
        Patch properties of the histogram's outline, the reference and the parts of the box.
    mean_kws, std_kws, skew_kws, kurtosis_kws, tail_kws : dict, optional
        Patch properties of the glyphs.
    outlier_kws : dict, optional
        Marker properties of the values beyond the whiskers.
    outlier_labels : True, column name or vector, optional
        Name the values beyond the whiskers of `whis`, by the index if True.
    outlier_label_kws : dict, optional
        Text properties of those names.
    **kwargs
        Patch properties of each whole summary, such as `alpha` or `zorder`.

    See Also
    --------
    fit : The numbers, with ``kind="summary"``.

    Examples
    --------
    >>> ax = op.summaryplot(penguins, x="species", y="body_mass_g", hue="sex", show_key=True)
    >>> ax = op.summaryplot({"A": op.stats.Summary(mean=3, std=1, skew=0.8)})
    """
    for name in kwargs.keys() & _FOR_SHAPES:
        raise ValueError(f"`{name}` does not apply to a summary plot, which has categories.")
    options, given, kwargs = sort_keywords(find_method("summary"), kwargs)
    check_choice("dodge", dodge, ("auto", True, False))
    check_choice("orientation", orientation, (None, "vertical", "horizontal"))
    check_flag("native_scale", native_scale)
    check_flag("overall", overall)
    check_flag("showfliers", showfliers)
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
        "points": "outliers" if showfliers else "none",
        **_box_style(kwargs, linecolor, linewidth, fliersize),
    }
    check_summary_style(style | {"color": given.color})

    if orient is None and orientation is not None:
        orient = "h" if orientation == "vertical" else "v"
        # A `JointGrid` passes the same arguments to both margins, and each needs one of the scales.
        given = replace(given, yscale=None) if orient == "h" else replace(given, xscale=None)
    plot = CategoryPlot(given, options, orient, order)
    plot.arrange(native_scale, formatter, overall)
    plot.pick_colors(saturation)
    return plot.draw(style, width, dodge, gap)


def _box_style(
    styles: Keywords, linecolor: Any, linewidth: float | None, fliersize: float | None
) -> Keywords:
    """Fold seaborn's line and flier keywords into the styles of the parts."""
    merged = dict(styles)

    def add_defaults(name: str, **defaults: Any) -> None:
        # A style that is no mapping is left for the artist to refuse.
        if isinstance(own := merged.get(name) or {}, Mapping):
            merged[name] = {**defaults, **own}

    if linecolor is not None and not (isinstance(linecolor, str) and linecolor == "auto"):
        if not is_color_like(linecolor):
            raise ValueError(f"`linecolor` must be 'auto' or a colour, not {linecolor!r}.")
        for name in ("box_kws", "median_kws", "notch_kws", "whisker_kws"):
            if not {"color", "ec"} & set(merged.get(name) or ()):
                add_defaults(name, edgecolor=linecolor)
    if fliersize is not None:
        check_number("fliersize", fliersize, at_least=0)
        add_defaults("outlier_kws", markersize=fliersize)
    return merged if linewidth is None else merged | {"linewidth": linewidth}
