"""Which cures a fit allows."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import starmap
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._core.warnings import Caution, report
from ...stats._inference.assumptions import with_one_log_cure
from .._plane import log_scales

if TYPE_CHECKING:
    from .._record import Fitted


@dataclass(frozen=True)
class CureFilter:
    """Gives the warnings of a finished fit, without the cures that it cannot take.

    `names_a_scale` says that the call named any scale. The record cannot tell, as it leaves out
    a "linear" one.
    """

    fitted: "Fitted"
    names_a_scale: bool = False

    @cached_property
    def free_axes(self) -> list[str]:
        """Those of "x" and "y" that could still be put on another scale."""
        record = self.fitted.record
        if record.geographic or record.crs:
            return []
        variables = self.fitted.table.variables
        return [a for a in "xy" if a not in record.scales and variables[a].kind == "number"]

    @cached_property
    def log_axes(self) -> list[str]:
        """Those of the `free_axes` on which all fitted points are above zero."""
        results = self.fitted.results.values()
        lowest = np.min([result.points.min(axis=0) for result in results], axis=0)
        return [axis for axis in self.free_axes if lowest["xy".index(axis)] > 0]

    def report(self, cautions: list[Caution]) -> None:
        """Give the warnings, with the cures that suit this fit."""
        report(with_one_log_cure([self._with_allowed_cures(caution) for caution in cautions]))

    def _with_allowed_cures(self, caution: Caution) -> Caution:
        """Return a caution with only those cures that this fit can take, and has not taken."""
        cures = [cure for cure in caution.cures if all(starmap(self.allows, cure.keywords))]
        return replace(caution, cures=tuple(cures))

    def allows(self, name: str, value: Any) -> bool:
        """Say whether a keyword with this value can be given to this fit, and would change it."""
        record = self.fitted.record
        if name == "log_scale":
            # It would replace, or clash with, a scale that the user has named.
            has_scales = self.names_a_scale or record.scales
            return not has_scales and all(axis in self.log_axes for axis in log_scales(value))
        options = {"calibrate": record.calibrate, **(record.options or {})}
        # A cure has `...` where it names a keyword but suggests no value.
        return name in options and (value is ... or not np.array_equal(value, options[name]))
