"""The path that every two-dimensional plot takes: group, fit, draw, legend."""

from collections.abc import Callable, Collection, Hashable, Mapping
from itertools import groupby
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes

from ... import stats
from ...artists._base.artist import StatsArtist
from ...artists._track import Track
from ...frames._groupwise import fit_shapes, option_defaults
from ...frames._input.annotations import names_a_column, row_texts
from ...frames._input.levels import level_text
from ...frames._input.source import assign_positional
from ...frames._input.table import Group, check_connect
from ...frames._log import log_bases
from .._axes.legend import add_legend, check_legend, label_levels, left_out_of_brief
from .._axes.setup import (
    add_drawings,
    degrees_transform,
    describe_axis,
    east_per_north,
    flat_axes,
    is_map,
    log_axes,
    set_log_scales,
)
from .keywords import check_keywords
from .palette import hue_colors, is_ramp, next_color

Drawings = dict[Hashable, Any]

# The arguments that the path itself uses. The rest are the method's options or the artist's.
_COMMON = {
    *("args", "data", "x", "y", "hue", "units", "hue_order", "hue_norm", "palette", "color"),
    *("label", "legend", "outlier_labels", "connect", "log_scale", "geographic", "ax", "kwargs"),
}
# The opacity of the first of several connected steps; the last has its full colour.
_EARLIEST = 0.4
# Fills are thinned where more shapes than this overlap, as their colours would add up to mud.
_CLEAR_LAYERS = 1.7


