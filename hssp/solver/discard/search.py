"""The search for the least loss: the special cases first, then ever more general methods."""

import math
from contextlib import closing, suppress
from typing import Any

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.special_cases import complement
from hssp.hv import measure
from hssp.hv.frame import framed
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import OPTIMAL_GAP, ROUNDING, Budget
from hssp.problem.measurement import exact_volume
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER
from hssp.runtime.thread_pool import ThreadPool
from hssp.solver.catalog import METHODS
from hssp.solver.catalog.general import AUTO
from hssp.solver.conclusion import ESTIMATING, MEASURING, completed_selection
from hssp.solver.dispatch import select
from hssp.solver.request import Request

_MAX_GROUPED, _MAX_SEARCHED = 16, 200
# About in nanoseconds: the first turn of the depth-first search, and a pass in the plane.
_FIRST_WORK, _MAX_WORK_PER_PASS = 1e9, 1e9
# Losses that differ by rounding alone count as equal, or a lattice would be searched through.
_TIES = 1e-14
# Past this rows times discards, a loss of at least this share is a difference of two volumes.
_MAX_SUMMED, _LARGE_LOSS = 1e9, 1e-3
# The methods of `solve` cannot close a gap that is narrower than this share of the volume.
_RESOLUTION = 1e-9
# A gap of less than this is left by rounding, and not worth an exponential search.
_NARROW_GAP = 1e-6


