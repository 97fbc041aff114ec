"""`summaryfield`: moments over a two-dimensional domain."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from .._core.checks import check_flag
from .._core.docstrings import with_keywords_of
from .._core.progress import shows_progress
from .._core.types import Keywords
from .._core.warnings import warn
from ..artists._base.artist import Style
from ..artists._summary.field import SummaryFieldArtist, sheet_color
from ..frames._input.numbers import Variable
from ..stats._summary.field import SummaryFieldResult, as_samples, blank_field, summary_field
from ._axes.legend import check_legend_kws
from ._axes.scales import axis_of, log_scales_of
from ._axes.setup import clear_cube_labels, describe_axis, existing_axes

_KEYS = {"mean": "mean", "std": "± 1 SD", "skew": "skew", "kurtosis": "kurtosis"}
# From lower down than matplotlib's 30°, the sheets hide less of each other.
_ELEVATION = 17


@with_keywords_of(SummaryFieldArtist)
@shows_progress
def summaryfield(
    samples: Any,
    *,
    legend: bool = True,
    legend_kws: Style = None,
    progress: bool = True,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw the moments of many samples over a grid or mesh, as height fields.

    The mean is red and mean ± SD blue. Skew is an orange sheet on the heavy side of the mean.
    Kurtosis is a purple sheet two SDs above the mean where it is positive, and below where it is
    negative. These two are as opaque as they are large, so normal samples hardly show them.

    Parameters
    ----------
    samples : array-like of shape (samples, ny, nx) or (samples, nodes), or SummaryFieldResult
        Anything that `osbpplot.stats.summary_field` takes, such as a memory-mapped or Dask array,
        or its result, to draw it again without reading the samples.
    progress : bool, default True
        Show a progress bar on stderr if reading the samples will take more than a few seconds.
    legend : bool, default True
        Name the sheets that are drawn in a legend.
    legend_kws : dict, optional
        Arguments of `matplotlib.axes.Axes.legend`.
    ax : Axes3D, optional
        Where to draw. By default the current axes, made with a 3-D projection if there is none.
    **kwargs
        Properties of the whole drawing, such as `alpha` or `rasterized`.

    Returns
    -------
    mpl_toolkits.mplot3d.axes3d.Axes3D

    Examples
    --------
    >>> shape = np.add.outer(np.linspace(1, 6, 20), np.linspace(0, 3, 30))
    >>> ax = op.summaryfield(np.random.default_rng(0).gamma(shape, size=(500, 20, 30)))
    """
    # All is checked before the samples are read, which may take long.
    check_flag("legend", legend)
    for option in sorted(kwargs.keys() & {"points", "outlier_labels"}):
        warn(f"`{option}` has no effect on `summaryfield`, which draws no points", "leave it out")
    legend_kws = check_legend_kws(legend_kws)
    ax = existing_axes(ax, in_3d=True)
    if ax is not None and (log_scales_of(ax) or ax.get_zscale() == "log"):  # type: ignore[attr-defined]
        raise ValueError("A summary field needs linear axes, but `ax` has a log scale.")
    if not isinstance(samples, SummaryFieldResult):
        samples = as_samples(samples)
        # A trial drawing of a field without values raises for a bad mesh or style.
        SummaryFieldArtist(blank_field(samples.shape[1:]), **kwargs)
        samples = summary_field(samples)
    artist = SummaryFieldArtist(samples, **kwargs)

    cube: Any = ax or plt.gcf().add_subplot(projection="3d")
    had_data = cube.has_data()
    cube.add_artist(artist)
    if len(corners := np.vstack(list(artist.sheets.values())).reshape(-1, 3)):
        cube.auto_scale_xyz(*corners.T, had_data)
    for letter in "xyz":
        name = getattr(kwargs.get(letter), "name", None)
        describe_axis(axis_of(cube, letter), Variable(None if name is None else str(name)))
    if not had_data:
        if (cube.elev, cube.azim) == (30, -60):  # matplotlib's default view
            cube.view_init(elev=_ELEVATION, azim=cube.azim)
        clear_cube_labels(cube)
    if legend:
        _name_sheets(cube, artist, legend_kws)
    return cube


def _name_sheets(ax: Axes, artist: SummaryFieldArtist, legend_kws: Keywords) -> None:
    keys = [
        Patch(color=sheet_color(artist, name), linewidth=0, label=text)
        for name, text in _KEYS.items()
        if len(artist.sheets.get(name, ()))
    ]
    if not keys:
        return
    row: Keywords = {
        "handlelength": 1,
        "handletextpad": 0.5,
        "columnspacing": 1.2,
        "borderaxespad": 0,
        "loc": "upper center",
        "frameon": False,
    }
    # One row if that is little wider than the axes, and otherwise two columns.
    for columns in (len(keys), 2):
        legend = ax.legend(handles=keys, **row | {"ncols": columns} | legend_kws)
        if legend.get_window_extent().width < 1.1 * ax.bbox.width:
            return
