"""When the cell bound hands over to an exact engine, and the tree to the triangles."""

from dataclasses import dataclass

from hssp.portfolio import crossovers
from hssp.portfolio.bounding import Cells, Tree
from hssp.portfolio.improving import Swaps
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

    def triangles_are_due(self) -> bool:
        cells, params = self.cells, self.shared.params
        if cells.problem.d != 3 or not params.uses_triangles:
            return False
        patience = crossovers.cell_patience(*self._sizes(), cells.budget, params)
        return cells.has_converged or cells.work >= patience

    def triangles_may_fit(self) -> bool:
        return crossovers.may_list_triangles(*self._sizes(), self.shared.params)

    def tree_is_late(self) -> bool:
        params = self.shared.params
        is_wide = self.shared.fixings.lp_size > params.max_narrow_lp
        return is_wide or self.tree.work > crossovers.tree_patience(
            *self._sizes(), self.tree.progress, params
        )

    def _has_fixed_many(self) -> bool:
        return self.shared.fixings.free_share < self.shared.params.max_free_share

    def _sizes(self) -> tuple[int, int]:
        return len(self.shared.fixings.candidates), self.cells.problem.k
