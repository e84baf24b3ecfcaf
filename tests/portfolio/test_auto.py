import moocore
import numpy as np
import pytest

import hssp
from hssp.exact.triangles.params import TriangleParams
from hssp.portfolio.params import TriangleCosts
from tests.oracles import float_optimum, front
from tests.tuning import tuned


@pytest.mark.parametrize(
    ("n", "d", "k", "method"),
    [
        (30, 4, 1, "enumerate"),
        (30, 4, 29, "enumerate"),
        (30, 2, 10, "lagrangian"),
        (70, 4, 2, "groz-maniu"),
        (70, 3, 66, "groz-maniu"),
        (30, 4, 4, "branch-and-bound"),
        (30, 4, 15, "branch-and-cut"),
        (30, 3, 4, "branch-and-cut"),
    ],
)
def test_each_choice_proves_what_the_general_method_proves(n, d, k, method):
    points = front(n, d, seed=k)
    result = hssp.solve(points, k, 1.1)
    assert (result.method, result.status) == (method, "optimal")
    general = hssp.solve(points, k, 1.1, method="branch-and-cut")
    assert result.hypervolume == pytest.approx(general.hypervolume, rel=1e-9)


FEW_NODES = tuned("auto", min_gain_tree_nodes=1, gain_tree_nodes=8)


def phases(caplog):
    return [line.split("running ")[1] for line in caplog.messages if "running" in line]


def test_a_tree_that_outgrows_its_nodes_is_left_to_swaps_and_the_general_method(caplog):
    points = front(14, 4, seed=2, power=1)
    with caplog.at_level("INFO", "hssp"):
        result = hssp.solve(points, 5, 1.1, method=FEW_NODES)
    assert (result.method, result.status) == ("branch-and-cut", "optimal")
    assert result.hypervolume == pytest.approx(float_optimum(points, 5, 1.1), rel=1e-9)
    assert phases(caplog)[:3] == ["greedy", "branch-and-bound", "local-search"]
    assert phases(caplog).count("greedy") == 1


def test_an_unproved_result_names_what_chose_its_rows():
    points = hssp.instances.generate("linear", 300, 6)
    greedy = hssp.solve(points, 10, 1.1, method="greedy")
    loose, tight = (hssp.solve(points, 10, 1.1, gap=gap) for gap in (0.5, 0.03))
    assert loose.method == "greedy" and loose.indices.tolist() == greedy.indices.tolist()
    assert tight.method == "local-search" and tight.hypervolume > greedy.hypervolume


IMPATIENT = (TriangleCosts(10, 1000, patience=0, first_patience=0),) * 2


@pytest.mark.parametrize(
    ("family", "n", "d", "k"),
    [("concave", 200, 3, 20), ("convex", 300, 3, 150), ("knapsack", 300, 3, 30),
     ("linear", 70, 4, 35), ("lattice", 50, 4, 25)],
)  # fmt: skip
def test_the_two_engines_agree_at_size(family, n, d, k):
    points, ref = hssp.instances.generate(family, n, d, 2), 0 if family == "knapsack" else 1.1
    tree, lp = (hssp.solve(points, k, ref, method=one) for one in ("branch-and-cut", "triangles"))
    assert tree.status == lp.status == "optimal" and lp.stats["triangles"] > 0
    assert lp.hypervolume == pytest.approx(tree.hypervolume, rel=1e-9)


@pytest.mark.parametrize("keep", [None, [3, 4, 150]])
def test_the_triangles_prove_what_the_tree_does(keep):
    points = np.vstack([front(150, 3, power=1), [[0.6, 0.6, 0.6]]])
    general = hssp.solve(points, 70, 1.1, keep=keep, method="branch-and-cut")
    impatient = tuned("auto", triangle_costs=IMPATIENT, root_patience=0)
    results = [
        hssp.solve(points, 70, 1.1, keep=keep, method=method, threads=threads)
        for method, threads in ((impatient, 1), (impatient, 3), ("triangles", 2))
    ]
    for result in results:
        assert (result.method, result.status) == ("triangles", "optimal")
        assert result.hypervolume == pytest.approx(general.hypervolume, rel=1e-9)
    assert results[0].indices.tolist() == results[1].indices.tolist()
    assert results[0].stats == results[1].stats and results[0].stats["triangles"] > 0


def test_triangles_that_do_not_fit_are_left_to_the_tree_or_refused_by_name():
    points, small = front(60, 3, power=1), TriangleParams(max_bytes=1e5)
    method = tuned("auto", triangle_costs=IMPATIENT, root_patience=0, triangles=small)
    result = hssp.solve(points, 12, 1.1, method=method)
    assert (result.method, result.status) == ("branch-and-cut", "optimal")
    with pytest.raises(hssp.TooLargeError, match="would list at least .* use the method 'auto'"):
        hssp.solve(points, 12, 1.1, method=tuned("triangles", triangles=small))
    with pytest.raises(hssp.TooLargeError, match="10 of 50,000 points"):
        hssp.solve(front(50_000, 3), 10, 1.1, method="triangles")


def test_discard_and_fewest_are_proved_by_the_triangles():
    points = front(160, 3, power=1)
    best = hssp.solve(points, 100, 1.1, method="branch-and-cut").hypervolume
    whole, dropped = moocore.hypervolume(points, ref=1.1), hssp.discard(points, 60, 1.1)
    assert (dropped.method, dropped.status) == ("triangles", "optimal")
    assert dropped.loss == pytest.approx(whole - best, rel=1e-6)
    fewest = hssp.fewest(points, best / whole - 1e-8, 1.1)
    assert (len(fewest.indices), fewest.status) == (100, "optimal")
