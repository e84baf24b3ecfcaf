import math
import time

import numpy as np
import pytest

import hssp
from hssp.problem.selection import Selection
from hssp.solver import auto
from tests.oracles import float_optimum, front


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


def test_a_tree_that_outgrows_its_nodes_is_left_to_the_general_method(monkeypatch):
    monkeypatch.setattr(auto, "_MIN_NODES", 1)
    monkeypatch.setattr(auto, "_nodes_worth_trying", lambda *_: 3)
    points = front(14, 4, seed=2, power=1)
    result = hssp.solve(points, 5, 1.1)
    assert (result.method, result.status) == ("branch-and-cut", "optimal")
    assert result.hypervolume == pytest.approx(float_optimum(points, 5, 1.1), rel=1e-9)


def test_swaps_improve_what_an_unfinished_tree_leaves(monkeypatch):
    def no_more_than_its_start(problem, budget, threads, start):
        return Selection(start, math.inf, {})

    monkeypatch.setattr(auto, "_MIN_NODES", 1)
    monkeypatch.setattr(auto, "_nodes_worth_trying", lambda *_: 1)
    monkeypatch.setattr("hssp.exact.branch_and_cut.branch_and_cut", no_more_than_its_start)
    points = hssp.instances.generate("linear", 300, 6)
    greedy = hssp.solve(points, 4, 1.1, method="greedy")
    assert hssp.solve(points, 4, 1.1).hypervolume > 1.001 * greedy.hypervolume


def test_greedy_stands_in_where_discarding_never_ends(monkeypatch):
    def late(problem, budget, *_):
        while budget.standing.rows is None and not budget.expired:
            time.sleep(0.001)
        budget.stop[0] = 1
        return Selection(np.arange(0), math.inf, {})

    monkeypatch.setattr(auto, "_solve_exactly", late)
    points = front(24, 7, seed=1)
    greedy = hssp.solve(points, 22, 1.1, method="greedy")
    result = hssp.solve(points, 22, 1.1, time_limit=5)
    assert result.indices.tolist() == greedy.indices.tolist()
    assert result.gap < 2 * greedy.gap
