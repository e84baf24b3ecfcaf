"""The limits of the approximation scheme."""

from dataclasses import dataclass


@dataclass(frozen=True)
class EptasParams:
    """`scripts/benchmarks approximations` shows what these allow."""

    #: Below this, float64 cannot tell the grid's lines apart well enough for the guarantee.
    min_eps: float = 1e-6
    #: The most offsets that may differ in their cells, and the most of those times rounded points.
    max_offsets: int = 50_000
    max_placements: int = 2 * 10**8

    #: For d = 3 to 8 and more: the most points of a cell that is solved to the end, and of one that
    #: may stop at the wide gap.
    max_points: tuple[tuple[int, int], ...] = (
        (120, 800), (80, 200), (60, 100), (40, 60), (30, 45), (25, 30),
    )  # fmt: skip
    wide_gap: float = 0.005
    #: For d = 2: the most points of a cell times budgets.
    max_table: int = 2 * 10**7
    #: Enumeration is the faster way up to the first number of subsets, and feasible up to the next.
    few_subsets: int = 2000
    feasible_subsets: int = 10**6

    def point_limits(self, d: int) -> tuple[int, int]:
        """Return the entry of `max_points` for three or more objectives."""
        return self.max_points[min(d - 3, len(self.max_points) - 1)]
