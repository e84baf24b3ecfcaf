"""The methods "auto" and "branch-and-cut" under limits: their schedule and its parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from hssp.exact.constrained_paths.search import SOURCE, PathParams, PathSearch, takes
from hssp.heuristics.constrained.gains import ExactGains
from hssp.heuristics.constrained.methods import Begun, begin, first_bound, report
from hssp.heuristics.constrained.search import ConstrainedSearch
from hssp.portfolio.bounding import Cells, Tree
from hssp.portfolio.params import PortfolioParams
from hssp.portfolio.schedule import Phase, step_through
from hssp.portfolio.workers import Shared, Worker
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.deadline import COMPLETING
from hssp.runtime.dtypes import Ints


@dataclass(frozen=True)
class ConstrainedParams:
    """`scripts/benchmarks constraints` set these. Work is in about nanoseconds."""

    portfolio: PortfolioParams = PortfolioParams()
    #: The tree starts at once if its LP has at most so many entries.
    small_lp: int = 3000
    #: The cell bound goes on until its work is this much for each entry of the tree's LP.
    cell_work_per_entry: float = 10_000
    #: Where that LP has more entries than this, its root takes seconds. The annealing then first
    #: runs from two seeds, for this much work for each entry.
    wide_lp: int = 60_000
    annealing_work_per_entry: float = 8000
    #: The least work of the annealing in a round, and its moves for each kick that the tree asks.
    min_slice: float = 5e6
    moves_per_kick: int = 5
    #: Whether the search over paths proves two objectives, in place of the tree.
    uses_paths: bool = True
    paths: PathParams = PathParams()
    #: Before that search, the cell bound gets this much work for each step of one pass.
    cell_work_per_step: float = 4.0
    #: Tests turn this off, so that the exact engines have to find the best subset themselves.
    uses_heuristics: bool = True


_AUTO, _BRANCH_AND_CUT = ConstrainedParams(), ConstrainedParams(uses_paths=False)


class Annealing(Worker):
    """The search under limits beside the cell bound, which in each round does as much work."""

    name = "local-search"

    def __init__(
        self, shared: Shared, search: ConstrainedSearch, cells: Cells, min_slice: float
    ) -> None:
        super().__init__(shared)
        self._search, self._cells, self._min_slice = search, cells, min_slice
        self.is_finished = not self.params.uses_heuristics

    def step(self) -> None:
        work = max(self._cells.last_round[2], self._min_slice)
        while work > 0 and not self.budget.expired:
            self._search.anneal(min(work, self._min_slice))
            work -= self._min_slice

    def publish(self) -> None:
        self.incumbent.offer(self._search.rows, self._search.value, self.name)


class ConstrainedTree(Tree):
    """The tree, whose local searches anneal among the points that are left."""

    def __init__(self, shared: Shared, moves_per_kick: int) -> None:
        super().__init__(shared)
        self._moves_per_kick = moves_per_kick

    def _improved(self, rows: Ints, kicks: int, serial: int) -> tuple[Ints, float]:
        among, stop = self.shared.fixings.candidates, self.budget.stop
        problem = self.problem.restricted_to(among)
        search = ConstrainedSearch(
            problem, ExactGains(problem, stop), stop, self.budget.seed + serial
        )
        search.move_to(among.searchsorted(self.incumbent.rows))
        search.move_to(among.searchsorted(rows))
        search.anneal(math.inf, self._moves_per_kick * kicks)
        return among[search.rows], search.value


class Paths(Worker):
    """The branch-and-price over paths, in two objectives. A step is one node."""

    name = SOURCE

    def __init__(self, shared: Shared, params: PathParams) -> None:
        super().__init__(shared)
        self._search = PathSearch(self.incumbent, shared.fixings.candidates, params)

    def step(self) -> None:
        self._search.step()
        self.shared.counts["nodes"], self.is_finished = self._search.nodes, not self._search.queue


def auto(problem: Problem, budget: Budget, params: ConstrainedParams = _AUTO) -> Selection:
    """Prove the best allowed subset, or come as close as the budget allows."""
    with budget.grace_period(COMPLETING) as grace:
        begun = begin(problem, budget, grace)
        bound = first_bound(problem, begun, budget.stop)
        if not begun.is_exact:
            return _on_rays(problem, begun, bound, budget, params)
        shared = Shared.of(
            problem, budget, replace(params.portfolio, uses_heuristics=params.uses_heuristics)
        )
        incumbent = shared.incumbent
        incumbent.offer(
            begun.search.rows if params.uses_heuristics else problem.start, math.inf, "greedy"
        )
        if not incumbent.value:
            return Selection(begun.search.rows, bound, {}, method="greedy")
        incumbent.update_bound(bound, "greedy")
        step_through(shared, _phases(shared, begun.search, params))
    method = incumbent.source
    if incumbent.is_good_enough and incumbent.bound_source != "greedy":
        method = Paths.name if incumbent.bound_source == Paths.name else Tree.name
    return Selection(incumbent.rows, incumbent.bound, dict(shared.counts), method=method)


def branch_and_cut(
    problem: Problem, budget: Budget, params: ConstrainedParams = _BRANCH_AND_CUT
) -> Selection:
    return auto(problem, budget, params)._replace(method=None)


def _phases(
    shared: Shared, search: ConstrainedSearch, params: ConstrainedParams
) -> Iterator[Phase]:
    """Yield the next phase for as long as the gap is open."""
    fixings, cells, tree = (
        shared.fixings,
        Cells(shared),
        ConstrainedTree(shared, params.moves_per_kick),
    )
    annealing = Annealing(shared, search, cells, params.min_slice)

    def tree_is_due() -> bool:
        size = fixings.lp_size
        is_overdue = cells.has_converged or cells.work >= params.cell_work_per_entry * size
        return size <= params.small_lp or (is_overdue and size <= params.portfolio.max_lp)

    def paths_are_due() -> bool:
        among = fixings.candidates
        steps = len(among) ** 2 * cells.problem.k / 2
        is_overdue = (
            cells.has_converged
            or cells.work + params.min_slice >= params.cell_work_per_step * steps
        )
        return params.uses_paths and is_overdue and takes(cells.problem, among, params.paths)

    # The cell bound lowers the bound and drops points, while the annealing raises the value.
    yield Phase(
        [cells, annealing], until=lambda: paths_are_due() or tree_is_due() or cells.has_converged
    )
    if params.uses_paths and takes(cells.problem, fixings.candidates, params.paths):
        yield Phase([Paths(shared, params.paths)])
    if params.wide_lp < fixings.lp_size <= params.portfolio.max_lp:
        last_work = search.work + params.annealing_work_per_entry * fixings.lp_size
        problem, budget = cells.problem, cells.budget
        other = ConstrainedSearch(
            problem, ExactGains(problem, budget.stop), budget.stop, budget.seed + 1
        )
        other.move_to(shared.incumbent.rows)
        both = [annealing, Annealing(shared, other, cells, params.min_slice)]
        yield Phase(both, until=lambda: search.work >= last_work)
    if fixings.lp_size <= params.portfolio.max_lp:
        yield Phase([tree])
    if cells.budget.is_limited and not tree.nodes:
        yield Phase([cells, annealing])


def _on_rays(
    problem: Problem, begun: Begun, bound: float, budget: Budget, params: ConstrainedParams
) -> Selection:
    """Anneal on rays beside the cell bound until time is up. No volume is sure, so none is used."""
    from hssp.exact.branch_and_cut.cell_bound import CellBound

    search, estimate = begun.search, report(problem, begun, budget, "sampled")
    budget.report(bound=bound, source="boxes")
    if not budget.expired:
        cells = CellBound(problem, search.rows, estimate, budget.stop, params.portfolio.cells)
    while not budget.expired:
        annealing = partial(search.anneal, max(cells.work, params.min_slice))
        budget.pool.run([partial(cells.advance, 0.0), annealing])
        bound = min(bound, cells.bound)
        budget.report(bound=bound, source=Cells.name)
    return Selection(search.rows, bound, {}, method="sampled")
