import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely
from mpl_toolkits.mplot3d.proj3d import proj_transform

import osbpplot as op
from tests.support import drawings, image_test, legend_texts

NAMES = {"x": "x", "y": "y", "t": "t"}


@pytest.fixture
def moves(rng):
    step = np.repeat([0, 1, 2], 100)
    x, y = (rng.normal(size=(300, 2)) @ [[1.5, 0.7], [0, 0.6]]).T
    return pd.DataFrame(
        {"x": x + 4 * step, "y": y + step**2, "t": rng.normal(8 * step, 1), "step": step}
    )


def shadow(ax, footprint, times):
    """Return a box as the axes shows it, by matplotlib's own projection."""
    corners = [(x, y, t) for x, y in footprint.exterior.coords for t in times]
    x, y, depth = proj_transform(*np.transpose(corners), ax.get_proj())
    return shapely.MultiPoint(np.c_[x, y]).convex_hull, np.c_[x, y][depth.argmin()]


@pytest.mark.parametrize("view", [(30, -60), (10, 20), (-35, 140), (80, 200), (5, -100)])
@pytest.mark.parametrize("inverted", [False, True])
def test_boxes_are_right_from_any_angle(moves, view, inverted):
    ax = op.ostbpplot(moves[:100], **NAMES)
    ax.view_init(*view)
    ax.zaxis.set_inverted(inverted)
    ax.figure.canvas.draw()
    (artist,) = drawings(ax)
    drawn = {}
    for part in ("inner", "outer"):
        path = artist.parts[part].get_path()
        faces = [shapely.Polygon(face) for face in path.to_polygons()]
        drawn[part] = shapely.union_all(faces)
        result = artist.stats
        expected, nearest = shadow(ax, getattr(result, part), getattr(result, f"t_{part}"))
        assert drawn[part].symmetric_difference(expected).area < 1e-9 * expected.area
        assert sum(face.area for face in faces) == pytest.approx(expected.area)
        assert np.abs(path.vertices - nearest).sum(axis=1).min() < 1e-12
    assert drawn["outer"].covers(drawn["inner"])


def test_hue_labels_and_limits(moves):
    ax = op.ostbpplot(moves.assign(step=moves.step.astype(str)), **NAMES, hue="step")
    assert (ax.name, ax.get_zlabel(), legend_texts(ax)) == ("3d", "t", ["0", "1", "2"])
    assert ax.get_zlim()[0] < moves.t.min() < moves.t.max() < ax.get_zlim()[1]
    assert op.ostbpplot(moves, **NAMES) is ax


@pytest.mark.parametrize(
    ("convert", "tick"),
    [
        (lambda d: d, "10 h"),
        (lambda d: pd.Timestamp("2024-05-01 03:00") + d, "12:00"),
        (lambda d: pd.Timestamp("2024-05-01 03:00", tz="Asia/Tokyo") + d, "00:00\n01 May"),
    ],
)
def test_times_have_readable_ticks_and_a_label_on_the_figure(moves, convert, tick):
    ax = op.ostbpplot(moves.assign(t=convert(pd.to_timedelta(moves.t, unit="h"))), **NAMES)
    ax.figure.canvas.draw()
    assert tick in [label.get_text() for label in ax.get_zticklabels()]
    assert ax.zaxis.label.get_window_extent().x1 < ax.figure.bbox.x1


def test_corridor_covers_the_way_between_boxes(moves):
    ax = op.ostbpplot(moves, **NAMES, units="step", connect=True)
    ax.figure.canvas.draw()
    corridor = ax.patches[0].parts["inner"].get_path()
    centers = np.array([(*a.stats.center, a.stats.t_center) for a in drawings(ax)])
    x, y, _ = proj_transform(*((centers[1:] + centers[:-1]) / 2).T, ax.get_proj())
    assert corridor.contains_points(np.c_[x, y]).all()
    assert not any(
        a.parts["inner"].get_path().contains_points(np.c_[x, y]).any() for a in drawings(ax)
    )


def test_flat_groups_and_no_rows_draw(moves):
    moves.loc[:99, "y"], moves.loc[100:199, "t"], moves.loc[299, "step"] = 0, 5, 3
    with pytest.warns(op.DataWarning, match="'0', '3'"):
        ax = op.ostbpplot(moves, **NAMES, units="step", connect=True, outlier_labels=True)
    ax.figure.canvas.draw()
    assert all(len(artist.parts["outer"].get_path()) for artist in drawings(ax))
    plt.figure()
    assert op.ostbpplot(moves[:0], **NAMES).get_zlabel() == "t"


def test_a_map_has_a_true_floor(moves):
    ax = op.ostbpplot(moves.assign(y=moves.y / 10 + 60, x=moves.x / 10), **NAMES, geographic=True)
    east, north, _ = ax.get_box_aspect()
    assert east / north == pytest.approx(
        0.497 * np.ptp(ax.get_xlim()) / np.ptp(ax.get_ylim()), 0.01
    )


def test_the_wrong_axes_are_refused(moves):
    with pytest.raises(ValueError, match="must be 3-D"):
        op.ostbpplot(moves, **NAMES, ax=plt.subplots()[1])
    with pytest.raises(ValueError, match="needs 2-D axes"):
        op.osbpplot(moves, x="x", y="y", ax=plt.figure().add_subplot(projection="3d"))


@image_test
def test_ostbp_image(moves):
    ax = plt.figure(figsize=(4, 4)).add_axes((0, 0, 1, 1), projection="3d")
    op.ostbpplot(moves, **NAMES, units="step", connect=True)
    ax.set(xlim=(-4, 12), ylim=(-3, 7), zlim=(-3, 19))
    ax.set_axis_off()
    if plt.matplotlib.__version_info__ < (3, 9):  # later releases draw any cube 25/24 as large
        ax.set_box_aspect((1, 1, 0.9), zoom=0.8 * 25 / 24)
    assert [artist.stats.n for artist in drawings(ax)] == [100] * 3
    return ax.figure
