"""Discarding in batches, for fronts that are too large to discard their points one by one.

Each round measures the contributions and drops the least. Two neighbours can lose far more together
than each does alone, so the more rounds the time allows, the nearer this comes to gHSSD.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from hssp.hv.measure import exclusive_volumes
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER


@dataclass(frozen=True)
class BatchParams:
    """`scripts/benchmarks questions.discard_many` measures these."""

    #: Past this share of the points, a single round gains little over evenly spread rows.
    max_share: float = 0.6
    #: More rounds than this gain next to nothing.
    max_rounds: int = 16
    #: The points whose contributions are measured together.
    slab_size: int = 30_000


def remaining_after_batches(problem: Problem, budget: Budget, params: BatchParams) -> Ints:
    """Return k points of a front in two or three objectives. One round runs whatever the time."""
    rows = np.argsort(problem.points[:, -1], kind="stable")
    is_kept = np.zeros(problem.n, bool)
    is_kept[problem.kept] = True
    for rounds_left in range(params.max_rounds, 0, -1):
        began = budget.elapsed
        losses = _within_slabs(problem, rows, params.slab_size, budget)
        losses[is_kept[rows]] = math.inf
        affordable = 0 if budget.expired else budget.remaining / max(budget.elapsed - began, 1e-6)
        count = math.ceil((len(rows) - problem.k) / int(min(rounds_left, 1 + affordable)))
        rows = np.delete(rows, np.argpartition(losses, count - 1)[:count])
        if len(rows) == problem.k:
            break
    return rows


def _within_slabs(problem: Problem, rows: Ints, slab_size: int, budget: Budget) -> Floats:
    """Return each row's contribution to a run of consecutive rows.

    That overstates it only near the ends of the run. A slab fits in the processor's cache, which
    makes this several times as fast as one sweep over all rows.
    """
    slabs = np.array_split(problem.points.take(rows, axis=0), math.ceil(len(rows) / slab_size))
    jobs = [partial(exclusive_volumes, slab, problem.ref, NEVER) for slab in slabs]
    return np.concatenate(budget.pool.run(jobs))
