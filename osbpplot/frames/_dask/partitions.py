"""A Dask DataFrame, of which each partition is read as a pandas table would be."""

import pickle
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._core.warnings import collect_warnings
from .._input.source import Source, is_name
from .._input.table import Table, repeat_rows

# Takes a `Source`. Gives the table, and the method's arguments that have a value for each row.
Reader = Callable[..., tuple[Table, dict[str, np.ndarray]]]


@dataclass(frozen=True)
class Partitions:
    """The user's frame, the names of the columns that a fit reads, and how it reads them."""

    frame: Any
    names: tuple[Hashable, ...]
    read: Reader

    @classmethod
    def of(cls, frame: Any, specs: Mapping[str, Any], read: Reader) -> "Partitions":
        """Check the arguments that give columns, before any row is read."""
        names = [check_name(frame, *pair) for pair in specs.items() if pair[1] is not None]
        table, _ = read_quietly(read, no_rows(frame))
        return cls(frame, (*names, *(column.name for column in table.columns.values())), read)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # a frame's graph may hold lambdas, which `pickle` refuses

        return _unpack, (cloudpickle.dumps((self.frame, self.names, self.read)),)

    def select(self, *more: Hashable) -> Any:
        """Return the frame with only the fit's columns, and some more."""
        return select(self.frame, [*self.names, *more])

    def collect(self, function: Callable[..., Mapping], *more: Hashable) -> dict[Hashable, list]:
        """Return by key what ``function(table, by_row)`` gives for that key in each partition."""
        import dask

        read = self.read
        task = dask.delayed(lambda rows: function(*read_repeated(read, rows)), name="collect")
        pieces = defaultdict(list)
        for answer in dask.compute(*map(task, self.select(*more).to_delayed())):
            for key, piece in answer.items():
                pieces[key].append(piece)
        return pieces

    def by_group(
        self, argument: str, spec: Any, convert: Callable, summarize: Callable
    ) -> dict[Hashable, list]:
        """Return a summary of a column for each group, in each partition that has rows of it."""

        def summaries(table: Table, by_row: Any) -> dict[Hashable, Any]:
            values = convert(table.source.column(argument, spec))
            return {group.key: summarize(values[group.rows]) for group in table.groups}

        return self.collect(summaries, check_name(self.frame, argument, spec))


def _unpack(packed: bytes) -> Partitions:
    return Partitions(*pickle.loads(packed))


def read_quietly(read: Reader, rows: pd.DataFrame) -> tuple[Table, dict[str, np.ndarray]]:
    """Read some rows without warnings, which the survey gives once for the whole table."""
    with collect_warnings():
        return read(Source(rows))


def read_repeated(read: Reader, rows: pd.DataFrame) -> tuple[Table, dict[str, np.ndarray]]:
    """Read some rows as they are fitted: with `counts`, each as often as it counts."""
    table, by_row = read_quietly(read, rows)
    return repeat_rows(table), by_row


def no_rows(frame: Any) -> pd.DataFrame:
    """Return an empty pandas table with the columns and types of a Dask one."""
    from dask.dataframe.utils import make_meta

    return make_meta(frame)


def select(frame: Any, names: Iterable[Hashable]) -> Any:
    """Return the frame with only these columns, so that Dask reads no others.

    A name that is no column, such as that of the index, is skipped.
    """
    wanted = set(names)
    return frame[[name for name in frame.columns if name in wanted]]


def check_name(frame: Any, argument: str, spec: Any) -> Hashable:
    """Return `spec`, or raise unless it names a column or the index."""
    source = Source(no_rows(frame))
    if not (is_name(spec) or source.has(spec)):
        raise ValueError(
            f"With a Dask DataFrame, `{argument}` must be the name of a column. "
            "Add the values with `data.assign` first."
        )
    source.column(argument, spec)
    return spec
