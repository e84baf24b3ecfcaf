"""A subset's volume when time is short: exact if that ends in time, and else an estimate."""

import math
import time

import numpy as np

from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints
from hssp.runtime.stop_flag import TICK

#: From so many objectives on, exact volumes can be out of reach even on a small front.
MANY_OBJECTIVES = 7

# An estimate is refined until it is within this share, or until time runs out.
_TOLERANCE, _MAX_ESTIMATING_SECONDS = 1e-4, 2.0
# So few points are measured within about a millisecond, in any number of objectives.
_FEW_POINTS = 8
# The least seconds for each coordinate of a subset: of an exact volume, and of an estimate.
_SECONDS_PER_VALUE, _SECONDS_PER_RAY_VALUE = 1e-6, 2e-7
_SETUP_SECONDS_PER_VALUE = 4e-8


def can_set_up(problem: Problem, budget: Budget) -> bool:
    """Tell whether there is time to lay out all points for a search, which cannot be stopped."""
    seconds = _SETUP_SECONDS_PER_VALUE * problem.points.size
    return problem.d == 2 or seconds < budget.remaining + TICK


def exact_volume(problem: Problem, rows: Ints, budget: Budget) -> Estimate | None:
    """Return the volume, with an error of 0, or None if the budget ends first."""
    is_quick = len(rows) <= _FEW_POINTS or len(rows) ** min(problem.d / 2, 9) <= 2e4
    if is_quick or problem.d <= 3:
        return Estimate(problem.volume(rows), 0.0)
    # Neither the setting up nor the time until the next tick can be cut short.
    min_seconds = _SECONDS_PER_VALUE * len(rows) * problem.d + TICK * (problem.d >= MANY_OBJECTIVES)
    if budget.remaining < min_seconds and not problem.remembers(rows):
        return None
    value = problem.volume(rows, budget.stop)
    return None if math.isnan(value) else Estimate(value, 0.0)


def estimated_volume(problem: Problem, rows: Ints, budget: Budget) -> Estimate:
    """Return the best estimate that the budget allows. With no time left it is a rough one."""
    from hssp.hv.sampling.estimator import refine
    from hssp.hv.sampling.rays import WORK_PER_SECOND, Boxes

    rows = problem.solid(rows)
    max_rows = int(min((budget.remaining + TICK) / _SECONDS_PER_RAY_VALUE / problem.d, len(rows)))
    if len(rows) > 2 * max_rows:
        # Even the fewest rays take too long. A few of the rows cover less than all of them.
        value, error = estimated_volume(problem, rows[:: len(rows) // max_rows + 1], budget)
        low, high = max(value - error, 0.0), max(problem.enclosing_volume(), value + error)
        return Estimate((low + high) / 2, (high - low) / 2)
    boxes, work = Boxes.of(-problem.points[np.sort(rows)]), budget.remaining * WORK_PER_SECOND
    # The rays must not be those that chose the rows, which would flatter them.
    seed = int(np.random.default_rng([budget.seed, 1]).integers(2**63))
    *_, last = refine(boxes, _TOLERANCE, work, seed, budget.pool, budget.stop)
    return Estimate(*(part * 2.0**boxes.log_unit for part in last.estimate))


def measured_volume(
    problem: Problem, rows: Ints, exact_seconds: float, estimating_seconds: float, budget: Budget
) -> Estimate:
    """Return the exact volume if its seconds are enough, and otherwise an estimate."""
    with budget.child(exact_seconds) as part:
        if volume := exact_volume(problem, rows, part):
            return volume
    with budget.child(min(estimating_seconds, _MAX_ESTIMATING_SECONDS)) as part:
        return estimated_volume(problem, rows, part)


def seconds_to_measure(problem: Problem, rows: Ints, budget: Budget) -> float:
    """Time the exact volumes of more and more of the rows, and extrapolate to all of them."""
    rows = np.random.default_rng(0).permutation(rows)
    size, longest = min(_FEW_POINTS, len(rows)), min(budget.remaining / 100, 0.05)
    timings: list[tuple[int, float]] = []
    with budget.child(20 * longest, silent=True) as part:
        while True:
            # One clock runs on while the thread waits for a core, the other while it compiles.
            waited, computed = part.elapsed, time.thread_time()
            if math.isnan(problem.volume(rows[:size], part.stop)):
                return math.inf
            seconds = max(min(part.elapsed - waited, time.thread_time() - computed), 1e-6)
            timings.append((size, seconds))
            if size == len(rows):
                return seconds
            if seconds > longest and len(timings) > 2:
                break
            size = min(size * 5 // 4, len(rows))
    fewer, sooner = timings[-3]
    # The power of n falls as n grows, so the one seen here overstates the time.
    power = 0.85 * math.log(seconds / sooner) / math.log(size / fewer)
    return seconds * (len(rows) / size) ** min(max(power, 1.5), 30)
