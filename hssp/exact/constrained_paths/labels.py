"""A memory of beginnings of paths, by which a worse beginning is known at once.

A label is the volume and the excesses of a path up to some state. If another label at that state
has more volume and no more excess, then the path is no optimum. That holds in every node of the
search, so one table serves them all. It forgets labels when it is full, which only costs time.
"""

from typing import NamedTuple

import numpy as np

from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import inner

#: The weights are at most 1, so a sum of t of them rounds by far less than t times this.
EXCESS_ROUNDING = 1e-12

_BUCKET, _MAX_NUMBERS = 8, 2**22
_STATE, _VOLUME, _EXCESS = range(3)


class Labels(NamedTuple):
    """A hash table with a row for each label, in buckets.

    An inequality whose weights are all equal only counts points, so its sums are exact. It has a
    `salt` for the hash, which keeps labels with other counts apart. For the others that is 0.
    """

    table: Floats
    salt: Ints
    volume_margin: float


def new_labels(limits: Limits, states: int, volume_margin: float) -> Labels:
    count, (inequality, _, weight) = len(limits.cap), limits.terms()
    is_counting = [len(set(weight[inequality == one].tolist())) <= 1 for one in range(count)]
    salt = np.random.default_rng(0).integers(1, 2**30, count) * np.array(is_counting, np.int64)
    buckets = min(_MAX_NUMBERS // (_BUCKET * (_EXCESS + count)), 64 * states) | 1
    return Labels(np.zeros((buckets * _BUCKET, _EXCESS + count)), salt, volume_margin)


@inner()
def is_dominated(labels: Labels, state: int, volume: float, excess: Floats, layer: int) -> bool:
    """Tell whether a better label is known at a state, which is above 0. If not, note this one."""
    table, salt, key = labels.table, labels.salt, state * 40503
    for one in range(len(salt)):
        key += salt[one] * int(4 * excess[one] + 0.5) if salt[one] else 0
    first = key % (len(table) // _BUCKET) * _BUCKET
    place = first + int(abs(volume) * 1e12 % _BUCKET)
    for row in range(first, first + _BUCKET):
        if table[row, _STATE] != state:
            place = row if table[row, _STATE] == 0 else place
            continue
        is_better = table[row, _VOLUME] > volume + labels.volume_margin
        is_no_better = table[row, _VOLUME] <= volume
        for one in range(len(salt)):
            margin = 0.0 if salt[one] else EXCESS_ROUNDING * layer
            is_better &= table[row, _EXCESS + one] <= excess[one] - margin
            is_no_better &= table[row, _EXCESS + one] >= excess[one]
        if is_better:
            return True
        if is_no_better:
            place = row
            break
    table[place, _STATE], table[place, _VOLUME] = state, volume
    for one in range(len(salt)):
        table[place, _EXCESS + one] = excess[one]
    return False
