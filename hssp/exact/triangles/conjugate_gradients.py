"""Newton's direction for the smoothed dual, by preconditioned conjugate gradients.

The preconditioner adds two corrections, as in the auxiliary spaces of Hiptmair and Xu: the diagonal
for what is local, and the grid for what is smooth. An iteration takes O(triangles + pairs + k), and
their number hardly grows with k.
"""

from typing import Any, NamedTuple

import numpy as np

from hssp.exact.triangles.grid import spread_mass
from hssp.exact.triangles.passes import add_product
from hssp.exact.triangles.relaxation import Relaxation
from hssp.geometry.triangles.mesh import HalfEdges
from hssp.runtime.dtypes import Floats
from hssp.runtime.jit import keep_compact, kernel, stopped
from hssp.runtime.stop_flag import Flag

# The Hessian is singular. This share of its diagonal keeps rounding from leading far astray.
_RIDGE = 1e-9
_SOLUTION, _RESIDUAL, _DIRECTION, _SCRATCH, _DIAGONAL = range(5)
_SIZE, _GOAL, _ITERATIONS = range(3)


class Direction(NamedTuple):
    """A change of the duals, and the function G on the grid that is its smooth part."""

    duals: Floats
    field: Floats


def newton_direction(
    relaxation: Relaxation,
    weights: Floats,
    extra: float,
    gradient: Floats,
    padded: Floats,
    tolerance: float,
) -> Direction:
    """Solve with the Hessian in which each triangle has `extra` more than its weight.

    `padded` has the half-edges' weights with those extras.
    """
    setting, passes = relaxation.setting, relaxation.passes
    params, triangles = setting.params, setting.grid.triangles
    vectors, fields = np.zeros((5, len(gradient))), np.zeros((4, triangles.size))
    vectors[_RESIDUAL], counted = gradient, (padded * relaxation.shares**2).sum()
    vectors[_DIAGONAL] = np.append(padded[0::2] + padded[1::2], counted) + extra
    potentials, sums = np.zeros((2, len(relaxation.shares)))
    run = np.array([0.0, tolerance**2, 0.0])

    def iterate(own: slice, sums: Floats, iterations: int) -> Any:
        return _iterate(
            passes.half_edges[own], weights[own], extra, relaxation.shares, relaxation.nodes,
            triangles, vectors, fields, potentials, sums, run, iterations, setting.stop,
        )  # fmt: skip

    if not passes.is_shared:
        iterate(slice(None), sums, params.max_iterations)
    else:
        # The threads make each product, and the kernel is left with no triangles of its own.
        while iterate(slice(0), sums, 1) and run[_ITERATIONS] < params.max_iterations:
            sums = passes.product(weights, extra, potentials)
    return Direction(vectors[_SOLUTION], fields[_SOLUTION])


@kernel(allocates=False)
def _iterate(
    half_edges: HalfEdges,
    weights: Floats,
    extra: float,
    shares: Floats,
    nodes: HalfEdges,
    triangles: Floats,
    vectors: Floats,
    fields: Floats,
    potentials: Floats,
    sums: Floats,
    run: Floats,
    iterations: int,
    stop: Flag,
) -> bool:
    """Go on for so many iterations, and tell whether more are needed.

    The very first has no direction yet, and only preconditions the gradient. `fields` follow the
    smooth parts of the vectors in the same rows. `sums` must hold the product of the potentials
    with all triangles but the given ones.
    """
    solution, residual, direction = vectors[_SOLUTION], vectors[_RESIDUAL], vectors[_DIRECTION]
    scratch, diagonal, field = vectors[_SCRATCH], vectors[_DIAGONAL], fields[_SCRATCH]
    last = len(solution) - 1
    keep_compact()
    for _ in range(iterations):
        is_first, length = run[_ITERATIONS] == 0, 0.0
        if not is_first:
            add_product(half_edges, weights, extra, potentials, sums)
            count = curvature = 0.0
            for pair in range(last):
                even, odd = sums[2 * pair], sums[2 * pair + 1]
                scratch[pair] = even - odd + _RIDGE * diagonal[pair] * direction[pair]
                count += even * shares[2 * pair] + odd * shares[2 * pair + 1]
                curvature += scratch[pair] * direction[pair]
            scratch[last] = count + _RIDGE * diagonal[last] * direction[last]
            curvature += scratch[last] * direction[last]
            if not curvature > 0:
                return False
            length = run[_SIZE] / curvature
        for node in range(len(field)):
            fields[_SOLUTION, node] += length * fields[_DIRECTION, node]
            field[node] = 0.0
        for pair in range(last + 1):
            solution[pair] += length * direction[pair]
            residual[pair] -= length * scratch[pair]
            if pair < last:
                field[nodes[2 * pair]] += residual[pair]
                field[nodes[2 * pair + 1]] -= residual[pair]
        spread_mass(field, triangles)
        scratch[last] = residual[last] / diagonal[last]
        size = scratch[last] * residual[last]
        for pair in range(last):
            smooth = field[nodes[2 * pair]] - field[nodes[2 * pair + 1]]
            scratch[pair] = residual[pair] / diagonal[pair] + smooth
            size += scratch[pair] * residual[pair]
        memory = 0.0 if is_first else size / run[_SIZE]
        run[_GOAL] *= size if is_first else 1.0
        run[_SIZE] = size
        run[_ITERATIONS] += 1
        if not size > run[_GOAL] or stopped(stop):
            return False
        for node in range(len(field)):
            fields[_DIRECTION, node] = field[node] + memory * fields[_DIRECTION, node]
        half_price = direction[last] = scratch[last] + memory * direction[last]
        for pair in range(last):
            dual = direction[pair] = scratch[pair] + memory * direction[pair]
            potentials[2 * pair] = shares[2 * pair] * half_price + dual
            potentials[2 * pair + 1] = shares[2 * pair + 1] * half_price - dual
            sums[2 * pair] = sums[2 * pair + 1] = 0.0
    return True
