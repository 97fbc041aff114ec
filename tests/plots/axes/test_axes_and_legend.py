"""What the shared path does to legends and ticks so that a default figure can be read."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import shapely
from matplotlib.colors import to_rgba

import osbpplot as op
from tests.support import dataset, drawings, legend_texts


@pytest.mark.parametrize("layout", [None, "tight", "constrained"])
@pytest.mark.parametrize(("levels", "size"), [(3, (6.4, 4.8)), (3, (3, 3)), (20, (6.4, 4.8))])
def test_the_legend_covers_no_data_and_stays_on_the_figure(rng, layout, levels, size):
    figure, ax = plt.subplots(layout=layout, figsize=size)
    hue = [f"group number {i % levels}" for i in range(3000)]
    op.osbpplot(rng.random((3000, 2)), hue=hue, angle=0)
    figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert all(figure.bbox.contains(*corner) for corner in box.corners())
    covered = shapely.box(*box.transformed(ax.transData.inverted()).extents)
    assert not covered.intersects(shapely.box(0, 0, 1, 1))
    assert ax.get_autoscale_on()


def test_limits_that_the_user_set_are_kept(rng):
    ax = plt.subplot(xlim=(0, 1), ylim=(0, 1))
    op.osbpplot(rng.random((300, 2)), hue=["a", "b"] * 150)
    assert ax.axis() == (0, 1, 0, 1)


def test_a_ramp_of_many_levels_gets_a_brief_legend(rng):
    points, hue = rng.normal(size=(220, 2)), np.arange(220) % 11
    brief = op.osbpplot(points, hue=hue, legend="brief")
    assert legend_texts(brief) == ["0", "2", "4", "6", "8", "10"]
    for levels, legend, listed in (12, "auto", 12), (13, "auto", 6), (13, "full", 13):
        ax = op.ellipseplot(
            points, hue=np.arange(220) % levels, legend=legend, ax=plt.subplots()[1]
        )
        assert len(legend_texts(ax)) == listed


def test_a_short_log_axis_has_plain_ticks_that_do_not_collide():
    ax = op.osbpplot(dataset("ggplot2", "diamonds")[::20], x="carat", y="price", log_scale=True)
    ax.figure.canvas.draw()
    shown = [label for label in ax.get_xticklabels(which="both") if label.get_text()]
    assert {"0.2", "0.5", "1", "2"} <= {label.get_text() for label in shown}
    boxes = [label.get_window_extent() for label in shown]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    ("x", "powers"), [((4e-4, 0.04), False), ((1, 2e4), False), ((1e-7, 1e-5), True)], ids=str
)
def test_both_log_axes_write_their_numbers_alike(rng, x, powers):
    y = rng.permutation(np.geomspace(20, 2000, 30))
    ax = op.mcpplot(x=np.geomspace(*x, 30), y=y, log_scale=True)
    texts = [label.get_text() for label in (*ax.get_xticklabels(), *ax.get_yticklabels())]
    assert {"10^" in text for text in texts if text} == {powers}


def test_durations_have_ticks_with_a_unit(rng):
    ax = op.osbpplot(
        x=pd.to_timedelta(rng.uniform(0, 100, 50), unit="min"),
        y=rng.normal(size=50),
        standardize=True,
    )
    ax.figure.canvas.draw()
    assert "60 min" in [label.get_text() for label in ax.get_xticklabels()]
    assert drawings(ax)[0].stats.points[:, 0].max() > 5000  # seconds


def test_inner_panels_of_a_grid_do_not_show_labels(rng):
    _, axes = plt.subplots(2, sharex=True)
    for ax in axes:
        op.osbpplot(pd.DataFrame(rng.normal(size=(20, 2)), columns=["a", "b"]), ax=ax)
    assert [ax.xaxis.label.get_visible() for ax in axes] == [False, True]


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_both_ends_of_the_default_ramp_stand_out(rng, style):
    plt.style.use(style)
    ax = op.osbpplot(rng.normal(size=(60, 2)), hue=[1, 2] * 30)
    lines = [artist.parts["inner"].get_edgecolor()[:3] for artist in drawings(ax)]
    assert np.abs(np.subtract(lines, ax.get_facecolor()[:3])).mean(axis=1).min() > 0.3
    drawings(ax)[0].set_color("pink")
    assert drawings(ax)[0].parts["inner"].get_edgecolor() == to_rgba("pink")


@pytest.mark.parametrize("width", [2.2, 3, 4, 6.4])
@pytest.mark.parametrize(
    "x", [np.linspace(5e4, 3e5, 40), pd.date_range("1967", "2015", 40)], ids=["numbers", "dates"]
)
def test_long_tick_labels_do_not_collide(rng, x, width):
    plt.figure(figsize=(width, 3))
    ax = op.ellipseplot(x=x, y=rng.normal(size=40))
    ax.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert sum(ax.bbox.containsx(box.intervalx.mean()) for box in boxes) >= 2
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))


def test_short_tick_labels_are_matplotlibs_own(rng):
    ax, plain = op.osbpplot(rng.normal(size=(50, 2))), plt.subplots()[1]
    plain.set_xlim(ax.get_xlim())
    assert ax.get_xticks().tolist() == plain.get_xticks().tolist()
    for each in (ax, plain):
        each.locator_params(nbins=3)
    assert ax.get_xticks().tolist() == plain.get_xticks().tolist()


@pytest.mark.parametrize("levels", [3, 20])
def test_a_cube_has_its_legend_on_the_figure(rng, levels):
    hue = [f"a rather long name {i % levels}" for i in range(600)]
    ax = op.ostbpplot(rng.normal(size=(600, 3)), hue=hue)
    ax.figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert all(ax.figure.bbox.contains(*corner) for corner in box.corners())
    assert not box.overlaps(ax.bbox)


def test_an_overlay_takes_its_place_in_a_legend_with_sections():
    cars, columns = dataset("ggplot2", "mpg").query("cyl != 5"), {"x": "displ", "y": "hwy"}
    before = legend_texts(sns.scatterplot(cars, **columns, hue="cyl", style="drv"))
    for _ in range(2):
        ax = op.ellipseplot(cars, **columns, hue="cyl")
    assert (legend_texts(ax), ax.get_legend().get_title().get_text()) == (before, "")
    ours = [bool(key.get_children()) for key in ax.get_legend().legend_handles]
    assert ours == [False, True, True, True, False, False, False, False]


def test_an_overlay_keeps_the_entries_and_title_of_another_grouping():
    crabs, columns = dataset("MASS", "crabs"), {"x": "FL", "y": "RW"}
    sns.histplot(crabs, **columns, hue="sex")
    ax = op.ellipseplot(crabs, **columns, hue="sp")
    assert legend_texts(ax) == ["M", "F", "B", "O"]
    assert ax.get_legend().get_title().get_text() == "sex and sp"


def test_summaryplot_names_its_outliers():
    table = {"value": [1, 2, 3, 4, 5, 40], "name": list("abcdef")}
    ax = op.summaryplot(table, y="value", whis=1.5, outlier_labels="name")
    ax.figure.canvas.draw()
    assert [text for text, *_ in drawings(ax)[0].parts["outlier_label"].placed] == ["f"]


def test_a_level_without_a_density_outline_is_pointed_out(rng):
    with pytest.warns(op.DataWarning, match="`level` has no effect"):
        op.chplot(rng.normal(size=(30, 2)), level=0.5)
