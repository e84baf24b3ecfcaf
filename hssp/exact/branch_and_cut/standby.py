"""The cell bound on a thread that would wait, beside work that in many objectives may never end.

How far it gets depends on timing. So its bound is reported, but never decides when a search ends.
"""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any

from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.stop_flag import TICK
from hssp.runtime.thread_pool import ThreadPool

#: Seconds after which work that is mostly quick gets the bound beside it.
QUICK = 0.5
# Below this n k d^2, neither a greedy run nor the tree's root is slow.
_MIN_SIZE = 20_000


def run_with_standby(
    jobs: Sequence[Callable[[], Any]],
    problem: Problem,
    budget: Budget,
    pool: ThreadPool,
    delay: float,
) -> tuple[list[Any], float]:
    """Return the jobs' results, and a bound that is tightened from `delay` until the last ends."""
    if problem.d <= 3 or problem.n * problem.k * problem.d**2 < _MIN_SIZE:
        return pool.run(jobs), math.inf
    ended = threading.Event()
    with budget.part() as standby:

        def last_job() -> Any:
            try:
                return jobs[-1]()
            finally:
                standby.stop[0] = 1
                ended.set()

        def stand_by() -> float:
            while standby.elapsed < delay and not standby.expired:
                ended.wait(5 * TICK)
            return math.inf if standby.expired else _tighten(problem, budget, standby)

        *results, bound = pool.run([*jobs[:-1], last_job, stand_by])
    return results, bound


def _tighten(problem: Problem, whole: Budget, budget: Budget) -> float:
    from hssp.exact.branch_and_cut.cell_bound import CellBound

    # These rows and their volume, which may be an estimate, only guide the first round.
    guide, boxes = whole.best, problem.boxes()
    rows = boxes.argsort()[-problem.k :] if guide.rows is None else guide.rows
    cells = CellBound(problem, rows, max(guide.value, boxes.max()), budget.stop)
    while cells.is_in_range and not budget.expired:
        cells.advance(0.0)
        budget.report(bound=cells.bound)
    return cells.bound
