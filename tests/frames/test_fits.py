import json
import pickle

import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import shapely

import osbpplot as op
from tests.support import assert_method_keeps_its_arguments, dataset

NAMES = {"x": "bill_length_mm", "y": "bill_depth_mm"}
XY = list(NAMES.values())


@pytest.fixture
def penguins():
    return dataset("palmerpenguins", "penguins")


@pytest.fixture
def fits(penguins):
    return op.fit(penguins, **NAMES, hue="species")


def test_keys(penguins, fits):
    assert list(op.fit(penguins, **NAMES)) == [None]
    assert list(fits) == ["Adelie", "Gentoo", "Chinstrap"]
    assert list(op.fit(penguins, **NAMES, units="year")) == [2007, 2008, 2009]
    both = op.fit(penguins, **NAMES, hue="species", units="year")
    assert list(both)[:2] == [("Adelie", 2007), ("Adelie", 2008)]
    assert both.to_frame().index.names == ["species", "year"]


def test_table_has_the_figures_of_each_group(penguins, fits):
    table = fits.to_frame()
    for species, rows in penguins.dropna(subset=XY).groupby("species"):
        alone = op.stats.osbp(rows[XY])
        assert table.loc[species].to_dict() == {
            "n": len(rows),
            "center_x": alone.center[0],
            "center_y": alone.center[1],
            "area": alone.outer.area,
            "inner_area": alone.inner.area,
            "angle": alone.angle,
            "symmetry": alone.symmetry,
            "peakedness": alone.peakedness,
            "n_outliers": alone.outliers.sum(),
        }


def test_outliers_are_on_the_datas_own_index(penguins):
    penguins.index = pd.MultiIndex.from_frame(penguins[["island", "year"]])
    fits = op.fit(penguins, **NAMES, hue="species")
    assert fits.outliers.index.equals(penguins.index)
    assert fits.dropped == 2
    assert not fits.outliers.iloc[3]  # a row without measurements
    gentoo = penguins[fits.outliers].query("species == 'Gentoo'")[XY]
    np.testing.assert_array_equal(gentoo, fits["Gentoo"].points[fits["Gentoo"].outliers])


def test_changing_the_outliers_leaves_the_fit_alone(fits):
    mine = fits.outliers
    mine[:] = True
    assert fits.outliers.sum() == fits.to_frame().n_outliers.sum()


def test_contains_tests_each_row_against_its_own_group(penguins, fits):
    expected = ~fits.outliers & penguins[XY].notna().all(axis=1)
    pd.testing.assert_series_equal(fits.contains(penguins[::-1]), expected[::-1], check_names=False)
    new = {"bill_length_mm": [39] * 3, "bill_depth_mm": [18] * 3}
    assert fits.contains(new | {"species": ["Adelie", "Gentoo", "Emperor"]}).tolist() == [1, 0, 0]


def test_contains_without_groups_tests_against_all(fits):
    answer = fits.contains([(39, 18), (47, 15), (0, 0), (np.nan, 15)])
    assert answer.to_dict("list") == {
        "Adelie": [True, False, False, False],
        "Gentoo": [False, True, False, False],
        "Chinstrap": [False, False, False, False],
    }


def test_contains_goes_by_name_and_not_by_position(penguins):
    fits = op.fit(penguins, **NAMES)
    assert fits.contains(pd.DataFrame({"bill_depth_mm": [17], "bill_length_mm": [44]})).all()
    with pytest.raises(ValueError, match="bill_depth_mm"):
        fits.contains(pd.DataFrame({"bill_length_mm": [44], "mass": [17]}))


def test_overlap_of_known_squares():
    square = np.array([(0, 0), (2, 0), (2, 2), (0, 2)])
    points = np.vstack([square, square + 1, square + 9])
    fits = op.fit(points, hue=np.repeat(list("abc"), 4), fence=1)
    expected = [[1, 1 / 7, 0], [1 / 7, 1, 0], [0, 0, 1]]
    np.testing.assert_allclose(fits.overlap().loc[list("abc"), list("abc")], expected)
    logs = op.fit(10.0**points, hue=np.repeat(list("abc"), 4), fence=1, log_scale=True)
    np.testing.assert_allclose(logs.overlap(), expected)


def test_geojson_is_plain_json_even_with_flat_groups(penguins):
    penguins.loc[0, "species"] = "Emperor"
    with pytest.warns(op.DataWarning, match="Group: 'Emperor'"):
        fits = op.fit(penguins, **NAMES, hue="species")
    lone, adelie, *_ = json.loads(json.dumps(fits.__geo_interface__, allow_nan=False))["features"]
    assert (lone["geometry"]["type"], lone["properties"]["angle"]) == ("Point", None)
    assert (adelie["properties"]["species"], adelie["properties"]["n"]) == ("Adelie", 150)
    polygon = shapely.geometry.shape(adelie["geometry"])
    assert polygon.equals(fits["Adelie"].outer)
    assert polygon.exterior.is_ccw


def test_reprs_show_the_table_and_escape_text(penguins):
    fits = op.fit(penguins.replace({"species": {"Adelie": "<b>"}}), **NAMES, hue="species")
    assert "&lt;b&gt;" in fits._repr_html_()
    assert "<b>" not in fits._repr_html_()
    assert all(word in repr(fits) for word in ("dropped=2", "Gentoo", "inner_area"))


def test_fits_survive_pickling_and_changes_to_the_data(penguins, fits):
    before = fits.to_frame()
    penguins[XY] = 0
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(fits)).to_frame(), before)


