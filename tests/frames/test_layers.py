"""Shapes that leave the package keep their place, their groups and every ring."""

import datetime as dt
import io
import json
import pickle

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import osbpplot as op
from osbpplot.frames._methods import METHODS

NO_CODE = "+proj=laea +lat_0=41 +lon_0=-73 +datum=WGS84"


@pytest.fixture
def around(rng):
    def fixes(longitude, latitude, spread=0.002, crs=4326):
        places = rng.normal([longitude, latitude], spread, (120, 2))
        places[:, 0] = (places[:, 0] + 180) % 360 - 180
        return geopandas.GeoDataFrame(
            {"g": ["a", "b"] * 60}, geometry=shapely.points(places), crs=crs
        )

    return fixes


def stored(layer, path):
    layer.to_file(path)
    return geopandas.read_file(path)


@pytest.mark.parametrize("crs", [4326, "OGC:CRS84", 2263, 4267, "ESRI:102003", NO_CODE])
def test_geojson_is_read_back_in_its_place(around, crs):
    fixes = around(-74, 40.7, 0.0002).to_crs(crs)
    fits = op.fit(fixes, kind="hull")
    assert ("crs" in fits.__geo_interface__) == (crs not in (4326, "OGC:CRS84"))
    back = geopandas.read_file(io.BytesIO(json.dumps(fits.__geo_interface__).encode()))
    assert back.geometry[0].equals(fits[None].outer)
    np.testing.assert_allclose(back.to_crs(4326).total_bounds, fixes.to_crs(4326).total_bounds)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
@pytest.mark.parametrize(("longitude", "crs"), [(15, 32633), (180, 4326)])
def test_every_ring_survives_a_file(around, tmp_path, suffix, longitude, crs):
    fixes = around(longitude, 60).to_crs(crs)
    fits = op.fit(fixes, hue="g", kind="mcp", coverage=[0.5, 0.8, 0.95])
    back = stored(fits.to_geodataframe(), tmp_path / f"ranges.{suffix}")
    assert back.crs == crs
    assert list(back.columns) == ["g", "part", "coverage", "area", "geometry"]
    assert back.coverage.tolist() == [0.95, 0.8, 0.5] * 2
    for row, shape in zip(back.itertuples(), back.to_crs(4326).geometry, strict=True):
        on_the_ground = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shape)[0]
        assert row.area == pytest.approx(on_the_ground, rel=0.002)
        held = fixes[fixes.g == row.g].intersects(row.geometry.buffer(row.geometry.length * 1e-6))
        assert held.mean() == pytest.approx(row.coverage, abs=0.02)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
@pytest.mark.parametrize(
    "levels",
    [
        [dt.date(2020, 1, 1), dt.date(2020, 1, 2)],
        pd.period_range("2020", periods=2, freq="M"),
        pd.to_timedelta([1, 2], "h"),
        pd.interval_range(0, 2),
        [1, "one"],
        [("a", 1), ("a", 2)],
    ],
    ids=lambda levels: type(levels[0]).__name__,
)
def test_any_label_can_be_stored(around, tmp_path, suffix, levels):
    fixes = around(15, 60).assign(g=pd.Series(list(levels) * 60))
    layer = op.fit(fixes, hue="g", kind="ellipse").to_geodataframe()
    assert stored(layer, tmp_path / f"layer.{suffix}").g.nunique() == 2


def test_contours_and_lone_points_can_be_stored(around, tmp_path):
    fixes = around(15, 60)
    fixes.loc[0, "g"] = "lone"
    with pytest.warns(op.DataWarning, match="no area"):
        layer = op.fit(fixes, hue="g", kind="bag", contours=[0.1, 0.2]).to_geodataframe()
    back = stored(layer, tmp_path / "bags.gpkg")
    assert back.geom_type.tolist()[-3:] == ["Polygon", "Polygon", "MultiLineString"]
    assert back.geom_equals(layer).all()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"box": 0.4}, [0.95, 0.4]),
        ({"whis": 1.5}, [np.nan, 0.5]),
        ({"kind": "bag"}, [np.nan, 0.5]),
        ({"kind": "ellipse", "coverage": 0.9}, [0.9]),
    ],
)
def test_coverage_is_the_share_that_was_asked_for(rng, options, expected):
    layer = op.fit(rng.normal(size=(99, 2)), **options).to_geodataframe()
    np.testing.assert_array_equal(layer.coverage, expected)
    assert layer.crs is None


