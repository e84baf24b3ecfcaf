"""The integer programs of the caller's rows, for PuLP and OR-Tools."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.errors import TooLargeError
from hssp.models.advice import other_models
from hssp.models.boxes import box_program
from hssp.models.builders import Model, cp_sat_model, ortools_model, pulp_model
from hssp.models.limit_rows import limit_constraints
from hssp.models.linear import Constraints, Program
from hssp.models.partition import callers_partition
from hssp.models.pruning import hole_limit
from hssp.models.triangles import Triangles, check_formulation
from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.problem.problem import Problem

# Solvers take an objective of 1e-6 for 0 and one of 1e20 for infinite.
_WORKABLE = (1e-3, 1e15)


def to_pulp(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None,
    *,
    maximize: Any = False,
    keep: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    formulation: str = "boxes",
    prune: bool = False,
) -> Model:
    """Build the PuLP model that selects at most k rows with the most hypervolume.

    Dominated and repeated rows stay in the model, since an added constraint may forbid their
    dominators. Most solvers stop at a relative gap near 1e-4 unless told otherwise.

    Parameters
    ----------
    points, k, ref, maximize, keep, exclude, constraints
        As for `hssp.solve`.
    formulation
        ``"boxes"`` takes any number of objectives. ``"triangles"`` takes three, and has far fewer
        nonzeros. In both, the variable ``x_i`` selects row i, so the same constraints fit either.
    prune
        Leave out triangles that no optimum has. The model is then much smaller, but it may lack
        the best subset under any constraint that you add. So it refuses `constraints`.

    Returns
    -------
    Model
        ``model`` is a ``pulp.LpProblem`` and ``x`` has one binary variable for each row. The
        objective times ``unit`` is the hypervolume. ``unit`` is 1 unless the largest box is below
        1e-3 or above 1e15, which solvers cannot take as it is.

    Raises
    ------
    TooLargeError
        Past the limits of `box_partition`, or above a million triangles.

    Notes
    -----
    Beside the n binary variables, the model has a variable and a constraint for each of the O(n^d)
    shared cells of `box_partition`, or else O(n^3) triangles and O(n^2) constraints.

    References
    ----------
    .. [1] Kuhn, Fonseca, Paquete, Ruzika, Duarte and Figueira, "Hypervolume subset selection in two
       dimensions: formulations and algorithms", 2016.

    Examples
    --------
    >>> import pulp
    >>> built = to_pulp([[1, 4], [2, 2], [3, 1.5], [4, 1]], k=2, ref=5)
    >>> built.model += built.x[1] <= 0
    >>> _ = built.model.solve(pulp.HiGHS(msg=False, gapRel=0))
    >>> [row for row, x in enumerate(built.x) if x.value() > 0.5]
    [0, 2]
    """
    rules = {"keep": keep, "exclude": exclude, "constraints": constraints}
    program = program_of(points, k, ref, maximize, formulation, prune, **rules)
    return pulp_model(program, _workable_unit(program))


def to_ortools(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None,
    *,
    maximize: Any = False,
    keep: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    formulation: str = "boxes",
    prune: bool = False,
) -> Model:
    """Build the model of `to_pulp` for the linear solver of OR-Tools.

    Parameters
    ----------
    points, k, ref, maximize, keep, exclude, constraints, formulation, prune
        As for `to_pulp`.

    Returns
    -------
    Model
        ``model`` is a ``pywraplp.Solver`` that runs SCIP; ``x`` and ``unit`` are as for `to_pulp`.

    Notes
    -----
    Beside the n binary variables, the model has a variable and a constraint for each of the O(n^d)
    shared cells of `box_partition`, or else O(n^3) triangles and O(n^2) constraints.

    References
    ----------
    .. [1] Kuhn, Fonseca, Paquete, Ruzika, Duarte and Figueira, "Hypervolume subset selection in two
       dimensions: formulations and algorithms", 2016.

    Examples
    --------
    >>> built = to_ortools([[1, 4], [2, 2], [3, 1.5], [4, 1]], k=2, ref=5)
    >>> built.model.Solve() == built.model.OPTIMAL, round(built.model.Objective().Value(), 6)
    (True, 10.0)
    """
    rules = {"keep": keep, "exclude": exclude, "constraints": constraints}
    program = program_of(points, k, ref, maximize, formulation, prune, **rules)
    return ortools_model(program, _workable_unit(program))


def to_cp_sat(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None,
    *,
    maximize: Any = False,
    keep: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    formulation: str = "boxes",
    prune: bool = False,
) -> Model:
    """Build the model of `to_pulp` for CP-SAT, which takes whole numbers only.

    Parameters
    ----------
    points, k, ref, maximize, keep, exclude, constraints, formulation, prune
        As for `to_pulp`.

    Returns
    -------
    Model
        ``model`` is a ``cp_model.CpModel`` and ``x`` has one Boolean variable for each row. Volumes
        are rounded up to multiples of ``unit``, so the objective times ``unit`` is at least the
        hypervolume, and above it by about 1e-11 of the largest box.

    Notes
    -----
    Beside the n binary variables, the model has a variable and a constraint for each of the O(n^d)
    shared cells of `box_partition`, or else O(n^3) triangles and O(n^2) constraints.

    References
    ----------
    .. [1] Kuhn, Fonseca, Paquete, Ruzika, Duarte and Figueira, "Hypervolume subset selection in two
       dimensions: formulations and algorithms", 2016.

    Examples
    --------
    >>> from ortools.sat.python import cp_model
    >>> built, solver = to_cp_sat([[1, 4], [2, 2], [3, 1.5]], k=2, ref=5), cp_model.CpSolver()
    >>> solver.solve(built.model) == cp_model.OPTIMAL, solver.objective_value * built.unit
    (True, 10.0)
    """
    rules = {"keep": keep, "exclude": exclude, "constraints": constraints}
    return cp_sat_model(program_of(points, k, ref, maximize, formulation, prune, **rules))


def program_of(
    points: ArrayLike, k: int, ref: Any, maximize: Any, formulation: str, prune: bool, **rules: Any
) -> Program:
    """Check the arguments, and return the program in the caller's positions and units.

    The `rules` are `keep`, `exclude`, `constraints` and `missing`.
    """
    k = as_count(k, "k")
    checked = CheckedInput.of(points, ref, maximize, k, **rules)
    n, size = len(checked.given.points), checked.problem_size(k)
    check_formulation(
        formulation, prune, len(checked.given.ref) if n else 3, bool(checked.constraints)
    )
    all_rows = Problem.of(checked.measured, size, keep_dominated=True)
    try:
        if formulation == "boxes":
            program = box_program(callers_partition(all_rows), n)
        elif prune:
            program = _pruned_program(checked.problem(size), n)
        else:
            program = _triangle_program(all_rows, math.inf, n)
    except TooLargeError as error:
        front = None if checked.constraints else checked.problem(size)
        ways = other_models(all_rows, front, formulation, prune)
        raise TooLargeError(f"{error}; " + "; or ".join(ways)) from None
    if checked.constraints and n:
        program = program.subject_to(limit_constraints(checked.constraints.limits))
    for reason, rows in (("skipped", checked.missing_rows), ("exclude", checked.excluded)):
        program = program.subject_to(Constraints.fixing(reason, rows, 0))
    return program.selecting(k, checked.kept)


def _pruned_program(problem: Problem, n: int) -> Program:
    if problem.has_choice(problem.k):
        return _triangle_program(problem, hole_limit(problem, Budget()).max_hole, n)
    # The optimum is all points or else the kept ones, and among themselves they leave no hole.
    best = np.arange(problem.n) if problem.k >= problem.n else problem.kept
    return _triangle_program(problem.restricted_to(best), 0.0, n)


def _triangle_program(problem: Problem, max_hole: float, n: int) -> Program:
    if not problem.n:  # Both formulations then consist of x alone.
        return box_program(callers_partition(problem), n)
    problem.check_range(problem.volume(np.arange(problem.n)))
    triangles = Triangles.of(problem, max_hole, Budget())
    assert triangles is not None
    return triangles.program(n, problem.source_rows, problem.exponent)


def is_workable(largest_box: float) -> bool:
    """Tell whether solvers can take volumes of this size as they are."""
    return _WORKABLE[0] <= largest_box <= _WORKABLE[1]


def _workable_unit(program: Program) -> float:
    """Return 1, or the power of ten that brings the objective into the range of solvers."""
    if program.largest_box == 0 or is_workable(program.largest_box):
        return 1.0
    return 10.0 ** (math.floor(math.log10(program.largest_box)) - 3)
