"""Dask DataFrames give the numbers, warnings and figures that pandas does."""

import itertools
import pickle
import re
import threading
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely

import osbpplot as op
from osbpplot.frames._methods import METHODS

dask = pytest.importorskip("dask")
dd = pytest.importorskip("dask.dataframe")

XY = {"x": "x", "y": "y"}
HUE = XY | {"hue": "kind"}


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set({"scheduler": "sync", "dataframe.shuffle.method": "tasks"}):
        yield


def make_table(n=600):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "x": rng.standard_t(5, n) + 20,
            "y": rng.standard_t(5, n) + 30,
            "kind": rng.choice(["pear", "apple", "fig"], n),
            "step": rng.choice([3, 1], n),
            "weight": rng.uniform(size=n),
            "when": pd.Timestamp("2020", tz="Europe/Oslo")
            + pd.to_timedelta(rng.normal(size=n), "D"),
            "name": [f"row {i}" for i in range(n)],
        },
        index=rng.integers(50, size=n),
    )
    for column, row in ("x", 0), ("kind", 5), ("weight", 7), ("when", n - 9):
        table.iloc[row, table.columns.get_loc(column)] = None
    return table


@pytest.fixture
def table():
    return make_table()


def spread(table, parts=3):
    """Keep the rows in order, with unknown divisions, and one partition empty."""
    ends = np.linspace(0, len(table), parts + 1).astype(int)
    pieces = [table.iloc[a:b] for a, b in zip([0, *ends[:-1]], ends, strict=True)]
    with dask.config.set({"dataframe.convert-string": False}):
        return dd.from_map(lambda i: pieces[i], range(len(pieces)), meta=table.iloc[:0])


def with_warnings(call, *args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(*args, **kwargs), [(str(w.message), w.category, w.filename) for w in caught]


def assert_same(table, frame=None, **arguments):
    frame = spread(table) if frame is None else frame
    expected, due = with_warnings(op.fit, table, **arguments)
    fits, given = with_warnings(op.fit, frame, **arguments)
    assert given == due
    assert (list(fits), fits.dropped) == (list(expected), expected.dropped)
    pd.testing.assert_frame_equal(fits.to_frame(), expected.to_frame(), check_exact=True)
    for key, result in fits.items():
        assert result.shapes() == expected[key].shapes()
    outliers, scores = dask.compute(fits.outliers, fits.score())
    pd.testing.assert_series_equal(outliers, expected.outliers)
    pd.testing.assert_series_equal(scores, expected.score())
    return fits, given


@pytest.mark.parametrize("kind", [name for name in METHODS if name != "summary"])
def test_each_kind_equals_pandas_and_leaves_the_rows_behind(kind):
    table, own = make_table(900), {"t": "when"} if kind == "ostbp" else {}
    fits, _ = assert_same(table, **HUE, kind=kind, **own)
    for key, result in fits.items():
        assert len(result.points) <= result.outliers.sum() + 6
        packed, values = pickle.dumps(result), table.x[table.kind == key].dropna()
        assert np.mean([np.float64(value).tobytes() in packed for value in values]) < 0.5


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"units": "step", "connect": True},
        {"hue": "kind", "units": "step"},
        {"hue": "step"},
        {"hue": "kind", "hue_order": ["fig", "plum", "pear"]},
        {"hue": "kind", "hue_order": ["Fig"]},
        {"x": "when", "standardize": True},
        {"log_scale": True, "kind": "hull", "calibrate": 0.8},
        {"hue": "kind", "kind": "ellipse", "weights": "weight"},
        {"kind": "ostbp", "t": "when", "calibrate": 0.9},
        {"hue": "kind", "kind": "locoh", "standardize": True},
        {"hue": "kind", "kind": "ellipse", "notch": True, "yscale": "log"},
        {"kind": "joint_summary", "xscale": ("asinh", {"linear_width": 5}), "yscale": "symlog"},
    ],
    ids=str,
)
def test_arguments(table, arguments):
    assert_same(table, **XY | arguments)


