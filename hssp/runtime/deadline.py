"""When work must stop, and why."""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import IntEnum
from typing import Self

from hssp.runtime.compile_clock import Clock
from hssp.runtime.stop_flag import new_flag

# Completing and measuring a subset may pass the time limit by so many seconds and such a share of
# it, and Ctrl-C by so many seconds. Users are promised 0.5 s and 10%, and a second.
_GRACE_SECONDS, _GRACE_SHARE, _GRACE_AFTER_CTRL_C = 0.27, 0.05, 0.4
#: The shares of the grace at which each of those steps ends.
STARTING, COMPLETING, MEASURING, ESTIMATING = 0.3, 0.5, 0.75, 1.0


class Reason(IntEnum):
    """Why a deadline has ended. A later member overrules an earlier one."""

    TIME_LIMIT = 1
    INTERRUPTED = 2
    #: Nobody waits for the work any more, so it has no grace period either.
    ABANDONED = 3


class Deadline:
    """A moment at which work ends, on a clock that does not count the time spent compiling.

    Python code asks `expired`. A kernel takes the flag `stop` and polls it with `jit.stopped`, and
    the driver raises that flag by calling `tick`. A deadline that has a `parent` ends with it or,
    if it has a `share` of the parent's grace, that much later. It is used in a `with` block.

    Attributes
    ----------
    grace
        The seconds past the deadline in which an answer may still be completed and measured.
    on_tick
        Something quick for the driver's thread to do at each tick.
    """

    def __init__(
        self, seconds: float = math.inf, parent: Deadline | None = None, share: float | None = None
    ) -> None:
        self.stop = new_flag()
        self.grace = _GRACE_SECONDS + _GRACE_SHARE * seconds
        self.on_tick: Callable[[], None] | None = None
        self._parent, self._share, self._reason = parent, share, Reason.TIME_LIMIT
        self._children: list[Deadline] = []
        self.clock: Clock = parent.clock if parent else Clock()
        self._began = self.clock.now()
        self._end = self._began + seconds
        if parent:
            parent._children.append(self)
            self._follow(parent)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._parent:
            self._parent._children.remove(self)

    @property
    def elapsed(self) -> float:
        return self.clock.now() - self._began

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - self.clock.now())

    @property
    def remaining_with_grace(self) -> float:
        return max(0.0, self._end + self.grace - self.clock.now())

    @property
    def is_limited(self) -> bool:
        return self._end < math.inf

    @property
    def expired(self) -> bool:
        if self.clock.now() >= self._end:
            self.stop[0] = 1
        return bool(self.stop[0])

    @property
    def interrupted(self) -> bool:
        return self._reason >= Reason.INTERRUPTED

    @property
    def abandoned(self) -> bool:
        return self._reason is Reason.ABANDONED

    def end(self, reason: Reason = Reason.TIME_LIMIT) -> None:
        """End the work now. The time limit is a reason if nothing more fits into the time left."""
        self._reason = max(self._reason, reason)
        if self.interrupted:
            self._end = min(self._end, self.clock.now())
            self.grace = min(self.grace, 0.0 if self.abandoned else _GRACE_AFTER_CTRL_C)
        self.stop[0] = 1
        for child in list(self._children):
            child._follow(self)

    def tick(self) -> None:
        """Raise the flags that are due, here and in all children."""
        if self.expired:
            self.end()
        elif self.on_tick:
            self.on_tick()
        for child in list(self._children):
            child.tick()

    def _follow(self, parent: Deadline) -> None:
        if self._share is None:
            self._end, self.grace = min(self._end, parent._end), min(self.grace, parent.grace)
            if parent.stop[0]:
                self.end(parent._reason)
        else:
            self._end, self.grace = parent._end + self._share * parent.grace, 0.0
            if self.expired:
                self.end()
