"""A legend costs the axes little, and what it and the margins take is given back."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
from mpl_toolkits.axes_grid1 import make_axes_locatable

import osbpplot as op
from osbpplot.plots._axes.legend_draft import Draft, Heading, Row
from tests.support import dataset, legend_texts

LONG = "Pygoscelis adeliae from the Palmer Archipelago in Antarctica, ringed in season "


def square(levels, prefix="group "):
    """Groups that fill the axes, so that no corner is free."""
    x, y = np.random.default_rng(1).random((2, 120 * levels))
    return {"x": x, "y": y, "hue": [f"{prefix}{i % levels}" for i in range(len(x))]}


def on_figure(artist):
    return all(
        artist.figure.bbox.padded(0.5).contains(*p) for p in artist.get_window_extent().corners()
    )


@pytest.mark.parametrize("layout", [None, "constrained"])
@pytest.mark.parametrize(("levels", "prefix"), [(3, "group "), (12, "group "), (3, LONG)], ids=str)
def test_one_column_of_a_journal_keeps_its_width_and_limits(layout, levels, prefix):
    bare = op.mcpplot(**square(levels, prefix), legend=False)
    figure, ax = plt.subplots(figsize=(3.3, 3), layout=layout)
    op.mcpplot(**square(levels, prefix), ax=ax).set_title("Afterwards")
    figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert ax.axis() == bare.axis()
    assert ax.bbox.width >= 0.7 * figure.bbox.width
    assert on_figure(ax.get_legend())
    assert on_figure(ax.title)
    assert ax.bbox.y1 <= box.y0 < box.y1 <= ax.title.get_window_extent().y0
    assert [" ".join(text.split()) for text in legend_texts(ax)][-1] == f"{prefix}{levels - 1}"


def test_the_legend_takes_the_side_that_costs_less():
    few, many = (op.mcpplot(**square(n), ax=plt.subplots()[1]) for n in (2, 18))
    assert few.get_legend().get_window_extent().y0 >= few.bbox.y1
    assert many.get_legend().get_window_extent().x0 >= many.bbox.x1


@pytest.mark.parametrize("plot", [op.mcpplot, op.chplot])
def test_room_is_taken_within_the_users_position_once_and_given_back(plot):
    ax = plt.subplot()
    ax.set_position(place := (0.1, 0.35, 0.85, 0.6))
    first = plot(**square(12)).get_position().bounds
    assert first[:2] == pytest.approx(place[:2])
    assert first[2] * first[3] < 0.95 * place[2] * place[3]
    assert plot(**square(12)).get_position().bounds == pytest.approx(first)
    ax.clear()
    assert ax.get_position().bounds == pytest.approx(place)


@pytest.mark.parametrize("plot", [op.mcpplot, op.chplot])
def test_twins_and_colour_bars_line_up(plot):
    ax = plot(**square(18))
    twin = ax.twiny()
    ax.figure.canvas.draw()
    assert twin.bbox.bounds == pytest.approx(ax.bbox.bounds)
    assert ax.get_position().width < 0.75

    ax = plot(**square(18 if plot is op.mcpplot else 3), ax=plt.subplots()[1])
    bar = make_axes_locatable(ax).append_axes("right", "5%", pad=0.1)
    ax.figure.canvas.draw()
    for box in (*(panel.bbox for panel in ax.child_axes), ax.get_legend().get_window_extent()):
        assert box.x1 <= bar.bbox.x0


def test_a_saved_figure_makes_room_for_a_legend_only_once():
    figure, axes = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
    op.mcpplot(**square(3), ax=axes[0])
    figure.savefig(io.BytesIO(), dpi=30)
    assert axes[0].bbox.size == pytest.approx(axes[1].bbox.size)


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_shared_panels_have_their_keys_outside_and_stay_in_line(layout):
    figure, axes = plt.subplots(1, 2, sharex=True, sharey=True, layout=layout)
    axes[0].set_title("bags")
    for ax, plot in zip(axes, (op.bagplot, op.mcpplot), strict=True):
        plot(**square(2), show_key=True, ax=ax)
    figure.canvas.draw()
    assert axes[0].bbox.size == pytest.approx(axes[1].bbox.size)
    assert not any(ax.get_legend().get_window_extent().overlaps(ax.bbox) for ax in axes)


@pytest.mark.parametrize(
    ("layout", "aspect_first", "tall"),
    [("compressed", True, 1), ("constrained", True, 1), ("constrained", False, 1.05)],
)
def test_a_key_beside_a_fixed_aspect_leaves_the_labels_on_the_figure(layout, aspect_first, tall):
    figure, ax = plt.subplots(layout=layout)
    ax.set(aspect=tall if aspect_first else "auto", xlabel="x", ylabel="y")
    points = 1000 * np.random.default_rng(0).random((200, 2))
    op.bagplot(points, hue=np.arange(200) % 2, show_key=True, ax=ax).set_aspect(tall)
    for _ in range(2):
        figure.draw_without_rendering()
        assert all(map(on_figure, (ax.xaxis.label, ax.yaxis.label, ax.get_legend())))


def test_chplots_key_stays_in_the_corner_clear_of_the_margins():
    figure, ax = plt.subplots(layout="constrained")
    op.chplot(**square(2), legend=False, show_key=True, ratio=0.7, ax=ax).set_title("Title")
    figure.canvas.draw()
    top, right, _ = op.margins(ax)
    assert 0 < ax.title.get_window_extent().y0 - top.bbox.y1 < 15
    assert ax.bbox.width > 0.6 * figure.bbox.width
    assert ax.get_legend().get_window_extent().y0 - right.bbox.y1 > 10
    assert on_figure(ax.get_legend())


def test_chplots_key_explains_its_numbers_and_curves_and_leaves_no_blank_above():
    figure, ax = plt.subplots(layout="constrained")
    op.chplot(**square(2), show_key=True, ax=ax)
    figure.canvas.draw()
    assert legend_texts(ax)[0].startswith("group 0 (0.00")
    assert legend_texts(ax)[-1] == "margins: histograms"
    assert ax.get_legend().get_title().get_text() == "(in brackets: area ÷ n)"
    assert op.margins(ax).top.bbox.y1 > 0.95 * figure.bbox.height
    assert (ax.bbox.size / figure.bbox.size > (0.5, 0.7)).all()
    assert on_figure(ax.get_legend())


@pytest.mark.parametrize(("hidden", "listed"), [("outer_kws", True), ("marginal_kws", False)])
def test_chplots_key_lists_the_curves_if_they_are_drawn(hidden, listed):
    ax = op.chplot(**square(2), show_key=True, **{hidden: {"visible": False}})
    assert ("margins: histograms" in legend_texts(ax)) == listed


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_a_title_stays_over_a_legend_that_stands_on_the_margins(layout):
    figure, ax = plt.subplots(figsize=(3.3, 3.3), layout=layout)
    op.chplot(**square(2), show_key=True, ax=ax).set_title("Title")
    figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert op.margins(ax).top.bbox.y1 <= box.y0 < box.y1 <= ax.title.get_window_extent().y0
    assert on_figure(ax.title)


def test_a_figure_with_a_key_has_no_bare_exponent():
    ax = op.mcpplot(x=[0, 2e6, 2e6, 0], y=[0, 0, 3e7, 3e7], coverage=1, show_key=True)
    ax.figure.canvas.draw()
    assert "10^{6}" in ax.xaxis.offsetText.get_text()
    assert "10^{7}" in ax.yaxis.offsetText.get_text()


@pytest.mark.parametrize("layout", [None, "constrained"])
@pytest.mark.parametrize("shift", [(0.012, 0), (0.018, 0), (0, 0.012), (0, 0.02)], ids=str)
def test_the_key_lists_coinciding_centres_only_if_they_are_drawn_so(layout, shift):
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    figure, ax = plt.subplots(layout=layout)
    points = np.vstack([corners, corners + np.array(shift)])
    op.mcpplot(points, hue=np.repeat([*"ab"], 4), coverage=1, show_key=True, ax=ax)
    figure.canvas.draw()
    is_split = ax.patches[0].parts["center"].sector is not None
    assert is_split == (0.012 in shift)
    assert ("centres that coincide" in legend_texts(ax)) == is_split


def test_keys_are_set_alike_inside_and_beside_any_plot():
    looks = set()
    inside = []
    for plot, levels, limit in (op.mcpplot, 2, 3), (op.bagplot, 5, 1), (op.chplot, 2, 1):
        ax = plt.figure(layout="constrained").add_subplot(xlim=(0, limit))
        legend = plot(**square(levels), show_key=True, ax=ax).get_legend()
        looks.add((legend.get_texts()[0].get_fontsize(), legend.labelspacing, legend.handlelength))
        inside.append(legend.get_window_extent().overlaps(ax.bbox))
    assert inside == [True, False, False]
    assert looks == {(8.5, 0.5, 2.4)}


def test_a_tall_key_stays_legible_and_on_the_figure():
    figure, ax = plt.subplots(layout="constrained")
    penguins = dataset("palmerpenguins", "penguins")
    op.jointsummaryplot(penguins, x="bill_length_mm", y="body_mass_g", hue="species", show_key=True)
    figure.draw_without_rendering()
    assert ax.get_legend().get_texts()[0].get_fontsize() >= 7
    assert on_figure(ax.get_legend())


def test_a_key_stands_off_the_frame_and_its_heading_off_the_title():
    ax = op.mcpplot(**square(1), show_key=True, legend=False, legend_kws={"title": "Groups"})
    ax.figure.draw_without_rendering()
    legend = ax.get_legend()
    title, heading, row = (t.get_window_extent() for t in (legend.get_title(), *legend.texts[:2]))
    point = ax.figure.dpi / 72
    assert title.x0 - ax.bbox.x1 > 7 * point
    assert title.y0 - heading.y1 > heading.y0 - row.y1 + 3 * point


@pytest.mark.parametrize("plot", [op.bagplot, op.chplot])
@pytest.mark.parametrize("options", [{}, {"show_key": True}], ids=str)
def test_one_column_of_a_journal_keeps_most_of_its_room(plot, options):
    areas = []
    for own in ({"legend": False}, options):
        figure, ax = plt.subplots(figsize=(3.3, 3), layout="constrained")
        plot(**square(4), **own, ax=ax)
        figure.savefig(io.BytesIO())
        areas.append(ax.bbox.width * ax.bbox.height)
    assert areas[1] > 0.7 * areas[0]


@pytest.mark.parametrize("placement", [{}, {"ncols": 3, "fontsize": 7}, {"wrap": 20}], ids=str)
def test_the_estimated_size_is_that_of_the_built_legend(placement):
    ax = op.mcpplot(**square(1))
    rows = [Row(ax.patches[0], LONG[:length]) for length in (9, 40, 22, 5)]
    draft = Draft(ax, Row(None, "title"), [*rows, Row(Heading(), "heading"), *rows], {})
    built = draft.build(ax.legend, **placement).get_window_extent().size
    assert draft.size(**placement) * ax.figure.dpi == pytest.approx(built, rel=0.08)


@pytest.mark.parametrize("joint", "-_")
def test_a_long_title_breaks_only_between_its_words(joint):
    name = joint.join(["individual", "local", "identifier", "of", "the", "bird"])
    columns = square(18)
    ax, _ = plt.figure(figsize=(10, 5)).subplots(1, 2, sharey=True)  # no room above
    op.mcpplot({name: columns.pop("hue")} | columns, x="x", y="y", hue=name, ax=ax)
    *lines, last = ax.get_legend().get_title().get_text().split("\n")
    assert lines
    assert all(line.endswith(joint) for line in lines)
    assert "".join([*lines, last]) == name


def test_a_title_above_a_legend_leaves_eps_whole():
    ax = op.mcpplot(**square(2))
    ax.set_title("Title")
    assert ax.get_legend().get_window_extent().y0 >= ax.bbox.y1
    ax.figure.savefig(file := io.BytesIO(), format="eps")
    assert b"stroke" in file.getvalue().split(b"%%EndProlog")[1]


def test_stacked_panels_stay_in_line():
    figure, (upper, lower) = plt.subplots(2, sharex=True)
    op.mcpplot(**square(6), ax=lower)
    figure.canvas.draw()
    assert lower.bbox.intervalx == pytest.approx(upper.bbox.intervalx)
    assert lower.bbox.y1 <= lower.get_legend().get_window_extent().y0
    assert lower.get_legend().get_window_extent().y1 <= upper.bbox.y0


def test_chplot_says_what_its_numbers_are_and_keeps_them():
    columns = square(2)
    before = legend_texts(op.chplot(columns, x="x", y="y", hue="hue"))
    ax = op.ellipseplot(columns, x="x", y="y", hue="hue")
    assert legend_texts(ax) == before
    assert before[0].startswith("group 0 (0.00")
    assert ax.get_legend().get_title().get_text() == "hue\n(area per point)"


def test_a_moved_legend_frees_its_room():
    ax = op.mcpplot(**square(18))
    sns.move_legend(ax, "center")
    ax.figure.canvas.draw()
    assert ax.get_position().bounds == pytest.approx(ax.get_position(original=True).bounds)


def test_a_tuned_locator_is_kept():
    ax = plt.subplot()
    ax.locator_params(axis="x", nbins=2)
    locator = ax.xaxis.get_major_locator()
    assert op.mcpplot(**square(1)).xaxis.get_major_locator() is locator


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in op.__all__
        if name.endswith(("plot", "hull")) and name[:4] not in ("face", "pair")
    ],
)
def test_legend_kws_are_on_every_plot(name):
    columns = square(2) | ({"t": np.arange(240)} if name == "ostbpplot" else {})
    columns |= (
        {"x": None} if name == "summaryplot" else {"kinds": "mcp"} if name == "compareplot" else {}
    )
    with pytest.raises(ValueError, match="`legend_kws`"):
        getattr(op, name)(**columns, legend_kws={"titel": "Site"})
    assert not plt.get_fignums()
    drawn = getattr(op, name)(**columns, legend_kws={"title": "Site", "ncol": 2})
    legend = drawn.legends[0] if name == "compareplot" else drawn.get_legend()
    assert legend.get_title().get_text() == "Site"


@pytest.mark.parametrize("plot", [op.ellipseplot, op.chplot, op.centerplot, op.summaryplot])
def test_long_numbers_leave_the_y_label_on_the_figure(plot, rng):
    table = {"size": rng.integers(3, size=90), "price": rng.uniform(1e5, 9e5, 90)}
    ax = plot(table, x="size", y="price")
    ax.figure.canvas.draw()
    assert on_figure(ax.yaxis.label)
    assert ax.get_position(original=True).x0 == plt.rcParams["figure.subplot.left"]


def test_a_legend_in_the_corner_of_the_margins_may_use_the_border_above():
    ax = op.chplot(**square(4, "g"))
    ax.figure.canvas.draw()
    assert ax.get_legend().get_window_extent().x0 >= ax.bbox.x1
    assert on_figure(ax.get_legend())


@pytest.mark.parametrize(("layout", "ratio"), [(None, 0.88), (None, 0.75), ("constrained", 0.75)])
def test_a_small_chplot_with_a_key_keeps_its_labels_its_ratio_and_most_of_its_room(layout, ratio):
    figure, ax = plt.subplots(figsize=(3.3, 2.6), layout=layout)
    iris = dataset("datasets", "iris")
    op.chplot(iris, x="Sepal.Length", y="Sepal.Width", hue="Species", ratio=ratio, show_key=True)
    figure.canvas.draw()
    panels = op.margins(ax).corner.bbox.p1 - ax.bbox.p0
    assert ax.bbox.size / panels == pytest.approx([ratio, ratio])
    assert (panels / figure.bbox.size > (0.75, 0.59)).all()
    assert ax.get_legend().get_texts()[0].get_fontsize() >= 7
    assert all(map(on_figure, (ax.xaxis.label, ax.yaxis.label, ax.get_legend())))


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_by_default_a_small_chplot_with_a_key_gives_the_main_panel_half_of_the_height(layout):
    figure, ax = plt.subplots(figsize=(3.3, 2.6), layout=layout)
    iris = dataset("datasets", "iris")
    op.chplot(iris, x="Sepal.Length", y="Sepal.Width", hue="Species", show_key=True)
    figure.canvas.draw()
    assert (ax.bbox.size / figure.bbox.size > (0.65, 0.5)).all()
    assert all(map(on_figure, (ax.xaxis.label, ax.yaxis.label, ax.get_legend())))
