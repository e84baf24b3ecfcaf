"""The spare thread, beside steps that are made to last."""

import math
import threading
import time

import numpy as np
import pytest

import hssp
from hssp.exact.branch_and_cut.tree import node
from hssp.heuristics.greedy import decremental, incremental
from hssp.heuristics.local_search.swaps import SwapSearch
from hssp.portfolio.params import SpareThreadParams
from hssp.problem.selection import Selection
from hssp.runtime.thread_pool import ThreadPool
from tests.exact.branch_and_cut.cases import solve
from tests.oracles import front
from tests.tuning import tuned

POINTS, K = front(60, 5, seed=1), 20
IMPATIENT = {"spare_thread": SpareThreadParams(greedy_patience=0, root_patience=0)}


@pytest.mark.parametrize(
    ("owner", "name", "returned"),
    [
        (incremental, "greedy", Selection(np.arange(1), 1e9, {})),
        (node.NodeSolver, "run", None),
        (SwapSearch, "settle", None),
    ],
)
def test_the_cell_bound_goes_on_beside_a_step_that_never_ends(monkeypatch, owner, name, returned):
    optimum, greedy = solve(POINTS, K).hypervolume, hssp.solve(POINTS, K, 1.1, method="greedy")
    released = threading.Event()

    def stuck(first, *_):
        assert released.wait(60)
        return node.Outcome(children=[first.node]) if name == "run" else returned

    def interrupt_once_tighter(event):
        if event.upper_bound < greedy.upper_bound * 0.999:
            released.set()
            raise KeyboardInterrupt

    monkeypatch.setattr(owner, name, stuck)
    with pytest.raises(hssp.Interrupted) as caught:
        solve(POINTS, K, IMPATIENT, threads=2, progress=interrupt_once_tighter)
    assert optimum <= caught.value.result.upper_bound < greedy.upper_bound


def never_ends(problem, budget):
    while not budget.expired:
        time.sleep(0.001)
    return Selection(np.arange(0), math.inf, {})


def test_greedy_stands_in_where_discarding_never_ends(monkeypatch):
    monkeypatch.setattr(decremental, "greedy_decremental", never_ends)
    points = front(24, 7, seed=1)
    greedy = hssp.solve(points, 22, 1.1, method="greedy")
    result = hssp.solve(points, 22, 1.1, time_limit=0.7, threads=2)
    assert result.hypervolume >= greedy.hypervolume and result.gap < 2 * greedy.gap


@pytest.mark.filterwarnings("ignore:.*estimate")
def test_one_thread_hands_over_to_the_rays_and_starts_no_other(monkeypatch):
    monkeypatch.setattr(incremental, "greedy", never_ends)
    monkeypatch.delattr(ThreadPool, "_submit")
    result = hssp.solve(front(100, 10), 30, 1.1, time_limit=0.6, threads=1)
    assert (result.method, result.status) == ("sampled", "time_limit")
    assert result.stats["rounds"] > 0 and "completed" not in result.stats


def test_the_spare_thread_does_not_change_the_rows():
    points, method = front(150, 5, seed=2), tuned("auto", **IMPATIENT)
    one, three = (hssp.solve(points, 30, 1.1, method=method, threads=count) for count in (1, 3))
    assert one.status == "optimal" and one.indices.tolist() == three.indices.tolist()
    assert (one.hypervolume, one.stats) == (three.hypervolume, three.stats)


def test_few_points_for_each_chosen_one_go_straight_to_the_tree():
    result = solve(front(60, 7, seed=1), 30)
    assert result.status == "optimal" and "cells" not in result.stats
