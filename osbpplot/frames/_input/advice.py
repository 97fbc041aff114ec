"""Cures for a table that was misread: what to do about an unknown column, or text for numbers."""

import difflib
import re
from collections.abc import Hashable
from itertools import filterfalse

import numpy as np
import pandas as pd

_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# The start of a date: three fields, a quarter, a year and month, or a month's name and a number.
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\w{{1,3}}\1\d{{1,4}}(\D|$)|\d{{4}}[-/ ]?Q\d|\d{{4}}[-/]\d\d?$|\d\d?/\d{{4}}$"
    rf"|.*\d\W*(st|nd|rd|th)?\W*({_MONTH})|(.*\W)?({_MONTH})[a-z]*\W+\d",
    re.IGNORECASE,
)
# A date in digits whose year comes last, so that either of its first fields may be the day.
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d+)")
# What follows a time of day: an offset from UTC, or the name of a zone.
_ZONE = re.compile(r"[T ]\d\d?[\d:.]*(?: ?[AP]M)? ?([-+][\d:]+|Z|[A-Z]{3,5})$")
# With every digit as 0: a date in ten characters, such as "0000-00-00", and perhaps a time.
_FULL_LAYOUT = re.compile(r"[-/.0]{10}([ T][0:.]+Z?)?")
_TOTAL = re.compile(r"(grand |sub-?)?(total|sum)s?\b", re.IGNORECASE)
# Pairs of a thousands separator and a decimal mark, the plainest first.
_NOTATIONS = [
    ("", "."),
    (",", "."),
    ("", ","),
    (".", ","),
    *((space, mark) for space in " \xa0\u202f\u2009'’" for mark in ".,"),
]
# Cures are tried on this many of a column's distinct values, so that the error comes quickly.
_SAMPLE = 2000
# A message lists at most this many texts that stand for a missing value.
_MOST_MARKERS = 5


def column_advice(name: Hashable, known: list[Hashable]) -> str:
    """Suggest the columns that were probably meant, or why the file was misread."""

    def plain(text: Hashable) -> str:
        return "".join(filter(str.isalnum, str(text))).casefold()

    for column in known:
        for separator in ";\t,|":
            if isinstance(column, str) and separator in column and str(name) in column:
                return (
                    f"It is part of the column {column[:60]!r}: "
                    f"read the file with `sep={separator!r}`."
                )
    by_plain = {plain(column): column for column in known}
    close = difflib.get_close_matches(plain(name), by_plain, n=3)
    if close:
        return f"Did you mean {' or '.join(repr(by_plain[match]) for match in close)}?"
    listed = ", ".join(map(repr, known[:12])) + (", ..." if len(known) > 12 else "")
    if len(known) == 1 or any(str(column).startswith("Unnamed: ") for column in known[1:]):
        return f"The columns are {listed}. If the header is not the first line, use `skiprows`."
    return f"The columns are {listed}." if known else "It has no columns."


def number_advice(value: object, column: pd.Series) -> str:
    """Say how to make numbers of a column that holds `value`, which is not one."""
    if isinstance(value, list | tuple | set | np.ndarray):
        return "Give each item a row of its own with the table's `.explode`."
    text = str(value).strip()
    if text == str(column.name):
        return "The header is repeated among the rows; drop that row."
    if _TOTAL.match(text):
        return "Drop the row of totals."
    distinct = [*filter(None, column.dropna().astype(str).str.strip().unique())]
    # A sample would miss a single stray cell, such as "Total" in the last row.
    markers = [*filter(_is_marker, distinct)][:_MOST_MARKERS]
    with_digits = [*filterfalse(_is_marker, distinct)]
    if _is_marker(text):
        if not with_digits:
            return "A column of categories belongs in `hue`."
        advice = f"If it marks a missing value, read the file with `na_values={markers}`."
        if text == str(column.iloc[0]).strip():
            advice += " If it is a row of units, use `skiprows=[1]`."
        return advice
    sample = [text, *_sample(with_digits)]
    if advice := _notation_advice(sample, markers):
        return advice
    if _DATE.match(text):
        return _date_advice(with_digits, markers)
    if re.match(r"(-?\d+ days? \+?)?\d+:\d\d|\d+ days?$", text):
        as_text = "column" if isinstance(value, str) else "column.astype(str)"
        return (
            f"Convert durations with `pd.to_timedelta({as_text})`, and times of day with "
            f'`pd.to_datetime({as_text}, format="mixed")`.'
        )
    if re.fullmatch(r"\(.*\d\)|[\d.,]+-", text):
        return (
            "If it is negative, put the sign in front: "
            r'`column.str.replace(r"^\(?(.*)[-)]$", r"-\1", regex=True)`.'
        )
    units = sorted({re.sub(r"[-+−\d\s.,]", "", other) for other in sample} - {""})
    if len(units) > 1:
        return f"The column has both {units[0]!r} and {units[1]!r}: convert its values to one unit."
    return "Remove the unit or symbol first, for example with `.str.replace`."


