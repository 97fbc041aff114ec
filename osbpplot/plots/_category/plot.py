"""The steps of `summaryplot`: summarize each category, draw, legend."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes

from ..._core.types import Options
from ...artists._base.colors import Ink, theme_of
from ...artists._summary.key import summary_swatches
from ...artists._summary.summary import SummaryArtist
from ...frames._categories import hue_is_category, read_columns, rearrange, summarize
from ...frames._methods import METHODS
from ...frames._plane import LINEAR, log_scales
from ...frames._record import FitRequest, Fitted
from ...frames._results import Fits, as_fitted
from ...stats._summary.summary import (
    Summary,
    lowest_position,
    scale_of,
    summary_on_scale,
    with_notch,
)
from .._axes.layout import keep_labels
from .._axes.legend import label_levels
from .._axes.scales import axis_of, log_scales_of, set_scales
from .._axes.setup import add_drawings, describe_axis
from .._axes.time_units import TimeUnits
from .._shared.arguments import Arguments
from .._shared.call import PlotCall
from .._shared.palette import hue_colors, next_color
from .._shared.styles import hatches
from .layout import CategoryAxis, frame_categories
from .names import fit_names
from .sign_row import leave_room_for_signs

# A summary's place: its hue level and its category.
Cell = tuple[Any, Any]
# The category that `overall=True` adds.
_OVERALL = object()


class CategoryPlot(PlotCall):
    """One call of `summaryplot`, which describes the arguments.

    The constructor summarizes the groups. Then come `arrange`, `pick_colors` and `draw`. Only the
    last touches an axes, so an error leaves the user's figure as it was.
    """

    def __init__(
        self,
        given: Arguments,
        options: Options,
        orient: str | None,
        order: Iterable[Any] | None,
    ) -> None:
        super().__init__(given)
        self.options = options
        if isinstance(given.data, Fits):
            earlier = as_fitted(given.data)
            reference = options.get("reference")
            self._adopt(rearrange(earlier, orient, order, given.hue_order, reference))
        else:
            values = read_columns(given.data, given.x, given.y, given.hue, orient)
            request = FitRequest(
                method=METHODS["summary"],
                options=options,
                hue_order=given.hue_order,
                scales=self.scales_to_fit([values.axis]),
                counts=given.counts,
                notch=given.notch,
            )
            self.fitted = summarize(values, request, order)
        table = self.table
        names = self.outlier_names()
        # The values run along `axis`, and the categories along `across`.
        (self.axis,) = table.variables
        self.across = "x" if self.axis == "y" else "y"
        self.cells = {(g.hue, g.unit): self.fitted.results[g.key] for g in table.groups}
        self.outlier_texts = {(g.hue, g.unit): names.get(g.key) for g in table.groups}

    def arrange(
        self, native_scale: bool, formatter: Callable[[Any], Any] | None, overall: bool
    ) -> None:
        """Settle the categories and the scales, and add any overall summaries."""
        self.categories = CategoryAxis(self.table, self.across, native_scale, formatter)
        self._settle_scales()
        if overall and self.table.units is not None and self.cells:
            if self.categories.native is not None:
                raise ValueError(
                    "`overall=True` needs a categorical axis, not `native_scale=True`."
                )
            self.cells |= _overall(self.fitted, self.options)
            self.categories.add(_OVERALL, "All")

    def pick_colors(self, saturation: float) -> None:
        """Give each hue level, or else each category, its colour and its hatch."""
        self.saturation = saturation if self.given.fill else 1
        self.colors = {
            level: sns.desaturate(color, self.saturation)
            for level, color in self._palette().items()
        }
        hatched = self.categories.levels if self.table.hue is None else self.table.hue.values
        self.hatches = hatches(self.given.hatch, [own for own in hatched if own is not _OVERALL])

    def _palette(self) -> dict[Any, Any]:
        """Return the colour of each hue level, or else of each category if they are to differ."""
        if self.table.hue is not None:
            return self.hue_colors(self.table.hue)
        varied = self.given.palette is not None or (self.fitted.wide and self.given.color is None)
        if self.table.units is None or not varied:
            return {}
        # As in seaborn, categories that are numbers still get no colour ramp.
        categories = replace(self.table.units, numeric=False)
        return hue_colors(categories, self.given.palette, self.given.hue_norm)

    def _settle_scales(self) -> None:
        """Check the scales, and set `scales`, which the axes will get, and `position_scale`.

        The latter is the scale along which the categories stand.
        """
        axis, across = self.axis, self.across
        summaries = self.cells.values()
        scales = log_scales_of(self.ax) | self.scales
        if any(stats.log_scale for stats in summaries) and axis not in scales:
            scales[axis] = self.scales[axis] = log_scales(True)[axis]
        is_log = scales.get(axis, LINEAR).name == "log"
        if is_log and any(lowest_position(stats) <= 0 for stats in summaries):
            raise ValueError("A Summary has a position ≤ 0, which a log axis cannot show.")

        native = self.categories.native
        self.position_scale = LINEAR if native is None else scales.get(across, LINEAR)
        if native is None:
            if getattr(self.given, f"{across}scale") not in (None, "linear"):
                raise ValueError(
                    f"`{across}scale` is for the axis of categories, which has no scale. Pass "
                    f"`{axis}scale` for the values, or `native_scale=True` for numeric categories."
                )
            self.scales.pop(across, None)
        elif self.position_scale.name not in ("linear", "log"):
            raise ValueError(f'`{across}scale` must be "linear" or "log" for the categories.')
        elif self.position_scale.excludes(native).any():
            raise ValueError(f"`{across}` has a category ≤ 0, which a log axis cannot show.")

    def draw(self, style: Options, width: float, dodge: bool | str, gap: float) -> Axes:
        """Draw the summaries, their key and their legend. `style` goes to every artist."""
        ax = self.ax or plt.gca()
        axis, across = self.axis, self.across
        variables = self.table.variables | {across: self.categories.variable}
        values = [[s.median] if s.values is None else s.values for s in self.cells.values()]
        times = TimeUnits(ax, variables, {axis: values, across: [self.categories.native]})
        for name, variable in variables.items():
            describe_axis(axis_of(ax, name), variable)
        places, spacing = self.categories.place(axis_of(ax, across), self.position_scale)
        drawings = self._build(ax, places, width * spacing, dodge, gap, style)
        if drawings:
            times.place(drawings.values())
            add_drawings(ax, drawings.values())
        set_scales(ax, self.scales)
        leave_room_for_signs(ax, axis)
        if self.categories.native is None and places:
            frame_categories(ax, across, drawings.values())
        if _OVERALL in places:
            theme = theme_of(ax)
            rule = Ink("foreground", 0.3).mix(theme.foreground, theme)
            divide = ax.axvline if across == "x" else ax.axhline
            divide(places[_OVERALL] - 0.5, color=rule, linewidth=0.8, zorder=1)
        if axis == "y":
            keep_labels(ax, self.given.show_key)
        self._legend(ax, drawings)
        if self.categories.native is None and places:
            fit_names(ax, across, self.categories.shown)
        return ax

    def _plain_color(self, ax: Axes) -> Any:
        """Return the colour of summaries that have none from a palette."""
        if self.colors:
            return "0.55"  # beside a palette, the overall summary is grey
        color = self.given.color
        if color is None and self.given.label is not None:
            color = next_color(ax)
        return None if color is None else sns.desaturate(color, self.saturation)

    def _build(
        self,
        ax: Axes,
        places: Mapping[Any, float],
        width: float,
        dodge: bool | str,
        gap: float,
        style: Options,
    ) -> dict[Cell, SummaryArtist]:
        plain = self._plain_color(ax)
        if dodge == "auto":
            dodge = len({category for _, category in self.cells}) < len(self.cells)
        # Dodged hue levels share a category's width in equal lanes.
        lanes = self.table.hue.values if self.table.hue is not None and dodge else []
        each = width / max(len(lanes), 1)
        shifts = {level: each * (i - (len(lanes) - 1) / 2) for i, level in enumerate(lanes)}
        return {
            (level, category): SummaryArtist(
                stats,
                position=places[category] + shifts.get(level, 0),
                width=each * (1 - gap),
                orient="v" if self.axis == "y" else "h",
                color=self.colors.get(level if self.table.hue else category, plain),
                outlier_labels=self.outlier_texts.get((level, category)),
                _position_scale=self.position_scale,
                **{"hatch": self.hatches.get(level if self.table.hue else category), **style},
            )
            for (level, category), stats in self.cells.items()
        }

    def _legend(self, ax: Axes, drawings: dict[Cell, SummaryArtist]) -> None:
        """Label the artists, and add the key and the legend if they are wanted."""
        given = self.given
        hues = self.table.hue
        carriers = {}  # the drawing that stands for each hue level in the legend
        if hues is not None and not (hue_is_category(self.table) and given.legend == "auto"):
            first = {level: drawing for (level, _), drawing in reversed(drawings.items())}
            carriers = {level: first[level] for level in hues.values if level in first}
            label_levels(ax, carriers)
        elif given.label is not None and drawings:
            next(iter(drawings.values())).set_label(str(given.label))
        wanted = given.legend and drawings and (carriers or given.label is not None)
        swatches = (
            summary_swatches([ax], "Summary plot", self.axis == "y") if given.show_key else []
        )
        self.explain(ax, carriers, swatches, bool(wanted))


def _overall(fitted: Fitted, options: Options) -> dict[Cell, Summary]:
    """Summarize all categories together."""
    if any(stats.values is None for stats in fitted.results.values()):
        raise ValueError("`overall=True` needs the values, which a Summary of numbers lacks.")
    by_hue = not hue_is_category(fitted.table)
    pools = defaultdict(list)
    for group in fitted.table.groups:
        pools[group.hue if by_hue else None].append(fitted.results[group.key])
    summaries = {}
    for level, pool in pools.items():
        values = np.concatenate([stats.values for stats in pool])
        pooled = summary_on_scale(scale_of(pool[0]), values, **options)
        summaries[level, _OVERALL] = with_notch(pooled, fitted.record.notch)
    return summaries
