"""Best-first search in rounds.

The jobs of a round, nodes and now and then a local search, run side by side and are
merged in order. So the tree is the same for any number of threads.
"""

import functools
import threading
from collections import Counter
from collections.abc import Callable

import numpy as np

from hssp.exact.branch_and_cut.core import FREE, Core
from hssp.exact.branch_and_cut.lp.relaxation import Capacity, Relaxation, lp_unit
from hssp.exact.branch_and_cut.params import TreeParams
from hssp.exact.branch_and_cut.tree.branching import Pseudocosts
from hssp.exact.branch_and_cut.tree.node import (
    SOURCE,
    X_LEVELS,
    Node,
    NodeSolver,
    Outcome,
    QuantisedX,
)
from hssp.exact.branch_and_cut.tree.node_queue import NodeQueue
from hssp.problem.incumbent import Incumbent
from hssp.runtime.dtypes import Ints

#: It is given k rows, a number of kicks and a serial number, and returns rows and their volume.
LocalSearch = Callable[[Ints, int, int], tuple[Ints, float]]


class Search:
    """The tree below a core. `counts` is where it adds up its work."""

    def __init__(
        self,
        core: Core,
        incumbent: Incumbent,
        counts: Counter[str],
        params: TreeParams,
        local_search: LocalSearch | None,
    ) -> None:
        self.core, self.incumbent, self.counts, self.params = core, incumbent, counts, params
        self.pseudocosts, self.queue = Pseudocosts(len(core.rows)), NodeQueue(params)
        self.nodes, self.discarded = 0, 0.0
        self._local_search, self._kicks = local_search, 0
        self._own, self._unit = threading.local(), lp_unit(incumbent.value, incumbent.problem.k)
        x = np.isin(core.rows, incumbent.rows).astype(np.uint8) * X_LEVELS
        self.queue.push(Node(incumbent.bound, core.state, x, None))

    def step(self) -> None:
        """Solve one round of nodes, and update the incumbent."""
        incumbent, nodes = self.incumbent, self._next_nodes()
        self.nodes += len(nodes)
        self.counts["nodes"] += len(nodes)
        jobs = [functools.partial(self._solve_node, node) for node in nodes]
        for outcome in incumbent.budget.pool.run([*self._local_searches(nodes), *jobs]):
            self._merge(outcome)
        self.pseudocosts.renew()
        incumbent.update_bound(max(self.discarded, self.queue.bound), SOURCE, self.counts["nodes"])
        if self.pseudocosts.root_gap == np.inf:
            self.pseudocosts.root_gap = incumbent.bound - incumbent.cutoff()

    def _next_nodes(self) -> list[Node]:
        # Small rounds at first, while each node still teaches the next ones much.
        size = min(self.params.round_size, 2 + self.nodes // 8 * 2)
        nodes: list[Node] = []
        while self.queue and len(nodes) < size:
            node = self.queue.pop()
            if node.bound > self.incumbent.cutoff():
                nodes.append(node)
            else:
                self.discarded = max(self.discarded, node.bound)
        return nodes

    def _local_searches(self, nodes: list[Node]) -> list[Callable[[], Outcome]]:
        """Give local search a share of the work that shrinks as the tree grows."""
        if not nodes or self._local_search is None:
            return []
        if visited := self.nodes - 1:
            kicks = int(30 * visited**0.75) - self._kicks
            if kicks < min(self._kicks // 4, self.params.enough_kicks):
                return []
            self._kicks += kicks
        elif self.incumbent.problem.discards_few:
            # Such a root mostly ends in a proof, which would have to wait for the search.
            return []
        else:
            # The root of a large core takes seconds, for which the subset should not wait.
            free = int(np.count_nonzero(self.core.state == FREE))
            kicks = free * len(self.core.regions.low) // 20_000 * 100
        if not kicks:
            return []
        self.counts["local_searches"] += 1
        serial = self.counts["local_searches"]
        return [functools.partial(self._search_near, self._local_search, nodes[0].x, kicks, serial)]

    def _search_near(self, improve: LocalSearch, x: QuantisedX, kicks: int, serial: int) -> Outcome:
        rows = self.core.whole_subset(np.argsort(X_LEVELS - x, kind="stable")[: self.core.k])
        if serial % 2:
            rows = self.incumbent.rows
        rows, value = improve(rows, kicks, serial)
        return Outcome(rows=rows, value=value, source="local-search")

    def _solve_node(self, node: Node) -> Outcome:
        if not hasattr(self._own, "relaxation"):
            core, stop = self.core, self.incumbent.budget.stop
            columns = int(np.count_nonzero(core.state == FREE))
            m = len(core.regions.low)
            capacity = Capacity(min(columns, 4 * m) + 6 * m, columns, self.params.cut_age_limit)
            self._own.relaxation = Relaxation(
                core.regions, core.k, capacity, self._unit, stop, core.limits
            )
        return NodeSolver(
            node, self.core, self._own.relaxation, self.pseudocosts, self.incumbent, self.params
        ).run()

    def _merge(self, outcome: Outcome) -> None:
        self.counts.update(outcome.counts)
        self.discarded = max(self.discarded, outcome.discarded)
        if outcome.rows is not None:
            self.incumbent.offer(outcome.rows, outcome.value, outcome.source)
        for candidates in outcome.candidates:
            self.pseudocosts.record(candidates)
        for child in outcome.children:
            self.queue.push(child)
