import itertools

import networkx as nx
import pytest
from hypothesis import given

import hssp
from tests.oracles import awkward_instances, exact_volume, front


@given(awkward_instances(2, most=6))
def test_each_path_weighs_what_its_rows_lose(instance):
    points, _, ref, maximize = instance
    graph = hssp.models.k_link_graph(points, ref, maximize=maximize)
    whole = exact_volume(points, ref, maximize)
    assert graph.graph["hypervolume"] == pytest.approx(float(whole), rel=1e-13)
    assert list(nx.topological_sort(graph)) == list(graph)
    assert set(graph.edges) == set(itertools.combinations(graph, 2))
    for path in nx.all_simple_paths(graph, "source", "target"):
        lost = whole - exact_volume(points[path[1:-1]], ref, maximize)
        weight = nx.path_weight(graph, path, "weight")
        assert weight == pytest.approx(float(lost), abs=1e-14 * float(whole))
        for row in path[1:-1]:
            assert [graph.nodes[row]["x"], graph.nodes[row]["y"]] == points[row].tolist()


def test_no_points_leave_one_arc():
    assert list(hssp.models.k_link_graph([], 1).edges) == [("source", "target")]


def test_refuses_three_objectives_and_too_many_points():
    with pytest.raises(hssp.InputError, match="needs 2 objectives but the points have 3"):
        hssp.models.k_link_graph(front(4, 3), 1.1)
    with pytest.raises(hssp.TooLargeError, match="'lagrangian'"):
        hssp.models.k_link_graph(front(5000, 2), 1.1)
