"""The box-partition integer program of the caller's rows, for PuLP and OR-Tools."""

import math
from typing import Any

from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.models.builders import Model, Program, cp_sat_model, ortools_model, pulp_model
from hssp.models.partition import partition_of_input
from hssp.problem.checked_input import CheckedInput

# Solvers take an objective of 1e-6 for 0 and one of 1e20 for infinite.
_WORKABLE = (1e-3, 1e15)


def to_pulp(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None,
    *,
    maximize: Any = False,
    keep: Any = None,
) -> Model:
    """Build the PuLP model that selects at most k rows with the most hypervolume.

    Dominated and repeated rows stay in the model, since an added constraint may forbid their
    dominators. Most solvers stop at a relative gap near 1e-4 unless told otherwise.

    Parameters
    ----------
    points, k, ref, maximize, keep
        As for `hssp.solve`.

    Returns
    -------
    Model
        ``model`` is a ``pulp.LpProblem`` and ``x`` has one binary variable for each row. The
        objective times ``unit`` is the hypervolume. ``unit`` is 1 unless the largest box is below
        1e-3 or above 1e15, which solvers cannot take as it is.

    Raises
    ------
    TooLargeError
        Past the limits of `box_partition`.

    Notes
    -----
    Beside the n binary variables, the model has a variable and a constraint for each of the O(n^d)
    shared cells of `box_partition`.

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
    program = program_of(points, k, ref, maximize, keep)
    return pulp_model(program, workable_unit(program))


def to_ortools(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None,
    *,
    maximize: Any = False,
    keep: Any = None,
) -> Model:
    """Build the model of `to_pulp` for the linear solver of OR-Tools.

    Parameters
    ----------
    points, k, ref, maximize, keep
        As for `hssp.solve`.

    Returns
    -------
    Model
        ``model`` is a ``pywraplp.Solver`` that runs SCIP; ``x`` and ``unit`` are as for `to_pulp`.

    Notes
    -----
    Beside the n binary variables, the model has a variable and a constraint for each of the O(n^d)
    shared cells of `box_partition`.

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
    program = program_of(points, k, ref, maximize, keep)
    return ortools_model(program, workable_unit(program))


def to_cp_sat(
    points: ArrayLike,
    k: int,
    ref: ArrayLike | str | None,
    *,
    maximize: Any = False,
    keep: Any = None,
) -> Model:
    """Build the model of `to_pulp` for CP-SAT, which takes whole numbers only.

    Parameters
    ----------
    points, k, ref, maximize, keep
        As for `hssp.solve`.

    Returns
    -------
    Model
        ``model`` is a ``cp_model.CpModel`` and ``x`` has one Boolean variable for each row. Volumes
        are rounded up to multiples of ``unit``, so the objective times ``unit`` is at least the
        hypervolume, and above it by about 1e-11 of the largest box.

    Notes
    -----
    Beside the n binary variables, the model has a variable and a constraint for each of the O(n^d)
    shared cells of `box_partition`.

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
    return cp_sat_model(program_of(points, k, ref, maximize, keep))


def program_of(points: ArrayLike, k: int, ref: Any, maximize: Any, keep: Any = None) -> Program:
    k = as_count(k, "k")
    question = CheckedInput.of(points, ref, maximize, k, keep=keep)
    question.problem_size(k)  # It refuses too many kept rows.
    cells = partition_of_input(question.measured)
    return Program.of(cells, len(question.given.points), k, question.kept.tolist())


def workable_unit(program: Program) -> float:
    """Return 1, or the power of ten that brings the objective into the range of solvers."""
    largest = program.largest_box()
    if largest == 0 or _WORKABLE[0] <= largest <= _WORKABLE[1]:
        return 1.0
    return 10.0 ** (math.floor(math.log10(largest)) - 3)
