"""The band at the high end of the value axis, in which the summaries' signs stand."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import Rectangle
from matplotlib.ticker import FixedLocator

from ...artists._base.colors import theme_of
from ...artists._base.output import mixed_with, vector_format
from ...artists._base.swatch import is_drawn
from ...artists._summary.moment_glyphs import SIGN_ROW
from ...artists._summary.summary import runs_along
from ...stats._summary.summary import HIGHER_MOMENTS
from .._axes.layout import linked
from .._axes.scales import axis_of

# The band's share of the foreground colour.
_TINT = 0.07


class _Band(Artist):
    """A tint that sets the signs apart from the values, for as long as there are any."""

    # It is drawn before the user's artists, and before the axis, whose ticks it hides.
    zorder = -1

    axes: Any

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self._hidden: set[Tick] = set()

    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        axis = axis_of(ax, self.name)
        covered = set()
        if self.get_visible() and (signs := _signs(ax.patches, self.name)):
            start = 0 if axis.get_inverted() else 1 - SIGN_ROW
            bounds = ((start, 0), SIGN_ROW, 1) if self.name == "x" else ((0, start), 1, SIGN_ROW)
            theme = theme_of(ax)
            opacity = _TINT * max(sign.get_edgecolor()[3] for sign in signs)
            band = Rectangle(*bounds, facecolor=(theme.foreground, opacity), linewidth=0)
            band.set_transform(ax.transAxes)
            band.set(clip_box=signs[0].get_clip_box(), clip_path=signs[0].get_clip_path())
            if vector_format(self) != "eps":
                band.draw(renderer)
            elif ax.patch.get_visible():  # an opaque band on a twin would hide the axes below
                mixed_with(band, theme.background).draw(renderer)
            covered = _ticks_in_band(axis, self.name)
        # Touch only the ticks that have entered the band or left it since the last draw.
        for tick in covered ^ self._hidden:
            tick.set_visible(tick not in covered)
        self._hidden = covered


def _ticks_in_band(axis: Axis, name: str) -> set[Tick]:
    """Return the ticks to hide, since beside them the signs would be read as values.

    There are none if the user has set the ticks or the limits, or has drawn data that far out.
    """
    ax: Any = axis.axes
    is_automatic = getattr(ax, f"get_autoscale{name}_on")()
    if not is_automatic or isinstance(axis.get_major_locator(), FixedLocator):
        return set()
    farthest = max(panel.dataLim.max["xy".index(name)] for panel in linked(ax, name))
    if farthest > _end_of_band(ax, name):
        return set()
    scale = axis.get_transform()
    low, high = np.sort(scale.transform(axis.get_view_interval()))
    major, minor = axis.get_majorticklocs(), axis.get_minorticklocs()
    ticks = axis.get_major_ticks(len(major)) + axis.get_minor_ticks(len(minor))
    in_band = scale.transform(np.append(major, minor)) > high - SIGN_ROW * (high - low)
    return set(compress(ticks, in_band))


def leave_room_for_signs(ax: Axes, name: str) -> None:
    """Lengthen the value axis "x" or "y" by the band, if a summary along it shows a sign."""
    if not _signs(_summaries(ax, name), name):
        return
    has_band = any(isinstance(own, _Band) and own.name == name for own in ax.artists)
    if ax.name == "rectilinear" and not has_band:
        ax.add_artist(_Band(name))
    end = _end_of_band(ax, name)
    ax.update_datalim([(end, end)], name == "x", name == "y")
    ax.autoscale_view(scalex=name == "x", scaley=name == "y")


def _summaries(ax: Axes, name: str) -> list[Any]:
    """Return the summaries along the axis "x" or "y", on all axes that share it."""
    return [own for panel in linked(ax, name) for own in panel.patches if runs_along(own, name)]


def _end_of_band(ax: Axes, name: str) -> float:
    """Return the value that the axis must reach for the band to lie past all summaries."""
    corners = [
        (own.get_data_transform() - own.axes.transData).transform(own.get_path().vertices)
        for own in _summaries(ax, name)
    ]
    # On the scale of the axis, equal distances are equally long on the screen.
    scale = axis_of(ax, name).get_transform()
    places = scale.transform(np.vstack(corners)[:, "xy".index(name)])
    (end,) = scale.inverted().transform([places.max() + SIGN_ROW * np.ptp(places)])
    return end


def _signs(patches: Iterable[Any], name: str) -> list[Any]:
    """Return the signs that some patches draw at the end of the axis "x" or "y"."""
    return [
        patch.parts[moment]
        for patch in patches
        for moment in HIGHER_MOMENTS
        if runs_along(patch, name) and is_drawn(patch, moment)
    ]
