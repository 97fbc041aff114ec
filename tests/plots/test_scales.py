"""`xscale`, `yscale`, `counts` and `notch` reach the fit and the axes."""

import itertools
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.ticker import FixedLocator

import osbpplot as op
from tests.support import drawings

XY = {"x": "x", "y": "y"}
ASINH = ("asinh", {"linear_width": 150})
SMALL = {"height": 1.5}


@pytest.fixture
def cells(rng):
    """Values of both signs over several decades, shares between 0 and 1, and counts."""
    x, y = rng.uniform(-2, 2, (2, 60))
    return pd.DataFrame(
        {
            "x": 150 * np.sinh(2 + 1.5 * x),
            "y": 1 / (1 + np.exp(-1.5 * y)),
            "n": rng.integers(4, size=60),
            "g": "a",
        }
    )


def test_the_fit_is_that_of_the_repeated_and_transformed_table(cells):
    """The suite of pairs shows that every other way of drawing gives the same."""
    scales = {"xscale": ASINH, "yscale": ("symlog", {"linthresh": 0.9})}
    ax = op.ellipseplot(cells, **XY, counts="n", notch=True, **scales)
    assert ax.xaxis.get_transform().linear_width == 150
    assert ax.yaxis.get_transform().linthresh == 0.9
    by_hand = ax.transScale.transform(cells[["x", "y"]].to_numpy().repeat(cells.n, axis=0))
    (expected,) = op.fit(by_hand, kind="ellipse", notch=True).values()
    drawn = drawings(ax)[0].stats
    assert (drawn.n, drawn.area) == (cells.n.sum(), pytest.approx(expected.area))
    assert drawn.planar.notch.area == pytest.approx(expected.notch.area)


def test_the_diagonal_follows_counts_and_scale(cells):
    cells["y"] = cells.x[::-1].to_numpy()
    scales = {"xscale": ASINH, "yscale": ASINH}
    grid = op.pairplot(cells, kind="ellipse", counts="n", notch=True, **scales, **SMALL)
    (drawn,) = drawings(grid.diag_axes[0])
    assert grid.axes.shape == (2, 2)
    mean = np.average(np.arcsinh(cells.x / 150), weights=cells.n)
    assert drawn.stats.mean == pytest.approx(150 * np.sinh(mean))
    assert drawn.stats.notch is not None


@pytest.mark.parametrize(("axis", "scale"), [("x", "asinh"), ("x", "symlog"), ("y", "logit")])
def test_a_scale_of_the_axes_is_pointed_out_with_cures_that_work(axis, scale, cells):
    ax = plt.subplot(**{f"{axis}scale": scale})
    with pytest.warns(op.DataWarning, match=f"{axis}scale=") as caught:
        op.ellipseplot(cells, **XY)
    for cure in re.findall(r"`\wscale=(.*?)`", str(caught[0].message)):
        op.ellipseplot(cells, **XY, **{f"{axis}scale": eval(cure)})
    warned, on_scale, linear = (drawing.stats for drawing in drawings(ax))
    assert warned.area == linear.area == op.stats.ellipse(cells[["x", "y"]]).area
    by_hand = op.stats.ellipse(ax.transScale.transform(cells[["x", "y"]].to_numpy()))
    assert on_scale.area == pytest.approx(by_hand.area)
    assert getattr(ax, f"get_{axis}scale")() == scale


@pytest.mark.parametrize("inches", [2, 7])
@pytest.mark.parametrize(
    ("scale", "limits"),
    [
        (ASINH, (-900, 3e5)),
        (ASINH, (410, 480)),
        ("asinh", (-1e12, 1e12)),
        ("log", (7, 1500)),
        ("log", (30, 70)),
        ("log", (2e-9, 3e-7)),
        ("log", (1e-4, 9e5)),
        ("symlog", (-0.5, 40)),
        ("logit", (1e-7, 1 - 1e-7)),
        ("logit", (0.3, 0.62)),
    ],
    ids=str,
)
def test_ticks_are_enough_and_apart(scale, limits, inches, cells):
    figure, ax = plt.subplots(figsize=(inches, 2))
    op.ellipseplot(cells, x="y", y="x", xscale=scale)
    ax.set_xlim(limits)
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert len(boxes) >= (2 if inches == 2 else 4)
    assert not any(one.overlaps(other) for one, other in itertools.pairwise(boxes))


def test_limits_have_their_margins_on_the_scale_and_own_ticks_stay(cells):
    ax = plt.subplot()
    ax.xaxis.set_major_locator(FixedLocator([0, 500]))
    op.chplot(cells, **XY, xscale=ASINH, marginals=None, points="all")
    low, high = np.arcsinh(np.array([cells.x.min(), cells.x.max()]) / 150)
    margin = 0.05 * (high - low)
    assert np.arcsinh(np.array(ax.get_xlim()) / 150) == pytest.approx([low - margin, high + margin])
    assert ax.get_xticks().tolist() == [0, 500]


def test_marginal_bins_are_even_on_the_scale(cells):
    top = op.margins(op.chplot(cells, **XY, xscale=ASINH)).top
    steps = np.diff(np.arcsinh(top.lines[0].get_xdata() / 150))
    assert steps == pytest.approx(steps[0])


def test_each_margin_of_a_joint_grid_takes_its_own_scale(cells):
    scales = {"xscale": ASINH, "yscale": "logit"}
    grid = sns.JointGrid(cells, **XY).plot(op.ellipseplot, op.summaryplot, **scales)
    means = [drawings(ax)[0].stats.mean for ax in (grid.ax_marg_x, grid.ax_marg_y)]
    assert means == pytest.approx(drawings(grid.ax_joint)[0].stats.center)


def test_a_fit_of_summaries_refuses_a_scale_for_its_categories(cells):
    with pytest.raises(ValueError, match="`yscale` is for the axis of categories"):
        op.fit(cells, x="x", y="g", kind="summary", yscale="logit")


def test_a_counted_outlier_is_named_once(rng):
    table = pd.DataFrame(rng.normal(size=(50, 2)), columns=["x", "y"]).assign(n=3, name="near")
    table.loc[0, ["x", "name"]] = 40, "far"
    (drawing,) = drawings(op.bagplot(table, **XY, counts="n", outlier_labels="name"))
    assert drawing.stats.outliers[:3].all()
    assert list(drawing._outlier_labels).count("far") == 1


def test_compareplot_says_which_panels_have_no_notch(cells):
    with pytest.warns(op.DataWarning, match="cannot have a `notch`.*Vacuum hull"):
        figure = op.compareplot(
            cells, x="y", y=cells.y[::-1].values, kinds=["ellipse", "vacuum"], notch=True
        )
    assert [drawings(ax)[0].stats.notch is None for ax in figure.axes] == [False, True]
    with pytest.raises(ValueError, match="`notch"):
        op.compareplot(cells, **XY, kinds=["vacuum"], notch=True)


def test_a_log_axis_takes_the_parameters_of_matplotlibs_locator():
    ax = op.mcpplot(x=[1, 10, 100], y=[1, 100, 10], coverage=1, log_scale=True)
    ax.locator_params(axis="x", subs=[4])
    assert [tick for tick in ax.get_xticks() if 1 < tick < 100] == [4, 40]
