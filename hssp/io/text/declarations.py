"""What comments above the rows declare, as those of MOEAFramework, NSGA-II and COCO do."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hssp.io import limits
from hssp.io.table.table import Constraint, Schema
from hssp.runtime.dtypes import Bools, Floats

_KINDS = r"(?:decision[ _]?)?(?P<kind>var(?:iable)?|obj(?:ective)?|constr(?:aint)?)s?"
# "Objectives = 2", "NumberOfVariables=11", "nobjs: 3", "# of objectives = 2"
_NUMBER_OF = r"(?:number|num|no\.?|n|#?)[ _]?(?:of[ _]?)?"
_COUNT = re.compile(rf"{_NUMBER_OF}{_KINDS}\s*[=:]\s*(?P<n>\d{{1,9}})", re.IGNORECASE)
_BETWEEN_COUNTS = re.compile(r"[,;]|(?<=\d) +(?=\w+ ?[=:])")
# "2 objectives", also as one part of COCO's "function evaluation | 2 objectives | 5 variables"
_COUNTED = re.compile(rf"(?P<n>\d{{1,9}}) {_KINDS}", re.IGNORECASE)
# One part of NSGA-II's "# of objectives = 2, # of real_var = 5, constr_violation, rank"
_NSGA_GROUP = re.compile(r"#?\s*of (?P<kind>[\w ]+?)\s*=\s*(?P<n>\d{1,9})", re.IGNORECASE)
_MAXIMISED = re.compile(r"Objective\.(\d{1,9})\.Definition\s*=\s*(?:[\w.]*\.)?Maximize\b")
_CONSTRAINT = re.compile(r"Constraint\.(\d{1,9})\.Definition\s*=\s*(?:[\w.]*\.)?(\w+)(?:\((.*)\))?")
_DEFAULT_EPSILON = 1e-10
# MOEAFramework's constraints. Each takes the values, the thresholds and a tolerance.
_IS_VIOLATED: dict[str, Callable[..., Bools]] = {
    "Equal": lambda x, at, eps=_DEFAULT_EPSILON: abs(x - at) > eps,
    "NotEqual": lambda x, at, eps=_DEFAULT_EPSILON: abs(x - at) <= eps,
    "LessThan": lambda x, at, eps=_DEFAULT_EPSILON: x >= at - eps,
    "LessThanOrEqual": lambda x, at, eps=_DEFAULT_EPSILON: x > at + eps,
    "GreaterThan": lambda x, at, eps=_DEFAULT_EPSILON: x <= at + eps,
    "GreaterThanOrEqual": lambda x, at, eps=_DEFAULT_EPSILON: x < at - eps,
    "Between": lambda x, low, high, eps=_DEFAULT_EPSILON: (x < low - eps) | (x > high + eps),
    "Outside": lambda x, low, high, eps=_DEFAULT_EPSILON: (x >= low - eps) & (x <= high + eps),
}


class Declaration(NamedTuple):
    """So many objectives follow `before` other columns, and up to `after` others follow them.

    `before` is None where only the count is stated. `maximised` counts among the objectives, and
    the column of each of the `constraints` among those that follow.
    """

    objectives: int
    before: int | None
    after: int = 0
    maximised: tuple[int, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    #: Whether rows may end anywhere after the objectives.
    is_open: bool = False

    def columns(self, width: int) -> list[int] | None:
        """Return the objectives' positions in a row of this width, if it is as declared."""
        start = self.before or 0
        end = start + self.objectives
        if self.before is not None and self.is_open and width >= end:
            return list(range(start, end))
        if self.before is not None and width in (end, end + self.after):
            return list(range(start, end))
        # MOEAFramework can leave out the variables that it declares.
        if width == self.objectives or (start and width == self.objectives + self.after):
            return list(range(self.objectives))
        return None

    def schema(self, width: int) -> Schema:
        columns = self.columns(width)
        if not columns:
            return Schema(objective_count=self.objectives)
        end = columns[-1] + 1
        present = self.constraints if width == end + self.after else ()
        return Schema(
            # A bare count says nothing that the cells do not.
            objectives=None if self.before is None else columns,
            objective_count=self.objectives,
            maximised=frozenset(columns[j] for j in self.maximised if 0 <= j < len(columns)),
            constraints=tuple(one._replace(column=end + one.column) for one in present),
        )


def declaration_in(comments: list[str]) -> Declaration | None:
    """Return what these comments, given without their marks, declare."""
    counts: dict[str, int] = {}
    for comment in comments:
        if "|" in comment and (declared := _in_coco_groups(comment.split("|"))):
            return declared
        if "# of" in comment and (declared := _in_nsga_groups(comment.split(","))):
            return declared
        for part in map(str.strip, _BETWEEN_COUNTS.split(comment)):
            if found := _COUNT.fullmatch(part) or _COUNTED.fullmatch(part):
                counts[found["kind"][:3].lower()] = int(found["n"])
    if not counts.get("obj"):
        return None
    before, after = counts.get("var"), counts.get("con", 0)
    is_moea_framework = any("NumberOfObjectives" in comment for comment in comments)
    if before and list(counts).index("obj") < list(counts).index("var") and not is_moea_framework:
        before = None  # The objectives may come first in the rows too.
    maximised = tuple(int(found[1]) - 1 for found in map(_MAXIMISED.search, comments) if found)
    return Declaration(counts["obj"], before, after, maximised, _constraints(comments, after))


def _constraints(comments: list[str], count: int) -> tuple[Constraint, ...]:
    """Return MOEAFramework's constraints. One without a definition is met only by 0."""
    definitions = {int(one[1]) - 1: one for one in map(_CONSTRAINT.search, comments) if one}
    constraints = []
    for j in range(min(count, limits.COLUMNS)):
        kind, arguments = definitions[j].group(2, 3) if j in definitions else ("Equal", "0")
        # A type of the user's own, or one with other arguments, cannot be checked.
        with suppress(KeyError, TypeError, ValueError):
            numbers = map(float, re.sub(r'^\s*".*",', "", arguments).split(","))
            is_violated = _bound(_IS_VIOLATED[kind], *numbers)
            is_violated(np.zeros(1))
            constraints.append(Constraint(j, is_violated))
    return tuple(constraints)


def _bound(test: Callable[..., Bools], *thresholds: float) -> Callable[[Floats], Bools]:
    return lambda values: test(values, *thresholds)


def _in_coco_groups(parts: list[str]) -> Declaration | None:
    before = 0
    for part in parts:
        found = _COUNTED.fullmatch(part.strip())
        if found and found["kind"].lower().startswith("obj") and int(found["n"]):
            return Declaration(int(found["n"]), before, is_open=True)
        before += int(found["n"]) if found else 1
    return None


def _in_nsga_groups(parts: list[str]) -> Declaration | None:
    """Read the line of Deb's NSGA-II, which lists the groups of columns in their order."""
    groups, width = {}, 0
    for part in map(str.strip, parts):
        found = _NSGA_GROUP.fullmatch(part)
        size = int(found["n"]) if found else 1
        groups[(found["kind"] if found else part).lower()] = range(width, width + size)
        width += size
    if not (objectives := groups.get("objectives")):
        return None
    # The violation is the sum of the constraints that are below 0.
    violation = groups.get("constr_violation", ()) if groups.get("constraints") else ()
    constraints = tuple(Constraint(j - objectives.stop, lambda x: x < 0) for j in violation)
    after = width - objectives.stop
    return Declaration(len(objectives), objectives.start, after, (), constraints, is_open=True)
