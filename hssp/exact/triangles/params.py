"""The tuning of the triangle engine. No value here bears on the truth of a bound."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TriangleParams:
    """The benchmark `triangles` set these.

    Temperatures are shares of the limit on holes, and ranges of reduced costs are in temperatures.
    """

    # The listing.
    #: The first limit on holes, over the estimated price of a point.
    hole_margin: float = 1.15
    #: The least and the largest factor by which a limit that proves too small is raised.
    min_hole_growth: float = 1.1
    max_hole_growth: float = 2.0
    #: From this temperature down, the price is known well enough to judge that limit.
    pricing_temperature: float = 0.01
    #: Finding the neighbours takes quadratic time, which is ten seconds for so many points.
    max_points: int = 200_000
    #: In four objectives, measuring the volume of all points does too, and cannot be stopped.
    max_points_in_four: int = 4000
    #: The most memory that the triangles may take, and what one of them needs at the peak.
    max_bytes: float = 4e9
    bytes_per_triangle: float = 80
    #: In four objectives there are more pairs for each, which takes so many times the memory.
    tetrahedron_factor: float = 3.0
    #: From this many triangles on, a pass over them is shared between threads.
    min_shared_pass: int = 150_000

    # Cooling.
    #: The temperature of the first stage at the root, in three and in four objectives.
    first_temperature: tuple[float, float] = (0.27, 0.1)
    #: From this temperature down, weights are rounded to a subset and a child may start.
    cold_temperature: float = 0.005
    #: The factor on the temperature between two stages: as a rule, after an easy and cold stage,
    #: and at most after stages that diverged.
    cooling: float = 0.5
    fast_cooling: float = 0.25
    slowest_cooling: float = 0.85
    #: The factor on the temperature when a node's first stage fails.
    reheating: float = 4.0
    #: How often in a row a stage may fail before its outcome is taken as it is.
    max_setbacks: int = 3

    # A stage.
    #: A triangle is active while its reduced cost is within this range.
    active_range: float = 14.0
    #: This wider range holds if it has at most such a share of the triangles, or so many.
    wide_range: float = 40.0
    wide_share: float = 0.05
    wide_count: int = 5000
    #: A triangle that is not active spoils a stage if its reduced cost comes within this range.
    spoiling_range: float = 5.0
    #: No triangle should enter the active ones with a reduced cost further below 0 than this.
    overshoot_range: float = 3.0
    #: A pair with less weight than this is idle, and its dual is set by levelling.
    idle_weight: float = 0.01
    max_levellings: int = 8
    max_active_sets: int = 4

    # Newton's method.
    #: The sweeps of balancing before each step, and the share of the way that the pairs around a
    #: triangle go together in each.
    sweeps: int = 3
    total_damping: float = 1.8
    max_newton_steps: int = 10
    #: The residual at which a stage ends, over the square root of the temperature times the
    #: count, and its least value.
    residual_scale: float = 1.5
    min_residual: float = 0.25
    #: The weight that the Hessian spreads over all active triangles, over the residual. It is at
    #: least the next value for each triangle, or else 1 in all.
    regularisation: float = 0.1
    min_regularisation: float = 1e-4
    #: The factor by which conjugate gradients reduce the residual, and their most iterations.
    newton_tolerance: float = 0.2
    max_iterations: int = 200
    #: The side of the preconditioner's grid, over the square root of k.
    grid_side: float = 4.0

    # The tree.
    #: Triangles that cannot be in a better subset are dropped once they are this share of all.
    min_dropped_share: float = 0.3
    #: A node may branch from this temperature down, and must at the next.
    branching_temperature: float = 3e-5
    min_temperature: float = 1e-11
    #: A child may also branch once its temperature is this share of its gap.
    branching_share: float = 0.002
    #: A node branches once a stage closes less than this share of its gap.
    min_progress: float = 0.1
    #: How often the weights are shaken to choose a vertex, the regularisation and tolerance of
    #: each projection, and the variance that counts as none.
    shakes: int = 6
    shake_regularisation: float = 1e-5
    shake_tolerance: float = 0.01
    min_variance: float = 0.01
    #: A child starts at about this share of its parent's gap.
    child_temperature: float = 0.04
    #: The tree goes on into a child whose bound has closed less than this share of the gap.
    plunging_share: float = 0.5

    # The proof.
    #: Whether the nodes keep their duals, and the most that they keep before the search ends.
    keeps_proof: bool = False
    max_proof_duals: int = 6_000_000
