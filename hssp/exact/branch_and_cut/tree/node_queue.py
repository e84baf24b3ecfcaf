"""The open nodes of the search, in bounded memory."""

import heapq
import itertools

from hssp.exact.branch_and_cut.params import TreeParams
from hssp.exact.branch_and_cut.tree.node import Node

_NODE_OVERHEAD = 500


class NodeQueue:
    def __init__(self, params: TreeParams) -> None:
        self._params = params
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []
        self._serials = itertools.count()
        self._warm_bytes = 0

    def __bool__(self) -> bool:
        return bool(self._heap or self._stack)

    @property
    def bound(self) -> float:
        first = [entry[-1] for entry in self._heap[:1]]
        return max((node.bound for node in first + self._stack), default=0.0)

    def push(self, node: Node) -> None:
        node_bytes = _NODE_OVERHEAD + len(node.state) + len(node.x)
        if len(self._heap) * node_bytes >= self._params.max_node_bytes:
            self._stack.append(node)
            return
        heapq.heappush(self._heap, (-node.bound, next(self._serials), node))
        self._warm_bytes += _warm_share(node)
        if self._warm_bytes > self._params.max_warm_bytes:
            self._drop_warm_starts()

    def pop(self) -> Node:
        if self._stack:
            return self._stack.pop()
        node = heapq.heappop(self._heap)[-1]
        self._warm_bytes -= _warm_share(node)
        return node

    def _drop_warm_starts(self) -> None:
        self._heap.sort()
        for position in reversed(range(len(self._heap))):
            key, serial, node = self._heap[position]
            if node.start is not None:
                self._warm_bytes -= _warm_share(node)
                self._heap[position] = (key, serial, node._replace(start=None))
                if self._warm_bytes < 0.8 * self._params.max_warm_bytes:
                    return


def _warm_share(node: Node) -> int:
    # Two siblings share a warm start, but one may outlive the other.
    return 0 if node.start is None else node.start.bytes * 3 // 4
