"""One artist that owns and draws several, and behaves like one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from matplotlib.artist import Artist, allow_rasterization
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from .._text.labels import arrange_labels
from .colors import RGBA, firmer, theme_of
from .parts import Layer, Part
from .paths import to_path

# Above scatter plots and grid lines, whichever was drawn first.
DEFAULT_ZORDER = 2


class Composite(PathPatch):
    """A patch that draws its parts in place of itself.

    It is a patch because ``ax.legend()``, ``loc="best"`` and ``ax.relim()`` skip other artists.
    Its own path is never drawn: it only tells those three where the parts are.
    """

    # matplotlib calls the setters below while it initializes the patch, before there are parts.
    _parts: Mapping[str, Part] = MappingProxyType({})
    _ramp_color: RGBA | None = None

    def __init__(self, color: Any = None) -> None:
        self._group_color = to_rgba("C0" if color is None else color)
        self._whole_colors: dict[str, Any] = {}
        self._footprint_path: Path | None = None
        self._theme = theme_of(None)
        super().__init__(to_path([]), color=self._group_color, zorder=DEFAULT_ZORDER)
        self._parts, self._whole_colors = {}, {}

    @property
    def parts(self) -> Mapping[str, Artist]:
        """The matplotlib artists that make up the drawing, by name."""
        return MappingProxyType({name: part.artist for name, part in self._parts.items()})

    def _add(self, name: str, part: Part) -> None:
        """Take a part on. All parts are added before the drawing joins an axes."""
        self._parts = {**self._parts, name: part}
        self._stack(part)
        self._paint([part])

    def _stack(self, part: Part) -> None:
        if "zorder" not in part.style:
            part.artist.set_zorder(self.get_zorder() + part.layer / 100)

    def _paint(self, parts: Iterable[Part] | None = None) -> None:
        alpha, color, theme = self.get_alpha(), self._group_color, self._theme
        stroke = firmer(color, theme) if color == self._ramp_color else color
        for part in self._parts.values() if parts is None else parts:
            part.paint(color, stroke, theme, 1 if alpha is None else alpha, self._whole_colors)

    def _forward(self, name: str, *values: Any, only: str | None = None) -> None:
        """Set a property on the parts, or `only` those so flagged, unless they have their own."""
        for part in self._parts.values():
            setter = getattr(part.artist, f"set_{name}", None)
            if setter and name not in part.style and (only is None or getattr(part, only)):
                setter(*values)

    # Drawing

    def _peers(self) -> list["Composite"]:
        """Return the visible drawings on the same axes and at the same zorder, in their order."""
        peers: list[Any] = list(filter(self._is_peer, self._siblings()))
        return peers or [self]

    def _siblings(self) -> list[Artist]:
        """Return the axes' artists, with the peers in the order in which they are drawn."""
        return [self] if self.axes is None or self.get_animated() else self.axes.get_children()

    def _is_peer(self, other: Artist) -> bool:
        return (
            isinstance(other, Composite)
            and other.zorder == self.zorder
            and other.get_visible()
            and not other.get_animated()
        )

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the parts.

        So that no fill hides another group's centre, peers work together: the first draws all
        their clouds, each draws its own fills, and the last draws what lies above the fills.
        """
        if not self.get_visible():
            return
        siblings = self._siblings()
        first, last = (
            next(filter(self._is_peer, order), self) is self
            for order in (siblings, reversed(siblings))
        )
        parts = [part for part in self._parts.values() if part.layer == Layer.FILL]
        if first or last:
            parts += [
                part
                for peer in self._peers()
                for part in peer._parts.values()
                if (first and part.layer < Layer.FILL) or (last and part.layer > Layer.FILL)
            ]
        artists = sorted((part.artist for part in parts), key=Artist.get_zorder)
        arrange_labels(artists, renderer)
        renderer.open_group("osbpplot", self.get_gid())
        for artist in artists:
            artist.draw(renderer)
        renderer.close_group("osbpplot")
        self.stale = False

    # Extent

    def _footprint(self) -> list[Path]:
        """Return paths in data coordinates that cover the drawing."""
        return [
            part.artist.get_path()
            for part in self._parts.values()
            if isinstance(part.artist, PathPatch) and part.in_data
        ]

    def get_path(self) -> Path:
        """Return the footprint of the parts, in data coordinates."""
        if self._footprint_path is None:
            paths = [path for path in self._footprint() if len(path)]
            self._footprint_path = Path.make_compound_path(*paths) if paths else to_path([])
        return self._footprint_path

    def get_children(self) -> list[Artist]:
        """Return the parts."""
        return [part.artist for part in self._parts.values()]

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the visible parts, in pixels."""
        boxes = (a.get_window_extent(renderer) for a in self.get_children() if a.get_visible())
        return _union(boxes) or Bbox.null()

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox | None:
        """Return the box around what clipping leaves of the visible parts, in pixels."""
        return _union(a.get_tightbbox(renderer) for a in self.get_children() if a.get_visible())

    def contains(self, mouseevent: MouseEvent, radius: float | None = None) -> tuple[bool, dict]:
        """Say whether the event is on a part. The details give the topmost one's name as "part"."""
        for name, part in sorted(self._parts.items(), key=lambda item: -item[1].artist.zorder):
            if part.artist.get_visible() and part.layer != Layer.TEXT:
                inside, details = part.artist.contains(mouseevent)
                if inside:
                    return True, {**details, "part": name}
        return False, {}

    # Properties that reach the parts

    @property
    def axes(self) -> Any:
        """The axes that the drawing is on, or None."""
        return super().axes

    @axes.setter
    def axes(self, ax: Any) -> None:
        Artist.axes.fset(self, ax)  # type: ignore[attr-defined]
        for artist in self.get_children():
            artist.axes = ax
        if ax is not None and (theme := theme_of(ax)) != self._theme:
            self._theme = theme
            self._paint()

    def set(self, **kwargs: Any) -> list[Any]:
        """Set several properties at once."""
        # Also spares each subclass the generated signature, which is slow to import.
        return self.update(normalize_kwargs(kwargs, Patch))

    def set_figure(self, fig: Any) -> None:
        super().set_figure(fig)
        self._forward("figure", fig)

    def set_transform(self, t: Any) -> None:
        super().set_transform(t)
        self._forward("transform", t, only="in_data")

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        super().set_clip_path(path, transform)
        self._forward("clip_path", path, transform)

    def set_clip_box(self, clipbox: Any) -> None:
        super().set_clip_box(clipbox)
        self._forward("clip_box", clipbox)

    def set_clip_on(self, b: bool) -> None:
        super().set_clip_on(b)
        self._forward("clip_on", b)

    def set_visible(self, b: bool) -> None:
        super().set_visible(b)
        self._forward("visible", b)

    def set_rasterized(self, rasterized: bool) -> None:
        super().set_rasterized(rasterized)
        for part in self._parts.values():
            if part.layer != Layer.TEXT:
                part.artist.set_rasterized(rasterized)

    def set_zorder(self, level: float) -> None:
        super().set_zorder(level)
        for part in self._parts.values():
            self._stack(part)

    def set_alpha(self, alpha: float | None) -> None:
        """Scale the opacity of every part, so that the fills stay lighter than the lines."""
        super().set_alpha(alpha)
        self._paint()

    def set_color(self, c: Any) -> None:
        """Set the group's colour, from which every part takes its own."""
        super().set_color(c)
        self._group_color, self._whole_colors = to_rgba("C0" if c is None else c), {}
        self._paint()

    def _firm_strokes(self) -> None:
        """Keep thin lines visible in a colour from a ramp, one end of which is near the paper's."""
        self._ramp_color = self._group_color
        self._paint()

    def _thin_fills(self, factor: float) -> None:
        """Make the fills more translucent, but not the lines, nor fills that the user styled."""
        # Any fainter, a lone shape would vanish and 8-bit rounding would shift a pile's hue.
        factor = max(factor, 0.2)
        for part in self._parts.values():
            if part.outline and "facecolor" in part.inks.keys() - part.style.keys():
                ink = part.inks["facecolor"]
                part.inks["facecolor"] = replace(ink, opacity=ink.opacity * factor)
        self._paint()

    def _recolor(self, color: Any) -> None:
        """Change the group's colour, but keep a face or edge colour that the user set."""
        kept = self._whole_colors
        self.set_color(color)
        self.set(**kept)

    def set_facecolor(self, color: Any) -> None:
        """Set the colour of the fills, which keep their translucency."""
        super().set_facecolor(color)
        self._set_whole_color("facecolor", color)

    def set_edgecolor(self, color: Any) -> None:
        """Set the colour of the outlines."""
        super().set_edgecolor(color)
        self._set_whole_color("edgecolor", color)

    def _set_whole_color(self, name: str, color: Any) -> None:
        self._whole_colors[name] = self._group_color if color is None else to_rgba(color)
        self._paint()

    def set_fill(self, b: bool) -> None:
        super().set_fill(b)
        for part in self._parts.values():
            if part.outline and "facecolor" in part.inks and isinstance(part.artist, Patch):
                part.artist.set_fill(part.style.get("fill", b or "facecolor" in part.style))

    def set_linewidth(self, w: float | None) -> None:
        super().set_linewidth(w)
        self._forward("linewidth", w, only="outline")

    def set_linestyle(self, ls: Any) -> None:
        super().set_linestyle(ls)
        self._forward("linestyle", ls, only="outline")

    def set_joinstyle(self, s: Any) -> None:
        super().set_joinstyle(s)
        self._forward("joinstyle", s, only="outline")

    def set_hatch(self, hatch: str) -> None:
        super().set_hatch(hatch)
        for part in self._parts.values():
            if part.outline and "facecolor" in part.inks and isinstance(part.artist, Patch):
                part.artist.set_hatch(part.style.get("hatch", hatch))

    def set_path_effects(self, path_effects: Any) -> None:
        super().set_path_effects(path_effects)
        self._forward("path_effects", path_effects, only="outline")


def _union(boxes: Iterable[Bbox | None]) -> Bbox | None:
    real = [box for box in boxes if box is not None and 0 < box.width + box.height < float("inf")]
    return Bbox.union(real) if real else None
