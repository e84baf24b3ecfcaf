"""Every algorithm and method beside the default, as the tables of docs/algorithms.md show them.

Each runs on growing concave fronts until one call takes a tenth of a second. That size is timed
beside "auto", and the growth is the slope of log time against log n over the last few sizes.
"""

import functools
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from harness import REF, ROOT, Row, Rows, benchmark, fastest, table_lines

import hssp
from hssp.instances import generate

PAGE = ROOT / "docs" / "algorithms.md"
ENOUGH_SECONDS = 0.1
TIME_LIMIT = 2.0
MAX_POINTS = 500_000

#: Where an algorithm serves many numbers of objectives, it is measured in this one.
MEASURING_D, SELECTING_D = 5, 3

#: The sizes to select, if not 10. A negative one counts down from n.
KS = {
    "enumerate": [3],
    "bce3d": [3],
    "bf": [-3],
    "groz-maniu": [2, -3],
    "greedy-decremental": [-10],
}

#: The forms of the greedy methods that the survey's table has, each after the default for its d.
GREEDY_FORMS = {
    "greedy": [
        (2, "auto", "O(n log n)"),
        (2, "ghssex", "O(n log n)"),
        (2, "ghss2d", "O(nk + n log n)"),
        (3, "auto", "k updates of the gains nearby"),
        (3, "ghss3d", "O(nk + n log n)"),
        (4, "auto", "k updates of the gains nearby"),
        (4, "hv4d+", "O(nk^3)"),
        (5, "auto", "k updates of the gains nearby"),
        (5, "wfg-c", "O(nk^d)"),
    ],
    "greedy-decremental": [
        (2, "auto", "O(n log n)"),
        (2, "uhvc2d", "O(n log n)"),
        (3, "auto", "O((n - k) n + n log n)"),
        (3, "hvc3d-u", "O((n - k) n + n log n)"),
        (4, "auto", "all contributions once, then lazily"),
        (4, "hvc4d", "O((n - k) n^2)"),
        (5, "auto", "all contributions once, then lazily"),
        (5, "bf1", "O((n - k) n^(d/2) log n)"),
        (5, "iwfg", "O((n - k) n^d)"),
    ],
}


class Case(NamedTuple):
    """`call(points, name)` runs an algorithm, and tells whether it ended within the time limit."""

    problem: str
    name: str
    complexity: str
    d: int
    call: Callable[[np.ndarray, str], bool]
    min_n: int = 4
    remark: str = ""


def measure(function: str, points: np.ndarray, name: str) -> bool:
    # A point well inside the front has many delimiters.
    point = [np.full(points.shape[1], 0.2)] if function == "contribution" else []
    getattr(hssp.hv, function)(*point, points, REF, algorithm=name)
    return True


def select(k: int, points: np.ndarray, name: str) -> bool:
    # A search that never proves anything would use up any time limit.
    limit = TIME_LIMIT if name == "auto" or hssp.methods()[name]["exact"] else None
    result = hssp.solve(points, k % len(points), REF, method=name, time_limit=limit)
    return result.status != "time_limit"


def select_a_tenth(method: str, points: np.ndarray, name: str) -> bool:
    tenth = len(points) // 10
    k = tenth if method == "greedy" else len(points) - tenth
    hssp.solve(points, k, REF, method=method, algorithm=name)
    return True


def greedy_cases() -> list[Case]:
    found = []
    for method, forms in GREEDY_FORMS.items():
        call = functools.partial(select_a_tenth, method)
        for d, name, complexity in forms:
            found.append(Case(method, name, complexity, d, call, 20))
    return found


def cases() -> list[Case]:
    found = []
    for function, rows in hssp.hv.algorithms().items():
        for row in rows.values():
            d = min(max(MEASURING_D, row.min_d), row.max_d or MEASURING_D)
            call = functools.partial(measure, function)
            found.append(Case(function, row.name, row.complexity, d, call))
    found.sort(key=lambda case: (case.problem, case.d))
    for name, row in hssp.methods().items():
        served = row["dimensions"]
        d = int(served) if served.isdigit() else SELECTING_D
        for k in KS.get(name, [10]):
            problem = "exact" if row["exact"] else "approximate"
            remark = f", k = {k}" if k > 0 else f", k = n - {-k}"
            call = functools.partial(select, k)
            found.append(Case(problem, name, row["complexity"], d, call, abs(k) + 2, remark))
    return found + greedy_cases()


def seconds(case: Case, name: str, n: int, repeats: int) -> float:
    """Return the best time of some calls; infinity if the size is refused or time runs out."""
    call = functools.partial(case.call, generate("concave", n, case.d), name)
    try:
        has_ended, taken = fastest(call, repeats=repeats, seconds=0, warm_up=False)
    except hssp.TooLargeError:
        return math.inf
    return taken if has_ended else math.inf


def climb(case: Case) -> list[tuple[int, float]]:
    """Time growing sizes. Small steps come first, for the algorithms that grow exponentially."""
    times: list[tuple[int, float]] = []
    n = case.min_n
    # A large fixed cost would hide the growth, so the time must rise well above the first.
    while n <= MAX_POINTS and (
        len(times) < 3 or times[-1][1] < max(ENOUGH_SECONDS, 8 * times[0][1])
    ):
        taken = seconds(case, case.name, n, repeats=2)
        if taken == math.inf:
            break
        times.append((n, taken))
        n = int(float(f"{n * (1.2 if n < 40 else 1.7):.2g}")) if n >= 10 else n + 1
    return times


def table_row(case: Case) -> Row:
    for name in (case.name, "auto"):
        seconds(case, name, case.min_n + 2, repeats=1)
    times = climb(case)
    n, taken = times[-1]
    growth = np.polyfit(*np.log(times[-3:]).T, 1)[0]
    default = seconds(case, "auto", n, repeats=3)
    ratio = f"{float(f'{taken / default:.2g}'):,g}"
    if default == math.inf:
        ratio = f"< {taken / TIME_LIMIT:.2g}"
    return {
        "name": f"`{case.name}`",
        "complexity": case.complexity,
        "measured at": f"d = {case.d}, n = {n:,}{case.remark}",
        "growth": f"{growth:.1f}",
        "ratio": ratio,
    }


def rewrite_page(tables: dict[str, list[Row]]) -> None:
    page = PAGE.read_text(encoding="utf-8")
    for problem, rows in tables.items():
        old = re.search(f"<!-- {problem} -->\n(.*?)<!-- end -->", page, re.DOTALL)
        if old is None:
            raise SystemExit(f"{PAGE} has no place for the table of {problem}.")
        page = page[: old.start(1)] + "\n".join([*table_lines(rows), ""]) + page[old.end(1) :]
    PAGE.write_text(page, encoding="utf-8")


@benchmark
def growth(problems=(), names=(), write=False) -> Rows:
    """How the time of each algorithm grows. With --write, it rewrites docs/algorithms.md.

    `problems` names tables, such as hypervolume and exact, and `names` names rows.
    """
    if write and (names or not Path(hssp.__file__).is_relative_to(ROOT / "hssp")):
        raise SystemExit("--write needs whole tables, for this checkout alone.")
    tables: dict[str, list[Row]] = {}
    for case in cases():
        if (not problems or case.problem in problems) and (not names or case.name in names):
            tables.setdefault(case.problem, []).append(table_row(case))
            yield tables[case.problem][-1]
    if write:
        rewrite_page(tables)
