"""The drawings of space-time box plots, and of the corridor through several."""

from collections.abc import Sequence
from itertools import compress, pairwise
from typing import Any

import numpy as np
import shapely
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from .._core.types import Floats
from ..stats._space_time import OSTBPResult, side_vertices
from ._base.artist import StatsArtist
from ._base.colors import Ink
from ._base.cube import InCube, at_height, heights
from ._base.parts import lines, region
from ._base.paths import joined, to_path
from ._base.styled import Layer, StyledArtist


def _faces(result: OSTBPResult, part: str) -> list[Floats]:
    """Return the closed outlines of a box's faces, all running the same way seen from outside."""
    start, end = heights(getattr(result, f"t_{part}"))
    sides = side_vertices(result, part)
    walls = [np.vstack([at_height(side, start), at_height(side[::-1], end)]) for side in sides]
    ring = np.vstack(sides)
    faces = [*walls, at_height(ring, end), at_height(ring[::-1], start)]
    return [np.vstack([face, face[0]]) for face in faces]


def _center(result: OSTBPResult) -> Floats:
    return at_height(result.center, heights(result.t_center))


def _outlines(faces: Sequence[Floats]) -> Path:
    return joined([Path(face[:, :2], closed=True) for face in faces])


class OSTBPArtist(InCube, StatsArtist):
    """A space-time box plot on 3-D axes, with time upwards.

    The faces of the box and the fence that look at the viewer are the parts "inner" and "outer".
    The edges behind them are "inner_back" and "outer_back".

    Parameters
    ----------
    stats : OSTBPResult
        From `osbpplot.stats.ostbp`. Datetimes are drawn as matplotlib's date numbers, and
        timedeltas as seconds.
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = OSTBPResult
    _part_names = tuple(
        name for name in StatsArtist._part_names if name not in ("notch", "tag", "leader")
    )
    _key_shape = "box"
    # Inherited anyway, but jedi would show an editor the arguments of the first base class.
    __init__ = StatsArtist.__init__

    def _build(self) -> None:
        self._boxes = {part: _faces(self.stats, part) for part in ("outer", "inner")}
        for name, fill, width in (("outer", 0.08, 0.9), ("inner", 0.36, 1.4)):
            back = lines([], opacity=0.45, linewidth=0.6, linestyle=(0, (3, 2)))
            back.layer = Layer.FILL
            back.outline = False
            self._add(f"{name}_back", back)
            self._add(name, region([], fill=fill, linewidth=width))
        self._add_center()
        self._add_points()
        places = at_height(self.stats.points, heights(self.stats.t))
        outliers = self.stats.outliers
        self._places = {"center": _center(self.stats)} | {
            name: places[outliers if name != "point" else ~outliers]
            for name in self._styled.keys() & {"point", "outlier", "outlier_label"}
        }

    def do_3d_projection(self) -> float:
        """Move the parts to where the current view shows them, and return their depth."""
        parts: Any = self.parts
        for name, faces in self._boxes.items():
            front, back = self._front_and_back(list(map(self._project_edges, faces)))
            parts[name].set_path(_outlines(front))
            parts[f"{name}_back"].set_path(_outlines(back))
        seen = {name: self._project(places) for name, places in self._places.items()}
        for name, places in seen.items():
            if name == "outlier_label":
                parts[name].points = places[:, :2]
                parts[name].away_from = seen["center"][0, :2]
            else:
                parts[name].set_data(places[:, 0], places[:, 1])
        return float(seen["center"][0, 2])

    @staticmethod
    def _front_and_back(faces: list[Floats]) -> tuple[list[Floats], list[Floats]]:
        """Return the projected faces that look at the viewer, and those that look away.

        The two sets run in opposite directions on the screen, so their areas (by the shoelace
        formula) differ in sign. The front is the set that is nearer on average.
        """
        area = np.array([(f[:-1, 0] * f[1:, 1] - f[1:, 0] * f[:-1, 1]).sum() for f in faces])
        depth = np.array([face[:-1, 2].mean() for face in faces])
        if len(faces) < 6:  # ties have left a wall, a floor or a line: it has no back
            return [faces[int(np.abs(area).argmax())]], []
        in_front = area * (area @ depth or 1) <= 0
        return list(compress(faces, in_front)), list(compress(faces, ~in_front))


def places_in_cube(drawing: OSTBPArtist) -> Floats:
    """Return x, y and z of the corners of the fence and of every point that is drawn."""
    return np.vstack([*drawing._boxes["outer"], *drawing._places.values()])


class Corridor(InCube):
    """The volume swept from each box to the next, and the path of their centres."""

    def __init__(self, results: Sequence[OSTBPResult], color: Any, **kwargs: Any) -> None:
        super().__init__(color)
        self._corners = {
            part: [np.vstack(_faces(result, part)) for result in results]
            for part in ("outer", "inner")
        }
        self._centers = np.vstack([_center(result) for result in results])
        self._add("outer", region([], fill=0.06, edge=0.3, linewidth=0.5))
        self._add("inner", region([], fill=0.16, edge=0))
        self._add("path", lines([], contrast=0.35, linewidth=1.3))
        arrow = FancyArrowPatch(
            (0, 0), (0, 0), arrowstyle="-|>", mutation_scale=15, shrinkB=5, lw=0
        )
        self._add("arrow", StyledArtist(arrow, Layer.MARK, {"facecolor": Ink(contrast=0.35)}))
        self.set(**kwargs)

    def do_3d_projection(self) -> float:
        parts: Any = self.parts
        for name, boxes in self._corners.items():
            # The projection of a convex hull is the convex hull of the projected corners.
            seen = [self._project(corners)[:, :2] for corners in boxes]
            links = [shapely.MultiPoint(np.vstack(pair)).convex_hull for pair in pairwise(seen)]
            parts[name].set_path(to_path(shapely.union_all(links)))
        centers = self._project(self._centers)
        parts["path"].set_path(Path(centers[:, :2]))
        parts["arrow"].set_positions(*centers[-2:, :2])
        return np.inf  # behind the boxes
