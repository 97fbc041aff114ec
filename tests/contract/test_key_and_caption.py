"""The key lists the marks that are drawn, and the caption says what was fitted."""

import pickle
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
import shapely
from matplotlib.colors import to_rgba
from matplotlib.legend import Legend

import osbpplot as op
from osbpplot.frames._caption import caption
from osbpplot.frames._results import as_fitted
from tests.support import dataset, drawings, unpickled

AB = {"x": "a", "y": "b"}
ABG = AB | {"hue": "g"}
BAG = ["Bagplot", "depth median", "bag: deepest 50%", "loop: all but outliers", "outlier"]


def rows(figure):
    """The rows of all legends of a figure, unwrapped."""
    texts = (text for legend in figure.findobj(Legend) for text in legend.get_texts())
    return [" ".join(text.get_text().split()) for text in texts if text.get_text()]


def sample(ax, words):
    """The topmost artist that the key draws beside some words."""
    handles = ax.get_legend().legend_handles
    return next(h for h in handles if getattr(h, "words", "") == words).samples[-1]


@pytest.mark.every_plot(but=["summaryplot"])
@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_the_key_has_a_grey_row_for_each_drawn_part(plot, df, ax):
    plot(df, **ABG, show_key=True, ax=ax)
    ax.figure.canvas.draw()
    drawn = {
        name
        for drawing in drawings(ax)
        for name, part in drawing.parts.items()
        if part.get_visible() and not name.endswith("_back") and len(part.get_path())
    }
    handles = ax.get_legend().legend_handles
    if ax.child_axes and plot is op.chplot:
        drawn.add("marginal curves")
    # Later sections are about the margins.
    section = next(h.section for h in handles if hasattr(h, "section"))
    swatches = [h for h in handles if getattr(h, "section", None) == section]
    assert len(swatches) == len(drawn)
    for artist in (artist for swatch in swatches for artist in swatch.samples):
        color = getattr(artist, "get_edgecolor", None) or artist.get_markerfacecolor
        assert np.ptp(to_rgba(color())[:3]) < 1e-9


@pytest.mark.parametrize(
    ("plot", "options", "words"),
    [
        (op.osbpplot, {"box": 0.4}, ["box: 40% of points", "fitted fence: 95% of points"]),
        (op.osbpplot, {"whis": 2, "center": "mean"}, ["mean", "fence: within 2 IQR"]),
        (op.osbpplot, {"calibrate": 0.9}, ["box: 50% of points", "fence: 90% of new points"]),
        (op.bagplot, {"factor": 2.5, "show_fence": True}, ["fence: bag × 2.5"]),
        (op.bagplot, {"calibrate": 0.9}, ["loop: all but outliers", "fence: 90% of new points"]),
        (op.osbpplot, {"notch": 0.9}, ["medoid", "notch: 90% CI of centre"]),
        (op.centerplot, {"notch": True, "methods": "medoid"}, ["notch: 95% CI of medoid"]),
        (op.hdrplot, {"coverage": [0.3, 0.8]}, ["densest 30%, smoothed", "densest 80%, smoothed"]),
        (op.mcpplot, {"coverage": [0.5, 0.8], "calibrate": 0.9}, ["hull of nearest 50%"]),
        (op.ellipseplot, {"n_std": [2, 1]}, ["1 SD ellipse", "2 SD ellipse"]),
        (op.ellipseplot, {"of": "mean"}, ["95% confidence ellipse of the mean", "data point"]),
        (op.ellipseplot, {"units": "side", "connect": True}, ["to the next side"]),
        (op.chplot, {"descriptives": "mean_se", "descriptives_level": 0.95}, ["mean ± 1.96 SE"]),
        (op.quelplot, {}, ["robust centre", "hinge: 50% of points", "fitted fence for outliers"]),
        (op.vacuumhull, {}, ["padded hull of all points"]),
        (op.vacuumhull, {"pad": 0, "coverage": 0.8}, ["outline of densest 80%"]),
        (op.mcpplot, {"xscale": "asinh"}, ["Minimum convex polygon (computed on asinh x)"]),
        (op.chplot, {"log_scale": (True, False)}, ["Convex hull (computed on log x)"]),
        (op.chplot, {}, ["mean ± 1.0 SD"]),
        (op.chplot, {"outline": "density", "level": 0.8}, ["Density contour", "densest 80%"]),
    ],
)
@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_the_words_follow_the_options(plot, options, words, df, ax):
    plot(df, **AB, **options, show_key=True, ax=ax)
    assert [row for row in rows(ax.figure) if row in words] == words