@pytest.mark.parametrize("kind", ["osbp", "vacuum", "joint_summary"])
def test_pooled_options_come_from_all_groups(table, kind):
    table = table.assign(x=table.x + 100 * (table.kind == "fig"), y=table.y.round())
    assert_same(table, **HUE, kind=kind)


def with_counts(table):
    """Give counts of 0 to the first rows, the extremes, a whole group, and a group in one part."""
    counts = np.random.default_rng(1).integers(4, size=len(table)).astype(float)
    counts[:3] = counts[table.x.argmax()] = counts[table.y.argmin()] = 0
    counts[:200][table.kind.iloc[:200] == "fig"] = 0
    counts[20] = np.nan
    kind = table.kind.where(np.arange(len(table)) != 2, "none")
    return table.assign(times=counts, kind=kind, y=table.y.round())


@pytest.mark.parametrize(
    "arguments",
    [{"kind": "joint_summary"}, {"kind": "ellipse", "units": "step", "notch": True}],
    ids=str,
)
def test_counts(table, arguments):
    table = with_counts(table)
    fits, _ = assert_same(table, **HUE, counts="times", **arguments)
    assert fits.to_frame().n.sum() == table.dropna(subset=["x", "kind"]).times.sum()
    assert fits.outliers.compute()[table.times == 0].any()


@pytest.mark.parametrize("count", [50_000, 1e30])
def test_too_great_a_total_is_refused_before_rows_are_repeated(table, count, monkeypatch):
    monkeypatch.delattr("osbpplot.frames._dask.runner.repeat_rows")
    with pytest.raises(ValueError, match="`counts` add up to"):
        op.fit(spread(table.assign(times=count)), **HUE, counts="times")


@pytest.mark.parametrize(
    ("kind", "digits", "due"), [("bag", 0, 2), ("joint_summary", 0, 6), ("joint_summary", 9, 4)]
)
def test_the_table_is_read_as_often_as_the_manual_says(table, kind, digits, due):
    reads = iter(range(100))  # Dask pickles it, which Python 3.12 deprecates for a `count`
    rows = table.dropna().round({"x": digits, "y": digits})
    frame = dd.from_map(lambda _: rows.assign(read=next(reads)), [0], meta=rows.assign(read=0)[:0])
    with_warnings(op.fit, frame, **XY, kind=kind)
    assert next(reads) == due


def test_longitudes_are_turned_for_all_groups_alike(table):
    pytest.importorskip("pyproj")
    east = table.x + np.where(table.kind == "fig", 175, 160)
    assert_same(table.assign(x=(east + 180) % 360 - 180), **HUE, geographic=True)


def test_many_partitions_with_categories_of_their_own(table):
    table = table.dropna().sort_values("kind", ascending=False)
    frame = spread(table, 18).astype({"kind": "category"})
    assert not frame.kind.cat.known
    assert_same(frame.compute(), frame, **HUE)


def test_warnings_come_once_with_the_whole_count(table):
    table.iloc[[1, 300, 599], 1] = [np.inf, -1, np.inf]
    table.iloc[[2, 400], 2] = ["lone", "fig "]
    _, given = assert_same(table, **HUE, log_scale=True)
    assert any("2 rows with an infinite value and 1 row" in text for text, *_ in given)
    assert len(given) == 3
    assert "every row" in assert_same(table.assign(y=np.nan), **HUE)[1][-1][0]
    skewed = table.assign(y=np.exp(5 * table.x.to_numpy()[::-1] - 100))
    assert "skewed" in assert_same(skewed, **HUE, kind="rangefinder", whis=1)[1][-1][0]


def own_method(points):
    """Flag by a rule that is not the outline's."""
    warnings.warn("of my own", RuntimeWarning, stacklevel=1)
    flags = points[:, 0] > np.quantile(points[:, 0], 0.9)
    outer = shapely.MultiPoint(points).convex_hull
    return op.stats.Result(
        points=points, center=points.mean(axis=0), inner=None, outer=outer, outliers=flags
    )


