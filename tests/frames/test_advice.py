"""The cure that an error names is taken from its text and followed."""

import datetime as dt
import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.dates import date2num

import osbpplot as op

Y = [0, 5, 1, 7]


def cures(table):
    """Return the code that the error quotes after its first sentence."""
    with pytest.raises(ValueError, match="Column 'v'") as error:
        op.fit(table, x="v", y="y")
    return re.findall(r"`(.+?)`", str(error.value))[1:]


def read(cells, options=""):
    text = "v;y\n" + "".join(f"{cell};{y}\n" for cell, y in zip(cells, Y, strict=True))
    return pd.read_csv(io.StringIO(text), sep=";", **eval(f"dict({options})"))


def values(column):
    return op.fit(x=column, y=Y, kind="hull")[None].points[:, 0].tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["950", "1,050", "980", "2,000"], [950, 1050, 980, 2000]),
        (["1,250.5", "980.25", "1", "2"], [1250.5, 980.25, 1, 2]),
        (["1,050", "12,5", "1", "2"], [1.05, 12.5, 1, 2]),
        (["1,00,000", "12", "1", "2"], [100_000, 12, 1, 2]),
        (["1.234.567", "12", "1.050", "2"], [1_234_567, 12, 1050, 2]),
        (["12,5", "1.234,5", "1", "2"], [12.5, 1234.5, 1, 2]),
        (["1 050", "12,5", "1", "2"], [1050, 12.5, 1, 2]),
        (["1\xa0050", "950", "1", "2"], [1050, 950, 1, 2]),
        (["1,5", "1\u202f050,5", "1", "2"], [1.5, 1050.5, 1, 2]),
        (["1’050.5", "950", "1", "2"], [1050.5, 950, 1, 2]),
        (["1'050.5", "950", "1", "2"], [1050.5, 950, 1, 2]),
        (["3,5", "-", "1", "2"], [3.5, 1, 2]),
        (["3.5", "n.d.", "1", "2"], [3.5, 1, 2]),
    ],
)
def test_options_for_reading_the_file(cells, expected):
    assert values(read(cells, cures(read(cells))[0]).v) == expected


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_points_that_may_group_digits(dtype):
    cells = ["950", "1.050", "980", "1.125"]
    table = read(cells, "decimal=','").astype({"v": dtype})
    as_thousands, as_decimals = cures(table)
    assert values(read(cells, as_thousands).v) == [950, 1050, 980, 1125]
    assert values(eval(as_decimals)(table.v)) == [950, 1.05, 980, 1.125]


@pytest.mark.parametrize(
    "cells",
    [["950", "1.050", "2.5", "1"], ["950", "0.050", "1.125", "1"], ["1.050", "2.125"] * 2],
)
def test_points_that_are_decimal_marks(cells):
    assert values(cells) == list(map(float, cells))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["(1.25)", "2", "3.5-", "-4"], [-1.25, 2, -3.5, -4]),
        (["−1,25", "2", "1.000,5", "4"], [-1.25, 2, 1000.5, 4]),
    ],
)
def test_signs_are_kept(cells, expected):
    table = read(cells)
    assert values(eval(cures(table)[0], {"column": table.v})) == expected


DAYS = pd.to_datetime(["2023-05-03", "2023-01-04", "2023-02-19", "2023-12-01"])


@pytest.mark.parametrize(
    "cells",
    [
        *(
            DAYS.strftime(form).tolist()
            for form in (
                *("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%y"),
                *("%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%a, %d %b %Y", "%d/%m/%Y %H:%M"),
                "%Y-%m-%dT%H:%M:%SZ",
            )
        ),
        ["2023-05-03", "2023-01-04 00:00", "2023-02-19T00:00:00", "2023-12-01"],
        ["2023-05-03T02:00+02:00", "2023-01-04T01:00+01:00", "2023-02-19T00:00Z", "2023-12-01T00Z"],
        ["3rd May 2023", "4th Jan 2023", "19th Feb 2023", "1st Dec 2023"],
    ],
    ids=lambda cells: cells[0],
)
def test_dates_as_text(cells):
    table = read(cells)
    converted = eval(cures(table)[0], {"pd": pd, "column": table.v})
    assert values(converted) == values(DAYS)


def test_dates_that_could_be_either_way_round():
    table = read(["03/05/2023", "04/01/2023", "09/02/2023", "01/12/2023"])
    assert cures(table) == ["pd.to_datetime(column)", "dayfirst=True"]


@pytest.mark.parametrize("day_first", [True, False])
@pytest.mark.parametrize("form", ["%d/%m/%Y", "%d-%m-%y", "%d/%m/%Y %I:%M %p"])
@pytest.mark.parametrize("other", ["%Y-%m-%d", "%Y/%m/%d %I:%M %p", "%d %b %Y"])
@pytest.mark.parametrize("telling", [True, False])
def test_dates_in_two_forms_keep_day_and_month(day_first, form, other, telling):
    days = pd.to_datetime(["2024-03-04", "2024-02-05", "2024-07-06", "2024-01-09"])
    days = days[:3].append(pd.to_datetime(["2024-01-31"])) if telling else days
    form = form if day_first else form.replace("%d", "%_").replace("%m", "%d").replace("%_", "%m")
    table = read([day.strftime(form if i % 2 else other) for i, day in enumerate(days)])
    calls = [cure for cure in cures(table) if cure.startswith("pd.")]
    # Where no date tells the order, there is a call for each, the one for the day first last.
    assert len(calls) == (1 if telling else 2)
    converted = eval(calls[-1 if day_first else 0], {"pd": pd, "column": table.v})
    assert converted.tolist() == days.tolist()


