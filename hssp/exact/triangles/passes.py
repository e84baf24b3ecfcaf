"""The passes over all triangles of a mesh, in which the engine spends most of its time.

A large mesh is cut into chunks for the threads. The chunks depend on its size alone, so every
number of threads gives the same bits.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from hssp.geometry.triangles.mesh import HalfEdges, Mesh
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import inner, keep_compact, kernel
from hssp.runtime.thread_pool import ThreadPool

# Exponents are kept within this range, where nothing overflows or becomes slow to multiply.
_MIN_EXPONENT, MAX_EXPONENT = -100.0, 50.0
_MIN_WEIGHT = math.exp(_MIN_EXPONENT)
# Each chunk has sums of its own, so a further doubling must be paid for by so many more triangles.
_GROWTH_PER_DOUBLING, _MAX_CHUNKS = 8, 8


class Passes:
    """Sums and products over the half-edges of each triangle, and back over each half-edge."""

    def __init__(self, mesh: Mesh, pool: ThreadPool, min_shared: int) -> None:
        self.half_edges, self._pool, chunks = mesh.half_edges, pool, 1
        while chunks < _MAX_CHUNKS and mesh.size >= min_shared:
            chunks, min_shared = 2 * chunks, _GROWTH_PER_DOUBLING * min_shared
        ends = [mesh.size * chunk // chunks for chunk in range(chunks + 1)]
        self._chunks = [slice(first, end) for first, end in pairwise(ends)]
        self._sums = np.empty((chunks, len(mesh.tails)))

    @property
    def is_shared(self) -> bool:
        return len(self._chunks) > 1

    def costs(self, losses: Floats, potentials: Floats) -> Floats:
        """Return each triangle's loss plus the potentials of its half-edges."""
        costs = np.empty(len(losses))
        self._run(lambda t, _: _add_potentials(self.half_edges[t], losses[t], potentials, costs[t]))
        return costs

    def least_costs(self, costs: Floats) -> Floats:
        """Return for each half-edge the least cost of its triangles."""
        self._run(lambda t, least: _least_costs(self.half_edges[t], costs[t], least))
        return self._sums.min(axis=0)

    def weights(self, costs: Floats, temperature: float) -> Floats:
        """Return exp(-cost / temperature) for each triangle."""
        weights = np.empty(len(costs))
        self._run(lambda t, _: _exponentiate(np.divide(costs[t], -temperature, out=weights[t])))
        return weights

    def moved(self, weights: Floats, changes: Floats, length: float) -> tuple[Floats, float]:
        """Return the weights once costs have changed by `length` times so much, and their sum."""
        moved = np.empty(len(weights))

        def move(t: slice, _: Floats) -> float:
            _exponentiate(np.multiply(changes[t], -length, out=moved[t]))
            moved[t] *= weights[t]
            return float(np.maximum(moved[t], _MIN_WEIGHT, out=moved[t]).sum())

        return moved, sum(self._run(move))

    def sums(self, weights: Floats) -> Floats:
        """Return for each half-edge the weight of its triangles."""
        return self.product(
            weights, 0.0, np.full(self._sums.shape[1], 1 / self.half_edges.shape[1])
        )

    def rescale(self, weights: Floats, factors: Floats) -> Floats:
        """Multiply each weight by the factors of its half-edges. Return their new weights."""
        self._run(lambda t, sums: _rescale(self.half_edges[t], weights[t], factors, sums))
        return self._sums.sum(axis=0)

    def product(self, weights: Floats, extra: float, potentials: Floats) -> Floats:
        """Sum for each half-edge, over its triangles, ``weight + extra`` times their potentials."""

        def multiply(t: slice, sums: Floats) -> None:
            sums.fill(0.0)
            add_product(self.half_edges[t], weights[t], extra, potentials, sums)

        self._run(multiply)
        return self._sums.sum(axis=0)

    def _run(self, job: Callable[[slice, Floats], Any]) -> list[Any]:
        if not self.is_shared:
            return [job(self._chunks[0], self._sums[0])]
        return self._pool.run(
            [partial(job, *one) for one in zip(self._chunks, self._sums, strict=True)]
        )


def _exponentiate(exponents: Floats) -> None:
    np.exp(exponents.clip(_MIN_EXPONENT, MAX_EXPONENT, out=exponents), out=exponents)


# These two are spelled out, since a loop over three or four columns is much slower.
@inner(inline=True)
def _sum_around(half_edges: HalfEdges, t: int, values: Floats) -> float:
    total = values[half_edges[t, 0]] + values[half_edges[t, 1]] + values[half_edges[t, 2]]
    return total + values[half_edges[t, 3]] if half_edges.shape[1] > 3 else total


@inner(inline=True)
def _add_around(half_edges: HalfEdges, t: int, term: float, sums: Floats) -> None:
    sums[half_edges[t, 0]] += term
    sums[half_edges[t, 1]] += term
    sums[half_edges[t, 2]] += term
    if half_edges.shape[1] > 3:
        sums[half_edges[t, 3]] += term


@kernel(allocates=False)
def _add_potentials(
    half_edges: HalfEdges, losses: Floats, potentials: Floats, costs: Floats
) -> None:
    keep_compact()
    for t in range(len(costs)):
        costs[t] = losses[t] + _sum_around(half_edges, t, potentials)


@kernel(allocates=False)
def _least_costs(half_edges: HalfEdges, costs: Floats, least: Floats) -> None:
    keep_compact()
    for half_edge in range(len(least)):
        least[half_edge] = math.inf
    for t in range(len(costs)):
        cost = costs[t]
        for i in range(half_edges.shape[1]):
            old = least[half_edges[t, i]]
            least[half_edges[t, i]] = cost if cost < old else old


@kernel(allocates=False)
def _rescale(half_edges: HalfEdges, weights: Floats, factors: Floats, sums: Floats) -> None:
    keep_compact()
    for half_edge in range(len(sums)):
        sums[half_edge] = 0.0
    for t in range(len(weights)):
        factor = factors[half_edges[t, 0]] * factors[half_edges[t, 1]] * factors[half_edges[t, 2]]
        weights[t] *= factor * factors[half_edges[t, 3]] if half_edges.shape[1] > 3 else factor
        _add_around(half_edges, t, weights[t], sums)


@kernel(allocates=False)
def add_product(
    half_edges: HalfEdges, weights: Floats, extra: float, potentials: Floats, sums: Floats
) -> None:
    keep_compact()
    for t in range(len(weights)):
        term = (weights[t] + extra) * _sum_around(half_edges, t, potentials)
        _add_around(half_edges, t, term, sums)