@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_a_part_looks_as_drawn_and_a_hidden_one_is_left_out(df, ax):
    styles = {"outlier_kws": {"marker": "x", "color": "red"}, "center_kws": {"visible": False}}
    op.bagplot(df, **ABG, **styles, inner_kws={"linestyle": ":"}, show_key=True, ax=ax)
    assert "depth median" not in rows(ax.figure)
    assert sample(ax, "outlier").get_marker() == "x"
    assert sample(ax, "outlier").get_markerfacecolor() == to_rgba("red")
    assert sample(ax, "bag: deepest 50%").get_linestyle() == ":"


@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_the_sample_of_very_many_outliers_can_be_seen(rng, ax):
    op.ellipseplot(rng.normal(size=(6000, 2)), coverage=0.5, show_key=True, ax=ax)
    markers = [line for line in ax.get_legend().findobj(plt.Line2D) if len(line.get_xdata())]
    assert drawings(ax)[0].parts["outlier"].get_markersize() < 2
    assert min(marker.get_markersize() for marker in markers) == 2.5


@pytest.mark.parametrize("options", [{"legend": False}, {"tag": True}, {"hue": None}], ids=str)
@pytest.mark.usefixtures("no_ticks", "fixed_legend")
def test_the_key_can_be_the_whole_legend(options, df, ax):
    op.bagplot(df, **ABG | options, show_key=True, ax=ax)
    assert rows(ax.figure) == ["Bagplot by g" if "tag" in options else "Bagplot", *BAG[1:]]


def test_an_inner_shape_is_smaller_darker_and_bolder_in_the_key(df, ax):
    op.osbpplot(df, **AB, show_key=True, ax=ax)
    box, fence = (sample(ax, f"{words} of points") for words in ("box: 50%", "fitted fence: 95%"))
    assert box.get_path().get_extents().width < 0.6 * fence.get_path().get_extents().width
    assert box.get_facecolor()[3] > 2 * fence.get_facecolor()[3]
    assert box.get_linewidth() > fence.get_linewidth()


def test_a_group_on_a_line_has_its_band_and_centre_in_the_key(ax):
    with pytest.warns(op.DataWarning, match="span no area"):
        op.quelplot(x=[1, 2, 3, 5, 6], y=[2, 4, 6, 10, 12], label="a", show_key=True, ax=ax)
    assert rows(ax.figure)[2:] == ["group on a straight line", "its middle 50%", "its centre"]
    assert drawings(ax)[0].stats.center == pytest.approx((3, 6))
    assert ax.get_legend().legend_handles[0].get_children()[0].get_path().get_extents().height == 0


def test_a_lone_outline_is_unfilled_in_the_key(df, ax):
    op.vacuumhull(df, **ABG, show_key=True, ax=ax)
    assert not ax.get_legend().legend_handles[4].samples[0].get_fill()


@pytest.mark.parametrize("gap", [0, 9])
def test_the_key_explains_a_dot_of_two_colours(gap, rng, ax):
    cloud = rng.normal(size=(40, 2))
    op.bagplot(np.vstack([cloud, cloud + gap]), hue=np.repeat([*"ab"], 40), show_key=True, ax=ax)
    assert ("centres that coincide" in rows(ax.figure)) == (gap == 0)


