"""Telling of a task's progress: in the log, in events for a callback, and on a live line."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack

from hssp.problem.budget import LOG, BestKnown, Budget
from hssp.problem.problem import Problem
from hssp.result import Progress, relative_gap, volume_text
from hssp.runtime.dtypes import Ints
from hssp.runtime.stop_flag import TICK
from hssp.tolerances import VOLUME_ROUNDING

# Without news, an event comes this often.
_HEARTBEAT_SECONDS = 0.25
_MAX_WAITING_EVENTS = 1000


class Monitor:
    """Workers write the log and queue the events, which the calling thread then delivers."""

    def __init__(self, budget: Budget, progress: bool | Callable[[Progress], object]) -> None:
        self._budget, self._stack = budget, ExitStack()
        self._callback = progress if callable(progress) else None
        if progress and not self._callback:
            from hssp.solver.live_line import live_line

            self._callback = self._stack.enter_context(live_line())
        self._waiting: deque[Progress] = deque(maxlen=_MAX_WAITING_EVENTS)
        self._now = lambda: Progress(0.0, math.inf, 1.0, 0, budget.elapsed)
        self._delivered, self._is_slow = time.perf_counter(), False

    def follow(self, budget: Budget, problem: Problem, indices_of: Callable[[Ints], Ints]) -> None:
        """Tell from now on of what is reported to this budget, which is about this problem."""
        if not self._callback and not LOG.isEnabledFor(logging.INFO):
            return
        last, indices = BestKnown(), None

        def event(best: BestKnown) -> Progress:
            value, bound = best.value, max(best.value, best.bound) * (1 + VOLUME_ROUNDING)
            own, highest, error = map(problem.in_caller_units, (value, bound, best.error))
            gap = relative_gap(value, bound)
            return Progress(own, highest, gap, best.nodes, self._budget.elapsed, error, indices)

        def listen(best: BestKnown) -> None:
            nonlocal last, indices
            if best.rows is not None and best.rows is not last.rows:
                indices = indices_of(best.rows)
                indices.flags.writeable = False
            new = event(best)
            if best.rows is not last.rows:
                volume = volume_text(new.hypervolume, new.hypervolume_error)
                budget.log("subset %s from %s, gap %.3g%%", volume, best.source, 100 * new.gap)
            if best.bound < last.bound:
                found = new.upper_bound, best.bound_source, 100 * new.gap
                budget.log("bound %.12g from %s, gap %.3g%%", *found)
            if best.rows is not last.rows or best.bound < last.bound:
                self._waiting.append(new)
            last = best

        budget.listener = listen
        self._now = lambda: event(last._replace(nodes=budget.exact.nodes))

    def deliver(self, is_last: bool = False) -> None:
        """Hand out the waiting events. A slow callback gets only the latest, so that time holds."""
        if not self._callback or (self._is_slow and self._budget.expired and not is_last):
            return
        began = time.perf_counter()
        events = [self._waiting.popleft() for _ in range(len(self._waiting))]
        if not events and not is_last and began - self._delivered >= _HEARTBEAT_SECONDS:
            events = [self._now()]
        for event in events:
            called = time.perf_counter()
            if event is events[-1] or not (self._is_slow or called - began > 5 * TICK):
                self._callback(event)
                self._delivered = time.perf_counter()
                self._is_slow = self._delivered - called > TICK

    def close(self) -> None:
        self._stack.close()
