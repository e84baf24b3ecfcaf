"""Running an algorithm for a public function: directly if it is brief, or else heeding Ctrl-C."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from hssp.geometry.dominance import front_rows
from hssp.hv import measure
from hssp.hv.catalog.algorithm import Algorithm
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.stop_flag import NEVER, Flag, interruptibly

Value = TypeVar("Value")

# Work of up to this many steps ends well within a second, and so needs no thread.
_BRIEF_STEPS = 2e7


def interruptible_if_long(
    work: Callable[[Flag], Value], shape: tuple[int, ...], repeats: int = 1
) -> Value:
    """Run work that measures so many points so many times; if it may be long, heeding Ctrl-C."""
    return work(NEVER) if steps(*shape) * repeats <= _BRIEF_STEPS else interruptibly(work)


def steps(n: int, d: int) -> float:
    """Return a rough upper limit on the work of measuring n points exactly."""
    return 10 * n if d <= 3 else min(float(n) ** min((d + 1) // 2, 8), 2.0 ** min(n, 64)) * d


def interruptible_volume(points: Floats, ref: Floats) -> float:
    """Return the hypervolume. A front that is a curve needs no thread, however many objectives."""
    n, d = points.shape
    if d > 4 and n * n * d <= _BRIEF_STEPS < steps(n, d):
        value = measure.volume_if_narrow(points, ref, measure.CURVE, NEVER)
        if not math.isnan(value):
            return value
    return interruptible_if_long(lambda stop: measure.volume(points, ref, stop), (n, d))


def run(row: Algorithm, points: Floats, ref: Floats, *first: Floats) -> Any:
    """Run a named algorithm, or refuse a size that it cannot finish."""
    n, d = points.shape
    row.check_size(n, d)
    if n <= 6 or (row.max_points is None and n**d <= _BRIEF_STEPS / n):
        return row._code(*first, points, ref, NEVER)
    return interruptibly(lambda stop: row._code(*first, points, ref, stop))


def front_of(points: Floats) -> Ints:
    """Return the rows of the distinct nondominated points."""
    n, d = points.shape
    if n * n * d <= _BRIEF_STEPS or (d <= 3 and 10 * n <= _BRIEF_STEPS):
        return front_rows(points, NEVER)
    return interruptibly(lambda stop: front_rows(points, stop))
