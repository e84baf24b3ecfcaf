"""Lagrangian relaxation of the count: O(n) a pass, whatever k is.

Each point costs a multiplier. One pass finds the path of any length with the most area net of
costs, and that plus k times the multiplier bounds the optimum. The optimum is concave in k, so for
some multiplier the bound is tight. The search keeps a path that is too short and one that is too
long. Once both are best for one multiplier, splicing them gives a best path of exactly k points.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from hssp.exact.plane.envelope import Envelope, best_at, extended, new_envelope, offer, rewind
from hssp.exact.plane.paths import ZERO, Sides, covered, nodes_before, sides_of, unfinished
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection
from hssp.runtime.dtypes import Ints
from hssp.runtime.jit import kernel, stopped
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import OPTIMAL_GAP, SHORT_SUM_TIES

_MAX_BAD_GUESSES = 2


class _Path(NamedTuple):
    """The best path at a multiplier."""

    nodes: Ints
    area: float
    multiplier: float

    def bound(self, k: int) -> float:
        return self.area + self.multiplier * (k - len(self.nodes))


class Paths(Protocol):
    """The paths along some `sides`. `rounding` is the share by which a bound may be too low."""

    sides: Sides
    rounding: float

    def area(self, nodes: Ints) -> float: ...

    def rows(self, nodes: Ints) -> Ints: ...

    def best(self, multiplier: float, stop: Flag) -> Ints:
        """Return the nodes of the path with the most area net of costs."""


class _PlainPaths:
    rounding = 0.0

    def __init__(self, problem: Problem) -> None:
        self.sides = sides_of(problem.points)
        self._lines, self._parents = new_envelope(problem.n + 1), np.empty(problem.n + 2, np.int64)

    def area(self, nodes: Ints) -> float:
        return covered(self.sides, nodes)

    def rows(self, nodes: Ints) -> Ints:
        return nodes - 1

    def best(self, multiplier: float, stop: Flag) -> Ints:
        _find_parents(self.sides, multiplier, self._lines, self._parents, stop)
        return self._parents[:0] if stop[0] else nodes_before(self._parents)


def lagrangian(problem: Problem, budget: Budget) -> Selection:
    places = problem.k - len(problem.kept)
    return best_path_of_size(_paths_of(problem), places, budget) or unfinished(problem)


def best_price(problem: Problem, budget: Budget) -> tuple[float, float]:
    """Return the multiplier that gives the least bound in the time allowed, and that bound."""
    _, bound, multiplier = _search(_paths_of(problem), problem.k - len(problem.kept), budget)
    return multiplier, bound


def best_path_of_size(paths: Paths, k: int, budget: Budget) -> Selection | None:
    """Return the best path of k nodes and a bound on its area; None if no pass ended in time."""
    return _search(paths, k, budget)[0]


def _paths_of(problem: Problem) -> Paths:
    if not len(problem.kept):
        return _PlainPaths(problem)
    from hssp.exact.plane.kept_paths import KeptPaths

    return KeptPaths(problem)


def _search(paths: Paths, k: int, budget: Budget) -> tuple[Selection | None, float, float]:
    """Return the best path if there was time for a pass, the least bound, and its multiplier."""
    sides, n = paths.sides, len(paths.sides.widths) - 2
    # The last digits cost a pass or two, so by default go on to the rounding of a sum of n strips.
    gap = budget.gap if budget.gap > OPTIMAL_GAP else SHORT_SUM_TIES * math.sqrt(n)

    everything = np.arange(1, n + 1)
    largest = float((sides.widths * sides.heights).max())
    short = _Path(everything[:0], paths.area(everything[:0]), largest)
    long = _Path(everything, paths.area(everything), 0.0)
    guesses = _SecantSteps(sides, k)
    bound, price = min((path.bound(k), path.multiplier) for path in (short, long))
    passes = 0
    while _splice_loss(short, long, k) > gap * abs(bound):
        multiplier = guesses.next_between(long.multiplier, short.multiplier)
        at_chord = multiplier is None
        if multiplier is None:
            multiplier = _chord(short, long)
        nodes = paths.best(multiplier, budget.stop)
        if budget.expired and not passes:
            return None, bound, price
        if budget.expired:
            break
        passes += 1
        path = _Path(nodes, paths.area(nodes), multiplier)
        is_new = len(short.nodes) < len(nodes) < len(long.nodes)
        guesses.learn(path, missed=not is_new)
        if len(short.nodes) <= len(nodes) <= k:
            short = path
        elif k < len(nodes) <= len(long.nodes):
            long = path
        widened = path.bound(k) + paths.rounding * abs(path.bound(k))
        bound, price = min((bound, price), (widened, multiplier))
        budget.report(bound=bound)
        if at_chord and not is_new:
            break
    rows = paths.rows(_splice(short.nodes, long.nodes, k))
    return Selection(rows, bound, {"passes": passes}), bound, price


def _splice_loss(short: _Path, long: _Path, k: int) -> float:
    """Return the most by which the splice of the two paths can lie under their bounds."""
    return (short.multiplier - long.multiplier) * min(k - len(short.nodes), len(long.nodes) - k)


def _chord(short: _Path, long: _Path) -> float:
    """Return the multiplier at which both paths tie. Rounding can push it outside."""
    slope = (long.area - short.area) / (len(long.nodes) - len(short.nodes))
    return min(max(slope, long.multiplier), short.multiplier)


class _SecantSteps:
    """Multipliers that aim straight at k points, where the chord would only halve the distance.

    On a smooth front the logarithm of the multiplier is close to linear, with slope -2, in the
    log-odds that a point is chosen. Where that fails, as on a lattice, the guesses end.
    """

    def __init__(self, sides: Sides, k: int) -> None:
        self._n = n = len(sides.widths) - 2
        self._wanted = self._log_odds(k)
        self._slope = -2.0
        self._last: tuple[float, float] | None = None
        self._misses = 0
        # k well-spread points leave about length ** 2 / (2 k) uncovered.
        self._overestimate = (_length(sides) / k) ** 2
        self._multiplier = self._overestimate / 2 * (1 - k / n)

    def next_between(self, low: float, high: float) -> float | None:
        if self._misses < _MAX_BAD_GUESSES and low < self._multiplier < high:
            return self._multiplier
        return None

    def learn(self, path: _Path, missed: bool) -> None:
        if len(path.nodes) == self._n or path.multiplier <= 0:
            # All lower multipliers take every point too, so this one says nothing of the slope.
            self._multiplier = self._overestimate
            return
        self._misses += missed
        odds, log_multiplier = self._log_odds(len(path.nodes)), math.log(path.multiplier)
        if self._last is not None and odds != self._last[0]:
            self._slope = (log_multiplier - self._last[1]) / (odds - self._last[0])
        self._last = odds, log_multiplier
        self._multiplier = math.exp(min(log_multiplier + self._slope * (self._wanted - odds), 1.0))

    def _log_odds(self, count: int) -> float:
        return math.log((count + 0.5) / (self._n - count + 0.5))


@kernel(allocates=False)
def _length(sides: Sides) -> float:
    """Return the sum of the square roots of the areas between neighbouring points."""
    widths, heights = sides
    length = 0.0
    for node in range(1, len(widths) - 2):
        length += math.sqrt((widths[node] - widths[node + 1]) * (heights[node + 1] - heights[node]))
    return length


@kernel(allocates=False)
def _find_parents(
    sides: Sides, multiplier: float, lines: Envelope, parents: Ints, stop: Flag
) -> None:
    target = len(parents) - 1
    first, last = ZERO, ZERO - 1
    value, error = 0.0, 0.0
    for node in range(1, target + 1):
        if stopped(stop):
            return
        last = offer(lines, first, last, node - 1, sides.heights[node - 1], value, error)
        width, height = sides.widths[node], sides.heights[node]
        first = best_at(lines, first, last, width)
        first, last = rewind(lines, first, last)
        parents[node], value, error = extended(lines, first, width, height, multiplier)


def _splice(short: Ints, long: Ints, k: int) -> Ints:
    """Follow the long path to its first arc that lies within one of the short path, and cross."""
    shift = k - len(short)
    within = np.append(long[shift:k] <= short, True)
    crossing = int(within.argmax())
    return np.concatenate([long[: crossing + shift], short[crossing:]])
