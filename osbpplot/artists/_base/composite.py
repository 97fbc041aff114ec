"""One artist that owns and draws several, and behaves like one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, wraps
from types import MappingProxyType
from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from ..._core.checks import is_number
from .._text.layout import lay_out
from .center_layout import fit_centers
from .colors import MOST_COLORS, RGBA, Theme, firmer, theme_of
from .output import opaque, vector_format
from .paths import dots, joined
from .patterns import Pattern
from .shape_patch import BasePatch, ShapePatch, fill_of, on_scale, outline_of
from .styled import Layer, StyledArtist

# Above scatter plots and grid lines, whichever was drawn first.
_ZORDER = 2
# The zorder between one layer of parts and the next. All layers fit between whole zorders.
_LAYER_STEP = 0.01
_NOTHING = joined([])
# Properties that say what the drawing is or when it is drawn, and not how its parts look.
_OF_THE_WHOLE = ("agg_filter", "animated", "gid", "in_layout", "label", "mouseover", "picker")


class Composite(BasePatch):
    """A patch that draws its parts in place of itself.

    It is a patch because ``ax.legend()``, ``loc="best"`` and ``ax.relim()`` skip other artists.
    Its own path, the footprint, is never drawn: it only tells those three where the parts are.

    Visible drawings with the same zorder on one axes are peers. Their parts are drawn layer by
    layer, so that no group's fill hides another group's centre or tints its outline.
    """

    # matplotlib calls the setters below while it initializes the patch, before there are parts.
    _styled: Mapping[str, StyledArtist] = MappingProxyType({})
    # While the group has this colour, its lines are drawn in a firmer shade of it.
    _faint_color: RGBA | None = None
    _pattern: Pattern | None = None
    _key_pattern: Pattern | None = None
    # A new drawing changes colour several times, so it is painted when its parts are first seen.
    _in_use = False
    # The first of the peers counts them for all, itself included, whenever it is drawn.
    _peer_count = 1
    _hidden_with_whole: Sequence[Artist] = ()

    def __init__(self, color: Any = None) -> None:
        self._group_color = own = to_rgba("C0" if color is None else color)
        # The "facecolor" and "edgecolor" that the user has set for the whole drawing.
        self._whole_colors: dict[str, RGBA] = {}
        super().__init__(_NOTHING, facecolor=own, edgecolor=own)
        self._whole_colors.clear()  # those two were not the user's
        self.zorder = _ZORDER
        self._footprint_path: Path | None = None

    @cached_property
    def _theme(self) -> Theme:
        """The theme of the rcParams, which serves until the drawing joins an axes."""
        return theme_of(None)

    @property
    def parts(self) -> Mapping[str, Artist]:
        """The matplotlib artists that make up the drawing, by name."""
        self._start_use()
        return MappingProxyType({name: part.artist for name, part in self._styled.items()})

    def _add(self, name: str, part: StyledArtist) -> None:
        """Add a part. All parts are added before the drawing joins an axes."""
        self._styled = {**self._styled, name: part}
        self._stack(part, part.layer)
        self._paint()

    def _stack(self, part: StyledArtist, layer: Layer) -> None:
        """Put a part in a layer, unless the user gave it a zorder."""
        part.layer = layer
        if "zorder" not in part.style:
            part.artist.set_zorder(self.get_zorder() + part.layer * _LAYER_STEP)

    def _paint(self) -> None:
        if not self._in_use:
            return
        color = self._group_color
        stroke = firmer(color, self._theme) if color == self._faint_color else color
        for part in self._styled.values():
            part.paint(color, stroke, self._theme, self._opacity(), self._whole_colors)

    def _opacity(self) -> float:
        alpha = self.get_alpha()
        return 1 if alpha is None else alpha

    def _start_use(self) -> None:
        if not self._in_use:
            self._in_use = True
            self._paint()

    def _forward(self, name: str, *values: Any, **options: Any) -> None:
        """Hand a property on to the parts that it is meant for."""
        for part in self._styled.values():
            part.inherit(name, *values, **options)
        if name.endswith("color"):
            self._paint()

    # Drawing

    def get_rasterized(self) -> bool:
        """Say whether the drawing is rasterized. In EPS, whose images are opaque, it never is."""
        return super().get_rasterized() and vector_format(self) != "eps"

    def _siblings(self) -> list[Artist]:
        """Return the axes' artists, with the peers in the order in which they are drawn."""
        return [self] if self.axes is None or self.get_animated() else self.axes.get_children()

    def _is_peer(self, other: Artist) -> bool:
        """Say whether an artist is a visible drawing at the same zorder."""
        return (
            isinstance(other, Composite)
            and other.zorder == self.zorder
            and other.get_visible()
            and not other.get_animated()
        )

    def _is_drawn_whole(self, form: str | None) -> bool:
        """Say whether the parts must stay together, to pass a filter or to form an SVG group."""
        return self.get_agg_filter() is not None or (form == "svg" and bool(self.get_gid()))

    @allow_rasterization
    def draw(self, renderer: RendererBase) -> None:
        """Draw the parts.

        The first of the peers lays out the centres and the text, and draws the raw points of all.
        Each then draws its own fills, and the last draws everything that lies above the fills.
        """
        if not self.get_visible():
            return
        self._start_use()
        siblings = self._siblings()
        form = vector_format(self)
        if next(filter(self._is_peer, siblings), self) is self:
            self._fit_to_view(renderer)
        renderer.open_group("osbpplot", self.get_gid())
        for artist in self._artists_to_draw(siblings, form):
            artist.draw(renderer)
        if form is not None:
            # matplotlib goes on rasterizing until it meets an artist that is not rasterized.
            Line2D([], [], visible=False).draw(renderer)
        renderer.close_group("osbpplot")
        self.stale = False

    def _fit_to_view(self, renderer: RendererBase | None) -> None:
        """Count the peers, size their centres, and then place the text, which keeps off them."""
        peers: list[Any] = list(filter(self._is_peer, self._siblings())) or [self]
        for peer in peers:
            peer._peer_count = len(peers)
        fit_centers(peers)
        lay_out(self, renderer)

    def _artists_to_draw(self, siblings: list[Artist], form: str | None) -> list[Artist]:
        """Return what this drawing draws of its own parts and its peers', in order."""

        def is_partner(other: Any) -> bool:
            # In a vector file, a peer's parts would be rasterized, or not, along with this one's.
            alike = form is None or other.get_rasterized() == self.get_rasterized()
            return self._is_peer(other) and alike and not other._is_drawn_whole(form)

        if self._is_drawn_whole(form):
            siblings = []
        first = next(filter(is_partner, siblings), self) is self
        last = next(filter(is_partner, reversed(siblings)), self) is self
        # Only the first and the last list the whole team, which for all would take quadratic time.
        team: list[Any] = (list(filter(is_partner, siblings)) or [self]) if first or last else []
        if form == "eps":
            return opaque([d._styled.values() for d in team if last], self._theme.background)
        # Drawing fills and outlines apart is slower, and helps only if colours can be told apart.
        apart = 1 < self._peer_count <= MOST_COLORS
        artists = [
            fill_of(part.artist) if apart and _can_split(part) else part.artist
            for part in self._styled.values()
            if part.layer == Layer.FILL
        ]
        for part in (part for drawing in team for part in drawing._styled.values()):
            if (first and part.layer < Layer.FILL) or (last and part.layer > Layer.FILL):
                artists.append(part.artist)
            elif last and apart and _can_split(part):
                artists.append(outline_of(part.artist))
        return sorted(artists, key=Artist.get_zorder)

    # Extent

    def _footprint(self) -> list[Path]:
        """Return paths in data coordinates that cover the drawing."""
        return [
            part.artist.get_path()
            for part in self._styled.values()
            if isinstance(part.artist, PathPatch) and part.in_data
        ]

    def get_path(self) -> Path:
        """Return the footprint of the parts, in data coordinates."""
        if self._footprint_path is None:
            self._footprint_path = joined([path for path in self._footprint() if len(path)])
        path = self._footprint_path
        if len(path) and self.axes is not None and not self.axes.transScale.is_affine:
            vertices = np.asarray(path.vertices)
            # A fence can reach values that a scale has no place for, which would spoil the limits.
            if (
                self.get_data_transform() is self.axes.transData
                and not (shown := on_scale(self.axes, vertices)).all()
            ):
                return dots(vertices[shown])
        return path

    def set_path(self, path: Path) -> None:
        """Set the footprint, which decides the axes' limits and where a legend goes."""
        self._footprint_path = path

    def get_children(self) -> list[Artist]:
        """Return the parts."""
        self._start_use()
        return [part.artist for part in self._styled.values()]

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the visible parts, in pixels."""
        boxes = (a.get_window_extent(renderer) for a in self.get_children() if a.get_visible())
        return _union(boxes) or Bbox.null()

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox | None:
        """Return the box around what clipping leaves of the visible parts, in pixels."""
        return _union(a.get_tightbbox(renderer) for a in self.get_children() if a.get_visible())

    def contains(self, mouseevent: MouseEvent, radius: float | None = None) -> tuple[bool, dict]:
        """Say whether the event is on a part. The details give the topmost one's name as "part"."""
        if radius is None and is_number(self.get_picker()):
            radius = self.get_picker()  # type: ignore[assignment]
        for name, part in sorted(self._styled.items(), key=lambda item: -item[1].artist.zorder):
            if part.artist.get_visible() and part.layer != Layer.TEXT:
                inside, details = part.contains(mouseevent, radius)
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
        if ax is not None:
            self._theme = theme_of(ax)
            self._in_use = True
            self._paint()
        # Painting comes first, as each change to a part on an axes is reported up to the figure.
        for part in self._styled.values():
            part.artist.axes = ax

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        # matplotlib would make a box of its own for every drawing and part, which is slow.
        if self.axes is not None and path is self.axes.patch and isinstance(path, Rectangle):
            self.set_clip_box(self.axes.bbox)
            path = None
            if self.get_clip_path() is None:
                return
        super().set_clip_path(path, transform)
        if isinstance(path, Rectangle):
            self._forward("clip_box", self.get_clip_box())
        self._forward("clip_path", self.get_clip_path())

    def set_visible(self, b: bool) -> None:
        """Hide the drawing, or show the parts that were shown before."""
        if bool(b) != bool(self.get_visible()):
            if not b:
                self._hidden_with_whole = list(filter(Artist.get_visible, self.get_children()))
            for artist in self._hidden_with_whole:
                artist.set_visible(b)
        super().set_visible(b)

    def set_zorder(self, level: float) -> None:
        super().set_zorder(level)
        for part in self._styled.values():
            self._stack(part, part.layer)

    def set_alpha(self, alpha: float | None) -> None:
        """Scale the opacity of every part, so that the fills stay lighter than the lines."""
        super().set_alpha(alpha)
        self._paint()

    def get_color(self) -> RGBA:
        """Return the group's colour, from which every part takes its own."""
        return self._group_color

    def set_color(self, c: Any) -> None:
        """Set the group's colour, from which every part takes its own."""
        self._group_color = to_rgba("C0" if c is None else c)
        self._whole_colors.clear()
        super().set_facecolor(self._group_color)
        super().set_edgecolor(self._group_color)
        self._paint()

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


