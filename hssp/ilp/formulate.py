"""The program that the method gives to its solver, with the incumbent as a start."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hssp.ilp.incumbent import Incumbent
from hssp.ilp.solvers import Report
from hssp.models.boxes import box_program, covered_cells
from hssp.models.cells import Partition
from hssp.models.linear import Program
from hssp.models.partition import partition_of
from hssp.models.pruning import hole_limit
from hssp.models.triangles import Triangles
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Bools
from hssp.tolerances import NEGLIGIBLE_CELLS


class Formulated(NamedTuple):
    """A program, the incumbent's values for its columns after x, and its size."""

    program: Program
    start: Bools
    counts: dict[str, int]


def with_boxes(problem: Problem, budget: Budget, incumbent: Incumbent) -> Formulated | None:
    """Return the box program, or None if the budget ends first."""
    solid = problem.solid(np.arange(problem.n))
    cells = partition_of(problem.points[solid], budget.stop)
    incumbent.complete()
    if budget.expired:
        return None
    incumbent.fallback = min(incumbent.fallback, math.fsum(cells.volumes.tolist()))
    counts = {"cells": len(cells), "nonzeros": len(cells.rows)}
    cells = _without_negligible_cells(cells, NEGLIGIBLE_CELLS * incumbent.value)
    cells = replace(cells, rows=solid[cells.rows])
    return Formulated(box_program(cells, problem.n), covered_cells(cells, incumbent.rows), counts)


def with_triangles(
    problem: Problem, budget: Budget, incumbent: Incumbent, prune: bool
) -> Formulated | None:
    """Return the triangle program, or None if the budget ends first."""
    max_hole, solid = math.inf, problem.solid(np.arange(problem.n))
    if prune:
        max_hole, rows = hole_limit(problem, budget)
        incumbent.take(Report(rows.tolist()))
    triangles = Triangles.of(problem.restricted_to(solid), max_hole, budget)
    incumbent.complete()
    if triangles is None or budget.expired:
        return None
    program = triangles.program(problem.n, solid)
    incumbent.fallback = min(incumbent.fallback, program.constant)
    start = triangles.of_subset(np.flatnonzero(np.isin(solid, incumbent.rows)))
    counts = {"triangles": triangles.mesh.size, "nonzeros": program.nonzeros}
    return Formulated(program, start, counts)


def _without_negligible_cells(cells: Partition, allowed: float) -> Partition:
    """Drop the smallest cells, whose costs would lie under the solvers' tolerances."""
    small = np.flatnonzero(cells.volumes <= allowed)
    small = small[np.argsort(cells.volumes[small], kind="stable")]
    kept = np.ones(len(cells), bool)
    kept[small[np.cumsum(cells.volumes[small]) <= allowed]] = False
    return cells if kept.all() else cells.only(kept)
