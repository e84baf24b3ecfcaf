"""Fronts on which the greedy choice is a poor one."""

import numpy as np
from numpy.random import Generator

from hssp.arrays import Floats


def greedy_trap(rng: Generator, n: int, d: int) -> Floats:
    """Draw boxes of nearly equal volume, of which the most central is the largest."""
    digits = rng.standard_exponential((n, d))
    digits /= digits.sum(axis=1, keepdims=True)
    digits[:d] = np.eye(d)[:n]
    digits[d : d + 1] = 1 / d
    return np.clip(1.1 - 0.1 * 11 ** (digits**0.99), 0, 1)