def test_the_key_explains_a_dot_that_splits_only_when_the_legend_takes_room():
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    _, ax = plt.subplots(layout="constrained")
    # The centres are 3.9 points apart on the whole axes, and nearer once it is narrower.
    points = np.vstack([square, square + np.array([0.012, 0])])
    op.mcpplot(points, hue=np.repeat([*"ab"], 4), coverage=1, show_key=True, ax=ax)
    ax.figure.draw_without_rendering()
    assert all(drawing.parts["center"].sector for drawing in drawings(ax))
    assert "centres that coincide" in rows(ax.figure)


def test_a_centre_beside_any_member_of_a_pile_joins_it(ax):
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    # Each centre is under 3 points from the next, and the first over 5 from the last.
    points = np.vstack([square + np.array([0.009 * step, 0]) for step in range(3)])
    op.mcpplot(points, hue=np.repeat([*"abc"], 4), coverage=1, legend=False, ax=ax)
    ax.figure.draw_without_rendering()
    assert [drawing.parts["center"].sector.start for drawing in drawings(ax)] == [90, 210, 330]


def test_a_drawn_fits_has_the_same_key(df, ax):
    fits = pickle.loads(pickle.dumps(op.fit(df, **ABG, kind="osbp", center="spatial", box=0.4)))
    op.shapeplot(fits, show_key=True, ax=ax)
    assert rows(ax.figure)[4:6] == ["spatial median", "box: 40% of points"]


def test_two_calls_have_a_section_each_also_after_moving_and_pickling(df, ax):
    op.bagplot(df, **ABG, show_key=True, ax=ax)
    sns.move_legend(ax, "upper left")
    op.ellipseplot(df, **ABG, show_key=True, legend=False, ax=ax)
    op.bagplot(df, **ABG, show_key=True, legend_kws={"loc": "upper left"}, ax=ax)
    ellipse = ["Ellipse", "mean", "fitted 95% normal ellipse"]
    expected = ["oak", "ash", "elm", *BAG[:-1], *ellipse, "Points", "outlier"]
    assert rows(ax.figure) == expected
    assert rows(unpickled(ax.figure)) == expected


def test_a_reversed_legend_keeps_each_heading_above_its_section(df, ax):
    op.bagplot(df, **ABG, show_key=True, legend_kws={"reverse": True}, ax=ax)
    assert rows(ax.figure) == ["elm", "ash", "oak", "Bagplot", *BAG[:0:-1]]


def test_a_group_may_be_named_like_a_mark(df, ax):
    op.bagplot(df.replace({"oak": "outlier"}), **ABG, show_key=True, ax=ax)
    assert rows(ax.figure) == ["outlier", "ash", "elm", *BAG]


def test_headings_are_set_like_the_title(df):
    with sns.plotting_context("notebook"):
        ax = op.bagplot(df, **ABG, style="side", show_key=True, ax=plt.subplots(figsize=(8, 6))[1])
    legend = ax.get_legend()
    ax.figure.canvas.draw()
    title = legend.get_title()
    headings = [text for text in legend.get_texts() if text.get_text() in ("side", "Bagplot")]
    assert [text.get_fontsize() for text in headings] == [title.get_fontsize()] * 2
    for text in headings:
        assert text.get_window_extent().x0 == pytest.approx(title.get_window_extent().x0, abs=1)


def circle(points, center="mean"):
    middle = points.mean(axis=0)
    outer = shapely.Point(middle).buffer(2)
    beyond = ~shapely.intersects_xy(outer, *points.T)
    return op.stats.Result(points=points, center=middle, inner=None, outer=outer, outliers=beyond)


def test_a_users_method_is_described_by_its_parts(df, ax):
    op.shapeplot(df, **AB, kind=circle, show_key=True, ax=ax)
    assert rows(ax.figure) == ["circle", "centre", "fence: all but outliers", "outlier"]
    text = op.fit(df, **AB, kind=circle, center="x").caption()
    assert text.startswith("Shapes by circle of b against a, fitted with center='x'. The dot is")


