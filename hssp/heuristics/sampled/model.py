"""The problem on a sample of rays: facility location, with a sparse matrix.

Each ray is a client, and is worth the largest cone of a chosen point. Only the few points that
beat the third best of a reference subset on a ray can matter near that subset, so the rest are
left out: the ray is taken to be worth at least that floor. This keeps n/k to 3n/k entries a ray.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.heuristics.sampled.params import ModelParams
from hssp.hv.sampling.rays import (
    Block,
    Boxes,
    Mixture,
    Reals,
    add_density,
    block_width,
    draw_block,
    find_cones,
    larger,
    work_per_ray,
)
from hssp.runtime.dtypes import Ints
from hssp.runtime.jit import inner, kernel, stopped
from hssp.runtime.stop_flag import Flag
from hssp.runtime.thread_pool import ThreadPool

Singles = NDArray[np.float32]

#: A model is so many independent draws, whatever the number of threads that share them.
DRAWS = 2

_DEFAULT = ModelParams()


class RayModel(NamedTuple):
    """The columns of the matrix, block of rays by block of rays.

    Attributes
    ----------
    starts
        In block b, column c has the entries from ``starts[b, c]`` to ``starts[b, c + 1]``.
    rays, values
        For each entry, its ray and by how much it exceeds that ray's floor.
    floors
        For each ray. A subset's volume is the sum of the floors and of its best values, in a unit
        of the model's own.
    """

    starts: NDArray[np.int32]
    rays: NDArray[np.int32]
    values: Singles
    floors: Singles


def affordable_rays(
    columns: int, reference: int, d: int, work: float, params: ModelParams = _DEFAULT
) -> int:
    """Return how many rays a model of so many columns can have, within this work and its memory."""
    by_work = work / model_work_per_ray(columns, reference, d, params)
    by_entries = params.max_entries / _expected_entries(columns, reference)
    return int(min(by_work, by_entries, params.max_cones / columns, params.max_rays))


def model_work_per_ray(columns: int, reference: int, d: int, params: ModelParams) -> float:
    entries = _expected_entries(columns, reference)
    return work_per_ray(columns + reference, d) + params.work_per_entry * entries


def _expected_entries(columns: int, reference: int) -> float:
    """Return those of a ray for a good reference. A random one has up to three times as many."""
    return min(2 + 1.2 * columns / reference, columns)


def sample_model(
    boxes: Boxes,
    reference: Ints,
    fixed: Ints,
    rays: int,
    rng: np.random.Generator,
    pool: ThreadPool,
    stop: Flag,
    params: ModelParams = _DEFAULT,
) -> RayModel | None:
    """Return a model with a column for each box and up to so many rays, or None if stopped.

    `reference` sets the floors. The boxes `fixed` are part of every subset, and raise them.
    """
    rays, columns = max(rays, params.min_rays), len(boxes.sides)
    room = min(4 * _expected_entries(columns, len(reference)), columns) * rays + 64 * columns
    room = min(room, 1.5 * params.max_entries)
    while True:
        mixture = Mixture.of(boxes, rays // DRAWS, np.append(reference, fixed))
        model, shares = _try_filling(mixture, reference, fixed, int(room) // DRAWS, rng, pool, stop)
        if stop[0]:
            return None
        if min(shares) == 1:
            return model
        # The reference is weaker than most points. Make more room if there is any, or fewer rays.
        needed = 1.3 * room / max(min(shares), 0.1)
        room = min(needed, max(1.5 * params.max_entries, 2 * params.min_rays * columns))
        rays = max(int(rays * room / needed), params.min_rays)


def _try_filling(
    mixture: Mixture,
    reference: Ints,
    fixed: Ints,
    room: int,
    rng: np.random.Generator,
    pool: ThreadPool,
    stop: Flag,
) -> tuple[RayModel, list[float]]:
    """Return a model, and for each draw the share of its rays that there was room for."""
    width = block_width(mixture)
    blocks, room = -(-mixture.rays // width), room + width + 1
    model = RayModel(
        starts=np.empty((DRAWS * blocks, len(mixture.sides) + 1), np.int32),
        rays=np.empty(DRAWS * room, np.int32),
        values=np.empty(DRAWS * room, np.float32),
        floors=np.empty(DRAWS * blocks * width, np.float32),
    )

    def fill(draw: int, shifts: Ints) -> float:
        block, marks = Block.of(mixture), np.empty(width, np.uint8)
        leaders = np.empty((3, width), block.cones.dtype)
        scratch = _Scratch(leaders, marks, marks.view(np.int64), np.empty(width // 8, np.int64))
        place = (draw * blocks, draw * room, (draw + 1) * room - width - 1)
        return _fill(model, mixture, shifts, reference, fixed, block, scratch, place, stop) / blocks

    return model, pool.run([partial(fill, draw, mixture.new_shifts(rng)) for draw in range(DRAWS)])


class _Scratch(NamedTuple):
    """The three largest cones of the reference; and marks on rays, also read eight at a time."""

    leaders: Reals
    marks: NDArray[np.uint8]
    words: Ints
    marked_words: Ints


@kernel(allocates=False)
def _fill(
    model: RayModel,
    mixture: Mixture,
    shifts: Ints,
    reference: Ints,
    fixed: Ints,
    block: Block,
    scratch: _Scratch,
    place: tuple[int, int, int],
    stop: Flag,
) -> int:
    """Fill one draw's blocks from the first block and entry of `place`, and count them."""
    first_block, entry, last_entry = place
    width, columns, done = len(block.cones), len(mixture.sides), 0
    while done * width < mixture.rays:
        row = first_block + done
        draw_block(mixture, shifts, done * width, block)
        _find_floors(mixture, reference, fixed, block, scratch.leaders, stop)
        for column in range(columns):
            if entry > last_entry or stopped(stop):
                return done
            model.starts[row, column] = entry
            find_cones(mixture, column, block)
            add_density(mixture, column, block)
            entry = _append_entries(model, block.cones, scratch, row * width, entry)
        model.starts[row, columns] = entry
        for ray in range(width):
            block.densities[ray] = 1.0 / block.densities[ray]
            model.floors[row * width + ray] = scratch.leaders[2, ray] * block.densities[ray]
        for i in range(model.starts[row, 0], entry):
            model.values[i] *= block.densities[model.rays[i] - row * width]
        done += 1
    return done


