"""The published exact formulations, and the exact methods for two objectives."""

from hssp.solver.catalog.method import Method, one_of, switch

_KUHN = "Kuhn, Fonseca, Paquete, Ruzika, Duarte and Figueira (2016)"

ROWS = [
    Method(
        name="branch-and-bound",
        function="hssp.exact.branch_and_bound.method:branch_and_bound",
        warms_up=True,
        summary="depth-first search with three bounds from contributions; up to about 100 points",
        exact=True,
        complexity="at most C(n, k) leaves, and two updates of contributions for each node",
        source="Gomes, Guerreiro, Kuhn and Paquete (2018)",
        options={
            "exclusive_bound": switch("prune by the least exclusive contributions; default true"),
            "gain_bound": switch("prune by the largest gains; default true"),
            "greedy_bound": switch("prune by the guarantee of the greedy completion; default true"),
        },
    ),
    Method(
        name="ilp",
        function="hssp.ilp.method:ilp",
        constrained="hssp.ilp.method:ilp",
        summary="integer program over boxes or triangles, for a general solver; for small fronts",
        exact=True,
        keeps=True,
        guarantee="optimal, within the solver's tolerances",
        complexity="an integer program with n binary variables and O(n^d) cells",
        source=_KUHN,
        options={
            "solver": one_of(
                "the modelling library and its solver; default pulp-highs",
                *("pulp-highs", "pulp-cbc", "ortools-scip", "ortools-cp-sat"),
            ),
            "formulation": one_of(
                "the model; triangles need three objectives; default boxes", "boxes", "triangles"
            ),
            "prune": switch("leave out triangles that no optimum has; default false"),
        },
    ),
    Method(
        name="lagrangian",
        function="hssp.exact.plane.lagrangian:lagrangian",
        summary="searches for the Lagrange multiplier of the count that selects k; the fastest",
        exact=True,
        keeps=True,
        complexity="O(n log n), and O(n) for each pass; seldom over 10",
        source="this package",
        only_d=2,
    ),
    Method(
        name="extreme2d",
        function="hssp.exact.plane.hypssp:extreme2d",
        summary="hypssp on only those cells of the table that can lead to k points",
        exact=True,
        complexity="O(k(n - k) + n log n)",
        source="Groz and Maniu (2019)",
        only_d=2,
    ),
    Method(
        name="hypssp",
        function="hssp.exact.plane.hypssp:hypssp",
        for_each="hssp.exact.plane.hypssp:hypssp_for_each",
        summary="dynamic program over an upper envelope of lines",
        exact=True,
        complexity="O(kn + n log n)",
        source="Bringmann, Friedrich and Klitzke (2014)",
        only_d=2,
    ),
    Method(
        name="dphss",
        function="hssp.exact.plane.dphss:dphss",
        summary="dynamic program that tries every predecessor; banded if its table is too large",
        exact=True,
        complexity="O(kn^2)",
        source="Auger, Bader, Brockhoff and Zitzler (2009)",
        only_d=2,
    ),
    Method(
        name="k-link",
        function="hssp.exact.plane.k_link:k_link",
        summary="shortest path of k + 1 arcs in the graph of lost areas",
        exact=True,
        complexity="O(k(n - k) + n log n); O(n^2 + k(n - k)^2) on the networkx graph",
        source=_KUHN,
        only_d=2,
        options={
            "solver": one_of(
                "search the Monge matrix (the default) or build the graph", "monge", "networkx"
            )
        },
    ),
]
