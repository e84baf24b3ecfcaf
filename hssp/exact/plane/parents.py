"""The table of parents that a dynamic program fills, one layer for each point chosen.

The point chosen in layer t (from 0) is at least node t + 1, so column c of that layer stands for
node t + 1 + c. A cell holds the column of its parent in the layer before, which is at most c.
"""

import numpy as np
from numpy.typing import NDArray

from hssp.errors import TooLargeError
from hssp.runtime.dtypes import Ints
from hssp.runtime.jit import kernel

Parents = NDArray[np.int32]

#: Four bytes each.
MAX_CELLS = 200_000_000


def new_table(layers: int, columns: int) -> Parents:
    cells = layers * columns
    problem = f"the limit is {MAX_CELLS:,}"
    if cells <= MAX_CELLS:
        try:
            return np.empty((layers, columns), np.int32)
        except MemoryError:
            problem = "there is no memory for them"
    raise TooLargeError(
        f"this dynamic program needs a table of {cells:,} cells and {problem}; "
        "use the method 'lagrangian', which needs none"
    )


@kernel
def trace(parents: Parents, count: int, column: int) -> Ints:
    """Return the rows of the path of `count` points that ends in this column."""
    rows = np.empty(count, np.int64)
    for layer in range(count - 1, -1, -1):
        rows[layer] = layer + column
        column = parents[layer, column]
    return rows
