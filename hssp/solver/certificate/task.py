"""A `solve` that also writes a certificate."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hssp import checker
from hssp.arguments.labels import warn
from hssp.errors import InputError, Interrupted, TooLargeError
from hssp.portfolio import crossovers
from hssp.portfolio.certifying import Evidence, certify, certify_plane
from hssp.portfolio.params import PortfolioParams
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.result import Result, relative_gap
from hssp.runtime.whole_file import whole_file
from hssp.solver import driver, postsolve
from hssp.solver.certificate.document import document_of, proof_of, write
from hssp.solver.options import SolveOptions
from hssp.solver.solve import Solve
from hssp.tolerances import OPTIMAL_GAP, VOLUME_ROUNDING

# The method's share of a time limit, where the proof has to be made after it.
_METHOD_SHARE = 0.75
# Constraints mostly cost far more volume than this share, so a closer bound is of no use.
_GAP_WITHOUT_CONSTRAINTS = 1e-4
# A coordinate takes about 20 bytes, and the proof needs as much room as all of them.
_MAX_COORDINATES = checker.MAX_BYTES // 40


def solve_with_certificate(path: Any, k: int, options: SolveOptions, **inputs: Any) -> Result:
    """Run the solve, and write its certificate even if Ctrl-C ends it with a subset."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"certificate must be the path of a file, not {path!r}")
    tasks, interruption = list[CertifiedSolve](), None

    def new_task(*arguments: Any) -> CertifiedSolve:
        tasks.append(CertifiedSolve(*arguments, k=k))  # type: ignore[misc]
        return tasks[0]

    with whole_file(path) as scratch:
        try:
            result = driver.run(new_task, options, k=k, **inputs)
        except Interrupted as error:
            if not isinstance(error.result, Result):
                raise
            result, interruption = error.result, error
        bound = tasks[0].write(result, scratch)
    if interruption is not None:
        raise interruption
    gap = relative_gap(result.hypervolume, bound)
    if gap > OPTIMAL_GAP and (result.status == "optimal" or gap > result.gap + OPTIMAL_GAP):
        warn(
            f"the certificate proves a gap of {100 * gap:.3g}%, which is weaker than the result's "
            f"{'proof' if result.status == 'optimal' else f'{100 * result.gap:.3g}%'}"
        )
    return result


@dataclass
class CertifiedSolve(Solve):
    """It gathers the evidence while it solves where it can, and otherwise afterwards."""

    def __post_init__(self) -> None:
        super().__post_init__()
        n, d = self.checked.given.points.shape
        if min(self.k, n) > (most := checker.MAX_MEASURED.get(d, checker.MAX_MEASURED_BEYOND)):
            raise TooLargeError(
                f"a certificate in {d} objectives can have at most {most:,} selected rows, since "
                f"the checker measures them exactly, and {min(self.k, n):,} are asked for"
            )
        if n * d > _MAX_COORDINATES:
            raise TooLargeError(
                f"a certificate holds {_MAX_COORDINATES:,} numbers, and the points have {n * d:,}"
            )
        self._evidence = Evidence()

    def has_brief_steps(self) -> bool:
        return False

    @cached_property
    def _bounded(self) -> Problem:
        """The problem that the certificate is about, which has no constraints."""
        if not self.checked.constraints:
            return self.problem
        (points, ref, _), kept = self.checked.measured, self.checked.kept
        plain = replace(
            self.checked, constraints=None, idle=kept[(points[kept] >= ref).any(axis=1)]
        )
        return plain.problem(plain.problem_size(self.k), self.budget.stop)

    def solve(self, problem: Problem, budget: Budget) -> Selection:
        bounded = self._bounded
        if not bounded.has_choice(bounded.k):
            return super().solve(problem, budget)
        is_general = problem.d == 3 and crossovers.specialist(problem, PortfolioParams()) is None
        is_general = is_general and not self.checked.constraints
        if is_general and self.options.method.name in ("auto", "triangles"):
            return self._solve_by_certifying(problem, budget)
        with budget.child(_METHOD_SHARE * budget.remaining) as part:
            selection = super().solve(problem, part)
            has_expired = part.expired
        with budget.child(gap=0.0, silent=True) as part:
            if problem.d == 2:
                self._evidence = certify_plane(bounded, part)
            elif self.checked.constraints:
                part.gap = _GAP_WITHOUT_CONSTRAINTS
                self._evidence = certify(bounded, part)[1]
            else:
                # The proof need be no stronger than the result.
                part.gap = max(relative_gap(selection.measured.value, selection.upper), OPTIMAL_GAP)
                self._evidence = certify(problem.with_start(selection.rows), part)[1]
        if has_expired:
            budget.end()
        return selection

    def _solve_by_certifying(self, problem: Problem, budget: Budget) -> Selection:
        """Let the certifying schedule do the work. The method gets what that leaves open."""
        found, self._evidence = certify(problem, budget)
        if found is None:
            return super().solve(problem, budget)
        found = postsolve.finished(problem, found, budget)
        if budget.expired or found.upper <= budget.cutoff(found.measured.value):
            return found
        selection = super().solve(problem.with_start(found.rows, found.method or "start"), budget)
        return postsolve.with_volume(selection, selection.measured, found.upper)

    def write(self, result: Result, path: Path) -> float:
        """Write the certificate, and return the upper bound that it proves."""
        problem, evidence, bound = self._bounded, self._evidence, result.upper_bound
        if problem.has_choice(problem.k):
            if not evidence.bound <= (loose := problem.loose_bound()):
                evidence = Evidence(loose)
            bound = max(bound, problem.in_caller_units(evidence.bound * (1 + VOLUME_ROUNDING)))
        else:
            evidence = Evidence(price=0.0 if problem.d == 2 else None)
            if self.checked.constraints:
                whole = problem.volume(
                    np.arange(problem.n) if problem.k >= problem.n else problem.kept
                )
                bound = max(bound, problem.in_caller_units(whole * (1 + VOLUME_ROUNDING)))
        write(document_of(self.checked, self.k, result, bound, proof_of(problem, evidence)), path)
        return bound
