"""The approximate methods."""

from hssp.catalog.entry import Method

ROWS = [
    Method(
        name="greedy",
        function="hssp.heuristics.greedy:greedy",
        summary="gHSS: k times, takes the point that adds most",
        exact=False,
        guarantee="1 - 1/e of the optimum, and more for k > n/2",
        complexity="O(n log n) for d = 2; above, k updates of the gains near the new point",
        source="Bradstreet, While and Barone (2007); gHSSEx of Groz and Maniu (2019) for d = 2",
    ),
]
