"""Linear limits on a subset, in the one form that every engine takes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from hssp.geometry.summation import EPSILON
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.tolerances import LIMIT_ROUNDING


class Limits(NamedTuple):
    """Inequalities, each of which says that some weights of the chosen points sum to at most `cap`.

    They come in layers. In layer c, point i adds ``weight[c, i]`` to the inequality
    ``inequality[c, i]`` and to no other. So a budget is a layer with one inequality, and a limit
    for each group is a layer with many. A lower limit has negated weights and a negated cap.
    """

    inequality: Ints
    weight: Floats
    cap: Floats

    @classmethod
    def none(cls, n: int) -> Limits:
        return cls(np.zeros((0, n), np.int64), np.zeros((0, n)), np.zeros(0))

    def with_layer(self, weight: Floats, caps: Floats, inequality: Ints | int = 0) -> Limits:
        """Add inequalities, which `inequality` numbers from 0."""
        layer = np.full(len(weight), len(self.cap)) + inequality
        return Limits(
            np.vstack([self.inequality, layer]),
            np.vstack([self.weight, weight]),
            np.append(self.cap, caps),
        )

    def restricted_to(self, points: Ints) -> Limits:
        inequality, weight = self.inequality.take(points, axis=1), self.weight.take(points, axis=1)
        return Limits(inequality, weight, self.cap)

    def only(self, is_wanted: Bools) -> Limits:
        """Return some of the inequalities, numbered anew, without the layers that fall empty."""
        weight = self.weight * is_wanted[self.inequality]
        layers, numbers = weight.any(axis=1), np.maximum(is_wanted.cumsum() - 1, 0)
        return Limits(numbers[self.inequality[layers]], weight[layers], self.cap[is_wanted])

    def binding(self, k: int) -> Limits:
        """Leave out inequalities that no k of the points can break."""
        adding = np.maximum(self.weight, 0.0)
        return self.only(np.minimum(self._sums(adding), k * self._largest(adding)) > self.cap)

    def _sums(self, values: Floats) -> Floats:
        """Return for each inequality the sum of its terms' values."""
        return np.bincount(self.inequality.ravel(), values.ravel(), len(self.cap)).astype(float)

    def _largest(self, values: Floats) -> Floats:
        """Return for each inequality the largest of its terms' values, which are at least 0."""
        largest = np.zeros(len(self.cap))
        np.maximum.at(largest, self.inequality.ravel(), values.ravel())
        return largest

    def use(self, x: Floats) -> Floats:
        """Return the left side of each inequality, where x says how much of each point is taken."""
        return self._sums(self.weight * x)

    def prices(self, multipliers: Floats) -> Floats:
        """Return what each point costs, given the price of a unit of each inequality."""
        return np.asarray((multipliers[self.inequality] * self.weight).sum(axis=0))

    def broken_by(self, points: Ints) -> list[int]:
        """Return the inequalities that a subset breaks. This defines what meets the limits."""
        chosen = self.restricted_to(points)
        allowed = LIMIT_ROUNDING * (chosen._sums(np.abs(chosen.weight)) + np.abs(self.cap))
        excess = chosen._sums(chosen.weight) - self.cap
        return [
            one
            for one in np.flatnonzero(excess > -len(points) * allowed).tolist()
            if math.fsum([*chosen.weight[chosen.inequality == one], -self.cap[one]]) > allowed[one]
        ]

    def allow(self, points: Ints) -> bool:
        return not self.broken_by(points)

    def rounded_down(self) -> Limits:
        """Lower the cap of each inequality with whole weights to a sum that those can have."""
        whole = (self.weight % 1 == 0) & (np.abs(self.weight) < 2**40)
        divisors = np.zeros(len(self.cap), np.int64)
        np.gcd.at(divisors, self.inequality[whole], self.weight[whole].astype(np.int64))
        divisors[self.inequality[~whole]] = 0
        sizes = np.abs(self.cap) + self._sums(np.abs(self.weight))
        most = self.cap + 2 * LIMIT_ROUNDING * sizes
        rounded = most // np.maximum(divisors, 1) * divisors
        return self._replace(cap=np.where((divisors > 0) & (rounded < self.cap), rounded, self.cap))

    def relaxed(self) -> Limits:
        """Return limits for an LP: scaled to weights near 1, and a little wider.

        Every allowed subset meets them in exact arithmetic. They leave so much room that this
        also holds for their sum under any multipliers, as `prices` and a dot product round it.
        """
        largest = self._largest(np.abs(self.weight))
        exponents = -np.frexp(np.where(largest > 0, largest, self.cap))[1]
        weight = np.ldexp(self.weight, exponents[self.inequality])
        # No subset comes near a cap beyond this, on either side.
        reach = 2.0 * self.weight.shape[1] + 2
        with np.errstate(over="ignore"):
            cap = np.clip(np.ldexp(self.cap, exponents), -reach, reach)
        weight -= (LIMIT_ROUNDING + (len(weight) + 4) * EPSILON) * np.abs(weight)
        cap += (LIMIT_ROUNDING + (len(cap) + 4) * EPSILON) * np.abs(cap)
        return Limits(self.inequality, weight, cap)

    def terms(self) -> tuple[Ints, Ints, Floats]:
        """Return the inequality, the point and the weight of each term that is not 0."""
        layers, points = np.nonzero(self.weight)
        return self.inequality[layers, points], points, self.weight[layers, points]
