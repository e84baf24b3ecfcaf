"""Subsets in two objectives as paths, and the best paths when each point has a price.

The points are sorted by falling width. A step from point i to a later point j adds
``width[j] * (height[j] - height[i])``. The steps of a staircase sum to its volume, and those of any
other path to no more than its volume. Layer t of the graph has the points that may come t-th. The
last point is a sink with no width, which a path of fewer than k points repeats.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.stop_flag import Flag


class Graph(NamedTuple):
    """Layer t has the states from `start[t]` to `start[t + 1]`, whose points ascend.

    Layer 0 has only the source, which is the point -1 and has no height.
    """

    start: Ints
    point: Ints
    width: Floats
    height: Floats
    sink: int

    @classmethod
    def of(cls, sides: Floats, k: int) -> Graph:
        n = len(sides)
        layers = [np.array([-1]), *(np.arange(first, n + 1) for first in range(min(k, n)))]
        point, start = np.concatenate(layers), np.cumsum([0, *map(len, layers)])
        width, height = np.vstack([sides, np.zeros((1, 2))]).T
        return cls(start, point, width[point], height[point], n)

    @property
    def layer(self) -> Ints:
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    def only(self, is_left: Bools) -> Graph:
        start = np.append(0, is_left.cumsum())[self.start]
        return Graph(
            start, self.point[is_left], self.width[is_left], self.height[is_left], self.sink
        )

    def holds(self, paths: Ints) -> Bools:
        """Tell of each path, given as its point in each layer after the first, if it is here."""
        stride = self.sink + 2
        states, wanted = (
            self.layer * stride + self.point,
            np.arange(1, paths.shape[1] + 1) * stride + paths,
        )
        return np.asarray(np.isin(wanted, states).all(axis=1))


@inner(inline=True)
def may_follow(graph: Graph, state: int, later: int) -> bool:
    return graph.point[state] < graph.point[later] or graph.point[later] == graph.sink


@inner(inline=True)
def step_value(graph: Graph, state: int, later: int) -> float:
    return graph.width[later] * (graph.height[later] - graph.height[state])


@kernel(allocates=False)
def best_endings(graph: Graph, prices: Floats, after: Floats, path: Ints, stop: Flag) -> None:
    """Set `after` to the best priced value of the steps after each state, and trace a best path."""
    start, layers = graph.start, len(graph.start) - 1
    for state in range(len(after)):
        after[state] = 0.0 if state >= start[layers - 1] else -np.inf
    for layer in range(layers - 2, -1, -1):
        first = end = start[layer]
        for later in range(start[layer + 1], start[layer + 2]):
            while end < start[layer + 1] and may_follow(graph, end, later):
                end += 1
            best, heights = after[first:end], graph.height[first:end]
            rest, width, height = (
                after[later] - prices[later],
                graph.width[later],
                graph.height[later],
            )
            for i in range(len(best)):
                best[i] = max(best[i], rest + width * (height - heights[i]))
            if stopped(stop):
                return
    state = 0
    for layer in range(1, layers if after[0] > -np.inf else 0):
        chosen, most = state, -np.inf
        for later in range(start[layer], start[layer + 1]):
            value = after[later] - prices[later] + step_value(graph, state, later)
            if value > most and may_follow(graph, state, later):
                chosen, most = later, value
        state, path[layer - 1] = chosen, graph.point[chosen]


@kernel(allocates=False)
def best_beginnings(graph: Graph, prices: Floats, before: Floats, stop: Flag) -> None:
    """Set `before` to the best priced value of the steps up to each state."""
    start = graph.start
    for state in range(len(before)):
        before[state] = -np.inf if state else 0.0
    for layer in range(1, len(start) - 1):
        first, end = start[layer], start[layer + 1]
        for state in range(start[layer - 1], start[layer]):
            while first < end and not may_follow(graph, state, first):
                first += 1
            best, widths, heights = (
                before[first:end],
                graph.width[first:end],
                graph.height[first:end],
            )
            so_far, height = before[state], graph.height[state]
            for i in range(len(best)):
                best[i] = max(best[i], so_far + widths[i] * (heights[i] - height))
            if stopped(stop):
                return
        for later in range(start[layer], end):
            before[later] -= prices[later]
