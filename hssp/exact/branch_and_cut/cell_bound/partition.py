"""A binary partition of space into cells, and a walk over them with the points that reach each.

Points are held as their sides, so that each covers the box from the origin to itself. Unlike the
boxes of `geometry.cover`, the cells last, and carry their duals from one round to the next.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.geometry.overlaps import HIGH, LOW, as_columns
from hssp.geometry.points import box_volume
from hssp.runtime.dtypes import Floats, Ints, new_record
from hssp.runtime.jit import inner
from hssp.runtime.simd import WIDTH

#: The most nodes that can wait on the stack of a walk.
DEEPEST = 256


class Partition(NamedTuple):
    """A tree of `size.nodes` nodes, whose root is the box from the origin to `extent`.

    A node is cut at `position` along `axis`, into `child` below and `child + 1` above. A cell is a
    node whose `child` is 0. Its `dual`, from 0 to 1, is the share of it that counts as uncovered.
    """

    size: Any
    extent: Floats
    child: NDArray[np.int32]
    axis: NDArray[np.int32]
    position: Floats
    dual: Floats

    @property
    def cells(self) -> int:
        return int(self.size.nodes + 1) // 2

    def copy(self) -> "Partition":
        """Return the tree as it is now, with no room for further cells."""
        nodes = int(self.size.nodes)
        arrays: list[Any] = [array[:nodes].copy() for array in self[2:]]
        return Partition(new_record(nodes=nodes), self.extent, *arrays)


def new_partition(extent: Floats, max_cells: int) -> Partition:
    """Return one uncovered cell. The room for the others takes no memory until it is used."""
    child, axis = np.zeros((2, 2 * max_cells), np.int32)
    position, dual = np.zeros((2, 2 * max_cells))
    dual[0] = 1
    return Partition(new_record(nodes=1), extent, child, axis, position, dual)


@inner(inline=True)
def split(partition: Partition, cell: int, axis: int, position: float) -> None:
    """Cut a cell in two that keep its dual, so that the bound stays as it is."""
    below = partition.size.nodes
    partition.size.nodes += 2
    partition.child[cell], partition.axis[cell], partition.position[cell] = below, axis, position
    partition.dual[below] = partition.dual[below + 1] = partition.dual[cell]


class Walk(NamedTuple):
    """Points in blocks of one vector, and a stack of the nodes still to visit.

    Attributes
    ----------
    sides, corners
        By objective: the sides of the points, and the longest side of each block.
    blocks
        The first column of each block. The first ``reaching[i]`` may reach into the node at level
        i of the stack; the others do not.
    nodes, boxes
        The node at each level, and its two corners.
    """

    sides: Floats
    corners: Floats
    blocks: Ints
    reaching: Ints
    nodes: Ints
    boxes: Floats


def new_walk(points: Floats) -> Walk:
    """Blocks rule out most when the points come in the order of a k-d tree."""
    sides = as_columns(points)
    blocks = np.arange(0, sides.shape[1], WIDTH)
    corners = np.maximum.reduceat(sides, blocks, axis=1)
    reaching, nodes = np.zeros((2, DEEPEST), np.int64)
    return Walk(sides, corners, blocks, reaching, nodes, np.zeros((DEEPEST, 2, len(sides))))


@inner(inline=True)
def start_walk(partition: Partition, walk: Walk) -> int:
    """Put the root on the stack, and return its level."""
    walk.nodes[0], walk.reaching[0] = 0, len(walk.blocks)
    for j in range(len(partition.extent)):
        walk.boxes[0, LOW, j], walk.boxes[0, HIGH, j] = 0.0, partition.extent[j]
    return 0


@inner()
def descend(partition: Partition, walk: Walk, top: int) -> int:
    """Replace the top node by its children until a cell is on top, and return its level."""
    boxes, blocks = walk.boxes, walk.blocks
    while partition.child[walk.nodes[top]]:
        node, above = walk.nodes[top], top + 1
        axis, position = partition.axis[node], partition.position[node]
        for j in range(boxes.shape[2]):
            boxes[above, LOW, j], boxes[above, HIGH, j] = boxes[top, LOW, j], boxes[top, HIGH, j]
        boxes[top, HIGH, axis] = boxes[above, LOW, axis] = position
        # Every block that reaches a node reaches its lower child.
        corners, beyond = walk.corners[axis], 0
        for i in range(walk.reaching[top]):
            first = blocks[i]
            blocks[i], blocks[np.uint64(beyond)] = blocks[np.uint64(beyond)], first
            beyond += int(corners[np.uint64(first // WIDTH)] > position)
        walk.nodes[top], walk.nodes[above] = partition.child[node], partition.child[node] + 1
        walk.reaching[above], top = beyond, above
    return top


@inner(inline=True)
def cell_volume(walk: Walk, top: int) -> float:
    return box_volume(walk.boxes[top, LOW], walk.boxes[top, HIGH], len(walk.sides))
