import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
from matplotlib.colors import to_rgba

import osbpplot as op
from osbpplot.plots._hull import area_text
from tests.support import (
    bare_axes,
    dataset,
    drawings,
    image_test,
    legend_texts,
    pixels,
    text_image_test,
)

from .axes.test_margins import LAYOUTS, assert_aligned

IRIS = {"x": "Sepal.Length", "y": "Sepal.Width", "hue": "Species"}
XYG = {"x": "x", "y": "y", "hue": "g"}


@pytest.fixture
def iris():
    return dataset("datasets", "iris")


@pytest.fixture
def ten(rng):
    code = np.repeat(np.arange(10), 80)
    x, y = rng.normal(size=(2, 800)) * rng.uniform(0.5, 0.9, (2, 10))[:, code]
    return pd.DataFrame(
        {"x": x + code % 4 * 3 + code // 4, "y": y + code // 4 * 3, "g": [f"g{c}" for c in code]}
    )


def legend_box(ax):
    if ax.figure.stale:
        ax.figure.canvas.draw()
    return ax.get_legend().get_window_extent()


def assert_legend_is_clear(ax):
    box, (top, right, _) = legend_box(ax), op.margins(ax)
    assert not box.padded(-0.5).count_overlaps([ax.bbox, top.bbox, right.bbox])
    assert ax.figure.bbox.contains(*box.p0)
    assert ax.figure.bbox.contains(*box.p1)


def test_area_is_in_the_legend_but_not_in_the_label(iris):
    ax = op.chplot(iris, **IRIS)
    assert legend_texts(ax) == ["setosa (0.0259)", "versicolor (0.0346)", "virginica (0.0538)"]
    assert ax.get_legend_handles_labels()[1] == ["setosa", "versicolor", "virginica"]
    op.chplot(iris, **IRIS, show_area=False)
    assert legend_texts(ax) == ["setosa", "versicolor", "virginica"]


def test_units_pool_their_area_and_their_marginals():
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    x, y = np.vstack([square, 3 * square + 5]).T
    ax = op.chplot(x=x, y=y, units=np.repeat([1, 2], 4), label="both")
    assert legend_texts(ax) == ["both (1.25)"]
    assert len(op.margins(ax).top.lines) == 1


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (4.44e-5, "0.0000444"),
        (0.001, "0.00100"),
        (0.065, "0.0650"),
        (99.97, "100"),
        (12_345, "12,300"),
        (1.234e-7, "1.23e-07"),
    ],
)
def test_area_text(value, text):
    assert area_text(value, geographic=False) == text


def test_missing_values_are_reported(iris):
    iris.loc[3, "Sepal.Width"] = iris.loc[70, "Species"] = None
    with pytest.warns(op.DataWarning, match="Dropped 2 rows with a missing value") as caught:
        ax = op.chplot(iris, **IRIS)
    assert [warning.filename for warning in caught] == [__file__]
    assert [drawing.stats.n for drawing in drawings(ax)] == [49, 49, 50]


@pytest.mark.parametrize(
    ("descriptives", "parts"),
    [("mean_se", {"cross"}), ("median", {"cross"}), ("ellipse", {"ellipse"}), (None, set())],
)
def test_descriptives_are_drawn(iris, descriptives, parts):
    drawing = drawings(op.chplot(iris, **IRIS, descriptives=descriptives))[0]
    assert drawing.parts.keys() & {"cross", "ellipse"} == parts
    # The dot must leave a standard error or a confidence ellipse visible.
    small = descriptives in ("mean_se", "ellipse")
    assert (drawing.parts["center"].get_markersize() < 4) == small


