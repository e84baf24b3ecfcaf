"""The tuning of the portfolio. Work is counted, in units of about a nanosecond."""

from dataclasses import dataclass

from hssp.exact.branch_and_cut.params import CellParams, ColumnParams, TreeParams
from hssp.exact.triangles.params import TriangleParams
from hssp.heuristics.sampled.params import RayParams


@dataclass(frozen=True)
class SpareThreadParams:
    """When a spare thread steps in. `scripts/benchmarks many_objectives.select` set these."""

    #: The cell bound waits so many seconds for the first subset, or this share of the time limit.
    greedy_patience: float = 2.0
    greedy_patience_share: float = 0.1
    #: It waits so many seconds for a descent or for the tree's root, which are mostly quick.
    root_patience: float = 0.5
    #: In four to six objectives, a front below this size always has its first subset in a moment.
    min_points_for_rays: int = 2000
    #: Rays look for a first subset after this share of the time limit in four to six objectives.
    late_share: float = 1 / 3
    #: In more objectives they do so after this share, or after so many seconds.
    many_objectives_late_share: float = 0.1
    many_objectives_late_seconds: float = 1.0
    #: The final selection on rays gets this last share of the time limit, up to so many seconds.
    window_share: float = 0.5
    max_window_seconds: float = 15.0
    #: Greedy steps that have not ended when this share of that window is left are given up.
    give_up_share: float = 0.7


@dataclass(frozen=True)
class TriangleCosts:
    """What the triangle engine takes in some number d of objectives, and how long it waits."""

    #: A smooth front has about this many triangles times n (n/k)^(d - 1).
    density: float
    work_per_triangle: float
    #: The cell bound and the tree settle an easy front sooner, so each may first take this share
    #: of the engine's work. They take the next work before the triangles are even counted.
    patience: float
    first_patience: float


