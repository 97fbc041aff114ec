"""A Dask DataFrame, of which each partition is read as a pandas table would be."""

import pickle
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..._core.types import Options
from ..._core.warnings import collect_warnings
from .._input.source import Source, is_name
from .._input.table import Table, repeat_rows

# Takes a `Source`, and any further arguments of `read_table`.
Reader = Callable[..., Table]

CHANGED = "The Dask DataFrame gave other rows when it was read again. Call `.persist()` on it."


@dataclass(frozen=True)
class Partitions:
    """The user's frame, the names of the columns that a fit reads, and how it reads them."""

    frame: Any
    names: tuple[Hashable, ...]
    read: Reader

    @classmethod
    def of(cls, frame: Any, specs: Options, read: Reader) -> "Partitions":
        """Check the arguments that give columns, before any row is read."""
        names = _column_names(frame, specs)
        # Where x and y are not named, reading the table finds their columns.
        table = read_quietly(read, no_rows(frame))
        return cls(frame, (*names, *(column.name for column in table.columns.values())), read)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # a frame's graph may hold lambdas, which `pickle` refuses

        return _unpack, (cloudpickle.dumps((self.frame, self.names, self.read)),)

    def select(self, **more: Any) -> Any:
        """Return the frame with only the fit's columns, and those that `more` arguments name."""
        return select(self.frame, [*self.names, *_column_names(self.frame, more)])

    def collect(self, function: Callable[[Table], Mapping], **more: Any) -> dict[Hashable, list]:
        """Call a function on the table of each partition, and list its values for each key."""
        import dask

        read = self.read  # so that the task does not carry the whole frame to the workers
        task = dask.delayed(
            lambda rows: function(repeat_rows(read_quietly(read, rows))), name="collect"
        )
        pieces = defaultdict(list)
        for answer in dask.compute(*map(task, self.select(**more).to_delayed())):
            for key, piece in answer.items():
                pieces[key].append(piece)
        return pieces


def _unpack(packed: bytes) -> Partitions:
    return Partitions(*pickle.loads(packed))


def read_quietly(read: Reader, rows: pd.DataFrame) -> Table:
    """Read some rows without warnings, which the survey gives once for the whole table."""
    with collect_warnings():
        return read(Source(rows))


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


def _column_names(frame: Any, specs: Options) -> list[Hashable]:
    """Return what the given arguments name, or raise unless each names a column or the index."""
    source = Source(no_rows(frame))
    names = []
    for argument, spec in specs.items():
        if not (is_name(spec) or source.has(spec)):
            raise ValueError(
                f"With a Dask DataFrame, `{argument}` must be the name of a column. "
                "Add the values with `data.assign` first."
            )
        if spec is not None:
            names.append(source.column(argument, spec).name)
    return names
