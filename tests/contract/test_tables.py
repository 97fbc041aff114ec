"""Every plot reads the same rows, groups and CRS from any library's table, or says what to pass."""

import datetime as dt
import json

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely

import osbpplot as op
from tests.contract.conftest import PLOTS, SAMPLE
from tests.support import drawings

SHAPES = [*PLOTS, "centerplot"]
READERS = [*SAMPLE, "explore"]
# chplot alone speaks of missing values.
pytestmark = pytest.mark.filterwarnings("ignore:Dropped .* with a missing value")


@pytest.fixture(params=READERS)
def call(request, ax):
    """Call a plot as if all took x and y, and return the size of each group."""

    def sizes(data, x="a", y="b", **named):
        found = []

        def noted(points):
            found.append(len(points))
            return op.stats.hull(points)

        if request.param == "explore":
            op.explore(data, x=x, y=y, kind=noted, **named)
        else:
            if request.param == "ostbpplot":
                named |= {"t": np.arange(120), "ax": ax.figure.add_subplot(projection="3d")}
            if request.param == "summaryplot":
                y = None
            before = drawings(named.setdefault("ax", ax))
            getattr(op, request.param)(data, x=x, y=y, legend=False, **named)
            found.extend(artist.stats.n for artist in drawings(named["ax"])[len(before) :])
        return found

    return sizes


def test_a_groupby_keeps_its_options(call, df):
    df["g"] = df.g.where(df.g != "ash")
    assert call(df.groupby("g", dropna=False)[["a", "b"]]) == [40, 40, 40]


def test_a_resampler_keeps_the_order_of_rows(call, df):
    df["t"] = pd.to_datetime(np.repeat(["2020-03-05", "2020-01-05"], [50, 70]))
    x = np.where(np.arange(120) < 10, np.nan, df.a)
    assert call(df.resample("MS", on="t"), x=x) == [70, 40]


def test_a_lazy_frame_with_dates_in_an_order(call, df):
    days = np.repeat([dt.date(2020, 1, 1), dt.date(2020, 1, 2)], [50, 70])
    lazy = pl.DataFrame({"a": df.a, "b": df.b, "day": list(days)}).lazy()
    assert call(lazy, hue="day", hue_order=[days[-1], pd.Timestamp(days[0])]) == [70, 50]


def test_an_xarray_coordinate_of_float32_in_an_order(call, df):
    df["dose"] = np.repeat(np.float32([0.1, 0.2, 0.3]), [30, 40, 50])
    assert call(df.to_xarray().set_coords("dose"), hue="dose", hue_order=[0.3, 0.1]) == [50, 30]


def test_large_integers_with_a_null_stay_apart(call, df):
    ids = [None, *[2**60] * 59, *[2**60 + 1] * 60]
    assert call(pa.table({"a": df.a, "b": df.b, "id": ids}), hue="id") == [59, 60]


def test_refusals_name_the_cure_and_draw_nothing(call, df, ax):
    with pytest.raises(ValueError, match="table itself, and the column to group by as `hue`"):
        call(pl.from_pandas(df).group_by("g"))
    with pytest.raises(ValueError, match="If the point groups digits"):
        call(df.assign(a=["950", "1.050"] * 60))
    with pytest.raises(ValueError, match=r"pd.to_datetime\(column, dayfirst=True\)"):
        call(df.assign(a="31/01/2024"))
    assert not drawings(ax)


@pytest.mark.every_plot
def test_lists_as_hue_are_to_be_exploded(plot, df):
    df["g"] = [["oak", "ash"]] * len(df)
    with pytest.raises(ValueError, match=r"`data.explode\('g'\)`"):
        plot(df, x="a", y="b", hue="g")


@pytest.mark.parametrize("name", [*SHAPES, "explore"])
def test_a_unit_for_every_row_is_refused(plot, rng):
    with pytest.raises(ValueError, match=r"`units` makes 10,001 groups.*10,000"):
        plot(rng.normal(size=(10_001, 2)), units=np.arange(10_001))


@pytest.fixture
def north(df):
    return geopandas.GeoDataFrame(df, geometry=shapely.points(df.a / 99, 60 + df.b / 99), crs=4326)


@pytest.mark.parametrize("name", [*SHAPES, "explore"])
def test_a_projection_that_distorts_area_warns_once(plot, north):
    with pytest.warns(op.DataWarning, match=r"distorts area at the data, to 4\.0") as caught:
        plot(north.to_crs(3857))
    assert len(caught) == 1


def test_every_shape_is_exported_where_it_was_fitted(kind, north):
    fits = op.fit(north.to_crs(32631), hue="g", kind=kind)
    shapes = {(key, part): s for key, fit in fits.items() for part, s in fit.shapes().items()}
    layer = fits.to_geodataframe()
    assert list(zip(layer.g, layer.part, strict=True)) == list(shapes)
    assert layer.crs == "EPSG:32631"
    assert shapely.equals(layer.geometry.to_numpy(), list(shapes.values())).all()
    np.testing.assert_allclose(layer["area"], layer.area)
    for key, rows in fits.to_vertices().groupby(["g", "part"]):
        corners = shapely.get_coordinates(shapes.pop(key))
        assert set(zip(rows.x, rows.y, strict=True)) == set(map(tuple, corners))
    assert not shapes
    assert json.loads(json.dumps(fits.__geo_interface__))["crs"]["properties"] == {
        "name": "urn:ogc:def:crs:EPSG::32631"
    }


@pytest.mark.every_plot(but=["centerplot"])
@pytest.mark.usefixtures("fixed_legend")
def test_no_plot_names_more_outliers_than_the_limit(name, plot, df, ax, monkeypatch):
    monkeypatch.setattr("osbpplot.artists._text.farthest.MAX_OUTLIER_LABELS", 2)
    df.loc[[0, 40, 80], "b"] = [30, 32, 34]
    options = {
        "summaryplot": {"whis": 1.5},
        "jointsummaryplot": {"whis": 1.5},
        "chplot": {"outline": "density", "level": 0.8},
        "vacuumhull": {"coverage": 0.9},
    }
    with pytest.warns(op.DataWarning, match="names at most 2 points") as caught:
        plot(df, x="a", y="b", hue="g", outlier_labels=True, **options.get(name, {}))
    assert len(caught) == 1
    labels = [artist.parts.get("outlier_label") for artist in drawings(ax)]
    assert sum(text != "" for part in labels if part for text in part.texts) == 2
