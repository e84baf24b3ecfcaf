"""`explain`: why these rows, and how firmly."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hssp.arguments.labels import column_names, warn
from hssp.arguments.names import objective_names, row_labels
from hssp.arguments.utility import as_utilities
from hssp.errors import Interrupted, NoSubsetInTimeError
from hssp.hv.sampling.estimate import Estimate
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.result import Result
from hssp.runtime.dtypes import Floats, Ints
from hssp.shortlist import roles
from hssp.shortlist.explanation import Background, Explanation, Size
from hssp.shortlist.pick import Pick, PickTask, problem_of, whole_volume
from hssp.shortlist.stability import NEARBY_POINTS, Trial, trials
from hssp.solver import driver
from hssp.solver.curve.sizes import Curve
from hssp.solver.options import SolveOptions
from hssp.solver.warnings import warn_of_rows
from hssp.tolerances import OPTIMAL_GAP

#: Where an explanation stops when the caller sets no time limit.
EXPLAIN_SECONDS = 7.0
# The share against k has about so many sizes at most, and none whose volume is rougher than this.
_MAX_SIZES, _MAX_SIZE_ERROR = 24, 0.05
# These entries of a result's `stats` narrow the subsets that its bound refers to.
_RULES = ("kept", "excluded", "constraints", "alternative")


def explain(
    points: ArrayLike,
    rows: Any,
    ref: ArrayLike | str | None = None,
    *,
    maximize: Any = False,
    time_limit: float | None = None,
    labels: Sequence[object] | None = None,
    columns: Sequence[object] | None = None,
    seed: int = 0,
    missing: str = "error",
    keep: Any = None,
    exclude: Any = None,
    constraints: Any = None,
    utility: Any = None,
    threads: int | None = None,
) -> Explanation:
    """Tell what some chosen rows cover, what each stands for, and how firmly each is chosen.

    Parameters
    ----------
    rows
        The chosen rows, given like `keep` of `solve` or as a `Result`. A result supplies its
        reference point, its senses, its kept and excluded rows and its bound, unless you give
        others. Pass its `utility` and `constraints` again.
    time_limit
        Seconds for all of it, by default 7. What cannot be settled in that time is estimated, and
        marked as such. With ``math.inf`` everything is exact, which may take very long.
    labels, columns
        A name for each row and for each objective; by default those of a DataFrame.
    keep, exclude, constraints
        The rules for every subset that the rows are compared with, as for `solve`. An excluded row
        counts as one outside `ref`.
    points, ref, maximize, seed, missing, utility, threads
        As for `solve`.

    Returns
    -------
    Explanation
        ``share`` is the volume of the rows over that of all rows. ``representative`` has, for each
        row, the chosen row with which it shares the most volume, or -1 outside `ref`. ``table``
        has a line for each chosen row, with the columns that the notes define. ``estimated`` names
        what is an estimate, ``result`` has the rows with a bound, and ``to_html(path)`` writes a
        report. Printing it gives a summary.

    Raises
    ------
    InputError
        For bad input.
    Interrupted
        On Ctrl-C. Its ``result`` holds the rows with their bound, once that is known.

    Notes
    -----
    ``row`` is the position in the input. ``order`` counts from 1: the first row has the largest
    box, and each next one adds most to those before it. ``contribution`` is the volume that the
    row covers and no other chosen row does. ``stands_for`` counts the rows that it represents,
    itself included. ``stability`` is the share of 20 nearby reference points under which it is
    still in the best subset of this size. They move `ref`, in each objective, by up to 10% of its
    distance from the best value.

    The representatives take O(nkd). Most of the time goes to a `solve` for each nearby reference
    point, and to a `curve` for the report. The stability is an estimate unless all 20 are proved.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> why = explain([[1, 4], [2, 2], [3, 1], [4, 0.5]], [1, 2], ref=5)
    >>> why.share, why.representative.tolist()
    (0.88, [1, 1, 2, 2])
    >>> why.table[["row", "order", "contribution", "stands_for"]]
       row  order  contribution  stands_for
    0    1      1           3.0           2
    1    2      2           2.0           2
    """
    seconds = EXPLAIN_SECONDS if time_limit is None else time_limit
    how = SolveOptions.of("auto", {}, seconds, OPTIMAL_GAP, False, seed, threads, None)
    pick = Pick.of(
        rows, points=points, ref=ref, maximize=maximize, keep=keep, utility=utility,
        missing=missing, exclude=exclude, constraints=constraints,
    )  # fmt: skip
    return driver.run(
        partial(_Explain, pick=pick, labels=labels, columns=columns), how, **pick.inputs
    )


@dataclass
class _Explain(PickTask[Explanation]):
    labels: Any
    columns: Any
    verdict: Result | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        inputs, (n, d) = self.pick.inputs, self.checked.given.points.shape
        self.labels = row_labels(inputs["points"], self.labels, n)
        self.columns = objective_names(inputs["points"], self.columns, d)
        utilities = as_utilities(inputs["utility"], d, column_names(inputs["points"]))
        self._scales = [one and ("log" if one is np.log else "utility") for one in utilities]

    def work(self) -> Explanation:
        """Take the steps from the cheapest to the dearest, each with a share of the time left."""
        checked, rows = self.checked, self.pick.rows
        if (known := self.pick.result) and self._has_volume_of(known):
            self.volume = Estimate(known.hypervolume, known.hypervolume_error)
            rules = {name: known.stats[name] for name in _RULES if known.stats.get(name)}
            self.verdict = known if rules == self.rules else None
        with self._part(1 / 6) as part:
            ordered, running = self._ordered(part)
        with self._part(1 / 3) as part:
            inside = ordered[(checked.measured.points[ordered] < checked.measured.ref).all(axis=1)]
            representative, is_complete = roles.representatives(checked.measured, inside, part)
        with self._part(1 / 6) as part:
            contributions, errors = self._contributions(part)
        with self._part(1 / 4) as part:
            front = self._front(part)
            is_whole = np.isin(front.source_rows, rows).all()
            whole = self.volume if is_whole else whole_volume(front, part.remaining * 0.7, part)
        with self._part(1 / 4) as part:
            self.verdict = verdict = self.verdict or self.judged(self.best_from_pick(checked, part))
        with self._part(3 / 4) as part:
            tried = trials(self, front, part)
        with self._part(1) as part:
            sizes = self._sizes(verdict, part)

        share, share_error = _ratio(self.volume, whole) if not is_whole else (1.0, 0.0)
        is_exact = {
            "share": not share_error,
            "order": not np.isnan(running).any(),
            "contribution": not errors.any(),
            "representative": is_complete,
            "stands_for": is_complete,
            "stability": sum(trial.is_proved for trial in tried) == NEARBY_POINTS,
        }
        estimated = tuple(name for name, exact in is_exact.items() if not exact)
        points, _, signs = checked.given
        background = Background(
            points * signs + 0.0, signs, self.columns, self.labels, self._scales,
            checked.missing_rows, checked.excluded, whole, running, tried, sizes,
        )  # fmt: skip
        table = self._table(ordered, contributions, representative, tried)
        return Explanation(
            share, share_error, representative, table, errors, estimated, verdict, background
        )

    def best_so_far(self) -> Result | None:
        return self.verdict

    def interruption(self, answer: Any) -> Interrupted:
        return Interrupted(self.verdict)

    def warn(self, answer: Explanation) -> None:
        if self.pick.result is None:  # Otherwise its solve has told of them.
            warn_of_rows(self, answer.result.stats.get("outside", ()))
        elif not self._has_volume_of(self.pick.result):
            warn(
                f"the rows cover {answer.result.hypervolume:.6g} here, but "
                f"{self.pick.result.hypervolume:.6g} in their result; pass the same maximize and "
                "utility as to solve"
            )
        if answer.estimated:
            names = [name for name in answer.estimated if name != "representative"]
            warn(f"for lack of time, the explanation estimates: {', '.join(names)}")

    def _part(self, share: float) -> Budget:
        part = self.budget.child(share * self.budget.remaining, silent=True)
        part.grace /= 6
        return part

    def _front(self, budget: Budget) -> Problem:
        """Return all rows that add volume, which a problem under constraints may not have."""
        if not self.checked.constraints:
            return self.problem
        with budget.child(budget.remaining / 2) as part:
            return Problem.of(self.checked.measured, self.size, part.stop)

    def _ordered(self, budget: Budget) -> tuple[Ints, Floats]:
        """Return the rows in their order, and the volume up to each, or NaN if time ran out.

        Those that another chosen row dominates, or that have no box, add nothing and come last.
        """
        rows = self.pick.rows
        front = problem_of(self.checked, rows)
        order, volumes = roles.greedy_order(front, budget)
        first = front.source_rows[order]
        running = np.full(len(rows), self.volume.value)
        running[: len(volumes)], running[len(volumes) : max(front.n - 1, 0)] = volumes, np.nan
        rest = np.delete(rows, first)
        is_infinite = np.isinf(self.checked.given.points[rest]).any(axis=1)
        return np.concatenate([rows[first], rest[~is_infinite], rest[is_infinite]]), running

    def _contributions(self, budget: Budget) -> Floats:
        chosen = problem_of(self.checked, self.pick.rows, keep_dominated=True)
        found = np.zeros((2, len(self.pick.rows)))
        found[:, chosen.source_rows] = np.ldexp(
            roles.contributions(chosen, budget), chosen.exponent
        )
        return found

    def _has_volume_of(self, result: Result) -> bool:
        value, error = self.volume
        tolerance = error + result.hypervolume_error + OPTIMAL_GAP * value
        return abs(result.hypervolume - value) <= tolerance

    def _sizes(self, verdict: Result, budget: Budget) -> list[Size]:
        """Solve for sizes up to twice the pick's, or as many of them as can add volume."""
        k, kept = len(self.pick.rows), len(self.checked.kept)
        last = min(max(2 * k, k + 5), self.problem.n + len(self.checked.idle))
        # Fewer rows than the pick has may be unable to meet a lower limit.
        constraints = self.checked.constraints
        first = k if constraints and not constraints.limits.allow(self.checked.kept) else kept
        ks = sorted(set(range(max(first, 1), last + 1, last // _MAX_SIZES + 1)) - {k})
        best = Estimate(verdict.hypervolume, verdict.hypervolume_error)
        if verdict.stats.get("best_hypervolume", 0.0) > best.value:
            best = Estimate(*(verdict.stats[f"best_hypervolume{end}"] for end in ("", "_error")))
        sizes = [Size(k, best, verdict.upper_bound)]
        with suppress(NoSubsetInTimeError):
            has_time = ks and not budget.expired
            results = self.nested(partial(Curve, ks=ks), self.checked, budget) if has_time else []
            for size, one in zip(ks, results, strict=False):
                volume = Estimate(one.hypervolume, one.hypervolume_error)
                if volume.error <= _MAX_SIZE_ERROR * volume.value:
                    sizes.append(Size(size, volume, one.upper_bound))
        sizes.sort()
        # A bound on more rows is a bound on fewer too.
        bounds = np.minimum.accumulate([size.upper_bound for size in sizes[::-1]])[::-1].tolist()
        return [one._replace(upper_bound=bound) for one, bound in zip(sizes, bounds, strict=True)]

    def _table(
        self, ordered: Ints, contributions: Floats, representative: Ints, tried: list[Trial]
    ) -> pd.DataFrame:
        rows = self.pick.rows
        counts = np.bincount(representative + 1, minlength=len(representative) + 1)[1:]
        stability = np.mean([trial.is_chosen for trial in tried], axis=0) if tried else math.nan
        columns = {
            "row": rows,
            "order": ordered.argsort() + 1,
            "contribution": contributions,
            "stands_for": counts[rows],
            "stability": stability,
        }
        index = self.labels and pd.Index([self.labels[row] for row in rows], name="label")
        return pd.DataFrame(columns, index=index if self.labels else None)


def _ratio(part: Estimate, whole: Estimate) -> tuple[float, float]:
    """Return a share that is at most 1, with an error that covers the errors of both volumes."""
    share = min(part.value / whole.value, 1.0)
    lowest = (part.value - part.error) / (whole.value + whole.error)
    highest = (part.value + part.error) / max(whole.value - whole.error, part.value + part.error)
    return share, max(share - lowest, highest - share) if part.error or whole.error else 0.0