@pytest.mark.parametrize("marginals", ["polygon", "density"])
def test_marginals_have_one_scale_whatever_the_units(iris, marginals):
    iris["Sepal.Width"] *= 1e6
    ax = op.chplot(iris, **IRIS, marginals=marginals)
    top, right, _ = op.margins(ax)
    assert top.get_ylim() == right.get_xlim()
    peaks = [line.get_ydata().max() for line in top.lines]
    peaks += [line.get_xdata().max() for line in right.lines]
    assert 0.4 * top.get_ylim()[1] < min(peaks) < max(peaks) < top.get_ylim()[1]
    for lines in top.lines, right.lines:
        assert [line.get_color() for line in lines] == [to_rgba(f"C{i}") for i in range(3)]


def test_log_axis_has_bins_and_area_in_log_units(rng):
    logs = rng.normal(5, 0.5, size=(400, 2))
    linear = op.chplot(logs, label="a", ax=plt.subplots()[1])
    plt.figure()
    log = op.chplot(x=10 ** logs[:, 0], y=logs[:, 1], label="a", log_scale=(True, False))
    assert legend_texts(log) == legend_texts(linear)
    x, shares = op.margins(linear).top.lines[0].get_data()
    np.testing.assert_allclose(op.margins(log).top.lines[0].get_data(), (10**x, shares))
    assert shares.sum() == pytest.approx(1)
    assert_aligned(log)
    log.set(xlim=(1e5, 3e5), ylim=(4.5, 5))
    assert_aligned(log)


def test_marginals_of_dates(rng):
    days = pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.uniform(0, 30, 90), "D")
    ax = op.chplot(x=days, y=rng.normal(size=90))
    assert_aligned(ax)
    assert np.ptp(ax.get_xlim()) < 45


def test_a_second_call_joins_the_margins_on_the_same_scale(rng):
    ax = op.chplot(rng.normal(size=(3000, 2)))
    op.chplot(rng.normal(size=(40, 2)) * 3)
    areas = [
        np.sum(np.diff(x) * y[1:]) for x, y in (c.get_data() for c in op.margins(ax).top.lines)
    ]
    assert areas[1] == pytest.approx(areas[0])


def test_auto_marginals_need_an_empty_axes_of_its_own(iris):
    over_points = sns.scatterplot(iris, **IRIS)
    shared = plt.subplots(2, sharex=True)[1][0]
    polar = plt.figure().add_subplot(projection="polar")
    for ax in over_points, shared, polar:
        assert not op.chplot(iris, **IRIS, ax=ax).child_axes
    for ax in over_points, shared:
        assert len(op.chplot(iris, **IRIS, ax=ax, marginals="polygon").child_axes) == 3


@pytest.mark.parametrize("options", [{"marginals": None}, {"ratio": 1, "marginals": "density"}])
def test_no_margins(iris, options):
    assert not op.chplot(iris, **IRIS, **options).child_axes


def test_drawing_again_after_clear_gives_the_same_picture(iris):
    ax = op.chplot(iris, **IRIS)
    expected = pixels(ax.figure)
    ax.clear()
    op.chplot(iris.assign(**{"Sepal.Length": iris["Sepal.Length"] * 100}), **IRIS)
    ax.clear()
    op.chplot(iris, **IRIS)
    np.testing.assert_array_equal(pixels(ax.figure), expected)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_in_a_grid(iris, layout):
    # With no layout engine, any titled axes needs more than the default space between the rows.
    spacing = None if layout else {"hspace": 0.3}
    _, axs = plt.subplots(2, 2, figsize=(12, 9), dpi=50, layout=layout, gridspec_kw=spacing)
    for ax in axs.flat:
        op.chplot(iris, **IRIS, ax=ax).set_title("Iris")
    for ax in axs.flat:
        assert_aligned(ax)
        assert_legend_is_clear(ax)
        assert ax.title.get_window_extent().y0 >= op.margins(ax).top.bbox.y1
    boxes = [ax.get_tightbbox() for ax in axs.flat]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.parametrize("ratio", [0.6, 0.75, 0.9])
def test_ratio_sizes_the_panel_and_places_the_legend(iris, ratio):
    ax = op.chplot(iris, **IRIS, ratio=ratio)
    box = legend_box(ax)
    np.testing.assert_allclose(ax.get_position().size, ratio * ax.get_position(original=True).size)
    home = op.margins(ax).corner if ratio <= 0.75 else ax
    assert home.bbox.contains(*(box.p0 + box.p1) / 2)


