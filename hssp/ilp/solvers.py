"""How to set up each solver, give it a start, and read its subset and bound.

This module runs in the solver's own process too, so it must not import numba.
"""

import math
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from hssp.models.builders import Model, cp_sat_model, ortools_model, pulp_model
from hssp.models.linear import Program
from hssp.runtime.dtypes import Bools
from hssp.tolerances import SOLVER_FEASIBILITY

# The largest box is near 1 in a `Problem`. This lifts it far above the tolerances on costs.
_UNIT = 2.0**-22
_SEEDS = 2**31 - 1
# A solver may take a coefficient up to the first for 0, and a gain up to the second for none.
_ZERO_COST, _ZERO_GAIN = 1e-7, 1e-6


class Task(NamedTuple):
    """A program for a solver.

    `start` has a value for each column. `deadline` is on the clock of `time.time`, which all
    processes share. `folder` is that of the solver's own process, if it has one.
    """

    solver: str
    program: Program
    start: Bools
    gap: float
    seed: int
    deadline: float
    threads: int = 1
    folder: str | None = None

    @property
    def seconds(self) -> float:
        return min(max(self.deadline - time.time(), 1e-3), 1e9)

    def start_values(self) -> list[int]:
        return [int(value) for value in self.start.tolist()]


class Report(NamedTuple):
    """What a solver has found: rows, if any; its bound, in the problem's units; its nodes."""

    rows: list[int]
    bound: float = math.inf
    nodes: int = 0


Reporter = Callable[[Report], None]


def run_solver(task: Task, send: Reporter) -> None:
    """Solve, and tell of the result. HiGHS and CP-SAT also tell of each step on the way."""
    try:
        _SOLVERS[task.solver](task, send)
    except (RuntimeError, MemoryError, ImportError):
        raise
    except Exception as error:  # Each library has errors of its own.
        raise RuntimeError(f"{type(error).__name__}: {error}") from error


def absolute_error(program: Program) -> float:
    """Return how far a bound can be too low for the tolerances that are no share of the volume."""
    return program.error_without(_ZERO_COST * _UNIT) + _ZERO_GAIN * _UNIT


def needs_own_folder(task: Task) -> bool:
    """Tell whether the solver must work inside its folder: PuLP splits CBC's paths at spaces."""
    return task.solver == "pulp-cbc" and len(tempfile.gettempdir().split()) > 1


def _chosen(values: Iterable[float | None]) -> list[int]:
    return [row for row, value in enumerate(values) if value and value > 0.5]


def _highs(task: Task, send: Reporter) -> None:
    import highspy
    import pulp

    built = pulp_model(task.program, _UNIT)

    class StartedHighs(pulp.HiGHS):
        """PuLP 3 passes no start to HiGHS, and tells of no bound."""

        def callSolver(self, lp: Any, **_: Any) -> None:
            _run_highs(lp.solverModel, built, task, send, highspy.HighsSolution())

    solver = StartedHighs(
        msg=False,
        gapRel=task.gap,
        gapAbs=0.0,
        mip_feasibility_tolerance=SOLVER_FEASIBILITY,
        random_seed=task.seed % _SEEDS,
        # With a tight relaxation and a good start, these took most of the time and saved none.
        presolve="off",
        mip_heuristic_run_feasibility_jump=False,
        mip_heuristic_run_rens=False,
        mip_heuristic_run_rins=False,
        mip_heuristic_run_root_reduced_cost=False,
        # In the caller's process, HiGHS may have fixed its number of threads already.
        **({"threads": task.threads} if task.folder else {"parallel": "off"}),
    )
    built.model.solve(solver)


def _run_highs(highs: Any, built: Model, task: Task, send: Reporter, start: Any) -> None:
    columns = [v.id if hasattr(v, "id") else v.index for v in built.x + built.z]
    values = dict(zip(columns, task.start_values(), strict=True))
    # The one other column is that of the objective's constant.
    start.col_value = [values.get(column, 1) for column in range(highs.getNumCol())]
    highs.setSolution(start)
    highs.setOptionValue("time_limit", task.seconds)

    def send_state(values: Any, state: Any) -> None:
        rows = _chosen(values[column] for column in columns[: len(built.x)]) if len(values) else []
        # PuLP 3 negates the objective and PuLP 4 does not.
        send(Report(rows, abs(state.mip_dual_bound) * _UNIT, max(state.mip_node_count, 0)))

    highs.cbMipImprovingSolution += lambda e: send_state(e.data_out.mip_solution, e.data_out)
    highs.cbMipInterrupt += lambda e: send_state((), e.data_out)
    highs.run()
    highs.clearCallbacks()
    if highs.getModelStatus().name == "kMemoryLimit":
        raise MemoryError
    if highs.getModelStatus().name not in ("kOptimal", "kTimeLimit"):
        raise RuntimeError(highs.modelStatusToString(highs.getModelStatus()))
    send_state(highs.getSolution().col_value, highs.getInfo())


