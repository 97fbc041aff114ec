"""Colours that follow the group and the theme."""

import colorsys
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

RGBA = tuple[float, float, float, float]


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
    if abs(lightness(background) - lightness(foreground)) < 0.3:
        foreground = to_rgba("black" if lightness(background) > 0.5 else "white")
    return Theme(background, foreground)


def lightness(color: RGBA) -> float:
    """Return how light a colour looks, from 0 to 1."""
    return 0.299 * color[0] + 0.587 * color[1] + 0.114 * color[2]


def firmer(color: RGBA, theme: Theme) -> RGBA:
    """Return a colour with its hue, but further from the background. A ramp keeps its order."""
    hue, light, saturation = colorsys.rgb_to_hls(*color[:3])
    light = 0.8 * light if lightness(theme.background) > 0.5 else 0.3 + 0.7 * light
    firm = *colorsys.hls_to_rgb(hue, light, saturation), color[3]
    return firmer(firm, theme) if is_faint(firm, theme, 0.3) and 0.25 < light < 0.85 else firm


def is_faint(color: RGBA, theme: Theme, least: float = 0.2) -> bool:
    """Say whether a thin line of this colour is hard to see on the background."""
    return abs(lightness(color) - lightness(theme.background)) < least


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
        target, share = (
            theme.foreground if self.contrast > 0 else theme.background,
            abs(self.contrast),
        )
        if self.least_contrast:
            paper, full = map(lightness, theme)
            has = (lightness((rgb[0], rgb[1], rgb[2], 1)) - paper) / (full - paper)
            if has < self.least_contrast:
                share = max(share, (self.least_contrast - has) / (1 - has))
        red, green, blue = (own + share * (to - own) for own, to in zip(rgb, target, strict=False))
        return red, green, blue, opacity * self.opacity * alpha
