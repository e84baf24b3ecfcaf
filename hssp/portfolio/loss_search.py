"""The search for the least loss: the special cases first, then ever more general methods."""

import math
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hssp.arguments.arrays import Checked
from hssp.errors import TooLargeError
from hssp.exact.special_cases import complement
from hssp.exact.special_cases.losses import Losses
from hssp.heuristics.greedy.batches import BatchParams, remaining_after_batches
from hssp.heuristics.sampled import EVENLY_SPREAD
from hssp.hv.frame import framed
from hssp.hv.sampling.estimate import Estimate
from hssp.portfolio import crossovers
from hssp.portfolio.params import LossParams
from hssp.portfolio.selector import Selector
from hssp.problem.budget import Budget
from hssp.problem.measurement import exact_volume
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED
from hssp.runtime.deadline import ESTIMATING, MEASURING
from hssp.runtime.dtypes import Ints
from hssp.tolerances import LOSS_TIES, MIN_GAP, OPTIMAL_GAP, VOLUME_ROUNDING

_BATCHES = BatchParams()


class Loss(NamedTuple):
    """Rows to drop, and what they lose. That is an estimate if `error` is not 0."""

    rows: Ints
    value: float
    error: float
    method: str
    stats: dict[str, Any]


class LossSearch:
    """The `best` rows so far, and a `bound` below the least loss.

    Rows are positions among the problem's points, which those that rounding merged follow. Losses
    are measured on the caller's own coordinates.
    """

    def __init__(
        self, problem: Problem, given: Checked, method: Selector, budget: Budget, params: LossParams
    ) -> None:
        self._problem, self._method, self._budget, self._params = problem, method, budget, params
        self._front = np.append(problem.source_rows, problem.merged_rows)
        self._frame = framed(given.points.take(self._front, axis=0), given.ref)
        self._m, self._unit = len(self._front) - problem.k, problem.exponent - self._frame.exponent
        self._losses = Losses(*self._frame[:2])
        self._contributions = np.zeros(len(self._front))
        self._contributions[problem.kept] = math.inf
        self.best, self.bound = Loss(self._front[:0], math.inf, 0.0, "", {}), 0.0

    def run(self, remaining: Ints) -> None:
        """Search from the points `remaining`, if there are any."""
        budget = self._budget
        if len(remaining):
            self._offer(self._problem.filled(remaining), "start")
        # Measuring the last rows of a very large front takes longer than the grace period.
        reserve = max(3 * self._losses.seconds_per_sweep - budget.grace / 2, 0.0)
        with budget.child(max(budget.remaining - reserve, 0.0)) as part:
            self._search_in_turn(part)
            if part.expired:
                budget.end()
        if not len(self.best.rows):
            self._offer(self._problem.filled(self.best.rows), EVENLY_SPREAD)

    def _search_in_turn(self, budget: Budget) -> None:
        problem, params, is_auto = self._problem, self._params, self._method.name == "auto"
        if is_auto and problem.has_choice(problem.k) and self._by_special_case(budget):
            return
        is_measured = self._measure_contributions(budget)
        if problem.k == len(problem.kept):
            if (loss := self._offer(problem.kept, "enumerate")) and not loss.error:
                self.bound = loss.value
            return
        if is_auto and is_measured:
            work = params.first_work
            if problem.d == 3:
                work = min(
                    work,
                    crossovers.patience_before_triangles(problem.n, problem.k, params.portfolio),
                )
            self._search(work, budget.remaining / 4, budget)
        is_general = is_auto or self._method.name == "triangles"
        if is_general and not self._is_within(OPTIMAL_GAP):
            if not (is_measured and self._by_decremental_greedy(budget)):
                self._by_least_contributors(is_measured, budget)
            if is_measured and problem.d == 3 and self._losses.has_time_for(20, budget):
                self._by_triangles(budget)
        if not self._is_within(budget.gap) and self._is_resolvable():
            self._by_selecting(budget)
        if is_auto and is_measured and not self._is_within(max(budget.gap, params.narrow_gap)):
            self._search(math.inf, budget.remaining, budget)

    def in_caller_units(self) -> tuple[Loss, float]:
        """Return the best rows and the bound. An estimate is raised to the certain bound."""
        best = self.best
        if not len(best.rows):
            best = self._unmeasured(self._others(self._problem.filled(best.rows)), EVENLY_SPREAD)
        bound = (self.bound if best.error else min(self.bound, best.value)) * (1 - VOLUME_ROUNDING)
        values = np.array([max(best.value, bound), best.error, bound])
        value, error, bound = self._frame.restored(values).tolist()
        return best._replace(rows=self._front[best.rows], value=value, error=error), bound

    def _is_within(self, gap: float) -> bool:
        return not self.best.error and self.bound >= self.best.value * (1 - gap) < math.inf

    def _is_resolvable(self) -> bool:
        """The methods of `solve` cannot close a gap that is this narrow beside the volume."""
        resolution = math.ldexp(OPTIMAL_GAP, self._unit)
        return bool(self.best.error) or self.best.value - self.bound > resolution

    def _by_special_case(self, budget: Budget) -> bool:
        """Try the exact methods for two and three objectives, and tell whether that settled it."""
        problem, points, ref = self._problem, self._frame.points, self._frame.ref
        if len(problem.kept) or len(problem.merged_rows):
            return False
        with budget.child(budget.remaining / 2, gap=0.0, silent=True) as part:
            if problem.d == 2 and problem.n**2 / problem.k <= self._params.max_work_per_pass:
                from hssp.exact.plane.lagrangian import best_path_of_size
                from hssp.exact.plane.loss_paths import LossPaths

                paths = LossPaths(points, ref)
                if found := best_path_of_size(paths, problem.k, part):
                    rows, value = self._others(found.rows), -paths.area(found.rows + 1)
                    self._accept(Loss(rows, value, 0.0, "lagrangian", found.stats))
                    self._raise_bound(-found.upper, "lagrangian")
            elif (
                problem.d == 3
                and self._m <= self._params.portfolio.max_discards
                and self._losses.has_time_for(3, budget)
            ):
                from hssp.exact.special_cases.groz_maniu.discarding import least_loss
                from hssp.exact.special_cases.groz_maniu.params import GrozManiuParams

                with suppress(TooLargeError):
                    rows, value, bound, stats = least_loss(
                        points, ref, self._m, part, GrozManiuParams()
                    )
                    self._accept(Loss(rows, value, 0.0, "groz-maniu", stats))
                    self._raise_bound(bound, "groz-maniu")
        return self._is_within(OPTIMAL_GAP)

    def _measure_contributions(self, budget: Budget) -> bool:
        """Bound the loss by the least contributions, and tell whether all of them are known."""
        alone = self._losses.contributions(budget)
        self._contributions += np.nan_to_num(alone)
        least = np.partition(self._contributions, self._m - 1)[: self._m]
        self._raise_bound(float(least.sum()), "losses")
        return not np.isnan(alone).any()

    def _search(self, work: float, seconds: float, budget: Budget) -> None:
        points, ref = self._frame.points, self._frame.ref
        if (
            self._m > self._params.max_searched
            or budget.expired
            or not self._losses.has_time_for(3, budget)
        ):
            return
        gap = budget.gap * (1 - 1e-3) if budget.gap > OPTIMAL_GAP else LOSS_TIES
        known = math.inf if self.best.error else self.best.value
        with budget.child(seconds) as part:
            found = complement.search(
                points, ref, self._contributions, self._m, known, gap, work, part.stop
            )
        if len(found.rows):
            self._accept(Loss(found.rows, found.loss, 0.0, "depth-first", {"nodes": found.nodes}))
        if found.is_finished:
            self._raise_bound(found.loss * (1 - gap), "depth-first")

    def _by_decremental_greedy(self, budget: Budget) -> bool:
        """Discard the points one by one, and tell whether there was time for that."""
        from hssp.heuristics.greedy.decremental import greedy_decremental

        problem = self._problem
        if not (problem.has_choice(problem.k) and self._losses.has_time_for(6, budget)):
            return False
        is_quadratic = problem.d > 2 and 4 * problem.k > problem.n
        if is_quadratic and not self._losses.has_time_for_each(self._m, budget):
            return False
        with budget.child(0.7 * budget.remaining, silent=True) as part:
            selection = greedy_decremental(problem, part)
        if is_finished := len(selection.rows) == problem.k:
            self._offer(selection.rows, selection.method or "greedy-decremental")
        return is_finished

    def _by_least_contributors(self, is_measured: bool, budget: Budget) -> None:
        """Discard many points at once, unless a search has rows already."""
        problem = self._problem
        is_needed = self.best.method in ("", "start") and problem.has_choice(problem.k)
        if not is_needed or self._m > _BATCHES.max_share * problem.n:
            return
        # A first answer is worth one round from the time that is set aside for measuring.
        if problem.d <= 3 and self._losses.has_time_for(1, self._budget):
            self._offer(remaining_after_batches(problem, budget, _BATCHES), "least-contributors")
        elif is_measured:
            self._offer(problem.kept, "least-contributors")

    def _by_triangles(self, budget: Budget) -> None:
        """Search on the caller's coordinates, so that the bound on the loss keeps its digits."""
        problem, params, (points, ref) = self._problem, self._params.portfolio, self._frame[:2]
        is_possible = len(self.best.rows) and not (self.best.error or len(problem.merged_rows))
        is_small = self._method.name == "auto" and problem.n < self._params.min_points_for_triangles
        if not is_possible or is_small or self._is_within(budget.gap) or budget.expired:
            return
        if not crossovers.may_list_triangles(problem.n, problem.k, params):
            return
        from hssp.exact.triangles.search import TriangleSearch
        from hssp.portfolio.triangle_worker import descended, is_affordable

        def loss_of(remaining: Ints) -> float:
            loss = self._losses.of(self._others(remaining), budget)
            return math.inf if loss is None or loss.error else loss.value

        improve = partial(descended, problem, budget)
        rows = improve(np.delete(np.arange(problem.n), self.best.rows))
        search = TriangleSearch(
            points, ref, problem.kept, rows, budget.pool, budget.stop, params.triangles,
            improve=improve, loss_of=loss_of,
        )  # fmt: skip
        self._accept(Loss(self._others(rows), search.loss, 0.0, "local-search", {}))
        if search.loss == math.inf or not is_affordable(search, problem.n, budget, params):
            return
        budget.log("running triangles")
        gap = max(budget.gap / 2, MIN_GAP)
        while not (search.is_finished or self._is_within(2 * gap) or budget.expired):
            search.step(search.loss * (1 - gap))
            self._accept(Loss(self._others(search.rows), search.loss, 0.0, "triangles", {}))
            self._raise_bound(search.loss_bound, "triangles")
        if self._is_within(OPTIMAL_GAP):
            stats = {"nodes": search.nodes, "triangles": search.triangles}
            self.best = self.best._replace(method="triangles", stats=stats)

    def _by_selecting(self, budget: Budget) -> None:
        """Choose the rows that remain. What they could gain is what the loss could fall by."""
        problem, method = self._problem, self._method
        if not self._losses.has_time_for(3, budget):
            return budget.end()
        share = 0.5 if method.name == "auto" and self._m <= self._params.max_searched else 0.9
        whole = problem.with_k(problem.n).loose_bound()
        gap = budget.gap * math.ldexp(self.bound, -self._unit) / whole
        if len(self.best.rows) and method.resumes and not len(problem.merged_rows):
            remaining = np.delete(np.arange(problem.n), self.best.rows)
            problem = problem.with_start(remaining, self.best.method)
        with budget.child(share * budget.remaining, gap=gap) as part:
            selection = method.select(problem, part)
            if (is_cut_short := part.expired) and len(selection.rows) < problem.k:
                from hssp.heuristics.sampled.completion import completed_selection

                selection = completed_selection(problem, selection, budget)
        rows, name = problem.filled(selection.rows), selection.method or method.name
        if (loss := self._offer(rows, name)) and not loss.error:
            with budget.grace_period(MEASURING) as grace:
                volume = exact_volume(problem, rows, grace)
            if volume is not None:
                bound = volume.value if selection.bound is PROVED else selection.bound
                gain = math.ldexp(bound * (1 + 2 * VOLUME_ROUNDING) - volume.value, self._unit)
                self._raise_bound(loss.value - gain, name)
        if is_cut_short and share > 0.5:
            budget.end()

    def _others(self, remaining: Ints) -> Ints:
        """Return the m least contributors among the rows that are not to remain."""
        others = np.delete(np.arange(len(self._contributions)), remaining)
        return others[np.argsort(self._contributions[others], kind="stable")[: self._m]]

    def _offer(self, remaining: Ints, method: str) -> Estimate | None:
        """Measure the loss of all other rows. Only a first answer is worth an estimate."""
        rows, best, budget = self._others(remaining), self.best, self._budget
        if np.array_equal(np.sort(rows), np.sort(best.rows)):
            return Estimate(best.value, best.error)
        with budget.grace_period(MEASURING) as grace:
            seconds = max(budget.remaining_with_grace / 2, 2.5 * self._losses.seconds_per_sweep)
            with grace.child(seconds) as part:
                loss = self._losses.of(rows, part)
        if loss is None and (best.error or not len(best.rows)):
            with budget.grace_period(ESTIMATING) as grace:
                loss = self._losses.estimate(rows, grace)
        if loss is not None:
            self._accept(Loss(rows, *loss, method, {}))
        elif not len(best.rows):
            self._accept(self._unmeasured(rows, method))
        return loss

    def _unmeasured(self, rows: Ints, method: str) -> Loss:
        """With no time to measure them, the rows lose between nothing and the box around all."""
        half = math.ldexp(self._problem.enclosing_volume(), self._unit) / 2
        return Loss(rows, half, half * (1 + OPTIMAL_GAP), method, {})

    def _accept(self, loss: Loss) -> None:
        if loss.value + loss.error < self.best.value + self.best.error:
            self.best = loss
            self._log("loss", loss.value, loss.method)

    def _raise_bound(self, bound: float, source: str) -> None:
        if bound > self.bound:
            self.bound = bound
            self._log("lower bound", bound, source)

    def _log(self, what: str, value: float, source: str) -> None:
        self._budget.log("%s %.12g from %s", what, self._frame.restored(value), source)
