"""Tables of polars, pyarrow and xarray, and the labels that come from them."""

import datetime as dt
import decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
import xarray as xr

import osbpplot as op
from tests.support import drawings

XY = {"x": "x", "y": "y", "kind": "ellipse"}
DAYS = [dt.date(2020, 1, 1), dt.date(2020, 2, 1)]


@pytest.fixture
def rows(rng):
    return pd.DataFrame(rng.normal(size=(60, 2)), columns=["x", "y"]).assign(g=["a", "b"] * 30)


@pytest.mark.parametrize(
    ("levels", "dtype"),
    [
        ([1, 2], pl.Int8),
        ([2**60, 2**60 + 1], pl.Int64),
        ([2**63 + 1, 2**63 + 2], pl.UInt64),
        ([False, True], pl.Boolean),
        (DAYS, pl.Date),
        ([dt.time(9), dt.time(17)], pl.Time),
        ([decimal.Decimal("0.10"), decimal.Decimal("0.20")], pl.Decimal(3, 2)),
        ([np.float32(0.1), np.float32(0.2)], pl.Float32),
        (["low", "high"], pl.Enum(["low", "high"])),
    ],
    ids=str,
)
@pytest.mark.parametrize("convert", [lambda table: table, pl.DataFrame.to_arrow])
def test_labels_keep_their_type_and_value_beside_a_null(rows, levels, dtype, convert):
    labels = pl.Series([*levels * 29, None, None], dtype=dtype)
    table = convert(pl.from_pandas(rows).with_columns(g=labels))
    fits = op.fit(table, **XY, hue="g")
    assert [(type(key), key) for key in fits] == [(type(level), level) for level in levels]
    assert fits.contains(table).tolist() == [*~fits.outliers[:58], False, False]


@pytest.mark.parametrize(
    "column",
    [
        pd.Series(DAYS),
        pd.to_datetime(DAYS),
        pd.to_datetime(DAYS).tz_localize("CET"),
        pd.to_datetime(DAYS).astype("category"),
        pd.Series(DAYS, dtype="date32[pyarrow]"),
    ],
)
@pytest.mark.parametrize("spell", [lambda day: day, pd.Timestamp, np.datetime64, str])
def test_a_date_in_an_order_matches_in_any_type(rows, column, spell):
    rows["g"] = pd.Series(column).repeat([20, 40]).array
    fits = op.fit(rows, **XY, hue="g", hue_order=[spell(DAYS[1])])
    assert [fit.n for fit in fits.values()] == [40]
    assert fits.contains(rows).sum() == 40 - fits.outliers.sum()


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float[pyarrow]"])
def test_narrow_floats_are_shown_and_found_as_they_print(rows, dtype):
    rows["g"] = pd.Series([0.1, 0.2] * 30, dtype=dtype)
    for fits in (op.fit(rows, **XY, hue="g"), op.fit(rows.groupby("g"), **XY)):
        assert list(map(str, fits)) == ["0.1", "0.2"]
        assert fits[0.2] is fits[rows.g[1]]
        assert fits.__geo_interface__["features"][0]["properties"]["g"] == 0.1
        assert fits.to_geodataframe().g.tolist() == [0.1, 0.2]
    assert 0.3 not in fits
    assert len(op.fit(rows, **XY, hue="g", hue_order=rows.g.unique().tolist())) == 2


@pytest.mark.parametrize("fitted_zone", [None, "America/New_York"])
@pytest.mark.parametrize("argument", ["x", "t"])
def test_times_with_and_without_a_zone_are_not_compared(rows, fitted_zone, argument):
    naive = rows.assign(when=pd.Timestamp("2020-06-01") + pd.to_timedelta(np.arange(60), "min"))
    zoned = naive.assign(when=naive.when.dt.tz_localize("America/New_York"))
    old, new = (zoned, naive) if fitted_zone else (naive, zoned)
    fits = op.fit(old, **XY | {argument: "when", "kind": "ostbp" if argument == "t" else "bag"})
    with pytest.raises(ValueError, match=rf"tz_localize\({fitted_zone!r}\)"):
        fits.contains(new)
    cured = new.assign(when=new.when.dt.tz_localize(fitted_zone))
    assert fits.contains(cured).tolist() == (~fits.outliers).tolist()


@pytest.mark.parametrize(
    "convert",
    [
        lambda rows: pl.from_pandas(rows).lazy(),
        lambda rows: pa.table(rows).to_reader(),
        lambda rows: pa.RecordBatch.from_pandas(rows),
        lambda rows: rows.to_dict("records"),
        lambda rows: rows.to_xarray().set_coords(["x", "g"]),
        lambda rows: rows.to_xarray().set_coords(["x", "g"])["y"],
        lambda rows: rows.set_index("x").to_xarray(),
    ],
)
def test_tables_that_are_taken(rows, convert):
    expected = op.fit(rows, **XY, hue="g").to_frame()
    pd.testing.assert_frame_equal(op.fit(convert(rows), **XY, hue="g").to_frame(), expected)


