"""The drawings behave like any other matplotlib artist."""

import functools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent
from matplotlib.colors import to_rgba
from matplotlib.transforms import Affine2D
from mpl_toolkits.mplot3d.proj3d import proj_transform

import osbpplot as op
from tests.contract.conftest import SAMPLE
from tests.support import bare_axes, drawings, pixels, unpickled

pytestmark = pytest.mark.every_plot
NAMES = {"x": "a", "y": "b", "hue": "g"}


@pytest.fixture
def canvas(name):
    """An axes with fixed limits and nothing on it."""
    ax = bare_axes(3, 3, "3d" if name == "ostbpplot" else None)
    ax.set(xlim=(0, 25), ylim=(10, 30))
    return ax


@pytest.fixture
def alone(alone, name):
    """The arguments that leave only the drawing, at the place of its points."""
    return {"native_scale": True, "width": 6, "whis": 1.5} if name == "summaryplot" else alone


@pytest.fixture
def draw(plot, name, df, canvas, alone):
    def draw(**options):
        if name == "summaryplot" and "points" in options:
            options["showfliers"] = options.pop("points") != "none"
        plot(df[:40], x="a", y="b", ax=canvas, **(alone | options))
        return drawings(canvas)[-1]

    return draw


def center(stats):
    return (10, stats.median) if isinstance(stats, op.stats.Summary) else stats.center


def on_screen(ax, stats):
    """Return the pixel at a result's centre."""
    if ax.name == "3d":
        return ax.transData.transform(proj_transform(*stats.center, stats.t_center, ax.M)[:2])
    return ax.transData.transform(center(stats))


def ink(ax):
    """Return how far each pixel is from white."""
    return 255 - pixels(ax.figure).min(axis=2)


def test_remove_and_set_visible(draw, canvas):
    artist = draw()
    drawn = ink(canvas)
    assert drawn.any()
    artist.set_visible(False)
    assert not ink(canvas).any()
    artist.set_visible(True)
    np.testing.assert_array_equal(ink(canvas), drawn)
    artist.remove()
    assert not ink(canvas).any()
    assert not canvas.findobj(op.artists.StatsArtist)


def test_set_alpha(draw, canvas):
    artist = draw()
    full = ink(canvas).sum()
    artist.set_alpha(0.5)
    assert 0.3 * full < ink(canvas).sum() < 0.75 * full
    artist.set_alpha(0)
    assert not ink(canvas).any()


def test_set_color_equals_drawing_in_that_colour(draw, canvas):
    artist = draw(color="blue")
    artist.set_color("red")
    recoloured = pixels(canvas.figure)
    artist.remove()
    draw(color="red")
    np.testing.assert_array_equal(pixels(canvas.figure), recoloured)


@pytest.mark.every_plot(but=["ostbpplot"])
def test_set_zorder_moves_every_part(draw, canvas):
    artist = draw(points="all")
    canvas.axhspan(0, 50, color="white", zorder=5)
    assert not ink(canvas).any()
    artist.set_zorder(6)
    assert ink(canvas).any()


@pytest.mark.every_plot(but=["ostbpplot"])
def test_clipping(draw, canvas):
    artist = draw(points="all")
    artist.set_clip_path(plt.Rectangle((10, 0), 50, 50, transform=canvas.transData))
    edge = int(canvas.transData.transform((10, 20))[0])
    assert ink(canvas)[:, edge:].any()
    assert not ink(canvas)[:, : edge - 1].any()


@pytest.mark.every_plot(but=["ostbpplot"])
def test_transform_reaches_every_part(draw, canvas):
    artist = draw(points="all", color="C0", outlier_labels=True)
    expected = ink(canvas)
    artist.remove()
    canvas.set_xlim(100, 125)
    draw(
        points="all",
        color="C0",
        outlier_labels=True,
        transform=Affine2D().translate(100, 0) + canvas.transData,
    )
    assert np.abs(ink(canvas) - expected).sum() < 0.02 * expected.sum()


def test_picking(draw, canvas):
    artist = draw(picker=True)
    picked = []
    figure = canvas.figure
    figure.canvas.mpl_connect("pick_event", lambda event: picked.append(event.artist))
    figure.canvas.draw()
    for place in (on_screen(canvas, artist.stats), (20, 20)):
        artist.pick(MouseEvent("button_press_event", figure.canvas, *place, 1))
    assert picked == [artist]


@pytest.mark.every_plot(but=["centerplot", "summaryplot"])
def test_styles_reach_their_parts_and_aliases_work(draw):
    artist = draw(lw=3, ls=":", outer_kws={"ec": "red", "lw": 0.25})
    outer = artist.parts["outer"]
    assert (outer.get_edgecolor(), outer.get_linewidth()) == (to_rgba("red"), 0.25)
    assert outer.get_linestyle() == ":"


@pytest.mark.every_plot(but=["centerplot", "summaryplot"])
def test_fill_false_leaves_outlines(draw):
    outer = draw(fill=False).parts["outer"]
    assert outer.get_facecolor()[3] == 0 < outer.get_edgecolor()[3]


