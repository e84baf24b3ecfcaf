"""The methods "auto", "branch-and-cut" and "triangles": the schedule with its spare thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from hssp.errors import TooLargeError
from hssp.hv.sampling.estimate import Estimate
from hssp.portfolio import crossovers
from hssp.portfolio.crossovers import method_named
from hssp.portfolio.params import PortfolioParams
from hssp.problem.budget import BestKnown, Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.problem.warm_up import set_warm_up
from hssp.tolerances import MIN_IMPROVEMENT, OPTIMAL_GAP

if TYPE_CHECKING:
    from hssp.portfolio.workers import Shared

_AUTO = PortfolioParams()
_BRANCH_AND_CUT = replace(_AUTO, uses_specialists=False, uses_triangles=False)
_TRIANGLES = replace(_AUTO, uses_specialists=False, uses_tree=False)
# A bound from any other source is part of the branch-and-cut.
_PROVING_METHODS = ("branch-and-bound", "greedy", "greedy-decremental", "groz-maniu", "triangles")


def auto(problem: Problem, budget: Budget, params: PortfolioParams = _AUTO) -> Selection:
    """Run the whole schedule. The selection names the method that proved or else chose its rows."""
    name = crossovers.specialist(problem, params)
    if name in ("enumerate", "lagrangian") and not crossovers.needs_rays(problem, budget, params):
        budget.source = name
        return method_named(name)(problem, budget)._replace(method=name)
    first = name or ("branch-and-bound" if crossovers.gain_tree_nodes(problem, params) else None)
    set_warm_up(method_named(first) if first else branch_and_cut, problem)
    return _solve(problem, budget, params)


def auto_for_each(
    problem: Problem, ks: Sequence[int], budget: Budget, params: PortfolioParams = _AUTO
) -> list[Selection]:
    """In two objectives, select for all sizes from one table if that is quicker than one by one."""
    if problem.d != 2 or len(problem.kept) or ks[-1] > params.layers_per_solve * len(ks):
        return []
    from hssp.exact.plane.hypssp import hypssp_for_each

    return [one._replace(method="hypssp") for one in hypssp_for_each(problem, ks, budget)]


def branch_and_cut(
    problem: Problem, budget: Budget, params: PortfolioParams = _BRANCH_AND_CUT
) -> Selection:
    """Prove the best subset, or come as close as the budget allows."""
    return _as_own(_solve(problem, budget, params))


def triangles(problem: Problem, budget: Budget, params: PortfolioParams = _TRIANGLES) -> Selection:
    """Prove the best subset by the triangle LP, or refuse too many triangles.

    Greedy steps and swaps give the first subset, and where n / k is large the cell bound first
    drops the points that it quickly can. In four objectives the same LP is built on tetrahedra,
    of which there are about n / k times ten as many.
    """
    from hssp.exact.triangles.search import is_out_of_reach

    if is_out_of_reach(problem.n, problem.k, limits := params.triangles, problem.d):
        max_points = limits.max_points if problem.d == 3 else limits.max_points_in_four
        raise TooLargeError(
            f"'triangles' takes up to {max_points:,} points and {limits.max_bytes / 1e9:g} "
            f"GB of triangles, which {problem.k:,} of {problem.n:,} points would pass; use the "
            "method 'auto'"
        )
    return _as_own(_solve(problem, budget, params))


def _as_own(selection: Selection) -> Selection:
    """The greedy steps and the swaps are parts of a named method, but the start is not."""
    return selection if selection.method == "start" else selection._replace(method=None)


def _solve(problem: Problem, budget: Budget, params: PortfolioParams) -> Selection:
    from hssp.portfolio import schedule
    from hssp.portfolio.spare_thread import SpareThread

    with budget.child() as whole, whole.child() as scheduled:
        whole.exact = scheduled.exact = budget.exact
        spare_thread, is_settled = SpareThread(problem, whole, scheduled, params), True
        try:
            shared = schedule.run(problem, scheduled, spare_thread, params)
            is_settled = shared.is_settled
        finally:
            spare_thread.close(is_settled)
    if not is_settled:
        budget.end()
    if is_settled and shared.answer:
        return shared.answer
    return _best_of(shared, whole.best, [] if is_settled else spare_thread.selections, is_settled)


def _best_of(
    shared: Shared, best: BestKnown, on_rays: list[Selection], is_settled: bool
) -> Selection:
    """Take the incumbent, unless time ran out and something else is surely better."""
    incumbent, stats = shared.incumbent, dict(shared.counts)
    others = [*shared.unfinished, *filter(None, [shared.answer]), *on_rays]
    bound = min([best.bound, *(one.bound for one in others if one.bound is not PROVED)])
    for one in on_rays:
        stats |= one.stats
    rows, volume, method = incumbent.rows, Estimate(incumbent.value, 0.0), incumbent.source
    is_beaten = best.value - best.error > incumbent.value * (1 + MIN_IMPROVEMENT)
    if best.rows is not None and (not incumbent.value or (is_beaten and not is_settled)):
        rows, volume, method = best.rows, Estimate(best.value, best.error), best.source
        if shared.answer and set(shared.answer.rows) == set(rows):
            method = shared.answer.method or method
    elif not incumbent.value:
        longest = max(others, key=lambda one: len(one.rows), default=Selection(rows, bound, {}))
        return longest._replace(bound=bound, stats=stats, method=longest.method or "sampled")
    elif incumbent.bound * (1 - OPTIMAL_GAP) <= incumbent.value:
        source = incumbent.bound_source
        method = source if source in _PROVING_METHODS else "branch-and-cut"
    selection = Selection(rows, bound, stats, volume, method=method)
    for one in on_rays:
        # The likely bound is a multiple of the volume of its own rows, and so shares its error.
        is_other = one.volume is not None and set(one.rows) != set(rows)
        share = one.volume.error / one.volume.value if one.volume and is_other else 0.0
        selection = selection._replace(likely_bound=one.likely_bound * (1 + share))
    return selection
