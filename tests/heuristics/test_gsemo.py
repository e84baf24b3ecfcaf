import math

import moocore
import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.heuristics.gsemo import _draw_flips, _Evolution
from hssp.problem.problem import Problem
from hssp.runtime.random_numbers import new_random_state
from hssp.runtime.stop_flag import NEVER
from tests.oracles import float_optimum, front
from tests.tuning import tuned


@pytest.mark.parametrize("d", [2, 3, 5])
def test_the_population_becomes_the_best_subset_of_each_size(d):
    problem = Problem.of(check(front(10, d, seed=d), 1.1, False), 4)
    evolution = _Evolution(problem, NEVER, seed=0)
    evolution.advance(50_000)
    rows, values, sizes, _, members = evolution.population
    assert sizes[: members.count].tolist() == [0, 1, 2, 3, 4] and values[0] == 0
    for size in range(1, 5):
        volume = moocore.hypervolume(problem.points[rows[size, :size]], ref=0)
        assert values[size] == pytest.approx(volume, rel=1e-10)
        assert volume == pytest.approx(float_optimum(problem.points, size, 0))


def test_each_point_flips_with_probability_one_in_n():
    flips, rng, counts = np.empty(5, np.int64), new_random_state(0), np.zeros(5)
    for _ in range(20_000):
        counts[flips[: _draw_flips(flips, rng)]] += 1
    assert counts / 20_000 == pytest.approx(0.2, abs=0.012)


def test_the_default_budget_reaches_the_guarantee():
    points = front(40, 3)
    result = hssp.solve(points, 6, 1.1, method="gsemo")
    assert result.hypervolume >= (1 - 1 / math.e) * result.upper_bound
    assert result.upper_bound >= hssp.solve(points, 6, 1.1).hypervolume


@pytest.mark.parametrize("iterations", [0, 7, 3000])
def test_keeps_to_its_iterations(iterations):
    result = hssp.solve(front(60, 3), 5, 1.1, method="gsemo", iterations=iterations)
    assert result.stats["iterations"] == iterations and len(result.indices) == 5
    assert (result.stats["population"] > 0) == (iterations == 3000)


def test_refuses_a_population_too_large_for_memory():
    with pytest.raises(hssp.TooLargeError, match="local-search"):
        hssp.solve(front(19, 2), 11, method=tuned("gsemo", max_chosen=10))
