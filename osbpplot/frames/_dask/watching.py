"""Running tasks on the user's scheduler, with the progress bar following them."""

from collections.abc import Sequence
from typing import Any

from ..._core.progress import advance
from ..._core.types import Floats


def compute(tasks: Sequence[Any], shares: Floats) -> list[Any]:
    """Return the values of delayed tasks, and advance the bar by each one's share as it ends."""
    import dask
    from dask.base import get_scheduler
    from dask.callbacks import Callback

    # Local schedulers report through callbacks, and a cluster through futures. On a cluster, the
    # scheduler that Dask returns is a bound method of the client.
    client = getattr(get_scheduler(collections=tasks), "__self__", None)
    if not hasattr(client, "gather"):
        by_key = {task.key: share for task, share in zip(tasks, shares, strict=True)}
        with Callback(posttask=lambda key, *_: advance(by_key[key]) if key in by_key else None):
            return list(dask.compute(*tasks))

    from distributed import as_completed

    futures = client.compute(list(tasks))  # type: ignore[union-attr]
    by_future = dict(zip(futures, shares, strict=True))
    values = {}
    try:
        for future in as_completed(futures):
            values[future] = future.result()
            advance(by_future[future])
    finally:
        # After an error, a notebook keeps the traceback, which would keep these tasks running.
        for future in futures:
            future.release()
    return [values[future] for future in futures]
