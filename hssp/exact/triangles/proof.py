"""What a search keeps so that its bound can be checked without it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from hssp.runtime.dtypes import Floats, Ints


class Duals(NamedTuple):
    """The duals of a relaxation with these half-edges, all whole multiples of a power of two."""

    tails: Ints
    values: Floats
    unit: float


@dataclass
class Proof:
    """The record of one node.

    Attributes
    ----------
    duals
        Each gives a bound, and then rules out the triangles whose reduced cost is too high. The
        root's first are for all listed triangles, and so also bound the subsets with larger holes.
    vertex, children
        The vertex on which the node branched, and the records without it and with it.
    """

    duals: list[Duals] = field(default_factory=list)
    vertex: int = -1
    children: list[Proof] = field(default_factory=list)

    @property
    def size(self) -> int:
        """The number of this node's own duals."""
        return sum(len(one.values) for one in self.duals)
