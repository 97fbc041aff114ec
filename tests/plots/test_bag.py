import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op

from ..support import bare_axes, dataset, drawings, image_test, pixels

CARS = {"x": "Weight", "y": "Disp."}
EXTRAS = {"show_fence": True, "show_whiskers": True, "contours": [0.25]}


@pytest.fixture
def cars():
    return dataset("rpart", "car.test.frame").set_index("rownames")


def traces(part, geometry):
    drawn = shapely.MultiPoint(part.get_path().vertices)
    return drawn.equals(shapely.MultiPoint(shapely.get_coordinates(geometry)))


def test_the_light_shape_is_the_loop_and_the_fence_takes_no_room(cars):
    ax = op.bagplot(cars, **CARS)
    (bag,) = ax.findobj(op.artists.BagArtist)
    assert set(bag.parts) == {"outer", "inner", "center", "outlier"}
    assert traces(bag.parts["outer"], bag.stats.loop)
    assert traces(bag.parts["inner"], bag.stats.inner)
    assert_allclose(ax.dataLim.extents, shapely.MultiPoint(bag.stats.points).bounds)


def test_fence_whiskers_and_contours(cars):
    styles = {f"{part}_kws": {"lw": 4} for part in ("fence", "whisker", "contour")}
    ax = op.bagplot(cars, **CARS, **EXTRAS, **styles)
    (bag,) = drawings(ax)
    stats = bag.stats
    shapes = {"fence": stats.outer, "whisker": stats.whiskers, "contour": stats.contours[0.25]}
    for name, geometry in shapes.items():
        assert traces(bag.parts[name], geometry)
        assert bag.parts[name].get_linewidth() == 4
    assert ax.dataLim.y0 == pytest.approx(stats.outer.bounds[1])


def test_outliers_are_named_by_the_index(cars):
    ax = op.bagplot(cars, **CARS, outlier_labels=True)
    assert drawings(ax)[0].parts["outlier_label"].texts == list(cars.index[[13, 15, 51, 52, 59]])


def test_fit_has_the_numbers_of_the_plot(cars):
    fits = op.fit(cars, **CARS, kind="bag")
    row = fits.to_frame().iloc[0]
    assert row[["max_depth", "k", "factor", "n_outliers"]].tolist() == [25, 8, 3, 5]
    assert row["loop_area"] == fits[None].loop.area
    assert op.fit(cars, **CARS, kind="bag", factor=6).outliers.sum() < 5


def test_every_shape_follows_a_log_scale(cars):
    stats = drawings(op.bagplot(cars, **CARS, **EXTRAS, log_scale=True))[0].stats
    planar = op.stats.bag(np.log10(cars[list(CARS.values())]), contours=0.25)
    assert_array_equal(stats.outliers, planar.outliers)
    for shape in lambda s: s.loop, lambda s: s.whiskers, lambda s: s.contours[0.25]:
        logs = shapely.transform(shape(stats), np.log10)
        assert shapely.hausdorff_distance(logs, shape(planar)) < 1e-9


@pytest.mark.parametrize("spread", [0, 1])
def test_a_bag_without_width_is_drawn_as_a_box_plot(spread):
    run = [(spread * x, 0) for x in range(-10, 11)]
    with pytest.warns(op.DataWarning, match="the fence have no area"):
        ax = op.bagplot(np.array([*run, (1, 1), (0, -1)]), **EXTRAS)
    (bag,) = drawings(ax)
    # A loop that is one point has no line: the centre's mark stands for it.
    ends = [(-10, 0), (10, 0)] if spread else []
    assert sorted(map(tuple, bag.parts["outer"].get_path().vertices)) == ends
    # The deepest region runs from 0 to where the line through the two outliers crosses.
    assert bag.parts["center"].get_xydata()[0] == pytest.approx((0.25 * spread, 0), abs=1e-15)
    assert len(bag.parts["outlier"].get_xdata()) == 2
    image = pixels(ax.figure)[::-1]
    marks = [(1, 1), (0, -1), (0.25 * spread, 0), (3 * spread, 0), (-8 * spread, 0)]
    *on_marks, between = ax.transData.transform([*marks, (0.5, 0.5)]).astype(int)
    for x, y in on_marks:
        assert image[y - 2 : y + 3, x - 2 : x + 3].min() < 200
    assert image[between[1], between[0]].min() == 255


@pytest.mark.parametrize("flag", ["show_fence", "show_whiskers"])
def test_bad_flags(cars, flag):
    with pytest.raises(ValueError, match=f"`{flag}`"):
        op.bagplot(cars, **CARS, **{flag: "yes"})


@image_test
def test_bag_image(cars):
    ax = op.bagplot(cars, **CARS, **EXTRAS, points="all", ax=bare_axes())
    assert drawings(ax)[0].stats.inner.area == pytest.approx(36080.0178333)
    return ax.figure
