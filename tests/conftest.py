import gc
import os

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import settings

mpl.use("Agg")
# For the workers of `-n auto`, which fill all cores already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_addoption(parser):
    description = "run the tests of shared code on every plot, and try more random examples"
    parser.addoption("--thorough", action="store_true", help=description)


def pytest_configure(config):
    examples = 60 if config.getoption("thorough") else 20
    seeded = settings(derandomize=True, deadline=None, database=None, max_examples=examples)
    settings.register_profile("seeded", seeded)
    settings.load_profile("seeded")
    # Imports and figures make very many objects, and the usual threshold has them scanned often.
    gc.set_threshold(200_000)


def pytest_collection_finish():
    """Spare the garbage collector, which figures keep busy, the objects of all modules."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _fresh_matplotlib():
    with mpl.rc_context():
        yield
    plt.close("all")


@pytest.fixture
def rng():
    return np.random.default_rng(20150419)


@pytest.fixture
def cluster():
    """Two Dask workers on loopback, whose client is the active scheduler."""
    dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
    with (
        dask.config.set({"scheduler": None, "dataframe.shuffle.method": None}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster),
    ):
        yield cluster
