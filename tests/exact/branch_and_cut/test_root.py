"""The cell bound inside the engine, on fronts so small that the tree would start at once."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hssp
from hssp.exact.branch_and_cut.cell_bound import CellBound
from tests.exact.branch_and_cut.cases import (
    BRANCHING,
    NO_HEURISTICS,
    SMALL,
    assert_proved,
    branching_optimum,
    small,
    solve,
)
from tests.oracles import awkward_instances, exact_optimum, front
from tests.tuning import tuned

CELLS_FIRST = {"work_per_entry": 1e12}


@pytest.mark.parametrize("case", SMALL)
def test_fixing_keeps_an_optimum_that_no_heuristic_has_found(case):
    points, k, optimum = small(*case)
    result = solve(points, k, NO_HEURISTICS | CELLS_FIRST)
    assert result.stats["cells"] > 1
    assert_proved(result, optimum)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=40)
@given(st.sampled_from([3, 4, 6]).flatmap(awkward_instances))
def test_proves_awkward_instances(instance):
    points, k, ref, maximize = instance
    result = hssp.solve(
        points, k, ref, maximize=maximize, method=tuned("branch-and-cut", **CELLS_FIRST)
    )
    assert_proved(result, float(exact_optimum(*instance)))


def test_fixing_by_cells_and_by_losses_agree():
    params = CELLS_FIRST | {"min_points_for_losses": 0}
    for seed, (d, k) in enumerate([(3, 30), (4, 31), (5, 33)]):
        points = front(40, d, seed, power=1)
        optimum = hssp.solve(points, k, 1.1, method="branch-and-bound").hypervolume
        assert_proved(solve(points, k, params), optimum)


def test_ends_without_a_time_limit_where_no_tree_fits():
    result = solve(*BRANCHING, CELLS_FIRST | {"max_lp": -1})
    assert result.status == "feasible" and result.stats["nodes"] == 0
    assert 1 <= result.upper_bound / branching_optimum() < 1.005


@pytest.mark.parametrize("moment", [0, 1, 4])
def test_the_bound_is_true_whenever_a_round_is_stopped(monkeypatch, moment):
    calls, unstopped = itertools.count(), CellBound.advance

    def stopping(self, value):
        self._stop[0] |= next(calls) == moment
        unstopped(self, value)

    monkeypatch.setattr(CellBound, "advance", stopping)
    result = solve(*BRANCHING, CELLS_FIRST)
    assert result.status == "time_limit" and result.upper_bound >= branching_optimum()


def test_threads_do_not_change_the_answer():
    results = [
        solve(front(200, 5, seed=3), 15, CELLS_FIRST, gap=0.01, threads=count) for count in (1, 2)
    ]
    assert results[0].stats["cells"] > 100
    assert results[0].indices.tolist() == results[1].indices.tolist()
    assert (results[0].stats, results[0].upper_bound) == (results[1].stats, results[1].upper_bound)
