import itertools
import re
import threading

import numpy as np
import pandas as pd
import pytest

import osbpplot as op
from osbpplot.frames._fitting import runner

COLUMNS = {"x": "x", "y": "y", "hue": "group"}


@pytest.fixture
def table(rng):
    groups = np.arange(6).repeat(30)
    x, y = rng.normal(size=(2, len(groups)))
    return pd.DataFrame({"x": x, "y": y, "group": groups.astype(str), "half": groups % 2})


@pytest.fixture
def slow_clock(monkeypatch):
    monkeypatch.setattr("osbpplot._core.progress.monotonic", itertools.count(step=5).__next__)


def percents(text):
    return [int(percent) for percent in re.findall(r"(\d+)%", text)]


@pytest.mark.usefixtures("slow_clock")
@pytest.mark.parametrize(
    "call",
    [
        lambda table, **kws: op.fit(table, **COLUMNS, kind="quel", **kws),
        lambda table, **kws: op.ellipseplot(table, **COLUMNS, **kws),
        lambda table, **kws: op.compareplot(table, **COLUMNS, kinds=["bag", "mcp"], **kws),
        lambda table, **kws: op.facetplot(table, **COLUMNS, col="half", **kws),
        lambda table, **kws: op.summaryplot(table, x="group", y="y", **kws),
    ],
    ids=["fit", "plot", "compare", "facets", "summary"],
)
def test_a_long_call_has_one_steady_bar_unless_switched_off(call, table, capsys):
    call(table, progress=False)
    assert capsys.readouterr() == ("", "")
    call(table)
    out, err = capsys.readouterr()
    shown = percents(err)
    assert (out, err.count("\n"), shown[-1]) == ("", 1, 100)
    assert 0 <= np.diff([0, *shown]).min() <= np.diff([0, *shown]).max() <= 25


@pytest.mark.usefixtures("slow_clock")
def test_groups_count_by_their_rows_and_an_error_ends_the_line(rng, capsys):
    def fails_on_few(points):
        if len(points) < 100:
            raise ValueError("too few")
        return op.stats.ellipse(points)

    hue = np.repeat(["large", "small"], [50_000, 10])
    with pytest.raises(ValueError, match="too few"):
        op.fit(rng.normal(size=(len(hue), 2)), hue=hue, kind=fails_on_few)
    err = capsys.readouterr().err
    assert 90 < percents(err)[-1] < 100
    assert err.endswith("\n")


def test_progress_must_be_a_flag(table):
    with pytest.raises(ValueError, match="`progress`"):
        op.osbpplot(table, **COLUMNS, progress="no")


def test_threads_change_neither_results_nor_warnings(table, monkeypatch):
    table.loc[table["group"].isin(["1", "4"]), "y"] = 0
    frames = []
    for rows in 10**9, 1:
        monkeypatch.setattr(runner, "_ROWS_FOR_A_THREAD", rows)
        with pytest.warns(op.DataWarning, match="span no area.*Groups: .?1.?, .?4"):
            frames.append(op.fit(table, **COLUMNS, kind="bag").to_frame())
    pd.testing.assert_frame_equal(*frames, check_exact=True)


def test_a_users_function_runs_in_the_users_thread(table, monkeypatch):
    monkeypatch.setattr(runner, "_ROWS_FOR_A_THREAD", 1)
    threads = set()

    def own(points):
        threads.add(threading.current_thread())
        return op.stats.ellipse(points)

    op.fit(table, **COLUMNS, kind=own)
    assert threads == {threading.current_thread()}
