import numpy as np
import pytest
import scipy.stats
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from osbpplot.stats._summary.joint import _arrows, joint_summary


@pytest.fixture
def points(rng):
    return rng.gamma(1, size=(2000, 2)) @ [[3, 1], [-1, 0.5]] + (10, 20)


def arrows_in_sds(result):
    return (result.arrows - result.center) / np.sqrt(np.diag(result.covariance))


def test_moments_equal_their_definitions(points):
    result, z = joint_summary(points), scipy.stats.zscore(points)
    assert_allclose(result.center, points.mean(axis=0), rtol=1e-9)
    assert_allclose(result.covariance, np.cov(points.T, ddof=0), rtol=1e-9)
    assert_allclose(result.correlation, np.corrcoef(points.T)[0, 1], rtol=1e-9)
    matrix = np.array([[np.mean(a**2 * b) for b in z.T] for a in z.T])
    assert_allclose(result.skew_variance, matrix, rtol=1e-9)
    largest = np.abs(np.linalg.eigvals(matrix)).max()
    columns = np.array([matrix[:, 0], matrix[:, 1], matrix.T[:, 0], matrix.T[:, 1]])
    assert_allclose(arrows_in_sds(result), columns * np.cbrt(largest) / largest)


@pytest.mark.parametrize("bins", [7, (4, 9), ([8, 10, 15], 3)])
def test_counts_equal_numpy(points, bins):
    result, (counts, x, y) = joint_summary(points, bins=bins), np.histogram2d(*points.T, bins)
    assert_array_equal(result.counts, counts)
    assert_allclose([*result.x_edges, *result.y_edges], [*x, *y])


def test_ellipse_is_one_sd_from_the_mean(points):
    result = joint_summary(points)
    offsets = shapely.get_coordinates(result.inner) - points.mean(axis=0)
    assert_allclose((offsets @ np.linalg.inv(np.cov(points.T, ddof=0)) * offsets).sum(axis=1), 1)


def test_paper_glyph_is_the_mapped_disk(points):
    result, matrix = joint_summary(points, covariance="paper"), np.cov(points.T, ddof=0)
    offsets = shapely.get_coordinates(result.inner) - points.mean(axis=0)
    disk = offsets @ np.linalg.inv(matrix / np.sqrt(np.linalg.eigvalsh(matrix).max()))
    assert_allclose(np.hypot(*disk.T), 1)


def test_symmetric_data_has_no_arrows_to_speak_of(points, rng):
    assert np.abs(arrows_in_sds(joint_summary(np.vstack([points, -points])))).max() < 1e-12
    assert np.abs(arrows_in_sds(joint_summary(rng.normal(size=(5000, 2))))).max() < 0.1


def test_a_zero_eigenvalue_does_not_blow_the_arrows_up():
    assert 1 < np.abs(_arrows(np.array([[5.0, 5], [-5, -5]]))).max() < 2


@pytest.mark.parametrize(("scale", "offset"), [((1e-9, 1e9), 0), (1, 1e6), (1e100, 0)])
def test_result_follows_a_change_of_units(points, scale, offset):
    points = points.round(1)
    plain, moved = joint_summary(points, whis=1.5), joint_summary(points * scale + offset, whis=1.5)
    assert_allclose(arrows_in_sds(moved), arrows_in_sds(plain), atol=1e-7)
    assert_array_equal(moved.counts, plain.counts)
    assert_array_equal(moved.outliers, plain.outliers)


def test_outliers_are_those_of_either_margin(points):
    assert not joint_summary(points).outliers.any()
    q1, q3 = np.quantile(points, [0.25, 0.75], axis=0)
    beyond = (points < q1 - 1.5 * (q3 - q1)) | (points > q3 + 1.5 * (q3 - q1))
    assert_array_equal(joint_summary(points, whis=1.5).outliers, beyond.any(axis=1))


@pytest.mark.filterwarnings("ignore::osbpplot.DataWarning")
@given(
    st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=1, max_size=30),
    st.sampled_from([None, 0, 1.5, (10, 90)]),
)
def test_any_small_sample_is_counted_and_classified(points, whis):
    result = joint_summary(points, whis=whis)
    assert result.counts.sum() == len(points)
    assert_array_equal(result.contains(points), ~result.outliers)
    assert result.inner.is_valid
    assert result.outer.is_valid


def test_a_constant_column_has_no_correlation():
    with pytest.warns(op.DataWarning, match="span no area"):
        result = joint_summary([(1, 5), (2, 5), (6, 5)])
    assert result.center == (3, 5)
    assert np.isnan(result.correlation)


@pytest.mark.parametrize(
    "options", [{"bins": 0}, {"bins": 5000}, {"bins": (3, "x")}, {"covariance": "sd"}, {"whis": -1}]
)
def test_bad_options(points, options):
    with pytest.raises(ValueError, match=f"`{next(iter(options))}`"):
        joint_summary(points, **options)


def test_each_marginal_is_taken_on_the_scale_of_its_axis(rng):
    points = rng.lognormal(size=(50, 2))
    x, y = op.fit(points, kind="joint_summary", log_scale=(False, True))[None].marginals
    assert (x.log_scale, y.log_scale) == (False, True)
    assert y.mean == pytest.approx(np.exp(np.log(points[:, 1]).mean()))
