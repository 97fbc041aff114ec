"""The second pass over a Dask DataFrame: bring each group together, and fit it on a worker."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._core.progress import shows_progress
from ..._core.types import Floats, Rows
from ..._core.warnings import warn_verbatim
from ...stats._base.thinning import thinned
from .._fitting.outcomes import Outcome
from .._fitting.runner import FitGroup
from .._geographic import unbroken
from .._input.table import Table
from .._plane import ScalePlane
from .partitions import Partitions, Reader, read_repeated
from .relay import Caught, keep_warnings
from .survey import Survey
from .watching import compute

# Small groups share a task, up to about this many rows.
_BATCH_ROWS = 1_000_000
# A small table is still cut into this many tasks, if it has the groups, as a fit may be slow.
_FEWEST_BATCHES = 16
# A row's place in the whole table is one integer: the low bits hold its position in its partition,
# and the high bits the partition's number.
_POSITION_BITS = 36

CHANGED = "The Dask DataFrame gave other rows when it was read again. Call `.persist()` on it."


def fit_on_workers(
    partitions: Partitions, found: Survey, fit_group: FitGroup, geographic: bool, shares: Floats
) -> dict[Hashable, Outcome]:
    """Return the outcome for each group, with a result that keeps few of its points.

    `shares` has each group's share of the progress bar.
    """
    import dask

    keys = [group.key for group in found.table.groups]
    if not keys:
        return {}
    longitudes = found.table.all_points()[:, 0] if geographic else None
    numbered = _numbered(partitions, found)
    # Sorting by the group's number puts each group whole into one partition, a batch.
    divisions = _divisions(found.sizes)
    batches = numbered.set_index("group", divisions=divisions).to_delayed()
    task = dask.delayed(partial(_fit_batch, fit_group, longitudes, progress=False), name="fit")
    outcomes: dict[int, Outcome] = {}
    caught: Caught = []
    for own, messages in compute([*map(task, batches)], np.add.reduceat(shares, divisions[:-1])):
        outcomes |= own
        caught += messages
    for message, category in dict.fromkeys(caught):
        warn_verbatim(message, category)
    if [outcomes[i].result.n if i in outcomes else 0 for i in range(len(keys))] != [*found.sizes]:
        raise ValueError(CHANGED)
    return {key: outcomes[number] for number, key in enumerate(keys)}


def tally(
    partitions: Partitions, found: Survey, plane: ScalePlane, axis: int
) -> tuple[Floats, Rows] | None:
    """Return an axis' distinct values in order, and how often each comes; None if few repeat."""
    column = _numbered(partitions, found)["xy"[axis]]
    counts = column.value_counts(sort=False, split_out=column.npartitions)
    if 2 * len(counts) > found.sizes.sum():
        return None
    counts = counts.compute().sort_index()
    scale = (plane.x, plane.y)[axis]
    return scale.forward(counts.index.to_numpy()), counts.to_numpy()


def _numbered(partitions: Partitions, found: Survey) -> Any:
    """Return the usable rows as plain numbers, each with its group's number and its place."""
    numbers = {group.key: number for number, group in enumerate(found.table.groups)}
    empty = _as_numbers(found.table, found.by_row, numbers, 0).iloc[:0]
    read: Reader = partitions.read

    def convert(rows: pd.DataFrame, partition_info: Any = None) -> pd.DataFrame:
        table, by_row = read_repeated(read, rows)
        if not table.groups:
            return empty
        if not all(group.key in numbers for group in table.groups):
            raise ValueError(CHANGED)
        return _as_numbers(table, by_row, numbers, partition_info["number"])

    # After `set_index`, the number of partitions is only an estimate until the frame is optimized,
    # and our own shuffle needs the true one.
    frame = partitions.select().optimize(fuse=False)
    return frame.clear_divisions().map_partitions(convert, meta=empty)


def _as_numbers(
    table: Table, by_row: dict[str, np.ndarray], numbers: dict[Hashable, int], partition: int
) -> pd.DataFrame:
    rows = np.concatenate([group.rows for group in table.groups])
    own = np.array([numbers[group.key] for group in table.groups], dtype=np.int32)
    columns = {name: values[rows] for name, values in (table.coordinates | by_row).items()}
    columns["group"] = own.repeat([len(group.rows) for group in table.groups])
    columns["place"] = rows.astype(np.int64) + (partition << _POSITION_BITS)
    return pd.DataFrame(columns, copy=False)


def _divisions(sizes: Rows) -> list[int]:
    """Return the first group of each batch, and the end. A large group is a batch of its own."""
    most = min(_BATCH_ROWS, sizes.sum() / _FEWEST_BATCHES)
    starts = [0]
    held = 0
    for number, size in enumerate(sizes.tolist()):
        if held and held + size > most:
            starts.append(number)
            held = 0
        held += size
    return [*starts, len(sizes)]


@shows_progress
def _fit_batch(
    fit_group: FitGroup, longitudes: Floats | None, batch: pd.DataFrame, *, progress: bool
) -> tuple[dict[int, Outcome], Caught]:
    """Fit each group of a batch. `longitudes` are those of the survey, for a geographic fit.

    The caller passes `progress=False`, so that a worker shows no bar of its own.
    """
    columns = {name: batch[name].to_numpy() for name in batch}
    places = columns.pop("place")
    outcomes = {}
    with keep_warnings() as caught:
        for number, rows in batch.groupby(level=0).indices.items():
            # The shuffle loses the order of the rows, on which the last digits of a sum depend.
            rows = rows[places[rows].argsort(kind="stable")]
            own = {name: values[rows] for name, values in columns.items()}
            x, y = own.pop("x"), own.pop("y")
            if longitudes is not None:
                # As `on_the_globe` does: first for all groups alike, and then for this one.
                x = unbroken(unbroken(x, among=longitudes))
            outcome = fit_group(np.column_stack([x, y]), own)
            outcomes[int(number)] = replace(outcome, result=thinned(outcome.result))
    return outcomes, caught