def test_the_caption_leaves_a_users_inner_shape_to_the_method(df):
    def ring(points):
        disc = circle(points)
        return replace(disc, inner=disc.outer.buffer(-1))

    assert "the inner shape is defined by the method" in op.fit(df, **AB, kind=ring).caption()


@pytest.mark.parametrize(
    "draw",
    [
        lambda df, **key: op.facetplot(df, **ABG, col="side", kind="bag", **key),
        lambda df, **key: op.facetplot(df, **ABG, col="side", kind="bag", legend=False, **key),
        lambda df, **key: op.pairplot(df, hue="g", **key),
        lambda df, **key: op.compareplot(df, **ABG, kinds=["mcp", "bag"], **key),
        lambda df, **key: (
            sns.FacetGrid(df, col="side", hue="g")
            .map_dataframe(op.bagplot, **AB, **key)
            .add_legend()
        ),
        lambda df, **key: sns.PairGrid(df).map_offdiag(op.bagplot, **key),
    ],
)
def test_a_grid_has_the_key_once_and_clear_of_its_panels(draw, df):
    figure = draw(df, show_key=True).figure
    figure.canvas.draw()
    assert [rows(figure).count(words) for words in BAG[1:]] == [1] * 4
    box = figure.legends[0].get_window_extent()
    assert not any(box.overlaps(ax.get_tightbbox()) for ax in figure.axes)


@pytest.mark.every_plot
def test_every_kind_has_a_caption_of_three_sentences(fit, kind, df):
    columns = {"x": "g", "y": "b"} if kind == "summary" else ABG
    df.loc[1, "b"] = np.nan
    method, marks, groups = fit(df, **columns).caption().split(". ")
    assert " of b" in method
    assert method.endswith("by g")
    assert marks.startswith("The ")
    assert groups == (
        "The groups are oak (n = 39), ash (n = 40) and elm (n = 40); "
        "1 row with a missing or unusable value was dropped."
    )


def test_a_caption_in_full(df):
    fits = op.fit(df, **AB, box=0.4, standardize=True, log_scale=(True, False), calibrate=0.9)
    assert fits.caption() == (
        "Oriented box plot (Etienne, Devogele and McArdle) of b against a, fitted with a on a log "
        "scale and with standardize=True. The dot is the medoid; the box holds 40% of the points; "
        "the fence is calibrated to hold 90% of new points; small dots are outliers; "
        "all are computed on the scales of the fit. There are n = 120 points."
    )


def test_a_caption_gives_the_notch_the_counts_and_the_scale(df):
    options = {"notch": True, "counts": "k", "yscale": ("asinh", {"linear_width": 5})}
    text = op.fit(df.assign(k=2), **AB, kind="ellipse", coverage=[0.5, 0.9], **options).caption()
    assert "fitted with b on an asinh scale (linear_width=5)." in text
    assert "the outlines are drawn round 50% and 90% of the fitted normal distribution;" in text
    assert "the notch is the 95% confidence region of the mean" in text
    assert text.endswith("There are n = 240 points, counting each row as often as k says.")


@pytest.mark.every_plot
def test_a_fit_without_its_options_claims_none(fit, kind, df):
    options = {"osbp": {"center": "mean"}, "hull": {"descriptives": "median"}}.get(kind, {})
    fitted = as_fitted(fit(df, **{"y": "b"} if kind == "summary" else AB, **options))
    text = caption(replace(fitted, record=replace(fitted.record, options=None, chosen=None)))
    assert text.endswith("There are n = 120 points.")
    if options:
        assert "The dot is the centre;" in text


