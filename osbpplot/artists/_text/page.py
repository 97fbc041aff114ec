"""What is drawn on an axes, in points from its lower left corner.

Text is laid out in these units, so that the dpi changes nothing.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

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
from shapely.geometry.base import BaseGeometry

from ..._core.types import Floats
from .._base.composite import Composite
from .._base.shape_patch import ShapePatch
from .._base.styled import Layer, StyledArtist
from .labels import PointLabels, arrange_labels


class Page:
    """The axes that `artist` is on, as it is now. Boxes are rows of left, bottom, right, top."""

    def __init__(self, artist: Artist, renderer: RendererBase | None = None) -> None:
        if artist.figure is None:
            raise RuntimeError("The text has no size in pixels until it is added to an axes.")
        self._ax: Any = artist.axes
        self._figure, self._zorder, self._renderer = artist.figure, artist.zorder, renderer
        if self._ax is not None:
            self._ax.get_xlim()  # autoscaling waits until the limits are asked for
        frame = (self._ax or self._figure).bbox
        self._corner, self._scale = frame.min, self._figure.dpi / 72
        self.size: Floats = (np.asarray(frame.size) / self._scale).round(6)
        self._shapes: dict[Composite, BaseGeometry] = {}

    def locate(self, points: Any, transform: Transform) -> Floats:
        """Return the places of points that `transform` takes to pixels."""
        return (transform.transform(points) - self._corner) / self._scale

    def shows(self, place: Floats) -> bool:
        """Say whether a place is on the page."""
        return bool(((place >= 0) & (place <= self.size)).all())

    def to_pixels(self) -> Affine2D:
        """Return the transform from the page to the screen."""
        return Affine2D().scale(self._scale).translate(*self._corner)

    def is_struck(self, box: BaseGeometry) -> bool:
        """Say whether one of the `lines` runs through a box."""
        return bool(len(self._line_tree.query(box, "intersects")))

    def shape(self, drawing: Any) -> BaseGeometry:
        """Return the outermost area that a drawing shows, or else its lines, or its centre."""
        if drawing not in self._shapes:
            patches = [drawing.parts[name] for name in ("outer", "inner") if name in drawing.parts]
            shape = shapely.Point(self.locate(drawing.stats.center, drawing.get_transform()))
            for patch in list(filter(Artist.get_visible, patches)) or patches:
                if traced := self._trace(patch):
                    shape = _enclosed(traced) or shapely.MultiLineString(traced)
                if shape.area:
                    break
            finite = np.isfinite(shape.bounds).all()
            self._shapes[drawing] = shape if finite else shapely.Polygon()
        return self._shapes[drawing]

    @cached_property
    def frame(self) -> BaseGeometry | None:
        """The area of an axes that may not fill the page, such as a globe; otherwise None."""
        if self._ax is None or self._ax.name == "rectilinear":
            return None
        return _enclosed(self._trace(self._ax.patch))

    @cached_property
    def lines(self) -> list[BaseGeometry]:
        """The outlines, arrows and other lines, the user's among them, where they are in view."""
        parts = (part.artist for part in self._styled)
        drawn: list[Patch | Line2D] = [p for p in parts if isinstance(p, Patch) and is_stroked(p)]
        drawn += [a for a in self._artists if isinstance(a, Line2D) and a.get_linestyle() != "None"]
        traced = [shapely.MultiLineString(self._trace(artist)) for artist in drawn]
        return list(shapely.clip_by_rect(traced, 0, 0, *self.size)) if traced else []

    @cached_property
    def centers(self) -> Floats:
        """The boxes of the marks of centres."""
        boxes = [np.empty((0, 4))]
        for line in self._markers(Layer.CENTER):
            middles, radius = self._dots(line), line.get_markersize() / 2
            boxes.append(np.hstack([middles - radius, middles + radius]))
        return np.vstack(boxes)

    @cached_property
    def outliers(self) -> Floats:
        """The places of the outliers' marks."""
        return np.vstack([np.empty((0, 2)), *map(self._dots, self._markers(Layer.MARK))])

    @cached_property
    def points(self) -> Floats:
        """The places of all other raw points, those of scatter plots among them."""
        places = [np.empty((0, 2)), *map(self._dots, self._markers(Layer.CLOUD))]
        for artist in self._artists:
            if isinstance(artist, PathCollection) and len(xy := np.asarray(artist.get_offsets())):
                places.append(self.locate(xy, artist.get_offset_transform()))
            elif isinstance(artist, Line2D) and artist.get_marker() != "None":
                places.append(self._dots(artist))
        return np.vstack(places)

    @cached_property
    def writing(self) -> Floats:
        """The boxes of legends, insets, outliers' labels and the user's own texts."""
        parts = [part.artist for part in self._styled]
        labels = [artist for artist in parts if isinstance(artist, PointLabels)]
        # Labels are placed as their drawings are drawn, which for some is yet to come.
        if self._renderer is not None and any(a.zorder > self._zorder for a in labels):
            arrange_labels(parts, self._renderer)
        boxes: list[Any] = [box for artist in labels for _, box, _ in artist.placed]
        others = [artist for artist in self._artists if isinstance(artist, Legend)]
        others += self._figure.legends
        if self._ax is not None:
            others += [*self._ax.texts, *self._ax.child_axes]
        boxes += [a.get_window_extent(self._renderer).extents for a in others if a.get_visible()]
        places = (np.reshape(boxes, (-1, 4)) - np.tile(self._corner, 2)) / self._scale
        return places[np.isfinite(places).all(axis=1)]

    @cached_property
    def _line_tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.lines)

    @cached_property
    def _artists(self) -> list[Artist]:
        return list(filter(Artist.get_visible, self._ax.get_children())) if self._ax else []

    @cached_property
    def _styled(self) -> list[StyledArtist]:
        drawings = (artist for artist in self._artists if isinstance(artist, Composite))
        return [part for d in drawings for part in d._styled.values() if part.artist.get_visible()]

    def _markers(self, layer: Layer) -> Iterator[Line2D]:
        return (p.artist for p in self._styled if p.layer == layer and isinstance(p.artist, Line2D))

    def _dots(self, line: Line2D) -> Floats:
        points = np.asarray(line.get_xydata())
        places = self.locate(points, line.get_transform()) if len(points) else points
        return places[np.isfinite(places).all(axis=1)]

    def _trace(self, artist: Patch | Line2D) -> list[Floats]:
        """Return the vertices of each of an artist's strokes."""
        if not len(path := artist.get_path()):
            return []
        if isinstance(artist, ShapePatch):
            path = artist.path_on_screen()
        else:
            path = artist.get_transform().transform_path(path)
        pixels = map(np.asarray, path.to_polygons(closed_only=False))
        strokes = (stroke[np.isfinite(stroke).all(axis=1)] for stroke in pixels)
        return [(stroke - self._corner) / self._scale for stroke in strokes if len(stroke) > 1]


def is_stroked(patch: Patch) -> bool:
    """Say whether a patch's edge can be seen."""
    return bool(patch.get_visible() and patch.get_linewidth() and to_rgba(patch.get_edgecolor())[3])


def _enclosed(strokes: list[Floats]) -> BaseGeometry | None:
    """Return the area within the closed strokes; one inside another is a hole."""
    rings = [shapely.Polygon(s) for s in strokes if len(s) > 3 and (s[0] == s[-1]).all()]
    if not rings:
        return None
    area = shapely.make_valid(rings[0] if len(rings) == 1 else shapely.MultiPolygon(rings))
    if isinstance(area, shapely.GeometryCollection):
        area = shapely.union_all([piece for piece in area.geoms if piece.area])
    return area if area.area else None
