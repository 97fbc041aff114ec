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
from .advice import number_advice

# float() reads the digits of any script, but only ASCII signs.
_SIGNS = str.maketrans("\N{MINUS SIGN}\uff0d\uff0b\uff0e", "--+.")
# A number such as "1.050", whose point may be a thousands separator.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_MICROSECONDS_A_DAY = 86_400e6


@dataclass(frozen=True)
class Variable:
    """What a numeric column was before it became floats.

    Datetimes become matplotlib's date numbers, which count days. Timedeltas become seconds.
    """

    name: str | None = None
    kind: Literal["number", "datetime", "timedelta"] = "number"
    tz: dt.tzinfo | None = None

    def restore(self, values: Any) -> Any:
        """Return a float, or an array of finite ones, as the numbers or times that they mean."""
        if self.kind == "number":
            return values
        if self.kind == "timedelta":
            return pd.to_timedelta(values, unit="s")
        since_epoch = np.round(values * _MICROSECONDS_A_DAY).astype("timedelta64[us]")
        return self.localize(np.datetime64(get_epoch(), "us") + since_epoch)

    def localize(self, times: Any) -> Any:
        """Return a datetime64 in UTC, or an array of them, in the column's zone."""
        stamps = pd.to_datetime(times)
        return stamps if self.tz is None else stamps.tz_localize("UTC").tz_convert(self.tz)

    def check_like(self, fitted: "Variable", argument: str) -> None:
        """Raise unless new values of this variable can be compared with the `fitted` ones."""
        if self.kind != fitted.kind:
            raise ValueError(
                f"`{argument}` was fitted on {fitted.kind} values, "
                f"but has {self.kind} values in `new_data`."
            )
        if self.tz is None and fitted.tz is not None:
            raise ValueError(
                f"`{argument}` was fitted on times with a time zone, but has none in `new_data`. "
                f"Give it its zone, as in `.dt.tz_localize({str(fitted.tz)!r})`."
            )
        if self.tz is not None and fitted.tz is None:
            raise ValueError(
                f"`{argument}` was fitted on times without a time zone, but has one in `new_data`. "
                "Convert it to the zone of the fit, and then use `.dt.tz_localize(None)`."
            )


def to_numbers(argument: str, column: pd.Series) -> tuple[Floats, Variable]:
    """Return the column as floats, NaN where a value is missing. The array may be a view."""
    name = None if column.name is None else str(column.name)
    where = f"`{argument}`" if name is None else f"Column {name!r} (`{argument}`)"
    column = _plain(column, where)
    if column.dtype.kind == "M":
        return np.asarray(date2num(_utc(column)), float), Variable(name, "datetime", column.dt.tz)
    if column.dtype.kind == "m":
        return column.dt.total_seconds().to_numpy(float), Variable(name, "timedelta")
    if column.dtype.kind == "c":
        raise ValueError(f"{where} holds complex numbers; pass its real and imaginary parts.")
    if column.dtype.kind in "biuf":
        return column.to_numpy(dtype=np.float64, na_value=np.nan), Variable(name)
    return _parse(where, column), Variable(name)


def to_times(column: pd.Series) -> np.ndarray:
    """Return a column of times as datetime64 in UTC, or as timedelta64."""
    column = _plain(column, "`t`")
    return column.to_numpy() if column.dtype.kind == "m" else _utc(column)


def read_counts(column: pd.Series) -> Floats:
    """Return each row's count, NaN where it is missing, or raise unless all are whole numbers."""
    counts, variable = to_numbers("counts", column)
    if variable.kind != "number":
        raise ValueError(f"`counts` must hold whole numbers, not {variable.kind} values.")
    if (counts < 0).any():
        raise ValueError(f"`counts` must not be negative, but has {np.nanmin(counts):g}.")
    not_whole = counts[np.isinf(counts) | (counts > np.floor(counts))]
    if len(not_whole):
        raise ValueError(
            f"`counts` must hold whole numbers, but has {not_whole[0]}. Round them, or if they are "
            "relative weights, pass them as `weights` to the ellipse or to `hdr`."
        )
    return counts


def _utc(column: pd.Series) -> np.ndarray:
    """Return datetimes without their zone: in UTC if they have one."""
    return (column if column.dt.tz is None else column.dt.tz_convert(None)).to_numpy()


def _plain(column: pd.Series, where: str) -> pd.Series:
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
            # A column has one zone, so all times take that of the first.
            zone, *others = (getattr(time, "tzinfo", None) for time in column.dropna().unique())
            if any((other is None) != (zone is None) for other in others):
                raise ValueError(
                    f"{where} mixes times with and without a time zone. "
                    "Give each of them its zone with `pd.Timestamp.tz_localize`."
                )
            stamps = pd.to_datetime(column, utc=zone is not None)
            return stamps if zone is None else stamps.dt.tz_convert(zone)
        if held in ("timedelta", "timedelta64"):
            return pd.to_timedelta(column)
    return column


def _parse(where: str, column: pd.Series) -> Floats:
    """Read objects and text. Blank text is missing; other text must be a number."""
    numbers = np.full(len(column), np.nan)
    values = column.to_numpy(dtype=object)
    texts = []
    for row in np.flatnonzero(column.notna()).tolist():
        value = values[row]
        try:
            if isinstance(value, str):
                if "_" in value:  # float() would read the code "1_2" as twelve
                    raise ValueError
                value = value.translate(_SIGNS).strip() or "nan"
                texts.append(value)
            numbers[row] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(
                f"{where} holds {values[row]!r} at position {row}, which is not a number. "
                + number_advice(values[row], column)
            ) from None
    _check_decimal_points(where, texts)
    return numbers


def _check_decimal_points(where: str, texts: list[str]) -> None:
    """Raise if a point may be a thousands separator, as in "1.050" beside "950"."""
    pointed = [text for text in texts if "." in text]
    if not pointed or not all(map(_GROUPED.fullmatch, pointed)):
        return
    whole = [text for text in texts if text.lstrip("+-").isdigit()]
    # Where points separate thousands, no number of five digits or more is written without one.
    if whole and all(len(text.lstrip("+-")) <= 4 for text in whole):
        raise ValueError(
            f"{where} holds the text {pointed[0]!r} beside {whole[0]!r}. If the point groups "
            "digits, read the file with `thousands='.', decimal=\",\"`. If it is the decimal "
            "mark, convert the column with `pd.to_numeric`."
        )
