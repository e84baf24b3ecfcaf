"""Swap search: replace each chosen point by its best substitute, then perturb and descend again.

Measuring what a chosen point alone covers also gives each candidate's overlap with that volume,
and so the value of all its swaps at once. After a swap only the points around it are looked at
again. A kick forces a few neighbouring swaps; the descent that follows is kept or undone by the
rule of simulated annealing.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from hssp.geometry.cover import Cover, new_cover, occupy, vacate
from hssp.heuristics.bounds import largest_sums
from hssp.heuristics.candidates import (
    TAKEN,
    Candidates,
    highest,
    measure,
    new_candidates,
    set_gain,
    shift_gains,
)
from hssp.heuristics.local_search.substitutes import best_substitute, random_substitute
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints, new_record
from hssp.runtime.jit import inner, keep_compact, kernel, stopped
from hssp.runtime.random_numbers import RandomState, below, new_random_state, uniform
from hssp.runtime.simd import padded
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import MIN_IMPROVEMENT

#: One look at each chosen point takes O(k^2), which past this k is seconds.
MAX_SWAPPED = 20_000


# The first temperature, as a share of the mean loss of a chosen point.
_FIRST_TEMPERATURE = 0.03

# The most points that one kick swaps.
_LONGEST_KICK = 10

# A kick is allowed this much work, or this share of the first descent's if that is more. In many
# objectives one kick disturbs every point and costs as much as that whole descent.
_WORK_PER_KICK, _SHARE_PER_KICK = 500_000, 0.02

_FILL, _DESCEND, _KICK, _SETTLE = range(4)


class _State(NamedTuple):
    """The column in each slot now, before the kick and at best; and the slots to look at again.

    `losses` holds what each slot alone covered at the last look, negated. `run` has the volumes now
    and at best, the queue's head and length, the numbers of swaps and of slots filled, and the work
    at which to pause. The first `kept` slots never change.
    """

    columns: Ints
    before: Ints
    best: Ints
    losses: Floats
    queue: Ints
    queued: Ints
    run: Any
    rng: RandomState
    kept: int


def improve(
    problem: Problem, rows: Ints, budget: Budget, kicks: int = 0, seed: int = 0
) -> tuple[Ints, float]:
    """Return rows that no single swap improves, after some perturbations, and their volume.

    There are `kicks` of them where they are cheap, and fewer where they are dear.
    A stopped search returns the best rows so far. If d > 3 and it had not even measured the given
    rows, the volume returned is only a lower bound.
    """
    search = SwapSearch(problem, rows, budget.stop, seed)
    if kicks and len(rows) < problem.n:
        allowance = max(_WORK_PER_KICK, _SHARE_PER_KICK * float(search.cover.counts.work))
        search.advance(kicks, float(kicks) * allowance)
        search.settle()
    return search.rows, search.value


class SwapSearch:
    """A search from the given rows, which it first takes to a local optimum.

    If it starts `paused`, that is left to `resume`. `fill_work` is the work of measuring those
    rows; until that is done it is 0, and the value is too low.
    """

    def __init__(
        self, problem: Problem, rows: Ints, stop: Flag, seed: int, paused: bool = False
    ) -> None:
        rows = problem.with_kept(rows)
        k, kept = len(rows), len(problem.kept)
        self._stop = stop
        self.fill_work, self.has_descended = 0, not paused
        self._candidates, self._rows = new_candidates(problem, stop)
        self.cover = new_cover(k, problem.d)
        column_of = np.empty(problem.n, np.int64)
        column_of[self._rows] = np.arange(problem.n)
        columns = column_of[rows]
        self._state = _State(
            columns=columns,
            before=columns.copy(),
            best=columns.copy(),
            losses=np.full(padded(k), TAKEN),
            queue=np.zeros(k, np.int64),
            # A slot that counts as waiting is never queued, and so never swapped.
            queued=(np.arange(k) < kept).astype(np.int64),
            run=new_record(
                value=0.0, best_value=0.0, head=0, waiting=0, swaps=0, filled=0, pause=math.inf
            ),
            rng=new_random_state(seed),
            kept=kept,
        )
        if paused:
            return
        self.fill(math.inf)
        if stop[0] and problem.d <= 3:
            self._state.run.best_value = problem.volume(rows)
        self.settle()

    @property
    def rows(self) -> Ints:
        return self._rows[self._state.best]

    @property
    def value(self) -> float:
        return float(self._state.run.best_value)

    def bound(self) -> float:
        """Return the volume plus the k largest gains. It holds when settled and not stopped."""
        k = len(self._state.best)
        return self.value * (1 + k * MIN_IMPROVEMENT) + float(
            largest_sums(self._candidates.gains, k)[k - self._state.kept]
        )

    def advance(self, kicks: int, work: float = math.inf) -> None:
        """Kick so many times, or until so much work is done, while the temperature falls to 0."""
        mean_loss = -float(self._state.losses[self._state.kept : len(self._state.best)].mean())
        self._run(_KICK, kicks, work, _FIRST_TEMPERATURE * mean_loss)

    def resume(self, work: float) -> None:
        """Go on for about so much work: with measuring the rows, the descent, and then kicks."""
        run, pause = self._state.run, self.cover.counts.work + work
        if self.fill(work):
            run.pause = pause
            self._run(_DESCEND)
            if (left := pause - self.cover.counts.work) > 0:
                self.has_descended = True
                self.advance(int(left), left)
            run.pause = math.inf

    def fill(self, work: float) -> bool:
        """Go on measuring the first rows for about so much work, and tell whether that is done."""
        run, k = self._state.run, len(self._state.best)
        if run.filled < k:
            run.pause = self.cover.counts.work + work
            self._run(_FILL)
            run.pause = math.inf
            self.fill_work = int(self.cover.counts.work) if run.filled == k else 0
        return bool(run.filled == k)

    def settle(self) -> None:
        """Return to the best rows, and swap until a look at every one of them finds nothing."""
        self._run(_SETTLE)

    def _run(self, task: int, kicks: int = 0, work: float = 0.0, temperature: float = 0.0) -> None:
        _search(
            self._candidates, self.cover, self._state, task, kicks, work, temperature, self._stop
        )


@kernel(allocates=False)
def _search(
    candidates: Candidates,
    cover: Cover,
    state: _State,
    task: int,
    kicks: int,
    work: float,
    temperature: float,
    stop: Flag,
) -> None:
    keep_compact()
    k = len(state.columns)
    if task == _FILL:
        for slot in range(state.run.filled, k):
            if stopped(stop) or cover.counts.work >= state.run.pause:
                break
            _put(candidates, cover, state, slot, state.columns[slot], stop)
            state.run.filled += 1
            if slot < state.kept:
                state.losses[slot] = TAKEN
        state.run.best_value = state.run.value
    if task == _DESCEND:
        _descend(candidates, cover, state, stop)
    if task == _SETTLE:
        _restore(candidates, cover, state, state.best, stop)
        swaps = -1
        while swaps < state.run.swaps and not stopped(stop):
            swaps = state.run.swaps
            for slot in range(k):
                _enqueue(state, slot)
            _descend(candidates, cover, state, stop)
    work_before = cover.counts.work
    for kick in range(kicks):
        left = 1 - max(kick / kicks, (cover.counts.work - work_before) / work)
        if left <= 0 or stopped(stop):
            break
        value = state.run.value
        for slot in range(k):
            state.before[slot] = state.columns[slot]
        _kick(candidates, cover, state, stop)
        _descend(candidates, cover, state, stop)
        if state.run.value < value + temperature * left * math.log(uniform(state.rng)):
            _restore(candidates, cover, state, state.before, stop)


@inner(inline=True)
def _enqueue(state: _State, slot: int) -> None:
    if not state.queued[slot]:
        state.queued[slot] = 1
        state.queue[(state.run.head + state.run.waiting) % len(state.queue)] = slot
        state.run.waiting += 1


@inner(inline=True)
def _dequeue(state: _State) -> int:
    slot = state.queue[state.run.head]
    state.run.head = (state.run.head + 1) % len(state.queue)
    state.run.waiting -= 1
    state.queued[slot] = 0
    return slot


@inner()
def _lift(candidates: Candidates, cover: Cover, state: _State, slot: int, stop: Flag) -> float:
    """Take a slot's point off the cover and return its loss. The gains do not know of it yet."""
    keep_compact()
    vacate(cover, slot)
    loss = measure(candidates, cover, state.columns[slot], 0.0, stop)
    state.losses[slot] = -loss
    return loss


