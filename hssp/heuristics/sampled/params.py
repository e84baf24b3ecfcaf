"""The tuning of the search on rays. Work is in the units of `rays.WORK_PER_SECOND`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ModelParams:
    """The size and the cost of a model on rays."""

    #: These bound the memory: an entry takes 8 bytes, a ray 40, and the index 4 for 1024 cones.
    max_entries: int = 20_000_000
    max_rays: int = 1_500_000
    max_cones: float = 1e10
    #: A model has so many rays even if they pass those limits.
    min_rays: int = 64
    #: The work of storing an entry and of searching over it.
    work_per_entry: float = 250


@dataclass(frozen=True)
class RayParams:
    """`scripts/benchmarks many_objectives` set these."""

    #: The work of the first round and of the largest, and the growth from one round to the next.
    first_work: float = 5e8
    max_work: float = 2e11
    growth: float = 4.0
    #: On a small front the first round stops at so many rays for each chosen row.
    first_rays_per_row: int = 500
    #: Without a time limit there are so many rounds, and two more while a row has too few rays.
    default_rounds: int = 3
    enough_rays_per_row: int = 200
    #: Without a time limit, the bound and the volume get their shares of so many seconds.
    nominal_seconds: float = 8.0
    #: The likely gap gains little from more time or work than this.
    likely_gap_seconds: float = 5.0
    likely_gap_work: float = 1e11

    model: ModelParams = ModelParams()
