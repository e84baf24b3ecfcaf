"""The best volume as a function of k."""

from hssp.solver.curve.api import curve

__all__ = ["curve"]
