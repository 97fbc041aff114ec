"""Work that could not finish is refused or cut, and work just within the limits is not."""

import numpy as np
import pandas as pd
import pytest

import osbpplot as op
from tests.support import bare_axes, drawings


def test_locoh_names_the_largest_k_that_it_takes(rng, monkeypatch):
    with pytest.raises(ValueError, match=r"`k` is too large.*1,000,000,000.*`k=20000`"):
        op.stats.locoh(rng.normal(size=(50_000, 2)), k=20_001)
    monkeypatch.setattr("osbpplot.stats._ranges.locoh._MOST_NEIGHBOURS", 30_000)
    points = rng.normal(size=(200, 2))
    with pytest.raises(ValueError, match="`k=150`"):
        op.locohplot(points, k=151)
    assert op.stats.locoh(points, k=150).k == 150
    no_gaps = op.fit(points, kind="mcp")[None].outer
    assert no_gaps.equals(no_gaps.convex_hull)


def test_many_units_are_taken_if_most_have_several_rows(rng, monkeypatch):
    monkeypatch.setattr("osbpplot.frames._input.table.MAX_LONE_UNITS", 5)
    rows = {"x": rng.random(24), "y": rng.random(24), "id": np.repeat(range(8), 3)}
    fits = op.fit(rows, x="x", y="y", units="id", kind="hull")
    assert fits.contains({name: column[::3] for name, column in rows.items()}).sum() == 8


@pytest.mark.parametrize("lazy", [False, True])
def test_the_limit_on_lone_units_applies_to_the_repeated_rows(lazy, rng, monkeypatch):
    monkeypatch.setattr("osbpplot.frames._input.table.MAX_LONE_UNITS", 5)
    rows = pd.DataFrame({"x": rng.random(8), "y": rng.random(8), "id": range(8)})

    def fit(counts):
        table = rows.assign(k=counts)
        table = pytest.importorskip("dask.dataframe").from_pandas(table, 2) if lazy else table
        return op.fit(table, x="x", y="y", units="id", counts="k", kind="centers")

    with pytest.raises(ValueError, match="`units` makes 7 groups, and 6 of them have one row"):
        fit([0, 2, 1, 1, 1, 1, 1, 1])
    assert fit(2).to_frame().n.tolist() == [2] * 8
    assert list(fit([0, 0, 0, 1, 1, 1, 1, 1])) == [3, 4, 5, 6, 7]


def test_the_limit_on_lone_units_applies_to_all_panels_together(rng, monkeypatch):
    monkeypatch.setattr("osbpplot.frames._input.table.MAX_LONE_UNITS", 5)
    rows = {"x": rng.random(8), "y": rng.random(8), "id": range(8), "side": [0, 1] * 4}

    def draw(counts):
        columns = {"x": "x", "y": "y", "units": "id", "col": "side"}
        return op.facetplot(rows, **columns, counts=counts, kind="centers", height=1.5)

    with pytest.raises(ValueError, match="`units` makes 8 groups, and 8 of them"):
        draw(None)
    with pytest.raises(ValueError, match="`units` makes 7 groups, and 6 of them"):
        draw([0, 2, 1, 1, 1, 1, 1, 1])
    assert [len(drawings(ax)) for ax in draw([2] * 8).axes.flat] == [4, 4]


def named_rows(ax):
    return sorted(int(t) for a in drawings(ax) for t in a.parts["outlier_label"].texts if t)


def test_the_farthest_outliers_of_all_groups_are_named(rng):
    points, groups = rng.standard_t(4, (6000, 2)), np.repeat([0, 1], 3000)
    points[groups == 1] *= 1000
    with pytest.warns(op.DataWarning, match="at most 200 points.*farthest of 300") as caught:
        ax = op.osbpplot(points, hue=groups, outlier_labels=True)
    assert len(caught) == 1
    assert named_rows(ax) == sorted(op.fit(points, hue=groups).score().nlargest(200).index)

    # The warning's cure: with the other names empty, the user's own choice is named.
    chosen = np.flatnonzero(op.fit(points, hue=groups).outliers)[:5].tolist()
    names = [str(row) if row in chosen else "" for row in range(len(points))]
    ax.clear()
    assert named_rows(op.osbpplot(points, hue=groups, outlier_labels=names)) == chosen


def test_the_farthest_values_of_a_summary_are_named():
    values = np.r_[np.linspace(-1, 1, 2000), 10 + np.arange(150), -10.5 - np.arange(150)]
    with pytest.warns(op.DataWarning, match="farthest of 300"):
        ax = op.summaryplot(y=values, whis=1.5, outlier_labels=True)
    assert named_rows(ax) == [*range(2050, 2150), *range(2200, 2300)]


def test_empty_names_choose_the_outliers_with_no_warning(rng):
    points = rng.normal(size=(6000, 2))
    chosen = np.flatnonzero(op.fit(points).outliers)[:200]
    names = np.where(np.isin(np.arange(6000), chosen), np.arange(6000).astype(str), "")
    assert named_rows(op.osbpplot(points, outlier_labels=names)) == chosen.tolist()


def test_an_artist_on_its_own_keeps_the_limit_and_places_no_empty_name(rng, monkeypatch):
    monkeypatch.setattr("osbpplot.artists._text.farthest.MAX_OUTLIER_LABELS", 3)
    fit, ax = op.stats.osbp(rng.normal(size=(200, 2))), bare_axes()
    with pytest.warns(op.DataWarning, match="farthest of 10"):
        artist = ax.add_patch(op.artists.StatsArtist(fit, outlier_labels=True))
    ax.set(xlim=(-6, 6), ylim=(-6, 6))
    ax.figure.canvas.draw()
    placed = {int(text) for text, *_ in artist.parts["outlier_label"].placed}
    assert placed == set(np.argsort(fit.score(fit.points))[-3:])
