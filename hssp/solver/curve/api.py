"""`curve`: the best subsets of many sizes, with the work shared between them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from hssp.arguments.arrays import as_count
from hssp.errors import InputError
from hssp.result import Progress, Result
from hssp.solver import driver
from hssp.solver.curve.sizes import Curve
from hssp.solver.options import SolveOptions


def curve(
    points: ArrayLike,
    ks: Iterable[int],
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
    exclude: Any = None,
    constraints: Any = None,
    **options: Any,
) -> list[Result]:
    """Solve for each of many subset sizes, and return the results in the order of `ks`.

    The points are checked and filtered once. Each greedy method runs once, two objectives share
    one table, and ``"auto"`` starts each k from the subset before it.

    Parameters
    ----------
    ks
        Whole numbers of at least 0, in any order.
    time_limit
        Seconds for the whole curve, shared among the sizes.
    points, ref, maximize, method, gap, progress, seed, missing, keep, fill, utility, threads
        As for `solve`. All sizes share one `ref`, so ``"spread"`` is that of the largest.
    exclude, constraints
        As for `solve`. A size at which no subset meets the constraints is an `InfeasibleError`.
    **options
        The method's own.

    Returns
    -------
    list of Result
        One for each size, with the same promises as a result of `solve`.

    Raises
    ------
    InputError
        For bad input.
    Interrupted
        On Ctrl-C. Its ``results`` are those of all sizes that were finished, and its ``result`` is
        that of the last size reached.

    Notes
    -----
    A greedy curve costs one run for the largest k. In two objectives all optima up to k take
    O(kn + n log n). Otherwise it is a solve for each size.

    The greedy subsets are nested. Each size gets an equal share of the time left, and what remains
    at the end goes to the exact solves that were cut short. Sizes that time does not reach get a
    greedy subset. Where time is too short to measure each, a volume is estimated from those of the
    sizes around it.

    References
    ----------
    .. [1] Bringmann, Friedrich and Klitzke, "Two-dimensional subset selection for hypervolume and
       epsilon-indicator", 2014, for the table in two objectives.

    Examples
    --------
    >>> results = curve([[1, 4], [2, 2], [3, 1.5], [4, 1]], [1, 2, 3], ref=5)
    >>> [result.hypervolume for result in results]
    [9.0, 10.0, 11.0]
    """
    sizes, start = _as_sizes(ks), options.pop("start", None)
    how = SolveOptions.of(method, options, time_limit, gap, progress, seed, threads, start, fill)
    return driver.run(
        partial(Curve, ks=sizes), how, k=max(sizes, default=0),
        points=points, ref=ref, maximize=maximize, keep=keep, utility=utility, missing=missing,
        exclude=exclude, constraints=constraints,
    )  # fmt: skip


def _as_sizes(ks: Any) -> list[int]:
    try:
        given = list(ks)
    except TypeError:
        raise InputError(f"ks must be a sequence of whole numbers, not {ks!r}") from None
    return [as_count(k, f"ks[{position}]") for position, k in enumerate(given)]
