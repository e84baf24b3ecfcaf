"""Fronts of the 0-1 knapsack problem with several profits."""

import numpy as np
from numpy.random import Generator

from hssp.arrays import Floats
from hssp.hv.dominance import front_rows
from hssp.stopping import interruptibly

_LARGEST_WEIGHT = 100
_MEAN_PROFIT = 500


def knapsack(rng: Generator, n: int, d: int) -> Floats:
    """Return n points of the exact front of a random knapsack, as negated profits.

    The knapsack holds half of the items' weight. Items are added, by the dynamic programme of
    Nemhauser and Ullmann, until the front has n points.
    """
    packings = np.zeros((1, d + 1))  # the negated profits, then the weight
    total_weight = 0.0
    while True:
        item = _item(rng, d)
        total_weight += item[d]
        packings = _front(np.vstack([packings, packings + item]))
        fitting = packings[(packings[:, d] <= total_weight / 2) & (packings[:, d] > 0), :d]
        if len(fitting) >= n and len(front := _front(fitting)) >= n:
            # Sorted, so that the choice does not depend on the order that the filter leaves.
            return rng.permutation(np.unique(front, axis=0))[:n]


def _item(rng: Generator, d: int) -> Floats:
    """Draw an item whose profits conflict, so that a few dozen items give a large front."""
    profits = d * _MEAN_PROFIT * rng.uniform(0.8, 1.2) * rng.dirichlet(np.ones(d))
    return np.append(-np.ceil(profits), rng.integers(_LARGEST_WEIGHT // 2, _LARGEST_WEIGHT + 1))


def _front(points: Floats) -> Floats:
    return points[interruptibly(lambda stop: front_rows(points, stop))]
