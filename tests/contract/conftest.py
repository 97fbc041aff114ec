"""One contract for every plot. A plot of outlines in the plane joins by adding its name to PLOTS.

A test or module that is marked `every_plot` also runs on OTHER_PLOTS, except for those in `but=`.
They take the same call: see `plot` and `df`.

A test that is marked `shared_path` is of code that all plots share. It runs only on SAMPLE,
unless pytest is given `--thorough`. The suite of combinations tries that code with every kind.
"""

import functools
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import osbpplot as op

PLOTS = {
    "osbpplot": "osbp",
    "bagplot": "bag",
    "quelplot": "quel",
    "chplot": "hull",
    "vacuumhull": "vacuum",
    "ellipseplot": "ellipse",
    "mcpplot": "mcp",
    "locohplot": "locoh",
    "rangefinderplot": "rangefinder",
    "trapeziumplot": "trapezium",
    "hdrplot": "hdr",
    "jointsummaryplot": "joint_summary",
}
OTHER_PLOTS = {"centerplot": "centers", "ostbpplot": "ostbp", "summaryplot": "summary"}
# A plain plot, one with margins, one in three dimensions, and one of categories.
SAMPLE = ("ellipseplot", "chplot", "ostbpplot", "summaryplot")


def pytest_generate_tests(metafunc):
    own = " ".join(str(mark.args[0]) for mark in metafunc.definition.iter_markers("parametrize"))
    if "name" in metafunc.fixturenames and not re.search(r"\bname\b", own):
        mark = metafunc.definition.get_closest_marker("every_plot")
        others = [n for n in OTHER_PLOTS if mark and n not in mark.kwargs.get("but", ())]
        names = [*PLOTS, *others]
        is_shared = metafunc.definition.get_closest_marker("shared_path")
        if is_shared and not metafunc.config.getoption("thorough"):
            names = [name for name in names if name in SAMPLE]
        metafunc.parametrize("name", names)


def plot_under_test(request):
    return request.node.callspec.params.get("name") if hasattr(request.node, "callspec") else None


def with_times(function):
    """Give each row of a call a time, in whichever form the data comes."""

    @functools.wraps(function)
    def timed(*args, **kwargs):
        rows = kwargs.get("data", args[0] if args else kwargs.get("x"))
        if isinstance(rows, pd.core.groupby.DataFrameGroupBy):
            rows = rows.obj
        count = len(next(iter(rows.values())) if isinstance(rows, dict) else rows)
        return function(*args, **({"t": np.sin(np.arange(count))} | kwargs))

    return timed


@pytest.fixture
def plot(name):
    if name == "summaryplot":
        # It pales its colours as seaborn.boxplot does, and would take x for the values if need be.
        upright = functools.partial(op.summaryplot, saturation=1, orient="v")
        return functools.wraps(op.summaryplot)(upright)
    return with_times(op.ostbpplot) if name == "ostbpplot" else getattr(op, name)


@pytest.fixture
def kind(name):
    return (PLOTS | OTHER_PLOTS)[name]


@pytest.fixture
def fit(kind):
    """`op.fit`, for the method behind the plot."""
    return functools.partial(with_times(op.fit) if kind == "ostbp" else op.fit, kind=kind)


@pytest.fixture
def ax(request):
    projection = "3d" if plot_under_test(request) == "ostbpplot" else None
    return plt.figure(figsize=(5, 4), dpi=60).add_subplot(projection=projection)


@pytest.fixture
def no_ticks(ax):
    """For a test of what is inside the axes: ticks take longer to draw than the shapes."""
    ax.set_axis_off()


@pytest.fixture
def fixed_legend():
    """For a test of what a legend lists, which need not wait for it to find a free place."""
    plt.rcParams["legend.loc"] = "upper right"


@pytest.fixture
def alone(plot):
    """The arguments that leave out the legend and any margins."""
    marginals = {"marginals": None} if "marginals" in inspect.signature(plot).parameters else {}
    return marginals | {"legend": False}


@pytest.fixture
def df(request):
    """Three groups of 40 positive points, the first row of each far out.

    For `summaryplot`, "a" is one category, in which the groups stand side by side.
    """
    rng = np.random.default_rng(7)
    code = np.repeat([0, 1, 2], 40)
    x, noise = rng.normal(size=(2, 120))
    x[::40] = 7
    return pd.DataFrame(
        {
            "a": 10.0 if plot_under_test(request) == "summaryplot" else 10 + x + 2 * code,
            "b": 20 + 0.5 * x + noise - code,
            "g": np.array(["oak", "ash", "elm"])[code],
            "side": np.tile(["left", "right"], 60),
        }
    )
