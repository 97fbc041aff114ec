"""On every kind of axes, a pixel is painted if and only if the fit contains its place."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.ndimage import binary_dilation, binary_erosion

import osbpplot as op
from tests.support import drawings, pixels

SIZE = 160
ROOT = {"value": "function", "functions": (np.sqrt, np.square)}
SCALES = {
    "linear": {"value": "linear"},
    "symlog": {"value": "symlog", "linthresh": 0.05},
    "asinh": {"value": "asinh", "linear_width": 0.05},
    "logit": {"value": "logit"},
    "root": ROOT,
    "log": {"value": "log"},
    "masked log": {"value": "log", "nonpositive": "mask"},
}


@pytest.fixture
def band():
    """A falling band in the unit square. Its straight fences leave it, and bend on any scale."""
    rng = np.random.default_rng(3)
    x = rng.uniform(0.02, 0.98, 60)
    return np.c_[x, (1 - x + rng.normal(0, 0.12, 60)).clip(0.02, 0.98)]


def small_axes(**options):
    ax = plt.figure(figsize=(2, 2), dpi=SIZE / 2).add_axes((0, 0, 1, 1), **options)
    ax.set_axis_off()
    return ax


def paint_fence(plot, data, ax, **options):
    """Draw only the area that holds the inliers, in black, and return the drawing."""
    shown = {"bagplot": {"show_fence": True}, "jointsummaryplot": {"whis": 1.5}}
    plot(data, ax=ax, **shown.get(plot.__name__, {}), **options)
    (drawing,) = drawings(ax)
    fence = drawing.parts.get("fence", drawing.parts["outer"])
    for part in drawing.parts.values():
        part.set_visible(part is fence)
    fence.set(fill=True, facecolor="black", linewidth=0, linestyle="-")
    for other in ax.child_axes:
        other.set_visible(False)
    return drawing


def assert_painted_as_fitted(ax, contains):
    """Compare every pixel that is inside the axes and not on the very edge of the shape."""
    painted = pixels(ax.figure)[::-1, :, 0] < 128
    middles = np.mgrid[:SIZE, :SIZE][::-1].reshape(2, -1).T + 0.5
    shown = binary_erosion(ax.patch.contains_points(middles, 0).reshape(SIZE, SIZE), iterations=2)
    inside = contains(ax.transData.inverted().transform(middles)).reshape(SIZE, SIZE)
    within, beyond = (binary_erosion(side) & shown for side in (inside, ~inside))
    assert min(within.sum(), beyond.sum()) > 100
    assert painted[within].all()
    assert not painted[beyond].any()


def test_scales_set_afterwards(plot, band):
    ax = small_axes()
    drawing = paint_fence(plot, band, ax)
    for name, scale in SCALES.items():
        ax.set(xlim=(0.004, 0.996), ylim=(0.004, 0.996))
        ax.set_xscale(**scale)
        ax.set_yscale(**scale)
        if name in ("linear", "root"):
            ax.set(xlim=(0, 1.5), ylim=(1.5, 0))
        assert_painted_as_fitted(ax, drawing.stats.contains)


@pytest.mark.parametrize("scale", ["root", "log"])
@pytest.mark.shared_path
def test_scales_set_before_are_autoscaled(plot, band, scale):
    ax = small_axes()
    ax.set_xscale(**SCALES[scale])
    ax.set_yscale(**SCALES[scale])
    drawing = paint_fence(plot, band, ax)
    ax.relim()
    ax.autoscale_view()
    assert ax.viewLim.contains(*drawing.stats.center)
    assert_painted_as_fitted(ax, drawing.stats.contains)


def test_polar_axes(plot, band):
    ax = small_axes(projection="polar")
    drawing = paint_fence(plot, band * (2.5, 1) + (2, 0), ax)
    for limits in ((0, 1.5), (0.4, 1.2)):
        ax.set_ylim(limits)
        assert_painted_as_fitted(ax, drawing.stats.contains)


def test_a_fit_in_logs_at_any_zoom(band):
    ax = small_axes()
    drawing = paint_fence(op.osbpplot, 10 ** (80 * band), ax, log_scale=True)
    assert_painted_as_fitted(ax, drawing.stats.contains)
    x, y = np.mean(drawing.stats.planar.outer.exterior.coords[:2], axis=0)
    ax.set(xlim=(10 ** (x - 1), 10 ** (x + 1)), ylim=(10 ** (y - 1), 10 ** (y + 1)))
    assert_painted_as_fitted(ax, drawing.stats.contains)


def test_no_line_is_drawn_where_a_scale_cuts_the_fence_off(band):
    ax = small_axes()
    style = {"points": "none", "fill": False, "lw": 6, "center_kws": {"visible": False}}
    op.ellipseplot(band, ax=ax, coverage=0.999, **style)
    ax.set(xscale="log", xlim=(0.001, 3))
    left = pixels(ax.figure)[:, 1].min(axis=1) < 255
    assert np.count_nonzero(np.diff(left)) == 4


def test_a_summary_on_polar_axes():
    ax = small_axes(projection="polar")
    options = {"width": 2, "position": 3, "parts": "histogram", "color": "k"}
    stats = op.stats.summary(np.linspace(1, 2, 100), bins=2)
    drawing = ax.add_artist(op.artists.SummaryArtist(stats, **options))
    drawing.parts["histogram"].set_facecolor("black")
    ax.set_ylim(0, 2.5)
    outline = drawing.parts["outline"].get_path()
    assert_painted_as_fitted(ax, outline.contains_points)


@pytest.mark.skipif(plt.matplotlib.__version_info__ < (3, 11), reason="3-D scales are new in 3.11")
def test_a_cube_with_scales_set_afterwards(band):
    ax = small_axes(projection="3d")
    places, times = 100 * band + 30, np.geomspace(1, 1000, 60)
    (drawing,) = drawings(op.ostbpplot(places, t=times, ax=ax, outer_kws={"fc": "black"}))
    ax.set(xscale="log", yscale="log", zscale="log")
    (inliers,) = ax.plot(*np.c_[places, times][~drawing.stats.outliers].T, linestyle="none")
    painted = binary_dilation(pixels(ax.figure)[::-1].min(axis=2) < 250, iterations=2)
    columns, rows = ax.transData.transform(inliers.get_xydata()).astype(int).T
    assert painted[rows, columns].all()
