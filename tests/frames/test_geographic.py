import sys

import cartopy.crs as ccrs
import geopandas
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

import osbpplot as op
from tests.support import dataset, drawings, pixels

GEOD = Geod(ellps="WGS84")


def placed(metres, longitude, latitude):
    """Return the positions that lie so many metres east and north of a place."""
    start = np.full((2, len(metres)), [[longitude], [latitude]], dtype=float)
    return np.c_[GEOD.fwd(*start, np.degrees(np.arctan2(*metres.T)), np.hypot(*metres.T))[:2]]


def true_area(geometry):
    return abs(GEOD.geometry_area_perimeter(geometry)[0])


@pytest.fixture
def disc(rng):
    """A round cluster 10 km wide, in metres."""
    z = 5000 * np.sqrt(rng.random(4000)) * np.exp(2j * np.pi * rng.random(4000))
    return np.c_[z.real, z.imag]


@pytest.fixture
def quakes():
    return dataset("datasets", "quakes")


def test_a_round_cluster_is_round_at_any_latitude(disc):
    north, equator = (op.fit(placed(disc, 20, lat), geographic=True)[None] for lat in (70, 0))
    top, bottom, right, left = north.distances["outer"]
    assert top + bottom == pytest.approx(right + left, rel=0.02)
    assert 8500 < top + bottom < 10_000
    assert north.area == pytest.approx(equator.area, rel=1e-4)
    assert north.area == pytest.approx(true_area(north.outer), rel=1e-4)


def test_a_continent_has_its_true_area(disc):
    result = op.fit(placed(disc * 400, -100, 50), geographic=True)[None]
    assert result.area == pytest.approx(true_area(result.outer), rel=1e-3)


def test_fiji_in_both_conventions(quakes):
    signed = quakes.assign(long=(quakes.long + 180) % 360 - 180)
    first, second = (op.fit(q, x="long", y="lat", geographic=True) for q in (quakes, signed))
    pd.testing.assert_series_equal(first.outliers, second.outliers)
    assert first[None].area == pytest.approx(second[None].area, rel=1e-9)
    for fits in (first, second):
        assert fits.contains(signed).tolist() == fits.contains(quakes).tolist()
        assert fits.contains(signed).tolist() == (~fits.outliers).tolist()
        exported = shapely.geometry.shape(fits.__geo_interface__["features"][0]["geometry"])
        assert exported.is_valid
        assert (len(exported.geoms), exported.bounds[0], exported.bounds[2]) == (2, -180, 180)
        assert all(piece.exterior.is_ccw for piece in exported.geoms)
        assert true_area(exported) == pytest.approx(fits[None].area, rel=1e-3)


def test_groups_on_both_sides_of_the_meridian_are_drawn_side_by_side(quakes):
    quakes["side"] = np.sign(quakes.long - 180.001)
    quakes["long"] = (quakes.long + 180) % 360 - 180
    ax = op.osbpplot(quakes, x="long", y="lat", hue="side", geographic=True)
    assert np.ptp(ax.get_xlim()) < 45
    assert [artist.stats.outer.geom_type for artist in drawings(ax)] == ["Polygon"] * 2


def test_greenwich_in_the_0_to_360_convention(disc):
    points = placed(disc, 0, 51)
    result = op.fit(np.c_[points[:, 0] % 360, points[:, 1]], geographic=True)[None]
    assert result.outer.equals_exact(op.fit(points, geographic=True)[None].outer, 1e-6)


@pytest.mark.parametrize("latitude", [89.5, -89.5])
def test_a_cluster_around_a_pole(disc, latitude):
    fits = op.fit(placed(disc * 100, 30, latitude), geographic=True)
    result = fits[None]
    assert result.area == pytest.approx(op.stats.osbp(disc * 100).area, rel=0.01)
    assert result.contains([(0, np.sign(latitude) * 90)]).all()
    exported = shapely.geometry.shape(fits.__geo_interface__["features"][0]["geometry"])
    assert exported.is_valid
    assert shapely.intersects_xy(exported, [-170, -60, 60, 170], np.sign(latitude) * 88).all()