def test_a_function_of_the_users_own(table):
    fits, given = with_warnings(op.fit, spread(table), **HUE, kind=own_method)
    assert given == [("of my own", RuntimeWarning, __file__)]
    expected, _ = with_warnings(op.fit, table, **HUE, kind=own_method)
    pd.testing.assert_series_equal(fits.outliers.compute(), expected.outliers)


def test_the_warning_filters_are_left_alone(table):
    filters, show = warnings.filters, warnings.showwarning

    def look(points):
        assert warnings.filters is filters
        return op.stats.bag(points)

    op.fit(spread(table), **HUE, kind=look)
    assert warnings.showwarning is show


def test_only_named_columns_are_read_and_answers_are_lazy(table):
    asked = []

    def load(part, columns=None):
        asked.append(columns)
        return table.iloc[300 * part : 300 * (part + 1)][columns or list(table)]

    frame = dd.from_map(load, [0, 1], meta=table.iloc[:0])
    fits = op.fit(frame, **HUE)
    reads = len(asked)
    answers = fits.outliers, fits.score(), fits.contains(frame), fits.score(frame)
    assert len(asked) == reads
    dask.compute(*answers)
    assert {frozenset(columns) for columns in asked} == {frozenset(HUE.values())}


@pytest.mark.parametrize("lazy_fit", [True, False])
def test_questions_of_a_dask_frame(table, lazy_fit):
    expected = op.fit(table, **HUE, kind="hull")
    fits = (
        pickle.loads(pickle.dumps(op.fit(spread(table), **HUE, kind="hull")))
        if lazy_fit
        else expected
    )
    new = table.assign(x=table.x + 1)
    for rows in new, new[["y", "x"]]:
        assert fits.contains(spread(rows)).compute().equals(expected.contains(rows))
        assert fits.score(spread(rows)).compute().equals(expected.score(rows))
    with pytest.raises(ValueError, match="not a column of `new_data`"):
        fits.contains(spread(new[["kind", "x"]]))


def test_rows_at_one_place_are_told_apart_by_their_time(table):
    table = table.dropna().reset_index(drop=True)
    late = table.iloc[:5].assign(when=table.when.max() + pd.Timedelta("30D"))
    fits, _ = assert_same(pd.concat([table, late]), **XY, kind="ostbp", t="when")
    flags = fits.outliers.compute().to_numpy()
    assert flags[-5:].all()
    assert not flags[:5].all()


def test_a_frame_that_changes_between_reads_is_refused(table):
    lengths = iter(range(len(table), 0, -10))
    frame = dd.from_map(lambda _: table.iloc[: next(lengths)], [0], meta=table.iloc[:0])
    with pytest.raises(ValueError, match="persist"):
        op.fit(frame, **HUE)


def pixels(plot, data, **arguments):
    figure = plt.figure(figsize=(4, 3), dpi=60)
    plot(data, **arguments, legend=False)
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())


@pytest.mark.parametrize(
    ("plot", "arguments"),
    [
        (op.osbpplot, {}),
        (op.osbpplot, {"points": "all", "log_scale": True}),
        (op.bagplot, {"show_whiskers": True, "outlier_labels": "name"}),
        (op.bagplot, {"counts": "step", "outlier_labels": "name", "yscale": "asinh"}),
        (op.ellipseplot, {"counts": "step", "points": "all", "tag": "step"}),
        (op.chplot, {}),
        (op.ellipseplot, {"show_spokes": True, "style": "step"}),
        (op.vacuumhull, {"tag": "step", "relevance": "weight", "names": "name"}),
        (op.ostbpplot, {"t": "when", "points": "all"}),
    ],
)
def test_plots_equal_those_of_pandas(table, plot, arguments):
    table = table.dropna()
    expected = pixels(plot, table, **HUE, **arguments)
    assert np.array_equal(pixels(plot, spread(table), **HUE, **arguments), expected)


