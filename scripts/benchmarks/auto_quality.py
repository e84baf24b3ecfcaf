"""Look for sizes at which auto has a worse subset or gap than a method that ends in the same time.

k runs from 1 to n - 1. Each rival is tried from both ends of that range until it runs out of time.
"""

import itertools

from harness import REF, Rows, benchmark

import hssp

RIVALS = {
    "greedy": {},
    "greedy-decremental": {},
    "local-search": {"iterations": 100},
    "branch-and-bound": {},
    "groz-maniu": {},
}
# Differences within the gap of a proof do not count.
TIE = 2e-9


def sizes(n):
    shares = [round(share * n) for share in (0.1, 0.5, 0.8)]
    return sorted(
        {k for k in [1, 2, 4, 20, 100, *shares, n - 100, n - 17, n - 3, n - 1] if 0 < k < n}
    )


def ended_runs(points, ks, method, limit):
    """Return, by k, the method's results that came before the limit."""
    results = {}
    for direction in (ks, ks[::-1]):
        for k in itertools.filterfalse(results.__contains__, direction):
            try:
                result = hssp.solve(
                    points, k, REF, method=method, time_limit=limit, **RIVALS[method]
                )
            except hssp.InputError:
                break
            if result.runtime >= limit or result.status == "time_limit":
                break
            results[k] = result
    return results


def faults(own, rivals):
    for name, rival in rivals.items():
        if own.hypervolume + own.hypervolume_error < rival.hypervolume * (1 - TIE):
            lack = 1 - own.hypervolume / rival.hypervolume
            yield f"{lack:.1e} less volume than {name} ({rival.runtime:.2f} s)"
        if own.gap > rival.gap + TIE:
            yield f"gap {own.gap:.1e}, {name} {rival.gap:.1e} ({rival.runtime:.2f} s)"


@benchmark
def sweep(
    families=("concave",), objectives=(3, 4, 6, 8), points=(300, 3000, 100_000), time_limit=1.0
) -> Rows:
    """The sizes at which `auto` has a worse subset or gap than a method that ends as soon."""
    cases = beaten = 0
    for family, d, n in itertools.product(families, objectives, points):
        front, ks = hssp.instances.generate(family, n, d), sizes(n)
        runs = {name: ended_runs(front, ks, name, time_limit) for name in RIVALS}
        for k in ks:
            found = ""
            if rivals := {name: results[k] for name, results in runs.items() if k in results}:
                found = "; ".join(faults(hssp.solve(front, k, REF, time_limit=time_limit), rivals))
                cases, beaten = cases + 1, beaten + bool(found)
            yield {"front": family, "n": n, "d": d, "k": k, "auto has": found} if found else None
    yield f"auto is no worse in {cases - beaten} of the {cases} cases in which a rival ended."
