"""The limits of `hssp.constraints` as constraints on x, in numbers that solvers can take.

A solver keeps a constraint only to an absolute tolerance, and ignores very small weights. Whatever
is changed here for that reason, every subset that meets a limit still meets its constraint.
"""

import numpy as np

from hssp.models.linear import Constraints
from hssp.problem.limits import Limits

# A limit whose largest weight lies in this range keeps its units. Any other is scaled to near 1.
_PLAIN_WEIGHTS = (0.1, 1e5)
# Solvers drop a weight below 1e-9.
_MIN_WEIGHT = 1e-8


def limit_constraints(limits: Limits, *, for_proof: bool = False) -> Constraints:
    """Return a constraint for each inequality. `for_proof` widens it by all rounding errors."""
    limits = _without_huge_weights(limits)
    limits = limits.relaxed() if for_proof else limits
    (places, rows, weights), count = limits.terms(), len(limits.cap)
    largest = np.zeros(count)
    np.maximum.at(largest, places, np.abs(weights))
    # A cap beyond all sums says no more than one just beyond them.
    reach = np.where(largest > 0, 2 * np.bincount(places, np.abs(weights), count), 1.0)
    is_plain = (largest >= _PLAIN_WEIGHTS[0]) & (largest <= _PLAIN_WEIGHTS[1])
    exponents = np.where(is_plain, 0, -np.frexp(largest)[1])
    caps = np.ldexp(np.clip(limits.cap, -reach, reach), exponents)
    weights = np.ldexp(weights, exponents[places])
    is_tiny = np.abs(weights) < _MIN_WEIGHT
    caps -= np.bincount(places, np.minimum(weights, 0) * is_tiny, count)
    terms = [
        (places[~is_tiny], rows[~is_tiny], weights[~is_tiny]),
        # File formats have no constraint without a term.
        (np.flatnonzero(largest == 0), 0, 0.0),
    ]
    # A limit on nothing is met or not, however near to 0 its cap is.
    caps[largest == 0] = np.sign(caps[largest == 0])
    return Constraints.of_terms([f"limit_{place}" for place in range(count)], terms, "<=", caps)


def _without_huge_weights(limits: Limits) -> Limits:
    """Lower each weight that breaks its limit by far, so that it does not dwarf the others."""
    negative = limits._replace(weight=np.minimum(limits.weight, 0))
    room = np.abs(limits.cap) - negative.use(np.ones(limits.weight.shape[1]))
    ceiling = 100 * np.minimum(room, np.finfo(float).max / 100)[limits.inequality]
    weight = np.where(ceiling > 0, np.minimum(limits.weight, ceiling), np.sign(limits.weight))
    return limits._replace(weight=weight)