def test_a_group_too_small_for_its_fence_or_notch_is_not_promised_them(rng, ax):
    points = rng.normal(size=(48, 2))
    with pytest.warns(op.DataWarning):
        fits = op.fit(points, hue=np.arange(48) < 8, kind="bag", calibrate=0.95, notch=True)
    assert "under 19 points the fence is calibrated to hold n/(n + 1)" in fits.caption()
    assert "too small or flat has no notch" in fits.caption()
    op.shapeplot(fits, show_key=True, ax=ax)
    fences = {row for row in rows(ax.figure) if row.startswith("fence")}
    assert fences == {"fence: 95% of new points", "fence: under 95% of new points if n < 19"}


def test_a_caption_gives_both_axes_and_the_steps(df):
    assert " of y against a" in op.fit(x=df["a"], y=df["b"].to_numpy()).caption()
    assert "in the order of g" in op.fit(df, **AB, units="g", connect=True).caption()


def test_the_heading_does_not_take_the_tags_for_the_grouping(df, ax):
    op.bagplot(df.assign(site="north"), **ABG, tag="site", show_key=True, ax=ax)
    assert "Bagplot (tags: commonest site)" in rows(ax.figure)


def test_centre_and_outlier_have_one_marker_in_the_key(rng, ax):
    points = np.vstack([rng.uniform(size=(60, 2)), (9, 9)])
    op.bagplot(points, hue=np.arange(61) >= 30, monochrome=True, show_key=True, ax=ax)
    assert sample(ax, "outlier").get_marker() == sample(ax, "depth median").get_marker() == "o"


@pytest.mark.parametrize("plot", [op.bagplot, op.chplot])
@pytest.mark.parametrize("geographic", [False, True])
def test_a_column_wide_figure_keeps_its_key_and_labels(plot, geographic):
    if geographic:
        table = dataset("datasets", "quakes").assign(deep=lambda t: t["depth"] > 300)
        columns = {"x": "long", "y": "lat", "hue": "deep"}
    else:
        table = dataset("palmerpenguins", "penguins").dropna()
        columns = {"x": "bill_length_mm", "y": "bill_depth_mm", "hue": "species"}
    figure, ax = plt.subplots(figsize=(3.3, 3.3 if geographic else 2.5))
    plot(table, **columns, geographic=geographic, show_key=True, ax=ax)
    figure.canvas.draw()
    for artist in ax.get_legend(), ax.xaxis.label, ax.yaxis.label:
        assert all(figure.bbox.contains(*corner) for corner in artist.get_window_extent().corners())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"estimator": "t"}, "nominal 95% from a fitted t distribution"),
        ({"estimator": "mcd"}, "nominal 95% from the minimum covariance determinant"),
        ({"of": "mean"}, "round the mean with 95% confidence"),
        ({"of": "mean", "n_std": 2}, "nominal 86.5% confidence, which is less in small groups"),
        ({"of": "mean", "convention": "vegan"}, "nominal 95% confidence"),
        ({"kind": "joint_summary", "whis": (5, 95)}, "within percentiles 5 and 95"),
    ],
)
def test_a_caption_claims_only_the_share_that_an_outline_holds(options, words, rng):
    assert words in op.fit(rng.normal(size=(80, 2)), **{"kind": "ellipse"} | options).caption()


def test_the_key_of_a_cube_keeps_off_the_label_of_its_times(df):
    times = np.datetime64("2005-08-22") + np.arange(len(df)) * np.timedelta64(3, "h")
    ax = op.ostbpplot(df.assign(time=times), **ABG, t="time", show_key=True)
    ax.figure.canvas.draw()
    assert ax.zaxis.label.get_window_extent().x1 < ax.get_legend().get_window_extent().x0


def test_a_marker_chosen_for_the_outliers_stays_in_a_monochrome_key(rng, ax):
    points = np.vstack([rng.uniform(size=(60, 2)), (9, 9)])
    look = {"monochrome": True, "outlier_kws": {"marker": "x"}}
    op.bagplot(points, hue=np.arange(61) >= 30, **look, show_key=True, ax=ax)
    assert sample(ax, "outlier").get_marker() == "x"