@pytest.mark.parametrize("layout", ["tight", "constrained"])
def test_on_a_small_axes_the_legend_still_covers_nothing(iris, layout):
    _, axs = plt.subplots(1, 2, figsize=(7, 3.5), layout=layout)
    for ax in axs:
        op.chplot(iris, **IRIS, ax=ax).set_title("Iris")
    for ax in axs:
        assert_legend_is_clear(ax)
    assert not axs[0].get_tightbbox().overlaps(axs[1].get_tightbbox())


@pytest.mark.parametrize("ratio", [0.75, 0.9])
def test_long_monochrome_keys_cover_nothing_on_three_inches(iris, ratio):
    sns.set_theme()
    plt.figure(figsize=(3, 3), layout="constrained")
    assert_legend_is_clear(op.chplot(iris, **IRIS, monochrome=True, ratio=ratio))


def test_legend_control(iris):
    ax = op.chplot(iris, **IRIS, legend_kws={"loc": "lower right", "title": "Iris", "fontsize": 7})
    assert ax.bbox.contains(*legend_box(ax).p1)
    assert ax.get_legend().get_title().get_text() == "Iris"
    assert ax.get_legend().get_texts()[0].get_fontsize() == 7


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("monochrome", [False, True])
def test_ten_groups_are_told_apart_and_their_legend_covers_nothing(ten, monochrome, layout):
    plt.figure(layout=layout)
    ax = op.chplot(ten, **XYG, monochrome=monochrome)
    assert_legend_is_clear(ax)
    shapes, curves = drawings(ax), op.margins(ax).top.lines
    colors = {shape.get_edgecolor() for shape in shapes} | {line.get_color() for line in curves}
    if monochrome:
        assert len({shape.parts["outer"].get_linestyle() for shape in shapes}) == 10
        assert len({shape.parts["center"].get_marker() for shape in shapes}) == 10
        assert not np.ptp(pixels(ax.figure), axis=2).any()
    assert len(colors) == (1 if monochrome else 10)


def test_moving_a_long_legend_frees_its_room(ten):
    ax = op.chplot(ten, **XYG)
    narrow = ax.get_position().width
    sns.move_legend(ax, "upper left")
    ax.figure.canvas.draw()
    assert narrow < ax.get_position().width == pytest.approx(0.75 * ax.get_position(True).width)


def test_monochrome_follows_the_theme_and_takes_the_next_pattern(iris):
    with plt.style.context("dark_background"):
        for _, rows in iris.groupby("Species"):
            ax = op.chplot(rows, x="Sepal.Length", y="Sepal.Width", monochrome=True)
    assert {shape.get_edgecolor() for shape in drawings(ax)} == {to_rgba("white")}
    assert [shape.parts["center"].get_marker() for shape in drawings(ax)] == ["o", "s", "^"]


def test_with_a_key_the_margins_have_a_scale_in_percent():
    ax = op.chplot(x=[0, 0, 0, 9], y=[0, 1, 9, 9], show_key=True)
    top, right, _ = op.margins(ax)
    assert top.lines[0].get_ydata().max() == 0.75
    for axis in (top.yaxis, right.xaxis):
        assert axis.get_visible()
        assert axis.get_label_text() == "% of group"
        assert [label.get_text() for label in axis.get_ticklabels()] == ["20", "60"]
        assert axis.get_ticklocs() == pytest.approx([0.2, 0.6])


@pytest.mark.parametrize("second", [{"x": [0, 0, 0, 1]}, {"marginals": "density"}])
def test_margins_without_common_bins_have_no_scale_in_percent(second):
    first = {"x": [0, 0, 0, 9], "y": [0, 1, 9, 9]}
    ax = op.chplot(**first, show_key=True)
    op.chplot(**first | second, ax=ax)
    top, _, _ = op.margins(ax)
    assert (top.get_ylabel(), len(top.get_yticks())) == ("density", 0)


