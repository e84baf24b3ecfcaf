"""The cell bound and its fixing, against every subset measured in exact rationals."""

import itertools
from fractions import Fraction

import highspy
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hssp.arguments.arrays import check
from hssp.exact.branch_and_cut.cell_bound import CellBound, rounds
from hssp.exact.branch_and_cut.params import CellParams
from hssp.problem.problem import Problem
from hssp.runtime.stop_flag import NEVER, new_flag
from tests.oracles import awkward_instances, exact_optimum, exact_volume, front


def problem_of(points, k, ref=1.1, maximize=False):
    return Problem.of(check(points, ref, maximize), k)


def poor_start(problem, stop=NEVER, **params):
    rows = np.arange(problem.k)
    return CellBound(problem, rows, problem.volume(rows), stop, CellParams(**params))


@settings(max_examples=60)
@given(st.sampled_from([2, 3, 4, 7]).flatmap(lambda d: awkward_instances(d, most=7)))
def test_no_better_subset_exceeds_the_bound_or_breaks_a_fixing(instance):
    problem = problem_of(*instance)
    assume(problem.k < problem.n)
    subsets = itertools.combinations(range(problem.n), problem.k)
    volumes = {rows: exact_volume(problem.points[list(rows)], 0.0) for rows in subsets}
    optimum = max(volumes.values())
    known = float(optimum) * 0.98
    cells = poor_start(problem)
    for _ in range(12):
        cells.advance(known)
        assert cells.bound >= optimum
    for rows, volume in volumes.items():
        assert volume <= known or set(cells.needed) <= set(rows) <= set(cells.rows)


def relaxation_on_the_grid(problem):
    """Solve the LP with a cell for each box of the grid through all coordinates."""
    edges = [np.append(np.unique(column), 0) for column in problem.points.T]
    corners = np.array(list(itertools.product(*(edge[:-1] for edge in edges))))
    volumes = np.prod(list(itertools.product(*map(np.diff, edges))), axis=1)
    covers = (problem.points[None] <= corners[:, None]).all(axis=2)
    covers, group = np.unique(covers, axis=0, return_inverse=True)
    lp = highspy.Highs()
    lp.silent()
    x, y = lp.addVariables(problem.n, ub=1), lp.addVariables(len(covers), ub=1)
    lp.addConstr(x.sum() <= problem.k)
    for cell, covering in zip(y, covers, strict=True):
        lp.addConstr(cell <= (x * covering.astype(float)).sum())
    lp.maximize((y * np.bincount(group.ravel(), volumes)).sum())
    return lp.getObjectiveValue()


@pytest.mark.parametrize(("n", "d", "k"), [(40, 2, 6), (25, 3, 5), (12, 4, 3), (7, 6, 2)])
def test_converges_to_the_box_partition_lp(n, d, k):
    problem = problem_of(front(n, d, seed=d, power=1), k)
    cells = poor_start(problem)
    for _ in range(30):
        cells.advance(0.0)
    assert 1 - 1e-7 <= cells.bound / relaxation_on_the_grid(problem) < 1.001


@pytest.mark.parametrize("seed", range(20))
def test_rounds_upward_where_the_bound_is_tight(seed):
    """With one point to choose and nothing covered, the bound is the largest box."""
    problem = problem_of(front(5, 6, seed), 1)
    cells = poor_start(problem)
    cells.advance(0.0)
    cells.partition.dual[:] = 1
    pricing = rounds.price(cells.partition, cells._walk, problem.n, 1, NEVER)
    assert 1 <= Fraction(pricing.bound) / exact_optimum(problem.points, 1, 0.0) < 1 + 1e-12


@pytest.mark.parametrize("wrong", [-1.0, 0.3, 7.0, np.nan, np.inf])
def test_wrong_duals_give_a_true_bound(wrong):
    problem = problem_of(front(8, 3, seed=1), 3)
    cells, rng = poor_start(problem), np.random.default_rng(0)
    for _ in range(5):
        cells.advance(0.0)
    duals = cells.partition.dual[: cells.partition.size.nodes]
    duals[rng.random(len(duals)) < 0.3] = wrong
    pricing = rounds.price(cells.partition, cells._walk, problem.n, 3, NEVER)
    assert pricing.bound >= exact_optimum(problem.points, 3, 0.0)


@pytest.mark.parametrize("step", ["refine", "matrix_of", "approach_saddle_point", "price"])
@pytest.mark.parametrize("moment", [0, 3])
def test_a_stop_in_any_step_leaves_a_true_bound(monkeypatch, step, moment):
    problem, stop = problem_of(front(8, 4, seed=2), 3), new_flag()
    calls, unstopped = itertools.count(), getattr(rounds, step)

    def stopping(*arguments):
        stop[0] |= next(calls) == moment
        return unstopped(*arguments)

    monkeypatch.setattr(rounds, step, stopping)
    cells = poor_start(problem, stop)
    for _ in range(5):
        cells.advance(0.0)
    assert stop[0] and cells.bound >= exact_optimum(problem.points, 3, 0.0)
    assert (cells.bound < np.inf) == (moment > 0)


@pytest.mark.parametrize(("limit", "room"), [("max_cells", 20), ("max_entries", 50)])
def test_ends_with_a_true_bound_when_memory_is_full(limit, room):
    problem = problem_of(front(9, 4, seed=3, power=1), 4)
    optimum, cells = exact_optimum(problem.points, 4, 0.0), poor_start(problem, **{limit: room})
    for _ in range(100):
        if not cells.converged:
            cells.advance(0.99 * float(optimum))
    assert cells.converged and optimum <= cells.bound < np.inf
    assert cells.cells <= CellParams(**{limit: room}).max_cells


def test_gives_no_bound_where_the_box_around_all_points_overflows():
    sides = np.array([[1e140, 1e-140], [1.0, 1.0], [1e-140, 1e140]])
    cells = poor_start(problem_of(-sides, 2, 0.0))
    cells.advance(0.0)
    assert cells.converged and cells.bound == np.inf
