"""What the checks of a fit need to know of the call, and which cures it allows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.warnings import Caution
from ..stats._base.result import Result
from ._input.table import Table
from ._plane import LINEAR, log_scales

if TYPE_CHECKING:
    from ._record import FitRequest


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
    on_a_map: bool = False
    refit: Callable[..., Result] | None = None

    def with_allowed_cures(self, caution: Caution) -> Caution:
        """Return a caution with only those cures that this fit can take, and has not taken."""
        cures = [
            cure
            for cure in caution.cures
            if all(self._allows(name, value) for name, value in cure.keywords)
        ]
        return replace(caution, cures=tuple(cures))

    def _allows(self, name: str, value: Any) -> bool:
        if name in ("xscale", "yscale"):
            return name[0] in self.free_axes
        if name == "log_scale":
            axes = log_scales(True if value is ... else value)
            return all(axis in self.free_axes and axis in self.positive_axes for axis in axes)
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
    free_axes = [
        axis
        for axis in "xy"
        if request.scales.get(axis, LINEAR).name == "linear"
        and table.variables[axis].kind == "number"
    ]
    on_a_map = bool(request.geographic or request.crs)
    return Setting(
        options=options,
        given=frozenset(request.options),
        free_axes="" if on_a_map else "".join(free_axes),
        positive_axes="".join(axis for axis in "xy" if _is_positive(table, axis)),
        on_a_map=on_a_map,
        refit=partial(method.function, **as_given),
    )


def _is_positive(table: Table, axis: str) -> bool:
    return not (table.coordinates[axis] <= 0).any()
