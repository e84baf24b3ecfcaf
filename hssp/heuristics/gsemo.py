"""GSEMO (Friedrich and Neumann, 2014): evolve subsets for more volume and fewer points.

It starts from a uniformly random subset. Each iteration copies a random member of the population
and flips each point with probability 1/n. The child joins unless a member weakly dominates it,
and drives out those that it dominates. A subset of more than k points counts as of volume -1.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hssp.errors import TooLargeError
from hssp.geometry.cover import Cover, added_volume, new_cover, occupy, vacate
from hssp.heuristics.rounds import affordable_bound, run_in_rounds
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Floats, Ints, new_record
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.random_numbers import RandomState, below, new_random_state, uniform
from hssp.runtime.stop_flag import Flag


@dataclass(frozen=True)
class GsemoParams:
    """The limits of "gsemo"."""

    #: The largest k, since the population takes memory for k^2 rows.
    max_chosen: int = 5000
    #: The most iterations between two reports of progress.
    max_round: int = 100_000


_DEFAULT = GsemoParams()


class _Population(NamedTuple):
    """At most one member for each size up to k: its rows, and its volume or -1.

    `sizes` lists the sizes that have a member, ascending, in ``sizes[: members.count]``.
    `flips` is room for the points that one mutation flips.
    """

    rows: Ints
    values: Floats
    sizes: Ints
    flips: Ints
    members: Any


def gsemo(
    problem: Problem, budget: Budget, iterations: int | None = None, params: GsemoParams = _DEFAULT
) -> Selection:
    """Return the best member of the population.

    `iterations` and the time limit end it as they end ``local-search``. With neither, it runs about
    e n^2 (ln n + k) iterations or a few seconds' work, whichever is less. On thousands of points
    that is far too little: the best member then has fewer than k points, and ``stats`` counts the
    rows added to it. k may be at most 5,000. From n + 4k iterations on, it takes the bound of a
    greedy run.
    """
    n, k = problem.n, problem.k
    if k > params.max_chosen:
        raise TooLargeError(
            f"gsemo keeps a subset of each size, so k may be at most {params.max_chosen:,}, "
            f"not {k:,}; use the method 'local-search'"
        )
    bound = affordable_bound(problem, iterations, budget)
    evolution = _Evolution(problem, budget.stop, budget.seed)

    def advance(count: int) -> bool:
        evolution.advance(count)
        rows, value = evolution.fittest()
        if len(rows) == k:
            budget.report(rows, value, bound)
        return value > 0 and bound <= budget.cutoff(value)

    # The order of the expected time to 1 - 1/e of the optimum, and enough for tiny inputs.
    default = 1000 + math.ceil(math.e * n * n * (math.log(n) + k))
    done = run_in_rounds(advance, evolution.cover, iterations, default, params.max_round, budget)
    stats = {"iterations": done, "population": int(evolution.population.members.count)}
    return Selection(evolution.fittest()[0], bound, stats)


class _Evolution:
    def __init__(self, problem: Problem, stop: Flag, seed: int) -> None:
        n, k = problem.n, problem.k
        self._problem, self._stop = problem, stop
        self._sides = np.ascontiguousarray(-problem.points.T)
        self._rng, self._random_state = np.random.default_rng(seed), new_random_state(seed)
        self._first_size = int(self._rng.binomial(n, 0.5))
        self.cover = new_cover(k, problem.d)
        self.population = _Population(
            np.empty((k + 1, k), np.int64),
            np.full(k + 1, -1.0),
            np.zeros(k + 1, np.int64),
            np.empty(n, np.int64),
            new_record(count=0),
        )

    def fittest(self) -> tuple[Ints, float]:
        """Return the member of most volume, which is the largest; no rows while there is none."""
        rows, values, sizes, _, members = self.population
        size = sizes[max(members.count - 1, 0)]
        return rows[size, :size].copy(), float(values[size])

    def advance(self, iterations: int) -> None:
        problem, (rows, values, sizes, flips, members) = self._problem, self.population
        if not members.count:
            # Until a subset is small enough only its size counts, so its points are drawn then.
            self._first_size, used = _shrink(
                self._first_size, problem.k, flips, iterations, self._random_state
            )
            size, iterations = self._first_size, iterations - used
            if size > problem.k:
                return
            rows[size, :size] = self._rng.choice(problem.n, size, replace=False)
            value = problem.volume(rows[size, :size], self._stop)
            if math.isnan(value):
                return
            values[size], sizes[0], members.count = value, size, 1
        _evolve(
            self.population, self.cover, self._sides, iterations, self._random_state, self._stop
        )


@kernel(allocates=False)
def _draw_flips(flips: Ints, rng: RandomState) -> int:
    """List each of the n points with probability 1/n, by the gaps between them, and count them."""
    n, count, point = len(flips), 0, -1
    while True:
        point += 1 + int(math.log(uniform(rng)) / math.log1p(-1 / n))
        if point >= n:
            return count
        flips[count] = point
        count += 1


@kernel(allocates=False)
def _shrink(size: int, k: int, flips: Ints, iterations: int, rng: RandomState) -> tuple[int, int]:
    """Evolve a subset of more than k points. Return its size and the iterations used."""
    used = 0
    while size > k and used < iterations:
        child = size
        for i in range(_draw_flips(flips, rng)):
            child += -1 if flips[i] < size else 1
        size, used = min(size, child), used + 1
    return size, used


@kernel
def _evolve(
    population: _Population,
    cover: Cover,
    sides: Floats,
    iterations: int,
    rng: RandomState,
    stop: Flag,
) -> None:
    rows, values, sizes, flips, members = population
    k = rows.shape[1]
    child = np.empty(k, np.int64)
    for _ in range(iterations):
        size = sizes[below(rng, members.count)]
        count = _draw_flips(flips, rng)
        leavers = _put_members_first(flips, count, rows[size], size)
        if count == 0 or size + count - 2 * leavers > k:
            continue
        value = values[size]
        cover.counts.work += 4 * len(sides) * size
        for slot in range(cover.counts.slots):
            vacate(cover, slot)
        for slot in range(size):
            child[slot] = rows[size, slot]
            occupy(cover, slot, sides, child[slot])
        for point in flips[:leavers]:
            slot = 0
            while child[slot] != point:
                slot += 1
            size -= 1
            child[slot] = child[size]
            occupy(cover, slot, sides, child[slot])
            vacate(cover, size)
            value = max(value - added_volume(cover, sides, point, stop), 0.0)
        for point in flips[leavers:count]:
            value += added_volume(cover, sides, point, stop)
            child[size] = point
            occupy(cover, size, sides, point)
            size += 1
        if stopped(stop):
            return
        _offer(population, child, size, value if size else 0.0)


@kernel(allocates=False)
def _put_members_first(flips: Ints, count: int, members: Ints, size: int) -> int:
    found = 0
    for i in range(count):
        point, is_member = flips[i], False
        for slot in range(size):
            is_member |= members[slot] == point
        if is_member:
            flips[i], flips[found] = flips[found], point
            found += 1
    return found


@kernel(allocates=False)
def _offer(population: _Population, child: Ints, size: int, value: float) -> None:
    rows, values, sizes, _, members = population
    for i in range(members.count):
        if sizes[i] <= size and values[sizes[i]] >= value:
            return
    for slot in range(size):
        rows[size, slot] = child[slot]
    values[size], members.count = value, 0
    for other in range(len(values)):
        if other > size and values[other] <= value:
            values[other] = -1.0
        if values[other] >= 0:
            sizes[members.count] = other
            members.count += 1
