"""Times as numbers, datetimes or timedeltas, and their conversion to and from floats."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._core.checks import as_floats
from ..._core.types import Floats

_MICROSECOND = np.timedelta64(1, "us")
_KINDS = {"f": "numbers", "M": "datetimes", "m": "timedeltas"}


def as_times(t: Any, count: int) -> np.ndarray:
    """Return `count` times as a new array of floats, timedelta64, or datetime64 in UTC."""
    # Asked for datetime64, a pandas column with a time zone gives UTC, with no loop over objects.
    zoned = isinstance(getattr(getattr(t, "dtype", None), "tz", None), dt.tzinfo)
    times = np.atleast_1d(np.array(t, f"datetime64[{t.dtype.unit}]" if zoned else None, subok=True))
    if times.shape != (count,):
        raise ValueError(f"`t` must have one time for each of {count} points, not {times.shape}.")
    if times.dtype == object and count:
        if all(isinstance(time, dt.date) for time in times):
            times = np.array([_naive_utc(time) for time in times], dtype="datetime64[us]")
        elif all(isinstance(time, dt.timedelta) for time in times):
            times = times.astype("timedelta64[us]")
    if times.dtype.kind not in "mM":
        return as_floats(times, "t")
    # A coarser unit becomes microseconds, so that quantiles can lie between the times.
    unit = np.promote_types(times.dtype, f"{times.dtype.kind}8[us]")
    return times.astype(unit)


def _naive_utc(time: Any) -> Any:
    if time != time:  # pandas' NaT
        return None
    return time.astimezone(dt.UTC).replace(tzinfo=None) if getattr(time, "tzinfo", None) else time


@dataclass(frozen=True)
class Clock:
    """Reads datetimes and timedeltas as microseconds from `zero`, and numbers as they are."""

    zero: Any

    def read(self, times: np.ndarray) -> Floats:
        """Return the times as floats, NaN where missing."""
        own = np.asarray(self.zero).dtype.kind
        if not len(times):
            return np.empty(0)
        if times.dtype.kind != own:
            raise ValueError(f"`t` must hold {_KINDS[own]}, as in the fit.")
        return times if own == "f" else (times - self.zero) / _MICROSECOND

    def time(self, reading: float) -> Any:
        """Return the time that a float stands for."""
        if isinstance(self.zero, float):
            return float(reading)
        return self.zero + round(reading) * _MICROSECOND
