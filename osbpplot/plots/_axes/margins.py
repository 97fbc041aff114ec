"""Panels above and to the right of an axes, inside the room that the axes had."""

from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.gridspec import SubplotSpec
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox

from ..._core.checks import check_number

# Between the main panel and its margins, in points.
_GAP = 4.0
# The greatest ratio at which the corner takes the legend, and the shares of the whole width and
# height by which it may stick out.
_ROOMY = 0.75
_OVERHANG = np.array([0.08, 0.03])
# On a small axes it may also rise by this many font sizes, into the row of the title.
_TITLE_ROW = 1.5
# With narrower margins it stays inside the main panel, if it takes at most this share of that.
_MOST_INSIDE = 0.2
# The most of the whole width that the panels give up to it.
_WIDEST_STRIP = 0.6
_COMPACT = {
    "frameon": False,
    "alignment": "left",
    "borderaxespad": 0,
    "borderpad": 0.3,
    "handletextpad": 0.5,
    "labelspacing": 0.4,
}


class Margins(NamedTuple):
    """The three panels around a main one."""

    top: Axes
    right: Axes
    corner: Axes


def margins(ax: Axes, ratio: float = 0.75) -> Margins:
    """Return the panels above and to the right of an axes, making them on first use.

    The main panel shrinks and the margins take the room that it frees, so that the whole keeps
    its place in a grid, with any layout engine or none. The title of `ax` moves above the top
    margin. Draw on the margins as on any axes, in the data coordinates of `ax`.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The main panel.
    ratio : float, default 0.75
        The main panel's share of the width and of the height, above 0 and below 1. Margins that
        exist already keep their size.

    Returns
    -------
    top : matplotlib.axes.Axes
        Shares x with `ax`: limits, scale and units. Its y axis is free, and hidden until
        ``top.yaxis.set_visible(True)``.
    right : matplotlib.axes.Axes
        Shares y with `ax`. Its x axis is free, and hidden likewise.
    corner : matplotlib.axes.Axes
        The blank panel between the two, for a legend or a note.

    Notes
    -----
    The margins are children of `ax`, like those of ``ax.inset_axes``. They are not listed in
    ``figure.axes``, leave the current axes as it is, and go with ``ax.clear()``.

    matplotlib cannot stretch the limits of an axes that shares both x and y, so an equal aspect
    is always reached by reshaping the main panel, also after ``ax.axis("equal")``.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import osbpplot as op
    >>> x, y = [1, 2, 2, 3], [4, 6, 5, 5]
    >>> ax = plt.figure().subplots()
    >>> _ = ax.scatter(x, y)
    >>> top, right, corner = op.margins(ax)
    >>> _ = top.hist(x), right.hist(y, orientation="horizontal")
    >>> op.margins(ax).top is top
    True
    """
    if not isinstance(ax, Axes):
        raise ValueError(f"`ax` must be one matplotlib Axes, not {type(ax).__name__}.")
    check_number("ratio", ratio, above=0, below=1)
    found = find_margins(ax)
    if found is not None:
        return found
    _check_can_have_margins(ax)
    return _Layout(ax, ratio).panels


def wants_margins(ax: Axes | None, marginals: str | bool | None, transformed: bool) -> bool:
    """Settle a plot's `marginals`. "auto" asks for them on an empty axes that shares no axis."""
    if not marginals or (transformed and marginals == "auto"):
        return False
    if transformed:
        raise ValueError("`marginals` cannot follow a `transform`; pass `marginals=None`.")
    if ax is None or find_margins(ax) is not None:
        return True
    if marginals != "auto":
        _check_can_have_margins(ax)
        return True
    sharing = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    alone = all(len(group.get_siblings(ax)) == 1 for group in sharing)
    return alone and _can_have_margins(ax) and not ax.has_data()


def _can_have_margins(ax: Axes) -> bool:
    """Say whether x and y run along the edges of `ax`, unlike on polar, 3-D or map axes."""
    return ax.name == "rectilinear"


def _check_can_have_margins(ax: Axes) -> None:
    if not _can_have_margins(ax):
        raise ValueError(f"Margins need plain x and y axes, but `ax` has projection {ax.name!r}.")


def find_margins(ax: Axes) -> Margins | None:
    """Return the margins of `ax`, or None if it has none. Never makes any."""
    layout = ax.get_axes_locator()
    return layout.panels if isinstance(layout, _Layout) and layout.refresh() else None


def margin_legend(ax: Axes, make: Callable[..., Legend]) -> Legend | None:
    """Return a legend from ``make(**placement)`` in the corner, or if too long beside the margins.

    None if `ax` has no margins, if they are narrow and the legend has room in the main panel, or
    if it would squeeze that panel.
    """
    layout = ax.get_axes_locator()
    if not (isinstance(layout, _Layout) and layout.refresh()):
        return None
    layout.reserved = None
    layout.apply()
    if layout.ratio > _ROOMY:
        usual = make(loc="upper right").get_window_extent()
        if np.prod(usual.size) <= _MOST_INSIDE * np.prod(ax.bbox.size):
            return None
    corner = layout.panels.corner
    whole = np.multiply(layout.thickness, ax.figure.bbox.size) / (1 - layout.ratio)
    full_size = FontProperties(size=mpl.rcParams["legend.fontsize"]).get_size_in_points()

    def sized(shrink: float, loc: str, anchor: tuple[float, float]) -> Legend:
        size = shrink * full_size
        where = {"loc": loc, "bbox_to_anchor": anchor, "bbox_transform": corner.transAxes}
        return make(**where, **_COMPACT, fontsize=size, title_fontsize=size)

    for shrink in (1, 0.9, 0.8):
        legend = sized(shrink, "lower left", (0, 0))
        # Axes have a little free room around them, as their own tick labels need it.
        if (legend.get_window_extent().size <= corner.bbox.size + _OVERHANG * whole).all():
            return legend
    for shrink, widest in (0.8, 0.4), (0.7, 0.4), (0.6, _WIDEST_STRIP):
        legend = sized(shrink, "lower left", (0, 0))
        width, height = legend.get_window_extent().size
        if height <= corner.bbox.height + _TITLE_ROW * full_size * ax.figure.dpi / 72:
            # The panels narrow until the corner and the strip together are wide enough.
            strip = max(0, whole[0] - (whole[0] - width) / layout.ratio)
        else:
            legend, strip = sized(shrink, "upper left", (1, 1)), width
        if strip <= widest * whole[0] and height <= 1.1 * whole[1]:
            layout.reserved = (legend, strip / ax.figure.dpi)
            layout.apply()
            return legend
    return None


