"""`Shape` draws in `seaborn.objects` what the plots draw."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn.objects as so

import osbpplot as op
from osbpplot.frames._methods import METHODS
from osbpplot.objects import Shape
from tests.support import dataset, drawings, legend_texts

# seaborn 0.13.2 passes pandas 3 an argument that it no longer wants.
pytestmark = pytest.mark.filterwarnings("ignore:The copy keyword is deprecated")
BILL = {"x": "bill_length_mm", "y": "bill_depth_mm"}


@pytest.fixture
def penguins():
    return dataset("palmerpenguins", "penguins").dropna()


def render(plot):
    figure = plt.figure(figsize=(4, 3), dpi=40)
    plot.on(figure).plot()
    figure.canvas.draw()
    return figure


@pytest.mark.parametrize("kind", [k for k, m in METHODS.items() if len(m.coordinates) == 2])
def test_every_kind_has_the_numbers_colours_and_keys(kind, penguins):
    plot = so.Plot(penguins, **BILL, color="species").add(Shape(kind))
    figure = plt.figure()  # the suite of pairs renders every kind
    plot.scale(color=["red", "lime", "blue"]).on(figure).plot()
    shapes, fits = drawings(figure.axes[0]), op.fit(penguins, **BILL, hue="species", kind=kind)
    assert [d.stats.area for d in shapes] == fits.to_frame().area.tolist()
    colors = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    assert [d.get_facecolor()[:3] for d in shapes] == colors
    assert [key.get_facecolor()[:3] for key in figure.legends[0].legend_handles] == colors


def test_the_fit_is_made_on_the_plots_scales(penguins):
    plot = so.Plot(penguins, **BILL).add(Shape("ellipse", coverage=0.8), group="sex").scale(x="log")
    shapes = drawings(render(plot).axes[0])
    fits = op.fit(
        penguins, **BILL, hue="sex", kind="ellipse", coverage=0.8, log_scale=(True, False)
    )
    for shape, fit in zip(shapes, fits.values(), strict=True):
        assert shape.stats.center == pytest.approx(fit.center)
        assert shape.stats.outer.bounds == pytest.approx(fit.outer.bounds)
        assert (shape.stats.outliers == fit.outliers).all()


def test_facets_pairs_properties_and_tags(penguins):
    plot = (
        so.Plot(penguins, y="bill_depth_mm", linestyle="sex")
        .pair(x=["bill_length_mm", "flipper_length_mm"])
        .facet(row="species")
        .add(Shape("ellipse", color="black", tag=True))
    )
    axes = render(plot).axes
    male, female = drawings(axes[3])
    birds = penguins.query("species == 'Gentoo' and sex == 'female'")
    assert female.stats.center == pytest.approx(
        birds[["flipper_length_mm", "bill_depth_mm"]].mean().tolist()
    )
    assert male.parts["outer"].get_linestyle() != female.parts["outer"].get_linestyle()
    assert (female.parts["tag"].get_text(), female.get_facecolor()) == ("female", (0, 0, 0, 1))
    assert [len(drawings(ax)) for ax in axes] == [2] * 6


@pytest.mark.parametrize("log", [False, True])
def test_summaries_are_dodged(log, penguins):
    plot = so.Plot(penguins, x="species", y="body_mass_g", color="sex").add(
        Shape("summary"), so.Dodge()
    )
    first = drawings(render(plot.scale(y="log") if log else plot).axes[0])[0]
    masses = penguins.query("species == 'Adelie' and sex == 'male'").body_mass_g
    assert first.position == pytest.approx(-0.2)
    assert first.stats.mean == pytest.approx(op.stats.summary(masses, log_scale=log).mean)


@pytest.mark.parametrize(("scale", "orient"), [("symlog", "x"), ("sqrt", "y"), ("logit", "x")])
def test_summaries_follow_the_scale_of_the_values(scale, orient):
    values = np.random.default_rng(0).beta(1, 4, 50) * (1 if scale == "logit" else 100)
    along = "y" if orient == "x" else "x"
    plot = so.Plot(**{orient: ["a"] * 50, along: values}).scale(**{along: scale})
    ax = render(plot.add(Shape("summary"), orient=orient)).axes[0]
    transform = getattr(ax, f"{along}axis").get_transform()
    stats = drawings(ax)[0].stats
    assert transform.transform([stats.mean]) == pytest.approx(transform.transform(values).mean())
    assert stats.std == pytest.approx(transform.transform(values).std())


@pytest.mark.parametrize("wrong", [{"kind": "ostbp"}, {"hue": "g"}, {"fense": 0.9}], ids=str)
def test_a_wrong_argument_is_named_at_once(wrong):
    with pytest.raises(ValueError, match=f"`{next(iter(wrong))}"):
        Shape(**wrong)


@pytest.mark.parametrize(("scale", "forward"), [("log", np.log10), ("sqrt", np.sqrt)])
def test_colours_on_a_scale(scale, forward, penguins):
    plot = so.Plot(penguins, **BILL, color="species").add(Shape("ellipse")).scale(y=scale)
    by_hand = penguins.assign(bill_depth_mm=forward(penguins.bill_depth_mm))
    expected = op.fit(by_hand, **BILL, hue="species", kind="ellipse").to_frame().area
    assert [d.stats.area for d in drawings(render(plot).axes[0])] == pytest.approx(list(expected))


@pytest.mark.parametrize("scale", ["log", "log2", "sqrt"])
def test_summaries_are_equally_wide_on_any_scale(scale, penguins):
    doses = penguins.assign(dose=np.resize([1, 10, 100], len(penguins)))
    plot = so.Plot(doses, x="dose", y="body_mass_g", marker="sex").scale(x=scale)
    ax = render(plot.add(Shape("summary"), orient="x")).axes[0]
    boxes = [d.parts["box"].get_window_extent() for d in drawings(ax)[:3]]
    assert [box.width for box in boxes] == pytest.approx([boxes[0].width] * 3)
    places = ax.transData.transform([(1, 0), (10, 0), (100, 0)])[:, 0]
    assert [box.intervalx.mean() for box in boxes] == pytest.approx(places)


def test_columns_come_as_variables(penguins):
    penguins["n"] = penguins.year - 2007
    plot = so.Plot(penguins, **BILL, color="species")
    figure = render(plot.add(Shape("ellipse", notch=True), tag="island", counts="n"))
    _, gentoo, _ = drawings(figure.axes[0])
    assert gentoo.parts["tag"].get_text() == "Biscoe"
    assert gentoo.stats.n == penguins.query("species == 'Gentoo'").n.sum()
    assert gentoo.stats.notch is not None
    plot = so.Plot(penguins, x="species", y="body_mass_g").add(Shape("summary"), counts="n")
    assert drawings(render(plot).axes[0])[1].stats.n == gentoo.stats.n
    plot = so.Plot(penguins, **BILL).add(Shape("ellipse"), weights="n")
    center = np.average(penguins[list(BILL.values())], axis=0, weights=penguins.n)
    assert drawings(render(plot).axes[0])[0].stats.center == pytest.approx(center)
    for name in ("tag", "counts", "weights"):
        with pytest.raises(ValueError, match=rf"\.add\(Shape\(\.\.\.\), {name}="):
            Shape("ellipse", **{name: "n"})


def test_the_key_is_refused_and_the_cure_has_it(penguins):
    with pytest.raises(ValueError, match=r"`show_key`.*`op.shapeplot`"):
        Shape("ellipse", show_key=True)
    assert "mean" in legend_texts(op.shapeplot(penguins, **BILL, kind="ellipse", show_key=True))


def test_a_tag_needs_groups_to_name(penguins):
    plot = so.Plot(penguins, **BILL)
    with pytest.warns(op.DataWarning, match="`tag` has no effect.*Pass `group`"):
        render(plot.add(Shape("ellipse", tag=True)))
    shapes = drawings(render(plot.add(Shape("ellipse", tag=True), group="sex")).axes[0])
    assert [shape.parts["tag"].get_text() for shape in shapes] == ["male", "female"]


def test_centres_give_the_marker_to_their_points_and_have_no_hatch(penguins):
    with pytest.warns(op.DataWarning, match="`hatch` has no effect"):
        mark = Shape("centers", marker="s", hatch="//")
    (drawing,) = drawings(render(so.Plot(penguins, **BILL).add(mark)).axes[0])
    assert drawing.parts["point"].get_marker() == "s"


def test_a_rangefinder_can_be_drawn_as_lines(penguins):
    plot = so.Plot(penguins, **BILL).add(Shape("rangefinder", style="lines"))
    assert not drawings(render(plot).axes[0])[0].parts["outer"].get_fill()


def test_a_line_width_is_kept_in_a_pile(penguins):
    plot = so.Plot(penguins, **BILL, group=np.arange(len(penguins)) % 7)
    shapes = drawings(render(plot.add(Shape("ellipse", linewidth=3))).axes[0])
    assert {shape.parts["outer"].get_linewidth() for shape in shapes} == {3}


def test_groups_whose_tags_find_no_room_are_pointed_out(penguins):
    names = [f"the colony numbered {row % 12}" for row in range(len(penguins))]
    plot = so.Plot(penguins, **BILL, group=names).add(Shape("ellipse", tag=True))
    figure = plt.figure(figsize=(2, 1.5), dpi=40)
    plot.on(figure).plot()
    with pytest.warns(op.DataWarning, match="no room for every tag.*Enlarge the figure"):
        figure.canvas.draw()
    figure.set_size_inches(12, 9)
    figure.canvas.draw()
    assert all(drawing.tag_shown for drawing in drawings(figure.axes[0]))


def test_long_tick_labels_keep_apart_in_narrow_panels(penguins):
    plot = so.Plot(penguins, x=penguins.body_mass_g * 100, y="bill_depth_mm").facet("sex")
    ax = render(plot.add(Shape("ellipse"))).axes[0]
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
