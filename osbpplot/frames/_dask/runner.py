"""The second pass over a Dask DataFrame: bring each group together, and fit it on a worker."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._core.progress import shows_progress
from ..._core.types import Floats, Keywords, Options, Rows
from ..._core.warnings import warn_verbatim
from ...stats._base.thinning import thinned
from .._fitting.one_group import GroupFitter
from .._fitting.outcomes import Outcome
from .._fitting.runner import Runner, progress_shares
from .._geographic import unbroken
from .._input.source import Source
from .._input.table import Table, repeat_rows
from .._record import FitRequest
from .partitions import CHANGED, Partitions, Reader, no_rows, read_quietly
from .relay import Caught, keep_warnings
from .survey import survey
from .watching import compute

# Groups are fitted in batches of about this many rows, as Dask is slow with very many tasks.
_BATCH_ROWS = 1_000_000
# A small table is still cut into this many tasks, if it has the groups, as a fit may be slow.
_FEWEST_BATCHES = 16
# A row's place in the whole table is one integer: the low bits hold its position in its partition,
# and the high bits the partition's number.
_POSITION_BITS = 36


class DaskRunner(Runner):
    """Surveys the frame first, which gives a table of a few representative rows."""

    partitions: Partitions

    def __init__(self, request: FitRequest, columns: Options, read: Reader) -> None:
        self.partitions = Partitions.of(request.data, columns, read)
        table, self._sizes = survey(self.partitions, bool(request.geographic))
        super().__init__(request, table)
        self._numbers = {group.key: number for number, group in enumerate(table.groups)}
        # The surveyed longitudes as they were read. Those of `self.table` may be shifted by 360°.
        self._longitudes = table.all_points()[:, 0] if request.geographic else None

    def whole_table(self) -> Keywords:
        """Return the keyword `whole`: the number of rows, and a function that tallies an axis."""
        return {"whole": (sum(self._sizes), self._tally)}

    def fit_each(self, fitter: GroupFitter) -> dict[Hashable, Outcome]:
        """Return the outcome of each group, with a result that keeps few of its points."""
        import dask

        if not self.table.groups:
            return {}
        # Sorting by the group's number puts each group whole into one partition, a batch.
        starts = _batch_starts(self._sizes)
        batches = self._numbered().set_index("group", divisions=[*starts, len(self._sizes)])
        shares = np.add.reduceat(progress_shares(self._sizes, self.request.later_work), starts)
        task = dask.delayed(
            partial(_fit_batch, fitter, self._longitudes, progress=False), name="fit"
        )
        outcomes: list[Outcome] = []
        caught: Caught = []
        for of_batch, messages in compute([*map(task, batches.to_delayed())], shares):
            outcomes += of_batch
            caught += messages
        for message, category in dict.fromkeys(caught):
            warn_verbatim(message, category)
        if [outcome.result.n for outcome in outcomes] != self._sizes:
            raise ValueError(CHANGED)
        return dict(zip(self._numbers, outcomes, strict=True))

    def table_to_keep(self) -> Table:
        """Return the levels and groups, with no rows.

        A position among the surveyed rows would be mistaken for one in the user's frame.
        """
        groups = [replace(group, rows=group.rows[:0]) for group in self.table.groups]
        return replace(self.table, groups=groups, source=Source(no_rows(self.request.data)))

    def _tally(self, axis: int) -> tuple[Floats, Rows] | None:
        """Return an axis' distinct values in order, and their counts; None if few repeat."""
        name = "xy"[axis]
        column = self._numbered()[name]
        counts = column.value_counts(sort=False, split_out=column.npartitions)
        if 2 * len(counts) > sum(self._sizes):  # `len` counts on the workers, and fetches nothing
            return None
        counts = counts.compute().sort_index()
        return getattr(self.request.plane, name).forward(counts.index.to_numpy()), counts.to_numpy()

    def _numbered(self) -> Any:
        """Return the usable rows as plain numbers, each with its group's number and its place."""
        numbers = self._numbers  # so that `convert` does not carry the runner to the workers
        empty = _as_numbers(self.table, numbers, 0).iloc[:0]
        read = self.partitions.read

        def convert(rows: pd.DataFrame, partition_info: Any = None) -> pd.DataFrame:
            table = repeat_rows(read_quietly(read, rows))
            return _as_numbers(table, numbers, partition_info["number"]) if table.groups else empty

        # If the user's frame came from `set_index`, its number of partitions is only an estimate
        # until it is optimized. The shuffle in `fit_each` needs the true one.
        frame = self.partitions.select().optimize(fuse=False)
        return frame.clear_divisions().map_partitions(convert, meta=empty)


def _as_numbers(table: Table, numbers: dict[Hashable, int], partition: int) -> pd.DataFrame:
    """Return the usable rows of one partition. `numbers` has the number of each group's key."""
    if not all(group.key in numbers for group in table.groups):
        raise ValueError(CHANGED)
    rows = table.usable_rows()
    group_numbers = np.array([numbers[group.key] for group in table.groups], dtype=np.int32)
    columns = {name: values[rows] for name, values in (table.coordinates | table.by_row).items()}
    columns["group"] = group_numbers.repeat([len(group.rows) for group in table.groups])
    columns["place"] = rows.astype(np.int64) + (partition << _POSITION_BITS)
    return pd.DataFrame(columns, copy=False)


def _batch_starts(sizes: list[int]) -> list[int]:
    """Return the number of the first group of each batch."""
    batch_rows = min(_BATCH_ROWS, sum(sizes) / _FEWEST_BATCHES)
    rows_before = np.cumsum(sizes) - sizes
    return np.unique(rows_before // batch_rows, return_index=True)[1].tolist()


@shows_progress
def _fit_batch(
    fitter: GroupFitter, longitudes: Floats | None, batch: pd.DataFrame, *, progress: bool
) -> tuple[list[Outcome], Caught]:
    """Fit a batch's groups in order. `longitudes` are those of the survey, for a geographic fit.

    The caller passes `progress=False`, so that a worker shows no bar of its own.
    """
    columns = {name: batch[name].to_numpy() for name in batch}
    places = columns.pop("place")
    outcomes = []
    with keep_warnings() as caught:
        for _, rows in sorted(batch.groupby(level=0).indices.items()):
            # The shuffle loses the order of the rows, on which the last digits of a sum depend.
            rows = rows[places[rows].argsort(kind="stable")]
            by_row = {name: values[rows] for name, values in columns.items()}
            x, y = by_row.pop("x"), by_row.pop("y")
            if longitudes is not None:
                # As `on_the_globe` does: first for all groups alike, and then for this one.
                x = unbroken(unbroken(x, among=longitudes))
            outcome = fitter(np.column_stack([x, y]), by_row)
            outcomes.append(replace(outcome, result=thinned(outcome.result)))
    return outcomes, caught