@pytest.mark.parametrize("points", ["outliers", "all", "none"])
@pytest.mark.every_plot(but=["centerplot", "summaryplot"])
def test_points(draw, points):
    artist = draw(points=points)
    drawn = sum(len(artist.parts[p].get_xdata()) for p in ("point", "outlier") if p in artist.parts)
    assert drawn == {"outliers": artist.stats.outliers.sum(), "all": 40, "none": 0}[points]


@pytest.mark.every_plot(but=["centerplot"])
@pytest.mark.shared_path
@pytest.mark.usefixtures("fixed_legend")
def test_outliers_are_named_by_index_or_column(plot, name, df, ax):
    if name == "summaryplot":
        plot = functools.partial(plot, whis=0.5)
    df.index = [f"row {i}" for i in range(len(df))]
    plot(df, **NAMES, outlier_labels=True)
    plot(df, **NAMES, outlier_labels="side")
    by_index, by_column = drawings(ax)[1], drawings(ax)[4]
    outlying = df[40:80][by_index.stats.outliers]
    assert by_index.parts["outlier_label"].texts == list(outlying.index)
    assert by_column.parts["outlier_label"].texts == list(outlying.side)


@pytest.mark.every_plot(but=["centerplot", "ostbpplot", "summaryplot"])
def test_a_later_fill_hides_no_centre(name, draw, canvas):
    centred = {"show_center": True} if name == "vacuumhull" else {}
    first = draw(color="red", **centred)
    column, row = canvas.transData.transform(first.stats.center).astype(int)
    before = pixels(canvas.figure)[-row - 1, column]
    second = draw(color="blue", outer_kws={"facecolor": "blue", "fill": True})
    for name, part in second.parts.items():
        part.set_visible(name == "outer")
    around = pixels(canvas.figure)[-row - 7 : -row + 6, column - 6 : column + 7]
    assert (around == (0, 0, 255)).all(axis=2).any()
    assert np.abs(around[6, 6] - before).max() < 30


@pytest.mark.every_plot(but=["centerplot", "ostbpplot", "summaryplot"])
def test_seen_by_relim(draw, canvas):
    artist = draw(points="none")
    canvas.relim()
    low, high = canvas.dataLim.get_points()
    kept = artist.stats.points[~artist.stats.outliers]
    assert np.isfinite([low, high]).all()
    assert (low <= kept.min(axis=0)).all()
    assert (high >= kept.max(axis=0)).all()


@pytest.mark.usefixtures("no_ticks")
def test_built_from_a_result(draw, name, fit, df, ax):
    artist_class = type(draw())
    (result,) = fit(df, x="a", y="b").values()
    placed = {"position": 10} if name == "summaryplot" else {}
    artist = ax.add_patch(artist_class(result, label="mine", **placed))
    assert ax.findobj(artist_class) == [artist]
    assert artist.stats is result
    ax.autoscale_view()
    assert ax.legend().get_texts()[0].get_text() == "mine"
    ax.figure.canvas.draw()
    assert artist.get_window_extent().contains(*on_screen(ax, result))


@pytest.mark.every_plot(but=["ostbpplot"])
def test_best_legend_avoids_the_drawing(draw, canvas):
    artist = draw(label="x", legend=False, points="none")
    x, y = center(artist.stats)
    canvas.set(xlim=(x - 20, x + 2), ylim=(y - 20, y + 2))
    legend = canvas.legend(loc="best")
    canvas.figure.canvas.draw()
    assert not legend.get_window_extent().contains(*canvas.transData.transform((x, y)))


@pytest.mark.parametrize("layout", ["tight", "constrained"])
@pytest.mark.shared_path
def test_layout_engines_keep_everything_on_the_figure(plot, df, layout):
    figure = plt.figure(layout=layout, figsize=(5, 4), dpi=60)
    ax = plot(df, **NAMES)
    figure.canvas.draw()
    box = figure.get_tightbbox()
    assert min(box.x0, box.y0, 5 - box.x1, 4 - box.y1) > -0.02
    assert ax.get_position().width > 0.45


def test_pickled_figure_draws_the_same(plot, name, df, ax):
    if name not in SAMPLE:  # which have every kind of ticks that the others have
        ax.set_axis_off()
    plot(df, **NAMES, outlier_labels=True)
    copy = unpickled(ax.figure)
    np.testing.assert_array_equal(pixels(copy), pixels(ax.figure))


def test_nothing_is_white_on_a_dark_theme(plot, name, df, alone):
    with plt.style.context("dark_background"):
        ax = bare_axes(projection="3d" if name == "ostbpplot" else None)
        plot(df, x="a", y="b", color="red", ax=ax, **alone)
        image = pixels(ax.figure)
    assert image[..., 0].max() > 200
    assert image[..., 1].max() < 200


def test_the_limits_reach_the_outermost_of_many_points(rng):
    # The limits come from one point in each cell of a grid, which must not stand for the outermost.
    points = np.vstack([(50, 0), (49.9, 0), (-50, 0), (-49.9, 0), rng.normal(size=(2000, 2))])
    ax = op.ellipseplot(points, points="all")
    assert ax.dataLim.intervalx.tolist() == [-50, 50]
