"""One run of a comparison, from its task to its row, in the process that does the work."""

import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Set
from typing import Any

import numpy as np

from hssp.comparison import rows, user_function
from hssp.comparison.rows import Row
from hssp.comparison.tasks import Task
from hssp.comparison.user_function import Parcel, describe
from hssp.errors import InputError
from hssp.result import Progress, Result
from hssp.runtime import compile_clock
from hssp.solver.solve import solve

_WARM_UP_POINTS, _WARM_UP_K, _WARM_UP_SECONDS = 16, 3, 2.0

# Loading code takes a noticeable share of runs shorter than this.
_REPEAT_BELOW_SECONDS = 2.0

# A function may take this multiple of its time limit plus these seconds, as `solve` may.
_LATE_FACTOR, _LATE_SECONDS = 1.1, 0.5


class Runner:
    """Does one run after another. `on_start` is called whenever a timed call begins."""

    def __init__(self, on_start: Callable[[], None] = lambda: None) -> None:
        self._on_start = on_start
        self._warm: set[tuple[str, int]] = set()

    def run(self, task: Task) -> Row:
        """Run the task so that its time holds neither imports nor the loading of kernels."""
        if (kind := (task.contender.identity, len(task.ref))) not in self._warm:
            self._warm.add(kind)
            few, k = task.points[:_WARM_UP_POINTS], min(task.k, _WARM_UP_K)
            seconds = min(task.time_limit, _WARM_UP_SECONDS)
            self._run_once(task._replace(points=few, k=k, time_limit=seconds))
        loaded = _loads()
        row = self._run_once(task)
        is_short = row["runtime"] is not None and row["runtime"] < _REPEAT_BELOW_SECONDS
        return self._run_once(task) if is_short and _loads() > loaded else row

    def _run_once(self, task: Task) -> Row:
        self._on_start()
        function = task.contender.function
        try:
            with warnings.catch_warnings(record=True) as caught:
                row = _solve(task) if function is None else self._call(function, task)
        except Exception as error:
            return rows.unanswered(task, rows.FAILED, describe(error))
        return rows.with_warnings(row, [str(one.message) for one in caught])

    def _call(self, parcel: Parcel, task: Task) -> Row:
        """Time a user's function, and then measure its rows off the clock."""
        signs = np.where(task.maximize, -1.0, 1.0)
        points, ref = task.points * signs, task.ref * signs
        try:
            function, arguments = user_function.unpack(parcel), (points.copy(), task.k, ref.copy())
            self._on_start()
            began = compile_clock.clock()
            answer = _spelled_out(function(*arguments, time_limit=task.time_limit, seed=task.seed))
            seconds = compile_clock.clock() - began
        except (Exception, SystemExit) as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{place.name}, {place.filename}, line {place.lineno}"
            return rows.unanswered(task, rows.FAILED, f"{describe(error)} (in {where})")
        if seconds > _LATE_FACTOR * task.time_limit + _LATE_SECONDS:
            reason = (
                f"it answered after {seconds:.3g} s, with a time limit of {task.time_limit:g} s"
            )
            return rows.unanswered(task, rows.OVERRAN, reason)
        try:
            chosen = user_function.as_rows(answer, points, ref, task.k)
        except InputError as error:
            return rows.unanswered(task, rows.INVALID, str(error))
        self._on_start()
        # Choosing all of the rows measures them as ours are. Its warnings are not the function's.
        with warnings.catch_warnings(action="ignore"):
            measured = solve(points[chosen], len(chosen), ref, **_settings(task))
        return rows.of_function(task, chosen, measured, seconds)


def _solve(task: Task) -> Row:
    events: list[Progress] = []
    method = task.contender.method
    try:
        result = solve(
            task.points,
            task.k,
            task.ref,
            maximize=task.maximize,
            method=method,
            progress=events.append,
            **(_settings(task) | task.contender.options),
        )
    except InputError as error:
        return rows.unanswered(task, rows.NOT_APPLICABLE, str(error))
    if method not in ("auto", result.method):
        reason = f"it was stopped before it had its subset, and {result.method} chose the rows"
        return rows.unanswered(task, rows.UNFINISHED, reason) | {"ran": result.method}
    return rows.answered(task, result, events)


def _settings(task: Task) -> dict[str, Any]:
    return {"time_limit": task.time_limit, "seed": task.seed, "threads": task.contender.threads}


def _spelled_out(answer: Any) -> Any:
    """Return an answer as a sequence. A generator does its work here, and so on the clock."""
    if isinstance(answer, Result):
        return answer.indices
    return list(answer) if isinstance(answer, Iterator | Set) else answer


def _loads() -> int:
    """Count the modules imported, and the kernels compiled or read from the cache."""
    return compile_clock.loads + len(sys.modules)
