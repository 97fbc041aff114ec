"""Plots in the panels of a new figure, with one legend and one set of warnings for all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._core.checks import check_number
from ..._core.progress import subtask
from ..._core.types import Options
from ..._core.warnings import Caution, collect_warnings
from ...artists._base.artist import StatsArtist
from ...artists._base.interface import scale_markers
from ...frames._methods import Kind
from ...frames._results import Fits
from .._axes.grid_legend import GridLegend
from .._axes.legend import IN_A_PANEL, check_legend, check_legend_kws
from .._shapeplot import plot_keywords, shapeplot

# A panel has no room for marginal plots, and one legend cannot give the areas of every panel.
_PANEL_DEFAULTS = {"marginals": None, "show_area": False}
# In inches: the size of panel that markers are designed for.
_FULL_SIZE = 3.6
# Markers that shrink by more than this factor can hardly be seen.
_LEAST_MARKER_SCALE = 0.55


class Panels:
    """One call of a plot that makes its own figure. `kwargs` has the arguments for the panels."""

    def __init__(
        self, kwargs: Options, height: float, aspect: float, col_wrap: int | None = None
    ) -> None:
        check_number("height", height, above=0)
        check_number("aspect", aspect, above=0)
        if col_wrap is not None:
            check_number("col_wrap", col_wrap, at_least=1, whole=True)
        if "ax" in kwargs:
            raise ValueError("This plot makes a figure of its own, and takes no `ax`.")
        if isinstance(kwargs["data"], Fits):
            raise ValueError("This plot fits each panel itself, so it needs a table, not a `Fits`.")
        check_legend(kwargs.get("legend"))
        self.legend_kws = check_legend_kws(kwargs.get("legend_kws"))
        self.legend = GridLegend((), (), self.legend_kws)
        self.kwargs = {**kwargs, "legend_kws": IN_A_PANEL}
        self.cautions: list[Caution] = []
        inches = min(height, height * aspect, _FULL_SIZE)
        self._marker_scale = max(inches / _FULL_SIZE, _LEAST_MARKER_SCALE)

    def draw(self, ax: Axes, kind: Kind, kwargs: Options, share: float, name: str = "") -> None:
        """Draw a panel that is a `share` of the work, and keep its legend and its warnings."""
        known = plot_keywords(kind)
        defaults = {key: value for key, value in _PANEL_DEFAULTS.items() if key in known}
        with subtask(share), collect_warnings() as cautions:
            shapeplot(**defaults | dict(kwargs), kind=kind, ax=ax)
        self.cautions += [replace(caution, panel=name) for caution in cautions]
        self.legend.collect(ax)
        # On a small panel, markers of the usual size would hide the shapes.
        for drawing in drawings_on(ax):
            scale_markers(drawing, self._marker_scale)


@contextmanager
def closed_on_error(figure: Figure) -> Iterator[None]:
    """Close a figure if drawing on it fails."""
    try:
        yield
    except BaseException:
        plt.close(figure)
        raise


def drawings_on(ax: Axes) -> list[StatsArtist]:
    """Return the drawings of results that are on an axes."""
    return [patch for patch in ax.patches if isinstance(patch, StatsArtist)]
