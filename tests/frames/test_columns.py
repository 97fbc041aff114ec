"""Untidy columns: read rightly, or refused with the cure."""

import datetime as dt
import io
import re

import numpy as np
import pandas as pd
import pytest

import osbpplot as op
from tests.support import bare_axes, drawings

Y = [0, 5, 1, 7]


def x_read_from(values):
    return op.fit(x=values, y=Y)[None].points[:, 0].tolist()


@pytest.mark.parametrize(
    "values",
    [
        ["1", "  ", "−2", "3e0"],
        [1, None, -2.0, "3"],
        pd.array([1, pd.NA, -2, 3], dtype="Int8"),
        pd.array(["1", None, "-2", "3"], dtype="string"),
        np.ma.array([1, 99, -2, 3], mask=[0, 1, 0, 0]),
        np.array([1, np.nan, -2, 3], dtype=">f4"),
        np.array([[1], [np.nan], [-2], [3]]),
    ],
)
def test_missing_values_in_every_guise(values):
    assert x_read_from(values) == [1, -2, 3]


DAYS = pd.Series(pd.to_datetime(["1970-01-02", None, "1970-01-05", "1970-01-03"]))


@pytest.mark.parametrize(
    "values",
    [
        DAYS,
        DAYS.astype("datetime64[s]"),
        DAYS.dt.tz_localize("UTC").dt.tz_convert("America/Lima"),
        DAYS.dt.date,
        DAYS.dt.to_period("D"),
        DAYS.astype("timestamp[us][pyarrow]"),
        DAYS.astype("category"),
        [dt.datetime(1970, 1, 2), None, dt.datetime(1970, 1, 5), dt.datetime(1970, 1, 3)],
    ],
)
def test_dates_become_date_numbers(values):
    assert x_read_from(values) == [1, 4, 2]


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("3,5", 'decimal=","'),
        ("1,234", 'thousands=","'),
        ("1.234,5", "thousands='.', decimal=\",\""),
        ("1 234", "thousands=' '"),
        ("12 kg", "Remove the unit"),
        ("5%", "Remove the unit"),
        ("1_2", "not a number"),
        ("2024-01-31", "pd.to_datetime"),
        ("-", "na_values=['-']"),
        ("#DIV/0!", "na_values=['#DIV/0!']"),
        ("mass", "header is repeated"),
    ],
)
def test_text_that_is_no_number_gets_its_cure(text, cure):
    with pytest.raises(ValueError, match=f"Column 'mass'.*position 2.*{re.escape(cure)}"):
        op.fit({"mass": ["1", "2", text, "4"], "y": Y}, x="mass", y="y")


@pytest.mark.parametrize(
    ("csv", "advice"),
    [
        ("mass;size\n1;2", "sep=';'"),
        ("mass\tsize\n1\t2", r"sep='\t'"),
        ("Mass ,size\n1,2", "Did you mean 'Mass '"),
        ("p,q\n1,2", "The columns are 'p', 'q'"),
    ],
)
def test_unknown_column_gets_advice(csv, advice):
    with pytest.raises(ValueError, match=re.escape(advice)):
        op.fit(pd.read_csv(io.StringIO(csv)), x="mass", y="size")


@pytest.mark.parametrize(
    ("args", "named", "message"),
    [
        ((), {"x": "a", "y": "b"}, "no `data`"),
        ((Y, Y), {"x": Y}, "both by position and by name"),
        ((Y, Y, Y, Y), {}, "At most 3"),
        ((np.ones((4, 3)),), {}, "must have 2 columns, not 3"),
        ((), {"data": "file.csv", "x": "a", "y": "b"}, "Read a file with pandas"),
        ((pd.DataFrame(np.eye(3), columns=list("aab")), "a", "b"), {}, "names 2 columns"),
        ((pd.Series(Y), pd.Series(Y, index=list("abcd"))), {}, "index of `y` does not match"),
        ((pd.Series(Y[:3]), pd.Series(Y)), {}, "`y` has 4 values, but `x` has 3"),
        ((Y, Y), {"hue": [[1], [2], [3], [4]]}, "one label for each row"),
        ((Y, Y), {"hue": Y, "hue_order": "ab"}, "`hue_order` must be a list"),
        ((Y, np.array(Y) * 1j), {}, "complex"),
        ((DAYS, Y), {"log_scale": True}, "dates"),
    ],
)
def test_bad_calls(args, named, message):
    with pytest.raises(ValueError, match=message):
        op.fit(*args, **named)


@pytest.mark.parametrize("as_index", [True, False])
@pytest.mark.parametrize("sort", [True, False])
def test_groupby_with_two_keys_unused_categories_and_missing_keys(rng, as_index, sort):
    frame = pd.DataFrame(rng.normal(size=(25, 2)), columns=["x", "y"])
    frame["k"] = pd.Categorical([*"b" * 10, *"a" * 14, None], categories=["z", "a", "b"])
    frame["j"] = [1] * 4 + [2] * 21
    grouped = frame.groupby(["k", "j"], observed=False, as_index=as_index, sort=sort)
    fits = op.fit(grouped, x="x", y="y")
    assert {key: r.n for key, r in fits.items()} == {("b", 1): 4, ("b", 2): 6, ("a", 2): 14}
    assert (fits.dropped, fits.to_frame().index.name) == (1, "k, j")


