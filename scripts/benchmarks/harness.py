"""What the benchmarks share: how one is declared, and how it measures time and memory.

A benchmark is a generator, marked with `@benchmark`, in any file of this folder. It yields

- a dict for a row of a table, whose keys are the columns (other keys begin a new table),
- a string for a line of text, or
- None for a case about which it has nothing to say.

Its parameters need defaults, and become options of the command. Beside another checkout, the two
take turns at each `yield`, so both must yield equally often.
"""

import math
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

ROOT = Path(__file__).resolve().parents[2]
#: The reference point of all generated fronts that lie in the unit cube.
REF = 1.1

Row = dict[str, Any]
Rows = Iterator[Row | str | None]
Value = TypeVar("Value")


class Seconds(float):
    """A time. It is printed with its unit, and beside another checkout with the ratio of both."""

    def __str__(self) -> str:
        scale, unit = (1, "s") if self >= 0.1 else (1e3, "ms") if self >= 1e-4 else (1e6, "µs")
        return f"{as_text(self * scale)} {unit}"


class Timing(NamedTuple, Generic[Value]):
    result: Value
    seconds: Seconds


def benchmark(function: Callable[..., Rows]) -> Callable[..., Rows]:
    function.is_benchmark = True
    return function


def timed(function: Callable[..., Value], /, *arguments: Any, **keywords: Any) -> Timing[Value]:
    """Time one call."""
    began = time.perf_counter()
    result = function(*arguments, **keywords)
    return Timing(result, Seconds(time.perf_counter() - began))


def fastest(
    call: Callable[[], Value], *, repeats: int = 2, seconds: float = 0.2, warm_up: bool = True
) -> Timing[Value]:
    """Return the quickest of at least `repeats` calls, and of as many more as fit in `seconds`.

    The call that warms up, and so loads or compiles the kernels, is not timed.
    """
    if warm_up:
        call()
    best = timed(call)
    count, spent = 1, float(best.seconds)
    while count < repeats or spent < seconds:
        timing = timed(call)
        best = min(best, timing, key=lambda one: one.seconds)
        count, spent = count + 1, spent + timing.seconds
    return best


def in_new_process(function: Callable[..., Value], /, *arguments: Any) -> Value:
    """Make a call in a process of its own, so that `peak_megabytes` there counts nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes() -> int:
    """Return the most memory that this process has held."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset >> 20
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> 20 if sys.platform == "darwin" else peak >> 10


def reference_of(family: str) -> float:
    """Return the reference point for a family of `hssp.instances.generate`."""
    return 0.0 if family in ("wide-range", "knapsack") else REF


def as_text(cell: Any) -> str:
    """Write a cell. A float keeps three digits, so format it yourself if it needs more."""
    if type(cell) is int:
        return f"{cell:,}"
    if isinstance(cell, float) and not isinstance(cell, Seconds) and math.isfinite(cell):
        return f"{float(f'{cell:.3g}'):,g}"
    return "" if cell is None else str(cell)


def table_lines(rows: Iterable[Row | str | None]) -> Iterator[str]:
    """Yield the rows as Markdown, each as soon as it has come."""
    columns: list[str] | None = None
    for row in rows:
        if isinstance(row, str):
            if columns is not None:
                yield ""
            yield row
            columns = []
        elif row is not None:
            if list(row) != columns:
                if columns is not None:
                    yield ""
                columns = list(row)
                yield _table_line(columns)
                yield _table_line(["---"] * len(columns))
            yield _table_line(map(as_text, row.values()))


def _table_line(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
