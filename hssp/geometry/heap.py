"""A binary heap for kernels that must not allocate, where `heapq` would need a list."""

from typing import NamedTuple

import numpy as np

from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner


class Heap(NamedTuple):
    """The largest key is on top, and of equal keys the largest item. The caller keeps the size."""

    keys: Floats
    items: Ints


def new_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity), np.empty(capacity, np.int64))


@inner(inline=True)
def push(heap: Heap, size: int, key: float, item: int) -> int:
    """Add an item, and return the new size."""
    keys, items = heap
    place = size
    while place:
        parent = (place - 1) >> 1
        if _precedes(keys[parent], items[parent], key, item):
            break
        keys[place], items[place] = keys[parent], items[parent]
        place = parent
    keys[place], items[place] = key, item
    return size + 1


@inner(inline=True)
def pop(heap: Heap, size: int) -> tuple[int, int]:
    """Remove the top item. Return it and the new size."""
    keys, items = heap
    last = size - 1
    top, key, item, place = items[0], keys[last], items[last], 0
    while 2 * place + 1 < last:
        left, right = 2 * place + 1, min(2 * place + 2, last - 1)
        child = right if _precedes(keys[right], items[right], keys[left], items[left]) else left
        if _precedes(key, item, keys[child], items[child]):
            break
        keys[place], items[place] = keys[child], items[child]
        place = child
    keys[place], items[place] = key, item
    return top, last


@inner(inline=True)
def _precedes(key: float, item: int, other_key: float, other_item: int) -> bool:
    return (key > other_key) | ((key == other_key) & (item > other_item))
