"""The schedule: which workers run, in which order, and until when."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from hssp.portfolio.bounding import Cells, Columns, Losses, Tree
from hssp.portfolio.improving import Descent, Kicks, Swaps
from hssp.portfolio.params import PortfolioParams
from hssp.portfolio.spare_thread import SpareThread
from hssp.portfolio.turns import Turns
from hssp.portfolio.workers import GainTree, Shared, Worker, first_subset_workers, specialist
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem


class Phase(NamedTuple):
    """Workers that step side by side, until the first of them has finished or `until` holds."""

    workers: Sequence[Worker]
    until: Callable[[], bool] = bool


def run(
    problem: Problem, budget: Budget, spare_thread: SpareThread, params: PortfolioParams
) -> Shared:
    shared = Shared.of(problem, budget, params)
    step_through(shared, _phases(shared, spare_thread))
    return shared


def step_through(shared: Shared, phases: Iterable[Phase]) -> None:
    """Step the workers in rounds until the gap is closed, the time is up or none is left.

    A round's results are published in a fixed order, so the threads change only the speed.
    """
    budget = shared.incumbent.budget
    for workers, until in phases:
        is_first_round = True
        while not (shared.is_over or workers[0].is_finished or until()):
            working = [worker for worker in workers if not worker.is_finished]
            if is_first_round:
                budget.log("running %s", " and ".join(worker.name for worker in working))
            is_first_round = False
            budget.pool.run([worker.step for worker in working])
            for worker in working:
                worker.publish()
        if shared.is_over:
            break


def _phases(shared: Shared, spare_thread: SpareThread) -> Iterator[Phase]:
    """Yield the next phase for as long as the gap is open."""
    incumbent, params = shared.incumbent, shared.params
    problem, budget = incumbent.problem, incumbent.budget

    # A special case may settle it. Otherwise greedy steps give the first subset.
    yield Phase([specialist(shared)])
    with spare_thread.beside_first_subset() as seconds:
        yield Phase(first_subset_workers(shared, seconds))
    if len(problem.start) and budget.exact.rows is not None:
        incumbent.offer(problem.start, math.inf, problem.start_source)
    if not incumbent.value:
        yield Phase([spare_thread.cells])
        return

    # For small k a plain tree on the gains is quickest, and for large k the losses bound well.
    yield Phase([gain_tree := GainTree(shared)])
    if gain_tree.has_run:
        yield Phase([Kicks(shared, params.kicks, params.kicks_share)])
    yield Phase([Losses(shared)])

    # The cell bound lowers the bound and drops points, while swaps raise the value.
    cells, tree = Cells(shared), Tree(shared)
    swaps = Swaps(shared, cells)
    turns = Turns(shared, cells, swaps, tree)
    if not swaps.cell_allowance:
        with spare_thread.beside_root(cells):
            yield Phase([Descent(shared, swaps)])
    yield Phase([cells, swaps], until=lambda: turns.lp_is_due() or turns.triangles_are_due())

    # In three or four objectives, the triangles prove what a short turn of the others does not.
    if turns.triangles_may_fit():
        yield from _triangle_phases(turns)
        yield Phase([cells, swaps], until=turns.lp_is_due)

    # An exact LP drops more points, and the tree decides on those that are left.
    if turns.columns_are_due():
        yield Phase([Columns(shared), Kicks(shared, min(2 * problem.k, params.max_column_kicks))])
    if tree.work < math.inf:
        with spare_thread.beside_root(cells):
            yield Phase([tree], until=lambda: tree.nodes > 0)
        yield Phase([tree])
    if budget.is_limited and not tree.nodes:
        yield Phase([cells, swaps])


def _triangle_phases(turns: Turns) -> Iterator[Phase]:
    """Give the cell bound and the tree a turn in proportion to the count of the triangles."""
    yield Phase([Descent(turns.shared, turns.swaps)])
    yield Phase([turns.tree], until=turns.tree_is_late)
    yield Phase([turns.cells, turns.swaps], until=turns.triangles_are_due)
    yield Phase([turns.tree], until=turns.tree_is_late)
    from hssp.portfolio.triangle_worker import Triangles

    triangles = Triangles(turns.shared)
    turns.note_triangles(triangles.search.estimated_triangles)
    yield Phase([turns.cells, turns.swaps], until=turns.triangles_are_due)
    yield Phase([turns.tree], until=turns.tree_is_late)
    yield Phase([triangles.renewed()])
