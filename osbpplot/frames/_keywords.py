"""Our names for the keywords of seaborn and matplotlib, for the errors of plots and of `fit`."""

from collections.abc import Collection

# Keywords of seaborn's `boxplot`, `kdeplot` and `scatterplot`, and of matplotlib's functions behind
# them, with ours for the same job. The first of ours that a call has is offered.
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
# For keywords whose job none of the call's own does.
_ELSEWHERE = {
    "weights": (
        " If a row stands for that many observations, pass `counts`. Only `ellipseplot` and "
        '`hdrplot` (the kinds "ellipse" and "hdr") take relative `weights`.'
    ),
    **dict.fromkeys(
        ("bw_adjust", "bw_method", "cut"),
        ' It is for a density estimate, which `op.hdrplot` (the kind "hdr") makes.',
    ),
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
FOREIGN_KEYWORDS = _MEANT.keys() | _ELSEWHERE.keys()


def foreign_advice(name: str, known: Collection[str]) -> str:
    """Return a sentence on what does the job of another library's keyword; "" if nothing does."""
    meant = [ours for ours in _MEANT.get(name, ()) if ours in known]
    return f" Did you mean `{meant[0]}`?" if meant else _ELSEWHERE.get(name, "")