@pytest.mark.parametrize("name", ["area", "Area", "n", "part", "x", "geometry"])
def test_a_group_column_keeps_its_name(rng, tmp_path, name):
    groups = pd.Series(["a", "b"] * 20, name=name)
    fits = op.fit(rng.normal(size=(40, 2)), hue=groups, kind="ellipse", geographic=True)
    properties = fits.__geo_interface__["features"][0]["properties"]
    assert properties[name] == "a"
    assert properties["area_" if name == "area" else "area"] == fits["a"].area
    assert fits.to_vertices()[name].unique().tolist() == ["a", "b"]
    layer = fits.to_geodataframe()
    assert (layer[name].tolist(), layer.crs, layer.shape) == (["a", "b"], 4326, (2, 5))
    if name != "geometry":  # geopandas reads any layer's shapes into a column of this name
        assert stored(layer, tmp_path / "layer.gpkg")[name].tolist() == ["a", "b"]


def test_each_key_of_a_groupby_has_a_column(around):
    fits = op.fit(around(15, 60).assign(k=np.repeat([1, 2], 60)).groupby(["g", "k"]), kind="hull")
    for table in (fits.to_vertices(), fits.to_geodataframe()):
        assert set(zip(table.g, table.k, strict=True)) == set(fits)


def test_vertices_make_the_shapes_again_with_their_holes():
    ring = np.outer(np.exp(2j * np.pi * np.arange(40) / 40), [0.9, 1]).ravel()
    z = np.r_[ring, ring + 5]
    fits = op.fit(x=z.real, y=z.imag, kind="locoh", k=10, coverage=1)
    table = fits.to_vertices()
    assert list(table.columns) == ["part", "ring", "hole", "x", "y"]
    assert table.groupby("ring").hole.first().tolist() == [False, True] * 2
    rings = shapely.linearrings(table[["x", "y"]], indices=table.ring)
    assert shapely.is_ccw(rings).tolist() == [True, False] * 2
    again = shapely.MultiPolygon([(shell, [hole]) for shell, hole in rings.reshape(2, 2)])
    assert again.equals(fits[None].outer)


def test_vertices_on_an_axis_of_times_are_times(rng):
    when = pd.Timestamp("2024-05-01", tz="CET") + pd.to_timedelta(rng.permutation(30), "h")
    took = pd.to_timedelta(rng.permutation(30), "min")
    table = op.fit(x=when, y=took, kind="hull", descriptives=None).to_vertices()
    assert (table.x.min().round("s"), table.y.max()) == (when.min(), took.max())


def test_no_groups_give_empty_tables():
    fits = op.fit(x=[], y=[], hue=[])
    assert list(fits.to_vertices().columns) == ["hue", "part", "ring", "hole", "x", "y"]
    assert fits.to_geodataframe().shape == (0, 5)


def test_summaries_have_no_shapes():
    fits = op.fit([1, 2, 4], kind="summary")
    assert not hasattr(fits, "__geo_interface__")
    for export in (fits.to_vertices, fits.to_geodataframe, lambda: fits.__geo_interface__):
        with pytest.raises(ValueError, match="needs shapes in the plane"):
            export()


@pytest.mark.parametrize("crs", ["IAU_2015:49900", "IAU_2015:30100", 4301])
def test_areas_and_distances_are_on_the_ellipsoid_of_the_crs(around, crs):
    fixes, geod = around(10, 50, 0.1, crs), pyproj.CRS(crs).get_geod()
    fits = pickle.loads(pickle.dumps(op.fit(fixes, units="g", connect=True, kind="hull")))
    area = abs(geod.geometry_area_perimeter(fits["a"].outer)[0])
    assert fits["a"].area == pytest.approx(area, rel=1e-5)
    moved = geod.inv(*fits["a"].center, *fits["b"].center)[2]
    assert fits.to_frame().center_drift["b"] == pytest.approx(moved)
    assert fits.contains(fixes).all()


def test_a_map_of_mars_is_fitted_on_mars(around):
    fixes = around(10, 50, 0.1, "IAU_2015:49900")
    mapped = op.fit(fixes.to_crs("IAU_2015:49910"), geographic=True)
    assert mapped[None].area == pytest.approx(op.fit(fixes)[None].area)


@pytest.mark.parametrize(
    ("place", "crs", "scale"),
    [((21, 60), 3857, "3.99"), ((0, 20), 3857, "1.14"), ((0, 60), "+proj=ortho", "0.50")],
)
def test_distorted_area_warns_and_its_cures_work(around, place, crs, scale):
    fixes = around(*place)
    with pytest.warns(op.DataWarning, match=f"to {scale} times"):
        on_the_map = op.fit(fixes.to_crs(crs), kind="hull")[None].area
    assert op.fit(fixes.to_crs(crs), kind="hull", geographic=False)[None].area == on_the_map
    for cured, options in ((fixes.to_crs(crs), {"geographic": True}), (fixes.to_crs(6933), {})):
        area = op.fit(cured, kind="hull", **options)[None].area
        assert on_the_map / area == pytest.approx(float(scale), abs=0.01)


