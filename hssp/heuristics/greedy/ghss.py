"""gHSS as published: each step scans all gains for the largest, and then updates them all.

The forms differ in the update (Guerreiro, Fonseca and Paquete, 2016, and their survey).
"""

from bisect import bisect

import numpy as np

from hssp.heuristics.candidates import TAKEN
from hssp.heuristics.greedy.limits import SECONDS_PER_CALL, check_objectives, check_time
from hssp.heuristics.greedy.plane import GreedyInPlane
from hssp.hv.catalog import limits
from hssp.hv.catalog.lookup import code, find
from hssp.hv.exclusive.ghss3d_update import joint_contributions
from hssp.hv.exclusive.hvc3d_update import NOBODY, link, new_space, point_of, sweep_box
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.tolerances import UPDATE_ROUNDING


class _Ghss:
    """A greedy run. `_gains` are never below the true ones, also after it was stopped."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._points, self._stop = problem.points, budget.stop
        self._gains = problem.boxes()
        self._rows: list[int] = []
        self._added: list[float] = []
        self.evaluations = 0

    def advance(self, steps: int) -> tuple[Ints, Floats, Floats]:
        """Go on to so many steps. Return their rows and gains, and bounds on the others' gains."""
        while len(self._rows) < steps and not self._stop[0]:
            row = self._best_row()
            self._rows.append(row)
            self._added.append(self._gains[row])
            self._update(row)
            self._gains[row] = TAKEN
            self.evaluations += 1
        return np.array(self._rows, np.int64), np.array(self._added), self._gains

    def _best_row(self) -> int:
        return int(self._gains.argmax())

    def _update(self, row: int) -> None:
        raise NotImplementedError


class _Ghss2D(_Ghss):
    """gHSS2D, O(nk + n log n): a gain is the rectangle up to the chosen points on either side."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        check_objectives("ghss2d", 2, problem)
        check_time("ghss2d", 5e-10 * problem.n * problem.k, problem, budget)
        super().__init__(problem, budget)
        # The ends of the staircase come after the points, as the rows n and -1.
        self._x, self._y = np.vstack([problem.points, np.zeros((2, 2))]).T.copy()
        self._chosen = [-1, problem.n]

    def _update(self, row: int) -> None:
        x, y, place = self._x, self._y, bisect(self._chosen, row)
        for left, right in ((self._chosen[place - 1], row), (row, self._chosen[place])):
            between = slice(left + 1, right)
            self._gains[between] = (x[right] - x[between]) * (y[left] - y[between])
        self._chosen.insert(place, row)


class _Ghss3D(_Ghss):
    """gHSS3D, O(nk + n log n): each gain loses its joint contribution with the new point.

    Subtracting costs digits, so an updated gain is rounded up, and measured when it comes first.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        check_objectives("ghss3d", 3, problem)
        check_time("ghss3d", 1e-7 * problem.n * problem.k, problem, budget)
        super().__init__(problem, budget)
        self._columns = problem.points.T.copy()
        self._orders = self._columns.argsort(axis=1)
        self._is_chosen = np.zeros(problem.n, np.bool_)
        self._errors = np.zeros(problem.n)
        self._chosen = new_space(problem.points, problem.ref, np.arange(0))

    def _best_row(self) -> int:
        gains, errors, chosen = self._gains, self._errors, self._chosen
        for row in np.flatnonzero((gains >= (gains - errors).max()) & (errors > 0)).tolist():
            gains[row], errors[row] = sweep_box(chosen, point_of(chosen.members, row), NOBODY)[2], 0
        return super()._best_row()

    def _update(self, row: int) -> None:
        joint, scale = joint_contributions(self._columns, self._orders, self._is_chosen, row)
        touched = np.flatnonzero(joint)
        self._gains[touched] += UPDATE_ROUNDING * scale - joint[touched]
        self._errors[touched] += 2 * UPDATE_ROUNDING * scale
        self._is_chosen[row] = True
        link(self._chosen.members, row)


class _GhssByContributions(_Ghss):
    """gHSS on an algorithm for one contribution, which measures every candidate at each step."""

    def __init__(self, problem: Problem, budget: Budget, algorithm: str) -> None:
        n, d, k = problem.n, problem.d, problem.k
        find("contribution", algorithm, d)
        # Up to four objectives one contribution costs about as much as all.
        every = limits.seconds_for_contributions(k, d, limits.IHSO if algorithm == "ihso" else None)
        seconds = SECONDS_PER_CALL + (every if d <= 4 else every / k)
        check_time(algorithm, n * k * seconds / 2, problem, budget)
        super().__init__(problem, budget)
        self._contribution, self._ref = code("contribution", algorithm), problem.ref

    def _update(self, row: int) -> None:
        self._gains[row], chosen = TAKEN, self._points[self._rows]
        for other in np.flatnonzero(self._gains != TAKEN).tolist():
            gain = self._contribution(self._points[other], chosen, self._ref, self._stop)
            if self._stop[0]:
                return
            self._gains[other] = gain
            self.evaluations += 1


def published_run(problem: Problem, budget: Budget, algorithm: str) -> _Ghss | GreedyInPlane:
    """Start the run of that name, or refuse the problem."""
    if algorithm == "ghssex":
        check_objectives(algorithm, 2, problem)
        return GreedyInPlane(problem, budget.stop, scans=False)
    if algorithm in ("ghss2d", "ghss3d"):
        return (_Ghss2D if algorithm == "ghss2d" else _Ghss3D)(problem, budget)
    return _GhssByContributions(problem, budget, algorithm)
