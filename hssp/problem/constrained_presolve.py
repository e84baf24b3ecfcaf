"""The presolve under limits, where a dominated row or one with no volume may be the best choice."""

import math
from dataclasses import replace

import numpy as np

from hssp.arguments.arrays import Checked
from hssp.geometry.dominance import front_rows
from hssp.problem.limits import Limits
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import LIMIT_ROUNDING

# Peeling off ranks takes a filter for each, which does not pay for more of them than this.
_MAX_RANKS = 64


def constrained_problem(
    checked: Checked, limits: Limits, usable: Ints, k: int, kept: Ints, spared: Ints, stop: Flag
) -> Problem:
    """Return the problem on the `usable` rows that some best subset of up to k may need.

    The rows `kept` and `spared` stay in any case.
    """
    is_inside = np.asarray((checked.points < checked.ref).all(axis=1))
    # A row that eases no inequality can be taken out of any subset without breaking one.
    eases = np.asarray((limits.weight < 0).any(axis=0))
    rows = usable[((is_inside | eases) & ~_is_too_heavy(limits))[usable]]
    points = np.where(is_inside[rows, None], checked.points[rows], checked.ref)
    rows = rows[_is_irreplaceable(points, limits.restricted_to(rows), eases[rows], k, stop)]
    rows = np.union1d(rows, np.append(kept, spared))

    inside = np.flatnonzero(is_inside[rows])
    solid = Problem.of(
        checked._replace(points=checked.points[rows[inside]]), k, keep_dominated=True
    )
    # The engines need two objectives. A second side of 1 changes no volume.
    points, exponents = np.zeros((len(rows), max(solid.d, 2))), np.zeros(max(solid.d, 2), np.int64)
    points[inside] = -1.0
    points[inside, : solid.d], exponents[: solid.d] = solid.points, solid.exponents
    return replace(
        solid,
        points=points,
        exponents=exponents,
        source_rows=rows,
        outside=int(np.count_nonzero(~is_inside)),
        kept=rows.searchsorted(kept),
        limits=limits.restricted_to(rows),
    )


def _is_too_heavy(limits: Limits) -> Bools:
    """Mark the rows that alone break an inequality which no row eases."""
    is_eased = np.zeros(len(limits.cap), bool)
    is_eased[limits.inequality[limits.weight < 0]] = True
    caps = np.where(is_eased, math.inf, limits.cap + 4 * LIMIT_ROUNDING * np.abs(limits.cap))
    return np.asarray((limits.weight > caps[limits.inequality]).any(axis=0))


def _is_irreplaceable(points: Floats, limits: Limits, eases: Bools, k: int, stop: Flag) -> Bools:
    """Mark the rows that no stand-in can replace.

    A stand-in is at least as good in every objective, and at most as heavy in the same
    inequalities. A subset that holds a row can take its stand-in in its place or, if it has both,
    drop the row. A row that `eases` an inequality cannot be dropped, so it needs k stand-ins, of
    which a subset with the row lacks at least one.
    """
    is_left, rank_limit = np.zeros(len(points), bool), min(k, _MAX_RANKS)
    order = np.lexsort([np.arange(len(points)), *limits.inequality])
    changes = np.diff(limits.inequality[:, order]).any(axis=0)
    for rows in np.split(order, np.flatnonzero(changes) + 1):
        weights = limits.weight[:, rows]
        table = np.column_stack([points[rows], *weights[(weights != weights[:, :1]).any(axis=1)]])
        for _ in range(rank_limit):
            if len(rows) <= 1 or stop[0]:
                break
            is_left[rows[front_rows(table, stop)]] = True
            is_open = eases[rows] & ~is_left[rows]
            rows, table = rows[is_open], table[is_open]
        else:
            rows = rows[:0] if rank_limit == k else rows
        is_left[rows] = True
    return is_left
