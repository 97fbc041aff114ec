"""The steps of `summaryplot`: summarize each category, draw, legend."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes

from ...artists._base.colors import Ink, theme_of
from ...artists._summary.key import summary_swatches
from ...artists._summary.summary import SummaryArtist
from ...frames._categories import hue_is_category, read_columns, rearrange, summarize
from ...frames._methods import METHODS
from ...frames._plane import LINEAR, log_scales
from ...frames._record import FitRequest, Fitted
from ...frames._results import Fits, as_fitted
from ...stats._summary.summary import Summary, lowest_position, scale_of, summary_on_scale
from .._axes.layout import keep_labels
from .._axes.legend import label_levels
from .._axes.scales import log_scales_of, set_scales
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


@dataclass(frozen=True)
class CategoryArguments:
    """The arguments that only `summaryplot` has, which describes them."""

    order: Iterable[Any] | None
    orient: str | None
    width: float
    dodge: bool | str
    gap: float
    formatter: Callable[[Any], Any] | None
    saturation: float
    native_scale: bool
    overall: bool


class CategoryPlot(PlotCall):
    """One call of `summaryplot`. Making it touches no axes. `style` goes to every artist."""

    def __init__(
        self,
        given: Arguments,
        own: CategoryArguments,
        options: Mapping[str, Any],
        style: Mapping[str, Any],
    ) -> None:
        super().__init__(given)
        self.own = own
        self.style = style
        if isinstance(given.data, Fits):
            earlier = as_fitted(given.data)
            reference = options.get("reference")
            self._adopt(rearrange(earlier, own.orient, own.order, given.hue_order, reference))
        else:
            values = read_columns(given.data, given.x, given.y, given.hue, own.orient)
            request = FitRequest(
                method=METHODS["summary"],
                options=options,
                hue_order=given.hue_order,
                scales=self.scales_to_fit([values.axis]),
                counts=given.counts,
                notch=given.notch,
            )
            self.fitted = summarize(values, request, own.order)
        table = self.table
        names = self.outlier_names()
        # The values run along `axis`, and the categories along `across`.
        (self.axis,) = table.variables
        self.across = "x" if self.axis == "y" else "y"
        self.cells = {(g.hue, g.unit): self.fitted.results[g.key] for g in table.groups}
        self.names = {(g.hue, g.unit): names.get(g.key) for g in table.groups}
        self.categories = CategoryAxis.of(table, self.across, own.native_scale, own.formatter)
        self.log_position = self._settle_log_axes()
        if own.overall and table.units is not None and self.cells:
            if self.categories.native is not None:
                raise ValueError(
                    "`overall=True` needs a categorical axis, not `native_scale=True`."
                )
            self.cells |= _overall(self.fitted, options, by_hue=not hue_is_category(table))
            self.categories = self.categories.with_level(_OVERALL, "All")

        self.saturation = own.saturation if given.fill else 1
        self.colors = {
            level: sns.desaturate(color, self.saturation)
            for level, color in self._palette().items()
        }
        hatched = self.categories.levels if table.hue is None else table.hue.values
        self.hatches = hatches(given.hatch, [level for level in hatched if level is not _OVERALL])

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

    def _settle_log_axes(self) -> bool:
        """Leave in `scales` those to give the axes, and say if the categories' is logarithmic."""
        axis, across = self.axis, self.across
        native = self.categories.native
        scales = log_scales_of(self.ax) | self.scales
        logs = [name for name, scale in scales.items() if scale.name == "log"]
        summaries = self.cells.values()
        if any(stats.log_scale for stats in summaries) and axis not in scales:
            self.scales[axis] = log_scales(True)[axis]
            logs.append(axis)
        if axis in logs and any(lowest_position(stats) <= 0 for stats in summaries):
            raise ValueError("A Summary has a position ≤ 0, which a log axis cannot show.")
        if native is None and getattr(self.given, f"{across}scale") not in (None, "linear"):
            raise ValueError(
                f"`{across}scale` is for the axis of categories, which has no scale. Pass "
                f"`{axis}scale` for the values, or `native_scale=True` for numeric categories."
            )
        if native is not None and scales.get(across, LINEAR).name not in ("linear", "log"):
            raise ValueError(f'`{across}scale` must be "linear" or "log" for the categories.')
        if native is None or across not in logs:
            self.scales.pop(across, None)
            return False
        if (native <= 0).any():
            raise ValueError(f"`{across}` has a category ≤ 0, which a log axis cannot show.")
        return True

    def run(self) -> Axes:
        """Draw the summaries, their key and their legend."""
        ax = self.ax or plt.gca()
        axis, across = self.axis, self.across
        axes = {"x": ax.xaxis, "y": ax.yaxis}
        variables = {axis: self.table.variables[axis], across: self.categories.variable}
        values = [[s.median] if s.values is None else s.values for s in self.cells.values()]
        times = TimeUnits(ax, variables, {axis: values, across: [self.categories.native]})
        describe_axis(axes[axis], variables[axis])
        places, spacing = self.categories.place(axes[across], self.log_position)
        drawings = self._build(places, spacing, self._plain_color(ax))
        if drawings:
            times.place(drawings.values())
            add_drawings(ax, drawings.values())
        set_scales(ax, self.scales)
        leave_room_for_signs(ax, axis)
        if self.categories.native is None and places:
            frame_categories(ax, across, list(drawings.values()))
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
            return "0.55"
        color = self.given.color
        if color is None and self.given.label is not None:
            color = next_color(ax)
        return None if color is None else sns.desaturate(color, self.saturation)

    def _build(
        self, places: Mapping[Any, float], spacing: float, plain: Any
    ) -> dict[Cell, SummaryArtist]:
        dodge = self.own.dodge
        if dodge == "auto":
            dodge = len({category for _, category in self.cells}) < len(self.cells)
        lanes = self.table.hue.values if self.table.hue is not None and dodge else []
        each = self.own.width * spacing / max(len(lanes), 1)
        shifts = {level: each * (i - (len(lanes) - 1) / 2) for i, level in enumerate(lanes)}
        return {
            (level, category): SummaryArtist(
                stats,
                position=places[category] + shifts.get(level, 0),
                width=each * (1 - self.own.gap),
                orient="v" if self.axis == "y" else "h",
                color=self.colors.get(level if self.table.hue else category, plain),
                outlier_labels=self.names.get((level, category)),
                _log_position=self.log_position,
                **{"hatch": self.hatches.get(level if self.table.hue else category), **self.style},
            )
            for (level, category), stats in self.cells.items()
        }

    def _legend(self, ax: Axes, drawings: Mapping[Cell, SummaryArtist]) -> None:
        """Label the artists, and add the key and the legend if they are wanted."""
        given = self.given
        hues = self.table.hue
        carriers = {}  # the drawing that stands for each hue level in the legend
        if hues is not None and not (hue_is_category(self.table) and given.legend == "auto"):
            first = {level: drawing for (level, _), drawing in reversed(list(drawings.items()))}
            carriers = {level: first[level] for level in hues.values if level in first}
            label_levels(ax, carriers)
        elif given.label is not None and drawings:
            next(iter(drawings.values())).set_label(str(given.label))
        wanted = given.legend and drawings and (carriers or given.label is not None)
        swatches = (
            summary_swatches([ax], "Summary plot", self.axis == "y") if given.show_key else []
        )
        self.explain(ax, carriers, swatches, bool(wanted))


def _overall(fitted: Fitted, options: Mapping[str, Any], by_hue: bool) -> dict[Cell, Summary]:
    """Summarize all categories together."""
    if any(stats.values is None for stats in fitted.results.values()):
        raise ValueError("`overall=True` needs the values, which a Summary of numbers lacks.")
    pools = defaultdict(list)
    for group in fitted.table.groups:
        pools[group.hue if by_hue else None].append(fitted.results[group.key])
    return {
        (level, _OVERALL): summary_on_scale(
            scale_of(pool[0]),
            np.concatenate([stats.values for stats in pool]),
            notch=fitted.record.notch,
            **options,
        )
        for level, pool in pools.items()
    }