@inner()
def _find_floors(
    mixture: Mixture, reference: Ints, fixed: Ints, block: Block, leaders: Reals, stop: Flag
) -> None:
    """Leave each ray's floor in ``leaders[2]``."""
    cones = block.cones
    for ray in range(len(cones)):
        leaders[0, ray] = leaders[1, ray] = 0.0
        # This is above a clipped cone. A ray past the last one gets no entries at all.
        leaders[2, ray] = 1e-20 if block.densities[ray] == 0 else 1e30
    for i in range(len(reference) + len(fixed)):
        if stopped(stop):
            return
        is_fixed = i >= len(reference)
        find_cones(mixture, fixed[i - len(reference)] if is_fixed else reference[i], block)
        for rank in range(2 if is_fixed else 0, 3):
            for ray in range(len(cones)):
                cone, leader = cones[ray], leaders[rank, ray]
                leaders[rank, ray], cones[ray] = larger(cone, leader), abs(min(cone, leader))


@inner(inline=True)
def _append_entries(model: RayModel, cones: Reals, scratch: _Scratch, base: int, entry: int) -> int:
    """Store the cones above their floors. They are few, so whole words of marks are passed over."""
    leaders, marks, words, marked_words = scratch
    for ray in range(len(cones)):
        marks[ray] = cones[ray] > leaders[2, ray]
    count = 0
    for word in range(len(words)):
        marked_words[count] = word
        count += words[word] != 0
    for i in range(count):
        for ray in range(8 * marked_words[i], 8 * marked_words[i] + 8):
            at, on = np.uint64(entry), np.uint64(ray)  # Unsigned, they need no test for a minus.
            model.rays[at], model.values[at] = base + ray, cones[on] - leaders[2, on]
            entry += int(marks[on])
    return entry
