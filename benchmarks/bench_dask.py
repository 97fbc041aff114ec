"""Bagplots of a table on disk that is too large for the client, on one worker and on two.

``python -m benchmarks.bench_dask 5000000`` takes another number of rows.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import osbpplot as op

from .harness import Row

GROUPS, SAMPLED, FILE_ROWS = 500, [0, 123, 499], 1_000_000
ARGUMENTS = {"x": "x", "y": "y", "units": "group", "kind": "bag", "progress": False}


def write(folder: str, count: int) -> None:
    """Write skewed groups, each of which has rows in every file."""
    for number, start in enumerate(range(0, count, FILE_ROWS)):
        rng, size = np.random.default_rng(number), min(FILE_ROWS, count - start)
        group, x = rng.integers(GROUPS, size=size, dtype=np.int16), rng.normal(size=size)
        table = pd.DataFrame({"x": x + group, "y": rng.exponential(size=size) + x / 2})
        path = Path(folder, f"{number:04}.parquet")
        table.assign(group=group).to_parquet(path, compression=None, use_dictionary=False)


def fit(folder: str, workers: int) -> tuple[float, float, pd.DataFrame]:
    """Return the seconds, the peak megabytes of this process with its scheduler, and the table."""
    import dask
    import dask.dataframe as dd
    from distributed import Client, LocalCluster

    # As docs/dask.md advises.
    dask.config.set({"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None})
    size = {"n_workers": workers, "threads_per_worker": 1, "memory_limit": "2GB"}
    with (
        LocalCluster(**size, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        client.run(lambda: op.__version__)  # the import is no part of the fit
        start = time.perf_counter()
        table = op.fit(dd.read_parquet(folder), **ARGUMENTS).to_frame()
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, table


def in_new_process(function, *args):
    """Keep one step's memory out of the peak of the next."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(function, *args).result()


def rows(count: int = 50_000_000) -> Iterator[Row]:
    name = f"`fit` on Dask, kind='bag', {count:,} rows in {GROUPS} groups"
    with tempfile.TemporaryDirectory() as folder:
        write(folder, count)
        seconds, megabytes, table = in_new_process(fit, folder, 2)
        sample = pd.read_parquet(folder, filters=[("group", "in", SAMPLED)])
        expected = op.fit(sample, **ARGUMENTS).to_frame()
        pd.testing.assert_frame_equal(table.loc[SAMPLED], expected, check_exact=True)
        yield Row(f"{name}: the client's peak", megabytes, target=500, unit="MB")
        alone, _, same = in_new_process(fit, folder, 1)
        pd.testing.assert_frame_equal(same, table, check_exact=True)
        yield Row(f"{name}, two workers of 2 GB", seconds, "one worker", alone, 1 / 1.5)


if __name__ == "__main__":
    for row in rows(*map(int, sys.argv[1:])):
        print(row, flush=True)
