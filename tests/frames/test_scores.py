"""`Fits.score`, for fitted and new rows."""

import pickle

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import osbpplot as op
from tests.contract.conftest import PLOTS

COLUMNS = {"x": "a", "y": "b", "hue": "g"}
PLANES = {"plain": {}, "log": {"log_scale": True}, "geographic": {"geographic": True}}


def table(rng, n=60):
    a, b = 20 * np.exp(0.2 * rng.normal(size=(2, n)))
    columns = {"a": a, "b": b, "t": rng.normal(size=n), "g": np.resize(["p", "q"], n)}
    return pd.DataFrame(columns, index=rng.permutation(n) + 100)


def blobs(points):
    """A user's method, whose outline has dents and pieces."""
    outer = shapely.MultiPoint(points).buffer(0.3 * points.std(axis=0).min(), quad_segs=2)
    flags = np.zeros(len(points), bool)
    center = points.mean(axis=0)
    return op.stats.Result(points=points, center=center, inner=None, outer=outer, outliers=flags)


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@settings(max_examples=3)
@given(seed=st.integers(0, 2**32), calibrate=st.sampled_from([None, 0.8]))
@pytest.mark.parametrize("kind", [*PLOTS.values(), "ostbp", blobs])
def test_scores_agree_with_contains_in_any_plane_and_row_order(kind, seed, calibrate):
    rng = np.random.default_rng(seed)
    old, new = table(rng, 14), table(rng, 100)
    for plane, options in PLANES.items():
        options = options | {"kind": kind, "x": "a", "y": "b"}
        options |= {"calibrate": calibrate if seed % 3 == list(PLANES).index(plane) else None}
        options |= {"t": "t"} if kind == "ostbp" else {}
        fits, shuffled = op.fit(old, **options), op.fit(old.sort_index(), **options)
        scores = fits.score(new)
        assert (scores <= 1).equals(fits.contains(new))
        assert (fits.score() > 1).equals(fits.outliers)
        assert shuffled.score(new).to_numpy() == pytest.approx(scores.to_numpy(), rel=1e-6)


def test_each_row_is_scored_by_its_own_group(rng):
    old, new = table(rng), table(rng)
    fits = op.fit(old, **COLUMNS)
    scores, by_group = fits.score(new), fits.score(new[["a", "b"]])
    assert scores.name == "score"
    assert scores.index.equals(new.index)
    assert by_group.columns.equals(fits.to_frame().index)
    for key, rows in new.groupby("g"):
        expected = fits[key].score(rows[["a", "b"]])
        assert scores[rows.index].tolist() == by_group.loc[rows.index, key].tolist() == [*expected]
    pd.testing.assert_series_equal(fits.score(), fits.score(old))


def test_rows_that_cannot_be_judged_have_no_score(rng):
    old = table(rng)
    old.iloc[0, 0], old.iloc[1, 3], old.iloc[2, 3] = np.nan, None, "r"
    fits = op.fit(old, **COLUMNS, hue_order=["p", "q"], log_scale=True)
    unjudged = [True] * 3 + [False] * 57
    assert fits.score().isna().tolist() == fits.score(old).isna().tolist() == unjudged
    assert fits.score(old.assign(a=-1.0)).isna().all()
    assert fits.score(old.iloc[:0]).dtype == float


def test_times_count_in_the_score_of_a_space_time_box(rng):
    old = table(rng).assign(t=pd.date_range("2021-03-01", periods=60, tz="Asia/Tokyo"))
    fits = op.fit(old, x="a", y="b", t="t", kind="ostbp")
    pd.testing.assert_series_equal(fits.score(), fits.score(old))
    assert (fits.score(old.assign(t=old.t + pd.Timedelta(days=600))) > 15).all()


def test_a_pickle_of_the_first_format_scores_new_rows(rng):
    old = table(rng)
    grouped, whole = op.fit(old, **COLUMNS), op.fit(old, x="a", y="b")
    expected = grouped.score(), whole.score()
    grouped._rows = whole._rows = None  # as opening such a pickle leaves them
    grouped, whole = pickle.loads(pickle.dumps((grouped, whole)))
    assert grouped.score(old).equals(expected[0])
    assert whole.score().equals(expected[1])
    with pytest.raises(ValueError, match="Pass the fitted table as `new_data`"):
        grouped.score()


@pytest.mark.parametrize("question", ["contains", "score"])
@pytest.mark.parametrize("wrong", [pd.DataFrame({"a": [1], "c": [2]}), "a.csv", [[1]], [1, 2, 3]])
def test_errors_name_new_data(question, wrong, rng):
    with pytest.raises(ValueError, match="`new_data`") as caught:
        getattr(op.fit(table(rng), x="a", y="b"), question)(wrong)
    assert "`data`" not in str(caught.value)


def test_a_column_called_data_keeps_its_name_in_errors(rng):
    fits = op.fit(table(rng), x="a", y="b")
    with pytest.raises(ValueError, match=r"not a column of `new_data`.*'`data`'"):
        fits.score(pd.DataFrame({"`data`": [1], "b": [2]}))


def test_summaries_have_no_score(rng):
    with pytest.raises(ValueError, match="`score` needs shapes in the plane"):
        op.fit(table(rng), x="g", y="a", kind="summary").score()
