"""A schedule of only those workers whose bounds the checker can follow, and what they leave."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from hssp.exact.branch_and_cut.cell_bound.partition import Partition
from hssp.portfolio.bounding import Cells, Tree
from hssp.portfolio.improving import Descent, Swaps
from hssp.portfolio.params import PortfolioParams
from hssp.portfolio.schedule import Phase, step_through
from hssp.portfolio.triangle_worker import Triangles
from hssp.portfolio.turns import Turns
from hssp.portfolio.workers import Shared, first_subset_workers
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Ints

if TYPE_CHECKING:
    from hssp.exact.triangles.search import TriangleSearch

_AUTO = PortfolioParams()
# Each drop of triangles adds a set of duals to the proof, so there are fewer drops.
_CERTIFYING = replace(
    _AUTO,
    uses_specialists=False,
    triangles=replace(_AUTO.triangles, keeps_proof=True, min_dropped_share=0.6),
)


class TriangleEvidence(NamedTuple):
    """A search among these points of the problem."""

    among: Ints
    search: TriangleSearch


@dataclass
class Evidence:
    """Why no subset of a problem covers more than `bound`.

    Attributes
    ----------
    partitions
        Cells with their duals. Each rules out points, or gives the bound.
    price
        In two objectives, the price of a point at which the best path gives the bound.
    """

    bound: float = math.inf
    partitions: list[Partition] = field(default_factory=list)
    triangles: TriangleEvidence | None = None
    price: float | None = None


class _RecordedCells(Cells):
    """The cell bound. It keeps each partition that dropped points, and the one that is best."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.dropping, self.best, self.bound = list[Partition](), list[Partition](), math.inf

    @property
    def is_spent(self) -> bool:
        return self.has_converged or self.work > self.params.max_certified_cell_work

    def publish(self) -> None:
        engine, before = self.engine, len(self.last_round[0]) if self.work else self.problem.n
        assert engine is not None
        # The checker only rules points out. It does not conclude that one is needed.
        engine.needed = engine.needed[:0]
        super().publish()
        if len(engine.rows) < before:
            self.dropping.append(engine.partition.copy())
        if engine.bound < self.bound:
            self.best = [] if len(engine.rows) < before else [engine.partition.copy()]
            self.bound = engine.bound


def certify(
    problem: Problem, budget: Budget, params: PortfolioParams = _CERTIFYING
) -> tuple[Selection | None, Evidence]:
    """Bound the problem from its start, or else from greedy steps. Return the best rows, if any."""
    shared, found = Shared.of(problem, budget, params), list[Triangles]()
    incumbent = shared.incumbent
    rows, source = problem.start, problem.start_source
    if not len(rows):
        rows, source = _first_subset(Shared.of(problem, budget, params))
    if len(rows):
        incumbent.offer(rows, math.inf, source)
    if not incumbent.value:
        return None, Evidence()
    cells = _RecordedCells(shared)
    step_through(shared, _phases(shared, cells, found))
    evidence = Evidence(cells.bound, cells.dropping + cells.best)
    if len(shared.fixings.candidates) == problem.k:
        evidence.bound = incumbent.value
    elif found:
        evidence = min(evidence, _by_triangles(found[0], cells), key=lambda one: one.bound)
    evidence.bound = max(evidence.bound, incumbent.value)
    is_proved = evidence.triangles is not None and incumbent.is_good_enough
    method = Triangles.name if is_proved else incumbent.source
    return Selection(incumbent.rows, incumbent.bound, dict(shared.counts), method=method), evidence


def _first_subset(shared: Shared) -> tuple[Ints, str]:
    """Return the greedy rows and their method. The greedy bound cannot be checked, and is left."""
    step_through(shared, [Phase(first_subset_workers(shared, math.inf))])
    if shared.answer is not None:
        return shared.answer.rows, shared.answer.method or "greedy"
    return shared.incumbent.rows, shared.incumbent.source


def _by_triangles(worker: Triangles, cells: _RecordedCells) -> Evidence:
    """Until its tree has a bound, the engine has only the volume of all points that are left."""
    search = worker.search
    if search.tree is None or search.tree.bound <= 0:
        return Evidence(search.volume_at(0.0), cells.dropping)
    triangles = TriangleEvidence(worker.among, search)
    return Evidence(search.volume_at(search.tree.bound), cells.dropping, triangles)


def _phases(shared: Shared, cells: _RecordedCells, found: list[Triangles]) -> Iterator[Phase]:
    """Yield the phases, and put the triangle engine into `found` if it runs."""
    if shared.incumbent.done:
        return
    swaps = Swaps(shared, cells)
    turns = Turns(shared, cells, swaps, Tree(shared))
    is_spatial = cells.problem.d == 3

    def is_due() -> bool:
        return cells.is_spent or (is_spatial and turns.triangles_are_due())

    yield Phase([cells, swaps], until=is_due)
    if is_spatial and turns.triangles_may_fit():
        yield Phase([Descent(shared, swaps)])
        triangles = Triangles(shared)
        turns.note_triangles(triangles.search.estimated_triangles)
        yield Phase([cells, swaps], until=is_due)
        found.append(triangles.renewed())
        yield Phase(found)
    yield Phase([cells, swaps], until=lambda: cells.is_spent)


def certify_plane(problem: Problem, budget: Budget) -> Evidence:
    """Find the price of a point that gives the least bound, in two objectives."""
    from hssp.exact.plane.lagrangian import best_price

    price, bound = best_price(problem, budget)
    return Evidence(bound, price=price)