class LossSearch:
    """The best `rows` so far among `front`, their `loss`, and a `bound` below the least loss.

    `front` has the caller's rows of the problem's points, and then those that rounding merged.
    Losses are measured on the caller's own coordinates.
    """

    def __init__(self, request: Request, problem: Problem, front: Ints) -> None:
        self._request, self._problem, self._m = request, problem, len(front) - problem.k
        self._frame = framed(request.checked.points[front], request.checked.ref)
        self._unit = int(problem.exponents.sum()) - self._frame.exponent
        self._contributions = np.zeros(len(front))
        self._contributions[problem.kept] = math.inf
        self.rows, self.loss, self.bound = front[:0], Estimate(math.inf, 0.0), 0.0
        self.method, self.stats = request.method.name, dict[str, Any]()

    def run(self, budget: Budget) -> None:
        is_auto = self._request.method is AUTO
        if self._problem.has_choice(self._problem.k) and is_auto and self._by_special_case(budget):
            return
        is_measured = self._measure_contributions(budget)
        if self._problem.k == len(self._problem.kept):
            self._offer(np.arange(0), "enumerate", budget)
            self.bound = self.bound if self.loss.error else self.loss.value
            return
        if is_auto and is_measured:
            self._search(_FIRST_WORK, budget.remaining / 4, budget)
            if not self._is_within(OPTIMAL_GAP) and not len(self._problem.kept):
                self._by_decremental_greedy(budget)
        if not self._is_within(budget.gap) and self._is_resolvable():
            self._by_selecting(budget)
        if is_auto and is_measured and not self._is_within(max(budget.gap, _NARROW_GAP)):
            self._search(math.inf, budget.remaining, budget)

    def in_caller_units(self) -> tuple[float, float, float]:
        """Return the loss, its error and the bound. An estimate is raised to the certain bound."""
        bound = (self.bound if self.loss.error else min(self.bound, self.loss.value)) * (
            1 - ROUNDING
        )
        values = np.array([max(self.loss.value, bound), self.loss.error, bound])
        loss, error, bound = self._frame.restored(values).tolist()
        return loss, error, bound

    def _is_within(self, gap: float) -> bool:
        return not self.loss.error and self.bound >= self.loss.value * (1 - gap) < math.inf

    def _is_resolvable(self) -> bool:
        largest_box = math.ldexp(1.0, self._unit)
        return bool(self.loss.error) or self.loss.value - self.bound > _RESOLUTION * largest_box

    def _by_special_case(self, budget: Budget) -> bool:
        """Try the exact methods for two and three objectives, and tell whether that settled it."""
        problem, points, ref = self._problem, self._frame.points, self._frame.ref
        if len(problem.kept) or len(problem.merged_rows):
            return False
        with budget.part(budget.remaining / 2, gap=0.0, silent=True) as part:
            if problem.d == 2 and problem.n**2 / problem.k <= _MAX_WORK_PER_PASS:
                from hssp.exact.plane.lagrangian import best_path_of_size
                from hssp.exact.plane.loss_paths import LossPaths

                paths = LossPaths(points, ref)
                if found := best_path_of_size(paths, problem.k, part):
                    assert found.bound is not PROVED
                    loss = Estimate(-paths.area(found.rows + 1), 0.0)
                    self._accept(self._others(found.rows), loss, "lagrangian", found.stats)
                    self.bound = max(-found.bound, 0.0)
            elif problem.d == 3 and self._m <= _MAX_GROUPED:
                from hssp.exact.special_cases.groz_maniu.discarding import least_loss

                with suppress(TooLargeError):
                    rows, value, self.bound, stats = least_loss(points, ref, self._m, part)
                    self._accept(rows, Estimate(value, 0.0), "groz-maniu", stats)
        return self._is_within(OPTIMAL_GAP)

    def _measure_contributions(self, budget: Budget) -> bool:
        """Bound the loss by the least contributions, and tell whether all of them are known."""
        points, ref = self._frame.points, self._frame.ref
        if len(ref) <= 3:
            alone = measure.exclusive_volumes(points, ref, NEVER)
        else:
            with budget.part(budget.remaining / 3, silent=True) as part:
                ranked = complement.ranked_cover(points, ref)
                alone = complement.losses_of(ranked, np.arange(len(points)), False, part.stop)
        self._contributions += np.nan_to_num(alone)
        least = np.partition(self._contributions, self._m - 1)[: self._m]
        self.bound = max(self.bound, float(least.sum()))
        return not np.isnan(alone).any()

    def _search(self, work: float, seconds: float, budget: Budget) -> None:
        if self._m > _MAX_SEARCHED or budget.expired:
            return
        gap = budget.gap * (1 - 1e-3) if budget.gap > OPTIMAL_GAP else _TIES
        known = math.inf if self.loss.error else self.loss.value
        with budget.part(seconds, silent=True) as part:
            found = complement.search(
                self._frame.points, self._frame.ref, self._contributions, self._m, known, gap,
                work, part.stop,
            )  # fmt: skip
        if len(found.rows):
            self._accept(
                found.rows, Estimate(found.loss, 0.0), "depth-first", {"nodes": found.nodes}
            )
        if found.is_finished:
            self.bound = max(self.bound, found.loss * (1 - gap))

    def _by_decremental_greedy(self, budget: Budget) -> None:
        problem = self._problem
        if problem.has_choice(problem.k) and not budget.expired:
            with budget.part(0.7 * budget.remaining, silent=True) as part:
                selection = METHODS["greedy-decremental"].load()(problem, part)
            if len(selection.rows) == problem.k:
                self._offer(selection.rows, "greedy-decremental", budget)

    def _by_selecting(self, budget: Budget) -> None:
        """Choose the rows that remain. What they could gain is what the loss could fall by."""
        problem, request = self._problem, self._request
        share = 0.5 if request.method is AUTO and self._m <= _MAX_SEARCHED else 0.9
        gap = (
            budget.gap
            * math.ldexp(self.bound, -self._unit)
            / problem.with_k(problem.n).loose_bound()
        )
        with budget.part(share * budget.remaining, gap=gap) as part:
            selection = select(request, problem, part)
            selection = completed_selection(problem, selection, budget, part.expired)
            is_cut_short = part.expired
        rows = problem.filled(selection.rows)
        name = selection.stats.get("method", "enumerate" if request.method is AUTO else self.method)
        loss = self._offer(rows, name, budget)
        if loss is not None and not loss.error:
            self._bound_by_selection(selection, rows, loss.value, budget)
        if is_cut_short and share > 0.5:
            budget.stop[0] = 1

    def _bound_by_selection(
        self, selection: Selection, rows: Ints, loss: float, budget: Budget
    ) -> None:
        with budget.overtime(MEASURING) as overtime:
            volume = exact_volume(self._problem, rows, overtime)
        if volume is not None:
            bound = volume.value if selection.bound is PROVED else selection.bound
            gain = math.ldexp(bound * (1 + 2 * ROUNDING) - volume.value, self._unit)
            self.bound = max(self.bound, loss - gain)

    def _others(self, remaining: Ints) -> Ints:
        """Return the m least contributors among the rows that are not to remain."""
        others = np.delete(np.arange(len(self._contributions)), remaining)
        return others[np.argsort(self._contributions[others], kind="stable")[: self._m]]

    def _offer(self, remaining: Ints, method: str, budget: Budget) -> Estimate | None:
        """Measure the loss of all other rows. Only a first answer is worth an estimate."""
        rows = self._others(remaining)
        if len(self.rows) and np.array_equal(np.sort(rows), np.sort(self.rows)):
            return self.loss
        points, ref = self._frame.points, self._frame.ref
        loss = _exact_loss(points, ref, rows, budget)
        if loss is None and not len(self.rows):
            loss = _estimated_loss(points, ref, rows, budget)
        if loss is not None:
            self._accept(rows, loss, method, {})
        return loss

    def _accept(self, rows: Ints, loss: Estimate, method: str, stats: dict[str, Any]) -> None:
        if loss.value < self.loss.value + self.loss.error:
            self.rows, self.loss, self.method, self.stats = rows, loss, method, stats


