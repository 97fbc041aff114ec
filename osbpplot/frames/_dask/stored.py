"""The functions that the lazy answers of earlier releases call, with their old signatures.

A pickled fit to ``frame[~fits.outliers]`` holds the graph of that mask, and with it such calls.
"""

import io
import pickle
from collections.abc import Container, Hashable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._core.types import Rows
from .._input.table import Table
from .fingerprints import find, fingerprints
from .partitions import Reader, read_quietly


def _read_to_answer(read: Reader, rows: pd.DataFrame) -> tuple[Table, dict[str, np.ndarray]]:
    table = read_quietly(partial(read, every_level=True), rows)
    return table, table.by_row


def _rows_by_key(table: Table, fitted: Container[Hashable]) -> dict[Hashable, Rows]:
    return {key: rows for key, rows in table.rows_by_key().items() if key in fitted}


def _outliers_in(
    table: Table, by_row: Any, outlying: Mapping, geographic: bool
) -> dict[Hashable, tuple[Rows, None]]:
    """Return each group's rows whose fingerprints are `outlying`. Callers ignore the None."""
    found = {}
    for key, rows in _rows_by_key(table, outlying).items():
        own = fingerprints(geographic, *table.observations(rows))
        found[key] = rows[find(own, outlying[key]) >= 0], None
    return found


class _Format2(pickle.Unpickler):
    """Finds the two functions of format 2 whose names now mean something else, or nothing."""

    def find_class(self, module: str, name: str) -> Any:
        if name == "read_quietly":
            return _read_to_answer
        return super().find_class(module, "Fits._answer" if name == "Fits._ask" else name)


def _unpack_and_answer(rows: pd.DataFrame, packed: bytes) -> Any:
    answer = _Format2(io.BytesIO(packed)).load()
    return answer(rows)
