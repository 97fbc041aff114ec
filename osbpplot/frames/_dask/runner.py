"""The `Runner` for a Dask DataFrame, whose groups are fitted on its workers."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from .._fitting.outcomes import Outcome
from .._fitting.runner import FitGroup, progress_shares
from .._geographic import on_the_globe
from .._input.table import Table
from .._record import FitRequest
from .fitting import fit_on_workers, tally
from .partitions import Partitions, Reader
from .survey import survey


class DaskRunner:
    """Surveys the frame first, which gives a table of a few representative rows."""

    def __init__(self, request: FitRequest, columns: Mapping[str, Any], read: Reader) -> None:
        self._request = request
        self.partitions = Partitions.of(request.data, columns, read)
        groupers = [name for name in (request.hue, request.units) if name is not None]
        self._survey = survey(self.partitions, groupers, bool(request.geographic))
        self.table = on_the_globe(self._survey.table) if request.geographic else self._survey.table

    def whole_table(self) -> dict[str, Any]:
        count = int(self._survey.sizes.sum())
        tally_axis = partial(tally, self.partitions, self._survey, self._request.plane)
        return {"whole": (count, tally_axis)}

    def fit_each(self, fit_group: FitGroup) -> dict[Hashable, Outcome]:
        shares = progress_shares(self._survey.sizes, self._request.later_work)
        geographic = bool(self._request.geographic)
        return fit_on_workers(self.partitions, self._survey, fit_group, geographic, shares)

    def table_to_keep(self) -> Table:
        # The surveyed rows are not the user's, so their numbers must not be used.
        groups = [replace(group, rows=group.rows[:0]) for group in self.table.groups]
        return replace(self.table, groups=groups, index=self.table.index[:0])
