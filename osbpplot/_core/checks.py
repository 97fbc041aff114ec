"""Checks of points and options, with errors that name the argument."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .types import Floats


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Return `values` as a new float array, with NaN where they are masked."""
    try:
        array = np.asanyarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"got {array.dtype}")
        return np.asarray(np.ma.filled(array.astype(np.float64, order="C"), np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"`{name}` must hold real numbers: {error}") from None


def as_queries(points: ArrayLike, name: str = "points") -> Floats:
    """Return points to be classified as an (n, 2) array. One pair, none, and NaN are fine."""
    array = as_floats(points, name)
    if array.shape in ((0,), (2,)):
        array = array.reshape(-1, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"`{name}` must have shape (n, 2), not {array.shape}.")
    return array


def as_points(points: ArrayLike, name: str = "points") -> Floats:
    """Return a private (n, 2) copy of at least one finite point."""
    array = as_queries(points, name)
    check_rows(name, array, "point")
    return array


def check_rows(name: str, array: Floats, noun: str) -> None:
    """Raise unless an array has a row, and all rows are finite. `noun` says what a row is."""
    if not len(array):
        raise ValueError(f"`{name}` is empty: at least one {noun} is needed.")
    if not np.isfinite(array).all():
        count = np.count_nonzero(~np.isfinite(array).reshape(len(array), -1).all(axis=1))
        raise ValueError(
            f"`{name}` must be finite, but has NaN or infinity in {count} of {len(array)} rows. "
            "Drop them, or use `op.fit`, which does."
        )


def check_choice(name: str, value: Any, allowed: Iterable[Any]) -> None:
    """Raise unless `value` is one of `allowed`."""
    choices = list(allowed)
    if not (value is None or isinstance(value, str | Real | np.bool_)) or value not in choices:
        raise ValueError(f"`{name}` must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def spelling_advice(name: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """Return a sentence that offers the closest of the `known` names; "" if none is close."""
    close = difflib.get_close_matches(name, list(known), n=1, cutoff=cutoff)
    return f" Did you mean `{close[0]}`?" if close else ""


def check_flag(name: str, value: Any) -> None:
    """Raise unless `value` is True or False."""
    check_choice(name, value, (True, False))


def notch_level(notch: Any) -> float | None:
    """Return the confidence level that `notch` asks for; None for no notch."""
    if isinstance(notch, bool | np.bool_ | None):
        return 0.95 if notch else None
    if not (is_number(notch) and 0 < notch < 1):
        raise ValueError(f"`notch` must be True, False or a level between 0 and 1, not {notch!r}.")
    return float(notch)


def is_number(value: Any) -> bool:
    """Say whether `value` is a finite real number, and no boolean."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def is_pair(value: Any) -> bool:
    """Say whether `value` is a tuple, list or array of two items."""
    return isinstance(value, tuple | list | np.ndarray) and len(value) == 2


def check_number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    whole: bool = False,
) -> None:
    """Raise unless `value` is a finite number within the given bounds."""
    if (
        is_number(value)
        and (not whole or isinstance(value, Integral))
        and (above is None or value > above)
        and (at_least is None or value >= at_least)
        and (below is None or value < below)
        and (at_most is None or value <= at_most)
    ):
        return
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    limits = " and ".join(f"{word} {at:g}" for word, at in bounds.items() if at is not None)
    wanted = f"{'a whole number' if whole else 'a number'} {limits}".strip()
    raise ValueError(f"`{name}` must be {wanted}, not {value!r}.")
