"""What a method returns."""

import math
from enum import Enum
from typing import Any, Final, NamedTuple

from hssp.hv.sampling.estimate import Estimate
from hssp.runtime.dtypes import Ints


class Proof(Enum):
    PROVED = "the rows are optimal, so their own volume is the bound"


PROVED: Final = Proof.PROVED


class Selection(NamedTuple):
    """Rows, a bound and counters.

    `rows` are at most k distinct positions in `Problem.points`; fewer only when it was stopped.
    `bound` is at least the optimum, in the problem's units: `PROVED`, a number, or infinity.

    Attributes
    ----------
    volume
        What the method knows of its rows' volume. An exact one, whose error is 0, serves where
        time runs out. An estimate says that the exact one is out of reach.
    likely_bound
        At least the optimum with 99% confidence, from sampled rays.
    shortlist
        Where `rows` are too few, the rows that are left to complete them from, if not all.
    method
        The method that chose the rows, if that is not the one that was called.
    """

    rows: Ints
    bound: float | Proof
    stats: dict[str, Any]
    volume: Estimate | None = None
    likely_bound: float = math.inf
    shortlist: Ints | None = None
    method: str | None = None

    @property
    def measured(self) -> Estimate:
        """The `volume`, where that is sure to be known."""
        assert self.volume is not None
        return self.volume

    @property
    def upper(self) -> float:
        """The `bound`, where that is sure to be a number."""
        assert self.bound is not PROVED
        return self.bound