def test_centres_on_a_date_axis_are_timestamps(penguins):
    start = pd.Timestamp("2024-05-01", tz="Europe/Paris")
    penguins["day"] = start + pd.to_timedelta(np.arange(344) % 11, unit="D")
    fits = op.fit(penguins, x="day", y="bill_depth_mm", center="median")
    assert fits.to_frame().center_x[0] == start + pd.Timedelta(days=5)
    with pytest.raises(ValueError, match="fitted on datetime"):
        fits.contains([(1, 2)])


def test_no_rows(penguins):
    fits = op.fit(penguins[:0], **NAMES, hue="species")
    assert len(fits) == len(fits.to_frame()) == len(fits.outliers) == len(fits.overlap()) == 0
    assert not fits.contains(penguins).any()
    assert fits.__geo_interface__["features"] == []


def test_drift_shows_where_behaviour_changes(rng):
    cloud = (rng.normal(size=(300, 2)) * [3, 1]) @ [1, 1j]
    steps = [cloud * np.exp(1j * np.radians(80)) + (3 + 4j) * step for step in range(3)]
    steps.append(2 * cloud * np.exp(1j * np.radians(100)))
    z = np.concatenate(steps * 2)
    frame = pd.DataFrame({"x": z.real, "y": z.imag, "who": np.repeat(["a", "b"], 1200)})
    frame["day"] = np.tile(pd.date_range("2024-01-01", periods=4).repeat(300), 2)
    shuffled = frame.sample(frac=1, random_state=0)
    table = op.fit(shuffled, x="x", y="y", hue="who", units="day", connect=True).to_frame()
    drifts = ["center_drift", "angle_drift", "area_drift", "symmetry_drift", "peakedness_drift"]
    assert table.columns[-5:].tolist() == drifts
    for _, track in table.groupby("who"):
        np.testing.assert_allclose(track.center_drift[:3], [np.nan, 5, 5])
        np.testing.assert_allclose(track.angle_drift, [np.nan, 0, 0, 20], atol=1e-9)
        np.testing.assert_allclose(track.area_drift / track.area, [np.nan, 0, 0, 0.75], atol=1e-9)
        np.testing.assert_allclose(track.peakedness_drift, [np.nan, 0, 0, 0], atol=1e-9)


def test_drift_on_a_log_scale_is_in_decades(rng):
    cloud = 10 ** rng.normal(size=(40, 2))
    points, step = np.vstack([cloud, cloud * (1e3, 1e4)]), np.repeat([1, 2], 40)
    moved = op.fit(points, units=step, connect=True, log_scale=True).to_frame().loc[2]
    assert moved[["center_drift", "area_drift"]].tolist() == pytest.approx([5, 0], abs=1e-9)


def test_unknown_kind_and_option(penguins):
    with pytest.raises(ValueError, match="`kind` must be one of 'osbp', 'bag'"):
        op.fit(penguins, **NAMES, kind="bagplot")
    with pytest.raises(ValueError, match=r"`fense` is not an option.*Did you mean `fence`"):
        op.fit(penguins, **NAMES, fense=0.9)


def test_columns_keep_their_order_when_the_first_group_is_flat(rng):
    points, hue = rng.normal(size=(21, 2)), ["lone"] + ["many"] * 20
    with pytest.warns(op.DataWarning, match="lone"):
        table = op.fit(points, hue=hue).to_frame()
    assert list(table) == list(op.fit(points).to_frame())


def test_a_summary_of_dates_is_given_in_dates():
    days = pd.date_range("2024-03-01", periods=9, tz="Europe/Oslo")
    row = op.fit(x=days, kind="summary").to_frame().iloc[0]
    assert abs(row["median"] - days[4]) < pd.Timedelta("1ms")


def test_a_derived_vector_is_not_taken_for_the_column_of_its_name(penguins):
    birds = penguins.dropna()
    heavy = op.fit(birds, **NAMES, hue=birds.body_mass_g > 4000)
    assert list(heavy.contains(birds).columns) == [False, True]
    coordinates = np.log(birds[list(NAMES.values())])
    logs = op.fit(birds, x=coordinates.iloc[:, 0], y=coordinates.iloc[:, 1])
    assert logs.contains(coordinates).equals(~logs.outliers)
    with pytest.raises(ValueError, match="just the 2 coordinates"):
        logs.contains(birds)
    for own in op.fit(birds, **NAMES, hue=birds.sex), op.fit(birds.groupby("sex"), **NAMES):
        assert own.contains(birds).equals(~own.outliers)


def _through_dask(table, **kws):
    frame = pytest.importorskip("dask.dataframe").from_pandas(table, 2)
    op.fit(frame, **NAMES, **kws)


def _through_the_explorer(table, **kws):
    pytest.importorskip("bokeh")
    op.explore(table.assign(labels=[["a", "b"]] * len(table)), **NAMES, hue="labels", **kws)


def _through_the_detector(table, kind, **kws):
    clone = pytest.importorskip("sklearn.base").clone
    from osbpplot.sklearn import FenceDetector

    clone(FenceDetector(kind).set_params(**kws)).fit(table)


def _through_a_seaborn_grid(table, **kws):
    sns.FacetGrid(table).map_dataframe(op.shapeplot, **NAMES, **kws)


def _through_calibration(table, **kws):
    op.fit(table, calibrate=0.9, **kws)


# The plots and `Shape` have the same test in tests/plots/test_options.py.
@pytest.mark.parametrize(
    "entrance",
    [
        _through_dask,
        _through_the_explorer,
        _through_the_detector,
        _through_a_seaborn_grid,
        _through_calibration,
    ],
)
def test_a_users_method_keeps_the_arguments_that_it_names(entrance, penguins):
    assert_method_keeps_its_arguments(entrance, penguins[XY].dropna())
