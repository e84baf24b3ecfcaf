"""What to do instead, when a model is past its size limit. Only what fits is advised."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count

from hssp.errors import TooLargeError
from hssp.exact.plane.loss_graph import MAX_GRAPH_POINTS
from hssp.models.partition import MAX_CELLS, MAX_ENTRIES
from hssp.models.pruning import is_worth_pruning
from hssp.models.triangles import Triangles
from hssp.problem.budget import Budget
from hssp.problem.problem import Problem


def other_models(
    all_rows: Problem, front: Problem | None, formulation: str, prune: bool
) -> Iterator[str]:
    """Yield the ways on. `front` lacks the dominated rows, and is None under constraints."""
    d = all_rows.d
    if d == 3 and formulation == "boxes" and _triangles_fit(all_rows):
        yield "use formulation='triangles' (--formulation triangles), which fits"
    elif d == 3 and front and not prune and is_worth_pruning(front):
        yield (
            "if you add no constraints, use formulation='triangles' and prune=True "
            "(--formulation triangles --prune)"
        )
    elif d == 2 and front and front.n <= MAX_GRAPH_POINTS and not len(front.kept):
        yield "if you add no constraints, use k_link_graph (-o FILE.graphml)"
    if all_rows.k < (rows := _rows_that_always_fit(d)):
        yield (
            f"give the formulation 'boxes' at most {rows} rows, such as those that solve selects "
            f"for k = {rows}"
        )
    yield "select with solve (hssp solve), which needs no model and takes budgets and group limits"


def _triangles_fit(problem: Problem) -> bool:
    with suppress(TooLargeError):
        return Triangles.of(problem, math.inf, Budget()) is not None
    return False


def _rows_that_always_fit(d: int) -> int:
    """At most d rows set the corner of a cell, and no two cells have the same corner."""

    def fits(n: int) -> bool:
        cells = sum(math.comb(n, size) for size in range(1, min(d, n) + 1))
        return cells <= min(MAX_CELLS, 4 * MAX_ENTRIES // d, MAX_ENTRIES // n)

    return next(n for n in count(1) if not fits(n + 1))
