"""The branching rule: strong branching on the points with the best pseudocosts."""

from typing import NamedTuple

import numpy as np

from hssp.exact.branch_and_cut.lp.relaxation import Relaxation
from hssp.exact.branch_and_cut.params import TreeParams
from hssp.runtime.dtypes import Floats, Ints

_SIDES = np.array([0.0, 1.0])


class BranchingCandidates(NamedTuple):
    """For each of `points`, the `bounds` without it and with it, and their fall for a unit of x.

    A bound up to the cutoff is safe. The others may be the LP's mere estimates.
    """

    points: Ints
    bounds: Floats
    rates: Floats


class Pseudocosts:
    """How far branching on each point has lowered the bound per unit of x, and the root's gap."""

    def __init__(self, n: int) -> None:
        self.root_gap = np.inf
        self._sums, self._counts = np.zeros((n, 2)), np.zeros((n, 1))
        self.rates = np.ones((n, 2))

    def record(self, candidates: BranchingCandidates) -> None:
        self._sums[candidates.points] += candidates.rates
        self._counts[candidates.points] += 1

    def renew(self) -> None:
        """Let `rates` take in what was recorded, with one average record added for each point."""
        if self._sums.any():
            mean = self._sums.sum(axis=0) / self._counts.sum()
            self.rates = (self._sums + mean) / (self._counts + 1)


def evaluate_candidates(
    lp: Relaxation, bound: float, cutoff: float, pseudocosts: Pseudocosts, params: TreeParams
) -> BranchingCandidates:
    """Branch strongly on the most promising fractional points. There are none if x is integral."""
    points = lp.fractional_points()
    steps = np.abs(lp.solution.x[points, None] - _SIDES)
    promise = (pseudocosts.rates[points] * steps).prod(axis=1)
    order = np.argsort(-promise, kind="stable")
    bounds = np.fmin(lp.strong_branch(points[order[: params.candidates]], cutoff), bound)
    if (
        len(bounds) > 1
        and bounds.min() > cutoff
        and _scores(bounds, bound, cutoff).max() < params.weak_score
    ):
        bounds = _bounds_with_cuts(lp, points[order[: params.candidates_with_cuts]], bound, cutoff)
    tried = order[: len(bounds)]
    return BranchingCandidates(points[tried], bounds, (bound - bounds) / steps[tried])


def _bounds_with_cuts(lp: Relaxation, points: Ints, bound: float, cutoff: float) -> Floats:
    """Return safe bounds without and with each point, after a round of cuts on each side."""
    restore, bounds = lp.checkpoint(), np.full((len(points), 2), bound)
    for position, side in np.ndindex(bounds.shape):
        if lp.stop[0]:
            break
        lp.lower[points[position]] = lp.upper[points[position]] = side
        lp.apply_bounds()
        found = lp.solve(cutoff)
        if found > cutoff and not lp.stop[0]:
            lp.cut(lp.solution.x, found - cutoff)
            found = lp.solve(cutoff)
        bounds[position, side] = np.fmin(found, bound)
        restore()
    return bounds


def best_branching(
    lp: Relaxation, candidates: BranchingCandidates, bound: float, cutoff: float
) -> tuple[int, Floats]:
    """Return the point that lowers both bounds most, and safe bounds without it and with it."""
    if len(candidates.points):
        point = candidates.points[np.argmax(_scores(candidates.bounds, bound, cutoff))]
        if point in lp.fractional_points():
            return point, np.fmin(
                lp.strong_branch(np.array([point]), cutoff, safely=True)[0], bound
            )
    else:
        # The LP is integral but its bound is not tight, so it has failed: any choice is safe.
        free = np.flatnonzero(lp.lower < lp.upper)
        point = free[np.argmax(lp.solution.x[free])]
    return point, np.full(2, bound)


def _scores(bounds: Floats, bound: float, cutoff: float) -> Floats:
    """Return a mean of the shares of the gap that the two sides close, leaning to the lesser."""
    shares = (bound - bounds) / (bound - cutoff) + 1e-4
    return (shares[:, 0] * shares[:, 1] * np.sqrt(shares.min(axis=1))) ** 0.4
