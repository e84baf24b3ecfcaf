"""Finishing many selections from one run at once, in a time that hardly grows with their number."""

import math
from collections import deque

import numpy as np

from hssp.heuristics.bounds import largest_sums
from hssp.heuristics.sampled import EVENLY_SPREAD
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.measurement import measured_volume
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Ints
from hssp.solver.postsolve import with_volume
from hssp.tolerances import VOLUME_ROUNDING

# However many subsets wait to be measured, each may take this share of the time left.
_MIN_SHARE = 1 / 16


def finished_together(
    problem: Problem, selections: dict[int, Selection], budget: Budget
) -> dict[int, Selection]:
    """Finish the selections for some ascending sizes. Those without a volume must be nested."""
    selections, largest = dict(selections), max(selections)
    short = [k for k, one in selections.items() if len(one.rows) < k]
    unmeasured = [k for k, one in selections.items() if len(one.rows) == k and not one.volume]
    if short:
        first = problem.with_k(short[0]).with_kept(selections[short[0]].rows)
        order, completed = _extended(problem.with_k(short[-1]), first, budget)
        for k in short:
            stats = selections[k].stats | {"completed": min(k, completed) - len(first)}
            method = "sampled" if 2 * completed >= k else EVENLY_SPREAD
            selections[k] = Selection(order[:k], selections[k].bound, stats, method=method)
    volumes: dict[int, Estimate] = {}
    for ks, share in ((short, 0.5 if unmeasured else 1.0), (unmeasured, 1.0)):
        with budget.child(share * budget.remaining) as part:
            found = _volumes(problem, [selections[k].rows for k in ks], part) if ks else []
        volumes |= dict(zip(ks, found, strict=True))
    loose = np.minimum(largest_sums(problem.boxes(), largest), problem.enclosing_volume()).tolist()
    return {
        k: with_volume(one, one.volume or volumes[k], loose[k]) for k, one in selections.items()
    }


def _extended(problem: Problem, rows: Ints, budget: Budget) -> tuple[Ints, int]:
    """Return k rows that begin with these, and how many are there before random ones follow."""
    from hssp.heuristics.sampled.completion import completed_for_each_size

    with budget.child(budget.remaining / 2) as part:
        rows = completed_for_each_size(problem, rows, part)
    others = problem.filled(rows)[len(rows) :]
    return np.append(rows, np.random.default_rng(budget.seed).permutation(others)), len(rows)


def _volumes(problem: Problem, subsets: list[Ints], budget: Budget) -> list[Estimate]:
    """Measure growing nested subsets while time lasts. The others lie between their neighbours."""
    count, known = len(subsets), {}
    places, ranges = [count - 1, 0][:count], deque([(0, count - 1)])
    while ranges:
        low, high = ranges.popleft()
        if high - low > 1:
            places.append(middle := (low + high) // 2)
            ranges += (low, middle), (middle, high)
    lows, highs = np.zeros(count), np.full(count, math.inf)
    for done, place in enumerate(places):
        if done >= 2 and budget.expired:
            break
        seconds = budget.remaining * max(1 / (count - done), _MIN_SHARE)
        value, error = known[place] = measured_volume(
            problem, subsets[place], 0.7 * seconds, 0.3 * seconds, budget
        )
        lows[place], highs[place] = value - error, value + error
    lows, highs = np.maximum.accumulate(lows), np.minimum.accumulate(highs[::-1])[::-1]
    errors = np.abs(highs - lows) / 2 + VOLUME_ROUNDING * highs
    between = map(Estimate, ((lows + highs) / 2).tolist(), errors.tolist())
    return [known.get(place, estimate) for place, estimate in enumerate(between)]
