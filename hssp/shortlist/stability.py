"""The nearby reference points, and which rows of a pick are still chosen under each."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.problem.problem import Problem
from hssp.result import Status, relative_gap
from hssp.runtime.dtypes import Bools, Floats
from hssp.shortlist.pick import PickTask, volume_of
from hssp.tolerances import OPTIMAL_GAP

#: How many nearby reference points there are, and the share by which they move at most.
NEARBY_POINTS, MAX_SHIFT = 20, 0.1
# A search in less time than this would hardly get past its start.
_MIN_SECONDS = 0.1


class Trial(NamedTuple):
    """The outcome under one nearby reference point.

    `loss` is the share by which the whole pick falls short of the best subset that was found.
    """

    is_chosen: Bools
    loss: float
    is_proved: bool


def nearby_shifts(d: int) -> Floats:
    """Return a row of shares for each nearby point. Each second row is the opposite of the last.

    Every column holds each of ±1%, ±2%, ..., ±10% once, in an order that never changes.
    """
    pairs, rng = NEARBY_POINTS // 2, np.random.RandomState(0)  # NumPy keeps this stream as it is.
    sizes = MAX_SHIFT * np.arange(1, pairs + 1) / pairs
    half = np.transpose([rng.permutation(sizes) * rng.choice([-1, 1], pairs) for _ in range(d)])
    return np.stack([half, -half], axis=1).reshape(NEARBY_POINTS, d)


def trials(task: PickTask[Any], front: Problem, budget: Budget) -> list[Trial]:
    """Search under each nearby reference point in turn, for as long as time lasts."""
    ref = task.checked.measured.ref
    distances = np.ldexp(-front.points.min(axis=0, initial=0.0), front.exponents)
    done: list[Trial] = []
    for shift in nearby_shifts(len(ref)):
        if budget.expired:
            break
        seconds = max(budget.remaining / (NEARBY_POINTS - len(done)), _MIN_SECONDS)
        with budget.child(seconds, silent=True) as part:
            part.grace = min(part.grace, seconds / 2)
            done.append(_trial(task, _seen_from(task.checked, ref + shift * distances), part))
    return done


def _seen_from(checked: CheckedInput, ref: Floats) -> CheckedInput:
    measured, kept = checked.measured._replace(ref=ref), checked.kept
    idle = kept[(measured.points[kept] >= ref).any(axis=1)]
    return replace(checked, measured=measured, idle=idle).subject_to(checked.constraints)


def _trial(task: PickTask[Any], checked: CheckedInput, budget: Budget) -> Trial:
    rows, points = task.pick.rows, checked.measured.points
    own = volume_of(checked, rows, budget.remaining / 8, budget)
    best = task.best_from_pick(checked, budget)
    loss = relative_gap(own.value, max(own.value, best.hypervolume))
    # A row is not displaced by its own copy, nor the pick by a subset that only ties with it.
    chosen = set(map(tuple, points[best.indices].tolist()))
    is_chosen = np.array([point in chosen for point in map(tuple, points[rows].tolist())], bool)
    is_tied = not own.error and not best.hypervolume_error and loss <= OPTIMAL_GAP
    is_chosen |= is_tied
    return Trial(is_chosen, 0.0 if is_chosen.all() else loss, best.status == Status.OPTIMAL)
