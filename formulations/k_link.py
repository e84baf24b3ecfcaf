"""Find the shortest path of k + 1 arcs with networkx alone, in k + 2 copies of the nodes."""

import networkx as nx

import hssp

points = [[1, 18], [2, 13], [4, 11], [5, 7], [9, 6], [11, 3], [16, 2], [18, 1]]
k, ref = 3, 20

graph = hssp.models.k_link_graph(points, ref)
layered = nx.DiGraph()
for tail, head, weight in graph.edges(data="weight"):
    for taken in range(k + 1):
        layered.add_edge((tail, taken), (head, taken + 1), weight=weight)
lost, path = nx.single_source_dijkstra(layered, ("source", 0), ("target", k + 1))

rows = [node for node, _ in path[1:-1]]
print(f"rows {rows} lose {lost:g} of {graph.graph['hypervolume']:g}")

for solver in ("monge", "networkx"):
    result = hssp.solve(points, k, ref, method="k-link", solver=solver)
    assert result.hypervolume == graph.graph["hypervolume"] - lost
