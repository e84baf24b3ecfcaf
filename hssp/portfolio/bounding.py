"""The workers that lower the bound and fix points. Their engines are imported when they start."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, core_of
from hssp.heuristics.local_search.swaps import improve
from hssp.portfolio import crossovers
from hssp.portfolio.workers import Shared, Worker
from hssp.runtime.dtypes import Floats, Ints

if TYPE_CHECKING:
    from hssp.exact.branch_and_cut.cell_bound import CellBound
    from hssp.exact.branch_and_cut.tree.search import Search


class Losses(Worker):
    """The bound from the contributions of all points, where few are to be discarded."""

    name = "losses"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.is_finished = not crossovers.losses_pay(self.problem, self.params)

    def step(self) -> None:
        self.shared.fixings.fix_by_losses(self.name)
        self.is_finished = True


class Cells(Worker):
    """The cell bound. `work` is that of all its rounds so far.

    `last_round` has the points that the LP had left, its solution for them, and its work.
    """

    name = "cell bound"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.engine: CellBound | None = None
        self.work, self.has_converged = 0, False
        rows = self.incumbent.rows
        self.last_round: tuple[Ints, Floats, float] = rows, np.ones(len(rows)), 0.0

    def step(self) -> None:
        from hssp.exact.branch_and_cut.cell_bound import CellBound

        incumbent, stop = self.incumbent, self.budget.stop
        if self.engine is None:
            rows, value = incumbent.rows, incumbent.value
            self.engine = CellBound(self.problem, rows, value, stop, self.params.cells)
        self.engine.advance(incumbent.value)

    def publish(self) -> None:
        engine = self.engine
        assert engine is not None
        self.work, self.has_converged = self.work + engine.work, engine.converged
        self.last_round = engine.rows, engine.x.copy(), engine.work
        self.shared.counts["cells"] = engine.cells
        self.incumbent.update_bound(engine.bound, self.name)
        self.shared.fixings.fix(engine.rows, engine.needed, self.name)


class Columns(Worker):
    """Column generation, on a front with too many points for a column each."""

    name = "column generation"

    def __init__(self, shared: Shared) -> None:
        from hssp.exact.branch_and_cut.column_generation import restricted_master

        super().__init__(shared)
        self._master = restricted_master(self.incumbent, shared.fixings.state, self.params.columns)
        self._rounds, self.is_finished = 0, self._master is None

    def step(self) -> None:
        assert self._master is not None
        self._bound = self._master.advance(self.incumbent.value)

    def publish(self) -> None:
        assert self._master is not None
        lp, rows = self._master.lp, self._master.rows
        self._rounds += 1
        self.is_finished = self._master.converged or self._rounds >= self.params.columns.max_rounds
        self.shared.counts.update(lp.take_counts())
        self.incumbent.update_bound(self._bound, self.name)
        self.shared.fixings.fix(rows[lp.upper > 0], rows[lp.lower > 0], self.name)


class Tree(Worker):
    """The branch-and-cut's tree. A step is a round of nodes, which share the pool's threads."""

    name = "branch-and-cut"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.is_finished, self.nodes = not self.params.uses_tree, 0
        self._search: Search | None = None
        self._lp_size = 0

    @property
    def work(self) -> float:
        """About the work of its root and its nodes so far; infinity if its LP is too large."""
        size, params = self._lp_size or self.shared.fixings.lp_size, self.params
        per_entry = params.root_work_per_entry + params.node_work_per_entry * max(self.nodes - 1, 0)
        return size * per_entry if size <= params.max_lp else math.inf

    @property
    def progress(self) -> float:
        """The factor by which the nodes have cut the gap that the root left."""
        if self._search is None:
            return 1.0
        return self._search.pseudocosts.root_gap / (self.incumbent.bound - self.incumbent.cutoff())

    def step(self) -> None:
        from hssp.exact.branch_and_cut.tree.search import Search

        shared = self.shared
        if self._search is None:
            if not len(self.problem.solid(np.flatnonzero(shared.fixings.state))):
                self.incumbent.update_bound(0.0, self.name)
                return
            core = core_of(self.problem, shared.fixings.state, self.budget.stop)
            if (
                np.count_nonzero(core.state == FREE) * len(core.regions.low)
                > 4 * self.params.max_lp
            ):
                self.is_finished = True
                return
            swaps, self._lp_size = (
                self._improved if shared.can_swap else None,
                shared.fixings.lp_size,
            )
            self._search = Search(core, self.incumbent, shared.counts, self.params.tree, swaps)
        self._search.step()
        self.nodes, self.is_finished = self._search.nodes, not self._search.queue

    def _improved(self, rows: Ints, kicks: int, serial: int) -> tuple[Ints, float]:
        rows, seed = self.problem.filled(rows), self.budget.seed + serial
        return improve(self.problem, rows, self.budget, kicks, seed)
