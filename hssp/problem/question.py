"""The former name of `CheckedInput`."""

from hssp.problem.checked_input import CheckedInput as Question

__all__ = ["Question"]
