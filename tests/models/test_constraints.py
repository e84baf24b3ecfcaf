"""The models and the method "ilp" under `exclude` and `constraints`, against enumeration."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

import hssp
from hssp.constraints import per_group, total
from tests.models.test_programs import every_library, with_cp_sat, with_pulp
from tests.oracles import exact_volume, front

pytestmark = pytest.mark.filterwarnings("ignore:.*not strictly better")
every_formulation = pytest.mark.parametrize(
    ("formulation", "d"), [("boxes", 2), ("boxes", 4), ("triangles", 3)]
)
every_solver = pytest.mark.parametrize(
    "solver", ["pulp-highs", "pulp-cbc", "ortools-scip", "ortools-cp-sat"]
)


def job(seed, d):
    """Return points, arguments, and the volume of each subset of up to 4 rows that is allowed.

    The rows are a front, a repeat, a dominated row and one with no volume. Costs are tenths of
    either sign in odd units, and one of them is prohibitive.
    """
    random, points = np.random.default_rng(seed), front(6, d, seed)
    points = np.vstack([points, points[0], points[1] + 0.01, np.full(d, 2.0)])
    tenths, groups = random.integers(-2, 7, 9), np.arange(9) % 2
    tenths[2], tenths[8], unit = 10**15, -5, [1, 1e-12, 1e9][seed % 3]
    limits = [total(tenths / 10 * unit, at_most=0.6 * unit), per_group(groups, 3, 1)]
    volumes = {
        rows: exact_volume(points[list(rows)], 1.1)
        for size in range(1, 5)
        for rows in itertools.combinations([0, 1, 2, 4, 5, 6, 7, 8], size)
        if tenths[list(rows)].sum() <= 6
        and set(np.bincount(groups[list(rows)], minlength=2)) <= {1, 2, 3}
    }
    return points, {"exclude": [3], "constraints": limits}, volumes


@every_library
@every_formulation
def test_a_model_carries_them(solved, formulation, d):
    for seed in range(3):
        points, rules, volumes = job(seed, d)
        values, objective = solved(points, 4, 1.1, formulation=formulation, **rules)
        volume = volumes[tuple(np.flatnonzero(np.round(values)))]
        assert [objective, volume] == pytest.approx([float(max(volumes.values()))] * 2, rel=1e-6)


@every_solver
@every_formulation
def test_the_method_proves_the_best_allowed_subset(solver, formulation, d):
    for seed in range(3):
        points, rules, volumes = job(seed, d)
        options = {"method": "ilp", "solver": solver, "formulation": formulation}
        result, best = hssp.solve(points, 4, 1.1, **options, **rules), max(volumes.values())
        assert result.status == "optimal" and volumes[tuple(sorted(result.indices))] == best
        assert not result.gap or Fraction(result.upper_bound) >= best


@every_solver
def test_the_method_rejects_a_subset_that_only_the_solvers_tolerance_allows(solver):
    points, costs = [[1, 4], [2, 2], [3, 1], [4, 0.5]], [0.4, 0.5, 0.5 + 1e-12, 0.45]
    budget = [total(costs, at_most=1)]
    result = hssp.solve(points, 2, 5, method="ilp", solver=solver, constraints=budget)
    assert (result.status, result.hypervolume) == ("optimal", 10.5)


def test_a_group_with_no_row_left_makes_the_model_infeasible():
    import pulp

    limits = [per_group(["a", "a", "b"], at_least=1)]
    built = hssp.models.to_pulp(front(3, 3), 2, 1.1, exclude=[2], constraints=limits)
    built.model.solve(pulp.HiGHS(msg=False))
    assert built.model.solverModel.getModelStatus().name == "kInfeasible"


def test_pruning_takes_excluded_rows_but_no_constraints():
    points, pruned = front(9, 3), {"formulation": "triangles", "prune": True}
    exclude = hssp.solve(points, 3, 1.1).indices
    values, objective = with_pulp(points, 3, 1.1, exclude=exclude, **pruned)
    left = hssp.solve(np.delete(points, exclude, axis=0), 3, 1.1)
    assert objective == pytest.approx(left.hypervolume) and not np.round(values)[exclude].any()
    limits = [total(np.arange(9), at_most=7)]
    with pytest.raises(hssp.InputError, match="prune cannot be combined with constraints"):
        hssp.models.to_pulp(points, 3, 1.1, constraints=limits, **pruned)
    with pytest.raises(hssp.InputError, match="prune cannot be combined with constraints"):
        hssp.solve(points, 3, 1.1, method="ilp", constraints=limits, **pruned)


@pytest.mark.parametrize("unit", [10, 3, 7e9])
def test_cp_sat_finds_the_subset_that_meets_a_total_exactly(unit):
    points, weights = front(6, 2), np.array([4, 10, 2, 6, 10, 4])
    limits = [total(weights / unit, at_most=26 / unit, at_least=26 / unit)]
    subsets = (list(s) for size in range(6) for s in itertools.combinations(range(6), size))
    best = float(max(exact_volume(points[s], 1.1) for s in subsets if weights[s].sum() == 26))
    options = {"method": "ilp", "solver": "ortools-cp-sat", "constraints": limits}
    assert with_cp_sat(points, 5, 1.1, constraints=limits)[1] == pytest.approx(best)
    assert hssp.solve(points, 5, 1.1, **options).hypervolume == pytest.approx(best)
