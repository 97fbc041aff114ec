"""One line on stderr that shows how far a long call has come.

The outermost function under `shows_progress` owns the line. Code at any depth below it divides its
own work with `part` and reports it with `advance`, without knowing what share of the call that is.
"""

import functools
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic
from typing import ParamSpec, TypeVar

from .checks import check_flag

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_QUIET_SECONDS = 2.0
_LONG_SECONDS = 4.0
_REDRAW_SECONDS = 0.25
_BAR_WIDTH = 20


class _Bar:
    """Stays silent unless the work is on course to take several seconds."""

    def __init__(self, label: str) -> None:
        self._label, self._started = label, monotonic()
        self._next_draw = self._started + _QUIET_SECONDS
        self._done, self._shown = 0.0, False
        self._lock = threading.Lock()

    def advance(self, share: float) -> None:
        with self._lock:
            self._done += share
            now = monotonic()
            will_be_long = now - self._started > _LONG_SECONDS * self._done
            if now >= self._next_draw and (self._shown or will_be_long):
                self._shown, self._next_draw = True, now + _REDRAW_SECONDS
                self._draw(min(self._done, 0.99))

    def close(self, finished: bool) -> None:
        with self._lock:
            if self._shown:
                self._draw(1.0 if finished else min(self._done, 0.99), end="\n")
            self._shown, self._next_draw = False, float("inf")

    def clear(self) -> None:
        if self._shown:
            sys.stderr.write("\r" + " " * (len(self._label) + _BAR_WIDTH + 16) + "\r")

    def _draw(self, done: float, end: str = "") -> None:
        bar = ("#" * int(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
        seconds = monotonic() - self._started
        sys.stderr.write(f"\r{self._label} [{bar}] {int(100 * done):3}% {seconds:.0f} s{end}")
        sys.stderr.flush()


@dataclass
class _Part:
    """A piece of work: its size as a share of the whole call, and the share of it that is left."""

    bar: _Bar | None
    size: float = 1.0
    left: float = 1.0

    def take(self, share: float) -> float:
        """Take a share of this part, or all that is left, and return its size."""
        share = min(share, self.left)
        self.left -= share
        return share * self.size


_current: ContextVar[_Part | None] = ContextVar("part", default=None)


def shows_progress(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Make a function's keyword `progress` work. False also silences all that it calls."""

    @functools.wraps(function)
    def with_bar(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        check_flag("progress", wanted := kwargs.get("progress", True))
        if wanted and _current.get() is not None:
            return function(*args, **kwargs)
        bar = _Bar(function.__name__.lstrip("_")) if wanted and sys.stderr is not None else None
        token, finished = _current.set(_Part(bar)), False
        try:
            value, finished = function(*args, **kwargs), True
            return value
        finally:
            _current.reset(token)
            if bar:
                bar.close(finished)

    return with_bar


@contextmanager
def part(share: float) -> Iterator[None]:
    """Count a block as a `share` of the current work. Within it, the block is the current work."""
    whole = _current.get() or _Part(None)
    token = _current.set(_Part(whole.bar, whole.take(share)))
    try:
        yield
        advance(1.0)
    finally:
        _current.reset(token)


def advance(share: float) -> None:
    """Note that a further `share` of the current work is done."""
    if (current := _current.get()) is not None:
        size = current.take(share)
        if current.bar:
            current.bar.advance(size)


def remaining() -> float:
    """Return the share of the current work that is neither done nor given to a `part`."""
    return 1.0 if (current := _current.get()) is None else current.left


def clear_line() -> None:
    """Wipe the bar, so that a message can start a line. The next step draws it again."""
    if (current := _current.get()) is not None and current.bar:
        current.bar.clear()
