"""What `jointsummaryplot` draws, beyond the contract of all plots."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from tests.support import bare_axes, dataset, drawings, image_test

NAMES = {"x": "bill_length_mm", "y": "bill_depth_mm", "hue": "species"}


@pytest.fixture
def penguins():
    return dataset("palmerpenguins", "penguins")


def squares(drawing):
    """Return the lower left and upper right corner of each square, in pixels."""
    return drawing.parts["histogram"].get_path().vertices.reshape(-1, 5, 2)[:, [0, 2]]


def cells(drawing):
    stats = drawing.stats
    i, j = np.nonzero(stats.counts)
    corners = [np.c_[stats.x_edges[i + k], stats.y_edges[j + k]] for k in (0, 1)]
    return np.stack([drawing.axes.transData.transform(c) for c in corners], axis=1)


def test_a_lone_group_has_centred_squares_with_area_by_count(penguins):
    (drawing,) = drawings(op.jointsummaryplot(penguins, **NAMES | {"hue": None}))
    width, height = np.ptp(squares(drawing), axis=1).T
    counts = drawing.stats.counts[drawing.stats.counts > 0]
    assert_allclose(width, height)
    assert_allclose(width**2 / width.max() ** 2, counts / counts.max())
    assert_allclose(squares(drawing).mean(axis=1), cells(drawing).mean(axis=1))


def test_groups_share_a_grid_and_are_jittered_inside_it(penguins):
    first = drawings(op.jointsummaryplot(penguins, **NAMES))
    again = drawings(
        op.jointsummaryplot(penguins[::-1].sort_index(), **NAMES, ax=plt.subplots()[1])
    )
    for drawing, repeat in zip(first, again, strict=True):
        assert_array_equal(drawing.stats.x_edges, first[0].stats.x_edges)
        inside, room = squares(drawing), cells(drawing)
        assert (inside[:, 0] >= room[:, 0]).all()
        assert (inside[:, 1] <= room[:, 1]).all()
        assert np.abs(inside.mean(axis=1) - room.mean(axis=1)).mean() > 1
        assert_array_equal(squares(repeat), inside)


@pytest.mark.parametrize("log_scale", [False, True])
def test_lines_run_to_the_summaries_in_the_margins(penguins, log_scale):
    ax = op.jointsummaryplot(penguins, **NAMES, log_scale=log_scale)
    ax.figure.canvas.draw()
    for axis, panel in enumerate(op.margins(ax)[:2]):
        for joint, marginal in zip(drawings(ax), drawings(panel), strict=True):
            assert marginal.stats is joint.stats.marginals[axis]
            assert marginal.get_edgecolor() == joint.get_edgecolor()
            for name in ("mean", "std"):
                ends = joint.parts[f"{name}_line"].get_path().vertices.reshape(2, -1, 2, 2)
                glyphs = panel.transData.transform(marginal.parts[name].anchors)
                assert_allclose(ends[axis, :, 1, axis], glyphs[:, axis])
                assert_allclose(ends[axis, :, 1, 1 - axis], ax.bbox.max[1 - axis])


def test_arrows_show_only_real_skew(rng):
    normal = rng.normal(size=(3000, 2))
    ax = op.jointsummaryplot(normal)
    op.jointsummaryplot(rng.gamma(2, size=(3000, 2)) * (1, -1))
    symmetric, skewed = drawings(ax)
    assert "arrow" not in symmetric.parts
    tips = skewed.parts["arrow"].get_path().vertices[2::5]
    offsets = ax.transData.inverted().transform(tips) - skewed.stats.center
    assert_allclose(offsets / np.hypot(*offsets.T)[:, None], [(1, 0), (0, -1)] * 2, atol=0.1)


def test_a_second_call_takes_the_next_lane(penguins):
    for _, rows in penguins.groupby("sex"):
        ax = op.jointsummaryplot(rows, **NAMES | {"hue": None}, marginal_kws={"parts": "box"})
    assert [d.position for d in drawings(op.margins(ax).top)] == [0, 1]
    assert drawings(op.margins(ax).right)[1].parts.keys() == {"box", "median", "whisker"}


@pytest.mark.parametrize("options", [{"marginals": False}, {"marginals": None}, {"ratio": 1}])
def test_no_margins(penguins, options):
    assert not op.jointsummaryplot(penguins, **NAMES, **options).child_axes


def test_no_marginal_glyph_is_cut_off(rng):
    ax = op.jointsummaryplot(rng.lognormal(size=(2000, 2)), ax=plt.subplots(figsize=(4, 3))[1])
    ax.figure.canvas.draw()
    for panel in op.margins(ax)[:2]:
        corners = drawings(panel)[0].parts["kurtosis"].get_path().vertices
        assert all(panel.bbox.contains(*corner) for corner in corners)


@pytest.mark.parametrize(
    "options",
    [{"marginals": "box"}, {"ratio": 0}, {"marginal_kws": {"skew_kws": {"a": 1}}}, {"bins": -1}],
)
def test_bad_options(penguins, options):
    with pytest.raises(ValueError, match=f"`{next(iter(options))}`"):
        op.jointsummaryplot(penguins, **NAMES, **options)
    assert plt.get_fignums() == []


@image_test
def test_joint_summary_image():
    weather = dataset("nycflights13", "weather").query("month in (1, 7)").astype({"month": str})
    names = {"x": "temp", "y": "humid", "hue": "month"}
    ax = op.jointsummaryplot(weather, **names, legend=False, ax=bare_axes(5, 4.5))
    assert [len(drawings(panel)) for panel in (ax, *op.margins(ax))] == [2, 2, 2, 0]
    return ax.figure


@pytest.mark.parametrize(
    ("groups", "style", "shown"), [(3, None, True), (4, None, False), (4, {"visible": True}, True)]
)
def test_many_groups_have_no_sd_lines_unless_asked(rng, groups, style, shown):
    hue = np.arange(120) % groups
    ax = op.jointsummaryplot(rng.normal(size=(120, 2)), hue=hue, std_line_kws=style)
    assert {drawing.parts["std_line"].get_visible() for drawing in drawings(ax)} == {shown}
