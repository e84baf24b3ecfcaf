from threading import Timer

import moocore
import numpy as np
import pytest
from hypothesis import given, settings

import hssp
from hssp.arguments.arrays import check
from hssp.heuristics.local_search.swaps import SwapSearch, improve
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from tests.oracles import awkward_instances, exact_optimum, float_optimum, front

pytestmark = pytest.mark.filterwarnings("ignore:.*not strictly better")


@pytest.mark.parametrize(
    ("n", "d", "k"), [(60, 2, 12), (90, 3, 20), (40, 3, 1), (25, 3, 24), (30, 6, 6)]
)
@pytest.mark.parametrize("kicks", [0, 50])
def test_no_single_swap_improves_the_result(n, d, k, kicks):
    problem = Problem.of(check(front(n, d, seed=k), 1.1, False), k)
    start = np.arange(k)
    rows, value = improve(problem, start, Budget(), kicks, seed=1)
    assert start.tolist() == list(range(k)) and len(set(rows.tolist())) == k
    assert value == pytest.approx(moocore.hypervolume(problem.points[rows], ref=0), rel=1e-12)
    swapped = ([*np.delete(rows, slot), row] for slot in range(k) for row in range(n))
    best = max(moocore.hypervolume(problem.points[other], ref=0) for other in swapped)
    assert best <= value * (1 + 1e-11)
    assert improve(problem, start, Budget(), kicks, seed=1)[0].tolist() == rows.tolist()


def test_dear_kicks_end_when_their_work_is_done():
    problem = Problem.of(check(front(80, 6), 1.1, False), 30)

    def work_of_kicks(*limits):
        search = SwapSearch(problem, np.arange(30), Budget().stop, seed=1)
        before = search.cover.counts.work
        search.advance(*limits)
        return search.cover.counts.work - before

    unlimited = work_of_kicks(100)
    assert unlimited / 10 <= work_of_kicks(100, unlimited / 10) < unlimited / 5


@pytest.mark.parametrize("seconds", [0, 0.0003, 0.001, 0.003, 0.01, 0.03])
def test_a_stopped_search_returns_rows_with_their_volume(seconds):
    points = front(3000, 3)
    problem = Problem.of(check(points, 1.1, False), 300)
    budget = Budget()
    timer = Timer(seconds, budget.end)
    timer.start()
    rows, value = improve(problem, np.arange(300), budget, kicks=10**12)
    assert len(set(rows.tolist())) == 300
    assert value == pytest.approx(moocore.hypervolume(problem.points[rows], ref=0), rel=1e-11)


def test_kicks_reach_optima_that_the_descent_misses():
    missed = 0
    for seed in range(4):
        points = front(60, 3, seed, power=1)
        best = hssp.solve(points, 12, 1.1).hypervolume
        descent = hssp.solve(points, 12, 1.1, method="local-search", iterations=0)
        missed += descent.hypervolume < best * (1 - 1e-9)
        assert descent.hypervolume >= hssp.solve(points, 12, 1.1, method="greedy").hypervolume
        assert hssp.solve(points, 12, 1.1, method="local-search").hypervolume >= best * (1 - 1e-9)
    assert missed


@pytest.mark.parametrize("start", ["greedy", "random"])
@pytest.mark.parametrize("moves", ["best", "random"])
def test_the_bound_holds_with_every_option(start, moves):
    @settings(max_examples=15)
    @given(awkward_instances(3, most=8))
    def run(instance):
        points, k, ref, maximize = instance
        options = {"start": start, "moves": moves, "iterations": 5 * k}
        result = hssp.solve(points, k, ref, maximize=maximize, method="local-search", **options)
        assert result.upper_bound >= float(exact_optimum(points, k, ref, maximize)) * (1 - 1e-14)

    run()


@pytest.mark.parametrize("replacements", [1, 3, 50])
def test_the_surveys_search_only_ever_improves(replacements):
    points = front(14, 3, power=1)
    options = {"start": "random", "moves": "random", "replacements": replacements}
    results = [
        hssp.solve(points, 4, 1.1, method="local-search", iterations=count, **options)
        for count in (0, 3, 10, 30, 100, 5000)
    ]
    volumes = [result.hypervolume for result in results]
    assert volumes == sorted(volumes) and volumes[0] < volumes[-1]
    assert volumes[-1] >= 0.99 * float_optimum(points, 4, 1.1)
    assert [result.stats["iterations"] for result in results] == [0, 3, 10, 30, 100, 5000]


def test_the_seed_picks_the_random_start():
    options = {"method": "local-search", "start": "random", "moves": "random", "iterations": 0}
    rows = [hssp.solve(front(50, 3), 5, seed=s, **options).indices.tolist() for s in (1, 2, 1)]
    assert rows[0] == rows[2] != rows[1]


def test_a_time_limit_is_used_up_unless_the_gap_is_met():
    points = front(200, 3)
    assert hssp.solve(points, 20, method="local-search", time_limit=0.1).status == "time_limit"
    assert hssp.solve(points, 20, method="local-search", gap=0.5).stats["iterations"] == 0
