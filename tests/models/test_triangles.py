"""The triangle model against exact volumes, with and without pruning."""

import itertools

import numpy as np
import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hssp
from hssp.instances import generate
from tests.oracles import awkward_instances, exact_volume, front

# It lifts differences of 1e-10 above the tolerances of HiGHS.
LIFT = 1e7


def solved(built, largest_box):
    """Return the selected rows and the objective."""
    objective = built.model.objective
    built.model.setObjective(objective * (LIFT * built.unit / largest_box))
    built.model.solve(pulp.HiGHS(msg=False, gapRel=0, presolve="off"))
    built.model.setObjective(objective)
    assert built.model.solverModel.getModelStatus().name == "kOptimal"
    return [row for row, x in enumerate(built.x) if x.value() > 0.5], objective.value() * built.unit


def largest_box_of(points, ref, maximize):
    return float(max(exact_volume([point], ref, maximize) for point in points)) or 1.0


@settings(max_examples=20)
@given(awkward_instances(3), st.randoms(use_true_random=False))
def test_any_selection_has_its_hypervolume_as_its_best_objective(instance, random):
    points, k, ref, maximize = instance
    built = hssp.models.to_pulp(points, k, ref, maximize=maximize, formulation="triangles")
    largest = largest_box_of(points, ref, maximize)
    for size in range(k + 1):
        rows = sorted(random.sample(range(len(points)), size))
        for row, x in enumerate(built.x):
            x.lowBound = x.upBound = int(row in rows)
        volume = float(exact_volume(points[rows], ref, maximize))
        assert solved(built, largest) == (rows, pytest.approx(volume, abs=1e-10 * largest))


@settings(max_examples=40)
@given(awkward_instances(3), st.randoms(use_true_random=False))
def test_pruning_keeps_an_optimum_with_any_kept_rows(instance, random):
    points, k, ref, maximize = instance
    keep = random.sample(range(len(points)), random.randint(0, k))
    options = {"maximize": maximize, "keep": keep, "formulation": "triangles", "prune": True}
    largest = largest_box_of(points, ref, maximize)
    rows, objective = solved(hssp.models.to_pulp(points, k, ref, **options), largest)
    others = itertools.combinations(set(range(len(points))) - set(keep), k - len(keep))
    optimum = max(exact_volume(points[[*keep, *more]], ref, maximize) for more in others)
    assert len(rows) <= k and set(keep) <= set(rows)
    found = [objective, float(exact_volume(points[rows], ref, maximize))]
    assert found == pytest.approx([float(optimum)] * 2, abs=1e-10 * largest)


@pytest.mark.parametrize("family", ["linear", "lattice", "degenerate"])
def test_pruning_drops_most_triangles_but_leaves_a_choice(family):
    points = generate(family, 45, 3, seed=1)
    whole = hssp.models.to_pulp(points, 15, 1.1, formulation="triangles")
    built = hssp.models.to_pulp(points, 15, 1.1, formulation="triangles", prune=True)
    assert 5 * (2 * 15 + 1) < len(built.z) < len(whole.z) / 2
    optimum = hssp.solve(points, 15, 1.1, method="branch-and-cut").hypervolume
    assert solved(built, 1.0)[1] == pytest.approx(optimum, rel=1e-9)


def test_both_formulations_name_the_selection_alike():
    points = np.vstack([front(6, 3), [[2, 2, 2]]])
    for formulation in ("boxes", "triangles"):
        built = hssp.models.to_pulp(points, 3, 1.1, formulation=formulation)
        assert [x.name for x in built.x] == [f"x_{row}" for row in range(7)]
