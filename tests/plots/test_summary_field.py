"""What `summaryfield` draws."""

import io
import itertools
import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from tests.support import drawings, image_test, legend_texts, pixels

SHARES = (np.arange(400)[:, None, None] + 0.5) / 400
SLOPE = np.add.outer(np.arange(3.0), np.arange(4.0))
GAMMA = scipy.stats.gamma(2).ppf(SHARES) + SLOPE


def field(samples, **options):
    return drawings(op.summaryfield(samples, **options))[-1]


def bare_cube():
    ax = plt.figure(figsize=(4, 3), dpi=100).add_axes((0, 0, 1, 1), projection="3d")
    ax.set_axis_off()
    return ax


def test_heights():
    artist = field(GAMMA, x=[0, 10, 20, 30], y=pd.Series([5, 6, 7], name="$y$ in $m$"))
    noise = GAMMA[:, 0, 0]
    mean, std = noise.mean(), noise.std()
    expected = {"mean": [0], "std": [-1, 1], "skew": [-scipy.stats.skew(noise)], "kurtosis": [2]}
    for name, deviations in expected.items():
        x, y, z = artist.sheets[name].reshape(len(deviations), -1, 3).T
        above_slope = np.maximum(mean + std * np.array(deviations), noise.min())
        assert_allclose(z - x / 10 - (y - 5), np.tile(above_slope, (6 * 4, 1)))
    assert np.ptp(artist.sheets["map"][..., 2]) == 0
    assert artist.axes.get_zlim()[0] <= artist.sheets["map"][0, 0, 2] < noise.min()
    assert legend_texts(artist.axes) == ["mean", "± 1 SD", "skew", "kurtosis"]
    assert artist.axes.get_ylabel() == r"\$y\$ in \$m\$"


def test_opacity_follows_the_magnitude():
    samples = scipy.stats.gamma(np.array([[1, 1, 3, 9]] * 2)).ppf(SHARES)
    for name in ("skew", "kurtosis"):
        assert (np.diff(field(samples).opacities[name]) < 0).all()


def test_normal_samples_show_neither_skew_nor_kurtosis():
    artist = field(scipy.stats.norm.ppf(SHARES) + SLOPE)
    assert len(artist.sheets["skew"]) == len(artist.sheets["kurtosis"]) == 0
    assert legend_texts(artist.axes) == ["mean", "± 1 SD"]


def test_flat_samples_have_kurtosis_below_the_mean():
    sheets = field(SHARES + SLOPE).sheets
    assert (sheets["kurtosis"][..., 2] < sheets["mean"][..., 2]).all()


@pytest.mark.parametrize(("triangles", "area"), [(None, 4), ([(0, 1, 4), (1, 2, 4)], 2)])
def test_triangle_mesh(triangles, area):
    nodes = {"x": [0, 2, 2, 0, 1], "y": [0, 0, 2, 2, 1]}
    artist = field(GAMMA.reshape(400, -1)[:, :5], **nodes, triangles=triangles)
    artist.axes.figure.canvas.draw()
    corners = artist.sheets["mean"][..., :2]
    assert np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 2 == pytest.approx(area)
    assert artist._on_rim.sum() == 2 * 4


def test_stride_parts_and_a_ready_result():
    result = op.stats.summary_field(GAMMA)
    artist = field(result, stride=2, parts="mean", legend=False)
    assert (artist.stats, list(artist.sheets), artist.axes.get_legend()) == (result, ["mean"], None)
    assert_array_equal(np.unique(artist.sheets["mean"][..., 0]), [0, 2, 3])


@pytest.mark.parametrize(("gap", "faces"), [(np.s_[:, 0, 0], 5), (np.s_[:], 0)])
def test_elements_without_samples_leave_holes(gap, faces):
    samples = GAMMA.copy()
    samples[gap] = np.nan
    artist = field(samples)
    artist.axes.figure.canvas.draw()
    assert len(artist.sheets["mean"]) == faces


def test_a_constant_field_is_drawn():
    artist = field(np.ones((1, 2, 2)), ax=bare_cube(), legend=False)
    assert pixels(artist.axes.figure).min() < 200


@pytest.mark.parametrize("elevation", [80, -80])
def test_the_nearer_sheet_is_in_front(elevation):
    ax = bare_cube()
    field(GAMMA, parts=["map", "mean"], color="blue", cmap="Greens", legend=False, ax=ax)
    ax.view_init(elev=elevation)
    _, green, blue = pixels(ax.figure)[150, 200]
    assert (blue > green) == (elevation > 0)


