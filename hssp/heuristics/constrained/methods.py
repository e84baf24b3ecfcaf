"""The methods "greedy" and "local-search" under limits, and the start of the exact ones."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hssp.heuristics.constrained.gains import ExactGains
from hssp.heuristics.constrained.search import ConstrainedSearch
from hssp.problem.budget import Budget
from hssp.problem.limits_lp import LimitsLP
from hssp.problem.measurement import MANY_OBJECTIVES, measured_volume, seconds_to_measure
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.deadline import COMPLETING
from hssp.runtime.dtypes import Floats
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import MAX_DRIFT

# From four objectives and so many gains of all greedy steps on, a time limit may cut those short.
_MANY_GAINS = 10**6
# The exact greedy steps and swaps take about as long as so many volumes, and more for large n.
_VOLUMES_FOR_A_SEARCH, _POINTS_PER_VOLUME = 20, 20
# With no time limit, the annealing does so many moves for each slot, or at most this much work.
_DEFAULT_SWEEPS, _DEFAULT_WORK = 500, 3e9
_WORK_BETWEEN_REPORTS = 2e7


class Begun(NamedTuple):
    """A search after its greedy steps and its descent, on exact gains or on rays."""

    search: ConstrainedSearch
    is_exact: bool


def begin(problem: Problem, budget: Budget, grace: Budget) -> Begun:
    """Take greedy steps and swap. The first run may use the `grace`, and the search stops by it."""
    is_hard = problem.d >= MANY_OBJECTIVES or problem.n * problem.k >= _MANY_GAINS
    if problem.d > 3 and is_hard and budget.is_limited:
        from hssp.heuristics.constrained.ray_gains import RayGains

        search = ConstrainedSearch(problem, RayGains(problem, grace), grace.stop, budget.seed)
        _first_steps(search, problem, budget)
        volumes = _VOLUMES_FOR_A_SEARCH + problem.n / _POINTS_PER_VOLUME
        seconds = seconds_to_measure(problem, search.rows, budget) if not budget.expired else 1.0
        if volumes * seconds > budget.remaining:
            return Begun(search, False)
        problem = replace(problem, start=search.rows)
    search = ConstrainedSearch(problem, ExactGains(problem, grace.stop), grace.stop, budget.seed)
    _first_steps(search, problem, budget)
    return Begun(search, True)


def _first_steps(search: ConstrainedSearch, problem: Problem, budget: Budget) -> None:
    search.move_to(problem.start)
    search.greedy(lambda: budget.expired)
    search.descend(lambda: budget.expired)


def first_bound(problem: Problem, begun: Begun, stop: Flag) -> float:
    """Bound by the best allowed boxes, and by the best allowed gains over the search's subset."""
    search = begun.search
    bound = min(problem.loose_bound(), _largest_sum(problem, problem.boxes(), stop))
    if begun.is_exact and not stop[0]:
        gains = search.gains_at_best() + MAX_DRIFT * problem.boxes()
        above = problem.volume(search.rows, stop) + _largest_sum(problem, gains, stop)
        bound = bound if stop[0] else min(bound, above)
    return bound


def _largest_sum(problem: Problem, values: Floats, stop: Flag) -> float:
    assert problem.limits is not None
    is_kept = np.isin(np.arange(problem.n), problem.kept)
    return LimitsLP(problem.limits, problem.k).solve(values, is_kept, ~is_kept, stop).bound


def report(problem: Problem, begun: Begun, budget: Budget, source: str | None = None) -> float:
    """Tell of the search's subset, and return about its volume."""
    search = begun.search
    value, error = search.value, 0.0
    if not begun.is_exact:
        seconds = min(budget.remaining / 50, 0.1)
        value, error = measured_volume(problem, search.rows, seconds, seconds, budget)
    budget.report(search.rows, value, error=error, source=source)
    return value


def greedy(problem: Problem, budget: Budget, **_defaults: str) -> Selection:
    """Return the best of three greedy runs that break no limit, improved by single swaps."""
    return local_search(problem, budget, iterations=0)


def local_search(
    problem: Problem, budget: Budget, iterations: int | None = None, **_defaults: object
) -> Selection:
    """Anneal from the greedy subset: for so many moves, until the time limit, or for a while."""
    with budget.grace_period(COMPLETING) as grace:
        begun = begin(problem, budget, grace)
        search, bound = begun.search, first_bound(problem, begun, budget.stop)
        budget.report(bound=bound)
        first, reported, value = search.moves, search.value, report(problem, begun, budget)
        moves, work = math.inf if iterations is None else iterations, math.inf
        if iterations is None and not budget.is_limited:
            moves, work = _DEFAULT_SWEEPS * problem.k, search.work + _DEFAULT_WORK
        while (left := first + moves - search.moves) > 0 and search.work < work:
            if budget.expired or (begun.is_exact and bound <= budget.cutoff(value)):
                break
            search.anneal(_WORK_BETWEEN_REPORTS, left)
            if search.value > reported and begun.is_exact:
                reported = value = report(problem, begun, budget)
    return Selection(search.rows, bound, {"iterations": search.moves - first})
