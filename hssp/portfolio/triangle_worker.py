"""The triangle engine as a worker."""

from hssp.errors import TooLargeError
from hssp.exact.triangles.search import TriangleSearch
from hssp.heuristics.local_search.swaps import MAX_SWAPPED, improve
from hssp.portfolio import crossovers
from hssp.portfolio.params import PortfolioParams
from hssp.portfolio.workers import Shared, Worker
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Ints


def descended(problem: Problem, budget: Budget, rows: Ints) -> Ints:
    """Return rows that no swap improves, unless k is too large for that."""
    return improve(problem, rows, budget)[0] if problem.k <= MAX_SWAPPED else rows


def is_affordable(search: TriangleSearch, n: int, budget: Budget, params: PortfolioParams) -> bool:
    """Tell whether the triangles fit into the memory and the time. By name, memory is an error."""
    if params.uses_tree:
        work = crossovers.triangle_work(n, search.vertices.d, search.estimated_triangles, params)
        return search.fits and work <= params.triangle_work_per_second * budget.remaining
    if not search.fits:
        raise TooLargeError(
            f"'triangles' would list at least {search.estimated_triangles:.2g} triangles, which "
            f"take {search.estimated_bytes / 1e9:.2g} GB, and the limit is "
            f"{params.triangles.max_bytes / 1e9:g} GB; use the method 'auto'"
        )
    return True


class Triangles(Worker):
    """It searches among the points that are left, and takes all threads for each step.

    Making it only counts the triangles. Its first step decides whether they are affordable.
    """

    name = "triangles"

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self.among, self._first_value = shared.fixings.candidates, self.incumbent.value
        self._earlier_nodes: int | None = None
        problem, budget = self.problem.restricted_to(self.among), self.budget
        self._restricted, self._next_kicks = problem, 3
        self.search = TriangleSearch(
            problem.points,
            problem.ref,
            problem.kept,
            self.among.searchsorted(self.incumbent.rows),
            budget.pool,
            budget.stop,
            self.params.triangles,
            improve=lambda rows: descended(problem, budget, rows) if shared.can_swap else rows,
        )

    def renewed(self) -> "Triangles":
        """Return a worker for the points and the subset as they are now."""
        is_same = len(self.among) == len(self.shared.fixings.candidates)
        return (
            self
            if is_same and self._first_value == self.incumbent.value
            else Triangles(self.shared)
        )

    def step(self) -> None:
        search, incumbent, counts = self.search, self.incumbent, self.shared.counts
        if self._earlier_nodes is None:
            self._earlier_nodes = counts["nodes"]
            is_settled = search.volume_bound <= incumbent.cutoff()
            if not (is_settled or is_affordable(search, len(self.among), self.budget, self.params)):
                self.is_finished = True
                return
        if search.nodes >= self._next_kicks and self.shared.can_swap:
            self._kick()
        else:
            search.step(search.loss_at(incumbent.cutoff()))
        self.is_finished = search.is_finished
        counts["nodes"], counts["triangles"] = self._earlier_nodes + search.nodes, search.triangles
        incumbent.offer(self.among[search.rows], search.whole - search.loss, self.name)
        incumbent.update_bound(search.volume_bound, self.name, counts["nodes"])

    def _kick(self) -> None:
        """Perturb the best subset once the tree has doubled. Among ties, rounding is not enough."""
        search, kicks = self.search, self.params.kicks_per_triangle_node * self.search.nodes
        seed, self._next_kicks = self.budget.seed + search.nodes, 2 * search.nodes + 1
        search.offer(improve(self._restricted, search.rows, self.budget, kicks, seed)[0])
