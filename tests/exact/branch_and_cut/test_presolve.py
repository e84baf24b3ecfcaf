"""Fixing points by their exclusive contributions."""

import hssp
from tests.exact.branch_and_cut.cases import assert_proved, solve
from tests.oracles import front


def test_fixing_by_losses_keeps_the_optimum():
    params = {"min_points_for_losses": 0}
    for seed, (d, k) in enumerate([(3, 34), (3, 31), (4, 33), (2, 32), (5, 37), (6, 35)]):
        points = front(40, d, seed, power=1)
        assert_proved(
            solve(points, k, params),
            hssp.solve(points, k, 1.1, method="branch-and-bound").hypervolume,
        )
