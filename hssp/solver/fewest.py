"""`fewest`: the smallest subset that covers a share of the volume."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from hssp.arguments.labels import warn
from hssp.errors import InputError
from hssp.portfolio.count_search import CountSearch
from hssp.portfolio.params import CountParams
from hssp.problem.selection import Selection
from hssp.result import Progress, Result, Status
from hssp.solver import driver, postsolve
from hssp.solver.options import SolveOptions
from hssp.solver.task import Task
from hssp.solver.warnings import GO_ON, warn_of_results

# On a larger front a proof is mostly out of reach, so the default time limit is shorter.
_LARGE_FRONT, _LARGE_FRONT_SECONDS = 2000, 7.0


def fewest(
    points: ArrayLike,
    share: float,
    ref: ArrayLike | str | None = None,
    *,
    maximize: Any = False,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 1e-9,
    progress: bool | Callable[[Progress], object] = False,
    seed: int = 0,
    missing: str = "error",
    keep: Any = None,
    utility: Any = None,
    threads: int | None = None,
    start: Any = None,
    **options: Any,
) -> Result:
    """Select as few rows of `points` as can be found to cover a share of all rows' volume.

    Parameters
    ----------
    share
        Above 0 and at most 1; 0.99 is 99%.
    ref
        As for `solve`, except ``"spread"``, which needs a k.
    time_limit
        Seconds for the whole search. With None, ``"auto"`` stops at 60 s, or at 7 s where more
        than 2,000 rows of three or more objectives add volume.
    gap
        Once the count is settled, its subset is improved to within this of the best of that size.
    start
        Rows to go on from. If they cover the share, the answer has no more rows than they are.
    points, maximize, method, progress, seed, missing, keep, utility, threads, **options
        As for `solve`. Kept rows count.

    Returns
    -------
    Result
        No fewer than ``stats["least_k"]`` rows can cover the share, which is certain.
        ``stats["share"]`` is the share reached of ``stats["whole_volume"]``, whose
        ``stats["whole_volume_error"]`` is 0 unless it is an estimate. The bound and the gap are
        those of the subset's own size. It is ``"optimal"`` only if its count is proved least too.

    Raises
    ------
    InputError
        For bad input.
    Interrupted
        On Ctrl-C. Its ``result`` holds the fewest rows so far.

    Notes
    -----
    One greedy run gives a subset and a bound for every size. Bisections then lower the count and
    raise the bound, in O(log n) solves that each end once the share is reached or refuted.

    The share is reached up to a rounding of 1e-13. If the whole volume can only be estimated, a
    warning says so: the share is then reached with a margin for both errors, and ``least_k`` rests
    on exact volumes alone.

    References
    ----------
    Guerreiro, Fonseca and Paquete (2021) give the greedy method and its guarantee.

    Examples
    --------
    >>> result = fewest([[1, 4], [2, 2], [3, 1], [4, 0.5]], 0.85, ref=5)
    >>> result.indices.tolist(), result.stats["least_k"], result.stats["share"]
    ([1, 2], 2, 0.88)
    """
    if isinstance(share, bool) or not isinstance(share, numbers.Real) or not 0 < float(share) <= 1:
        raise InputError(f"share must be above 0 and at most 1 (0.99 is 99%), not {share!r}")
    how = SolveOptions.of(method, options, time_limit, gap, progress, seed, threads, start)
    return driver.run(
        partial(_Fewest, share=float(share)), how, k=None,
        points=points, ref=ref, maximize=maximize, keep=keep, utility=utility, missing=missing,
    )  # fmt: skip


@dataclass
class _Fewest(Task[Result]):
    share: float
    search: CountSearch | None = None

    def __post_init__(self) -> None:
        self.size = len(self.checked.given.points)

    def work(self) -> Result:
        problem, budget = self.problem, self.budget
        is_large = self.options.is_limited_by_default and problem.d > 2 and problem.n > _LARGE_FRONT
        with budget.child(_LARGE_FRONT_SECONDS - budget.elapsed if is_large else math.inf) as part:
            self.search = search = CountSearch(
                problem, self.share, self.selector, part, CountParams()
            )
            search.run(self.start)
            if part.expired:
                budget.end()
        with budget.child(silent=True) as part:
            selection = postsolve.finished(problem.with_k(search.count), search.selection(), part)
        return self._with_count(selection, search)

    def best_so_far(self) -> Result | None:
        if self.search is None:
            return None
        best = self.search.selection()
        loose = self.problem.with_k(len(best.rows)).loose_bound()
        return self._with_count(postsolve.with_volume(best, best.measured, loose), self.search)

    def _with_count(self, selection: Selection, search: CountSearch) -> Result:
        result = self.result(len(selection.rows), selection, self.budget)
        whole, error = map(self.problem.in_caller_units, search.whole)
        stats = result.stats | {
            "least_k": search.least + len(self.checked.idle),
            "share": min(result.hypervolume / whole, 1.0) if whole else 1.0,
            "whole_volume": whole,
            "whole_volume_error": error,
            "solves": search.solves,
        }
        is_proved = search.least == len(selection.rows)
        status = result.status if is_proved else postsolve.status_of(math.inf, self.budget)
        return replace(result, stats=stats, status=status)

    def warn(self, answer: Result) -> None:
        warn_of_results(self, [answer])
        if answer.stats["whole_volume_error"]:
            warn("the whole volume is an estimate, so the share is only likely to be reached")
        least, count = answer.stats["least_k"], len(answer.indices)
        is_stopped = self.options.is_limited_by_default and answer.status == Status.TIME_LIMIT
        if is_stopped and least < count:
            warn(
                f"stopped at the default time limit: {count} rows reach the share, and at least "
                f"{least} are needed; {GO_ON}"
            )
