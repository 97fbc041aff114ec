"""The result of each group, with the cautions that wait to be worded once for all groups."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..._core.warnings import Caution
from .._input.levels import list_levels


@dataclass(frozen=True)
class Outcome:
    """A group's result, the cautions of its method, and those that the checks found."""

    result: Any
    cautions: list[Caution]
    findings: Sequence[Caution] = ()


def gather(outcomes: Mapping[Hashable, Outcome]) -> tuple[dict[Hashable, Any], list[Caution]]:
    """Return the results by their keys, and all cautions with the names of their groups."""
    about = [(key, caution) for key, own in outcomes.items() for caution in own.cautions]
    about += [(key, caution) for key, own in outcomes.items() for caution in own.findings]
    results = {key: own.result for key, own in outcomes.items()}
    return results, [replace(caution, group=group_name(key)) for key, caution in about]


def group_name(key: Hashable) -> str:
    """Return how a caution names a group; "" if the data has no groups."""
    return "" if key is None else list_levels([key])
