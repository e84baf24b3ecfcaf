"""The triangle LP on one mesh, in the form that minimises the loss.

Its duals are one array: a number for each pair, and last the one of the count, which gives the
price of a point. The potential of a half-edge is its pair's dual, negated for the odd one, plus its
share of the count's. The reduced cost of a triangle is its loss plus its potentials.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hssp.exact.triangles.grid import Grid
from hssp.exact.triangles.params import TriangleParams
from hssp.exact.triangles.passes import Passes
from hssp.geometry.triangles.mesh import HalfEdges, Mesh, of_pairs
from hssp.geometry.triangles.vertices import Vertices
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.stop_flag import Flag
from hssp.runtime.thread_pool import ThreadPool


@dataclass(frozen=True, eq=False)
class Setting:
    """What all relaxations of one search have in common.

    Attributes
    ----------
    max_hole
        The largest hole that a listed triangle leaves.
    is_complete
        Whether no hole can be larger, so that all triangles are listed.
    hidden
        Whether a vertex is a kept point that others dominate. It takes up one of the k places,
        whether or not it is a vertex of the subset's triangles, so it adds nothing to the count.
    """

    vertices: Vertices
    max_hole: float
    is_complete: bool
    k: int
    hidden: Bools
    grid: Grid
    params: TriangleParams
    pool: ThreadPool
    stop: Flag

    @property
    def count_per_point(self) -> int:
        """Each point adds two triangles in three objectives. In four, only its own is counted."""
        return 2 if self.vertices.d == 3 else 1

    @cached_property
    def count(self) -> int:
        """The right side of the count."""
        return self.count_per_point * (self.k - int(self.hidden.sum()) + 1) - 1

    @property
    def damping(self) -> float:
        """The share of the way that each pair may go, when all around a triangle move at once."""
        return self.params.total_damping / self.vertices.d


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The LP on a mesh.

    Attributes
    ----------
    shares, counts_tail, nodes
        For each half-edge: its coefficient in the count, whether its triangles count the vertex at
        which it starts, and its node of the grid.
    """

    setting: Setting
    mesh: Mesh
    shares: Floats
    counts_tail: Bools
    nodes: HalfEdges

    @classmethod
    def of(cls, setting: Setting, mesh: Mesh) -> Relaxation:
        leads, counts = mesh.roles(setting.vertices)
        shares = (leads if setting.vertices.d == 3 else counts).astype(float)
        shares[counts & setting.hidden[mesh.tails]] -= setting.count_per_point
        return cls(setting, mesh, shares, counts, setting.grid.nodes_of(mesh))

    @cached_property
    def passes(self) -> Passes:
        return Passes(self.mesh, self.setting.pool, self.setting.params.min_shared_pass)

    def part(self, is_taken: Bools) -> tuple[Relaxation, Ints]:
        """Return the relaxation on these triangles, and the positions here of its duals."""
        mesh, pairs = self.mesh.part(is_taken)
        arrays = (of_pairs(one, pairs) for one in (self.shares, self.counts_tail, self.nodes))
        return Relaxation(self.setting, mesh, *arrays), np.append(pairs, self.mesh.pairs)

    def potentials(self, duals: Floats) -> Floats:
        potentials = self.shares * duals[-1]
        potentials[0::2] += duals[:-1]
        potentials[1::2] -= duals[:-1]
        return potentials

    def costs(self, duals: Floats) -> Floats:
        return self.passes.costs(self.mesh.losses, self.potentials(duals))

    def constant(self, duals: Floats) -> float:
        """Return by how much a subset's loss exceeds the reduced costs of its triangles."""
        outer = self.mesh.outer
        return float(
            (duals[outer >> 1] * (1 - 2 * (outer & 1))).sum() - self.setting.count * duals[-1]
        )

    def row_sums(self, half_edge_weights: Floats) -> Floats:
        """Return each pair's weight on one side less that on the other, and last the count."""
        count = (half_edge_weights * self.shares).sum()
        return np.append(half_edge_weights[0::2] - half_edge_weights[1::2], count)

    def point_weights(self, half_edge_weights: Floats) -> Floats:
        """Return x: for each vertex, the weight of the triangles that count it."""
        x = np.bincount(
            self.mesh.tails, half_edge_weights * self.counts_tail, len(self.setting.hidden)
        )
        return x.astype(float, copy=False)
