"""The work at one node: cut, fix and probe until it is pruned or has to branch."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hssp.arrays import Floats, Ints
from hssp.budget import Budget
from hssp.exact.branch_and_cut.branching import History, Probes, best_probe, probe_fractional
from hssp.exact.branch_and_cut.loading import Roles
from hssp.exact.branch_and_cut.relaxation import Relaxation, WarmStart
from hssp.problem import Problem
from hssp.exact.branch_and_cut.tuning import T

# A point's state in a node; 0 and 1 are fixed values.
FREE = 2


class Node(NamedTuple):
    """The subsets that agree with `state`. None of them covers more than `bound`."""

    bound: float
    state: Roles
    start: WarmStart | Floats


@dataclass
class Outcome:
    """`discarded` bounds all subsets of the node that are in none of its `children`."""

    children: list[Node] = field(default_factory=list)
    discarded: float = 0.0
    rows: Ints | None = None
    value: float = 0.0
    x: Floats | None = None
    probes: list[Probes] = field(default_factory=list)
    rounds: int = 0


class Visit:
    """A visit depends only on its arguments, so threads cannot change its outcome."""

    def __init__(self, problem: Problem, relaxation: Relaxation, history: History, budget: Budget, cutoff_of, value: float) -> None:
        self.problem, self.relaxation, self.history, self.budget = problem, relaxation, history, budget
        self.cutoff_of = cutoff_of
        self.cutoff = cutoff_of(value)
        self.outcome = Outcome(value=value)

    def explore(self, node: Node) -> Outcome:
        r, outcome = self.relaxation, self.outcome
        self.bound = node.bound
        np.equal(node.state, 1, out=r.lower)
        np.not_equal(node.state, 0, out=r.upper)
        if self._is_leaf():
            return outcome
        cold = not isinstance(node.start, WarmStart)
        if cold:
            r.start_cold(node.start)
            core = node.start.copy()
        else:
            r.start_warm(node.start)
            core = None
        while not r.stop[0]:
            if self._tighten(core):
                return outcome
            core = None
            if r.stop[0]:
                break
            probes = probe_fractional(r, self.bound, self.cutoff, self.history)
            outcome.probes.append(probes)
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

    def _tighten(self, core: Floats | None) -> bool:
        """Solve and cut in turn while that pays. Tell whether the node is settled."""
        r = self.relaxation
        x = r.solution.x
        enough = False
        theta = T.theta if core is None else T.root_theta
        for _ in range(200):
            bound = r.solve(self.cutoff)
            self.outcome.rounds += 1
            self.bound = min(self.bound, bound)
            if self.bound <= self.cutoff:
                self._discard(self.bound)
                return True
            self._discard(r.fix(bound, self.cutoff))
            if enough or r.stop[0]:
                break
            gap = bound - self.cutoff
            tolerance = max(T.tol * gap / len(r.solution.volume), 1e-9 * r.unit)
            if core is not None:
                core = T.alpha * x + (1 - T.alpha) * core
                core[core < 0.02] = 0
                added, allowed = r.cut(core, tolerance)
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
        rows = rows[: self.problem.k]
        value = self.problem.volume(rows, self.relaxation.stop)
        if value > self.outcome.value:
            self.outcome.rows, self.outcome.value = rows, value
            self.cutoff = self.cutoff_of(value)
        return value

    def _discard(self, bound: float) -> None:
        self.outcome.discarded = max(self.outcome.discarded, float(bound))

    def _branch(self, probes: Probes) -> Outcome:
        r = self.relaxation
        if len(probes.points):
            position = best_probe(probes, self.bound, self.cutoff)
            point, bounds = probes.points[position], probes.bounds[position]
        else:
            # The LP is whole but its bound is not tight, so it has failed: any choice is safe.
            point = np.argmax(np.where(r.lower < r.upper, r.solution.x + 2, -np.inf))
            bounds = np.full(2, self.bound)
        self.outcome.x = r.solution.x.copy()
        start = r.warm_start()
        for side in range(2):
            state = np.where(r.lower < r.upper, FREE, r.lower).astype(np.int8)
            state[point] = side
            self.outcome.children.append(Node(float(bounds[side]), state, start))
        return self.outcome