@pytest.mark.parametrize("twin", ["é a ", "é\xa0a", "é  a", "e\u0301 a", "é \uff41", "é a\u200b"])
def test_levels_that_look_alike_are_pointed_out(rng, twin):
    with pytest.warns(op.DataWarning, match="look alike"):
        fits = op.fit(rng.normal(size=(10, 2)), hue=["é a", twin] * 5)
    assert list(fits) == ["é a", twin]


def test_levels_may_differ_in_case(rng):
    assert list(op.fit(rng.normal(size=(10, 2)), hue=["Aa", "aa"] * 5)) == ["Aa", "aa"]


def test_full_width_numbers_are_read():
    x = ["\uff13\uff0e\uff15", "\uff0d\uff11", "2"]
    assert op.fit(x=x, y=[0, 1, 5], kind="hull")[None].points[:, 0].tolist() == [3.5, -1, 2]


@pytest.mark.parametrize(
    ("text", "cure"),
    [("Report,,\na,b,c\n1,2,3", "`skiprows`"), ("a,b\nmm,kg\n1,2", r"`skiprows=\[1\]`")],
)
def test_rows_around_the_header_are_recognized(text, cure):
    with pytest.raises(ValueError, match=cure):
        op.fit(pd.read_csv(io.StringIO(text)), x="a", y="b")


def test_an_empty_column_is_named():
    with pytest.warns(op.DataWarning, match="every row, since `y` is missing"):
        fits = op.fit(x=[1, 2, 3], y=[None] * 3)
    assert (fits.dropped, fits.to_frame()["area"].tolist()) == (3, [])


def test_none_in_place_of_a_table_is_no_data():
    with pytest.raises(ValueError, match="there is no `data`"):
        op.fit(None, x="a", y="b")


def test_an_order_that_is_misspelled_is_pointed_out(rng):
    with pytest.warns(op.DataWarning, match="it has '1', and the data has 1"):
        fits = op.fit(rng.normal(size=(10, 2)), hue=[1, 2] * 5, hue_order=["1", "2"])
    assert len(fits) == len(op.fit(rng.normal(size=(10, 2)), hue=[1, 2] * 5, hue_order=[3])) == 0


@pytest.mark.parametrize("blank", ["", "   "])
def test_a_blank_level_is_shown_by_a_word_and_keeps_its_key(blank, rng):
    points, hue = rng.normal(size=(40, 2)), ["yes", blank] * 20
    legend = op.ellipseplot(points, hue=hue).get_legend()
    assert [text.get_text() for text in legend.texts] == ["yes", "(blank)"]
    fits = op.fit(points, hue=hue, kind="ellipse")
    tagged = op.shapeplot(fits, tag=True, ax=bare_axes())
    assert [shape.parts["tag"].get_text() for shape in drawings(tagged)] == ["yes", "(blank)"]
    assert "(blank) (n = 20)" in fits.caption()
    assert list(fits) == fits.to_vertices()["hue"].unique().tolist() == ["yes", blank]


@pytest.mark.parametrize(
    ("kind", "theirs", "ours", "value"),
    [
        ("bag", "whis", "factor", 2),
        ("hdr", "levels", "coverage", 0.8),
        ("bag", "log", "log_scale", True),
    ],
)
def test_fit_gives_our_name_for_a_keyword_of_seaborn(kind, theirs, ours, value, rng):
    points = rng.normal(10, size=(60, 2))
    with pytest.raises(ValueError, match=f"`{theirs}` is not an option.*Did you mean `{ours}`"):
        op.fit(points, kind=kind, **{theirs: value})
    cured = op.fit(points, kind=kind, **{ours: value})
    assert cured[None].area != op.fit(points, kind=kind)[None].area


@pytest.mark.parametrize("index", [[3, 1, 0, 2], [10, 11, 12, 13], [7] * 4])
def test_an_array_beside_a_table_is_summarized_by_position(index):
    table = pd.DataFrame({"g": list("aabb")}, index)
    fits = op.fit(table, x="g", y=np.array([0, 2, 10, 30]), kind="summary")
    assert fits.to_frame()["mean"].to_dict() == {"a": 1, "b": 20}


def test_dates_as_categories_are_sorted_on_a_grid_too():
    days = ["2024-03-01", "2024-01-01", "2024-02-01"]
    table = {"day": pd.to_datetime(days * 4), "y": range(12), "side": [0] * 12}
    grid = op.facetplot(table, x="day", y="y", col="side", kind="summary")
    assert [label.get_text() for label in grid.ax.get_xticklabels()] == sorted(days)
