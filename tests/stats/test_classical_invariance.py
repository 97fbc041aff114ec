"""The quelplot and the classical patterns on small inputs that are full of ties."""

import pickle
from functools import partial

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from osbpplot.stats import ellipse
from osbpplot.stats._quel import quel
from osbpplot.stats._rangefinder import rangefinder
from osbpplot.stats._ranges.locoh import locoh
from osbpplot.stats._ranges.mcp import mcp
from osbpplot.stats._trapezium import trapezium

METHODS = {
    "quel": quel,
    "quel-plain": partial(quel, robust=False),
    "quel-symmetric": partial(quel, symmetric=True),
    "ellipse": partial(ellipse, coverage=[0.3, 0.7]),
    "mcp": partial(mcp, coverage=[0.5, 0.8]),
    "mcp-sequential": partial(mcp, coverage=0.7, peel="sequential"),
    "locoh": partial(locoh, k=4, coverage=[0.4, 0.8]),
    "rangefinder": rangefinder,
    "trapezium": trapezium,
}


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
@settings(max_examples=40)
@given(
    rows=st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=30),
    units=st.sampled_from([(0.1, 0), (1e-9, 0), (1e9, 0), (0.7, 1e6)]),
)
def test_order_and_units_change_nothing(method, rows, units):
    points, (scale, offset) = np.array(rows, dtype=float), units
    moved = points[::-1] * scale + offset
    fit, other = method(points), pickle.loads(pickle.dumps(method(moved)))
    assert_array_equal(other.outliers[::-1], fit.outliers)
    assert_array_equal(other.contains(moved), ~other.outliers)
    assert_allclose((np.array(other.center) - offset) / scale, fit.center, atol=1e-5)
    assert other.area / scale**2 == pytest.approx(fit.area, abs=1e-4, rel=1e-4)
    assert other.outer.is_valid
    assert other.contains(shapely.get_coordinates(other.outer)).all()
    assert not other.contains([(1e308, -1e308), (np.nan, 0)]).any()
