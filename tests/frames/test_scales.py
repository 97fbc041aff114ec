"""`xscale` and `yscale`: every answer equals that of the table transformed by hand."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import osbpplot as op
from osbpplot.frames._methods import METHODS
from osbpplot.frames._plane import read_scales

XY = {"x": "x", "y": "y"}
ASINH = ("asinh", {"linear_width": 3})


def symlog(values, threshold=2.0):
    """With matplotlib's defaults, the linear part is 10/9 as long as a decade."""
    beyond = 10 / 9 + np.log10(np.maximum(np.abs(values), threshold) / threshold)
    return np.where(
        np.abs(values) <= threshold, values * 10 / 9, np.sign(values) * threshold * beyond
    )


BY_HAND = [
    (ASINH, lambda values: 3 * np.arcsinh(values / 3)),
    (("symlog", {"linthresh": 2}), symlog),
    ("logit", lambda values: np.log10(values / (1 - values))),
    (("log", {"base": 2}), np.log10),
    ("linear", lambda values: values),
]


@pytest.fixture
def table(rng):
    u, v, t = rng.normal(size=(3, 90))
    return pd.DataFrame({"x": 3 * np.sinh(u + 0.5), "y": 1 / (1 + 10 ** -(u + 2 * v)), "t": t})


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@pytest.mark.parametrize("kind", [kind for kind in METHODS if kind != "summary"])
def test_every_kind_equals_the_transformed_table(kind, table):
    call = XY | {"kind": kind} | ({"t": "t"} if kind == "ostbp" else {})
    fits = pickle.loads(pickle.dumps(op.fit(table, **call, xscale=ASINH, yscale="logit")))
    moved = table.assign(x=BY_HAND[0][1](table["x"]), y=BY_HAND[2][1](table["y"]))
    plain = op.fit(moved, **call)
    assert fits.outliers.equals(plain.outliers)
    assert fits[None].area == pytest.approx(plain[None].area)
    np.testing.assert_allclose(fits.score(table), plain.score(), rtol=1e-6, atol=1e-9)
    x, y = fits[None].center
    assert (BY_HAND[0][1](x), BY_HAND[2][1](y)) == pytest.approx(plain[None].center)
    assert fits.to_vertices()["y"].between(0, 1, inclusive="neither").all()


def test_a_summary_takes_its_moments_on_the_scale(table):
    fitted = op.fit(table, y="x", kind="summary", yscale=ASINH)[None]
    assert fitted.mean == pytest.approx(3 * np.sinh(np.arcsinh(table["x"] / 3).mean()))


@pytest.mark.parametrize(("spec", "by_hand"), BY_HAND)
@given(st.floats(1e-6, 1 - 1e-6))
def test_a_scale_is_its_formula_and_inverts(spec, by_hand, share):
    scale = read_scales(None, spec)["x"]
    values = np.array([share] if scale.name.startswith("log") else [share, 50 * share, -9 * share])
    np.testing.assert_allclose(scale.forward(values), by_hand(values), atol=1e-9)
    np.testing.assert_allclose(scale.inverse(scale.forward(values)), values)
    assert hash(pickle.loads(pickle.dumps(scale))) == hash(scale)


def test_values_outside_the_domains_are_dropped_with_one_warning(table):
    table = table.assign(x=np.r_[0, -1, table["x"][2:].abs()], y=np.r_[0, 0.5, 1, table["y"][3:]])
    message = "Dropped 2 rows with a value ≤ 0 on a log axis and 1 row with .* on a logit axis"
    with pytest.warns(op.DataWarning, match=message) as caught:
        fits = op.fit(table, **XY, kind="ellipse", xscale="log", yscale="logit")
    assert (len(caught), fits.dropped) == (1, 3)
    assert fits.score(table).isna().tolist() == [True] * 3 + [False] * 87


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"xscale": "sqrt"}, "`xscale` must be one of 'linear', 'log', 'asinh'"),
        ({"yscale": np.arcsinh}, "`yscale` must be one of"),
        ({"xscale": ("asinh", 5)}, "`xscale` must be one of"),
        ({"xscale": ("asinh", {"linear_width": 0})}, "`linear_width` must be a number above 0"),
        ({"xscale": ("symlog", {"width": 1})}, "`xscale` has parameters that 'symlog' refuses"),
        ({"xscale": ("asinh", {"cofactor": 150})}, "refuses.*'cofactor'.*takes.*'linear_width'"),
        ({"xscale": "linear", "log_scale": True}, "`log_scale` and `xscale` both"),
        ({"xscale": "asinh", "geographic": True}, "cannot be combined"),
        ({"xscale": "asinh", "x": pd.date_range("2020", periods=90)}, "holds dates"),
    ],
)
def test_bad_scales_are_refused(options, message, table):
    with pytest.raises(ValueError, match=message):
        op.fit(table, **XY | options)


def test_the_repr_names_a_summarys_categories_by_their_axis(table):
    table = table.assign(g="a")
    assert "y='y', x='g'" in repr(op.fit(table, x="g", y="y", kind="summary"))
    assert "x='y', y='g'" in repr(op.fit(table, x="y", y="g", kind="summary"))


def test_the_repr_says_how_the_fit_was_made(table):
    options = {"kind": "bag", "factor": 2.5, "contours": None, "xscale": ASINH}
    fits = op.fit(table, **XY, **options, log_scale=(False, True), counts=np.ones(90))
    for text in repr(fits), fits._repr_html_():
        assert "x='x', y='y', counts=" in text
        assert "factor=2.5" in text
        assert "x on asinh(linear_width=3) and y on log10" in text
        assert "contours" not in text


def test_a_fit_pickles_whatever_options_a_users_function_took(table):
    fits = op.fit(table, **XY, kind=lambda points, how: how(points), how=lambda p: op.stats.mcp(p))
    shown = pickle.loads(pickle.dumps(fits))._repr_html_()
    assert "&lt;lambda&gt;" in shown
    assert "<lambda>" not in shown


def test_a_fit_keeps_no_copy_of_a_large_option(table):
    def method(points, lookup):
        return op.stats.mcp(points)

    fits = op.fit(table, **XY, kind=method, lookup=np.arange(100_000))
    assert len(pickle.dumps(fits)) < 50_000
    assert "lookup='<values>'" in repr(fits)