def _forwarding(name: str) -> Callable[..., None]:
    """Return a setter of a patch's property that also hands it on to the parts."""
    set_own = getattr(Patch, f"set_{name}")

    @wraps(set_own)
    def setter(self: Composite, *values: Any, **options: Any) -> None:
        set_own(self, *values, **options)
        if self._styled:
            self._forward(name, *values, **options)

    return setter


# Give `Composite` a forwarding setter for each property that a patch has in the installed
# matplotlib. Aliases such as `set_lw` need none, since they call the setter of the full name.
for _name in dir(Patch):
    if _name.startswith("set_") and _name not in vars(Composite):
        (_property,) = normalize_kwargs({_name[4:]: None}, Patch)
        if _property == _name[4:] and _property not in _OF_THE_WHOLE:
            setattr(Composite, _name, _forwarding(_property))


def _can_split(part: StyledArtist) -> bool:
    """Say whether a part is an area that the user has not stacked, named or given an effect."""
    patch = part.artist
    if not (isinstance(patch, ShapePatch) and part.layer == Layer.FILL and part.area):
        return False
    as_one = patch.get_gid() or patch.get_path_effects() or patch.get_agg_filter()
    return not (as_one or "zorder" in part.style)


def _union(boxes: Iterable[Bbox | None]) -> Bbox | None:
    real = [box for box in boxes if box is not None and 0 < box.width + box.height < float("inf")]
    return Bbox.union(real) if real else None
