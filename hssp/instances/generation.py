"""The table of families, and drawing a front from one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from hssp.arguments.arrays import as_count
from hssp.errors import InputError, TooLargeError
from hssp.instances import shapes
from hssp.instances.hard import hard
from hssp.instances.trap import greedy_trap
from hssp.runtime.dtypes import Floats

_MAX_VALUES = 10**8
_MAX_OBJECTIVES = 1000


class Family(NamedTuple):
    """`planar` says that the first two objectives alone keep the points from dominating."""

    draw: Callable[[Generator, int, int], Floats]
    summary: str
    planar: bool = False
    max_points: int = 10**7


def _knapsack(rng: Generator, n: int, d: int) -> Floats:
    # Only this family needs compiled code.
    from hssp.instances.knapsack import knapsack

    return knapsack(rng, n, d)


_FAMILIES = {
    "concave": Family(shapes.concave, "uniform on the unit sphere"),
    "convex": Family(shapes.convex, "one minus the unit sphere"),
    "linear": Family(shapes.linear, "uniform on the simplex"),
    "inverted-linear": Family(shapes.inverted_linear, "one minus the simplex"),
    "cliff": Family(shapes.cliff, "a quarter circle in two objectives, the others uniform", True),
    "degenerate": Family(shapes.degenerate, "a curve on the unit sphere", True),
    "disconnected": Family(shapes.disconnected, "the 2^(d-1) separate patches of DTLZ7"),
    "lattice": Family(shapes.lattice, "a grid on the simplex, with many ties"),
    "clustered": Family(shapes.clustered, "five tight clusters on the unit sphere"),
    "wide-range": Family(shapes.wide_range, "sides over 40 orders of magnitude, from ref 0"),
    "greedy-trap": Family(greedy_trap, "decoys that cost greedy several percent at small k"),
    "knapsack": Family(_knapsack, "negated profits of a random knapsack", max_points=10**4),
    "wave": Family(shapes.wave, "the simplex with ripples, convex and concave in turn"),
    "hard": Family(hard, "odd cycles on a triangular grid, which leave the triangle LP a gap"),
}


def families() -> dict[str, str]:
    """Name the families that `generate` takes.

    Returns
    -------
    dict
        A line of description for each name.

    Notes
    -----
    It takes O(1). The manual's page on instances defines and draws each family.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> families()["linear"]
    'uniform on the simplex'
    """
    return {name: family.summary for name, family in _FAMILIES.items()}


def generate(family: str, n: int, d: int, seed: int = 0) -> Floats:
    """Draw a front of exactly n distinct, mutually nondominated points, for minimisation.

    Parameters
    ----------
    family
        A name from `families`. ``"wide-range"`` and ``"knapsack"`` are negative and suit the
        reference point 0. The others lie in the unit cube and suit 1.1.
    n, d
        The numbers of points and of objectives. d is at least 2.
    seed
        The same seed gives the same points.

    Returns
    -------
    numpy.ndarray
        n x d of float64.

    Notes
    -----
    Most families take O(nd), and those on a curve O(n log n) more. ``"knapsack"`` searches for its
    points, and is far slower.

    The limits are 10^7 points, 1,000 objectives and 10^8 values; for ``"knapsack"``, 10,000 points.

    From n = 14 on, ``"greedy-trap"`` costs the greedy method 3% to 7% for k = 2 to 5 in two
    objectives, and 6% to 11% for k = 3 to 10 in more. The default reference point serves too.
    All its sizes and seeds have nearly the same optimum, so they are not independent samples.

    ``"hard"`` is made for three objectives, n from 80, and k from n/10 to 3n/4.

    The sides of ``"wide-range"`` reach 10^40, or 10^(240/d) above six objectives. The default
    reference point would hide that: it keeps the sides of any front within a factor of 11.

    References
    ----------
    .. [1] Guerreiro, Fonseca and Paquete, "The hypervolume indicator: problems and algorithms",
       2021.

    Examples
    --------
    >>> generate("concave", n=100, d=3, seed=1).shape
    (100, 3)
    """
    if not isinstance(family, str) or family not in _FAMILIES:
        raise InputError(f"unknown family {family!r}; the families are {', '.join(_FAMILIES)}")
    chosen = _FAMILIES[family]
    n, d, seed = as_count(n, "n"), as_count(d, "d"), as_count(seed, "seed")
    if not 2 <= d <= _MAX_OBJECTIVES:
        raise InputError(f"d must be from 2 to {_MAX_OBJECTIVES}, not {d}")
    if n > (most := min(chosen.max_points, _MAX_VALUES // d)):
        raise TooLargeError(f"{family} makes at most {most:,} points for d = {d}, not {n:,}")
    if n == 0:
        return np.empty((0, d))
    if d > 2 and not chosen.planar:
        return chosen.draw(np.random.default_rng(seed), n, d)
    # On a curve, two of many points can round to the same value in an objective. On a surface
    # that would have to happen in two directions at once, with a chance of about n^2 / 1e30.
    spare = 0
    while True:
        points = _without_ties(chosen.draw(np.random.default_rng(seed), n + spare, d))
        if len(points) >= n:
            return points[:n]
        spare = 2 * (n + spare - len(points)) + spare


def _without_ties(points: Floats) -> Floats:
    """Keep, in their order, the points that are nondominated in the first two objectives."""
    order = np.lexsort((points[:, 1], points[:, 0]))
    lowest = np.minimum.accumulate(points[order, 1])
    return points[np.sort(order[np.diff(lowest, prepend=np.inf) < 0])]
