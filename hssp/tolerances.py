"""Every margin that guards a bound or a comparison against rounding, with the reason for its size.

Each is a share of the volume that it is applied to. One operation on float64 rounds by at most
1.1e-16, and volumes are sums of positive boxes, so their errors grow only slowly with the number of
terms. A bound that sums a known number of terms widens itself by that number times
`geometry.summation.EPSILON`, and needs no margin from here.
"""

#: A relative gap up to this counts as a proof of optimality. All margins below fit within it.
OPTIMAL_GAP = 1e-9

#: The most by which a measured volume is off. Every bound is widened by it before it is returned.
VOLUME_ROUNDING = 1e-12

#: Two sums of the same boxes in different orders agree to this, so a smaller gain is no gain.
MIN_IMPROVEMENT = VOLUME_ROUNDING / 10

#: One update of a gain is right to this share of the volumes that it subtracts.
UPDATE_ROUNDING = VOLUME_ROUNDING / 10

#: A bound that subtracts many contributions from a whole volume carries the errors of them all.
DIFFERENCE_ROUNDING = 10 * VOLUME_ROUNDING

#: An LP stops this far under the cutoff, so that its safe bound, which is widened, is under it too.
LP_ROUNDING = 10 * VOLUME_ROUNDING

#: A safe bound cannot come closer to a volume than this, so no search is asked to.
MIN_GAP = 2 * LP_ROUNDING

#: The guarantee of the greedy selection assumes exact comparisons of gains. Ours may take a gain
#: that is a few times `VOLUME_ROUNDING` short of the best, which this share covers many times over.
GREEDY_TIES = 100 * VOLUME_ROUNDING

#: A contribution that is updated, and not measured again, drifts by a rounding with each update.
#: The errors have either sign, so that even a million updates stay below this.
MAX_DRIFT = 100 * VOLUME_ROUNDING

#: Losses are sums of a few boxes. Those that agree to this count as equal, since a search would
#: otherwise visit every one of the tied subsets of a lattice.
LOSS_TIES = 1e-14

#: The same for a sum of very few terms, or for a compensated sum.
SHORT_SUM_TIES = 1e-15

#: Another project's solver is asked to keep its constraints to this. A variable that is off by so
#: much moves the objective by about the same share, so the usual 1e-6 would not do for a proof.
SOLVER_FEASIBILITY = 1e-10

#: The smallest cells are left out of its model, up to this share of the volume in all.
NEGLIGIBLE_CELLS = 2e-11

#: Its bound is widened by this, which covers both of the above.
SOLVER_ROUNDING = 4 * SOLVER_FEASIBILITY

#: A sum of weights may pass its limit by this share of the sizes of its terms and of the limit.
#: Decimals such as 0.1 are a hundred times closer to their floats, and so is a sum of a few.
LIMIT_ROUNDING = 1e-14

#: A hole is a product of a few rounded differences, so the limit on holes is widened by this.
HOLE_ROUNDING = 1e-12

#: Below this limit on holes, which is a volume and no share, what products lose by underflow could
#: matter. The sides are scaled so that this loss is under 1e-130.
MIN_HOLE = 1e-100

#: When the triangles find a better subset within a step, they aim to come this close to its loss.
LOSS_GAP = OPTIMAL_GAP / 10

#: An estimate is held this far from its bound, so that it can never read as a proof.
MIN_ESTIMATED_GAP = 10 * OPTIMAL_GAP


def just_below(bound: float) -> float:
    """Return the largest estimate that may be reported under this bound."""
    return bound * (1 - MIN_ESTIMATED_GAP)