def test_one_date_among_many_tells_the_order_and_a_total_is_found():
    times = pd.date_range("2024-03-01", periods=5000, freq="min").insert(1, "2024-03-31")
    column = pd.Series([*times.strftime("%d/%m/%Y %H:%M"), "Total"])
    table = pd.DataFrame({"v": column, "y": 1})
    with pytest.raises(ValueError, match="also holds 'Total'"):
        op.fit(table, x="v", y="y")
    converted = eval(cures(table)[0], {"pd": pd, "column": column})
    assert converted.tolist() == [*times, pd.NaT]


def test_quarters():
    table = read(["2023Q1", "2023-Q3", "2024 Q2", "2022Q4"])
    converted = eval(cures(table)[0], {"pd": pd, "column": table.v})
    assert values(converted) == values(pd.to_datetime(["2023-01", "2023-07", "2024-04", "2022-10"]))


@pytest.mark.parametrize(
    ("cells", "blamed"),
    [
        (["31/01/2024", "01/31/2024"], "different orders"),
        (["2024-01-03", "2024-02-31"], "cannot read '2024-02-31'"),
        (["Mar-24", "Apr-24"], "cannot read 'Mar-24'"),
        (["2024-01-03 10:00 EST", "2024-07-03 10:00 EDT"], "zone 'EDT'"),
        (["2024-01-03 10:00+01:00", "2024-07-03 10:00"], "Only some"),
        (["1.5", "Total"], "row of totals"),
        (["1.5", "Grand total 2024"], "row of totals"),
    ],
)
def test_no_call_is_named_where_none_is_safe(cells, blamed):
    with pytest.raises(ValueError, match=blamed) as error:
        values(cells * 2)
    assert "(column" not in str(error.value)


@pytest.mark.parametrize(
    ("cells", "cure", "mended", "expected"),
    [
        (["31/01/2024", "02/01/2024", "01/30/2024"], "one order", "30/01/2024", "2024-01-30"),
        (["2024-01-03", "2024-01-04", "2024-02-31"], "Correct it", "2024-02-29", "2024-02-29"),
        (
            ["2024-01-03 10:00Z", "2024-01-04 10:00Z", "2024-01-05 10:00 EST"],
            "by its offset",
            "2024-01-05 10:00-05:00",
            "2024-01-05 15:00",
        ),
        (
            ["2024-01-03 10:00Z", "2024-01-04 10:00Z", "2024-01-05 10:00"],
            "its zone first",
            "2024-01-05 10:00+01:00",
            "2024-01-05 09:00",
        ),
    ],
)
def test_a_mended_date_gets_a_call_that_reads_it(cells, cure, mended, expected):
    with pytest.raises(ValueError, match=cure):
        values([cells[0], *cells])
    table = read([cells[0], *cells[:-1], mended])
    converted = eval(cures(table)[0], {"pd": pd, "column": table.v})
    assert values(converted)[-1] == date2num(np.datetime64(expected))


@pytest.mark.parametrize(
    ("cells", "form", "first"),
    [
        (["Mar-24", "Apr-24", "May-24", "Dec-24"], "%b-%y", "2024-03-01"),
        (["24/03/05", "24/04/01", "24/05/02", "24/12/09"], "%y/%m/%d", "2024-03-05"),
    ],
)
def test_dates_that_need_their_format(cells, form, first):
    with pytest.raises(ValueError, match="their `format`"):
        values(cells)
    assert values(pd.to_datetime(cells, format=form))[0] == date2num(np.datetime64(first))


@pytest.mark.parametrize("convert", [str, dt.time.fromisoformat])
def test_times_of_day(convert):
    column = pd.Series(["01:00:00", "00:30:00", "02:00:10", "00:00:05"]).map(convert)
    durations, times = (
        eval(cure, {"pd": pd, "column": column}) for cure in cures({"v": column, "y": Y})
    )
    assert values(durations) == [3600, 1800, 7210, 5]
    np.testing.assert_allclose(np.diff(values(times)) * 86_400, [-1800, 5410, -7205], atol=1e-3)


def test_units_that_differ_are_not_just_to_be_removed():
    with pytest.raises(ValueError, match="both 'g' and 'kg'"):
        values(["1.2 kg", "300 g", "2 kg", "1 kg"])
    in_one_unit = pd.Series(["1.2 kg", "0.3 kg", "2 kg", "1 kg"])
    with pytest.raises(ValueError, match="Remove the unit"):
        values(in_one_unit)
    assert values(in_one_unit.str.replace("kg", "")) == [1.2, 0.3, 2, 1]


def test_times_with_and_without_a_zone_do_not_mix():
    with pytest.raises(ValueError, match="mixes times"):
        values([DAYS[0].tz_localize("CET"), *DAYS[1:]])


@pytest.mark.parametrize("cells", [["3,5", "4,5", "1", "2"], ["950", "1.050", "980", "1"]])
def test_a_horizontal_summary_blames_the_values_and_not_the_categories(cells):
    with pytest.raises(ValueError, match=r"Column 'v'.*decimal"):
        op.fit({"v": cells, "g": list("aabb")}, x="v", y="g", kind="summary")


def test_an_empty_grouping_column_is_named():
    with pytest.warns(op.DataWarning, match="since `hue` is missing"):
        op.fit(x=Y, y=Y, hue=[None] * 4)