@pytest.mark.parametrize(
    ("convert", "cure"),
    [
        (lambda rows: pl.from_pandas(rows).lazy().group_by("g"), "as `hue`"),
        (lambda rows: pa.table(rows).group_by("g"), "as `hue`"),
        (lambda rows: rows.to_xarray().groupby("g"), "as `hue`"),
        (lambda rows: rows.rolling(3), "table itself"),
        (lambda rows: pa.dataset.dataset(pa.table(rows)), r"`.to_table\(\)`"),
        (lambda rows: {"type": "FeatureCollection", "features": []}, "from_features"),
    ],
)
def test_tables_that_are_refused(rows, convert, cure):
    with pytest.raises(ValueError, match=cure):
        op.fit(convert(rows), **XY)


def test_xarray_variables_are_paired_by_dimension(rng):
    first, second = rng.normal(size=(2, 6, 6))
    grid = xr.Dataset(
        {"x": (("site", "day"), first), "y": (("day", "site"), second.T)},
        coords={"site": list("abcdef"), "day": range(6), "height": ("site", rng.random(6))},
    )
    fits = op.fit(grid, **XY, hue="site")
    np.testing.assert_array_equal(fits["b"].points, np.c_[first[1], second[1]])
    assert fits.outliers.index.names == ["site", "day"]
    with pytest.raises(ValueError, match=r"data.to_dataframe\(\)"):
        op.fit(grid, x="height", y="day")
    assert op.fit(grid.to_dataframe(), x="height", y="day", kind="hull")[None].n == 36


def test_a_matrix_of_xarray_is_grouped_by_its_coordinate(rows):
    scores = xr.DataArray(rows[["x", "y"]].to_numpy(), {"g": ("row", list(rows.g))}, ("row", "pc"))
    expected = op.fit(rows, **XY, hue="g").to_frame()
    pd.testing.assert_frame_equal(op.fit(scores, hue="g", kind="ellipse").to_frame(), expected)


def test_a_variable_is_summarized_by_one_of_its_dimensions(rng):
    values = xr.DataArray(rng.normal(size=(9, 2)), {"site": ["p", "q"]}, ("day", "site"), "depth")
    fits = op.fit(values, x="site", y="depth", kind="summary")
    assert fits.to_frame()["median"].tolist() == values.median("day").values.tolist()


def test_a_palette_and_the_table_find_levels_in_another_type(rows):
    rows = rows.assign(day=DAYS * 30, dose=np.float32([0.1, 0.2] * 30))
    for hue, keys in (("day", pd.to_datetime(DAYS)), ("dose", [0.1, 0.2])):
        ax = op.ellipseplot(rows, x="x", y="y", hue=hue, palette=dict(zip(keys, "rb", strict=True)))
        assert [a.get_edgecolor()[:3] for a in drawings(ax)[-2:]] == [(1, 0, 0), (0, 0, 1)]
    assert op.fit(rows, **XY, hue="dose", units="g").to_frame().n[0.2, "b"] == 30


def test_an_expression_is_to_be_made_a_column(rows):
    with pytest.raises(ValueError, match="`with_columns`"):
        op.fit(pl.from_pandas(rows), x=pl.col("x") * 2, y="y")
    doubled = op.fit(pl.from_pandas(rows).with_columns(pl.col("x") * 2), **XY)
    assert doubled[None].center == pytest.approx((2 * rows.x.mean(), rows.y.mean()))


def test_a_file_or_a_dataset_is_to_be_read_first(rows, tmp_path):
    rows.to_parquet(path := tmp_path / "rows.parquet")
    dataset = pa.dataset.dataset(path)
    for data, cure, table in (
        (path, "Read a file with pandas", pd.read_parquet(path)),
        (dataset, r"`\.to_table\(\)`", dataset.to_table()),
    ):
        with pytest.raises(ValueError, match=cure):
            op.fit(data, **XY)
        assert op.fit(table, **XY)[None].center == pytest.approx((rows.x.mean(), rows.y.mean()))


def test_weights_on_a_grid_give_a_row_for_each_cell(rng):
    axes = {"lat": np.arange(6.0), "lon": np.arange(7.0)}
    grid = xr.Dataset({"mass": (("lat", "lon"), rng.uniform(size=(6, 7)))}, axes)
    result = op.fit(grid, x="lon", y="lat", weights="mass", kind="ellipse")[None]
    rows = grid.to_dataframe().reset_index()
    assert result.n == 42
    assert result.center == pytest.approx(np.average(rows[["lon", "lat"]], 0, rows["mass"]))