def test_behaves_like_an_artist():
    artist = field(GAMMA, ax=bare_cube(), legend=False, label="mine")
    figure = artist.axes.figure
    drawn = pixels(figure)
    assert_array_equal(pixels(pickle.loads(pickle.dumps(figure))), drawn)
    figure.savefig(file := io.BytesIO(), format="svg", bbox_inches="tight")
    assert b"<image" not in file.getvalue()
    artist.set_alpha(0.3)
    assert drawn.sum() < pixels(figure).sum() < 255 * drawn.size
    artist.set(alpha=None, color="green")
    assert artist.mappable.to_rgba(99.0)[1] > artist.mappable.to_rgba(99.0)[0]
    artist.set_color(None)
    assert_array_equal(pixels(figure), drawn)
    artist.set_visible(False)
    assert pixels(figure).min() == 255
    artist.axes.legend()
    assert legend_texts(artist.axes) == ["mine"]


def test_map_colours_span_the_means_and_follow_the_theme():
    with plt.style.context("dark_background"):
        artist = field(GAMMA)
    bar = artist.axes.figure.colorbar(artist.mappable, ax=artist.axes)
    assert_allclose((bar.vmin, bar.vmax), GAMMA.mean(axis=0)[[0, -1], [0, -1]])
    assert max(artist.mappable.to_rgba(bar.vmin)[:3]) < 0.1


class Unreadable:
    dtype = float

    def __init__(self, *shape):
        self.shape = shape

    def __getitem__(self, where):
        raise AssertionError("the samples were read")


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        ((9, 3, 4), {"parts": "tail"}, "`parts`"),
        ((9, 3, 4), {"cmap": "odd"}, "`cmap`"),
        ((9, 3, 4), {"color": "odd"}, "`color`"),
        ((9, 3, 4), {"alhpa": 1}, "Did you mean `alpha`"),
        ((9, 3, 4), {"alpha": 2}, "`alpha=2`"),
        ((9, 3, 4), {"stride": 0}, "`stride`"),
        ((9, 3, 4), {"x": [1, 2, 3]}, r"`x` must have shape \(4,\) or \(3, 4\)"),
        ((9, 3, 4), {"y": [1, 2, np.nan]}, "`y` must be finite"),
        ((9, 3, 4), {"triangles": [(0, 1, 2)]}, "not a grid"),
        ((9, 1, 4), {}, "at least 2 × 2"),
        ((9, 3), {}, "need the nodes' `x` and `y`"),
        ((9, 3), {"x": [0, 1, 2], "y": [0, 1, 2]}, "span no area"),
        ((9, 3), {"x": [0, 1, 2], "y": [0, 1, 0], "triangles": [(0, 1, 3)]}, "from 0 to 2"),
    ],
)
def test_bad_calls_are_refused_before_the_samples_are_read(shape, options, message):
    with pytest.raises(ValueError, match=message):
        op.summaryfield(Unreadable(*shape), **options)
    assert plt.get_fignums() == []


def test_the_progress_bar_follows_the_reading(monkeypatch, capsys):
    monkeypatch.setattr("osbpplot._core.progress.monotonic", itertools.count(step=5).__next__)
    op.summaryfield(np.ones((2**17, 2, 2)))  # four chunks
    assert re.findall(r"(\d+)%", capsys.readouterr().err) == ["25", "50", "75", "99", "100"]


def test_needs_linear_3d_axes():
    with pytest.raises(ValueError, match="must be 3-D"):
        op.summaryfield(GAMMA, ax=plt.subplots()[1])
    ax = bare_cube()
    ax.set_zscale("log")
    with pytest.raises(ValueError, match="linear axes"):
        op.summaryfield(GAMMA, ax=ax)


@image_test
def test_summary_field_image():
    x, y = np.meshgrid(np.linspace(-3, 3, 31), np.linspace(-2, 2, 21))
    hill, hollow = np.exp(-((x + 1.4) ** 2) - y**2), np.exp(-((x - 1.4) ** 2) - y**2)
    samples = 3 * hill * scipy.stats.beta(3, 0.8).ppf(SHARES) + 2 * hollow * (SHARES.round() - 1.3)
    samples += scipy.stats.norm(0, 0.2).ppf(SHARES)
    artist = field(samples, x=x, y=y, legend=False, ax=bare_cube())
    assert all(len(sheet) for sheet in artist.sheets.values())
    return artist.axes.figure