@inner()
def _drop(candidates: Candidates, cover: Cover, state: _State, slot: int) -> None:
    """Make the point just lifted a candidate again."""
    keep_compact()
    shift_gains(candidates, 1.0)
    set_gain(candidates, state.columns[slot], -state.losses[slot])
    state.run.value += state.losses[slot]
    for i in range(cover.counts.near):
        _enqueue(state, cover.near[i])


@inner()
def _put(
    candidates: Candidates, cover: Cover, state: _State, slot: int, column: int, stop: Flag
) -> None:
    keep_compact()
    gain = measure(candidates, cover, column, 0.0, stop)
    shift_gains(candidates, -1.0)
    set_gain(candidates, column, TAKEN)
    occupy(cover, slot, candidates.sides, column)
    state.columns[slot], state.losses[slot] = column, -gain
    state.run.value += gain
    for i in range(cover.counts.near):
        _enqueue(state, cover.near[i])


@inner()
def _descend(candidates: Candidates, cover: Cover, state: _State, stop: Flag) -> None:
    """Give each waiting slot its best swap until none waits, and keep the result if it is best."""
    keep_compact()
    step = MIN_IMPROVEMENT * state.run.best_value
    whole = not stopped(stop)
    while whole and state.run.waiting and cover.counts.work < state.run.pause:
        slot = _dequeue(state)
        value, old = state.run.value, state.columns[slot]
        column = best_substitute(candidates, _lift(candidates, cover, state, slot, stop) + step)
        if column < 0:
            occupy(cover, slot, candidates.sides, old)
        else:
            _drop(candidates, cover, state, slot)
            _put(candidates, cover, state, slot, column, stop)
            state.run.swaps += 1
        if stopped(stop):
            state.run.value, state.columns[slot] = value, old
            break
        if not state.run.waiting:
            # The least useful point may gain by moving to a hole that opened far from it.
            cheapest = highest(state.losses, 0, len(state.losses))
            if highest(candidates.tops, 0, len(candidates.tops)) > 2 * step - cheapest:
                slot = 0
                while state.losses[slot] < cheapest:
                    slot += 1
                _enqueue(state, slot)
    if whole and state.run.value > state.run.best_value + step:
        state.run.best_value = state.run.value
        for slot in range(len(state.columns)):
            state.best[slot] = state.columns[slot]


