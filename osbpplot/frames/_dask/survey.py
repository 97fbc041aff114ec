"""The first pass over a Dask DataFrame: reduce it to a few representative rows.

These are the first row of each level, one row of each group, and the rows with the least and the
greatest value of each coordinate. Read as a pandas table, they give the same levels, order of
groups and ranges as the whole frame would. A row whose `counts` is 0 is never among them.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ..._core.warnings import collect_warnings, report
from .._geographic import conventions
from .._input.source import Source
from .._input.table import Table, check_group_sizes, check_total, fault_cautions
from .partitions import Partitions, Reader, read_quietly

# Digests are merged in a tree, so that no task has to hold those of all partitions.
_MERGED_AT_ONCE = 16


@dataclass(frozen=True)
class _Digest:
    """The representative rows of some partitions, and what was counted in all their rows.

    `sizes` has the number of observations by each group's key, and `faults` is as in `Table`.
    """

    rows: pd.DataFrame
    sizes: Counter[Hashable]
    faults: Counter[str]


def survey(partitions: Partitions, geographic: bool) -> tuple[Table, list[int]]:
    """Return the table of the representative rows, and the true size of each of its groups.

    This reads the whole frame once, and gives the warnings and errors that pandas would.
    """
    import dask

    digest_of = dask.delayed(partial(_digest, partitions.read, geographic), name="survey")
    merge = dask.delayed(partial(_merge, partitions.read, geographic), name="merge-surveys")
    digests = [digest_of(rows) for rows in partitions.select().to_delayed()]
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
    sizes = [digest.sizes[group.key] for group in table.groups]
    if table.counts is not None:
        check_total(sum(sizes))
    if table.units:
        check_group_sizes(np.array(sizes))
    return replace(table, faults=digest.faults), sizes


def _digest(read: Reader, geographic: bool, rows: pd.DataFrame) -> _Digest:
    """Pick the representative rows, and count all."""
    table = read_quietly(read, rows)
    counts = np.ones(len(rows)) if table.counts is None else table.counts
    counted = counts > 0
    keep = np.zeros(len(rows), dtype=bool)
    # The codes would not do here, as they are -1 for all levels that `hue_order` leaves out.
    for levels in filter(None, (table.hue, table.units)):
        keep[counted] |= ~table.source.column("hue", levels.name)[counted].duplicated().to_numpy()
    sizes = Counter[Hashable]()
    for group in table.groups:
        members = group.rows[counted[group.rows]]
        keep[members[:1]] = True
        sizes[group.key] = int(counts[members].sum())
    usable = table.usable_rows()
    usable = usable[counted[usable]]
    if len(usable):
        x, *others = (values[usable] for values in table.coordinates.values())
        # On the globe, the range of longitudes depends on the convention, which is not yet chosen.
        for values in (x, *others, *(conventions(x).values() if geographic else ())):
            keep[usable[[values.argmin(), values.argmax()]]] = True
    return _Digest(rows[keep], sizes, table.faults)


def _merge(read: Reader, geographic: bool, digests: list[_Digest]) -> _Digest:
    """Add up the counts of some digests, and pick the representative rows among theirs."""
    pieces = [digest.rows for digest in digests]
    # The types of an empty partition's columns may be arbitrary.
    rows = pd.concat([piece for piece in pieces if len(piece)] or pieces[:1])
    for name in rows:
        columns = [piece[name] for piece in pieces]
        if not all(column.dtype == "category" for column in columns):
            continue
        # Each partition may have categories of its own, which Dask joins in this way.
        if known := [column for column in columns if len(column.cat.categories)]:
            rows[name] = pd.Categorical(rows[name], union_categoricals(known).categories)
    sizes = sum((digest.sizes for digest in digests), Counter[Hashable]())
    faults = sum((digest.faults for digest in digests), Counter[str]())
    return _Digest(_digest(read, geographic, rows).rows, sizes, faults)
