"""Running a fit on each group of a table in memory."""

import os
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import numpy as np

from ..._core.progress import subtask
from ..._core.types import Floats, Keywords
from .._dask.partitions import Partitions
from .._geographic import on_the_globe
from .._input.table import Group, Table
from .._record import FitRequest
from .one_group import GroupFitter
from .outcomes import Outcome

# What any fit costs, however small its group, as the number of rows that would cost as much.
# It only paces the progress bar.
_OVERHEAD_ROWS = 3000
# From this size on, a fit spends its time in numpy, which lets other threads run.
_ROWS_FOR_A_THREAD = 50_000
# Each needs memory of its own, and more would mostly wait for the interpreter's lock.
_MOST_THREADS = 4


class Runner:
    """A table that has been read, and a way to fit each of its groups. See also `DaskRunner`.

    `table` has every group, and the least and the greatest value of each coordinate. It has all
    rows too, unless they are in `partitions`.
    """

    partitions: Partitions | None = None

    def __init__(self, request: FitRequest, table: Table) -> None:
        self.request = request
        self.table = on_the_globe(table) if request.geographic else table

    def whole_table(self) -> Keywords:
        """Return what a method that `tallies` needs to know of the rows that `table` lacks."""
        return {}

    def fit_each(self, fitter: GroupFitter) -> dict[Hashable, Outcome]:
        """Return the outcome of each group, by its key."""

        def fit_rows(group: Group) -> Outcome:
            by_row = {name: values[group.rows] for name, values in self.table.by_row.items()}
            return fitter(self.table.points(group.rows), by_row)

        # A user's own function may not be safe in threads.
        threads = self.request.method.is_built_in
        return fit_each(self.table.groups, fit_rows, threads, self.request.later_work)

    def table_to_keep(self) -> Table:
        """Return the table that goes with the results."""
        return self.table


def progress_shares(sizes: Sequence[int], later_work: float) -> Floats:
    """Return the share of a call that goes into fitting each group, given their rows."""
    work = np.add(sizes, _OVERHEAD_ROWS)
    return work / (work + later_work).sum()


def fit_each(
    groups: Sequence[Group],
    fit_group: Callable[[Group], Outcome],
    threads: bool = False,
    later_work: float = 0,
) -> dict[Hashable, Outcome]:
    """Fit some groups, each as its share of the progress bar, and the large ones in threads."""
    shares = progress_shares([len(group.rows) for group in groups], later_work)

    def fit(place: int) -> Outcome:
        with subtask(shares[place]):
            return fit_group(groups[place])

    large = [
        i for i, group in enumerate(groups) if threads and len(group.rows) >= _ROWS_FOR_A_THREAD
    ]
    done = _side_by_side(fit, large)
    return {group.key: done.get(place) or fit(place) for place, group in enumerate(groups)}


def _side_by_side(fit: Callable[[int], Outcome], places: list[int]) -> dict[int, Outcome]:
    """Fit some groups in threads; none if there is only one of them, or only one core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if len(places) < 2 or (cores or 1) < 2:
        return {}
    pool = ThreadPoolExecutor(_MOST_THREADS)
    try:
        futures = {place: pool.submit(copy_context().run, fit, place) for place in places}
        return {place: future.result() for place, future in futures.items()}
    finally:
        # After an error or Ctrl-C, the user should not have to wait for the rest.
        pool.shutdown(wait=False, cancel_futures=True)
