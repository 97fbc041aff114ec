"""Moments over a grid or mesh, as height fields above a flat map of the mean."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from ..._core.types import Floats, Rows
from ...stats._summary.field import SummaryFieldResult
from ...stats._summary.mesh import mesh_faces, rim_edges
from .._base.artist import StatsArtist
from .._base.colors import Ink
from .._base.cube import InCube
from .._base.output import vector_format
from .._base.styled import Layer, StyledArtist
from .moment_style import check_parts, moment_color, strength

FIELD_PARTS = ("map", "mean", "std", "skew", "kurtosis")

# The greatest opacity of each sheet.
_OPACITY = {"map": 1.0, "mean": 1.0, "std": 0.13, "skew": 0.8, "kurtosis": 0.62}
# The kurtosis sheet lies this many SDs from the mean, clear of the SD sheets.
_KURTOSIS_DEVIATIONS = 2.0
# Skew or kurtosis of up to this strength is left out, or its noise would veil the whole field.
_WEAKEST = 0.12
# Between these numbers of samples, the opacity of those two sheets rises from the faintest to 1.
_FADING_SAMPLES = (5, 200)
_FAINTEST = 0.15
# The map lies below the sheets by this share of their height.
_MAP_DROP = 0.4
# In points: the outline of the SD sheets, and the lines that close the seams between faces.
_RIM_WIDTH = 0.8
_SEAM_WIDTH = 0.35
# A rim is sorted as nearer by this share of the depth, to be drawn over the face that it borders.
_RIM_LIFT = 0.02
# Vector files become slow to open with more faces than this.
_MOST_VECTOR_FACES = 20_000
# The unit vector towards the light: above, and a little in front of the default view.
_LIGHT = np.array([-1, -4, 8]) / 9


class SummaryFieldArtist(InCube, StatsArtist):
    """The sheets of a summary field, for 3-D axes.

    All sheets are faces of the one part "faces", so that those which cross are drawn in the
    right order from any viewpoint.

    Parameters
    ----------
    stats : SummaryFieldResult
        From `osbpplot.stats.summary_field`.
    x, y, triangles, parts, stride, cmap, color
        As in `osbpplot.summaryfield`.
    **kwargs
        As for `StatsArtist`.

    Attributes
    ----------
    sheets : dict of str to ndarray of shape (faces, corners, 3)
        The faces of each sheet that is drawn, in data coordinates.
    opacities : dict of str to ndarray of shape (faces,)
        The opacity of those faces.
    mappable : matplotlib.cm.ScalarMappable
        The colours of the flat map, for ``figure.colorbar``.
    """

    _result_type = SummaryFieldResult
    _part_names = ()

    def __init__(
        self,
        stats: SummaryFieldResult,
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        triangles: ArrayLike | None = None,
        parts: str | Sequence[str] | None = None,
        stride: int = 1,
        cmap: str | Colormap | None = None,
        color: Any = None,
        **kwargs: Any,
    ) -> None:
        named = isinstance(cmap, str) and cmap in mpl.colormaps
        if not (cmap is None or named or isinstance(cmap, Colormap)):
            raise ValueError(f"`cmap` must be a colormap or the name of one, not {cmap!r}.")
        self._picked = check_parts(parts, FIELD_PARTS)
        self._mesh = (x, y, triangles, stride)
        self._own_cmap = cmap is not None
        self._own_color = color is not None
        self.mappable = ScalarMappable(Normalize(), cmap)
        super().__init__(stats, color=color, **{"linewidth": _RIM_WIDTH} | kwargs)

    def set_color(self, c: Any) -> None:
        """Set the colour of the mean and of its map. The other sheets keep theirs."""
        if self._styled:
            self._own_color = c is not None
        super().set_color(c)

    def do_3d_projection(self) -> float:
        """Move the faces to where the current view shows them, and return their depth."""
        if not len(self._polygons):
            return np.inf
        seen = self._project(self._polygons.reshape(-1, 3)).reshape(self._polygons.shape)
        depths = seen[..., 2].mean(axis=1)
        lifts = self._on_rim * _RIM_LIFT * np.ptp(depths)
        order = np.argsort(lifts - depths)  # the farthest first
        faces: Any = self.parts["faces"]
        faces.set_verts(seen[order, :, :2])
        fills, lines = self._colors()
        faces.set(facecolor=fills[order], edgecolor=lines[order])
        faces.set_linewidth(np.where(self._on_rim, self.get_linewidth(), _SEAM_WIDTH)[order])
        return float(depths.mean())

    def _build(self) -> None:
        nodes, faces = mesh_faces(self.stats.mean.shape, *self._mesh)
        del self._mesh  # the user's arrays need not be kept, nor pickled
        mean = self.stats.mean.ravel()
        faces = faces[np.isfinite(mean[faces]).all(axis=1)]
        self.mappable.set_array(np.ma.masked_invalid(mean))
        self._face_means = mean[faces].mean(axis=1)
        self.sheets: dict[str, Floats] = {}
        self.opacities: dict[str, Floats] = {}
        for name, (heights, opacity) in _sheets(self.stats, faces, self._picked).items():
            self.sheets[name] = _lifted(nodes[faces], heights)[opacity > 0]
            self.opacities[name] = _OPACITY[name] * opacity[opacity > 0]
        self._polygons = sheets = np.concatenate(list(self.sheets.values()))
        if "std" in self.sheets:
            # The SD sheets are faint, so they get an outline. Each of its edges is stored as a face
            # with no area, whose last corner repeats, to be sorted by depth with the real faces.
            rim = rim_edges(faces)[:, np.minimum(np.arange(faces.shape[1]), 1)]
            heights, _ = _sheets(self.stats, rim, ("std",))["std"]
            self._polygons = np.concatenate([sheets, _lifted(nodes[rim], heights)])
        self._on_rim = np.arange(len(self._polygons)) >= len(sheets)
        self._light = {name: _light(sheet, sheets) for name, sheet in self.sheets.items()}
        collection = PolyCollection([], rasterized=len(sheets) > _MOST_VECTOR_FACES, snap=False)
        collection.set_joinstyle("round")
        self._add("faces", StyledArtist(collection, Layer.FILL, outline=True, area=True))

    def _paint(self) -> None:
        # Faces take their colours at each projection, in the order of their depth.
        if self._styled and not self._own_cmap:
            ends = [self._tint("mean", contrast) for contrast in (-0.96, -0.15)]
            self.mappable.set_cmap(LinearSegmentedColormap.from_list("mean", ends))

    def _tint(self, name: str, contrast: float = 0.0) -> Any:
        """Return a sheet's colour, mixed towards the background if `contrast` is negative."""
        color: Any = moment_color(name, self._theme.background)
        if name == "mean":
            color = self._whole_colors.get(
                "facecolor", self.get_color() if self._own_color else color
            )
        return Ink(contrast=contrast).mix(to_rgba(color), self._theme)

    def _colors(self) -> tuple[Floats, Floats]:
        """Return the face and edge colour of every polygon."""
        colors = []
        for name, light in self._light.items():
            if name == "map":
                color = self.mappable.to_rgba(self._face_means)
            else:
                color = np.tile(self._tint(name), (len(light), 1))
                # Darken the faces that are turned from the light, and whiten those that face it.
                color[:, :3] *= 0.88 + 0.12 * light
                color[:, :3] += (1 - color[:, :3]) * (0.1 + 0.36 * light**2)
            # Without fills or transparency, only the rims of the SD sheets are drawn.
            hidden = name == "std" and (not self.get_fill() or vector_format(self) == "eps")
            color[:, 3] *= 0 if hidden else self.opacities[name]
            colors.append(color)
        fills = np.concatenate([*colors, np.zeros((self._on_rim.sum(), 4))])
        fills[:, 3] *= self._opacity()
        # Edges close the seams of an opaque sheet, but would show as a net on a translucent one.
        lines = np.where(fills[:, 3:] == 1, fills, 0)
        rim = self._whole_colors.get("edgecolor", self._tint("std", -0.25))
        lines[self._on_rim] = to_rgba(rim, self.get_alpha())
        return fills, lines

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        return [Rectangle((0, 0), width, height, color=sheet_color(self, "mean"), linewidth=0)]


