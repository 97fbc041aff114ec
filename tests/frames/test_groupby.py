"""Every form of pandas groupby gives the groups that pandas itself gives."""

import pickle

import numpy as np
import pandas as pd
import pytest

import osbpplot as op

XY = {"x": "x", "y": "y", "kind": "ellipse"}


def monthly():
    return pd.Grouper(key="t", freq="MS")


@pytest.fixture
def rows(rng):
    """Shuffled rows with a repeating index, a month without rows, and missing keys."""
    frame = pd.DataFrame(rng.normal(size=(240, 2)), rng.integers(0, 50, 240), ["x", "y"])
    months = pd.to_datetime(rng.choice(["2020-05-01", "2020-01-01", "2020-02-01"], 240))
    return frame.assign(
        t=months + pd.to_timedelta(rng.integers(0, 27, 240), "D"),
        g=np.resize(["b", None, "a"], 240),
        k=np.resize([2, 1], 240),
        f=np.resize([3.5, np.nan, 1.5, 2.5, 0.5], 240),
    )


FORMS = {
    "month": lambda d: d.groupby(monthly()),
    "month in a list": lambda d: d.groupby([monthly()]),
    "month and key": lambda d: d.groupby([monthly(), "k"]),
    "month of the index": lambda d: d.set_index("t").groupby(pd.Grouper(freq="MS")),
    "month, selected": lambda d: d.groupby(monthly())[["x", "y"]],
    "month, unsorted": lambda d: d.groupby(monthly(), sort=False),
    "sorting Grouper": lambda d: d.groupby(pd.Grouper(key="k", sort=True)),
    "resampler": lambda d: d.resample("MS", on="t"),
    "resampler of the index": lambda d: d.set_index("t").resample("MS"),
    "resampler, selected": lambda d: d.resample("MS", on="t")[["x", "y"]],
    "level": lambda d: d.set_index(["k", "g"]).groupby(level=0),
    "function": lambda d: d.groupby(lambda label: label % 2),
    "array": lambda d: d.groupby(d.k.to_numpy() * 10),
    "bins": lambda d: d.groupby(pd.cut(d.x, [-9, -8, 0, 9]), observed=False),
    "unsorted": lambda d: d.groupby("f", sort=False),
    "not as index": lambda d: d.groupby("k", as_index=False),
    "missing kept": lambda d: d.groupby("f", dropna=False),
    "missing kept, unsorted": lambda d: d.groupby(["g", "k"], dropna=False, sort=False),
    "missing category kept": lambda d: d.astype({"g": "category"}).groupby(
        "g", dropna=False, observed=True
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_groups_are_those_of_pandas_and_rows_keep_their_order(rows, form):
    means = FORMS[form](rows).mean(numeric_only=True).dropna(subset="x")
    means = (means.set_index("k") if form == "not as index" else means)["x"]
    by_name = op.fit(FORMS[form](rows), **XY)
    by_position = op.fit(FORMS[form](rows), **XY | {"x": rows.x.to_numpy()})
    for fits in (by_name, by_position):
        assert list(map(str, fits)) == list(map(str, means.index.tolist()))
        np.testing.assert_allclose(fits.to_frame().center_x, means)
        flagged = np.concatenate([fit.points[fit.outliers, 0] for fit in fits.values()])
        assert sorted(rows.x.to_numpy()[fits.outliers]) == sorted(flagged)
    assert by_name.contains(FORMS[form](rows)).sum() == sum(
        fit.n - fit.outliers.sum() for fit in by_name.values()
    )


def test_a_grouper_that_has_since_sorted_another_table(rows):
    grouper = pd.Grouper(key="k", sort=True)
    grouped, _ = rows.groupby(grouper), rows[:99].groupby(grouper)
    with pytest.raises(ValueError, match="Make it a column"):
        op.fit(grouped, x=rows.x.to_numpy(), y="y")
    assert len(op.fit(grouped, **XY)) == 2


def test_a_selection_gives_the_coordinates_in_its_order(rows):
    fits = op.fit(rows.groupby("k")[["y", "x"]], kind="ellipse")
    assert fits[1].center == pytest.approx(rows[rows.k == 1][["y", "x"]].mean().tolist())
    assert op.fit(rows[["y", "k", "x"]].groupby("k"), kind="ellipse")[1].center == fits[1].center


@pytest.mark.parametrize("select", ["x", ["x"]])
def test_one_selected_column_is_summarized(rows, select):
    fits = op.fit(rows.groupby("k")[select], kind="summary")
    assert fits.to_frame()["median"].to_dict() == rows.groupby("k").x.median().to_dict()
    assert fits.contains(rows).tolist() == (~fits.outliers).tolist()
    with pytest.raises(ValueError, match=r"groupby\(...\)\[\[x, y\]\]"):
        op.fit(rows.groupby("k")[select])


@pytest.mark.parametrize("keys", ["g", "f", ["g", "k"], ["k", "f"]])
@pytest.mark.parametrize("dropna", [True, False])
def test_new_rows_are_tested_against_their_own_group(rows, keys, dropna):
    fits = pickle.loads(pickle.dumps(op.fit(rows.groupby(keys, dropna=dropna), **XY)))
    keyed = rows[np.atleast_1d(keys)].notna().all(axis=1).to_numpy() | (not dropna)
    assert fits.contains(rows).tolist() == (keyed & ~fits.outliers.to_numpy()).tolist()


def test_computed_keys_are_not_looked_for_in_new_rows(rows):
    assert op.fit(rows.groupby(monthly()), **XY).contains(rows).shape == (240, 3)


def test_the_group_of_missing_keys_is_found_by_any_missing_value(rows):
    fits = op.fit(rows.groupby("g", dropna=False), **XY)
    assert (fits[np.nan].n, fits[float("nan")].n, fits.dropped) == (80, 80, 0)


def test_a_grouped_resampler_is_told_what_to_pass(rows):
    with pytest.raises(ValueError, match=r"groupby\(\[key, pd.Grouper"):
        op.fit(rows.set_index("t").groupby("k").resample("MS"), **XY)
