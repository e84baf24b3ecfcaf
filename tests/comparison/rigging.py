"""Methods that misbehave, and the means to watch a comparison from outside."""

import json
import os
import signal
import time
from pathlib import Path

import numpy as np

from hssp.problem.selection import Selection
from hssp.solver.catalog.method import Method, whole_number

POINTS = [[1, 4], [2, 2], [3, 1.5], [4, 1]]


def first(problem, budget):
    print("solvers may write to standard output", flush=True)
    return Selection(np.arange(problem.k), np.inf, {})


def fails(problem, budget):
    raise ZeroDivisionError("on purpose")


def dies(problem, budget):
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def hangs(problem, budget):
    time.sleep(600)


def gated(problem, budget, open_below=0):
    """Leave a mark, and with a high seed wait until the file `gate` exists."""
    folder = Path(os.environ["RIGGING_FOLDER"])
    (folder / f"began-{budget.seed}-{os.getppid()}-{os.getpid()}").touch()
    while budget.seed >= open_below and not (folder / "gate").exists() and not budget.expired:
        time.sleep(0.02)
    return first(problem, budget)


METHODS = {
    name: Method(name, f"{__name__}:{name}", "", False, "", "", options=options)
    for name, options in (
        *((plain, {}) for plain in ("first", "fails", "dies", "hangs")),
        ("gated", {"open_below": whole_number("")}),
    )
}


def wait_for(condition, seconds=120):
    for _ in range(20 * seconds):
        if found := condition():
            return found
        time.sleep(0.05)
    raise TimeoutError


def marks(folder):
    """Return the seed, parent and process of each gated run that has begun."""
    return [tuple(map(int, path.name.split("-")[1:])) for path in folder.glob("began-*")]


def stored(folder):
    path = folder / "rows.jsonl"
    return (
        [json.loads(line) for line in path.read_text(encoding="utf-8").split("\n")[:-1]]
        if path.exists()
        else []
    )
