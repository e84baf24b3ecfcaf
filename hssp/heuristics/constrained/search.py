"""The search under limits: greedy steps, a descent by swaps, and annealing.

A move lifts the point of one slot, and fills the slot anew or leaves it empty. The annealing may
break a limit at a penalty, which grows while the limit is broken and shrinks while it is met. So it
crosses the border often, and can pay for a dear point here with a cheap one there. Each move also
notes the best filling that breaks nothing.
"""

import math
from collections.abc import Callable

import numpy as np

from hssp.heuristics.constrained.gains import Gains
from hssp.problem.limits import Limits
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel
from hssp.runtime.random_numbers import RandomState, new_random_state, uniform
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import MAX_DRIFT

_EMPTY, _NO_FILLING = -1, -2
# A greedy step divides each gain by a mix of the point's share of the limits and of k. These are
# the parts of the first in the mix, for one greedy run each.
_THRIFTS = (0.7, 0.98, 0.0)
# A cycle of annealing starts between these shares of the mean loss of a chosen point, and cools by
# this factor. The first has so many moves for each slot, and each is longer than the last.
_HOTTEST, _COLDEST, _COOLING = 0.2, 0.01, 100.0
_FIRST_SWEEPS, _MAX_SWEEPS, _GROWTH = 20, 1000, 1.2
# A sweep of all slots changes a penalty by this factor, within this factor of the mean loss.
_PENALTY_STEP, _PENALTY_RANGE = 1.07, 1e3
# A filling that is so many temperatures behind the leader is not drawn.
_MAX_NOISE = 6.0
# About the nanoseconds of a move beside its gains, and for each weight that it reads.
_WORK_PER_MOVE, _WORK_PER_WEIGHT = 25_000, 3


