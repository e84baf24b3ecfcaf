"""From a method's selection back to the caller's rows, units and status.

A selection is *finished* once its `volume` is that of its rows, as `Problem.filled` makes them up
to k, and its `bound` is a finite number.
"""

import math
from functools import partial
from typing import Any

import numpy as np

from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.measurement import (
    MANY_OBJECTIVES,
    estimated_volume,
    exact_volume,
    measured_volume,
)
from hssp.problem.problem import NO_ROWS, Problem
from hssp.problem.selection import PROVED, Selection
from hssp.result import Result, Status, relative_gap
from hssp.runtime.deadline import ESTIMATING, MEASURING, STARTING
from hssp.runtime.dtypes import Ints
from hssp.solver.padding import Filling, Padding
from hssp.tolerances import OPTIMAL_GAP, VOLUME_ROUNDING, just_below


class AbandonedError(Exception):
    """It ends the worker thread of a task for which nobody waits any more."""


def finished(problem: Problem, selection: Selection, budget: Budget) -> Selection:
    """Complete the rows of a stopped method, measure them, and make sure of the bound."""
    if budget.abandoned:
        raise AbandonedError
    if budget.expired and len(selection.rows) < min(problem.k, problem.n) and not problem.limits:
        from hssp.heuristics.sampled.completion import completed_selection

        selection = completed_selection(problem, selection, budget)
    rows = problem.filled(selection.rows)
    volume = _volume(problem, rows, selection.volume, budget)
    # A few greedy steps in many objectives can bound worse than the box around all points.
    is_weak = volume.error or (budget.expired and selection.bound is not PROVED)
    loose = problem.loose_bound() if is_weak or selection.bound == math.inf else math.inf
    selection = with_volume(selection, volume, loose)
    budget.report(rows, volume.value, selection.upper, error=volume.error, source=selection.method)
    return selection


def _volume(problem: Problem, rows: Ints, known: Estimate | None, budget: Budget) -> Estimate:
    """Measure the rows. If time runs out, take the method's word for it, or else estimate."""
    if known is not None and known.error:
        return known
    with budget.grace_period(MEASURING) as grace:
        if volume := exact_volume(problem, rows, grace) or known:
            return volume
    if (best := budget.exact).rows is not None and set(best.rows) == set(rows):
        return Estimate(best.value, 0.0)
    with budget.grace_period(ESTIMATING) as grace:
        return estimated_volume(problem, rows, grace)


def with_volume(selection: Selection, volume: Estimate, other_bound: float) -> Selection:
    """Finish a selection. An estimate can neither serve as a bound nor refute one."""
    rows, bound, stats, _, likely_bound, _, method = selection
    if bound is PROVED:
        bound, likely_bound = (math.inf, volume.value) if volume.error else (volume.value, math.inf)
    bound = min(float(bound), other_bound)
    if not volume.error:
        if not bound >= volume.value * (1 - OPTIMAL_GAP):
            raise RuntimeError(f"a fault in hssp: the bound {bound} is below the volume {volume}")
        bound = max(bound, volume.value)
    return Selection(rows, bound, stats, volume, likely_bound, None, method)


def measured_start(problem: Problem, budget: Budget) -> Selection | None:
    """Measure the problem's start, if it has one, and report it."""
    if not len(problem.start):
        return None
    with budget.grace_period(STARTING) as grace:
        seconds = max(grace.remaining / 4, min(grace.remaining, 0.1))
        volume = measured_volume(problem, problem.start, seconds, seconds / 2, grace)
    budget.report(problem.start, volume.value, error=volume.error, source=problem.start_source)
    return Selection(problem.start, math.inf, {}, volume, method=problem.start_source)


def no_worse_than(start: Selection, selection: Selection) -> Selection:
    """Put the measured start in place of the rows of a finished selection that may be worse."""
    old, new = start.measured, selection.measured
    is_proved = not new.error and relative_gap(new.value, selection.upper) <= OPTIMAL_GAP
    if is_proved and (old.error or old.value <= new.value):
        return selection
    if set(start.rows) == set(selection.rows):
        return selection._replace(method=start.method)
    if new.value - new.error > old.value + old.error:
        return selection
    stats = {name: count for name, count in selection.stats.items() if name != "completed"}
    method = selection.method if is_proved else start.method
    return with_volume(start._replace(stats=stats, method=method), old, selection.upper)


def result_of(
    padding: Padding,
    k: int,
    selection: Selection,
    budget: Budget,
    *,
    filling: Filling | None = None,
    has_ended: bool = False,
    defers: bool = False,
) -> Result:
    """Build the result of a finished selection of k points.

    `has_ended` says that its method ran to its end, whatever became of the budget later. `defers`
    leaves the rows, which take O(k) time and memory, until they are asked for.
    """
    problem, (value, error) = padding.problem, selection.measured
    problem.check_range(value)
    bound = selection.upper * (1 + VOLUME_ROUNDING)
    value = min(value, just_below(bound)) if error else value
    gap = relative_gap(value, bound)
    fields: dict[str, Any] = {
        "hypervolume": problem.in_caller_units(value),
        "hypervolume_error": problem.in_caller_units(error),
        "upper_bound": problem.in_caller_units(bound),
        "gap": gap,
        "likely_gap": min(gap, relative_gap(value, max(value, selection.likely_bound))),
        "status": status_of(gap, budget, has_ended),
        "method": selection.method,
        "runtime": budget.elapsed,
    }
    rest = partial(padding.fields, k, selection, filling)
    return Result._deferred(rest, **fields) if defers else Result(**rest(), **fields)


def status_of(gap: float, budget: Budget, has_ended: bool = False) -> Status:
    if gap <= OPTIMAL_GAP:
        return Status.OPTIMAL
    if budget.interrupted and not has_ended:
        return Status.INTERRUPTED
    is_cut_short = not has_ended and gap > budget.gap and budget.expired
    return Status.TIME_LIMIT if is_cut_short else Status.FEASIBLE


def on_rays() -> None:
    """Complete and measure a subset of a small front, to load the kernels that Ctrl-C will need."""
    from hssp.heuristics.sampled.completion import completed

    points, budget = -1 - np.eye(MANY_OBJECTIVES), Budget(0)
    problem = Problem(points, 2, np.arange(len(points)), np.zeros(len(points), np.int64))
    estimated_volume(problem, completed(problem, NO_ROWS, budget), budget)
