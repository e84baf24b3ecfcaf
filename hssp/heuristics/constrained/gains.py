"""What each point would add to a subset that changes one point at a time."""

from typing import Protocol

from hssp.geometry.cover import Cover, new_cover, occupy, vacate
from hssp.heuristics.candidates import (
    TAKEN,
    Candidates,
    measure,
    new_candidates,
    set_gain,
    shift_gains,
)
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import keep_compact, kernel
from hssp.runtime.stop_flag import Flag


class Gains(Protocol):
    """Column c stands for the point ``rows[c]`` and would add ``gains[c]``, or is `TAKEN`."""

    rows: Ints
    gains: Floats

    @property
    def work(self) -> float:
        """About the nanoseconds spent so far, as a repeatable count."""

    def put(self, slot: int, column: int) -> float:
        """Choose a column, and return what that adds."""

    def lift(self, slot: int, column: int) -> float:
        """Take a chosen column out again, and return what that loses."""


class ExactGains:
    """Once `stop` is raised, its numbers mean nothing."""

    def __init__(self, problem: Problem, stop: Flag) -> None:
        self._candidates, self.rows = new_candidates(problem, stop)
        self._cover, self._stop = new_cover(min(problem.k, problem.n), problem.d), stop
        self.gains = self._candidates.gains[: problem.n]

    @property
    def work(self) -> float:
        return float(self._cover.counts.work)

    def put(self, slot: int, column: int) -> float:
        return _move(self._candidates, self._cover, slot, column, True, self._stop)

    def lift(self, slot: int, column: int) -> float:
        return _move(self._candidates, self._cover, slot, column, False, self._stop)


@kernel(allocates=False)
def _move(
    candidates: Candidates, cover: Cover, slot: int, column: int, enters: bool, stop: Flag
) -> float:
    keep_compact()
    vacate(cover, slot)
    volume = measure(candidates, cover, column, 0.0, stop)
    shift_gains(candidates, -1.0 if enters else 1.0)
    set_gain(candidates, column, TAKEN if enters else volume)
    if enters:
        occupy(cover, slot, candidates.sides, column)
    return volume
