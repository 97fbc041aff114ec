"""A line on stderr that shows how far a long computation has come."""

import sys
from time import monotonic
from typing import Self

_QUIET_SECONDS = 2.0
_LONG_SECONDS = 4.0
_REDRAW_SECONDS = 0.25
_BAR_WIDTH = 20
# The share of a stage up to which the bar moves in step with the work.
_STEADY = 0.9


class Progress:
    """A context that stays silent unless the work is on course to take several seconds.

    The work is a row of stages; `stage` opens the next, and `advance` moves within it.
    """

    def __init__(self, label: str = "", enabled: bool = False) -> None:
        self._label = label
        self._enabled = enabled and sys.stderr is not None
        self._started = monotonic()
        self._next_draw = self._started + _QUIET_SECONDS
        self._done = 0.0
        self.stage(until=1.0)
        self._shown = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._shown:
            self._draw(self._done if error_type else 1.0, end="\n")

    def stage(self, until: float, work: float = 1.0) -> None:
        """Begin a stage of about `work` units, at whose end the share `until` of all is done."""
        self._start, self._end, self._work, self._worked = self._done, until, work, 0.0

    def advance(self, work: float) -> None:
        """Note some work done. Where there is more than expected, the bar slows to a crawl."""
        if not self._enabled:
            return
        self._worked += work
        share = self._worked / self._work
        if share > _STEADY:
            share = 1 - (1 - _STEADY) ** 2 / (1 - 2 * _STEADY + share)
        self._done = self._start + share * (self._end - self._start)
        now = monotonic()
        on_course_to_be_long = now - self._started > _LONG_SECONDS * self._done
        if now >= self._next_draw and (self._shown or on_course_to_be_long):
            self._shown, self._next_draw = True, now + _REDRAW_SECONDS
            self._draw(self._done)

    def _draw(self, done: float, end: str = "") -> None:
        bar = ("#" * int(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, ".")
        seconds = monotonic() - self._started
        sys.stderr.write(f"\r{self._label} [{bar}] {int(100 * done):3}% {seconds:.0f} s{end}")
        sys.stderr.flush()
