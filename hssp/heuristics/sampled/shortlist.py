"""Which points get a column when a model cannot afford one for each."""

import math

import numpy as np

from hssp.heuristics.sampled.model import affordable_rays
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints

_MIN_RAYS = 4096


def shortlist(problem: Problem, rows: Ints, work: float, rng: np.random.Generator) -> Ints:
    """Return these rows, those of the largest boxes and random others, ascending.

    They are so few that this much work gives each a few rays, and yet leave a choice.
    """
    n, d, k = problem.n, problem.d, problem.k
    size = int(math.sqrt(work / (2 * (d + 10))))
    while size > 4 * k and affordable_rays(min(size, n), k, d, work) < _MIN_RAYS:
        size = size * 3 // 4
    size = max(size, 2 * k)
    if n <= size + k:
        return np.arange(n)
    largest = np.argpartition(problem.boxes(), n - size // 4 - 1)[n - size // 4 - 1 :]
    others = rng.choice(n, size - size // 4, replace=False)
    return np.unique(np.concatenate([rows, largest, others]))
