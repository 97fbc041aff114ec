"""The package's warning, and a way to merge what many groups have to say."""

import inspect
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .progress import clear_line

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


class DataWarning(UserWarning):
    """Something about the data changed what was computed or drawn."""


def warn(message: str, category: type[Warning] = DataWarning) -> None:
    """Issue a warning that points at the user's own line."""
    collector = _collector.get()
    if collector is not None and category is DataWarning:
        collector.append(message)
        return
    clear_line()
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Hold back the messages given to `warn`, leaving the global filters alone."""
    messages: list[str] = []
    token = _collector.set(messages)
    try:
        yield messages
    finally:
        _collector.reset(token)
