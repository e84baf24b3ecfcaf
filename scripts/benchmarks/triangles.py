"""Proofs in three and four objectives, and their certificates."""

import runpy
import statistics
import tempfile
from pathlib import Path

from harness import REF, Rows, Seconds, benchmark, fastest, reference_of, timed

import hssp

#: Each is FAMILY:N:D:K.
LARGE = [
    *(f"{f}:3000:3:{k}" for k in (300, 750, 1500) for f in ("concave", "convex", "linear")),
    *(f"{f}:10000:3:{k}" for k in (2500, 5000) for f in ("concave", "convex", "linear")),
    *(f"{f}:1000:3:30" for f in ("concave", "convex", "linear")),
]
CERTIFIED = ["linear:300:3:75", "concave:1000:3:250", "linear:1000:3:250", "convex:1000:3:100"]
FAMILIES = [name for name in hssp.instances.families() if name not in ("hard", "wave")]


def _instance(case: str, seed: int) -> tuple:
    family, *sizes = case.split(":")
    n, d, k = map(int, sizes)
    return hssp.instances.generate(family, n, d, seed), k, reference_of(family)


def _warm_up(d: int = 3) -> None:
    points = hssp.instances.generate("linear", 450 // d**2 * 3, d)
    for k in (8, len(points) // 2):
        hssp.solve(points, k, REF, time_limit=0.5)


def _outcome(result: hssp.Result, seconds: Seconds) -> Seconds | str:
    return seconds if result.status == "optimal" else f"gap {result.gap:.2g}"


@benchmark
def families(n=1000, ks=(100, 250), seeds=(1, 2, 3), names=FAMILIES, time_limit=60.0) -> Rows:
    """The slowest of the seeds' proofs by `auto`, for each family in three objectives."""
    _warm_up()
    every = []
    for name in names:
        row = {"front": name}
        for k in ks:
            instances = (_instance(f"{name}:{n}:3:{k}", seed) for seed in seeds)
            runs = [timed(hssp.solve, *one, time_limit=time_limit) for one in instances]
            row[f"k = {k}"] = _outcome(*max(runs, key=lambda run: run.seconds))
            every += runs
        yield row
    proved = sum(run.result.status == "optimal" for run in every)
    median = Seconds(statistics.median(run.seconds for run in every))
    yield f"{proved} of {len(every)} are proved, and the median time is {median}."


@benchmark
def cases(cases=LARGE, seed=1, time_limit=120.0, peer=None) -> Rows:
    """The time to a proof by `auto`, or the gap at the time limit.

    The peer is one of our methods, or a Python file with a function ``solve(points, k, ref)``.
    """
    for d in {int(case.split(":")[2]) for case in cases}:
        _warm_up(d)

    def other(*instance: object) -> hssp.Result:
        return hssp.solve(*instance, method=peer, time_limit=time_limit)

    if is_file := bool(peer and peer.endswith(".py")):
        other = runpy.run_path(peer)["solve"]
        other(*_instance("concave:60:3:30", seed))
    for case in cases:
        result, seconds = timed(hssp.solve, *_instance(case, seed), time_limit=time_limit)
        row = {"case": case, "auto": _outcome(result, seconds)}
        row |= {"triangles": result.stats.get("triangles"), "nodes": result.stats.get("nodes")}
        if peer:
            run = timed(other, *_instance(case, seed))
            row["peer"] = run.seconds if is_file else _outcome(*run)
        yield row


@benchmark
def questions(n=1000, share=0.99, names=("concave", "convex", "linear"), time_limit=60.0) -> Rows:
    """The time to prove the fewest rows for a share, and the best half to discard."""
    _warm_up()
    for name in names:
        points = hssp.instances.generate(name, n, 3, 1)
        fewest = timed(hssp.fewest, points, share, REF, time_limit=time_limit)
        discard = timed(hssp.discard, points, n // 2, REF, time_limit=time_limit)
        rows = len(fewest.result.indices)
        yield {
            "front": name,
            "rows": rows,
            "fewest": _outcome(*fewest),
            "discard": _outcome(*discard),
        }


@benchmark
def certificates(cases=CERTIFIED, seed=1) -> Rows:
    """The time of a solve without and with a certificate, the file's size, and the check's time."""
    _warm_up()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json.gz")
        for case in cases:
            instance = _instance(case, seed)
            plain = fastest(lambda one=instance: hssp.solve(*one), warm_up=False).seconds
            both = fastest(lambda one=instance: hssp.solve(*one, certificate=path), warm_up=False)
            verdict, checking = timed(hssp.verify, path)
            yield {"case": case, "solve": plain, "with a certificate": both.seconds} | {
                "ratio": both.seconds / plain,
                "packed file": f"{path.stat().st_size / 1e6:.2g} MB",
                "check": checking,
                "gap": f"{verdict.gap:.1g}",
            }
