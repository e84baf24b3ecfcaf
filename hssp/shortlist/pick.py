"""The rows that a caller has picked, and the steps that `evaluate` and `explain` share on them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sized
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from hssp.arguments.arrays import as_matrix
from hssp.arguments.labels import warn
from hssp.arguments.row_lists import as_rows
from hssp.errors import InputError
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.problem.measurement import measured_volume
from hssp.problem.problem import Problem
from hssp.result import Discarded, Result, Status, relative_gap
from hssp.runtime.deadline import STARTING
from hssp.runtime.dtypes import Ints
from hssp.runtime.thread_pool import ThreadPool
from hssp.solver.monitor import Monitor
from hssp.solver.solve import Solve
from hssp.solver.task import Answer, Task
from hssp.tolerances import OPTIMAL_GAP, just_below


class Pick(NamedTuple):
    """Ascending rows, the `inputs` of their task, and any result for these very inputs."""

    rows: Ints
    inputs: dict[str, Any]
    result: Result | None

    @classmethod
    def of(cls, given: Any, **inputs: Any) -> Pick:
        """Check the argument `rows`. A `Result` supplies the inputs that the caller left open."""
        if isinstance(given, Discarded):
            raise InputError("rows must be selected rows, but discard returns the rows to drop")
        points = as_matrix(inputs["points"])
        rows = as_rows(given, "rows", points, inputs["points"])
        inputs["k"] = len(rows)
        if not isinstance(given, Result):
            _refuse_repeats(given)
            return cls(rows, inputs, None)
        if not np.array_equal(points[rows].ravel(), given.points.ravel()):
            raise InputError("the result was not solved on these points: its rows differ")
        inputs["missing"] = "skip"
        for argument, entry in (("keep", "kept"), ("exclude", "excluded")):
            if inputs[argument] is None:
                inputs[argument] = given.stats.get(entry)
        if given.stats.get("constraints") and inputs["constraints"] is None:
            warn(
                "the result was solved with constraints, which it does not hold; pass that "
                "again, or its rows are compared with subsets that were not allowed"
            )
        if inputs["maximize"] is False and given.hypervolume:
            inside = ~np.isin(rows, given.stats.get("outside", ()))
            inputs["maximize"] = (given.points[inside][0] > given.ref).tolist()
        if inputs["ref"] is not None:
            return cls(rows, inputs, None)
        return cls(rows, inputs | {"ref": given.ref}, given)


def _refuse_repeats(given: Any) -> None:
    if isinstance(given, Sized) and (rows := np.asarray(given)).dtype.kind in "iu":
        values, counts = np.unique(rows, return_counts=True)
        for row in values[counts > 1]:
            raise InputError(f"rows has the row {row} twice")


@dataclass
class PickTask(Task[Answer]):
    """A question about a pick. Its `problem` is that of the best subset of the pick's size."""

    pick: Pick

    def __post_init__(self) -> None:
        checked, rows = self.checked, self.pick.rows
        for row in np.intersect1d(rows, checked.missing_rows):
            raise InputError(f"rows has the row {row}, which lacks an objective")
        for row in np.setdiff1d(checked.kept, rows):
            raise InputError(f"keep has the row {row}, but the rows to be judged do not")
        for row in np.intersect1d(rows, checked.excluded):
            raise InputError(f"the rows to be judged hold the row {row}, which is excluded")
        if checked.constraints:
            checked.constraints.require(rows, "the pick")
        self.size = checked.problem_size(len(rows))

    def nested(
        self, new_task: Callable[..., Task[Any]], checked: CheckedInput, budget: Budget
    ) -> Any:
        """Run another task within this one, and return its answer without its warnings."""
        budget.pool = ThreadPool(self.options.threads)  # A task closes its pool.
        return new_task(checked, self.options, budget, Monitor(budget, False)).run()

    def best_from_pick(self, checked: CheckedInput, budget: Budget) -> Result:
        """Search for the best subset of the pick's size, going on from the pick."""
        rows = self.pick.rows
        return self.nested(partial(Solve, k=len(rows)), replace(checked, start=rows), budget)

    @cached_property
    def volume(self) -> Estimate:
        """The pick's volume, in the caller's units."""
        with self.budget.grace_period(STARTING) as grace:
            seconds = max(grace.remaining / 5, min(grace.remaining, 0.1))
            return volume_of(self.checked, self.pick.rows, seconds, grace)

    @property
    def rules(self) -> dict[str, Any]:
        """The entries of a result's `stats` that say which subsets its bound refers to."""
        checked = self.checked
        uses = checked.constraints.uses(self.pick.rows) if checked.constraints else []
        rules = {"kept": checked.kept.tolist(), "excluded": checked.excluded.tolist()}
        return {name: rule for name, rule in (rules | {"constraints": uses}).items() if rule}

    def judged(self, best: Result) -> Result:
        """Return the pick as a result, with the bound of the best subset that was found."""
        (value, error), rows, stats = self.volume, self.pick.rows, self.rules
        measured, (points, ref, signs) = self.checked.measured, self.checked.given
        if outside := rows[(measured.points[rows] >= measured.ref).any(axis=1)].tolist():
            stats["outside"] = outside
        own = Result(
            rows, points[rows] * signs, value, math.inf, 1.0, Status.FEASIBLE, "given",
            ref * signs + 0.0, self.budget.elapsed, stats, error,
        )  # fmt: skip
        return judged_by(best, own)


def judged_by(best: Result, own: Result) -> Result:
    """Give a pick the bound of a search for the best subset of its size."""
    value, error = own.hypervolume, own.hypervolume_error
    bound = best.upper_bound if error else max(best.upper_bound, value)
    value = min(value, just_below(bound)) if error else value
    gap, likely_gap = relative_gap(value, bound), 1.0
    if best.likely_gap < best.gap:
        likely_gap = relative_gap(value, max(value, best.hypervolume / (1 - best.likely_gap)))
    status = Status.FEASIBLE if best.status == Status.OPTIMAL else best.status
    stats = own.stats | {
        "best_indices": best.indices.tolist(),
        "best_hypervolume": best.hypervolume,
        "best_hypervolume_error": best.hypervolume_error,
    }
    return replace(
        own, hypervolume=value, upper_bound=bound, gap=gap, likely_gap=likely_gap, stats=stats,
        status=Status.OPTIMAL if gap <= OPTIMAL_GAP else status,
    )  # fmt: skip


def problem_of(checked: CheckedInput, rows: Ints, keep_dominated: bool = False) -> Problem:
    """Return a problem on these rows alone. Its `source_rows` are positions among them."""
    own = checked.measured._replace(points=checked.measured.points[rows])
    return Problem.of(own, len(rows), keep_dominated=keep_dominated)


def volume_of(checked: CheckedInput, rows: Ints, seconds: float, budget: Budget) -> Estimate:
    """Measure some of the caller's rows, exactly if so many seconds are enough for that."""
    return whole_volume(problem_of(checked, rows, keep_dominated=True), seconds, budget)


def whole_volume(problem: Problem, seconds: float, budget: Budget) -> Estimate:
    """Measure all of a problem's points, in the caller's units."""
    volume = measured_volume(problem, np.arange(problem.n), seconds, seconds / 2, budget)
    return Estimate(*map(problem.in_caller_units, volume))
