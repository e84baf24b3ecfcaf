"""How far a subset is likely to be from the optimum, judged on rays that did not choose it.

On any sample, the Lagrangian bound of the model is at least the sampled volume of the true
optimum. Less the subset's sampled volume, it is thus at least an unbiased estimate of the true
shortfall, and a margin for that estimate's noise makes it a confidence bound (after Mak, Morton
and Wood, 1999). Nothing here may enter a certain bound.
"""

import math
from functools import partial

import numpy as np

from hssp.heuristics.sampled.model import DRAWS, RayModel, Singles, affordable_rays, sample_model
from hssp.hv.sampling.rays import Boxes
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel
from hssp.runtime.stop_flag import Flag
from hssp.runtime.thread_pool import ThreadPool

# The normal quantile of 99% is 2.33. The rest allows for the noise in the deviation itself.
_QUANTILE = 2.6
_MIN_RAYS, _MAX_RAYS_PER_ROW, _MAX_RAYS = 2000, 4000, 400_000
# The subgradient method prices all columns so many times, and the leading ones in between.
_PRICINGS, _STEPS_PER_PRICING = 9, 12
_FIRST_STEP, _STEP_DECAY, _MEMORY = 0.1, 0.96, 0.3


def likely_gap(
    problem: Problem,
    rows: Ints,
    work: float,
    rng: np.random.Generator,
    pool: ThreadPool,
    stop: Flag,
) -> float:
    """Return a share of the optimum that the rows are within, with 99% confidence; at worst 1."""
    k = problem.k
    rays = min(affordable_rays(problem.n, k, problem.d, work), _MAX_RAYS_PER_ROW * k, _MAX_RAYS)
    if rays < _MIN_RAYS or stop[0]:
        return 1.0
    model = sample_model(Boxes.of(-problem.points), rows, problem.kept, rays, rng, pool, stop)
    if model is None:
        return 1.0
    # The kept rows are in the floors now.
    rows, k = problem.free(rows), k - len(problem.kept)
    own, ceilings = _largest_values(model, rows), _largest_values(model, np.arange(problem.n))
    shortfall = _lagrangian_bound(model, rows, own, ceilings, pool, stop) - own.sum(dtype=float)
    volumes, headroom = own.astype(float) + model.floors, (ceilings - own).astype(float)
    gains, _ = _priced(model, np.arange(problem.n), np.zeros(problem.n), own, pool)
    lead = min(headroom.sum(), np.partition(gains, -k)[-k:].sum())
    # The unknown optimum is ahead of the subset by at most `lead` in all, and so not behind it by
    # more. That bounds the variance of their difference.
    variance = _largest_squares(headroom, lead) + _largest_squares(volumes, lead)
    shortfall = max(shortfall, 0.0) + _QUANTILE * math.sqrt(variance)
    return float(shortfall / (volumes.sum() + shortfall))


def _largest_squares(limits: Floats, total: float) -> float:
    """Bound the sum of squares of numbers with these limits and this total, and a few unseen."""
    limits = np.sort(limits)[::-1]
    return float(np.square(limits[: limits.cumsum().searchsorted(total) + 8]).sum())


def _lagrangian_bound(
    model: RayModel, rows: Ints, own: Singles, ceilings: Singles, pool: ThreadPool, stop: Flag
) -> float:
    """Minimise, over a level for each ray, the levels' sum plus the k largest gains over them."""
    k, n = len(rows), model.starts.shape[1] - 1
    levels, shares = 0.8 * own, np.zeros(n)
    shares[rows] = 1.0
    best, step, leading = float(ceilings.sum(dtype=float)), _FIRST_STEP, rows
    for count in range(_PRICINGS * _STEPS_PER_PRICING + 1):
        if stop[0]:
            break
        prices_all = count % _STEPS_PER_PRICING == 0
        columns = np.arange(n) if prices_all else leading
        gains, loads = _priced(model, columns, shares, levels, pool)
        top = np.argpartition(-gains, k - 1)[:k]
        if prices_all:
            best = min(best, float(levels.sum(dtype=float) + gains[top].sum()))
            leading = np.union1d(
                np.argsort(-gains)[: max(6 * k, n // 8)], np.flatnonzero(shares > 1e-3)
            )
        _step(levels, loads, ceilings, step)
        # Averaging the choices damps the zigzag of plain subgradients.
        shares *= _MEMORY
        shares[columns[top]] += 1 - _MEMORY
        step *= _STEP_DECAY
    return best


def _priced(
    model: RayModel, columns: Ints, shares: Floats, levels: Singles, pool: ThreadPool
) -> tuple[Floats, Singles]:
    """Return each column's gain over the levels, and for each ray the shares of those above it."""
    gains, loads = np.zeros((DRAWS, len(columns))), np.zeros_like(levels)
    pool.run(
        [
            partial(_price, model, draw, columns, shares, levels, loads, gains[draw])
            for draw in range(DRAWS)
        ]
    )
    return gains.sum(axis=0), loads


def _largest_values(model: RayModel, columns: Ints) -> Singles:
    values = np.zeros_like(model.floors)
    _raise_to_columns(model, columns, values)
    return values


@kernel(allocates=False)
def _raise_to_columns(model: RayModel, columns: Ints, values: Singles) -> None:
    for block in range(len(model.starts)):
        for column in columns:
            for i in range(model.starts[block, column], model.starts[block, column + 1]):
                values[model.rays[i]] = max(values[model.rays[i]], model.values[i])


@kernel(allocates=False)
def _price(
    model: RayModel,
    draw: int,
    columns: Ints,
    shares: Floats,
    levels: Singles,
    loads: Singles,
    gains: Floats,
) -> None:
    blocks = len(model.starts) // DRAWS
    for block in range(draw * blocks, (draw + 1) * blocks):
        for place in range(len(columns)):
            column, gain = columns[place], 0.0
            share = np.float32(shares[column] if shares[column] > 1e-6 else 0.0)
            for i in range(model.starts[block, column], model.starts[block, column + 1]):
                on = np.uint32(model.rays[np.uint32(i)])
                excess = model.values[np.uint32(i)] - levels[on]
                gain += float(max(excess, np.float32(0.0)))
                loads[on] += share * np.float32(excess > 0)
            gains[place] += gain


@kernel(allocates=False)
def _step(levels: Singles, loads: Singles, ceilings: Singles, step: float) -> None:
    """Raise the levels of rays that more than one point claims, and lower the others."""
    for ray in range(len(levels)):
        move = step * ceilings[ray] * (min(loads[ray], 3.0) - 1.0)
        levels[ray] = min(max(levels[ray] + move, 0.0), ceilings[ray])