def _sample(texts: list[str]) -> list[str]:
    return texts[:: len(texts) // _SAMPLE + 1]


def _is_marker(text: str) -> bool:
    """Say whether a text stands in place of a value, as "-", "#DIV/0!" and "Total 2024" do."""
    return text.startswith("#") or not re.search(r"\d", text) or bool(_TOTAL.match(text))


def _notation_advice(texts: list[str], markers: list[str]) -> str:
    """Name the `read_csv` options under which all the texts are numbers; "" if there are none."""

    def fits(thousands: str, decimal: str) -> bool:
        mark = re.escape(thousands)
        # Groups of two digits are Indian: 1,00,000.
        whole = rf"\d*|\d{{1,3}}({mark}\d{{2,3}})*{mark}\d{{3}}" if mark else r"\d*"
        number = re.compile(rf"[-+−]?({whole})({re.escape(decimal)}\d*)?([eE][-+]?\d+)?")
        return all(map(number.fullmatch, texts))

    found = [pair for pair in _NOTATIONS if fits(*pair)]
    if not found:
        return ""

    has_minus_sign = "−" in "".join(texts)  # read_csv knows only the hyphen

    def cure(thousands: str, decimal: str) -> str:
        if has_minus_sign:
            ungroup = f".str.replace({thousands!r}, '')" if thousands else ""
            to_point = ".str.replace(',', '.')" if decimal == "," else ""
            return f"`column{ungroup}{to_point}`"
        options = {
            'thousands=","' if thousands == "," else f"thousands={thousands!r}": thousands,
            'decimal=","': decimal == ",",
            'engine="python"': not thousands.isascii(),  # the C engine takes only one byte
            f"na_values={markers}": markers,  # one of them would keep the whole column as text
        }
        return f"`{', '.join(option for option, needed in options.items() if needed)}`"

    lead = "Convert it with" if has_minus_sign else "Read the file with"
    if found[:2] == [(",", "."), ("", ",")]:  # "1,050" can be read in both ways
        return (
            f"{lead} {cure(*found[0])} if the comma groups digits, "
            f"or with {cure(*found[1])} if it is the decimal mark."
        )
    return f"{lead} {cure(*found[0])}."


def _date_advice(dates: list[str], markers: list[str]) -> str:
    """Name the call of `pd.to_datetime` that reads all these dates with the right day and month."""
    # Every date counts here, since a single one may show which field is the day.
    year_last = [*filter(None, map(_YEAR_LAST.match, dates))]
    day_first = next((date.string for date in year_last if int(date[1]) > 12), None)
    month_first = next((date.string for date in year_last if int(date[3]) > 12), None)
    if day_first and month_first:
        return (
            f"The dates {day_first!r} and {month_first!r} have day and month in different orders, "
            "so others may be either way round. Give all of them one order first."
        )
    sample = _sample(dates)
    zones = {zone and zone[1] for zone in map(_ZONE.search, sample)}
    if len(zones) > 1 and None in zones:
        return "Only some of these times have a time zone. Give each of them its zone first."
    if obstacle := _date_obstacle(sample, zones):
        return obstacle

    # pandas infers one format from the first date, which is safe only if all are written alike.
    layouts = {re.sub(r"\d", "0", date) for date in sample}
    alike = len(layouts) == 1 and _FULL_LAYOUT.fullmatch(layouts.pop())
    options = "" if alike and not markers else ", format='mixed'"
    options += ", utc=True" if len(zones) > 1 else ""
    options += ", errors='coerce'" if markers else ""
    as_written = f"`pd.to_datetime(column{options})`"
    with_day_first = f"`pd.to_datetime(column{options}, dayfirst=True)`"
    if_day_first = "and add `dayfirst=True`"
    if len(year_last) < len(dates):
        # `dayfirst=True` would also read 2024-03-04 as 3 April, so reorder only the other dates.
        reordered = r"column.str.replace(r'^\s*(\d\d?)\W(\d\d?)\W', r'\2/\1/', regex=True)"
        with_day_first = f"`pd.to_datetime({reordered}{options})`"
        if_day_first = f"or with {with_day_first}"

    if month_first or not year_last:
        advice = f"Convert dates with {as_written}."
    elif day_first or year_last[0][2] == ".":  # no country writes month.day.year
        advice = f"Convert dates with {with_day_first}."
    else:
        advice = f"Convert dates with {as_written}, {if_day_first} if the day comes first."
    if year_last and len(year_last[0][4]) <= 2:
        advice += " This takes the last field for the year; if it is not, give their `format`."
    if markers:
        advice += f" It also holds {' and '.join(map(repr, markers))}, which this makes missing."
    return advice


def _date_obstacle(dates: list[str], zones: set[str | None]) -> str | None:
    """Say what keeps `pd.to_datetime` from reading these dates, if anything does.

    pandas warns of quarters and of names of zones, so those are never tried.
    """
    if re.match(r"\d{4}[-/ ]?Q", dates[0], re.IGNORECASE):
        plain = r"column.str.replace(r'\W', '', regex=True)"
        return f"Convert quarters with `pd.PeriodIndex({plain}, freq='Q')`."
    if names := sorted(filter(str.isalpha, {*filter(None, zones)} - {"Z", "UTC", "GMT"})):
        return f"Replace the zone {names[0]!r} by its offset from UTC, such as '+01:00', first."
    read = pd.to_datetime(pd.Series(dates), format="mixed", utc=True, errors="coerce")
    # pandas gives a date without a year, such as "Mar-24", the year 1.
    if unread := [date for date, year in zip(dates, read.dt.year, strict=True) if not year > 1]:
        return (
            f"pandas cannot read {unread[0]!r} as a date. Correct it, or convert the dates with "
            "`pd.to_datetime` and their `format`."
        )
    return None
