"""The warnings that come with an answer."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hssp.arguments.labels import warn
from hssp.arguments.reference import doubt_far_reference
from hssp.result import Discarded, Result, Status, rows_text
from hssp.solver.options import AUTO_SECONDS
from hssp.solver.task import Task

GO_ON = "set a time limit (inf for none) to go on"


def warn_of_results(task: Task[Any], results: list[Result]) -> None:
    """Tell of doubtful input and of estimated volumes. The last result is the largest."""
    problem, (points, ref, _) = task.problem, task.checked.measured
    warn_of_rows(task, results[-1].stats.get("outside", ()) if problem.outside else ())
    front = np.append(problem.source_rows, problem.merged_rows)
    doubt_far_reference(points, ref, front, len(problem.merged_rows))
    if shares := [r.hypervolume_error / r.hypervolume for r in results if r.hypervolume_error]:
        which = "the hypervolume is an estimate"
        if len(results) > 1:
            which = f"{len(shares)} of {len(results)} hypervolumes are estimates"
        warn(
            f"{which}, within {100 * max(shares):.2g}% at 99.9% confidence, since the exact volume "
            "takes too long; the upper bound is certain"
        )


def warn_of_rows(task: Task[Any], selected_outside: Sequence[int] = ()) -> None:
    """Tell of the rows that were skipped, and of those outside the reference point."""
    n, missing = len(task.checked.given.points), task.checked.missing_rows
    if len(missing):
        warn(
            f"{len(missing)} of {n} rows lack an objective and are skipped; the first is "
            f"row {missing[0]}"
        )
    outside, n = task.problem.outside - (n - task.checked.usable), task.checked.usable
    if outside == 0:
        return
    message = f"{outside} of {n} rows are not strictly better than ref in every objective"
    if outside < n:
        message += " and add no volume"
    else:
        message += (
            ", so the volume is 0; check the sense (maximize) and the sign of ref, which is in "
            "the points' own units"
        )
    if selected_outside:
        message += f"; of these, the selection holds {rows_text(selected_outside)}"
    warn(message)


def warn_of_default_limit(task: Task[Any], result: Result | Discarded) -> None:
    if task.options.is_limited_by_default and result.status == Status.TIME_LIMIT:
        warn(
            f"stopped at the default time limit of {AUTO_SECONDS:g} s with a gap of "
            f"{100 * result.gap:.3g}%; {GO_ON}"
        )
