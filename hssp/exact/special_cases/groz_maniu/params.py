"""The tuning and the limits of Groz and Maniu's special cases."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GrozManiuParams:
    """`scripts/benchmarks special_cases` shows what these allow."""

    #: Without a time limit, the most sides that the search for the best pair may have to read.
    max_pair_work: int = 10**11
    #: Up to so many splits of the objectives, pairs are found by queries however few points remain.
    few_splits: int = 128

    #: The most points to discard.
    max_discards: int = 16
    #: The search begins with so many candidates for each discard, and widens them by this factor.
    first_candidates_per_discard: int = 16
    widening: int = 8
    #: The limit on the candidates times m^3, to which the members of all groups are proportional.
    max_members: int = 2 * 10**8
