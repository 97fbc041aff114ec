"""Telling groups apart without colour: `style`, `dashes`, `markers` and `monochrome`."""

from collections.abc import Hashable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..._core.checks import check_flag
from ..._core.warnings import warn
from ...artists._base.colors import theme_of
from ...artists._base.composite import Composite
from ...artists._base.interface import pattern_of, set_pattern
from ...artists._base.patterns import Pattern, as_linestyle, check_marker, numbered
from ...frames._dask.partitions import no_rows
from ...frames._groupwise import Fitted
from ...frames._input.foreign import is_dask
from ...frames._input.levels import check_order, list_levels, read_levels
from ...frames._input.matching import as_spelled, by_level
from ...frames._input.source import Source, is_name
from ...frames._input.table import Group
from .._axes.legend import level_label
from .arguments import Arguments

# The plots of categories have none of these.
STYLE_KEYWORDS = ("style", "style_order", "dashes", "markers", "marker", "monochrome")


class Styles:
    """The dashes and the marker of each group in one call.

    They follow `style`, or else `hue`. A `style` that is not the hue splits the groups, and has a
    section of the legend.
    """

    def __init__(self, given: Arguments) -> None:
        self._given, style = given, given.style
        check_flag("monochrome", given.monochrome)
        if given.marker is not None:
            check_marker("marker", given.marker)
        self.splits = style is not None and not _same_column(style, given.hue)
        self.wanted = self.splits or style is not None or bool(given.monochrome)
        self._paired = False
        self._levels: list[Any] = []
        self._level_of: dict[Hashable, Any] = {}
        self._patterns: dict[Any, Pattern] = {}
        self._hue_patterns: dict[Any, Pattern] = {}
        self._title: Hashable = None

    def units(self) -> Any:
        """Return the `units` to fit by: the user's, the style, or pairs of the two."""
        data = self._given.data
        style = self._given.style
        units = self._given.units
        if not self.splits or _same_column(style, units):
            return units
        if is_dask(data) and units is not None:
            raise ValueError(
                "With a Dask DataFrame, `style` cannot split `units`. Leave one of them out, or "
                "give both the same column."
            )
        source = Source(no_rows(data) if is_dask(data) else data)
        if units is None:
            if is_name(style) and not source.has(style):
                source.column("style", style)  # raises, in this argument's name
            return style
        outer = read_levels("style", source.column("style", style))
        inner = read_levels("units", source.column("units", units), sort_times=True)
        missing = (outer.codes < 0) | (inner.codes < 0)
        numbers = np.where(missing, -1, outer.codes * len(inner.values) + inner.codes)
        used = np.unique(numbers[~missing])
        pairs = [
            (outer.values[i], inner.values[j])
            for i, j in zip(*np.divmod(used, len(inner.values)), strict=True)
        ]
        self._paired, self._title, self._levels = True, outer.name, outer.values
        codes = np.where(missing, -1, used.searchsorted(numbers))
        return pd.Categorical.from_codes(codes, pd.Index(pairs, tupleize_cols=False))

    def adopt(self, fitted: Fitted) -> None:
        """Check that `style` is one of the groupings of an earlier fit."""
        style, hue, units = self._given.style, fitted.table.hue, fitted.table.units
        self.splits = style is not None and not (hue and _same_column(style, hue.name))
        if self.splits and not (units and _same_column(style, units.name)):
            raise ValueError(
                "Beside a `Fits`, `style` must name its `hue` or its `units`, as it cannot split "
                "groups that are fitted already. Pass that column to `op.fit` as `units`."
            )

    def assign(self, fitted: Fitted, ax: Axes | None) -> Fitted:
        """Give each level its pattern. Return the fit without the levels that are not wanted."""
        table, given = fitted.table, self._given
        groups, hues = table.groups, [None] if table.hue is None else table.hue.values
        if self.splits and table.units is not None:
            if not self._paired:
                self._title, self._levels = table.units.name, table.units.values
            self._level_of = {g.key: g.unit[0] if self._paired else g.unit for g in groups}
        else:
            self._levels, self._level_of = hues, {g.key: g.hue for g in groups}
        if given.style is not None and given.style_order is not None:
            order = check_order("style_order", given.style_order)
            self._levels = as_spelled(order, self._levels)
            groups = [g for g in groups if self._level_of[g.key] in set(self._levels)]
        # Without groups, each call takes the axes' next pattern, as it would its next colour.
        first = _patterns_on(ax) if self._levels == [None] else 0
        dashes, markers = (self._per_level(name, first) for name in ("dashes", "markers"))
        if given.monochrome and self.splits and table.hue is not None:
            # Two groupings and no colour: dashes tell the style, and markers the hue.
            markers = dict.fromkeys(self._levels, Pattern())
            self._hue_patterns = {h: Pattern(marker=numbered(i).marker) for i, h in enumerate(hues)}
        self._patterns = {
            level: replace(dashes[level], marker=markers[level].marker or given.marker)
            for level in self._levels
        }
        groups = [self._named(group) for group in groups]
        results = {group.key: fitted.results[group.key] for group in groups}
        return replace(fitted, table=replace(table, groups=groups), results=results)

    def _named(self, group: Group) -> Group:
        """Return a group with the unit by which a tag or a step is to name it."""
        if self._paired:
            return replace(group, unit=group.unit[1])
        both = self.splits and self._given.units is None and group.hue is not None
        return replace(group, unit=(group.hue, group.unit)) if both else group

    def _per_level(self, argument: str, first: int) -> dict[Any, Pattern]:
        """Read `dashes` or `markers` as `seaborn.lineplot` does."""
        spec, levels = getattr(self._given, argument), self._levels
        if spec is None:
            spec = self.wanted and not (argument == "markers" and self._given.marker)
        if isinstance(spec, bool | np.bool_):
            return {lv: numbered(first + i) if spec else Pattern() for i, lv in enumerate(levels)}
        if isinstance(spec, Mapping):
            spec = by_level(spec, levels)
            if absent := [level for level in levels if level not in spec]:
                raise ValueError(f"`{argument}` has no entry for {list_levels(absent)}.")
            values = [spec[level] for level in levels]
        elif isinstance(spec, list | tuple | np.ndarray) and len(spec):
            if len(spec) < len(levels):
                warn(f"`{argument}` has {len(spec)} entries for {len(levels)} levels: they repeat.")
            values = [spec[i % len(spec)] for i in range(len(levels))]
        else:
            raise ValueError(f"`{argument}` must be True, False, a list or a dict, not {spec!r}.")
        if argument == "dashes":
            patterns = [Pattern(as_linestyle(value)) for value in values]
        else:
            patterns = [Pattern(marker=check_marker("markers", value)) for value in values]
        return dict(zip(levels, patterns, strict=True))

    def level(self, group: Group) -> Any:
        """Return a group's level of the style, or else of the hue."""
        return self._level_of[group.key]

    def apply(self, drawing: Composite, group: Group, styled: Set[str]) -> None:
        """Give a group's drawing its pattern, but for the properties that the user has `styled`."""
        pattern, of_hue = self._patterns[self.level(group)], self._hue_patterns.get(group.hue)
        if of_hue is not None:
            pattern = replace(pattern, marker=of_hue.marker)
        if styled & {"linestyle", "ls"}:
            pattern = replace(pattern, linestyle=None, linewidth=None)
        if styled & {"linewidth", "lw"}:
            pattern = replace(pattern, linewidth=None)
        if pattern != Pattern():
            # The key of a hue shows nothing of a style that has a section of its own.
            set_pattern(drawing, pattern, (of_hue or Pattern()) if self.splits else pattern)

    def add_keys(self, ax: Axes, hue_labels: list[str]) -> None:
        """Name the levels of the style through empty lines, where grid legends find them too."""
        if not self.splits:
            return
        keys, color = [], theme_of(ax).foreground
        if hue_labels:
            keys.append(
                _StyleKey([], [], linestyle="none", label=level_label(self._title or "style"))
            )
        for level in (lv for lv in self._levels if lv in self._level_of.values()):
            label, pattern = level_label(level), self._patterns[level]
            look: Any = {"linestyle": pattern.linestyle or "-", "marker": pattern.marker or ""}
            label += " " * (label in hue_labels)  # a legend lists a label once
            keys.append(_StyleKey([], [], color=color, lw=1.1, markersize=5, label=label, **look))
        labels = {key.get_label() for key in keys}
        for earlier in list(ax.lines):
            if isinstance(earlier, _StyleKey) and earlier.get_label() in labels:
                earlier.remove()
        for key in keys:
            ax.add_artist(key)

    def legend_kws(self, has_hue: bool) -> dict[str, Any]:
        """Return what the legend needs to show the patterns."""
        dashed = any(pattern.linestyle for pattern in self._patterns.values())
        # Dashes need a longer key than usual to repeat in.
        needs: dict[str, Any] = {"handlelength": 3.8} if dashed else {}
        if self.splits and not has_hue and self._title is not None:
            needs["title"] = level_label(self._title).strip()
        return needs


class _StyleKey(Line2D):
    """A class of its own, so that a second call can find the keys and replace them."""


def _same_column(one: Any, other: Any) -> bool:
    return one is other or (is_name(one) and is_name(other) and one == other)


def _patterns_on(ax: Axes | None) -> int:
    """Return how many different patterns the drawings on an axes have."""
    drawings = [] if ax is None else [a for a in ax.patches if isinstance(a, Composite)]
    return len({repr(pattern) for pattern in map(pattern_of, drawings) if pattern is not None})
