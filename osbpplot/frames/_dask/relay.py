"""Python's own warnings on a worker, such as those of a user's function, kept for the client."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

Caught = list[tuple[str, type[Warning]]]

_caught: ContextVar[Caught | None] = ContextVar("caught", default=None)


class _Hook:
    """`catch_warnings` is not safe in threads, so all tasks of a process share a single one."""

    def __init__(self) -> None:
        self._lock, self._users, self._stack = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            if self._users > 1:
                return
            self._stack.enter_context(warnings.catch_warnings())
            usual = warnings.showwarning

            def show(message: Any, category: type[Warning], *args: Any, **kwargs: Any) -> None:
                if (caught := _caught.get()) is None:
                    usual(message, category, *args, **kwargs)
                else:
                    caught.append((str(message), category))

            warnings.showwarning = show

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._stack.close()


_hook = _Hook()


@contextmanager
def keep_warnings() -> Iterator[Caught]:
    """Hold back the text and the category of each warning that this thread would show."""
    caught: Caught = []
    token = _caught.set(caught)
    try:
        with _hook:
            yield caught
    finally:
        _caught.reset(token)
