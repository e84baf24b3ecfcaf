"""The models as users take them: add a constraint, solve with the library, read the rows."""

import subprocess
import sys

import numpy as np
import pytest

import hssp
from tests.oracles import exact_optimum, exact_volume, front


def with_pulp(points, k, ref, forbidden=(), **options):
    import pulp

    built = hssp.models.to_pulp(points, k, ref, **options)
    for row in forbidden:
        built.model += built.x[row] <= 0
    built.model.solve(pulp.HiGHS(msg=False, gapRel=0))
    return [x.value() for x in built.x], (pulp.value(built.model.objective) or 0) * built.unit


def with_ortools(points, k, ref, forbidden=(), **options):
    built = hssp.models.to_ortools(points, k, ref, **options)
    for row in forbidden:
        built.model.Add(built.x[row] <= 0)
    assert built.model.Solve() == built.model.OPTIMAL
    return [x.solution_value() for x in built.x], built.model.Objective().Value() * built.unit


def with_cp_sat(points, k, ref, forbidden=(), **options):
    from ortools.sat.python import cp_model

    built, solver = hssp.models.to_cp_sat(points, k, ref, **options), cp_model.CpSolver()
    for row in forbidden:
        built.model.add(built.x[row] == 0)
    solver.parameters.num_workers = 1
    assert solver.solve(built.model) == cp_model.OPTIMAL
    return [solver.value(x) for x in built.x], solver.objective_value * built.unit


every_library = pytest.mark.parametrize("solved", [with_pulp, with_ortools, with_cp_sat])


@every_library
@pytest.mark.parametrize("formulation", ["boxes", "triangles"])
@pytest.mark.parametrize("scale", [1, 1e-12, 1e12])
def test_a_forbidden_row_gives_way_to_one_that_it_dominates(solved, formulation, scale):
    best = np.array([[0.3, 0.3, 0.3]])
    points = scale * np.vstack([best + 1, best, best + 0.01, front(5, 3), best + 0.01])
    values, objective = solved(points, 3, scale, forbidden=[1, 8], formulation=formulation)
    rows = np.flatnonzero(np.round(values))
    optimum = exact_optimum(points[2:8], 3, scale)
    assert len(values) == len(points) and 2 in rows and len(rows) == 3
    assert exact_volume(points[rows], scale) == optimum
    assert objective == pytest.approx(float(optimum), rel=1e-9, abs=0)


@every_library
@pytest.mark.parametrize(("k", "ref", "volume"), [(0, 0, 0), (1, 0, 6), (10**30, 0, 7), (1, 9, 0)])
def test_senses_and_the_edges_of_k(solved, k, ref, volume):
    assert solved([[1, 3], [3, 2]], k, ref, maximize=True)[1] == pytest.approx(volume)


@every_library
@pytest.mark.parametrize("prune", [False, True])
@pytest.mark.parametrize(("k", "ref", "volume"), [(0, 0, 0), (1, 0, 6), (10**30, 0, 7), (1, 9, 0)])
def test_triangles_at_the_edges_of_k(solved, prune, k, ref, volume):
    options = {"maximize": True, "formulation": "triangles", "prune": prune}
    assert solved([[1, 3, 1], [3, 2, 1]], k, ref, **options)[1] == pytest.approx(volume, abs=1e-9)


@pytest.mark.parametrize(
    ("d", "options", "message"),
    [
        (3, {"formulation": "cells"}, "'boxes' or 'triangles', not 'cells'"),
        (4, {"formulation": "triangles"}, "needs 3 objectives but the points have 4"),
        (3, {"prune": True}, "needs the formulation 'triangles'"),
        (3, {"formulation": "triangles", "prune": "no"}, "true or false"),
    ],
)
def test_a_formulation_that_does_not_fit_is_refused(d, options, message):
    with pytest.raises(hssp.InputError, match=message):
        hssp.models.to_pulp(front(5, d), 2, 1.1, **options)


def test_the_pulp_objective_is_in_the_callers_units_and_k_is_checked():
    assert hssp.models.to_pulp(front(4, 3) * 100, 2, 110).unit == 1
    with pytest.raises(hssp.InputError, match="k must be a whole number"):
        hssp.models.to_pulp(front(4, 3), 1.5, 1.1)


USES = {
    "highspy": "import highspy; h = highspy.Highs(); h.silent(); x = h.addIntegral(ub=2.5)\n"
    "h.maximize(x); assert h.val(x) == 2",
    "ortools": "from ortools.linear_solver import pywraplp\n"
    "s = pywraplp.Solver.CreateSolver('SCIP')\n"
    "y = s.IntVar(0, 2.5, 'y'); s.Maximize(y); s.Solve(); assert y.solution_value() == 2\n"
    "from ortools.sat.python import cp_model as c\n"
    "m = c.CpModel(); m.maximize(m.new_bool_var('')); assert c.CpSolver().solve(m) == c.OPTIMAL",
}


@pytest.mark.parametrize(("first", "second"), [("highspy", "ortools"), ("ortools", "highspy")])
def test_the_two_copies_of_highs_share_a_process(first, second):
    program = "\n".join([USES[first], USES[second], USES[first]])
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
