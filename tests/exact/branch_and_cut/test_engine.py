"""The engine as a whole."""

import numpy as np
import pytest

import hssp
from tests.exact.branch_and_cut.cases import (
    BRANCHING,
    NO_HEURISTICS,
    assert_proved,
    branching_optimum,
    solve,
)
from tests.oracles import front


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_branch_and_bound(seed):
    rng = np.random.default_rng(seed)
    points = front(30, 3 + seed % 2, rng, power=rng.choice([0.5, 1, 2]))
    if seed % 3 == 0:
        points = np.round(points * 10) / 10
    k = int(rng.integers(2, 20))
    assert_proved(
        solve(points, k, NO_HEURISTICS),
        hssp.solve(points, k, 1.1, method="branch-and-bound").hypervolume,
    )


def test_a_wanted_gap_ends_the_search_with_a_true_bound():
    result = solve(*BRANCHING, NO_HEURISTICS, gap=0.02)
    assert result.status == "feasible" and result.gap <= 0.02
    assert result.upper_bound >= branching_optimum()
    assert_proved(solve(*BRANCHING, NO_HEURISTICS, gap=0), branching_optimum())
