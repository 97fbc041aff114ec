"""Turning a column into floats, or saying exactly why that fails."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.dates import date2num, get_epoch
from pandas.api import types

from ..._core.types import Floats

# float() reads the digits of any script, but only ASCII signs.
_SIGNS = str.maketrans("\N{MINUS SIGN}\uff0d\uff0b\uff0e", "--+.")


@dataclass(frozen=True)
class Variable:
    """What a numeric column was before it became floats.

    Datetimes become matplotlib's date numbers, which count days. Timedeltas become seconds.
    """

    name: str | None = None
    kind: Literal["number", "datetime", "timedelta"] = "number"
    tz: dt.tzinfo | None = None

    def restore(self, value: float) -> Any:
        """Return a float as the number, Timestamp or Timedelta that it stands for."""
        if self.kind == "number":
            return value
        if self.kind == "timedelta":
            return pd.to_timedelta(value, unit="s")
        since_epoch = np.timedelta64(round(value * 86_400e6), "us")
        return self.localize(np.datetime64(get_epoch(), "us") + since_epoch)

    def localize(self, value: Any) -> Any:
        """Return a datetime64 in UTC as a Timestamp in the column's zone; all else unchanged."""
        if not isinstance(value, np.datetime64):
            return value
        stamp = pd.Timestamp(value)
        return stamp if self.tz is None else stamp.tz_localize("UTC").tz_convert(self.tz)


def to_numbers(argument: str, column: pd.Series) -> tuple[Floats, Variable]:
    """Return the column as floats, NaN where a value is missing. The array may be a view."""
    name = None if column.name is None else str(column.name)
    where = f"`{argument}`" if name is None else f"Column {name!r} (`{argument}`)"
    column = _plain(column)
    if types.is_datetime64_any_dtype(column.dtype):
        return np.asarray(date2num(_utc(column)), float), Variable(name, "datetime", column.dt.tz)
    if column.dtype.kind == "m":
        return column.dt.total_seconds().to_numpy(float), Variable(name, "timedelta")
    if column.dtype.kind == "c":
        raise ValueError(f"{where} holds complex numbers; pass its real and imaginary parts.")
    if column.dtype.kind in "biuf":
        return column.to_numpy(dtype=np.float64, na_value=np.nan), Variable(name)
    return _parse(where, column), Variable(name)


def to_times(column: pd.Series, numbers: Floats) -> np.ndarray:
    """Return datetime64 in UTC or timedelta64 for a column of times, and else its `numbers`."""
    column = _plain(column)
    if types.is_datetime64_any_dtype(column.dtype):
        return _utc(column)
    return column.to_numpy() if column.dtype.kind == "m" else numbers


def _utc(column: pd.Series) -> np.ndarray:
    return (column if column.dt.tz is None else column.dt.tz_convert(None)).to_numpy()


def _plain(column: pd.Series) -> pd.Series:
    """Unwrap categories, periods, Arrow types and objects that are dates or durations."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if isinstance(column.dtype, pd.ArrowDtype) and column.dtype.kind in "mM":
        column = column.astype(object).where(column.notna(), None)
    if column.dtype == object:
        held = types.infer_dtype(column.dropna())
        if held in ("date", "datetime", "datetime64"):
            zone = getattr(column.dropna().iloc[0], "tzinfo", None)
            stamps = pd.to_datetime(column, utc=zone is not None)
            return stamps if zone is None else stamps.dt.tz_convert(zone)
        if held in ("timedelta", "timedelta64"):
            return pd.to_timedelta(column)
    return column


def _parse(where: str, column: pd.Series) -> Floats:
    """Read objects and text. Blank text is missing; other text must be a number."""
    numbers = np.full(len(column), np.nan)
    values = column.to_numpy(dtype=object)
    for row in np.flatnonzero(column.notna()).tolist():
        value = values[row]
        try:
            if isinstance(value, str):
                if "_" in value:  # float() would read the code "1_2" as twelve
                    raise ValueError
                value = value.translate(_SIGNS).strip() or "nan"
            numbers[row] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"{where} holds {values[row]!r} at position {row}, which is not a number. "
                + _cure(values[row], column)
            ) from None
    return numbers


def _cure(value: Any, column: pd.Series) -> str:
    text = str(value).strip()
    digits = r"[-+−]?\d"
    if text == str(column.name):
        return "The header is repeated among the rows; drop that row."
    if re.fullmatch(rf"{digits}{{1,3}}(,\d{{3}})+(\.\d+)?", text):
        return (
            'Read the file with `thousands=","` if the comma groups digits, '
            'or with `decimal=","` if it is the decimal mark.'
        )
    if re.fullmatch(rf"{digits}*,\d+([eE][-+]?\d+)?", text):
        return 'If the comma is the decimal mark, read the file with `decimal=","`.'
    if grouped := re.fullmatch(rf"{digits}{{1,3}}(?:([.'’\s])\d{{3}})+([.,]\d+)?", text):
        decimal = ', decimal=","' if "," in text else ""
        return f"Read the file with `thousands={grouped[1]!r}{decimal}`."
    if re.match(r"\d{1,4}[-/.]\w{1,3}([-/.]\d|$)|\d{1,2}:\d\d", text):
        return "If these are dates or times, convert them with `pd.to_datetime`."
    if re.search(r"\d", text) and not text.startswith("#"):
        return "Remove the unit or symbol first, for example with `.str.replace`."
    if pd.to_numeric(column.astype(str).head(1000), errors="coerce").notna().any():
        units = (
            " If it is a row of units, use `skiprows=[1]`." if text == str(column.iloc[0]) else ""
        )
        return f"If it marks a missing value, read the file with `na_values=[{text!r}]`.{units}"
    return "A column of categories belongs in `hue`."
