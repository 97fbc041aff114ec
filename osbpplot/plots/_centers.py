"""The barycentre, medians and medoid of each group."""

from typing import Any, Literal

from matplotlib.axes import Axes

from .._core.checks import check_choice
from .._core.types import Options
from .._core.warnings import warn
from ..artists._centers import center_key
from ._shared.keywords import plot_function
from ._shared.plot import ShapePlot
from ._shared.styles import replace_keys

# Options for the fills and outlines of the other plots.
_NEED_A_SHAPE = ("hatch", "linestyle", "ls", "dashes", "capstyle", "joinstyle")


@plot_function("centers", without=("fill", "outlier_labels", "calibrate"))
def centerplot(*, points: Literal["all", "none"] = "all", **kwargs: Any) -> Axes:
    """Mark the mean, the two medians and the medoid of each group.

    Each kind of centre has a marker of its own, and the markers nest, so that all stay visible
    where the centres agree. Where they differ, the cloud is skewed, curved or has stray points.

    Parameters
    ----------
    points : {"all", "none"}, default "all"
        The raw points to draw.
    mean_kws, median_kws, spatial_kws, medoid_kws, point_kws : dict, optional
        Marker properties of each centre, and of the raw points.
    **kwargs
        Properties of the whole drawing, such as `alpha`, `zorder` or `transform`.
    """
    check_choice("points", points, ("all", "none"))
    plot = ShapePlot("centers", points=points, **kwargs)
    plot.build()
    warn_of_shape_options(kwargs)
    ax = plot.draw()
    if not plot.drawings:
        return ax
    if not plot.given.show_key:  # the key names the markers too
        # With `connect`, the earlier steps are faded.
        model = max(plot.drawings.values(), key=lambda drawing: drawing.get_alpha() or 1)
        methods = [name for name in model.stats.shapes() if name != "notch"]
        replace_keys(ax, [center_key(model, method) for method in methods])
    plot.legend(ax)
    if plot.table.hue is None and not plot.styles.splits and plot.given.legend:
        plot.add_legend(ax, {})
    return ax


def warn_of_shape_options(kwargs: Options) -> None:
    """Warn of each option that would change a fill or an outline."""
    asked = [n for n in _NEED_A_SHAPE if kwargs.get(n) is not None and kwargs[n] is not False]
    if kwargs.get("fill") is False:
        asked.append("fill")
    for name in asked:
        warn(f"`{name}` has no effect on `centerplot`, which draws only markers", "leave it out")
