"""`evaluate`: how far a caller's own pick is from the best subset of its size."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from hssp.result import Progress, Result, volume_text
from hssp.shortlist.pick import Pick, PickTask
from hssp.solver import driver
from hssp.solver.options import SolveOptions
from hssp.solver.solve import Solve
from hssp.solver.warnings import warn_of_default_limit, warn_of_results


def evaluate(
    points: ArrayLike,
    rows: Any,
    ref: ArrayLike | str | None = None,
    *,
    maximize: Any = False,
    time_limit: float | None = None,
    gap: float = 1e-9,
    progress: bool | Callable[[Progress], object] = False,
    seed: int = 0,
    missing: str = "error",
    keep: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    utility: Any = None,
    threads: int | None = None,
) -> Result:
    """Measure exactly these rows, and bound how much more any subset of their size can cover.

    Parameters
    ----------
    rows
        The pick, given like `keep` of `solve` or as a `Result`. A result supplies its reference
        point, its senses and its kept rows, unless you give others.
    time_limit
        Seconds for the search for the best subset. With None it stops at 60 s with a warning.
    gap
        The search stops once its own subset is within this share of the bound.
    keep, exclude, constraints
        The rules for every rival subset, as for `solve`. The pick must meet them too.
    points, ref, maximize, progress, seed, missing, utility, threads
        As for `solve`.

    Returns
    -------
    Result
        Its ``indices`` are the pick, and its ``method`` is ``"given"``. Its ``gap`` is the most
        that the pick can be losing, and it is ``"optimal"`` only if no subset is better.
        ``stats["best_indices"]`` is the best subset found, with ``stats["best_hypervolume"]`` and
        ``stats["best_hypervolume_error"]``.

    Raises
    ------
    InputError
        For bad input, and for a row that is given twice.
    Interrupted
        On Ctrl-C. Its ``result`` holds the pick with the best bound so far.

    Notes
    -----
    It costs one `solve` by the method ``"auto"``, which starts from the pick. The bound is certain
    whenever that search ends. Once the search has proved its subset, the gap is the true loss.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> mine = evaluate([[1, 4], [2, 2], [3, 1], [4, 0.5]], [0, 3], ref=5)
    >>> mine.hypervolume, round(mine.upper_bound, 6), mine.stats["best_indices"]
    (7.5, 11.0, [1, 2])
    """
    how = SolveOptions.of("auto", {}, time_limit, gap, progress, seed, threads, None)
    pick = Pick.of(
        rows, points=points, ref=ref, maximize=maximize, keep=keep, utility=utility,
        missing=missing, exclude=exclude, constraints=constraints,
    )  # fmt: skip
    return driver.run(partial(_Evaluate, pick=pick), how, **pick.inputs)


@dataclass
class _Evaluate(PickTask[Result]):
    search: Solve | None = None

    def work(self) -> Result:
        rows = self.pick.rows
        self.budget.log("the pick has the volume %s", volume_text(*self.volume))
        checked = replace(self.checked, start=rows)
        search = Solve(checked, self.options, self.budget, self.monitor, len(rows))
        search.problem, self.search = self.problem, search
        return self.judged(search.work())

    def best_so_far(self) -> Result | None:
        best = self.search.best_so_far() if self.search else None
        return self.judged(best) if best else None

    def warn(self, answer: Result) -> None:
        warn_of_results(self, [answer])
        warn_of_default_limit(self, answer)
