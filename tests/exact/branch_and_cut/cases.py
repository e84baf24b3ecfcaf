"""Small fronts with known optima."""

import functools

import pytest

import hssp
from tests.oracles import float_optimum, front
from tests.tuning import tuned

SMALL = [(14, 3, 4, 1), (15, 3, 7, 1), (13, 4, 5, 2), (12, 5, 3, 1), (16, 2, 5, 2), (14, 3, 11, 2)]
# With a broken LP the search is an enumeration.
TINY = [(9, 3, 4, 1), (10, 3, 3, 2), (9, 4, 5, 1)]
#: These parameters leave the tree to find the optimum, so that a wrong prune shows.
NO_HEURISTICS = {"uses_heuristics": False}
BRANCHING = front(50, 3, seed=1, power=1), 10


@functools.cache
def small(n, d, k, power):
    points = front(n, d, seed=n + k, power=power)
    return points, k, float_optimum(points, k, 1.1)


@functools.cache
def branching_optimum():
    return hssp.solve(*BRANCHING, 1.1, method="branch-and-bound").hypervolume


def solve(points, k, params=None, **arguments):
    return hssp.solve(points, k, 1.1, method=tuned("branch-and-cut", **params or {}), **arguments)


def assert_proved(result, optimum):
    assert result.status == "optimal"
    assert result.hypervolume == pytest.approx(optimum, rel=1e-9)
    assert result.upper_bound >= optimum * (1 - 1e-14)
