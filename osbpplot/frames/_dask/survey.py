"""The first pass over a Dask DataFrame: reduce it to a few representative rows.

These are the first row of each level and of each group, and the rows with the least and greatest
value of each coordinate. Read as a pandas table, they give the same levels, order of groups and
ranges as the whole frame would. A row whose `counts` is 0 has no say in any of these.
"""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ..._core.types import Floats
from ..._core.warnings import collect_warnings, report
from .._geographic import conventions
from .._input.source import Source
from .._input.table import Table, check_group_sizes, check_total, fault_cautions
from .._record import FitRequest
from .partitions import Partitions, Reader, read_quietly

# Digests are merged in a tree, so that no task has to hold those of all partitions.
_MERGED_AT_ONCE = 16


@dataclass(frozen=True)
class _Digest:
    """The representative rows of some partitions, and the counts of the rows that were dropped.

    `sizes` has a group's true size at its first row, and 0 at all other rows.
    """

    rows: pd.DataFrame
    sizes: Floats
    faults: Counter[str]


def survey(partitions: Partitions, request: FitRequest) -> tuple[Table, list[int]]:
    """Return the table of the representative rows, and the true size of each of its groups.

    This reads the whole frame once, and gives the warnings and errors that pandas would.
    """
    import dask

    groupers = [name for name in (request.hue, request.units) if name is not None]
    digest_of = partial(_digest, partitions.read, groupers, bool(request.geographic))
    first = dask.delayed(digest_of, name="survey")
    merge = dask.delayed(partial(_merge, digest_of), name="merge-surveys")
    digests = [first(rows) for rows in partitions.select().to_delayed()]
    while len(digests) > 1:
        starts = range(0, len(digests), _MERGED_AT_ONCE)
        digests = [merge(digests[start : start + _MERGED_AT_ONCE]) for start in starts]
    digest = digests[0].compute()

    with collect_warnings() as cautions:
        table = partitions.read(Source(digest.rows))
    # The representative rows have all levels, but not all dropped rows, so only their warnings
    # about levels hold for the whole table.
    report(caution for caution in cautions if caution not in fault_cautions(table.faults))
    report(fault_cautions(digest.faults))
    if table.counts is not None:
        check_total(digest.sizes.sum())
    if table.units is not None:
        check_group_sizes(digest.sizes)
    sizes = [int(digest.sizes[group.rows].sum()) for group in table.groups]
    return replace(table, faults=digest.faults), sizes


def _digest(
    read: Reader,
    groupers: list[Hashable],
    geographic: bool,
    rows: pd.DataFrame,
    sizes: Floats | None = None,
) -> _Digest:
    """Pick the representative rows. `sizes` is given if the rows come from earlier digests."""
    table = read_quietly(read, rows)
    counts = np.ones(len(rows)) if table.counts is None else table.counts
    sizes = counts if sizes is None else sizes
    counted = counts > 0
    keep = np.zeros(len(rows), dtype=bool)
    for name in groupers:
        keep[counted] |= ~table.source.column("hue", name)[counted].duplicated().to_numpy()
    # The first row with a size carries that of its whole group.
    totals = np.zeros(len(rows))
    for group in table.groups:
        own = sizes[group.rows]
        totals[group.rows[(own > 0).argmax()]] = own.sum()
    keep |= totals > 0
    usable = table.usable_rows()
    usable = usable[counted[usable]]
    if len(usable):
        x, *others = (values[usable] for values in table.coordinates.values())
        for values in (x, *others, *(conventions(x).values() if geographic else ())):
            keep[usable[[values.argmin(), values.argmax()]]] = True
    return _Digest(rows[keep], totals[keep], table.faults)


def _merge(digest_of: Callable[..., _Digest], digests: list[_Digest]) -> _Digest:
    # The types of an empty partition's columns may be arbitrary.
    rows = pd.concat([digest.rows for digest in digests if len(digest.rows)] or [digests[0].rows])
    for name in rows:
        columns = [digest.rows[name] for digest in digests]
        if not all(isinstance(column.dtype, pd.CategoricalDtype) for column in columns):
            continue
        # Each partition may have categories of its own, which Dask joins in this way.
        if known := [column for column in columns if len(column.cat.categories)]:
            rows[name] = pd.Categorical(rows[name], union_categoricals(known).categories)
    sizes = np.concatenate([digest.sizes for digest in digests])
    faults = sum((digest.faults for digest in digests), Counter[str]())
    return replace(digest_of(rows, sizes), faults=faults)
