"""The tuning of the branch-and-cut's three engines. Constants that kernels use are beside them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TreeParams:
    """The search tree. `scripts/benchmarks exact` set these."""

    #: The most nodes in a round.
    round_size: int = 64
    #: The LP keeps a slack cut for so many solves.
    cut_age_limit: int = 6
    #: The most rounds of cuts at a node.
    max_cut_rounds: int = 200
    #: Cutting ends once more cuts could lower the bound only by a tolerance. That is the least of
    #: these shares of the node's own gap and of the root's gap.
    tolerance_of_own_gap: float = 2.5
    tolerance_of_root_gap: float = 0.08
    #: The root itself comes closer, to this share of its gap.
    root_tolerance: float = 0.03
    #: Strong branching tries so many points.
    candidates: int = 8
    #: Where the best of them closes under this share of the gap, a large tree hangs on the choice.
    #: It then pays to try so many points with a round of cuts on each side.
    weak_score: float = 0.02
    candidates_with_cuts: int = 12
    #: A local search waits until it is due a quarter of the kicks so far, or this many.
    enough_kicks: int = 400
    #: Past so many bytes of warm starts, the nodes that will be visited last lose theirs.
    max_warm_bytes: int = 450 * 2**20
    #: Past so many bytes of nodes, the search goes depth first, which adds next to none.
    max_node_bytes: int = 100 * 2**20


@dataclass(frozen=True)
class CellParams:
    """The cell bound. `scripts/benchmarks anytime` set these."""

    #: The most cells, and entries of their matrix. Together they take about 600 MB.
    max_cells: int = 2_500_000
    max_entries: int = 45_000_000
    #: The tolerance for splitting falls for as long as a round multiplies the cells by less.
    growth: float = 2.6
    #: The iterations of the primal-dual method in a round.
    iterations: int = 50
    #: The share of x that a round leaves as it is, so that a column does not leave the LP at once.
    memory: float = 0.3
    #: For each point to choose, the groups of neighbours and how many send a point into the LP.
    groups: int = 16
    new_columns: int = 8
    #: Values of x under these are gathered from neighbours: for the LP, and for splitting cells.
    min_x: float = 0.005
    min_splitting_x: float = 0.04
    #: The bound has converged once the LP's optimum seems to lie within this share of the gap.
    convergence: float = 0.1


@dataclass(frozen=True)
class ColumnParams:
    """Column generation. `scripts/benchmarks anytime` set these."""

    #: Each cut has a term for a share of all points, which limits their number.
    max_points: int = 100_000
    max_regions: int = 2000
    #: The most entries of the tableau.
    max_entries: int = 6 * 10**7
    max_rounds: int = 100
