"""The task of `curve`: one run for the sizes that can share it, and a solve for each other one."""

import math
from dataclasses import dataclass
from typing import Any

from hssp.errors import InputError, Interrupted
from hssp.heuristics.greedy.incremental import greedy_for_each
from hssp.problem.budget import Budget
from hssp.problem.selection import Selection
from hssp.result import Result, Status
from hssp.runtime.deadline import COMPLETING
from hssp.runtime.stop_flag import TICK
from hssp.solver import postsolve
from hssp.solver.curve.nested import finished_together
from hssp.solver.task import Task
from hssp.solver.warnings import warn_of_default_limit, warn_of_results

# With less time than this for each size, one greedy run for all of them is the safer way.
_MIN_SECONDS = 0.15
# Past so many sizes or rows in all, each subset is not measured again, and is built at first use.
_MANY_SIZES, _MANY_ROWS = 200, 10**6


@dataclass
class Curve(Task[list[Result]]):
    ks: list[int]

    def __post_init__(self) -> None:
        self._sizes = [self.checked.problem_size(min(k, self.checked.usable)) for k in self.ks]
        self.size = max(self._sizes, default=0)
        if self.checked.start is not None:
            raise InputError("curve takes no rows as start, since each size starts from the last")
        self._is_bulky = len(self.ks) > _MANY_SIZES or sum(self._sizes) > _MANY_ROWS
        if self._is_bulky:
            self.checked = self.checked.copy()
        self._selections: dict[int, Selection] = {}
        self._results: dict[int, Result] = {}
        self._fallbacks: dict[int, Selection] = {}

    def work(self) -> list[Result]:
        budget, sizes = self.budget, sorted(set(self._sizes))
        if self.problem.limits:
            self._solve_under_limits(sizes)
            return self.best_so_far()
        self._answer_without_choice([k for k in sizes if not self.problem.has_choice(k)])
        self._answer_from_one_run([k for k in sizes if k not in self._results])
        waiting = [k for k in sizes if k not in self._results]
        self._solve_in_turn(waiting)
        cut_short = [k for k, one in self._results.items() if one.status == Status.TIME_LIMIT]
        if self.options.method.resumes:
            # What the easy sizes left over goes to those that their share did not finish.
            if budget.remaining > sum(self._results[k].runtime for k in cut_short):
                self._solve_in_turn(cut_short)
        if not budget.interrupted:
            self._fall_back(waiting)
        return self.best_so_far()

    def best_so_far(self) -> list[Result]:
        return [self._results[k] for k in self._sizes if k in self._results]

    def interruption(self, answer: Any) -> Interrupted:
        finished = [one for one in self.best_so_far() if one.status != Status.INTERRUPTED]
        return Interrupted(next(reversed(list(self._results.values())), None), finished)

    def warn(self, answer: list[Result]) -> None:
        if results := [self._results[k] for k in sorted(self._results)]:
            warn_of_results(self, results)
            warn_of_default_limit(self, max(results, key=lambda result: result.gap))

    def _keep(self, k: int, selection: Selection, budget: Budget, has_ended: bool = False) -> None:
        if (earlier := self._selections.get(k)) is not None:
            selection = postsolve.with_volume(selection, selection.measured, earlier.upper)
        result = self.result(k, selection, budget, has_ended=has_ended, defers=self._is_bulky)
        self._selections[k], self._results[k] = selection, result

    def _answer_without_choice(self, ks: list[int]) -> None:
        """These sizes hold only the kept points, or all points."""
        found: dict[int, Selection] = {}
        for k in ks:
            if (size := min(k, self.problem.n)) not in found:
                with self.budget.child(self.budget.remaining / 4, silent=True) as part:
                    part.grace /= 4
                    found[size] = self.solve(self.problem.with_k(size), part)
            self._keep(k, found[size], self.budget)

    def _answer_from_one_run(self, ks: list[int]) -> None:
        method, budget = self.options.method, self.budget
        if not ks or not method.for_each or budget.expired:
            return
        run = method.load(method.for_each)(self.problem, ks, budget, **self.options.own)
        selections = dict(zip(ks, run, strict=False))
        whole = {k for k, one in selections.items() if len(one.rows) == k and not one.method}
        for k, one in list(selections.items()):
            if self._is_bulky or budget.expired:
                break
            with budget.child(silent=True) as part:
                part.grace = 0.0
                one = postsolve.finished(self.problem.with_k(k), selections.pop(k), part)
            self._keep(k, one, budget, k in whole)
        if budget.interrupted:
            last = min(selections.keys() - whole, default=None)
            selections = {k: one for k, one in selections.items() if k in whole or k == last}
        if selections:
            with budget.grace_period(COMPLETING) as grace:
                selections = finished_together(self.problem, selections, grace)
        for k, one in selections.items():
            self._keep(k, one, budget, k in whole)

    def _solve_in_turn(self, ks: list[int]) -> None:
        """Give each size an equal share of the time left, and start it from the size before."""
        budget = self.budget
        for position, k in enumerate(ks):
            if budget.expired:
                return
            left, problem = len(ks) - position, self.problem.with_k(k)
            share = budget.remaining / left
            before = self._selections.get(k if k in self._selections else ks[position - 1])
            if before and self.options.method.resumes:
                problem = problem.with_start(before.rows, before.method or self.budget.source)
            with budget.child(max(share, 2 * TICK), silent=True) as part:
                part.grace = budget.grace / left
                self.follow(part, problem)
                self._keep(k, self.solve(problem, part), part)
            is_short_of_time = share < _MIN_SECONDS or "completed" in self._selections[k].stats
            if part.elapsed > share and is_short_of_time and not self._fallbacks:
                with budget.child(budget.remaining / 3, silent=True) as part:
                    self._run_greedy(ks[position:], part)

    def _solve_under_limits(self, ks: list[int]) -> None:
        """Solve the sizes in turn. The subset of each is allowed for the next, and starts it."""
        budget, before = self.budget, None
        for position, k in enumerate(ks):
            left, problem = len(ks) - position, self.problem.with_k(k)
            if before:
                problem = problem.with_start(before.rows, before.method or budget.source)
            if before and not budget.remaining_with_grace > budget.grace / 2:
                stale = before._replace(bound=problem.loose_bound(), stats={})
                self._keep(k, postsolve.with_volume(stale, stale.measured, math.inf), budget)
                continue
            with budget.child(max(budget.remaining / left, 2 * TICK), silent=True) as part:
                part.grace = budget.grace / (left if before else 2)
                self.follow(part, problem)
                self._keep(k, before := self.solve(problem, part), part)
            if budget.interrupted:
                return

    def _run_greedy(self, ks: list[int], budget: Budget) -> None:
        with budget.child(budget.remaining / 2, silent=True) as part:
            run = greedy_for_each(self.problem, ks, part)
        selections = {k: one._replace(method="greedy") for k, one in zip(ks, run, strict=True)}
        self._fallbacks = finished_together(self.problem, selections, budget)

    def _fall_back(self, ks: list[int]) -> None:
        """Take greedy subsets for the sizes that time ran out on, where they are better."""
        late = [k for k in ks if k not in self._results]
        if late and not self._fallbacks:
            with self.budget.grace_period(COMPLETING) as grace:
                self._run_greedy(late, grace)
        for k, fallback in self._fallbacks.items():
            if (own := self._selections.get(k)) is None:
                self._keep(k, fallback, self.budget)
            elif self.options.is_auto or "completed" in own.stats:
                (value, error), (own_value, own_error) = fallback.measured, own.measured
                if value - error > own_value - own_error and self._results[k].gap > self.budget.gap:
                    self._keep(k, fallback, self.budget)
