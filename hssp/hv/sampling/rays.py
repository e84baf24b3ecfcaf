"""Rays through a set of boxes, and how far each box reaches along them.

A box from the origin with sides q reaches r = min_j q_j / u_j along the ray u, and holds a volume
in proportion to r^d of the thin cone around that ray. Rays pass through uniform points of the
boxes themselves, so they find thin boxes as surely as cubes. If box t sends n_t rays, the union of
any boxes S has the volume

    E[ sum over the rays of  max_{p in S} r_p^d / sum_t (n_t / volume_t) r_t^d ].

The kernels' loops run along a block of rays, which the compiler vectorises.
"""

import functools
import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner

#: float32, unless the sides span more than it can hold.
Reals = NDArray[Any]

#: The kernels take so many objectives in one pass, so the sides are padded to a multiple of it.
_AT_ONCE = 4
_WIDEST_BLOCK = 1024
_WIDEST_FLOAT32 = 2.0**90
# Cones are clipped to these, beside 1 for the ray's own box, so that sums of them stay finite.
_MIN_CONE, _MAX_CONE = 1e-30, 1e18
# A box with less than this share of the largest volume sends no rays; those of others measure it.
_NEGLIGIBLE = 1e-12
_BITS = 32


class Boxes(NamedTuple):
    """Boxes, rescaled for sampling. Their `volumes` are in units of ``2 ** log_unit``."""

    sides: Reals
    volumes: Floats
    log_unit: float
    d: int

    @classmethod
    def of(cls, sides: Floats) -> "Boxes":
        """Take n x d positive, finite sides."""
        d, logs = sides.shape[1], np.log2(sides)
        log_volumes = logs.sum(axis=1)
        centres = np.round((logs.max(axis=0) + logs.min(axis=0)) / 2).astype(np.int32)
        with np.errstate(over="ignore", under="ignore"):
            sides = np.ldexp(sides, -centres).clip(1e-300, 1e300)
            volumes = np.exp2(log_volumes - log_volumes.max())
        kind = np.float32 if sides.max() < _WIDEST_FLOAT32 else np.float64
        columns = np.arange(-(-d // _AT_ONCE) * _AT_ONCE) % d
        sides = np.ascontiguousarray(sides[:, columns], kind)
        return cls(sides, volumes, float(log_volumes.max()), d)

    @property
    def work_per_ray(self) -> int:
        return work_per_ray(len(self.sides), self.d)


def work_per_ray(boxes: int, d: int) -> int:
    """Return the cost of one ray, in the units of `WORK_PER_SECOND`."""
    return (boxes + 12) * (d + 10)


#: About what one thread does. Plans are made in work and not in time, so that they are repeatable.
WORK_PER_SECOND = 1.5e10


class Mixture(NamedTuple):
    """How many rays each box sends.

    Attributes
    ----------
    ends
        The rays up to ``ends[t]`` come from the boxes up to t. There are `rays` in all.
    densities, scale
        Each box's rays for a unit of its volume, divided by `scale`.
    clip
        The least and the largest reach.
    steps
        The generator of the Kronecker sequence that spreads the rays within a box.
    """

    sides: Reals
    ends: Floats
    densities: Reals
    clip: Reals
    steps: Ints
    scale: float
    rays: int
    d: int

    @classmethod
    def of(cls, boxes: Boxes, rays: int, favoured: Ints | None = None) -> "Mixture":
        """Share out about so many rays: most by volume, some evenly, some among `favoured`."""
        volumes, kind = boxes.volumes, boxes.sides.dtype
        sends = volumes > _NEGLIGIBLE
        counts = 3 * volumes / volumes.sum() + 1 / np.count_nonzero(sends)
        if favoured is not None and volumes[favoured].sum() > _NEGLIGIBLE:
            counts[favoured] += 2 * volumes[favoured] / volumes[favoured].sum()
        counts *= sends * (rays / counts[sends].sum())
        if rays >= 2 * len(counts):
            # With whole counts, what a box covers alone is measured almost without noise.
            counts = np.maximum(np.round(counts), sends)
        densities = counts / np.maximum(volumes, _NEGLIGIBLE)
        scale, ends = float(densities[volumes.argmax()]), counts.cumsum()
        clip = (np.array([_MIN_CONE, _MAX_CONE]) ** (1 / boxes.d)).astype(kind)
        densities, steps = (densities / scale).astype(kind), _kronecker_steps(boxes.d)
        return cls(boxes.sides, ends, densities, clip, steps, scale, round(ends[-1]), boxes.d)

    def new_shifts(self, rng: np.random.Generator) -> Ints:
        """Return the random shifts that make one independent draw of all the rays."""
        return rng.integers(0, 2**_BITS, self.d + 1)


@functools.cache
def _kronecker_steps(d: int) -> Ints:
    """Return the fractional parts of the roots of the first primes, in fixed point."""
    primes = (p for p in itertools.count(2) if all(p % q for q in range(2, math.isqrt(p) + 1)))
    return np.array([math.isqrt(p << 2 * _BITS) % 2**_BITS for p in itertools.islice(primes, d)])


class Block(NamedTuple):
    """One thread's rays of the moment, as 1 / u for each objective, and what is known of each."""

    inverses: Reals
    reaches: Reals
    cones: Reals
    densities: Floats
    sources: Ints

    @classmethod
    def of(cls, mixture: Mixture) -> "Block":
        width, kind = block_width(mixture), mixture.sides.dtype
        inverses = np.empty((mixture.sides.shape[1], width), kind)
        reaches, cones = np.empty((2, width), kind)
        return cls(inverses, reaches, cones, np.empty(width), np.empty(width, np.int64))


def block_width(mixture: Mixture) -> int:
    """Return the width of equal blocks that hold all the rays, in whole vectors."""
    blocks = -(-mixture.rays // _WIDEST_BLOCK)
    return -(-mixture.rays // (32 * blocks)) * 32


@inner()
def draw_block(mixture: Mixture, shifts: Ints, first: int, block: Block) -> None:
    """Draw the rays from number `first` on. Those past the last get an infinite density."""
    inverses, sources, sides, d = block.inverses, block.sources, mixture.sides, mixture.d
    source, offset = 0, shifts[d] * 2.0**-_BITS
    for ray in range(len(sources)):
        position = min(first + ray, mixture.rays - 1) + offset
        while source < len(sides) - 1 and mixture.ends[source] <= position:
            source += 1
        sources[ray] = source
        block.densities[ray] = 0.0 if first + ray < mixture.rays else np.inf
    for j in range(len(inverses)):
        step, shift = mixture.steps[j % d], shifts[j % d]
        for ray in range(len(sources)):
            uniform = (((((first + ray) * step + shift) >> 8) & 0xFFFFFF) + 0.5) * 2.0**-24
            inverses[j, ray] = 1.0 / (uniform * sides[sources[ray], j])


@inner()
def find_cones(mixture: Mixture, box: int, block: Block) -> None:
    """Set `block.cones` to the box's r^d along each ray."""
    inverses, reaches, cones, sides = block.inverses, block.reaches, block.cones, mixture.sides
    least, largest, width = mixture.clip[0], mixture.clip[1], len(reaches)
    for ray in range(width):
        reaches[ray] = largest
    for j in range(0, len(inverses), _AT_ONCE):
        a, b, c, e = sides[box, j], sides[box, j + 1], sides[box, j + 2], sides[box, j + 3]
        for ray in range(width):
            one = min(a * inverses[j, ray], b * inverses[j + 1, ray])
            other = min(c * inverses[j + 2, ray], e * inverses[j + 3, ray])
            reaches[ray] = min(min(reaches[ray], one), other)
    for ray in range(width):
        reaches[ray] = cones[ray] = larger(reaches[ray], least)
    bit = 1
    while 2 * bit <= mixture.d:
        bit *= 2
    while bit > 1:
        bit //= 2
        if mixture.d & bit:
            for ray in range(width):
                cones[ray] *= cones[ray] * reaches[ray]
        else:
            for ray in range(width):
                cones[ray] *= cones[ray]


@inner()
def add_density(mixture: Mixture, box: int, block: Block) -> None:
    """Count the box whose cones were just found in the density of each ray."""
    density, cones, densities = mixture.densities[box], block.cones, block.densities
    for ray in range(len(cones)):
        densities[ray] += density * cones[ray]


@inner(inline=True)
def larger(a: float, b: float) -> float:
    """Return the larger of two cones, for storing in the place of one of them.

    With plain max that would compile to a masked store, which takes some processors 20 cycles.
    """
    return abs(max(a, b))
