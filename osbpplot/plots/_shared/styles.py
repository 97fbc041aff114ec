"""Telling groups apart without colour: `style`, `dashes`, `markers`, `hatch`, `monochrome`."""

from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from functools import partial
from itertools import cycle, groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from ..._core.checks import check_flag
from ..._core.types import Keywords
from ..._core.warnings import warn
from ...artists._base.colors import RGBA, theme_of
from ...artists._base.composite import Composite
from ...artists._base.interface import pattern_of, set_pattern
from ...artists._base.patterns import (
    Pattern,
    as_linestyle,
    check_hatch,
    check_marker,
    numbered,
    numbered_hatch,
)
from ...frames._dask.partitions import no_rows
from ...frames._input.foreign import is_dask
from ...frames._input.levels import Levels, check_order, read_levels
from ...frames._input.matching import as_spelled
from ...frames._input.source import Source, is_name
from ...frames._input.table import Group
from ...frames._record import Fitted
from .._axes.legend import level_label
from .advice import warn_of_unused
from .arguments import Arguments, Column
from .palette import in_order_of

# The plots of categories have none of these.
STYLE_KEYWORDS = ("style", "style_order", "dashes", "markers", "marker", "monochrome")
# In font sizes: a key long enough for the longest dashes to repeat in it.
_DASHED_KEY_LENGTH = 3.8
# In points: the line and the marker of a key that shows a pattern alone.
_KEY_LINE_WIDTH = 1.1
_KEY_MARKER_SIZE = 5


