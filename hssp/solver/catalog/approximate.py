"""The approximate methods."""

from hssp.hv.catalog.lookup import algorithms
from hssp.solver.catalog.method import THREADS, Method, fraction, one_of, whole_number

_SURVEY = "the survey of Guerreiro, Fonseca and Paquete"
_UNLESS_TIMED = "by default until the time limit, or without one a number that suits the size"
_UNDERNEATH = "the published algorithm underneath; the default, auto, is this package's own"
_HV = algorithms()

ROWS = [
    Method(
        name="greedy",
        function="hssp.heuristics.greedy.incremental:greedy",
        constrained="hssp.heuristics.constrained.methods:greedy",
        for_each="hssp.heuristics.greedy.incremental:greedy_for_each",
        max_brief_points={2: 2000, 3: 2000, 4: 200, 5: 60},
        summary="gHSS: k times, takes the point that adds most",
        exact=False,
        keeps=True,
        guarantee="1 - 1/e of the optimum, and more for k > n/2",
        complexity="O(n log n) for d = 2; above, k updates of the gains near the new point",
        source=f"gHSS, and gHSSEx for d = 2, in {_SURVEY}",
        options={
            "algorithm": one_of(
                _UNDERNEATH, "auto", "ghss2d", "ghssex", "ghss3d", *_HV["contribution"]
            )
        },
    ),
    Method(
        name="greedy-decremental",
        function="hssp.heuristics.greedy.decremental:greedy_decremental",
        for_each="hssp.heuristics.greedy.decremental:decremental_for_each",
        max_brief_points={2: 2000, 3: 2000, 4: 200, 5: 60},
        keeps=True,
        summary="gHSSD: n - k times, discards the point that is missed least",
        exact=False,
        guarantee="k/n of the optimum, if no row is kept",
        complexity="O(n log n) for d = 2; O((n - k) n + n log n) for d = 3; above, lazy losses",
        source=f"gHSSD in {_SURVEY}",
        options={
            "algorithm": one_of(
                _UNDERNEATH,
                "auto",
                "uhvc2d",
                "hvc3d-u",
                *_HV["contributions"],
                *_HV["least_contributor"],
            )
        },
    ),
    Method(
        name="local-search",
        function="hssp.heuristics.local_search.method:local_search",
        constrained="hssp.heuristics.constrained.methods:local_search",
        warms_up=True,
        summary="improves the greedy subset by swaps and perturbation, while its budget lasts",
        exact=False,
        keeps=True,
        guarantee="that of greedy; none from a random start",
        complexity="for each swap, an update of the gains near it",
        source=f"this package; with a random start and random moves, LS in {_SURVEY}",
        options={
            "start": one_of(
                "the first subset, unless rows are given; default greedy", "greedy", "random"
            ),
            "moves": one_of("best swaps or random replacements; default best", "best", "random"),
            "iterations": whole_number(f"perturbations or random moves; {_UNLESS_TIMED}"),
            "replacements": whole_number("most points in one random move; default 2", minimum=1),
        },
    ),
    Method(
        name="sampled",
        function="hssp.heuristics.sampled.method:sampled",
        summary="greedy and swaps on sampled rays, with a likely gap; for many objectives",
        exact=False,
        keeps=True,
        guarantee="none that is certain; likely_gap holds with 99% confidence",
        complexity="O(nd) for each ray; a longer time limit buys more rays",
        source="this package, after GAHSS (Shang, Ishibuchi and Chen, 2021)",
        options={"threads": THREADS},
    ),
    Method(
        name="gsemo",
        function="hssp.heuristics.gsemo:gsemo",
        summary="evolves a population with the best subset found of each size",
        exact=False,
        guarantee="1 - 1/e of the optimum after an expected O(n^2 (log n + k)) iterations",
        complexity="for each iteration, one contribution on average",
        source="Friedrich and Neumann (2014)",
        options={"iterations": whole_number(f"mutations; {_UNLESS_TIMED}")},
    ),
    Method(
        name="eptas",
        function="hssp.eptas:eptas",
        summary="the approximation scheme: shifted grids, rounding, exact cells, dynamic program",
        exact=False,
        guarantee="1 - eps of the optimum",
        complexity="O(n (k + log n)) for fixed d and eps, with a factor exponential in both",
        source="Bringmann, Cabello and Emmerich (2017)",
        options={"eps": fraction("the share of the optimum that may be lost; default 0.3")},
    ),
]
