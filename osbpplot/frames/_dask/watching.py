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

    # A cluster's scheduler is a method of its client, and calls no callbacks.
    client = getattr(get_scheduler(collections=tasks), "__self__", None)
    if not hasattr(client, "gather"):
        by_key = {task.key: share for task, share in zip(tasks, shares, strict=True)}
        with Callback(posttask=lambda key, *_: advance(by_key[key]) if key in by_key else None):
            return list(dask.compute(*tasks))

    from distributed import as_completed

    futures = client.compute(list(tasks))  # type: ignore[union-attr]
    by_future, values = dict(zip(futures, shares, strict=True)), {}
    try:
        for future in as_completed(futures):
            values[future] = future.result()
            advance(by_future[future])
    finally:
        # A notebook keeps the traceback of an error, and with it the futures and their work.
        for future in futures:
            future.release()
    return [values[future] for future in futures]
