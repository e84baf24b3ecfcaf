"""IHSO*: the least contributor, without measuring every contribution in full.

Source: Bradstreet, While and Barone, "A fast incremental hypervolume algorithm" (2008).

Idea: best-first queueing. Each point's contribution is a sum of IHSO's slices, so a part of it is
a lower bound. Always measure a bit more of the point whose part is the least. The first point to
come up with nothing left to measure is the answer.

The size of a bit is a parameter of the algorithm. Here it is as many slices as double the part.

Complexity: O(n^d) time at worst. The queue holds every point's delimiters.
"""

import heapq

import numpy as np

from hssp.errors import TooLargeError
from hssp.hv.exclusive.ihso import measure_free, slices_of_box
from hssp.runtime.dtypes import Floats
from hssp.runtime.stop_flag import Flag

#: The most coordinates of delimiters that the queue holds. Each takes 16 bytes.
MAX_COORDINATES = 2**25


def least_contributor(points: Floats, ref: Floats, stop: Flag) -> int:
    slices, held = [], 0
    for row, point in enumerate(points):
        if stop[0]:
            return 0
        slices.append(slices_of_box(point, np.delete(points, row, axis=0), ref, stop))
        held += slices[row].points.size
        if held > MAX_COORDINATES:
            raise TooLargeError(
                f"the points have more than {MAX_COORDINATES // len(ref):,} delimiters in all, "
                "which is too many for the algorithm 'ihso*'; use the algorithm 'auto'"
            )
    queue = [(0.0, row, False) for row in range(len(points))]
    while True:
        part, row, whole = queue[0]
        if whole or stop[0]:
            return row
        part, whole = measure_free(slices[row], part, 2 * part, stop)
        heapq.heapreplace(queue, (part, row, whole))
