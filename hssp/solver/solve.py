"""`solve`: the best subset of one size."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.errors import InputError
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.selection import Selection
from hssp.result import Progress, Result
from hssp.solver import driver, postsolve
from hssp.solver.options import SolveOptions
from hssp.solver.task import Task
from hssp.solver.warnings import warn_of_default_limit, warn_of_results


def solve(
    points: ArrayLike,
    k: int,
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
    fill: str = "order",
    utility: Any = None,
    threads: int | None = None,
    start: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    certificate: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Result:
    """Select the k rows of `points` that together dominate the most volume.

    Parameters
    ----------
    points
        n x d array-like, or a pandas, polars or Arrow table. It is never modified.
    k
        How many rows to select. Above n, all of them.
    ref
        The reference point, one number or d, in the caller's units and senses. The default is each
        objective's worst finite value, moved outward by 10% of its range (by 1 if that is 0).
        A dict or Series goes by the names of the columns. ``"front"`` applies the default to the
        nondominated rows alone. ``"spread"`` moves their worst values by 1/H of the range, where H
        is the largest whole number, at least 1, with C(H + d - 1, d - 1) <= k.
    maximize
        One bool, or one for each objective. With named columns, also a list of those to maximise,
        or a dict or Series of bools.
    method
        ``"auto"`` or a name from `methods`.
    time_limit
        Seconds, without compiling. With None a named method runs to its end, and ``"auto"`` stops
        at 60 s with a warning; ``math.inf`` lifts that. A volume that cannot be measured within
        the limit is estimated, with a warning.
    gap
        An exact method stops once ``result.gap`` is at most this.
    progress
        True draws a live line on standard error. A callable receives events on the calling thread,
        with ``hypervolume``, ``hypervolume_error``, ``upper_bound``, ``gap``, ``nodes``,
        ``runtime`` and ``indices``. A slow one skips events. The logger ``hssp`` tells more.
    seed
        The same input and seed give the same rows, unless a time limit ends the run.
    missing
        ``"error"`` refuses a row with NaN. ``"skip"`` never selects it, and warns with the count
        of such rows. Positions still count them.
    keep
        Rows that must be selected: positions, a bool for each row, or a pandas Index. They count
        toward k and may be dominated. ``"extremes"`` is a best row in each objective. The bound
        and the status refer to the subsets that hold them. A method that cannot honour this
        refuses it.
    fill
        How to reach k where fewer rows add volume. ``"order"`` takes the first unused rows.
        ``"rank"`` takes whole Pareto ranks, and of the last the subset that covers most by itself.
        Equal rows share a rank. ``stats["fill_stopped"]`` tells whether time ran out on that.
        Either way, rows that are strictly better than `ref` come before any others.
    utility
        For each objective None, ``"log"`` or a nondecreasing function of an array; or a dict of
        those by column. This gives the weighted hypervolume whose density is the product of their
        derivatives. It is applied to the points and to `ref`, which come back in the caller's
        units; the volumes do not. A default or named `ref` is set in the caller's units, or of
        the logarithms where it would pass 0.
    threads
        The most threads that compute at once. The default is the number of cores that the process
        may use, up to 8. It changes only the speed.
    start
        At most k rows to go on from, given as for `keep` or as an earlier `Result`. The answer is
        never worse. ``"auto"``, ``"local-search"`` and the exact methods take it.
    exclude
        Rows that may not be selected, given as for `keep`. They hide no other row. Positions still
        count them, and so does a default or named `ref`.
    constraints
        A list of limits from `hssp.constraints`. The result has at most k rows and meets them all,
        and the bound and the status refer to such subsets. It is not filled up with rows that add
        nothing. A method that cannot take constraints refuses them.
    certificate
        A file to write a proof of the upper bound to, which `verify` checks. It is JSON, and packed
        if its name ends in ``.gz``. A warning says if the proof is weaker than the result.
    **options
        The method's own, as listed by `methods`.

    Returns
    -------
    Result
        The rows, their volume, and a certain bound on the optimum.

    Raises
    ------
    InputError
        For bad input; as `TooLargeError` for a job past the method's size limit.
    InfeasibleError
        If it is proved that no subset meets the constraints. It is an `InputError`.
    TimeoutError
        If the time limit comes before any subset that meets them is found.
    Interrupted
        On Ctrl-C. Its ``result`` holds the best subset so far.

    Notes
    -----
    Two objectives take O(n log n). From three on the problem is NP-hard, so a proof can take
    exponential time; a subset and a bound are there at any moment. `methods` has the complexity
    of each method.

    Repeated and dominated rows are selected only to fill up to k, or if kept. Rows that are not
    strictly better than `ref`, or have infinity on the bad side, add nothing, and a warning counts
    them. Infinity on the good side, text, ragged rows and a volume past the range of float64 are
    errors. The scales of the objectives do not matter. Seen from a `ref` 1e16 times as far as the
    front is wide, rows round together; they still come before any dominated row.

    Labels are matched with the names of the columns, here and in `hssp.hv`, and one that fits none
    is an error. Beside a bare array, a Series is taken in order with a warning. Every column is an
    objective, and one such as ``Unnamed: 0`` or Optuna's ``number`` gets a warning.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.
    .. [2] Ishibuchi, Imada, Setoguchi and Nojima, "How to specify a reference point in hypervolume
       calculation for fair performance comparison", 2018, for ``"spread"``.

    Examples
    --------
    >>> result = solve([[1, 4], [2, 2], [3, 1], [4, 0.5]], k=2, ref=5)
    >>> result.indices.tolist(), result.hypervolume, result.status == "optimal"
    ([1, 2], 11.0, True)
    >>> solve([[1, 4], [2, 2], [3, 1], [4, 0.5]], k=2, ref=5, keep=[0]).indices.tolist()
    [0, 1]
    """
    k = as_count(k, "k")
    how = SolveOptions.of(method, options, time_limit, gap, progress, seed, threads, start, fill)
    inputs = {"points": points, "ref": ref, "maximize": maximize, "missing": missing}
    inputs |= {"keep": keep, "utility": utility, "exclude": exclude, "constraints": constraints}
    if certificate is None:
        return driver.run(partial(Solve, k=k), how, k=k, **inputs)
    from hssp.solver.certificate.task import solve_with_certificate

    return solve_with_certificate(certificate, k, how, **inputs)


@dataclass
class Solve(Task[Result]):
    k: int

    def __post_init__(self) -> None:
        self.size, start = self.checked.problem_size(self.k), self.checked.start
        if start is not None and (count := len(np.union1d(start, self.checked.kept))) > self.k:
            rows = "start and keep have" if count > len(start) else "start has"
            raise InputError(f"{rows} {count} rows, but only {self.k} are to be selected")
        if start is not None and (constraints := self.checked.constraints):
            constraints.require(np.union1d(start, self.checked.kept), "start")

    def has_brief_steps(self) -> bool:
        n, d = self.checked.given.points.shape
        is_plain = not self.options.own and not self.checked.constraints
        return is_plain and n <= self.options.method.max_brief_points.get(d, 0)

    def work(self) -> Result:
        problem = self.problem
        if len(self.start) and (problem.limits or problem.has_choice(self.size)):
            problem = problem.with_start(self.start)
        return self.result(self.size, self.solve(problem, self.budget), self.budget)

    def best_so_far(self) -> Result | None:
        best = self.budget.best
        if best.rows is None:
            return None
        selection = Selection(best.rows, best.bound, {"nodes": best.nodes}, method=best.source)
        volume = Estimate(best.value, best.error)
        selection = postsolve.with_volume(selection, volume, self.problem.loose_bound())
        return self.result(self.size, selection, self.budget)

    def warn(self, answer: Result) -> None:
        warn_of_results(self, [answer])
        warn_of_default_limit(self, answer)