@pytest.mark.parametrize(
    ("place", "crs"), [((0, 15), 3857), ((-74, 40.7), 2263), ((2, 47), 27572), ((0, 89.9), 3995)]
)
def test_a_fitting_projection_is_quiet(around, place, crs):
    assert op.fit(around(*place).to_crs(crs)).to_geodataframe().crs == crs


def test_new_points_are_brought_to_the_datum_of_a_fit_on_columns(around):
    fixes = around(139.7, 35.7, 0.0002)
    fits = op.fit(x=fixes.geometry.x, y=fixes.geometry.y, geographic=True)
    assert fits.contains(fixes.to_crs(4301)).sum() == pytest.approx(114, abs=4)


def test_the_geometry_is_fitted_unless_other_columns_are_selected(around, rng):
    fixes = around(10, 50).assign(a=rng.random(120), b=rng.random(120))
    assert op.fit(fixes.groupby("g")[["a", "b"]])["a"].center[0] < 1
    for points in (fixes.groupby("g"), fixes.groupby("g")[["a", "geometry"]], fixes.geometry.array):
        assert op.fit(points).to_geodataframe().crs == 4326


def test_a_base_map_under_another_datum_or_body(around):
    tiles = {"kind": "hull", "tiles": "OpenStreetMap Mapnik"}
    fixes = around(139.7, 35.7, crs=4301)
    with pytest.warns(op.DataWarning, match=r"4\d\d m off the CRS 'Tokyo'"):
        op.explore(fixes, **tiles)
    assert op.explore(fixes.to_crs(4326), **tiles)
    with pytest.raises(ValueError, match="maps of the Earth"):
        op.explore(around(10, 10, crs="IAU_2015:49900"), **tiles)


@pytest.mark.parametrize(
    "options",
    [
        *({"kind": kind} for kind in METHODS if kind not in ("summary", "ostbp")),
        {"kind": "bag", "calibrate": 0.8},
        {"kind": "ellipse", "calibrate": 0.8},
        {"kind": "bag", "log_scale": True},
    ],
    ids=str,
)
def test_the_fence_is_the_shape_that_contains_tests(rng, options):
    fits = op.fit(rng.normal(20, 1, (100, 2)), **options)
    (fence,) = fits.to_geodataframe(parts="fence").itertuples()
    new = rng.normal(20, 2, (300, 2))
    assert shapely.intersects_xy(fence.geometry, *new.T).tolist() == fits.contains(new).tolist()
    assert fence.area == fits[None].area
    assert fence.coverage == options.get("calibrate") or "calibrate" not in options
    corners = fits.to_vertices(parts=["fence"])[["x", "y"]]
    assert corners.to_numpy().tolist() == shapely.get_coordinates(fence.geometry).tolist()


@pytest.mark.parametrize("kind", ["hull", "mcp", "locoh", "rangefinder"])
@pytest.mark.parametrize(
    ("plane", "unit"),
    [({"geographic": True}, 1), ({"log_scale": True}, 1), ({"xscale": "log"}, 1e9)],
    ids=str,
)
@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")  # of the unlike units
def test_a_mapped_fence_keeps_the_rows_on_its_edge(kind, plane, unit, rng):
    points = rng.normal(40, 3, (120, 2)).round(2) * (1, unit)
    fits = op.fit(points, kind=kind, **plane)
    (fence,) = fits.to_geodataframe(parts="fence").geometry
    assert (~shapely.intersects_xy(fence, *points.T)).tolist() == fits.outliers.tolist()
    assert fence.area == pytest.approx(fits[None].outer.area, rel=2e-4)


def test_parts_come_in_the_order_asked_for_where_a_group_has_them(rng):
    with pytest.warns(op.DataWarning, match="notch"):
        fits = op.fit(rng.normal(size=(44, 2)), hue=[1] * 40 + [2] * 4, kind="ellipse", notch=True)
    layer = fits.to_geodataframe(parts=iter(["notch", "fence"]))
    assert layer[["hue", "part"]].to_numpy().tolist() == [[1, "notch"], [1, "fence"], [2, "fence"]]
    assert layer.geometry[0].equals(fits[1].notch)
    assert layer["area"][0] == fits[1].notch.area
    np.testing.assert_equal(layer.coverage.to_numpy(), [np.nan, 0.95, 0.95])
    assert fits.to_vertices().part.unique().tolist() == ["outer", "notch"]


def test_a_part_that_no_group_has_is_refused(rng):
    fits = op.fit(rng.normal(size=(30, 2)), kind="bag")
    with pytest.raises(ValueError, match=r"\['outer', 'inner', 'fence'\], not 'loop'"):
        fits.to_vertices(parts="loop")
    with pytest.raises(ValueError, match="`notch=True`"):
        fits.to_geodataframe(parts=["fence", "notch"])