def sheet_color(drawing: SummaryFieldArtist, name: str) -> Any:
    """Return the colour that stands for a sheet in a legend."""
    return drawing._tint(name, -0.6 if name == "std" else -0.2)


def _lifted(corners: Floats, heights: Floats) -> Floats:
    """Return faces in space from their corners in the plane, which repeat for a pair of sheets."""
    return np.dstack([np.resize(corners, (*heights.shape, 2)), heights])


def _sheets(
    stats: SummaryFieldResult, faces: Rows, parts: tuple[str, ...]
) -> dict[str, tuple[Floats, Floats]]:
    """Return each sheet's heights at the corners of the faces, and the faces' relative opacity."""

    def at_corners(name: str) -> Floats:
        return np.nan_to_num(getattr(stats, name).ravel()[faces])

    def opacity(moment: str, values: Floats) -> Floats:
        share = np.maximum(strength(moment, values.mean(axis=1)) - _WEAKEST, 0) / (1 - _WEAKEST)
        # A small sample hardly determines these moments.
        log_n = np.log(np.maximum(at_corners("n").min(axis=1), 1))
        return share * np.interp(log_n, np.log(_FADING_SAMPLES), (_FAINTEST, 1))

    mean, std, skew, kurtosis = map(at_corners, FIELD_PARTS[1:])
    side = np.sign(kurtosis.mean(axis=1, keepdims=True))
    skewed = np.clip(mean - skew * std, at_corners("minimum"), at_corners("maximum"))
    sheets = {
        "mean": (mean, np.ones(len(faces))),
        "std": (np.concatenate([mean - std, mean + std]), np.ones(2 * len(faces))),
        "skew": (skewed, opacity("skew", skew)),
        "kurtosis": (mean + _KURTOSIS_DEVIATIONS * side * std, opacity("kurtosis", kurtosis)),
    }
    sheets = {part: sheet for part, sheet in sheets.items() if part in parts}
    if "map" not in parts:
        return sheets
    # The map lies below all that is drawn. A level field has no height, so its value stands in.
    seen = np.concatenate([mean, *(heights[shown > 0] for heights, shown in sheets.values())])
    low, high = (seen.min(), seen.max()) if seen.size else (0, 0)
    floor = low - _MAP_DROP * ((high - low) or abs(low) or 1)
    return {"map": (np.full_like(mean, floor), np.ones(len(faces)))} | sheets


def _light(sheet: Floats, everything: Floats) -> Floats:
    """Say how well each face is lit, by its slope in the plotted box so that units do not count."""
    if not len(sheet):
        return np.empty((0, 1))
    span = np.ptp(everything.reshape(-1, 3), axis=0)
    boxed = sheet / np.where(span > 0, span, 1)
    # Across the diagonals of a quadrilateral, or two sides of a triangle; then turned upwards.
    normals = np.cross(boxed[:, 2] - boxed[:, 0], boxed[:, -1] - boxed[:, 1])
    normals *= np.where(normals[:, 2:] < 0, -1, 1)
    length = np.linalg.norm(normals, axis=1)
    return np.clip(normals @ _LIGHT / np.where(length > 0, length, 1), 0, 1)[:, None]
