"""What a task does under constraints before and after its method.

Before it, an allowed subset is found, or the conflict is named. After it, rows that add nothing
are taken out.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hssp.errors import InfeasibleError, NoSubsetInTimeError
from hssp.exact.feasibility import Failure, allowed_subset
from hssp.geometry.dominance import front_rows
from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.deadline import STARTING
from hssp.runtime.dtypes import Ints
from hssp.runtime.stop_flag import NEVER

# The search for a least conflict only shortens a message, so it gets no more time than this.
_MAX_EXPLAINING_SECONDS = 2.0
_MAX_NAMED = 8


def select(
    checked: CheckedInput,
    problem: Problem,
    budget: Budget,
    method: Callable[[Problem, Budget], Selection],
) -> Selection:
    """Run the method from an allowed subset that has volume, if there is a choice of those."""
    assert problem.limits is not None
    limits, k, rows = problem.limits, min(problem.k, problem.n), problem.start
    is_solid = problem.points[:, 0] < 0
    if not is_solid[rows].any():
        merits = problem.boxes() / max(problem.boxes().max(initial=0.0), math.ulp(0.0))
        with_volume = limits.with_layer(-is_solid.astype(float), np.array([-1.0]))
        with budget.grace_period(STARTING) as grace:
            found = best = allowed_subset(with_volume, k, problem.kept, merits, grace)
            if isinstance(best, Failure):
                found = allowed_subset(limits, k, problem.kept, merits, grace)
        if found is Failure.INFEASIBLE:
            raise _conflict(checked, problem.k, budget)
        if isinstance(found, Failure):
            raise NoSubsetInTimeError(
                "no subset that meets the constraints was found in the time allowed, though there "
                "may be one; allow more time, or give one as start"
            )
        if isinstance(best, Failure):
            bound = PROVED if best is Failure.INFEASIBLE else math.inf
            return Selection(found, bound, {}, method="enumerate")
        problem = replace(problem, start=found, start_source="greedy")
    if len(problem.kept) == k:
        return Selection(problem.kept, PROVED, {}, method="enumerate")
    selection = method(replace(problem, k=k), budget)
    return selection._replace(rows=_without_useless(problem, selection.rows))


def _without_useless(problem: Problem, rows: Ints) -> Ints:
    """Take out the rows that others cover, as far as the limits allow."""
    solid = problem.solid(rows)
    useless = problem.free(np.setdiff1d(rows, solid[front_rows(problem.points[solid], NEVER)]))
    for row in useless.tolist():
        if problem.allows(fewer := rows[rows != row]):
            rows = fewer
    return rows


def _conflict(checked: CheckedInput, k: int, budget: Budget) -> InfeasibleError:
    """Name inequalities that conflict. Each is left out in turn if the others still do."""
    assert checked.constraints is not None
    inequalities, usable = checked.constraints.inequalities, np.flatnonzero(checked.is_usable)
    limits, kept = (
        checked.constraints.limits.restricted_to(usable),
        usable.searchsorted(checked.kept),
    )
    owners = np.array([one.constraint for one in inequalities])
    is_named = np.ones(len(owners), bool)
    with budget.child(_MAX_EXPLAINING_SECONDS) as part:

        def still_conflict() -> bool:
            found = allowed_subset(limits.only(is_named), k, kept, np.zeros(len(usable)), part)
            return found is Failure.INFEASIBLE

        wholes = [np.flatnonzero(owners == owner) for owner in np.unique(owners)]
        for position, some in enumerate([*wholes, *np.arange(len(owners))[:, None]]):
            if is_named[some].all() and (position < len(wholes) or not part.expired):
                is_named[some] = False
                is_named[some] = not still_conflict()
    texts = [inequalities[one].text for one in np.flatnonzero(is_named)]
    named = " and ".join(texts[:_MAX_NAMED])
    named += f" and meets {len(texts) - _MAX_NAMED} more such limits" * (len(texts) > _MAX_NAMED)
    subject = f"no subset of at most {k} row{'s' * (k != 1)}"
    subject += " that holds the kept rows" * bool(len(kept))
    barred = len(checked.barred)
    aside = f"; {barred} of the {len(checked.given.points)} rows are excluded or skipped"
    return InfeasibleError(f"{subject} has {named}" + aside * bool(barred))