class Styles:
    """The dashes, the marker and the hatch of each group in one call.

    They follow `style`, or else `hue`. A `style` that is not the hue splits the groups, and has a
    section of the legend.
    """

    def __init__(self, given: Arguments) -> None:
        check_flag("monochrome", given.monochrome)
        if given.marker is not None:
            check_marker("marker", given.marker)
        if given.style is None:
            warn_of_unused("style", style_order=given.style_order)
        self._given = given
        # Whether `style` is a grouping of its own, apart from the hue.
        self.splits = given.style is not None and not _same_column(given.style, given.hue)
        # The levels of `style` and of `units`, if the fit's units are pairs of them.
        self._paired: tuple[Levels, Levels] | None = None

    def units(self) -> Column:
        """Return the `units` to fit by: the user's, the style, or pairs of the two."""
        given = self._given
        if not self.splits or _same_column(given.style, given.units):
            return given.units
        if is_dask(given.data) and given.units is not None:
            raise ValueError(
                "With a Dask DataFrame, `style` cannot split `units`. Leave one of them out, or "
                "give both the same column."
            )
        source = columns_of(given.data)
        if given.units is None:
            if is_name(given.style):
                source.column("style", given.style)  # so that an error names `style`, not `units`
            return given.style
        self._paired = (
            read_levels("style", source.column("style", given.style)),
            read_levels("units", source.column("units", given.units)),
        )
        return _pairs(*self._paired)

    def adopt(self, fitted: Fitted) -> None:
        """Check that `style` is one of the groupings of an earlier fit."""
        style = self._given.style
        table = fitted.table
        self.splits = style is not None and not (table.hue and _same_column(style, table.hue.name))
        if self.splits and not (table.units and _same_column(style, table.units.name)):
            raise ValueError(
                "Beside a `Fits`, `style` must name its `hue` or its `units`, as it cannot split "
                "groups that are fitted already. Pass that column to `op.fit` as `units`."
            )

    def assign(self, fitted: Fitted, ax: Axes | None) -> Fitted:
        """Give each level its pattern. Return the fit without the levels that are not wanted."""
        given = self._given
        table = fitted.table
        grouping = self._paired[0] if self._paired else table.units if self.splits else table.hue
        self._title = grouping.name if grouping else None
        levels = grouping.values if grouping else [None]
        if given.style is not None and given.style_order is not None:
            levels = as_spelled(check_order("style_order", given.style_order), levels)

        # With two groupings and no colour, dashes tell the style, and markers the hue.
        hues = table.hue.values if given.monochrome and self.splits and table.hue else []
        self._hue_markers = {hue: numbered(i).marker for i, hue in enumerate(hues)}
        self._patterns = self._choose_patterns(levels, ax)

        self._level_of = {}
        groups = []
        for group in table.groups:
            level, unit = self._level_and_unit(group)
            if level in self._patterns:
                self._level_of[group.key] = level
                groups.append(replace(group, unit=unit))
        results = {group.key: fitted.results[group.key] for group in groups}
        return replace(fitted, table=replace(table, groups=groups), results=results)

    def _level_and_unit(self, group: Group) -> tuple[Any, Any]:
        """Return the level that gives a group its pattern, and the unit that is to name it."""
        if self._paired:
            return group.unit
        if not self.splits:
            return group.hue, group.unit
        if self._given.units is None and group.hue is not None:
            return group.unit, (group.hue, group.unit)
        return group.unit, group.unit

    def _choose_patterns(self, levels: list[Any], ax: Axes | None) -> dict[Any, Pattern]:
        """Read `dashes` and `markers` as `seaborn.lineplot` does, and `hatch` likewise."""
        given = self._given
        by_default = given.style is not None or bool(given.monochrome)
        dashes = by_default if given.dashes is None else given.dashes
        markers = (by_default and not given.marker) if given.markers is None else given.markers
        # Without groups, each call takes the axes' next pattern, as it would its next colour.
        first = _patterns_on(ax) if levels == [None] else 0
        standard = {level: numbered(i) for i, level in enumerate(levels, first)}

        lines = _per_level("dashes", dashes, standard, lambda one: Pattern(as_linestyle(one)))
        usual_marks = {level: pattern.marker for level, pattern in standard.items()}
        marks = _per_level("markers", markers, usual_marks, partial(check_marker, "markers"))
        if self._hue_markers:
            marks = {}
            self._warn_of_own_markers()
        elif given.marker and marks and all(marks.values()):
            warn("`marker` has no effect beside `markers`", "leave out one of them")
        fills = hatches(given.hatch, levels, first)
        return {
            level: replace(
                lines.get(level, Pattern()),
                marker=marks.get(level) or given.marker,
                hatch=fills.get(level),
            )
            for level in levels
        }

    def _warn_of_own_markers(self) -> None:
        given = self._given
        if given.marker is not None or not (given.markers is None or given.markers is True):
            warn(
                "With `monochrome`, `hue` and another `style`, each hue level has a marker of its "
                "own, so `marker` and `markers` have no effect",
                "leave them out",
                "leave out `monochrome`",
            )

    def split_track(self, steps: list[Group]) -> list[list[Group]]:
        """Return a track for each level of `style`, or one if the levels are its time steps."""
        tracks = [list(own) for _, own in groupby(steps, lambda step: self._level_of[step.key])]
        if len(tracks) < len(steps) or len({step.unit for step in steps}) < len(steps):
            return tracks
        if self._paired:  # the steps are in the order of the style
            in_time = self._paired[1].values
            steps = sorted(steps, key=lambda step: in_time.index(step.unit))
        return [steps]

    def apply(self, drawing: Composite, group: Group, styled: Set[str]) -> None:
        """Give a group's drawing its pattern, but for the properties that the user has `styled`."""
        pattern = self._patterns[self._level_of[group.key]]
        if hue_marker := self._hue_markers.get(group.hue):
            pattern = replace(pattern, marker=hue_marker)
        if styled & {"linestyle", "ls"}:
            pattern = replace(pattern, linestyle=None, linewidth=None)
        if styled & {"linewidth", "lw"}:
            pattern = replace(pattern, linewidth=None)
        if pattern != Pattern():
            # Where the style has its own section of the legend, the hue's keys leave it out.
            set_pattern(drawing, pattern, Pattern(marker=hue_marker) if self.splits else pattern)

    def add_keys(self, ax: Axes, hue_labels: list[str]) -> None:
        """Name the levels of the style through empty artists, where grid legends find them too."""
        if not self.splits:
            return
        keys: list[Artist] = []
        if hue_labels:
            keys.append(Line2D([], [], linestyle="none", label=level_label(self._title or "style")))
        for level, pattern in self._patterns.items():
            if level in self._level_of.values():
                label = level_label(level)
                label += " " * (label in hue_labels)  # a legend lists a label once
                keys.append(_key_of(pattern, label, theme_of(ax).foreground))
        replace_keys(ax, keys)

    def legend_kws(self, has_hue: bool) -> Keywords:
        """Return what the legend needs to show the patterns."""
        dashed = any(pattern.linestyle for pattern in self._patterns.values())
        needs: Keywords = {"handlelength": _DASHED_KEY_LENGTH} if dashed else {}
        if self.splits and not has_hue and self._title is not None:
            needs["title"] = level_label(self._title).strip()
        return needs