def _cbc(task: Task, send: Reporter) -> None:
    import pulp

    built = pulp_model(task.program, _UNIT)
    # CBC 2.10 misreads the value of a start when it maximises.
    built.model.sense = pulp.LpMinimize
    built.model.setObjective(-built.model.objective)
    values = dict(zip(task.program.variable_names(), task.start_values(), strict=True))
    for variable in built.model.variables():
        variable.setInitialValue(values.get(variable.name, 1))
    with tempfile.TemporaryDirectory(prefix="hssp-", dir=task.folder) as folder:
        log = Path(folder, "log")
        solver = pulp.COIN_CMD(
            # PuLP 3 bundles CBC, and PuLP 4 finds that of the package cbcbox.
            path=getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None),
            msg=False,
            timeLimit=task.seconds,
            gapRel=task.gap,
            warmStart=True,
            logPath=str(log),
            options=[
                f"integerTolerance {SOLVER_FEASIBILITY}",
                f"primalTolerance {SOLVER_FEASIBILITY}",
                f"increment {_ZERO_GAIN}",
                # With so tight a relaxation, these took most of the time and saved none.
                "cuts off",
                "preprocess off",
            ],
        )
        if not solver.available():
            raise RuntimeError("CBC is missing; install it with: pip install 'pulp[cbc]'")
        solver.tmpDir = os.path.relpath(folder) if needs_own_folder(task) else folder
        built.model.solve(solver)
        said = log.read_text(errors="replace")
    nodes = re.search(r"^Enumerated nodes: +(\d+)", said, re.M)
    bound = cbc_bound(said, task.gap, in_time=time.time() < task.deadline) * _UNIT
    send(Report(_chosen(x.value() for x in built.x), bound, int(nodes[1]) if nodes else 0))


def cbc_bound(log: str, gap: float, in_time: bool) -> float:
    """Read a bound on the negated objective from CBC's log, the only place that has one.

    CBC takes a relaxation that its time limit cut short for an infeasible one, and then states a
    bound that is false. So of a run that was out of time, only the first relaxation counts.
    """
    proof = re.search(r"^Result - Optimal solution found.*\s+Objective value: +(\S+)", log, re.M)
    if proof and in_time:
        return -float(proof[1]) / (1 - gap)
    if relaxed := re.search(r"^Continuous objective value is (\S+)", log, re.M):
        return -float(relaxed[1]) * (1 + 1e-5)  # It has six digits.
    return math.inf


def _scip(task: Task, send: Reporter) -> None:
    from ortools.linear_solver import pywraplp

    built = ortools_model(task.program, _UNIT)
    solver, parameters = built.model, pywraplp.MPSolverParameters()
    solver.SetHint(built.x + built.z, task.start_values())
    solver.SetSolverSpecificParametersAsString(
        f"misc/catchctrlc = FALSE\nrandomization/randomseedshift = {task.seed % _SEEDS}\n"
    )
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, task.gap)
    parameters.SetDoubleParam(parameters.PRIMAL_TOLERANCE, SOLVER_FEASIBILITY)
    solver.SetTimeLimit(math.ceil(1000 * task.seconds))
    status = solver.Solve(parameters)
    if status in (solver.OPTIMAL, solver.FEASIBLE):
        rows = _chosen(x.solution_value() for x in built.x)
        send(Report(rows, solver.Objective().BestBound() * _UNIT, solver.nodes()))
    elif status != solver.NOT_SOLVED:
        raise RuntimeError(f"SCIP ended with the status {status}")


def _cp_sat(task: Task, send: Reporter) -> None:
    from ortools.sat.python import cp_model

    built = cp_sat_model(task.program)
    for variable, value in zip(built.x + built.z, task.start_values(), strict=True):
        built.model.add_hint(variable, value)

    def send_state(state: Any) -> None:
        rows = _chosen(state.value(x) for x in built.x)
        send(Report(rows, state.best_objective_bound * built.unit, state.num_branches))

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            send_state(self)

    solver = cp_model.CpSolver()
    solver.best_bound_callback = lambda bound: send(Report([], bound * built.unit))
    # One worker keeps the result repeatable, and level 2 puts the clauses into its relaxation.
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    # Its presolve has lost the optimum under limits with rounded weights.
    is_whole = all(block.coefficients.dtype != float for block in task.program.constraints)
    solver.parameters.cp_model_presolve = is_whole
    solver.parameters.relative_gap_limit = task.gap
    solver.parameters.random_seed = task.seed % _SEEDS
    solver.parameters.max_time_in_seconds = task.seconds
    status = solver.solve(built.model, Listener())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        send_state(solver)
    elif status != cp_model.UNKNOWN:
        raise RuntimeError(f"CP-SAT ended with the status {solver.status_name(status)}")


_SOLVERS: dict[str, Callable[[Task, Reporter], None]] = {
    "pulp-highs": _highs,
    "pulp-cbc": _cbc,
    "ortools-scip": _scip,
    "ortools-cp-sat": _cp_sat,
}
