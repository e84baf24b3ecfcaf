"""HSSPComplement: the rows to drop so that the least volume is lost."""

from hssp.solver.discard.api import discard

__all__ = ["discard"]