def test_eps_has_the_tints_of_the_margins_mixed_with_white():
    ax = op.chplot(
        x=[0, 0, 1, 9], y=[0, 1, 9, 9], color="blue", outer_kws={"facecolor": "#0000ff33"}
    )
    drawings(ax)[0].set_visible(False)
    ax.figure.savefig(file := io.BytesIO(), format="eps")
    assert b"0.8 0.8 1 setrgbcolor" in file.getvalue()


def test_marginal_kws(iris):
    ax = op.chplot(iris, **IRIS, marginal_kws={"lw": 3, "c": "red"})
    lines = op.margins(ax).right.lines
    assert {(line.get_linewidth(), line.get_color()) for line in lines} == {(3, "red")}


@pytest.mark.parametrize("marginals", ["polygon", "density"])
def test_groups_without_spread_get_marginals_too(marginals):
    with pytest.warns(op.DataWarning, match="span no area"):
        ax = op.chplot(x=[1, 2, 3, 9], y=[5, 5, 5, 5], hue=list("aaab"), marginals=marginals)
    assert_aligned(ax)
    assert [line.get_xdata().max() for line in op.margins(ax).right.lines] == [1, 1]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("marginals", "kde"),
        ("ratio", 0),
        ("ratio", 1.2),
        ("monochrome", "yes"),
        ("show_area", "no"),
        ("marginal_kws", {"width": 2}),
        ("marginal_kws", "red"),
        ("legend_kws", {"loc": "somewhere"}),
        ("legend_kws", ["loc"]),
        ("cross_kws", {"size": 2}),
    ],
)
def test_bad_options_leave_the_axes_alone(iris, name, value):
    _, ax = plt.subplots()
    with pytest.raises(ValueError, match=f"`{name}`"):
        op.chplot(iris, **IRIS, **{name: value})
    assert not ax.has_data()
    assert not ax.child_axes


def test_marginals_that_cannot_be_aligned_are_refused(iris):
    with pytest.raises(ValueError, match="projection 'polar'"):
        op.chplot(iris, **IRIS, marginals="polygon", ax=plt.subplot(projection="polar"))
    _, ax = plt.subplots()
    with pytest.raises(ValueError, match="cannot follow a `transform`; pass `marginals=None`"):
        op.chplot(iris, **IRIS, marginals="polygon", transform=ax.transAxes)
    op.chplot(iris, **IRIS, marginals=None, transform=ax.transAxes)
    assert (len(drawings(ax)), ax.child_axes) == (3, [])


@image_test
def test_chplot_density_image(rng):
    angle = rng.uniform(0, 2 * np.pi, 1500)
    ring = np.column_stack([np.cos(angle), np.sin(angle)]) * rng.normal(5, 0.4, (1500, 1))
    blobs = rng.normal(size=(600, 2)) * 0.7 + np.repeat([(5, -4), (12, 4)], 300, axis=0)
    x, y = np.vstack([ring, blobs]).T
    hue = np.repeat(["ring", "blobs"], [1500, 600])
    ax = op.chplot(
        x=x, y=y, hue=hue, outline="density", marginals="density", legend=False, ax=bare_axes()
    )
    first, second = (drawing.stats.outer for drawing in drawings(ax))
    assert (len(first.interiors), len(second.geoms)) == (1, 2)
    return ax.figure


@image_test
def test_chplot_ten_monochrome_image(ten):
    ax = op.chplot(ten, **XYG, monochrome=True, legend=False, ax=bare_axes(6, 4.5))
    assert len(drawings(ax)) == len(op.margins(ax).right.lines) == 10
    return ax.figure


@text_image_test
def test_chplot_iris_image(iris):
    ax = op.chplot(iris, **IRIS)
    ax.set_title("Iris")
    assert_legend_is_clear(ax)
    return ax.figure
