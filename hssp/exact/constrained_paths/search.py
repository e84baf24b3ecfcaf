"""Branch-and-price over paths.

With multipliers of the limits, the best priced path bounds every allowed one. A node finds good
multipliers by column generation, drops the states through which no better path runs, and lists the
paths that are left. Where those are too many, it splits the points of one layer in two.
"""

from __future__ import annotations

import heapq
import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hssp.exact.constrained_paths.graph import Graph, best_beginnings, best_endings
from hssp.exact.constrained_paths.labels import new_labels
from hssp.exact.constrained_paths.listing import new_listing, next_path
from hssp.geometry.dominance import front_rows
from hssp.geometry.summation import EPSILON
from hssp.problem.incumbent import Incumbent
from hssp.problem.limits import Limits
from hssp.problem.limits_lp import LimitsLP
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER
from hssp.tolerances import MIN_GAP, VOLUME_ROUNDING

#: The name under which the search reports.
SOURCE = "lagrangian"


@dataclass(frozen=True)
class PathParams:
    """`scripts/benchmarks constraints` set these."""

    #: The most steps of one pass over the whole graph, and the most states and inequalities.
    max_steps: float = 5e9
    max_states: int = 3_000_000
    max_inequalities: int = 64
    #: Column generation ends after so many passes, or within this share of the gap of its optimum.
    max_passes: int = 150
    convergence: float = 0.05
    #: The multipliers of a pass keep this share of the best ones so far.
    smoothing: float = 0.5
    #: The work of listing paths at a node, in about nanoseconds.
    listing_work: int = 60_000_000


def takes(problem: Problem, among: Ints, params: PathParams) -> bool:
    """Tell whether the graph on these points fits, and has a path for some best subset.

    A staircase has no dominated point, so each of those must be one that a subset can do without.
    """
    assert problem.limits is not None
    n, k = len(among), min(problem.k, len(among))
    if problem.d != 2 or n * n * k / 2 > params.max_steps or n * k > params.max_states:
        return False
    limits, solid = problem.limits.restricted_to(among).binding(k), problem.solid(among)
    needed = np.union1d(among[(limits.weight < 0).any(axis=0)], problem.kept)
    front = solid[front_rows(problem.points[solid], NEVER)]
    sides, counts = np.unique(
        problem.points[among], axis=0, return_inverse=True, return_counts=True
    )[1:]
    alone = np.intersect1d(front, among[counts[sides.ravel()] == 1])
    return len(limits.cap) <= params.max_inequalities and bool(np.isin(needed, alone).all())


class _Node(NamedTuple):
    """No allowed path of the `graph` passes `bound`. The rest is where its parent left off."""

    bound: float
    graph: Graph
    paths: Ints
    multipliers: Floats


class _Pass(NamedTuple):
    """The best `path` under some multipliers. Its priced value plus `constant` is a safe bound."""

    multipliers: Floats
    prices: Floats
    after: Floats
    constant: float
    path: Ints

    @property
    def bound(self) -> float:
        return float(self.after[0] + self.constant)