class ConstrainedSearch:
    """`rows` is the best allowed subset that it has seen, and `value` its volume by the gains."""

    def __init__(self, problem: Problem, gains: Gains, stop: Flag, seed: int) -> None:
        assert problem.limits is not None
        self._problem, self._gains, self._stop = problem, gains, stop
        self._limits = problem.limits.relaxed().restricted_to(gains.rows)
        self._column_of = gains.rows.argsort()
        self._slots = np.full(min(problem.k, problem.n), _EMPTY)
        self._open = range(len(problem.kept), len(self._slots))
        self._excess, self._penalties = np.zeros((2, len(self._limits.cap)))
        self._plain, self._volume = np.ones(problem.n), 0.0
        self._rng, self._noise = np.random.default_rng(seed), new_random_state(seed)
        self._sweeps, self._moves_left = float(_FIRST_SWEEPS), 0
        self._loss = self._temperature = self._cooling = 0.0
        self.rows, self.value, self.moves, self.cycles = problem.start, 0.0, 0, 0

    @property
    def work(self) -> float:
        per_move = _WORK_PER_MOVE + _WORK_PER_WEIGHT * (self._limits.weight.size + self._problem.n)
        return self._gains.work + self.moves * per_move

    def gains_at_best(self) -> Floats:
        """Return what each point would add to `rows`."""
        self.move_to(self.rows)
        return np.maximum(self._gains.gains[self._column_of], 0.0)

    def move_to(self, rows: Ints) -> None:
        """Go on from these rows, which need not meet the limits."""
        problem, slots = self._problem, self._slots
        columns = self._column_of[problem.with_kept(rows)]
        for slot in np.flatnonzero((slots != _EMPTY) & ~np.isin(slots, columns)).tolist():
            self._lift(slot)
        entering = columns[~np.isin(columns, slots)].tolist()
        for slot, column in zip(np.flatnonzero(slots == _EMPTY).tolist(), entering, strict=False):
            self._put(slot, column)
        self._note()

    def greedy(self, is_late: Callable[[], bool]) -> None:
        """Take greedy steps that break no limit, with more and with less regard for the weights."""
        problem, (inequality, weight, cap) = self._problem, self._limits
        shares = (np.maximum(weight, 0) / np.where(cap > 0, cap, np.inf)[inequality]).sum(axis=0)
        for thrift in _THRIFTS:
            self.move_to(problem.kept if problem.allows(problem.kept) else problem.start)
            scales = 1 / (thrift * shares + (1 - thrift) / problem.k)
            for slot in np.flatnonzero(self._slots == _EMPTY).tolist():
                if self._stop[0] or (column := self._choose(scales, 0.0)[1]) < 0:
                    break
                self._put(slot, column)
                # A step that is stopped spoils the volume, so the rows are noted now and then.
                if slot % (1 + slot // 16) == 0:
                    self._note()
            self._note()
            if is_late():
                return

    def descend(self, is_late: Callable[[], bool]) -> None:
        """Give each slot of the best subset its best allowed filling, until none gains."""
        before = -1.0
        while self.value > before and not is_late():
            self.move_to(self.rows)
            before = self.value
            for slot in self._open:
                old = self._lift(slot)
                column = self._choose(self._plain, 0.0)[1]
                self._put(slot, old if column == _NO_FILLING else column)
                self._note()
                if is_late():
                    return

    def anneal(self, work: float, moves: float = math.inf) -> None:
        """Go on for about so much work, or so many moves."""
        last_work, last_move = self.work + work, self.moves + moves
        while self.work < last_work and self.moves < last_move and not self._stop[0]:
            if not self._moves_left:
                self._heat()
            slot = self._open[int(self._rng.random() * len(self._open))]
            self._lift(slot)
            column, allowed = self._choose(self._plain, self._temperature)
            gain = self._gains.gains[allowed] if allowed >= 0 else 0.0
            if allowed != _NO_FILLING and self._volume + gain > self.value * (1 + MAX_DRIFT):
                column = allowed
            self._put(slot, column)
            if column == allowed:
                self._note()
            self._moves_left, self._temperature = (
                self._moves_left - 1,
                self._temperature / self._cooling,
            )

    def _heat(self) -> None:
        """Begin a cycle. Every other one starts from the best subset."""
        if self.cycles and self.cycles % 2 == 0:
            self.move_to(self.rows)
        if not self._loss:
            count = max(len(self.rows), 1)
            self._loss = self.value / count ** (1 + min(1 / (self._problem.d - 1), 0.7))
            self._penalties[:] = self._loss
        self._temperature = self._loss * _COLDEST * (_HOTTEST / _COLDEST) ** self._rng.random()
        self._moves_left = int(self._sweeps * len(self._open))
        self._cooling = _COOLING ** (1 / self._moves_left)
        self._sweeps, self.cycles = min(self._sweeps * _GROWTH, _MAX_SWEEPS), self.cycles + 1

    def _lift(self, slot: int) -> int:
        column, self._slots[slot] = int(self._slots[slot]), _EMPTY
        if column != _EMPTY:
            self._volume -= self._gains.lift(slot, column)
        return column

    def _put(self, slot: int, column: int) -> None:
        self._slots[slot] = column
        if column != _EMPTY:
            self._volume += self._gains.put(slot, column)

    def _choose(self, scales: Floats, temperature: float) -> tuple[int, int]:
        self.moves += 1
        limits, excess, penalties = self._limits, self._excess, self._penalties
        _measure_excess(limits, self._slots, excess)
        best = _best_fillings(
            self._gains.gains, scales, limits, excess, penalties, temperature, self._noise
        )
        if temperature:
            step = _PENALTY_STEP ** (1 / len(self._open))
            _adapt_penalties(limits, best[0], excess, penalties, step, self._loss)
        return best

    def _note(self) -> None:
        if self._volume > self.value * (1 + MAX_DRIFT) and not self._stop[0]:
            rows = self._gains.rows[self._slots[self._slots != _EMPTY]]
            if self._problem.allows(rows):
                self.rows, self.value = rows, self._volume


@kernel(allocates=False)
def _measure_excess(limits: Limits, slots: Ints, excess: Floats) -> None:
    for one in range(len(excess)):
        excess[one] = -limits.cap[one]
    for slot in range(len(slots)):
        for layer in range(len(limits.weight) if slots[slot] >= 0 else 0):
            excess[limits.inequality[layer, slots[slot]]] += limits.weight[layer, slots[slot]]


@kernel(allocates=False)
def _best_fillings(
    gains: Floats,
    scales: Floats,
    limits: Limits,
    excess: Floats,
    penalties: Floats,
    temperature: float,
    rng: RandomState,
) -> tuple[int, int]:
    """Return a filling drawn by its gain less its penalty, and the best that breaks no limit."""
    broken, max_bonus = 0, _MAX_NOISE * temperature
    for one in range(len(excess)):
        broken += int(excess[one] > 0)
        max_bonus += penalties[one] * max(excess[one], 0.0)
    drawn, drawn_score = _EMPTY, 0.0
    allowed, allowed_score = (_NO_FILLING, -np.inf) if broken else (_EMPTY, 0.0)
    for column in range(len(gains)):
        score, left = gains[column], broken
        if score + max_bonus <= drawn_score and score * scales[column] <= allowed_score:
            continue
        for layer in range(len(limits.weight)):
            one = limits.inequality[layer, column]
            before, after = excess[one], excess[one] + limits.weight[layer, column]
            score -= penalties[one] * (max(after, 0.0) - max(before, 0.0))
            left += int(after > 0) - int(before > 0)
        if left == 0 and gains[column] * scales[column] > allowed_score:
            allowed, allowed_score = column, gains[column] * scales[column]
        if score + _MAX_NOISE * temperature > drawn_score:
            score -= temperature * math.log(1e-9 - math.log(uniform(rng)))
            if score > drawn_score:
                drawn, drawn_score = column, score
    return drawn, allowed


@kernel(allocates=False)
def _adapt_penalties(
    limits: Limits, column: int, excess: Floats, penalties: Floats, step: float, loss: float
) -> None:
    for layer in range(len(limits.weight) if column >= 0 else 0):
        excess[limits.inequality[layer, column]] += limits.weight[layer, column]
    for one in range(len(excess)):
        penalty = penalties[one] * (step * step if excess[one] > 0 else 1 / step)
        penalties[one] = min(max(penalty, loss / _PENALTY_RANGE), loss * _PENALTY_RANGE)
