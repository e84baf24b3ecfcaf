"""The tuning of the triangle engine. No value here bears on the truth of a bound."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TriangleParameters:
    """The benchmark `triangles` set these. Temperatures are shares of the limit on holes."""

    #: The first limit on holes, over the estimated price of a point.
    hole_margin: float = 1.15
    #: The least and the largest factor by which a limit that proves too small is raised.
    min_hole_growth: float = 1.1
    max_hole_growth: float = 2.0
    #: From this temperature down, the price is known well enough to judge that limit.
    pricing_temperature: float = 0.01
    #: Finding the neighbours takes quadratic time, which is ten seconds for so many points.
    max_points: int = 200_000
    #: The most memory that the triangles and the open nodes may take, and what one triangle needs.
    max_bytes: float = 4e9
    bytes_per_triangle: int = 80
    #: From this many triangles on, a pass over them is shared between threads.
    min_shared_pass: int = 150_000

    #: The temperature of the first stage at the root.
    first_temperature: float = 0.27
    #: The factor on the temperature between two stages, and the one after an easy stage.
    cooling: float = 0.5
    fast_cooling: float = 0.25
    #: A node may branch from this temperature down, and must at the next.
    branching_temperature: float = 3e-5
    min_temperature: float = 1e-11
    #: A node branches once a stage closes less than this share of its gap.
    min_progress: float = 0.1
    #: A child may also branch once its temperature is this share of its gap.
    branching_share: float = 0.002
    #: A child starts at about this share of its parent's gap, but no hotter than the next value.
    child_temperature: float = 0.1
    max_child_temperature: float = 0.003
    #: How often a node may go back to its last stage because the next one diverged.
    max_setbacks: int = 3

    #: A triangle is active while its reduced cost is at most so many temperatures.
    active_range: float = 14.0
    #: An idle triangle spoils a stage if its reduced cost falls below so many temperatures.
    spoiling_range: float = 5.0
    #: A pair with less weight than this is idle, and its dual is set by levelling.
    idle_weight: float = 0.01
    max_levellings: int = 8
    max_active_sets: int = 4

    #: The sweeps of balancing before each Newton step, and the share of the way that each goes.
    sweeps: int = 3
    damping: float = 0.6
    max_newton_steps: int = 10
    #: The summed residual at which a stage ends: so much times the square root of the temperature
    #: times the count, and at least the next value.
    residual_scale: float = 0.5
    min_residual: float = 0.1
    #: The weight that is spread over all active triangles in the Hessian, over the residual.
    regularisation: float = 0.02
    #: The factor by which conjugate gradients reduce the residual, and their most iterations.
    newton_tolerance: float = 0.1
    max_iterations: int = 200
    #: The side of the preconditioner's grid, over the square root of k.
    grid_side: float = 3.0

    #: Triangles that cannot be in a better subset are dropped once they are this share of all.
    min_dropped_share: float = 0.3
    #: The weights are rounded to a subset from this temperature down.
    rounding_temperature: float = 0.003
    #: The tree goes on into a child whose bound has closed less than this share of the gap.
    plunging_share: float = 0.5