class ShapePlot:
    """One call of a plot function, in steps, for plots that do more in between.

    Making it reads the data and fits the groups, and `build` makes their artists. Neither
    touches an axes, so an error leaves the user's figure as it was. Then come `draw` and `legend`.

    `arguments` is the plot function's ``locals()``; `own` names those it handles by itself.
    """

    def __init__(self, kind: str, arguments: Mapping[str, Any], own: Collection[str] = ()) -> None:
        self.arguments = given = dict(arguments)
        check_keywords(given)
        check_legend(given["legend"])
        check_connect(given.get("connect", False), given["units"])
        self.ax = self._find_axes()
        self._bases = log_bases(given.get("log_scale"))
        options = {k: given[k] for k in option_defaults(getattr(stats, kind)) if k in given}
        used = {*_COMMON, *options, *own}
        self._style = {k: v for k, v in given.items() if k not in used} | given["kwargs"]
        self.fitted = fit_shapes(
            kind,
            options,
            **assign_positional(given["args"], **{k: given[k] for k in ("data", "x", "y", "hue")}),
            hue_order=given["hue_order"],
            units=given["units"],
            log=log_axes(self.ax, self._bases),
            geographic=given.get("geographic"),
        )
        self.table = self.fitted.table
        hue = self.table.hue
        self.colors = {} if hue is None else hue_colors(hue, given["palette"], given["hue_norm"])
        if self.fitted.geographic and is_map(self.ax):
            self._style.setdefault("transform", degrees_transform())

    def _find_axes(self) -> Axes | None:
        return flat_axes(self.arguments["ax"])

    def run(self, artist_class: type[StatsArtist]) -> Axes:
        """Take all the remaining steps."""
        drawings = self.build(artist_class)
        ax = self.draw(drawings)
        self.legend(drawings)
        return ax

    def column(self, argument: str) -> pd.Series:
        """Return the column that an argument names or gives; `.iloc[group.rows]` is a group's."""
        return self.table.source.column(argument, self.arguments[argument])

    def row_names(self, argument: str) -> pd.Series | None:
        """Return an argument's column; the index if it is True, and None if it is off."""
        if names_a_column(wanted := self.arguments.get(argument)):
            return self.column(argument)
        return pd.Series(self.table.index.to_flat_index()) if wanted else None

    def build(
        self,
        artist_class: Callable[..., Any],
        per_group: Callable[[Group], Mapping[str, Any]] = lambda group: {},
    ) -> Drawings:
        """Make an artist for each group's key, with further arguments from `per_group`."""
        names = self.row_names("outlier_labels")
        fading = self._fading()
        drawings = {}
        for group in self.table.groups:
            result = self.fitted.results[group.key]
            style = {"color": self.colors.get(group.hue, self.arguments["color"]), **self._style}
            if names is not None:
                texts = np.full(result.n, "", dtype=object)
                texts[result.outliers] = row_texts(names.iloc[group.rows[result.outliers]])
                style["outlier_labels"] = texts
            drawings[group.key] = drawing = artist_class(result, **(style | dict(per_group(group))))
            if group.key in fading:
                drawing.set_alpha(fading[group.key] * (style.get("alpha") or 1))
        hue, given = self.table.hue, self.arguments
        if hue and given["palette"] is None and is_ramp(hue, None, given["hue_norm"]):
            for drawing in drawings.values():
                drawing._firm_strokes()
        if (thinning := _CLEAR_LAYERS / self._layers()) < 1:
            for drawing in drawings.values():
                drawing._thin_fills(thinning)
        return drawings

    def _layers(self) -> float:
        """Return how many shapes are piled up over a typical centre."""
        results = self.fitted.results.values()
        if len(results) < 2:
            return 1
        centers = shapely.points([result.center[:2] for result in results])
        _, covered = shapely.STRtree(centers).query([r.outer for r in results], "intersects")
        return max(1.0, float(np.quantile(np.bincount(covered, minlength=len(centers)), 0.75)))

    def tracks(self) -> list[list[Group]]:
        """Return the groups of each hue level in the order of `units`, if they are connected."""
        if not self.arguments.get("connect"):
            return []
        return [list(steps) for _, steps in groupby(self.table.groups, lambda group: group.hue)]

    def _fading(self) -> dict[Hashable, float]:
        return {
            step.key: float(opacity)
            for steps in self.tracks()
            for step, opacity in zip(
                steps, np.linspace(1, _EARLIEST, len(steps))[::-1], strict=True
            )
        }

    def draw(self, drawings: Drawings) -> Axes:
        """Put the artists on the axes, with their colours and labels, and describe the axes."""
        self.ax = ax = self.ax or plt.gca()
        self.identify(ax, drawings)
        tracks = [self._track(steps, drawings) for steps in self.tracks()]
        for argument, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
            describe_axis(axis, self.table.variables[argument])
        # Limits come first: an empty axes cannot be given a log scale without complaint.
        add_drawings(ax, [*drawings.values(), *tracks])
        set_log_scales(ax, self._bases)
        if self.fitted.geographic and drawings and not is_map(ax) and ax.get_aspect() == "auto":
            ax.set_aspect(1 / east_per_north(self.table.all_points()[:, 1]))
        return ax

    def identify(self, ax: Axes, drawings: Drawings) -> None:
        """Give the artists their labels, and the axes' next colour if they have none."""
        if self.table.hue is not None:
            label_levels(ax, self._carriers(drawings))
        elif drawings:
            if self.arguments["color"] is None:
                color = next_color(ax)
                for drawing in drawings.values():
                    drawing._recolor(color)
            if self.arguments["label"] is not None:
                self._carriers(drawings)[None].set_label(str(self.arguments["label"]))

    def _carriers(self, drawings: Drawings) -> dict[Any, Any]:
        """Return the artist that stands for each hue level: the last, which is never faded."""
        return {group.hue: drawings[group.key] for group in self.table.groups}

    def _track(self, steps: list[Group], drawings: Drawings) -> Track:
        centers = np.array([self.fitted.results[step.key].center for step in steps])
        shared = {k: v for k, v in self._style.items() if k in ("transform", "zorder", "alpha")}
        color = drawings[steps[-1].key]._group_color
        return Track(centers, [level_text(step.unit) for step in steps], color, **shared)

    def legend(self, drawings: Drawings, **legend_kws: Any) -> None:
        """Draw the legend, if one is wanted and this call has something to put in it."""
        given, hue = self.arguments, self.table.hue
        if not (given["legend"] and drawings and self.ax) or (hue is given["label"] is None):
            return
        brief = (
            hue and given["legend"] != "full" and is_ramp(hue, given["palette"], given["hue_norm"])
        )
        skip = left_out_of_brief(list(self._carriers(drawings).values())) if brief else []
        add_legend(self.ax, hue and hue.name, skip, **legend_kws)


def plot_shapes(kind: str, artist_class: type[StatsArtist], arguments: Mapping[str, Any]) -> Axes:
    """Take the whole path, given a plot function's ``locals()``."""
    return ShapePlot(kind, arguments).run(artist_class)
