"""The graph of lost areas, in which a subset of k points in the plane is a path of k + 1 arcs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from hssp.errors import TooLargeError
from hssp.runtime.dtypes import Floats
from hssp.runtime.stop_flag import NEVER, Flag

if TYPE_CHECKING:
    import networkx as nx

#: About two million arcs, which networkx holds in 700 MB.
MAX_GRAPH_POINTS = 2048


def loss_graph(
    points: Floats, names: Iterable[int], exponent: int = 0, stop: Flag = NEVER
) -> nx.DiGraph:
    """Build the graph of a `Problem`'s points, with weights times ``2 ** exponent``.

    Once `stop` is raised, arcs are missing.
    """
    if len(points) > MAX_GRAPH_POINTS:
        raise TooLargeError(
            f"the k-link graph of {len(points):,} points is past the limit of "
            f"{MAX_GRAPH_POINTS:,} points; use the method 'lagrangian', or 'k-link' with the "
            "solver 'monge'"
        )
    import networkx as nx

    nodes = ["source", *names, "target"]
    graph: nx.DiGraph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    heights = np.append(0.0, -points[:, 1])
    steps = np.diff(points[:, 0], append=0.0)
    for place, tail in enumerate(nodes[:-1]):
        if stop[0]:
            break
        # Each point skipped loses one more column of the staircase, so nothing cancels.
        losses = np.cumsum(steps[place:] * (heights[place + 1 :] - heights[place]))
        weights = [0.0, *np.ldexp(losses, exponent).tolist()]
        arcs = zip(nodes[place + 1 :], weights, strict=True)
        graph.add_edges_from((tail, head, {"weight": weight}) for head, weight in arcs)
    return graph