def replace_keys(ax: Axes, keys: list[Any]) -> None:
    """Add empty artists for the legend, in place of those with the same labels of earlier calls.

    The earlier ones would be listed between that call's groups and the new ones.
    """
    labels = {key.get_label() for key in keys}
    for earlier in ax.get_children():
        if hasattr(earlier, "_is_only_a_key") and earlier.get_label() in labels:
            earlier.remove()
    for key in keys:
        key._is_only_a_key = True
        ax.add_artist(key)


class _HatchKey(Polygon):
    """The key of a level that has a hatch."""

    def do_3d_projection(self) -> float:
        """Return a depth, which 3-D axes ask of every patch, even of an empty one."""
        return np.inf


def _key_of(pattern: Pattern, label: str, color: RGBA) -> Artist:
    """Return an artist that draws nothing on an axes, and shows a pattern in a legend."""
    look: Any = {
        "linestyle": pattern.linestyle or "-",
        "linewidth": _KEY_LINE_WIDTH,
        "label": label,
    }
    if pattern.hatch:
        return _HatchKey(np.empty((0, 2)), fill=False, edgecolor=color, hatch=pattern.hatch, **look)
    marker = pattern.marker or ""
    return Line2D([], [], color=color, marker=marker, markersize=_KEY_MARKER_SIZE, **look)


def columns_of(data: Any) -> Source:
    """Return the columns of a table; those of a Dask DataFrame without reading any row."""
    return Source(no_rows(data) if is_dask(data) else data)


def hatches(spec: Any, levels: list[Any], first: int = 0) -> dict[Any, str | None]:
    """Return the hatch of each level; nothing if `hatch` is off, or is one for all."""
    if spec is None or isinstance(spec, str):
        check_hatch(spec)
        return {}
    standard = {level: numbered_hatch(i) for i, level in enumerate(levels, first)}
    return _per_level("hatch", spec, standard, check_hatch)


def _per_level(argument: str, spec: Any, standard: dict, read: Callable) -> dict:
    """Return the `standard` value of each level for True, and none for False.

    Otherwise `read` the values from a dict, or from a list that repeats if it is short.
    """
    levels = list(standard)
    if isinstance(spec, bool | np.bool_):
        return standard if spec else {}
    if isinstance(spec, Mapping):
        spec = in_order_of(levels, spec, f"`{argument}` has no entry")
    elif not (isinstance(spec, list | tuple | np.ndarray) and len(spec)):
        raise ValueError(f"`{argument}` must be True, False, a list or a dict, not {spec!r}.")
    if len(spec) < len(levels):
        warn(f"`{argument}` has {len(spec)} entries for {len(levels)} levels: they repeat.")
    return dict(zip(levels, map(read, cycle(spec)), strict=False))


def _pairs(first: Levels, second: Levels) -> pd.Categorical:
    """Return each row's pair of levels, sorted by the first; missing where either is."""
    missing = (first.codes < 0) | (second.codes < 0)
    numbers = first.codes * len(second.values) + second.codes
    used = np.unique(numbers[~missing])
    pairs = [
        (first.values[i], second.values[j])
        for i, j in zip(*np.divmod(used, len(second.values)), strict=True)
    ]
    codes = np.where(missing, -1, used.searchsorted(numbers))
    return pd.Categorical.from_codes(codes, pd.Index(pairs, tupleize_cols=False))


def _same_column(one: Any, other: Any) -> bool:
    return one is other or (is_name(one) and is_name(other) and one == other)


def _patterns_on(ax: Axes | None) -> int:
    """Return how many different patterns the drawings on an axes have."""
    drawings = [] if ax is None else [a for a in ax.patches if isinstance(a, Composite)]
    return len({repr(pattern) for pattern in map(pattern_of, drawings) if pattern is not None})
