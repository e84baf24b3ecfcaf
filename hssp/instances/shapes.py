"""Random points on surfaces where no point dominates another, for minimisation.

Each function takes ``(rng, n, d)`` and returns n x d.
"""

import math

import numpy as np
from numpy.random import Generator

from hssp.runtime.dtypes import Floats

_CLUSTERS = 5
_CLUSTER_SPREAD = 0.04

_WAVES = 3
# Below 1, so that the map of each objective keeps rising.
_WAVE_STEEPNESS = 0.8

# Over these two intervals together, x (1 + sin 3 pi x) only rises.
_FIRST_PIECE_END = 0.2514
_SECOND_PIECE = (0.6317, 0.8594)


def concave(rng: Generator, n: int, d: int) -> Floats:
    return _onto_sphere(rng.standard_normal((n, d)))


def convex(rng: Generator, n: int, d: int) -> Floats:
    return 1 - concave(rng, n, d)


def linear(rng: Generator, n: int, d: int) -> Floats:
    shares = rng.standard_exponential((n, d))
    return shares / shares.sum(axis=1, keepdims=True)


def inverted_linear(rng: Generator, n: int, d: int) -> Floats:
    return 1 - linear(rng, n, d)


def cliff(rng: Generator, n: int, d: int) -> Floats:
    return np.hstack([concave(rng, n, 2), rng.random((n, d - 2))])


def degenerate(rng: Generator, n: int, d: int) -> Floats:
    """Draw from a quarter of a great circle: all objectives but the first rise together."""
    arc = concave(rng, n, 2)
    direction = _onto_sphere(np.arange(1.0, d)[None])
    return np.hstack([arc[:, :1], arc[:, 1:] * direction])


def disconnected(rng: Generator, n: int, d: int) -> Floats:
    """Draw from the front of DTLZ7, scaled to the unit cube."""
    start, end = _SECOND_PIECE
    hole = start - _FIRST_PIECE_END
    x = rng.uniform(0, end - hole, (n, d - 1))
    x += hole * (x > _FIRST_PIECE_END)
    rise = x * (1 + np.sin(3 * np.pi * x)) / (end * (1 + math.sin(3 * math.pi * end)))
    return np.column_stack([x / end, 1 - rise.mean(axis=1)])


def lattice(rng: Generator, n: int, d: int) -> Floats:
    """Choose from the coarsest grid on the simplex that has n nodes."""
    # ways[j][s] counts the tuples of j + 1 whole numbers whose sum is below s.
    ways = [np.arange(_grid_steps(n, d) + 2)]
    for _ in range(d - 2):
        ways.append(np.cumsum(ways[-1]))
    steps = len(ways[0]) - 2
    ranks = rng.choice(ways[-1][-1], n, replace=False)
    sums = [np.full(n, steps)]
    for counts in reversed(ways):
        sums.append(np.searchsorted(counts, ranks, side="right") - 1)
        ranks -= counts[sums[-1]]
    return (np.column_stack(sums) - np.column_stack([*sums[1:], np.zeros(n)])) / steps


def clustered(rng: Generator, n: int, d: int) -> Floats:
    centres = concave(rng, _CLUSTERS, d)
    spread = _CLUSTER_SPREAD * rng.standard_normal((n, d))
    return _onto_sphere(centres[rng.integers(_CLUSTERS, size=n)] + spread)


def wave(rng: Generator, n: int, d: int) -> Floats:
    """Bend the simplex by a rising map of each objective, which keeps its points nondominated."""
    shares, frequency = linear(rng, n, d), 2 * np.pi * _WAVES
    return shares + _WAVE_STEEPNESS * (1 - np.cos(frequency * shares)) / frequency


def wide_range(rng: Generator, n: int, d: int) -> Floats:
    """Draw groups of overlapping boxes of like volume, whose sides run from 1 to about 1e40.

    The points are minus the sides. Their logarithms lie on a simplex, so none dominates another.
    """
    # Fewer orders for many objectives keep the box around all points within float64.
    orders = min(40, 240 / d)
    groups = math.isqrt(n) + 1
    centres = 0.95 * orders * linear(rng, groups, d)
    digits = centres[rng.integers(groups, size=n)] + 0.05 * orders * linear(rng, n, d)
    # A rising map keeps the order in each objective, and makes the volumes differ.
    return -(10 ** (digits + 0.04 * np.sin(7 * digits)))


def _onto_sphere(directions: Floats) -> Floats:
    return np.abs(directions) / np.linalg.norm(directions, axis=1, keepdims=True)


def _grid_steps(n: int, d: int) -> int:
    if d == 2:
        return max(n - 1, 1)
    steps = 1
    while math.comb(steps + d - 1, d - 1) < n:
        steps += 1
    return steps
