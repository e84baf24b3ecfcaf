"""The best last arc into a node, in amortised constant time.

A path that ends at node i and has the value v offers v + w * (h - heights[i]) to a later node with
sides w and h. That is a line in w, the nodes come with falling w, and the lines with falling
slopes. So the upper envelope of the lines is a queue, which each line enters and leaves once.

Lines are compared by the width at which they cross, which comes from differences of neighbouring
values alone. A wrong choice therefore costs a rounding error of one strip, not of the whole path.
"""

from typing import NamedTuple

import numpy as np

from hssp.geometry.summation import compensated_add
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel

_MIN_REWIND = 256


class Envelope(NamedTuple):
    """A queue of lines. Its ends, `first` and `last`, stay in the caller's registers.

    A line has the value ``values + errors``, and beats the one before at widths under `crossings`.
    """

    nodes: Ints
    heights: Floats
    values: Floats
    errors: Floats
    crossings: Floats


def new_envelope(size: int) -> Envelope:
    return Envelope(np.empty(size, np.int64), *np.empty((4, size)))


@kernel(inline=True, allocates=False)
def offer(
    lines: Envelope, first: int, last: int, node: int, height: float, value: float, error: float
) -> int:
    """Append a line, drop those that it hides, and return the new `last`."""
    crossing = np.inf
    while last >= first:
        # Unsigned, since numba checks a signed index for wrapping around.
        at = np.uint64(last)
        lead = (value - lines.values[at]) + (error - lines.errors[at])
        rise = height - lines.heights[at]
        if last == first or lead < lines.crossings[at] * rise:
            crossing = lead / rise
            break
        last -= 1
    at = np.uint64(last + 1)
    lines.nodes[at], lines.heights[at], lines.crossings[at] = node, height, crossing
    lines.values[at], lines.errors[at] = value, error
    return last + 1


@kernel(inline=True, allocates=False)
def best_at(lines: Envelope, first: int, last: int, width: float) -> int:
    """Return the place of the best line at this width, which is the new `first`."""
    while first < last and width < lines.crossings[np.uint64(first + 1)]:
        first += 1
    return first


@kernel(inline=True, allocates=False)
def rewind(lines: Envelope, first: int, last: int) -> tuple[int, int]:
    """Now and then move the queue back to the start, so that it stays in the processor's cache."""
    if first < _MIN_REWIND + 4 * (last - first):
        return first, last
    for place in range(last - first + 1):
        old = first + place
        lines.nodes[place], lines.heights[place] = lines.nodes[old], lines.heights[old]
        lines.values[place], lines.errors[place] = lines.values[old], lines.errors[old]
        lines.crossings[place] = lines.crossings[old]
    return 0, last - first


@kernel(inline=True, allocates=False)
def extended(
    lines: Envelope, place: int, width: float, height: float, multiplier: float
) -> tuple[int, float, float]:
    """Return a line's node, and the value and error of its path with one more point."""
    at = np.uint64(place)
    gain = width * (height - lines.heights[at]) - multiplier
    value, error = compensated_add(lines.values[at], lines.errors[at], gain)
    return lines.nodes[at], value, error
