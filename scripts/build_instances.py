"""Rebuild the library of instances and its manifest.

    python scripts/build_instances.py [--seconds 5] [--threads 2] [--only PATTERN] [FOLDER]

Proved instances whose files are unchanged are not solved again, and the others keep the better of
their old and new subsets and bounds. So a longer run can only improve the manifest. Delete the
manifest to start from nothing.
"""

import argparse
import fnmatch
from pathlib import Path

import numpy as np

import hssp
from hssp.instances import manifest
from hssp.runtime.whole_file import whole_file
from hssp.tolerances import OPTIMAL_GAP

SEED = 0
DIGITS = 9

ALL = tuple(hssp.instances.families())
SMOOTH = ("concave", "convex", "linear")
VARIED = (*SMOOTH, "inverted-linear", "disconnected", "lattice", "knapsack")
FROM_ZERO = ("wide-range", "knapsack")

# Families, d, n and k.
PLAN = (
    ((*SMOOTH, "disconnected", "clustered", "wide-range", "knapsack", "wave"), 2, 200, 20),
    (("greedy-trap",), 2, 50, 3),
    (("concave", "convex"), 2, 5000, 100),
    (ALL, 3, 20, 5),
    (ALL, 3, 100, 10),
    ((*SMOOTH, "cliff", "wide-range", "hard"), 3, 200, 50),
    (("hard",), 3, 500, 125),
    ((*SMOOTH, "cliff", "degenerate"), 3, 1000, 50),
    (("inverted-linear", "disconnected", "lattice", "wave"), 3, 1000, 100),
    (("clustered", "knapsack"), 3, 1000, 250),
    (("hard",), 3, 2000, 500),
    (SMOOTH, 3, 3000, 750),
    (("hard",), 3, 5000, 1250),
    (("concave",), 3, 10000, 100),
    (ALL, 4, 60, 10),
    (SMOOTH, 4, 300, 30),
    ((*VARIED, "cliff", "clustered", "wide-range"), 5, 50, 10),
    (("concave", "linear", "wave", "hard"), 5, 200, 20),
    ((*VARIED, "cliff"), 6, 40, 8),
    (("concave", "linear"), 6, 150, 15),
    (VARIED, 7, 30, 6),
    (("concave",), 7, 100, 15),
    ((*VARIED, "wide-range"), 8, 25, 5),
    (("concave", "linear"), 8, 100, 15),
    (("convex",), 8, 500, 20),
    (("concave", "linear", "inverted-linear"), 10, 30, 6),
    (("concave", "linear"), 10, 200, 15),
    (("concave", "convex"), 12, 25, 5),
    (("concave", "linear"), 15, 20, 5),
    (("linear",), 15, 100, 10),
)


def write_front(path: Path, family: str, n: int, d: int) -> None:
    with whole_file(path) as scratch:
        np.savetxt(scratch, hssp.instances.generate(family, n, d, SEED), fmt=f"%.{DIGITS}g")


def best_known(
    path: Path, k: int, ref: list[float], seconds: float, threads: int, old: dict | None
) -> dict:
    points = hssp.read(path)[0].points
    if not hssp.hv.nondominated(points).all():
        raise SystemExit(f"{path}: rounding to {DIGITS} digits made a point dominated")
    result = hssp.solve(points, k, ref, time_limit=seconds, threads=threads)
    known = [result.to_dict(), *([old] if old else [])]
    if result.status != "optimal":
        # Where the search cannot finish, swaps often find the better subset.
        swapped = hssp.solve(points, k, ref, method="local-search", time_limit=seconds)
        known.append(swapped.to_dict())
    measured = [found for found in known if not found.get("hypervolume_error")]
    if not measured:
        raise SystemExit(f"{path}: the volume is only estimated; allow more seconds")
    best = max(measured, key=lambda found: found["hypervolume"])
    bound = min(found["upper_bound"] for found in known)
    return {
        "indices": best["indices"],
        "hypervolume": best["hypervolume"],
        "upper_bound": bound,
        "proved": best["hypervolume"] >= bound * (1 - OPTIMAL_GAP),
        "seconds": round(result.runtime, 2),
    }


def build(folder: Path, seconds: float, threads: int, only: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    cases = {f"{family}-{d}d-{n}": (family, n, d, k) for group, d, n, k in PLAN for family in group}
    # Loading code should not count towards the first instance's time.
    hssp.solve(hssp.instances.generate("linear", 60, 3), 10)
    entries = {entry["name"]: entry for entry in manifest.read_entries(folder) or []}
    for name in fnmatch.filter(cases, only):
        family, n, d, k = cases[name]
        path, ref = folder / f"{name}.dat", [0.0 if family in FROM_ZERO else 1.1] * d
        write_front(path, family, n, d)
        entry = {"name": name, "file": path.name, "sha256": manifest.checksum(path)}
        entry |= {"family": family, "n": n, "d": d, "seed": SEED, "ref": ref, "k": k}
        old = entries.get(name)
        if old and not entry.items() <= old.items():
            old = None
        if old and old["proved"]:
            continue
        entry = entries[name] = entry | best_known(path, k, ref, seconds, threads, old)
        manifest.write_entries(folder, (entries[case] for case in cases if case in entries))
        gap = 1 - entry["hypervolume"] / entry["upper_bound"]
        verdict = "proved" if entry["proved"] else f"gap {gap:.3%}"
        print(f"{name:26} k = {k:<4} {entry['seconds']:6.2f} s  {verdict}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", default=Path(__file__).parents[1] / "instances")
    parser.add_argument("--seconds", type=float, default=5.0, help="the limit for each instance")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--only", default="*", metavar="PATTERN", help="such as 'linear-3d-*'")
    arguments = parser.parse_args()
    build(Path(arguments.folder), arguments.seconds, arguments.threads, arguments.only)
