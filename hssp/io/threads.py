"""Work on the blocks of a long file in several threads. NumPy and pandas release the lock."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from hssp.runtime import system

Item = TypeVar("Item")
Value = TypeVar("Value")

_MAX_THREADS = 4
_MIN_ITEMS = 4


def threaded_map(work: Callable[[Item], Value], items: Sequence[Item]) -> Iterator[Value]:
    """Yield the results in order. Only a few are worked out ahead of the caller."""
    if len(items) < _MIN_ITEMS:
        yield from map(work, items)
        return
    with ThreadPoolExecutor(min(system.usable_cores(), _MAX_THREADS)) as pool:
        ahead: deque[Future[Value]] = deque()
        for item in items:
            ahead.append(pool.submit(work, item))
            if len(ahead) > 2 * _MAX_THREADS:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)
