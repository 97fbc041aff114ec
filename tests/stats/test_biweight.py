import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

from osbpplot.stats._base.flat import is_flat
from osbpplot.stats._numeric.biweight import _NORMAL_SHRINKAGE, biweight_covariance

COVARIANCE = np.array([[4, 1.5], [1.5, 1]])


def test_is_right_for_normal_data(rng):
    location, covariance = biweight_covariance(rng.multivariate_normal([1, 2], COVARIANCE, 100_000))
    assert_allclose(location, [1, 2], atol=0.02)
    assert_allclose(covariance, COVARIANCE, rtol=0.02)


def test_the_shrinkage_solves_its_equation():
    limit = 36 * _NORMAL_SHRINKAGE

    def weight(squared):
        return (1 - squared / limit) ** 2 * np.exp(-squared / 2)

    variance = quad(lambda squared: squared / 2 * weight(squared), 0, limit)[0]
    assert variance / quad(weight, 0, limit)[0] == pytest.approx(_NORMAL_SHRINKAGE, abs=1e-9)


@pytest.mark.parametrize("distance", [30, 1e6, 1e200])
def test_far_points_have_no_say(rng, distance):
    points = rng.multivariate_normal([1, 2], COVARIANCE, 400)
    spoiled = np.vstack([points, points[:100] + np.array([distance, -distance])])
    for found, clean in zip(biweight_covariance(spoiled), biweight_covariance(points), strict=True):
        assert_allclose(found, clean, rtol=1e-7)


@pytest.mark.parametrize("offset", [0, 1e6])
def test_follows_a_line_that_holds_nearly_all_points(rng, offset):
    points = rng.normal(size=(200, 2))
    points[:180, 1] = 0.3 * points[:180, 0]
    _, covariance = biweight_covariance(points + offset)
    assert covariance[0, 1] / covariance[0, 0] == pytest.approx(0.3)
    assert np.linalg.eigvalsh(covariance).min() > 0


def test_settles_on_a_point_that_most_rows_share(rng):
    points = rng.normal(size=(200, 2))
    points[:150] = 0.5, -0.25
    location, covariance = biweight_covariance(points)
    assert_allclose(location, [0.5, -0.25])
    assert np.linalg.eigvalsh(covariance).min() > 0


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=3, max_size=20))
def test_is_positive_definite_on_tied_data(rows):
    points = np.array(rows) * 0.1
    assume(not is_flat(points))
    assert (np.linalg.cholesky(biweight_covariance(points)[1]).diagonal() > 0).all()
