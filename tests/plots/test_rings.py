"""What is drawn on and inside rings: their shares, and an ellipse's spokes."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgba
from matplotlib.text import Text
from numpy.testing import assert_allclose

import osbpplot as op
from tests.support import dataset, drawings

BILLS = {"x": "flipper_length_mm", "y": "bill_length_mm", "hue": "species"}


def labels(drawing):
    return {name: part for name, part in drawing.parts.items() if isinstance(part, Text)}


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        ("hdr", {}, {"outer": "95%", "inner": "50%"}),
        ("hdr", {"calibrate": 0.9}, {"outer": "90%", "inner": "50%"}),
        ("mcp", {"coverage": [0.5, 1]}, {"outer": "100%", "inner": "50%"}),
        ("locoh", {}, {"outer": "95%"}),
        (
            "ellipse",
            {"n_std": [1, 2, 4]},
            {"outer": "99.97%", "middle_1": "86.5%", "inner": "39.3%"},
        ),
        ("bag", {"contours": [0.5, 0.8]}, {"inner": "50%", "contour_2": "80%"}),
        ("bag", {"calibrate": 0.95}, {"inner": "50%", "fence": "95%"}),
    ],
)
def test_each_ring_says_its_share(rng, kind, options, expected):
    ax = op.shapeplot(rng.normal(size=(150, 2)), kind=kind, show_coverage=True, **options)
    texts = {name: label.get_text() for name, label in labels(drawings(ax)[0]).items()}
    assert texts == {f"{name}_label": text for name, text in expected.items()}


@pytest.mark.parametrize("log_scale", [False, True])
def test_shares_touch_their_rings_and_not_each_other(log_scale):
    penguins = dataset("palmerpenguins", "penguins")
    style = {"show_coverage": True, "coverage_label_kws": {"fontsize": 9}}
    ax = op.hdrplot(penguins, **BILLS, log_scale=log_scale, **style)
    ax.figure.canvas.draw()
    boxes = []
    for drawing in drawings(ax):
        for name, ring in drawing.stats.shapes().items():
            label = drawing.parts[f"{name}_label"]
            boxes.append(shapely.box(*label.get_window_extent().extents))
            assert boxes[-1].distance(shapely.transform(ring.boundary, ax.transData.transform)) < 3
            assert label.get_fontsize() == 9
    assert len(boxes) == 6
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))


def test_the_shares_of_tiny_rings_keep_off_each_other(rng):
    options = {"coverage": [0.3, 0.5, 0.7, 0.9, 0.95, 0.99], "show_coverage": True}
    ax = op.ellipseplot(rng.normal(size=(99, 2)), **options)
    ax.set(xlim=(-100, 900), ylim=(-200, 800))
    ax.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in labels(drawings(ax)[0]).values()]
    assert not any(a.padded(-0.1).overlaps(b) for a, b in combinations(boxes, 2))


def test_a_share_follows_its_ring_into_the_view(rng):
    ax = op.ellipseplot(rng.normal(size=(99, 2)), coverage=[0.1, 0.95], show_coverage=True)
    ax.set_ylim(-4, -1.5)
    ax.figure.canvas.draw()
    parts = drawings(ax)[0].parts
    assert ax.bbox.contains(*parts["outer_label"].get_window_extent().min)
    assert parts["inner_label"].placed == []


@pytest.mark.parametrize("log_scale", [False, True])
def test_spokes_run_from_the_centre_to_each_point(rng, log_scale):
    points = rng.lognormal(size=(12, 2))
    ax = plt.axes()
    op.ellipseplot(points, show_spokes=True, spoke_kws={"lw": 3}, log_scale=log_scale, ax=ax)
    (drawing,) = drawings(ax)
    spokes = drawing.parts["spoke"]
    lines = spokes.get_path().to_polygons(closed_only=False)
    assert_allclose([line[0] for line in lines], [drawing.stats.center] * 12)
    assert_allclose([line[-1] for line in lines], np.unique(points, axis=0))
    assert spokes.get_linewidth() == 3


def test_plate_is_the_colour_behind_a_share(rng):
    ax = op.mcpplot(rng.normal(size=(40, 2)), show_coverage=True, coverage_label_kws={"plate": "y"})
    (drawing,) = drawings(ax)
    drawing.set_color("red")
    assert to_rgba(drawing.parts["outer_label"].get_halo_color()) == to_rgba("y")
