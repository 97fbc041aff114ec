import tracemalloc

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import osbpplot as op
from osbpplot.stats._summary.field import summary_field
from osbpplot.stats._summary.moments import describe, merge, tally


def assert_equals_scipy(field, samples, rtol=1e-9, offset=0):
    std = samples.std(axis=0)
    assert_array_equal(field.n, len(samples))
    assert_allclose(field.mean - offset, samples.mean(axis=0), rtol=rtol)
    assert_allclose(field.std, std, rtol=rtol)
    assert_allclose(field.skew, scipy.stats.skew(samples), rtol=rtol)
    assert_allclose(field.kurtosis, scipy.stats.kurtosis(samples), rtol=rtol)
    assert_allclose(field.tail, scipy.stats.moment(samples, 5) / std**5, rtol=rtol)
    assert_allclose(field.maximum - offset, samples.max(axis=0), rtol=rtol)


@pytest.mark.parametrize("shape", [(50, 3, 4), (100_000, 6), (300, 1100), (300, 3, 600)])
def test_moments_equal_scipy(shape, rng):
    samples = rng.gamma(2, size=shape)
    assert_equals_scipy(summary_field(samples), samples)


def test_moments_survive_an_offset_of_1e9(rng):
    samples = rng.gamma(1, size=(100_000, 5))
    assert_equals_scipy(summary_field(samples + 1e9), samples, rtol=1e-5, offset=1e9)


@given(
    st.lists(st.lists(st.integers(-99, 99), max_size=9), min_size=1, max_size=6),
    st.sampled_from([0, 1e9]),
)
def test_chunked_equals_whole(chunks, offset):
    chunks = [np.array(chunk, dtype=float) + offset for chunk in chunks]
    merged = describe(merge(np.array([tally(chunk) for chunk in chunks])))
    for name, whole in describe(tally(np.concatenate(chunks))).items():
        assert_allclose(merged[name], whole, rtol=1e-11, atol=1e-11)


def test_memory_map_is_not_loaded(tmp_path, rng):
    shape = (40_000, 20, 20)
    samples = np.lib.format.open_memmap(tmp_path / "field.npy", "w+", np.float32, shape)
    samples[:] = rng.standard_exponential((400, 1, 20, 20)).repeat(100, axis=1).reshape(shape)
    tracemalloc.start()
    field = summary_field(samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < samples.nbytes / 5
    assert_allclose(field.skew, scipy.stats.skew(samples[::100].astype(float)), rtol=1e-9)


def test_gaps_are_left_out_element_by_element(rng):
    samples = np.ma.array(rng.gamma(2, size=(60, 4)))
    samples[:10, 0], samples[5:9, 1], samples[:, 2], samples[:, 3] = np.nan, np.inf, np.ma.masked, 7
    with pytest.warns(op.DataWarning, match="Dropped 4 infinite"):
        field = summary_field(samples)
    assert_array_equal(field.n, [50, 56, 0, 60])
    assert_allclose(field.skew[0], scipy.stats.skew(samples.data[10:, 0]))
    assert_array_equal(field.mean[2:], [np.nan, 7])
    assert_array_equal(field.std[2:], [np.nan, 0])
    assert np.isnan(field.skew[2:]).all()


@pytest.mark.parametrize("chunks", [(7, 2, 3), (-1, -1, -1), ((0, 1, 199), 3, 2)])
def test_dask_equals_scipy(chunks, rng):
    da = pytest.importorskip("dask.array")
    samples = rng.gamma(2, size=(200, 3, 4))
    assert_equals_scipy(summary_field(da.from_array(samples, chunks)), samples)


def test_dask_with_an_unknown_number_of_samples(rng):
    da = pytest.importorskip("dask.array")
    samples = rng.gamma(2, size=(200, 3))
    lazy = da.from_array(samples, (30, 3))
    assert_equals_scipy(summary_field(lazy[lazy[:, 0] > 1]), samples[samples[:, 0] > 1])


def test_dask_reduces_on_the_users_cluster(cluster):
    da = pytest.importorskip("dask.array")
    lazy = da.random.default_rng(0).gamma(2, size=(4000, 5, 6), chunks=(500, 5, 3))
    field = summary_field(lazy)
    done = cluster.get_client().run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) >= lazy.npartitions
    assert_equals_scipy(field, lazy.compute(scheduler="synchronous"))


def test_repr():
    assert repr(summary_field(np.ones((5, 2, 3)))) == "SummaryFieldResult(shape=(2, 3), n=5)"


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ([1, 2], "must have shape"),
        (np.ones((2, 2, 2, 2)), "must have shape"),
        (np.ones((0, 3)), "empty"),
        (np.array([["a"]]), "real numbers"),
        (np.ones((2, 2), complex), "real numbers"),
    ],
)
def test_bad_samples(samples, message):
    with pytest.raises(ValueError, match=message):
        summary_field(samples)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_samples_are_counted_where_their_range_overflows():
    samples = np.zeros((300_000, 1))
    samples[:2, 0] = -1e308, 1e308
    assert op.stats.summary_field(samples).n.tolist() == [300_000]
