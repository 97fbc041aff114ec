"""A mark for `seaborn.objects`. This is the one place that uses seaborn's private hooks."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import seaborn.objects as so
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.transforms import Transform
from shapely.geometry.base import BaseGeometry

from ._core.progress import shows_progress
from ._core.types import Floats
from .artists import StatsArtist, SummaryArtist
from .frames._groupwise import fit_shapes
from .frames._log import map_geometry
from .frames._methods import Kind, find_method
from .frames._results import Fits
from .plots._axes.setup import add_drawings
from .plots._shapeplot import plot_keywords
from .plots._shared.arguments import FOR_THE_PATH
from .plots._shared.plot import ShapePlot, artist_for, take_options
from .stats._base.interface import in_data_coordinates

__all__ = ["Shape"]

# The variables of a `Plot` that split the data, and give each shape its look.
_PROPERTIES = ("color", "edgecolor", "alpha", "fill", "linestyle", "linewidth", "marker")
# A group's values of those variables and of the facets, its rows, and its axes.
Split = tuple[dict[str, Any], pd.DataFrame, Axes]


@shows_progress
def _fit(*args: Any, progress: bool, **kwargs: Any) -> Any:
    return fit_shapes(*args, **kwargs)


@dataclass(init=False, repr=False, eq=False)
class Shape(so.Mark):
    """A mark that fits a method to each group, and draws it whole.

    The groups are those of the variables `color`, `group`, `edgecolor`, `alpha`, `fill`,
    `linestyle`, `linewidth` and `marker`. The fit is made on the scales of the plot.

    Parameters
    ----------
    kind : str or function, default "osbp"
        A two-dimensional method, as in `osbpplot.shapeplot`, or "summary".
    **options
        The method's options, `calibrate`, `tag`, and the arguments of its artist, such as
        `points`, `fill`, `color` or `outer_kws`.

    Examples
    --------
    >>> import seaborn.objects as so
    >>> plot = so.Plot(penguins, x="bill_length_mm", y="bill_depth_mm", color="species")
    >>> plot = plot.add(Shape("bag")).facet(col="island")
    """

    def __init__(self, kind: Kind = "osbp", **options: Any) -> None:
        super().__init__()
        self._method = method = find_method(kind)
        if len(method.coordinates) > 2:
            raise ValueError(f"`kind={kind!r}` needs 3-D axes, which `seaborn.objects` lacks.")
        styles = [name for name in options if hasattr(Patch, f"set_{name}") or name[-4:] == "_kws"]
        method.check_options(options, sorted({*plot_keywords(kind), *styles, *_PROPERTIES}))
        own = {"color", "marker", "calibrate", "progress", "tag", "tag_position"}
        for name in options.keys() & (FOR_THE_PATH - own | {*method.per_row}):
            raise ValueError(
                f"A `Shape` takes no `{name}`. The `Plot` has the data and the scales."
            )
        self._options = take_options(method, options)
        self._calibrate = options.pop("calibrate", None)
        self._progress = options.pop("progress", True)
        self._style = options
        self._key: Callable[..., StatsArtist] | None = None

    def __repr__(self) -> str:
        return f"Shape({self._method.name!r})"

    @property
    def _grouping_props(self) -> list[str]:
        return list(_PROPERTIES)

    def _plot(self, split: Callable[[], Iterable[Split]], scales: Mapping, orient: str) -> None:
        if not (splits := [one for one in split() if len(one[1])]):
            return
        looks = [self._look(values, scales) for values, _, _ in splits]
        if len(self._method.coordinates) == 1:
            self._draw_summaries(splits, looks, orient)
        else:
            self._draw_shapes(splits, looks)

    def _legend_artist(self, variables: list[str], value: Any, scales: Mapping) -> Any:
        look = self._look(dict.fromkeys(variables, value), scales)
        return None if self._key is None else self._key(**look)

    def _look(self, values: Mapping[str, Any], scales: Mapping) -> dict[str, Any]:
        """Return a group's properties. As for any mark, one that is set wins over a variable."""
        look = {"color": "C0"} | {
            name: scales[name](pd.Series([values[name]]))[0]
            for name in _PROPERTIES
            if name in values
        }
        look |= {name: value for name, value in self._style.items() if name not in FOR_THE_PATH}
        look |= {name: self._style[name] for name in self._style.keys() & {"color", "marker"}}
        if marker := look.pop("marker", None):
            for part in ("center_kws", "outlier_kws"):
                look[part] = {"marker": marker, **look.get(part, {})}
        return look

    def _draw_shapes(self, splits: list[Split], looks: list[dict[str, Any]]) -> None:
        """Fit all panels at once, so that they share pooled options and warnings."""
        if not {"x", "y"} <= set(splits[0][1]):
            raise ValueError(f"A `Shape` of kind {self._method.name!r} needs both `x` and `y`.")
        points = np.vstack([rows[["x", "y"]].to_numpy(float) for _, rows, _ in splits])
        plane = _Scales(splits[0][2].transScale)
        scaled = plane.forward(points)
        linear = np.array_equal(scaled, points)
        for name in () if linear else self._options.keys() & {*self._method.limits}:
            raise ValueError(f"`{name}` needs linear scales in a `Shape`.")
        names = pd.Series([tuple(values.values()) for values, _, _ in splits], dtype=object)
        fitted = _fit(
            self._method,
            self._options,
            data=scaled,
            x=None,
            y=None,
            units=names.repeat([len(rows) for _, rows, _ in splits]).to_numpy(),
            log={},
            calibrate=self._calibrate,
            progress=self._progress,
        )
        results, groups = fitted.results, fitted.table.groups
        if not linear:
            results = {
                g.key: in_data_coordinates(results[g.key], plane, points[g.rows]) for g in groups
            }
        place = {name: i for i, name in enumerate(names)}
        path = {name: self._style[name] for name in self._style.keys() & {"tag", "tag_position"}}
        for ax in dict.fromkeys(ax for _, _, ax in splits):
            here = [group for group in groups if splits[place[group.key]][2] is ax]
            own = {group.key: results[group.key] for group in here}
            fits = Fits(replace(fitted, table=replace(fitted.table, groups=here), results=own))
            plot = ShapePlot(None, (fits,), color="C0", ax=ax, **path)
            tags = {key: _tag(splits[place[key]][0], path.get("tag")) for key in own}
            plot.draw(plot.build(lambda g: looks[place[g.key]] | tags[g.key]))  # noqa: B023
        if results:
            typical = max(results.values(), key=lambda result: result.area)
            self._key = lambda **look: artist_for(typical)(typical, **look)

    def _draw_summaries(
        self, splits: list[Split], looks: list[dict[str, Any]], orient: str
    ) -> None:
        along = "y" if orient == "x" else "x"
        for (_, rows, ax), look in zip(splits, looks, strict=True):
            if not {"x", "y"} <= set(rows):
                raise ValueError('A `Shape` of kind "summary" needs categories, and values.')
            probe = np.array([[1.0, 1.0], [10.0, 10.0], [100.0, 100.0]])
            steps = np.diff(ax.transScale.transform(probe)[:, "xy".index(along)])
            options = {"log_scale": bool(np.isclose(*steps))} | self._options
            drawings = []
            for position, own in rows.groupby(orient):
                stats = self._method.function(own[along].to_numpy(), **options)
                place = {"position": float(position), "width": float(own["width"].iloc[0])}
                drawings.append(
                    SummaryArtist(stats, orient="v" if along == "y" else "h", **place | look)
                )
                self._key = lambda stats=stats, **look: SummaryArtist(stats, **look)
            add_drawings(ax, drawings)


def _tag(values: Mapping[str, Any], wanted: Any) -> dict[str, str]:
    """Return a group's name as the artist's argument, without that of its panel."""
    names = dict.fromkeys(str(v) for name, v in values.items() if name not in ("col", "row"))
    return {"tag": ", ".join(names)} if wanted else {}


@dataclass(frozen=True)
class _Scales:
    """The plane in which the axes' scales are linear."""

    transform: Transform

    def forward(self, points: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.transform.transform(points)

    def inverse(self, points: Floats) -> Floats:
        return self.transform.inverted().transform(points)

    def outline(self, geometry: BaseGeometry) -> BaseGeometry:
        return map_geometry(geometry, self.inverse)
