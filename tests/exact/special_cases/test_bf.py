import itertools

import numpy as np
import pytest

import hssp
from hssp.arguments.arrays import check
from hssp.exact.special_cases import bf
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED
from tests.oracles import float_optimum, front
from tests.tuning import tuned


def lattice(d, steps):
    """Return the grid on a simplex, where many sets lose exactly as much as one another."""
    grid = [p for p in itertools.product(range(steps + 1), repeat=d) if sum(p) == steps]
    return np.array(grid) / steps


@pytest.mark.parametrize("points", [front(11, d) for d in (2, 3, 4, 6)] + [lattice(3, 3)])
def test_finds_the_optimum_for_every_k(points):
    for k in range(1, len(points)):
        result = hssp.solve(points, k, 1.1, method="bf")
        assert result.gap <= 1e-11
        assert result.hypervolume == pytest.approx(float_optimum(points, k, 1.1), rel=1e-13)


def test_neighbours_that_cover_for_each_other_are_not_both_discarded():
    points = front(30, 4)
    points[:3] = points[3] + 1e-4 * (np.eye(4)[:3] - 0.25)
    result = hssp.solve(points, 28, 1.1, method="bf")
    assert result.hypervolume == pytest.approx(float_optimum(points, 28, 1.1), rel=1e-13)
    assert set(hssp.solve(points, 26, 1.1, method="bf").indices) & {0, 1, 2, 3}


def test_equal_contributions_do_not_slow_it():
    points = lattice(3, 20)
    result = hssp.solve(points, len(points) - 6, 1.1, method="bf")
    assert result.status == "optimal" and result.stats["nodes"] < 10**6


def test_a_wide_gap_saves_work_and_keeps_a_true_bound():
    points = front(30, 3, power=1)
    best = hssp.solve(points, 15, 1.1, method="bf")
    rough = hssp.solve(points, 15, 1.1, method="bf", gap=0.05)
    assert rough.stats["nodes"] < best.stats["nodes"]
    assert 0 < rough.gap <= 0.05 and rough.upper_bound >= best.hypervolume


@pytest.mark.parametrize("steps", [0, 50, 500, 2000])
def test_the_bound_is_true_wherever_the_search_ends(steps):
    problem = Problem.of(check(front(30, 3, power=1), 1.1, False), 15)
    optimum = problem.volume(bf.bringmann_friedrich(problem, Budget()).rows)
    rows, bound, *_ = bf.bringmann_friedrich(problem, Budget(), bf.BfParams(step_limit=steps))
    assert len(rows) == 15 and bound is not PROVED and bound >= optimum


@pytest.mark.parametrize(
    ("limit", "value", "reason"),
    [
        ("max_sets", 100, "measure"),
        ("max_steps", 100, "measure"),
        ("max_steps", 10**6, "compare"),
    ],
)
def test_refuses_too_many_sets(limit, value, reason):
    with pytest.raises(hssp.TooLargeError, match=f"sets to {reason} .* 'branch-and-cut'"):
        hssp.solve(front(60, 2), 20, 1.1, method=tuned("bf", **{limit: value}))


def test_refuses_too_large_a_partition():
    with pytest.raises(hssp.TooLargeError, match="partition"):
        hssp.solve(front(200, 10), 199, 1.1, method="bf")
