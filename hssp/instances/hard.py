"""Fronts on which the triangle LP keeps a gap, so that a proof needs a large tree.

As in the proof of NP-hardness by Bringmann, Cabello and Emmerich (2017), a triangular grid of
points comes first in any good subset, and the other points add slivers that overlap along the edges
of a graph. Here that graph consists of odd cycles. Each grid point has rings of three satellites.
A satellite lays a thin plate on two of the three free faces of the grid point's box, so any two of
a ring overlap on one face. Half of each of the three has no overlap in a linear relaxation, and
then beats both one satellite and two.

That holds only while the price of a point, which is what one more would gain, lies between the
gains of a ring's first and last satellite. So the rings are nested, each in the corner that those
around it leave free, and their gains are staggered between the grid points. Then about a third of
the grid points have a fractional ring, whatever k is, once it is above the size of the grid.
"""

import math

import numpy as np
from numpy.random import Generator

from hssp.runtime.dtypes import Floats

# The grid has at most one in this many of the points, so that it is smaller than n / 10.
_POINTS_PER_CENTRE = 13
# A satellite leaves this share of an edge free, and the next ring is smaller by as much. The gains
# of a ring's three satellites then span its inverse, and those of two rings the cube of that.
_SHRINK = 0.5
# The thickest plate, as a share of the edge. A plate also covers a strip of a neighbour's face, and
# a ring whose gains differ by a quarter has no gap. At 0.15, some seeds lost all their gaps.
_THICKNESS = 0.05
_JITTER = 0.01
# The sides of the boxes, from the reference point 1.1.
_SHORTEST_SIDE, _LONGEST_SIDE = 0.1, 1.1


def hard(rng: Generator, n: int, d: int) -> Floats:
    """Draw the front in three objectives. Further ones are uniform, and two get an even line."""
    if d == 2:
        # The problem is easy in the plane, whatever the front.
        x = (rng.permutation(n) + rng.uniform(0.25, 0.75, n)) / n
        return np.column_stack([x, 1 - x])
    centres, edges = _grid(max(1, (math.isqrt(8 * (n // _POINTS_PER_CENTRE) + 1) - 1) // 2))
    sides = np.vstack([centres, _satellites(rng, centres, edges, n - len(centres))])
    points = np.clip(_LONGEST_SIDE - sides, 0, 1)
    return rng.permutation(np.hstack([points, rng.random((n, d - 3))]))


def _grid(size: int) -> tuple[Floats, Floats]:
    """Return the sides of a triangular grid's boxes, and the edges of what each alone covers."""
    first, second = np.triu_indices(size)
    steps = np.column_stack([first, second - first, size - 1 - second])
    border = _SHORTEST_SIDE / (1 - _SHRINK)
    inner = (_LONGEST_SIDE - border) / (size - 1 + _THICKNESS * 2)
    return border + inner * steps, np.where(steps == 0, border, inner)


def _satellites(rng: Generator, centres: Floats, edges: Floats, count: int) -> Floats:
    """Return the sides of the satellites with the largest gains."""
    ring, lowered = np.divmod(np.arange(count), 3)
    depth, place = np.divmod(ring, len(centres))
    owner = rng.permutation(len(centres))[place]
    volumes = edges.prod(axis=1)
    # Larger cells get thinner plates, so that only the stagger sets the gains apart.
    stagger = _SHRINK ** (3 * place / len(centres)) * volumes.min() / volumes[owner]
    plates = (_THICKNESS * stagger)[:, None] * (1 - _JITTER * rng.random((count, 3)))
    shifts = np.where(lowered[:, None] == np.arange(3), -_SHRINK, plates)
    return centres[owner] + shifts * edges[owner] * (_SHRINK**depth)[:, None]
