"""The package's warning, kept as a record until it is worded once for all groups and panels."""

import inspect
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from .progress import clear_line

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
# A longer list of groups or panels would bury the cure.
_MOST_LISTED = 8


class DataWarning(UserWarning):
    """Something about the data changed what was computed or drawn."""


@dataclass(frozen=True, init=False)
class Cure:
    """A clause that says what to do, such as "pass `k=30`", and the keywords that it sets.

    The keywords let the shared path leave out a cure that the fit does not allow, or that the
    user has applied already. The value ``...`` stands for any, as in "raise `k`".
    """

    text: str
    keywords: tuple[tuple[str, Any], ...]

    def __init__(self, text: str, /, **keywords: Any) -> None:
        vars(self).update(text=text, keywords=tuple(keywords.items()))


@dataclass(frozen=True)
class Caution:
    """One thing to warn of. Cautions with the same `cause` become one warning.

    `measured` is a figure that differs from place to place, such as "holds 78%". `group` and
    `panel` name the place, and are empty where there is only one.
    """

    cause: str
    cures: tuple[Cure, ...] = ()
    measured: str = ""
    group: str = ""
    panel: str = ""
    category: type[Warning] = DataWarning


_collector: ContextVar[list[Caution] | None] = ContextVar("collector", default=None)


def warn(
    cause: str, *cures: str | Cure, measured: str = "", category: type[Warning] = DataWarning
) -> None:
    """Warn of a `cause`, in words that are the same for all groups, and offer `cures` for it."""
    offered = tuple(Cure(cure) if isinstance(cure, str) else cure for cure in cures)
    report([Caution(cause, offered, measured, category=category)])


def report(cautions: Iterable[Caution]) -> None:
    """Give one warning for each cause, or pass the cautions on to whoever is collecting them."""
    collector = _collector.get()
    if collector is not None:
        collector.extend(cautions)
        return
    by_cause: dict[str, list[Caution]] = {}
    for caution in cautions:
        by_cause.setdefault(caution.cause, []).append(caution)
    for alike in by_cause.values():
        warn_verbatim(_wording(alike), alike[0].category)


def warn_verbatim(message: str, category: type[Warning]) -> None:
    """Give a warning as it is worded, pointing at the user's own line."""
    clear_line()
    warnings.warn(message, category, stacklevel=_users_stack_level())


@contextmanager
def collect_warnings() -> Iterator[list[Caution]]:
    """Hold back the cautions of a block, leaving the process's warning filters alone."""
    cautions: list[Caution] = []
    token = _collector.set(cautions)
    try:
        yield cautions
    finally:
        _collector.reset(token)


def _wording(alike: Sequence[Caution]) -> str:
    """Return the cause, the cures and the places of cautions that have one cause."""
    first = alike[0]
    cause = first.cause.removesuffix(".")
    places = list(dict.fromkeys(filter(None, map(_place, alike))))
    if any(caution.panel for caution in alike):
        where = f"Where: {short_list(places, '; ')}"
    elif any(caution.group for caution in alike):
        where = f"{'Group' if len(places) == 1 else 'Groups'}: {short_list(places)}"
    else:
        where = ""
        cause += f", {first.measured}" if first.measured else ""
    cures = ", or ".join(dict.fromkeys(cure.text for caution in alike for cure in caution.cures))
    advice = cures[:1].upper() + cures[1:]
    return " ".join(f"{sentence}." for sentence in (cause, advice, where) if sentence)


def _place(caution: Caution) -> str:
    place = " in ".join(filter(None, (caution.group, caution.panel)))
    return f"{place} ({caution.measured})" if place and caution.measured else place


def short_list(items: Sequence[str], separator: str = ", ") -> str:
    """Return the first few items for a message, and the number of the others."""
    listed = separator.join(items[:_MOST_LISTED])
    unlisted = len(items) - _MOST_LISTED
    return f"{listed} and {unlisted:,} more" if unlisted > 0 else listed


def _users_stack_level() -> int:
    """Return the caller's `stacklevel` that points at the first line outside the package."""
    level = 0
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level += 1
        frame = frame.f_back
    return level
