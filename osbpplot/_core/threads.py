"""Running large, independent pieces of numpy work side by side."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")

# Each needs memory of its own, and more would mostly wait for the interpreter's lock.
_MOST_THREADS = 4


def map_in_threads(function: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """Return the values in order, or raise the first item's error. One core gets no threads."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if len(items) < 2 or (cores or 1) < 2:
        return [function(item) for item in items]
    pool = ThreadPoolExecutor(_MOST_THREADS)
    try:
        futures = [pool.submit(copy_context().run, function, item) for item in items]
        return [future.result() for future in futures]
    finally:
        # After an error or Ctrl-C, the user should not have to wait for the rest.
        pool.shutdown(wait=False, cancel_futures=True)
