"""What is drawn and written on an axes, for all text that looks for room there.

Places are in points from the axes' lower left corner, so that the dpi does not change a layout.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats, Mask
from .._base.shape_patch import ShapePatch
from .._base.styled import Layer
from .boxes import NO_BOXES, boxes_around, contain

Kind = TypeVar("Kind")

_NO_PLACES = np.empty((0, 2))
# More markers than this in one artist are a cloud, which no label could avoid.
_MOST_MARKS = 100


class Page:
    """An axes, or the axes that `artist` is on, as it is now.

    Each kind of obstacle is found when it is first asked for, so a page is cheap to make. Make a
    new one after any change to the axes.
    """

    def __init__(self, artist: Artist, renderer: RendererBase | None = None) -> None:
        if artist.figure is None:
            raise RuntimeError("The text has no size in pixels until it is added to an axes.")
        self.renderer = renderer
        self._artist = artist
        self._figure = artist.figure
        self._ax: Any = artist.axes
        if self._ax is not None:
            self._ax.get_xlim()  # matplotlib puts off autoscaling until the limits are asked for
        bounds = (self._ax or self._figure).bbox
        self._corner = bounds.min
        self.pixels_per_point = self._figure.dpi / 72
        self.size: Floats = (np.asarray(bounds.size) / self.pixels_per_point).round(6)
        self.box = np.append([0, 0], self.size)
        self._shapes: dict[Artist, BaseGeometry] = {}

    # Coordinates

    def locate(self, points: Any, transform: Transform) -> Floats:
        """Return the places of points that `transform` takes to pixels."""
        return self._from_pixels(transform.transform(points)) if len(points) else _NO_PLACES

    def to_pixels(self) -> Affine2D:
        """Return the transform from the page to the screen."""
        return Affine2D().scale(self.pixels_per_point).translate(*self._corner)

    def shows(self, places: Floats) -> Mask:
        """Say whether a place, or each of several, is on the page."""
        return contain(self.box, places)

    def holds(self, boxes: Floats) -> Mask:
        """Say which boxes are wholly on the page, up to rounding."""
        left, bottom, right, top = boxes.T
        width, height = self.size + 1e-6
        return (left >= 0) & (bottom >= 0) & (right <= width) & (top <= height)

    def _from_pixels(self, pixels: Floats) -> Floats:
        return (pixels - self._corner) / self.pixels_per_point

    # Asking for room

    def is_blank(self, box: ArrayLike) -> bool:
        """Say whether a box is clear of all drawings, lines and points. Text does not count."""
        box = np.asarray(box)
        is_struck = shapely.intersects(shapely.box(*box), self.lines).any()
        return not (is_struck or contain(box, self._footprints).any())

    def claim(self, *boxes: Floats) -> None:
        """Add boxes to the `writing`, which later text must keep off."""
        self.writing = np.vstack([self.writing, *boxes])

    # What is there

    def texts(self, kind: type[Kind]) -> list[Kind]:
        """Return the texts of a class, in drawings or on the axes, hidden ones included."""
        parts = [part for drawing in self._drawings for part in drawing.get_children()]
        return [artist for artist in parts + self._children if isinstance(artist, kind)]

    def has_in_legend(self, label: str) -> bool:
        """Say whether a legend has a title or an entry with these words, however it wraps them."""
        texts = (t for legend in self._legends for t in (legend.get_title(), *legend.get_texts()))
        written = ("".join(text.get_text().split()) for text in texts)
        words = "".join(label.split())
        # A note in brackets may follow, such as a hull's area.
        return any(text == words or text.startswith(f"{words}(") for text in written)

    def shape(self, drawing: Any) -> BaseGeometry:
        """Return the outermost area that a drawing shows, or else its lines, or its centre."""
        if drawing not in self._shapes:
            parts = drawing.parts
            patches = [parts[name] for name in ("outer", "inner") if name in parts]
            shape = shapely.Point(self.locate(drawing.stats.center, drawing.get_transform()))
            visible = [patch for patch in patches if patch.get_visible()]
            for patch in visible or patches:
                strokes = self._trace(patch)
                shape = _enclosed(strokes) or strokes or shape
                if shape.area:
                    break
            finite = np.isfinite(shape.bounds).all()
            self._shapes[drawing] = shape if finite else shapely.Polygon()
        return self._shapes[drawing]

    @cached_property
    def artists_hash(self) -> int:
        """A number that changes when an artist is added, removed, shown or hidden."""
        return hash(tuple(self._artists))

    @cached_property
    def frame(self) -> BaseGeometry | None:
        """The area of an axes that may not fill the page, such as a globe; otherwise None."""
        if self._ax is None or self._ax.name == "rectilinear":
            return None
        return _enclosed(self._trace(self._ax.patch))

    @cached_property
    def lines(self) -> np.ndarray:
        """The outlines, arrows and other lines, the user's among them, where they are in view."""
        drawn: list[Any] = [p for _, p in self._parts if isinstance(p, Patch) and is_stroked(p)]
        drawn += [a for a in self._artists if isinstance(a, Line2D) and a.get_linestyle() != "None"]
        return shapely.clip_by_rect(np.array([*map(self._trace, drawn)], dtype=object), *self.box)

    @cached_property
    def centers(self) -> Floats:
        """The boxes of the markers of centres."""
        return self._marker_boxes(self._markers(Layer.CENTER, Layer.COVERED_CENTER))

    @cached_property
    def marks(self) -> Floats:
        """The boxes of the drawings' markers that are few enough to be looked at singly."""
        layers = [Layer.MARK, Layer.CENTER, Layer.COVERED_CENTER]
        # The raw points of several groups together would leave a label no free place.
        if sum(map(Artist.get_visible, self._drawings)) == 1:
            layers.append(Layer.CLOUD)
        return self._marker_boxes(
            line
            for line in self._markers(*layers)
            if line.get_linestyle() == "None" and len(line.get_path()) <= _MOST_MARKS
        )

    @cached_property
    def outliers(self) -> Floats:
        """The places of the outliers' markers."""
        return np.vstack([_NO_PLACES, *map(self._marker_places, self._markers(Layer.MARK))])

    @cached_property
    def points(self) -> Floats:
        """The places of all other raw points, the user's among them."""
        return np.vstack(
            [self._users_points, *map(self._marker_places, self._markers(Layer.CLOUD))]
        )

    @cached_property
    def writing(self) -> Floats:
        """The boxes of legends, insets and the user's texts, and those that were claimed."""
        artists: list[Artist] = [*self._legends]
        if self._ax is not None:
            # Leave out each `Writing`, known by its `_taken`, which is claimed once it is placed.
            artists += [text for text in self._ax.texts if not hasattr(text, "_taken")]
            artists += self._ax.child_axes
        corners = [a.get_window_extent(self.renderer) for a in artists if a.get_visible()]
        return _finite(self._from_pixels(np.reshape(corners, (-1, 2))).reshape(-1, 4))

    @cached_property
    def _children(self) -> list[Artist]:
        return [self._artist] if self._ax is None else self._ax.get_children()

    @cached_property
    def _artists(self) -> list[Artist]:
        # The legend that `LeftOutTags` makes is placed after the tags, so it is no obstacle.
        return [a for a in self._children if a.get_visible() and not hasattr(a, "_follows_tags")]

    @cached_property
    def _legends(self) -> list[Legend]:
        artists = self._artists + self._figure.legends
        return [a for a in artists if isinstance(a, Legend) and a.get_visible()]

    @cached_property
    def _drawings(self) -> list[Any]:
        # Their class, `Composite`, cannot be imported here, since it starts the layout.
        return [artist for artist in self._children if hasattr(artist, "_styled")]

    @cached_property
    def _parts(self) -> list[tuple[Layer, Artist]]:
        """The visible parts of all drawings. Outliers are marks, also if drawn under the fills."""
        return [
            (Layer.MARK if name == "outlier" else part.layer, part.artist)
            for drawing in filter(Artist.get_visible, self._drawings)
            for name, part in drawing._styled.items()
            if part.artist.get_visible()
        ]

    @cached_property
    def _users_points(self) -> Floats:
        places = [_NO_PLACES]
        for artist in self._artists:
            if isinstance(artist, PathCollection):
                offsets = np.asarray(artist.get_offsets())
                places.append(self.locate(offsets, artist.get_offset_transform()))
            elif isinstance(artist, Line2D) and artist.get_marker() != "None":
                places.append(self._marker_places(artist))
        return np.vstack(places)

    @cached_property
    def _footprints(self) -> Floats:
        """The user's points, and the corners and a sample of the points of each drawing."""
        shown = filter(Artist.get_visible, self._drawings)
        places = (self.locate(d.get_path().vertices, d.get_transform()) for d in shown)
        return np.vstack([self._users_points, *places])

    def _markers(self, *layers: Layer) -> Iterator[Line2D]:
        return (a for layer, a in self._parts if layer in layers and isinstance(a, Line2D))

    def _marker_places(self, line: Line2D) -> Floats:
        return _finite(self.locate(line.get_xydata(), line.get_transform()))

    def _marker_boxes(self, lines: Iterable[Line2D]) -> Floats:
        boxes = (boxes_around(self._marker_places(m), m.get_markersize() / 2) for m in lines)
        return np.vstack([NO_BOXES, *boxes])

    def _trace(self, artist: Patch | Line2D) -> shapely.MultiLineString:
        """Return the unbroken strokes of an artist."""
        if isinstance(artist, ShapePatch):
            path = artist.path_on_screen()
        else:
            path = artist.get_transform().transform_path(artist.get_path())
        strokes = map(_finite, path.to_polygons(closed_only=False))
        return shapely.MultiLineString([self._from_pixels(s) for s in strokes if len(s) > 1])


def is_stroked(patch: Patch) -> bool:
    """Say whether a patch's edge can be seen."""
    return bool(patch.get_visible() and patch.get_linewidth() and to_rgba(patch.get_edgecolor())[3])


def _finite(rows: Any) -> Floats:
    return rows[np.isfinite(rows).all(axis=1)]


def _enclosed(strokes: shapely.MultiLineString) -> BaseGeometry:
    """Return the area within the closed strokes, if any; one inside another is a hole."""
    rings = [stroke for stroke in strokes.geoms if stroke.is_closed]
    # The union cuts the rings where they cross.
    return shapely.build_area(shapely.union_all(rings))
