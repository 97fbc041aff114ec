"""A matplotlib artist together with the rules that colour and stack it."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cache
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backend_bases import MouseEvent
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import is_color_like, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..._core.types import Keywords, Options
from ..._core.warnings import warn
from .colors import RGBA, Ink, Theme


def warn_of_overruled(artist: Artist, style: Options) -> None:
    """Warn of a property that could have no effect, as the artist's own layout decides it."""
    for name, value in normalize_kwargs(dict(style), artist).items():
        centered = isinstance(value, str) and value == "center"
        if name in getattr(artist, "_overruled", ()) and not centered:
            warn(f"`{name}` can have no effect here, since the layout decides it. Leave it out.")


class Layer(IntEnum):
    """Every group's parts of one layer are drawn before any group's parts of the next."""

    CLOUD = -2
    # A centre that would hide a very small shape.
    COVERED_CENTER = -1
    FILL = 0
    LINE = 1
    MARK = 2
    CENTER = 3
    TEXT = 4


@dataclass
class StyledArtist:
    """The matplotlib artist of one part of a drawing, with the rules that colour and stack it."""

    artist: Artist
    layer: Layer
    # The recipe for each colour property.
    inks: dict[str, Ink] = field(default_factory=dict)
    # Which properties of the whole drawing it takes: the transform, those of lines, those of fills.
    in_data: bool = True
    outline: bool = False
    area: bool = False
    # What the user asked of this part alone. It wins over the properties of the whole.
    style: Keywords = field(default_factory=dict)
    # The alpha and colours that `paint` left. Any other was set by the user, and is kept.
    _painted: Keywords = field(default_factory=dict, init=False)

    def takes(self, name: str) -> bool:
        """Say whether a property of the whole drawing is meant for this part."""
        flag = _flag_for(name)
        return flag is None or getattr(self, flag)

    def inherit(self, name: str, *values: Any, **options: Any) -> None:
        """Take on a property of the whole drawing, unless this part has its own."""
        if not self.takes(name):
            return
        name = self._own_name(name)
        setter = getattr(self.artist, f"set_{name}", None)
        if setter is None or name in self.style:
            return
        if name == "fill" and "facecolor" in self.style:
            setter(True)  # a part that was given a face colour is filled, whatever the whole is
            return
        setter(*values, **options)
        if name.endswith("color"):
            # As an ink, the colour fades with the alpha of the whole, like every other.
            self.inks.pop(name, None)
            self._painted.pop(name, None)
            if values and is_color_like(values[0]):
                self.inks[name] = Ink(to_rgba(values[0]))

    def set_ink(self, name: str, ink: Ink) -> None:
        """Change the recipe of a colour for the next `paint`, unless the user chose the colour."""
        if name not in self.style:
            self.inks[name] = ink

    def fade(self, name: str, factor: float, least_contrast: float = 0.0) -> None:
        """Scale the opacity of a colour, if the part has it and the user did not choose it."""
        if ink := self.inks.get(name):
            opacity = ink.opacity * factor
            self.set_ink(name, replace(ink, opacity=opacity, least_contrast=least_contrast))

    def contains(self, event: MouseEvent, radius: float | None) -> tuple[bool, dict]:
        """Say whether the event is on the artist, or within `radius` of it."""
        if radius is None or not isinstance(self.artist, Patch | Line2D):
            return self.artist.contains(event)
        near = copy.copy(self.artist)
        near.set_picker(radius)
        return near.contains(event)

    def restyle(self, argument: str, style: Options) -> None:
        """Apply a `<part>_kws` dictionary. Its colours take effect at the next `paint`."""
        try:
            self.style = self._normalize(style)
            warn_of_overruled(self.artist, self.style)
            if self.inks and "color" in self.style:
                to_rgba(self.style["color"])  # a bad colour must raise here, and not in `paint`
            for name in self.inks.keys() & self.style.keys() - {"color"}:
                self.inks[name] = Ink(to_rgba(self.style[name]))
            painted = {"color", *self.inks} if self.inks else set()
            self.artist.set(**{k: v for k, v in self.style.items() if k not in painted})
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(f"`{argument}` is not a valid style: {error}") from None

    def _own_name(self, name: str) -> str:
        """Return what this artist calls a property of a patch."""
        return name

    def _normalize(self, style: Options) -> Keywords:
        return normalize_kwargs({self._own_name(k): v for k, v in style.items()}, self.artist)

    def paint(
        self, fill: RGBA, stroke: RGBA, theme: Theme, alpha: float, whole: Mapping[str, RGBA]
    ) -> None:
        """Colour the artist's areas from `fill`, and its lines, marks and text from `stroke`.

        `whole` has the face and edge colour set for the whole drawing.
        """
        self._keep_changes()
        own = to_rgba(self.style["color"]) if self.inks and "color" in self.style else None
        for name, ink in self.inks.items():
            of_whole = name.removeprefix("marker")
            if own is None and of_whole in whole and self.takes(of_whole):
                mixed = ink.mix(whole[of_whole], theme, alpha)
            else:
                mixed = ink.mix(own or (fill if name == "facecolor" else stroke), theme, alpha)
            getattr(self.artist, f"set_{name}")(mixed if mixed[3] else "none")
            self._painted[name] = self._color(name)
        if self.style.get("alpha") is not None or not self.inks:
            own_alpha = self.style.get("alpha")
            self.artist.set_alpha(alpha * (1 if own_alpha is None else own_alpha))
        self._painted["alpha"] = self.artist.get_alpha()

    def _keep_changes(self) -> None:
        """Make what was set on the artist since the last `paint` its own style."""
        alpha = self.artist.get_alpha()
        if alpha != self._painted.pop("alpha", alpha):
            self.style["alpha"] = alpha
        if alpha is not None:
            self.artist.set_alpha(None)  # a patch would report it in place of its colours' own
        for name, painted in self._painted.items():
            if (color := self._color(name)) != painted:
                self.inks[name] = Ink(color)
                if name != "color":
                    self.style[name] = color

    def _color(self, name: str) -> RGBA:
        """Return the colour that a property was last set to."""
        artist: Any = self.artist
        if name == "facecolor" and isinstance(artist, Patch) and not artist.get_fill():
            artist = copy.copy(artist)
            artist.set_fill(True)  # or it would report every colour as clear
        # A part that shades its colour has a getter for the colour before shading.
        getter = getattr(artist, f"get_base_{name}", None) or getattr(artist, f"get_{name}")
        color = getter()
        if type(color) is tuple and len(color) == 4:
            return color
        return to_rgba(color if is_color_like(color) else "none")


@cache
def _flag_for(name: str) -> str | None:
    """Return the flag of the parts that a patch's property is meant for; None for all parts."""
    if name == "transform":
        return "in_data"
    if name in ("fill", "facecolor") or name.startswith("hatch"):
        return "area"
    of_any_artist = hasattr(Artist, f"set_{name}") or name == "antialiased"
    return None if of_any_artist and name != "path_effects" else "outline"
