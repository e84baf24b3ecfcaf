"""What a method may spend, what it must reach, and how it tells of its progress."""

from __future__ import annotations

import logging
import math
import threading
from collections.abc import Callable
from typing import NamedTuple

from hssp.runtime.deadline import Deadline
from hssp.runtime.dtypes import Ints
from hssp.runtime.thread_pool import ThreadPool
from hssp.tolerances import MIN_IMPROVEMENT, OPTIMAL_GAP, VOLUME_ROUNDING, just_below

LOG = logging.getLogger("hssp")


class BestKnown(NamedTuple):
    """The best subset and bound that were reported, in the problem's units, and who found each.

    The `value` of the rows is an estimate if `error` is not 0.
    """

    rows: Ints | None = None
    value: float = 0.0
    error: float = 0.0
    source: str = ""
    bound: float = math.inf
    bound_source: str = ""
    nodes: int = 0


_NOTHING = BestKnown()


class Budget(Deadline):
    """A deadline, together with the wanted gap, the seed and the threads of a run.

    Once it has expired, a method returns its best rows and a true bound within about 0.1 s.

    Attributes
    ----------
    target
        A volume, where it only matters whether some subset reaches it.
    source
        The name under which reports are made, unless they give another.
    exact
        The best rows whose volume is exact, and the best bound. Nothing sampled enters it.
    listener
        It is given `best` whenever the subset or the bound has moved.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        gap: float = OPTIMAL_GAP,
        seed: int = 0,
        pool: ThreadPool | None = None,
        parent: Budget | None = None,
        share: float | None = None,
    ) -> None:
        super().__init__(seconds, parent, share)
        self.gap, self.seed, self.pool = gap, seed, pool or ThreadPool(1)
        self.target, self.source = math.inf, ""
        self.exact = self._estimated = _NOTHING
        self.listener: Callable[[BestKnown], None] | None = None
        self._call_began: float = parent._call_began if parent else self._began
        self._reports_to: Budget | None = None
        self._lock = threading.Lock()

    def child(
        self,
        seconds: float = math.inf,
        *,
        gap: float | None = None,
        source: str | None = None,
        silent: bool = False,
    ) -> Budget:
        """Lend a budget that ends after `seconds`, or with this one.

        `silent` keeps its reports from this budget, as it must when it solves another problem.
        """
        child = Budget(seconds, self.gap if gap is None else gap, self.seed, self.pool, self)
        child.target, child.source = self.target, source or self.source
        child._reports_to = None if silent else self
        return child

    def grace_period(self, share: float) -> Budget:
        """Lend a silent budget that outlasts this one, or Ctrl-C, by a share of the grace."""
        return Budget(math.inf, self.gap, self.seed, self.pool, self, share)

    def cutoff(self, value: float) -> float:
        """Return the largest bound at which a subset of this value is within the wanted gap."""
        gap, margin = 1.0 if value >= self.target else self.gap, 4 * VOLUME_ROUNDING
        cutoff = value / (1 - min(max(gap - margin, 0.0), 1 - VOLUME_ROUNDING))
        return cutoff if self.target == math.inf else max(cutoff, self.target * (1 - margin))

    @property
    def best(self) -> BestKnown:
        """`exact`, with the rows of the latest estimate if those are surely better."""
        exact, (rows, value, error, source, *_) = self.exact, self._estimated
        if value - error <= exact.value:
            return exact
        value = min(value, just_below(exact.bound))
        return exact._replace(rows=rows, value=value, error=error, source=source)

    def report(
        self,
        rows: Ints | None = None,
        value: float = 0.0,
        bound: float = math.inf,
        nodes: int = 0,
        *,
        error: float = 0.0,
        source: str | None = None,
    ) -> None:
        """Tell of k rows with their volume, a true bound, or the nodes so far. The best is kept."""
        source = source or self.source
        if self._reports_to:
            self._reports_to.report(rows, value, bound, nodes, error=error, source=source)
        with self._lock:
            old = self.exact
            subset, proof = old[:4], (bound, source) if bound < old.bound else old[4:6]
            if rows is not None and error:
                self._estimated = BestKnown(rows.copy(), value, error, source)
            elif rows is not None and value > old.value * (1 + MIN_IMPROVEMENT):
                subset = rows.copy(), value, 0.0, source
            self.exact = new = BestKnown(*subset, *proof, max(nodes, old.nodes))
            if self.listener and (error or new.value > old.value or bound < old.bound):
                self.listener(self.best)

    def log(self, message: str, *values: object) -> None:
        """Write a line to the logger "hssp", with the seconds since the call began."""
        if LOG.isEnabledFor(logging.INFO):
            LOG.info(f"%.3f s: {message}", self.clock.now() - self._call_began, *values)
