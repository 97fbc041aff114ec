"""The levels of a grouping column, in seaborn's order."""

import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from ..._core.types import Rows
from ..._core.warnings import short_list, warn
from .groupby import Grouping
from .matching import find_levels

# More levels than this are surely a continuous variable or an id, passed as `hue` by mistake.
MAX_HUE_LEVELS = 2000
# What `infer_dtype` calls a column of numbers.
_NUMERIC = ("integer", "floating", "mixed-integer-float", "decimal", "boolean")
# The levels of these arguments follow one another, along a track or an axis. So their times are
# sorted, and the argument that orders them is called `order`.
_SEQUENCES = ("units", "x", "y")


@dataclass(frozen=True)
class Levels:
    """A grouping column.

    `values` are its levels, also those without rows, since they take up a colour. `observed`
    are the levels as they were before an order was imposed. `codes` give each row's place in
    `values`, or -1 for a row that is `missing` or not in the order asked for.
    """

    name: Hashable
    values: list[Any]
    observed: list[Any]
    codes: Rows
    missing: np.ndarray
    numeric: bool

    def without_rows(self) -> "Levels":
        """Return the levels alone, to be kept when the table is not."""
        return replace(self, codes=self.codes[:0].copy(), missing=self.missing[:0].copy())


def read_levels(
    argument: str, column: pd.Series | Grouping, order: Iterable[Any] | None = None
) -> Levels:
    """Order categories as declared, numbers by size, and all else by first appearance."""
    if isinstance(column, Grouping):
        codes = column.codes
        found = column.keys
    elif isinstance(column.dtype, pd.CategoricalDtype):
        codes = column.cat.codes.to_numpy(dtype=np.intp)
        found = pd.CategoricalIndex(column.cat.categories, dtype=column.dtype)
    else:
        codes, found = _factorize(argument, column)
    missing = codes < 0
    if argument == "hue" and order is None and len(found) > MAX_HUE_LEVELS:
        used = len(pd.unique(codes[~missing]))  # declared categories may have no rows
        if used > MAX_HUE_LEVELS:
            raise ValueError(
                f"`hue` has {used:,} levels, and at most {MAX_HUE_LEVELS:,} can be given colours. "
                "For one shape per value pass it as `units=`; bin a continuous variable first."
            )
    values = observed = _labels(found)
    _warn_of_lookalikes(argument, observed)
    if order is not None:
        order_argument = "order" if argument in _SEQUENCES else f"{argument}_order"
        values = check_order(order_argument, order)
        places = np.array(find_levels(values, observed), np.intp)
        # A level that the data lacks has the place -1, for which there is a spare last item.
        # Assign in reverse, so that the first counts if the order spells one level in two ways.
        new_codes = np.full(len(observed) + 1, -1)
        new_codes[places[::-1]] = np.arange(len(values))[::-1]
        codes = _recode(codes, new_codes[:-1])
        if (places < 0).all():
            _warn_of_near_misses(order_argument, values, observed)
    # seaborn treats 0 and 1 as a pair of categories, not as the ends of a colour ramp.
    numeric = is_numeric(found) and not found.hasnans and not set(observed) <= {0, 1}
    return Levels(column.name, values, observed, codes, missing, numeric)


def _factorize(argument: str, column: pd.Series) -> tuple[Rows, pd.Index]:
    """Return each row's code, or -1 if its value is missing, and the distinct values."""
    try:
        codes, found = pd.factorize(column)
    except (TypeError, NotImplementedError):
        name = "..." if column.name is None else repr(column.name)
        raise ValueError(
            f"`{argument}` must hold one label for each row, not lists. "
            f"`data.explode({name})` gives each label a row of its own."
        ) from None
    times = types.infer_dtype(found).startswith(("date", "time", "period"))
    if is_numeric(found) or (times and argument in _SEQUENCES):
        by_size = found.argsort()
        return _recode(codes, by_size.argsort()), found[by_size]
    return codes, found


def is_numeric(column: pd.Series | pd.Index) -> bool:
    """Say whether a column holds numbers, as opposed to text, dates or declared categories."""
    if column.dtype != object:
        return column.dtype.kind in "biuf" or "decimal" in str(column.dtype)
    return types.infer_dtype(column.dropna()) in _NUMERIC


def _labels(found: pd.Index) -> list[Any]:
    """Return levels as Python's own types; a float32 stays one, or 0.1 would gain digits."""
    if isinstance(found, pd.MultiIndex):
        by_key = [_labels(found.get_level_values(place)) for place in range(found.nlevels)]
        return list(zip(*by_key, strict=True))
    dtype = found.categories.dtype if isinstance(found, pd.CategoricalIndex) else found.dtype
    is_float32 = getattr(dtype, "numpy_dtype", dtype) == np.float32
    # NaN equals nothing, so a dictionary finds it only by identity: always use `np.nan` itself.
    return [
        np.nan if missing else np.float32(label) if is_float32 else label
        for label, missing in zip(found.tolist(), found.isna(), strict=True)
    ]


def _recode(codes: Rows, new_codes: Rows) -> Rows:
    """Replace each code by its new one; -1 stays -1."""
    return np.append(new_codes, -1)[codes]


def check_order(argument: str, order: Iterable[Any]) -> list[Any]:
    """Return an order as a list without repeats, or raise unless it is a collection."""
    if isinstance(order, str) or not isinstance(order, Iterable):
        raise ValueError(f"`{argument}` must be a list of levels, not {order!r}.")
    return list(dict.fromkeys(order))


def _warn_of_near_misses(argument: str, order: list[Any], observed: list[Any]) -> None:
    """Warn of a misspelled order. One that merely matches nothing is usual in a facet."""
    spelled = {str(level).strip().casefold(): level for level in observed}
    for level in order:
        if (meant := spelled.get(str(level).strip().casefold())) is not None:
            warn(
                f"`{argument}` matches no row: it has {level!r}, and the data has {meant!r}",
                f"write {meant!r}",
            )
            return


def _warn_of_lookalikes(argument: str, levels: list[Any]) -> None:
    """Point out levels that a legend would show alike. Case counts, as in the genotype "Aa"."""
    seen: dict[str, str] = {}
    for level in levels:
        if not isinstance(level, str):
            continue
        spaced = " ".join(unicodedata.normalize("NFKC", level).split())
        visible = "".join(filter(str.isprintable, spaced))
        first = seen.setdefault(visible, level)
        if first != level:
            cure = "`.str.strip()`" if first.strip() == level.strip() else "`.replace`"
            warn(
                f"`{argument}` has the levels {first!a} and {level!a}, which look alike but are "
                "kept apart",
                f"use {cure} to join them",
            )
            return


def value_text(value: Hashable) -> str:
    """Return a value of a column as text, which is blank if the value is."""
    if isinstance(value, tuple):
        return ", ".join(map(value_text, value))
    if isinstance(value, pd.Timestamp) and value == value.normalize():
        return str(value.date())
    return str(value)


def level_text(level: Hashable) -> str:
    """Return a level as it is written in a legend, a tag or a caption, where it must be seen."""
    if isinstance(level, tuple):
        return ", ".join(map(level_text, level))
    text = value_text(level)
    return text if text.strip() else "(blank)"


def list_levels(levels: Sequence[Hashable]) -> str:
    """Return levels as a short list for a message."""
    return short_list([repr(value_text(level)) for level in levels])