def test_a_fit_fetches_points_only_to_draw_them(table):
    fits = op.fit(spread(table), **HUE, kind="bag")
    assert all(len(p.stats.points) < 30 for p in op.shapeplot(fits).patches)
    expected = pixels(op.bagplot, table, **HUE, points="all", outlier_labels=True)
    assert np.array_equal(pixels(op.shapeplot, fits, points="all", outlier_labels=True), expected)
    with pytest.raises(ValueError, match="needs all points"):
        _ = fits["fig"].whiskers
    with pytest.raises(ValueError, match="needs all points"):
        op.artists.BagArtist(fits["fig"], points="all")


def test_what_cannot_be_done_says_what_to_pass(table):
    frame = spread(table)
    for call in op.summaryplot, op.facetplot, op.explore:
        with pytest.raises(ValueError, match=r"\.compute\(\)"):
            call(frame, **XY)
    with pytest.raises(ValueError, match=r"\.compute\(\)"):
        op.pairplot(frame)
    with pytest.raises(ValueError, match=r"data\.assign"):
        op.fit(frame, x=frame.x * 2, y="y")
    with pytest.raises(ValueError, match="`style` cannot split `units`"):
        op.bagplot(frame, **XY, style="kind", units="step")
    with pytest.raises(ValueError, match="needs all points"):
        _ = op.fit(frame, **XY, kind="ellipse")[None].spokes
    with pytest.raises(ValueError, match="name the column"):
        op.fit(x=frame.x, y=frame.y)
    with pytest.raises(ValueError, match="Did you mean 'kind'"):
        op.fit(frame, **XY, hue="knid")


def refuse(points):
    raise ValueError("not these points")


@pytest.mark.parametrize("scheduler", ["sync", "threads", "cluster"])
def test_the_bar_follows_the_workers(scheduler, table, request, monkeypatch, capsys):
    monkeypatch.setattr("osbpplot._core.progress.monotonic", itertools.count(step=5).__next__)
    arguments, frame = HUE | {"units": "step"}, spread(table.dropna())
    if scheduler == "cluster":
        request.getfixturevalue("cluster")
    with dask.config.set({} if scheduler == "cluster" else {"scheduler": scheduler}):
        op.fit(frame, **arguments, kind="ellipse")
        shown = [int(percent) for percent in re.findall(r"(\d+)%", capsys.readouterr().err)]
        assert shown[:5] == pytest.approx(100 * np.arange(1, 6) / 6, abs=2)  # six like groups
        assert shown[-1] == 100
        with pytest.raises(ValueError, match="not these points"):
            op.fit(frame, **arguments, kind=refuse, progress=False)
        assert "%" not in capsys.readouterr().err


FITTING, CLOSED = threading.Event(), threading.Event()


def wait_for_the_loss(points):
    warnings.warn("from a worker", FutureWarning, stacklevel=1)
    FITTING.set()
    assert CLOSED.wait(timeout=60)
    return op.stats.bag(points)


def test_on_a_cluster_that_loses_a_worker(table, cluster):
    arguments = HUE | {"units": "step"}

    def close_a_worker():
        FITTING.wait(timeout=60)
        cluster.sync(cluster.workers[0].close, executor_wait=False)
        CLOSED.set()

    closer = threading.Thread(target=close_a_worker)
    closer.start()
    fits, given = with_warnings(op.fit, spread(table), **arguments, kind=wait_for_the_loss)
    assert len(cluster.get_client().nthreads()) == 1
    closer.join()
    outliers = fits.outliers.compute()
    expected = op.fit(table, **arguments, kind="bag")
    assert [text for text, category, _ in given if category is FutureWarning] == ["from a worker"]
    pd.testing.assert_frame_equal(fits.to_frame(), expected.to_frame(), check_exact=True)
    pd.testing.assert_series_equal(outliers, expected.outliers)
