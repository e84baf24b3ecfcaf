"""The volume of a union of boxes, with an error bar from independent draws of all the rays."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hssp.hv.sampling.estimate import Estimate
from hssp.hv.sampling.rays import (
    Block,
    Boxes,
    Mixture,
    Reals,
    add_density,
    draw_block,
    find_cones,
    larger,
)
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import NEVER, Flag
from hssp.runtime.thread_pool import ThreadPool

# The normal quantile of 99.9% is 3.29. The rest allows for skewness and for stopping on success.
_QUANTILE = 3.9
_MIN_DRAWS = 24
_FIRST_RAYS, _FIRST_WORK = 512, 5e6
# The first ray of a draw times a step of the sequence must stay within int64.
_MAX_RAYS_PER_DRAW = 2**30


class Stage(NamedTuple):
    """An estimate in the boxes' unit, and the work of the draws that it rests on."""

    estimate: Estimate
    work: float

    def work_for(self, tolerance: float) -> float:
        """Return the work at which the error will be this share of the value."""
        return self.work * (self.estimate.error / (tolerance * self.estimate.value)) ** 2


def rounding_share(d: int) -> float:
    """Return the share of a volume by which float32 may move it."""
    return 1e-6 + 2.5e-7 * d


def refine(
    boxes: Boxes, tolerance: float, max_work: float, seed: int, pool: ThreadPool, stop: Flag
) -> Iterator[Stage]:
    """Yield ever better estimates, until one is within `tolerance` or has had `max_work`.

    The first takes a few milliseconds for up to thousands of boxes, and `stop` does not end it.
    """
    rng, everyone = np.random.default_rng(seed), np.ones(len(boxes.sides), np.bool_)
    rays = min(_FIRST_WORK, max_work / _MIN_DRAWS) / boxes.work_per_ray
    mixture = Mixture.of(boxes, int(np.clip(rays, 32, _FIRST_RAYS)))
    draws = _draw(mixture, everyone, _MIN_DRAWS, rng, pool, NEVER)
    while True:
        mean, error = estimate = estimate_of(draws, boxes.d)
        stage = Stage(estimate, len(draws) * mixture.rays * boxes.work_per_ray)
        yield stage
        # A few rays can miss a part of the union altogether, and then show no spread.
        least = _MIN_DRAWS * max(_FIRST_RAYS, len(everyone) // 2) * boxes.work_per_ray / 2
        if error <= tolerance * mean and stage.work >= least:
            return
        growth = min(max(1.1 * stage.work_for(tolerance), 2 * least), max_work) / stage.work
        if growth <= 1.05:
            return
        if growth > 4 and mixture.rays < _MAX_RAYS_PER_DRAW / 64:
            # The rays of one draw are spread evenly, so long draws beat many short ones.
            rays = mixture.rays * len(draws) / _MIN_DRAWS * min(growth / 2, 16)
            mixture, draws, count = Mixture.of(boxes, int(rays)), draws[:0], _MIN_DRAWS
        else:
            count = 2 * math.ceil(len(draws) * (min(growth, 4) - 1) / 2)
        draws = np.append(draws, _draw(mixture, everyone, count, rng, pool, stop))
        if stop[0]:
            return


def on_common_rays(
    points: Floats,
    ref: Floats,
    subsets: Sequence[Ints],
    work: float,
    seed: int,
    pool: ThreadPool,
    stop: Flag,
) -> Floats:
    """Measure subsets of the rows on the same rays, so that most noise leaves their differences.

    The rows lie strictly below `ref`. Return subsets x draws of volumes.
    """
    union = np.unique(np.concatenate(subsets))
    boxes = Boxes.of(ref - points[union])
    rays = work / (len(subsets) * _MIN_DRAWS * boxes.work_per_ray)
    mixture = Mixture.of(boxes, int(np.clip(rays, 32, _MAX_RAYS_PER_DRAW)))
    draws = [
        _draw(mixture, np.isin(union, rows), _MIN_DRAWS, np.random.default_rng(seed), pool, stop)
        for rows in subsets
    ]
    return np.array(draws) * 2.0**boxes.log_unit


def estimate_of(draws: Floats, d: int) -> Estimate:
    """Return Student's interval, whose quantile is expanded after Cornish and Fisher."""
    z, freedom = _QUANTILE, len(draws) - 1
    t = z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    mean, deviation = float(draws.mean()), float(draws.std(ddof=1))
    return Estimate(mean, t * deviation / math.sqrt(len(draws)) + rounding_share(d) * mean)


def _draw(
    mixture: Mixture,
    members: Bools,
    count: int,
    rng: np.random.Generator,
    pool: ThreadPool,
    stop: Flag,
) -> Floats:
    """Return so many independent, unbiased volumes of the union of the members."""

    def measure(shifts: Ints) -> float:
        block = Block.of(mixture)
        return _union_volume(mixture, members, shifts, block, np.empty_like(block.cones), stop)

    return np.array(pool.run([partial(measure, mixture.new_shifts(rng)) for _ in range(count)]))


@kernel(allocates=False, always_compiled=True)
def _union_volume(
    mixture: Mixture, members: Bools, shifts: Ints, block: Block, largest: Reals, stop: Flag
) -> float:
    total, cones = 0.0, block.cones
    for first in range(0, mixture.rays, len(cones)):
        draw_block(mixture, shifts, first, block)
        for ray in range(len(cones)):
            largest[ray] = 0.0
        for box in range(len(members)):
            if stopped(stop):
                return 0.0
            find_cones(mixture, box, block)
            add_density(mixture, box, block)
            if members[box]:
                for ray in range(len(cones)):
                    largest[ray] = larger(largest[ray], cones[ray])
        for ray in range(len(cones)):
            total += largest[ray] / block.densities[ray]
    return total / mixture.scale
