"""Finding a level again when it is given in another type, such as a date for a Timestamp."""

import datetime as dt
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd


def find_levels(wanted: Collection[Any], levels: Iterable[Any]) -> list[int]:
    """Return the position of each wanted level in `levels`, or -1. An exact match is preferred."""
    exact = {level: place for place, level in enumerate(levels)}
    alike = {}
    if any(level not in exact for level in wanted):
        # In reverse, so that the first wins of two levels that can be written alike.
        alike = {form: exact[level] for level in reversed(exact) for form in _forms(level)}
    return [exact[level] if level in exact else alike.get(_forms(level)[0], -1) for level in wanted]


def as_spelled(wanted: Collection[Any], levels: Sequence[Any]) -> list[Any]:
    """Return the wanted levels, each in the type that it has among `levels` if it is there."""
    places = zip(wanted, find_levels(wanted, levels), strict=True)
    return [level if place < 0 else levels[place] for level, place in places]


def by_level(mapping: Mapping[Any, Any], levels: Sequence[Any]) -> dict[Any, Any]:
    """Return a user's dictionary with each entry also under the level that its key means."""
    meant = dict(zip(as_spelled(mapping, levels), mapping.values(), strict=True))
    return {**meant, **mapping}


def _forms(level: Any) -> list[Hashable]:
    """Return the ways to write a level. The first is canonical: a Timestamp for any date."""
    if isinstance(level, tuple):
        return [tuple(_forms(item)[0] for item in level)]
    if pd.isna(level) is True:
        return [None]
    if isinstance(level, np.float32 | Decimal):
        return [float(str(level))]  # so that float32(0.1) matches 0.1
    if isinstance(level, np.timedelta64):
        return [pd.Timedelta(level)]
    if isinstance(level, pd.Period):
        return [level, str(level), level.start_time]
    if isinstance(level, dt.date | np.datetime64):
        stamp = pd.Timestamp(level)
        clock = stamp.tz_localize(None)
        day = [str(clock.date())] if clock.time() == dt.time() else []
        return [stamp, clock, str(stamp), str(clock), clock.isoformat(), *day]
    return [level]
