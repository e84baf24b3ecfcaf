"""The caller's rows once they are checked, with their reference point and the rows to keep."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hssp.arguments.arrays import Checked, as_matrix, as_reference, check
from hssp.arguments.labels import Names, column_names
from hssp.arguments.missing import rows_with_nan, skips_missing
from hssp.arguments.reference import default_reference, partial_reference
from hssp.arguments.row_lists import as_rows
from hssp.arguments.utility import Utility, as_utilities, in_utility_units
from hssp.errors import InputError
from hssp.problem.checked_constraints import CheckedConstraints
from hssp.problem.named_reference import beyond_front, margin_of
from hssp.problem.problem import NO_ROWS, Problem
from hssp.runtime.deadline import Deadline
from hssp.runtime.dtypes import Bools, Floats, Ints
from hssp.runtime.stop_flag import NEVER, Flag


@dataclass(frozen=True)
class CheckedInput:
    """The checked input, as `given` and as `measured`, which is in the utilities' units.

    `kept` has all rows that a subset must hold. Those in `idle` are not better than the reference
    point, so a `Problem` knows nothing of them and chooses that many rows fewer. `start` has the
    rows of an earlier answer, if there is one. Rows that are `excluded` keep their values in
    `given`, and are infinite in `measured` like those that lack an objective. Under `constraints`
    no row is idle.
    """

    given: Checked
    measured: Checked
    missing_rows: Ints
    kept: Ints
    idle: Ints
    start: Ints | None
    excluded: Ints = field(default_factory=lambda: NO_ROWS)
    constraints: CheckedConstraints | None = None

    @classmethod
    def of(
        cls,
        points: Any,
        ref: Any,
        maximize: Any,
        k: int | None,
        *,
        keep: Any = None,
        utility: Any = None,
        missing: Any = "error",
        start: Any = None,
        exclude: Any = None,
        constraints: Any = None,
        dropped: int | None = None,
        deadline: Deadline | None = None,
    ) -> CheckedInput:
        """Check the arguments.

        `k` is the largest size to be asked for, if that is known, or else all but `dropped` rows.
        """
        skips, is_named = skips_missing(missing), isinstance(ref, str)
        # Without rows, only the reference point tells how many objectives there are.
        is_dict = isinstance(ref, Mapping) and as_matrix(points).shape[1] > 0
        given = check(points, 0.0 if is_named or is_dict else ref, maximize, skip_missing=skips)
        utilities = as_utilities(utility, len(given.ref), column_names(points))
        missing_rows = rows_with_nan(as_matrix(points)) if skips else NO_ROWS
        if dropped is not None:
            k = max(len(given.points) - len(missing_rows) - dropped, 0)
        if is_named or (ref is None and any(utilities)):
            given = given._replace(ref=_reference(given, ref, k, utilities, deadline or Deadline()))
        elif is_dict:
            given = given._replace(ref=_by_name(ref, given, column_names(points), utilities))
        measured = in_utility_units(given, utilities)
        kept = idle = excluded = NO_ROWS
        choices = given.points
        if exclude is not None:
            excluded = as_rows(exclude, "exclude", given.points, points)
            choices = _without(given.points, excluded)
            measured = measured._replace(points=_without(measured.points, excluded))
        if keep is not None:
            kept = as_rows(keep, "keep", choices, points)
            idle = kept[(measured.points[kept] >= measured.ref).any(axis=1)]
            for row in np.intersect1d(kept, missing_rows):
                raise InputError(f"keep has the row {row}, which lacks an objective")
        if start is not None:
            start = as_rows(start, "start", given.points, points)
            start = start if constraints is None else np.setdiff1d(start, missing_rows)
        for name, rows in (("keep", kept), ("start", start)) if len(excluded) else ():
            for row in np.intersect1d(NO_ROWS if rows is None else rows, excluded):
                raise InputError(f"{name} has the row {row}, which is excluded")
        checked = cls(given, measured, missing_rows, kept, idle, start, excluded)
        if constraints is None:
            return checked
        return checked.subject_to(CheckedConstraints.of(constraints, points, checked.is_usable))

    def subject_to(self, constraints: CheckedConstraints | None) -> CheckedInput:
        return replace(self, idle=NO_ROWS, constraints=constraints) if constraints else self

    def copy(self) -> CheckedInput:
        """Return it with points of its own, which the caller's later changes cannot reach."""
        given = self.given._replace(points=self.given.points.copy())
        is_same = self.measured.points is self.given.points
        return replace(self, given=given, measured=given if is_same else self.measured)

    @property
    def barred(self) -> Ints:
        """The rows that cannot be selected, since they lack an objective or are excluded."""
        if not len(self.excluded):
            return self.missing_rows
        return np.union1d(self.missing_rows, self.excluded)

    @property
    def usable(self) -> int:
        """How many rows can be selected."""
        return len(self.given.points) - len(self.barred)

    @property
    def is_usable(self) -> Bools:
        is_usable = np.ones(len(self.given.points), bool)
        is_usable[self.barred] = False
        return is_usable

    def problem_size(self, k: int) -> int:
        """Return how many rows a `Problem` chooses for a subset of k."""
        if len(self.kept) > k:
            raise InputError(f"keep has {len(self.kept)} rows, but only {k} are to be selected")
        return k - len(self.idle)

    def problem(self, size: int, stop: Flag = NEVER) -> Problem:
        if self.constraints:
            from hssp.problem.constrained_presolve import constrained_problem

            limits, usable = self.constraints.limits, np.flatnonzero(self.is_usable)
            start = NO_ROWS if self.start is None else self.start
            return constrained_problem(self.measured, limits, usable, size, self.kept, start, stop)
        kept = np.setdiff1d(self.kept, self.idle) if len(self.idle) else self.kept
        return Problem.of(self.measured, size, stop, kept=kept, order=self.given.points)


def _without(points: Floats, rows: Ints) -> Floats:
    points = points.copy()
    points[rows] = np.inf
    return points


def _by_name(ref: Any, given: Checked, names: Names, utilities: list[Utility]) -> Floats:
    """Return the reference point of a dict. An objective that it leaves out gets the default."""
    d = len(given.ref)
    if (stated := partial_reference(ref, names, d)) is not None:
        default = _reference(given, None, None, utilities, Deadline()) * given.signs
        ref = [stated.get(j, value) for j, value in enumerate(default)]
    return as_reference(ref, d, names) * given.signs


def _reference(
    given: Checked, name: str | None, k: int | None, utilities: list[Utility], deadline: Deadline
) -> Floats:
    """Return the default or a named reference point, in the caller's units."""

    def of(points: Floats) -> Floats:
        if name is None:
            return default_reference(points)
        return beyond_front(points, margin_of(name, k, len(given.ref)), deadline)

    ref = of(given.points)
    # Below a maximised objective the margin may pass 0, and is then taken of the logarithms.
    past_zero = [
        j for j, one in enumerate(utilities) if one is np.log and ref[j] * given.signs[j] <= 0
    ]
    if past_zero:
        logs: list[Utility] = [np.log if j in past_zero else None for j in range(len(ref))]
        mapped = in_utility_units(given._replace(ref=given.signs), logs).points
        ref[past_zero] = -np.exp(-of(mapped)[past_zero])
    return ref
