"""The general exact methods, and the automatic choice."""

from hssp.solver.catalog.method import THREADS, Method

AUTO = Method(
    name="auto",
    function="hssp.portfolio:auto",
    constrained="hssp.portfolio.constrained:auto",
    for_each="hssp.portfolio:auto_for_each",
    max_brief_points={2: 2000, 3: 100, 4: 40, 5: 30},
    summary="the exact method that suits the size, with a certified answer at any moment",
    exact=True,
    keeps=True,
    complexity="that of the method chosen",
    source="this package",
    options={"threads": THREADS},
    resumes=True,
)

ROWS = [
    Method(
        name="branch-and-cut",
        function="hssp.portfolio:branch_and_cut",
        constrained="hssp.portfolio.constrained:branch_and_cut",
        warms_up=True,
        summary="region cuts on a warm LP; the fastest exact method from four objectives on",
        exact=True,
        keeps=True,
        complexity="exponential at worst",
        source="this package",
        options={"threads": THREADS},
        resumes=True,
    ),
    Method(
        name="triangles",
        function="hssp.portfolio:triangles",
        summary="an LP over triangles, which proves thousands of points; also for 4 objectives",
        exact=True,
        keeps=True,
        complexity="about 10 n (n/k)^2 triangles on a smooth front; exponential at worst",
        source="this package",
        only_d=3,
        also_d=4,
        options={"threads": THREADS},
        resumes=True,
    ),
    Method(
        name="enumerate",
        function="hssp.exact.enumeration:enumerate_subsets",
        summary="measures every subset; for tiny inputs and as a check on the others",
        exact=True,
        keeps=True,
        complexity="C(n, k) contributions",
        source="the definition of the problem",
    ),
]
