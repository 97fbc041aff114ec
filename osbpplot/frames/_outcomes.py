"""What the fit of each group has to say, and the one warning that says it for all."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .._core.warnings import Caution as Record
from .._core.warnings import collect_warnings, report
from ._cautions import Caution, Setting
from ._input.levels import list_levels


@dataclass(frozen=True)
class Outcome:
    """A group's result, the warnings of its method, and the findings by each caution's number."""

    result: Any
    messages: list[Record]
    findings: dict[int, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Review:
    """The cautions that a call looks out for, and how it fits."""

    cautions: Iterable[Caution] = ()
    setting: Setting = field(default_factory=lambda: Setting({}, ()))

    def run(self, fit: Callable[..., Any], *args: Any) -> Outcome:
        """Fit one group, holding back its warnings, and examine it while its points are at hand."""
        with collect_warnings() as messages:
            result = fit(*args)
        found = (caution.finding(result, self.setting, bool(messages)) for caution in self.cautions)
        return Outcome(result, messages, {i: one for i, one in enumerate(found) if one})

    def report(self, outcomes: Mapping[Hashable, Outcome]) -> dict[Hashable, Any]:
        """Give each distinct warning once, with the groups it is about, and return the results."""
        affected = defaultdict(list)
        for key, outcome in outcomes.items():
            for message in dict.fromkeys(outcome.messages):
                affected[message].append(key)
        for i, caution in enumerate(self.cautions):
            if found := {key: o.findings[i] for key, o in outcomes.items() if i in o.findings}:
                affected[Record(caution.message(list(found.values()), self.setting))] = list(found)
        report(
            replace(record, group="" if key is None else list_levels([key]))
            for record, keys in affected.items()
            for key in keys
        )
        return {key: outcome.result for key, outcome in outcomes.items()}
