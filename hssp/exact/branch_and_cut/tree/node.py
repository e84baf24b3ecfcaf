"""The work at one node: cut, fix and branch strongly until it is settled or has to branch."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.exact.branch_and_cut.core import Core, States, states
from hssp.exact.branch_and_cut.lp.relaxation import Relaxation, WarmStart, stabilised
from hssp.exact.branch_and_cut.params import TreeParams
from hssp.exact.branch_and_cut.tree.branching import (
    BranchingCandidates,
    Pseudocosts,
    best_branching,
    evaluate_candidates,
)
from hssp.problem.incumbent import Incumbent
from hssp.runtime.dtypes import Floats, Ints

#: An x in few bytes, as multiples of 1 / X_LEVELS, which holds halves to sixths exactly.
QuantisedX = NDArray[np.uint8]
X_LEVELS = 240

#: The name under which the tree reports.
SOURCE = "branch-and-cut"


class Node(NamedTuple):
    """The subsets that agree with `state`, none of which covers more than `bound`.

    `x` is the parent's solution, which must do where there is no warm `start`.
    """

    bound: float
    state: States
    x: QuantisedX
    start: WarmStart | None


@dataclass
class Outcome:
    """`discarded` bounds the subsets of a node that are in none of its `children`.

    `rows` is a subset that `source` found on the way, which covers about `value`.
    """

    children: list[Node] = field(default_factory=list)
    discarded: float = 0.0
    rows: Ints | None = None
    value: float = 0.0
    source: str = SOURCE
    candidates: list[BranchingCandidates] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)


class NodeSolver:
    """It only reads what it shares with others, so threads cannot change its outcome.

    The root, which is solved alone and may take many seconds, also reports its bound on the way.
    """

    def __init__(
        self,
        node: Node,
        core: Core,
        lp: Relaxation,
        pseudocosts: Pseudocosts,
        incumbent: Incumbent,
        params: TreeParams,
    ) -> None:
        self.node, self.core, self.lp = node, core, lp
        self.pseudocosts, self.incumbent, self.params = pseudocosts, incumbent, params
        self.bound, self.cutoff = node.bound, incumbent.cutoff()
        self.outcome = Outcome(value=incumbent.value)
        self.is_root = node.state is core.state

    def run(self) -> Outcome:
        lp = self.lp
        np.equal(self.node.state, 1, out=lp.lower)
        np.not_equal(self.node.state, 0, out=lp.upper)
        if not self._is_leaf():
            self._explore()
        self.outcome.counts = lp.take_counts()
        return self.outcome

    def _explore(self) -> None:
        lp, centre = self.lp, None
        if self.node.start is None:
            centre = self.node.x / X_LEVELS
            lp.start_cold(centre)
        else:
            lp.start_warm(self.node.start)
        while not lp.stop[0]:
            if self._cutting_plane_loop(centre):
                return
            centre = None
            if lp.stop[0]:
                break
            candidates = evaluate_candidates(
                lp, self.bound, self.cutoff, self.pseudocosts, self.params
            )
            self.outcome.candidates.append(candidates)
            if lp.stop[0]:
                break
            if not (candidates.bounds <= self.cutoff).any():
                self._branch(candidates)
                return
            if self._fix_pruned(candidates):
                return
        self.outcome.children.append(self.node._replace(bound=self.bound))

    def _cutting_plane_loop(self, centre: Floats | None) -> bool:
        """Solve and cut in turn while that pays. Tell whether the node is settled.

        A cold LP jumps about, so it is first cut at `centre`, a running average of its solutions
        (in-out separation).
        """
        lp, x, params, enough = self.lp, self.lp.solution.x, self.params, False
        for _ in range(params.max_cut_rounds):
            bound = lp.solve(self.cutoff)
            if self._is_pruned(bound):
                return True
            self._discard(lp.fix(bound, self.cutoff))
            if enough or lp.stop[0]:
                break
            gap = bound - self.cutoff
            tolerance = min(
                params.tolerance_of_own_gap * gap,
                params.tolerance_of_root_gap * self.pseudocosts.root_gap,
            )
            if self.is_root:
                tolerance = params.root_tolerance * gap
                self.incumbent.update_bound(max(self.bound, self.outcome.discarded), SOURCE)
            if centre is not None:
                centre = stabilised(centre, x)
                added, objective = lp.cut(centre, tolerance)
                if added and bound - objective > tolerance:
                    continue
            added, objective = lp.cut(x, tolerance)
            # More cuts could lower the bound to the true objective of x at best.
            enough = bound - objective < tolerance
            if objective > self.outcome.value and (x * (1 - x)).max() < 1e-6:
                self._offer(np.flatnonzero(x > 0.5))
                enough = False
                if self._is_pruned(bound):
                    return True
            if not added:
                break
        return self._is_leaf()

    def _fix_pruned(self, candidates: BranchingCandidates) -> bool:
        """Fix the candidates of which one side is pruned. Tell whether the node is settled."""
        pruned = candidates.bounds <= self.cutoff
        self._discard(candidates.bounds[pruned].max())
        if pruned.all(axis=1).any():
            return True
        self.lp.lower[candidates.points[pruned[:, 0]]] = 1
        self.lp.upper[candidates.points[pruned[:, 1]]] = 0
        self.lp.apply_bounds()
        return self._is_leaf()

    def _is_pruned(self, bound: float) -> bool:
        self.bound = min(self.bound, bound)
        if self.bound <= self.cutoff:
            self._discard(self.bound)
        return self.bound <= self.cutoff

    def _is_leaf(self) -> bool:
        """Settle the node if its fixed points leave no choice."""
        lp = self.lp
        chosen, possible = np.count_nonzero(lp.lower), np.count_nonzero(lp.upper)
        # Without limits more points never hurt, so all are taken once they are no more than k.
        if chosen < lp.k and possible > (chosen if self.core.limits else lp.k):
            return False
        if chosen <= lp.k:
            value = self._offer(np.flatnonzero(lp.lower if chosen == lp.k else lp.upper))
            self._discard(self.bound if np.isnan(value) else value)
        return True

    def _offer(self, chosen: Ints) -> float:
        rows = self.core.whole_subset(chosen[: self.core.k])
        if not self.incumbent.problem.allows(rows):
            return 0.0
        value = self.incumbent.problem.volume(rows, self.lp.stop)
        if value > self.outcome.value:
            self.outcome.rows, self.outcome.value = rows, value
            self.cutoff = self.incumbent.cutoff(value)
        return value

    def _discard(self, bound: float) -> None:
        self.outcome.discarded = max(self.outcome.discarded, float(bound))

    def _branch(self, candidates: BranchingCandidates) -> None:
        lp = self.lp
        point, bounds = best_branching(lp, candidates, self.bound, self.cutoff)
        x = np.rint(np.fmin(np.fmax(lp.solution.x, 0), 1) * X_LEVELS).astype(np.uint8)
        start = lp.warm_start()
        for side in range(2):
            state = states(lp.lower, lp.upper)
            state[point] = side
            self.outcome.children.append(Node(float(bounds[side]), state, x, start))
