"""BCE3D: a dynamic program over planar separators, for three objectives.

Source: Bringmann, Cabello and Emmerich, "Maximum volume subset selection for anchored boxes", 2017.

Idea: the boundary of the best selection is a planar graph, so by Miller's theorem a cycle through
O(sqrt k) of its points leaves at most two thirds of the others on either side. Guess that cycle
and how many points each side gets, and solve the sides apart. A state is the points fixed on the
cycles so far, a domain that those cycles bound, and the number of points to choose in it.

The source triangulates the boundary's projection and keeps a domain as a polygon. Here the cycles
run in the triangulation of neighbouring points (see `cycles`), and a domain is kept as the set of
points that may still be chosen in it.

Complexity: n^O(sqrt k).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.special_cases.bce3d.cycles import FRAME, Cycles, rows_of, short_cycles
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection


@dataclass(frozen=True)
class Bce3dParams:
    """The limits of "bce3d". `scripts/benchmarks special_cases` shows what they allow."""

    #: It takes so many points, and a few more for a small k.
    max_points: int = 10
    small_k: int = 6
    max_points_at_small_k: int = 12
    #: Longer cycles are left out. A limit below Miller's bound may lose the optimum.
    max_cycle_length: int = 64

    def separator_length(self, points: int) -> int:
        """Return Miller's bound on a balanced cycle among so many points and the frame."""
        return min(math.isqrt(8 * (points + FRAME)), self.max_cycle_length)


_DEFAULT = Bce3dParams()


def select(problem: Problem, budget: Budget, params: Bce3dParams = _DEFAULT) -> Selection:
    """Return a best subset.

    It takes 10 points, or 12 if k <= 6. A cycle may have sqrt(8(k + 3)) vertices, which is more
    than k up to k = 9. So at every size that it can finish, it does more work than ``enumerate``.
    """
    limit = params.max_points_at_small_k if problem.k <= params.small_k else params.max_points
    if problem.n > limit:
        raise TooLargeError(
            f"method 'bce3d' takes at most {limit} points that add volume for k = {problem.k}, not "
            f"{problem.n:,}; use the method 'branch-and-cut'"
        )
    cycles = short_cycles(problem.points, problem.k, params.separator_length(problem.k), budget)
    program = _Program(problem, cycles, budget, params)
    chosen = program.best(0, (1 << problem.n) - 1, problem.k)
    stats = {"cycles": len(cycles.lengths), "states": len(program.solved)}
    rows = np.array(rows_of(chosen), np.int64)
    return Selection(rows, math.inf if budget.expired else PROVED, stats)


class _Program:
    """The table of solved states. Sets of points are bit masks."""

    def __init__(
        self, problem: Problem, cycles: Cycles, budget: Budget, params: Bce3dParams
    ) -> None:
        self.problem, self.cycles, self.budget, self.params = problem, cycles, budget, params
        self.solved: dict[tuple[int, int, int], int] = {}
        self._volumes: dict[int, float] = {}

    def best(self, fixed: int, domain: int, count: int) -> int:
        """Return the `count` points of the domain that add most to the fixed ones."""
        if count in (0, domain.bit_count()):
            return domain if count else 0
        state = (fixed, domain, count)
        if state not in self.solved:
            if count == 1:
                choices = {1 << row for row in rows_of(domain)}
            else:
                choices = set(self._separated_choices(*state))
            self.solved[state] = max(choices, key=lambda c: self._volume(fixed | c), default=0)
        return self.solved[state]

    def _separated_choices(self, fixed: int, domain: int, count: int) -> Iterator[int]:
        """Yield the best choice for each cycle and each balanced share between its sides."""
        most = 2 * count // 3
        for new, inside, outside in self._partitions(fixed, domain, count):
            if self.budget.expired:
                return
            rest = count - new.bit_count()
            fewest_inside = max(rest - min(most, outside.bit_count()), 0)
            for share in range(fewest_inside, min(most, inside.bit_count(), rest) + 1):
                yield (
                    new
                    | self.best(fixed | new, inside, share)
                    | self.best(fixed | new, outside, rest - share)
                )

    def _partitions(self, fixed: int, domain: int, count: int) -> set[tuple[int, int, int]]:
        """Return the domain's points on, inside and outside each cycle that fits the state."""
        lengths, members, blockers, inside = self.cycles
        fits = np.flatnonzero(
            (members & ~(fixed | domain) | blockers & fixed == 0)
            & (np.bitwise_count(members & domain) <= count)
            & (lengths <= self.params.separator_length(fixed.bit_count() + count))
        )
        members, blockers, inside = members[fits], blockers[fits], inside[fits]
        parts = (members, inside, ~(members | blockers | inside))
        return set(zip(*((part & domain).tolist() for part in parts), strict=True))

    def _volume(self, mask: int) -> float:
        if mask not in self._volumes:
            self._volumes[mask] = self.problem.volume(np.array(rows_of(mask), np.int64))
        return self._volumes[mask]
