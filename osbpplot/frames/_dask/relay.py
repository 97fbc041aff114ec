"""Python's own warnings on a worker, such as those of a user's function, kept for the client.

Python has one `warnings.showwarning` for the whole process, so the tasks that run at one time
share one replacement for it. The warning filters are left alone.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Caught = list[tuple[str, type[Warning]]]

_caught: ContextVar[Caught | None] = ContextVar("caught", default=None)
_lock = threading.Lock()


class _Relay:
    """A `showwarning` that keeps the warnings of our tasks, and shows all others as before."""

    def __init__(self) -> None:
        self.previous = warnings.showwarning
        self.tasks = 0

    def __call__(self, message: Any, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        if (caught := _caught.get()) is None:
            self.previous(message, category, *args, **kwargs)
        else:
            caught.append((str(message), category))


@contextmanager
def keep_warnings() -> Iterator[Caught]:
    """Hold back the text and the category of each warning that this thread would show."""
    with _lock:
        relay = warnings.showwarning
        if not isinstance(relay, _Relay):
            relay = _Relay()
            warnings.showwarning = relay
        relay.tasks += 1
    caught: Caught = []
    token = _caught.set(caught)
    try:
        yield caught
    finally:
        _caught.reset(token)
        with _lock:
            relay.tasks -= 1
            # If the program has set a `showwarning` of its own meanwhile, that one stays.
            if not relay.tasks and warnings.showwarning is relay:
                warnings.showwarning = relay.previous
