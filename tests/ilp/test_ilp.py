import _thread
import contextlib
import os
import sys
import tempfile
import threading
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pulp
import pytest
from hypothesis import given, settings

import hssp
from hssp.errors import SolverError
from hssp.ilp.solvers import cbc_bound
from tests.oracles import awkward_instances, exact_optimum, float_optimum, front

pytestmark = pytest.mark.filterwarnings("ignore:.*not strictly better")
every_solver = pytest.mark.parametrize(
    "solver", ["pulp-highs", "pulp-cbc", "ortools-scip", "ortools-cp-sat"]
)


def assert_proved(points, k, ref, maximize, solver, **options):
    result = hssp.solve(points, k, ref, maximize=maximize, method="ilp", solver=solver, **options)
    assert result.status == "optimal"
    assert not result.gap or Fraction(result.upper_bound) >= exact_optimum(points, k, ref, maximize)


TRIANGLES, PRUNED = {"formulation": "triangles"}, {"formulation": "triangles", "prune": True}


@every_solver
@pytest.mark.parametrize(
    ("d", "options"), [(2, {}), (4, {}), (3, TRIANGLES), pytest.param(3, PRUNED, id="pruned")]
)
def test_proves_awkward_instances_in_silence(solver, d, options, capfd):
    @settings(max_examples=15)
    @given(awkward_instances(d, most=8))
    def run(instance):
        assert_proved(*instance, solver, **options)

    run()
    assert capfd.readouterr() == ("", "")


@every_solver
@pytest.mark.parametrize("options", [{}, TRIANGLES])
@pytest.mark.parametrize("noise", [1e-5, 1e-6, 1e-7, 1e-8, 3e-9])
def test_sees_differences_below_the_default_tolerances(solver, noise, options):
    lattice = np.array([(a, b, 5 - a - b) for a in range(1, 4) for b in range(1, 5 - a)], float)
    for seed in range(3):
        points = lattice * (1 + noise * np.random.default_rng(seed).random(lattice.shape))
        assert_proved(points * [1e-12, 1, 1e9], 2 + seed, 0, True, solver, **options)


@pytest.fixture
def leaves_nothing(tmp_path, monkeypatch, capfd):
    """Check that no output, no file and no process that names the temporary folder is left."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert capfd.readouterr() == ("", "")
    # On Windows, the files of capfd itself show in this folder.
    assert not [path for path in tmp_path.iterdir() if path.is_dir() or sys.platform != "win32"]
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):
            assert os.fsencode(tmp_path) not in command.read_bytes()


@every_solver
def test_a_process_of_its_own_finds_the_optimum(solver, leaves_nothing):
    points, events = front(12, 3, seed=5, power=1), []
    result = hssp.solve(
        points, 4, 1.1, method="ilp", solver=solver, time_limit=200, progress=events.append
    )
    optimum = float_optimum(points, 4, 1.1)
    assert hssp.solve(points, 4, 1.1, method="greedy").hypervolume < optimum * (1 - 1e-6)
    assert result.status == "optimal" and result.hypervolume == pytest.approx(optimum, rel=1e-9)
    assert events and all(event.upper_bound >= optimum for event in events)
    assert result.stats["solver"] == solver and result.stats["cells"] > 12


@every_solver
def test_pruned_triangles_prove_what_the_branch_and_cut_does(solver):
    points, keep = front(24, 3, seed=2, power=1), [3]
    result = hssp.solve(points, 7, 1.1, method="ilp", solver=solver, keep=keep, **PRUNED)
    subsets = hssp.solve(points, 7, 1.1, method="branch-and-cut", keep=keep)
    assert result.status == "optimal" and 3 in result.indices and result.stats["triangles"] > 15
    assert result.hypervolume == pytest.approx(subsets.hypervolume, rel=1e-9)


@pytest.mark.parametrize("time_limit", [0, 0.02, 0.5])
def test_the_time_limit_ends_the_pruning(time_limit):
    points = front(400, 3, power=1)
    result = hssp.solve(points, 40, 1.1, method="ilp", time_limit=time_limit, **PRUNED)
    known = hssp.solve(points, 40, 1.1, method="local-search", iterations=0).hypervolume
    assert result.status == "time_limit" and len(result.indices) == 40
    assert result.upper_bound >= known


@every_solver
def test_the_time_limit_ends_it(solver, leaves_nothing):
    points = front(70, 3, power=1)
    result = hssp.solve(points, 20, 1.1, method="ilp", solver=solver, time_limit=1)
    greedy = hssp.solve(points, 20, 1.1, method="greedy")
    assert result.status == "time_limit"
    assert greedy.hypervolume <= result.hypervolume < result.upper_bound <= greedy.upper_bound


@every_solver
def test_ctrl_c_ends_it(solver, leaves_nothing, tmp_path):
    def press_once_the_solver_runs():
        for _ in range(6000):
            if any(tmp_path.glob("hssp-*")):
                time.sleep(0.8)
                return _thread.interrupt_main()
            time.sleep(0.01)

    threading.Thread(target=press_once_the_solver_runs, daemon=True).start()
    with pytest.raises(hssp.Interrupted) as caught:
        hssp.solve(front(70, 3, power=1), 20, 1.1, method="ilp", solver=solver)
    assert caught.value.result.status == "interrupted" and len(caught.value.result.indices) == 20


@every_solver
def test_a_wide_gap_keeps_the_bound_true(solver):
    points = front(11, 3, seed=5, power=1)
    result = hssp.solve(points, 4, 1.1, method="ilp", solver=solver, gap=0.05)
    assert result.gap <= 0.05 and result.upper_bound >= float_optimum(points, 4, 1.1)


@pytest.mark.parametrize("result", ["Stopped on time limit", "Optimal solution found"])
def test_cbc_is_believed_only_while_it_has_time(result):
    log = (
        "Continuous objective value is -7.3386e+06 - 0.01 seconds\n"
        f"Result - {result}\nObjective value:   -7267783.19753\nLower bound:   -7.26778e+06\n"
    )
    assert 7_338_650 < cbc_bound(log, 0, in_time=False) < 7_339_000
    assert (cbc_bound(log, 0, in_time=True) == 7267783.19753) == result.startswith("Optimal")
    assert cbc_bound("LP relaxation stopped on time limit", 0, in_time=False) == np.inf


def test_too_large_a_model_names_the_method_to_use():
    with pytest.raises(hssp.TooLargeError, match="'branch-and-cut'"):
        hssp.solve(front(1000, 3), 10, 1.1, method="ilp")


@pytest.mark.parametrize("time_limit", [None, 60])
def test_cbc_with_a_space_in_the_temporary_folder(tmp_path, monkeypatch, time_limit):
    (folder := tmp_path / "my files").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", None)
    points = front(12, 3)
    result = hssp.solve(points, 4, 1.1, method="ilp", solver="pulp-cbc", time_limit=time_limit)
    assert result.status == "optimal" and not list(folder.iterdir())
    assert result.hypervolume == pytest.approx(hssp.solve(points, 4, 1.1).hypervolume)


def test_an_error_of_a_solvers_own_kind_is_reported_in_one_line(monkeypatch):
    def fail(*_, **__):
        raise pulp.PulpSolverError("no licence")

    monkeypatch.setattr(pulp.LpProblem, "solve", fail)
    with pytest.raises(SolverError, match="pulp-cbc failed: PulpSolverError: no licence"):
        hssp.solve(front(12, 3), 4, 1.1, method="ilp", solver="pulp-cbc")
