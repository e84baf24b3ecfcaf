"""A `Program` written for each modelling library."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hssp.models.linear import Program
from hssp.runtime.dtypes import Floats
from hssp.runtime.extras import require_ortools
from hssp.tolerances import LIMIT_ROUNDING

# The share of the largest box that rounding all coefficients up may add to the objective.
_ROUNDING_UP = 1e-11
_MAX_SUM = 2.0**60
# With weights near 2 ** 40, the presolve of CP-SAT 9.15 loses solutions.
_MAX_WHOLE_WEIGHT = 2**20
_COMPARISONS = {"<=": operator.le, "==": operator.eq, ">=": operator.ge}
# Not every file format or solver keeps a constant of the objective. So it is the coefficient of a
# variable of this name, which is fixed at 1.
_CONSTANT = "whole"


# Not frozen, since PuLP's ``built.model += constraint`` assigns to the field.
@dataclass(eq=False)
class Model:
    """A solver's own model with its variables.

    Attributes
    ----------
    model
        The library's object, ready for more constraints.
    x
        For each input row, the binary variable that selects it.
    z
        The formulation's own variables: one for each cell with several dominators, or one for each
        triangle.
    unit
        The objective times this is the hypervolume.
    """

    model: Any = field(repr=False)
    x: list[Any] = field(repr=False)
    z: list[Any] = field(repr=False)
    unit: float


def pulp_model(program: Program, unit: float) -> Model:
    import pulp

    model = pulp.LpProblem(program.name, pulp.LpMaximize)
    # From PuLP 4 on, the model makes the variables, and terms are summed by a function.
    variable = getattr(model, "add_variable", pulp.LpVariable)
    expression = getattr(pulp, "lpSum_vars_coefs", pulp.LpAffineExpression)
    variables = [
        variable(name, 0, 1, pulp.LpBinary if place < program.n else pulp.LpContinuous)
        for place, name in enumerate(program.variable_names())
    ]
    terms = list(zip(variables, (program.objective / unit).tolist(), strict=True))
    if program.constant:
        terms.append((variable(_CONSTANT, 1, 1), program.constant / unit))
    model += expression(terms), "volume"
    for block in program.constraints:
        compare = _COMPARISONS[block.sense]
        for name, columns, coefficients, limit in block.each():
            terms = list(zip(map(variables.__getitem__, columns), coefficients, strict=True))
            model += compare(expression(terms), limit), name
    return Model(model, variables[: program.n], variables[program.n :], unit)


def ortools_model(program: Program, unit: float) -> Model:
    require_ortools("this model")
    from ortools.linear_solver import linear_solver_pb2, pywraplp

    # Loading one message is many times faster than a call for each coefficient.
    message = linear_solver_pb2.MPModelProto(name=program.name, maximize=True)
    names, objective = program.variable_names(), (program.objective / unit).tolist()
    for place, (name, coefficient) in enumerate(zip(names, objective, strict=True)):
        message.variable.add(
            name=name,
            lower_bound=0,
            upper_bound=1,
            is_integer=place < program.n,
            objective_coefficient=coefficient,
        )
    message.objective_offset = program.constant / unit
    for block in program.constraints:
        for name, columns, coefficients, limit in block.each():
            message.constraint.add(
                name=name,
                var_index=columns,
                coefficient=coefficients,
                lower_bound=-math.inf if block.sense == "<=" else limit,
                upper_bound=math.inf if block.sense == ">=" else limit,
            )
    model = pywraplp.Solver.CreateSolver("SCIP")
    if error := model.LoadModelFromProtoKeepNames(message):
        raise RuntimeError(f"OR-Tools refused the model: {error}")
    variables = model.variables()
    return Model(model, variables[: program.n], variables[program.n :], unit)


def cp_sat_model(program: Program) -> Model:
    """The objective is rounded up to whole units, so that the solver's bound stays a bound."""
    require_ortools("this model")
    from ortools.sat.python import cp_model

    model, weighted_sum = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    model.name = program.name
    variables = [model.new_bool_var(name) for name in program.variable_names()]
    for block in program.constraints:
        compare = _COMPARISONS[block.sense]
        for name, columns, coefficients, limit in block.each():
            if block.coefficients.dtype == float:
                coefficients, limit = _whole_upper_limit(np.array(coefficients), limit)
            total = weighted_sum([variables[column] for column in columns], coefficients)
            model.add(compare(total, limit)).with_name(name)
    unit = _whole_unit(program)
    objective = np.ceil(program.objective / unit).astype(np.int64).tolist()
    model.maximize(weighted_sum(variables, objective) + math.ceil(program.constant / unit))
    return Model(model, variables[: program.n], variables[program.n :], unit)


def _whole_upper_limit(weights: Floats, cap: float) -> tuple[list[int], int]:
    """Round the weights and the cap of a sum, so that all that met it still does."""
    cap += 2 * LIMIT_ROUNDING * (float(abs(weights).sum()) + abs(cap))
    factor, largest = 1.0, float(abs(weights).max())
    while factor * largest <= _MAX_WHOLE_WEIGHT:
        whole = np.round(factor * weights)
        if np.allclose(whole, factor * weights, rtol=LIMIT_ROUNDING / 10, atol=0):
            break  # Short decimals, such as prices, lose nothing.
        factor *= 10
    else:
        factor = math.ldexp(_MAX_WHOLE_WEIGHT, -math.frexp(largest)[1])
        whole = np.floor(factor * weights)
    return whole.astype(np.int64).tolist(), math.floor(factor * cap)


def _whole_unit(program: Program) -> float:
    """Return a power of two to which rounding loses little, and in which no sum overflows."""
    if not program.largest_box:
        return 1.0
    total = (np.abs(program.objective) / _MAX_SUM).sum() + program.constant / _MAX_SUM
    finest = max(program.largest_box * _ROUNDING_UP / (program.max_terms + 1), total, 5e-324)
    return math.ldexp(1.0, math.frexp(finest)[1])
