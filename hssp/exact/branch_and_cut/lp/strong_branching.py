"""Strong branching: a few pivots on each side of a point, on a trial copy of the LP's state."""

from hssp.exact.branch_and_cut.cuts.pool import CutPool
from hssp.exact.branch_and_cut.lp.dual_simplex import RatioTest, iterate, read_duals
from hssp.exact.branch_and_cut.lp.safe_bound import Duals, safe_bound
from hssp.exact.branch_and_cut.lp.tableau import (
    MAX_PENDING,
    Tableau,
    copy_state,
)
from hssp.problem.limits import Limits
from hssp.runtime.dtypes import Floats, Ints
from hssp.runtime.jit import keep_compact, kernel


@kernel(allocates=False)
def strong_branch(
    lp: Tableau,
    trial: Tableau,
    ratios: RatioTest,
    cuts: CutPool,
    limits: Limits,
    duals: Duals,
    lower: Floats,
    upper: Floats,
    k: int,
    unit: float,
    cutoff: float,
    safe_below: float,
    points: Ints,
    rows: Ints,
    bounds: Floats,
) -> int:
    """Fill in the bounds of the points in these rows, up to one that settles the node.

    Those up to `safe_below` are safe. Returns how many points were tried.
    """
    keep_compact()
    for i in range(len(points)):
        for side in range(2):
            copy_state(lp, trial)
            trial.basic.lower[rows[i]] = trial.basic.upper[rows[i]] = side
            iterate(trial, ratios, cutoff / unit, MAX_PENDING - 2)
            bounds[i, side] = trial.basic.value[0] * unit
            if bounds[i, side] <= safe_below or (trial.size.blocked and len(limits.cap)):
                lower[points[i]] = upper[points[i]] = side
                read_duals(trial, duals, cuts.count[0], unit)
                bounds[i, side] = safe_bound(cuts, limits, duals, lower, upper, k)
                lower[points[i]], upper[points[i]] = 0.0, 1.0
        if bounds[i, 0] <= cutoff and bounds[i, 1] <= cutoff:
            return i + 1
    return len(points)
