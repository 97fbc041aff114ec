"""Each message about a table names a cure, and the table is read rightly once that is applied."""

import io

import geopandas
import numpy as np
import pandas as pd
import pytest
import xarray

import osbpplot as op
from tests.support import bare_axes, drawings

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
    wide = pd.concat([TABLE, TABLE.replace("a", "\uff41")])
    with pytest.warns(op.DataWarning, match=r"`\.replace`"):
        op.fit(wide, **XY, hue="g", kind="hull")
    assert len(op.fit(wide.replace("\uff41", "a"), **XY, hue="g", kind="hull")) == 2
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


def test_too_many_counts_are_taken_a_group_at_a_time(monkeypatch):
    monkeypatch.setattr("osbpplot.frames._input.table._MAX_TOTAL", 10)
    arguments = XY | {"hue": "g", "counts": [2] * 6, "kind": "hull"}
    with pytest.raises(ValueError, match="Fit fewer groups at a time"):
        op.fit(TABLE, **arguments)
    assert op.fit(TABLE, **arguments, hue_order=["b"])["b"].n == 6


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
    assert len(op.fit(twice, **XY, hue=pd.cut(twice.x, 2), kind="centers")) == 2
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


def lazy():
    return pytest.importorskip("dask.dataframe").from_pandas(TABLE, 2)


def resorted():
    """Return a groupby whose Grouper has since sorted another table."""
    grouper = pd.Grouper(key="g", sort=True)
    grouped = TABLE[::-1].groupby(grouper)
    TABLE[::-1][:4].groupby(grouper)
    return grouped


FAR_EAST = {"x": TABLE.x + 100, "y": TABLE.y}
DAYS = TABLE.assign(day=pd.to_datetime(["2024-01-01", "2024-01-02"] * 3))


@pytest.mark.parametrize(
    ("wrong", "named", "cured"),
    [
        (
            lambda: points(lazy().groupby("g"), **XY),
            "Pass the table itself",
            lambda: points(lazy().compute(), **XY, hue="g"),
        ),
        (
            lambda: points(None, x=lazy().x, y=TABLE.y),
            r"its `\.compute\(\)`",
            lambda: points(None, x=lazy().x.compute(), y=TABLE.y),
        ),
        (
            lambda: points(TABLE, **XY, hue=TABLE.groupby("g")),
            "Pass that as `data`",
            lambda: points(TABLE.groupby("g"), **XY),
        ),
        (
            lambda: points(TABLE.groupby("g"), **XY, hue="g"),
            "whose keys are the hue",
            lambda: points(TABLE.groupby("g"), **XY),
        ),
        (
            lambda: points(DAYS.groupby("g").resample("D", on="day"), **XY),
            "Do both at once",
            lambda: points(DAYS.groupby(["g", pd.Grouper(key="day", freq="D")]), **XY),
        ),
        (
            lambda: points(resorted(), x=TABLE.x.to_numpy(), y="y"),
            "Make it a column",
            lambda: points(resorted(), **XY),
        ),
        (
            lambda: points(TABLE, x="g", y="y"),
            "belongs in `hue`",
            lambda: points(TABLE, **XY, hue="g"),
        ),
        (
            lambda: points(pd.read_csv(io.StringIO(f"Survey,,\n{CSV}")), **XY),
            "use `skiprows`",
            lambda: points(pd.read_csv(io.StringIO(f"Survey,,\n{CSV}"), skiprows=1), **XY),
        ),
        (
            lambda: op.stats.hull([*EXPECTED, [np.nan, 0]]),
            r"use `op\.fit`",
            lambda: points([*EXPECTED, [np.nan, 0]]),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:The points span no area")
def test_other_ways_to_pass_the_table(wrong, named, cured):
    with pytest.raises(ValueError, match=named):
        wrong()
    assert sorted(cured()) == sorted(EXPECTED)


def test_what_a_geographic_fit_refuses():
    with pytest.raises(ValueError, match="Are the columns swapped"):
        points(FAR_EAST, x="y", y="x", geographic=True)
    assert points(FAR_EAST, **XY, geographic=True) == [[x + 100, y] for x, y in EXPECTED]
    on_the_globe = POINTS.set_crs(4326)
    north = {"kind": "hdr", "coverage": 0.8, "clip": ((None, None), (0, None))}
    with pytest.raises(ValueError, match="Project the points first"):
        op.fit(on_the_globe, **north)
    assert op.fit(on_the_globe.to_crs(6933), **north)[None].outer.bounds[1] == 0


def test_times_of_which_only_some_have_a_zone():
    times = list(pd.Timestamp("2024") + pd.to_timedelta(TABLE.x, "D"))
    zoned = [time.tz_localize("Asia/Tokyo") for time in times]
    with pytest.raises(ValueError, match=r"`pd\.Timestamp\.tz_localize`"):
        points(TABLE, x=pd.Series([*zoned[:3], *times[3:]], dtype=object), y="y")
    days = np.array(points(TABLE, x=pd.Series(zoned, dtype=object), y="y"))[:, 0]
    assert days - days[0] == pytest.approx(TABLE.x.to_numpy())


def test_what_a_fit_cannot_answer(rng):
    fits = op.fit(TABLE[["x", "y"]].to_numpy(), kind="hull")
    with pytest.raises(ValueError, match="must hold just the 2 coordinates"):
        fits.contains(TABLE)
    assert fits.contains(TABLE[["x", "y"]]).all()
    with pytest.raises(ValueError, match='Use "outer"'):
        op.fit(TABLE, **XY, kind="rangefinder").overlap(0.3)
    assert op.fit(TABLE, **XY, kind="rangefinder").overlap("outer").iloc[0, 0] == 1
    with pytest.raises(ValueError, match="needs `notch=True`"):
        fits.to_vertices("notch")
    notched = op.fit(rng.normal(size=(40, 2)), kind="hull", notch=True)
    assert set(notched.to_vertices("notch").part) == {"notch"}


def test_a_fit_in_place_of_its_table():
    fits = op.fit(TABLE, **XY, hue="g", kind="hull")
    with pytest.raises(ValueError, match=r"draw it with `op\.shapeplot`"):
        op.fit(fits)
    with pytest.raises(ValueError, match=r"needs the values: `table\['g'\]`"):
        op.shapeplot(fits, tag="g", ax=bare_axes())
    ax = op.shapeplot(fits, tag=TABLE["g"], marginals=None, ax=bare_axes())
    assert [drawing.parts["tag"].get_text() for drawing in drawings(ax)] == ["a", "b"]


def test_a_dask_frame_where_all_rows_are_needed():
    cure = r"`data\[\[\.\.\.\]\]\.compute\(\)`"
    with pytest.raises(ValueError, match=cure):
        op.fit(lazy(), y="y", kind="summary")
    assert op.fit(lazy()[["y"]].compute(), y="y", kind="summary")[None].median == 2.5
    pytest.importorskip("bokeh")
    with pytest.raises(ValueError, match=cure):
        op.explore(op.fit(lazy(), **XY, hue="g", kind="hull"))
    page = op.explore(lazy()[["x", "y", "g"]].compute(), **XY, hue="g", kind="hull")
    assert "clusters=2" in repr(page)
