"""The path that every two-dimensional plot takes: group, fit, draw, legend."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from itertools import groupby
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ... import artists
from ..._core.progress import advance, remaining
from ..._core.types import Keywords, Options
from ...artists._base.colors import RGBA, is_faint, theme_of
from ...artists._base.crowds import ease_crowding
from ...artists._base.interface import default_tag_position, firm_strokes
from ...artists._track import Track
from ...frames._groupwise import fit_groups
from ...frames._input.levels import level_text
from ...frames._input.table import Group, check_connect
from ...frames._methods import Kind, Method, find_method
from ...frames._plane import read_scales
from ...frames._record import FitRequest
from ...frames._results import Fits, as_fitted, is_connected
from .._axes.grid_legend import calling_grid
from .._axes.layout import keep_labels
from .._axes.legend import label_levels
from .._axes.maps import map_transform
from .._axes.scales import set_scales
from .._axes.setup import add_drawings, describe_axis, east_per_north, is_map
from .._axes.time_units import TimeUnits
from .advice import warn_of_unused
from .arguments import Arguments, sort_keywords
from .call import PlotCall
from .key import needless_swatch, swatches_of
from .palette import is_ramp, next_color
from .styles import Styles
from .tags import finish_tags, tag_texts, tag_variable

Drawings = dict[Hashable, Any]
PerGroup = Callable[[Group], Keywords]

_EXPORTED = [getattr(artists, name) for name in artists.__all__]
# Each exported artist, by the class of result that it declares itself, and does not inherit.
_ARTISTS = {vars(artist).get("_result_type"): artist for artist in _EXPORTED}
_OWN_COLORS = ("facecolor", "fc", "edgecolor", "ec")
# Connected steps fade from the last to the first, which must still be easy to see.
_FIRST_STEP_OPACITY = 0.4
# Of the time that is left after fitting, about this share goes into making the artists.
_BUILDING_SHARE = 0.8
# Making a group's artist takes as long as fitting about this many rows.
_ARTIST_WORK = 2000


class ShapePlot(PlotCall):
    """One call of a plot function. A plot that does more than `run` takes the steps itself.

    The constructor fits the groups, unless the data is a `Fits`, and `build` makes their artists.
    Neither touches an axes, so an error leaves the user's figure as it was. Then come `draw` and
    `legend`. A keyword goes to the method, to `given` or to the artists; see `sort_keywords`.
    """

    def __init__(self, kind: Kind | None, /, **kwargs: Any) -> None:
        method = None if kind is None else find_method(kind)
        options, given, self._style = sort_keywords(method, kwargs)
        super().__init__(given)
        self.styles = Styles(self.given)

        # Fit the groups, or take them from an earlier fit.
        if isinstance(self.given.data, Fits):
            fitted = as_fitted(self.given.data)
            connected = is_connected(self.given.data)
            self._adopt(fitted)
            self.styles.adopt(fitted)
            self.given = replace(self.given, connect=kwargs.get("connect", connected))
            check_connect(self.given.connect, self.table.units)
        else:
            assert method is not None, "only a `Fits` brings its own kind"
            self._fit(method, options)
        if isinstance(self.given.points, str) and self.given.points == "all":
            self.fetch_rows()

        # Give each group its dashes, marker, colour and tag.
        self.fitted = self.styles.assign(self.fitted, self.ax)
        self.colors = self._level_colors()
        if self.given.monochrome:
            self.given = replace(self.given, color=theme_of(self.ax).foreground)
            self._style.setdefault("fill", False)
        first = next(iter(self.fitted.results.values()), None)
        if first and not self.given.tag_position:
            usual = default_tag_position(artist_for(type(first)))
            self.given = replace(self.given, tag_position=usual)
        self._tags = tag_texts(self)

        # On a map, the data may be in other coordinates than the axes.
        if first and is_map(self.ax) and "transform" not in self._style:
            fitted = self.fitted
            if transform := map_transform(self.ax, fitted.crs, fitted.geographic, first.center):
                self._style["transform"] = transform

    def _fit(self, method: Method, options: Options) -> None:
        check_connect(self.given.connect, self.given.units)
        request = replace(
            fit_request(method, options, self.given),
            units=self.styles.units(),
            scales=self.scales_to_fit(n for n in "xy" if f"{n}scale" not in method.claimed),
            later_work=_ARTIST_WORK,
        )
        self.fitted = fit_groups(request)

    def _level_colors(self) -> dict[Any, RGBA]:
        """Return the colour of each hue level; nothing if all groups have the same."""
        given = self.given
        if self.table.hue is not None:
            return {} if given.monochrome else self.hue_colors(self.table.hue)
        # A seaborn grid passes a `hue_order` of its own even without a hue.
        if not (self.ax and calling_grid(self.ax)):
            warn_of_unused(
                "hue", palette=given.palette, hue_order=given.hue_order, hue_norm=given.hue_norm
            )
        return {}

    def run(self, per_group: PerGroup = lambda group: {}) -> Axes:
        """Take all the remaining steps."""
        self.build(per_group)
        ax = self.draw()
        self.legend(ax)
        return ax

    def build(self, per_group: PerGroup = lambda group: {}) -> None:
        """Make `drawings`, an artist for each group's key, with arguments from `per_group` too."""
        names = self.outlier_names()
        groups = self.table.groups
        share = _BUILDING_SHARE * remaining() / max(len(groups), 1)
        self.drawings: Drawings = {}
        for group in groups:
            result = self.fitted.results[group.key]
            style = {"color": self.colors.get(group.hue, self.given.color), **self._style}
            if group.key in self._tags:
                style["tag"] = self._tags[group.key]
            if names:
                style["outlier_labels"] = names[group.key]
            self.drawings[group.key] = artist_for(type(result))(result, **style | per_group(group))
            advance(share)

        # Adjust what depends on all groups together. Dashes come last, as they scale the widths.
        drawings = list(self.drawings.values())
        if self._has_faint_colors():
            for drawing in drawings:
                firm_strokes(drawing)
        ease_crowding(drawings, bool(self._style.keys() & {"linewidth", "lw"}))
        for group, drawing in zip(groups, drawings, strict=True):
            self.styles.apply(drawing, group, self._style.keys())

    def _has_faint_colors(self) -> bool:
        """Say whether some level is too pale for thin lines, as on seaborn's default ramp."""
        if self.table.hue is None or not self.colors:
            return False
        if self.given.palette is None and is_ramp(self.table.hue, None, self.given.hue_norm):
            return True
        theme = theme_of(self.ax)
        return any(is_faint(color, theme) for color in self.colors.values())

    def tracks(self) -> list[list[Group]]:
        """Return the groups to connect: those of each hue level, in the order of `units`."""
        if not self.given.connect:
            return []
        by_hue = groupby(self.table.groups, lambda group: group.hue)
        return [track for _, steps in by_hue for track in self.styles.split_track(list(steps))]

    def draw(self) -> Axes:
        """Put the artists on the axes, with their colours and labels, and describe the axes."""
        ax = self.ax or plt.gca()
        # This comes first, as it raises if an axis cannot show the times.
        points = [result.points for result in self.fitted.results.values()]
        values = {"x": [own[:, 0] for own in points], "y": [own[:, 1] for own in points]}
        self.times = TimeUnits(ax, self.table.variables, values)
        self.identify(ax)
        everything = [*self.drawings.values(), *map(self._connect, self.tracks())]

        self.times.place(everything)
        describe_axis(ax.xaxis, self.table.variables["x"])
        describe_axis(ax.yaxis, self.table.variables["y"])
        # The data come before the scales, since matplotlib warns of a log scale on empty axes.
        add_drawings(ax, everything)
        set_scales(ax, self.scales)
        if self.fitted.geographic and points and not is_map(ax) and ax.get_aspect() == "auto":
            ax.set_aspect(1 / east_per_north(np.concatenate(values["y"])))
        return ax

    def identify(self, ax: Axes) -> None:
        """Give the artists their labels, and the axes' next colour if they have none."""
        if self.table.hue is not None:
            label_levels(ax, self._carriers())
        elif self.drawings:
            if self.given.color is None:
                # Setting `color` overwrites the face and edge colours, so set the user's again.
                own = {k: v for k, v in self._style.items() if k in _OWN_COLORS}
                color = next_color(ax)
                for drawing in self.drawings.values():
                    drawing.set(color=color, **own)
            if self.given.label is not None:
                self._carriers()[None].set_label(str(self.given.label))

    def _carriers(self) -> dict[Any, Any]:
        """Return the artist that stands for each hue level: the last, which is never faded."""
        return {group.hue: self.drawings[group.key] for group in self.table.groups}

    def _link_style(self) -> Keywords:
        """Return the properties for what connects the shapes: those that any artist has."""
        names = self._style.keys() - {"gid", "picker"}  # these two identify a group's own shape
        return {name: self._style[name] for name in names if hasattr(Artist, f"set_{name}")}

    def _connect(self, steps: list[Group]) -> Track:
        """Fade the earlier steps of a track, and return the arrows that join them."""
        drawings = [self.drawings[step.key] for step in steps]
        opacities = np.linspace(1, _FIRST_STEP_OPACITY, len(steps)).tolist()
        for drawing, opacity in zip(reversed(drawings), opacities, strict=True):
            drawing.set_alpha(opacity * (drawing.get_alpha() or 1))
        centers = np.array([drawing.stats.center for drawing in drawings])
        names = [level_text(step.unit) for step in steps]
        return Track(centers, names, drawings[-1].get_color(), **self._link_style())

    def legend(self, ax: Axes, curves: str | None = None) -> None:
        """Draw the legend, if one is wanted and this call has something to put in it.

        `curves` are the key's words for any curves in the margins.
        """
        drawings = self.drawings
        if not drawings:
            return
        # Only now, after any marginal panels, are the size and the limits of the axes known.
        keep_labels(ax, self.given.show_key)
        self.styles.add_keys(ax, [d.get_label() for d in drawings.values() if d.get_label()])
        labelled = self.table.hue is not None or self.given.label is not None
        named_by_tags = finish_tags(self, ax, drawings, needs_legend=self.styles.splits)
        wanted = self.given.legend and (labelled or self.styles.splits) and not named_by_tags

        swatches = []
        if self.given.show_key:
            tagged_by = tag_variable(self) if self._tags else None
            swatches = swatches_of(self.fitted, drawings, ax, tagged_by, curves)
        kws = self.styles.legend_kws(labelled)
        self.explain(ax, self._carriers(), swatches, bool(wanted), **kws)
        if needless := needless_swatch(ax, swatches, drawings.values()):
            needless.remove()
            swatches.remove(needless)
            self.explain(ax, self._carriers(), swatches, bool(wanted), **kws)
        if swatches:  # on an axes that the key has made lower, the ticks can have more digits
            keep_labels(ax, has_key=True)


def fit_request(method: Method, options: Options, given: Arguments) -> FitRequest:
    """Return what a plot's arguments ask of the fit, but for `units`, which `style` changes."""
    return FitRequest(
        method=method,
        options=options,
        data=given.data,
        x=given.x,
        y=given.y,
        hue=given.hue,
        hue_order=given.hue_order,
        counts=given.counts,
        scales=read_scales(given.log_scale, given.xscale, given.yscale),
        geographic=given.geographic,
        calibrate=given.calibrate,
        notch=given.notch,
    )


def artist_for(result_type: type) -> type[artists.StatsArtist]:
    """Return the exported artist that was made for a class of result, or for its nearest base."""
    return next(_ARTISTS[base] for base in result_type.__mro__ if base in _ARTISTS)
