"""Choosing the point to branch on: the most promising ones are probed with a few pivots each."""

from typing import NamedTuple

import numpy as np

from hssp.arrays import Floats, Ints
from hssp.exact.branch_and_cut.bound import Certificate, safe_bound
from hssp.exact.branch_and_cut.cuts import Cuts
from hssp.exact.branch_and_cut.loading import Solution
from hssp.exact.branch_and_cut.relaxation import Relaxation
from hssp.exact.branch_and_cut.simplex import Ratios, advance, read_multipliers
from hssp.exact.branch_and_cut.tableau import CEILING, FLOOR, NORM, VALUE, Tableau, copy_state
from hssp.jit import kernel, stopped
from hssp.stopping import Flag
from hssp.exact.branch_and_cut.tuning import T


class Probes(NamedTuple):
    """For each point probed, the safe `bounds` without and with it, and their fall for each unit."""

    points: Ints
    bounds: Floats
    rates: Floats


class History:
    """How far probing each point has lowered the bound, for each unit of x."""

    def __init__(self, n: int) -> None:
        self._sums, self._counts = np.zeros((n, 2)), np.zeros((n, 1))
        self.rates = np.ones((n, 2))

    def record(self, probes: Probes) -> None:
        self._sums[probes.points] = T.memory * self._sums[probes.points] + probes.rates
        self._counts[probes.points] = T.memory * self._counts[probes.points] + 1

    def renew(self) -> None:
        if self._sums.any():
            mean = self._sums.sum(axis=0) / self._counts.sum()
            self.rates = (self._sums + T.explore * mean) / (self._counts + 1)


def probe_fractional(relaxation: Relaxation, bound: float, cutoff: float, history: History) -> Probes:
    """Probe the fractional points that promise most. There may be none."""
    r = relaxation
    x = r.solution.x
    points = np.flatnonzero((x * (1 - x) > 1e-6) & (r.lower < r.upper) & (r.solution.place < -1))
    steps = np.abs(x[points, None] - _SIDES)
    promise = (history.rates[points] * steps).prod(axis=1)
    if T.power:
        promise /= (r.lp.of_row[NORM, -1 - r.solution.place[points]] + 1) ** T.power
    best = np.argsort(-promise, kind="stable")[: T.probes]
    points, bounds = points[best], np.empty((len(best), 2))
    done = _probe(
        r.lp, r.trial, r.ratios, r.cuts, r.certificate, r.solution, r.lower, r.upper,
        r.k, r.unit, cutoff, points, bounds, T.probe_pivots, False, r.stop,
    )  # fmt: skip
    bounds = np.minimum(bounds[:done], bound)
    return Probes(points[:done], bounds, (bound - bounds) / steps[best[:done]])


def certified(relaxation: Relaxation, point: int, bound: float, cutoff: float) -> Floats:
    """Return safe bounds on the subsets without the point and with it."""
    r, bounds = relaxation, np.empty((1, 2))
    _probe(
        r.lp, r.trial, r.ratios, r.cuts, r.certificate, r.solution, r.lower, r.upper,
        r.k, r.unit, cutoff, np.array([point]), bounds, T.final_pivots, True, r.stop,
    )  # fmt: skip
    return np.minimum(bounds[0], bound)


_SIDES = np.array([0.0, 1.0])


def best_probe(probes: Probes, bound: float, cutoff: float) -> int:
    """Return the position of the probe that lowers both children's bounds most."""
    falls = bound - probes.bounds + 1e-4 * (bound - cutoff)
    return int(np.argmax(falls[:, 0] * falls[:, 1]))


@kernel(allocates=False)
def _probe(
    lp: Tableau,
    trial: Tableau,
    ratios: Ratios,
    cuts: Cuts,
    certificate: Certificate,
    solution: Solution,
    lower: Floats,
    upper: Floats,
    k: int,
    unit: float,
    cutoff: float,
    points: Ints,
    bounds: Floats,
    pivots: int,
    certify: bool,
    stop: Flag,
) -> int:
    for position in range(len(points)):
        point = points[position]
        row = -1 - solution.place[point]
        for side in range(2):
            copy_state(lp, trial)
            trial.of_row[FLOOR, row] = trial.of_row[CEILING, row] = side
            advance(trial, ratios, cutoff * (1 - 1e-11) / unit, pivots)
            bounds[position, side] = trial.of_row[VALUE, 0] * unit
            if certify or bounds[position, side] <= cutoff:
                lower[point] = upper[point] = side
                read_multipliers(trial, certificate, cuts.count[0], unit)
                bounds[position, side] = safe_bound(cuts, certificate, lower, upper, k)
                lower[point], upper[point] = 0.0, 1.0
        if max(bounds[position, 0], bounds[position, 1]) <= cutoff or stopped(stop):
            return position + 1
    return len(points)
