"""The graph whose shortest path of k + 1 arcs is the best subset of k points in the plane."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import check
from hssp.errors import InputError
from hssp.exact.plane.loss_graph import loss_graph
from hssp.problem.problem import Problem

if TYPE_CHECKING:
    import networkx as nx

FORMAT_VERSION = 1


def k_link_graph(points: ArrayLike, ref: ArrayLike | None, *, maximize: Any = False) -> nx.DiGraph:
    """Build the directed acyclic graph of the complement problem for two objectives.

    A path from ``"source"`` to ``"target"`` selects the rows that it visits, and its weight is the
    hypervolume lost with all the others. The shortest path of k + 1 arcs is the best k rows.

    Parameters
    ----------
    points
        n x 2 array-like.
    ref
        The reference point, as for `hssp.solve`.
    maximize
        One bool, or one for each objective.

    Returns
    -------
    networkx.DiGraph
        Its nodes, in topological order, are ``"source"``, the positions of the rows that add
        volume (with their coordinates ``x`` and ``y``), and ``"target"``. Each arc has a
        ``weight`` in the caller's units. ``graph["hypervolume"]`` is the volume of all rows.

    Raises
    ------
    TooLargeError
        Above 2,048 nondominated rows.

    Notes
    -----
    The graph has O(n^2) arcs, and takes as long to build.

    References
    ----------
    .. [1] Kuhn, Fonseca, Paquete, Ruzika, Duarte and Figueira, "Hypervolume subset selection in two
       dimensions: formulations and algorithms", 2016.

    Examples
    --------
    >>> dag = k_link_graph([[1, 4], [2, 2], [4, 1]], ref=5)
    >>> dag.graph["hypervolume"], dag["source"][1]["weight"], dag[1]["target"]["weight"]
    (11.0, 1.0, 1.0)
    """
    checked = check(points, ref, maximize)
    if len(checked.points) and len(checked.ref) != 2:
        raise InputError(
            f"the k-link graph needs 2 objectives but the points have {len(checked.ref)}; "
            "the box-partition model takes any number"
        )
    problem = Problem.of(checked, 0)
    volume = problem.volume(np.arange(problem.n))
    problem.check_range(volume)
    rows = problem.source_rows.tolist()
    graph = loss_graph(problem.points.reshape(-1, 2), rows, int(problem.exponents.sum()))
    for row in rows:
        x, y = (checked.points[row] * checked.signs).tolist()
        graph.nodes[row].update(x=x, y=y)
    graph.graph.update(format_version=FORMAT_VERSION, hypervolume=problem.in_caller_units(volume))
    return graph
