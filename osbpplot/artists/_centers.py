"""The drawing of several centres of one cloud."""

from typing import Any, Literal, NamedTuple

import shapely
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.path import Path

from .._core.checks import check_choice
from .._core.types import Keywords
from ..stats._centers import CentersResult
from ..stats._numeric.location import CENTER_NAMES
from ._base.artist import StatsArtist
from ._base.colors import Ink
from ._base.markers import StyledMarkers, cloud
from ._base.paths import dots
from ._base.styled import Layer
from ._base.swatch import samples_of


class _Mark(NamedTuple):
    marker: str
    size: float
    filled: bool = False


# From the outside in: each fits into the one before, so none is lost where the centres agree.
_MARKS = {
    "mean": _Mark("o", 19),
    "median": _Mark("s", 12),
    "spatial": _Mark("D", 8.5),
    "medoid": _Mark("^", 6.5, filled=True),
}


class CentersArtist(StatsArtist):
    """Markers for the "mean", "median", "spatial" median and "medoid", over the raw points.

    Parameters
    ----------
    stats : CentersResult
        From `osbpplot.stats.centers`.
    points : {"all", "none"}, default "all"
        The raw points to draw, as the part "point".
    **kwargs
        As for `StatsArtist`.
    """

    _result_type = CentersResult
    _part_names = (*_MARKS, "notch", "point", "tag", "leader")

    def __init__(
        self, stats: CentersResult, *, points: Literal["all", "none"] = "all", **kwargs: Any
    ) -> None:
        check_choice("points", points, ("all", "none"))
        super().__init__(stats, points=points, **kwargs)

    def _build(self) -> None:
        if self._points == "all":
            self._add("point", cloud(self.stats.points, paler=0.25))
        deep = Ink(contrast=0.4)
        for method, place in self._shapes().items():
            mark = _MARKS[method]
            part = StyledMarkers(
                place.coords,
                size=mark.size,
                face=deep if mark.filled else Ink("background", 0.45),
                edge=deep,
                edgewidth=0 if mark.filled else 1.3,
                marker=mark.marker,
                layer=Layer.CENTER,
            )
            part.outline = part.area = True
            part.resize()  # now, or the first painting would undo a `linewidth` for the whole
            self._add(method, part)
        self._add_notch()
        if notch := self._styled.get("notch"):
            self._stack(notch, Layer.CENTER)  # above the markers, which are often larger than it

    def _footprint(self) -> list[Path]:
        shown = super()._footprint() if self._points == "all" else []
        return [*shown, dots(shapely.get_coordinates([*self.stats.shapes().values()]))]

    def _legend_key(self, width: float, height: float) -> list[Artist]:
        style: Keywords = {"markersize": 0.7 * height, "markeredgewidth": 0}
        return [Line2D([width / 2], [height / 2], marker="o", color=self.get_color(), **style)]


def center_key(drawing: CentersArtist, method: str) -> Line2D:
    """Return an empty, labelled line with a centre's marker, in no group's colour."""
    key: Any = samples_of(drawing, method)[0]
    key.set_data([], [])
    key.set_label(CENTER_NAMES[method])
    key.set_markersize(min(3.5 + key.get_markersize() / 4, 9))
    key.set_markeredgewidth(min(key.get_markeredgewidth(), 1.1))
    return key
