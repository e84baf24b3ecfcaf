import pytest

import hssp
from tests.exact.branch_and_cut.cases import solve
from tests.oracles import front


@pytest.mark.parametrize(("n", "d", "k"), [(3000, 3, 2983), (300, 4, 280)])
def test_a_large_k_starts_from_discarding(caplog, n, d, k):
    points = front(n, d)
    decremental = hssp.solve(points, k, 1.1, method="greedy-decremental")
    with caplog.at_level("INFO", "hssp"):
        result = solve(points, k, gap=0.5)
    assert [line.split()[-1] for line in caplog.messages if "running" in line] == [
        "greedy-decremental"
    ]
    assert result.hypervolume >= decremental.hypervolume * (1 - 1e-13)
    assert result.upper_bound <= decremental.upper_bound * (1 + 1e-13)


@pytest.mark.parametrize(("n", "d", "k"), [(300, 3, 120), (300, 3, 200), (100, 5, 80)])
def test_takes_the_better_subset_and_bound_of_both_methods(n, d, k):
    points = front(n, d)
    result = solve(points, k, {"large_k": 100}, gap=0.5)
    for method in ("greedy", "greedy-decremental"):
        rival = hssp.solve(points, k, 1.1, method=method)
        assert result.hypervolume >= rival.hypervolume * (1 - 1e-13)
        assert result.upper_bound <= rival.upper_bound * (1 + 1e-13)
