"""The integer program over the triangles of three objectives: see formulations/triangle-ilp.md.

maximise    the volume of all points  -  sum of loss[t] w[t]
subject to  each pair of vertices has the same weight on its two sides
            the triangles that count a point weigh x[p], or at most that if the point is dominated
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hssp.errors import InputError, TooLargeError
from hssp.geometry.dominance import front_rows
from hssp.geometry.triangles.listing import estimate_count, list_triangles
from hssp.geometry.triangles.mesh import Mesh
from hssp.geometry.triangles.vertices import Vertices, vertices_of
from hssp.models.linear import Constraints, Program, Sense
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Bools, Ints
from hssp.runtime.stop_flag import NEVER

#: PuLP holds so many in about 2 GB.
MAX_TRIANGLES = 1_000_000
# An estimate is within this factor of the count, so only below it is the listing worth a try.
_ESTIMATE_FACTOR = 3


def check_formulation(formulation: str, prune: bool, d: int, is_constrained: bool) -> None:
    """Refuse a formulation that does not exist, or does not serve these arguments."""
    if not isinstance(formulation, str) or formulation not in ("boxes", "triangles"):
        raise InputError(f"formulation must be 'boxes' or 'triangles', not {formulation!r}")
    if not isinstance(prune, bool | np.bool_):
        raise InputError(f"prune must be true or false, not {prune!r}")
    if formulation == "triangles" and d != 3:
        raise InputError(
            f"the formulation 'triangles' needs 3 objectives but the points have {d}; "
            "'boxes' takes any number"
        )
    if prune and formulation != "triangles":
        raise InputError("prune drops triangles, so it needs the formulation 'triangles'")
    if prune and is_constrained:
        raise InputError(
            "prune cannot be combined with constraints, since the best subset that meets them may "
            "need a pruned triangle; leave prune out"
        )


class Triangles(NamedTuple):
    """The triangles of a problem's points that leave no hole above some limit."""

    problem: Problem
    vertices: Vertices
    mesh: Mesh

    @classmethod
    def of(cls, problem: Problem, max_hole: float, budget: Budget) -> Triangles | None:
        """List them, or return None if the budget ends first."""
        vertices, enough = (
            vertices_of(problem.points, problem.ref),
            _ESTIMATE_FACTOR * MAX_TRIANGLES,
        )
        if estimate_count(vertices, max_hole, enough, budget.stop) <= enough:
            mesh = list_triangles(vertices, max_hole, budget.pool, budget.stop)
            if mesh is not None and mesh.size <= MAX_TRIANGLES:
                return cls(problem, vertices, mesh)
        if budget.expired:
            return None
        raise TooLargeError(
            f"the triangle model of {problem.n:,} points has more than {MAX_TRIANGLES:,} triangles"
        )

    def program(self, n: int, rows: Ints, exponent: int = 0) -> Program:
        """Return the program of n rows, of which `rows` are the points.

        Its volumes are those of the problem times ``2 ** exponent``.
        """
        problem, mesh = self.problem, self.mesh
        is_front = np.zeros(problem.n, bool)
        is_front[front_rows(problem.points, NEVER)] = True
        return Program(
            name="hssp_triangles_format_1",
            n=n,
            letter="w",
            objective=np.append(np.zeros(n), -np.ldexp(mesh.losses, exponent)),
            constraints=(
                self._counts(n, rows, is_front, "=="),
                self._counts(n, rows, ~is_front, "<="),
                self._balance(n),
            ),
            largest_box=math.ldexp(problem.boxes().max(), exponent),
            max_terms=2 * min(problem.k, problem.n) + 1,
            constant=math.ldexp(problem.volume(np.arange(problem.n)), exponent),
        )

    def of_subset(self, points: Ints) -> Bools:
        """Return the value of each w when these points are selected."""
        is_member = np.isin(self.vertices.rows, np.append(points, -1))
        is_taken: Bools = is_member[self.mesh.tails][self.mesh.half_edges].sum(axis=1) == 3
        among_members, _ = self.mesh.part(is_taken)
        is_covered = np.zeros(among_members.size, bool)
        for vertex in np.flatnonzero(is_member & (self.vertices.rows >= 0)).tolist():
            is_covered |= among_members.under(self.vertices, vertex)
        is_taken[is_taken] = ~is_covered
        return is_taken

    def _counts(self, n: int, rows: Ints, is_tied: Bools, sense: Sense) -> Constraints:
        """Tie the x of these points to the weight of the triangles that count them."""
        first_edges = self.mesh.half_edges[:, 0]
        counting = np.flatnonzero(self.mesh.roles(self.vertices)[1][first_edges])
        points = self.vertices.rows[self.mesh.tails[first_edges[counting]]]
        # The sentinel of x is counted too, and has no variable.
        is_wanted = (points >= 0) & is_tied[points]
        places, columns = np.cumsum(is_tied) - 1, rows[is_tied]
        terms = [
            (places[points[is_wanted]], n + counting[is_wanted], 1),
            (np.arange(len(columns)), columns, -1),
        ]
        return Constraints.of_terms([f"count_{row}" for row in columns.tolist()], terms, sense, 0)

    def _balance(self, n: int) -> Constraints:
        """Give each pair the same weight on both sides, where the outer face weighs 1."""
        mesh, half_edges = self.mesh, self.mesh.half_edges.ravel().astype(np.int64)
        terms = [(half_edges >> 1, n + np.arange(mesh.size).repeat(3), 1 - 2 * (half_edges & 1))]
        limits = np.zeros(mesh.pairs, np.int64)
        limits[mesh.outer >> 1] = 2 * (mesh.outer & 1) - 1
        return Constraints.of_terms([f"pair_{e}" for e in range(mesh.pairs)], terms, "==", limits)
