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

from ...artists._base.colors import Ink, theme_of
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

    # It is drawn before the axis, whose ticks it hides.
    zorder = 0.4

    axes: Any

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self._hidden: set[Tick] = set()

    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        axis = axis_of(ax, self._name)
        covered = set()
        if self.get_visible() and (signs := _signs(ax.patches, self._name)):
            start = 0 if axis.get_inverted() else 1 - SIGN_ROW
            bounds = ((start, 0), SIGN_ROW, 1) if self._name == "x" else ((0, start), 1, SIGN_ROW)
            # It fades with the signs, but stays opaque, as EPS needs.
            opacity = max(sign.get_edgecolor()[3] for sign in signs)
            theme = theme_of(ax)
            tint = Ink(contrast=_TINT * opacity).mix(theme.background, theme)
            band = Rectangle(*bounds, transform=ax.transAxes, facecolor=tint, linewidth=0)
            band.set(clip_box=signs[0].get_clip_box(), clip_path=signs[0].get_clip_path())
            band.draw(renderer)
            covered = _ticks_in_band(axis, self._name)
        for tick in covered ^ self._hidden:
            tick.set_visible(tick in self._hidden)
        self._hidden = covered


def _ticks_in_band(axis: Axis, name: str) -> set[Tick]:
    """Return the ticks that would give the signs a value; none of the user's ticks or limits."""
    is_automatic = getattr(axis.axes, f"get_autoscale{name}_on")()
    if not is_automatic or isinstance(axis.get_major_locator(), FixedLocator):
        return set()
    scale = axis.get_transform()
    low, high = np.sort(scale.transform(axis.get_view_interval()))
    major, minor = axis.get_majorticklocs(), axis.get_minorticklocs()
    ticks = axis.get_major_ticks(len(major)) + axis.get_minor_ticks(len(minor))
    in_band = scale.transform(np.append(major, minor)) > high - SIGN_ROW * (high - low)
    return set(compress(ticks, in_band))


def leave_room_for_signs(ax: Axes, name: str) -> None:
    """Lengthen the value axis "x" or "y" by the band, if a summary along it shows a sign."""
    summaries: list[Any] = [
        own for panel in linked(ax, name) for own in panel.patches if runs_along(own, name)
    ]
    if not _signs(summaries, name):
        return
    if ax.name == "rectilinear" and _Band not in map(type, ax.artists):
        ax.add_artist(_Band(name))
    corners = [
        (own.get_data_transform() - own.axes.transData).transform(own.get_path().vertices)
        for own in summaries
    ]
    # On the scale of the axis, equal distances are equally long on the screen.
    scale = axis_of(ax, name).get_transform()
    places = scale.transform(np.vstack(corners)[:, "xy".index(name)])
    end = scale.inverted().transform([places.max() + SIGN_ROW * np.ptp(places)])
    ax.update_datalim(np.column_stack([end, end]), name == "x", name == "y")
    ax.autoscale_view(scalex=name == "x", scaley=name == "y")


def _signs(patches: Iterable[Any], name: str) -> list[Any]:
    """Return the signs that some patches draw at the end of the axis "x" or "y"."""
    return [
        patch.parts[moment]
        for patch in patches
        for moment in HIGHER_MOMENTS
        if runs_along(patch, name) and is_drawn(patch, moment)
    ]
