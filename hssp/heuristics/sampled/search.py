"""The search on rays: rounds of swaps on fresh rays, over fewer and fewer candidates.

A subset fits the rays that chose it better than it fits the truth, and the cure is more rays.
Memory holds only so many entries, so each stage of a round keeps the quarter of the candidates
with the best swaps, and can then afford four times the rays. The rounds grow while time lasts.
"""

import math

import numpy as np

from hssp.heuristics.sampled.greedy import greedy_columns
from hssp.heuristics.sampled.model import affordable_rays, model_work_per_ray, sample_model
from hssp.heuristics.sampled.params import RayParams
from hssp.heuristics.sampled.shortlist import shortlist
from hssp.heuristics.sampled.swaps import swap_columns
from hssp.hv.sampling.estimator import estimate_of, on_common_rays
from hssp.hv.sampling.rays import WORK_PER_SECOND, Boxes, work_per_ray
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints
from hssp.runtime.stop_flag import Flag
from hssp.runtime.thread_pool import ThreadPool


class RaySearch:
    """`rows` are the best so far: k of them, or none yet. `rays` counts all that were drawn.

    `work_per_second` is the pace of the last round, on this machine and beside its other work.
    """

    def __init__(self, problem: Problem, seed: int, params: RayParams) -> None:
        self.rows, self.rounds, self.rays = problem.start, 0, 0
        self.rng, self.params = np.random.default_rng(seed), params
        self._problem, self._work, self._seconds = problem, params.first_work, 0.0
        self.work_per_second = WORK_PER_SECOND
        self._last_rays, self._work_done = 0, 0.0

    def run(self, budget: Budget) -> None:
        """Do rounds that fit the time left; without a limit, the default number."""
        while self.step(budget):
            pass

    def step(self, budget: Budget) -> bool:
        """Do one round, if one is due, and tell whether it was."""
        if budget.expired or not self._plan_round(budget.remaining):
            return False
        began, self._work_done = budget.elapsed, 0.0
        self._keep_better(self._narrowed(budget.pool, budget.stop), budget)
        self.rounds, self._seconds = self.rounds + 1, budget.elapsed - began
        if self._work_done >= self.params.first_work and not budget.expired:
            self.work_per_second = self._work_done / self._seconds
        return True

    def _plan_round(self, seconds: float) -> bool:
        params = self.params
        if not self.rounds:
            self._work = min(params.first_work, seconds * WORK_PER_SECOND / 10)
            return True
        if seconds == math.inf:
            is_coarse = self._last_rays < params.enough_rays_per_row * self._problem.k
            growth = params.growth * (self.rounds < params.default_rounds + 2 * is_coarse)
        else:
            growth = 0.85 * seconds / max(self._seconds, 1e-3)
            # The last round counts most, so an earlier one must leave it room to be larger.
            growth = min(params.growth, growth / 4) if growth > 6 else growth
        if growth < 0.5:
            return False
        self._work = min(self._work * growth, params.max_work)
        return True

    def _max_rays(self) -> int:
        growth = max(self._work / self.params.first_work, 1)
        return int(self.params.first_rays_per_row * self._problem.k * growth)

    def _narrowed(self, pool: ThreadPool, stop: Flag) -> Ints:
        """Return the subset of one round, or that of its last whole stage if it is stopped."""
        problem, k, rows = self._problem, self._problem.k, self.rows
        candidates = shortlist(problem, problem.with_kept(rows), self._work, self.rng)
        places, params = k - len(problem.kept), self.params.model
        while True:
            size = len(candidates)
            rays = min(affordable_rays(size, k, problem.d, self._work, params), self._max_rays())
            start, fixed = map(candidates.searchsorted, (problem.free(rows), problem.kept))
            reference = (
                candidates.searchsorted(rows)
                if len(rows)
                else self.rng.choice(size, k, replace=False)
            )
            boxes = Boxes.of(-problem.points[candidates])
            model = sample_model(boxes, reference, fixed, rays, self.rng, pool, stop, params)
            if model is not None and not len(rows):
                start = greedy_columns(model, places, fixed, stop)
            if model is None or len(start) < places:
                return rows
            columns, profits = swap_columns(model, start, pool, stop)
            rows, self._last_rays = problem.filled(candidates[columns]), len(model.floors)
            self.rays += self._last_rays
            self._work_done += self._last_rays * model_work_per_ray(size, k, problem.d, params)
            del model
            if size <= 4 * k + 16 or rays == self._max_rays():
                return rows
            best = candidates[np.argsort(-profits, kind="stable")[: max(size // 4, 2 * k + 8)]]
            candidates = np.union1d(best, np.append(rows, self.rows))

    def _keep_better(self, rows: Ints, budget: Budget) -> None:
        """Judge the round's rows against the best, on rays that chose neither, and report."""
        problem, pool = self._problem, budget.pool
        if not len(self.rows):
            self.rows = rows
        if budget.expired or not len(rows):
            return
        rivals = [self.rows] if set(rows) == set(self.rows) else [self.rows, rows]
        work = min(self._work / 2, self._max_rays() * work_per_ray(2 * problem.k, problem.d))
        seed = int(self.rng.integers(2**63))
        draws = on_common_rays(problem.points, problem.ref, rivals, work, seed, pool, budget.stop)
        if not budget.stop[0]:
            winner = int(draws.mean(axis=1).argmax())
            self.rows = rivals[winner]
            value, error = estimate_of(draws[winner], problem.d)
            budget.report(self.rows, value, error=error, source="sampled")