@dataclass(frozen=True)
class PortfolioParams:
    """Which worker runs when, with the records of the engines themselves."""

    # The specialists, as `scripts/benchmarks auto_speed` measured them. Only "auto" uses them.
    uses_specialists: bool = True
    #: In two objectives one k costs about as much as so many layers of the table for all k.
    layers_per_solve: int = 10
    #: Groz and Maniu's special cases pay above so many points, for up to so many discards.
    min_points_for_special_cases: int = 61
    max_discards: int = 16
    #: They are polynomial and mostly end, so they get this share of the time.
    special_case_share: float = 0.85
    #: For d = k = 4 the branch-and-bound on gains beats the cuts for up to so many nodes. Cuts get
    #: dearer with each objective, and that tree grows with each point to choose, by these factors.
    gain_tree_nodes: float = 400_000
    gain_tree_factor_per_objective: float = 3.0
    gain_tree_factor_per_point: float = 0.4
    #: It is not tried for fewer nodes than this, and makes at most so many updates of a gain.
    min_gain_tree_nodes: int = 500
    max_gain_updates: float = 2e10
    #: It gets this share of the time, and the kicks that follow it get that share of the rest.
    gain_tree_share: float = 0.5
    kicks_share: float = 0.2
    kicks: int = 100

    # The first subset, as `scripts/benchmarks auto_quality` measured it.
    #: Without heuristics the tree has to find the optimum, so that a wrong prune shows in a test.
    uses_heuristics: bool = True
    #: Past this k, swaps are too slow to make up for the worse of the two greedy methods.
    large_k: int = 5000
    #: From these shares k / n on, discarding is better than adding, quicker, and far quicker.
    discarding_is_better: float = 0.25
    discarding_is_quicker: float = 0.6
    discarding_is_far_quicker: float = 0.9
    #: Up to four objectives, the LP settles a smaller front as quickly as the losses would.
    min_points_for_losses: int = 200

    # The cell bound and the swaps, as `scripts/benchmarks anytime exact` measured them.
    #: The swaps get this multiple of the work of the bound's last round, and at least so much.
    slice_growth: float = 1.3
    min_slice: int = 5 * 10**6
    #: Once slices are this long, swaps on the LP's support do not wait for the first descent.
    long_slice: int = 3 * 10**8
    #: The bound may take a part of what the tree's root would. That is so much work for each entry
    #: of the root's LP, plus a multiple of the work of measuring k rows. It is skipped if that
    #: comes to less than the least work.
    work_per_entry: float = 400
    work_per_measuring: float = 30
    min_cell_work: int = 15 * 10**7
    #: From this wanted gap on, the bound is likely to end the search by itself, and gets more.
    no_proof_gap: float = 1e-3
    no_proof_factor: float = 10
    #: With at most three points for each one to choose, the LP's solution is nearly whole and its
    #: cuts are cheap. The tree then starts at once, if k rows are measured within this work.
    tree_first_work: int = 10**8

    # The size of the tree's LP is its free points times its regions.
    #: Up to this size all points get a column. Past the next, no tree runs.
    max_narrow_lp: int = 400_000
    max_lp: int = 1_500_000
    #: A wider LP may well lead to a proof once the gap leaves less than this share of points free.
    max_free_share: float = 0.5
    #: Beside a round of column generation there are 2k kicks, and at most so many.
    max_column_kicks: int = 400

    # The triangle engine, as `scripts/benchmarks triangles` measured it.
    uses_triangles: bool = True
    uses_tree: bool = True
    #: What depends on the number of objectives, for three and for four.
    triangle_costs: tuple[TriangleCosts, ...] = (
        TriangleCosts(10, 1200, patience=0.08, first_patience=5e7),
        TriangleCosts(100, 6000, patience=0.3, first_patience=1e9),
    )
    #: The engine's work at least, and for each pair of points.
    min_triangle_work: float = 2e7
    work_per_pair: float = 0.25
    #: It starts only if the time left is enough at this pace, since its early bounds are weak.
    triangle_work_per_second: float = 1e9
    #: If no proof is wanted, the cell bound may first take this share of the engine's work.
    no_proof_patience: float = 1.0
    #: By name, the engine waits no longer than this for the cell bound.
    max_patience: float = 2e9
    #: The work of the tree's root on a hard front, over the square of its LP's size. A front counts
    #: as hard from a gap of so many times what the last point adds.
    root_work_per_square: float = 0.1
    hard_gap: float = 0.3
    #: The tree starts only if its root may take at most this share of the engine's work.
    root_patience: float = 0.35
    #: While the engine branches, swaps get so many kicks for each of its nodes.
    kicks_per_triangle_node: int = 300
    #: A tree that is closing its gap may take up to this multiple of its turn.
    max_patience_growth: float = 3.0
    #: The work of one pivot in the tree: at least, and for each entry of its LP.
    work_per_pivot: float = 2000
    pivot_work_per_entry: float = 0.1
    #: The tree's work for each entry of its LP, at the root and at each further node.
    root_work_per_entry: float = 1000
    node_work_per_entry: float = 400

    #: The most work of the cell bound for a certificate. The checker takes a few hundred times it.
    max_certified_cell_work: float = 4e8

    spare_thread: SpareThreadParams = SpareThreadParams()
    cells: CellParams = CellParams()
    columns: ColumnParams = ColumnParams()
    tree: TreeParams = TreeParams()
    triangles: TriangleParams = TriangleParams()
    rays: RayParams = RayParams()


@dataclass(frozen=True)
class CountParams:
    """The search of `fewest`. `scripts/benchmarks questions.fewest` set these."""

    #: The first greedy run takes so many steps, and each next one this many times as many.
    first_run: int = 8
    run_growth: int = 4
    #: A run gives a bound for sizes that grow by this factor.
    size_growth: float = 1.01
    #: The share of the time left that a solve gets, in each bisection for the bound.
    slices: tuple[float, ...] = (1 / 6, 1 / 2, 1.0)
    #: Without a time limit, "sampled" shares out so many seconds among the volumes that it tries.
    nominal_seconds: float = 16.0


@dataclass(frozen=True)
class LossParams:
    """The search of `discard`. `scripts/benchmarks questions.discard` set these."""

    #: The most rows to drop by the depth-first search, and the work of its first turn.
    max_searched: int = 200
    first_work: float = 1e9
    #: The most work of one pass in two objectives.
    max_work_per_pass: float = 1e9
    #: On a smaller front the other searches are as quick as the triangles.
    min_points_for_triangles: int = 31
    #: A gap of less than this is left by rounding, and not worth an exponential search.
    narrow_gap: float = 1e-6
    portfolio: PortfolioParams = PortfolioParams()