def _exact_loss(points: Floats, ref: Floats, rows: Ints, budget: Budget) -> Estimate | None:
    if len(ref) <= 3 and len(rows) * len(points) > _MAX_SUMMED:
        whole, loss = _by_difference(points, ref, rows)
        if loss > _LARGE_LOSS * whole:
            return Estimate(loss, 0.0)
    with (
        budget.overtime(MEASURING) as overtime,
        overtime.part(0.5 * budget.remaining_with_grace) as part,
    ):
        losses = complement.losses_of(complement.ranked_cover(points, ref), rows, True, part.stop)
    return None if np.isnan(losses).any() else Estimate(math.fsum(losses.tolist()), 0.0)


def _by_difference(points: Floats, ref: Floats, rows: Ints) -> tuple[float, float]:
    whole = measure.volume(points, ref, NEVER)
    return whole, whole - measure.volume(np.delete(points, rows, axis=0), ref, NEVER)


def _estimated_loss(points: Floats, ref: Floats, rows: Ints, budget: Budget) -> Estimate:
    if len(ref) <= 3:
        whole, loss = _by_difference(points, ref, rows)
        return Estimate(loss, 0.0 if loss > _LARGE_LOSS * whole else ROUNDING * whole)
    from hssp.hv.sampling.estimator import estimate_of, on_common_rays
    from hssp.hv.sampling.rays import WORK_A_SECOND

    everything = np.arange(len(points))
    subsets = [everything, np.delete(everything, rows)][: 1 + (len(rows) < len(points))]
    with budget.overtime(ESTIMATING) as overtime, closing(ThreadPool(2)) as pool:
        work = 0.4 * min(overtime.remaining, 5.0) * WORK_A_SECOND
        whole, *left = on_common_rays(points, ref, subsets, work, budget.seed, pool, NEVER)
    loss, error = estimate_of(whole - sum(left), len(ref))
    # Rays that all miss a small loss show no spread, so it is at least as uncertain as a few rays.
    return Estimate(loss, max(error, estimate_of(whole, len(ref)).error / len(whole)))
