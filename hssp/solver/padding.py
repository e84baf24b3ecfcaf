"""From a problem's points to the caller's rows, made up to k where fewer than that add volume.

Rows inside the reference point come before any row outside it, in either way of filling.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hssp.problem.budget import Budget
from hssp.problem.checked_input import CheckedInput
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Bools, Ints


class Filling(NamedTuple):
    """The caller's rows that fill a subset up, in order, and counters."""

    rows: Ints
    stats: dict[str, Any]


class Padding:
    def __init__(self, checked: CheckedInput, problem: Problem) -> None:
        self.checked, self.problem = checked, problem

    @cached_property
    def _is_inside(self) -> Bools:
        points, ref, _ = self.checked.measured
        return np.asarray((points < ref).all(axis=1))

    @cached_property
    def spare_rows(self) -> Ints:
        """The rows that may be selected although they add no volume, in the order of filling."""
        checked, problem = self.checked, self.problem
        is_spare = np.ones(len(checked.given.points), bool)
        for rows in (problem.source_rows, problem.merged_rows, checked.idle, checked.barred):
            is_spare[rows] = False
        rows = np.flatnonzero(is_spare)
        if problem.outside:
            rows = rows[np.argsort(~self._is_inside[rows], kind="stable")]
        return np.append(problem.merged_rows, rows)

    def indices(self, rows: Ints, k: int, filling: Filling | None = None) -> Ints:
        """Return the caller's ascending positions for a subset of k, given its min(k, n) points."""
        parts = [self.problem.source_rows[rows], self.checked.idle]
        if k > len(rows) == self.problem.n and not self.problem.limits:
            parts.append((filling.rows if filling else self.spare_rows)[: k - self.problem.n])
        return np.sort(np.concatenate(parts))

    def fields(self, k: int, selection: Selection, filling: Filling | None) -> dict[str, Any]:
        """Return the fields of a `Result` that tell of its rows."""
        checked, problem = self.checked, self.problem.with_k(k)
        indices = self.indices(problem.filled(selection.rows), k, filling)
        chosen = len(problem.with_kept(selection.rows)) + len(checked.idle)
        stats = selection.stats | (filling.stats if filling else {})
        stats["padded"] = len(indices) - chosen
        if len(checked.kept):
            stats["kept"] = checked.kept.tolist()
        if problem.outside and (k > problem.n or len(checked.idle) or problem.limits):
            if outside := indices[~self._is_inside[indices]].tolist():
                stats["outside"] = outside
        if len(checked.excluded):
            stats["excluded"] = checked.excluded.tolist()
        if checked.constraints:
            stats["constraints"] = checked.constraints.uses(indices)
        points, ref, signs = checked.given
        points = points.take(indices, axis=0)
        points *= signs
        return {"indices": indices, "points": points, "ref": ref * signs, "stats": stats}

    def by_rank(
        self, k: int, select: Callable[[Problem, Budget], Selection], budget: Budget
    ) -> Filling | None:
        """Take whole Pareto ranks, and of the last the subset that covers most by itself."""
        from hssp.geometry.pareto_ranks import pareto_ranks

        given, measured, spare = self.checked.given.points, self.checked.measured, self.spare_rows
        room, merged = k - self.problem.n, len(self.problem.merged_rows)
        if not merged < room < len(spare):
            return None
        if budget.expired:
            return Filling(spare, {"fill_stopped": True})
        is_open = np.zeros(len(given), bool)
        is_open[spare[merged:]], room = True, room - merged
        ranked = np.flatnonzero(self._is_inside)
        if (inside := int(is_open[ranked].sum())) < room:
            is_open[ranked], room = False, room - inside
            ranked = np.flatnonzero(np.isfinite(given).all(axis=1) & self.checked.is_usable)
        ranks = pareto_ranks(given[ranked], k + len(self.checked.idle), budget.stop)
        if not len(waiting := np.sort(ranks[is_open[ranked]])):
            return None
        last = waiting[:room][-1]
        is_open[ranked[ranks < last]], room = False, room - int((waiting < last).sum())
        members = ranked[ranks == last]
        rivals = members[self._is_inside[members]]
        held = np.flatnonzero(~is_open[rivals])
        with budget.child(silent=True) as part:
            problem = Problem.of(
                measured._replace(points=measured.points[rivals]), room + len(held), part.stop,
                kept=held, order=given[rivals],
            )  # fmt: skip
            best = problem.source_rows[problem.filled(select(problem, part).rows)]
            stats = {
                "ranks": int(min(last, len(np.unique(ranks)))) + 1,
                "fill_stopped": part.expired,
            }
        taken = spare[~is_open[spare] | (np.arange(len(spare)) < merged)]
        rest = np.concatenate([rivals[best], rivals[problem.merged_rows], members, spare])
        rest = rest[np.sort(np.unique(rest, return_index=True)[1])]
        return Filling(np.append(taken, rest[is_open[rest]]), stats)
