import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent
from matplotlib.transforms import Bbox

import osbpplot as op
from tests.support import bare_axes, dataset, drawings, image_test, text_image_test

NAMES = {"x": "bill_length_mm", "y": "bill_depth_mm", "hue": "species"}


@pytest.fixture
def penguins():
    return dataset("palmerpenguins", "penguins")


@pytest.fixture
def deaths():
    return dataset("HistData", "Snow.deaths")[["x", "y"]]


def test_figures_and_distances_are_those_of_the_result(deaths):
    ax = op.osbpplot(deaths, show_symmetry=True, show_peakedness=True, show_distances=True)
    (artist,) = drawings(ax)
    result = artist.stats
    written = f"symmetry {result.symmetry:.2f}\npeakedness {result.peakedness:.2f}"
    assert artist.parts["text"].texts == [written]
    spokes = artist.parts["distance"].get_path().vertices.reshape(4, 2, 2)
    assert np.hypot(*(spokes[:, 1] - spokes[:, 0]).T) == pytest.approx(result.distances["outer"])
    assert artist.parts["distance_text"].texts[0] == f"A = {result.distances['outer'].top:.3g}"


def test_outlier_labels_neither_collide_nor_leave_the_axes(penguins):
    ax = op.osbpplot(penguins, **NAMES, outlier_labels="island")
    ax.figure.canvas.draw()
    placed = [box for a in drawings(ax) for _, box, _ in a.parts["outlier_label"].placed]
    boxes = [Bbox.from_extents(*box) for box in placed]
    assert len(boxes) == 16
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())
    boxes.append(ax.get_legend().get_window_extent())
    assert not any(a.padded(-1).overlaps(b.padded(-1)) for a, b in itertools.combinations(boxes, 2))


def test_picking_an_outlier_gives_its_row(deaths):
    ax = op.osbpplot(deaths)
    (artist,) = drawings(ax)
    row = int(deaths.y.argmin())
    event = MouseEvent(
        "button_press_event", ax.figure.canvas, *ax.transData.transform(deaths.iloc[row])
    )
    inside, details = artist.contains(event)
    assert (inside, details["part"], details["ind"].tolist()) == (True, "outlier", [row])


def test_markers_take_the_names_of_a_scatter_plot(deaths):
    ax = op.osbpplot(deaths, outlier_kws={"s": 49, "facecolors": "red", "marker": "D"})
    marks = drawings(ax)[0].parts["outlier"]
    assert (marks.get_markersize(), marks.get_markerfacecolor()) == (7, (1, 0, 0, 1))


def test_large_clouds_are_rasterized(rng):
    parts = drawings(op.osbpplot(rng.normal(size=(20_000, 2)), points="all"))[0].parts
    assert [parts[name].get_rasterized() for name in ("point", "outlier", "outer")] == [1, 0, 0]


def test_piled_up_fills_are_thinned(rng):
    points, hue = rng.normal(size=(600, 2)), np.repeat(list("abcdef"), 100)
    _, (apart, piled) = plt.subplots(1, 2)
    op.osbpplot(points + 9 * np.arange(6).repeat(100)[:, None], hue=hue, ax=apart)
    op.osbpplot(points, hue=hue, ax=piled)
    alone, among = (drawings(ax)[0].parts["inner"].get_facecolor()[3] for ax in (apart, piled))
    assert 1 - (1 - among) ** 6 < 2 * alone


def test_arrows_run_forward_in_time(penguins):
    ax = op.osbpplot(
        penguins[::-1], x="bill_length_mm", y="bill_depth_mm", units="year", connect=True
    )
    track = ax.patches[-1]
    assert track.parts["step"].texts == ["2007", "2008", "2009"]
    np.testing.assert_array_equal(track.centers, [artist.stats.center for artist in drawings(ax)])
    assert {"arrow0", "arrow1"} < set(track.parts)


@image_test
def test_osbp_image(penguins):
    ax = op.osbpplot(penguins, **NAMES, points="all", legend=False, ax=bare_axes())
    assert [artist.stats.n_inner for artist in drawings(ax)] == [76, 62, 34]
    return ax.figure


@text_image_test
def test_osbp_text_image(penguins):
    ax = op.osbpplot(penguins, **NAMES, outlier_labels=True, ax=bare_axes(5, 3.5))
    assert [len(artist.parts["outlier_label"].texts) for artist in drawings(ax)] == [7, 6, 3]
    return ax.figure


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [
        ("size", "`outlier_kws`"),
        ("s", "`outlier_kws`"),
        ("col", "FacetGrid"),
        ("order", "`hue_order`"),
        ("standardise", "`standardize`"),
        ("coverage", "`fence`"),
    ],
)
def test_keywords_of_seaborn_get_useful_advice(deaths, keyword, advice):
    with pytest.raises(ValueError, match=advice):
        op.osbpplot(deaths, **{keyword: "x"})
