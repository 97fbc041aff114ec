"""The two ways to fit every group: this is their interface, and the one for a table in memory."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..._core.progress import subtask
from ..._core.threads import map_in_threads
from ..._core.types import Floats
from .._dask.partitions import Partitions
from .._geographic import on_the_globe
from .._input.source import Source
from .._input.table import Group, Table, repeat_rows
from .._methods import METHODS
from .._record import FitRequest
from .outcomes import Outcome

# Takes a group's points, and the method's arguments that have a value for each.
FitGroup = Callable[[Floats, dict[str, np.ndarray]], Outcome]

# What any fit costs, however small its group, as the number of rows that would cost as much.
# It only paces the progress bar.
_OVERHEAD_ROWS = 3000
# From this size on, a fit spends its time in numpy, which lets other threads run.
_ROWS_FOR_A_THREAD = 50_000


class Runner(Protocol):
    """A table that has been read, and a way to run one function on each of its groups.

    `table` has every group, and the least and the greatest value of each coordinate. It has all
    rows too, unless they are in `partitions`.
    """

    table: Table

    @property
    def partitions(self) -> Partitions | None:
        """The Dask DataFrame that has the rows; None for a table in memory."""

    def whole_table(self) -> dict[str, Any]:
        """Return what a method that `tallies` needs to know of the rows that `table` lacks."""

    def fit_each(self, fit_group: FitGroup) -> dict[Hashable, Outcome]:
        """Return the outcome of each group, by its key."""

    def table_to_keep(self) -> Table:
        """Return the table that goes with the results."""


class MemoryRunner:
    """Fits the groups of a table that is in memory."""

    partitions: Partitions | None = None

    def __init__(self, request: FitRequest, source: Source, read: Callable[..., Any]) -> None:
        self._request = request
        table, self._by_row = read(source, limit_units=True)
        table = repeat_rows(table)
        self.table = on_the_globe(table) if request.geographic else table

    def whole_table(self) -> dict[str, Any]:
        return {}

    def fit_each(self, fit_group: FitGroup) -> dict[Hashable, Outcome]:
        def fit_rows(group: Group) -> Outcome:
            by_row = {name: values[group.rows] for name, values in self._by_row.items()}
            return fit_group(self.table.points(group.rows), by_row)

        # A user's own function may not be safe in threads.
        threads = self._request.method.name in METHODS
        return fit_each(self.table.groups, fit_rows, threads, self._request.later_work)

    def table_to_keep(self) -> Table:
        return self.table


def progress_shares(sizes: ArrayLike, later_work: float) -> Floats:
    """Return the share of a call that goes into fitting each group, given their rows."""
    work = np.asarray(sizes, dtype=float) + _OVERHEAD_ROWS
    return work / (work + later_work).sum()


def fit_each(
    groups: Sequence[Group],
    fit_group: Callable[[Group], Outcome],
    threads: bool = False,
    later_work: float = 0,
) -> dict[Hashable, Outcome]:
    """Fit some groups, each as its share of the progress bar, and the large ones in threads."""
    shares = progress_shares([len(group.rows) for group in groups], later_work)
    share_of = {group.key: share for group, share in zip(groups, shares.tolist(), strict=True)}

    def fit(group: Group) -> Outcome:
        with subtask(share_of[group.key]):
            return fit_group(group)

    large = [group for group in groups if threads and len(group.rows) >= _ROWS_FOR_A_THREAD]
    done = dict(zip((group.key for group in large), map_in_threads(fit, large), strict=True))
    return {group.key: done.get(group.key) or fit(group) for group in groups}
