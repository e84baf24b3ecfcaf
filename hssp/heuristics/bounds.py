"""Cheap upper bounds on the optimum."""

import numpy as np

from hssp.arrays import Floats

# The guarantees assume exact comparisons; the methods take near ties as ties.
_NEAR_TIES = 1 - 1e-10


def largest_sum(values: Floats, count: int) -> float:
    rest = max(len(values) - count, 0)
    return float(np.partition(values, rest)[rest:].sum())


def greedy_guarantee(n: int, k: int) -> float:
    """Return the share of the optimum that k greedy steps reach, which is above 1 - 1/e.

    For k > n/2 the greedy and the best subset share at least 2k - n points, which raises it.
    """
    shared = max(2 * k - n, 0)
    return (1 - (1 - shared / k) * (1 - 1 / k) ** (k - shared)) * _NEAR_TIES
