"""Every form of input gives the same drawing."""

import decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely

import osbpplot as op
from tests.support import drawings, legend_texts, levels, y_values

pytestmark = pytest.mark.every_plot
NAMES = {"x": "a", "y": "b", "hue": "g"}


def with_column(convert):
    return lambda f, df: f(df.assign(a=convert(df.a), b=convert(df.b)), **NAMES)


FORMS = {
    "data keyword": lambda f, df: f(data=df, **NAMES),
    "positional names": lambda f, df: f("a", "b", "g", data=df),
    "table and positional names": lambda f, df: f(df, "a", "b", "g"),
    "positional vectors": lambda f, df: f(df.a, df.b, df.g),
    "arrays": lambda f, df: f(x=df.a.to_numpy(), y=df.b.to_numpy(), hue=df.g.to_numpy()),
    "lists": lambda f, df: f(list(df.a), list(df.b), list(df.g)),
    "matrix": lambda f, df: f(df[["a", "b"]].to_numpy(), hue=df.g),
    "list of pairs": lambda f, df: f(list(zip(df.a, df.b, strict=True)), hue=list(df.g)),
    "two columns": lambda f, df: f(df[["a", "b"]], hue=df.g),
    "series in another order": lambda f, df: f(df, x="a", y=df.b[::-1], hue="g"),
    "dict": lambda f, df: f(df.to_dict("list"), **NAMES),
    "records": lambda f, df: f(df.to_records(), **NAMES),
    "polars": lambda f, df: f(pl.DataFrame(df.to_dict("list")), **NAMES),
    "pyarrow": lambda f, df: f(pa.table(df.to_dict("list")), **NAMES),
    "groupby": lambda f, df: f(df.groupby("g"), x="a", y="b"),
    "duplicate index": lambda f, df: f(df.set_axis([0] * len(df)), **NAMES),
    "named index": lambda f, df: f(df.set_index("a"), **NAMES),
    "multiindex": lambda f, df: f(df.set_index(["g", "b"]), **NAMES),
    "unrelated junk": lambda f, df: f(df.assign(junk=[[{}]] * len(df)), **NAMES),
    "integer": with_column(lambda c: c.astype("int16")),
    "float32": with_column(lambda c: c.astype("float32")),
    "nullable": with_column(lambda c: c.astype("Int64")),
    "arrow-backed": with_column(lambda c: c.astype("double[pyarrow]")),
    "object": with_column(lambda c: c.astype(object)),
    "decimal": with_column(lambda c: c.map(decimal.Decimal)),
    "text": with_column(lambda c: c.map(" {} ".format)),
    "categorical numbers": with_column(lambda c: c.astype("category")),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.shared_path
def test_forms_agree(plot, name, fit, df, ax, form, alone):
    if name == "summaryplot" and form in ("matrix", "list of pairs", "two columns"):
        pytest.skip("a table without x and y is in wide form")
    df[["a", "b"]] = (df[["a", "b"]] * 100).round()
    before = df.copy()
    expected = fit(df, **NAMES)
    assert FORMS[form](lambda *args, **kw: plot(*args, **kw, **alone), df) is ax
    assert [artist.get_label() for artist in drawings(ax)] == ["oak", "ash", "elm"]
    for artist, result in zip(drawings(ax), expected.values(), strict=True):
        np.testing.assert_array_equal(y_values(artist), y_values(result))
        assert repr(artist.stats) == repr(result)
    pd.testing.assert_frame_equal(df, before)


@pytest.mark.shared_path
def test_axes_are_labelled_unless_they_have_labels(plot, df, ax):
    ax.set_ylabel("mine")
    plot(df, x="a", y="b")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a", "mine")


@pytest.mark.every_plot(but=["summaryplot"])
@pytest.mark.shared_path
def test_units_share_a_colour_and_a_legend_entry(plot, df, ax):
    plot(df, **NAMES, units="side")
    assert [artist.stats.n for artist in drawings(ax)] == [20] * 6
    assert len({artist.get_edgecolor() for artist in drawings(ax)}) == 3
    assert levels(ax.get_legend_handles_labels()[1]) == ["oak", "ash", "elm"]


@pytest.mark.every_plot(but=["summaryplot"])
@pytest.mark.shared_path
def test_units_alone_make_no_legend(plot, df, ax):
    plot(df, x="a", y="b", units="g")
    assert len(drawings(ax)) == 3
    assert len({artist.get_edgecolor() for artist in drawings(ax)}) == 1
    assert levels(ax.get_legend_handles_labels()[1]) == []


@pytest.mark.parametrize("beforehand", [False, True])
@pytest.mark.every_plot(but=["ostbpplot", "summaryplot"])
@pytest.mark.shared_path
def test_log_axes_fit_in_log_space(plot, kind, df, ax, beforehand):
    logs = op.fit(df, x="a", y="b", kind=kind)[None]
    if beforehand:
        ax.set_xscale("log")
    plot(x=10**df.a, y=df.b, log_scale=None if beforehand else (True, False))
    ax.figure.canvas.draw()
    (artist,) = drawings(ax)
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "linear")
    assert artist.stats.center == pytest.approx((10 ** logs.center[0], logs.center[1]))
    assert artist.stats.area == pytest.approx(logs.area)
    np.testing.assert_array_equal(artist.stats.outliers, logs.outliers)
    np.testing.assert_array_equal(artist.stats.contains(artist.stats.points), ~logs.outliers)
    back = shapely.transform(artist.stats.outer, lambda p: np.c_[np.log10(p[:, 0]), p[:, 1]])
    assert back.symmetric_difference(logs.outer).area < 1e-6 * logs.area


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
@pytest.mark.every_plot(but=["summaryplot"])
@pytest.mark.shared_path
def test_datetimes_go_on_a_date_axis(plot, df, ax, zone):
    when = pd.Timestamp("2024-03-01", tz=zone) + pd.to_timedelta(df.a, unit="D")
    plot(x=when, y=df.b)
    ax.figure.canvas.draw()
    (artist,) = drawings(ax)
    np.testing.assert_allclose(artist.stats.points[:, 0], ax.convert_xunits(when), atol=1e-9)
    assert "Mar" in ax.xaxis.get_offset_text().get_text()


