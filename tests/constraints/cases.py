"""Small random jobs with constraints, and their answers by enumeration in whole numbers."""

import itertools
from typing import NamedTuple

import moocore
import numpy as np

from hssp.constraints import per_group, total
from tests.oracles import front


class Case(NamedTuple):
    points: np.ndarray
    k: int
    ref: float
    keywords: dict
    rules: list

    def allows(self, rows):
        rows, keep, exclude = list(rows), self.keywords["keep"], self.keywords["exclude"]
        is_eligible = set(keep) <= set(rows) and not set(exclude) & set(rows)
        return is_eligible and all(low <= w[rows].sum() <= high for w, low, high in self.rules)

    def volume(self, rows):
        return moocore.hypervolume(self.points[list(rows)], ref=self.ref) if len(rows) else 0.0

    def subsets(self, k=None):
        """Return the volume of every allowed subset."""
        sizes, rows = range((self.k if k is None else k) + 1), range(len(self.points))
        every = (one for size in sizes for one in itertools.combinations(rows, size))
        return {one: self.volume(one) for one in every if self.allows(one)}


def random_case(seed, max_n=11, max_k=5):
    """It may have ties, repeated, dominated and outside rows, and weights of either sign."""
    rng = np.random.default_rng(seed)
    n, d, k = rng.integers(max_n // 3, max_n + 1), rng.integers(1, 7), rng.integers(1, max_k + 1)
    d = 2 if d == 1 and seed % 3 else d
    points = [
        front(n, max(d, 2), seed)[:, :d],
        rng.random((n, d)) * 1.2,
        rng.integers(0, 5, (n, d)) / 3.5,
        np.round(front(n, max(d, 2), seed)[:, :d] * 4) / 4,
    ][rng.integers(4)]
    rules, constraints = [], []
    for _ in range(rng.integers(1, 4)):
        sides = [["at_most"], ["at_most"], ["at_least"], ["at_most", "at_least"]][rng.integers(4)]
        if rng.random() < 0.6:
            weights = rng.integers(rng.choice([0, 1, -6]), 12, n)
            high = int(weights[rng.choice(n, min(k, n), replace=False)].sum() * rng.uniform(0.4, 1))
            limits = {"at_most": high, "at_least": high - int(rng.choice([0, 3, 9]))}
            # The solver sees tenths, which floats do not hold exactly.
            constraints.append(total(weights / 10, **{side: limits[side] / 10 for side in sides}))
            columns = [weights]
        else:
            groups, limits = rng.integers(0, 3, n), {"at_most": rng.integers(1, 3), "at_least": 1}
            constraints.append(per_group(groups, **{side: limits[side] for side in sides}))
            columns = [1 * (groups == group) for group in np.unique(groups)]
        limits = {"at_least": -np.inf, "at_most": np.inf} | {side: limits[side] for side in sides}
        rules += [(column, limits["at_least"], limits["at_most"]) for column in columns]
    first, *others = rng.permutation(n)[:3].tolist()
    keep, exclude = [first] * (rng.random() < 0.25), others * (rng.random() < 0.25)
    keywords = {"keep": keep, "exclude": exclude, "constraints": constraints}
    return Case(points, int(k), 1.1, keywords, rules)
