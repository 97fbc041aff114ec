"""The pieces that drawings are made of, in the package's one visual style."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from .colors import RGBA, Ink, Theme
from .paths import Geometries, to_path

# Vector files become slow to open with more markers than this.
_RASTERIZE_ABOVE = 5000
_SCATTER_NAMES = {
    "facecolor": "markerfacecolor",
    "fc": "markerfacecolor",
    "edgecolor": "markeredgecolor",
    "ec": "markeredgecolor",
    "linewidth": "markeredgewidth",
    "lw": "markeredgewidth",
    "facecolors": "markerfacecolor",
    "edgecolors": "markeredgecolor",
    "linewidths": "markeredgewidth",
}


class Layer(IntEnum):
    """Every group's parts of one layer are drawn before any group's parts of the next."""

    CLOUD = -1
    FILL = 0
    LINE = 1
    MARK = 2
    CENTER = 3
    TEXT = 4


@dataclass
class Part:
    """A matplotlib artist, with how it is coloured and stacked.

    `inks` maps colour properties, or "halo" for a stroke behind the artist, to their recipes.
    `in_data` parts take the transform of the whole drawing; `outline` parts take its line width,
    dashes, edge and face colour and hatch. `style` is what the user asked of this part alone.
    """

    artist: Artist
    layer: Layer
    inks: dict[str, Ink] = field(default_factory=dict)
    in_data: bool = True
    outline: bool = False
    style: dict[str, Any] = field(default_factory=dict)

    def restyle(self, argument: str, style: Mapping[str, Any]) -> None:
        """Apply a `<part>_kws` dictionary. Its colours take effect at the next `paint`."""
        try:
            self.style = self._normalize(style)
            if self.inks and "color" in self.style:
                to_rgba(self.style["color"])
            for name in self.inks.keys() & self.style.keys() - {"color"}:
                self.inks[name] = Ink(to_rgba(self.style[name]))
            painted = {"color", *self.inks} if self.inks else set()
            self.artist.set(**{k: v for k, v in self.style.items() if k not in painted})
        except (AttributeError, TypeError, ValueError) as error:
            raise ValueError(f"`{argument}` is not a valid style: {error}") from None

    def _normalize(self, style: Mapping[str, Any]) -> dict[str, Any]:
        style = dict(style)
        if isinstance(self.artist, Line2D) and self.artist.get_linestyle() == "None":
            # Markers are drawn by a Line2D for speed, but people style them like a scatter plot.
            style = {_SCATTER_NAMES.get(name, name): value for name, value in style.items()}
            if "s" in style:
                style["markersize"] = math.sqrt(style.pop("s"))
        return normalize_kwargs(style, self.artist)

    def paint(
        self, fill: RGBA, stroke: RGBA, theme: Theme, alpha: float, whole: Mapping[str, Any]
    ) -> None:
        """Colour the artist's areas from `fill`, and its lines, marks and text from `stroke`.

        `whole` has the face and edge colour set for the whole drawing.
        """
        if "alpha" in self.style or not self.inks:
            own_alpha = self.style.get("alpha")
            self.artist.set_alpha(alpha * (1 if own_alpha is None else own_alpha))
        for name, ink in self.inks.items():
            color = fill if name == "facecolor" else stroke
            own = self.style.get("color", whole.get(name, color) if self.outline else color)
            mixed = ink.mix(to_rgba(own), theme, alpha)
            if name != "halo":
                getattr(self.artist, f"set_{name}")(mixed if mixed[3] else "none")
            elif "path_effects" not in self.style:
                width = (
                    self.artist.get_linewidth() if isinstance(self.artist, Patch | Line2D) else 0.5
                )
                self.artist.set_path_effects([withStroke(linewidth=width + 1.6, foreground=mixed)])


def region(
    geometry: Geometries,
    *,
    fill: float,
    edge: float = 1.0,
    linewidth: float = 1.2,
    linestyle: Any = "-",
) -> Part:
    """Return an area, with the opacity of its `fill` and of its `edge`."""
    patch = PathPatch(
        to_path(geometry), linewidth=linewidth, linestyle=linestyle, joinstyle="round"
    )
    patch.set_snap(False)
    inks = {"facecolor": Ink(opacity=fill), "edgecolor": Ink(opacity=edge)}
    return Part(patch, Layer.FILL, inks, outline=True)


def lines(
    geometry: Geometries,
    *,
    opacity: float = 1.0,
    contrast: float = 0.0,
    linewidth: float = 1.0,
    linestyle: Any = "-",
) -> Part:
    """Return lines, or the edges of polygons, above every group's fill."""
    patch = PathPatch(to_path(geometry), fill=False, linewidth=linewidth, linestyle=linestyle)
    patch.set_joinstyle("round")
    return Part(patch, Layer.LINE, {"edgecolor": Ink("group", opacity, contrast)}, outline=True)


def marks(
    points: ArrayLike,
    *,
    size: float,
    face: Ink,
    edge: Ink,
    edgewidth: float = 0.0,
    marker: Any = "o",
    layer: Layer = Layer.MARK,
) -> Part:
    """Return markers of one size, in points."""
    x, y = np.reshape(points, (-1, 2)).T
    line = Line2D(x, y, linestyle="none", marker=marker, markersize=size, markeredgewidth=edgewidth)
    line.set_rasterized(len(x) > _RASTERIZE_ABOVE)
    return Part(line, layer, {"markerfacecolor": face, "markeredgecolor": edge})


def center_mark(point: ArrayLike, marker: Any = "o", size: float = 9.0) -> Part:
    """Return a centre: larger and deeper in colour than any point, and ringed."""
    return marks(
        point,
        size=size,
        face=Ink(contrast=0.38),
        edge=Ink("background"),
        edgewidth=1.5,
        marker=marker,
        layer=Layer.CENTER,
    )


def outlier_marks(points: np.ndarray) -> Part:
    """Return outliers, smaller and lighter as they grow many."""
    size = _by_count(len(points), (20, 4.4), (200, 3.2), (5000, 1.6))
    ringed = len(points) <= 200
    return marks(
        points,
        size=size,
        face=Ink(opacity=_by_count(len(points), (100, 1), (5000, 0.5))),
        edge=Ink("background", 0.8 * ringed),
        edgewidth=0.4 * ringed,
    )


def cloud(points: np.ndarray) -> Part:
    """Return raw points, under all shapes. Even piled up they stay paler than an outline."""
    count = len(points)
    face = Ink(
        opacity=_by_count(count, (100, 0.7), (2000, 0.5), (100_000, 0.15)),
        contrast=-_by_count(count, (200, 0.05), (5000, 0.45)),
    )
    size = _by_count(count, (50, 3.6), (1000, 2.4), (50_000, 1.2))
    return marks(points, size=size, face=face, edge=Ink(opacity=0), layer=Layer.CLOUD)


def _by_count(count: int, *stops: tuple[int, float]) -> float:
    counts, values = zip(*stops, strict=True)
    return float(np.interp(math.log(max(count, 1)), np.log(counts), values))
