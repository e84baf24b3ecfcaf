import itertools

import numpy as np
import pytest

import hssp
from hssp.exact.special_cases.bce3d import program
from hssp.exact.special_cases.bce3d.cycles import rows_of, short_cycles
from hssp.instances import generate
from hssp.problem.budget import Budget
from tests.oracles import float_optimum
from tests.tuning import tuned

every_family = pytest.mark.parametrize(
    "family", ["concave", "convex", "linear", "cliff", "degenerate", "lattice"]
)


@every_family
@pytest.mark.parametrize(("n", "k"), [(10, 3), (9, 5), (8, 7)])
def test_finds_the_optimum(family, n, k):
    points = generate(family, n, 3, seed=k)
    result = hssp.solve(points, k, 1.1, method="bce3d")
    assert result.status == "optimal"
    assert result.hypervolume == pytest.approx(float_optimum(points, k, 1.1), rel=1e-13)


@every_family
def test_the_sides_of_a_cycle_overlap_only_beneath_it(family):
    points = generate(family, 10, 3)
    cycles = short_cycles(points, 5, 6, Budget())
    pairs = 0
    for _, members, blockers, inside in zip(*(field.tolist() for field in cycles), strict=True):
        outside = 2**10 - 1 & ~(members | blockers | inside)
        for pair in itertools.product(rows_of(inside), rows_of(outside)):
            corner = points[list(pair)].max(axis=0)
            assert (points[rows_of(members)] <= corner).all(axis=1).any()
            pairs += 1
    assert pairs > 100


@every_family
def test_every_selection_has_a_short_balanced_cycle(family):
    n = 11
    cycles = short_cycles(
        generate(family, n, 3), n, program.Bce3dParams().separator_length(n) // 2, Budget()
    )
    inside = np.bitwise_count(cycles.inside)
    outside = n - inside - np.bitwise_count(cycles.members)
    assert ((cycles.blockers == 0) & (np.maximum(inside, outside) <= 2 * n // 3)).any()


@every_family
def test_the_optimum_is_put_together_from_the_sides(family):
    """With cycles shorter than k, only the recursion can reach a whole selection."""
    points = generate(family, 10, 3, seed=1)
    result = hssp.solve(points, 7, 1.1, method=tuned("bce3d", max_cycle_length=5))
    assert result.hypervolume == pytest.approx(float_optimum(points, 7, 1.1), rel=1e-13)


@pytest.mark.parametrize(("n", "k"), [(13, 2), (11, 7)])
def test_refuses_all_but_tiny_inputs(n, k):
    with pytest.raises(hssp.TooLargeError, match=f"not {n}; use the method 'branch-and-cut'"):
        hssp.solve(generate("linear", n, 3), k, method="bce3d")
