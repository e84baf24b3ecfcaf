"""The LP of a linear value under the limits, and the bound that any multipliers give on it.

The LP only finds good multipliers. Whatever its rounding does, the bound is true.
"""

from typing import NamedTuple

import numpy as np

from hssp.geometry.summation import EPSILON
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Bools, Floats
from hssp.runtime.stop_flag import Flag

_TOLERANCE = 1e-9


class Priced(NamedTuple):
    """No allowed subset has more value than `bound`, which is minus infinity if there is none.

    `reduced` has each point's value less its price, and `x` is the LP's solution.
    """

    bound: float
    reduced: Floats
    x: Floats
    multipliers: Floats


class LimitsLP:
    """Its `limits` are relaxed, and the last of them is that of k points."""

    def __init__(self, limits: Limits, k: int) -> None:
        n = limits.weight.shape[1]
        self.limits = limits.with_layer(np.ones(n), np.array([float(k)])).relaxed()

    def solve(self, values: Floats, is_held: Bools, is_free: Bools, stop: Flag) -> Priced:
        """Bound the subsets that have the points `is_held`, and any of those `is_free`."""
        free, x = np.flatnonzero(is_free), is_held.astype(float)
        rest = self.limits.restricted_to(free)._replace(cap=self.limits.cap - self.limits.use(x))
        simplex = _DualSimplex(rest, values[free])
        ray = simplex.run(stop)
        x[free], multipliers = simplex.x[: len(free)], np.maximum(simplex.multipliers(), 0.0)
        bound, reduced = self._bound(values, multipliers, is_held, is_free)
        if ray is not None and self._bound(0 * values, np.maximum(ray, 0), is_held, is_free)[0] < 0:
            bound = -np.inf
        return Priced(bound, reduced, x, multipliers)

    def _bound(
        self, values: Floats, multipliers: Floats, is_held: Bools, is_free: Bools
    ) -> tuple[float, Floats]:
        reduced = values - self.limits.prices(multipliers)
        terms = np.append(
            reduced[is_held | (is_free & (reduced > 0))], multipliers @ self.limits.cap
        )
        bound = float(terms.sum() + (len(terms) + 2) * EPSILON * np.abs(terms).sum())
        return np.inf if np.isnan(bound) else bound, reduced


class _DualSimplex:
    """The revised method with bound flips. An inequality enters it only once it is broken.

    The variables are the n points, and then the slack of each inequality.
    """

    def __init__(self, limits: Limits, values: Floats) -> None:
        self._limits, self._n, slacks = limits, len(values), np.zeros(len(limits.cap))
        self._values = np.append(values, slacks)
        self._upper = np.append(np.ones(self._n), slacks + np.inf)
        self.x = (self._values > 0).astype(float)
        self._active, self._basis, self._inverse = np.arange(0), np.arange(0), np.zeros((0, 0))

    def multipliers(self) -> Floats:
        return self._by_inequality(self._values[self._basis] @ self._inverse)

    def run(self, stop: Flag) -> Floats | None:
        """Pivot to the optimum. Return multipliers that show it if there is no solution."""
        for _ in range(100 + 20 * len(self._limits.cap)):
            self.x[self._basis] = 0.0
            self.x[self._basis] = basic = self._inverse @ self._room()[self._active]
            outside = np.maximum(-basic, basic - self._upper[self._basis])
            if stop[0]:
                break
            if outside.max(initial=0.0) > _TOLERANCE:
                row = int(outside.argmax())
                sign = 1.0 if basic[row] < 0 else -1.0
                if not self._pivot(row, sign, outside[row]):
                    return self._by_inequality(sign * self._inverse[row])
                continue
            room = self._room()
            room[self._active] = 0.0
            if room.min() >= -_TOLERANCE:
                break
            self._activate(int(room.argmin()))
        return None

    def _room(self) -> Floats:
        return self._limits.cap - self._limits.use(self.x[: self._n])

    def _by_inequality(self, of_active: Floats) -> Floats:
        spread = np.zeros(len(self._limits.cap))
        spread[self._active] = of_active
        return spread

    def _times_matrix(self, multipliers: Floats) -> Floats:
        return np.append(self._limits.prices(multipliers), multipliers)

    def _activate(self, inequality: int) -> None:
        row = self._times_matrix(np.arange(len(self._limits.cap)) == inequality)[self._basis]
        self._inverse = np.block(
            [[self._inverse, np.zeros((len(row), 1))], [-row @ self._inverse, 1.0]]
        )
        self._active = np.append(self._active, inequality)
        self._basis = np.append(self._basis, self._n + inequality)

    def _pivot(self, row: int, sign: float, distance: float) -> bool:
        """Let a variable that must rise or fall leave the basis. Tell whether any can enter."""
        rates = sign * self._times_matrix(self._by_inequality(self._inverse[row]))
        rates *= 2 * self.x - 1
        rates[self._basis] = 0.0
        able = np.flatnonzero(rates > _TOLERANCE / 100)
        costs = np.abs(self._values - self._times_matrix(self.multipliers()))
        able = able[np.argsort(costs[able] / rates[able])]
        flips = int((rates[able] * self._upper[able]).cumsum().searchsorted(distance - _TOLERANCE))
        if flips == len(able):
            return False
        self.x[able[:flips]] = 1 - self.x[able[:flips]]
        self.x[self._basis[row]], self._basis[row] = sign < 0, able[flips]
        unit = (np.arange(len(self.x)) == able[flips]).astype(float)
        entering = self._limits.use(unit[: self._n]) + unit[self._n :]
        column = self._inverse @ entering[self._active]
        pivot_row = self._inverse[row] / column[row]
        self._inverse -= np.outer(column, pivot_row)
        self._inverse[row] = pivot_row
        return True