class _Layout:
    """The axes locator of a main panel. A class rather than a closure, so that figures pickle.

    Layout engines go on moving the axes' original position, here called the cell, and count the
    margins as decorations that happen to lie inside it.
    """

    def __init__(self, ax: Axes, ratio: float) -> None:
        self.ax, self.ratio = ax, ratio
        self.previous: Callable[..., Bbox] | None = ax.get_axes_locator()
        self.reserved: tuple[Legend, float] | None = None
        self.thickness = (0.0, 0.0)

        # Below the axis artists of the main panel, whose offset text may reach into a margin.
        box = (0.0, 0.0, 1.0, 1.0)
        top = ax.inset_axes(box, sharex=ax, zorder=0, label="top margin")
        right = ax.inset_axes(box, sharey=ax, zorder=0, label="right margin")
        corner = ax.inset_axes(box, zorder=0, label="corner")
        self.panels = Margins(top, right, corner)
        _hide_decorations(self.panels)
        ax.yaxis.get_offset_text().set_horizontalalignment("right")

        ax.set_axes_locator(self)
        top.set_axes_locator(_Beside(self, above=True, right=False))
        right.set_axes_locator(_Beside(self, above=False, right=True))
        corner.set_axes_locator(_Beside(self, above=True, right=True))
        self.apply()

    def __call__(self, ax: Any, renderer: Any) -> Bbox:
        cell = self.previous(ax, renderer) if self.previous else ax.get_position(original=True)
        if not self.refresh():
            return cell
        if ax.get_aspect() != "auto" and ax.get_adjustable() == "datalim":
            ax.set_adjustable("box")  # "datalim" raises where both x and y are shared.
        width, height = cell.width, cell.height
        if self.reserved is not None and self.reserved[0] is ax.get_legend():
            width -= min(self.reserved[1] * self.per_inch()[0], _WIDEST_STRIP * width)
        self.thickness = (width * (1 - self.ratio), height * (1 - self.ratio))
        return Bbox.from_bounds(cell.x0, cell.y0, width * self.ratio, height * self.ratio)

    def get_subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell, which `tight_layout` asks of a locator."""
        owner = self.previous or self.ax
        return owner.get_subplotspec() if hasattr(owner, "get_subplotspec") else None

    def per_inch(self) -> tuple[float, float]:
        """Return the share of the figure's width and height that one inch takes."""
        figure = self.ax.figure
        return figure.dpi / figure.bbox.width, figure.dpi / figure.bbox.height

    def apply(self) -> None:
        """Place all panels now, so that their positions are right before the first draw."""
        for panel in (self.ax, *self.panels):
            locate: Any = panel.get_axes_locator()
            panel.apply_aspect(locate(panel, None))

    def refresh(self) -> bool:
        """Say whether the margins are still there; if not, give the cell back to the axes."""
        if any(panel in self.ax.child_axes for panel in self.panels):
            return True
        # After `ax.clear()` the old margins still share their data limits with the axes.
        for panel in self.panels:
            panel.dataLim.set(Bbox.null())
            if panel.axes is not None:
                panel.remove()
        self.ax.set_axes_locator(self.previous)  # type: ignore[arg-type]
        return False


class _Beside:
    """The axes locator of a margin. It follows the main panel as drawn, whatever its aspect."""

    def __init__(self, layout: _Layout, *, above: bool, right: bool) -> None:
        self.layout, self.beyond = layout, (right, above)

    def __call__(self, ax: Any, renderer: Any) -> Bbox:
        corners = self.layout.ax.get_position().get_points().copy()
        for axis, beyond in enumerate(self.beyond):
            if beyond:
                thickness = self.layout.thickness[axis]
                gap = min(_GAP / 72 * self.layout.per_inch()[axis], thickness / 4)
                corners[:, axis] = corners[1, axis] + (gap, thickness)
        return Bbox(corners)


def _hide_decorations(panels: Margins) -> None:
    """Leave each margin only its base line, and the corner nothing."""
    top, right, corner = panels
    for panel, shared, free, base in (
        (top, top.xaxis, top.yaxis, "bottom"),
        (right, right.yaxis, right.xaxis, "left"),
    ):
        shared.set_tick_params(which="both", length=0, label1On=False, label2On=False)
        shared.label.set_visible(False)
        free.set_visible(False)
        for side, spine in panel.spines.items():
            spine.set_visible(side == base and spine.get_visible())
    corner.set_axis_off()
