"""One line on stderr that shows how far a long call has come.

The outermost function under `shows_progress` owns the line. Code at any depth below it divides its
own work with `subtask` and reports it with `advance`, without knowing its share of the whole call.
"""

import functools
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic
from typing import ParamSpec, TypeVar

from .checks import check_flag

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# Before this, the pace of the work is too uncertain to predict how long it will take.
_QUIET_SECONDS = 2.0
# A call that is predicted to be shorter than this shows no bar.
_LONG_SECONDS = 4.0
# More frequent updates would flood a notebook's output.
_REDRAW_SECONDS = 0.25
# In characters. With its label and figures, the bar fits a narrow terminal.
_BAR_WIDTH = 20
# Only a finished call shows 100%.
_NEARLY_DONE = 0.99


class _Bar:
    """Stays silent unless the work is on course to take several seconds."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._started = monotonic()
        self._next_draw = self._started + _QUIET_SECONDS
        self._done = 0.0
        self._line = ""  # as it was last drawn
        self._lock = threading.Lock()

    def advance(self, share: float) -> None:
        with self._lock:
            self._done = min(self._done + share, _NEARLY_DONE)
            now = monotonic()
            # At its pace so far, the call will take the elapsed time over the share that is done.
            will_be_long = now - self._started > _LONG_SECONDS * self._done
            if now >= self._next_draw and (self._line or will_be_long):
                self._next_draw = now + _REDRAW_SECONDS
                self._draw(self._done)

    def close(self, finished: bool) -> None:
        with self._lock:
            if self._line:
                self._draw(1.0 if finished else self._done)
                _write("\n")
            self._line = ""
            # Threads that are still running after an error must not draw again.
            self._next_draw = float("inf")

    def clear(self) -> None:
        if self._line:
            _write("\r" + " " * len(self._line) + "\r")

    def _draw(self, done: float) -> None:
        bar = ("#" * int(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
        seconds = monotonic() - self._started
        self._line = f"{self._label} [{bar}] {int(100 * done):3}% {seconds:.0f} s"
        _write("\r" + self._line)


def _write(text: str) -> None:
    # A stderr that is closed, missing or a broken pipe is no reason to lose a long fit.
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(text)
        sys.stderr.flush()


@dataclass
class _Task:
    """A piece of work: its size as a share of the whole call, and the share of it that is left."""

    bar: _Bar | None
    size: float = 1.0
    left: float = 1.0

    def take(self, share: float) -> float:
        """Take a share of this task, or all that is left, and return its size."""
        share = min(share, self.left)
        self.left -= share
        return share * self.size


_current: ContextVar[_Task | None] = ContextVar("task", default=None)


def shows_progress(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Make a function's keyword `progress` work. False also silences all that it calls."""

    @functools.wraps(function)
    def with_bar(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        wanted = kwargs.get("progress", True)
        check_flag("progress", wanted)
        if wanted and _current.get() is not None:
            return function(*args, **kwargs)
        bar = _Bar(function.__name__.lstrip("_")) if wanted else None
        token = _current.set(_Task(bar))
        finished = False
        try:
            value = function(*args, **kwargs)
            finished = True
            return value
        finally:
            _current.reset(token)
            if bar:
                bar.close(finished)

    return with_bar


@contextmanager
def subtask(share: float) -> Iterator[None]:
    """Count a block as a `share` of the current task. Within it, the block is the current task."""
    whole = _current.get() or _Task(None)
    token = _current.set(_Task(whole.bar, whole.take(share)))
    try:
        yield
        advance(1.0)
    finally:
        _current.reset(token)


def advance(share: float) -> None:
    """Note that a further `share` of the current task is done."""
    if (current := _current.get()) and current.bar:
        current.bar.advance(current.take(share))


def remaining() -> float:
    """Return the share of the current task that is neither done nor given to a `subtask`."""
    return 1.0 if (current := _current.get()) is None else current.left


def clear_line() -> None:
    """Wipe the bar, so that a message can start a line. The next advance draws it again."""
    if (current := _current.get()) and current.bar:
        current.bar.clear()
