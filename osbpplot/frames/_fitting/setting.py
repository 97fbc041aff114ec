"""What the checks of a fit need to know of the call, and which cures it allows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.warnings import Caution, Cure
from ...stats._base.result import Result
from .._input.table import Table
from .._plane import LINEAR, Scales, log_scales

if TYPE_CHECKING:
    from .._record import FitRequest, Fitted


@dataclass(frozen=True)
class Setting:
    """How all groups were fitted.

    `options` includes the defaults, and `given` names those that the user wrote. `free_axes` has
    those of "x" and "y" that could still be put on another scale, and `positive_axes` those with
    no value at or below zero. `refit` runs the method on other points.
    """

    options: Mapping[str, Any] = field(default_factory=dict)
    given: frozenset[str] = frozenset()
    free_axes: str = ""
    positive_axes: str = ""
    has_scales: bool = False
    on_a_map: bool = False
    refit: Callable[..., Result] | None = None

    def with_allowed_cures(self, caution: Caution) -> Caution:
        """Return a caution with only those cures that this fit can take, and has not taken."""
        return replace(caution, cures=tuple(filter(self.allows, caution.cures)))

    def allows(self, cure: Cure) -> bool:
        """Say whether a cure can be applied to this fit, and would change it."""
        return all(self._allows(name, value) for name, value in cure.keywords)

    def _allows(self, name: str, value: Any) -> bool:
        if name in ("xscale", "yscale"):
            axis = name[0]
            return axis in self.free_axes and (value != "log" or axis in self.positive_axes)
        if name == "log_scale":
            axes = log_scales(True if value is ... else value)
            suited = all(axis in self.free_axes and axis in self.positive_axes for axis in axes)
            # It would replace, or clash with, a scale that the user has named.
            return suited and not self.has_scales
        if name not in self.options:
            return False
        return value is ... or not np.array_equal(value, self.options[name])


def setting_of(request: "FitRequest", table: Table, settled: Mapping[str, Any]) -> Setting:
    """Return the setting of a call, given the options that were `settled` for all groups."""
    method = request.method
    by_row = (*method.coordinates, *method.per_row)
    options = {"calibrate": request.calibrate} | method.defaults | dict(settled)
    # A trial of a cure takes the options as given, since pooling would come out differently.
    as_given = {name: value for name, value in request.options.items() if name not in by_row}
    on_a_map = bool(request.geographic or request.crs)
    return Setting(
        options=options,
        given=frozenset(request.options),
        free_axes=_free_axes(table, request.scales, on_a_map),
        positive_axes="".join(axis for axis in "xy" if _is_positive(table, axis)),
        has_scales=bool(request.scales),
        on_a_map=on_a_map,
        refit=partial(method.function, **as_given),
    )


def setting_of_results(fitted: "Fitted") -> Setting:
    """Return as much of the setting as a finished fit tells: the scales that are left to try."""
    record = fitted.record
    lowest = np.min([result.points.min(axis=0) for result in fitted.results.values()], axis=0)
    return Setting(
        free_axes=_free_axes(fitted.table, record.scales, bool(record.geographic or record.crs)),
        positive_axes="".join(axis for axis, low in zip("xy", lowest, strict=True) if low > 0),
        has_scales=bool(record.scales),
    )


def _free_axes(table: Table, scales: Scales, on_a_map: bool) -> str:
    linear = (axis for axis in "xy" if scales.get(axis, LINEAR) == LINEAR)
    return "" if on_a_map else "".join(a for a in linear if table.variables[a].kind == "number")


def _is_positive(table: Table, axis: str) -> bool:
    return not (table.coordinates[axis] <= 0).any()
