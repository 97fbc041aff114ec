"""A frame in any CRS is painted where it lies on the globe, on any of cartopy's maps."""

import cartopy.crs as ccrs
import geopandas
import numpy as np
import pytest
from pyproj import Transformer

import osbpplot as op
from tests.contract.test_painted_is_the_fit import (
    SIZE,
    assert_painted_as_fitted,
    paint_fence,
    small_axes,
)
from tests.support import drawings, pixels

pytestmark = pytest.mark.filterwarnings("ignore:.*distorts area")
OUTLINES = {"points": "none", "fill": False, "center_kws": {"visible": False}}


def cloud(longitude, latitude, metres, crs):
    x, y = np.random.default_rng(0).normal(0, metres, (2, 60))
    local = f"+proj=laea +lon_0={longitude} +lat_0={latitude} +datum=WGS84"
    return geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(x, y), crs=local).to_crs(crs)


def assert_in_place(plot, points, projection, extent=None):
    ax = small_axes(projection=projection)
    drawing = paint_fence(plot, points, ax)
    if extent is not None:
        ax.set(xlim=extent[:2], ylim=extent[2:])
    to_frame = Transformer.from_crs(4326, points.crs, always_xy=True).transform

    def contains(places):
        degrees = ccrs.PlateCarree().transform_points(projection, *places.T)[:, :2]
        return drawing.stats.contains(np.column_stack(to_frame(*degrees.T)))

    ax.set_aspect("auto")
    assert_painted_as_fitted(ax, contains)


@pytest.mark.shared_path
def test_a_projected_frame(plot):
    assert_in_place(plot, cloud(10, 50, 3e5, 3035), ccrs.Mercator())


@pytest.mark.parametrize(
    ("place", "crs", "projection"),
    [
        ((-74, 40.7, 1e3), 2263, ccrs.PlateCarree()),  # in feet
        ((-1, 52, 300), 27700, ccrs.Mercator()),  # a datum that is 100 m off
        ((139.7, 35.7, 500), 4301, ccrs.PlateCarree()),  # degrees on such a datum
        ((-9, 39, 1e4), 4803, ccrs.Robinson()),  # from the meridian of Lisbon
        ((15, 50, 1e4), 2065, ccrs.Mercator()),  # southings and westings
        ((180, -10, 3e5), 3832, ccrs.PlateCarree(180)),
        ((0, 89, 3e5), 3995, ccrs.NorthPolarStereo()),
        ((100, 89, 3e5), 4326, ccrs.NorthPolarStereo()),
        ((-60, -88, 3e5), 4326, ccrs.Orthographic(0, -70)),
    ],
)
def test_any_crs(place, crs, projection):
    assert_in_place(op.osbpplot, cloud(*place, crs), projection)


@pytest.mark.parametrize("crs", [4326, 3995])
def test_a_shape_round_a_pole_on_a_flat_map(crs):
    assert_in_place(op.osbpplot, cloud(100, 89, 3e5, crs), ccrs.PlateCarree(), (-180, 180, 70, 90))


@pytest.mark.parametrize("projection", [ccrs.epsg(27700), ccrs.OSGB(approx=False)])
def test_a_map_in_the_frames_own_crs_moves_nothing(projection):
    ax = op.osbpplot(cloud(-1, 52, 300, 27700), ax=small_axes(projection=projection))
    (drawing,) = drawings(ax)
    place = (drawing.get_data_transform() - ax.transData).transform(drawing.stats.center)
    assert place == pytest.approx(drawing.stats.center, abs=0.1)


@pytest.mark.parametrize("plot", [op.osbpplot, op.ellipseplot, op.bagplot, op.mcpplot])
@pytest.mark.parametrize("latitude", [90, -89.7])
def test_a_shape_round_a_pole_has_no_spoke(plot, latitude):
    ax = small_axes(projection=ccrs.Stereographic(np.copysign(90, latitude)))
    plot(cloud(40, latitude, 3e5, 4326), ax=ax, **OUTLINES)
    ax.set(xlim=(-1e5, 1e5), ylim=(-1e5, 1e5))
    assert pixels(ax.figure).min() == 255
    ax.set(xlim=(-2e6, 2e6), ylim=(-2e6, 2e6))
    assert (pixels(ax.figure).min(axis=2) < 255).sum() > SIZE


def test_another_planet_is_refused():
    mars = cloud(10, 10, 1e4, 4326).set_crs("IAU_2015:49900", allow_override=True)
    with pytest.raises(ValueError, match="no place on this map"):
        op.osbpplot(mars, ax=small_axes(projection=ccrs.Mercator()))
