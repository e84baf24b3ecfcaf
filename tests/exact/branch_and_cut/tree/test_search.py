"""The tree's proofs and bounds, with no heuristic to help."""

import itertools

import pytest

from hssp.exact.branch_and_cut.lp import relaxation
from hssp.exact.branch_and_cut.params import TreeParams
from tests.exact.branch_and_cut.cases import (
    BRANCHING,
    NO_HEURISTICS,
    SMALL,
    assert_proved,
    branching_optimum,
    small,
    solve,
)
from tests.oracles import front


@pytest.mark.parametrize("case", SMALL)
def test_the_tree_alone_finds_the_optimum(case):
    points, k, optimum = small(*case)
    assert_proved(solve(points, k, NO_HEURISTICS), optimum)


@pytest.mark.parametrize("moment", [0, 1, 2, 5, 11, 30])
def test_the_bound_is_true_whenever_the_search_is_stopped(monkeypatch, moment):
    optimum, calls, unstopped = branching_optimum(), itertools.count(), relaxation.Relaxation.solve

    def stopping(self, cutoff):
        self.stop[0] |= next(calls) == moment
        return unstopped(self, cutoff)

    monkeypatch.setattr(relaxation.Relaxation, "solve", stopping)
    result = solve(*BRANCHING, NO_HEURISTICS)
    assert result.status == "time_limit" and result.upper_bound >= optimum


@pytest.mark.parametrize("gap", [0, 0.02])
def test_the_root_reports_true_bounds_on_its_way(gap):
    events = []
    solve(*BRANCHING, NO_HEURISTICS, gap=gap, progress=events.append)
    assert len({event.upper_bound for event in events if event.nodes == 0}) > 3
    assert min(event.upper_bound for event in events) >= branching_optimum() * (1 - 1e-14)


def test_threads_do_not_change_the_tree():
    results = [solve(front(110, 3, seed=3, power=1), 22, threads=count) for count in (1, 2, 3)]
    assert results[0].stats["nodes"] > 5
    for result in results[1:]:
        assert result.indices.tolist() == results[0].indices.tolist()
        assert (result.stats, result.upper_bound) == (results[0].stats, results[0].upper_bound)


@pytest.mark.parametrize("limit", ["max_warm_bytes", "max_node_bytes"])
def test_proves_with_no_memory_for_open_nodes(limit):
    params = NO_HEURISTICS | {"tree": TreeParams(**{limit: 0})}
    assert_proved(solve(*BRANCHING, params), branching_optimum())