def test_overlap_and_drift_are_in_metres(disc):
    moved = np.vstack([disc, np.add(disc, (3000, 0))])
    step = np.repeat([1, 2], len(disc))
    planar = op.fit(moved, units=step, angle=0)
    fits = op.fit(placed(moved, 179.99, 60), units=step, angle=0, geographic=True, connect=True)
    np.testing.assert_allclose(fits.overlap(), planar.overlap(), atol=0.005)
    assert fits.to_frame().center_drift[2] == pytest.approx(3000, rel=1e-3)


def test_overlap_weighs_each_latitude_by_its_true_area(disc):
    # A small range far north within a large one, where a square degree is much less land.
    points = np.vstack([placed(disc * 800, 0, 40), placed(disc * 100, 0, 68)])
    fits = op.fit(points, hue=np.repeat(["large", "small"], len(disc)), kind="mcp", geographic=True)
    large, small = fits.values()
    assert large.outer.contains(small.outer)
    assert fits.overlap().iloc[0, 1] == pytest.approx(small.area / large.area, rel=0.02)


def test_the_crs_of_a_geodataframe_decides(disc):
    points = placed(disc, 15, 60)
    degrees = geopandas.GeoDataFrame(geometry=shapely.points(points), crs=4326)
    metres = degrees.to_crs(32633)
    expected = op.fit(points, geographic=True)[None]
    for data, options in ((degrees, {}), (degrees.geometry, {}), (metres, {"geographic": True})):
        fits = op.fit(data, **options)
        assert fits[None].center == pytest.approx(expected.center)
        assert fits[None].area == pytest.approx(expected.area)
        assert fits.contains(data).tolist() == (~expected.outliers).tolist()
    projected = op.fit(metres)
    assert projected[None].center[0] == pytest.approx(500_000, abs=200)
    assert projected[None].area == pytest.approx(expected.area, rel=0.002)
    assert projected.contains(degrees).sum() == pytest.approx(3800, abs=5)
    assert op.osbpplot(degrees).get_xlabel() == "longitude"
    assert geopandas.GeoDataFrame.from_features(projected).n.tolist() == [len(disc)]


def test_missing_and_wrong_geometries(disc):
    shapes = [*shapely.points(disc[:9]), None, shapely.Point()]
    assert op.fit(geopandas.GeoDataFrame(geometry=shapes)).dropped == 2
    with pytest.raises(ValueError, match="has a Polygon"):
        op.fit(geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)]))


@pytest.mark.parametrize("transform", [{}, {"transform": ccrs.PlateCarree()}])
def test_cartopy_axes(quakes, transform):
    projection = ccrs.Mercator(central_longitude=180)
    ax = plt.figure().add_subplot(projection=projection)
    quakes["deep"] = quakes.depth > 300
    op.osbpplot(quakes, "long", "lat", "deep", geographic=True, outlier_labels=True, **transform)
    image = pixels(ax.figure)
    assert 2e6 < np.ptp(ax.get_xlim()) < 6e6
    for artist in drawings(ax):
        place = projection.transform_point(*artist.stats.center, ccrs.PlateCarree())
        column, row = ax.transData.transform(place).astype(int)
        mark = np.multiply(artist.parts["center"].get_markerfacecolor()[:3], 255)
        np.testing.assert_allclose(image[-row - 1, column], mark, atol=2)
        assert len(artist.parts["outlier_label"].placed) == artist.stats.outliers.sum()


def test_bad_input(quakes, disc):
    with pytest.raises(ValueError, match="swapped"):
        op.fit(quakes, x="lat", y="long", geographic=True)
    with pytest.raises(ValueError, match="Projected coordinates"):
        op.fit(disc, geographic=True)
    with pytest.raises(ValueError, match="log axis"):
        op.fit(quakes, x="long", y="lat", geographic=True, log_scale=True)


def test_without_pyproj_the_extra_is_named(quakes, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(ImportError, match=r"\[geo\]"):
        op.fit(quakes, x="long", y="lat", geographic=True)


def test_a_hull_across_the_antimeridian_contains_its_own_corners(rng):
    east, north = rng.normal(size=(2, 200))
    table = pd.DataFrame({"x": east % 360 - 180, "y": 70 + north, "g": np.arange(200) // 10})
    assert op.fit(table, x="x", y="y", hue="g", kind="hull", geographic=True).contains(table).all()
