"""Panels above and to the right of an axes, inside the room that the axes had."""

from typing import NamedTuple

from matplotlib.axes import Axes

from ..._core.checks import check_number
from .layout import Layout, sharing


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
    _check_can_have_margins(ax)
    layout = Layout.of(ax)
    if layout.has_margins():
        return Margins(*layout.panels)
    # `inset_axes` needs some box, but the layout moves the panels before each draw. They have
    # zorder 0 so that the main panel's offset text, such as "1e6", is drawn over them.
    box = (0.0, 0.0, 1.0, 1.0)
    panels = Margins(
        top=ax.inset_axes(box, sharex=ax, zorder=0, label="top margin"),
        right=ax.inset_axes(box, sharey=ax, zorder=0, label="right margin"),
        corner=ax.inset_axes(box, zorder=0, label="corner"),
    )
    _hide_decorations(panels)
    ax.yaxis.get_offset_text().set_horizontalalignment("right")
    layout.add_panels(ratio, panels)
    return panels


def wants_margins(ax: Axes | None, marginals: str | bool | None, transformed: bool) -> bool:
    """Say whether a plot draws margins, given its `marginals` and whether it has a `transform`.

    "auto" draws them on an axes that has them already, or that is empty and shares no axis.
    """
    if not marginals or (transformed and marginals == "auto"):
        return False
    if transformed:
        raise ValueError("`marginals` cannot follow a `transform`; pass `marginals=None`.")
    if ax is None or ((layout := Layout.find(ax)) and layout.has_margins()):
        return True
    if marginals != "auto":
        _check_can_have_margins(ax)
        return True
    return not any(sharing(ax)) and _can_have_margins(ax) and not ax.has_data()


def _can_have_margins(ax: Axes) -> bool:
    """Say whether x and y run along the edges of `ax`, unlike on polar, 3-D or map axes."""
    return ax.name == "rectilinear"


def _check_can_have_margins(ax: Axes) -> None:
    if not _can_have_margins(ax):
        raise ValueError(f"Margins need plain x and y axes, but `ax` has projection {ax.name!r}.")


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
