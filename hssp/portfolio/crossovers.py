"""Which engine suits a problem. Only sizes and counted work decide, so that runs repeat."""

import math
from collections.abc import Callable
from importlib import import_module

from hssp.portfolio.params import PortfolioParams
from hssp.problem.budget import Budget
from hssp.problem.measurement import MANY_OBJECTIVES
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection

_METHODS = {
    "branch-and-bound": ("exact.branch_and_bound.method", "branch_and_bound"),
    "enumerate": ("exact.enumeration", "enumerate_subsets"),
    "greedy": ("heuristics.greedy.incremental", "greedy"),
    "greedy-decremental": ("heuristics.greedy.decremental", "greedy_decremental"),
    "groz-maniu": ("exact.special_cases.groz_maniu", "select"),
    "lagrangian": ("exact.plane.lagrangian", "lagrangian"),
    "local-search": ("heuristics.local_search.method", "local_search"),
}


def method_named(name: str) -> Callable[..., Selection]:
    """Import a method when it is first needed, since each takes some milliseconds to load."""
    module, function = _METHODS[name]
    return getattr(import_module(f"hssp.{module}"), function)


def specialist(problem: Problem, params: PortfolioParams) -> str | None:
    """Name the polynomial method for this size, if there is one."""
    n, d, k, keeps = problem.n, problem.d, problem.k, len(problem.kept)
    if not params.uses_specialists:
        return None
    if not problem.is_front:
        return "local-search"
    if k in (1, n - 1):
        return "enumerate"
    if d == 2:
        return "lagrangian"
    is_special = k == 2 or (d == 3 and n - k <= params.max_discards)
    is_large = n >= params.min_points_for_special_cases
    return "groz-maniu" if is_special and is_large and not keeps else None


def gain_tree_nodes(problem: Problem, params: PortfolioParams) -> int:
    """Return how far the branch-and-bound may grow before cuts are the better bet, or 0."""
    n, d, k = problem.n, problem.d, problem.k
    if not params.uses_specialists or d <= 3 or len(problem.kept):
        return 0
    nodes = params.gain_tree_nodes * params.gain_tree_factor_per_objective ** (min(d, 16) - 4)
    nodes *= params.gain_tree_factor_per_point ** (k - 4)
    nodes = min(nodes, params.max_gain_updates / (n * k * k))
    return int(nodes) if nodes >= params.min_gain_tree_nodes else 0


def losses_pay(problem: Problem, params: PortfolioParams) -> bool:
    """Tell whether the contributions of all points are worth measuring."""
    return problem.discards_few and (problem.d > 4 or problem.n >= params.min_points_for_losses)


def greedy_methods(problem: Problem, params: PortfolioParams) -> list[str]:
    """Name the greedy method that suits k, or both with the quicker one first."""
    share = problem.k / problem.n
    is_large = problem.d <= 3 and problem.k > params.large_k and share > params.discarding_is_better
    if len(problem.kept) or not (is_large or losses_pay(problem, params)):
        return ["greedy"]
    if share > params.discarding_is_far_quicker or (problem.d <= 3 and not is_large):
        return ["greedy-decremental"]
    both = ["greedy", "greedy-decremental"]
    return both[::-1] if share > params.discarding_is_quicker else both


def needs_rays(problem: Problem, budget: Budget, params: PortfolioParams) -> bool:
    """Tell whether a time limit may come before an exact answer that is of any use."""
    is_large = problem.d > 3 and problem.n >= params.spare_thread.min_points_for_rays
    is_hard = is_large or problem.d >= MANY_OBJECTIVES
    return is_hard and budget.is_limited and params.uses_specialists


def tree_first_work(problem: Problem, gap: float, params: PortfolioParams) -> float:
    """Return the work within which k rows must be measured for the tree to start at once, or 0."""
    points_per_place = math.ceil(problem.n / problem.k)
    if problem.d <= 5 or gap >= params.no_proof_gap or points_per_place > 4:
        return 0
    return params.tree_first_work if points_per_place <= 3 else params.min_slice


def cell_allowance(
    problem: Problem, lp_size: int, measuring_work: float, gap: float, params: PortfolioParams
) -> float:
    """Return the work that the cell bound may take before the tree's root is the better bet."""
    # The cuts at the root cost a multiple of measuring k rows that doubles with each objective.
    work = params.work_per_measuring * 2 ** min(max(problem.d - 5, 0), 8) * measuring_work
    work += params.work_per_entry * lp_size
    if problem.d > 4 and gap >= params.no_proof_gap:
        work *= params.no_proof_factor
    return work if work > params.min_cell_work else 0.0


def likely_triangles(n: int, d: int, k: int, params: PortfolioParams) -> float:
    """Guess the number of triangles from the sizes alone. A front that is a curve has far fewer."""
    return params.triangle_costs[d - 3].density * n * (n / k) ** (d - 1)


def triangle_work(n: int, d: int, triangles: float, params: PortfolioParams) -> float:
    listing = params.min_triangle_work + params.work_per_pair * n * n
    return listing + params.triangle_costs[d - 3].work_per_triangle * triangles


def may_list_triangles(n: int, k: int, params: PortfolioParams, d: int = 3) -> bool:
    """Tell whether the triangles are so near to fitting that they are worth counting."""
    if d not in (3, 4) or not params.uses_triangles:
        return False
    limits = params.triangles
    likely_bytes = likely_triangles(n, d, k, params) * limits.bytes_per_triangle
    is_near = likely_bytes <= (10 if d == 3 else 2) * limits.max_bytes
    max_points = limits.max_points if d == 3 else limits.max_points_in_four
    return n <= max_points and (is_near or not params.uses_tree)


def patience_before_triangles(n: int, k: int, params: PortfolioParams) -> float:
    """Return the work that another search may take first on a smooth front in three objectives."""
    costs, work = (
        params.triangle_costs[0],
        triangle_work(n, 3, likely_triangles(n, 3, k, params), params),
    )
    return min(max(costs.patience * work, costs.first_patience), params.max_patience)
