"""Swap search on a model of rays.

Each ray knows its best few chosen points, so one pass over a column prices its swap with every
chosen point at once, as in the fast interchange heuristic for the p-median problem.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from hssp.heuristics.sampled.model import RayModel, Singles
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.stop_flag import Flag
from hssp.runtime.thread_pool import ThreadPool

# A ray remembers so many chosen points, which with their slots fill half a cache line.
_DEPTH = 4
_MAX_SWEEPS, _MAX_PASSES = 3, 4
_PARTS = 4
# A swap must gain this share of the mean loss of a chosen point.
_MIN_STEP = 1e-4


class _Subset(NamedTuple):
    """The column in each slot, and what would be lost without it.

    A row of `leaders` has a ray's largest values and then their slots; slot k stands for none.
    """

    columns: Ints
    losses: Floats
    leaders: Singles


def swap_columns(model: RayModel, start: Ints, pool: ThreadPool, stop: Flag) -> tuple[Ints, Floats]:
    """Return the columns after swaps, and for every column about what its best swap would gain."""
    k, n = len(start), model.starts.shape[1] - 1
    subset = _Subset(start.copy(), np.zeros(k + 1), np.zeros((len(model.floors), 8), np.float32))
    subset.leaders[:, _DEPTH:] = k
    _enter_all(model, subset, stop)
    least = _MIN_STEP * float(subset.losses[:k].mean())
    profits = np.full(n, -np.inf)

    def visit(columns: Ints, least: float) -> int:
        return _visit(model, subset, columns, least, profits, np.empty(k + 1), stop)

    for _ in range(_MAX_SWEEPS):
        # Pricing changes nothing, so the threads share it. Only the best columns try to swap.
        others = np.delete(np.arange(n), subset.columns)
        pool.run([partial(visit, part, np.inf) for part in np.array_split(others, _PARTS)])
        order = others[np.argsort(-profits[others], kind="stable")]
        promising = order[: min(2 * np.count_nonzero(profits[others] > least), k + n // 8)]
        if not len(promising) or stop[0]:
            break
        for _ in range(_MAX_PASSES):
            if not visit(np.sort(promising[~np.isin(promising, subset.columns)]), least):
                break
    profits[start] = np.maximum(profits[start], 0.0)
    profits[subset.columns] = np.inf
    return subset.columns, profits


@kernel(allocates=False)
def _enter_all(model: RayModel, subset: _Subset, stop: Flag) -> None:
    for slot in range(len(subset.columns)):
        if not stopped(stop):
            _change(model, subset, slot, True)


@kernel(allocates=False)
def _visit(
    model: RayModel,
    subset: _Subset,
    columns: Ints,
    least: float,
    profits: Floats,
    reliefs: Floats,
    stop: Flag,
) -> int:
    """Note each column's best swap, make those that gain more than `least`, and count them."""
    leaders, losses, swaps = subset.leaders, subset.losses, 0
    for column in columns:
        if stopped(stop):
            break
        for slot in range(len(reliefs)):
            reliefs[slot] = -losses[slot]
        gain = 0.0
        for block in range(len(model.starts)):
            for i in range(model.starts[block, column], model.starts[block, column + 1]):
                ray, value = np.uint32(model.rays[i]), model.values[np.uint32(i)]
                best, second = leaders[ray, 0], leaders[ray, 1]
                gain += max(value, best) - best
                reliefs[np.uint32(leaders[ray, _DEPTH])] += max(min(value, best), second) - second
        slot = 0
        for other in range(len(subset.columns)):
            slot = other if reliefs[other] > reliefs[slot] else slot
        profits[column] = gain + reliefs[slot]
        if profits[column] > least:
            _change(model, subset, slot, False)
            subset.columns[slot] = column
            _change(model, subset, slot, True)
            swaps += 1
    return swaps


@inner()
def _change(model: RayModel, subset: _Subset, slot: int, enters: bool) -> None:
    """Put a slot's column among the leaders of its rays, or take it out."""
    leaders, losses, column = subset.leaders, subset.losses, subset.columns[slot]
    for block in range(len(model.starts)):
        for i in range(model.starts[block, column], model.starts[block, column + 1]):
            ray = model.rays[i]
            losses[int(leaders[ray, _DEPTH])] -= leaders[ray, 0] - leaders[ray, 1]
            if enters:
                _insert(leaders, ray, model.values[i], slot)
            else:
                _remove(leaders, ray, slot, len(subset.columns))
            losses[int(leaders[ray, _DEPTH])] += leaders[ray, 0] - leaders[ray, 1]


@inner(inline=True)
def _insert(leaders: Singles, ray: int, value: float, slot: int) -> None:
    rank = _DEPTH - 1
    if value > leaders[ray, rank]:
        while rank and value > leaders[ray, rank - 1]:
            leaders[ray, rank] = leaders[ray, rank - 1]
            leaders[ray, _DEPTH + rank] = leaders[ray, _DEPTH + rank - 1]
            rank -= 1
        leaders[ray, rank], leaders[ray, _DEPTH + rank] = value, slot


@inner(inline=True)
def _remove(leaders: Singles, ray: int, slot: int, none: int) -> None:
    for found in range(_DEPTH):
        if leaders[ray, _DEPTH + found] == slot:
            for rank in range(found, _DEPTH - 1):
                leaders[ray, rank] = leaders[ray, rank + 1]
                leaders[ray, _DEPTH + rank] = leaders[ray, _DEPTH + rank + 1]
            leaders[ray, _DEPTH - 1], leaders[ray, 2 * _DEPTH - 1] = 0.0, none
            return