class PathSearch:
    """A best-first search among some points, which the function `takes` has accepted."""

    def __init__(self, incumbent: Incumbent, among: Ints, params: PathParams) -> None:
        problem = incumbent.problem
        assert problem.limits is not None
        self._incumbent, self._params, self._stop = incumbent, params, incumbent.budget.stop
        self._rows = rows = among[np.lexsort(problem.points[among].T[::-1])]
        limits = problem.limits.restricted_to(rows).binding(problem.k)
        if len(problem.kept):
            is_kept = np.isin(rows, problem.kept).astype(float)
            limits = limits.with_layer(-is_kept, np.array([-is_kept.sum()]))
        # The sink and the source, which is the point -1, share a last column with no weight.
        inequality, weight, cap = limits.relaxed()
        self._limits = Limits(
            np.pad(inequality, ((0, 0), (0, 1))), np.pad(weight, ((0, 0), (0, 1))), cap
        )
        self._sides = np.vstack([-problem.points[rows], np.zeros(2)])
        graph = Graph.of(self._sides[:-1], problem.k)
        root = _Node(incumbent.bound, graph, np.empty((0, len(graph.start) - 2), np.int64), 0 * cap)
        self._labels = new_labels(self._limits, len(graph.point), VOLUME_ROUNDING * incumbent.bound)
        self._serials, self.nodes = itertools.count(1), 0
        self.queue: list[tuple[float, int, _Node]] = [(-root.bound, 0, root)]

    @property
    def _cutoff(self) -> float:
        return self._incumbent.value * (1 + MIN_GAP)

    def step(self) -> None:
        """Solve the node with the highest bound, and update the incumbent."""
        node = heapq.heappop(self.queue)[-1]
        self.nodes += 1
        for child in self._children(node) if node.bound > self._cutoff else []:
            heapq.heappush(self.queue, (-child.bound, next(self._serials), child))
        self._report(0.0)

    def _report(self, open_bound: float) -> None:
        bound = max(open_bound, self._cutoff, -self.queue[0][0] if self.queue else 0.0)
        self._incumbent.update_bound(bound, SOURCE, self.nodes)

    def _children(self, node: _Node) -> list[_Node]:
        node, shares = self._priced(node)
        if node.bound > self._cutoff and not self._stop[0]:
            node = node._replace(bound=self._listed(node))
        if self._stop[0] or node.bound <= self._cutoff:
            return [node] * (node.bound > self._cutoff)
        graph, (layer, last) = node.graph, _split(node.graph, node.paths, shares)
        is_elsewhere, is_early = graph.layer != layer, graph.point <= last
        return [
            node._replace(graph=graph.only(is_elsewhere | side)) for side in (is_early, ~is_early)
        ]

    def _priced(self, node: _Node) -> tuple[_Node, Floats]:
        """Generate columns. Return the node with its new bound, and the LP's share of each path."""
        params, paths = self._params, node.paths[node.graph.holds(node.paths)]
        volumes, excesses = self._measured(paths)
        node, best, shares = node._replace(paths=paths), math.inf, np.zeros(len(paths))
        trial = node.multipliers
        for _ in range(params.max_passes):
            found = self._pass(node.graph, trial)
            if self._stop[0]:
                break
            if found.bound < best:
                best = found.bound
                node = node._replace(bound=min(best, node.bound), multipliers=trial)
                self._report(node.bound)
                if node.bound <= self._cutoff:
                    break
                node = node._replace(graph=self._reduced(node.graph, found))
            volume, excess = self._measured(found.path[None])
            if excess.max(initial=0.0) <= 0:
                self._offer(found.path, volume[0])
            paths = np.vstack([paths, found.path])
            volumes, excesses = np.append(volumes, volume), np.vstack([excesses, excess])
            gap = node.bound - self._cutoff
            if gap <= 0:
                break
            shares, multipliers, reached = _master(volumes - self._cutoff, excesses, gap)
            node = node._replace(paths=paths)
            if gap - reached < params.convergence * gap:
                break
            trial = params.smoothing * node.multipliers + (1 - params.smoothing) * multipliers
        return node, shares

    def _pass(self, graph: Graph, multipliers: Floats) -> _Pass:
        limits, k = self._limits, len(graph.start) - 2
        prices = limits.prices(multipliers)[graph.point]
        after, path = np.empty(len(prices)), np.zeros(k, np.int64)
        best_endings(graph, prices, after, path, self._stop)
        of_caps = float(multipliers @ limits.cap)
        # No partial sum of a staircase's priced steps is larger than this.
        size = self._incumbent.bound + k * float(np.abs(prices).max(initial=0.0)) + abs(of_caps)
        return _Pass(multipliers, prices, after, of_caps + 4 * (k + 2) * EPSILON * size, path)

    def _reduced(self, graph: Graph, found: _Pass) -> Graph:
        before = np.empty(len(graph.point))
        best_beginnings(graph, found.prices, before, self._stop)
        is_left = before + found.after + found.constant > self._cutoff
        is_left[0] = True
        return graph if self._stop[0] else graph.only(is_left)

    def _listed(self, node: _Node) -> float:
        """List the paths down to ever lower thresholds while that is quick. Return the bound."""
        graph, found = node.graph, self._pass(node.graph, node.multipliers)
        bound, work, max_work = min(node.bound, found.bound), 0, self._params.listing_work
        if self._stop[0]:
            return node.bound
        depth = (found.bound - self._cutoff) / 256
        while bound > self._cutoff:
            listing, threshold = new_listing(graph, self._limits), bound - depth
            listing.run.work = work
            while next_path(
                graph, self._limits, found.prices, found.after, self._labels, listing,
                max(threshold, self._cutoff) - found.constant,
                self._incumbent.value * (1 + VOLUME_ROUNDING), max_work, self._stop,
            ):  # fmt: skip
                self._offer(graph.point[listing.state[1:]], listing.volume[-1])
            if listing.run.layer:
                break
            bound, depth, work = (
                threshold,
                min(found.bound - threshold, 1.5 * depth) + EPSILON * bound,
                listing.run.work,
            )
        return bound

    def _measured(self, paths: Ints) -> tuple[Floats, Floats]:
        """Return the sum of each path's steps, and its excess in each inequality."""
        widths, heights = self._sides[paths, 0], self._sides[paths, 1]
        volumes = (widths * np.diff(heights, prepend=0.0)).sum(axis=1)
        excesses = np.tile(-self._limits.cap, (len(paths), 1))
        for inequality, weight in zip(self._limits.inequality, self._limits.weight, strict=True):
            np.add.at(excesses, (np.arange(len(paths))[:, None], inequality[paths]), weight[paths])
        return volumes, excesses

    def _offer(self, path: Ints, volume: float) -> None:
        problem, rows = self._incumbent.problem, self._rows[path[path < len(self._rows)]]
        if np.isin(problem.kept, rows).all() and problem.allows(rows):
            self._incumbent.offer(rows, volume, SOURCE)


