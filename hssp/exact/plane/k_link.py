"""The method "k-link": the subset is a shortest path of exactly k + 1 arcs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hssp.exact.plane.monge import shortest_by_matrix_search
from hssp.exact.plane.parents import new_table, trace
from hssp.exact.plane.paths import unfinished
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Ints

if TYPE_CHECKING:
    import networkx as nx


def k_link(problem: Problem, budget: Budget, solver: str = "monge") -> Selection:
    if solver == "monge":
        rows = shortest_by_matrix_search(problem.points, problem.k, budget.stop)
    else:
        from hssp.exact.plane.loss_graph import loss_graph

        graph = loss_graph(problem.points, range(problem.n), stop=budget.stop)
        rows = _shortest_on_graph(graph, problem.k, budget)
    selection = unfinished(problem) if rows is None else Selection(rows, PROVED, {})
    return selection._replace(stats={"solver": solver})


def _shortest_on_graph(graph: nx.DiGraph, k: int, budget: Budget) -> Ints | None:
    """Run k + 1 rounds of Bellman and Ford, as networkx has no search with a fixed count of arcs.

    The graph's nodes must be in topological order. Return None if it was stopped.
    """
    places = {node: place for place, node in enumerate(graph)}
    costs_into = np.full((len(places), len(places)), np.inf)
    for head, arcs in graph.pred.items():
        if budget.expired:
            return None
        tails = [places[tail] for tail in arcs]
        costs_into[places[head], tails] = [arc["weight"] for arc in arcs.values()]

    columns = len(places) - 1 - k
    parents = new_table(k, columns)
    lost = costs_into[1 : 1 + columns, 0]
    for layer in range(1, k):
        if budget.expired:
            return None
        through = lost + costs_into[layer + 1 : layer + 1 + columns, layer : layer + columns]
        parents[layer] = through.argmin(axis=1)
        lost = through[np.arange(columns), parents[layer]]
    return trace(parents, k, int((lost + costs_into[-1, k:-1]).argmin()))
