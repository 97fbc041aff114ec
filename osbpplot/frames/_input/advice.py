"""Cures for a table that was misread: what to do about an unknown column, or text for numbers."""

import difflib
import re
import warnings
from collections.abc import Hashable
from contextlib import suppress

import numpy as np
import pandas as pd

_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\w{{1,3}}\1\d{{1,4}}(\D|$)|\d{{4}}[-/ ]?Q\d|\d{{4}}[-/]\d\d?$|\d\d?/\d{{4}}$"
    rf"|.*\d\W*(st|nd|rd|th)?\W*({_MONTH})|(.*\W)?({_MONTH})[a-z]*\W+\d",
    re.IGNORECASE,
)
# Pairs of a thousands separator and a decimal mark, the plainest first.
_NOTATIONS = [
    ("", "."),
    (",", "."),
    ("", ","),
    (".", ","),
    *((space, mark) for space in " \xa0\u202f\u2009'’" for mark in ".,"),
]
# Cures are tried on this many of a column's distinct values.
_SAMPLE = 2000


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
    distinct = column.dropna().astype(str).str.strip().unique()
    texts = [text, *filter(None, distinct[:: len(distinct) // _SAMPLE + 1])]
    if advice := _notation_advice(texts):
        return advice
    if _DATE.match(text):
        return _date_advice(texts)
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
    if not _is_marker(text):
        units = {re.sub(r"[-+−\d\s.,]", "", other) for other in texts if not _is_marker(other)}
        if len(units := units - {""}) > 1:
            first, second = sorted(units)[:2]
            return f"The column has both {first!r} and {second!r}: convert its values to one unit."
        return "Remove the unit or symbol first, for example with `.str.replace`."
    markers = [*dict.fromkeys(filter(_is_marker, texts))]
    if all(map(_is_marker, texts)):
        return "A column of categories belongs in `hue`."
    first_row = text == str(column.iloc[0]).strip()
    return f"If it marks a missing value, read the file with `na_values={markers[:5]}`." + (
        " If it is a row of units, use `skiprows=[1]`." if first_row else ""
    )


def _is_marker(text: str) -> bool:
    """Say whether a text could stand for a missing value, as "-" and "#DIV/0!" do."""
    return text.startswith("#") or not re.search(r"\d", text)


def _notation_advice(texts: list[str]) -> str | None:
    """Name the `read_csv` options under which all the texts are numbers, if the first is one."""

    def fits(thousands: str, decimal: str) -> bool:
        mark = re.escape(thousands)
        whole = rf"\d*|\d{{1,3}}({mark}\d{{2,3}})*{mark}\d{{3}}" if mark else r"\d*"
        number = re.compile(rf"[-+−]?({whole})({re.escape(decimal)}\d*)?([eE][-+]?\d+)?")
        return all(number.fullmatch(text) for text in texts if not _is_marker(text))

    found = [] if _is_marker(texts[0]) else [pair for pair in _NOTATIONS if fits(*pair)]
    if not found:
        return None
    # One stray cell would keep the whole column as text, and the same error would come again.
    markers = [*dict.fromkeys(filter(_is_marker, texts))][:5]

    def cure(thousands: str, decimal: str) -> str:
        if any("−" in text for text in texts):  # read_csv knows only the hyphen
            steps = [(thousands, "")] * bool(thousands) + [(",", ".")] * (decimal == ",")
            return f"`column{''.join(f'.str.replace({old!r}, {new!r})' for old, new in steps)}`"
        options = {
            'thousands=","' if thousands == "," else f"thousands={thousands!r}": thousands,
            'decimal=","': decimal == ",",
            'engine="python"': not thousands.isascii(),  # the C engine takes only one byte
            f"na_values={markers}": markers,
        }
        return f"`{', '.join(option for option, needed in options.items() if needed)}`"

    lead = "Convert it with" if "−" in "".join(texts) else "Read the file with"
    if found[:2] == _NOTATIONS[1:3]:
        return (
            f"{lead} {cure(*found[0])} if the comma groups digits, "
            f"or with {cure(*found[1])} if it is the decimal mark."
        )
    return f"{lead} {cure(*found[0])}."


def _date_advice(texts: list[str]) -> str:
    """Name the call of `pd.to_datetime` that reads these dates."""
    starts = [re.match(r"(\d\d?)([-/.])(\d\d?)\2\d", text) for text in texts]
    fields = [(int(start[1]), start[2], int(start[3])) for start in starts if start]
    month_first = any(second > 12 for *_, second in fields)
    day_first = not month_first and any(first > 12 or mark == "." for first, mark, _ in fields)
    known: dict[str, object] = {"dayfirst": True} if day_first else {}
    offsets = {re.sub(r"^.*?:\d\d(:[\d.]+)?", "", text) for text in texts if ":" in text}
    if len({offset for offset in offsets if re.search(r"[-+Z]", offset)}) > 1:
        known["utc"] = True
    for further in ({}, {"format": "mixed"}, {"format": "mixed", "errors": "coerce"}):
        options = known | further
        # pandas warns where it has to guess each date's format anew.
        with warnings.catch_warnings(action="error"), suppress(ValueError, Warning):
            read = pd.to_datetime(pd.Series(texts), **options)
            if all(read.notna() | np.array([*map(_is_marker, texts)])):
                written = "".join(f", {name}={value!r}" for name, value in options.items())
                unsure = fields and not (day_first or month_first)
                return f"Convert dates with `pd.to_datetime(column{written})`" + (
                    ", and add `dayfirst=True` if the day comes first." if unsure else "."
                )
    return "If these are dates, convert them with `pd.to_datetime` and their `format`."
