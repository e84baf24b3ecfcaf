"""The checked arguments that say how a task is to be run."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import Any, NamedTuple

from hssp.arguments.arrays import as_count
from hssp.errors import InputError
from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.result import Progress
from hssp.runtime.thread_pool import ThreadPool, default_threads
from hssp.solver import catalog
from hssp.solver.catalog.method import THREADS, Method

#: Where `auto` stops when the caller sets no time limit.
AUTO_SECONDS = 60.0


class SolveOptions(NamedTuple):
    """`own` holds the method's own options, and `start` the rows to go on from, as given."""

    method: Method
    own: dict[str, Any]
    time_limit: float | None
    gap: float
    progress: bool | Callable[[Progress], object]
    seed: int
    threads: int
    start: Any
    fill: str

    @classmethod
    def of(
        cls,
        method: str,
        own: dict[str, Any],
        time_limit: float | None,
        gap: float,
        progress: bool | Callable[[Progress], object],
        seed: int,
        threads: int | None,
        start: Any,
        fill: str = "order",
    ) -> SolveOptions:
        if not isinstance(fill, str) or fill not in ("order", "rank"):
            raise InputError(f'fill must be "order" or "rank", not {fill!r}')
        if time_limit is not None:
            time_limit = _at_least_zero(time_limit, "time_limit")
        if (gap := _at_least_zero(gap, "gap")) > 1:
            raise InputError(f"gap is a share from 0 to 1 (0.01 is 1%), not {gap!r}")
        if progress not in (True, False, None) and not callable(progress):
            raise InputError(f"progress must be True, False or a callable, not {progress!r}")
        if threads is not None and not THREADS.accepts(threads):
            raise InputError(f"threads must be {THREADS.takes}, not {threads!r}")
        if isinstance(start, str):  # A word is the option of "local-search".
            own, start = own | {"start": start}, None
        seed, threads = as_count(seed, "seed") % 2**63, int(threads or default_threads())
        return cls(catalog.find(method), own, time_limit, gap, progress, seed, threads, start, fill)

    def check(self, checked: CheckedInput) -> None:
        """Refuse an input that the method cannot take."""
        method, (n, d) = self.method, checked.given.points.shape
        method.check(d if n else method.only_d or d, self.own)
        if len(checked.kept):
            method.check_keeping(self.own)
        if checked.constraints:
            catalog.check_constraints(method, self.own)
            if self.fill != "order":
                raise InputError("a subset under constraints is not filled up to k, so drop fill")
        if checked.start is not None:
            method.check_start()

    @property
    def is_auto(self) -> bool:
        return self.method.name == "auto"

    @property
    def is_limited_by_default(self) -> bool:
        return self.time_limit is None and self.is_auto

    def new_budget(self) -> Budget:
        seconds = AUTO_SECONDS if self.is_limited_by_default else self.time_limit
        pool = ThreadPool(self.threads)
        budget = Budget(math.inf if seconds is None else seconds, self.gap, self.seed, pool)
        budget.source = self.method.name
        return budget


def _at_least_zero(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of at least 0, not {value!r}")
    return float(value)
