import moocore
import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.heuristics.greedy.batches import BatchParams, remaining_after_batches
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from tests.oracles import front


def problem_of(n, d, k, **more):
    return Problem.of(check(front(n, d), 1.1, False), k, **more)


@pytest.mark.parametrize("d", [2, 3])
def test_without_time_one_round_drops_the_least_contributors(d):
    problem = problem_of(200, d, 170)
    rows = remaining_after_batches(problem, Budget(0), BatchParams())
    contributions = moocore.hv_contributions(problem.points, ref=0)
    assert set(rows) == set(np.argsort(contributions)[30:])


@pytest.mark.parametrize("d", [2, 3])
def test_a_round_for_each_point_is_the_decremental_greedy(d):
    problem = problem_of(60, d, 45)
    rows = remaining_after_batches(problem, Budget(), BatchParams(max_rounds=15))
    greedy = hssp.solve(front(60, d), 45, 1.1, method="greedy-decremental")
    assert set(problem.source_rows[rows]) == set(greedy.indices)


def test_slabs_lose_little_more_than_one_sweep():
    problem = problem_of(6000, 3, 5400)
    total = moocore.hypervolume(problem.points, ref=0)
    whole, in_slabs = (
        total - moocore.hypervolume(problem.points[rows], ref=0)
        for size in (6000, 2000)
        for rows in [remaining_after_batches(problem, Budget(), BatchParams(slab_size=size))]
    )
    assert whole < in_slabs < 1.2 * whole


def test_kept_rows_remain():
    problem = problem_of(100, 3, 50, kept=np.arange(40))
    rows = remaining_after_batches(problem, Budget(), BatchParams())
    assert len(rows) == 50 and set(problem.kept) <= set(rows)


@pytest.mark.filterwarnings("ignore:.*estimate")
def test_discard_credits_the_batches_and_measures_them():
    points = front(20_000, 3)
    found = hssp.discard(points, 3000, 1.1, time_limit=0)
    left = moocore.hypervolume(np.delete(points, found.indices, axis=0), ref=1.1)
    assert found.method == "least-contributors"
    assert found.loss == pytest.approx(moocore.hypervolume(points, ref=1.1) - left)


@pytest.mark.filterwarnings("ignore:.*estimate")
def test_rows_that_nothing_chose_are_not_credited_to_rays():
    assert hssp.solve(front(20_000, 3), 15_000, 1.1, time_limit=0).method == "evenly-spread"
