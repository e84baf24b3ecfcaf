"""The exceptions that the package raises on purpose, and the base of its warnings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hssp.result import Discarded, Result


class HsspWarning(UserWarning):
    """The base of every warning that the package gives, so that one filter covers them all."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the place, in one line."""


class TooLargeError(InputError):
    """The job is past a size limit. The message names a method that can do it."""


class InfeasibleError(InputError):
    """It is proved that no subset meets the constraints. The message names those that conflict."""


class NoSubsetInTimeError(InputError, TimeoutError):
    """The time limit came before any subset that meets the constraints. There may be one."""


class SolverError(RuntimeError):
    """Another project's solver failed. The message names it and gives its reason."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve.

    Attributes
    ----------
    result
        The best subset so far with a true bound, or None if no subset had been measured yet.
    results
        The results that a `curve` had finished, in the order of its `ks`. Otherwise it is empty.
    """

    def __init__(
        self, result: Result | Discarded | None = None, results: Sequence[Result] = ()
    ) -> None:
        super().__init__()
        self.result, self.results = result, list(results)
