"""Gains on a sample of rays, for where exact ones take too long.

A ray is worth the largest cone of a chosen point. The matrix of cones is dense, unlike that of
`sampled.model`, since under limits a point that is far from the best on a ray may still be needed.
"""

import numpy as np

from hssp.heuristics.candidates import TAKEN
from hssp.hv.sampling.rays import (
    WORK_PER_SECOND,
    Block,
    Boxes,
    Mixture,
    Reals,
    add_density,
    draw_block,
    find_cones,
)
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag

# The matrix takes up to 200 MB, and about this share of the time to make.
_MAX_CONES, _TIME_SHARE = 5e7, 0.02
_MIN_RAYS, _MAX_RAYS = 64, 30_000


class RayGains:
    """The gains are in a unit of the sample's own."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        n, solid = problem.n, problem.solid(np.arange(problem.n))
        cones = min(_TIME_SHARE * budget.remaining * WORK_PER_SECOND / (problem.d + 10), _MAX_CONES)
        rays = int(np.clip(cones / n, _MIN_RAYS, _MAX_RAYS))
        mixture = Mixture.of(Boxes.of(-problem.points[solid]), rays)
        shifts = mixture.new_shifts(np.random.default_rng(budget.seed))
        self._cones = np.zeros((mixture.rays, n), np.float32)
        _find_cones(mixture, shifts, Block.of(mixture), solid, self._cones, budget.stop)
        self.rows, self.gains, self.work = np.arange(n), self._cones.sum(axis=0, dtype=float), 0.0
        self._levels, self._chosen = np.zeros(mixture.rays, np.float32), dict[int, int]()

    def put(self, slot: int, column: int) -> float:
        self._chosen[slot] = column
        rays = np.flatnonzero(self._cones[:, column] > self._levels)
        gain = self._move_levels(rays, self._cones[rays, column])
        self.gains[column] = TAKEN
        return gain

    def lift(self, slot: int, column: int) -> float:
        del self._chosen[slot]
        rays = np.flatnonzero(self._cones[:, column] >= self._levels)
        others = self._cones[rays[:, None], np.array([*self._chosen.values()], np.int64)]
        self.gains[column] = loss = -self._move_levels(rays, others.max(axis=1, initial=0))
        return loss

    def _move_levels(self, rays: Ints, new: Reals) -> float:
        """Set the worth of these rays, and return by how much their sum has risen."""
        old, self._levels[rays] = self._levels[rays], new
        _shift_gains(self._cones, rays, old, new, self.gains)
        self.work += len(rays) * len(self.gains) + 10 * len(self._levels)
        return float(new.sum(dtype=float) - old.sum(dtype=float))


@kernel(allocates=False)
def _shift_gains(cones: Reals, rays: Ints, old: Reals, new: Reals, gains: Reals) -> None:
    for i in range(len(rays)):
        of_ray, before, after = cones[rays[i]], old[i], new[i]
        for column in range(len(gains)):
            gains[column] += min(of_ray[column], before) - min(of_ray[column], after)


@kernel(allocates=False)
def _find_cones(
    mixture: Mixture, shifts: Ints, block: Block, columns: Ints, cones: Reals, stop: Flag
) -> None:
    for first in range(0, mixture.rays, len(block.cones)):
        width = min(len(block.cones), mixture.rays - first)
        draw_block(mixture, shifts, first, block)
        for box in range(len(columns)):
            if stopped(stop):
                return
            find_cones(mixture, box, block)
            add_density(mixture, box, block)
            for ray in range(width):
                cones[first + ray, columns[box]] = block.cones[ray]
        for ray in range(width):
            share = 1.0 / block.densities[ray]
            for column in range(cones.shape[1]):
                cones[first + ray, column] *= share
