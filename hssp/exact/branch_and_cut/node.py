"""The work at one node: cut, fix and probe until it is pruned or has to branch."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.arrays import Floats, Ints
from hssp.exact.branch_and_cut.branching import History, Probes, best_probe, certified, probe_fractional
from hssp.exact.branch_and_cut.relaxation import Relaxation, WarmStart
from hssp.exact.branch_and_cut.core import Core, States, states
from hssp.exact.branch_and_cut.incumbent import Incumbent
from hssp.exact.branch_and_cut.tuning import T

#: An x in few bytes, as multiples of 1 / STEPS, which holds halves to sixths exactly.
Rough = NDArray[np.uint8]
STEPS = 240


class Node(NamedTuple):
    """The subsets that agree with `state`. None of them covers more than `bound`."""

    bound: float
    state: States
    x: Rough
    start: WarmStart | None


@dataclass
class Outcome:
    """`discarded` bounds all subsets of the node that are in none of its `children`."""

    children: list[Node] = field(default_factory=list)
    discarded: float = 0.0
    rows: Ints | None = None
    value: float = 0.0
    probes: list[Probes] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)


class Visit:
    """A visit depends only on its arguments, so threads cannot change its outcome."""

    def __init__(self, core: Core, relaxation: Relaxation, history: History, incumbent: Incumbent) -> None:
        self.core, self.relaxation, self.history, self.incumbent = core, relaxation, history, incumbent
        self.cutoff = incumbent.cutoff()
        self.outcome = Outcome(value=incumbent.value)

    def explore(self, node: Node) -> Outcome:
        before = self.relaxation.pivots
        self._explore(node)
        self.outcome.counts["pivots"] += self.relaxation.pivots - before
        return self.outcome

    def _explore(self, node: Node) -> Outcome:
        r, outcome = self.relaxation, self.outcome
        self.bound = node.bound
        np.equal(node.state, 1, out=r.lower)
        np.not_equal(node.state, 0, out=r.upper)
        if self._is_leaf():
            return outcome
        if node.start is None:
            centre = node.x / STEPS
            r.start_cold(centre)
        else:
            r.start_warm(node.start)
            centre = None
        while not r.stop[0]:
            if self._tighten(centre):
                return outcome
            centre = None
            if r.stop[0]:
                break
            probes = probe_fractional(r, self.bound, self.cutoff, self.history)
            outcome.probes.append(probes)
            outcome.counts["probes"] += len(probes.points)
            pruned = probes.bounds <= self.cutoff
            if not pruned.any():
                return self._branch(probes)
            self._discard(probes.bounds[pruned].max())
            if pruned.all(axis=1).any():
                return outcome
            r.lower[probes.points[pruned[:, 0]]] = 1
            r.upper[probes.points[pruned[:, 1]]] = 0
            if self._is_leaf():
                return outcome
            r.apply_bounds()
        outcome.children.append(node._replace(bound=self.bound))
        return outcome

    def _tighten(self, centre: Floats | None) -> bool:
        """Solve and cut in turn while that pays. Tell whether the node is settled."""
        r = self.relaxation
        x = r.solution.x
        enough = False
        theta = T.theta if centre is None else T.root_theta
        for _ in range(200):
            bound = r.solve(self.cutoff)
            self.outcome.counts["lp_solves"] += 1
            self.bound = min(self.bound, bound)
            if self.bound <= self.cutoff:
                self._discard(self.bound)
                return True
            self._discard(r.fix(bound, self.cutoff))
            if enough or r.stop[0]:
                break
            gap = bound - self.cutoff
            tolerance = max(T.tol * gap / len(r.solution.volume), 1e-9 * r.unit)
            if centre is not None:
                centre = T.alpha * x + (1 - T.alpha) * centre
                centre[centre < 0.02] = 0
                added, allowed = r.cut(centre, tolerance)
                if added and bound - allowed > theta * gap:
                    continue
            added, allowed = r.cut(x, tolerance)
            enough = bound - allowed < theta * gap
            if allowed > self.outcome.value and (x * (1 - x)).max() < 1e-6:
                self._offer(np.flatnonzero(x > 0.5))
                enough = False
                if bound <= self.cutoff:
                    self._discard(bound)
                    return True
            if not added:
                break
        return self._is_leaf()

    def _is_leaf(self) -> bool:
        """Settle the node if its fixed points leave no choice."""
        r = self.relaxation
        chosen = np.count_nonzero(r.lower)
        if chosen < r.k < np.count_nonzero(r.upper):
            return False
        if chosen <= r.k:
            value = self._offer(np.flatnonzero(r.lower if chosen == r.k else r.upper))
            self._discard(value if value >= 0 else self.bound)
        return True

    def _offer(self, rows: Ints) -> float:
        rows = self.core.whole_subset(rows[: self.core.k])
        value = self.incumbent.problem.volume(rows, self.relaxation.stop)
        if value > self.outcome.value:
            self.outcome.rows, self.outcome.value = rows, value
            self.cutoff = self.incumbent.cutoff(value)
        return value

    def _discard(self, bound: float) -> None:
        self.outcome.discarded = max(self.outcome.discarded, float(bound))

    def _branch(self, probes: Probes) -> Outcome:
        r = self.relaxation
        if len(probes.points):
            position = best_probe(probes, self.bound, self.cutoff)
            point = probes.points[position]
            bounds = certified(r, point, self.bound, self.cutoff)
        else:
            # The LP is whole but its bound is not tight, so it has failed: any choice is safe.
            point = np.argmax(np.where(r.lower < r.upper, r.solution.x + 2, -np.inf))
            bounds = np.full(2, self.bound)
        x = np.rint(r.solution.x.clip(0, 1) * STEPS).astype(np.uint8)
        start = r.warm_start()
        for side in range(2):
            state = states(r.lower, r.upper)
            state[point] = side
            self.outcome.children.append(Node(float(bounds[side]), state, x, start))
        return self.outcome
