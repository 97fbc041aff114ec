"""Each message about a table names a cure, and the table is read rightly once that is applied."""

import io

import geopandas
import numpy as np
import pandas as pd
import pytest
import xarray

import osbpplot as op

TABLE = pd.DataFrame({"x": [0.0, 4, 1, 3, 2, 5], "y": [0.0, 1, 5, 4, 2, 3], "g": list("aaabbb")})
CSV = TABLE.to_csv(index=False)
HEADER, ROWS = CSV.split("\n", 1)
XY = {"x": "x", "y": "y"}
POINTS = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(TABLE.x, TABLE.y))


def points(data, **arguments):
    fits = op.fit(data, kind="hull", **arguments)
    return np.vstack([result.points for result in fits.values()]).round(6).tolist()


EXPECTED = TABLE[["x", "y"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (CSV.replace(",", ";"), "sep=';'"),
        (CSV.replace(",", "\t"), r"sep='\t'"),
        (f"{HEADER}\ncm,kg,\n{ROWS}", "skiprows=[1]"),
        (f"{CSV}n.d.,1,a\n?,2,b\n", "na_values=['n.d.', '?']"),
    ],
)
def test_options_of_read_csv(text, cure):
    with pytest.raises(ValueError, match="`") as error:
        points(pd.read_csv(io.StringIO(text)), **XY)
    assert f"`{cure}`" in str(error.value)
    assert points(pd.read_csv(io.StringIO(text), **eval(f"dict({cure})")), **XY) == EXPECTED


@pytest.mark.parametrize(
    ("data", "arguments", "named", "cure"),
    [
        (pd.concat([TABLE, pd.DataFrame({"x": ["x"]})]), XY, "drop that row", lambda t: t[:-1]),
        (pd.concat([TABLE, pd.DataFrame({"x": ["Sum"]})]), XY, "row of totals", lambda t: t[:-1]),
        (
            TABLE.assign(x=TABLE.x.map("{} kg".format)),
            XY,
            "`.str.replace`",
            lambda t: t.assign(x=t.x.str.replace("kg", "")),
        ),
        (TABLE.groupby("g").agg(list), XY, "`.explode`", lambda t: t.explode(["x", "y"])),
        (
            TABLE.assign(g=TABLE.g.map(list)),
            XY | {"hue": "g"},
            "`data.explode('g')`",
            lambda t: t.explode("g"),
        ),
        (POINTS.dissolve(), {}, "`data.explode()`", lambda t: t.explode(index_parts=False)),
        (
            POINTS.set_geometry(POINTS.buffer(0.1)),
            {},
            "representative_point",
            lambda t: t.set_geometry(t.representative_point()),
        ),
        (
            POINTS.__geo_interface__,
            {},
            "from_features",
            lambda t: geopandas.GeoDataFrame.from_features(t, crs=4326),
        ),
        (
            xarray.Dataset({"x": ("i", TABLE.x), "y": ("i", TABLE.y), "g": ("j", ["a"])}),
            XY | {"hue": "g"},
            "`data.to_dataframe()`",
            lambda t: t.to_dataframe(),
        ),
    ],
)
def test_changes_to_the_table(data, arguments, named, cure):
    with pytest.raises(ValueError, match="`") as error:
        points(data, **arguments)
    assert named in str(error.value)
    np.testing.assert_allclose(sorted(points(cure(data), **arguments)), sorted(EXPECTED), atol=0.01)


def test_a_series_with_other_labels():
    y = TABLE.y.set_axis(range(10, 16))
    with pytest.raises(ValueError, match=r"`\.to_numpy\(\)`"):
        points(TABLE, x="x", y=y)
    assert points(TABLE, x="x", y=y.to_numpy()) == EXPECTED


def test_levels_that_are_spelled_differently():
    spaced = pd.concat([TABLE, TABLE.assign(g=TABLE.g + " ")])
    with pytest.warns(op.DataWarning, match=r"`\.str\.strip\(\)`"):
        op.fit(spaced, **XY, hue="g", kind="hull")
    assert len(op.fit(spaced.assign(g=spaced.g.str.strip()), **XY, hue="g", kind="hull")) == 2
    with pytest.warns(op.DataWarning, match="Write 'a'"):
        op.fit(TABLE, **XY, hue="g", hue_order=["A"], kind="hull")
    assert points(TABLE, **XY, hue="g", hue_order=["a"]) == EXPECTED[:3]


