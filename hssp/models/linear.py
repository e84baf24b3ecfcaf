"""An integer program as plain data, which each formulation makes and each library is given.

A solver's own process loads this module, so it must not import numba.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hssp.runtime.dtypes import Floats, Ints

Sense = Literal["<=", "==", ">="]


class Constraints(NamedTuple):
    """Linear constraints of one sense, whose terms are stored as in a CSR matrix.

    Their numbers are of a whole type, except in upper limits.
    """

    names: Sequence[str]
    starts: Ints
    columns: Ints
    coefficients: NDArray[Any]
    sense: Sense
    limits: NDArray[Any]

    @classmethod
    def of_terms(
        cls,
        names: Sequence[str],
        terms: Sequence[tuple[Any, Any, Any]],
        sense: Sense,
        limits: Any,
    ) -> Constraints:
        """Gather terms, which come as arrays of constraints, of columns and of coefficients."""
        parts = [np.broadcast_arrays(*part) for part in terms]
        places, columns, coefficients = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(places, kind="stable")
        starts = np.append(0, np.cumsum(np.bincount(places, minlength=len(names))))
        limits = np.broadcast_to(limits, len(names))
        return cls(names, starts, columns[order], coefficients[order], sense, limits)

    @classmethod
    def fixing(cls, reason: str, rows: Ints, value: int) -> Constraints:
        """Return the constraints that select these rows if `value` is 1, or else forbid them."""
        names = [f"{reason}_{row}" for row in rows.tolist()]
        terms = [(np.arange(len(rows)), rows, 1)]
        return cls.of_terms(names, terms, ">=" if value else "<=", value)

    @classmethod
    def other_than(cls, name: str, rows: Ints, n: int) -> Constraints:
        """Return the constraint that forbids this one subset of n rows."""
        signs = np.where(np.isin(np.arange(n), rows), 1, -1)
        return cls.of_terms([name], [(0, np.arange(n), signs)], "<=", len(rows) - 1)

    def each(self) -> Iterator[tuple[str, list[int], list[Any], Any]]:
        """Yield the name, the columns, the coefficients and the limit of each constraint."""
        spans = pairwise(self.starts.tolist())
        for name, (start, end), limit in zip(self.names, spans, self.limits.tolist(), strict=True):
            yield (
                name,
                self.columns[start:end].tolist(),
                self.coefficients[start:end].tolist(),
                limit,
            )


class Program(NamedTuple):
    """Maximise a linear objective. The columns are n binary x, and then variables from 0 to 1.

    Attributes
    ----------
    name
        It carries the formulation and the version of its layout into exported files.
    letter
        The name of the variables that follow x.
    constant
        What is added to the objective.
    largest_box
        The most that one row covers, which sets the scale of the objective.
    max_terms
        The most variables that are not 0 in a solution.
    """

    name: str
    n: int
    letter: str
    objective: Floats
    constraints: tuple[Constraints, ...]
    largest_box: float
    max_terms: int
    constant: float = 0.0

    @property
    def nonzeros(self) -> int:
        return sum(len(block.columns) for block in self.constraints)

    def variable_names(self) -> list[str]:
        others = (f"{self.letter}_{place}" for place in range(len(self.objective) - self.n))
        return [*(f"x_{row}" for row in range(self.n)), *others]

    def subject_to(self, *constraints: Constraints) -> Program:
        return self._replace(constraints=(*constraints, *self.constraints))

    def selecting(self, k: int, kept: Ints) -> Program:
        """Return the program for subsets of at most k rows that hold the rows `kept`."""
        size = Constraints.of_terms(["size"], [(0, np.arange(self.n), 1)], "<=", min(k, self.n))
        return self.subject_to(size, Constraints.fixing("keep", kept, 1))

    def error_without(self, tolerance: float) -> float:
        """Return the most by which the objective is off if coefficients up to this count as 0."""
        sizes = np.abs(self.objective)
        return float(np.sort(sizes[sizes <= tolerance])[::-1][: self.max_terms].sum())
