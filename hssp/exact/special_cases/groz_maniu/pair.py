"""The best two points in any number of objectives, by extreme-point queries.

Source: Groz and Maniu, "Hypervolume subset selection with small subsets", 2019.

Idea: split the objectives into those, I, in which p has the shorter side, and the others, J. The
two boxes then cover V(p) + V(q) - p_I q_J, where p_I is the product of p's sides in I. For one
split each q is the line V(q) - x q_J, and the best partner of p is the highest line at x = p_I.

The source confines each query, with a range tree, to the q for which the split is the right one.
That is left out here: a wrong split overstates the overlap, so it can never win.

Complexity: O(2^d n log n), in place of the source's O(n log^d n). With many
splits and fewer points than splits, comparing the pairs directly is cheaper, and is done instead.
"""

import math

import numpy as np

from hssp.errors import TooLargeError
from hssp.exact.special_cases.groz_maniu.params import GrozManiuParams
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import PROVED, Selection
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import kernel


def best_pair(problem: Problem, budget: Budget, params: GrozManiuParams) -> Selection:
    search = _Search(problem, budget)
    splits = 2 ** (problem.d - 1) - 1
    rivals = len(search.rows)
    if not budget.is_limited and min(splits, rivals) * rivals * problem.d > params.max_pair_work:
        raise TooLargeError(
            f"{rivals:,} points of like volume in {problem.d} objectives are too many for "
            "'groz-maniu' to pair; set a time limit or use the method 'greedy'"
        )
    if splits > max(params.few_splits, rivals):
        finished = search.compare_directly()
    else:
        finished = search.query_splits(splits)
    return Selection(search.pair, PROVED if finished else math.inf, search.stats)


class _Search:
    """The best pair so far, and the `rows` that are large enough to be in a better one."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.budget = budget
        self.sides, self.boxes = -problem.points, problem.boxes()
        self.stats = {"splits": 0, "pairs": 0}
        self.pair, self.volume = np.arange(0), 0.0
        self.rows = np.argsort(-self.boxes)
        self.largest = self.boxes[self.rows[0]]
        self._compare(self.rows[0], self.rows[1:])

    def query_splits(self, splits: int) -> bool:
        """Try the splits that have the last objective in J; the others only swap p and q."""
        for split in range(1, splits + 1):
            if self.budget.expired:
                return False
            if len(self.rows) < 2:
                break
            in_i = np.array([split >> j & 1 for j in range(self.sides.shape[1])], bool)
            rows, sides = self.rows, self.sides[self.rows]
            queries, slopes = sides[:, in_i].prod(axis=1), sides[:, ~in_i].prod(axis=1)
            boxes = self.boxes[rows]
            lines, starts = _upper_envelope(boxes, slopes)
            partners = lines[np.searchsorted(starts, queries, side="right") - 1]
            with np.errstate(over="ignore"):
                volumes = boxes + boxes[partners] - queries * slopes[partners]
            best = volumes.argmax()
            self._offer(rows[best], rows[partners[best]], volumes[best])
            self.stats["splits"] += 1
        return True

    def compare_directly(self) -> bool:
        """Compare each point with the smaller ones, while their two boxes could beat the best."""
        position = 1
        while position + 1 < len(self.rows):
            if self.budget.expired:
                return False
            row, smaller = self.rows[position], self.rows[position + 1 :]
            smaller = smaller[self.boxes[row] + self.boxes[smaller] > self.volume]
            if not len(smaller):
                break
            self._compare(row, smaller)
            position += 1
        return True

    def _compare(self, row: int, others: Ints) -> None:
        overlaps = np.minimum(self.sides[others], self.sides[row]).prod(axis=1)
        volumes = self.boxes[row] + self.boxes[others] - overlaps
        best = volumes.argmax()
        self._offer(row, others[best], volumes[best])
        self.stats["pairs"] += len(others)

    def _offer(self, p: int, q: int, volume: float) -> None:
        if p != q and volume > self.volume:
            self.pair, self.volume = np.array([p, q]), float(volume)
            self.rows = self.rows[self.boxes[self.rows] + self.largest > volume]
            self.budget.report(self.pair, self.volume)


@kernel
def _upper_envelope(heights: Floats, slopes: Floats) -> tuple[Ints, Floats]:
    """Return the lines ``height - slope * x`` that are highest for x >= 0, and where each starts.

    The heights must descend.
    """
    lines, starts = np.zeros(len(heights), np.int64), np.zeros(len(heights))
    top = 0
    for line in range(1, len(heights)):
        if slopes[line] >= slopes[lines[top]]:
            continue
        while True:
            start = (heights[lines[top]] - heights[line]) / (slopes[lines[top]] - slopes[line])
            if top == 0 or start > starts[top]:
                break
            top -= 1
        top += 1
        lines[top], starts[top] = line, start
    return lines[: top + 1], starts[: top + 1]