@pytest.mark.every_plot(but=["ostbpplot", "summaryplot"])
@pytest.mark.shared_path
def test_longitude_and_latitude_are_fitted_in_metres(plot, df, ax):
    plot(x=df.a / 100, y=60 + df.b / 100, geographic=True)
    ax.figure.canvas.draw()
    (artist,) = drawings(ax)
    square_degree = 55_470 * 111_415  # in m², at 60.2° N
    assert artist.stats.area == pytest.approx(artist.stats.outer.area * square_degree, rel=0.005)
    assert ax.get_aspect() == pytest.approx(2.01, abs=0.01)
    np.testing.assert_array_equal(
        artist.stats.contains(artist.stats.points), ~artist.stats.outliers
    )


@pytest.mark.every_plot(but=["ostbpplot", "summaryplot"])
@pytest.mark.shared_path
def test_connected_steps_fade_in(plot, df, ax):
    plot(df.assign(step=np.repeat([3, 1, 2], 40)), x="a", y="b", units="step", connect=True)
    ax.figure.canvas.draw()
    assert [artist.stats.points[0, 0] for artist in drawings(ax)] == list(df.a[[40, 80, 0]])
    assert [artist.get_alpha() for artist in drawings(ax)] == pytest.approx([0.4, 0.7, 1])


@pytest.mark.shared_path
def test_users_text_stays_text(plot, df, ax):
    names = {"oak": r"$5 to $\x10", "ash": "_a", "elm": "<b>"}
    plot(df.assign(g=df.g.map(names)).rename(columns={"a": r"$\no$"}), x=r"$\no$", y="b", hue="g")
    ax.figure.canvas.draw()  # as formulas, both would fail to parse
    ax.legend()
    shown = [text.strip().replace(r"\$", "$") for text in levels(legend_texts(ax))]
    assert shown == list(names.values())