def _master(gains: Floats, excesses: Floats, gap: float) -> tuple[Floats, Floats, float]:
    """Mix paths to the largest gain over the cutoff that has no excess.

    The shares may sum to less than 1, and the rest goes to a made-up path a little below the
    cutoff, so that there is always a solution. Returns the shares, the multipliers and the gain.
    """
    count, below = excesses.shape[1], 0.1
    inequality = np.repeat(np.arange(count), len(gains)).reshape(count, len(gains))
    lp = LimitsLP(Limits(inequality, excesses.T, np.zeros(count)), 1)
    everything = np.ones(len(gains), bool)
    solved = lp.solve(gains / gap + below, ~everything, everything, NEVER)
    sizes = np.abs(excesses).max(axis=0)
    scales = np.abs(lp.limits.weight[:count]).max(axis=1, initial=0.0) / np.where(
        sizes > 0, sizes, 1.0
    )
    return solved.x, solved.multipliers[:count] * scales * gap, (solved.bound - below) * gap


def _split(graph: Graph, paths: Ints, shares: Floats) -> tuple[int, int]:
    """Return the layer in which the LP's paths differ most, and the point to split it after."""
    if (is_used := (shares > 1e-9) & graph.holds(paths)).sum() > 1:
        # The number of points matters most, so the sink counts as far away.
        places, weights = paths[is_used] * (1 + (paths[is_used] == graph.sink)), shares[is_used]
        means = np.average(places, axis=0, weights=weights)
        spreads = np.average(np.abs(places - means), axis=0, weights=weights)
        layer = int(spreads.argmax())
        if places[:, layer].min() <= means[layer] < places[:, layer].max():
            return layer + 1, min(int(means[layer]), graph.sink - 1)
    layer = int(np.diff(graph.start).argmax())
    return layer, int(graph.point[(graph.start[layer] + graph.start[layer + 1] - 1) // 2])
