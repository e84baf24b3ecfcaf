"""When the cell bound hands over to an exact engine, and the tree to the triangles."""

from dataclasses import dataclass

from hssp.portfolio import crossovers
from hssp.portfolio.bounding import Cells, Tree
from hssp.portfolio.improving import Swaps
from hssp.portfolio.params import TriangleCosts
from hssp.portfolio.workers import Shared


@dataclass
class Turns:
    """A worker goes on while its work so far is small beside what the next one would take.

    That shrinks as points are dropped, so a bound that is closing the gap soon hands over.
    """

    shared: Shared
    cells: Cells
    swaps: Swaps
    tree: Tree
    _correction: float | None = None

    def lp_is_due(self) -> bool:
        fixings, params = self.shared.fixings, self.shared.params
        if self.cells.has_converged or not params.uses_tree:
            return True
        is_overdue = self.cells.work >= self.swaps.cell_allowance
        return is_overdue and (fixings.lp_size <= params.max_narrow_lp or self._has_fixed_many())

    def columns_are_due(self) -> bool:
        fixings, params = self.shared.fixings, self.shared.params
        is_wide = (
            params.uses_tree and not self.tree.nodes and fixings.lp_size > params.max_narrow_lp
        )
        return is_wide and self._has_fixed_many()

    def triangles_may_fit(self) -> bool:
        n, d, k = self._sizes()
        return crossovers.may_list_triangles(n, k, self.shared.params, d)

    def note_triangles(self, count: float) -> None:
        """Correct the guesses from now on by a count for the points that are left."""
        self._correction = count / crossovers.likely_triangles(*self._sizes(), self.shared.params)

    def triangles_are_due(self) -> bool:
        """Tell whether the cell bound has had its turn before the triangles."""
        if not self.triangles_may_fit():
            return False
        params = self.shared.params
        patience = min(self._patience(), self._costs().patience * self._triangle_work())
        if self._correction is not None and self.cells.budget.gap >= params.no_proof_gap:
            patience = max(patience, params.no_proof_patience * self._triangle_work())
        patience = patience if params.uses_tree else min(patience, params.max_patience)
        return self.cells.has_converged or self.cells.work + params.min_triangle_work >= patience

    def tree_is_late(self) -> bool:
        """Tell whether the tree has had its turn, or its root alone would take too long.

        Its turn grows by the factor by which its nodes have cut the root's gap, up to a limit.
        """
        shared, tree, params = self.shared, self.tree, self.shared.params
        size, (_, d, k), patience = shared.fixings.lp_size, self._sizes(), self._patience()
        if tree.nodes:
            per_pivot = params.work_per_pivot + params.pivot_work_per_entry * size
            growth = min(max(tree.progress, 1.0), params.max_patience_growth)
            return shared.counts["pivots"] * per_pivot > growth * patience
        gap = (shared.incumbent.bound / shared.incumbent.value - 1) * k**1.5
        hardness = min(max(gap / params.hard_gap, 0.1), 1.0) ** 2 if d == 3 else 0.0
        is_wide = size > params.max_narrow_lp
        patience = max(patience, params.root_patience * self._triangle_work())
        return is_wide or hardness * params.root_work_per_square * size**2 > patience

    def _triangle_work(self) -> float:
        (n, d, k), params = self._sizes(), self.shared.params
        count = crossovers.likely_triangles(n, d, k, params) * (self._correction or 1.0)
        return crossovers.triangle_work(n, d, count, params)

    def _costs(self) -> TriangleCosts:
        """By name, the engine waits only for the points that the cell bound quickly drops."""
        params = self.shared.params
        return params.triangle_costs[self.cells.problem.d - 3 if params.uses_tree else 0]

    def _patience(self) -> float:
        """Return what the cell bound, and again the tree, may take before the triangles."""
        costs = self._costs()
        if self._correction is None:
            return costs.first_patience
        return max(costs.patience * self._triangle_work(), costs.first_patience)

    def _has_fixed_many(self) -> bool:
        return self.shared.fixings.free_share < self.shared.params.max_free_share

    def _sizes(self) -> tuple[int, int, int]:
        problem = self.cells.problem
        return len(self.shared.fixings.candidates), problem.d, problem.k
