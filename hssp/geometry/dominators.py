"""Finding a dominator for each of a few points, where filtering all points would cost too much."""

from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel


@kernel(allocates=False)
def find_dominators(points: Floats, queries: Floats, or_equal: bool, found: Ints) -> int:
    """Write a row that dominates each query into `found`, up to the first query that has none.

    Return how many were found. Each scan goes on from the last dominator, since like queries have
    like dominators. A query takes O(nd) at worst.
    """
    (n, d), row = points.shape, 0
    for place in range(len(queries)):
        for tried in range(n + 1):
            if tried == n:
                return place
            j, is_better = 0, or_equal
            while j < d and points[row, j] <= queries[place, j]:
                is_better = is_better or points[row, j] < queries[place, j]
                j += 1
            if j == d and is_better:
                break
            row = row + 1 if row + 1 < n else 0
        found[place] = row
    return len(queries)
