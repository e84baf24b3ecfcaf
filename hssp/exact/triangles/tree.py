"""The search among the triangles that one limit on holes lists: the root, and a tree on points."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hssp.exact.triangles.node import Node
from hssp.exact.triangles.relaxation import Relaxation
from hssp.runtime.dtypes import Floats


class Tree:
    """`offer` is given the weights of the vertices, and returns the loss that is then needed.

    Attributes
    ----------
    cooling
        The nodes under way: the root, or the children of the last node that branched.
    proof_size
        How many duals the nodes that are no longer under way have kept.
    """

    def __init__(self, relaxation: Relaxation, offer: Callable[[Floats], float]) -> None:
        self._setting, self._offer, self.root = relaxation.setting, offer, Node.root(relaxation)
        self.cooling, self.nodes = [self.root], 1
        self._open, self._newest = list[Node](), list[Node]()
        self._closed_bound, self.proof_size = math.inf, 0

    @property
    def is_exhausted(self) -> bool:
        return not (self.cooling or self._open)

    @property
    def bound(self) -> float:
        """No subset at all loses less."""
        nodes = self.cooling + self._open
        bounds = [min(node.bound, node.dropped_bound) for node in nodes]
        return min(self.root.unlisted_bound, self._closed_bound, *bounds)

    def step(self, needed: float) -> None:
        """Do one stage of the root, or branch once and cool both children."""
        if self._open and not self.cooling:
            self._branch(self._within_listing(needed))
        if self.cooling == [self.root]:
            self.root.advance(needed)
        else:
            goal = self._within_listing(needed)
            self._setting.pool.run([partial(self._cool, node, goal) for node in self.cooling])
        if self._setting.stop[0]:
            return
        for node in self.cooling:
            is_cold = node.temperature <= self._setting.params.cold_temperature
            if node.bound < needed and is_cold:
                needed = self._offer(node.x)
        self._sort_out(needed)

    def _within_listing(self, needed: float) -> float:
        """Beyond the bound on the unlisted triangles, the tree has nothing to gain."""
        return min(needed, self.root.unlisted_bound)

    def _cool(self, node: Node, needed: float) -> None:
        while node.bound < needed and not node.is_ripe(needed) and not self._setting.stop[0]:
            node.advance(needed)

    def _sort_out(self, needed: float) -> None:
        """Close the nodes that have reached their goal, and set aside those that must branch."""
        goal = needed if self.cooling == [self.root] else self._within_listing(needed)
        for node in self.cooling + self._open:
            if node.bound >= goal:
                self._closed_bound = min(self._closed_bound, node.bound, node.dropped_bound)
        self._open = [node for node in self._open if node.bound < goal]
        ripe = [node for node in self.cooling if node.bound < goal and node.is_ripe(goal)]
        going_on = [node for node in self.cooling if node.bound < goal and node not in ripe]
        ended = [node for node in self.cooling if node not in going_on]
        self.proof_size += sum(node.proof.size for node in ended if node.proof)
        self.cooling = going_on
        self._open += ripe
        self._newest += ripe

    def _branch(self, needed: float) -> None:
        node = self._next_node(needed)
        self._open.remove(node)
        self._closed_bound, self._newest = min(self._closed_bound, node.dropped_bound), []
        if node.bound >= needed:
            self._closed_bound = min(self._closed_bound, node.bound)
        elif (children := node.branch(needed)) is not None:
            self.cooling = children
            self.nodes += 2
        else:
            self._close_single_subset(node)

    def _next_node(self, needed: float) -> Node:
        """Take the least bound, but go deeper while that is promising or memory is short."""
        params, best = self._setting.params, min(self._open, key=lambda node: node.bound)
        if sum(node.size_in_bytes for node in self._open) > params.max_bytes / 2:
            return self._open[-1]
        promising = best.bound + params.plunging_share * (needed - best.bound)
        children = [node for node in self._newest if node.bound <= promising and node in self._open]
        return min(children, key=lambda node: node.bound, default=best)

    def _close_single_subset(self, node: Node) -> None:
        """No triangle lies under any vertex, so the node has no subset but that of all vertices."""
        relaxation = node.relaxation
        is_matched = np.ones(relaxation.mesh.size, bool)
        while not np.array_equal(is_matched, fewer := relaxation.mesh.matched(is_matched)):
            is_matched = fewer
        half_edges = relaxation.mesh.half_edges[is_matched]
        if relaxation.shares[half_edges].sum() == self._setting.count:
            loss = math.fsum(relaxation.mesh.losses[is_matched].tolist())
            self._closed_bound = min(self._closed_bound, max(loss - math.ulp(loss), node.bound))
            x = np.zeros(len(node.x))
            x[relaxation.mesh.tails[half_edges]] = 1.0
            self._offer(x)
