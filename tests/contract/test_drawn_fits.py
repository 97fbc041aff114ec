"""A plot draws a `Fits` of its kind just as it draws the table."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import osbpplot as op
from osbpplot.frames._methods import METHODS
from osbpplot.plots._shapeplot import PLOTS
from tests.support import drawings, pixels

SHAPES = [kind for kind, method in METHODS.items() if len(method.coordinates) > 1]


def picture(plot, *args, with_ticks=True, **kwargs):
    figure = plt.figure(figsize=(4, 3), dpi=50)
    ax = plot(*args, **kwargs)
    assert drawings(ax)
    if not with_ticks:
        ax.set_axis_off()
    return pixels(figure)


def columns(kind):
    return {"x": "a", "y": "b"} | ({"t": "a"} if kind == "ostbp" else {})


def test_every_method_has_a_plot():
    assert PLOTS.keys() == METHODS.keys()


@pytest.mark.parametrize("kind", SHAPES)
def test_a_fit_gives_the_picture_of_its_table(kind, df):
    # A level without rows takes up a colour, which the fit must remember.
    df["g"] = pd.Categorical(df.g, ["fir", "elm", "oak", "ash"])
    how = columns(kind) | {"hue": "g"} | ({} if kind == "ostbp" else {"log_scale": (2, False)})
    fits = pickle.loads(pickle.dumps(op.fit(df, **how, kind=kind)))
    # The ticks are slow to draw, and these three have every kind that the others have.
    names = {"outlier_labels": df.side, "with_ticks": kind in ("ellipse", "hull", "ostbp")}
    expected = picture(PLOTS[kind], df, **how, **names)
    assert (picture(PLOTS[kind], fits, **names) == expected).all()


@pytest.mark.parametrize(
    "how",
    [
        {"units": "side", "connect": True, "geographic": True},
        {"hue": "dose", "hue_order": [3, 1]},
        {"x": "day"},
        {"kind": "hull", "bandwidth_power": 0.4},
    ],
    ids=["connected map", "ramp", "dates", "margins"],
)
def test_shapeplot_takes_all_that_it_needs_from_the_fit(how, df):
    df["dose"] = np.tile([1, 2, 3, 9], 30)
    df["day"] = pd.Timestamp("2020-01-01", tz="Asia/Tokyo") + pd.to_timedelta(df.a, "D")
    how = {"x": "a", "y": "b", "hue": "g"} | how
    look = {"marginals": "density"} if "kind" in how else {}
    expected = picture(op.shapeplot, df, **how, **look)
    assert (picture(op.shapeplot, op.fit(df, **how), **look) == expected).all()


@pytest.mark.parametrize(
    "how",
    [
        {"x": "g", "y": "b", "hue": "side", "order": ["elm", "fir", "oak"], "whis": 0.5},
        {"x": "a", "y": "g", "log_scale": True},
        {},
    ],
    ids=["ordered", "horizontal", "wide"],
)
def test_summaries_give_the_picture_of_their_table(how, df):
    expected = picture(op.summaryplot, df, **how, outlier_labels=True)
    fits = op.fit(df, **how, kind="summary")
    assert (picture(op.summaryplot, fits, outlier_labels=True) == expected).all()


def test_summaries_can_be_reordered_and_turned(df):
    order = {"order": ["elm", "oak"], "hue_order": ["right", "left"]}
    fits = op.fit(df, x="g", y="b", hue="side", kind="summary")
    expected = picture(op.summaryplot, df, x="b", y="g", hue="side", **order)
    assert (picture(op.summaryplot, fits, orient="h", **order) == expected).all()


@pytest.mark.parametrize("kind", METHODS)
def test_a_fit_of_another_kind_is_refused(kind, df):
    other = "mcp" if kind == "osbp" else "osbp"
    fits = op.fit(df, x="a", y="b", kind=other)
    for call in (lambda: PLOTS[kind](fits), lambda: op.shapeplot(fits, kind=kind)):
        with pytest.raises(ValueError, match=f"of kind '{other}', not '{kind}'"):
            call()
    assert not plt.get_fignums()


@pytest.mark.parametrize("plot", [op.bagplot, op.shapeplot])
@pytest.mark.parametrize("option", [{"factor": 3}, {"hue": "g"}, {"log_scale": True}], ids=str)
def test_a_fitting_option_beside_a_fit_is_refused(plot, option, df):
    with pytest.raises(ValueError, match=f"Pass `{next(iter(option))}` to `op.fit`"):
        plot(op.fit(df, x="a", y="b", kind="bag"), **option)


def test_what_needs_a_table_says_so(df):
    fits = op.fit(df, x="a", y="b")
    with pytest.raises(ValueError, match=r"keeps no columns.*table\['side'\]"):
        op.osbpplot(fits, outlier_labels="side")
    for function in (op.fit, op.compareplot):
        with pytest.raises(ValueError, match="`Fits`"):
            function(fits)
