"""A lazy answer for each row of a Dask DataFrame, which stays right when it is used as a mask.

For ``frame[mask]``, Dask's optimizer moves the filter below the step that made `frame`, such as
`astype`, `reset_index` or another filter. It then computes the mask from the rows as they were
before that step, which have other values, columns or groups than those that were fitted.
"""

import pickle
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import pandas as pd

from .partitions import no_rows, select

# The steps of a frame that is as it was read: Dask's names for choosing columns, and for its own
# conversion of text. Any other step, also one that Dask has renamed, counts as a change.
_PLAIN_STEPS = {"Projection", "ArrowStringConversion"}


def lazily(
    frame: Any, answer: Callable[[pd.DataFrame], Any], names: Iterable[Hashable] | None
) -> Any:
    """Return the Dask collection that has ``answer(rows)`` for each partition.

    `names` are the columns that `answer` reads, or None for all.
    """
    import cloudpickle
    import dask

    needed = frame if names is None else select(frame, names)
    empty = no_rows(needed)
    # Each task unpacks its own copy, since threads cannot share a prepared geometry.
    packed = dask.delayed(cloudpickle.dumps((answer, empty.dtypes)), traverse=False)
    steps = {type(step).__name__ for step in frame.expr.walk() if step.dependencies()}
    # The optimizer moves a filter only if it is the only one on its frame. So the answer is made to
    # depend on two more filters, the "anchors", which keep no row. They make Dask read every
    # column, so they are left out for a frame that is as it was read.
    anchors = [] if steps <= _PLAIN_STEPS else [_keep_no_row(frame, name) for name in "ab"]
    return needed.map_partitions(_unpack_and_answer, packed, *anchors, meta=answer(empty))


def _keep_no_row(frame: Any, name: str) -> Any:
    """Return a filter that keeps nothing. Dask would merge two of them with the same `name`."""
    return frame[frame.map_partitions(_all_false, name, meta=_all_false(no_rows(frame), name))]


def _all_false(rows: pd.DataFrame, name: str) -> pd.Series:
    return pd.Series(False, rows.index, name=name)


def _unpack_and_answer(rows: pd.DataFrame, packed: bytes, *anchors: pd.DataFrame) -> Any:
    answer, types = pickle.loads(packed)
    # Without anchors, the rows may come from before Dask's conversion of objects to text.
    texts = {name: own for name, own in types.items() if isinstance(own, pd.StringDtype)}
    return answer(rows.astype(texts))
