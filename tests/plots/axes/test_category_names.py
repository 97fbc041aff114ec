"""The names on a summary plot's categorical axis."""

import itertools

import matplotlib.pyplot as plt
import pytest

import osbpplot as op
from tests.support import dataset, unpickled

SHORT = ["a", "b", "c"]
WORDS = ["Less than high school", "High school graduate", "Some college", "Advanced degree"]
LONG = [f"Dichlorodiphenyltrichloroethane{i}" for i in range(9)]
MANY = [f"State no. {i}" for i in range(34)]


def plot(names, orient="v", ax=None, **figure):
    ax = ax or plt.subplots(**figure)[1]
    return op.summaryplot({name: [1, 2, 4] for name in names}, orient=orient, parts="box", ax=ax)


def read(axis):
    """Return the names that are written, after checking that each is apart and whole."""
    figure = axis.axes.figure
    figure.draw_without_rendering()
    labels = [label for label in axis.get_ticklabels() if label.get_text()]
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in (box.min, box.max))
    return [label.get_text().replace("\n", " ") for label in labels]


@pytest.mark.parametrize("orient", ["v", "h"])
@pytest.mark.parametrize(
    ("names", "layout"), [(WORDS, None), (LONG, None), (LONG, "constrained"), (MANY, None)]
)
def test_all_names_are_apart_and_on_the_figure(names, layout, orient):
    ax = plot(names, orient, layout=layout)
    assert read(ax.xaxis if orient == "v" else ax.yaxis) == names


def gaps_in_ems(axis):
    read(axis)
    labels = axis.get_ticklabels()
    spans = sorted(
        tuple(getattr(t.get_window_extent(), f"interval{axis.axis_name}")) for t in labels
    )
    em = labels[0].get_size() * axis.axes.figure.dpi / 72
    return [(start - end) / em for (_, end), (start, _) in itertools.pairwise(spans)]


@pytest.mark.parametrize(
    "names",
    [
        ["13-15years", "12years", "9-11years", "16years", ">16years", "<9years"],
        ["never", "did not ride", "sometimes", "always", "rarely", "most of time"],
    ],
)
# At a low resolution, hinting rounds the size of type to whole pixels.
@pytest.mark.parametrize(("dpi", "least"), [(100, 0.9), (300, 1)])
def test_level_names_keep_a_gap_of_one_em(names, dpi, least):
    ax = plot(names, dpi=dpi)
    for width in 4.8, 5, 5.4, 5.8:
        ax.figure.set_figwidth(width)
        assert min(gaps_in_ems(ax.xaxis)) > least
        assert ax.get_xticklabels()[0].get_rotation() == 0


def test_stacked_names_of_several_lines_stand_further_apart_than_their_lines():
    ax = plot(
        [f"Questionnaire not completed at month {month}" for month in range(8)],
        "h",
        layout="constrained",
    )
    for height in 3.7, 4.6, 5.4:
        ax.figure.set_figheight(height)
        assert min(gaps_in_ems(ax.yaxis)) > 0.6


def test_names_that_fit_are_left_as_they_are():
    ax, plain = plot(SHORT), plt.subplots()[1]
    assert read(ax.xaxis) == SHORT
    assert {(t.get_rotation(), t.get_size()) for t in ax.get_xticklabels()} == {(0, 10)}
    assert ax.get_position().bounds == plain.get_position().bounds


def test_long_names_stay_level_if_more_lines_and_smaller_type_allow():
    names = [f"Questionnaire not completed at month {month}" for month in range(6)]
    ax = plot(names, layout="constrained", figsize=(5.6, 4))
    assert read(ax.xaxis) == names
    assert {label.get_rotation() for label in ax.get_xticklabels()} == {0}


def test_names_follow_the_size_of_the_figure_in_every_shared_axes():
    figure, axes = plt.subplots(2, sharex=True, layout="constrained")
    mpg = dataset("ggplot2", "mpg")
    op.summaryplot(mpg, x="class", y="hwy", parts="box", ax=axes[0])
    figure = unpickled(figure)
    for width, rotation in ((3.3, 90), (9, 0)):
        figure.set_figwidth(width)
        assert read(figure.axes[1].xaxis) == list(mpg["class"].unique())
        assert figure.axes[1].get_xticklabels()[-1].get_rotation() == rotation


def test_too_many_names_are_thinned_evenly():
    names = [str(year) for year in range(1950, 2010)]
    written = read(plot(names, figsize=(4, 3)).xaxis)
    assert len(written) > 4
    assert written == names[:: names.index(written[1])]


@pytest.mark.parametrize("before", [True, False])
def test_the_users_rotation_is_kept(before):
    ax = plt.subplots()[1]
    if not before:
        plot(LONG, ax=ax)
    ax.tick_params("x", labelrotation=30)
    if before:
        plot(LONG, ax=ax)
    assert {label.get_rotation() for label in ax.get_xticklabels()} == {30}
