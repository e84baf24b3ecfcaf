"""The greedy steps for three or more objectives.

Every candidate carries an upper bound on its gain. A step measures the candidate of the largest
bound, and takes it if the bound was exact; if not, it lowers the bound and looks again. The volume
that the new point covers is then taken off the bounds, box by box. In few dimensions all boxes
are, so that the first look succeeds. In many, only the large boxes are worth it, and the method
turns into lazy evaluation.
"""

import numpy as np

from hssp.geometry.cover import Cover, new_cover, occupy
from hssp.heuristics.candidates import (
    TAKEN,
    Candidates,
    best_column,
    measure,
    new_candidates,
    set_gain,
    shift_gains,
)
from hssp.problem.problem import Problem
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import keep_compact, kernel, stopped
from hssp.runtime.stop_flag import Flag
from hssp.tolerances import VOLUME_ROUNDING

# A box with less than this share of a step's gain is not taken off the other gains.
_MIN_SHARE = 1e-4


class GreedyInSpace:
    """A greedy run of up to `problem.k` steps, in any dimension. The kept points come first."""

    def __init__(self, problem: Problem, stop: Flag) -> None:
        self._stop = stop
        # Gains are inflated a little, so that they stay bounds through later subtractions.
        self._candidates, self._rows = new_candidates(problem, stop, 1 + VOLUME_ROUNDING)
        self._cover = new_cover(problem.k, problem.d)
        self._columns, self._added = np.empty(problem.k, np.int64), np.empty(problem.k)
        self.evaluations, self._kept = 0, len(problem.kept)
        if self._kept:
            self._columns[: self._kept] = np.flatnonzero(np.isin(self._rows, problem.kept))

    def advance(self, steps: int) -> tuple[Ints, Floats, Floats]:
        """Go on to so many steps. Return their rows and gains, and bounds on the others' gains."""
        if steps:
            self.evaluations += _extend(
                self._candidates,
                self._cover,
                self._columns,
                self._added,
                self._kept,
                steps,
                self._stop,
            )
        steps = self._cover.counts.slots
        return self._rows[self._columns[:steps]], self._added[:steps], self._candidates.gains


@kernel(allocates=False)
def _extend(
    candidates: Candidates,
    cover: Cover,
    columns: Ints,
    gains: Floats,
    kept: int,
    steps: int,
    stop: Flag,
) -> int:
    """Go on until `steps` points are chosen, and return how many gains that had to measure.

    The first `kept` columns are given.
    """
    keep_compact()
    evaluations = 0
    while cover.counts.slots < steps:
        step = cover.counts.slots
        column = columns[step] if step < kept else best_column(candidates)
        gain = measure(candidates, cover, column, np.inf, stop)
        if stopped(stop):
            break
        evaluations += 1
        if step >= kept and gain * (1 + 4 * VOLUME_ROUNDING) < candidates.gains[column]:
            set_gain(candidates, column, gain * (1 + VOLUME_ROUNDING))
            if best_column(candidates) != column:
                continue
        measure(candidates, cover, column, gain * _MIN_SHARE, stop)
        shift_gains(candidates, -1.0)
        set_gain(candidates, column, TAKEN)
        columns[step], gains[step] = column, gain
        occupy(cover, step, candidates.sides, column)
    return evaluations