@inner()
def _kick(candidates: Candidates, cover: Cover, state: _State, stop: Flag) -> None:
    """Force a random swap on a slot and on a chain of its neighbours."""
    keep_compact()
    slot = state.kept + below(state.rng, len(state.columns) - state.kept)
    for _ in range(1 + int(uniform(state.rng) * _LONGEST_KICK)):
        _lift(candidates, cover, state, slot, stop)
        column = random_substitute(candidates, state.rng)
        _drop(candidates, cover, state, slot)
        _put(candidates, cover, state, slot, column, stop)
        _enqueue(state, slot)
        if not cover.counts.near:
            break
        slot = cover.near[below(state.rng, cover.counts.near)]
        if slot < state.kept:
            break


@inner()
def _restore(
    candidates: Candidates, cover: Cover, state: _State, columns: Ints, stop: Flag
) -> None:
    keep_compact()
    for slot in range(len(columns)):
        if state.columns[slot] != columns[slot] and not stopped(stop):
            _lift(candidates, cover, state, slot, stop)
            _drop(candidates, cover, state, slot)
    for slot in range(len(columns)):
        if state.columns[slot] != columns[slot] and not stopped(stop):
            _put(candidates, cover, state, slot, columns[slot], stop)
    while state.run.waiting:
        _dequeue(state)
