"""Colours that follow the group and the theme."""

import colorsys
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

RGBA = tuple[float, float, float, float]

# More colours than this cannot be told apart.
MOST_COLORS = 30

# Differences in `lightness` from the background. Below the first, a thin line is hard to see.
_VISIBLE = 0.2
# From this difference on, text and thin lines are easy to read.
_LEGIBLE = 0.3


class Theme(NamedTuple):
    """The colour behind the plot, and that of text on it."""

    background: RGBA
    foreground: RGBA


def theme_of(ax: Axes | None) -> Theme:
    """Return the theme of an axes; that of the current rcParams if there is none."""
    if ax is None:
        layers = [mpl.rcParams["axes.facecolor"], mpl.rcParams["figure.facecolor"]]
    else:
        layers = [ax.get_facecolor(), ax.figure.get_facecolor()]
    foreground = to_rgba(mpl.rcParams["text.color"])
    opposite = "black" if lightness(foreground) > 0.5 else "white"
    behind = next(color for color in (*layers, opposite) if to_rgba(color)[3] > 0)
    background = to_rgba(behind, 1)
    # The user may have darkened the axes without changing the colour of text.
    if abs(lightness(background) - lightness(foreground)) < _LEGIBLE:
        foreground = to_rgba("black" if lightness(background) > 0.5 else "white")
    return Theme(background, foreground)


def lightness(color: RGBA) -> float:
    """Return how light a colour looks, from 0 to 1: its luma, with the weights of Rec. 601."""
    return 0.299 * color[0] + 0.587 * color[1] + 0.114 * color[2]


def firmer(color: RGBA, theme: Theme) -> RGBA:
    """Return a colour of the same hue whose lightness is further from the background's.

    Every colour takes the first step, so that the colours of a ramp keep their order.
    """
    hue, light, saturation = colorsys.rgb_to_hls(*color[:3])
    light = 0.8 * light if lightness(theme.background) > 0.5 else 0.3 + 0.7 * light
    firm = *colorsys.hls_to_rgb(hue, light, saturation), color[3]
    # Repeat until it is legible, but stop before the hue is lost in black or white.
    return firmer(firm, theme) if is_faint(firm, theme, _LEGIBLE) and 0.25 < light < 0.85 else firm


def is_faint(color: RGBA, theme: Theme, least: float = _VISIBLE) -> bool:
    """Say whether a thin line of this colour is hard to see on the background."""
    return abs(lightness(color) - lightness(theme.background)) < least


def strength_on(theme: Theme, color: Any) -> float:
    """Return a colour's lightness on a scale from 0 at the background to 1 at the foreground."""
    background, foreground = map(lightness, theme)
    return (lightness(color) - background) / (foreground - background)


@dataclass(frozen=True)
class Ink:
    """A recipe for one colour of a part, worked out anew when the colour or theme changes.

    `source` is "group", "background", "foreground" or a matplotlib colour. `contrast` mixes it
    towards the foreground if positive, and towards the background if negative. It is mixed further
    if its lightness is less than `least_contrast` of the way from background to foreground.
    """

    source: Any = "group"
    opacity: float = 1.0
    contrast: float = 0.0
    least_contrast: float = 0.0

    def mix(self, group: RGBA, theme: Theme, alpha: float = 1.0) -> RGBA:
        """Return the colour for a group's colour, a theme and the whole shape's `alpha`."""
        named = {"group": group, "background": theme.background, "foreground": theme.foreground}
        base = named.get(self.source) if isinstance(self.source, str) else None
        *rgb, opacity = base or to_rgba(self.source)
        target = theme.foreground if self.contrast >= 0 else theme.background
        share = abs(self.contrast)
        if self.least_contrast and (own := strength_on(theme, rgb)) < self.least_contrast:
            share = max(share, (self.least_contrast - own) / (1 - own))
        red, green, blue = (own + share * (to - own) for own, to in zip(rgb, target, strict=False))
        return red, green, blue, opacity * self.opacity * alpha
