"""The root of a front with too many points for the tree."""

from tests.exact.branch_and_cut.cases import (
    BRANCHING,
    SMALL,
    assert_proved,
    branching_optimum,
    small,
    solve,
)

WIDE = {"max_narrow_lp": 0, "max_free_share": 2}


def test_column_generation_bounds_and_fixes_truly():
    without_tree = solve(*BRANCHING, WIDE | {"max_lp": -1})
    assert without_tree.stats["lp_solves"] > 0 == without_tree.stats["nodes"]
    assert 1 <= without_tree.upper_bound / branching_optimum() < 1.005
    assert_proved(solve(*BRANCHING, WIDE), branching_optimum())
    for case in SMALL:
        points, k, optimum = small(*case)
        assert_proved(solve(points, k, WIDE), optimum)
