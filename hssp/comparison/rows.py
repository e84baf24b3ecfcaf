"""One row of a comparison, as plain data."""

import functools
import math
import platform
from dataclasses import replace
from importlib import metadata
from typing import Any

from hssp import __version__
from hssp.comparison.tasks import Task
from hssp.result import Progress, Result, Status
from hssp.runtime.dtypes import Ints

Row = dict[str, Any]

#: The statuses of runs that gave no answer, beside those of `Result`.
NOT_APPLICABLE, FAILED, OVERRAN, CRASHED = "not_applicable", "failed", "overran", "crashed"
INVALID, UNFINISHED = "invalid", "unfinished"

_LIBRARIES = ("numpy", "numba", "highspy", "pulp", "ortools", "networkx")
_MAX_EVENTS = 60


def unanswered(task: Task, status: str, message: str) -> Row:
    return {
        "key": task.key,
        "instance": task.instance,
        "n": len(task.points),
        "d": len(task.ref),
        "k": task.k,
        "method": task.contender.label,
        "seed": task.seed,
        "status": status,
        "hypervolume": None,
        "upper_bound": None,
        "gap": None,
        "runtime": None,
        "ran": "",
        "message": " ".join(message.split()),
        "indices": [],
        "ref": task.ref.tolist(),
        "versions": _versions(),
        "trace": [],
        "hypervolume_error": None,
        "likely_gap": None,
        "trace_errors": [],
    }


def answered(task: Task, result: Result, events: list[Progress]) -> Row:
    """`trace` holds the seconds, volume and gap of some events, and then those of the result.

    Every gain in volume is kept, so that the trace tells when any level was first reached.
    """
    kept: list[Progress | Result] = []
    for place, event in enumerate(events):
        if (
            place % (len(events) // _MAX_EVENTS + 1) == 0
            or event.hypervolume > kept[-1].hypervolume
        ):
            kept.append(event)
    kept.append(result)
    return unanswered(task, str(result.status), "") | {
        "hypervolume": result.hypervolume,
        "upper_bound": result.upper_bound,
        "gap": result.gap,
        "runtime": result.runtime,
        "ran": result.method,
        "indices": result.indices.tolist(),
        "trace": [[event.runtime, event.hypervolume, event.gap] for event in kept],
        "hypervolume_error": result.hypervolume_error,
        "likely_gap": result.likely_gap,
        "trace_errors": [event.hypervolume_error for event in kept],
    }


def of_function(task: Task, chosen: Ints, measured: Result, seconds: float) -> Row:
    """Return the row of a user's function, which gives a subset but no bound."""
    result = replace(measured, indices=chosen, method=task.contender.method, runtime=seconds)
    unbounded = replace(
        result, upper_bound=math.inf, gap=1.0, likely_gap=1.0, status=Status.FEASIBLE
    )
    return answered(task, unbounded, [])


def with_warnings(row: Row, messages: list[str]) -> Row:
    """Give a row the warnings of its run, unless it already says why it has no answer."""
    return row | {"message": row["message"] or " ".join("; ".join(messages).split())}


def from_stored(row: Row, task: Task) -> Row:
    """Give a stored row its present label, and the fields that the first release lacked."""
    error = None if row["hypervolume"] is None else 0.0
    errors = [0.0] * len(row["trace"])
    added = {"hypervolume_error": error, "likely_gap": row["gap"], "trace_errors": errors}
    return added | row | {"method": task.contender.label}


@functools.cache
def _versions() -> str:
    versions = {"hssp": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            pass
    return ", ".join(f"{name} {version}" for name, version in versions.items())
