"""What the fit of each group has to say, and the one warning that says it for all."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..._core.warnings import Caution, collect_warnings, report
from .._input.levels import list_levels
from .checks import Check
from .setting import Setting


@dataclass(frozen=True)
class Outcome:
    """A group's result, the cautions of its method, and what each check found in it."""

    result: Any
    cautions: list[Caution]
    findings: list[Any]


def examined(
    fit: Callable[..., Any], checks: Sequence[Check], setting: Setting, *arguments: Any
) -> Outcome:
    """Fit one group, holding back its warnings, and check it while its points are at hand."""
    with collect_warnings() as cautions:
        result = fit(*arguments)
    findings = [check.finding(result, setting, warned=bool(cautions)) for check in checks]
    return Outcome(result, cautions, findings)


def gather(
    outcomes: Mapping[Hashable, Outcome], checks: Sequence[Check], setting: Setting
) -> dict[Hashable, Any]:
    """Warn once of each cause, with its groups and the cures that apply, and return the results."""
    about = [(key, caution) for key, outcome in outcomes.items() for caution in outcome.cautions]
    for place, check in enumerate(checks):
        found = {key: own.findings[place] for key, own in outcomes.items() if own.findings[place]}
        if found:
            caution = check.caution(list(found.values()), setting)
            about += [(key, caution) for key in found]

    named = [replace(caution, group=group_name(key)) for key, caution in about]
    report(setting.with_allowed_cures(caution) for caution in named)
    return {key: outcome.result for key, outcome in outcomes.items()}


def group_name(key: Hashable) -> str:
    """Return how a caution names a group; "" if the data has no groups."""
    return "" if key is None else list_levels([key])
