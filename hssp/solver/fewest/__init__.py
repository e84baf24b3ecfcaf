"""The fewest rows that cover a share of the whole volume."""

from hssp.solver.fewest.api import fewest

__all__ = ["fewest"]
