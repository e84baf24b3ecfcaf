"""The caller's method, as the searches of `fewest` and `discard` see it."""

from collections.abc import Callable
from typing import NamedTuple

from hssp.problem.budget import Budget
from hssp.problem.problem import Problem
from hssp.problem.selection import Selection


class Selector(NamedTuple):
    """`select` runs the method for one size. `resumes` says that it gains from a start."""

    name: str
    select: Callable[[Problem, Budget], Selection]
    resumes: bool
