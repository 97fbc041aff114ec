"""Advice for a keyword that a plot lacks, or that would have no effect."""

from collections.abc import Collection, Mapping
from typing import Any

from matplotlib.patches import Patch

from ..._core.checks import spelling_advice
from ..._core.warnings import warn
from ...frames._methods import WEIGHTS_ADVICE

# A looser match would take an option of one plot for a misspelled option of another.
_LEAST_LIKENESS = 0.85
# Keywords of seaborn's `boxplot`, `kdeplot` and `scatterplot`, and of matplotlib's functions behind
# them, with ours for the same job. The first of ours that a plot has is offered.
_OURS = {
    "coverage level levels thresh fence": "coverage level fence contours",
    "whis": "factor d fence coverage level",
    "bw_adjust bw_method": "bandwidth bandwidth_power",
    "gridsize": "bins",
    "cut": "clip",
    "shade patch_artist": "fill",
    "flierprops fliersize sym": "outlier_kws point_kws",
    "s size sizes size_norm size_order": "outlier_kws point_kws",
    "scatter_kws": "point_kws",
    "showfliers": "points",
    "boxprops": "box_kws inner_kws outer_kws",
    "whiskerprops capprops": "whisker_kws outer_kws",
    "medianprops": "median_kws center_kws",
    "meanprops": "mean_kws center_kws",
    "showmeans meanline showbox showcaps": "parts",
    "shownotches bootstrap conf_intervals": "notch",
    "vert": "orient",
    "widths": "width",
    "order": "hue_order",
    "c linecolor": "color",
    "cmap saturation": "palette",
    "cbar cbar_ax cbar_kws": "show_coverage legend",
    "log": "log_scale",
}
_MEANT = {theirs: ours.split() for names, ours in _OURS.items() for theirs in names.split()}
# For keywords whose job none of the plot's own does.
_ELSEWHERE = {
    "weights": WEIGHTS_ADVICE,
    **dict.fromkeys(("col", "row"), " For a FacetGrid, use `op.facetplot`."),
    **dict.fromkeys(
        ("showmeans", "meanline"), " `op.centerplot` marks the mean, over any other plot."
    ),
    **dict.fromkeys(
        ("orient", "vert", "dodge", "width", "widths", "gap", "native_scale", "formatter"),
        " It is for values by category, which `op.summaryplot` draws.",
    ),
    **dict.fromkeys(
        ("multiple", "common_norm", "common_grid", "cumulative", "gridsize", "warn_singular"),
        " Leave it out: each group is fitted on its own, and any grid is chosen from its data.",
    ),
}


def check_keywords(
    kwargs: Mapping[str, Any], known: Collection[str], takes_any: bool = False
) -> None:
    """Raise if a keyword is not among the `known` ones, and there is advice to give.

    If the method `takes_any` option, another library's keyword may be one of its own.
    """
    if "transform" not in known:
        check_transform(kwargs.get("transform"))
    for name in kwargs:
        if name in known or hasattr(Patch, f"set_{name}"):
            continue
        meant = [ours for ours in _MEANT.get(name, ()) if ours in known]
        if name not in _MEANT and name not in _ELSEWHERE:
            advice = spelling_advice(name, known, _LEAST_LIKENESS)
        elif takes_any:
            continue
        else:
            advice = f" Did you mean `{meant[0]}`?" if meant else _ELSEWHERE.get(name, "")
        if advice:
            raise ValueError(f"`{name}` is not an option of this plot.{advice}")


def check_transform(transform: Any) -> None:
    """Raise if `transform` is meant as a function of the data, and not as matplotlib's."""
    if callable(transform) or isinstance(transform, str):
        raise ValueError(
            "`transform` is matplotlib's placement of a drawing, such as a map's projection. "
            'To fit on a transformed scale, pass `xscale` or `yscale`, as in `xscale="asinh"`.'
        )


def warn_of_unused(absent: str, **dependent: Any) -> None:
    """Warn of each argument that was given, though it has no effect without the `absent` one."""
    for name, value in dependent.items():
        if value is not None:
            warn(f"`{name}` has no effect without `{absent}`", f"pass `{absent}`", "leave it out")