@pytest.mark.parametrize("zone", ["Asia/Tokyo", None])
def test_new_times_with_or_without_a_zone(zone):
    naive = TABLE.assign(x=pd.Timestamp("2024") + pd.to_timedelta(TABLE.x, "h"))
    zoned = naive.assign(x=naive.x.dt.tz_localize("Asia/Tokyo"))
    fitted, new = (zoned, naive) if zone else (naive, zoned)
    fits = op.fit(fitted, **XY, kind="ellipse")
    with pytest.raises(ValueError, match=rf"tz_localize\({zone!r}\)"):
        fits.score(new)
    assert fits.score(new.assign(x=new.x.dt.tz_localize(zone))).equals(fits.score())


def test_a_map_that_distorts_area():
    far_north = POINTS.translate(0, 60).set_crs(4326)
    mercator = far_north.to_crs(3857)
    with pytest.warns(op.DataWarning, match="`geographic=True`.*`.to_crs`.*`geographic=False`"):
        distorted = op.fit(mercator, kind="hull")[None].area
    on_the_ground = op.fit(mercator, kind="hull", geographic=True)[None].area
    equal_area = op.fit(mercator.to_crs(3035), kind="hull")[None].area
    assert equal_area == pytest.approx(on_the_ground, rel=0.01)
    assert op.fit(mercator, kind="hull", geographic=False)[None].area == distorted


def test_a_geodataframe_without_geometry_is_a_plain_table():
    plain = geopandas.GeoDataFrame(TABLE[["x", "y"]])
    assert points(plain) == EXPECTED
    assert op.fit(plain, kind="hull").contains(plain).all()
    assert points(geopandas.GeoDataFrame(TABLE).groupby("g")[["x", "y"]]) == EXPECTED


@pytest.mark.parametrize(
    ("wrong", "named", "cured"),
    [
        ({"counts": [1.2] * 6}, "Round them", {"counts": np.round([1.2] * 6)}),
        ({"x": TABLE.x + 1j}, "real and imaginary", {"x": np.real(TABLE.x + 1j)}),
        ({"log_scale": True, "xscale": "asinh"}, "Leave out `log_scale`", {"xscale": "asinh"}),
        ({"x": TABLE.x + 500, "geographic": True}, "need no `geographic`", {}),
        ({"connect": True}, "needs `units`", {"connect": True, "units": "g"}),
    ],
)
def test_changes_to_the_arguments(wrong, named, cured):
    with pytest.raises(ValueError, match=named):
        points(TABLE, **XY | wrong)
    assert points(TABLE, **XY | cured) == EXPECTED


@pytest.mark.parametrize("counts", [[0.5] * 6, [1e7] * 6], ids=["broken", "too many"])
def test_counts_that_are_refused_are_taken_as_weights(counts):
    with pytest.raises(ValueError, match="as `weights` to the ellipse"):
        op.fit(TABLE, **XY, kind="ellipse", counts=counts)
    weighted = op.fit(TABLE, **XY, kind="ellipse", weights=counts)[None]
    assert weighted.center == pytest.approx((TABLE.x.mean(), TABLE.y.mean()))


def test_a_groupby_without_a_selection():
    grouped = TABLE.assign(z=1).groupby("g")
    with pytest.raises(ValueError, match="Select both"):
        points(grouped)
    assert points(grouped[["x", "y"]]) == EXPECTED


def test_columns_with_too_many_levels(monkeypatch):
    monkeypatch.setattr("osbpplot.frames._input.levels.MAX_HUE_LEVELS", 3)
    monkeypatch.setattr("osbpplot.frames._input.table.MAX_LONE_UNITS", 3)
    twice = pd.concat([TABLE, TABLE], ignore_index=True)
    with pytest.raises(ValueError, match="pass it as `units=`"):
        op.fit(twice, **XY, hue="x", kind="centers")
    assert len(op.fit(twice, **XY, units="x", kind="centers")) == 6
    with pytest.raises(ValueError, match=r"bins from `pd\.cut`"):
        op.fit(TABLE, **XY, units="x", kind="centers")
    assert len(op.fit(TABLE, **XY, units=pd.cut(TABLE.x, 2), kind="centers")) == 2


def test_a_dask_frame_that_changes_or_lacks_a_column():
    dd = pytest.importorskip("dask.dataframe")
    lengths = iter([6, 5, 6])
    frame = dd.from_map(lambda _: TABLE[: next(lengths)], [0], meta=TABLE[:0])
    with pytest.raises(ValueError, match=r"`\.persist\(\)`"):
        op.fit(frame, **XY, kind="hull")
    frame = frame.persist()
    with pytest.raises(ValueError, match=r"`data\.assign`"):
        op.fit(frame, x=2 * frame.x, y="y", kind="hull")
    doubled = op.fit(frame.assign(x=2 * frame.x), **XY, kind="hull")[None]
    assert doubled.area == pytest.approx(2 * op.fit(TABLE, **XY, kind="hull")[None].area)
