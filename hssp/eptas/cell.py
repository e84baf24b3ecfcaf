"""One cell's best volume for each budget, known first as a bound and solved only on demand."""

import math
from functools import cached_property

import numpy as np

from hssp.arguments.arrays import Checked
from hssp.eptas.grid import Rounded, members_of
from hssp.eptas.params import EptasParams
from hssp.errors import TooLargeError
from hssp.exact.enumeration import enumerate_subsets
from hssp.exact.plane.hypssp import optima_up_to
from hssp.heuristics.greedy.incremental import greedy_for_each
from hssp.portfolio import branch_and_cut
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints
from hssp.tolerances import MIN_IMPROVEMENT, OPTIMAL_GAP


class Cell:
    """``values[b]`` is at least the volume of the best b points, and theirs once b is in `solved`.

    `solved` maps a budget to positions among the rounded points.
    """

    def __init__(self, points: int, rounded: Rounded, k: int, params: EptasParams) -> None:
        self._members, self._rounded, self._k = members_of(points), rounded, k
        self.values = np.append(0.0, rounded.boxes[self._members[:k]].cumsum())
        self.solved: dict[int, Ints] = {0: self._members[:0], 1: self._members[:1]}
        self._params, self._bounded = params, False

    @cached_property
    def problem(self) -> Problem:
        sides = self._rounded.sides[self._members]
        d = sides.shape[1]
        return Problem.of(Checked(-sides, np.zeros(d), np.ones(d)), self._k)

    def check_size(self, spare: float) -> None:
        n, d, k, params = self.problem.n, self.problem.d, self._k, self._params
        if d == 2 and n * min(n, k) > params.max_table:
            raise TooLargeError(
                f"eptas would need a table of over {params.max_table:,} entries for a cell of "
                f"{n:,} rounded points; raise eps, or use the exact method 'lagrangian'"
            )
        if d == 2 or k == 1:
            return
        limit = int(np.interp(spare, (0, params.wide_gap), params.point_limits(d)))
        if n > limit and math.comb(n, min(k, n // 2, 20)) > params.feasible_subsets:
            raise TooLargeError(
                f"eptas would have to solve a cell of {n:,} rounded points exactly, and its limit "
                f"for {d} objectives at this eps is {limit}; raise eps, or use the method "
                "'local-search'"
            )

    def refine(self, size: int, spare: float, budget: Budget) -> None:
        """Tighten the bounds, or if that has been done, solve for this many points."""
        if not self._bounded:
            self._bounded = True
            self._bound(budget)
            return
        problem, params = self.problem.with_k(size), self._params
        is_small = problem.n <= params.point_limits(problem.d)[0]
        max_subsets = params.few_subsets if is_small else params.feasible_subsets
        with budget.child(gap=OPTIMAL_GAP if is_small else spare, silent=True) as part:
            if math.comb(problem.n, size) <= max_subsets:
                rows = enumerate_subsets(problem, part).rows
            else:
                rows = branch_and_cut(problem, part).rows
        self._settle(size, rows, problem.volume(rows, budget.stop))
        self.cap(size, self.values[size])

    def cap(self, size: int, value: float) -> None:
        """Take note that this many points, and so fewer too, cover at most `value`."""
        unsolved = [fewer for fewer in range(size + 1) if fewer not in self.solved]
        # The bound is lowered a little, so that a tie goes to the entry that is solved.
        self.values[unsolved] = np.minimum(self.values[unsolved], value * (1 - MIN_IMPROVEMENT))

    def _bound(self, budget: Budget) -> None:
        problem = self.problem
        self.values = self.values[: problem.n + 1]
        most = len(self.values) - 1
        if problem.d == 2:
            optima = optima_up_to(problem.points, most, budget.stop)
            for size in range(2, len(optima.values)):
                self._settle(size, optima.rows(size), optima.values[size])
            return
        if most == problem.n:
            self._settle(most, np.arange(most), problem.volume(np.arange(most), budget.stop))
        if sizes := range(2, min(most + 1, problem.n)):
            with budget.child(silent=True) as part:
                selections = greedy_for_each(problem, sizes, part)
            bounds = [problem.in_caller_units(selection.upper) for selection in selections]
            self.values[sizes] = np.minimum(self.values[sizes], bounds)

    def _settle(self, size: int, rows: Ints, value: float) -> None:
        self.values[size] = self.problem.in_caller_units(value)
        self.solved[size] = self._members[self.problem.source_rows[rows]]


class Cells(dict[int, Cell]):
    """The cells by their sets of points. Each is made once, for all offsets that have it."""

    def __init__(self, rounded: Rounded, k: int, params: EptasParams) -> None:
        self.rounded, self.k, self._params = rounded, k, params
        self._solved: dict[int, list[int]] = {}

    def refine(self, points: int, size: int, spare: float, budget: Budget) -> None:
        """Refine a cell, unless a solved cell that contains it lowers its bound for nothing."""
        cell, solved = self[points], self._solved.setdefault(size, [])
        around = (self[other].values[size] for other in solved if points & other == points)
        inherited = min(around, default=math.inf)
        if inherited * (1 - MIN_IMPROVEMENT) < cell.values[size]:
            cell.cap(size, inherited)
            return
        cell.refine(size, spare, budget)
        if size in cell.solved:
            solved.append(points)

    def __missing__(self, points: int) -> Cell:
        return self.setdefault(points, Cell(points, self.rounded, self.k, self._params))
